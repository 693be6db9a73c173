"""A formulation as a PuLP problem."""

from collections.abc import Callable
from pathlib import Path

import pulp

from rcpsp.core.errors import InputError
from rcpsp.models.milp.formulation import ONE, Formulation, Row

WRITERS = {".lp": "writeLP", ".mps": "writeMPS"}

_expression = getattr(pulp.LpAffineExpression, "from_list", pulp.LpAffineExpression)  # PuLP 4, or 3


class Program:
    """It is left unfinished if `stopped` turns true while it is built."""

    def __init__(self, formulation: Formulation, stopped: Callable[[], bool] = lambda: False) -> None:
        self.formulation = formulation
        self.lp = pulp.LpProblem("rcpsp", pulp.LpMinimize)
        self.variables: list[pulp.LpVariable] = []
        for row in formulation.rows():
            if stopped():
                return
            # A row keeps the variable ONE only where it would otherwise be empty.
            limit = -row.pop(ONE, 0) if len(row) > 1 else 0
            self.lp.addConstraint(self._sum(row, 1) <= limit)

    def minimise(self, scale: float) -> None:
        """Make the objective `scale` times the score. It names every variable, so that none drops out of the model."""
        cost = self.formulation.cost
        self.lp.setObjective(self._sum({i: cost.get(i, 0) for i in range(len(self.formulation.variables))}, scale))

    def write(self, path: Path) -> None:
        try:
            getattr(self.lp, WRITERS[path.suffix.lower()])(str(path))
        except pulp.PulpError as error:  # how PuLP 4 reports a file that it cannot write
            raise OSError(None, str(error)) from None

    def _sum(self, row: Row, scale: float) -> pulp.LpAffineExpression:
        for name, upper, lower in self.formulation.variables[len(self.variables) :]:
            self.variables.append(self.lp.add_variable(name, lower, upper, pulp.LpInteger))
        return _expression([(self.variables[variable], coefficient * scale) for variable, coefficient in row.items()])


def require_writable(path: Path) -> None:
    if path.suffix.lower() not in WRITERS:
        raise InputError(f"{path}: a model is written as {' or '.join(WRITERS)}")
