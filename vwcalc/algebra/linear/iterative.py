"""The same equations for a large model in floats:  A q = p,  F q + e = Aᵀ u.

Rigid parts get a small flexibility ε·G (a penalty), so that the forces condense into a sparse stiffness matrix. That
matrix only proposes corrections. The residuals are those of the true equations, so the corrections converge to the
exactly rigid answer, and forces that rigidity leaves open stay shared by G. Each loading is a row, and all are solved
together. Rigid ties are condensed out first; those that repeat one another, or make a long chain, get a penalty too.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import numpy as np

from vwcalc.algebra.linear.cholesky import Cholesky
from vwcalc.algebra.linear.constraints import Condensation
from vwcalc.algebra.linear.direct import CannotFollow, Sides, mixed_matrix
from vwcalc.algebra.linear.dissection import Sites
from vwcalc.algebra.linear.sparse import Blocks
from vwcalc.algebra.matrix import Matrix
from vwcalc.algebra.scalars import Array

PENALTY = 1e-6  # ε·G beside a typical flexibility
AXIAL_SHARE = 1e-4  # of G, where members are rigid in bending too
TOLERANCE = 1e-11
APPROXIMATE_TOLERANCE = 1e-8  # for a search, and for unit loads, which the solved displacement checks
MOST_STEPS = 40
MOST_CONDENSATIONS = 3  # each frees the ties that the last ones hung from

Layout = tuple[Blocks, Sites]
Correction = Callable[[Array, Array], tuple[Array, Array]]


class NoConvergence(Exception):
    """The structure may be a mechanism, or too ill-conditioned to condense."""


class IterativeSolver:
    def __init__(self, A: Matrix, F: Matrix, G: Sequence[Matrix], ties: Array, layout: Layout, condense: bool) -> None:
        """`ties` marks the columns that are rigid links between nodes."""
        (blocks, sites), self.condensations = layout, list[Condensation]()
        if ties.any():  # a tie at a support keeps its penalty, so that where they repeat the support takes the force
            is_support = (np.bincount(A.columns, minlength=len(ties)) == 1) & (F.diagonal() == 0) & ~ties
            is_held = np.bincount(A.rows[is_support[A.columns]], minlength=A.shape[0]) > 0
            is_loose = np.bincount(A.columns, is_held[A.rows], len(ties)) == 0
            ties = ties & is_loose
        while len(self.condensations) < MOST_CONDENSATIONS and ties[A.columns].any():
            self.condensations.append(step := Condensation(A, ties))
            A, sites = step.reduced, sites._replace(nodes=sites.nodes[step.independent])
        self.A, self.F, count, diagonal = A, F, A.shape[1], F.diagonal()
        self.shares = self._shares(G, diagonal, condense) if G else []
        parts = [F, *(g._replace(values=g.values * share) for g, share in zip(G, self.shares))]
        # A rigid link along an axis sits alone on the diagonal, where a huge stiffness does no harm.
        diagonal = sum((part.diagonal() for part in parts[1:]), diagonal)
        on_axis = np.bincount(A.columns, minlength=count) == 1
        self.rigid = rigid = np.flatnonzero(diagonal <= 0)
        floor = diagonal[diagonal > 0].min() * np.where(on_axis[rigid], 1e-14, 1e-4)
        penalised = [*parts, Matrix(rigid, rigid, floor, F.shape)]
        self.rate, self.accuracy = 1.0, 0.0
        self.in_double: Callable[[], Correction] | None = None  # while the factor is in single precision
        try:
            self.correct = self._condensed(penalised, blocks, sites, not G) if condense else self._mixed(penalised)
            while not self._probe(condense):
                if not self.in_double:
                    raise NoConvergence
                self.correct = self.in_double()
        except (RuntimeError, np.linalg.LinAlgError, FloatingPointError):
            raise NoConvergence from None

    @staticmethod
    def _shares(G: Sequence[Matrix], diagonal: Array, condense: bool) -> list[float]:
        flexible = np.sort(diagonal[diagonal > 0])
        typical = 1.0 if not len(flexible) else flexible[len(flexible) // 2 if condense else 0]
        shares = [1.0, AXIAL_SHARE if G and len(G[0].values) else 1.0][: len(G)]
        size = max((abs(g.values).mean() * share for g, share in zip(G, shares) if len(g.values)), default=1.0)
        return [PENALTY * typical * share / size for share in shares]

    def _condensed(self, penalised: list[Matrix], blocks: Blocks, sites: Sites, allow_single: bool) -> Correction:
        A, inverse = self.A, blocks.inverse(penalised)
        stiffness = blocks.matrix(inverse)
        factor = Cholesky(blocks.sandwich(A, inverse), sites, allow_single=allow_single)
        self.in_double = partial(self._condensed, penalised, blocks, sites, False) if factor.is_single else None

        def correct(unbalanced: Array, gaps: Array) -> tuple[Array, Array]:
            u = factor.solve(unbalanced + A.times(stiffness.times(gaps)))
            return stiffness.times(A.T.times(u) - gaps), u

        return correct

    def _mixed(self, penalised: list[Matrix]) -> Correction:
        """With pivoting, for what is too ill-conditioned to condense."""
        from scipy.sparse import csc_matrix
        from scipy.sparse.linalg import splu

        F = Matrix.joined([(part, 0, 0) for part in penalised], self.F.shape)
        matrix, count = mixed_matrix(self.A, F), self.A.shape[1]
        solve = splu(csc_matrix((matrix.values, (matrix.rows, matrix.columns)), matrix.shape)).solve

        def correct(unbalanced: Array, gaps: Array) -> tuple[Array, Array]:
            solution = solve(np.hstack([-gaps, unbalanced]).T).T
            return solution[:, :count], solution[:, count:]

        return correct

    def _probe(self, must_converge: bool) -> bool:
        """Only a stable structure balances a load in every direction; and this shows how fast the steps converge."""
        p = np.cos(np.arange(self.A.shape[0]) ** 2.0)[None, :]
        tolerance = 1e-6 if self.in_double else 1e-9  # single precision is tested for its rate, not its round-off
        with np.errstate(all="ignore"):
            q, _, changes = self._iterate(p, np.zeros((1, self.A.shape[1])), 0, tolerance)
            if must_converge and not (changes[-1] < tolerance and abs(p - self.A.times(q)).max() < 1e-6):
                return False
        self.rate = min(1.0, 10 * changes[1])
        return True

    def _iterate(self, p: Array, e: Array, penalty_gaps: Any, tolerance: float) -> tuple[Array, Array, list[float]]:
        q, u = self.correct(p, e + penalty_gaps)
        changes, forces = [1.0], _sizes(q) + 1e-300
        while len(changes) < MOST_STEPS:
            unbalanced = p - self.A.times(q)
            if changes[-1] * self.rate < tolerance and (_sizes(unbalanced) < tolerance * forces).all():
                return q, u, [*changes, changes[-1] * self.rate]
            dq, du = self.correct(unbalanced, self._gaps(q, u, e))
            q, u = q + dq, u + du
            forces = np.maximum(forces, _sizes(q))
            movements = np.maximum(_sizes(u), 1e-6 * PENALTY * forces)
            changes.append(max((_sizes(dq) / forces).max(), (_sizes(du) / movements).max()))
            if not changes[-1] < (0.6 * changes[-3] if len(changes) > 3 else np.inf):
                break
        return q, u, changes

    def _gaps(self, q: Array, u: Array, e: Array) -> Array:
        return np.asarray(self.F.times(q) + e - self.A.T.times(u))

    def solve(self, sides: Sequence[Sides], approximate: bool) -> list[tuple[Array, Array]]:
        p, e = np.array([each.p for each in sides]), np.array([each.e for each in sides])
        loads = []
        for step in self.condensations:
            loads.append(p)
            p = step.T.T.times(p)
        # A movement imposed on a rigid link passes through its huge stiffness, which single precision cannot bear.
        if self.in_double and e[:, self.rigid].any():
            self.correct = self.in_double()
        penalty_gaps = np.array([np.dot(self.shares, each.sharing()) for each in sides]) if self.shares else 0
        q, u, changes = self._iterate(p, e, penalty_gaps, APPROXIMATE_TOLERANCE if approximate else TOLERANCE)
        if changes[-1] > 1e-6 and abs(gaps := self._gaps(q, u, e)).max() > 1e-6 * abs(e).max() > 0:
            raise CannotFollow(abs(self.correct(0 * p, gaps)[0]).max(axis=0))
        self.accuracy = max(self.accuracy, changes[-1])
        for step in reversed(self.condensations):
            q, u = step.expanded(loads.pop(), q, u)
        return list(zip(q, u))


def _sizes(rows: Array) -> Array:
    return np.asarray(np.maximum(rows.max(axis=1), -rows.min(axis=1)))
