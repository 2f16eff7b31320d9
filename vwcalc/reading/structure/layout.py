"""The points, stretches and spans of the structure that loads and questions refer to."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple, TypeVar

from vwcalc.algebra.calculus import integral
from vwcalc.algebra.curve import Curve, variable
from vwcalc.algebra.formula.decimals import in_decimals, is_not_integer
from vwcalc.algebra.formula.notation import plain
from vwcalc.algebra.scalars import Scalar, Terms, absent, plus, total
from vwcalc.errors import InputError, KeyPath, OpenOrderError
from vwcalc.model.lines import STEEP
from vwcalc.model.loads import LineLoad, Point, Strain
from vwcalc.model.questions import LENGTH, NUMBER, Stretch
from vwcalc.model.structure import (
    DIRECTIONS,
    END,
    START,
    Constraint,
    Kind,
    Vector,
)
from vwcalc.reading.quantities.spelling import normalised
from vwcalc.reading.quantities.values import Coordinate, Values
from vwcalc.reading.structure.centre_lines import CentreLines
from vwcalc.reading.syntax import entries
from vwcalc.reading.syntax.entries import AlreadyReported, Entry, Mistakes

Spread = TypeVar("Spread", LineLoad, Strain)
_NUMBER_AND_UNIT = re.compile(r"(\d+)(?:\.(\d+))? *(?:[A-Za-z]+)?")


class Extent(NamedTuple):
    """A range along one member or beam, with all its parts. `start` and `end` are in the order typed."""

    stretches: list[Stretch]
    start: Scalar
    end: Scalar


class Layout(CentreLines):
    """A beam has its own layout, in which every place is a position."""

    def __init__(self, kind: Kind, values: Values, mistakes: Mistakes, top: Entry) -> None:
        super().__init__(kind, values, mistakes, top)
        self.constraints: list[Constraint] = []
        self.of_stages: list[Layout] = []  # the same layout, as each case that changes it has it
        # The nodes with a load or a support but no member, which are wrong unless a constraint ties them.
        self.unreached: dict[int, InputError] = {}

    @property
    def tied(self) -> set[int]:
        return {node for constraint in self.constraints if constraint.nodes[1:] for node in constraint.nodes}

    def allowed(self, six: Terms, path: KeyPath, what: str) -> Terms:
        """Refuse a load or a question that leaves the directions of this kind of structure."""
        for i, part in enumerate(six):
            if not absent(part):
                if i not in self.kind.freedoms:
                    moves = ", ".join(DIRECTIONS[j] for j in self.kind.freedoms)
                    hint = "check the axis, or use a kind that moves that way"
                    if self.kind.name == "beam":
                        hint = "in a beam y is up and z points at you; it moves along z only under `fz`, `wz` or `my`"
                    elif self.kind.is_plane and DIRECTIONS[i] in ("z", "ry"):
                        hint = f"in a {self.kind.name} y is up and z points at you, so write fy, wy and mz for gravity"
                        hint += "; for loads out of the plane use `kind: space-frame`"
                    raise InputError(
                        f"{what} is along {DIRECTIONS[i]}, but a {self.kind.name} moves only in {moves}", path, hint
                    )
                self.active.add(i)
                self.first_uses.setdefault(i, path)
        return six

    def support(self, raw: Any, path: KeyPath, why: str, in_any_case: bool = False) -> int:
        node = self.point({"at": raw}, path[:-1]).node
        if node is not None and any(
            node in each.supported for each in (self, *(self.of_stages if in_any_case else ()))
        ):
            return node
        if self.mistakes.errors:
            raise AlreadyReported
        raise InputError(f"there is no support at {raw}", path, f"{why}; add one in `supports`, or name another place")

    def has_sides(self, point: Point) -> bool:
        """Whether `side` means anything here."""
        return self.kind.name == "beam" or (point.member >= 0 and len(self.parts(point.member)) > 1)

    def span_of(self, member: int) -> str:
        """The name of the span that holds a member. A joined member has one between each two supports or columns."""
        name, parts = self.members[member].name, self.parts(member)
        cuts = [part for part in parts[1:] if self._is_propped(self.inner.anchor(self.members[part].start), name)]
        if not cuts:
            return name
        first = max((cut for cut in cuts if cut <= member), default=parts[0])
        last = min((cut - 1 for cut in cuts if cut > member), default=parts[-1])
        return f"{name} ({self.names[self.members[first].start]}–{self.names[self.members[last].end]})"

    def _is_propped(self, node: int, beam: str) -> bool:
        others = (m for m, _ in self.members_at[node] if self.members[m].name != beam)
        return any(link.node == node for link in self.links) or any(self.steepness(m) > STEEP for m in others)

    def steepness(self, index: int) -> float:
        """The member's rise over its length."""
        member, up = self.members[index], self.kind.up
        return abs(self.field.sample((self.points[member.end][up] - self.points[member.start][up]) / member.length))

    def total_length(self, member: int) -> Scalar:
        last = self.members[self.parts(member)[-1]]
        return last.origin + last.length if last.origin else last.length

    def curve_length(self, member: int) -> Scalar:
        """Of all its parts, measured along it even if it is a parabola."""
        if not self.members[member].parabola:
            return self.total_length(member)
        parts = ((Curve.of(self.axis(part).slant), self.members[part].length) for part in self.parts(member))
        return total(integral(self.field, [slant], 0, length) for slant, length in parts)

    def per_dx(self, load: Spread) -> Spread:
        """What is given per length of a parabola, per unit of its level x."""
        if not self.members[load.member].parabola:
            return load
        changes: dict[str, Any] = {"factors": ()} if isinstance(load, Strain) else {}
        return load._replace(value=tuple(curve * self.axis(load.member).slant for curve in load.value), **changes)

    def distance(self, raw: Any, path: KeyPath, member: int) -> Scalar:
        """How far along a member with all its parts: a length, a percentage, or the name of a node on it."""
        parts, length = [self.members[part] for part in self.parts(member)], self.total_length(member)
        stops = [*((part.start, part.origin) for part in parts), (parts[-1].end, length)]
        name = parts[0].name
        nodes = {self.names[self.inner.anchor(node)]: x for node, x in stops if node not in self.inner.faces}
        if isinstance(raw, str) and raw in nodes:
            self._refuse_if_also_a_distance(raw, path, name, nodes[raw], length)
            return nodes[raw]
        if isinstance(raw, str) and raw in self.node_numbers and raw[0].isalpha() and raw not in self.values.parameters:
            raise InputError(f"{raw} is not an end of {name}", path, "give a distance or a percentage along it")
        return self.on_line(raw, path, length, name)

    def _refuse_if_also_a_distance(self, raw: str, path: KeyPath, name: str, meant: Scalar, length: Scalar) -> None:
        if raw.isascii() and raw.isdigit():
            number = self.field.number(int(raw))
            if self.field.known_sign(length - number) in (0, 1) and not self.field.is_zero(number - meant, length):
                hint = "write 0% or 100% for the node, or give the distance a decimal point"
                raise InputError(f"{raw} may be the node or a distance along {name}", path, hint)

    def on_line(self, raw: Any, path: KeyPath, length: Scalar, name: str) -> Scalar:
        field = self.field
        if isinstance(raw, str) and raw.rstrip().endswith("%"):
            position = self.values.scalar(raw.rstrip()[:-1], path, NUMBER) * length / 100
        else:
            position = self.values.scalar(raw, path, LENGTH)
            position = length if _is_rounded_end(self.values, raw, path, position, length, name) else position
        if not (field.assume(position, length) and field.assume(length - position, length)):
            message = f"{raw} lies off {name}, which runs from 0 to {self.show(length)}"
            raise InputError(message, path, "check the unit; the far end is also `100%`")
        return (
            0 if field.is_zero(position, length) else length if field.is_zero(length - position, length) else position
        )

    def show(self, length: Scalar) -> str:
        unit, formula = "" if self.field.symbols(length) else self.values.units.length, self.field.formula(length)
        if self.field.exact:
            self.decimal_forms[plain(formula)] = plain(in_decimals(formula, is_not_integer))
        return f"{plain(formula)} {unit}".rstrip()

    def point(self, entry: Entry, path: KeyPath) -> Point:
        """A member's end is its node, unless a release parts them."""
        raw, where = entries.required(entry, path, "at", "say where, as in `at: B`"), (*path, "at")
        if "member" not in entry:
            return Point(self.node(raw, where))
        first = self.member(entry["member"], (*path, "member"))

        return self.on_parts(
            self.parts(first), self.distance(raw, where, first), entries.option(entry, path, "side"), where
        )

    def on_parts(self, parts: range, position: Scalar, side: str | None, path: KeyPath) -> Point:
        """Where two parts meet, `side` chooses between them."""
        for index in reversed(parts[1:]):
            origin = self.members[index].origin
            order = self.compare(position, origin, origin, path)
            if order > 0 or (order == 0 and side == "right"):
                return self.on_member(index, position - origin)
            if order == 0:
                before = self.on_member(index - 1, self.members[index - 1].length)
                if self.members[index].start in self.inner.faces and not side:  # the side that deforms
                    is_rigid = self.inner.is_rigid(self.members[index].nodes)
                    return before if is_rigid else self.on_member(index, 0)
                return before if side or before.node is not None else Point(self.members[index].start)
        return self.on_member(parts[0], position)

    def is_released(self, member: int, end: int) -> bool:
        """In any stage."""
        return any(layout.members[member].is_released(end) for layout in (self, *self.of_stages))

    def on_member(self, index: int, position: Scalar) -> Point:
        member = self.members[index]
        for end, node, x in ((START, member.start, 0), (END, member.end, member.length)):
            if self.field.is_zero(position - x, member.length) and not self.is_released(index, end):
                return Point(node, index, x)
        return Point(None, index, position)

    def location(self, point: Point) -> Vector:
        if point.node is not None:
            return self.points[point.node]
        start = self.points[self.members[point.member].start]
        return plus(start, self.axis(point.member).offset(self.field, point.position))

    def describe(self, point: Point) -> str:
        if point.node is not None and (point.node not in self.inner or point.member < 0):
            return self.names[point.node]
        member = self.members[point.member]
        for node, x in ((member.start, 0), (member.end, member.length)):
            if self.field.is_zero(point.position - x, member.length) and node not in self.inner.faces:
                return f"end {self.names[self.inner.anchor(node)]} of {member.name}"
        return f"the point {self.show(member.origin + point.position)} along {member.name}"

    def stretches(self, entry: Entry, path: KeyPath, everywhere: bool = False) -> list[Stretch]:
        return [stretch for run in self.runs(entry, path, everywhere) for stretch in run.stretches]

    def runs(self, entry: Entry, path: KeyPath, everywhere: bool = False) -> list[Extent]:
        """What the entry covers of each member that it names."""
        if "member" not in entry and (not everywhere or "from" in entry or "to" in entry):
            raise InputError("`member` is missing", path, "name a member, a list of them, or `all`")
        runs = []
        for first in self.member_list(entry.get("member", "all"), (*path, "member")):
            parts, length = self.parts(first), self.total_length(first)
            if "from" in entry or "to" in entry:
                start, end = self.bounds(entry, path, length, partial(self.distance, member=first))
                runs.append(Extent(self.between(parts, *self.ascending(start, end), path), start, end))
            else:
                runs.append(Extent([Stretch(part, 0, self.members[part].length) for part in parts], 0, length))
        return runs

    def between(self, parts: range, start: Scalar, end: Scalar, path: KeyPath) -> list[Stretch]:
        if len(parts) == 1:
            return [Stretch(parts[0], start, end)]
        stretches = []
        for index in parts:
            origin, length = self.members[index].origin, self.members[index].length
            low, high, scale = start - origin, end - origin, origin + length
            if self.compare(start, scale, scale, path) < 0 < self.compare(end, origin, scale, path):
                low = low if self.compare(start, origin, scale, path) > 0 else 0
                stretches.append(Stretch(index, low, high if self.compare(end, scale, scale, path) < 0 else length))
        return stretches

    def bounds(
        self, entry: Entry, path: KeyPath, length: Scalar, read: Callable[[Any, KeyPath], Scalar]
    ) -> tuple[Scalar, Scalar]:
        """As typed. Where symbols leave their order open, `from` is taken to come first."""
        start = read(entry["from"], (*path, "from")) if "from" in entry else 0
        end = read(entry["to"], (*path, "to")) if "to" in entry else length
        if self.field.is_zero(end - start, length):
            raise InputError("this stretch has no length", (*path, "from" if "from" in entry else "to"))
        self.field.assume(end - start, length)
        return start, end

    def ascending(self, a: Scalar, b: Scalar) -> tuple[Scalar, Scalar]:
        return (a, b) if self.field.compare(a, b) < 0 else (b, a)

    def along(self, origin: Scalar, start: Scalar, end: Scalar) -> Coordinate:
        """For a part that begins at `origin`, under something that runs from `start` to `end` of its member."""
        x = variable(self.field) + origin
        return Coordinate(x, (x - start) / (end - start))

    def spread(self, entry: Entry, path: KeyPath) -> Iterator[tuple[Stretch, Callable[[], Coordinate]]]:
        for stretches, start, end in self.runs(entry, path):
            for stretch in stretches:
                yield stretch, partial(self.along, self.members[stretch.member].origin, start, end)

    def compare(self, a: Scalar, b: Scalar, scale: Scalar, path: KeyPath) -> int:
        try:
            return self.field.compare(a, b, scale)
        except OpenOrderError as error:
            raise error.at(path) from None


def _is_rounded_end(values: Values, raw: str, path: KeyPath, position: Scalar, length: Scalar, name: str) -> bool:
    """Whether a number is the length to the digits typed, as 4.24 is of √18.

    One digit says too little, and two get a warning.
    """
    typed, true = values.field.value(position), values.field.value(length)
    if typed is None or true is None or not 1e-12 < abs(typed / true - 1) < 0.05:
        return False
    if not (found := _NUMBER_AND_UNIT.fullmatch(normalised(raw))):
        return False
    integer, decimals = found[1], found[2] or ""
    figures = int(integer + decimals)
    true_figures = figures * true / typed
    digits = len(str(figures)) - (not decimals)
    # Short of a length that could have been typed in full, the number means what it says.
    is_plain_length = math.isclose(true_figures, round(true_figures, 4), rel_tol=1e-12)
    if digits < 2 or abs(true_figures - figures) > 0.5000001 or (typed < true and is_plain_length):
        return False
    if digits == 2:
        hint = "write 100% for the end, or more digits for a point beside it"
        values.warn(f"{raw} is taken as the end of {name}, at {true:.6g}", path, hint)
    return True
