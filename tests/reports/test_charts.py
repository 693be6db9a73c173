from dataclasses import replace

import pytest
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import to_hex
from matplotlib.figure import Figure
from report_projects import BASELINE, PAUSED, PROJECT, RESULT

from rcpsp.core.errors import InputError
from rcpsp.reports import charts, palette


@pytest.fixture
def ax():
    return Figure((10, 4)).add_subplot()


def spans(ax, colour):
    """The (left, right) of each box of this colour."""
    return sorted(
        (path.get_extents().x0, path.get_extents().x1)
        for boxes in ax.collections
        if isinstance(boxes, PolyCollection)
        for path, face in zip(boxes.get_paths(), boxes.get_facecolor(), strict=False)
        if to_hex(face) == colour
    )


def test_gantt_shows_critical_activities_and_links(ax):
    assert charts.gantt(PROJECT, RESULT, ax) is ax
    assert (spans(ax, palette.CRITICAL), spans(ax, palette.WORK)) == ([(0, 2), (2, 6), (6, 8)], [(2, 3)])
    (links,) = (collection for collection in ax.collections if isinstance(collection, LineCollection))
    assert len(links.get_segments()) == len(PROJECT.links)


def test_gantt_shows_pauses_and_the_baseline(ax):
    charts.gantt(PROJECT, replace(RESULT, schedule=PAUSED), ax, baseline=BASELINE)
    assert {(2, 3), (6, 9)} <= {*spans(ax, palette.CRITICAL)}
    assert spans(ax, palette.BEFORE) == [(0, 2), (1, 3), (2, 6)]
    assert "gone  (cancelled)" in [label.get_text() for label in ax.get_yticklabels()]


def test_resource_use(ax):
    used, _, capacity = charts.resource_use(PROJECT, RESULT, ax, resource="Crane").patches
    assert (used.get_data().values.tolist(), {*capacity.get_data().values}) == ([0, 1, 1, 0], {1})
    with pytest.raises(InputError, match="no renewable resource"):
        charts.resource_use(PROJECT, RESULT, ax, resource="Digger")


def test_who_does_what(ax):
    assert spans(charts.who_does_what(PROJECT, RESULT, ax), palette.CRITICAL) == [(0, 2), (0, 2), (2, 6)]


def test_idle_share(ax):
    assert [bar.get_width() for bar in charts.idle_share(PROJECT, RESULT, ax).patches] == [25, 62.5]


def test_alternatives_mark_what_moved(ax):
    assert spans(charts.alternatives(PROJECT, RESULT, ax), palette.MOVED) == [(7, 9)]


def test_convergence_on_a_figure_of_its_own():
    best, bound = charts.convergence(RESULT).lines
    assert (list(best.get_ydata()), list(bound.get_ydata())) == ([9, 8, 8], [6, 6, 6])
