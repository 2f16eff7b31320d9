"""Cholesky's method for a large stiffness matrix, by nested dissection.

The structure is cut in two by a thin layer of nodes, each half is cut again, and the parts are eliminated from the
smallest up. Each step works on one dense front, so NumPy's BLAS does the arithmetic. On a space frame this is ten times
as fast as SciPy's sparse LU, and it spares the time that SciPy takes to import.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from vwcalc.numbers.field import Array

BAND = 144
LEAF = 110  # unknowns in a part that is not cut further
# The directions to cut across. On a regular frame a slanting cut passes through fewer nodes than a square one.
_WAYS = np.array([(1, 1, 1), (1, -1, 1), (1, 1, -1), (1, -1, -1), (1, 0, 0), (0, 1, 0), (0, 0, 1)])


class Elements(NamedTuple):
    """A symmetric matrix as a sum of small dense ones. `rows` holds each one's unknowns, with −1 for none."""

    rows: Array
    values: Array


class Sites(NamedTuple):
    """Where the unknowns are: the node of each, and the coordinates of each node."""

    nodes: Array
    points: Array


class _Front(NamedTuple):
    own: slice
    border: Array  # the later unknowns that these are coupled to
    inverse: Array  # of the Cholesky factor of the own block
    coupling: Array


class Cholesky:
    """Raises LinAlgError if the matrix, with `shift` added to its diagonal, is not positive definite."""

    def __init__(self, elements: Elements, sites: Sites, shift: float = 0) -> None:
        size = len(sites.nodes)
        parts = list(_dissected(elements, sites))
        rank = np.empty(len(sites.points), int)
        rank[np.concatenate([nodes for nodes, _ in parts])] = np.arange(len(rank))
        self.order = np.argsort(rank[sites.nodes], kind="stable")
        edges = np.searchsorted(
            rank[sites.nodes][self.order], np.cumsum([0, *(len(nodes) for nodes, _ in parts)])
        ).tolist()
        rows = np.append(np.argsort(self.order), size)[elements.rows]
        by_first = np.argsort(rows.min(axis=1), kind="stable")  # an element joins the front of its first unknown
        rows, values = rows[by_first], elements.values[by_first]
        owned = np.searchsorted(rows.min(axis=1), edges).tolist()
        self.fronts: list[_Front] = []
        self._size, self._shift, self._place = size, shift, np.zeros(size + 1, int)
        self._room, self._stack, self._top = np.empty(0), np.empty(0), 0
        waiting: list[tuple[Array, Array]] = []
        for i, (_, children) in enumerate(parts):
            mine = slice(owned[i], owned[i + 1])
            updates = [waiting.pop() for _ in range(children)]
            waiting.append(self._eliminate(slice(edges[i], edges[i + 1]), Elements(rows[mine], values[mine]), updates))
        self._room = self._stack = np.empty(0)

    def _eliminate(self, own: slice, elements: Elements, updates: list[tuple[Array, Array]]) -> tuple[Array, Array]:
        """Gives the border, and what is left to add to its equations. Only lower triangles are kept right."""
        touched = np.sort(np.concatenate([elements.rows.ravel(), *(border for border, _ in updates)]))
        touched = touched[slice(*np.searchsorted(touched, [own.stop, self._size]))]
        border = np.concatenate([touched[:1], touched[1:][touched[1:] > touched[:-1]]])
        n, place = own.stop - own.start, self._place
        width = n + len(border)
        place[own], place[border] = np.arange(n), np.arange(n, width)
        if len(self._room) < width * width:  # one buffer serves every front, since fresh memory is slow to touch
            self._room = np.empty(4 * width * width + 2**22)
        local, cells = place[elements.rows], self._room[: width * width]
        cells[:] = 0
        if width:
            np.add.at(cells, (local[:, :, None] * width + local[:, None, :]).ravel(), elements.values.ravel())
        front = cells.reshape(width, width)
        for rows, update in updates:
            _add_at(front, place[rows], update)
        if self._shift:
            front[range(n), range(n)] += self._shift
        inverse = _inverse_factor(front[:n, :n])
        coupling, update = np.empty((len(border), n)), self._stacked(len(border), updates)
        for a, b in _bands(n):
            np.matmul(front[n:, :b], inverse[a:b, :b].T, out=coupling[:, a:b])
        for a, b in _bands(len(border)):
            np.subtract(front[n + a : n + b, n : n + b], coupling[a:b] @ coupling[:b].T, out=update[a:b, :b])
        self.fronts += [_Front(own, border, inverse, coupling)] * bool(n)
        return border, update

    def _stacked(self, size: int, used: list[tuple[Array, Array]]) -> Array:
        """Room for an update, where those that it replaces were."""
        start = self._top - sum(update.size for _, update in used)
        self._top = start + size * size
        if len(self._stack) < self._top:
            self._stack = np.zeros(4 * self._top + 2**22)
        return self._stack[start : self._top].reshape(size, size)

    def solve(self, right: Array) -> Array:
        """For one right-hand side, or for a column of each."""
        x = right[self.order]
        for own, border, inverse, coupling in self.fronts:
            if x[own].any():
                x[own] = part = inverse @ x[own]
                x[border] -= coupling @ part
        for own, border, inverse, coupling in reversed(self.fronts):
            x[own] = inverse.T @ (x[own] - coupling.T @ x[border])
        solution = np.empty_like(x)
        solution[self.order] = x
        return solution


def _bands(size: int) -> Iterator[tuple[int, int]]:
    """A triangle is covered band by band, which skips most of the work on its empty half."""
    return ((start, min(start + BAND, size)) for start in range(0, size, BAND))


def _inverse_factor(matrix: Array) -> Array:
    """L⁻¹, by halves, since NumPy has no triangular solve."""
    n, half = len(matrix), len(matrix) // 2
    if n <= 40:
        return np.linalg.inv(np.linalg.cholesky(matrix))
    inverse = np.zeros((n, n))
    first = inverse[:half, :half] = _inverse_factor(matrix[:half, :half])
    below = matrix[half:, :half] @ first.T
    second = inverse[half:, half:] = _inverse_factor(matrix[half:, half:] - below @ below.T)
    inverse[half:, :half] = -second @ (below @ first)
    return inverse


def _add_at(front: Array, places: Array, update: Array) -> None:
    """The places come in runs, and whole blocks are added much faster than scattered entries."""
    cuts = [0, *(np.flatnonzero(places[1:] - places[:-1] > 1) + 1).tolist(), len(places)]
    if 12 * len(cuts) > len(places):
        front[places[:, None], places] += update
        return
    runs = [
        (slice(a, b), slice(start, start + b - a)) for a, b, start in zip(cuts, cuts[1:], places[cuts[:-1]].tolist())
    ]
    for i, (rows, to_rows) in enumerate(runs):
        for columns, to_columns in runs[: i + 1]:
            front[to_rows, to_columns] += update[rows, columns]


def _dissected(elements: Elements, sites: Sites) -> Iterator[tuple[Array, int]]:
    """The nodes of each part in the order of elimination, with how many of the parts before it it joins."""
    rows = elements.rows[elements.rows.max(axis=1) >= 0]
    nodes = sites.nodes[np.where(rows < 0, rows.max(axis=1, keepdims=True), rows)]
    ties = np.array([nodes.min(axis=1), nodes.max(axis=1)])
    steps = abs(sites.points[ties[0]] - sites.points[ties[1]])
    usual = np.array(
        [np.sort(step)[(step == 0).sum() :][: 1 + (step > 0).sum() // 2].max(initial=0) or 1 for step in steps.T]
    )
    heights = np.round((sites.points - sites.points[0]) / usual @ _WAYS.T, 6)  # in steps of one member
    return _cut(np.arange(len(heights)), ties, heights, LEAF * len(heights) / max(len(sites.nodes), len(heights)))


def _cut(part: Array, ties: Array, heights: Array, leaf: float) -> Iterator[tuple[Array, int]]:
    """`ties` and `heights` count nodes by their place in `part`."""
    if len(part) <= max(leaf, 2):
        yield part, 0
        return
    side = _sides(ties, heights)
    for s in (0, 1):
        inside = side == s
        yield from _cut(part[inside], (np.cumsum(inside) - 1)[ties[:, inside[ties].all(axis=0)]], heights[inside], leaf)
    yield part[side == 2], 2


def _sides(ties: Array, heights: Array) -> Array:
    """0 or 1 for the nodes of each half, and 2 for the thinnest layer that parts them."""
    count = len(heights)
    beyond = heights >= np.partition(heights, count // 2, axis=0)[count // 2]
    beyond[:, 4 * beyond.sum(axis=0) > 3 * count] = (np.arange(count) >= count // 2)[:, None]
    tie, way = np.nonzero(beyond[ties[0]] != beyond[ties[1]])
    touched = np.zeros(beyond.shape, bool)
    touched[ties[:, tie], way] = True
    layers = np.hstack([touched & beyond, touched & ~beyond])
    best = int(layers.sum(axis=0).argmin())
    return np.where(layers[:, best], 2, beyond[:, best % len(_WAYS)])
