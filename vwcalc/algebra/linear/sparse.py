"""Large sparse matrices of floats whose columns come in small blocks, one for each member or link."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from vwcalc.algebra.linear.cholesky import Cholesky
from vwcalc.algebra.linear.dissection import Sites
from vwcalc.algebra.linear.fronts import Elements
from vwcalc.algebra.matrix import Matrix
from vwcalc.algebra.scalars import Array, Solver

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

    def inverse(self, matrix: Matrix) -> Array:
        """Of a matrix that has only these blocks on its diagonal."""
        size, present = self.columns.shape[1], self.columns >= 0
        dense = np.eye(size) * ~present[:, :, None]
        np.add.at(
            dense.reshape(-1),
            (self.owner[matrix.rows] * size + self.place[matrix.rows]) * size + self.place[matrix.columns],
            matrix.values,
        )
        fresh = np.append(True, (dense[1:] != dense[:-1]).any(axis=(1, 2)))  # members that are alike come in runs
        inverse: Array = np.linalg.inv(dense[fresh])[np.cumsum(fresh) - 1] * present[:, :, None]
        return inverse

    def matrix(self, dense: Array) -> Matrix:
        block, i, j = np.nonzero(dense)
        return Matrix(self.columns[block, i], self.columns[block, j], dense[block, i, j], (len(self.owner),) * 2)

    def sandwich(self, A: Matrix, middle: Array | None = None) -> Elements:
        """A · middle · Aᵀ, block by block."""
        pairs, pair_of = np.unique(self.owner[A.columns] * A.shape[0] + A.rows, return_inverse=True)
        block, row = np.divmod(pairs, A.shape[0])
        slot = np.arange(len(pairs)) - np.searchsorted(block, block)
        rows = np.full((len(self.columns), slot.max(initial=0) + 1), -1)
        rows[block, slot] = row
        dense = np.zeros((*rows.shape, self.columns.shape[1]))
        cells = (block * rows.shape[1] + slot)[pair_of] * dense.shape[2] + self.place[A.columns]
        np.add.at(dense.reshape(-1), cells, A.values)
        # NumPy multiplies small matrices much faster if each lies in order.
        return Elements(rows, (dense if middle is None else dense @ middle) @ dense.transpose(0, 2, 1).copy())


def factor_general(matrix: Matrix) -> Solver:
    """With pivoting, for what is too ill-conditioned to condense."""
    from scipy.sparse import csc_matrix
    from scipy.sparse.linalg import splu

    solve: Solver = splu(csc_matrix((matrix.values, (matrix.rows, matrix.columns)), matrix.shape)).solve
    return solve


def free_motions(A: Matrix, blocks: Blocks, sites: Sites, most: int) -> Array:
    """Up to `most` rows v with v · A = 0, by inverse iteration on a block of vectors."""
    size = A.shape[0]
    if not size:
        return np.zeros((0, 0))
    solve = Cholesky(
        blocks.sandwich(A), sites, shift=2e-14 * np.bincount(A.rows, A.values**2, size).max(initial=1)
    ).solve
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
