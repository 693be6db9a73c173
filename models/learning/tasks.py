"""What holds resources, in the tables that time-tabling reads, and the load that it keeps."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from rcpsp.engine.packing import Packing, record, sparse
from rcpsp.engine.problem import Problem
from rcpsp.engine.simd import Array
from rcpsp.models.learning.constraints import Choice, Constraints, Time

BITS = 32
WINDOW = 32  # periods tested or booked at once

# A base plus a time is the literal that says "no earlier than that". A task's modes have needs from `first_need` on.
TASK = np.dtype(
    [
        (name, np.uint32)
        for name in ["activity", "start", "finish", "first_mode", "modes", "first_need", "first", "last"]
    ]
    + [("start_base", np.int64), ("finish_base", np.int64)]
)
PART = record("begin end modes watched")  # the compulsory part that is booked; two sets of bits


class Task(NamedTuple):
    activity: int
    choice: Choice
    start: Time
    finish: Time
    demands: Sequence[Sequence[int]]  # by mode and renewable resource


class Tasks(NamedTuple):
    tasks: Array
    claims: Array  # the rows of each task, with its demand if it has one mode
    owner: Array  # by view: the activity whose tasks depend on it, or one past the last
    words: Array  # by need and row
    amounts: Array  # by need and lane
    guards: Array  # by row
    lane_at: Array  # by row and guard bit
    first_user: Array  # by lane
    users: Array
    capacity: Array  # by lane and period
    idle: Array  # by row and period


class Load(NamedTuple):
    words: Array  # by row and period
    claims: Array  # each with the least demand of the modes that were open when its task was booked
    parts: Array  # by task
    queue: Array  # scratch, by task


def tasks_of(problem: Problem, every: Sequence[Task], constraints: Constraints) -> Tasks:
    packing, shift = Packing(problem, BITS), constraints.shift
    columns, periods = [lane.column for lane in packing.lanes], 2**shift + WINDOW
    tasks = [task for task in every if any(demand[column] for demand in task.demands for column in columns)]
    first_need = np.cumsum([0, *(task.choice.modes for task in tasks)])
    demands = np.array([demand for task in tasks for demand in task.demands], np.int64)
    demands = demands.reshape(first_need[-1], len(problem.renewables))
    words, amounts = packing.words(demands), demands[:, columns] // np.array([lane.lot for lane in packing.lanes], int)
    first_claim, claims = sparse(np.maximum.reduceat(words, first_need[:-1]))
    lanes, users = np.nonzero(np.maximum.reduceat(amounts, first_need[:-1]).T)

    records, owner = [], np.full((len(constraints.ranges), 2), problem.size, np.uint32)
    for index, (activity, (first, modes), start, finish, _) in enumerate(tasks):
        views = 2 * start.variable, 2 * finish.variable
        bases = (views[0] << shift) - start.offset, (views[1] << shift) - finish.offset
        records.append((activity, *views, first, modes, first_need[index], *first_claim[index : index + 2], *bases))
        owner[start.variable] = owner[finish.variable] = owner[first : first + modes] = activity
    rows = range(len(packing.rows))
    idle = np.array([packing.idle_periods(row, periods, periods) for row in rows], np.int64).reshape(-1, periods)
    lane_at, capacity = np.zeros((len(rows), BITS), np.uint32), np.zeros((len(columns), periods), np.int64)
    for index, lane in enumerate(packing.lanes):
        lane_at[lane.row, lane.shift + lane.width] = index
        capacity[index] = ~idle[lane.row] >> lane.shift & 2**lane.width - 1
    return Tasks(
        tasks=np.array(records, TASK),
        claims=claims,
        owner=owner.ravel(),
        words=words,
        amounts=np.ascontiguousarray(amounts),
        guards=np.array(packing.guards, np.int64),
        lane_at=lane_at,
        first_user=np.searchsorted(lanes, np.arange(len(columns) + 1)).astype(np.uint32),
        users=users.astype(np.uint32),
        capacity=capacity,
        idle=idle.astype(np.uint32),
    )


def blank_load(tasks: Tasks) -> Load:
    parts = np.zeros(len(tasks.tasks), PART)
    parts["modes"] = tasks.tasks["modes"] == 1  # so that the least demands of the others are yet to be found
    return Load(tasks.idle.copy(), tasks.claims.copy(), parts, np.zeros(len(parts) + 1, np.uint32))
