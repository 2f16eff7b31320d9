"""A page on which a load or a redundant is kept as a letter, so that the forces can be differentiated by it."""

from __future__ import annotations

from typing import Any

from vwcalc.algebra.curve import Curve
from vwcalc.algebra.formula import tree
from vwcalc.algebra.formula.tree import Expr, Name
from vwcalc.algebra.scalars import Scalar
from vwcalc.methods.hand.abscissa import Abscissa
from vwcalc.methods.hand.page import GIVEN, Linear, Page
from vwcalc.methods.hand.steps import Known


class Lettered(Linear):
    """A multiple of a letter, which stands on a free body where the size of a force would."""

    def __mul__(self, factor: Scalar) -> Lettered:
        return Lettered({name: part * factor for name, part in self.items() if factor})


class SymbolInUse(Exception):
    """The symbol of a load also stands for something else, which would then vary with it."""


class LetterPage(Page):
    def letter(self, name: str) -> Any:
        return Lettered({name: self.field.one})

    def formula(self, value: Any, variable: str = "x") -> Expr:
        if isinstance(value, Linear):
            return self.written(value, variable)
        formula = super().formula(value, variable)
        if self.model.symbols and tree.names(formula) & self.unknowns_left.keys():
            raise SymbolInUse
        return formula

    def _term(self, factor: Expr, unknown: Name) -> Expr:
        """Each letter stands before its arm, as a force does: P·x/2."""
        return tree.multiply(unknown, factor)

    def size(self, value: Any, abscissa: Abscissa | None = None) -> float:
        if not isinstance(value, Linear):
            return super().size(value, abscissa)
        likely = {name: size for name, (_, size) in self.unknowns_left.items()}
        return sum(self.size(part, abscissa) * likely.get(name, 1) for name, part in value.items())

    def now(self, known: Known, abscissa: Abscissa | None) -> Known:
        """A force, in the letters that have no value yet."""
        value = self.linear(known.expr)
        if value.unknowns:
            return known._replace(value=value, formula=self.written(value, abscissa.variable if abscissa else "x"))
        return self._plain(known, value.get(GIVEN, 0), abscissa, self.gross(known.formula, abscissa))

    def slope(self, letter: str, known: Known, abscissa: Abscissa | None) -> Known:
        """A force is linear in each load, so its derivative is the factor of the letter."""
        found = self._plain(known, self.linear(known.expr).get(letter, 0), abscissa)
        return Known(found.formula, found.value, found.formula)

    def _plain(self, known: Known, value: Scalar | Curve, abscissa: Abscissa | None, size: float = 0) -> Known:
        value = self._cleaned(value * self.field.one, max(size, self.size(value, abscissa)) / 100, abscissa)
        return known._replace(value=value, formula=self.formula(value, abscissa.variable if abscissa else "x"))
