"""The names and numbers that the format gives to things."""

from datetime import date

from rcpsp.core.activity import LinkType

NAMESPACE = "http://schemas.microsoft.com/project"
LINK_TYPES: tuple[LinkType, ...] = ("FF", "FS", "SF", "SS")
MATERIAL, WORK, COST = range(3)
AS_LATE_AS_POSSIBLE, MUST_START_ON, MUST_FINISH_ON = range(1, 4)
START_NO_EARLIER, START_NO_LATER, FINISH_NO_EARLIER, FINISH_NO_LATER = range(4, 8)
FIXED_UNITS, FIXED_DURATION = 0, 1
DAILY = 1  # the type of an exception that covers every day of its range
MINUTES, HOURS, DAYS = 3, 5, 7  # formats of a duration; each one's elapsed form is the next number
ELAPSED_FORMATS = {4, 6, 8, 10, 12, 20, 36, 38, 40, 42, 44, 52}
PERCENT_FORMATS = {19, 20, 51, 52}
LAG_UNITS_PER_MINUTE = 10
RATE_UNITS = {1: "minutes", 2: "hours", 3: "days", 4: "weeks", 5: "months"}  # per which a material is used
REMAINING_WORK = 1  # a type of timephased data
FLAT, CONTOURED = 0, 8  # work that is spread evenly, or by the day
NOBODY = "-65535"  # the resource of a task that has none
DO_NOT_LEVEL = 1000  # the highest priority
NO_BEGINNING, NO_END = date(1984, 1, 1), date(2049, 12, 31)  # how Project writes an open range

NOTES = "Notes"  # the heading under which a task's notes are kept

ID_ALIAS = "Activity ID"  # the text field that keeps an activity's own id, where that is not its row number
NAME_ALIAS = "Full name"  # the text field that keeps a resource's name, where Project does not allow it


def weekday_of(day_type: int) -> int:
    """The format counts from Sunday, 1; we count from Monday, 0."""
    return (day_type - 2) % 7
