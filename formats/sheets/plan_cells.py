"""What a plan says of each task and summary, in the columns beside the user's table."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime

from rcpsp.core.activity import Activity
from rcpsp.core.events import Cancellation
from rcpsp.core.network import Window, critical_path
from rcpsp.core.project import Project
from rcpsp.core.schedule import Placement, Schedule
from rcpsp.formats.sheets.marks import CHANGE, DELAY, FINISH, MODE, PEOPLE, START

Values = dict[str, object]  # by heading


class PlanCells:
    """`project` is as events have left it, and `read` as the workbook has it."""

    def __init__(self, project: Project, read: Project, schedule: Schedule) -> None:
        self.project, self.read, self.schedule = project, read, schedule
        self._spans, self._windows = project.listing.spans(schedule), critical_path(project).windows
        events = (event for revision in schedule.revisions for event in revision.disruption.events)
        self._cancelled = {event.id for event in events if isinstance(event, Cancellation)}

    def of_row(self, id: str, modes: Sequence[str]) -> Values:
        """Nothing for a row that reading left out. `modes` are the user's names for them."""
        if id in self.read.outline.summaries:
            return self._dates(*self._spans[id]) if id in self._spans else {CHANGE: "cancelled"}
        if id not in self.read.position:
            return {}
        if id not in self.schedule:
            return {CHANGE: "cancelled"}
        placement, before = self.schedule[id], self.read.activity(id)
        changes = [*self._changes(before, placement), *self._pauses(placement)]
        return self._placed(placement) | {MODE: _mode(before, placement.mode, modes), CHANGE: "; ".join(changes)}

    def added(self) -> Iterator[Values]:
        """The tasks that have no row."""
        for activity in self.project.activities:
            if activity.id not in self.read.position and activity.id in self.schedule:
                placement = self.schedule[activity.id]
                mode = placement.mode if len(activity.modes) > 1 else None
                changes = [f"added: {activity.label}", *self._pauses(placement)]
                yield self._placed(placement) | {MODE: mode, CHANGE: "; ".join(changes)}

    def _placed(self, placement: Placement) -> Values:
        delay = self._delay(placement, self._windows[placement.id])
        return self._dates(placement.start, placement.finish) | {
            DELAY: self.project.describe(delay) if delay > 0 else None,
            PEOPLE: "; ".join(placement.people),
        }

    def _delay(self, placement: Placement, window: Window) -> int:
        """Work that has begun can only go on later, and work that is meant to be late is not delayed by that."""
        activity = self.project.activity(placement.id)
        if activity.actual:
            return self.project.between(window.earliest_finish, placement.finish)
        unlevelled = window.latest_start if activity.as_late_as_possible else window.earliest_start
        return self.project.between(unlevelled, placement.start)

    def _dates(self, start: int, finish: int) -> Values:
        """A milestone falls at the end of the period before it, as in every report."""
        return {START: self._when(start, finish=start == finish), FINISH: self._when(finish, finish=True)}

    def _changes(self, before: Activity, placement: Placement) -> Iterator[str]:
        now = self.project.activity(placement.id)
        lasts = self.project.describe(now.modes[placement.mode - 1].duration)
        lasted = [self.read.describe(mode.duration) for mode in before.modes[placement.mode - 1 : placement.mode]]
        if placement.id in self._cancelled:
            yield f"cancelled after {lasts}"
        elif lasted and lasted[0] != lasts:
            yield f"takes {lasts}, not {lasted[0]}"
        if now.release > before.release:
            yield f"not before {self._spelled(now.release)}"

    def _pauses(self, placement: Placement) -> Iterator[str]:
        for (_, begin), (end, _) in zip(placement.spans, placement.spans[1:], strict=False):
            yield f"paused {self._spelled(begin)} to {self._spelled(end, finish=True)}"

    def _when(self, period: int, *, finish: bool = False) -> date | int:
        return self.project.dates.date_of(period, finish=finish) if self.project.dates else period

    def _spelled(self, period: int, *, finish: bool = False) -> str:
        when = self._when(period, finish=finish)
        return f"{when:%Y-%m-%d %H:%M}" if isinstance(when, datetime) else str(when)


def _mode(activity: Activity, number: int, names: Sequence[str]) -> str | None:
    """A choice of named people makes several modes of one row. The row is then told by its duration, if at all."""
    if len(names) < 2 or number > len(activity.modes):
        return None
    if len(names) == len(activity.modes):
        return names[number - 1]
    durations = list(dict.fromkeys(mode.duration for mode in activity.modes))
    return names[durations.index(activity.modes[number - 1].duration)] if len(durations) == len(names) else None
