"""Large sparse matrices of floats whose columns come in small blocks, one for each member or link."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from vwcalc.algebra.linear.cholesky import Cholesky
from vwcalc.algebra.linear.dissection import Sites
from vwcalc.algebra.linear.fronts import Elements
from vwcalc.algebra.linear.lists import distinct, paired, unpaired
from vwcalc.algebra.matrix import Matrix
from vwcalc.algebra.scalars import Array

NULL_TOLERANCE = 1e-10


class Blocks(NamedTuple):
    """`columns` lists each block's, with −1 for none; the others give each column's block and its place there."""

    columns: Array
    owner: Array
    place: Array

    @classmethod
    def of(cls, members: Array, count: int) -> Blocks:
        """Each column after the members' is a block by itself."""
        links = np.full((count - members.max() - 1, members.shape[1]), -1)
        links[:, 0] = np.arange(members.max() + 1, count)
        columns = np.vstack([members, links])
        return cls(columns, *np.nonzero(columns >= 0))

    def inverse(self, parts: Sequence[Matrix]) -> Array:
        """Of a sum of matrices that have only these blocks on their diagonal."""
        size, (block, absent) = self.columns.shape[1], np.nonzero(self.columns < 0)
        dense = np.zeros((len(self.columns), size, size))
        dense[block, absent, absent] = 1
        row_starts = (self.owner * size + self.place) * size
        for rows, columns, values, _ in parts:
            np.add.at(dense.reshape(-1), row_starts[rows] + self.place[columns], values)
        fresh = np.append(True, (dense[1:] != dense[:-1]).any(axis=(1, 2)))  # members that are alike come in runs
        inverse: Array = np.linalg.inv(dense[fresh]).take(np.cumsum(fresh) - 1, axis=0, out=dense, mode="clip")
        inverse[block, absent, absent] = 0
        return inverse

    def matrix(self, dense: Array) -> Matrix:
        return Matrix.of_blocks(dense, self.columns, len(self.owner))

    def sandwich(self, A: Matrix, middle: Array | None = None) -> Elements:
        """A · middle · Aᵀ, block by block, without the empty blocks that condensed ties leave."""
        keys, size = paired(self.owner[A.columns], A.rows), self.columns.shape[1]
        pairs = distinct(keys)
        owners, rows_met = unpaired(pairs)
        counts = np.bincount(owners, minlength=1)
        blocks = np.flatnonzero(counts) if len(pairs) else [0]
        is_met = np.arange(counts.max() or 1) < counts[blocks, None]
        rows, B = np.full(is_met.shape, -1), np.zeros((*is_met.shape, size))
        rows[is_met] = rows_met
        cells = (np.flatnonzero(is_met) * size)[pairs.searchsorted(keys)]
        np.add.at(B.reshape(-1), cells + self.place[A.columns], A.values)
        k = np.broadcast_to(np.eye(size), (len(B), size, size)) if middle is None else middle[blocks]
        return Elements(rows, B, k)


def free_motions(A: Matrix, blocks: Blocks, sites: Sites, most: int) -> Array:
    """Up to `most` rows v with v · A = 0, by inverse iteration on a block of vectors."""
    size = A.shape[0]
    if not size:
        return np.zeros((0, 0))
    shift = 2e-14 * np.bincount(A.rows, A.values**2, size).max(initial=1)
    solve = Cholesky(blocks.sandwich(A), sites, shift).solve
    for width in (min(4, size), min(most, size)):
        V = np.cos(np.outer(np.arange(1.0, width + 1), np.arange(1.0, size + 1)) ** 2)
        for _ in range(4):
            V = np.linalg.qr((V - solve(A.times(A.T.times(V)))).T)[0].T
        strains = np.vstack([A.T.times(V).T, np.zeros((width, width))])
        _, sizes, turn = np.linalg.svd(strains, full_matrices=False)
        if sizes[0] > 1e-6 or width == size:  # the block has room for every motion that is soft or free
            break
    basis: Array = turn[sizes < NULL_TOLERANCE] @ V
    return basis
