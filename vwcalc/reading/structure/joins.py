"""Nodes that lie along a member, and which of them it is connected to."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator
from contextlib import suppress
from functools import cmp_to_key
from typing import Any, NamedTuple

import numpy as np

from vwcalc.algebra.linear.lists import Lists, paired
from vwcalc.algebra.scalars import Array, Scalar, cross, dot, minus, plus, times
from vwcalc.errors import Finding, InputError, KeyPath, OpenOrderError, listed
from vwcalc.model.structure import Arc, Vector
from vwcalc.reading.sections.properties import Properties
from vwcalc.reading.structure.arcs import arc_about
from vwcalc.reading.structure.layout import Layout
from vwcalc.reading.syntax import entries
from vwcalc.reading.syntax.document import selector_in
from vwcalc.reading.syntax.entries import AlreadyReported, Entry
from vwcalc.reading.syntax.keywords import folded

CLOSE = 1e-7  # as a share of the size of the model


class Contact(NamedTuple):
    node: int
    member: int
    position: Scalar


def joins(layout: Layout, top: Entry) -> dict[int, list[Contact]]:
    """For each member that is to be joined to nodes between its ends, those nodes in order."""
    unmet = set(layout.unmet)
    asked, named = _asked(layout, top.get("join", ""))
    needed = {node: path for node, path in _mentions(layout, top) if node in unmet} if unmet else {}
    found: dict[int, list[Contact]] = {node: [] for node in sorted({*asked, *needed})}
    for contact in contacts(layout, found, on_a_member=needed.keys() | named.keys()) if found else ():
        found[contact.node].append(contact)
    by_member: dict[int, list[Contact]] = {}
    for contact in _rods_on_rigid_members(layout, top, found):
        by_member.setdefault(contact.member, []).append(contact)
    for node, touching in found.items():
        with layout.mistakes:
            _check(layout, node, touching, node in asked, needed.get(node), named.get(node))
        for contact in touching:
            by_member.setdefault(contact.member, []).append(contact)
    return {member: _in_order(layout, member, touching) for member, touching in by_member.items()}


def _rods_on_rigid_members(layout: Layout, top: Entry, settled: Collection[int]) -> list[Contact]:
    """A rod that ends on a rigid bar, and is held by nothing else there, can only be what the bar hangs from."""
    if not any(bends and isinstance(found, Properties) and found.rigid for found, bends in layout.sections):
        return []
    supports, counts = entries.mapping(top.get("supports", ""), ("supports",)), np.bincount(layout.end_array.ravel())
    held = {node for place in supports for node in _nodes_named(layout, place, ("supports", place))}
    ends = {node for member in layout.members if not member.bends for node in member.nodes if counts[node] == 1}
    loose = {node for node in ends if node not in settled and node not in held}
    touching = list(contacts(layout, loose)) if loose else []
    touched = Counter(contact.node for contact in touching)
    alone = (contact for contact in touching if touched[contact.node] == 1)
    return [contact for contact in alone if layout.members[contact.member].bends and layout.is_rigid(contact.member)]


def _asked(layout: Layout, raw: Any) -> tuple[Collection[int], dict[int, KeyPath]]:
    if entries.is_word(raw, "all") and raw not in layout.node_numbers:
        return range(len(layout.names)), {}
    named = {layout.node(name, path): path for name, path in entries.sequence(raw, ("join",))}
    return named, named


def _mentions(layout: Layout, top: Entry) -> Iterator[tuple[int, KeyPath]]:
    """The nodes that have a question, a constraint, a hinge, a load or a support; last, those that matter most."""
    cases = top["cases"].items() if isinstance(top.get("cases"), dict) else ()
    lists = [(top.get(key, ""), (key,)) for key in ("find", "constraints", "redundants", "path", "hinges", "loads")]
    places: list[tuple[Any, KeyPath]] = []
    for raw, path in [*lists, *((loads, ("cases", name)) for name, loads in cases)]:
        for item, where in entries.sequence(raw, path):
            entry = {folded(key): value for key, value in item.items()} if isinstance(item, dict) else {"at": item}
            for key in ("at", "between", "from", "to", "nodes"):
                names = entries.sequence(entry.get(key, ""), (*where, key))
                places += [place for place in names if "member" not in entry or not str(place[0]).isdigit()]
    places += [(name, ("supports", name)) for name in entries.mapping(top.get("supports", ""), ("supports",))]
    return ((node, path) for raw, path in places for node in _nodes_named(layout, raw, path))


def _nodes_named(layout: Layout, raw: Any, path: KeyPath) -> list[int]:
    """None if it is wrong, which is reported where it is read."""
    if isinstance(raw, str) and raw in layout.node_numbers:
        return [layout.node_numbers[raw]]
    raw = selector_in(raw) if path[0] == "supports" else raw
    with suppress(InputError, AlreadyReported):
        return layout.node_list(raw, path) if layout.is_node_selector(raw) else []
    return []


def _check(
    layout: Layout,
    node: int,
    touching: list[Contact],
    is_asked: bool,
    needed_at: KeyPath | None,
    named_at: KeyPath | None,
) -> None:
    name = layout.names[node]
    if needed_at and not touching and needed_at[0] in ("supports", "loads", "cases"):
        what = "support" if needed_at[0] == "supports" else "load"
        hint = f"end a member at {name}, or place {name} exactly on one"
        layout.unreached[node] = InputError(f"this {what} reaches no member", needed_at, hint, on_key=what == "support")
    if needed_at and len(touching) > 1 and not is_asked:
        members = listed(layout.members[contact.member].name for contact in touching)
        hint = f"add `join: [{name}]` to connect them all there, or end one of them at {name}"
        raise InputError(f"{name} lies on {members}, and ends none of them", layout.node_paths[name], hint, on_key=True)
    if named_at and not touching:
        layout.warnings.append(Finding(f"no member passes through {name}", named_at, "check its coordinates"))


def _in_order(layout: Layout, member: int, touching: list[Contact]) -> list[Contact]:
    length = layout.members[member].length

    def compare(a: Contact, b: Contact) -> int:
        first, second = layout.names[a.node], layout.names[b.node]
        if order := layout.compare(a.position, b.position, length, layout.node_paths[second]):
            return order
        message = f"{first} and {second} are at one place on {layout.members[member].name}"
        raise InputError(message, layout.node_paths[second])

    return sorted(touching, key=cmp_to_key(compare))


def contacts(
    layout: Layout, nodes: Collection[int], on_a_member: Collection[int] = (), are_arcs_too: bool = True
) -> Iterator[Contact]:
    """Where these nodes lie strictly between the ends of a member.

    Symbols may leave that open. A node in `on_a_member` is then taken to be on the only member that is in line with it.
    """
    is_symbolic = bool(layout.field.ranks)
    members = [i for i, member in enumerate(layout.members) if member.is_curved] if are_arcs_too or is_symbolic else []
    candidates = {node: set(members) for node in nodes} if members else {}
    for member, node in _near_its_line(layout) if is_symbolic else _near(layout):
        if node in nodes:
            candidates.setdefault(node, set()).add(member)
    for node, near in candidates.items():
        try:
            in_line = [found for member in sorted(near) if (found := _in_line(layout, node, member))]
        except OpenOrderError:  # where on a circle it lies
            if node in on_a_member:
                raise
            continue
        undecided = [found for found in in_line if _is_inside(layout, found) is None]
        if node in on_a_member and len(undecided) == 1 and not any(_is_inside(layout, found) for found in in_line):
            layout.field.assume(undecided[0].position)
            layout.field.assume(layout.members[undecided[0].member].length - undecided[0].position)
        yield from (found for found in in_line if _is_inside(layout, found, must_know=node in on_a_member))


def _is_inside(layout: Layout, contact: Contact, must_know: bool = False) -> bool | None:
    field, length = layout.field, layout.members[contact.member].length
    gaps = contact.position, length - contact.position
    if must_know or not field.exact or all(field.value(gap) is not None for gap in gaps):
        return all(
            layout.compare(gap, 0, 1e6 * field.sample(length), layout.node_paths[layout.names[contact.node]]) > 0
            for gap in gaps
        )
    signs = set(map(field.known_sign, gaps))
    return False if signs & {0, -1} else None if None in signs else True


def _in_line(layout: Layout, node: int, index: int) -> Contact | None:
    """How far along the member's line or circle the node is, if it is on that."""
    field, member, point = layout.field, layout.members[index], layout.points[node]
    start, slack = layout.points[member.start], 1e12 * CLOSE * field.sample(member.length)
    step = minus(point, start)
    if node in (member.start, member.end) or member.type == "spring" or all(field.is_zero(d, slack) for d in step):
        return None
    if member.parabola:
        axis = layout.axis(index)
        x = field.simplify(dot(axis.frame[0], step) * field.one)
        return (
            Contact(node, index, x)
            if all(field.is_zero(d, slack) for d in minus(axis.offset(field, x), step))
            else None
        )
    if not member.arc:
        along = times(1 / member.length, minus(layout.points[member.end], start))
        is_on = all(field.is_zero(miss, slack) for miss in cross(along, step))
        return Contact(node, index, field.simplify(dot(along, step))) if is_on else None
    centre, normal = circle_of(member.arc, start)
    radial = minus(point, centre)
    misses = dot(radial, normal), dot(radial, radial) / member.arc.radius - member.arc.radius
    if not all(field.is_zero(miss, slack) for miss in misses):
        return None
    return Contact(node, index, member.arc.radius * arc_about(field, centre, normal, start, point).angle)


def circle_of(arc: Arc, start: Vector) -> tuple[Vector, Vector]:
    return plus(start, times(arc.radius, arc.inward)), cross(arc.tangent, arc.inward)


def unit_points(layout: Layout) -> Array:
    """The nodes, in a box of size 1."""
    axes = layout.point_array.T.copy()  # NumPy is slow to search down a few long columns
    return np.asarray((axes.T - axes.min(axis=1)) / np.ptp(axes, axis=1).max())


def by_coordinates(cells: Array) -> Array:
    """The order of the nodes by the first row of whole numbers, then by the second, then by the third."""
    major = paired(cells[0], cells[1])
    return np.argsort(paired(np.sort(major).searchsorted(major), cells[2]))


def _near_its_line(layout: Layout) -> Iterator[tuple[int, int]]:
    """A node that is in line with a member in symbols is so at their sample values too, though perhaps past its end."""
    points = unit_points(layout)
    for member, (start, end) in enumerate(points[layout.end_array]):
        misses = abs(np.cross(points - start, end - start)).max(axis=1)
        yield from ((member, node) for node in np.flatnonzero(misses < 10 * CLOSE).tolist())


def _near(layout: Layout) -> Iterator[tuple[int, int]]:
    """Each (member, node) with the node on the member's chord, found for a large model in a few array operations."""
    points, ends = unit_points(layout), layout.end_array
    for members, nodes in _neighbours(points, ends):
        for axis in points.T:  # only a node in the member's box can be on it
            x, at_ends = axis.take(nodes), axis.take(ends.T)
            low, high = np.minimum(*at_ends) - CLOSE, np.maximum(*at_ends) + CLOSE
            inside = (x >= low.take(members)) & (x <= high.take(members))
            members, nodes = members[inside], nodes[inside]
        start, chord = points[ends[members, 0]], points[ends[members, 1]] - points[ends[members, 0]]
        share = ((points[nodes] - start) * chord).sum(axis=1) / (chord * chord).sum(axis=1)
        is_near = np.abs(points[nodes] - start - share[:, None] * chord).max(axis=1) < CLOSE
        yield from zip(members[is_near].tolist(), nodes[is_near].tolist())


def _neighbours(points: Array, ends: Array) -> Iterator[tuple[Array, Array]]:
    """Members and nodes that could touch, a million pairs at a time.

    A node on a member lies strictly between its ends when the nodes are sorted by their coordinates, in whichever
    order the axes are taken. Each member uses the order that leaves fewest nodes between.
    """
    cells = np.round(points.T / CLOSE).astype(np.int64)
    orders = np.array([by_coordinates(np.roll(cells, shift, axis=0)) for shift in range(3) if cells[-shift].any()])
    ranks = np.empty_like(orders)
    np.put_along_axis(ranks, orders, np.arange(len(points))[None], axis=1)
    first, second = ranks.take(ends[:, 0], axis=1), ranks.take(ends[:, 1], axis=1)
    choice, every = abs(first - second).argmin(axis=0), np.arange(len(ends))
    low, between = np.minimum(first, second)[choice, every], abs(first - second)[choice, every] - 1
    for some in np.array_split(every, 1 + between.sum() // 1_000_000):
        places, owners = Lists(low + 1, between).joined(some)
        members = some[owners]
        yield members, orders[choice[members], places]
