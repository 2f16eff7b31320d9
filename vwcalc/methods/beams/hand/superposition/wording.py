"""A case in words, with the values of the table's letters."""

from __future__ import annotations

from collections.abc import Mapping

from vwcalc.algebra.formula import tree
from vwcalc.algebra.formula.tree import Expr, Name
from vwcalc.methods.beams.hand.superposition.cases import Case, Table
from vwcalc.methods.beams.hand.superposition.pieces import Piece
from vwcalc.methods.beams.hand.superposition.table import FALLING, POINT, RISING, SPAN, UNIFORM
from vwcalc.methods.hand.page import Page, product
from vwcalc.methods.hand.steps import Words
from vwcalc.model.structure import Structure

_SENSES = {"P": ("down", "up"), "w": ("down", "up"), "M": ("clockwise", "counter-clockwise")}
_SENSES["κ"] = "sagging", "hogging"
_NOUNS = {"P": "point load", "M": "couple", "w": "load", "κ": "free curvature"}


def piece_words(structure: Structure, piece: Piece) -> str:
    ends = "–".join(structure.names[node] for node in (piece.members.start, piece.members.stop))
    return f"{piece.beam} {ends}" + ("" if piece.beam == SPAN else f", built in at {structure.names[piece.root]}")


def load_words(case: Case) -> str:
    shape = {POINT: "", UNIFORM: "uniform "}.get(case.shape, "triangular ")
    return f"{shape}{_NOUNS[case.letter]}, {_SENSES[case.letter][case.sign < 0]}"


def case_words(table: Table, case: Case) -> Words:
    page, names, lengths = table.page, table.structure.names, table.lengths(case)
    origin, other = (names[node] for node in (table.left, table.right)[:: case.way])
    values, where = {case.letter: case.size}, list[str | Expr]()
    if lengths["a"] and lengths["b"]:
        where += ["at a distance " if case.shape == POINT else "over a length ", Name("a"), f" from {origin}"]
        values |= {letter: page.formula(lengths[letter]) for letter in "ab"[: 1 + _needs_b(case)]}
    else:
        where += [f"at {other if lengths['a'] else origin}" if case.shape == POINT else "all along"]
    if case.shape in (RISING, FALLING):
        where += [f", {'zero' if case.shape == RISING else 'greatest'} at {origin}"]
    if case.reason:
        where += [f", {case.reason}"]
    return f"{load_words(case)}, ", *where, *with_values(page, values), ".", *_temperature(page, case)


def with_values(page: Page, values: Mapping[str, Expr]) -> Words:
    """Where the problem has a symbol of the same name, `L = 2·L` would be nonsense."""
    words: list[str | Expr] = []
    for letter, value in values.items():
        if value != Name(letter):
            is_shared = letter in page.model.symbols or letter in tree.names(value)
            words += [", ", value, " for ", Name(letter)] if is_shared else [", ", Name(letter), " = ", value]
    return (", with ", *words[1:]) if words else ()


def _needs_b(case: Case) -> bool:
    return case.piece.beam == SPAN and case.shape == POINT


def _temperature(page: Page, case: Case) -> Words:
    if not case.thermal:
        return ()
    alpha, depth = case.thermal
    change = page.formula(page.field.simplify(page.evaluate(case.size) * depth / alpha))
    return " It is α·ΔT/depth = ", product(page.formula(alpha), change, over=page.formula(depth)), "."
