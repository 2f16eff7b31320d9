"""A sparse matrix of either kind of scalar, as a list of entries. Entries at the same place add up."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from vwcalc.algebra.scalars import Array


class Matrix(NamedTuple):
    rows: Array
    columns: Array
    values: Array
    shape: tuple[int, int]

    @classmethod
    def of(cls, dense: Array) -> Matrix:
        rows, columns = np.nonzero(dense)
        return cls(rows, columns, dense[rows, columns], (dense.shape[0], dense.shape[1]))

    @classmethod
    def of_blocks(cls, blocks: Array, places: Array, size: int) -> Matrix:
        """Square blocks on the diagonal, each with its row of `places`."""
        cells = np.flatnonzero(blocks.astype(bool))
        rows, columns = places.take(cells // places.shape[1]), places.repeat(places.shape[1], axis=0).take(cells)
        return cls(rows, columns, blocks.take(cells), (size, size))

    @classmethod
    def joined(cls, blocks: Iterable[tuple[Matrix, int, int]], shape: tuple[int, int]) -> Matrix:
        """Blocks set with their corners at the given row and column."""
        parts = [
            (block.rows + row if row else block.rows, block.columns + column if column else block.columns, block.values)
            for block, row, column in blocks
        ]
        rows, columns, values = (np.concatenate(part) for part in zip(*parts))
        return cls(rows, columns, values, shape)

    @property
    def T(self) -> Matrix:
        return Matrix(self.columns, self.rows, self.values, (self.shape[1], self.shape[0]))

    def scaled(self, rows: Array, columns: Array) -> Matrix:
        return self._replace(values=self.values * rows[self.rows] * columns[self.columns])

    def over(self, other: Matrix) -> Matrix:
        return Matrix.joined([(self, 0, 0), (other, self.shape[0], 0)], (self.shape[0] + other.shape[0], self.shape[1]))

    def only_rows(self, keep: Array) -> Matrix:
        """The rows where `keep` is true, renumbered."""
        if keep.all():
            return self
        kept = keep[self.rows]
        number = np.cumsum(keep) - 1
        return Matrix(number[self.rows[kept]], self.columns[kept], self.values[kept], (int(keep.sum()), self.shape[1]))

    def dense(self) -> Array:
        array = np.zeros(self.shape, self.values.dtype)
        np.add.at(array, (self.rows, self.columns), self.values)
        return array

    def diagonal(self) -> Array:
        """Of floats."""
        return np.bincount(self.rows, self.values * (self.rows == self.columns), self.shape[0]).astype(float)

    def times(self, vectors: Array) -> Array:
        """The product with each row of an array of floats."""
        products = np.zeros((len(vectors), self.shape[0]))
        for product, vector in zip(products, vectors):
            if vector.any():
                terms = vector.take(self.columns)
                terms *= self.values
                product[:] = np.bincount(self.rows, terms, len(product))
        return products

    def __matmul__(self, vector: Array) -> Array:
        product = np.zeros(self.shape[0], self.values.dtype)
        np.add.at(product, self.rows, self.values * vector[self.columns])
        return product
