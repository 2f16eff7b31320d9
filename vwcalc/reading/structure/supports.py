"""Supports, as one link for each direction that is held."""

from __future__ import annotations

from typing import Any

from vwcalc.algebra.scalars import Scalar, dot, times
from vwcalc.errors import Finding, InputError, KeyPath
from vwcalc.model.structure import DIRECTIONS, Link, Vector, Y, Z, is_angular, unit_vector
from vwcalc.reading.structure.directions import names_a_direction, read_direction
from vwcalc.reading.structure.layout import Layout
from vwcalc.reading.syntax import entries, keys
from vwcalc.reading.syntax.document import selector_in

SMALLEST_ANGLE = 15  # degrees; a list of smaller numbers is surely a vector


def read_supports(layout: Layout, raw: Any, where: KeyPath = ("supports",)) -> dict[int, KeyPath]:
    """Gives the nodes whose support a case takes away. An entry leaves out the nodes of any that lies within it."""
    gone: dict[int, KeyPath] = {}
    example = "{0: pin, 100%: roller}" if layout.kind.name == "beam" else "{A: pin, B: roller}"
    given = entries.mapping(raw, where, f"as in `supports: {example}`")
    chosen, selected = dict[str, list[int]](), dict[str, set[int]]()
    for place, support in given.items():
        with layout.mistakes:
            if support == "" and place[-1:].isdigit():
                raise entries.split_error((*where, place))
            key = place if place in layout.node_paths else selector_in(place)
            chosen[place] = _nodes(layout, key, (*where, place))
            selected |= {place: set(chosen[place])} if layout.is_node_selector(key) else {}
    named = {layout.node_numbers.get(place) for place in given}
    for place, nodes in chosen.items():
        path = (*where, place)
        with layout.mistakes:
            if place in selected:
                taken = named.union(*(other for other in selected.values() if other < selected[place]))
                if not (nodes := [node for node in nodes if node not in taken]):
                    message = "each of these nodes has a support in a narrower entry"
                    raise InputError(message, path, "remove this entry", on_key=True)
            if where[0] == "cases" and entries.is_word(given[place], "none"):
                gone |= dict.fromkeys(nodes, path)
                continue
            for node in layout.supported.intersection(nodes):
                what = f"node {layout.names[node]}" if place in selected else "this place"
                hint = "to override an entry, choose only some of its nodes" if place in selected else ""
                raise InputError(f"{what} already has a support", path, hint or "put both in one entry", on_key=True)
            layout.supported.update(nodes)
            layout.links += [link for node in nodes for link in _links(layout, node, given[place], path)]
    return gone


def _nodes(layout: Layout, place: Any, path: KeyPath) -> list[int]:
    try:
        return layout.node_list(place, path) if layout.is_node_selector(place) else [layout.node(place, path)]
    except InputError as error:
        error.findings = [f._replace(on_key=True) if f.path == path else f for f in error.findings]
        raise


def _links(layout: Layout, node: int, raw: Any, path: KeyPath) -> list[Link]:
    field = layout.field
    if isinstance(raw, list):
        raise InputError("expected fixed, pin or roller, found a list", path, "for directions write `{hold: [x, y]}`")
    if not isinstance(raw, dict):
        return [Link(node, unit_vector(field, i)) for i in _held_by(layout, entries.word(raw, path, "support"))]
    entry = entries.fields(raw, path, keys.SUPPORT)
    holds: list[tuple[int, Scalar | None]] = [
        (_freedom(layout, *item), None) for item in entries.sequence(entry.get("hold", ""), (*path, "hold"))
    ]
    example = "give the direction, as in `springs: {y: 500}`"
    springs = entries.fields(entry.get("springs", ""), (*path, "springs"), keys.MOVEMENT, example=example)
    for key, value in springs.items():
        where = (*path, "springs", key)
        i = _freedom(layout, key, where)
        if (stiffness := layout.values.spring(value, where, is_angular(i))) is None or stiffness:
            holds.append((i, stiffness))
    if "type" in entry:
        type_ = entries.word(entry["type"], (*path, "type"), "support")
        if "roller" in entry and type_ != "roller":
            raise InputError(f"a sloping roller is not a {type_} support", (*path, "type"), "remove it", on_key=True)
        holds += [(i, None) for i in _held_by(layout, type_) if "roller" not in entry and (i, None) not in holds]
    if "roller" in entry and layout.kind.name == "beam" and Z not in dict(holds):
        holds.append((Z, None))
    if len(dict(holds)) < len(holds):
        raise InputError("a direction is held twice here", path, "hold it or give it a spring, once")
    links = [Link(node, unit_vector(field, i), stiffness) for i, stiffness in sorted(holds)]
    if "roller" in entry:
        links.insert(0, _sloping_roller(layout, node, entry["roller"], (*path, "roller"), links))
    if "gap" in entry:
        entries.required(entry, path, "stop", "say which movement the gap lets through, as in `stop: down`")
    for raw, where in _stops(layout, entry.get("stop", ""), (*path, "stop")):
        links.append(
            _stop(layout, node, read_direction(layout, raw, where)[0], layout.values.gap(entry, path), links, where)
        )
    if not (links or springs):
        raise InputError("this support holds nothing", path, "give `hold`, `roller`, `springs` or `stop`")
    return links


def _held_by(layout: Layout, type_: str) -> list[int]:
    """A beam's roller runs along the beam, and so holds it from the side too."""
    kind = layout.kind
    held = {"fixed": range(6), "pin": range(3), "roller": (Y, Z) if kind.name == "beam" else (kind.up,)}[type_]
    return [i for i in held if i in kind.freedoms]


def _stops(layout: Layout, raw: Any, path: KeyPath) -> list[tuple[Any, KeyPath]]:
    """A list of plain numbers is a vector, as it is wherever else a direction is wanted."""
    items = entries.sequence(raw, path)
    sizes = (2, 3) if layout.kind.name == "beam" else (2,) if layout.kind.is_plane else (3,)
    if len(items) not in sizes or any(names_a_direction(item) for item, _ in items):
        return items
    numbers = [layout.field.value(layout.values.quantity(*item).value) for item in items]
    if layout.kind.is_plane and any(number is None or abs(number) >= SMALLEST_ANGLE for number in numbers):
        # Few write a vector as [0, 90] or [225, 315].
        are_angles = all(number is not None and abs(number) <= 360 and number % 15 == 0 for number in numbers)
        reading = "as angles, one for each stop" if are_angles else "as one vector"
        hint = f"write [[{', '.join(raw)}]] for a vector, or [{', '.join(f'{each} deg' for each in raw)}] for angles"
        layout.warnings.append(Finding(f"these numbers are read {reading}", path, hint))
        if are_angles:
            return items
    return [(raw, path)]


def _stop(layout: Layout, node: int, way: Vector, gap: Scalar, others: list[Link], path: KeyPath) -> Link:
    link = Link(node, times(-1, way), gap=gap)
    for other in (other for other in others if other.stiffness is None):
        along = dot(other.direction, link.direction) * layout.field.one
        if layout.field.is_zero(along - 1, 1000) or (other.gap is None and layout.field.is_zero(along + 1, 1000)):
            raise InputError("this direction is held already, so the stop would never act", path, "keep one of the two")
    return link


def _freedom(layout: Layout, raw: Any, path: KeyPath) -> int:
    return DIRECTIONS.index(entries.word(raw, path, [DIRECTIONS[i] for i in layout.kind.freedoms]))


def _sloping_roller(layout: Layout, node: int, raw: Any, path: KeyPath, others: list[Link]) -> Link:
    field = layout.field
    if not layout.kind.is_plane or any(link.stiffness is None and any(link.direction[:2]) for link in others):
        raise InputError("a sloping roller is for plane structures, and stands in place of `hold: [x, y]`", path)
    slope = layout.values.angle(raw, path)
    normal = (-field.call("sin", slope), field.call("cos", slope), 0, 0, 0, 0)
    if normal[0]:
        layout.active.add(0)
    return Link(node, normal)
