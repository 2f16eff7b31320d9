"""The JSON and the rows of `influence`, and the formatters that its sheet shares with them."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NotRequired, TypedDict

from vwcalc.algebra.calculus import is_tabulated
from vwcalc.algebra.formula.tree import Expr
from vwcalc.algebra.numeric.floats import FLOATS
from vwcalc.algebra.scalars import Scalar
from vwcalc.answering.formatters import Formatter, formatter, movement_formatter, stress_formatter
from vwcalc.model.model import Model
from vwcalc.model.questions import LENGTH, Stress
from vwcalc.present.data.common import Datum, HeadingData, PieceData, Rows, heading, warnings_data
from vwcalc.search.curves import NOT_PROVED
from vwcalc.studies.influence import InfluenceLine, Influences, ordinates


class LineData(TypedDict):
    name: str
    unit: str
    positions: list[Datum]
    ordinates: list[Datum]
    max: Datum | None
    min: Datum | None
    max_at: NotRequired[list[Datum]]
    min_at: NotRequired[list[Datum]]
    note: NotRequired[str]
    cover: NotRequired[dict[str, list[list[float]]]]
    pieces: NotRequired[list[PieceData]]


class InfluenceData(HeadingData):
    results: list[LineData]
    warnings: list[str]


def effect_formatter(model: Model, influence: InfluenceLine) -> Formatter:
    """Of the effect of a load; an ordinate is this per unit of force."""
    question, values = influence.question, [c for piece in influence.line for c in piece.curve.coefficients]
    if question.is_movement:
        return movement_formatter(model, question.turns, influence.scale, values)
    if isinstance(question, Stress):
        return stress_formatter(model, influence.scale, values)
    return formatter(model, question.dimension, influence.scale)


def formatter_for(value: Scalar, shown: Formatter, scale: float) -> Formatter:
    """A search along a line with no symbols in it is made in floats, even in an exact run."""
    return Formatter(FLOATS, shown.unit, shown.field.sample(shown.factor), scale) if isinstance(value, float) else shown


def size_of(influence: InfluenceLine) -> float:
    sizes = (abs(extreme.value) for extreme in influence.extremes or () if isinstance(extreme.value, float))
    return max(sizes, default=0) + influence.scale


def equations(model: Model, influence: InfluenceLine, is_data: bool = False) -> Iterator[tuple[Expr, Expr, Expr]]:
    field, along, shown = model.field, formatter(model, LENGTH), effect_formatter(model, influence)
    if is_data:
        along, shown = along.for_data, shown.for_data
    for start, end, curve, _ in influence.line:
        yield along.expr(start), along.expr(end), shown.curve(curve.substituted(field, field.one, -start), end)


def position_formatter(model: Model, influence: InfluenceLine, x: Scalar) -> Formatter:
    return formatter_for(x, formatter(model, LENGTH), 1000 * model.field.sample(influence.line[-1].end))


def _figure(shown: Formatter, value: Scalar) -> float | Expr:
    """A number wherever there is one, so that a line can be plotted from the data."""
    number = shown.number(value)
    return shown.for_data.expr(value) if number is None else number


def _line_data(model: Model, influence: InfluenceLine) -> LineData:
    shown, along = effect_formatter(model, influence), formatter(model, LENGTH)
    points = list(ordinates(model.field, influence, 20 if len(influence.line) < 50 else 4))
    data: LineData = {
        "name": influence.question.name,
        "unit": shown.unit,
        "positions": [_figure(along, x) for x, _ in points],
        "ordinates": [_figure(shown, y) for _, y in points],
        "max": None,
        "min": None,
    }
    if influence.extremes:
        size, extremes = size_of(influence), influence.extremes
        data["max"], data["min"] = (_figure(formatter_for(e.value, shown, size), e.value) for e in extremes)
        data["max_at"], data["min_at"] = (
            [_figure(position_formatter(model, influence, x), x) for x in extreme.axles] for extreme in extremes
        )
    if any(extreme.is_sampled for extreme in influence.extremes or ()):
        data["note"] = NOT_PROVED
    if influence.covers and (length := model.field.value(influence.line[-1].end)):
        data["cover"] = {
            key: [[a * length, b * length] for a, b in c.stretches] for key, c in zip(("max", "min"), influence.covers)
        }
    if not any(is_tabulated(piece.curve) for piece in influence.line):
        data["pieces"] = [
            {"from": start, "to": end, "exact": formula}
            for start, end, formula in equations(model, influence, is_data=True)
        ]
    return data


def influence_data(found: Influences) -> InfluenceData:
    model = found.analysis.model
    return {
        **heading(model),
        "results": [_line_data(model, line) for line in found.lines],
        "warnings": warnings_data(found.warnings),
    }


def influence_rows(data: InfluenceData) -> Rows:
    yield "name", "position", "ordinate"
    yield from (
        (line["name"], *point) for line in data["results"] for point in zip(line["positions"], line["ordinates"])
    )
