"""Rigid constraints, condensed out of a large system before it is factored. In floats.

A constraint is a column c of A with no flexibility, so cᵀu = 0. If no other constraint has one of its rows, that
displacement depends on the rest: u = T û. Then Tᵀc = 0, and Tᵀ A q = Tᵀ p is equilibrium without the constraint, whose
force follows afterwards from the dependent row. A floor of a hundred nodes goes in one step.
"""

from __future__ import annotations

import numpy as np

from vwcalc.algebra.linear.lists import Lists, paired, unpaired
from vwcalc.algebra.matrix import Matrix
from vwcalc.algebra.scalars import Array

SMALLEST_PIVOT = 1e-3  # beside the largest coefficient of its constraint


class Condensation:
    """`reduced` is Tᵀ A. It has the `independent` rows, and its columns for the condensed constraints are empty."""

    def __init__(self, A: Matrix, is_constraint: Array) -> None:
        kept = is_constraint[A.columns]
        C = Matrix(A.rows[kept], A.columns[kept], A.values[kept], A.shape)
        pivots = _pivots(C)
        rows, columns = C.rows[pivots], C.columns[pivots]
        self.A, self.independent = A, np.bincount(rows, minlength=A.shape[0]) == 0
        self.to_forces = Matrix(columns, rows, 1 / C.values[pivots], A.T.shape)
        every, moved = np.arange(A.shape[0]), _product(C, self.to_forces)
        parts = Matrix(every, every, np.ones(len(every)), moved.shape), moved._replace(values=-moved.values)
        self.T = Matrix.joined([(part, 0, 0) for part in parts], moved.shape).only_rows(self.independent).T
        self.reduced = _product(self.T.T, A)

    def expanded(self, p: Array, q: Array, u: Array) -> tuple[Array, Array]:
        """Every force and displacement, from those that solve the reduced equations."""
        return q + self.to_forces.times(p - self.A.times(q)), self.T.times(u)


def _pivots(C: Matrix) -> Array:
    """For each constraint that has rows to itself, the place in C's entries of its largest coefficient in them."""
    rows, columns, sizes = C.rows, C.columns, abs(C.values)
    largest = np.zeros(C.shape[1])
    np.maximum.at(largest, columns, sizes)
    usable = np.flatnonzero((np.bincount(rows)[rows] == 1) & (sizes > SMALLEST_PIVOT * largest[columns]))
    usable = usable[np.argsort(-sizes[usable], kind="stable")]
    return usable[np.unique(columns[usable], return_index=True)[1]]


def _product(a: Matrix, b: Matrix) -> Matrix:
    """Without the entries that cancel, as those of a member's axial force do inside a rigid floor."""
    found, in_b = Lists.of(a.columns, a.shape[1]).joined(b.rows)
    in_a = np.argsort(a.columns)[found]
    places, place = np.unique(paired(b.columns[in_b], a.rows[in_a]), return_inverse=True)
    terms = a.values[in_a] * b.values[in_b]
    sums = np.bincount(place, terms)
    kept = abs(sums) > 1e-13 * np.bincount(place, abs(terms))
    columns, rows = unpaired(places[kept])
    return Matrix(rows, columns, sums[kept], (a.shape[0], b.shape[1]))
