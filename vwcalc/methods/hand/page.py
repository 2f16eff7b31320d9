"""The page that a derivation is written on. Nothing becomes known but by an equation on it."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from copy import copy
from itertools import combinations, count, zip_longest
from typing import Any, Self

import numpy as np

from vwcalc.algebra.calculus import curve_formula, evaluate, is_tabulated
from vwcalc.algebra.curve import Curve, variable
from vwcalc.algebra.formula import tree
from vwcalc.algebra.formula.notation import plain
from vwcalc.algebra.formula.tree import Expr, Name
from vwcalc.algebra.matrix import Matrix
from vwcalc.algebra.numeric.floats import ROUND_OFF
from vwcalc.algebra.scalars import Scalar, as_float
from vwcalc.errors import NoAnswerError
from vwcalc.methods.hand.abscissa import Abscissa
from vwcalc.methods.hand.steps import ANSWER, Equation, Known, Picture, Step, Words
from vwcalc.model.model import Model
from vwcalc.model.questions import LENGTH, Dimension

GIVEN = ""
VARIABLES = ("x", "θ")
AGREES = 1e-7  # two sides of an equation, as a share of their terms


class NotByHand(Exception):
    """The calculation cannot be written out. The argument says why."""


class Linear(dict[str, Any]):
    """A scalar or a curve that depends on unknowns: the factor of each, and under GIVEN the rest."""

    @property
    def unknowns(self) -> list[str]:
        return [name for name in self if name != GIVEN]


class Page:
    """A redundant or a constant may be carried as a letter, until the conditions that fix it are reached.

    The `value` of a name that depends on such letters is a `Linear`. Once they are found, `evaluate` gives its value.
    """

    def __init__(self, model: Model) -> None:
        self.model, self.field = model, model.field
        if set(VARIABLES) & set(model.symbols) or ANSWER in model.symbols:
            raise NotByHand("a symbol is called θ or answer, and the derivation needs those names")
        self.steps: list[Step] = []
        self.values: dict[str, Any] = dict.fromkeys(VARIABLES, variable(self.field))
        self.taken = {*model.symbols, *VARIABLES, ANSWER}
        self.stiffnesses: dict[tuple[str, Curve], Known] = {}
        self.counts = Counter[str]()
        self.long: tuple[Known, ...] = ()  # values that go by their names, as do their multiples
        self.open: dict[str, Linear] = {}  # the unknowns, and the names that depend on them
        self.unknowns_left: dict[str, tuple[str, float]] = {}  # the unit and the likely size of each
        self.waiting: list[tuple[Linear, Scalar, float, str]] = []  # checks

    def fork(self) -> Self:
        """A page that goes on from this one, and shares its steps so far."""
        page = copy(self)
        page.steps, page.values, page.taken = list(self.steps), dict(self.values), set(self.taken)
        page.stiffnesses, page.counts = dict(self.stiffnesses), Counter(self.counts)
        page.open, page.unknowns_left, page.waiting = dict(self.open), dict(self.unknowns_left), list(self.waiting)
        return page

    def step(self, title: str, picture: Picture | None = None) -> None:
        self.steps.append(Step(title, picture=picture))

    def say(self, *words: str | Expr) -> None:
        self.steps[-1].lines.append(words)

    def name(self, *parts: str) -> str:
        """A name that is new, and that a program can read."""
        stem = name = "_".join(re.sub(r"[^\w]|_", "", part) or "i" for part in parts)
        for n in count(2):
            if name not in self.taken and name.isidentifier():
                break
            name = f"{stem}_{n}" if stem.isidentifier() else f"{parts[0]}_{n}"
        self.taken.add(name)
        return name

    def numbered(self, letter: str) -> str:
        self.counts[letter] += 1
        return self.name(letter, str(self.counts[letter]))

    def evaluate(self, expr: Expr, trial: Mapping[str, Scalar] = {}) -> Any:
        def meaning(name: str) -> Any:
            return (
                trial[name] if name in trial else self.values[name] if name in self.values else self.field.symbol(name)
            )

        return evaluate(self.field, expr, meaning)

    def formula(self, value: Scalar | Curve, variable: str = "x") -> Expr:
        """A polynomial is written term by term, as one does before integrating it."""
        field = self.field
        if not isinstance(value, Curve):
            return self._briefly(value * field.one)
        if is_tabulated(value):
            raise NotByHand("a load or a stiffness has no integral in closed form")
        if not value.is_polynomial:
            return curve_formula(field, value.map(field.simplify), variable)
        terms = [
            tree.multiply(part, tree.power(Name(variable), k))
            for k, c in enumerate(value.coefficients)
            if c
            for part in tree.terms_in(field.formula(c * field.one))
        ]
        return tree.add(sorted(terms, key=tree.is_negative) if len(terms) == 2 else terms)

    def _briefly(self, value: Scalar) -> Expr:
        formula = self.field.formula(value)
        for known in self.long if self.long and is_long(formula) else ():
            if not is_long(ratio := self.field.formula(self.field.simplify(value / known.value))):
                return tree.multiply(ratio, known.expr)
        return formula

    def spell_out(self) -> None:
        """Gives the closed forms that were held back, since they have not cancelled."""
        self.steps[-1].lines += [Equation(("In full",), (known.expr, known.formula)) for known in self.long]
        self.long = ()

    def constant(self, value: Scalar) -> Known:
        return Known(self.formula(value), value, self.formula(value))

    def unit(self, dimension: Dimension) -> str:
        units, (force, length, _) = self.model.units, dimension
        if units.length and force < 0 and length <= 0:  # a flexibility
            return f"rad/({units.name((-force, -length, 0))})" if length else f"rad/{units.force}"
        return units.name(dimension)

    def let(
        self,
        name: str,
        label: Words,
        sides: Sequence[Expr],
        unit: str,
        size: float = 0,
        abscissa: Abscissa | None = None,
    ) -> Known:
        """Give a name the value of the first side. `size` is that of what was added up, for judging round-off."""
        along = abscissa.variable if abscissa else "x"
        if self.is_open(sides[0]):
            known = self._hold(name, self.linear(sides[0]), unit, along)
            distinct = {plain(side): side for side in (*sides, known.formula)}
            self.steps[-1].lines.append(Equation(label, (Name(name), *distinct.values()), unit, (known,)))
            return known
        size = max(size, self.gross(sides[0], abscissa))
        value = self._cleaned(self.evaluate(sides[0]), size, abscissa)
        for side in sides[1:] if abscissa is None else ():
            self.check(value, self.evaluate(side), size, name)
        self.values[name], formula = value, self.formula(value, along)
        known = Known(Name(name), value, formula, unit)
        # No side says the same as the result, or as one before it.
        chain = [side for i, side in enumerate(sides) if plain(side) != plain(formula) and side not in sides[:i]]
        self.steps[-1].lines.append(Equation(label, (Name(name), *chain, formula), unit, (known,)))
        return known

    def solve(self, equations: Sequence[Equation], unknowns: Mapping[str, str], sizes: Sequence[float]) -> list[Known]:
        """Linear equations, as many as `unknowns`, which gives the unit of each. Any others stay as letters."""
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

    def check(self, first: Any, second: Scalar, size: float, what: str) -> None:
        """One that still holds an unknown waits until that is found."""
        if isinstance(first, Linear):
            first = self.linear(self.written(first))
            if first.unknowns:
                self.waiting.append((first, second, size, what))
                return
            first = first.get(GIVEN, 0)
        scale = 0 if self.field.exact else max(size, abs(as_float(first))) * AGREES / ROUND_OFF
        if not self.field.is_zero(first - second, scale):
            hint = "please report it, with the file; without --steps the solved structure alone is used"
            raise NoAnswerError(f"the derivation and its check disagree about {what}, so no answer is given", hint=hint)

    def gross(self, expr: Expr, abscissa: Abscissa | None = None) -> float:
        if self.field.exact:
            return 0
        return sum(self.size(self.evaluate(term), abscissa) for term in tree.terms_in(expr))

    def size(self, value: Scalar | Curve, abscissa: Abscissa | None = None) -> float:
        if self.field.exact:
            return 0
        if not isinstance(value, Curve):
            return abs(as_float(value))
        reach = abscissa.reach if abscissa else 1
        return sum(abs(as_float(c)) * reach**k for p in value.terms.values() for k, c in enumerate(p))

    def _cleaned(self, value: Any, size: float, abscissa: Abscissa | None) -> Any:
        field = self.field
        if abscissa is None:
            return field.simplify(field.clean(value, 100 * size))
        return Curve(
            (basis, [field.simplify(field.clean(c, 100 * size / abscissa.reach**k)) for k, c in enumerate(polynomial)])
            for basis, polynomial in Curve.of(value).terms.items()
        )

    def unknown(self, name: str, unit: str, size: float = 0) -> Known:
        """`size` is that beside which its round-off is judged."""
        self.open[name], self.unknowns_left[name] = Linear({name: self.field.one}), (unit, size)
        return Known(Name(name), self.open[name], Name(name), unit)

    def put(self, name: str, value: Scalar) -> None:
        """From here on the letter has its value, in everything that was written with it."""
        self.unknowns_left.pop(name, None)
        self._put_in({name: value})

    def is_open(self, expr: Expr) -> bool:
        return bool(self.open) and not tree.names(expr).isdisjoint(self.open)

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

    def _fewest(self, conditions: Sequence[Equation]) -> tuple[tuple[int, ...], list[str]]:
        holding = [set(self._residual(condition).unknowns) for condition in conditions]
        for many in range(1, len(conditions) + 1):
            for chosen in combinations(range(len(conditions)), many):
                if len(names := set().union(*(holding[i] for i in chosen))) == many:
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


def is_long(formula: Expr) -> bool:
    """Whether it is more than a line of logarithms."""
    has_logarithm = any(isinstance(part, tree.Call) and part.function == "log" for part in tree.walk(formula))
    return has_logarithm and len(plain(formula)) > 80


def product(*factors: Expr, over: Expr = tree.ONE) -> Expr:
    """Each factor is kept as it is written."""
    kept = [factor if isinstance(factor, Name) else tree.Kept(factor) for factor in factors]
    return tree.multiply(*kept, tree.ONE if over == tree.ONE else tree.power(tree.Kept(over), -1))


def _times(value: Linear, factor: Any) -> Linear:
    return Linear({name: factor * part if isinstance(factor, Curve) else part * factor for name, part in value.items()})
