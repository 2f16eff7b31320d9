"""What `influence` shows."""

from __future__ import annotations

from collections.abc import Iterator

from vwcalc.algebra.formula import tree
from vwcalc.algebra.formula.tree import Expr
from vwcalc.algebra.numeric.extremes import Piece
from vwcalc.algebra.scalars import Scalar
from vwcalc.answering.formatters import Formatter, formatter
from vwcalc.model.model import Model
from vwcalc.model.questions import LENGTH
from vwcalc.present.data.influence import effect_formatter, equations, formatter_for, position_formatter, size_of
from vwcalc.present.sheets.sheet import Block, Heading, Inline, Paragraph, Row, Table, cautions, headed
from vwcalc.present.sheets.solution import title_of
from vwcalc.present.sheets.words import Words, amount
from vwcalc.search.curves import NOT_PROVED
from vwcalc.search.vehicles import Extreme
from vwcalc.studies.influence import Cover, InfluenceLine, Influences, ordinates

PARTS = (1, 10), (6, 4), (16, 2)  # up to so many pieces in a curved line, so many rows for each


def ordinate_unit(model: Model, influence: InfluenceLine) -> str:
    return f"{effect_formatter(model, influence).unit} per {model.units.force}" if model.units.force else ""


def influence_sheet(found: Influences) -> Iterator[Block]:
    model, names = found.analysis.model, found.analysis.structure.names
    along = formatter(model, LENGTH)
    yield title_of(model, found.analysis)
    yield from cautions(found.warnings)
    yield Paragraph(
        f"A unit load, down, moves from {names[found.nodes[0]]} to {names[found.nodes[-1]]}; "
        "x is its distance along the path.",
        "remark",
    )
    for influence in found.lines:
        title = headed("ordinate", ordinate_unit(model, influence))
        yield Heading(f"Influence line: {influence.question.name}", 3)
        yield from _worst(model, influence)
        yield Table("", [headed("x", along.unit), title], _rows(model, influence))
        for word, cover in zip(("largest", "smallest"), influence.covers or ()):
            if cover.stretches:
                yield Paragraph(_cover(model, influence, word, cover))


def _rows(model: Model, influence: InfluenceLine) -> list[Row]:
    if model.field.exact and not model.in_decimals:
        return [[(start, " to ", end), formula] for start, end, formula in equations(model, influence)]
    along, shown, count = formatter(model, LENGTH), effect_formatter(model, influence), len(influence.line)
    is_straight = all(_is_straight(piece, shown) for piece in influence.line)
    parts = 1 if is_straight else next((parts for most, parts in PARTS if count <= most), 1)
    return [[along.expr(x), shown.expr(y)] for x, y in ordinates(model.field, influence, parts)]


def _is_straight(piece: Piece, shown: Formatter) -> bool:
    start, end, curve, _ = piece
    return curve.is_polynomial and all(
        shown.is_zero(c * (end - start) ** k) for k, c in enumerate(curve.coefficients[2:], 2)
    )


def _worst(model: Model, influence: InfluenceLine) -> Iterator[Paragraph]:
    if influence.extremes is None:
        yield Paragraph(
            "The extremes have no closed form, or depend on the values of the symbols; give values to get them.",
            "remark",
        )
    for word, extreme in zip(("Largest", "Smallest"), influence.extremes or ()):
        shown = formatter_for(extreme.value, effect_formatter(model, influence), size_of(influence))
        if not model.vehicle:
            shown = shown._replace(unit=ordinate_unit(model, influence))
        yield Paragraph((f"{word}: ", *amount(shown, extreme.value), *_standing(model, influence, extreme)), "answer")
        if extreme.is_sampled:
            yield Paragraph(NOT_PROVED, "remark")


def _standing(model: Model, influence: InfluenceLine, extreme: Extreme) -> Iterator[Inline]:
    yield ", with the load at x = " if not model.vehicle else ", with the axles at x = "
    for i, x in enumerate(extreme.axles):
        yield from (", " if i else "", position_formatter(model, influence, x).expr(x))
    yield f" {model.units.length}".rstrip() if isinstance(extreme.value, float) else ""
    if len(extreme.axles) > 1:
        yield " (running forward)" if extreme.forward else " (running back)"


def _cover(model: Model, influence: InfluenceLine, word: str, cover: Cover) -> Words:
    length, shown = influence.line[-1].end, effect_formatter(model, influence)
    whole = model.field.value(length)

    def at(share: float) -> Expr:
        if whole is not None:
            return tree.Number(share * whole)
        return tree.multiply(
            tree.Number(float(f"{share * model.field.sample(length) / _unit_of(model, length)[1]:.12g}")),
            _unit_of(model, length)[0],
        )

    words: Words = (f"For the {word} effect of a uniform load, cover x = ",)
    for i, (start, end) in enumerate(cover.stretches):
        words += (" and " if i else "", at(start), " to ", at(end))
    if cover.area is not None:
        per = f" {shown.unit} per {model.units.name((1, -1, 0))}" if model.units.force else " per unit of load"
        words += (": ", tree.Number(cover.area * model.field.sample(shown.factor)), per)
    return *words, "."


def _unit_of(model: Model, length: Scalar) -> tuple[Expr, float]:
    """The symbol that a length is a multiple of, or else the length itself; and its sample value."""
    field, (name, *others) = model.field, sorted(model.field.symbols(length))
    unit = length if others or field.symbols(length / field.symbol(name)) else field.symbol(name)
    return field.formula(unit), field.sample(unit)
