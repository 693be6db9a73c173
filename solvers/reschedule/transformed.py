"""The remaining work as an ordinary project, with release dates and reduced capacity, that any solver takes."""

from collections.abc import Mapping

from rcpsp.core.activity import Activity, Link, Mode
from rcpsp.core.errors import Infeasible
from rcpsp.core.project import Project
from rcpsp.core.resources import Resource
from rcpsp.core.schedule import Placement, Schedule
from rcpsp.solvers.reschedule.remaining import Piece, Remaining

# Ids that no file can hold.
SETTLED = "\0settled"  # a milestone at the end of the settled work; links from it hold finishes back
ANCHOR = "\0anchor"  # an activity, and a resource that holds it in period 0; links to it are due dates


class Transformed:
    """The clock of `project` is `offset` behind the plan's, so that the events are at period 1."""

    def __init__(self, remaining: Remaining, allowance: Mapping[str, int]) -> None:
        self.remaining, self.offset = remaining, remaining.time - 1
        self.numbers = {id: list(piece.modes) for id, piece in remaining.pieces.items()}
        self._settled_end = max([remaining.time, *(placement.finish for placement in remaining.settled.values())])
        self._release = {id: piece.release for id, piece in remaining.pieces.items()}
        links = [link for original in remaining.project.links if (link := self._link(original))]
        activities = [self._activity(piece) for piece in remaining.pieces.values()]
        activities.append(Activity(SETTLED, [Mode(0)], release=self._settled_end - self.offset))
        resources = [
            self._renewable(resource) if resource.renewable else self._budget(resource, allowance[resource.id])
            for resource in remaining.project.resources
        ]
        self.anchored = any(link.successor == ANCHOR for link in links)
        if self.anchored:
            activities.append(Activity(ANCHOR, [Mode(1, {ANCHOR: 1})]))
            resources.append(Resource(ANCHOR, 1, changes=[(1, 0)]))
        self.project = Project(activities, resources, links)

    def plan(self, schedule: Schedule) -> Schedule:
        """The whole plan that a schedule of `project` stands for."""
        return self.remaining.plan(
            {
                id: piece.placed(self.numbers[id][schedule[id].mode - 1], schedule[id].start + self.offset)
                for id, piece in self.remaining.pieces.items()
            }
        )

    def schedule(self, plan: Schedule) -> Schedule:
        """The other way round."""
        end = self._settled_end - self.offset
        placements = []
        for id, piece in self.remaining.pieces.items():
            mode, finish = plan[id].mode, plan[id].finish - self.offset
            placements.append(
                Placement(id, self.numbers[id].index(mode) + 1, finish - piece.modes[mode].duration, finish)
            )
        return Schedule([*placements, Placement(SETTLED, 1, end, end), *[Placement(ANCHOR, 1, 0, 1)] * self.anchored])

    def _link(self, link: Link) -> Link | None:
        """What a link becomes where an end of it is known. A link from a known end to a start is a release date."""
        tail = self.remaining.known_end(link.predecessor, link.type[0])
        head = self.remaining.known_end(link.successor, link.type[1])
        if tail is None:
            if head is None:
                return link
            return Link(link.predecessor, ANCHOR, "FS" if link.type[0] == "F" else "SS", link.lag - head + self.offset)
        if head is None and link.type[1] == "F":
            return Link(SETTLED, link.successor, "FF", tail + link.lag - self._settled_end)
        if head is None:
            self._release[link.successor] = max(self._release[link.successor], tail + link.lag)
        return None

    def _activity(self, piece: Piece) -> Activity:
        name = self.remaining.project.activity(piece.id).name
        return Activity(piece.id, list(piece.modes.values()), name=name, release=self._release[piece.id] - self.offset)

    def _renewable(self, resource: Resource) -> Resource:
        times, free = self.remaining.timeline.times, self.remaining.timeline.free[resource.id]
        changes = [
            (times[step] - self.offset, free[step]) for step in range(1, len(times)) if free[step] != free[step - 1]
        ]
        return Resource(resource.id, free[0], changes=changes, scale=resource.scale)

    def _budget(self, budget: Resource, allowance: int) -> Resource:
        activity = self.remaining.project.activity
        spent = sum(activity(p.id).modes[p.mode - 1].demands.get(budget.id, 0) for p in self.remaining.settled.values())
        if spent > allowance:
            raise Infeasible(
                f"budget {budget.id} is too small: {spent / budget.scale:.12g} is spent or committed, "
                f"and it has {allowance / budget.scale:.12g}"
            )
        return Resource(budget.id, allowance - spent, renewable=False, scale=budget.scale)
