"""The largest eigenvalues μ of  W·C z = μ z,  in floats, where C is known only by its products.

C is symmetric and positive semi-definite, and W is diagonal, of any signs. So W·C is symmetric in the inner product
zᵀC z. Each step widens a basis by the residuals of its best vectors (block Lanczos). A block that is wider than the
number of values wanted finds each as often as it is repeated, which a single vector does not. The basis is orthonormal
in the plain sense, since C may be singular.

With a second diagonal S, the problem is  W·C z = μ·(z − S·C z),  and the same steps serve (Davidson).
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from vwcalc.algebra.scalars import Array

TOLERANCE = 1e-6  # the residual, which bounds the error; the error itself is nearer its square
LOOSE_TOLERANCE = 3e-2
MOST_STEPS = 300
MOST_VECTORS, MOST_STORED = 500, 30_000_000  # past either, the basis is cut back to its best vectors


class NotDefinite(Exception):
    """C − C·S·C has a value that is not positive."""


class Eigenpairs(NamedTuple):
    values: Array  # falling
    vectors: Array  # a row for each
    error: float  # a bound on the relative error of the values


class _Basis:
    def __init__(self, times: Callable[[Array], Array], W: Array, S: Array | None) -> None:
        self.times, self.W, self.S = times, W, S
        self.Z, self.Y = np.zeros((2, 0, len(W)))  # the vectors, and C times them
        self.K, self.G, self.H = np.zeros((3, 0, 0))  # Z·C·Zᵀ, Y·W·Yᵀ and Y·S·Yᵀ

    def widen(self, rows: Array) -> bool:
        """Whether they hold anything new."""
        for _ in range(2):
            rows = rows / (np.linalg.norm(rows, axis=1, keepdims=True) + 1e-300)
            rows = rows - (rows @ self.Z.T) @ self.Z
            sizes, turn = np.linalg.eigh(rows @ rows.T)
            rows = (turn[:, sizes > 1e-12] / np.sqrt(sizes[sizes > 1e-12])).T @ rows
        if len(rows):
            moved = self.times(rows)
            self.Z, self.Y = np.vstack([self.Z, rows]), np.vstack([self.Y, moved])
            self.K, self.G = _bordered(self.K, moved @ self.Z.T), _bordered(self.G, (moved * self.W) @ self.Y.T)
            if self.S is not None:
                self.H = _bordered(self.H, (moved * self.S) @ self.Y.T)
        return bool(len(rows))

    def ritz(self) -> tuple[Array, Array]:
        """The values from the largest down, and a row of coefficients for each."""
        sizes, turn = np.linalg.eigh(self.K)
        moving = sizes > max(1e-13 * sizes.max(), -10 * sizes.min())
        turn = turn[:, moving] / np.sqrt(sizes[moving])
        if self.S is not None:
            losses, again = np.linalg.eigh(turn.T @ self.H @ turn)
            if losses.max(initial=0) >= 1:
                raise NotDefinite
            turn = turn @ again / np.sqrt(1 - losses)
        values, vectors = np.linalg.eigh(turn.T @ self.G @ turn)
        return values[::-1], (turn @ vectors).T[::-1]

    def norms(self, rows: Array) -> Array:
        inside = rows @ self.Z.T
        return np.asarray(np.sqrt(abs((inside @ self.K * inside).sum(axis=1))))

    def keep(self, coefficients: Array) -> None:
        kept = np.linalg.qr(coefficients.T)[0].T
        self.Z, self.Y, self.K, self.G = kept @ self.Z, kept @ self.Y, kept @ self.K @ kept.T, kept @ self.G @ kept.T
        if self.S is not None:
            self.H = kept @ self.H @ kept.T


def _bordered(matrix: Array, edge: Array) -> Array:
    return np.concatenate([np.concatenate([matrix, edge[:, : len(matrix)].T], axis=1), edge])


def largest_eigenpairs(
    times: Callable[[Array], Array],
    W: Array,
    count: int,
    least: float,
    estimate_below: float = 0,
    S: Array | None = None,
    near: Array | None = None,
) -> Eigenpairs:
    """Up to `count` of those above `least`. `times` gives C times each row.

    With `estimate_below`, one value is wanted, and below that size two digits of it are enough. With vectors that are
    `near` to those wanted, three digits of every value are.
    """
    width, basis, error = 1 if estimate_below else count + 2, _Basis(times, W, S), 0.0
    if near is not None:
        basis.widen(near)
    basis.widen(W * np.random.default_rng(0).standard_normal((width, len(W))))
    if not len(basis.Z):
        return Eigenpairs(np.zeros(0), basis.Z, error)
    for _ in range(MOST_STEPS):
        every, coefficients = basis.ritz()
        values, vectors, moved = every[:width], coefficients[:width] @ basis.Z, coefficients[:width] @ basis.Y
        if len(basis.Z) > max(6 * width, min(MOST_VECTORS, MOST_STORED / len(W))):
            basis.keep(coefficients[: 3 * (count + 2)])
        resisted = vectors if S is None else vectors - S * moved
        residuals, largest = W * moved - values[:, None] * resisted, abs(every).max(initial=0)
        is_wider = basis.widen(residuals)
        errors = basis.norms(residuals) / np.maximum(values, least + 1e-7 * largest)
        enough = LOOSE_TOLERANCE if near is not None or 0 < values.max(initial=0) < estimate_below else TOLERANCE
        if (error := float(errors[:count].max(initial=0))) < enough or not is_wider:
            break
    found = min(count, int((values > least + 1e-12 * largest).sum()))
    return Eigenpairs(values[:found], vectors[:found], error if is_wider else 0)
