"""A ratio as a textbook would write it: factored, loads first, roots reduced, and split up where that reads better."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from itertools import combinations
from typing import Any

from vwcalc.algebra.exact.ratio import Monomial, Poly, Ratio, factored
from vwcalc.algebra.exact.ratios import Ratios
from vwcalc.algebra.field import ALONG, LOAD
from vwcalc.algebra.formula import tree
from vwcalc.algebra.formula.tree import Expr

SPLIT_ALLOWANCE = 1.7  # a sum of simple terms may be this much longer than one big fraction


class Tidy:
    def __init__(self, field: Ratios) -> None:
        self.field, self.ring = field, field.ring
        self.polys: dict[Expr, Ratio] = {}  # what each sum that has been written stands for
        self.written: dict[tuple[Ratio, ...], Expr] = {}  # a working gives the same lengths and loads on every line
        self.under: tuple[list[Ratio], dict[str, int]] = [], {}  # the order and the ranks that those were written for
        self.arguments: dict[Ratio, Expr] = {}  # of functions, which a long formula repeats in every term

    def best(self, value: Ratio, parts: Sequence[Ratio] = ()) -> Expr:
        """`parts`, if given, add up to the value, and are one way to split it."""
        value = self.ring.reduced(value)
        if value.fraction is not None:
            return tree.Number(value.fraction)
        if self.under != (self.field.order.facts, self.field.ranks):
            self.under, self.written = (list(self.field.order.facts), dict(self.field.ranks)), {}
        if (key := (value, *parts)) not in self.written:
            self.written[key] = self._best(value, parts)
        return self.written[key]

    def _best(self, value: Ratio, parts: Sequence[Ratio]) -> Expr:
        unsplit = self._as_one_fraction(value)
        parts = parts if sum(part.size for part in parts) < 40 + 8 * value.size else ()  # or they cannot be shorter
        splits = [tree.add(map(self.best, split)) for split in (parts, self._by_load(value)) if len(split) > 1]
        allowance = SPLIT_ALLOWANCE if len(value.bottom) == 1 and self.ring.symbols(value) else 0.9
        return next((s for s in splits if tree.size(s) <= allowance * tree.size(unsplit)), unsplit)

    def _as_one_fraction(self, value: Ratio) -> Expr:
        cleared = self._rationalised(value)
        if cleared is value or not self.ring.symbols(value):
            return self._factored(cleared)
        return min(self._factored(value), self._factored(cleared), key=tree.size)

    def _by_load(self, value: Ratio) -> list[Ratio]:
        ring = self.ring
        loads = {i for i in ring.used(value.top) if self._rank(i)[0] == LOAD} - set(ring.used(value.bottom))
        groups = ring.collected(value.top, loads) if loads and len(value.top) < 200 else {}
        if len({tuple(i for i, _ in monomial) for monomial in groups}) < len(groups) or any(len(m) > 1 for m in groups):
            return []
        return [ring.term(m) * groups[m] / ring.polynomial(value.bottom) for m in sorted(groups, key=self._term_order)]

    def _rationalised(self, value: Ratio) -> Ratio:
        ring = self.ring
        for _ in range(5):
            roots = [i for i in ring.used(value.bottom) if ring.variables[i][::2] == ("root", 2)]
            if not roots or len(roots) > (2 if ring.symbols(value) else 5) or value.size > 400:
                break
            below = ring.polynomial(value.bottom)
            conjugate = 2 * ring.collected(value.bottom, {roots[-1]}).get((), ring.number(0)) - below
            if self.field.is_zero(conjugate):
                break
            value = ring.reduced(ring.polynomial(value.top) * conjugate) / ring.reduced(below * conjugate)
        return value

    def _factored(self, value: Ratio) -> Expr:
        coefficient, monomial, sums = Fraction(1), [], []
        for poly, side in ((value.top, 1), (value.bottom, -1)):
            constant, factors = factored(poly)
            coefficient *= Fraction(constant) ** side
            for factor, count in factors:
                if len(factor) == 1:
                    monomial.append((self.ring.used(factor)[0], side * count))
                else:
                    sums.append((factor, side * count))
        bases = self._bases(tuple(monomial))
        sums.sort(key=lambda pair: (len(pair[0]), pair[1] < 0))
        signs = [self._reading_sign(factor) for factor, _ in sums]
        coefficient *= math.prod((sign or 1) ** abs(count) for sign, (_, count) in zip(signs, sums))
        for sign, (factor, count) in zip(signs, sums):
            if sign is None and coefficient < 0 and count % 2:
                sign, coefficient = -1, -coefficient
            bases[self._sum(factor * (sign or 1))] += count
        return tree.multiply(
            tree.Number(coefficient), *(tree.power(base, n) for base, n in self._joined(bases).items())
        )

    def _joined(self, bases: dict[Expr, Fraction]) -> dict[Expr, Fraction]:
        """Factors whose product is no longer than either are multiplied out again: L² − b², a³ + b³, sin²θ."""
        for a, b in combinations([base for base in bases if base in self.polys], 2):
            if bases[a] != bases[b] or len(self.polys[a].top) > 4 or len(self.polys[b].top) > 4:
                continue
            product, exponent = self.polys[a] * self.polys[b], bases[a]
            if len(product.top) == 2:
                joined = defaultdict(Fraction, {base: n for base, n in bases.items() if base not in (a, b)})
                base, power = self._as_sine(product, exponent) or (self._sum(product.top), 1)
                joined[base] += power * exponent
                return self._joined(joined)
        return bases

    def _as_sine(self, product: Ratio, exponent: Fraction) -> tuple[Expr, int] | None:
        kind, argument, _ = self.ring.variables[self.ring.used(product.top)[0]]
        if kind != "cos" or product != 1 - self.ring.variable("cos", argument) ** 2 or exponent.denominator > 1:
            return None
        return self._variable("sin", argument, None), 2

    def _reading_sign(self, poly: Poly) -> int | None:
        """The sign that makes a factor read as positive (L − x, not x − L), or None if either will do."""
        if len(poly) > 30:
            return 1
        ring = self.ring
        along = {i for i in ring.used(poly) if self._rank(i)[0] == ALONG}
        groups = ring.collected(poly, along)
        first = groups[min(groups, key=lambda monomial: sum(e for _, e in monomial))]
        return self.field.order.sign(first)

    def _sum(self, poly: Poly) -> Expr:
        ring = self.ring
        roots = {i for i in ring.used(poly) if ring.variables[i].kind == "root" and ring.symbols_of[i]}
        groups = ring.collected(poly, roots) if roots else {}
        if len(groups) > 1:
            terms = [self._factored(ring.term(m) * groups[m]) for m in sorted(groups, key=self._term_order)]
        else:
            ordered = sorted(ring.terms(poly), key=lambda term: self._term_order(term[0]))
            terms = [
                tree.multiply(tree.rational(c), *(tree.power(base, n) for base, n in self._bases(monomial).items()))
                for monomial, c in ordered
            ]
        first = next((term for term in terms if not tree.is_negative(term)), terms[0])
        total = tree.add([first, *(term for term in terms if term is not first)])
        self.polys[total] = ring.polynomial(poly)
        return total

    def _bases(self, monomial: Monomial) -> dict[Expr, Fraction]:
        """Each base with its exponent, in reading order. Square roots of primes join up again: √2·√3 is √6."""
        bases: dict[Expr, Fraction] = defaultdict(Fraction)
        surd = 1
        for index, exponent in sorted(monomial, key=lambda pair: self._rank(pair[0])):
            kind, argument, detail = self.ring.variables[index]
            if (kind, detail, exponent) == ("root", 2, 1) and argument.fraction:
                surd *= int(argument.fraction)
            elif kind == "root":
                bases[self._factored(argument)] += Fraction(exponent, detail)
            else:
                bases[self._variable(kind, argument, detail)] += exponent
        return defaultdict(Fraction, ({tree.rational(surd): Fraction(1, 2)} if surd > 1 else {}) | bases)

    def _variable(self, kind: str, argument: Any, detail: Any) -> Expr:
        if kind in ("symbol", "pi"):
            return tree.Name(argument or "pi")
        if kind == "power":
            return tree.Power(self.best(argument), self.best(detail))
        if argument not in self.arguments:
            self.arguments[argument] = self.best(argument)
        return tree.Call(kind, self.arguments[argument])

    def _rank(self, index: int) -> tuple[int, str]:
        kind, argument, _ = self.ring.variables[index]
        if kind == "symbol":
            return self.field.ranks.get(argument, ALONG), argument.swapcase() if argument.islower() else "!" + argument
        if kind == "pi" or (kind == "root" and not self.ring.symbols_of[index]):
            return -1, kind
        return ALONG + 1, f"{kind}{index:04}"

    def _term_order(self, monomial: Monomial) -> Any:
        """Rising in x, then falling in each other symbol; a bare number goes beside π, or before a root."""
        ranked = sorted((self._rank(index), -exponent) for index, exponent in monomial)
        along = sum(-e for (rank, _), e in ranked if rank == ALONG)
        surd = any(rank == (-1, "root") for rank, _ in ranked)
        symbols = [(rank, e) for rank, e in ranked if rank[0] >= 0 and rank[0] != ALONG]
        return along, [*symbols, ((9, ""), 0)], surd, [e for rank, e in ranked if rank[0] < 0] or [0]
