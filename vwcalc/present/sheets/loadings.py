"""What the short forms of a file's loads came to: the floor load of each level, and the members of each family."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from itertools import groupby

from vwcalc.algebra.formula import tree
from vwcalc.answering.formatters import formatter
from vwcalc.model.model import Model
from vwcalc.model.questions import FORCE, NUMBER
from vwcalc.present.sheets.sheet import Block, Inline, Line, Paragraph, Row, Table, headed, without_empty_columns

MOST_MEMBERS = 24  # of families, that are listed without --full


def loading_tables(model: Model, cases: Collection[str], full: bool) -> Iterator[Block]:
    """For the cases that were solved."""
    yield from floors_table(model, {each for case in cases for each in model.factors(case)})
    members = [member for family in model.families.values() for member in family if member in cases]
    yield from combinations_table(model, members, None if full else MOST_MEMBERS, "Families")


def combinations_table(
    model: Model, cases: Sequence[str], most: int | None, caption: str = "Combinations"
) -> Iterator[Block]:
    if shown := cases[:most]:
        yield Table(caption, ["combination", "sum"], [[case, _sum(model, case)] for case in shown])
    if rest := len(cases) - len(shown):
        yield Paragraph(f"--full lists the other {rest:,}.", "remark")


def floors_table(model: Model, plain: Collection[str]) -> Iterator[Table]:
    areas, forces, rows = formatter(model, (0, 2, 0)), formatter(model, FORCE), list[Row]()
    for case in (case for case in model.floors if case in plain):
        figures = [(each.level, areas.expr(each.area), forces.expr(each.total)) for each in model.floors[case]]
        for _, run in groupby(enumerate(figures), lambda pair: (pair[1][0] - pair[0], *pair[1][1:])):
            (first, *alike), *others = (row for _, row in run)
            levels = f"{first}..{others[-1][0]}, each" if others else str(first)
            rows.append([case if len(model.cases) > 1 else "", levels, *alike])
    columns = ["case", "level", headed("area", areas.unit), headed("total", forces.unit)]
    yield from [without_empty_columns(Table("Floor loads", columns, rows))] if rows else ()


def _sum(model: Model, case: str) -> Line:
    """A case's name is text, which no format may take for a symbol with a subscript."""
    shown, field = formatter(model, NUMBER), model.field
    parts: list[Inline] = []
    for plain, factor in model.factors(case).items():
        is_negative = field.known_sign(factor) == -1
        size = -factor if is_negative else factor
        parts.append((" − " if is_negative else " + ") if parts else "−" * is_negative)
        if not field.is_zero(size - 1, 1):
            expr = shown.expr(size)
            parts += ("(", expr, ")·") if isinstance(expr, tree.Sum) else (expr, "·")
        parts.append(plain)
    return tuple(parts)
