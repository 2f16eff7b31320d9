"""What moment-area and the conjugate beam share: the M/EI diagram, the supports' movements and the peak."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass
from string import ascii_uppercase
from typing import NamedTuple

from vwcalc.algebra.calculus import antiderivative
from vwcalc.algebra.curve import NOTHING, Curve
from vwcalc.algebra.formula import tree
from vwcalc.algebra.formula.tree import Expr, Name
from vwcalc.algebra.scalars import Scalar
from vwcalc.methods.beams.hand.areas import Area, Diagram, is_zero, less
from vwcalc.methods.beams.hand.beam import HandBeam, Place, Restraint
from vwcalc.methods.hand.page import NotByHand, Page, product
from vwcalc.methods.hand.steps import Equation, Known, Picture, Words
from vwcalc.model.questions import Movement
from vwcalc.model.structure import MOMENT, SHEAR
from vwcalc.solving.analysis import Analysis
from vwcalc.solving.answer import Answer

LONGEST_POSITION = 8  # by `tree.size`; a longer one is written by its name


class Term(NamedTuple):
    sign: int
    factors: tuple[Expr, ...]


class Station(NamedTuple):
    """An end, a support or a hinge."""

    place: Place
    cut: int
    is_hinge: bool
    held: dict[bool, Expr]  # what a support makes the slope (True) and the deflection (False)


@dataclass(frozen=True, eq=False)
class AreaSketch:
    """The areas to draw. With `stations`, they are drawn as the load on the conjugate beam."""

    areas: Sequence[Area]
    values: Mapping[str, Scalar]  # of the redundants, by the time that it is drawn
    stations: Sequence[Station] = ()


class AreaBeam(HandBeam):
    def __init__(self, analysis: Analysis, case: str) -> None:
        super().__init__(analysis, case)
        page, moments = self.page, self.write_moments()
        page.step("The M/EI diagram: its areas and their centroids")
        self.diagram = Diagram(page, self, moments)
        if self.diagram.areas:
            page.steps[-1].picture = self.sketch()
        self.stations = self._stations()

    def sketch(self, stations: Sequence[Station] = ()) -> Picture:
        return Picture(self.solved, False, sketch=AreaSketch(self.diagram.areas, self.page.values, stations))

    def _stations(self) -> list[Station]:
        if any(each.stiffness or each.settlement for each in self.restraints):
            self.page.step("The supports that move")
            self.page.say("A deflection v is positive up, and a slope θ counter-clockwise.")
        stations, last = [], len(self.structure.members)
        for node, cut in enumerate(self.line.node_cuts):
            place = self.node(node)
            here = [each for each in self.restraints if each.place.name == place.name]
            held = {each.turns: self._given(each) for each in here}
            if len(held) < len(here):
                raise NotByHand(f"two supports hold {place.name} in the same way")
            if held or place in self.hinges or node in (0, last):
                stations.append(Station(place, cut, place in self.hinges, held))
        return stations

    def _given(self, restraint: Restraint) -> Expr:
        page, side = self.page, self.page.formula(restraint.settlement)
        if not (restraint.stiffness or restraint.settlement):
            return tree.ZERO
        if restraint.stiffness:
            side = tree.add([side, tree.negated(product(restraint.force.expr, over=page.formula(restraint.stiffness)))])
        label = f"{'The spring' if restraint.stiffness else 'The settlement'} at {restraint.place.name}"
        name = page.name("θ" if restraint.turns else "v", restraint.place.name)
        return page.let(name, (label,), [side], self.unit_of(restraint.turns)).expr

    def begin_movement(self, page: Page, place: Place, turns: bool, title: str) -> tuple[Place, str]:
        """Opens its step, with the place in the title's braces, and names it. A place that is no node gets a letter."""
        is_new = not place.name
        if is_new:
            page.counts["places"] += 1
            free = [c for c in ascii_uppercase if c not in self.structure.names and c not in page.model.symbols]
            name = free[page.counts["places"] - 1] if page.counts["places"] <= len(free) else page.numbered("P")
            place = place._replace(name=name)
        side = self.side_of_hinge(place) if turns else ""
        page.step(title.format(f"just {side} of {place.name}" if side else f"at {place.name}"))
        if is_new:
            page.say(f"{place.name} is the point at x = ", self.diagram.position(page, place.x), ".")
        return place, page.name("θ" if turns else "v", place.name + side[:1])

    def recalled(self, page: Page, place: Place, expr: Expr, turns: bool) -> Known:
        """A movement that is on the page already, or that a support prevents."""
        if expr == tree.ZERO:
            page.step(f"The {'slope' if turns else 'deflection'} at {place.name}")
            page.say("The support holds it at 0.")
        return page.constant(page.evaluate(expr))._replace(expr=expr)

    def side_of_hinge(self, place: Place) -> str:
        """left or right, at a hinge."""
        cuts = [each.cut for each in self.stations if each.is_hinge and each.place.name == place.name]
        return "" if not cuts else "left" if place.segment < cuts[0] else "right"

    def moments_about(self, page: Page, x: Scalar, areas: Iterable[Area]) -> list[Term]:
        """Each area times the distance from x to its centroid."""
        at = self.diagram.position(page, x)
        return [
            Term(1, (area.size.expr, less(at, area.centroid.expr) if is_left else less(area.centroid.expr, at)))
            for area in areas
            for is_left in [self.diagram.order(area.end, x) <= 0]
        ]

    def add_up(self, page: Page, name: str, label: Words, terms: Sequence[Term], turns: bool) -> Known:
        """First in names, and then in figures."""
        sides = [written(terms)]
        if not page.is_open(sides[0]):
            figures = [Term(sign, tuple(self._figure(page, f) for f in factors)) for sign, factors in terms]
            sides += [written(figures)] if sum(len(each.factors) for each in terms) > 1 else []
        return page.let(name, label, sides, self.unit_of(turns))

    def _figure(self, page: Page, factor: Expr) -> Expr:
        return page.formula(self.field.simplify(self.field.one * page.evaluate(factor)))

    def condition(self, label: str, terms: Sequence[Term], right: Expr = tree.ZERO) -> Equation:
        """What is unknown goes to the left."""
        if self.page.is_open(right):
            return Equation((label,), (written([*terms, Term(-1, (right,))]), tree.ZERO))
        return Equation((label,), (written(terms), self._figure(self.page, right)))

    def over_a_range(self, page: Page, solved: Answer) -> Answer:
        question = solved.question
        assert isinstance(question, Movement) and question.direction
        if question.is_equation:
            raise NotByHand("areas give the movement at one place, and no equation")
        line = copy(self.line)
        line.question = question
        point = line.answer(question, self._deflections(page)).point
        assert point
        place = self.place(point._replace(node=None))
        self._locate(page, place, question.turns)
        found = self.movement(page, place, question.turns)
        return self.conclude(page, solved, [(question.direction[MOMENT if question.turns else SHEAR], found)])

    def _deflections(self, page: Page) -> list[Curve]:
        """In each segment, to tell which of the places where the slope is zero, ends and hinges has the most."""
        field, curves = self.field, list[Curve]()
        starts = {station.cut: station.place for station in self.stations if station.is_hinge or not station.cut}
        for j, (start, end) in enumerate(zip(self.line.cuts, self.line.cuts[1:])):
            if j in starts:
                scratch = page.fork()
                scratch.step("")
                place = starts[j]._replace(segment=j)
                v, slope = (scratch.evaluate(self.movement(scratch, place, turns).expr) for turns in (False, True))
            parts = self.diagram.in_segment(page, j).items()
            curvature = sum((curve / over.value if over else curve for over, curve in parts), NOTHING)
            slopes = antiderivative(field, curvature, start, end) + slope
            curves.append((antiderivative(field, slopes, start, end) + v).map(field.simplify))
            v, slope = curves[-1].at(field, end), slopes.at(field, end)
        return curves

    def _locate(self, page: Page, peak: Place, turns: bool) -> None:
        """Between two cuts, a deflection peaks where the slope is zero, and a slope where M/EI is."""
        start, end = self.line.cuts[peak.segment : peak.segment + 2]
        what, rate = ("slope", "M/EI") if turns else ("deflection", "the slope")
        rule = f"The {what} can peak only at an end of the range, at a hinge, or where {rate} changes sign. "
        if not (self.diagram.order(start, peak.x) and self.diagram.order(peak.x, end)):
            page.step(f"Where the {what} is largest")
            page.say(rule, "Of those places, it is largest at x = ", page.formula(peak.x), ".")
            return
        names = self.structure.names
        name = next((names[node] for node, cut in enumerate(self.line.node_cuts) if cut == peak.segment), "")
        first = [] if turns else [self.movement(page, Place(start, peak.segment, name), True).expr]
        page.step(f"Where the {what} is largest")
        page.say(
            rule, "Of those places, it is largest between x = ", page.formula(start), " and ", page.formula(end), "."
        )
        self._write_root(page, peak, first)

    def _write_root(self, page: Page, peak: Place, slope: list[Expr]) -> None:
        """Of M/EI; or, given the slope at the start of the segment, of that slope and the area beyond it."""
        field, start = self.field, self.line.cuts[peak.segment]
        name, length = page.name("s") if start else page.name("x", "m"), field.simplify(field.one * (peak.x - start))
        terms = []
        for over, curve in self.diagram.in_segment(page, peak.segment).items():
            curve = curve.substituted(field, field.one, start)
            size = 100 * page.size(curve, self.abscissa)
            curve = Curve.polynomial(
                *(
                    field.simplify(field.clean(c, size / self.abscissa.reach**k))
                    for k, c in enumerate(curve.coefficients)
                )
            )
            top = page.formula(antiderivative(field, curve, 0, length) if slope else curve, name)
            terms.append(product(top, over=over.expr) if over else top)
        label: Words = ("The slope and the area" if slope else "M/EI", " as far as " if slope else " at ", Name(name))
        label += (" beyond x = ", page.formula(start)) if start else ()
        sides = dict.fromkeys(tree.add([*first, *terms]) for first in (slope, [self._figure(page, s) for s in slope]))
        root = page.root(name, length, label, sides)
        if start:
            side = tree.add([page.formula(start), root.expr])
            root = page.let(page.name("x", "m"), ("From the left end",), [side], root.unit)
        if field.exact and tree.size(root.formula) > LONGEST_POSITION:
            self.diagram.peaks[page] = root


def written(terms: Iterable[Term]) -> Expr:
    """A term with a zero in it is left out, and each has its sign in front."""

    def one(sign: int, factors: Sequence[Expr]) -> Expr:
        sign *= math.prod(-1 for factor in factors if tree.is_negative(factor))
        sizes = [tree.negated(factor) if tree.is_negative(factor) else factor for factor in factors]
        is_bare = len(sizes) == 1 and not isinstance(sizes[0], tree.Sum)
        return tree.multiply(tree.rational(sign), sizes[0] if is_bare else product(*sizes))

    return tree.add(one(*each) for each in terms if not any(map(is_zero, each.factors)))


def negative(terms: Iterable[Term]) -> list[Term]:
    return [Term(-sign, factors) for sign, factors in terms]
