"""A page on which redundants and constants are carried as letters, until the conditions that fix them are reached."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from itertools import combinations, zip_longest
from typing import Any, cast

import numpy as np

from vwcalc.algebra.curve import Curve
from vwcalc.algebra.formula import tree
from vwcalc.algebra.formula.notation import plain
from vwcalc.algebra.formula.tree import Expr, Name
from vwcalc.algebra.matrix import Matrix
from vwcalc.algebra.scalars import Scalar
from vwcalc.methods.hand.abscissa import Abscissa
from vwcalc.methods.hand.page import Equation, Known, NotByHand, Page, Words
from vwcalc.model.model import Model
from vwcalc.model.questions import LENGTH

GIVEN = ""


class Linear(dict[str, Any]):
    """A scalar or a curve that depends on unknowns: the factor of each, and under GIVEN the rest."""

    @property
    def unknowns(self) -> list[str]:
        return [name for name in self if name != GIVEN]


class OpenPage(Page):
    """`let` and `solve` also take formulas that are linear in the unknowns. The `value` that they give is then a
    `Linear`. Once the unknowns are found, `evaluate` gives any such name its value."""

    def __init__(self, model: Model) -> None:
        super().__init__(model)
        self.open: dict[str, Linear] = {}  # the unknowns, and the names that depend on them
        self.unknowns_left: dict[str, tuple[str, float]] = {}  # the unit and the likely size of each unknown
        self.waiting: list[tuple[Linear, Scalar, float, str]] = []  # checks

    def fork(self) -> OpenPage:
        page = cast(OpenPage, super().fork())
        page.open, page.unknowns_left, page.waiting = dict(self.open), dict(self.unknowns_left), list(self.waiting)
        return page

    def unknown(self, name: str, unit: str, size: float = 0) -> Known:
        """`size` is that beside which its round-off is judged."""
        self.open[name], self.unknowns_left[name] = Linear({name: self.field.one}), (unit, size)
        return Known(Name(name), self.open[name], Name(name), unit)

    def is_open(self, expr: Expr) -> bool:
        return not tree.names(expr).isdisjoint(self.open)

    def linear(self, expr: Expr) -> Linear:
        """Each factor is found by itself, so that no large constant has to cancel."""
        match expr:
            case tree.Sum(terms):
                return self._sum([self.linear(term) for term in terms])
            case tree.Kept(inner):
                return self.linear(inner)
            case _ if not self.is_open(expr):
                return self._sum([Linear({GIVEN: self.evaluate(expr)})])
            case Name(text):
                return self.open[text]
            case tree.Product(factors):
                [unknown] = filter(self.is_open, factors)
                rest = self.evaluate(tree.multiply(*(factor for factor in factors if factor is not unknown)))
                return self._sum([_times(self.linear(unknown), rest)])
            case tree.Integral() | tree.Between():
                over = type(expr)(Name("∫"), expr.variable, expr.lower, expr.upper)
                parts = self.linear(expr.body).items()
                return self._sum([Linear({name: self.evaluate(over, {"∫": part}) for name, part in parts})])
        raise TypeError(f"{plain(expr)} is not linear in the unknowns")

    def written(self, value: Linear, variable: str = "x") -> Expr:
        """With like terms gathered, the unknowns first."""
        terms = [self._term(self.formula(value[name], variable), Name(name)) for name in value.unknowns]
        return tree.add([*terms, self.formula(value.get(GIVEN, 0), variable)])

    def _term(self, factor: Expr, unknown: Name) -> Expr:
        return tree.multiply(factor, unknown)

    def let(
        self,
        name: str,
        label: Words,
        sides: Sequence[Expr],
        unit: str,
        size: float = 0,
        abscissa: Abscissa | None = None,
    ) -> Known:
        if not self.is_open(sides[0]):
            return super().let(name, label, sides, unit, size, abscissa)
        known = self._hold(name, self.linear(sides[0]), unit, abscissa.variable if abscissa else "x")
        chain = {plain(side): side for side in (*sides, known.formula)}
        self.steps[-1].lines.append(Equation(label, (Name(name), *chain.values()), unit, (known,)))
        return known

    def solve(
        self, equations: Sequence[Equation], unknowns: Mapping[str, str], sizes: Sequence[float] = ()
    ) -> list[Known]:
        """In terms of any other unknowns that the equations hold."""
        field = self.field
        self.open |= {name: Linear({name: field.one}) for name in unknowns}
        rows = [self._residual(equation) for equation in equations]
        matrix = np.array([field.array([field.one * row.get(name, 0) for name in unknowns]) for row in rows])
        solver = field.factor(Matrix.of(matrix))
        columns = {
            other: solver(field.array([-field.one * row.get(other, 0) for row in rows]))
            for other in dict.fromkeys(name for row in rows for name in row if name not in unknowns)
        }
        found = []
        for i, ((name, unit), size) in enumerate(zip(unknowns.items(), sizes, strict=True)):
            value = Linear()
            for other, column in columns.items():
                scale = size if other == GIVEN else self.size(abs(field.samples(column)).max())
                value[other] = field.clean(column[i] if field.exact else float(column[i]), 100 * scale)
            self.unknowns_left.pop(name, None)
            found.append(self._hold(name, self._sum([value]), unit))
        self._put_in({name: known.value for name, known in zip(unknowns, found)})
        *first, last = equations
        self.steps[-1].lines += [*first, last._replace(gives=tuple(found), is_solved=True)]
        return found

    def meet(self, conditions: Sequence[Equation]) -> dict[str, Known]:
        """Find the unknowns from as many conditions, as few at a time as can be. The last two sides of each count."""
        left, found = list(conditions), dict[str, Known]()
        while left:
            chosen, names = self._fewest(left)
            units, sizes = zip(*(self.unknowns_left[name] for name in names))
            found |= zip(names, self.solve([self._gathered(left[i]) for i in chosen], dict(zip(names, units)), sizes))
            left = [condition for i, condition in enumerate(left) if i not in chosen]
        return found

    def root(self, name: str, value: Scalar, label: Words, sides: Iterable[Expr]) -> Known:
        """The place at which the sides are zero. It is found by a search, since they are not linear in it."""
        self.values[name] = value
        known = Known(Name(name), value, self.formula(value), self.unit(LENGTH))
        self.steps[-1].lines.append(Equation(label, (*sides, tree.ZERO), gives=(known,), is_solved=True))
        return known

    def check(self, first: Any, second: Scalar, size: float, what: str) -> None:
        if isinstance(first, Linear):
            first = self.linear(self.written(first))
            if first.unknowns:
                self.waiting.append((first, second, size, what))
                return
            first = first.get(GIVEN, 0)
        super().check(first, second, size, what)

    def _fewest(self, conditions: Sequence[Equation]) -> tuple[tuple[int, ...], list[str]]:
        holding = [set(self._residual(condition).unknowns) for condition in conditions]
        for count in range(1, len(conditions) + 1):
            for chosen in combinations(range(len(conditions)), count):
                if len(names := set().union(*(holding[i] for i in chosen))) == count:
                    return chosen, [name for name in self.unknowns_left if name in names]
        raise NotByHand("its conditions do not fix every unknown")

    def _gathered(self, condition: Equation) -> Equation:
        *first, left, right = condition.sides
        gathered = self.written(self.linear(left))
        if tree.names(gathered) == tree.names(left) and tree.size(gathered) == tree.size(left) and self.model.symbols:
            return condition  # only the order of its terms would change
        chain = {plain(side): side for side in (*first, left, gathered)}
        return condition._replace(sides=(*chain.values(), right))

    def _residual(self, equation: Equation) -> Linear:
        left, right = map(self.linear, equation.sides[-2:])
        return self._sum([left, _times(right, -1)])

    def _hold(self, name: str, value: Linear, unit: str, variable: str = "x") -> Known:
        if value.unknowns:
            self.open[name] = value
            return Known(Name(name), value, self.written(value, variable), unit)
        self.open.pop(name, None)
        self.values[name] = value.get(GIVEN, 0 * self.field.one)
        return Known(Name(name), self.values[name], self.written(value, variable), unit)

    def _put_in(self, found: Mapping[str, Any]) -> None:
        meanings = {name: v if isinstance(v, Linear) else Linear({GIVEN: v}) for name, v in found.items()}
        for name, value in list(self.open.items()):
            terms = [_times(meanings[u], c) if u in meanings else Linear({u: c}) for u, c in value.items()]
            self._hold(name, self._sum(terms), "")
        waiting, self.waiting = self.waiting, []
        for check in waiting:
            self.check(*check)

    def _sum(self, terms: Sequence[Linear]) -> Linear:
        names = dict.fromkeys(name for term in terms for name in term)
        sums = {name: self._added([term[name] for term in terms if name in term]) for name in names}
        return Linear({name: value for name, value in sums.items() if value})

    def _added(self, values: Sequence[Any]) -> Any:
        """What cancels is dropped, and not left as round-off."""
        if not any(isinstance(value, Curve) for value in values):
            return self.field.simplify(self.field.clean(self.field.one * sum(values), sum(map(self.size, values))))
        curves = list(map(Curve.of, values))
        return Curve(
            (basis, [self._added(cs) for cs in zip_longest(*(c.terms.get(basis, ()) for c in curves), fillvalue=0)])
            for basis in dict.fromkeys(basis for curve in curves for basis in curve.terms)
        )


def _times(value: Linear, factor: Any) -> Linear:
    return Linear({name: factor * part if isinstance(factor, Curve) else part * factor for name, part in value.items()})
