"""The same equations for a large model in floats:  A q = p,  F q + e = Aᵀ u.

Rigid parts are lent a small flexibility ε·G, so that the forces condense into a sparse stiffness matrix. That matrix only
proposes corrections. The residuals are those of the true equations, so the corrections converge to the exactly rigid
answer, and forces that rigidity leaves open stay shared by G.
"""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
from scipy import sparse

from vwcalc.numbers.field import Array
from vwcalc.numbers.matrix import Matrix
from vwcalc.numbers.sparse import compressed, factor_definite, factor_general
from vwcalc.statics.direct import CannotFollow, Sharing

LENT = 1e-6  # ε·G beside a typical flexibility
AXIAL_SHARE = 1e-4  # of G, where members are rigid in bending too
ENOUGH = 1e-11
MOST_STEPS = 40


class NoConvergence(Exception):
    """The structure may be a mechanism, or too ill-conditioned to condense."""


class IterativeSolver:
    def __init__(self, A: Matrix, F: Matrix, G: Sequence[Matrix], blocks: Array, condense: bool) -> None:
        """`blocks` holds each member's columns, with −1 for none."""
        self.A, self.At, self.F = compressed(A), compressed(A.T), compressed(F)
        diagonal = self.F.diagonal()
        self.shares = self._shares(G, diagonal, condense)
        lent = self.F + sum(compressed(g) * share for g, share in zip(G, self.shares))
        # A rigid link along an axis sits alone on the diagonal, where a huge stiffness does no harm.
        on_axis = np.bincount(A.columns, minlength=A.shape[1]) == 1
        floor = lent.diagonal()[lent.diagonal() > 0].min() * np.where(on_axis, 1e-14, 1e-4)
        lent = (lent + sparse.diags(np.where(lent.diagonal() > 0, 0, floor))).tocsr()
        self.rate, self.accuracy = 1.0, 0.0
        try:
            self.correct = self._condensed(lent, blocks) if condense else self._mixed(lent)
        except (RuntimeError, np.linalg.LinAlgError):
            raise NoConvergence from None
        self._probe(condense)

    @staticmethod
    def _shares(G: Sequence[Matrix], diagonal: Array, condense: bool) -> list[float]:
        flexible = diagonal[diagonal > 0]
        typical = 1.0 if not len(flexible) else np.median(flexible) if condense else flexible.min()
        shares = [1.0, AXIAL_SHARE if G and len(G[0].values) else 1.0][: len(G)]
        size = max((abs(g.values).mean() * share for g, share in zip(G, shares) if len(g.values)), default=1.0)
        return [LENT * typical * share / size for share in shares]

    def _condensed(self, lent: Any, blocks: Array) -> Callable[[Array, Array], tuple[Array, Array]]:
        stiffness = _block_inverse(lent, blocks)
        solve = factor_definite(self.A @ stiffness @ self.At)

        def correct(unbalanced: Array, gaps: Array) -> tuple[Array, Array]:
            u = solve(unbalanced + self.A @ (stiffness @ gaps))
            return stiffness @ (self.At @ u - gaps), u

        return correct

    def _mixed(self, lent: Any) -> Callable[[Array, Array], tuple[Array, Array]]:
        solve, count = factor_general(sparse.bmat([[lent, -self.At], [self.A, None]])), lent.shape[0]

        def correct(unbalanced: Array, gaps: Array) -> tuple[Array, Array]:
            solution = solve(np.concatenate([-gaps, unbalanced]))
            return solution[:count], solution[count:]

        return correct

    def _probe(self, must_converge: bool) -> None:
        """Only a stable structure balances a load in every direction; and this shows how fast the steps converge."""
        p = np.cos(np.arange(self.A.shape[0]) ** 2.0)
        with np.errstate(all="ignore"):
            q, _, changes = self._iterate(p, np.zeros(self.A.shape[1]), 0)
        if must_converge and not (changes[-1] < 1e-9 and abs(p - self.A @ q).max() < 1e-6):
            raise NoConvergence
        self.rate = min(1.0, 10 * changes[1])

    def _iterate(self, p: Array, e: Array, lent_gaps: Any) -> tuple[Array, Array, list[float]]:
        q, u = self.correct(p, e + lent_gaps)
        changes, forces = [1.0], abs(q).max() * 1e-6 + 1e-300
        while len(changes) < MOST_STEPS:
            unbalanced = p - self.A @ q
            forces = max(forces, abs(q).max())
            if changes[-1] * self.rate < ENOUGH and abs(unbalanced).max() < ENOUGH * forces:
                return q, u, [*changes, changes[-1] * self.rate]
            dq, du = self.correct(unbalanced, self.F @ q + e - self.At @ u)
            q, u = q + dq, u + du
            changes.append(max(abs(dq).max() / forces, abs(du).max() / max(abs(u).max(), LENT * forces * 1e-6)))
            if len(changes) > 3 and not changes[-1] < 0.6 * changes[-3]:
                break
        return q, u, changes

    def solve(self, p: Array, e: Array, sharing: Sharing) -> tuple[Array, Array]:
        lent_gaps = sum(gaps * share for gaps, share in zip(sharing(), self.shares)) if self.shares else 0
        q, u, changes = self._iterate(p, e, lent_gaps)
        gaps = self.F @ q + e - self.At @ u
        if changes[-1] > 1e-6 and abs(gaps).max() > 1e-6 * abs(e).max() > 0:
            raise CannotFollow(self.correct(0 * p, gaps)[0])
        self.accuracy = max(self.accuracy, changes[-1])
        return q, u


def _block_inverse(matrix: Any, blocks: Array) -> Any:
    """The inverse of a matrix that has a small block for each member, and a diagonal entry for each link."""
    count, size = matrix.shape[0], blocks.shape[1]
    owner, place = np.full(count, -1), np.zeros(count, int)
    members, places = np.nonzero(blocks >= 0)
    owner[blocks[members, places]], place[blocks[members, places]] = members, places
    entries = matrix.tocoo()
    inside = owner[entries.row] >= 0
    dense = np.eye(size) * (blocks < 0)[:, :, None]
    dense[owner[entries.row[inside]], place[entries.row[inside]], place[entries.col[inside]]] = entries.data[inside]
    inverse = np.linalg.inv(dense)
    m, i, j = np.nonzero(inverse * (blocks >= 0)[:, :, None])
    links = np.flatnonzero(owner < 0)
    rows, columns = np.append(blocks[m, i], links), np.append(blocks[m, j], links)
    return compressed(Matrix(rows, columns, np.append(inverse[m, i, j], 1 / matrix.diagonal()[links]), matrix.shape))
