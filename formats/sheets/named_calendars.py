"""The table of calendars, and what a cell that names a calendar means."""

from collections import defaultdict
from typing import NamedTuple

from rcpsp.core.calendar import ROUND_THE_CLOCK, Calendar
from rcpsp.core.errors import InputError
from rcpsp.core.working_periods import ELAPSED, PROJECT
from rcpsp.formats.notation.calendars import days_a_week, names_weekdays
from rcpsp.formats.notation.days import weekdays
from rcpsp.formats.notation.vocabulary import means_nothing, says
from rcpsp.formats.notation.words import folded, quoted, suggestion
from rcpsp.formats.sheets.calendar_cells import changed, stated_in, with_days
from rcpsp.formats.sheets.cells import Cells
from rcpsp.formats.sheets.lists import Names
from rcpsp.formats.sheets.tables import Row, Table


class Named(NamedTuple):
    name: str
    calendar: Calendar


class NamedCalendars:
    """Each is the project's calendar, or the one that it is based on, with the changes in its rows."""

    def __init__(self, table: Table | None, cells: Cells) -> None:
        self.cells, self.project = cells, Named(PROJECT, cells.calendar)
        self._known: dict[str, Calendar] = {}
        self._names = Names()
        for name, rows in rows_by_name(table).items() if table else ():
            if table and name != project_row(table):
                self._known[name] = changed(self._base(table, rows[0]), stated_in(table, rows), cells)
                self._names.add(name, name)
            else:
                self._known[PROJECT] = cells.calendar
                self._names.add(name, PROJECT)

    def find(self, text: str) -> Named:
        """One of the table, one that every project has, or a week such as `Mon-Sat`."""
        if name := self._names.find(f'"{text.replace(chr(34), chr(34) * 2)}"'):
            return Named(name, self._known[name])
        if says(text, "usual calendar"):
            return self.project
        if says(text, "never rests"):
            return Named(ELAPSED, ROUND_THE_CLOCK)
        if weekdays(text) or names_weekdays(text) or (days_a_week(text) and not text.isdigit()):
            return Named(text, with_days(self.cells.calendar, text, self.cells))
        raise InputError(f"there is no calendar {quoted(text)}{suggestion(text, self._known)} in a table Calendars")

    def _base(self, table: Table, row: Row) -> Calendar:
        column = table["base"]
        if row.text(column).isalpha() and means_nothing(row.text(column)):
            return Calendar(self.cells.calendar.start)
        return (row.read(column, self.find) or self.project).calendar


def rows_by_name(table: Table) -> dict[str, list[Row]]:
    """A row without a name goes on with the calendar above."""
    found: dict[str, list[Row]] = defaultdict(list)
    column, name = table["name"] or table["calendar"], ""
    for row in table.rows:
        if not (name := row.text(column) or name):
            raise InputError(f"{row.place}: a calendar needs a name")
        found[name].append(row)
    return found


def project_row(table: Table) -> str | None:
    """The name under which the table describes the project's own calendar, if it does."""
    names = (name for name in rows_by_name(table) if says(name, "usual calendar"))
    usual = (name for name in names if folded(name) == PROJECT or not rows_by_name(table)[name][0].text(table["base"]))
    return next(usual, None)
