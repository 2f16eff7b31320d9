"""What every command's JSON holds."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import Any, NotRequired, TypedDict

from vwcalc.algebra.formula.tree import Expr
from vwcalc.errors import Finding
from vwcalc.model.model import ModelBase

Datum = float | Expr
"""A number, or in an exact run a formula."""


class UnitsData(TypedDict):
    force: str | None
    length: str | None
    displacement: str | None
    stress: NotRequired[str]


class HeadingData(TypedDict):
    schema: int
    title: str
    units: UnitsData
    symbols: list[str]


PieceData = TypedDict("PieceData", {"from": Expr, "to": Expr, "exact": Expr, "member": NotRequired[str]})
SCHEMA = 1


def heading(model: ModelBase) -> HeadingData:
    units = model.units
    named = UnitsData(force=units.force or None, length=units.length or None, displacement=units.displacement or None)
    if units.stress:
        named["stress"] = units.stress
    return HeadingData(schema=SCHEMA, title=model.title, units=named, symbols=list(model.symbols))


def warnings_data(warnings: Sequence[Finding]) -> list[str]:
    return [warning.headline() for warning in warnings]


Rows = Iterable[Sequence[Any]]
