"""Warnings about what is legal but probably not meant."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import islice

import numpy as np

from vwcalc.algebra.scalars import Array
from vwcalc.errors import Finding, listed
from vwcalc.model.geometry import is_upside_down
from vwcalc.model.structure import Kind
from vwcalc.reading.quantities.values import Values
from vwcalc.reading.sections.properties import Properties
from vwcalc.reading.sections.unused_keys import about_sections
from vwcalc.reading.structure.joins import CLOSE, contacts, unit_points
from vwcalc.reading.structure.layout import Layout
from vwcalc.reading.syntax import entries
from vwcalc.reading.syntax.keywords import folded
from vwcalc.reading.syntax.places import locate

MOST = 3  # of each kind
_DECIMAL_COMMA = r"(?<![\w.])(?<!\d,)(\d+),(\d+)(?![\d.]|,\d| *@)"


def about_names(values: Values, in_file: list[str]) -> Iterator[Finding]:
    for name in in_file:
        if name not in values.used:
            yield Finding(f"the parameter {name} is not used", ("parameters", name), on_key=True, is_harmless=True)
    yield from values.warnings
    for name in sorted(values.in_degrees.keys() & values.in_radians.keys()):
        message = f"{name} is read as radians here, and as degrees where a key takes it as an angle"
        yield Finding(message, values.in_radians[name], f"give {name} its unit: deg or rad")
    first: dict[str, str] = {}
    for name in (*in_file, *values.used):
        other = first.setdefault(name.lower(), name)
        if other != name and not {name, other} <= values.parameters.keys() and not _differ_in_role(values, name, other):
            yield Finding(f"{name} and {other} differ only in letter case, and are two names", values.used.get(name))
    if values.numbers_kept:
        message = f"a symbol is positive, so {listed(values.numbers_kept)} stayed as a number in the formulas"
        hint = "put the sign where the parameter is used"
        yield Finding(message, ("parameters", values.numbers_kept[0]), hint, is_harmless=True)


def _differ_in_role(values: Values, a: str, b: str) -> bool:
    """w and W, or h and H, are a convention of the subject when they stand for different kinds of thing."""
    roles = values.first_dimension
    return len(a) == 1 and a in roles and b in roles and roles[a] != roles[b]


def about_decimal_commas(text: str, top: entries.Entry) -> Iterator[Finding]:
    """A grid may have any number of spacings, so nothing else shows that a comma has split one. JSON has none."""
    if "grid" not in top or text.lstrip().startswith("{") or not re.search(_DECIMAL_COMMA, text):
        return
    for key in top["grid"]:
        place = locate(text, ("grid", key), on_key=False)
        rest = text.split("\n", place.line - 1)[-1][place.column - 1 :] if place else ""
        typed = re.sub("#.*", "", rest).partition("]")[0] if rest.startswith("[") else ""
        for whole, part in re.findall(_DECIMAL_COMMA, typed)[:1]:
            hint = f"write {whole}.{part} for one, or put a space after the comma for two"
            yield Finding(f"{whole},{part} is read as two spacings", ("grid", key), hint)


def about_layout(layout: Layout) -> Iterator[Finding]:
    for name in sorted(layout.named_sections.keys() - layout.sections_used):
        yield Finding(f"the section {name} is not used", ("sections", name), on_key=True, is_harmless=True)
    if layout.kind.name != "beam":
        drawn = layout.centre_lines
        yield from _few(_unmet(layout))
        yield from _few(_coincident(drawn, unit_points(drawn)))
        yield from _few(_unjoined(drawn))
        yield from _few(_turned_over(layout))


def _turned_over(layout: Layout) -> Iterator[Finding]:
    """The members whose section tells top from bottom, and whose local y points down."""
    sided = {n for n, (found, bends) in enumerate(layout.sections) if bends and _has_a_top(found)}
    for index, member in enumerate(layout.members) if sided else ():
        if member.section in sided and is_upside_down(layout.field, layout.kind, layout.axis(index)):
            message = f"local y of {member.name} points down, so its section is upside down, and its sagging is hogging"
            hint = "`top` is the +y face; swap the member's ends, unless that is meant"
            yield Finding(message, layout.member_paths[index], hint, on_key=True)


def _has_a_top(found: object) -> bool:
    if not isinstance(found, Properties):
        return False
    bars, given = (found.source[key].entry[key] if key in found.source else "" for key in ("reinforcement", "cracking"))
    pairs = (bars, "top", "bottom"), (given, "sagging", "hogging")
    return any(isinstance(raw, dict) and raw.get(one) != raw.get(other) for raw, one, other in pairs)


def _few(findings: Iterator[Finding]) -> Iterator[Finding]:
    first = list(islice(findings, MOST))
    if rest := sum(1 for _ in findings):
        first[-1] = first[-1]._replace(message=f"{first[-1].message}; there are {rest:,} more like this")
    return iter(first)


def _unmet(layout: Layout) -> Iterator[Finding]:
    tied = layout.tied
    for name in (layout.names[node] for node in layout.unmet if node not in tied):
        if name not in layout.origins:
            yield Finding(f"no member meets node {name}", layout.node_paths[name], on_key=True)


def _coincident(layout: Layout, points: Array) -> Iterator[Finding]:
    cells = np.round(points / CLOSE)
    order = np.lexsort(cells.T)
    for i in np.flatnonzero((cells[order[1:]] == cells[order[:-1]]).all(axis=1)):
        if any(set(order[i : i + 2].tolist()) <= set(constraint.nodes) for constraint in layout.constraints):
            continue
        first, second = (layout.names[node] for node in order[i : i + 2])
        yield Finding(
            f"nodes {first} and {second} are at one place, but are not joined", layout.node_paths[second], on_key=True
        )


def _unjoined(layout: Layout) -> Iterator[Finding]:
    for node, member, _ in contacts(layout, range(len(layout.names)), are_arcs_too=len(layout.names) < 200):
        name = layout.names[node]
        message = f"node {name} lies on member {layout.members[member].name}, but is not joined to it"
        yield Finding(message, layout.node_paths[name], f"add `join: [{name}]`, if it should be", on_key=True)


def about_unused_keys(top: entries.Entry, layout: Layout, kind: Kind) -> Iterator[Finding]:
    yield from _about_rigid_weights(layout)
    sections = [(found, bends) for found, bends in layout.sections if isinstance(found, Properties)]
    yield from islice(about_sections(sections, kind, layout.values.warnings), MOST)
    effects = {folded(raw) for raw, _ in entries.sequence(top.get("effects", ""), ())}
    if effects - {"axial"} and not any(bends for _, bends in layout.sections):
        hint = "remove it, or write `kind: frame` for rigid joints"
        yield Finding("`effects` is for members that bend, and there are only bars", ("effects",), hint, on_key=True)


def _about_rigid_weights(layout: Layout) -> Iterator[Finding]:
    weightless, inherited = [], []
    for member in sorted(layout.weighed):
        properties = layout.properties(member, ())
        if "weight" not in properties.known:
            weightless.append(member)
        elif properties.own.path != ("section",) and properties.known["weight"]:
            sources = {layer.path for key, layer in properties.source.items() if key not in properties.rigid}
            inherited += [member] if sources == {("section",)} else []
    for members, what in ((weightless, "nothing"), (inherited, "what `section` gives every member")):
        if names := list(dict.fromkeys(layout.members[m].name for m in members)):
            message = f"{listed(names)} {'are rigid, and weigh' if names[1:] else 'is rigid, and weighs'} {what}"
            hint = "to say what it weighs, write `rigid: true` and `section: {weight: ...}`; 0 will do"
            hint = "to say what it weighs, add `weight` to its section" if layout.kind.name == "beam" else hint
            yield Finding(message, layout.member_paths[members[0]], hint, on_key=True, is_harmless=True)
