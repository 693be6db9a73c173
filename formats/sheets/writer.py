"""A project as sheets that the reader takes back, in real units."""

from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from pathlib import Path

from rcpsp.core.activity import Link, Mode
from rcpsp.core.calendar import Calendar
from rcpsp.core.project import Project
from rcpsp.core.resources import Resource
from rcpsp.formats.notation.amounts import spelt
from rcpsp.formats.notation.working_time import spelt_days, spelt_shifts
from rcpsp.formats.sheets import workbooks
from rcpsp.formats.sheets.headings import KEPT
from rcpsp.formats.sheets.lists import listed
from rcpsp.formats.sheets.saving import write_csv, write_workbook

Sheet = list[Sequence[object]]
Cells = dict[str, object]  # by heading

_TASK_COLUMNS = (
    *("ID", "Name", "Duration", "Predecessors", "Resources"),
    *("Outline level", "Mode", "Not before", "Fixed cost", "Holding cost"),
)


def write(project: Project, path: Path) -> None:
    """In CSV the sheets follow one another, each under its name in brackets. A period without a length is a day."""
    sheets = _Sheets(project).by_title()
    if path.suffix.lower() in workbooks.EXTENSIONS:
        write_workbook(sheets, path)
    else:
        tasks = sheets.pop("Tasks")
        write_csv([*tasks, *(row for title, rows in sheets.items() for row in [[], [f"[{title}]"], *rows])], path)


class _Sheets:
    def __init__(self, project: Project) -> None:
        self.project, self.calendar = project, project.calendar or Calendar()
        self.periods_per_day = Fraction(self.calendar.day_minutes) / self.calendar.period_minutes
        self.scales = {resource.id: resource.scale for resource in project.resources}

    def by_title(self) -> dict[str, Sheet]:
        people: Sheet = [[person.name, person.role, person.rating, person.hours] for person in self.project.people]
        return {
            "Tasks": _without_empty(self._tasks(), keep=5),
            "Resources": _without_empty(self._resources(), keep=2),
            **({"People": [["Name", "Role", "Rating", "Hours"], *people]} if people else {}),
            "Project": self._settings(),
        }

    def _tasks(self) -> Sheet:
        outline, links = self.project.listing, defaultdict[str, list[str]](list)
        for link in self.project.links:
            links[link.successor].append(self._link(link))
        rows: list[Cells] = []
        for entry in outline:
            first, *others = [{"Name": entry.name}] if entry.id in outline.summaries else self._modes(entry.id)
            first |= {"Predecessors": "; ".join(links[entry.id]), **{KEPT + k: v for k, v in entry.fields.items()}}
            level = entry.level if outline.summaries else None
            rows += [{"ID": entry.id, "Outline level": level, **cells} for cells in (first, *others)]
        header = [*_TASK_COLUMNS, *(KEPT + heading for heading in outline.headings)]
        return [header, *([row.get(heading) for heading in header] for row in rows)]

    def _modes(self, id: str) -> list[Cells]:
        """A row for each. The first also has what holds for the whole activity."""
        activity = self.project.activity(id)
        rows: list[Cells] = [
            {
                "Duration": self._time(mode.duration),
                "Resources": self._uses(mode),
                "Mode": number if len(activity.modes) > 1 else None,
            }
            for number, mode in enumerate(activity.modes, 1)
        ]
        rows[0] |= {
            "Name": activity.name,
            "Not before": self._time(activity.release) if activity.release else None,
            "Fixed cost": activity.fixed_cost or None,
            "Holding cost": self._daily(activity.weight),
        }
        return rows

    def _resources(self) -> Sheet:
        return [["Resource", "Capacity", "Type", "Cost", "Changes"], *map(self._resource, self.project.resources)]

    def _resource(self, resource: Resource) -> list[object]:
        capacity, price = Fraction(resource.capacity, resource.scale), resource.unit_price * resource.scale
        return [
            resource.id,
            int(capacity) if capacity.denominator == 1 else spelt(capacity),
            None if resource.renewable else "budget",
            None if not price else f"{self._daily(price)}/day" if resource.renewable else price,
            "; ".join(f"{self._time(time)}: {spelt(Fraction(n, resource.scale))}" for time, n in resource.changes),
        ]

    def _settings(self) -> Sheet:
        project, calendar = self.project, self.calendar
        dotted = any(a.id.rpartition(".")[0] in project.position for a in project.activities)
        return [
            ["Setting", "Value"],
            ["Name", project.name],
            ["Start", calendar.start],
            ["Working hours", spelt_shifts(calendar)],
            ["Working days", spelt_days(calendar)],
            ["Holidays", "; ".join(map(str, sorted(calendar.holidays)))],
            ["Deadline", None if project.deadline is None else self._time(project.deadline)],
            ["Holding rate", self._daily(project.holding_rate)],
            ["Period", self._time(1)],
            *[["Summaries", "none"]] * (dotted and not project.listing.summaries),
        ]

    def _link(self, link: Link) -> str:
        lag = f"{'+' if link.lag > 0 else '-'}{self._time(abs(link.lag))}" if link.lag else ""
        if not lag and link.type == "FS":
            return listed(link.predecessor)
        return f"{listed(link.predecessor)}{'' if link.predecessor.isdigit() else ' '}{link.type}{lag}"

    def _uses(self, mode: Mode) -> str:
        amounts = {name: Fraction(units, self.scales[name]) for name, units in mode.demands.items()}
        return "; ".join(listed(name) + f"[{spelt(amount)}]" * (amount != 1) for name, amount in amounts.items())

    def _time(self, periods: int) -> str:
        minutes = Fraction(periods * self.calendar.period_minutes)
        return self.calendar.describe(periods) if minutes.denominator == 1 else f"{spelt(minutes)}min"

    def _daily(self, per_period: float | None) -> str | None:
        return None if per_period is None else spelt(Fraction(f"{per_period * self.periods_per_day * 1.0:.15g}"))


def _without_empty(rows: Sheet, keep: int) -> Sheet:
    """The first `keep` columns, and those of the others that hold something."""
    columns = enumerate(zip(*rows, strict=True))
    used = [column for index, column in columns if index < keep or any(cell not in (None, "") for cell in column[1:])]
    return list(zip(*used, strict=True))
