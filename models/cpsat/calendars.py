"""Calendars and stints in the constraint model.

So much work takes one of a few lengths of time, by the breaks that it crosses. Each length has a literal, which ties it
to the starts that lead to it (after Kreter, Schutt and Stuckey, Constraints 22, 2017).
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from ortools.sat.python import cp_model

from rcpsp.core.pace import Pace
from rcpsp.core.working_periods import WorkingPeriods


class Span(NamedTuple):
    start: cp_model.LinearExprT
    length: cp_model.LinearExprT
    finish: cp_model.LinearExprT


class Moment(NamedTuple):
    """The beginning of a working period that has from `first` to `last` others before it."""

    time: cp_model.LinearExprT
    periods: WorkingPeriods
    first: int
    last: int


class Paced(NamedTuple):
    """An activity in one mode, whether or not that is chosen."""

    start: cp_model.IntVar
    finish: cp_model.LinearExprT
    spans: list[tuple[Span, Mapping[str, int]]]  # by stretch, with its demands
    own: Moment  # the first of its own duration


class WorkingTime:
    def __init__(self, cp: cp_model.CpModel) -> None:
        self.cp = cp

    def paced(self, pace: Pace, earliest: int, latest: int) -> Paced:
        """Both limits must be starts that the pace allows."""
        calendars = dict.fromkeys(stretch.periods for stretch in pace.stretches)
        ranges = [(periods, periods.worked(earliest), periods.worked(latest + 1) - 1) for periods in calendars]
        start = self._variable([[begin, end] for each in ranges for begin, end, _ in _pieces(*each, 0)])
        moments = {
            periods: Moment(start, periods, first, last)
            if len(ranges) == 1
            else self._next(start, periods, earliest, latest)
            for periods, first, last in ranges
        }
        spans, most = [], pace.finish(latest)
        for periods, delay, length, demands in pace.stretches:
            begin, last = self._later(moments[periods], delay), self._later(moments[periods], delay + length - 1)
            size = self.cp.new_int_var(length, most - earliest, "") if periods.breaks else length
            spans.append((Span(begin, size, last + 1), demands))
        finish = self._greatest([span.finish for span, _ in spans], pace.finish(earliest), most)
        return Paced(start, finish, spans, moments[pace.stretches[0].periods])

    def reach(self, pace: Pace, paced: Paced, latest: int) -> cp_model.LinearExprT:
        resumes = self._later(paced.own, pace.stretches[0].end)
        return self._greatest([resumes, *[paced.finish] * (len(paced.spans) > 1)], 0, pace.reach(latest))

    def after(
        self, time: cp_model.LinearExprT, earliest: int, latest: int, periods: WorkingPeriods, lag: int
    ) -> cp_model.LinearExprT:
        """What a lag allows after a time within these limits, or something later."""
        if not lag or not periods.breaks:
            return time + lag
        return self._later(self._from(time, periods, earliest, latest), lag - (lag > 0)) + (lag > 0)

    def first_apart(
        self, time: cp_model.LinearExprT, earliest: int, latest: int, periods: WorkingPeriods, lag: int
    ) -> cp_model.LinearExprT:
        """Likewise, when `lag` more periods are worked."""
        if not periods.breaks:
            return time + lag
        return self._later(self._from(time, periods, earliest, latest), lag - 1) + 1

    def worked(self, time: cp_model.LinearExprT, latest: int, periods: WorkingPeriods) -> cp_model.LinearExprT:
        """The working periods before a time, or more."""
        if not periods.breaks:
            return time
        worked, literals = self.cp.new_int_var(0, periods.worked(latest), ""), []
        for begin, end, _ in _pieces(periods, 0, periods.worked(latest), 0):
            literals.append(self.cp.new_bool_var(""))
            self.cp.add(time <= end).only_enforce_if(literals[-1])
            self.cp.add(worked >= periods.worked(begin)).only_enforce_if(literals[-1])
            self.cp.add(worked >= periods.worked(begin) + time - begin).only_enforce_if(literals[-1])
        self.cp.add_exactly_one(literals)
        return worked

    def _from(self, time: cp_model.LinearExprT, periods: WorkingPeriods, earliest: int, latest: int) -> Moment:
        """Some working period that begins no earlier than this time."""
        first, last = periods.worked(earliest), periods.worked(latest)
        variable = self._variable([[begin, end] for begin, end, _ in _pieces(periods, first, last, 0)])
        self.cp.add(variable >= time)
        return Moment(variable, periods, first, last)

    def _next(self, time: cp_model.LinearExprT, periods: WorkingPeriods, earliest: int, latest: int) -> Moment:
        """The first such period."""
        moment = self._from(time, periods, earliest, latest)
        self.cp.add(self._later(moment, -1) < time)
        return moment

    def _later(self, moment: Moment, steps: int) -> cp_model.LinearExprT:
        """When the working period begins that comes so many after this one."""
        starts: dict[int, list[list[int]]] = defaultdict(list)
        for begin, end, offset in _pieces(moment.periods, moment.first, moment.last, steps) if steps else [(0, 0, 0)]:
            starts[offset].append([begin, end])
        if len(starts) == 1:
            return moment.time + next(iter(starts))
        later = self._variable([[begin + offset, end + offset] for offset in starts for begin, end in starts[offset]])
        literals = [self.cp.new_bool_var("") for _ in starts]
        self.cp.add_exactly_one(literals)
        for literal, (offset, intervals) in zip(literals, starts.items(), strict=True):
            domain = cp_model.Domain.from_intervals(intervals)
            self.cp.add_linear_expression_in_domain(moment.time, domain).only_enforce_if(literal)
            self.cp.add(later == moment.time + offset).only_enforce_if(literal)
        self.cp.add(later - cp_model.LinearExpr.weighted_sum(literals, list(starts)) == moment.time)
        return later

    def _greatest(self, times: list[cp_model.LinearExprT], least: int, most: int) -> cp_model.LinearExprT:
        if len(times) == 1:
            return times[0]
        greatest = self.cp.new_int_var(least, most, "")
        self.cp.add_max_equality(greatest, times)
        return greatest

    def _variable(self, intervals: list[list[int]]) -> cp_model.IntVar:
        return self.cp.new_int_var_from_domain(cp_model.Domain.from_intervals(intervals), "")


def _pieces(periods: WorkingPeriods, first: int, last: int, steps: int) -> Iterator[tuple[int, int, int]]:
    """Runs of working periods, by their first and last, and how much later the period `steps` on is for all of them."""
    while first <= last:
        count = int(min(periods.unbroken(first), periods.unbroken(first + steps), last - first + 1))
        begin = periods.start(first)
        yield begin, begin + count - 1, periods.start(first + steps) - begin
        first += count
