"""Equilibrium and compatibility solved together, by elimination:  A q = p,  F q + e = Aᵀ u.

Rigid is zero flexibility. Where rigid members could stress one another, the equations leave those forces open. They
are shared as if the missing stiffness were the same everywhere: the limit of F + ε·G as ε → 0, with G the flexibility
at unit compliance. Bending and torsion go first, and axial force takes what is still open. Last, a tie
that repeats a support carries as little as it can.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from vwcalc.algebra.field import Field
from vwcalc.algebra.linear.semidefinite import factor_semidefinite
from vwcalc.algebra.matrix import Matrix
from vwcalc.algebra.scalars import Array, Solver


class Sides(NamedTuple):
    """The right-hand sides of one loading."""

    p: Array
    e: Array
    sharing: Callable[[], Sequence[Array]]  # for each G, the deformations that the loads on members cause through it


class CannotFollow(Exception):
    """Rigid members are asked to change shape. `forces` is the self-stress that resists."""

    def __init__(self, forces: Array) -> None:
        self.forces = forces


def mixed_matrix(A: Matrix, F: Matrix) -> Matrix:
    """Compatibility over equilibrium, for q and then u."""
    count = A.shape[1]
    return Matrix.joined([(F, 0, 0), (A._replace(values=-A.values).T, 0, count), (A, count, 0)], (sum(A.shape),) * 2)


class DirectSolver:
    accuracy = 0.0

    def __init__(self, field: Field, A: Matrix, F: Matrix, G: Callable[[], Sequence[Matrix]], rigid: bool) -> None:
        self.field, self.forces, self.equations = field, A.shape[1], A.shape[0]
        self.open = field.null_space(_rows_levelled(field, F).over(A)) if rigid else field.zeros(0, self.forces)
        border, edge = Matrix.of(self.open), self.forces + self.equations
        blocks = [(mixed_matrix(A, F), 0, 0), (border, edge, 0), (border.T, 0, edge)]
        self.matrix = Matrix.joined(blocks, (edge + len(self.open),) * 2)
        self.solver = field.factor(self.matrix)
        self.stages = self._stages(G()) if len(self.open) else []

    def _stages(self, flexibilities: Sequence[Matrix]) -> list[tuple[Matrix, Array, Solver]]:
        stages, basis = [], self.open
        for G in flexibilities:
            if len(basis):
                solver, still_open = factor_semidefinite(self.field, basis @ np.array([G @ row for row in basis]).T)
                stages.append((G, basis, solver))
                basis = still_open @ basis
                if not self.field.exact:
                    basis = np.where(abs(basis) > 1e-10 * abs(basis).max(initial=0), basis, 0)
        return stages

    def solve(self, sides: Sequence[Sides], approximate: bool) -> list[tuple[Array, Array]]:
        return [self._solve_one(*each) for each in sides]

    def _solve_one(self, p: Array, e: Array, sharing: Callable[[], Sequence[Array]]) -> tuple[Array, Array]:
        field, misfit = self.field, self.open @ e
        if not all(field.is_zero(gap, 0 if field.exact else 1000 * abs(e).max()) for gap in misfit):
            raise CannotFollow(field.samples(misfit) @ field.samples(self.open))
        right = np.concatenate([-e, p, field.zeros(len(self.open))])
        solution = self.solver(right)
        q, u = solution[: self.forces], solution[self.forces : self.forces + self.equations]
        if not field.exact:
            self._estimate_error(right, solution)
        for (G, basis, solver), loads in zip(self.stages, (*sharing(), 0) if self.stages else ()):
            q = q - solver(basis @ (G @ q + loads)) @ basis
        return q, u

    def _estimate_error(self, right: Array, solution: Array) -> None:
        """Solve again for a disturbance the size of the round-off in each equation."""
        (entries, signs), sizes = self._disturbance, abs(solution)
        change = abs(self.solver(1e-16 * (entries @ sizes + abs(right)) * signs))
        parts = slice(self.forces), slice(self.forces, None)
        largest = [sizes[part].max(initial=0) for part in parts]
        for part, size in zip(parts, largest):
            if size > 1e-13 * max(largest):
                self.accuracy = max(self.accuracy, change[part].max() / size)

    @cached_property
    def _disturbance(self) -> tuple[Matrix, Array]:
        """The size of each entry, and a share of either sign for each equation."""
        return self.matrix._replace(values=abs(self.matrix.values)), np.cos(np.arange(self.matrix.shape[0]) ** 2)


def _rows_levelled(field: Field, F: Matrix) -> Matrix:
    """Each row at size 1, so that a very stiff member does not pass for a rigid one."""
    if field.exact:
        return F
    sizes = np.full(F.shape[0], 1e-300)
    np.maximum.at(sizes, F.rows, abs(F.values))
    return F._replace(values=F.values / sizes[F.rows])
