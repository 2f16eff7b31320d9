"""Putting together the fronts of a nested dissection.

A part's front is the dense matrix of its own unknowns and its border. It is the sum of the part's elements and of the
updates that its children leave. Small fronts are padded to one size and worked on as a stack, so that the time goes to
NumPy and not to Python. Only the lower triangle of a front is right.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from vwcalc.algebra.linear.dissection import Tree
from vwcalc.algebra.scalars import Array

STACK = 2**19  # entries in a stack: more would leave the cache
BAND = 128  # rows or columns that are worked on together
WIDE_BORDER = 100  # unknowns, from which an update is added row by row


class Elements(NamedTuple):
    """A symmetric matrix as a sum of small dense ones. `rows` holds each one's unknowns, with −1 for none."""

    rows: Array
    values: Array


class Stack:
    """The fronts of some parts, and the unknowns that their rows stand for. Each border ends in padding."""

    fronts: Array

    def __init__(self, tree: Tree, parts: Array) -> None:
        self.tree, self.parts = tree, parts
        self.own = tree.own.padded(parts, tree.size)
        self.border = tree.bordering[tree.border.padded(parts, -1, spare=1)]
        self.n, self.width = self.own.shape[1], self.own.shape[1] + self.border.shape[1]
        self.size = len(parts) * self.width**2

    def start(self, room: Array, values: Array, shift: float) -> None:
        """In `room`, with the elements of each part, and with `shift` on the diagonal."""
        room.view(np.uint8).fill(0)  # much faster as bytes
        self.fronts, diagonal = room.reshape(-1, self.width, self.width), np.arange(self.n)
        self.fronts[:, diagonal, diagonal] = np.where(self.own < self.tree.size, shift, 1)
        found, owners = self.tree.elements.joined(self.parts)
        chosen = self.tree.by_home[found]
        places = self._places(owners, self.tree.rows[chosen])
        self._scatter(owners, places, places, values[chosen])

    def add_updates(self, owners: Array, children: Stack) -> None:
        """`owners` says which of these fronts is the parent of each child."""
        places, n = self._places(owners, children.border), children.n
        if places.shape[1] < WIDE_BORDER:
            for a, b in bands(places.shape[1], 24):
                self._scatter(owners, places[:, a:b], places[:, :b], children.fronts[:, n + a : n + b, n : n + b])
            return
        counts = self.tree.border.counts[children.parts].tolist()
        for owner, rows, count, child in zip(owners, places, counts, children.fronts):
            _add_rows(self.fronts[owner], rows[:count], child, n)

    def _places(self, owners: Array, unknowns: Array) -> Array:
        """Where each row of unknowns lies in the front of its owner."""
        own, parts, step = self.tree.own, self.parts[owners, None], self.tree.size + 1
        among_own = unknowns - own.starts[parts]
        borders = (self.border + step * np.arange(len(self.parts))[:, None]).ravel()
        in_border = borders.searchsorted(unknowns + step * owners[:, None]) - self.border.shape[1] * owners[:, None]
        return np.where(among_own < own.counts[parts], among_own, self.n + in_border)

    def _scatter(self, owners: Array, rows: Array, columns: Array, values: Array) -> None:
        cells = ((owners[:, None] * self.width + rows) * self.width)[:, :, None] + columns[:, None, :]
        np.add.at(self.fronts.reshape(-1), cells.ravel(), values.ravel())


def in_stacks(tree: Tree, parts: Array) -> Iterator[Array]:
    """Places in `parts`, with fronts of like size together."""
    widths = tree.own.counts[parts] + tree.border.counts[parts] + 1
    left = np.argsort(-widths)
    while len(left):
        count = max(1, STACK // widths[left[0]] ** 2)
        yield left[:count]
        left = left[count:]


def bands(size: int, most: int = BAND) -> Iterator[tuple[int, int]]:
    """A triangle is covered band by band, which skips most of the work on its empty half."""
    count = -(-size // most)
    return ((size * i // count, size * (i + 1) // count) for i in range(count))


def _add_rows(front: Array, places: Array, child: Array, n: int) -> None:
    """The update is spread to the width of the front, since whole rows are added much faster than entries."""
    sources = np.full(len(front), len(child) - 1)  # a column of padding, and so of zeros
    sources[places] = np.arange(n, n + len(places))
    for a, b in bands(len(places)):
        columns = slice(places[0], places[b - 1] + 1)
        front[places[a:b], columns] += child[n + a : n + b].take(sources[columns], axis=1)
