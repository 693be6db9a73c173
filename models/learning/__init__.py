"""A clause-learning solver made for one job: is there a schedule that ends by a given period?

It is lazy clause generation (Schutt, Feydy, Stuckey and Wallace, Constraints 16, 2011): propagation that explains
itself, a nogood learnt from each conflict, and branching on the bounds that took part in recent ones. CP-SAT does the
same for any model; this one is many times quicker on its own.

Every shape of project comes down to four kinds of constraint on whole-number variables (`model.py`):
- an arc: one time is at least so much later than another;
- a tie: the same by a rising table for each mode, which stands for modes and calendars (`ties.py`);
- a task, which holds resources between two times (`timetable.py`);
- a budget, on the modes (`budgets.py`).
"""
