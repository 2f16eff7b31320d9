"""A whole table, and its rows as CSV and JSON have them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np

from vwcalc.algebra.numeric.floats import ROUND_OFF
from vwcalc.answering.formatters import Formatter
from vwcalc.answering.solution import SolvedModel
from vwcalc.errors import Finding
from vwcalc.model.model import Model
from vwcalc.present.data.common import Rows, heading, warnings_data
from vwcalc.solving.answer import Answer, ShownCase


class Column(NamedTuple):
    name: str
    cells: Sequence[Any]  # text, floats or formulas, with None for no value
    unit: str = ""
    group: str = ""  # the force that it is about


class Part(NamedTuple):
    """The rows of one case, or of one answer."""

    labels: dict[str, str]  # what they all share
    columns: list[Column]
    arrangement: str = ""  # of the loads that move
    answer: Answer | None = None


@dataclass(eq=False, repr=False)
class WholeTable:
    name: str
    solution: SolvedModel
    is_data: bool  # whether a program will read it
    parts: list[Part] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    errors: list[Finding] = field(default_factory=list)

    @property
    def model(self) -> Model:
        assert isinstance(self.solution.model, Model)
        return self.solution.model

    def cells(self, shown: Formatter, values: Any) -> list[Any]:
        """In the printing unit, with round-off as 0."""
        if shown.field.exact:
            written = shown.figure if self.is_data else shown.expr
            return [x if x is None or isinstance(x, float) else written(x * shown.field.one) for x in values]
        numbers = np.array(values, float)
        numbers = np.where(abs(numbers) <= ROUND_OFF * shown.scale, 0, numbers) * shown.factor
        return list(np.where(np.isnan(numbers), np.array(None), numbers).tolist())

    def column(self, name: str, shown: Formatter, values: Any, group: str = "") -> Column:
        return Column(name, self.cells(shown, values), shown.unit, group)

    def add(self, case: str, columns: list[Column]) -> None:
        assert self.solution.analysis
        self.parts.append(Part({"case": case}, columns, ShownCase.of(case, self.solution.analysis).words))

    def flat(self) -> tuple[dict[str, str], Rows]:
        """As one table: the unit of each column, and the rows."""
        first = self.parts[0] if self.parts else Part({"case": ""}, [Column("member", [])])
        has_arrangement = any(part.arrangement for part in self.parts)
        units = dict.fromkeys(first.labels, "") | {column.name: column.unit for column in first.columns}
        rows = (
            (*part.labels.values(), *row, *last)
            for part in self.parts
            for last in [[part.arrangement.removeprefix("with ") or None] * has_arrangement]
            for row in zip(*(column.cells for column in part.columns))
        )
        return units | ({"arrangement": ""} if has_arrangement else {}), rows


def table_rows(table: WholeTable) -> Rows:
    """Each heading has its unit."""
    units, rows = table.flat()
    yield [f"{name} ({unit})" if unit else name for name, unit in units.items()]
    yield from rows


def table_data(table: WholeTable) -> dict[str, Any]:
    units, rows = table.flat()
    return {
        **heading(table.model),
        "table": table.name,
        "columns": {name: unit or None for name, unit in units.items()},
        "rows": [dict(zip(units, row)) for row in rows],
        "notes": [*table.notes, *table.solution.notes],
        "warnings": warnings_data(table.solution.warnings),
    }
