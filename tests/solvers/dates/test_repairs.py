"""Repairs of projects with calendars, stints, dates and progress."""

import os
import random
from dataclasses import replace

import pytest
from dated_projects import Enumeration, dated_project

import rcpsp
from rcpsp.core.checker import replay
from rcpsp.solvers.reschedule.goal import measure

SEEDS = range(int(os.environ.get("RCPSP_SEEDS", 30)))
BRIEF = {"max_schedules": 300, "workers": 1}


def random_events(project, plan, time, rng):
    id = rng.choice([p.id for p in plan if p.finish > time and not project.activity(p.id).finished] or [None])
    events = [
        {"type": "capacity-loss", "resource": "R1", "amount": 1, "finish": time + 2},
        {"type": "urgent", "id": f"u{time}", "duration": 2, "demands": {"R1": 1}},
    ]
    if id is not None:
        events += [{"type": "overrun", "id": id, "by": 2}, {"type": "cancel", "id": id}, {"type": "pin", "id": id}]
        events += [{"type": "delay", "id": id, "by": 2}] * (plan[id].start >= time)
    return {"time": time, "events": [rng.choice(events)]}


@pytest.mark.parametrize("seed", [*SEEDS, 215])  # which cancels begun work that has had nothing but time off
def test_repairs_of_repairs_are_valid_and_the_search_is_no_worse_than_a_rule(seed):
    project, rng = dated_project(seed, 5, wishes=seed % 2), random.Random(seed)
    plan, time = rcpsp.solve(project, **BRIEF).schedule, project.now
    for _ in range(3 if plan else 0):
        time += rng.randint(1, 2)
        events = random_events(rcpsp.revised_project(project, plan), plan, time, rng)
        try:
            results = [
                rcpsp.reschedule(project, plan, events, method=m, **BRIEF)
                for m in ("auto", "affected", "ga", "right-shift")
            ]
        except rcpsp.InputError as error:
            assert "urgent work can never start" in str(error)
            return
        for result in results:
            assert not (
                rcpsp.check(project, result)
                if result.schedule
                else result.nearest and replay(project, result.nearest)[1]
            )
            if result.schedule:
                assert results[0].status == "optimal" and results[0].makespan <= result.makespan
                assert all(slack >= 0 for slack in result.floats.values())
        if (plan := results[0].schedule or results[0].nearest) is None:
            return


@pytest.mark.parametrize("seed", SEEDS)
def test_a_newer_project_stays_as_close_to_the_old_plan_as_its_finish_allows(seed):
    project = dated_project(seed, 4, dates=False)
    project = replace(project, status=project.status or 1)
    earlier = replace(project, activities=[replace(a, actual=None) for a in project.activities], status=None)
    if (old := rcpsp.solve(earlier, **BRIEF).schedule) is None:
        return
    enumeration, result = Enumeration(project), rcpsp.reschedule(project, old, **BRIEF)
    if (shortest := enumeration.shortest()) is None:
        assert result.status == "infeasible"
        return
    end = max(shortest, old.makespan)
    assert rcpsp.check(project, result) == [] and result.makespan <= end and result.repair.proved
    assert result.repair.deviation == min(measure(old, each)[0] for each in enumeration.schedules(end))
    assert all(move.why for move in result.repair.moves)
