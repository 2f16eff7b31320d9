"""Adding up the lines of the work: into a gap, into the answer, and into each member's share."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from vwcalc.algebra.formula import tree
from vwcalc.algebra.formula.tree import Expr
from vwcalc.algebra.scalars import Array, Scalar
from vwcalc.mechanics.terms import TERMS
from vwcalc.mechanics.work import Work
from vwcalc.methods.hand.page import Page, product
from vwcalc.methods.hand.steps import ANSWER, Known
from vwcalc.model.structure import Structure


class Summand(NamedTuple):
    """One line's part of the work: `top` over `stiffness`."""

    term: str
    top: Known
    stiffness: Known | None
    member: int = -1
    link: int = -1
    whole: Known | None = None  # the total of the table that it is a row of


def sum_of(summands: Sequence[Summand], of: Callable[[Known], Expr]) -> Expr:
    """(W_1 + W_2)/EI + …, where a table counts once, by its total."""
    groups: dict[Expr, dict[Expr, Known]] = defaultdict(dict)
    for each in summands:
        top = each.whole or each.top
        groups[of(each.stiffness) if each.stiffness else tree.ONE][top.expr] = top
    sums = ((tree.add(map(of, tops.values())), over) for over, tops in groups.items())
    return tree.add(top if over == tree.ONE else product(top, over=over) for top, over in sums)


def added(page: Page, name: str, label: str, summands: Sequence[Summand], unit: str) -> Known:
    """First in names and then in figures."""
    size = sum(page.size(value_of(summand)) for summand in summands)
    in_figures = [sum_of(summands, lambda known: known.formula)] if not page.model.symbols else []
    return page.let(name, (label,), [sum_of(summands, lambda known: known.expr), *in_figures], unit, size)


def concluded(page: Page, summands: Sequence[Summand], unit: str, if_none: str) -> None:
    """The last step, with a line for each kind of deformation if there are several."""
    page.step("The answer")
    page.spell_out()
    groups = {term: some for term in TERMS if (some := [each for each in summands if each.term == term])}
    if not groups:
        page.say(if_none)
    if len(groups) < 2:
        added(page, ANSWER, next(iter(groups), "").capitalize(), summands, unit)
        return
    terms = [added(page, page.name("Δ", term), term.capitalize(), some, unit) for term, some in groups.items()]
    added(page, ANSWER, "In all", [Summand("", term, None) for term in terms], unit)


def value_of(summand: Summand) -> Scalar:
    value: Scalar = summand.top.value / summand.stiffness.value if summand.stiffness else summand.top.value
    return value


def as_work(structure: Structure, summands: Iterable[Summand]) -> Work:
    field, members, links = structure.field, dict[str, Array](), dict[str, Array]()
    for each in summands:
        arrays, index, count = (
            (members, each.member, len(structure.members))
            if each.link < 0
            else (links, each.link, len(structure.links))
        )
        arrays.setdefault(each.term, field.zeros(count))[index] += value_of(each)
    return Work(field, members, links)
