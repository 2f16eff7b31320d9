"""The two states of each section that may crack, as a checker would want them."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from vwcalc.algebra.scalars import Scalar
from vwcalc.answering.formatters import formatter, stress_formatter
from vwcalc.errors import listed
from vwcalc.mechanics.nonlinear.cracking import cracked_stretches
from vwcalc.mechanics.state import State
from vwcalc.model.cracking import HOGGING, SAGGING, Bending, Cracking
from vwcalc.model.model import ModelBase
from vwcalc.model.questions import LENGTH, NUMBER, STRESS, Dimension
from vwcalc.model.structure import Structure
from vwcalc.present.sheets.sheet import Block, Cell, Paragraph, Table, headed

MOST_SECTIONS = 6
_SENSES = {SAGGING: "sagging", HOGGING: "hogging"}
_INERTIA, _STIFFNESS = (0, 4, 0), (1, 2, 0)
_TRANSFORMED = (
    "x is the depth of the neutral axis from the compressed face. A bar counts n times in cracked concrete, and "
    "n − 1 times elsewhere. S is the first moment of the bars' area about that axis; shrinkage ε curves the state by "
    "ε·n·S/I, with sagging positive."
)


class _Figure(NamedTuple):
    name: str
    symbol: str
    dimension: Dimension
    value: Scalar | None


def cracked_sections(model: ModelBase, state: State, full: bool) -> Iterator[Block]:
    """At the modulus of this state. Bars are shown only in the senses in which they crack, if there are any."""
    structure, users = state.structure, _users(state.structure)
    cracks = {(each.member, each.sense) for each in cracked_stretches(state)}
    shown = list(users.items())[: None if full else MOST_SECTIONS]
    for cracking, members in shown:
        senses = [sense for sense in _SENSES if any((member, sense) in cracks for member in members)]
        where = (
            f" of {listed(dict.fromkeys(structure.members[m].name for m in members), most=4)}" if len(users) > 1 else ""
        )
        caption = f"The section{where}, uncracked (I) and fully cracked (II)"
        yield _table(model, cracking, senses if cracking.reinforced and senses else list(_SENSES), caption)
    if len(shown) < len(users):
        yield Paragraph(f"--full shows all {len(users):,} sections that may crack.", "remark")
    if any(cracking.reinforced for cracking, _ in shown):
        yield Paragraph(_TRANSFORMED, "remark")


def _users(structure: Structure) -> dict[Cracking, list[int]]:
    users: dict[Cracking, list[int]] = {}
    for index, member in enumerate(structure.members):
        if cracking := structure.sections[member.section].cracking:
            users.setdefault(cracking._replace(path=()), []).append(index)
    return users


def _table(model: ModelBase, cracking: Cracking, senses: list[int], caption: str) -> Table:
    columns = {
        _SENSES[sense]: list(_figures(cracking, bending))
        for sense in senses
        if (bending := cracking.bending(model.field, sense))
    }
    if len(columns) > 1 and columns["sagging"] == columns["hogging"]:
        columns = {"either sense": columns["sagging"]}
    rows: list[list[Cell]] = []
    for figures in zip(*columns.values()):
        (name, symbol, dimension, value), shown = figures[0], formatter(model, figures[0].dimension)
        if value is not None:
            shown = stress_formatter(model, values=[value]) if dimension == STRESS else shown
            values = (shown.expr(figure.value or 0) for figure in figures)
            rows.append([name, headed(symbol, shown.unit if dimension != NUMBER else ""), *values])
    return Table(caption, ("quantity", "symbol", *columns), rows)


def _figures(cracking: Cracking, bending: Bending) -> Iterator[_Figure]:
    bars = cracking.reinforced
    has_crept = bool(cracking.softening - 1)
    yield _Figure("modulus, over 1 + φ·sustained" if has_crept else "modulus", "E", STRESS, bending.E)
    yield _Figure("modular ratio, E_s/E", "n", NUMBER, bending.n)
    for number, state in (("I", bending.uncracked), ("II", bending.cracked)):
        yield _Figure(f"neutral axis, state {number}", f"x_{number}", LENGTH, state.axis)
        yield _Figure(f"second moment, state {number}", f"I_{number}", _INERTIA, state.I)
        yield _Figure(f"stiffness, state {number}", f"EI_{number}", _STIFFNESS, state.EI)
        yield _Figure(f"curvature for ε = 1, state {number}", "n·S/I", (0, -1, 0), bars and state.shrinkage)
    yield _Figure("tensile strength", "f_t", STRESS, bars and bars.strength)
    formula = ", f_t·I_I/(depth − x_I)" if bars else ""
    yield _Figure(f"cracking moment{formula}", "M_cr", (1, 1, 0), bending.moment)
