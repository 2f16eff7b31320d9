"""Offsets and rigid ends. Both are made of rigid members, once every member has been read and joined node to node."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection
from copy import copy
from typing import Any, NamedTuple

from vwcalc.algebra.scalars import Scalar, cross, minus, plus, times
from vwcalc.errors import InputError, KeyPath, OpenOrderError
from vwcalc.model.inner_nodes import InnerNodes
from vwcalc.model.questions import LENGTH
from vwcalc.model.structure import END, MOMENT, MOMENT_Y, START, Member, Vector, unit_vector
from vwcalc.reading.sections.stiffness import with_stiffness
from vwcalc.reading.structure.layout import Layout
from vwcalc.reading.syntax import entries, keys
from vwcalc.reading.syntax.entries import Entry

KEYS = ("offset", "rigid_ends")


class Rereading(NamedTuple):
    """How to read again what depends on a member's length or direction."""

    section: Callable[[Entry, KeyPath, Member, tuple[Scalar, Scalar]], int]
    y_axis: Callable[[Entry, KeyPath, Vector, Scalar, None], Vector]
    uniform: Collection[int]  # the sections that serve any length
    hinges: Collection[int]


def add_offsets(layout: Layout, reread: Rereading) -> None:
    layout.without_offsets = drawn = copy(layout)  # it shares the list of constraints, which are still to be read
    layout.names, layout.points, layout.inner = list(layout.names), list(layout.points), InnerNodes()
    builder, members, paths, numbers = _Builder(layout, reread), list[Member](), list[KeyPath](), dict[str, int]()
    for (name, first), entry in zip(drawn.member_numbers.items(), drawn.member_entries):
        parts, path = [drawn.members[part] for part in drawn.parts(first)], drawn.member_paths[first]
        if not entry.keys().isdisjoint(KEYS):
            with layout.mistakes:
                parts = builder.rebuilt(parts, entry, path)
        numbers[name] = len(members)
        members += parts
        paths += [path] * len(parts)
    layout.members, layout.member_paths = members + builder.arms, paths + builder.arm_paths
    layout.member_numbers, layout.rigid_sections = numbers, frozenset(builder.stiffened.values())
    layout.forget_geometry()


class _Builder:
    def __init__(self, layout: Layout, reread: Rereading) -> None:
        self.layout, self.field, self.reread = layout, layout.field, reread
        self.arms: list[Member] = []
        self.arm_paths: list[KeyPath] = []
        self.arm_section: int | None = None
        self.stiffened: dict[int, int] = {}  # the rigid twin of each section
        self.beside: Counter[int] = Counter()  # how many inner nodes each node has
        self.moments = [force for force in (MOMENT_Y, MOMENT) if force in layout.kind.forces]

    def rebuilt(self, parts: list[Member], entry: Entry, path: KeyPath) -> list[Member]:
        self._check(parts[0], entry, path)
        if "offset" in entry:
            parts = self._moved(parts, entry, path)
        length = parts[-1].origin + parts[-1].length
        if "rigid_ends" in entry:
            parts = self._with_rigid_ends(parts, entry, path)
        return [self._with_section(part, entry, path, length) for part in parts]

    def _check(self, member: Member, entry: Entry, path: KeyPath) -> None:
        for key in (key for key in KEYS if key in entry):
            if self.layout.kind.is_truss:
                message, hint = f"the joints of a {self.layout.kind.name} cannot hold `{key}`", "use a frame"
            elif member.is_curved:
                message, hint = f"`{key}` is for straight members", "add a node, and a member with `rigid: true`"
            elif key == "rigid_ends" and not member.bends:
                message = f"`rigid_ends` is for members that bend, and {member.name} is a bar"
                hint = "put its pins in place with `offset`, or make it a beam with `hinge: both`"
            else:
                continue
            raise InputError(message, (*path, key), hint, on_key=True)

    def _node(self, beside: int, point: Vector) -> int:
        """The first beside A is A′, and the second A′2."""
        layout, joint, name = self.layout, self.layout.inner.joint(beside), ""
        while not name or name in layout.node_numbers:
            self.beside[joint] += 1
            name = f"{layout.names[joint]}′{self.beside[joint] if self.beside[joint] > 1 else ''}"
        layout.names.append(name)
        layout.points.append(point)
        return len(layout.names) - 1

    def _offsets(self, raw: Any, path: KeyPath) -> list[Vector]:
        axes, example = self.layout.kind.axes, f"[0, -0.2{', 0' * (len(self.layout.kind.axes) - 2)}]"
        if not isinstance(raw, dict) or not raw:
            raise InputError("expected a vector for `start`, `end` or both", path, f"as in `{{start: {example}}}`")
        given, vectors = entries.fields(raw, path, keys.OFFSET), []
        for word in ("start", "end"):
            vector: list[Scalar] = [0, 0, 0]
            if word in given and (not isinstance(given[word], list) or len(given[word]) != len(axes)):
                hint = f"give it in global axes, as in {example}"
                raise InputError(f"expected a vector of {len(axes)} lengths", (*path, word), hint)
            for axis, item in zip(axes, entries.sequence(given.get(word, ""), (*path, word))):
                vector[axis] = self.layout.values.scalar(*item, LENGTH)
            vectors.append(tuple(vector))
        return vectors

    def _moved(self, parts: list[Member], entry: Entry, path: KeyPath) -> list[Member]:
        """A node that is joined along the member gets an arm too, to the same share of its length."""
        layout, field, where = self.layout, self.field, (*path, "offset")
        (first, last), before = self._offsets(entry["offset"], where), parts[-1].origin + parts[-1].length
        line = minus(layout.points[parts[-1].end], layout.points[parts[0].start])
        chord = plus(line, minus(last, first))
        ahead = sum(a * b for a, b in zip(chord, line)) / before
        if field.is_zero(ahead, before) or not field.assume(ahead, before):
            raise InputError(f"these offsets leave {parts[0].name} no length", where, "check their signs and units")
        length = field.norm(chord)
        y_axis = None if layout.kind.is_plane else self.reread.y_axis(entry, path, chord, length, None)
        stops = [*((part.start, part.origin / before) for part in parts), (parts[-1].end, field.one)]
        ends = [self._arm(parts[0], node, plus(first, times(s, minus(last, first))), path) for node, s in stops]
        for k, (node, _) in enumerate(stops):
            if node in self.reread.hinges and ends[k] != node and parts[0].bends:
                hint = "give the members `hinge`, which stands at their offset ends; or add a rigid member for the arm"
                raise InputError(f"{layout.names[node]} is in `hinges`, and cannot hold an arm", where, hint)
        return [
            part._replace(
                start=ends[k],
                end=ends[k + 1],
                length=part.length * length / before,
                origin=part.origin and part.origin * length / before,
                y_axis=y_axis,
            )
            for k, part in enumerate(parts)
        ]

    def _arm(self, member: Member, node: int, step: Vector, path: KeyPath) -> int:
        """Its far end; or the node itself, if it would have no length."""
        layout, field = self.layout, self.field
        if all(field.is_zero(part, member.length) for part in step):
            return node
        end, length = self._node(node, plus(layout.points[node], step)), field.norm(step)
        layout.inner.offset_ends[end] = node
        if self.arm_section is None:
            self.arm_section = len(layout.sections)
            layout.sections.append((with_stiffness(field, [None] * 6, length), True))
        up, east = unit_vector(field, layout.kind.up, 3), unit_vector(field, 0, 3)
        is_upright = all(field.is_zero(part, 1000 * length) for part in cross(step, up))
        y_axis = None if layout.kind.is_plane else east if is_upright else up
        name = f"arm {layout.names[node]}–{layout.names[end]}"
        self.arms.append(Member(name, node, end, length, "beam", self.arm_section, y_axis))
        self.arm_paths.append(path)
        return end

    def _lengths(self, raw: Any, path: KeyPath) -> list[Scalar]:
        if not isinstance(raw, list) or len(raw) != 2:
            raise InputError("expected two lengths: at the start and at the end", path, "as in `rigid_ends: [0.2, 0]`")
        lengths = [self.layout.values.scalar(*item, LENGTH) for item in entries.sequence(raw, path)]
        for k in (k for k, length in enumerate(lengths) if length and not self.field.assume(length)):
            raise InputError("a rigid length cannot be negative", (*path, k))
        return lengths

    def _with_rigid_ends(self, parts: list[Member], entry: Entry, path: KeyPath) -> list[Member]:
        parts, where = list(parts), (*path, "rigid_ends")
        lengths, is_joined = self._lengths(entry["rigid_ends"], where), len(parts) > 1
        for end in (end for end in (START, END) if lengths[end]):
            k = 0 if end == START else len(parts) - 1
            left = parts[k].length - lengths[end]
            try:
                has_room = not self.field.is_zero(left, parts[k].length) and self.field.assume(left, parts[k].length)
            except OpenOrderError as error:
                raise error.at(where) from None
            if not has_room and is_joined:
                node = self.layout.names[self.layout.inner.joint(parts[k].nodes[1 - end])]
                hint = f"shorten it, or end the member at {node}"
                raise InputError(f"a rigid end of {parts[k].name} reaches {node}, which is joined to it", where, hint)
            if not has_room:
                hint = "check the unit; for a member that is rigid throughout, write `rigid: true`"
                raise InputError(f"these rigid ends leave nothing of {parts[k].name} to deform", where, hint)
            parts[k : k + 1] = self._cut(parts[k], end, lengths[end], entry, path)
        return parts

    def _cut(self, part: Member, end: int, rigid: Scalar, entry: Entry, path: KeyPath) -> list[Member]:
        """The member's releases go to the inner end. A pin in `hinges` is the node's, and stays there."""
        layout, outer = self.layout, part.nodes[end]
        at, (a, b) = rigid if end == START else part.length - rigid, (layout.points[node] for node in part.nodes)
        face = self._node(outer, plus(a, times(at / part.length, minus(b, a))))
        layout.inner.faces[face] = outer
        pin = tuple((end, force) for force in self.moments if outer in self.reread.hinges)
        if pin and entry.keys() & {"hinge", "release"}:
            hint = "take the node out of `hinges`, or the member's own `hinge` and `release` away"
            message = f"{part.name} has rigid ends and releases, and {layout.names[outer]} is in `hinges` too"
            raise InputError(message, (*path, "rigid_ends"), hint)
        pieces = [
            part._replace(end=face, length=at),
            part._replace(start=face, length=part.length - at, origin=part.origin + at),
        ]
        pieces[end] = pieces[end]._replace(releases=pin, joints=())
        pieces[1 - end] = pieces[1 - end]._replace(releases=tuple(r for r in part.releases if r not in pin))
        return pieces

    def _with_section(self, part: Member, entry: Entry, path: KeyPath, length: Scalar) -> Member:
        layout, section = self.layout, part.section
        if section not in self.reread.uniform:
            is_whole = self.field.is_zero(part.length - length, length)
            section = self.reread.section(entry, path, part, (part.origin, part.length if is_whole else length))
        if layout.inner.is_rigid(part.nodes):
            if section not in self.stiffened:
                self.stiffened[section] = len(layout.sections)
                layout.sections.append(layout.sections[section])
            section = self.stiffened[section]
        return part._replace(section=section)
