"""JSON and CSV."""

from __future__ import annotations

import csv
import io
import json
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from vwcalc.formula.notation import python
from vwcalc.formula.tree import Expr
from vwcalc.output.text import visible
from vwcalc.work.terms import TERMS

Rows = Iterable[Sequence[Any]]


def as_json(data: Any) -> str:
    """Indented, unless it is so long that only a program will read it."""
    compact = json.dumps(data, allow_nan=False, default=python)
    return (compact if len(compact) > 200_000 else json.dumps(data, indent=2, default=python)) + "\n"


def as_csv(rows: Rows) -> str:
    file = io.StringIO()
    csv.writer(file, lineterminator="\n").writerows([_inert(cell) for cell in row] for row in rows)
    return file.getvalue()


def _inert(cell: Any) -> Any:
    """A spreadsheet would run text that starts like a formula."""
    cell = python(cell) if isinstance(cell, Expr) else cell
    if not isinstance(cell, str):
        return cell
    return "'" * visible(cell).lstrip().startswith(("=", "+", "-", "@")) + visible(cell)


def result_rows(results: Sequence[dict[str, Any]]) -> Iterator[Sequence[Any]]:
    """A row for each answer, or for each piece of an equation."""
    places = "member", "position", "from", "to"
    yield "name", "case", "value", "unit", "exact", *TERMS, *places
    for result in results:
        for piece in result.get("pieces", [{}]):
            row = result | result["terms"] | piece
            yield [row.get(key) for key in ("name", "case", "value", "unit", "exact", *TERMS, *places)]
