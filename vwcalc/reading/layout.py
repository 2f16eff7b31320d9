"""The structure as it is being read: what loads and questions refer to by name or position."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property, partial
from typing import Any

from vwcalc.errors import Finding, InputError, OpenOrderError, Path, nearest
from vwcalc.formula.notation import plain
from vwcalc.model.geometry import Axis, member_axis
from vwcalc.model.loads import Point
from vwcalc.model.questions import LENGTH, NUMBER, Stretch
from vwcalc.model.structure import (
    DIRECTIONS,
    END,
    START,
    Kind,
    Link,
    Member,
    Section,
    Vector,
    ends_at_nodes,
)
from vwcalc.numbers.curve import variable
from vwcalc.numbers.field import Scalar, absent, plus
from vwcalc.reading import entries
from vwcalc.reading.entries import AlreadyReported, Entry, Mistakes
from vwcalc.reading.properties import Layer, Properties, layer_entry
from vwcalc.reading.values import Along, Values


class Layout:
    """Nodes and named members. A beam has its own layout, in which places are positions."""

    def __init__(self, kind: Kind, values: Values, mistakes: Mistakes, top: Entry) -> None:
        self.kind, self.values, self.field, self.mistakes = kind, values, values.field, mistakes
        self.names: list[str] = []
        self.points: list[Vector] = []
        self.members: list[Member] = []
        self.member_paths: list[Path] = []
        self.sections: list[tuple[Properties | Section, bool]] = []  # each with whether its members bend
        self.links: list[Link] = []
        self.node_numbers: dict[str, int] = {}
        self.member_numbers: dict[str, int] = {}
        self.broken: set[str] = set()  # names whose own entry was wrong
        self.active: set[int] = set()  # the directions that something loads or asks for
        self.warnings: list[Finding] = []
        self.base_section = layer_entry(top.get("section", ""), ("section",))
        named = entries.mapping(top.get("sections", ""), ("sections",))
        self.named_sections = {name: layer_entry(raw, ("sections", name)) for name, raw in named.items()}
        self.sections_used: set[str] = set()

    def section_layer(self, raw: Any, path: Path, along: Callable[[], Along]) -> Layer:
        if isinstance(raw, str) and raw in self.named_sections:
            self.sections_used.add(raw)
            return Layer(self.named_sections[raw], ("sections", raw), along)
        if isinstance(raw, str) and raw and not entries.is_word(raw, "rigid"):
            raise InputError(f"there is no section {raw}", path, nearest(raw, self.named_sections, "sections"))
        return Layer(layer_entry(raw, path), path, along)

    def properties(self, member: int, path: Path) -> Properties:
        found = self.sections[self.members[member].section][0]
        if isinstance(found, Section):
            raise InputError(f"{self.members[member].name} is a spring, and has no section", path)
        return found

    @cached_property
    def meeting(self) -> list[list[tuple[int, int]]]:
        return ends_at_nodes(self.members, len(self.names))

    @cached_property
    def has_releases(self) -> bool:
        return any(member.releases for member in self.members)

    def axis(self, member: int) -> Axis:
        return member_axis(self.field, self.points, self.members[member])

    def _number(self, raw: Any, path: Path, numbers: dict[str, int], noun: str) -> int:
        name = entries.text(raw, path, f"the name of a {noun}")
        if name in self.broken and name not in numbers:
            raise AlreadyReported
        if name not in numbers:
            raise InputError(f"there is no {noun} {name}", path, nearest(name, numbers, f"{noun}s"))
        return numbers[name]

    def node(self, raw: Any, path: Path) -> int:
        return self._number(raw, path, self.node_numbers, "node")

    def member(self, raw: Any, path: Path) -> int:
        return self._number(raw, path, self.member_numbers, "member")

    def member_list(self, raw: Any, path: Path) -> list[int]:
        if isinstance(raw, str) and raw in self.member_numbers:
            return [self.member_numbers[raw]]
        if entries.is_word(raw, "all"):
            return list(range(len(self.members)))
        members = [self.member(*item) for item in entries.sequence(raw, path)]
        if not members or len(set(members)) < len(members):
            raise InputError("a member is listed twice" if members else "expected a member, a list or `all`", path)
        return members

    def distance(self, raw: Any, path: Path, member: int) -> Scalar:
        """How far along a member: a length, a percentage, or the name of an end node."""
        name, start, end, length, *_ = self.members[member]
        if raw in (self.names[start], self.names[end]):
            self._refuse_if_also_a_distance(raw, path, member)
            return 0 if raw == self.names[start] else length
        if isinstance(raw, str) and raw in self.node_numbers and raw[0].isalpha() and raw not in self.values.parameters:
            raise InputError(f"{raw} is not an end of {name}", path, "give a distance or a percentage along it")
        return self.on_line(raw, path, length, name)

    def _refuse_if_also_a_distance(self, raw: str, path: Path, member: int) -> None:
        name, start, _, length, *_ = self.members[member]
        if raw.isascii() and raw.isdigit():
            number, meant = self.field.number(int(raw)), 0 if raw == self.names[start] else length
            if self.field.known_sign(length - number) in (0, 1) and not self.field.is_zero(number - meant, length):
                hint = "write 0% or 100% for the node, or give the distance a decimal point"
                raise InputError(f"{raw} may be the node or a distance along {name}", path, hint)

    def on_line(self, raw: Any, path: Path, length: Scalar, name: str) -> Scalar:
        field = self.field
        if isinstance(raw, str) and raw.rstrip().endswith("%"):
            position = self.values.scalar(raw.rstrip()[:-1], path, NUMBER) * length / 100
        else:
            position = self.values.scalar(raw, path, LENGTH)
        if not (field.assume(position, length) and field.assume(length - position, length)):
            message = f"{raw} lies off {name}, which runs from 0 to {self.show(length)}"
            raise InputError(message, path, "check the unit; the far end is also `100%`")
        return (
            0 if field.is_zero(position, length) else length if field.is_zero(length - position, length) else position
        )

    def show(self, length: Scalar) -> str:
        unit = "" if self.field.symbols(length) else self.values.units.length
        return f"{plain(self.field.formula(length))} {unit}".rstrip()

    def point(self, entry: Entry, path: Path) -> Point:
        """A member's end is its node, unless a release parts them."""
        raw, where = entries.required(entry, path, "at", "say where, as in `at: B`"), (*path, "at")
        if "member" not in entry:
            return Point(self.node(raw, where))
        member = self.member(entry["member"], (*path, "member"))
        return self.on_member(member, self.distance(raw, where, member))

    def on_member(self, index: int, position: Scalar) -> Point:
        member = self.members[index]
        for end, node, x in ((START, member.start, 0), (END, member.end, member.length)):
            if self.field.is_zero(position - x, member.length) and not member.is_released(end):
                return Point(node, index, x)
        return Point(None, index, position)

    def location(self, point: Point) -> Vector:
        if point.node is not None:
            return self.points[point.node]
        start = self.points[self.members[point.member].start]
        return plus(start, self.axis(point.member).offset(self.field, point.position))

    def describe(self, point: Point) -> str:
        if point.node is not None:
            return self.names[point.node]
        member = self.members[point.member]
        for node, x in ((member.start, 0), (member.end, member.length)):
            if self.field.is_zero(point.position - x, member.length):
                return f"end {self.names[node]} of {member.name}"
        return f"the point {self.show(point.position)} along {member.name}"

    def stretches(self, entry: Entry, path: Path, everywhere: bool = False) -> list[Stretch]:
        if "member" not in entry and (not everywhere or "from" in entry or "to" in entry):
            raise InputError("`member` is missing", path, "name a member, a list of them, or `all`")
        members = self.member_list(entry.get("member", "all"), (*path, "member"))
        if "from" not in entry and "to" not in entry:
            return [Stretch(m, 0, self.members[m].length) for m in members]
        return [
            Stretch(m, *self.bounds(entry, path, self.members[m].length, partial(self.distance, member=m)))
            for m in members
        ]

    def bounds(
        self, entry: Entry, path: Path, length: Scalar, read: Callable[[Any, Path], Scalar]
    ) -> tuple[Scalar, Scalar]:
        start = read(entry["from"], (*path, "from")) if "from" in entry else 0
        end = read(entry["to"], (*path, "to")) if "to" in entry else length
        if self.field.is_zero(end - start, length) or not self.field.assume(end - start, length):
            raise InputError("`from` must come before `to`", (*path, "from" if "from" in entry else "to"))
        return start, end

    def along(self, stretch: Stretch, whole: list[Stretch]) -> Along:
        x = variable(self.field)
        return Along(x, (x - stretch.start) / (stretch.end - stretch.start))

    def allowed(self, six: Vector, path: Path, what: str) -> Vector:
        """Refuse a load or a question that leaves the directions of this kind of structure."""
        for i, part in enumerate(six):
            if not absent(part):
                if i not in self.kind.freedoms:
                    moves = ", ".join(DIRECTIONS[j] for j in self.kind.freedoms)
                    hint = "check the axis, or use a kind that moves that way"
                    raise InputError(
                        f"{what} is along {DIRECTIONS[i]}, but a {self.kind.name} moves only in {moves}", path, hint
                    )
                self.active.add(i)
        return six

    def compare(self, a: Scalar, b: Scalar, scale: Scalar, path: Path) -> int:
        try:
            return self.field.compare(a, b, scale)
        except OpenOrderError as error:
            raise error.at(path) from None
