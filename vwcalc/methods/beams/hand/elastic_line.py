"""What is read from an elastic line in Macaulay brackets: a value, its equation in each stretch, and its peak."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import groupby
from typing import NamedTuple

from vwcalc.algebra.curve import Curve
from vwcalc.algebra.formula import tree
from vwcalc.algebra.formula.tree import Expr, Name
from vwcalc.algebra.numeric.extremes import Piece, roots
from vwcalc.algebra.peaks import largest
from vwcalc.algebra.scalars import Scalar, as_float
from vwcalc.methods.beams.hand.beam import HandBeam, Place
from vwcalc.methods.beams.hand.brackets import Brackets, Term, X
from vwcalc.methods.hand.page import GIVEN, Page, product
from vwcalc.methods.hand.steps import Known, Words
from vwcalc.model.loads import Point
from vwcalc.model.questions import Movement
from vwcalc.model.structure import MOMENT, SHEAR
from vwcalc.solving.answer import Answer


class Deflected:
    """The sketch of a step that draws the deflected shape."""


class Reach(NamedTuple):
    """A stretch in which no bracket begins."""

    start: Scalar
    end: Scalar
    segments: list[int]


class ElasticLine:
    """`terms` and `names` are those of the deflection, the slope and the curvature; the terms are EI times each."""

    def __init__(
        self, beam: HandBeam, brackets: Brackets, terms: Sequence[list[Term]], stiffness: Known, names: Sequence[Name]
    ) -> None:
        self.beam, self.field, self.brackets = beam, beam.field, brackets
        self.terms, self.stiffness, self.names = terms, stiffness, names

    def value(self, page: Page, place: Place, turns: bool) -> Known:
        side = self.brackets.at(self.terms[turns], place.segment, place.x)
        label: Words = (f"At {place.name}, x = " if place.name else "At x = ", page.formula(place.x))
        if turns and any(hinge.name == place.name for hinge in self.beam.hinges):
            is_right = self.field.is_zero(place.x - self.beam.line.cuts[place.segment], place.x)
            way = "right" if is_right else "left"
            return self._let(page, (place.name, way), (f"Just {way} of {place.name}",), side, turns)
        return self._let(page, (place.name,) if place.name else (), label, side, turns)

    def equation(self, page: Page, solved: Answer) -> Answer:
        question, field, line = solved.question, self.field, self.beam.line
        turns, reaches, curves = question.turns, self._reaches(solved), dict[int, Curve]()
        page.step("The answer")
        begun = " In each stretch, only the brackets that have begun count." if reaches[1:] else ""
        page.say(f"Take {question.senses[0]} as positive.{begun}")
        for reach in reaches:
            side = self._over_stiffness(self._in_reach(page, turns, reach, X))
            name = page.numbered("Δ") if reaches[1:] else page.name("Δ")
            sides = [tree.multiply(page.formula(_sense(solved)), side)]
            known = page.let(name, self._words(page, reach), sides, self.beam.unit_of(turns), 0, self.beam.abscissa)
            curves |= dict.fromkeys(reach.segments, known.value)
        pieces = []
        for piece in solved.pieces:
            segment, _ = line.locate(Point(None, piece.member, piece.end))
            curve = curves[segment].substituted(field, field.one, line.structure.offset(piece.member))
            for x in (piece.start + piece.length * n / 7 for n in range(8)):
                page.check(curve.at(field, x), piece.curve.at(field, x), 1000 * solved.scale, question.name)
            pieces.append(piece._replace(curve=curve.map(field.simplify)))
        return replace(solved, pieces=tuple(pieces))

    def peak(self, page: Page, solved: Answer) -> Answer:
        """The solved structure says which stretch to look in. In floats, the rivals in the others are shown too."""
        assert solved.point
        turns, top, reaches = solved.question.turns, self.beam.place(solved.point), self._reaches(solved)
        reach = next((each for each in reaches if top.segment in each.segments), None)
        reach = reach or min(reaches, key=lambda each: min(abs(j - top.segment) for j in each.segments))
        rate = self._curve(page, turns + 1, reach)
        page.step(f"Find where the {'slope' if turns else 'deflection'} is greatest")
        page.say("A peak lies where ", self.names[turns + 1], " is zero or jumps, or else at an end.")
        if rate and self.field.is_zero(self._residue(rate, top.x), 1e5 * page.size(rate, self.beam.abscissa)):
            found = self._stationary(page, reach, self._own_peak(page, solved, reach), turns, "max")
        else:
            nearest = min(reach.segments, key=lambda each: abs(each - top.segment))
            found = self.value(page, top._replace(segment=nearest), turns)
        if list(self._rivals(page, solved, reaches, top)):
            page.say("Of these, ", found.expr, " governs.")
        return self.beam.conclude(page, solved, [(_sense(solved), found)])

    def _residue(self, rate: Curve, x: Scalar) -> Scalar:
        """A root with no closed form is known to 15 digits, in exact work too."""
        field, value = self.field, rate.at(self.field, x)
        size = max(abs(field.sample(c) * field.sample(x) ** k) for k, c in enumerate(rate.coefficients))
        return 0 if field.has_rounded and abs(field.sample(value)) < 1e-10 * size else value

    def _own_peak(self, page: Page, solved: Answer, reach: Reach) -> Scalar:
        curve = self._curve(page, solved.question.turns, reach) * _sense(solved) / self.stiffness.value
        return largest(self.field, [Piece(reach.start, reach.end, curve)], solved.question.in_size).position

    def _stationary(self, page: Page, reach: Reach, root: Scalar, turns: bool, mark: str) -> Known:
        x = Name(page.name("x", mark) if mark else page.numbered("x"))
        label = self.names[turns + 1], " = 0 in ", *self._words(page, reach)
        page.root(x.text, root, label, [self._in_reach(page, turns + 1, reach, x)])
        return self._let(page, x.text.split("_")[1:], ("There",), self._in_reach(page, turns, reach, x), turns)

    def _in_reach(self, page: Page, order: int, reach: Reach, x: Name) -> Expr:
        """With its brackets, unless it is shorter multiplied out."""
        bracketed = self.brackets.within(self.terms[order], reach.segments[0], x)
        return min(
            bracketed, page.formula(self._curve(page, order, reach), x.text), key=lambda each: len(tree.terms_in(each))
        )

    def _rivals(self, page: Page, solved: Answer, reaches: Sequence[Reach], top: Place) -> Iterator[Known]:
        """The other places that move the way that is asked about, and could have governed."""
        field, beam, turns = self.field, self.beam, solved.question.turns

        def at(order: int, reach: Reach, x: Scalar) -> float:
            value = self._curve(page, order, reach).at(field, x) * _sense(solved) / self.stiffness.value
            return field.sample(
                field.clean(value, 1e3 * beam.size_of(turns) / beam.structure.extent ** (order - turns))
            )

        def is_rival(reach: Reach, x: Scalar) -> bool:
            moved, is_apart = at(turns, reach, x), not field.is_zero(x - top.x, 1e5 * beam.structure.extent)
            return is_apart and (moved > 0 or (moved < 0 and solved.question.in_size))

        hinges = {hinge.name for hinge in beam.hinges}
        for before, reach, after in zip([None, *reaches], reaches, [*reaches[1:], None]):
            first, last = beam.place_at(reach.start, reach.segments[0]), beam.place_at(reach.end, reach.segments[-1])
            if (not before or (turns and first.name in hinges)) and is_rival(reach, first.x):
                yield self.value(page, first, turns)
            rate = self._curve(page, turns + 1, reach)
            for x in () if field.exact else roots(rate, as_float(reach.start), as_float(reach.end)):
                is_a_crest = at(turns, reach, x) * at(turns + 1, reach, x - 1e-4 * (last.x - first.x)) > 0
                if is_a_crest and is_rival(reach, x):
                    yield self._stationary(page, reach, x, turns, "")
            is_a_turn = not after or at(turns + 1, reach, last.x) * at(turns + 1, after, last.x) <= 0
            if (is_a_turn or (turns and last.name in hinges)) and is_rival(reach, last.x):
                yield self.value(page, last, turns)

    def _reaches(self, solved: Answer) -> list[Reach]:
        """Those of the range that is asked about."""
        line, cuts = self.beam.line, {term.cut for terms in self.terms for term in terms}
        pieces = line.pieces([Curve()] * len(line.members), solved.question.stretches)
        places = [(line.locate(Point(None, piece.member, piece.end)), piece.length) for piece in pieces]
        reaches = []
        for _, group in groupby(places, key=lambda place: sum(cut <= place[0][0] for cut in cuts)):
            ends, lengths = zip(*group)
            start = self.field.clean(ends[0][1] - lengths[0], line.length)
            reaches.append(Reach(start, ends[-1][1], [segment for segment, _ in ends]))
        return reaches

    def _curve(self, page: Page, order: int, reach: Reach) -> Curve:
        side = self.brackets.within(self.terms[order], reach.segments[0])
        return Curve.of(page.linear(side).get(GIVEN, 0))

    def _let(self, page: Page, marks: Sequence[str], label: Words, side: Expr, turns: bool) -> Known:
        letter = "θ" if turns else self.names[0].text
        name = page.name(letter, *marks) if marks else page.numbered(letter)
        size = page.gross(side) / (page.size(self.stiffness.value) or 1)
        return page.let(name, label, [self._over_stiffness(side)], self.beam.unit_of(turns), size)

    def _over_stiffness(self, side: Expr) -> Expr:
        if tree.is_negative(side):
            return tree.negated(self._over_stiffness(tree.negated(side)))
        return side if side == tree.ZERO else product(side, over=self.stiffness.expr)

    def _words(self, page: Page, reach: Reach) -> Words:
        return "x = ", page.formula(reach.start), " to ", page.formula(reach.end)


def _sense(solved: Answer) -> Scalar:
    question = solved.question
    assert isinstance(question, Movement) and question.direction
    return question.direction[MOMENT if question.turns else SHEAR]
