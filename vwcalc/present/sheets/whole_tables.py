"""The sheet of `solve --table`. A page is too narrow for every column at once, so each case and force has a table."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from vwcalc.algebra.formula.tree import Number
from vwcalc.answering.formatters import formatter_of
from vwcalc.errors import capitalised
from vwcalc.model.structure import ANGULAR, DIRECTIONS
from vwcalc.present.data.tables.table import Column, Part, WholeTable
from vwcalc.present.sheets.sheet import Block, Cell, Paragraph, Share, Table, cautions, headed
from vwcalc.present.sheets.solution import title_of

MOST_COLUMNS = 7


def table_sheet(table: WholeTable, brief: bool) -> Iterator[Block]:
    solution = table.solution
    if not brief:
        yield title_of(table.model, solution.analysis)
        yield from (Paragraph(note, "remark") for note in (*table.notes, *solution.notes))
    yield from cautions(solution.warnings)
    for part in table.parts:
        case = f"case {part.labels['case']}" if len(table.model.cases) > 1 else ""
        where = "".join(f", {words}" for words in (case, part.arrangement) if words)
        yield from [_work(part, where)] if part.answer else _of_a_case(table.name, part, where)


def _of_a_case(name: str, part: Part, where: str) -> Iterator[Table]:
    caption, (first, *rest) = capitalised(name), part.columns
    forces = dict.fromkeys(column.group for column in rest if column.group)
    if forces:
        yield from (_of_a_force(force, part.columns, where) for force in forces)
    elif len(rest) > MOST_COLUMNS and (turns := [c for c in rest if c.name in DIRECTIONS[ANGULAR]]):
        yield _table(caption + where, [first, *rest[: -len(turns)]])
        yield _table(("Rotations" if name == "displacements" else "Moments") + where, [first, *turns])
    else:
        yield _table(caption + where, part.columns)


def _of_a_force(force: str, columns: Sequence[Column], where: str) -> Table:
    """Without the ends of members whose names give them, and with one column for a force that varies in none."""
    names, starts, ends = columns[:3]
    is_plain = all(name in (a + b, f"{a}-{b}") for name, a, b in zip(names.cells, starts.cells, ends.cells))
    own = [c._replace(name=c.name.removeprefix(f"{force} ")) for c in columns if c.group == force]
    caption = headed(f"Force: {force}", own[0].unit) + where
    own = [c if c.name.endswith("at") else c._replace(unit="") for c in own]
    if all(c.cells == own[0].cells for c in own if not c.name.endswith("at")):
        own = [own[0]._replace(name="all along")]
    return _table(caption, [names, *([] if is_plain else [starts, ends]), *own])


def _work(part: Part, where: str) -> Table:
    assert part.answer
    shown, (names, *terms, total, _, shares) = formatter_of(part.answer), part.columns
    terms = [term for term in terms if any(cell not in (0, Number(0)) for cell in term.cells)]
    columns = [names, *terms, total]
    if None not in shares.cells:
        columns.append(shares._replace(cells=list(map(Share, shares.cells))))
    table = _table(headed(f"Work for {part.labels['name']}", shown.unit) + where, columns)
    sums: list[Cell] = ["Σ", *[""] * len(terms), shown.expr(part.answer.value), ""]
    return Table(table.caption, table.columns, table.rows, sums[: len(columns)])


def _table(caption: str, columns: Sequence[Column]) -> Table:
    rows = list(zip(*(map(_cell, column.cells) for column in columns)))
    return Table(caption, [headed(column.name, column.unit) for column in columns], rows)


def _cell(value: Any) -> Cell:
    return Number(value) if isinstance(value, float) else "" if value is None else value
