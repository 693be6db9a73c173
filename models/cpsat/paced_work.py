"""The activities and links of a model whose project has calendars or stints. Each mode has intervals of its own."""

from typing import TYPE_CHECKING

from ortools.sat.python import cp_model

from rcpsp.core.network import Window
from rcpsp.models.cpsat.calendars import WorkingTime

if TYPE_CHECKING:
    from rcpsp.models.cpsat.model import Model


def add_paced_work(model: "Model", windows: list[Window]) -> None:
    clock, arcs = WorkingTime(model.cp), model.problem.arcs
    # Where a window is empty no mode fits, which rules the model out. Its variables still need some value.
    windows = [w._replace(latest_start=max(w[::2]), latest_finish=max(w[1::2])) if w.slack < 0 else w for w in windows]
    held = {arc.head for arc in arcs if arc.to_finish}
    reaches = [_add_activity(model, clock, index, window, index in held) for index, window in enumerate(windows)]
    for tail, head, from_finish, to_finish, lag, periods in arcs:
        time = (model.finishes if from_finish else model.starts)[tail]
        earliest, latest = windows[tail][from_finish::2]
        allowed = clock.after(time, earliest, latest, periods, lag)
        model.cp.add((reaches if to_finish else model.starts)[head] >= allowed)
    for tail, head, from_finish, to_finish, lag, periods in model.problem.max_arcs:
        time = (model.finishes if from_finish else model.starts)[tail]
        earliest, latest = windows[tail][from_finish::2]
        allowed = clock.first_apart(time, earliest, latest, periods, lag)
        model.cp.add((model.finishes if to_finish else model.starts)[head] >= allowed)


def _add_activity(
    model: "Model", clock: WorkingTime, activity: int, window: Window, held: bool
) -> cp_model.LinearExprT:
    """Returns what its finish counts as, if a link holds that back."""
    cp, problem = model.cp, model.problem
    paces, pools = problem.paces[activity], {resource.id: index for index, resource in enumerate(problem.renewables)}
    literals = [cp.new_bool_var("") for _ in paces]
    cp.add_exactly_one(literals)
    start = cp.new_int_var(window.earliest_start, window.latest_start, "")
    finish = cp.new_int_var(window.earliest_finish, window.latest_finish, "")
    reach = cp.new_int_var(0, max(pace.reach(window.latest_start) for pace in paces), "") if held else finish
    spans = []
    for pace, literal in zip(paces, literals, strict=True):
        first, last = problem.network.starts(activity, pace)
        first = pace.start_from(max(first, window.earliest_start))
        last = min(pace.start_until(int(min(last, window.latest_start))), pace.start_by(window.latest_finish))
        if last < first:
            cp.add(literal == 0)
            last = first
        paced = clock.paced(pace, first, last)
        cp.add(start == paced.start).only_enforce_if(literal)
        cp.add(finish == paced.finish).only_enforce_if(literal)
        if held:
            cp.add(reach == clock.reach(pace, paced, last)).only_enforce_if(literal)
        for span, demands in paced.spans:
            interval = cp.new_optional_interval_var(*span, literal, "")
            for id, amount in demands.items():
                model.users[pools[id]].append((interval, amount // model.units.lots[pools[id]]))
        spans.append(paced.spans[0][0])
    model.starts.append(start)
    model.finishes.append(finish)
    model.chosen.append(literals if len(literals) > 1 else [])
    model.spans.append(spans)
    return reach
