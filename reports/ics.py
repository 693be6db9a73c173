"""The plan as an iCalendar file (RFC 5545)."""

import uuid
from datetime import UTC, date, datetime, timedelta

from icalendar import Calendar, Event

from rcpsp.core.schedule import Placement
from rcpsp.reports.gantt import Gantt
from rcpsp.reports.phrases import day_and_clock, working_time
from rcpsp.reports.plan import Plan
from rcpsp.reports.rosters import Job, Roster
from rcpsp.reports.wording import plain


def icalendar(plan: Plan, roster: Roster | None = None) -> bytes:
    """An event for each stretch of work, of all tasks or of one roster's. It keeps its UID from plan to plan."""
    gantt, calendar, stamp = Gantt(plan), Calendar(), datetime.now(UTC)
    calendar.add("prodid", "-//rcpsp//plan//EN")
    calendar.add("version", "2.0")
    calendar.add("x-wr-calname", plain(f"{plan.title}: {roster.name}" if roster else plan.title))
    for placement, spans in roster.jobs if roster else (Job(each, plan.at_work(each)) for each in plan.schedule):
        for part, span in enumerate(spans):
            key = repr((plan.title, roster and roster.name, placement.id, part))
            event, (start, end) = Event(), _times(plan, *span)
            event.add("uid", str(uuid.uuid5(uuid.NAMESPACE_URL, key)))
            event.add("dtstamp", stamp)
            event.add("sequence", len(plan.schedule.revisions))
            event.add("summary", plain(plan.distinct_name(placement.id)))
            event.add("dtstart", start)
            if end != start:
                event.add("dtend", end)
            event.add("description", _description(gantt, placement))
            event.add("transp", "OPAQUE" if roster and roster.role else "TRANSPARENT")
            calendar.add_component(event)
    return bytes(calendar.to_ical())


def _times(plan: Plan, start: int, finish: int) -> tuple[date, date]:
    """Whole days, unless the time of day matters. That is the local time, wherever the reader is."""
    project, milestone = plan.project, start == finish
    if plan.timed and project.dates:
        return project.dates.moment(start, finish=milestone), project.dates.moment(finish, finish=True)
    last = day_and_clock(project, finish, finish=True)[0]
    return day_and_clock(project, start, finish=milestone)[0], last + timedelta(1)


def _description(gantt: Gantt, placement: Placement) -> str:
    plan, slack = gantt.plan, gantt.plan.floats.get(placement.id)
    lines = [
        " / ".join([plan.title, *plan.summaries_above(placement.id)]),
        gantt.who(placement),
        gantt.holds[placement.id].text,
        "It is critical." if slack == 0 else slack and f"It can slip by {working_time(plan.project, slack)}.",
    ]
    return "\n".join(plain(line) for line in lines if line)
