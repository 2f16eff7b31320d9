"""A function along a beam as a sum of Macaulay brackets, each of which begins at one of its cuts."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from itertools import count
from math import comb, factorial
from typing import NamedTuple

from vwcalc.algebra.calculus import derivative
from vwcalc.algebra.curve import Curve
from vwcalc.algebra.formula import tree
from vwcalc.algebra.formula.tree import Expr, Name
from vwcalc.algebra.scalars import Scalar
from vwcalc.methods.hand.page import NotByHand, Page, product

X = Name("x")


class Term(NamedTuple):
    """share · size · ⟨x − a⟩ⁿ, where a is at the cut and n is the power."""

    size: Expr
    cut: int
    power: int
    share: Fraction = Fraction(1)

    def integrated(self) -> Term:
        return self._replace(power=self.power + 1, share=self.share / (self.power + 1))

    def negated(self) -> Term:
        return self._replace(share=-self.share)

    def times(self, factor: Expr) -> Expr:
        """A figure stays apart from its share, as in 30·x³/6, so that it can be traced to its load."""
        size, share = (tree.negated(self.size), -self.share) if tree.is_negative(self.size) else self[::3]
        is_figure = factor != tree.ONE and not tree.names(factor)
        is_apart = isinstance(size, tree.Sum) or (not tree.names(size) and (share not in (1, -1) or is_figure))
        return tree.multiply(tree.Number(share), tree.Kept(size) if is_apart and size != tree.ONE else size, factor)


class Brackets:
    def __init__(self, page: Page, cuts: Sequence[Scalar]) -> None:
        self.page, self.field, self.cuts = page, page.field, cuts

    def written(self, terms: Iterable[Term]) -> Expr:
        """What begins at the left end needs no bracket."""
        return tree.add(
            term.times(tree.Bracket(X, self._start(term), term.power) if term.cut else tree.power(X, term.power))
            for term in terms
        )

    def within(self, terms: Iterable[Term], segment: int, x: Name = X) -> Expr:
        """In one segment, where the brackets that have begun are ordinary ones."""
        return tree.add(
            term.times(tree.power(tree.add([x, tree.negated(self._start(term))]), term.power))
            for term in terms
            if term.cut <= segment
        )

    def at(self, terms: Iterable[Term], segment: int, x: Scalar) -> Expr:
        arms = ((term, self._arm(term.cut, x)) for term in terms if term.cut <= segment)
        return tree.add(
            term.times(tree.power(self._factor(arm), term.power)) for term, arm in arms if arm or not term.power
        )

    def of_laws(self, laws: Iterable[tuple[range, Curve]], what: str) -> list[Term]:
        """Polynomials that each act on some segments. One that stops is cancelled from there on by its opposite."""
        changes: dict[tuple[int, int], list[Expr]] = defaultdict(list)
        for segments, law in laws:
            if not law.has_only_powers:
                raise NotByHand(f"{what} is not a polynomial in x, and so cannot be written with Macaulay brackets")
            for cut, sign in ((segments.start, 1), (segments.stop, -1)):
                for power, size in enumerate(self._taylor(law * sign, self.cuts[cut])):
                    changes[cut, power].append(self.page.formula(size))
        return self.gathered(Term(size, *key) for key in sorted(changes) for size in changes[key])

    def gathered(self, terms: Iterable[Term]) -> list[Term]:
        """Worked out, with one term for each bracket. What begins at the right end never counts."""
        groups: dict[tuple[int, int], list[Expr]] = defaultdict(list)
        for term in terms:
            if term.cut < len(self.cuts) - 1:
                groups[term.cut, term.power].append(term.times(tree.ONE))
        sums = {key: self.page.linear(tree.add(sizes)) for key, sizes in groups.items()}
        return [Term(self.page.written(size), *key) for key, size in sums.items() if size]

    def beyond(self, terms: Iterable[Term], cut: int) -> Iterator[Term]:
        """The terms times ⟨x − a⟩⁰: those that have begun are expanded in powers of x − a."""
        for term in terms:
            if term.cut >= cut:
                yield term
                continue
            arm = self.page.formula(self._arm(term.cut, self.cuts[cut]))
            for k in range(term.power + 1):
                size = product(term.size, tree.power(tree.Kept(arm), term.power - k))
                yield Term(size, cut, k, term.share * comb(term.power, k))

    def _taylor(self, law: Curve, x: Scalar) -> Iterator[Scalar]:
        for k in count():
            if not law:
                return
            reach = self.page.size(law.at(self.field, self.cuts[-1]))
            yield self.field.clean(law.at(self.field, x), reach) / factorial(k)
            law = derivative(self.field, law)

    def _start(self, term: Term) -> Expr:
        return self.page.formula(self.cuts[term.cut])

    def _arm(self, cut: int, x: Scalar) -> Scalar:
        return self.field.simplify(self.field.clean(self.field.one * (x - self.cuts[cut]), self.cuts[-1]))

    def _factor(self, value: Scalar) -> Expr:
        formula = self.page.formula(value)
        return formula if isinstance(formula, Name) else tree.Kept(formula)
