"""The project's calendar as release 0.1.0 read it. The results that it saved count their periods on this one."""

from collections import Counter
from datetime import date

from rcpsp.core.calendar import MIDNIGHT, Calendar
from rcpsp.core.errors import InputError
from rcpsp.formats.mspdi.codes import DAILY, weekday_of
from rcpsp.formats.mspdi.elements import Node
from rcpsp.formats.notation.days import days_from
from rcpsp.formats.notation.working_time import joined
from rcpsp.formats.read_options import ReadOptions


def first_calendar(lineage: list[Node], start: date | None, options: ReadOptions) -> Calendar | None:
    """The most common hours on every working day, and plain days off. None where that release refused the file."""
    usual = Calendar()
    week, holidays = dict(enumerate(usual.week)), set[date]()
    try:
        for day in (day for node in lineage for day in node.all("WeekDays/WeekDay") + node.all("Exceptions/Exception")):
            if day.code("DayType"):
                times = [time for time in day.all("WorkingTimes/WorkingTime") if time.text("FromTime")]
                spans = [(time.clock("FromTime"), time.clock("ToTime") or MIDNIGHT) for time in times]
                week[weekday_of(day.code("DayType"))] = joined(spans or usual.shifts) if day.flag("DayWorking") else ()
            elif not day.flag("DayWorking") and day.code("Type", DAILY) == DAILY and day.code("Period", 1) <= 1:
                first, last = day.moment("TimePeriod/FromDate"), day.moment("TimePeriod/ToDate")
                holidays.update(days_from(first.date(), last.date()) if first and last else ())
        shifts = max(counts := Counter(filter(None, week.values())), key=counts.__getitem__, default=())
        working_days = frozenset(day for day in week if week[day])
        return options.applied_to(Calendar(start, 480, shifts, working_days, frozenset(holidays)))
    except InputError:
        return None
