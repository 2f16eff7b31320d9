"""The loads on one piece, as the table's cases; and each case's formula, with its values put in."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from itertools import pairwise
from typing import Any, NamedTuple

from vwcalc.algebra.curve import Curve
from vwcalc.algebra.formula import tree
from vwcalc.algebra.formula.tree import Expr, Name
from vwcalc.algebra.scalars import Scalar
from vwcalc.methods.beams.hand.superposition.pieces import Piece
from vwcalc.methods.beams.hand.superposition.table import (
    CANTILEVER,
    FALLING,
    POINT,
    RISING,
    SPAN,
    UNIFORM,
    Condition,
    look_up,
)
from vwcalc.methods.hand.page import NotByHand, Page
from vwcalc.model.loads import LineLoad, Loading, NodeLoad, PointLoad, Strain
from vwcalc.model.structure import END, MOMENT, SHEAR, START


class Case(NamedTuple):
    """One load on one piece. `sign` is 1 if it acts down, turns clockwise, or curves the beam to sag."""

    piece: Piece
    letter: str
    shape: str
    origin: int  # the node that the table's x runs from
    a: Scalar
    sign: int
    size: Expr  # a value, or the name of a force
    thermal: tuple[Scalar, ...] = ()  # α and the depth, behind a curvature
    reason: str = ""  # for one that is none of the loads of the problem

    @property
    def way(self) -> int:
        """1 if the table's x runs to the right."""
        return 1 if self.origin == self.piece.members.start else -1

    @property
    def table_sign(self) -> int:
        """1 if it acts in the table's sense."""
        is_hogged = self.letter == "κ" and self.piece.beam == CANTILEVER
        return self.sign * (self.way if self.letter == "M" else -1 if is_hogged else 1)


class _Band(NamedTuple):
    """A spread load or a curvature that varies in a straight line, with its values at both ends."""

    letter: str
    start: Scalar
    end: Scalar
    first: Scalar
    last: Scalar
    thermal: tuple[Scalar, ...]

    def at(self, x: Scalar) -> Scalar:
        return self.first + (self.last - self.first) * (x - self.start) / (self.end - self.start)


class Table:
    """The table, as it applies to one piece."""

    def __init__(self, page: Page, piece: Piece) -> None:
        self.page, self.field, self.structure, self.piece = page, page.field, page.model.structure, piece
        self.left, self.right = piece.members.start, piece.members.stop
        self.length = self.x(self.right) - self.x(self.left)

    def x(self, node: int) -> Scalar:
        return self.structure.points[node][0] * self.field.one

    def distance(self, origin: int, x: Scalar) -> Scalar:
        distance = (x - self.x(origin)) * (1 if origin == self.left else -1)
        return self.field.simplify(self.field.clean(distance, self.structure.extent))

    def turns_with(self, node: int) -> bool:
        """Whether no hinge lies between the piece and this node of it."""
        member, end = (node - 1, END) if node == self.right else (node, START)
        return (end, MOMENT) not in self.structure.members[member].releases

    def concentrated(self, letter: str, x: Scalar, sign: int, size: Expr, reason: str = "") -> Iterator[Case]:
        """Nothing, if a support takes it directly."""
        a = self.distance(self.piece.root, x)
        is_at_an_end = not a or self.field.is_zero(self.length - a, self.structure.extent)
        if a if self.piece.beam == CANTILEVER else letter == "M" or not is_at_an_end:
            yield _positive(Case(self.piece, letter, POINT, self.piece.root, a, sign, size, reason=reason))

    def cases(self, loading: Loading) -> Iterator[Case]:
        bands: list[_Band] = []
        for member in self.piece.members:
            for load in loading.on_members.get(member, ()):
                if isinstance(load, LineLoad | Strain):
                    self._add(bands, load)
        for band in bands:
            yield from self._of_band(band)
        for each in loading.loads:
            if isinstance(each, NodeLoad) and self.left <= each.node <= self.right:
                x, couple = self.x(each.node), each.value[MOMENT] if self.turns_with(each.node) else 0
            elif isinstance(each, PointLoad) and each.member in self.piece.members:
                x, couple = self.x(each.member) + each.position, each.value[MOMENT]
            else:
                continue
            for letter, value in (("P", each.value[SHEAR]), ("M", couple)):
                yield from self.concentrated(letter, x, 1, self.page.formula(-value)) if value else ()

    def _add(self, bands: list[_Band], load: LineLoad | Strain) -> None:
        """A load that runs on past a node stays one load."""
        if isinstance(load, LineLoad):
            if load.value[MOMENT]:
                raise NotByHand("the table has no case for a couple that is spread along the beam")
            letter, law, thermal = "w", -load.value[SHEAR], tuple[Scalar, ...]()
        else:
            letter, law, thermal = "κ", load.value[MOMENT], _alpha_and_depth(load)
        if not law.has_only_powers or any(len(polynomial) > 2 for polynomial in law.terms.values()):
            is_thermal = isinstance(load, Strain) and load.cause == "thermal"
            what = "load" if letter == "w" else "temperature gradient" if is_thermal else "curvature"
            raise NotByHand(f"the table has no case for a {what} that is neither uniform nor linear")
        ends, values = (self.x(load.member) + x for x in load.extent), (law.at(self.field, x) for x in load.extent)
        new = _Band(letter, next(ends), next(ends), next(values), next(values), thermal)
        for i, old in enumerate(bands):
            is_next = self.field.is_zero(old.end - new.start, self.structure.extent) and old.letter == letter
            is_in_line = self._is_zero(old.last - new.first, new) and self._is_zero(old.at(new.end) - new.last, new)
            if is_next and is_in_line and old.thermal == thermal:
                bands[i] = old._replace(end=new.end, last=new.last)
                return
        bands += [new] if law else []

    def _is_zero(self, value: Scalar, band: _Band) -> bool:
        return self.field.is_zero(value, 10 * (self.page.size(band.first) + self.page.size(band.last)))

    def _of_band(self, band: _Band) -> Iterator[Case]:
        """One that stops short of the origin is carried on to it, and what that adds is taken off again."""
        origin = self.piece.root
        if self.piece.beam == SPAN and not self.distance(self.right, band.end):
            is_falling = abs(self.field.sample(band.first)) > abs(self.field.sample(band.last))
            origin = self.right if is_falling or self.distance(self.left, band.start) else self.left
        near, far = (band.start, band.end) if origin == self.left else (band.end, band.start)
        for x, sign, reason in ((far, 1, ""), (near, -1, "to take off what is not there")):
            if a := self.distance(origin, x):
                inner, outer = band.at(self.x(origin)), band.at(x)
                is_falling = abs(self.field.sample(inner)) > abs(self.field.sample(outer))
                low, high, shape = (outer, inner, FALLING) if is_falling else (inner, outer, RISING)
                for value, kind in ((low, UNIFORM), (high - low, shape)):
                    if not self._is_zero(value, band):
                        size = self.page.formula(self.field.simplify(value))
                        yield _positive(
                            Case(self.piece, band.letter, kind, origin, a, sign, size, band.thermal, reason)
                        )

    def lengths(self, case: Case) -> dict[str, Scalar]:
        b = self.field.simplify(self.field.clean(self.length - case.a, self.structure.extent))
        return {"L": self.field.simplify(self.length), "a": case.a, "b": b}

    def formula(self, case: Case, x: Scalar, turns: bool, is_general: bool = False) -> Expr:
        """In the table's letters, with down and clockwise positive. One that `is_general` holds on both sides of x."""
        values = {**self.lengths(case), "x": self.distance(case.origin, x)}

        def holds(condition: Condition) -> bool:
            left, right = (self.page.evaluate(side, values) for side in condition[:2])
            if not condition.is_equality:
                return self.field.compare(left, right, self.structure.extent) <= 0
            is_special = is_general and condition.left == Name("x")
            return not is_special and self.field.is_zero(left - right, self.structure.extent)

        row = look_up(case.piece.beam, case.letter, case.shape, holds)
        sign = case.table_sign * (case.way if turns else 1)
        return tree.multiply(tree.rational(sign), row.slope if turns else row.deflection)

    def shape(self, case: Case) -> Iterator[tuple[Scalar, Scalar, Curve]]:
        """How a case of size 1 bends the piece, if EI is 1: a curve in the beam's x, on each side of a."""
        one, origin = self.field.one, self.x(case.origin)
        values: dict[str, Any] = {**self.lengths(case), case.letter: one, "EI": one}
        values["x"] = Curve.polynomial(-origin, one) * case.way
        for start, end in pairwise(origin + case.way * each for each in (0, case.a, self.length)):
            if not self.field.is_zero(end - start, self.structure.extent):
                formula = self.formula(case, (start + end) / 2, False, is_general=True)
                yield start, end, Curve.of(self.page.evaluate(formula, values))


def as_tabulated(formula: Expr, letter: str) -> Expr:
    """Beside a factor that is kept as it stands, 5/384 is never written as a decimal."""
    return tree.substituted(formula, {letter: Name(letter)})


def put_in(formula: Expr, meanings: Mapping[str, Expr]) -> Expr:
    """A stiffness such as E·I needs no brackets of its own below the line."""
    stiffness, over = meanings["EI"], tree.power(Name("EI"), -1)
    letters = stiffness.factors if isinstance(stiffness, tree.Product) else ()
    factors = formula.factors if isinstance(formula, tree.Product) else ()
    if not (over in factors and letters and all(isinstance(letter, Name) for letter in letters)):
        return tree.substituted(formula, meanings)
    above = (tree.substituted(factor, meanings) for factor in factors if factor != over)
    return tree.multiply(*above, *(tree.power(letter, -1) for letter in letters))


def _positive(case: Case) -> Case:
    if tree.is_negative(case.size):
        return case._replace(sign=-case.sign, size=tree.negated(case.size))
    return case


def _alpha_and_depth(load: Strain) -> tuple[Scalar, ...]:
    found: list[Curve] = [curve for f in load.factors if f.force == MOMENT and f.depth for curve in (f.alpha, f.depth)]
    return tuple(curve.constant for curve in found) if all(curve.is_constant for curve in found) else ()
