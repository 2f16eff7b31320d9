"""The tables of reactions and node displacements, and the check of equilibrium."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import islice

import numpy as np

from vwcalc.algebra.scalars import Scalar, as_float
from vwcalc.answering.formatters import Formatter
from vwcalc.answering.node_values import node_displacements, node_formatters, reaction_formatters, reactions
from vwcalc.mechanics.system import Response
from vwcalc.model.model import Model
from vwcalc.model.structure import DIRECTIONS
from vwcalc.present.sheets.sheet import Block, Paragraph, Row, Table, headed, the_others, without_empty_columns

MOST_ROWS = 24
NOTICEABLE = 1e-9
LONGEST = 24  # terms in a formula that anyone would read
NodeValues = list[tuple[int, dict[int, Scalar]]]


def reactions_table(model: Model, state: Response, full: bool) -> Iterator[Block]:
    values = list(islice(reactions(state), None if full else MOST_ROWS))
    if values:
        yield _table("Reactions", state, values, reaction_formatters(model, state), full)
    yield from the_others(len(state.structure.links_at) - len(values), "support")


def displacements_table(model: Model, state: Response, full: bool) -> Iterator[Block]:
    nodes = list(every := model.structure.own_nodes)
    if len(nodes) > 4 * MOST_ROWS and not full:
        sizes = abs(state.field.samples(state.u / state.equations.scaling.rows))[state.equations.equilibrium.node_rows]
        nodes = sorted(np.argsort(-sizes[: len(every)].max(axis=1))[:MOST_ROWS].tolist())
    values = list(node_displacements(state, nodes))
    yield _table("Displacements", state, values, node_formatters(model, state), full)
    yield from the_others(len(every) - len(nodes), "node", "These move most; ")


def _table(caption: str, state: Response, values: NodeValues, formatters: list[Formatter], full: bool) -> Block:
    structure, freedoms = state.structure, state.structure.kind.freedoms
    if not full and any(state.field.size(value) > LONGEST for _, row in values for value in row.values()):
        return Paragraph(f"The {caption.lower()} are long formulas; --full shows them.", "remark")
    along, rows = formatters[0]._replace(factor=1, scale=0), list[Row]()
    for node, row in values:
        x = along.expr(structure.points[node][0]) if structure.is_beam else ""
        rows.append([structure.names[node], x, *(formatters[i].expr(row[i]) if i in row else "" for i in freedoms)])
    columns = ["node", "at x", *(headed(DIRECTIONS[i], formatters[i].unit) for i in freedoms)]
    return without_empty_columns(Table(caption, columns, rows))


def equilibrium_check(state: Response) -> Iterator[Paragraph]:
    """Round-off is left to the JSON."""
    error = state.equilibrium_error
    if error and (state.field.exact or as_float(error) > NOTICEABLE):
        size = "not zero" if state.field.exact else f"{error:.0e} of the largest force"
        yield Paragraph(f"Equilibrium error: {size}.", "remark")
