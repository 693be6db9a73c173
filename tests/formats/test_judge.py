from judging import judge
from mpxj_outside import needs_java


@needs_java
def test_our_dates_differ_from_mpxjs_only_in_known_ways(tmp_path):
    verdicts = judge(range(12), tmp_path)
    differences = [(verdict.seed, case.id, kind) for verdict in verdicts for kind, case in verdict.differences]
    assert [each for each in differences if each[2] is None] == []
    assert len(differences) < sum(verdict.tasks for verdict in verdicts) / 4
    assert all(day.cause for verdict in verdicts for day in verdict.disputed)
    assert all(verdict.equal or verdict.differences for verdict in verdicts)
