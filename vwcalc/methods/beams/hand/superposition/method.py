"""Each movement as a sum of cases and rigid turns: first those that fix the redundants, and then those asked for.

As in the tables, down and clockwise are positive here.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

from vwcalc.algebra.curve import Curve
from vwcalc.algebra.formula import tree
from vwcalc.algebra.formula.tree import Expr, Name
from vwcalc.algebra.scalars import Scalar
from vwcalc.methods.beams.hand.beam import Place, Restraint
from vwcalc.methods.beams.hand.superposition.cases import Table, as_tabulated, put_in
from vwcalc.methods.beams.hand.superposition.in_cases import BeamInCases
from vwcalc.methods.beams.hand.superposition.pieces import Hold, Part, Piece, node_of, stiffness_of
from vwcalc.methods.beams.hand.superposition.table import SPAN
from vwcalc.methods.beams.hand.superposition.wording import with_values
from vwcalc.methods.hand.page import Page, product
from vwcalc.methods.hand.steps import Equation, Known, Words
from vwcalc.model.questions import Movement
from vwcalc.model.structure import MOMENT, SHEAR
from vwcalc.solving.analysis import Analysis
from vwcalc.solving.answer import Answer

X = Name("x")


class Term(NamedTuple):
    """One case's part of a movement, or that of a rigid shift or turn."""

    mark: str
    label: Words
    sides: list[Expr]


class Method(BeamInCases):
    def __init__(self, analysis: Analysis, case: str) -> None:
        super().__init__(analysis, case)
        page, conditions = self.page, []
        wanted = [(part, part.holds[1]) for part in self.parts if not part.is_standard]
        for each in (each for each in self.restraints if each.is_redundant):
            node = node_of(self.structure, each)
            wanted.append((next(p for p in self.parts if p.members.start <= node <= p.members.stop), Hold(node, each)))
        for part, hold in wanted:
            moves, held = self._moves(page, self._in(part, hold.node), hold.turns), self._held(page, part, hold)
            verb = "turns" if hold.turns else "moves"
            words = f"{verb} with its support" if held != tree.ZERO else f"does not {verb[:-1]}"
            words = words if hold.restraint else "is a hinge, where the two parts meet"
            conditions.append(Equation((f"{self.structure.names[hold.node]} {words}",), (moves, held)))
        if conditions:
            page.step("Compatibility")
            page.meet(conditions)

    def _held(self, page: Page, part: Part, hold: Hold) -> Expr:
        """How far a hold moves."""
        if hold.restraint:
            return _support_moves(page, hold.restraint)
        other = next(p for p in self.parts if p is not part and hold.node in (p.members.start, p.members.stop))
        return self._moves(page, self._in(other, hold.node), False)

    def movement(self, page: Page, place: Place, turns: bool) -> Known:
        count = len(page.steps)
        upward = tree.negated(self._moves(page, place, turns))
        if upward == tree.ZERO and len(page.steps) == count:
            page.step(self._title(page, place, turns))
            page.say("Nothing turns it." if turns else "Nothing moves it.")
        value = page.evaluate(upward)
        return Known(upward, value, page.formula(value))

    def _moves(self, page: Page, place: Place, turns: bool) -> Expr:
        """The name of a movement, or 0. Its step is written the first time, after those that it needs."""
        found, key = self.found.setdefault(page, dict(self.found[self.page])), self._key(place, turns)
        if key not in found:
            part, found[key] = self._part(place), tree.ZERO
            hold = self._hold_at(part, place, turns)
            if hold and not hold.restraint:
                found[key] = self._held(page, part, hold)
            elif (
                terms := self._of_support(page, hold) if hold else self._terms(page, self._piece(place), place.x, turns)
            ):
                page.step(self._title(page, place, turns))
                found[key] = self._add_up(page, self._name(page, place, turns), terms, turns).expr
        return found[key] if page.linear(found[key]) else tree.ZERO

    def _hold_at(self, part: Part, place: Place, turns: bool) -> Hold | None:
        holds = part.holds if part.is_standard else part.holds[:1]
        return next((h for h in holds if h.turns == turns and self.structure.names[h.node] == place.name), None)

    def _of_support(self, page: Page, hold: Hold) -> list[Term]:
        assert hold.restraint
        gives = hold.restraint.force.value and hold.restraint.stiffness
        causes = {"the spring gives": gives, "the support is moved": hold.restraint.settlement}
        label = ", and ".join(words for words, size in causes.items() if size).capitalize()
        return [Term("", (label,), self._in_figures(page, _support_moves(page, hold.restraint)))] if label else []

    def _terms(self, page: Page, piece: Piece, x: Scalar, turns: bool, is_general: bool = False) -> list[Term]:
        """At x; or if `is_general`, as formulas in x for the stretch around it."""
        table = self.tables[piece]

        def distance(origin: int) -> Expr:
            line = Curve.polynomial(-table.x(origin), self.field.one) * (1 if origin == table.left else -1)
            return page.formula(line if is_general else table.distance(origin, x))

        terms = list(self._rigid(page, table, distance, turns))
        for number, case in enumerate(self.cases, 1):
            if (
                case.piece == piece
                and page.linear(case.size)
                and (formula := table.formula(case, x, turns, is_general)) != tree.ZERO
            ):
                meanings = {letter: page.formula(value) for letter, value in table.lengths(case).items()}
                meanings |= {case.letter: self._in_figures(page, case.size)[-1], "x": distance(case.origin)}
                meanings["EI"] = page.formula(stiffness_of(self.structure, table.left))
                at = with_values(page, {"x": meanings["x"]}) if "x" in tree.names(formula) else ()
                at += (f" from {self.structure.names[case.origin]}",) if at else ()
                label = f"Case {number}, ", as_tabulated(formula, case.letter), *at
                terms.append(Term(str(number), label, [put_in(formula, meanings)]))
        return terms

    def _rigid(self, page: Page, table: Table, distance: Callable[[int], Expr], turns: bool) -> Iterator[Term]:
        """A piece is carried along, unbent, by the places that it is held at."""
        piece, part = table.piece, next(part for part in self.parts if table.piece in part.pieces)
        root, far = (self.structure.names[node] for node in (piece.root, piece.far))

        def moves(node: int, turns: bool) -> Expr:
            return self._moves(page, self._in(part, node), turns)

        if piece.beam == SPAN:
            ends, length = [moves(node, False) for node in (piece.root, piece.far)], page.formula(table.length)
            if ends == [tree.ZERO] * 2:
                return
            arms = zip(ends, map(distance, (piece.far, piece.root)))
            shift = tree.add(product(end, arm, over=length) for end, arm in arms if end != tree.ZERO)
            side = product(tree.add([ends[1], tree.negated(ends[0])]), over=length) if turns else shift
            yield Term("r", (f"The line {root}–{far} tilts",), self._in_figures(page, side))
            return
        if not turns and (shift := moves(piece.root, False)) != tree.ZERO:
            yield Term("", (f"It moves with {root}",), [shift])
        if (turn := moves(piece.root, True)) != tree.ZERO:
            swing = tree.multiply(
                tree.rational(1 if piece.root < piece.far else -1), product(turn, distance(piece.root))
            )
            label = (f"Rigid turn about {root}",)
            yield Term("", label, [turn]) if turns else Term("r", label, self._in_figures(page, swing))

    def _add_up(self, page: Page, name: str, terms: Sequence[Term], turns: bool, along: bool = False) -> Known:
        unit, size, abscissa = self.unit_of(turns), self.size_of(turns), self.abscissa if along else None
        if len(terms) == 1:
            return page.let(name, terms[0].label, terms[0].sides, unit, size, abscissa)
        parts = [
            page.let(page.name(*name.split("_"), mark), label, sides, unit, size, abscissa).expr if mark else sides[0]
            for mark, label, sides in terms
        ]
        sides = [tree.add(parts)] if along or page.model.symbols else self._in_figures(page, tree.add(parts))
        return page.let(name, ("In all",), sides, unit, size, abscissa)

    @staticmethod
    def _in_figures(page: Page, expr: Expr) -> list[Expr]:
        """In names, and then with the values of those that are known."""
        known = [name for name in tree.names(expr) - {"x"} if name in page.values and name not in page.open]
        values = {name: page.formula(page.values[name]) for name in known}
        if isinstance(expr, tree.Sum) and all(isinstance(term, Name) for term in expr.terms):
            figures = tree.add(values.get(term.text, term) for term in expr.terms if isinstance(term, Name))
            return [expr] if page.is_open(expr) else [expr, figures]
        return [expr, tree.substituted(expr, values)] if values else [expr]

    def over_a_range(self, page: Page, solved: Answer) -> Answer:
        question, line = solved.question, self.line
        assert isinstance(question, Movement) and question.direction
        scratch, turns = page.fork(), question.turns
        own = line.answer(question, [-self._curve(scratch, j, False) for j in range(len(line.members))])
        assert own.point
        place = self.place(own.point)
        is_moved = not self.field.is_zero(own.value, 1000 * self.size_of(turns))
        if is_moved and not turns and self._passes_zero(self._curve(scratch, place.segment, True), place.x):
            self._write_level_point(page, place)
        else:
            page.step("Where it is largest")
            where = (place.name,) if place.name else (X, " = ", page.formula(place.x))
            page.say("With the cases added up along the beam, it is largest at ", *where, ".")
        share = question.direction[MOMENT if turns else SHEAR]
        return self.conclude(page, solved, [(share, self.movement(page, place, turns))])

    def _passes_zero(self, slope: Curve, x: Scalar) -> bool:
        """Judged in floats, since a root with no closed form is rounded in exact work too."""
        terms = [self.field.sample(c) * self.field.sample(x) ** k for k, c in enumerate(slope.coefficients)]
        return abs(sum(terms)) < 1e-9 * sum(map(abs, terms))

    def _general(self, page: Page, segment: int, turns: bool) -> list[Term]:
        middle = (self.line.cuts[segment] + self.line.cuts[segment + 1]) * self.field.one / 2
        return self._terms(page, self._piece(Place(middle, segment)), middle, turns, is_general=True)

    def _curve(self, page: Page, segment: int, turns: bool) -> Curve:
        return Curve.of(page.evaluate(tree.add(term.sides[0] for term in self._general(page, segment, turns))))

    def _write_level_point(self, page: Page, place: Place) -> None:
        terms, (low, high) = self._general(page, place.segment, True), self.line.cuts[place.segment : place.segment + 2]
        page.step("Where the beam is level")
        page.say("The slope from ", X, " = ", page.formula(low), " to ", page.formula(high), ", from the left end:")
        slope = self._add_up(page, page.name("θ", "x"), terms, True, along=True)
        name = page.name("x", "m")
        page.root(name, place.x, ("It is zero at the peak",), [tree.substituted(slope.formula, {"x": Name(name)})])


def _support_moves(page: Page, restraint: Restraint) -> Expr:
    moved = page.formula(-restraint.settlement) if restraint.settlement else tree.ZERO
    if not (restraint.stiffness and restraint.force.value):
        return moved
    return tree.add([moved, product(restraint.force.expr, over=page.formula(restraint.stiffness))])
