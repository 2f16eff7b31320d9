"""The tables of a building: its drift by storey, and the work of an answer by section, group or level."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from vwcalc.algebra.formula.tree import Number
from vwcalc.answering.checks import ROUNDING
from vwcalc.answering.formatters import formatter_of, use_formatter
from vwcalc.answering.groupings import work_by
from vwcalc.answering.shares import share_of
from vwcalc.answering.storeys import Storey
from vwcalc.present.sheets.service import verdict_word
from vwcalc.present.sheets.sheet import Cell, Row, Share, Table, headed, without_empty_columns
from vwcalc.solving.answer import Answer


def storey_table(answer: Answer, storeys: Sequence[Storey], with_case: bool) -> Table:
    shown, units = use_formatter(answer), answer.model.units
    factor = answer.model.field.sample(shown.factor)
    rows: list[Row] = [
        [
            str(storey.level),
            Number(float(storey.height)),
            storey.case if with_case else "",
            Number(float(storey.shear)),
            storey.member,
            Number(float(storey.drift) * factor),
            *_use(storey.usage),
        ]
        for storey in storeys
    ]
    sizes = headed("height", units.length), headed("shear", units.force), headed("drift", shown.unit)
    columns = ["level", sizes[0], "case", sizes[1], "member", sizes[2], "use", ""]
    return without_empty_columns(Table(f"{answer.question.name}, by storey", columns, rows))


def _use(usage: float | None) -> tuple[Cell, Cell]:
    return ("", "") if usage is None else (Number(round(usage, 3)), verdict_word(usage <= 1 + ROUNDING)[0])


def work_by_table(answer: Answer, by: str, with_case: bool) -> Iterator[Table]:
    """Steel is best spent where a tonne has the largest share."""
    shown, field, rows = formatter_of(answer), answer.model.field, list[Row]()
    for name, members, work, tonnes in work_by(answer, by):
        share = None if shown.is_zero(answer.value) else share_of(answer, field.clean(work, answer.scale))
        has_mass = tonnes > 0 and not np.isnan(tonnes) and not field.open_symbols
        per_tonne = Number(100 * share / tonnes) if has_mass and share is not None else ""
        figures = shown.expr(work), Number(tonnes) if has_mass else "", per_tonne
        rows.append([name, f"{members:,}", *figures, "" if share is None else Share(share)])
    if rows:
        columns = [by, "members", headed("work", shown.unit), "tonnes", "% per tonne", "share"]
        caption = f"{answer.question.name}{f', {answer.case}' if with_case else ''}: the work by {by}"
        yield without_empty_columns(Table(caption, columns, rows, ["total", "", shown.expr(answer.value), "", "", ""]))
