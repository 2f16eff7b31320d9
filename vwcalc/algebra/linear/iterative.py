"""The same equations for a large model in floats:  A q = p,  F q + e = Aᵀ u.

Rigid parts are lent a small flexibility ε·G, so that the forces condense into a sparse stiffness matrix. That matrix
only proposes corrections. The residuals are those of the true equations, so the corrections converge to the exactly
rigid answer, and forces that rigidity leaves open stay shared by G. Each loading is a row, and all are solved together.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from vwcalc.algebra.linear.cholesky import Cholesky, TooRough
from vwcalc.algebra.linear.direct import CannotFollow, Sides
from vwcalc.algebra.linear.dissection import Sites
from vwcalc.algebra.linear.sparse import Blocks, factor_general
from vwcalc.algebra.matrix import Matrix
from vwcalc.algebra.scalars import Array

LENT = 1e-6  # ε·G beside a typical flexibility
AXIAL_SHARE = 1e-4  # of G, where members are rigid in bending too
ENOUGH = 1e-11
ENOUGH_FOR_UNIT_LOADS = 1e-8  # what they measure is checked against the solved displacement
MOST_STEPS = 40

Correction = Callable[[Array, Array], tuple[Array, Array]]


class NoConvergence(Exception):
    """The structure may be a mechanism, or too ill-conditioned to condense."""


class IterativeSolver:
    def __init__(
        self,
        A: Matrix,
        F: Matrix,
        G: Sequence[Matrix],
        blocks: Blocks,
        sites: Sites,
        condense: bool,
        rough: bool = False,
    ) -> None:
        self.A, self.F, count, diagonal = A, F, A.shape[1], F.diagonal()
        self.shares = self._shares(G, diagonal, condense) if G else []
        parts = [F, *(g._replace(values=g.values * share) for g, share in zip(G, self.shares))]
        # A rigid link along an axis sits alone on the diagonal, where a huge stiffness does no harm.
        diagonal = sum((part.diagonal() for part in parts[1:]), diagonal)
        on_axis = np.bincount(A.columns, minlength=count) == 1
        rigid = np.flatnonzero(diagonal <= 0)
        floor = diagonal[diagonal > 0].min() * np.where(on_axis[rigid], 1e-14, 1e-4)
        lent = Matrix.joined([(part, 0, 0) for part in (*parts, Matrix(rigid, rigid, floor, F.shape))], F.shape)
        self.rate, self.accuracy = 1.0, 0.0
        # A movement imposed on a rigid link passes through its huge stiffness, which a rough factor cannot bear.
        self.rigid, self.refactored = rigid, partial(self._condensed, lent, blocks, sites, False) if rough else None
        try:
            self.correct = self._condensed(lent, blocks, sites, rough and not G) if condense else self._mixed(lent)
        except (RuntimeError, np.linalg.LinAlgError, FloatingPointError):
            raise NoConvergence from None
        self._probe(condense)

    @staticmethod
    def _shares(G: Sequence[Matrix], diagonal: Array, condense: bool) -> list[float]:
        flexible = np.sort(diagonal[diagonal > 0])
        typical = 1.0 if not len(flexible) else flexible[len(flexible) // 2 if condense else 0]
        shares = [1.0, AXIAL_SHARE if G and len(G[0].values) else 1.0][: len(G)]
        size = max((abs(g.values).mean() * share for g, share in zip(G, shares) if len(g.values)), default=1.0)
        return [LENT * typical * share / size for share in shares]

    def _condensed(self, lent: Matrix, blocks: Blocks, sites: Sites, rough: bool) -> Correction:
        A, inverse = self.A, blocks.inverse(lent)
        stiffness = blocks.matrix(inverse)
        factor = Cholesky(blocks.sandwich(A, inverse), sites, may_be_rough=rough)
        solve, self.refactored = factor.solve, self.refactored if factor.is_rough else None

        def correct(unbalanced: Array, gaps: Array) -> tuple[Array, Array]:
            u = solve(unbalanced + A.times(stiffness.times(gaps)))
            return stiffness.times(A.T.times(u) - gaps), u

        return correct

    def _mixed(self, lent: Matrix) -> Correction:
        A, count = self.A, self.A.shape[1]
        parts = (lent, 0, 0), (A._replace(values=-A.values).T, 0, count), (A, count, 0)
        solve = factor_general(Matrix.joined(parts, (sum(A.shape),) * 2))

        def correct(unbalanced: Array, gaps: Array) -> tuple[Array, Array]:
            solution = solve(np.hstack([-gaps, unbalanced]).T).T
            return solution[:, :count], solution[:, count:]

        return correct

    def _probe(self, must_converge: bool) -> None:
        """Only a stable structure balances a load in every direction; and this shows how fast the steps converge."""
        p = np.cos(np.arange(self.A.shape[0]) ** 2.0)[None, :]
        enough = 1e-6 if self.refactored else 1e-9  # a rough factor is tested for its rate, and not for round-off
        with np.errstate(all="ignore"):
            q, _, changes = self._iterate(p, np.zeros((1, self.A.shape[1])), 0, enough)
            if must_converge and not (changes[-1] < enough and abs(p - self.A.times(q)).max() < 1e-6):
                raise TooRough if self.refactored else NoConvergence
        self.rate = min(1.0, 10 * changes[1])

    def _iterate(self, p: Array, e: Array, lent_gaps: Any, enough: float) -> tuple[Array, Array, list[float]]:
        q, u = self.correct(p, e + lent_gaps)
        changes, forces = [1.0], _sizes(q) + 1e-300
        while len(changes) < MOST_STEPS:
            unbalanced = p - self.A.times(q)
            if changes[-1] * self.rate < enough and (_sizes(unbalanced) < enough * forces).all():
                return q, u, [*changes, changes[-1] * self.rate]
            dq, du = self.correct(unbalanced, self._gaps(q, u, e))
            q, u = q + dq, u + du
            forces = np.maximum(forces, _sizes(q))
            changes.append(
                max((_sizes(dq) / forces).max(), (_sizes(du) / np.maximum(_sizes(u), 1e-6 * LENT * forces)).max())
            )
            if not changes[-1] < (0.6 * changes[-3] if len(changes) > 3 else np.inf):
                break
        return q, u, changes

    def _gaps(self, q: Array, u: Array, e: Array) -> Array:
        gaps: Array = self.F.times(q) + e - self.A.T.times(u)
        return gaps

    def solve(self, sides: Sequence[Sides], unit_loads: bool) -> list[tuple[Array, Array]]:
        p, e = np.array([each.p for each in sides]), np.array([each.e for each in sides])
        if self.refactored and e[:, self.rigid].any():
            self.correct, self.refactored = self.refactored(), None
        lent_gaps = np.array([np.dot(self.shares, each.sharing()) for each in sides]) if self.shares else 0
        q, u, changes = self._iterate(p, e, lent_gaps, ENOUGH_FOR_UNIT_LOADS if unit_loads else ENOUGH)
        if changes[-1] > 1e-6 and abs(gaps := self._gaps(q, u, e)).max() > 1e-6 * abs(e).max() > 0:
            raise CannotFollow(abs(self.correct(0 * p, gaps)[0]).max(axis=0))
        self.accuracy = max(self.accuracy, changes[-1])
        return list(zip(q, u))


def _sizes(rows: Array) -> Array:
    return np.asarray(np.maximum(rows.max(axis=1), -rows.min(axis=1)))
