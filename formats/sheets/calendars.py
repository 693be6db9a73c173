"""Who and what works by which calendar: tasks, resources and people."""

from collections import defaultdict
from dataclasses import replace
from datetime import date

from rcpsp.core.calendar import Calendar
from rcpsp.core.errors import InputError
from rcpsp.core.working_periods import ELAPSED, PROJECT
from rcpsp.formats.notation.calendars import with_days_off
from rcpsp.formats.notation.vocabulary import says
from rcpsp.formats.notation.words import folded, suggestion
from rcpsp.formats.plans.plan import Plan
from rcpsp.formats.sheets.calendar_cells import changed, stated_in
from rcpsp.formats.sheets.cells import Cells
from rcpsp.formats.sheets.layout import Layout
from rcpsp.formats.sheets.named_calendars import Named, NamedCalendars
from rcpsp.formats.sheets.tables import Row, Table

_UNDATED = "calendars need dates, so they are left out (--start gives the first day)"
_SOME_DAY = date(2000, 1, 1)


class Calendars:
    """A resource's calendar changes the project's, and a person's changes that of their role."""

    def __init__(self, layout: Layout, cells: Cells, plan: Plan) -> None:
        self.plan, self.cells, self.layout = plan, cells, layout
        self._dated = cells.calendar.start is not None
        if not self._dated:  # the cells are read all the same, to tell whether anything is left out
            self.cells = replace(cells, calendar=replace(cells.calendar, start=_SOME_DAY))
        self._named = NamedCalendars(layout.calendars, self.cells)
        self._resource_rows, self._person_rows = _by_name(layout.resources), _by_name(layout.people)
        self._leave = _by_name(layout.leave)
        self._found: dict[str, Named | None] = {}

    def named(self, text: str) -> str | None:
        """The plan's name for the calendar that a cell names."""
        return self._added(self._named.find(text))

    def of_task(self, text: str) -> str | None:
        """Exports give every task the standard calendar, which is then no calendar of the task's own."""
        name = self.named(text)
        return None if name == PROJECT and says(text, "usual calendar") and text != PROJECT else name

    def for_dates(self, name: str | None, resources: list[str]) -> Calendar | None:
        """On which a task's dates give its length: its own calendar, or else the week that its resources share."""
        if name:
            return self.plan.calendars.get(name) or self._named.find(name).calendar
        theirs = [named.calendar for id in resources if self._dated and (named := self._of(id))]
        if len({calendar.week for calendar in theirs}) != 1 or theirs[0].week == self.cells.calendar.week:
            return None
        return replace(theirs[0], holidays=self.cells.calendar.holidays, exceptions=())

    def give_out(self) -> None:
        """To the plan's resources and people. Those of a role that all work alike stay one resource."""
        plan, roles = self.plan, defaultdict[str, list[str]](list)
        for person in plan.people:
            for role in person.roles:
                roles[role].append(person.name)
        names = {name for people in roles.values() for name in people} - roles.keys()
        for supply in (supply for supply in plan.supplies if supply.renewable and supply.id not in names):
            own, theirs = self._of(supply.id), {name: self._of(name) for name in roles.get(supply.id, ())}
            first = next(iter(theirs.values()), own)
            if all(self._alike(first, other) for other in theirs.values()):
                own = first if len(theirs) == 1 or not self._alike(own, first) else own
            else:
                apart = {name: self._added(each) for name, each in theirs.items() if not self._alike(own, each)}
                plan.people_calendars |= {name: calendar for name, calendar in apart.items() if calendar}
            supply.calendar = self._added(own)
        known = [*names, *(supply.id for supply in plan.supplies if supply.renewable)]
        for name in sorted(self._leave.keys() - set(map(folded, known))):
            place = f"{name.title()} in {self._leave[name][0].place}{suggestion(name.title(), known)}"
            plan.remarks.leave_out("the leave of somebody unknown is left out", place)

    def _alike(self, one: Named | None, other: Named | None) -> bool:
        return (one or self._named.project).calendar.works_like((other or self._named.project).calendar)

    def _added(self, named: Named | None) -> str | None:
        if named is None or named.name == PROJECT:
            return named and PROJECT
        if not self._dated:
            if not self._alike(named, None):
                self.plan.remarks.add(_UNDATED, named.name)
            return None
        return ELAPSED if named.name == ELAPSED else self.plan.add_calendar(*named)

    def _of(self, name: str) -> Named | None:
        """Of a resource or a person, who may be both."""
        if (key := folded(name)) not in self._found:
            self._found[key], people = None, self.layout.people  # as it stands for one who is their own role
            rows = self._person_rows.get(key, [])
            found = self._of(rows[0].text(people["role"] or people["skills"])) if people and rows else None
            found = self._changed(found, name, self.layout.resources, self._resource_rows.get(key, []))
            self._found[key] = self._on_leave(self._changed(found, name, people, rows), name)
        return self._found[key]

    def _changed(self, base: Named | None, name: str, table: Table | None, rows: list[Row]) -> Named | None:
        if table is None or not rows:
            return base
        try:
            base = rows[0].read(table["calendar"], self._named.find) or base
        except InputError as error:
            self.cells.remarks.add("unknown calendars are left out", error)
        before = (base or self._named.project).calendar
        calendar = changed(before, stated_in(table, rows), self.cells, personal=True)
        return base if calendar == before else Named(name, calendar)

    def _on_leave(self, base: Named | None, name: str) -> Named | None:
        table, calendar = self.layout.leave, (base or self._named.project).calendar
        if table is None or folded(name) not in self._leave:
            return base
        for row in self._leave[folded(name)]:
            days = "..".join(row.text(column) for column in table.all("first", "last") if row.filled(column))
            try:
                with row.at(None):
                    calendar = with_days_off(calendar, days, self.cells.date_order)
            except InputError as error:
                self.cells.remarks.add("leave that cannot be read is left out", error)
        return Named(name, calendar)


def _by_name(table: Table | None) -> dict[str, list[Row]]:
    if table is None:
        return {}
    found: dict[str, list[Row]] = defaultdict(list)
    for row in table.rows:
        found[folded(row.text(table["name"] or table["id"]))].append(row)
    return dict(found)
