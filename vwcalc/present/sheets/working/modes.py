"""The working of buckling, vibration and impact."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from vwcalc.algebra.formula import tree
from vwcalc.algebra.formula.tree import Name, Number
from vwcalc.algebra.numeric.floats import FLOATS
from vwcalc.algebra.scalars import Array, as_float
from vwcalc.answering.formatters import Formatter, formatter, formatter_of, movement_formatter
from vwcalc.model.model import Drop, Model, Units
from vwcalc.model.questions import NUMBER, Buckling, Energy, Modal
from vwcalc.model.structure import SHEAR, SHEAR_Z
from vwcalc.present.sheets.sheet import Block, Heading, Paragraph, Row, Table, the_others
from vwcalc.present.sheets.words import Words, amount
from vwcalc.present.sheets.working.beams import shape_table
from vwcalc.present.sheets.working.stretches import chosen_members, left_out
from vwcalc.present.sheets.working.unit_load import by_member
from vwcalc.solving.answer import Answer

if TYPE_CHECKING:
    from vwcalc.mechanics.stability.modes import Scales
    from vwcalc.methods.modes.modal import ModeShape
from vwcalc.methods.modes.rayleigh import Quotient

MOST_TERMS = 4


def mode_working(answer: Answer, record: ModeShape, full: bool) -> Iterator[Block]:
    model, question, mode = answer.structural, answer.question, record.mode
    assert isinstance(question, Modal)
    is_buckling, top = isinstance(question, Buckling), "2·U"
    yield Heading(f"{'Buckling' if is_buckling else 'Vibration'}, mode {question.mode}", 3)
    if scales := mode.scales:
        yield Paragraph(_in_units(model, scales, is_buckling))
        model = replace(model, field=FLOATS, structure=scales.structure, units=Units(), in_decimals=False)
    energy = Answer(model, Energy(name=question.name, kind="strain"), answer.case, work=mode.energy)
    energy.value = mode.energy.total()
    energy.scale, unit = 1000 * as_float(energy.value), f" {model.units.length}".rstrip()
    yield Paragraph(f"Rayleigh's quotient of the mode's shape, scaled so that its largest movement is 1{unit}:")
    sides: Words = "2·", Number(as_float(energy.value))
    if mode.softening:
        top = "(2·U + ∫ N·v′² ds)"
        sides = "(", *sides, " − " if mode.softening > 0 else " + ", Number(abs(mode.softening)), ")"
    sides = *sides, "/", Number(mode.loads), " = ", Number(mode.quotient), " in those units" if scales else ""
    if is_buckling:
        yield Paragraph(("λ = 2·U/∫ P·v′² ds = ", *sides, ", where P is the compression"), "formula")
    else:
        result = amount(formatter_of(answer), answer.value)
        yield Paragraph((f"ω² = {top}/∫ m·u² ds = ", *sides, ", and f = ω/2π = ", *result), "formula")
    if (is_buckling or mode.softening) and _has_slides(model):
        yield Paragraph("Across a joint that turns by θ and slips by s, v′² ds stands for 2·θ·s.", "remark")
    members = chosen_members(model, mode.energy, full)
    yield by_member(energy, members, "Each member's share of the strain energy U")
    yield from left_out(model, members)


def _in_units(model: Model, scales: Scales, is_buckling: bool) -> Words:
    shown = formatter(model, NUMBER).expr
    return (
        *("The symbols only scale the problem. It is solved in numbers, with ", shown(scales.length)),
        *(" as the unit of length, ", shown(scales.stiffness), " as the force in each stiffness, and "),
        *(shown(scales.load), f" as the unit of {'axial force' if is_buckling else 'weight'}. "),
        *(f"The unit of {'λ' if is_buckling else 'ω²'} is then ", shown(scales.quotient), "."),
    )


def _has_slides(model: Model) -> bool:
    return any(force in (SHEAR, SHEAR_Z) for member in model.structure.members for _, force in member.end_freedoms)


def quotient_working(answer: Answer, record: Quotient, full: bool) -> Iterator[Block]:
    assert isinstance(answer.question, Modal)
    shown, is_buckling = formatter(answer.model, NUMBER), isinstance(answer.question, Buckling)
    root = "λ" if is_buckling else "ω²/g"
    yield Heading(f"Rayleigh's quotient, for mode {answer.question.mode}", 3)
    if record.ritz:
        yield shape_table(answer, record.ritz, MOST_TERMS if not full else len(record.K))
        top, bottom = "∫ EI·v″² dx", "∫ P·v′² dx" if is_buckling else "Σ W·v²"
        yield Paragraph(f"{top} is twice the strain energy, with that of any springs.", "remark")
        if not is_buckling and isinstance(answer.model, Model) and answer.model.is_second_order:
            top += " + ∫ N·v′² dx"
    else:
        yield Paragraph("The shape is the static deflection under the weights W, so twice its strain energy is Σ W·δ.")
        top, bottom = "Σ W·δ", "Σ W·u²"
    if len(record.K) == 1:
        square = tree.power(Name(record.ritz.unknowns[0]), 2) if record.ritz else tree.ONE
        for words, matrix in ((top, record.K), (bottom, record.G)):
            yield Paragraph((f"{words} = ", tree.multiply(shown.expr(matrix[0, 0]), square)), "formula")
        yield Paragraph((f"{root} is their ratio, ", shown.expr(record.root)), "formula")
    else:
        for letter, words, matrix in (("K", top, record.K), ("G", bottom, record.G)):
            yield from _matrix(f"{words} = aᵀ·{letter}·a, with {letter}:", matrix, shown, record, full)
        yield Paragraph(
            (f"The ratio is stationary where det(K − {root}·G) = 0, which gives {root} = ", shown.expr(record.root))
        )
    if not is_buckling:
        yield Paragraph(("f = ω/2π = ", *amount(formatter_of(answer), answer.value)), "formula")
    yield Paragraph("This is an upper bound: a shape that is not the true one makes the structure too stiff.")


def _matrix(caption: str, matrix: Array, shown: Formatter, record: Quotient, full: bool) -> Iterator[Block]:
    names = list(record.ritz.unknowns if record.ritz else ())[: None if full else MOST_TERMS]
    shown = shown._replace(scale=shown.field.scale_of(matrix.flat))
    rows: list[Row] = [[Name(name), *map(shown.expr, row[: len(names)])] for name, row in zip(names, matrix)]
    yield Table(caption, ["", *names], rows)
    yield from the_others(len(matrix) - len(names), "unknown")


def impact_working(model: Model, drop: Drop) -> Iterator[Block]:
    sunk = amount(movement_formatter(model, False, values=[drop.static]), drop.static)
    yield Heading("The falling weight", 3)
    yield Paragraph(("Set down gently, it would sink δ = ", *sunk, ". By energy, W·(h + n·δ) = ½·n²·W·δ."))
    yield Paragraph(
        ("The impact factor is n = 1 + √(1 + 2·h/δ) = ", formatter(model, NUMBER).expr(drop.factor)), "formula"
    )
    yield Paragraph(
        "The load below is the peak, n·W. The structure's own mass, and any loss, would lessen it.", "remark"
    )
