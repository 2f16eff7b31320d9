"""How the unknowns follow from what is given."""

from __future__ import annotations

from collections.abc import Iterator

from vwcalc.algebra.formula.tree import Name
from vwcalc.answering.formatters import formatter, is_a_modulus, stress_formatter
from vwcalc.model.model import Model
from vwcalc.model.questions import NUMBER
from vwcalc.present.sheets.sheet import Block, Heading, Inline, Paragraph, Worked, WorkedLine
from vwcalc.present.sheets.words import amount, capital


def unknowns_working(model: Model) -> Iterator[Block]:
    if not (found := model.found):
        return
    units = f", in {model.units.force} and {model.units.length}" if model.units.length else ""
    yield Heading(f"The unknown{'s' if model.unknowns[1:] else ''}, from what is given{units}", 3)
    shown = formatter(model, NUMBER)._replace(shows_decimals=model.shows_decimals or not model.field.exact)
    if found.is_numeric:
        yield Paragraph("There is no closed form, so a search solved the structure again and again.", "aside")
    for name, formula, value in found.equations:
        if formula is None:
            yield Paragraph((f"It stopped when the {name} was ", value, "."), "aside")
        else:
            yield Worked([WorkedLine(capital(f"the {name}"), [shown.written(formula), shown.written(value)])])
    values: list[Inline] = []
    for unknown in model.unknowns:
        size, shown = model.parameters[unknown.name], formatter(model, unknown.dimension or NUMBER)
        shown = stress_formatter(model, values=[size]) if is_a_modulus(unknown) else shown
        values += [", ", Name(unknown.name), " = ", *amount(shown, size)]
    yield Paragraph(("So ", *values[1:], ", in all that follows."), "aside")
