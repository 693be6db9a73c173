"""Simple events given by flags."""

import argparse
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from rcpsp.core.errors import InputError, require_whole
from rcpsp.options import TIME, assignment, times_from

if TYPE_CHECKING:
    from rcpsp.core.events import Disruption
    from rcpsp.core.project import Project
    from rcpsp.core.schedule import Schedule

# flag: the event's type, the keys of its NAME and its VALUE, the metavar, the help
_FLAGS = {
    "--urgent": ("urgent", "id", "duration", "ID=DURATION", "new work that starts at once"),
    "--new": ("new", "id", "duration", "ID=DURATION", "new work that waits its turn"),
    "--overrun": ("overrun", "id", "by", "ID=LENGTH", "an activity takes this much longer, as in 7=2d"),
    "--early-finish": ("early-finish", "id", "by", "ID=LENGTH", "an activity takes this much less"),
    "--delay": ("delay", "id", "by", "ID=LENGTH|DATE", "an activity can start only this much later, or on that date"),
    "--cancel": ("cancel", "id", None, "ID", "an activity is dropped, or stops where it is"),
    "--capacity-loss": ("capacity-loss", "resource", "amount", "RESOURCE=AMOUNT", "for good, or up to --until"),
    "--budget-cut": ("budget-cut", "resource", "amount", "BUDGET=AMOUNT", "a budget shrinks by this much"),
    "--mode-loss": ("mode-loss", "id", "mode", "ID=MODE", "a mode is no longer available"),
    "--pin": ("pin", "id", None, "ID", "an activity keeps its start and mode"),
    "--no-pause": ("no-pause", "id", None, "ID", "an activity may not be paused"),
}


def add_events(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("events, without a file or on top of one").add_argument
    add("--at", metavar="T", help=f"when the events become known: {TIME}")
    for flag, (kind, name, value, metavar, help) in _FLAGS.items():
        add(flag, type=_reader(kind, name, value), action="append", dest="flagged", metavar=metavar, help=help)
    add("--needs", type=_amount, action="append", metavar="RESOURCE=AMOUNT", help="a demand of the new or urgent work")
    add("--until", metavar="T", help="the last day without the lost capacity, or the period at which it is back")
    add("--deadline", metavar="T", help="the project's new deadline")
    add("--random", type=int, metavar="N", help="in place of all these, up to N events drawn with --seed")


def states_events(options: argparse.Namespace) -> bool:
    return bool(options.events or options.at is not None or options.random is not None or _entries(options))


def disruption_from(options: argparse.Namespace, project: "Project", plan: "Schedule") -> "Disruption":
    return _stated(options, project) if options.random is None else _drawn(options, project, plan)


def _drawn(options: argparse.Namespace, project: "Project", plan: "Schedule") -> "Disruption":
    from rcpsp.instances.disruptions import random_disruption
    from rcpsp.solvers.reschedule.repair import situation_of

    require_whole(options.random, "--random", 1)
    if options.events or options.at is not None or _entries(options):
        raise InputError("--random draws the events and their time, so give no others")
    return random_disruption(situation_of(project, plan).project, plan, options.seed or 0, options.random)


def _stated(options: argparse.Namespace, project: "Project") -> "Disruption":
    from rcpsp.core.events import Disruption
    from rcpsp.formats import events_json

    if options.events is None and options.at is None:
        raise InputError("give an EVENTS file, --at T with the events as flags, or a project with progress")
    times = times_from(options, project)
    at = None if options.at is None else times.beginning(options.at, "--at")
    filed = events_json.read(options.events, times) if options.events else Disruption(at or 0, ())
    if at not in (None, filed.time):
        raise InputError(f"--at is {options.at}, but the events in {options.events} are at {project.when(filed.time)}")
    flagged = map(events_json.EventReader(filed.time, times).event, _entries(options))
    return Disruption(filed.time, (*filed.events, *flagged))


def _entries(options: argparse.Namespace) -> list[dict[str, Any]]:
    from rcpsp.formats.times import is_date

    entries = options.flagged or []
    for entry in entries:
        if entry["type"] == "delay" and is_date(entry["by"]):
            entry["until"] = entry.pop("by")
    work = [entry for entry in entries if entry["type"] in ("urgent", "new")]
    losses = [entry for entry in entries if entry["type"] == "capacity-loss"]
    if options.needs:
        if len(work) != 1:
            raise InputError("--needs goes with one --urgent or --new; for more, use an EVENTS file")
        work[0]["demands"] = dict(options.needs)
    if options.until is not None and not losses:
        raise InputError("--until goes with --capacity-loss")
    for loss in losses:
        loss["finish"] = options.until
    return entries + [{"type": "deadline", "deadline": options.deadline}] * (options.deadline is not None)


def _reader(kind: str, name: str, value: str | None) -> Callable[[str], dict[str, Any]]:
    def event(text: str) -> dict[str, Any]:
        if value is None:
            return {"type": kind, name: text}
        subject, stated = assignment(text) if value in ("duration", "by") else _amount(text)
        return {"type": kind, name: subject, value: stated}

    return event


def _amount(text: str) -> tuple[str, float]:
    name, value = assignment(text)
    try:
        return name, int(value) if value.isdecimal() else float(value)
    except ValueError:
        raise argparse.ArgumentTypeError(f"expected a number after {name}=, not {value!r}") from None
