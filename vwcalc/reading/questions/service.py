"""The questions of serviceability: deflection from the chord, drift and stress."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

from vwcalc.algebra.calculus import raise_to
from vwcalc.algebra.curve import NOTHING, Curve
from vwcalc.algebra.scalars import Scalar, minus
from vwcalc.errors import InputError, KeyPath, nearest
from vwcalc.model.lines import STEEP
from vwcalc.model.loads import Point
from vwcalc.model.questions import Deflection, Drift, Question, Range, Stress, Stretch
from vwcalc.model.sections import Fibres
from vwcalc.model.spans import span_name
from vwcalc.model.structure import AXIAL, MOMENT, MOMENT_Y, Vector, Z
from vwcalc.reading.loads.temperature import toward_face
from vwcalc.reading.questions.expectations import in_terms_of_span
from vwcalc.reading.structure.directions import read_direction
from vwcalc.reading.structure.layout import Layout
from vwcalc.reading.structure.selectors import in_words
from vwcalc.reading.syntax import entries
from vwcalc.reading.syntax.entries import Entry


def deflection(layout: Layout, entry: Entry, path: KeyPath) -> Question:
    entries.word(entry["deflection"], (*path, "deflection"), "deflection")
    layout.active.add(layout.kind.up)
    if (given := [key for key in ("member", "along", "spans") if key in entry])[1:]:
        raise InputError(f"give `{given[0]}` or `{given[1]}`, not both", (*path, given[1]), on_key=True)
    key = "spans" if "spans" in entry else "member"
    precamber = _precamber(layout, entry, path) if "precamber" in entry else None
    if "along" in entry:
        run, stretches = _run(layout, entry["along"], (*path, "along"))
        name = f"deflection along {span_name(layout.names, run[0], run[-1])}"
        return Deflection(name=name, over=Range(stretches, run=run, precamber=precamber), in_size=True)
    if layout.kind.name == "beam":
        members = _spans(layout, entry.get(key, "all"), (*path, key))
    else:
        members = _members(
            layout, entry, path, "name a member, a list or `all`; or give `spans`, or the nodes `along` a run", key
        )
        members = [member for member in members if layout.members[member].bends]
    if not members:
        raise InputError("none of these members bends", path, "for a truss chord, list its nodes in `along`")
    over = Range(_stretches(layout, members), gathers=key == "spans", precamber=precamber)
    return Deflection(name=f"deflection{_whose(entry)}", over=over, in_size=True)


def _precamber(layout: Layout, entry: Entry, path: KeyPath) -> Callable[[Scalar], Scalar]:
    if (method := entries.option(entry, path, "method")) not in (None, "unit-load"):
        raise InputError(f"{method} takes no precamber", (*path, "method"), "leave `method` out")
    where = (*path, "precamber")
    rise = in_terms_of_span(layout.values, Deflection(name=""), entry["precamber"], where).of_span
    with layout.values.needing_no_units():
        if layout.field.known_sign(rise(layout.field.one)) == -1:
            layout.values.warn("a negative precamber is a sag that is built in", where, "a rise is positive")
    return rise


def drift(layout: Layout, entry: Entry, path: KeyPath) -> Question:
    if layout.kind.name in ("beam", "grid"):
        raise InputError(f"a {layout.kind.name} has no columns to drift", (*path, "drift"), "use `between`")
    raw = entry["drift"]
    direction, senses = read_direction(layout, raw, (*path, "drift"))
    members = _members(layout, entry, path, "name a column, a list of them, or `all`")
    if layout.is_all(entry["member"]):
        members = [member for member in members if _is_a_column(layout, member)]
    if not members:
        raise InputError("there are no columns: no member is steeper than 45°", (*path, "member"), "name the members")
    name = f"drift {raw if isinstance(raw, str) else senses[0]}{_whose(entry)}"
    return Drift(name=name, over=Range(_stretches(layout, members)), direction=direction, in_size=True)


def _is_a_column(layout: Layout, index: int) -> bool:
    """In a truss only an upright bar is, since a diagonal may be as steep as a leaning column."""
    member, steepness = layout.members[index], layout.steepness(index)
    return steepness > 0.9999 if layout.kind.is_truss else member.bends and not member.parabola and steepness > STEEP


def _members(layout: Layout, entry: Entry, path: KeyPath, hint: str, key: str = "member") -> list[int]:
    firsts = layout.member_list(entries.required(entry, path, key, hint), (*path, key))
    return [part for first in firsts for part in layout.parts(first)]


def _spans(layout: Layout, raw: Any, path: KeyPath) -> list[int]:
    """Of a beam, by the letters that the output gives their ends."""
    names = [layout.span_of(member) for member in range(len(layout.members))]
    if entries.is_word(raw, "all"):
        return list(range(len(names)))
    chosen = {entries.text(*item, "the name of a span") for item in entries.sequence(raw, path)}
    for name in sorted(chosen - set(names)):
        raise InputError(f"the beam has no span {name}", path, nearest(name, names, "spans"))
    return [member for member, name in enumerate(names) if name in chosen]


def _stretches(layout: Layout, members: Iterable[int]) -> tuple[Stretch, ...]:
    return tuple([Stretch(member, 0, layout.members[member].length) for member in members])


def _whose(entry: Entry) -> str:
    words = in_words(entry.get("member", entry.get("spans")))
    return f" of {words}" if words else ""


def _run(layout: Layout, raw: Any, path: KeyPath) -> tuple[tuple[int, ...], tuple[Stretch, ...]]:
    nodes = tuple(layout.node(*item) for item in entries.sequence(raw, path))
    if len(set(nodes)) < max(len(nodes), 2):
        raise InputError("expected two or more different nodes", path)
    if all(map(layout.field.is_zero, minus(layout.points[nodes[0]], layout.points[nodes[-1]]))):
        raise InputError("the two ends of this run are at one place", path)
    return nodes, _stretches(layout, [member for a, b in pairwise(nodes) for member in _joining(layout, a, b, path)])


def _joining(layout: Layout, a: int, b: int, path: KeyPath) -> Sequence[int]:
    """One member; or the parts of a beam, or of a joined member, between two of its nodes."""
    if layout.kind.name == "beam":
        return range(min(a, b), max(a, b))
    found = {m for m, _ in layout.members_at[a]} & {m for m, _ in layout.members_at[b]}
    if len(bending := [m for m in found if layout.members[m].bends] or list(found)) == 1:
        return bending
    for member in () if found else (m for m, _ in layout.members_at[a]):
        parts = layout.parts(member)
        stops = [layout.members[parts[0]].start, *(layout.members[part].end for part in parts)]
        stops = list(map(layout.inner.anchor, stops))
        if b in stops:
            return parts[slice(*sorted((stops.index(a), stops.index(b))))]
    count = "more than one member joins" if found else "no member joins"
    raise InputError(f"{count} {layout.names[a]} and {layout.names[b]}", path, "list every node on the way")


def stress(layout: Layout, entry: Entry, path: KeyPath, question: Stress) -> Stress:
    """The question has its places already. Here it gets its fibres."""
    which, face = question.part, entries.option(entry, path, "face")
    if face and which == "axial":
        raise InputError("an axial stress is the same on every face", (*path, "face"), "remove it", on_key=True)
    places: list[Stretch | Point] = [*question.stretches, *question.uniform, *question.sides]
    members = dict.fromkeys(place.member for place in places)
    faces = {
        member: _signs(layout, member, which, face, (*path, "face")) for member in members if face or which == "axial"
    }
    for member in members:
        _note_fibres(layout, member, which, faces.get(member), (*path, "stress"))
    return replace(question, faces=faces, signs=faces.get(question.sides[0].member, ()) if question.sides else ())


def _signs(layout: Layout, member: int, which: str, face: str | None, path: KeyPath) -> Vector:
    signs = [int(which != "bending"), 0, 0]
    if face and layout.members[member].bends:
        named = {"bottom": "top", "-y": "+y", "-z": "+z"}.get(face, face)
        axis, sign = toward_face(layout, Stretch(member, 0, layout.members[member].length), named, path)
        if axis == Z and MOMENT_Y not in layout.kind.forces:
            raise InputError(f"a member of a {layout.kind.name} does not bend toward its {face} face", path)
        signs[axis] = sign if named == face else -sign
    return tuple(signs)


def _note_fibres(layout: Layout, index: int, which: str, signs: Vector | None, path: KeyPath) -> None:
    for stage in layout.of_stages:
        _note_fibres(stage, index, which, signs, path)
    member, properties = layout.members[index], layout.properties(index, path)
    carried = layout.kind.forces if member.bends else (AXIAL,)
    if layout.kind.name == "beam" and AXIAL not in layout.active:
        carried = tuple(force for force in carried if force != AXIAL)
    wanted = signs or (which != "bending", True, True)
    fibres = layout.fibres.get(member.section, Fibres(NOTHING, NOTHING, NOTHING, properties.is_round))
    weak = (1, MOMENT) if properties.is_turned else (2, MOMENT_Y)
    if properties.profile and properties.profile.is_channel and wanted[weak[0]] and weak[1] in carried:
        message = f"{member.name} is a channel, whose weak axis is not at half its width, so it has no bending stress"
        raise InputError(message, path, "ask for `stress: axial`, or for the moment")

    def size(key: str) -> Curve:
        return properties.needed(key, path, f"a stress in {member.name}", "give it, or a `shape`")

    def over(constant: str) -> Curve:
        return Curve.of(raise_to(layout.field, properties.scaled(size(constant)), -layout.field.one))

    if wanted[0] and AXIAL in carried and not fibres.axial:
        fibres = fibres._replace(axial=over("A"))
    if wanted[1] and MOMENT in carried and not fibres.y:
        fibres = fibres._replace(y=-size("depth") * over("I") / 2)
    if wanted[2] and MOMENT_Y in carried and not fibres.z:
        fibres = fibres._replace(z=size("width") * over("Iy") / 2)
    layout.fibres[member.section] = fibres
