"""Nested dissection: an order of elimination that keeps a large stiffness matrix sparse.

The structure is cut in two by a thin layer of nodes, and each half is cut again. The layers and the last small pieces
are the parts of a tree, which is eliminated from the leaves up. All the pieces of one depth are cut at once, as arrays.
"""

from __future__ import annotations

from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np

from vwcalc.algebra.linear.lists import Lists, distinct, paired, unpaired
from vwcalc.algebra.scalars import Array

LEAF, LEAF_IN_SPACE = 12, 12  # nodes in a piece that is not cut further
THIN = 5  # nodes in a layer that joins its parent
# The directions to cut across. On a regular frame a slanting cut passes through fewer nodes than a square one.
_WAYS = np.array([(1, 1, 1), (1, -1, 1), (1, 1, -1), (1, -1, -1), (1, 0, 0), (0, 1, 0), (0, 0, 1)])


class Sites(NamedTuple):
    """Where the unknowns are: the node of each, and the coordinates of each node."""

    nodes: Array
    points: Array


class Tree:
    """Part 0 is the first cut. Unknowns are counted in the order of elimination, and `size` stands for none.

    A part's front lists its own unknowns, and then its border: the later ones that elimination couples them to.
    """

    def __init__(self, rows: Array, sites: Sites) -> None:
        """`rows` holds the unknowns of each element, with −1 for none."""
        nodes = np.append(sites.nodes, -1)[rows]
        ends = _element_nodes(nodes)
        edges = np.hstack([ends[[a, b]] for b, a in combinations(range(len(ends)), 2)])
        in_space = np.ptp(sites.points, axis=0).all()
        parts = _dissected(
            edges.compress(edges[0] < edges[1], axis=1), sites.points, LEAF_IN_SPACE if in_space else LEAF
        )
        part_of, self.parents, depths = _thickened(*parts) if in_space else parts
        count, rank = len(self.parents), np.argsort(np.argsort(-part_of, kind="stable"))
        self.size, self.order = len(sites.nodes), np.argsort(rank[sites.nodes], kind="stable")
        self.own = np.bincount(part_of[sites.nodes], minlength=count)
        self.by_parent, self.children = 1 + np.argsort(self.parents[1:]), Lists.of(self.parents[1:], count)
        homes = part_of[ends].max(axis=0)  # of each element: the first part to eliminate one of its nodes
        self.by_home, self.elements = np.argsort(homes), Lists.of(homes, count)

        # The fronts are worked out by nodes, of which there are fewer, and then written out by unknowns.
        of_elements = paired(homes, rank[ends])
        pairs = _closed(np.append(paired(part_of, rank), of_elements), self.parents, part_of, depths)
        to_place = self._write_out(pairs, Lists.of(rank[sites.nodes], len(rank)))
        shifts, *other_shifts = to_place[pairs.searchsorted(of_elements)][:, :, None]
        for node, shift in zip(ends[1:], other_shifts):
            shifts = np.where(nodes == node[:, None], shift, shifts)
        places = np.argsort(self.order)[rows] + shifts
        self.element_places = places * (rows >= 0)  # in its front; zeros may go to any place

    def _write_out(self, pairs: Array, at_node: Lists) -> Array:
        """Gives, for each (part, node), what to add to one of its unknowns to get the place in the front."""
        owners, nodes = unpaired(pairs)
        (unknowns, pair_of), sizes = at_node.joined(nodes), at_node.counts[nodes]
        self.fronts, self.unknowns = Lists.of(owners[pair_of], len(self.parents)), np.append(unknowns, self.size)
        to_place: Array = np.cumsum(sizes) - sizes - self.fronts.starts[owners] - at_node.starts[nodes]
        above = to_place.take(pairs.searchsorted(paired(self.parents[owners], nodes)), mode="clip")
        self.places_above = np.append(unknowns + above[pair_of], 0)  # of a border's unknowns, in the parent's front
        return to_place

    def children_of(self, parts: Array) -> tuple[Array, Array]:
        """With the place in `parts` of the parent of each."""
        found, owners = self.children.joined(parts)
        return self.by_parent[found], owners


def _closed(pairs: Array, parents: Array, part_of: Array, depths: list[int]) -> Array:
    """Each (part, rank of a node of its front) in order: these, and those that each border hands up to its parent."""
    pairs, part_by_rank = np.sort(pairs), np.sort(part_of)[::-1]
    found, inherited = [], pairs[:0]
    for last, first in pairwise(pairs.searchsorted(paired(np.array(depths[::-1]), 0))):
        found.append(level := distinct(np.concatenate([pairs[first:last], inherited])))
        parts, nodes = unpaired(level)
        inherited = paired(parents[parts], nodes)[part_by_rank[nodes] != parts]
    return np.concatenate(found[::-1])


def _dissected(edges: Array, points: Array, leaf: int) -> tuple[Array, Array, list[int]]:
    """The part of each node, the parent of each part, and where the parts of each depth begin."""
    heights = _heights(points, edges)
    nodes, pieces = np.arange(len(points)), np.zeros(len(points), int)
    part_of, parents, depths = np.zeros(len(nodes), int), [np.zeros(1, int)], [0, 1]
    while True:
        part_of[nodes] = depths[-2] + pieces
        counts = np.bincount(pieces, minlength=1)
        if counts.max() <= leaf:
            return part_of, np.concatenate(parents), depths
        side = _sides(edges, heights, pieces, counts)
        goes_on = (side < 2) & (counts > leaf)[pieces]
        halves = (2 * pieces + side)[goes_on]
        is_filled = np.bincount(halves, minlength=1) > 0
        parents.append(depths[-2] + np.flatnonzero(is_filled) // 2)
        depths.append(depths[-1] + len(parents[-1]))
        nodes, pieces, heights = nodes[goes_on], (np.cumsum(is_filled) - 1)[halves], heights.compress(goes_on, axis=1)
        edges = (np.cumsum(goes_on) - 1).take(edges.compress(goes_on[edges[0]] & goes_on[edges[1]], axis=1))


def _thickened(part_of: Array, parents: Array, depths: list[int]) -> tuple[Array, Array, list[int]]:
    """In space a thin layer has a wide border, and less to eliminate than its front costs. So it joins its parent."""
    homes, depth, steps = np.arange(len(parents)), np.zeros(len(parents), int), np.zeros(len(parents), int)
    is_thin = (np.bincount(part_of, minlength=len(homes)) <= THIN) & (np.bincount(parents, minlength=len(homes)) > 0)
    for level in map(slice, depths[1:], depths[2:]):
        joins = is_thin[level] & (steps[parents[level]] < 3)  # or a long beam would end as one part
        steps[level] = joins * (steps[parents[level]] + 1)
        parents[level] = homes[parents[level]]
        homes[level], depth[level] = np.where(joins, parents[level], homes[level]), depth[parents[level]] + 1
    kept = np.flatnonzero(steps == 0)
    kept, numbers = kept[np.argsort(depth[kept], kind="stable")], np.zeros(len(homes), int)
    numbers[kept] = np.arange(len(kept))
    return numbers[homes[part_of]], numbers[parents[kept]], [0, *np.cumsum(np.bincount(depth[kept])).tolist()]


def _element_nodes(of_unknowns: Array) -> Array:
    """A column for each element, with its nodes from the last down. One that has fewer repeats its first."""
    left = of_unknowns.T.copy()
    found = [left.max(axis=0, initial=0)]
    while (below := np.where(left < found[-1], left, -1).max(axis=0)).max() >= 0 or len(found) < 2:
        found.append(np.where(below < 0, found[-1], below))
    return np.array(found)


def _heights(points: Array, edges: Array) -> Array:
    """Each node's rank along each way, with lengths counted in members. The last way parts even nodes at one place."""
    steps = [np.sort(step[step > 0]) for step in abs(points[edges[0]] - points[edges[1]]).T]
    usual = [step[len(step) // 2] if len(step) else 1 for step in steps]
    ways = _WAYS if points[:, 2].any() else _WAYS[[0, 1, 4, 5]]
    heights = np.round(ways @ ((points - points[0]) / usual).T, 6)
    return np.array([*(np.sort(row).searchsorted(row) for row in heights), np.arange(len(points))], np.int32)


def _sides(edges: Array, heights: Array, pieces: Array, counts: Array) -> Array:
    """0 or 1 for the nodes of each half of each piece, and 2 for the thinnest layer that parts them."""
    ways, count = heights.shape
    beyond, is_lopsided = _beyond_the_middle(heights, pieces, counts)
    is_cut = beyond.take(edges[0], axis=1) != beyond.take(edges[1], axis=1)
    way, edge = np.divmod(np.flatnonzero(is_cut), edges.shape[1] or 1)
    touched = np.zeros(beyond.shape, bool)
    touched[way, edges[:, edge]] = True
    layers = np.concatenate([touched & beyond, touched & ~beyond])
    layer, node = np.divmod(np.flatnonzero(layers), count)
    sizes = np.bincount(layer * len(counts) + pieces[node], minlength=2 * is_lopsided.size).reshape(2, ways, -1)
    best, every = (sizes + count * is_lopsided).reshape(2 * ways, -1).argmin(axis=0), np.arange(count)
    return np.where(layers.take((best * count)[pieces] + every), 2, beyond.take((best % ways * count)[pieces] + every))


def _beyond_the_middle(heights: Array, pieces: Array, counts: Array) -> tuple[Array, Array]:
    """For each way: which nodes lie past the middle of their piece, and in which pieces three quarters of them do."""
    size = int(heights.max()) + 1
    keys = heights + (pieces * size).astype(np.int32 if size * len(counts) < 2**31 else np.int64)  # which sorts faster
    rising, starts = np.sort(keys, axis=1), np.cumsum(counts) - counts
    middle = rising[:, starts + counts // 2]
    return keys >= middle.take(pieces, axis=1), middle == rising[:, starts + (counts - 1) // 4]
