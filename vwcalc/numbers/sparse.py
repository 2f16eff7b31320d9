"""Large sparse matrices of floats, on SciPy. Small problems never import this."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from vwcalc.numbers.field import Array, Solver
from vwcalc.numbers.matrix import Matrix

NULL_TOLERANCE = 1e-10


def compressed(matrix: Matrix) -> Any:
    return sparse.csr_matrix((matrix.values, (matrix.rows, matrix.columns)), matrix.shape)


def factor_definite(matrix: Any) -> Solver:
    options = {"SymmetricMode": True}
    solve: Solver = splu(matrix.tocsc(), permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options=options).solve
    return solve


def factor_general(matrix: Any) -> Solver:
    solve: Solver = splu(matrix.tocsc()).solve
    return solve


def null_space(matrix: Matrix, most: int) -> Array:
    """Up to `most` rows v with matrix · v = 0, by inverse iteration on a block of vectors."""
    B, size = compressed(matrix), matrix.shape[1]
    if not size:
        return np.zeros((0, 0))
    solve = factor_definite(B.T @ B + 1e-13 * sparse.identity(size))
    for width in (min(4, size), min(most, size)):
        V = np.random.default_rng(0).standard_normal((size, width))
        for _ in range(4):
            V = np.linalg.qr(V - solve(B.T @ (B @ V)))[0]
        strains = np.vstack([B @ V, np.zeros((width, width))])
        _, sizes, turn = np.linalg.svd(strains, full_matrices=False)
        if sizes[0] > 1e-6 or width == size:  # the block has room for every motion that is soft or free
            break
    basis: Array = turn[sizes < NULL_TOLERANCE] @ V.T
    return basis
