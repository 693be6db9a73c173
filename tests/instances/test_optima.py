from benchmark_data import data

import rcpsp
from rcpsp.instances.optima import Question, content, digest, recall
from rcpsp.instances.references import read_table


def test_the_shipped_j30_optima_are_found_by_content_and_equal_the_published_ones(tmp_path, monkeypatch):
    monkeypatch.setenv("RCPSP_CACHE", str(tmp_path))
    published = read_table(data("tables/j30opt.sm"))
    assert len(published) == 480
    for entry in published:
        project = rcpsp.read(data(f"psplib/j30/{entry.name}.sm"))
        assert recall(Question(digest(content(project)))).known == entry.known
