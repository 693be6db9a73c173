"""The names and numbers that the format gives to things."""

from datetime import date

from rcpsp.core.activity import LinkType

NAMESPACE = "http://schemas.microsoft.com/project"
LINK_TYPES: tuple[LinkType, ...] = ("FF", "FS", "SF", "SS")
MATERIAL, WORK, COST = range(3)
AS_SOON_AS_POSSIBLE, MUST_START_ON, MUST_FINISH_ON, START_NO_EARLIER, FINISH_NO_EARLIER = 0, 2, 3, 4, 6
AS_LATE_AS_POSSIBLE, START_NO_LATER, FINISH_NO_LATER = 1, 5, 7
CONSTRAINTS = {
    1: "As Late As Possible",
    MUST_START_ON: "Must Start On",
    MUST_FINISH_ON: "Must Finish On",
    5: "Start No Later Than",
    7: "Finish No Later Than",
}
FIXED_DURATION = 1
DAILY = 1  # the type of an exception that covers every day of its range
HOURS, DAYS = 5, 7
ELAPSED_FORMATS = {4, 6, 8, 10, 12, 20, 36, 38, 40, 42, 44, 52}
PERCENT_FORMATS = {19, 20, 51, 52}
LAG_UNITS_PER_MINUTE = 10
RATE_UNITS = {1: "minutes", 2: "hours", 3: "days", 4: "weeks", 5: "months"}  # per which a material is used
WORK_OVER_TIME = {1, 2}  # remaining and actual
REMAINING_WORK = 1
FLAT = 0  # the contour of work that is spread evenly
DO_NOT_LEVEL = 1000  # the highest priority
NO_BEGINNING, NO_END = date(1984, 1, 1), date(2049, 12, 31)  # how Project writes an open range

NOTES = "Notes"  # the heading under which a task's notes are kept

# The task field Text1 keeps an activity's own id, where that is not its row number.
ID_FIELD, ID_ALIAS = "188743731", "Activity ID"
# The resource field Text1 keeps a name that Project does not allow.
NAME_FIELD, NAME_ALIAS = "205520904", "Full name"


def weekday_of(day_type: int) -> int:
    """The format counts from Sunday, 1; we count from Monday, 0."""
    return (day_type - 2) % 7
