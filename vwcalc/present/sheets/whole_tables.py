"""The sheet of `solve --table`. A page is too narrow for every column at once, so each case and force has a table."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from vwcalc.algebra.formula.tree import Number
from vwcalc.answering.formatters import formatter_of
from vwcalc.errors import capitalised
from vwcalc.present.data.tables.table import Column, Part, WholeTable
from vwcalc.present.sheets.sheet import Block, Cell, Paragraph, Share, Table, cautions, headed
from vwcalc.present.sheets.solution import title_of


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
    forces = dict.fromkeys(column.group for column in part.columns if column.group)
    if not forces:
        yield _table(capitalised(name) + where, part.columns)
    for force in forces:
        own = [c._replace(name=c.name.removeprefix(f"{force} ")) for c in part.columns if c.group == force]
        ends = [c for c in part.columns if c.name in ("member", "from", "to")]
        caption = headed(f"Force: {force}", own[0].unit) + where
        yield _table(caption, [*ends, *(c if c.name.endswith("at") else c._replace(unit="") for c in own)])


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
