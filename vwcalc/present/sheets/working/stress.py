"""The working of a stress: the part of each section force."""

from __future__ import annotations

from collections.abc import Iterator

from vwcalc.answering.formatters import Formatter, formatter, formatter_of
from vwcalc.methods.stress import FibreStress
from vwcalc.model.questions import STRESS, force_dimension
from vwcalc.model.structure import AXIAL, MOMENT, MOMENT_Y, is_angular
from vwcalc.present.sheets.sheet import Block, Heading, Row, Table, headed
from vwcalc.present.sheets.words import amount, as_text, place
from vwcalc.solving.answer import Answer

_STRESSES = {AXIAL: "N/A", MOMENT: "−M·y/I", MOMENT_Y: "My·z/Iy"}


def stress_working(answer: Answer, record: FibreStress, full: bool) -> Iterator[Block]:
    model, shown, rows = answer.structural, formatter_of(answer), list[Row]()
    own = formatter(model, STRESS, answer.scale)  # in which the product is worked
    if shown.also:
        shown = Formatter(model.field, shown.also[0], model.field.number(model.units.stress_factor), shown.scale, True)
    units = [shown] if shown.factor == 1 else [own, shown]
    for (force, formula), value, part in zip(_STRESSES.items(), record.forces, record.parts):
        if not shown.is_zero(part):
            per_unit = formatter(model, (0, -3 if is_angular(force) else -2, 0))
            rows.append(
                [
                    formula,
                    amount(formatter(model, force_dimension(force)), value),
                    amount(per_unit, part / value),
                    *(each.expr(part) for each in units),
                ]
            )
    if rows:
        yield Heading(f"Stress at {as_text(place(model, record.point))}", 3)
        columns = ["part", "force", "stress for each unit of it", *(headed("stress", each.unit) for each in units)]
        yield Table("", columns, rows, ["Σ", "", "", *(each.expr(answer.value) for each in units)])
