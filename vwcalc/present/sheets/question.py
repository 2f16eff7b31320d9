"""A problem as it is set: the data that a drawing does not give, and what is asked. Nothing here is solved."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby

from vwcalc.algebra.curve import Curve
from vwcalc.algebra.formula.notation import Text
from vwcalc.algebra.scalars import Scalar
from vwcalc.answering.formatters import Formatter, formatter, movement_formatter, stress_formatter
from vwcalc.errors import capitalised, listed
from vwcalc.model.loads import LineLoad, PointLoad, Strain
from vwcalc.model.model import Model
from vwcalc.model.questions import (
    FORCE,
    LENGTH,
    NUMBER,
    Coefficient,
    Dimension,
    InternalForce,
    Modal,
    Question,
    Stress,
    UnknownValue,
)
from vwcalc.model.structure import AXIAL, DIRECTIONS, FORCE_NAMES, MOMENT, STIFFNESSES, Link, Y, is_angular
from vwcalc.present.sheets.words import about, amount, as_text, mode_noun

DIGITS = 6  # enough that rounding the data costs a student nothing
MOST_CHAINED = 8  # places along one axis that a chain of dimensions has room for
_MOMENT_SIGN = "positive with the right-hand face in tension, looking from the member's start to its end"


def plain_cases(model: Model) -> list[str]:
    return [case for case in model.cases if case not in model.combinations]


def asked(model: Model, question: Question, case: str, unit: str) -> str:
    """As in `sag: the displacement at B, in mm, positive down`."""
    parts = [
        f"the {noun_of(question)}",
        f"in case {case}" if case else "",
        unit and f"in {unit}",
        _sign(model, question),
    ]
    words = ", ".join(filter(None, parts))
    words += f" (method: {question.method})" if question.method else ""
    words += f"; its limit is {question.limit.text}" if question.limit else ""
    words += f"; it must be at least {question.at_least.text}" if question.at_least else ""
    return f"{question.name}: {words}" if question.about else words


def noun_of(question: Question) -> str:
    if isinstance(question, Coefficient | UnknownValue):
        return f"value of {question.subject}"
    if isinstance(question, Modal):
        return mode_noun(question)
    if question.is_equation:
        return f"equation of the {about(question).removesuffix(' at x')}"
    return f"movement of {about(question)}" if about(question).endswith(" apart") else about(question)


def _sign(model: Model, question: Question) -> str:
    if question.senses[0]:
        return f"positive {question.senses[0]}"
    if isinstance(question, Stress) or (isinstance(question, InternalForce) and question.force == AXIAL):
        return "positive in tension"
    if isinstance(question, InternalForce) and question.force == MOMENT:
        kind = model.structure.kind
        return "positive when sagging" if kind.name in ("beam", "grid") else _MOMENT_SIGN if kind.is_plane else ""
    return ""


def data_of(model: Model) -> list[str]:
    """A sentence for each fact."""
    data = Data(model)
    parts = data.members, data.geometry, data.supports, data.loads, data.combinations, data.conditions
    return [f"{line}." for part in parts for line in part()]


class Data:
    """A model's facts, as sentences without their full stops."""

    def __init__(self, model: Model) -> None:
        self.model, self.structure, self.field = model, model.structure, model.field

    def shown(self, shown: Formatter, value: Scalar) -> str:
        return as_text(amount(shown, value), DIGITS)

    def value(self, value: Scalar, dimension: Dimension = LENGTH) -> str:
        return self.shown(formatter(self.model, dimension), value)

    def movement(self, value: Scalar) -> str:
        return self.shown(movement_formatter(self.model, False, values=[value]), value)

    def law(self, name: str, curve: Curve, dimension: Dimension, member: int) -> str:
        """A symbol that stands for itself is only named."""
        if curve.is_constant:
            text = self.value(curve.constant, dimension)
            return name if text == name else f"{name} = {text}"
        shown, offset = formatter(self.model, dimension), self.structure.offset(member)
        moved = curve.substituted(self.field, self.field.one, -offset)
        formula = Text(DIGITS).write(shown.curve(moved, offset + self.structure.members[member].length))
        start = self.structure.names[self.structure.members[self.structure.parts(member)[0]].start]
        return f"{name} = ({formula}) {shown.unit}".strip() + ("" if self.structure.is_beam else f", x from {start}")

    def gathered(self, facts: Iterable[tuple[int, str]]) -> Iterator[str]:
        """The members that have one fact in common share a line."""
        having: dict[str, list[int]] = {}
        for member, fact in facts:
            having.setdefault(fact, []).append(member)
        yield from (f"{self.named(sorted(set(members)))}: {fact}" for fact, members in having.items() if fact)

    def named(self, members: Sequence[int]) -> str:
        structure = self.structure
        if len(members) == len(structure.members):
            return "Throughout"
        if not structure.is_beam:
            return listed(dict.fromkeys(structure.members[m].name for m in members), most=40)
        runs = ([m for _, m in run] for _, run in groupby(enumerate(members), lambda pair: pair[1] - pair[0]))
        ends = ((structure.members[run[0]].start, structure.members[run[-1]].end) for run in runs)
        return capitalised(listed(f"from {structure.names[a]} to {structure.names[b]}" for a, b in ends))

    def members(self) -> Iterator[str]:
        facts = ((*self.stiffnesses(m), *self.particulars(m)) for m in range(len(self.structure.members)))
        yield from self.gathered((m, ", ".join(some) or "rigid") for m, some in enumerate(facts))
        if self.structure.sections.any(lambda section: section.neglected):
            yield "Neglect any deformation for which no stiffness is given"
        if self.model.is_second_order:
            yield "Take equilibrium in the deflected shape"

    def stiffnesses(self, index: int, only_laws: bool = False) -> Iterator[str]:
        member = self.structure.members[index]
        section = self.structure.sections[member.section]
        for force in reversed(self.structure.forces_of(member)):
            if (stiffness := section.stiffness[force]) and member.type == "spring":
                yield self.law("k", stiffness / member.length, (1, -1, 0), index)
            elif stiffness and not (only_laws and stiffness.is_constant):
                yield self.law(STIFFNESSES[force], stiffness, (1, 2 * is_angular(force), 0), index)

    def particulars(self, index: int, with_moduli: bool = True) -> Iterator[str]:
        member = self.structure.members[index]
        section = self.structure.sections[member.section]
        if law := section.power_law:
            yield f"force = {self.value(law.b, NUMBER)} × extension^({self.value(law.c, NUMBER)})"
        if section.bed is not None:
            yield f"on a bed of {self.value(section.bed, (1, -2, 0))}"
        for name, per, power in zip(("A", "W", "Wy"), (with_moduli and section.fibres) or (), (2, 3, 3)):
            if isinstance(per, Curve) and per and per.is_constant:
                size = 1 / per.constant  # negative where the +y face is in compression
                yield f"{name} = {self.value(size * (self.field.known_sign(size) or 1), (0, power, 0))}"
        for end, force, size in member.joints:
            spring = self.value(size, (1, 1 if is_angular(force) else -1, 0))
            yield f"a spring of {spring} against {FORCE_NAMES[force]} at {self.structure.names[member.nodes[end]]}"
        if way := member.one_way:
            gap = f" after a gap of {self.movement(way.gap)}" if way.gap else ""
            yield f"{'tension' if way.sense > 0 else 'compression'} only{gap}"

    def geometry(self) -> Iterator[str]:
        structure = self.structure
        points = structure.points[: len(structure.own_nodes)]
        is_chained = structure.kind.is_plane and all(
            len(set(self.field.samples(structure.arrays.points[:, axis]).round(9))) <= MOST_CHAINED for axis in (0, 1)
        )
        if not (structure.is_beam or is_chained):
            shown, axes = formatter(self.model, LENGTH, structure.extent), structure.kind.axes
            places = (", ".join(self.shown(shown._replace(unit=""), point[i]) for i in axes) for point in points)
            nodes = listed((f"{name} ({place})" for name, place in zip(structure.names, places)), most=60)
            yield f"Nodes ({', '.join(DIRECTIONS[i] for i in axes)}){shown.unit and f' in {shown.unit}'}: {nodes}"
        for index, member in enumerate(structure.members):
            if member.arc:
                yield f"{structure.label(index)} is a circular arc of radius {self.value(member.arc.radius)}"
            elif curve := member.parabola:
                rise = self.value(curve.bow * member.length * member.length / 4)
                grows = ", and its section grows as the secant of its slope" if curve.is_secant else ""
                yield f"{structure.label(index)} is a parabola that rises {rise} above the middle of its chord{grows}"

    def supports(self) -> Iterator[str]:
        springs: dict[str, list[str]] = {}
        for link in (link for link in self.structure.links if not link.others):
            node, ways = self.structure.names[link.node], [i for i, part in enumerate(link.direction) if part]
            if link.stiffness is not None:
                size = self.value(link.stiffness, (1, 1 if link.is_angular else -1, 0))
                size += "/rad" if link.is_angular and size.endswith(f"·{self.model.units.length}") else ""
                springs.setdefault(f"in {listed(DIRECTIONS[i] for i in ways)}: k = {size}", []).append(node)
            if link.gap is not None:
                yield f"The stop at {node} only pushes" + (f", after {self.movement(link.gap)}" if link.gap else "")
            elif len(ways) > 1 and self.structure.kind.is_plane and (slope := self._slope(link)):
                yield f"The roller at {node} runs on a slope of {slope}"
        for words, nodes in springs.items():
            yield f"The spring{'s' if nodes[1:] else ''} at {listed(nodes, most=40)}, {words}"

    def _slope(self, link: Link) -> str:
        x, y = (self.field.value(part) for part in link.direction[: Y + 1])
        return f"{abs(math.degrees(math.atan(x / y))):.{DIGITS}g}°" if x and y else ""

    def loads(self, with_places: bool = True) -> Iterator[str]:
        model = self.model
        loads = [load for case in plain_cases(model) for load in model.cases[case].loads]
        for case in plain_cases(model):
            strains = (load for load in model.cases[case].loads if isinstance(load, Strain))
            facts = self.gathered((load.member, self._strain(load)) for load in strains)
            yield from (fact + (f", in case {case}" if len(model.cases) > 1 else "") for fact in facts)
        if with_places and not self.structure.is_beam:  # whose drawing has the position of every load
            yield from dict.fromkeys(
                filter(None, (self._place(load) for load in loads if isinstance(load, PointLoad | LineLoad | Strain)))
            )
        yield from self._moving()
        if model.gravity is not None:
            unit = "/s²" if model.units.length else ""
            yield f"The downward loads are weights, with g = {self.value(model.gravity)}{unit}"

    def combinations(self) -> Iterator[str]:
        for name, factors in self.model.combinations.items():
            yield f"Case {name}: " + " + ".join(f"{self.value(f, NUMBER)} × {case}" for case, f in factors.items())

    def conditions(self) -> Iterator[str]:
        model = self.model
        for question, value in model.given:
            shown = movement_formatter(model, question.turns, values=[value]) if question.is_movement else None
            shown = stress_formatter(model, values=[value]) if isinstance(question, Stress) else shown
            size = self.shown(shown or formatter(model, question.dimension), value)
            yield f"The {noun_of(question)} is {size}"

    def _strain(self, load: Strain) -> str:
        """The drawing has these as they were typed, which may be by a name."""
        if load.cause == "misfit" and load.value[AXIAL].is_constant:
            parts = self.structure.parts(load.member)
            length = sum(self.structure.members[m].length for m in parts)
            is_whole = not self.structure.is_beam and not self._place(load)
            size = self.movement(load.value[AXIAL].constant * length)
            return f"a misfit of {size} (positive is too long)" if is_whole else ""
        facts = []
        for force, alpha, change, depth in load.factors:
            name = "ΔT between the faces" if force != AXIAL else "mean ΔT" if load.factors[1:] else "ΔT"
            if force != AXIAL and change.is_constant and self.field.known_sign(change.constant) == -1:
                change = -change  # the drawing says which face is the warmer
            facts += [self.law(name, change, (0, 0, 1), load.member), self.law("α", alpha, (0, 0, -1), load.member)]
            facts += [self.law("depth", depth, LENGTH, load.member)] if depth else []
        return ", ".join(dict.fromkeys(facts)).replace(" 1/", " per ")

    def _place(self, load: PointLoad | LineLoad | Strain) -> str:
        structure, (start, end) = self.structure, load.extent
        member, offset = structure.members[load.member], structure.offset(load.member)
        if self.field.is_zero(end - start - member.length, member.length):
            return ""
        origin = structure.names[structure.members[structure.parts(load.member)[0]].start]
        if isinstance(load, PointLoad):
            return f"On {member.name}, a load acts {self.value(offset + start)} from {origin}"
        first, last = self.value(offset + start), self.value(offset + end)
        return f"On {member.name}, a load lies between {first} and {last} from {origin}"

    def _moving(self) -> Iterator[str]:
        model = self.model
        within = {case: f" in case {case}" if len(model.cases) > 1 else "" for case in model.cases}
        for case in model.patches:
            yield f"The pattern load{within[case]} acts on each part or does not, whichever is worse"
        for case, drop in model.drops.items():
            yield f"The weight{within[case]} falls by {self.movement(drop.height)}"
        for case, factor in model.vehicle_factors.items():
            if (vehicle := model.vehicle) and factor:
                axles = listed((self.value(axle * factor, FORCE) for axle in vehicle.axles), most=40)
                gaps = f", {listed(map(self.value, vehicle.spacing), most=40)} apart," if vehicle.spacing else ""
                path = "–".join(self.structure.names[node] for node in model.path) or "the beam"
                yield f"A vehicle{within[case]} with axle loads of {axles}{gaps} moves along {path}"
