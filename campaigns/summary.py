"""A campaign's runs added up, by set and configuration."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from rcpsp.campaigns.grading import MEASURES, Graded
from rcpsp.campaigns.journal import FAILED
from rcpsp.campaigns.tables import Cell, Table
from rcpsp.instances.sets import Source


@dataclass
class _Gaps:
    runs: int = 0
    total: float = 0
    worst: float = -math.inf
    reached: int = 0

    def add(self, gap: float) -> None:
        self.runs += 1
        self.total += gap
        self.worst = max(self.worst, gap)
        self.reached += gap <= 0

    def cells(self) -> dict[str, Cell]:
        if not self.runs:
            return dict.fromkeys(["runs", "mean %", "worst %", "% reached"])
        mean, reached = self.total / self.runs, 100 * self.reached / self.runs
        return {"runs": self.runs, "mean %": mean, "worst %": self.worst, "% reached": reached}


@dataclass
class _Tally:
    statuses: Counter[str] = field(default_factory=Counter)
    gaps: dict[str, _Gaps] = field(default_factory=lambda: defaultdict(_Gaps))
    optimal: int = 0
    seconds: float = 0
    schedules: int = 0

    def add(self, run: Graded) -> None:
        self.statuses[run.record["status"]] += 1
        self.optimal += run.optimal
        self.seconds += run.record["seconds"]
        self.schedules += run.record["schedules"]
        for measure, gap in run.gaps().items():
            self.gaps[measure].add(gap)

    def cells(self) -> dict[str, Cell]:
        count, runs = self.statuses, self.statuses.total()
        timed = runs - count[FAILED]
        answered = timed - count["unknown"]  # with a schedule, or a proof that there is none
        return {
            "runs": runs,
            "proved optimal": count["optimal"],
            "unproved": count["feasible"],
            "proved infeasible": count["infeasible"] or None,
            "none found": count["unknown"] or None,
            "failed": count[FAILED] or None,
            "% optimal": 100 * self.optimal / runs,
            "% feasible": 100 * (count["optimal"] + count["feasible"]) / runs,
            "% answered": 100 * answered / runs if count["infeasible"] else None,
            "mean schedules": round(self.schedules / timed) if timed else None,
            "mean s": self.seconds / timed if timed else None,
            "total s": float(self.seconds),
        }


class Summary:
    """Reads the runs once, and keeps only totals and what needs attention."""

    def __init__(self, runs: Iterable[Graded], sets: Iterable[str], labels: Sequence[str]) -> None:
        self._tallies = {(name, label): _Tally() for name in sets for label in labels}
        self._sets = list(dict.fromkeys(name for name, _ in self._tallies))
        self._compared = len(labels) > 1
        self._contradictions: set[str] = set()
        self._failures: Counter[str] = Counter()
        self.versions: Counter[str] = Counter()  # of rcpsp, that made the runs
        self.improved: dict[Source, Graded] = {}
        for run in runs:
            self._add(run)

    def outcomes(self) -> Table:
        return Table("Outcomes", [_heading(*key) | tally.cells() for key, tally in self._tallies.items()])

    def gaps(self) -> Table:
        """A row for each measure, with the configurations of one set side by side."""
        rows: list[dict[str, Cell]] = [
            {"set": name, "gap": MEASURES[measure], "configuration": label, **tally.gaps[measure].cells()}
            for wanted in self._sets
            for measure in self._measures()
            for (name, label), tally in self._tallies.items()
            if name == wanted and tally.gaps[measure].runs
        ]
        return Table("Gaps", rows)

    def overview(self) -> Table:
        """The table for a paper: a row for each set and configuration, with the one most telling gap."""
        rows = []
        for (name, label), tally in self._tallies.items():
            measure, outcome = self.headline(name), tally.cells()
            gaps = tally.gaps[measure].cells()
            row = _heading(name, label) | {"runs": outcome["runs"], "gap": MEASURES[measure]}
            row |= {key: gaps[key] for key in ("mean %", "worst %")}
            rows.append(row | {key: outcome[key] for key in ("% optimal", "% feasible", "% answered", "mean s")})
        return Table("Results", rows)

    def errors(self) -> list[str]:
        failures = [f"{times} failed: {reason}" for reason, times in self._failures.items()]
        return [*failures, *(f"contradiction: {text}" for text in sorted(self._contradictions))]

    def headline(self, name: str) -> str:
        """The first of the measures that is defined for the most runs of a set."""
        tallies = [tally for key, tally in self._tallies.items() if key[0] == name]
        candidates = ("optimum", "reference", "critical path", "best bound", "best value")
        return max(candidates, key=lambda measure: sum(tally.gaps[measure].runs for tally in tallies))

    def _measures(self) -> list[str]:
        """Alone in a campaign, a configuration's best value and bound say nothing new."""
        return [measure for measure in MEASURES if self._compared or not measure.startswith("best")]

    def _add(self, run: Graded) -> None:
        source = run.instance.source
        self._tallies[source.set, run.configuration.label].add(run)
        self.versions[run.record["version"]] += 1
        self._contradictions.update(run.contradictions())
        if run.record["status"] == FAILED:
            reason = run.record["reason"]
            self._failures[reason if run.instance.error else f"{source}, {run.configuration.label}: {reason}"] += 1
        if run.beats_reference:
            self.improved[source] = min(self.improved.get(source, run), run, key=lambda r: r.record["objective"])


def _heading(name: str, label: str) -> dict[str, Cell]:
    return {"set": name, "configuration": label}
