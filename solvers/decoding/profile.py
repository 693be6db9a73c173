"""The load over time in each of its forms, and what a scheme asks of it. All forms give the same answers.

A kernel is compiled for a form when it first meets it.
"""

from rcpsp.engine.jit import by_form, inlined
from rcpsp.engine.problem import Problem
from rcpsp.solvers.decoding import periods, staff, steps
from rcpsp.solvers.decoding.arrays import needs_of
from rcpsp.solvers.decoding.diary import Diary, diary_of, own_diary
from rcpsp.solvers.decoding.periods import Periods
from rcpsp.solvers.decoding.staff import Staff
from rcpsp.solvers.decoding.steps import Steps

Regular = Periods | Steps | Staff
Profile = Regular | Diary

# (profile, direction, end): free all capacity, for a pass forward from 0 or backward from `end`.
clear = by_form({Periods: periods.clear, Steps: steps.clear, Staff: staff.clear})
# (profile, simple, last, mode, earliest, duration): book the `last` activity placed, and find the first start
# with room for the next.
book_and_fit = by_form({Periods: periods.book_and_fit, Steps: steps.book_and_fit, Staff: staff.book_and_fit})
# (profile, span): a pass ends by telling its last finish.
close = by_form({Periods: periods.close, Steps: steps.close, Staff: staff.close})
# (profile): whether it is `simple`, so that a scheme can leave out loops and tests.
is_simple = by_form({Periods: periods.is_simple, Steps: steps.is_simple, Staff: staff.is_simple})


@inlined
def _nothing_to_note(profile: Profile) -> None:
    pass


# (profile): the last pass is the best so far, so keep what only the profile knows of it.
note_best = by_form(
    {Periods: _nothing_to_note, Steps: _nothing_to_note, Diary: _nothing_to_note, Staff: staff.note_best}
)


def profile_of(problem: Problem) -> Periods | Steps | Diary:
    if problem.irregular:
        return diary_of(problem)
    return periods.periods_of(problem) or steps.steps_of(problem, problem.demands, needs_of(problem))


def own_copy(profile: Periods | Steps | Diary) -> Periods | Steps | Diary:
    """A profile for another thread: what a pass writes is new, the rest is shared."""
    if isinstance(profile, Diary):
        return own_diary(profile)
    return periods.own_periods(profile) if isinstance(profile, Periods) else steps.own_steps(profile)
