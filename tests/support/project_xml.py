"""Project XML from keywords, with no help from the product. A list repeats its element, and None leaves it out."""

from datetime import date, datetime, time

START = datetime(2027, 3, 1, 8)  # a Monday
FF, FS, SF, SS = range(4)
DAYS, ELAPSED_DAYS, PERCENT = 7, 8, 19
ASAP, ALAP, MSO, MFO, SNET, SNLT, FNET, FNLT = range(8)
OFFICE = (8, 12), (13, 17)


def document(tasks, calendars=(), resources=(), assignments=(), **fields):
    """Tasks and resources are numbered from 1, unless they have a UID."""

    def numbered(items):
        return [{"UID": uid, "ID": uid, **item} for uid, item in enumerate(items, 1)]

    content = {"StartDate": START, "CalendarUID": 1, **fields, "Calendars": {"Calendar": list(calendars)}}
    content["Tasks"], content["Resources"] = {"Task": numbered(tasks)}, {"Resource": numbered(resources)}
    content["Assignments"] = {"Assignment": [{"UID": uid, **each} for uid, each in enumerate(assignments, 1)]}
    return f'<?xml version="1.0"?><Project xmlns="http://schemas.microsoft.com/project">{_text(content)}</Project>'


def hours(amount):
    return f"PT{int(amount)}H{round(amount % 1 * 60)}M0S"


def link(uid, kind=FS, lag=0, unit=DAYS):
    """The lag is in hours, or in percent."""
    return {"PredecessorUID": uid, "Type": kind, "LinkLag": lag if unit == PERCENT else lag * 600, "LagFormat": unit}


def calendar(uid, week=None, exceptions=(), work_weeks=(), base=-1):
    """`week` has the shifts by weekday, from Monday, 0."""
    lists = {"Exceptions": {"Exception": list(exceptions)}, "WorkWeeks": {"WorkWeek": list(work_weeks)}}
    identity = {"UID": uid, "Name": f"Calendar {uid}", "IsBaseCalendar": int(base < 0), "BaseCalendarUID": base}
    return {**identity, "WeekDays": _weekdays(week) if week else None, **lists}


def week_of(days, shifts=OFFICE):
    return {day: shifts if day in days else () for day in range(7)}


def exception(first, last=None, shifts=(), **recurrence):
    return {"TimePeriod": _period(first, last or first), "Type": 1, **recurrence, **_working(shifts)}


def work_week(first, last, week):
    return {"TimePeriod": _period(first, last), "WeekDays": _weekdays(week)}


def _period(first, last):
    return {"FromDate": datetime.combine(first, time()), "ToDate": datetime.combine(last, time(23, 59))}


def _weekdays(week):
    return {"WeekDay": [{"DayType": (day + 1) % 7 + 1, **_working(shifts)} for day, shifts in week.items()]}


def _working(shifts):
    def clock(hour):
        return time(int(hour) % 24, round(hour % 1 * 60))

    times = [{"FromTime": clock(begin), "ToTime": clock(end)} for begin, end in shifts]
    return {"DayWorking": int(bool(shifts)), "WorkingTimes": {"WorkingTime": times} if times else None}


def _text(value):
    if not isinstance(value, dict):
        return value.isoformat() if isinstance(value, date | time) else str(value)
    items = ((tag, each) for tag, some in value.items() for each in (some if isinstance(some, list) else [some]))
    return "".join(f"<{tag}>{_text(each)}</{tag}>" for tag, each in items if each is not None)
