"""The M/EI diagram, cut into rectangles, triangles, parabolas and spandrels, each with its area and its centroid."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from vwcalc.algebra.curve import NOTHING, Curve, variable
from vwcalc.algebra.formula import tree
from vwcalc.algebra.formula.tree import Expr, Name
from vwcalc.algebra.scalars import Scalar
from vwcalc.methods.beams.hand.beam import HandBeam
from vwcalc.methods.hand.page import GIVEN, NotByHand, Page, product
from vwcalc.methods.hand.shapes import Area as Shape
from vwcalc.methods.hand.shapes import shapes_of
from vwcalc.methods.hand.steps import Known, Words
from vwcalc.model.loads import Strain
from vwcalc.model.questions import LENGTH
from vwcalc.model.structure import MOMENT


class Strip(NamedTuple):
    """A stretch of the diagram with one formula: curve · redundant / stiffness. Strips that overlap add up."""

    start: Scalar
    end: Scalar
    curve: Curve
    redundant: str  # empty for the loads' own part
    stiffness: Known | None  # None for a free curvature
    words: Words  # what the curve is


class Area(NamedTuple):
    size: Known
    centroid: Known
    start: Scalar
    end: Scalar
    outline: Curve  # from 0 to 1, for a redundant of 1
    redundant: str


class Diagram:
    """Writing it adds its lines to the page's last step. A redundant's diagram is kept apart from that of the loads."""

    def __init__(self, page: Page, beam: HandBeam, moments: Sequence[Known]) -> None:
        self.line, self.field, self.abscissa = beam.line, beam.field, beam.abscissa
        self.peaks: dict[Page, Known] = {}  # a position on each page whose name is shorter than its formula
        strips = [*self._of_moments(page, moments), *self._of_temperature(page)]
        if not strips:
            page.say("The beam does not bend, so the diagram has no area.")
        self.strips = [(strip, self._cut(page, strip)) for strip in strips]
        self.areas = [area for _, areas in self.strips for area in areas]

    def between(self, page: Page, a: Scalar, b: Scalar) -> list[Area]:
        """The areas from one place to the other. Where a place lies inside a strip, the part is cut anew."""
        found = []
        for whole, areas in self.strips:
            if part := self._clipped(whole, a, b):
                found += areas if part == whole else self._cut(page, part)
        return found

    def count(self, a: Scalar, b: Scalar) -> int:
        """Roughly, of the areas from one place to the other."""
        return sum(len(areas) for strip, areas in self.strips if self._clipped(strip, a, b))

    def in_segment(self, page: Page, segment: int) -> dict[Known | None, Curve]:
        """Once the redundants are known: M, under its stiffness, and the free curvature, under None."""
        curves: dict[Known | None, Curve] = {}
        for strip, _ in self.strips:
            if self._clipped(strip, *self.line.cuts[segment : segment + 2]):
                factor = page.values[strip.redundant] if strip.redundant else self.field.one
                curves[strip.stiffness] = curves.get(strip.stiffness, NOTHING) + strip.curve * factor
        return curves

    def order(self, a: Scalar, b: Scalar) -> int:
        return self.field.compare(a, b, self.line.length)

    def position(self, page: Page, x: Scalar) -> Expr:
        peak = self.peaks.get(page)
        return peak.expr if peak and not self.order(peak.value, x) else page.formula(x)

    def distance(self, page: Page, a: Scalar, b: Scalar) -> Expr:
        order = self.order(a, b)
        if not order:
            return tree.ZERO
        a, b = (a, b) if order < 0 else (b, a)
        low, high = self.position(page, a), self.position(page, b)
        if page in self.peaks and self.peaks[page].expr in (low, high):
            return less(high, low)
        return page.formula(self.field.simplify(self.field.one * (b - a)))

    def _range(self, page: Page, start: Scalar, end: Scalar) -> Words:
        return "x = ", self.position(page, start), " to ", self.position(page, end)

    def _clipped(self, strip: Strip, a: Scalar, b: Scalar) -> Strip | None:
        a, b = (a, b) if self.order(a, b) <= 0 else (b, a)
        if self.order(a, strip.end) >= 0 or self.order(b, strip.start) <= 0 or not self.order(a, b):
            return None
        start = a if self.order(a, strip.start) > 0 else strip.start
        return strip._replace(start=start, end=b if self.order(b, strip.end) < 0 else strip.end)

    def _of_moments(self, page: Page, moments: Sequence[Known]) -> Iterator[Strip]:
        line, parts = self.line, [page.linear(moment.expr) for moment in moments]
        stiffnesses = self._stiffnesses(page, [j for j, part in enumerate(parts) if part])
        redundants = list(dict.fromkeys(name for part in parts for name in part.unknowns))
        for name in (*redundants, GIVEN):
            strips: list[Strip] = []
            for j, curve in ((j, Curve.of(part[name])) for j, part in enumerate(parts) if name in part):
                words: Words = ("the part of M from ", Name(name)) if name else ("the rest of M",)
                words = words if len(parts[j]) > 1 else ("M",)
                strip = Strip(line.cuts[j], line.cuts[j + 1], curve, name, stiffnesses[j], words)
                if strips and j not in line.node_cuts and self._goes_on(page, strips[-1], strip):
                    strip = max(strips[-1], strip, key=lambda each: each.words != ("M",))._replace(
                        start=strips.pop().start, end=strip.end
                    )
                strips.append(strip)
            yield from strips

    def _goes_on(self, page: Page, first: Strip, second: Strip) -> bool:
        size = page.size(first.curve.substituted(self.field, self.line.length, 0))
        gap = (first.curve - second.curve).substituted(self.field, self.line.length, 0)
        is_alike = gap.is_polynomial and all(self.field.is_zero(c, size) for c in gap.coefficients)
        return is_alike and not self.order(first.end, second.start)

    def _stiffnesses(self, page: Page, segments: list[int]) -> dict[int, Known]:
        """Each number is given a name; symbols are their own."""
        curves, named = {j: self.line.stiffness(j) for j in segments}, dict[Curve, Known]()
        for curve in dict.fromkeys(curves.values()):
            if not curve.is_constant:
                raise NotByHand("where EI tapers, the M/EI diagram is no sum of triangles and spandrels")
            named[curve] = page.constant(curve.constant)
            if not tree.names(named[curve].formula):
                is_uniform = len(set(curves.values())) == 1
                members = (self.line.structure.members[self.line.members[j]] for j in curves if curves[j] == curve)
                label = "The stiffness" if is_uniform else f"In {', '.join(dict.fromkeys(m.name for m in members))}"
                name = page.name("EI") if is_uniform else page.numbered("EI")
                named[curve] = page.let(name, (label,), [named[curve].formula], page.unit((1, 2, 0)))
        return {j: named[curve] for j, curve in curves.items()}

    def _of_temperature(self, page: Page) -> Iterator[Strip]:
        line = self.line
        strains = [load for load in page.model.cases[line.case].loads if isinstance(load, Strain)]
        for n, load in enumerate(load for load in strains if load.value[MOMENT]):
            if not n:
                page.say("A free curvature κ bends the beam as M/EI does, so it joins the diagram.")
            curve = line.from_member(load.member, load.value[MOMENT])
            start, end = (line.structure.offset(load.member) + x for x in load.extent)
            words, side = "", page.formula(curve)
            for found in (found for found in load.factors if found.force == MOMENT and found.depth):
                alpha, change, depth = (page.formula(line.from_member(load.member, c or NOTHING)) for c in found[1:])
                words, side = ", α·ΔT/depth", product(alpha, change, over=depth)
            label, unit = (*self._range(page, start, end), words), page.unit((0, -1, 0))
            known = page.let(page.numbered("κ"), label, [side], unit, abscissa=self.abscissa)
            yield Strip(start, end, curve, "", None, (known.expr,))

    def _cut(self, page: Page, strip: Strip) -> list[Area]:
        curve = strip.curve.substituted(self.field, self.field.one * (strip.end - strip.start), strip.start)
        if not curve.is_polynomial:
            raise NotByHand("the M/EI diagram is no polynomial, and so no sum of triangles and spandrels")
        shapes = shapes_of(page, curve)
        if shapes:
            page.say(*self._range(page, strip.start, strip.end), ": ", *self._described(page, strip, curve, shapes))
        return [self._area(page, strip, shape) for shape in shapes]

    def _described(self, page: Page, strip: Strip, curve: Curve, shapes: Sequence[Shape]) -> Words:
        """Where the heights come from."""
        field, size = self.field, 100 * page.size(curve)
        times = Name(strip.redundant) if strip.redundant else tree.ONE
        if len(curve.coefficients) > 3 and len(shapes) > 1:
            is_back = any(shape.centroid < Fraction(1, 2) for shape in shapes)
            length, s = field.one * (strip.end - strip.start), "ξ" if "s" in page.taken else "s"
            powers = [(int(1 / shape.area_factor) - 1, shape.height) for shape in shapes]
            terms = [
                page.formula(Curve.polynomial(*[0] * k, h / field.power(length, field.number(k))), s) for k, h in powers
            ]
            way = f" at {s} from the {'right' if is_back else 'left'} end of this stretch. Each power is one area."
            return *strip.words, " is ", tree.add(terms), way
        first, last = (
            tree.multiply(page.formula(field.simplify(field.clean(curve.at(field, field.one * t), size))), times)
            for t in (0, 1)
        )
        if first == last:
            return *strip.words, " is ", first, "." if curve.is_constant else " at both ends."
        return *strip.words, " goes from ", first, " to ", last, "."

    def _area(self, page: Page, strip: Strip, shape: Shape) -> Area:
        field, stiffness = self.field, strip.stiffness
        length, height, words = self.distance(page, strip.start, strip.end), page.formula(shape.height), shape.name
        if shape.name == "parabola" and stiffness:
            load = page.formula(field.simplify(-2 * strip.curve.coefficients[2]))
            height = product(load, tree.power(tree.Kept(length), 2), over=tree.rational(8))
            words += " of rise w·l²/8"
        height = tree.multiply(height, Name(strip.redundant)) if strip.redundant else height
        share = [] if shape.area_factor == 1 else [tree.Number(shape.area_factor)]
        side = product(*share, length, height, over=stiffness.expr if stiffness else tree.ONE)
        size = page.let(page.numbered("A"), (words.capitalize(),), [side], "rad")
        side = tree.add([self.position(page, strip.start), product(tree.Number(shape.centroid), length)])
        name = page.name("x", str(page.counts["A"]))
        centroid = page.let(name, ("Its centroid",), [side], page.unit(LENGTH))
        outline = _outline(shape, variable(field)) * (shape.height / (stiffness.value if stiffness else 1))
        return Area(size, centroid, strip.start, strip.end, outline, strip.redundant)


def less(a: Expr, b: Expr) -> Expr:
    return tree.add(part for part in (a, tree.negated(b)) if not is_zero(part))


def is_zero(expr: Expr) -> bool:
    return isinstance(expr, tree.Number) and not expr.value


def _outline(shape: Shape, t: Curve) -> Curve:
    """Of height 1."""
    t = t if shape.centroid >= Fraction(1, 2) else 1 - t
    if shape.area_factor == Fraction(2, 3):
        return t * (1 - t) * 4 if shape.centroid == Fraction(1, 2) else t * (2 - t)
    outline = Curve.of(1)
    for _ in range(int(1 / shape.area_factor) - 1):
        outline *= t
    return outline
