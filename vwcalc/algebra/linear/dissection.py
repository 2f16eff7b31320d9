"""Nested dissection: an order of elimination that keeps a large stiffness matrix sparse.

The structure is cut in two by a thin layer of nodes, and each half is cut again. The layers and the last small pieces
are the parts of a tree, which is eliminated from the leaves up. All the pieces of one depth are cut at once, as arrays.
"""

from __future__ import annotations

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from vwcalc.algebra.scalars import Array

LEAF = 20  # nodes in a piece that is not cut further
# The directions to cut across. On a regular frame a slanting cut passes through fewer nodes than a square one.
_WAYS = np.array([(1, 1, 1), (1, -1, 1), (1, 1, -1), (1, -1, -1), (1, 0, 0), (0, 1, 0), (0, 0, 1)])


class Sites(NamedTuple):
    """Where the unknowns are: the node of each, and the coordinates of each node."""

    nodes: Array
    points: Array


class Lists(NamedTuple):
    """A list of whole numbers for each part, held as a range of one array."""

    starts: Array
    counts: Array

    @classmethod
    def of(cls, counts: Array) -> Lists:
        return cls(np.cumsum(counts) - counts, counts)

    def joined(self, parts: Array) -> tuple[Array, Array]:
        """The items of these parts in one row, and for each the place in `parts` that it comes from."""
        counts = self.counts[parts]
        owners = np.repeat(np.arange(len(parts)), counts)
        return np.arange(len(owners)) + (self.starts[parts] + counts - np.cumsum(counts))[owners], owners

    def padded(self, parts: Array, filler: int, spare: int = 0) -> Array:
        """A row for each of these parts, as long as the longest and `spare` more."""
        counts = self.counts[parts, None]
        steps = np.arange(counts.max() + spare)
        return np.where(steps < counts, self.starts[parts, None] + steps, filler)


class Tree:
    """Part 0 is the first cut. Unknowns are counted in the order of elimination, and `size` stands for none."""

    def __init__(self, rows: Array, sites: Sites) -> None:
        """`rows` holds the unknowns of each element, with −1 for none. An element has two nodes at most."""
        part_of_node, self.parents, depths = _dissected(rows, sites)
        count, part_of = len(self.parents), part_of_node[sites.nodes]
        self.size, self.order = len(part_of), np.lexsort((sites.nodes, -part_of))
        own = np.bincount(part_of, minlength=count)
        self.own = Lists(self.size - np.cumsum(own), own)
        self.rows = np.append(np.argsort(self.order), self.size)[rows]
        # An element goes to the part that is first to eliminate one of its unknowns.
        homes = np.maximum.reduce(np.append(part_of, 0)[rows.T.copy()])
        self.by_home, self.elements = np.argsort(homes), Lists.of(np.bincount(homes, minlength=count))
        children = Lists.of(np.bincount(self.parents[1:], minlength=count))
        self.children = children._replace(starts=children.starts + 1)
        owners, unknowns = self._borders(homes, depths)
        self.bordering, self.border = np.append(unknowns, self.size), Lists.of(np.bincount(owners, minlength=count))

    def _borders(self, homes: Array, depths: list[int]) -> tuple[Array, Array]:
        """Each (part, later unknown) that elimination couples: by an element, or through a part below."""
        ends, shift = self.own.starts + self.own.counts, self.size.bit_length()
        is_later = (self.rows >= ends[homes, None]) & (self.rows < self.size)
        direct = np.sort((homes[:, None] << shift | self.rows)[is_later])
        found, inherited = [], direct[:0]
        for last, first in pairwise(direct.searchsorted(np.array(depths[::-1]) << shift)):
            pairs = np.sort(np.concatenate([direct[first:last], inherited]))
            found.append(pairs := pairs[np.diff(pairs, prepend=-1) > 0])
            parents, unknowns = self.parents[pairs >> shift], pairs & (1 << shift) - 1
            inherited = (parents << shift | unknowns)[unknowns >= ends[parents]]
        pairs = np.concatenate(found[::-1])
        return pairs >> shift, pairs & (1 << shift) - 1


def _dissected(rows: Array, sites: Sites) -> tuple[Array, Array, list[int]]:
    """The part of each node, the parent of each part, and where the parts of each depth begin."""
    ties = _ties(rows, sites.nodes)
    heights = _heights(sites.points, ties)
    nodes, pieces = np.arange(len(sites.points)), np.zeros(len(sites.points), int)
    part_of, parents, depths = np.zeros(len(nodes), int), [np.zeros(1, int)], [0, 1]
    while True:
        part_of[nodes] = depths[-2] + pieces
        counts = np.bincount(pieces, minlength=1)
        if counts.max() <= LEAF:
            return part_of, np.concatenate(parents), depths
        side = _sides(ties, heights, pieces, counts)
        goes_on = (side < 2) & (counts > LEAF)[pieces]
        halves = (2 * pieces + side)[goes_on]
        is_filled = np.bincount(halves, minlength=1) > 0
        parents.append(depths[-2] + np.flatnonzero(is_filled) // 2)
        depths.append(depths[-1] + len(parents[-1]))
        nodes, pieces, heights = nodes[goes_on], (np.cumsum(is_filled) - 1)[halves], heights.compress(goes_on, axis=1)
        ties = (np.cumsum(goes_on) - 1).take(ties.compress(goes_on[ties[0]] & goes_on[ties[1]], axis=1))


def _ties(rows: Array, nodes: Array) -> Array:
    """The two nodes of each element that has two."""
    columns = rows.T.copy()
    first, last = np.append(nodes, nodes.max())[columns].min(axis=0), np.append(nodes, 0)[columns].max(axis=0)
    return np.array([first, last]).compress(first < last, axis=1)


def _heights(points: Array, ties: Array) -> Array:
    """Each node's rank along each way, with lengths counted in members. The last way parts even nodes at one place."""
    steps = [np.sort(step[step > 0]) for step in abs(points[ties[0]] - points[ties[1]]).T]
    usual = [step[len(step) // 2] if len(step) else 1 for step in steps]
    ways = _WAYS if points[:, 2].any() else _WAYS[[0, 1, 4, 5]]
    heights = np.round(ways @ ((points - points[0]) / usual).T, 6)
    return np.array([*(np.sort(row).searchsorted(row) for row in heights), np.arange(len(points))], np.int32)


def _sides(ties: Array, heights: Array, pieces: Array, counts: Array) -> Array:
    """0 or 1 for the nodes of each half of each piece, and 2 for the thinnest layer that parts them."""
    ways, count = heights.shape
    beyond, is_lopsided = _beyond_the_middle(heights, pieces, counts)
    way, tie = np.divmod(
        np.flatnonzero(beyond.take(ties[0], axis=1) != beyond.take(ties[1], axis=1)), ties.shape[1] or 1
    )
    touched = np.zeros(beyond.shape, bool)
    touched[way, ties[:, tie]] = True
    layers = np.concatenate([touched & beyond, touched & ~beyond])
    layer, node = np.divmod(np.flatnonzero(layers), count)
    sizes = np.bincount(layer * len(counts) + pieces[node], minlength=2 * is_lopsided.size).reshape(2, ways, -1)
    best, every = (sizes + count * is_lopsided).reshape(2 * ways, -1).argmin(axis=0), np.arange(count)
    return np.where(layers.take((best * count)[pieces] + every), 2, beyond.take((best % ways * count)[pieces] + every))


def _beyond_the_middle(heights: Array, pieces: Array, counts: Array) -> tuple[Array, Array]:
    """For each way: which nodes lie past the middle of their piece, and in which pieces three quarters of them do."""
    keys = pieces << 32 | heights
    rising, starts = np.sort(keys, axis=1), np.cumsum(counts) - counts
    middle = rising[:, starts + counts // 2]
    return keys >= middle.take(pieces, axis=1), middle == rising[:, starts + (counts - 1) // 4]
