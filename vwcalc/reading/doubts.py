"""Warnings about what is legal but probably not meant."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

import numpy as np

from vwcalc.errors import Finding, listed
from vwcalc.numbers.field import Array, cross, minus
from vwcalc.reading.layout import Layout
from vwcalc.reading.values import Values

MOST = 3  # of each kind
CLOSE = 1e-7  # as a share of the size of the model


def about_names(values: Values, in_file: list[str]) -> Iterator[Finding]:
    for name in in_file:
        if name not in values.used:
            yield Finding(f"the parameter {name} is not used", ("parameters", name), on_key=True)
    first: dict[str, str] = {}
    for name in (*in_file, *values.used):
        other = first.setdefault(name.lower(), name)
        if other != name and not {name, other} <= values.parameters.keys() and not _differ_in_role(values, name, other):
            yield Finding(f"{name} and {other} differ only in letter case, and are two names", values.used.get(name))
    if values.numbers_kept:
        message = f"a symbol is positive, so {listed(values.numbers_kept)} stayed as a number in the formulas"
        yield Finding(message, ("parameters", values.numbers_kept[0]), "put the sign where the parameter is used")


def _differ_in_role(values: Values, a: str, b: str) -> bool:
    """w and W, or h and H, are a convention of the subject when they stand for different kinds of thing."""
    roles = values.first_dimension
    return len(a) == 1 and a in roles and b in roles and roles[a] != roles[b]


def about_layout(layout: Layout) -> Iterator[Finding]:
    for name in layout.named_sections.keys() - layout.sections_used:
        yield Finding(f"the section {name} is not used", ("sections", name), on_key=True)
    if layout.kind.name == "beam":
        return
    ends = np.array([(member.start, member.end) for member in layout.members])
    for node in np.flatnonzero(np.bincount(ends.ravel(), minlength=len(layout.names)) == 0)[:MOST]:
        yield Finding(f"no member meets node {layout.names[node]}", ("nodes", layout.names[node]), on_key=True)
    points = layout.field.samples(layout.field.array(layout.points))
    points = (points - points.min(axis=0)) / np.ptp(points, axis=0).max()
    yield from islice(_coincident(layout, points), MOST)
    yield from islice(_unjoined(layout, points, ends), MOST)


def _coincident(layout: Layout, points: Array) -> Iterator[Finding]:
    cells = np.round(points / CLOSE)
    order = np.lexsort(cells.T)
    for i in np.flatnonzero((cells[order[1:]] == cells[order[:-1]]).all(axis=1)):
        first, second = (layout.names[node] for node in order[i : i + 2])
        yield Finding(
            f"nodes {first} and {second} are at one place, but are not joined", ("nodes", second), on_key=True
        )


def _unjoined(layout: Layout, points: Array, ends: Array) -> Iterator[Finding]:
    members, nodes = _neighbours(points, ends)
    start, chord = points[ends[members, 0]], points[ends[members, 1]] - points[ends[members, 0]]
    share = ((points[nodes] - start) * chord).sum(axis=1) / (chord * chord).sum(axis=1)
    miss = np.abs(points[nodes] - start - share[:, None] * chord).max(axis=1)
    for i in np.flatnonzero((miss < CLOSE) & (share > 1e-6) & (share < 1 - 1e-6)):
        member, name = layout.members[members[i]], layout.names[nodes[i]]
        a, b, p = (layout.points[n] for n in (member.start, member.end, nodes[i]))
        in_line = not layout.field.exact or all(map(layout.field.is_zero, cross(minus(b, a), minus(p, a))))
        if in_line and not member.arc:
            message = f"node {name} lies on member {member.name}, but is not joined to it"
            yield Finding(message, ("nodes", name), "split the member there, if it should be", on_key=True)


def _neighbours(points: Array, ends: Array) -> tuple[Array, Array]:
    """(member, node) pairs that could touch.

    A node on a member lies strictly between its ends when the nodes are sorted by their coordinates, in whichever
    order the axes are taken. Each member uses the order that leaves fewest nodes between.
    """
    cells = np.round(points / CLOSE)
    orders = np.array([np.lexsort(np.roll(cells, shift, axis=1).T) for shift in range(3)])
    ranks = np.sort(np.argsort(orders, axis=1)[:, ends], axis=2)
    choice, every = np.ptp(ranks, axis=2).argmin(axis=0), np.arange(len(ends))
    low, high = ranks[choice, every].T
    counts = np.minimum(high - low - 1, max(4_000_000 // len(ends) // 4, 8))
    members = np.repeat(every, counts)
    steps = np.arange(len(members)) - np.repeat(np.cumsum(counts) - counts, counts)
    return members, orders[choice[members], low[members] + 1 + steps]
