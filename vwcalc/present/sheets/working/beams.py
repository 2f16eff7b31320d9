"""The working of the reference beam and of Ritz's method."""

from __future__ import annotations

from collections.abc import Iterator

from vwcalc.algebra.curve import Curve
from vwcalc.algebra.formula import tree
from vwcalc.algebra.formula.tree import Expr, Name
from vwcalc.algebra.scalars import Scalar
from vwcalc.answering.formatters import formatter, formatter_of
from vwcalc.errors import counted
from vwcalc.methods.beams.beam_line import Concentrated, Spread
from vwcalc.methods.beams.reference_beam import ReferenceBeam
from vwcalc.methods.beams.ritz import Stationary
from vwcalc.model.loads import Point, point_of
from vwcalc.model.model import Ritz
from vwcalc.model.questions import COUPLE, FORCE, LENGTH, NUMBER
from vwcalc.present.sheets.sheet import (
    Block,
    Cell,
    Heading,
    Paragraph,
    Row,
    Table,
    headed,
    the_others,
    without_empty_columns,
)
from vwcalc.present.sheets.words import Words, amount, distance
from vwcalc.present.sheets.working.force_method import equation
from vwcalc.solving.answer import Answer

MOST_SHOWN = 6  # terms of a series, or pieces of an equation


def reference_beam_working(answer: Answer, record: ReferenceBeam, full: bool) -> Iterator[Block]:
    model, beam = answer.model, record.beam
    yield Heading("Reference beam: Betti's theorem, with the reactions among the loads", 3)
    yield Paragraph("A simple span of the same L and EI, with a unit load down at ζ, takes the shape")
    yield Paragraph("v(x) = [(L − ζ)·x·(x² + ζ² − 2·L·ζ) − L·⟨x − ζ⟩³] / (6·EI·L)", "formula")
    yield Paragraph("Equating the two cross works gives the real deflection, positive up:")
    yield Paragraph("y(ζ) = (1 − ζ/L)·y(0) + (ζ/L)·y(L) − Σ load·v", "formula")
    moved = formatter(model, LENGTH, answer.scale)
    ends = "y(0) = ", *amount(moved, record.ends[0]), " and y(L) = ", *amount(moved, record.ends[1])
    yield Paragraph(("This equation at each support, with equilibrium, gives the reactions below, and ", *ends, "."))
    if answer.pieces:
        pieces = range(len(beam.members))[: None if full else MOST_SHOWN]
        yield from (_works_in_zeta(answer, record, j) for j in pieces)
        yield from the_others(len(beam.members) - len(pieces), "piece")
    for point in [answer.point] if answer.point else map(point_of, answer.question.probes):
        yield from _works_at(answer, record, point)


def _load_cells(answer: Answer, record: ReferenceBeam, index: int) -> list[Cell]:
    model, beam, load = answer.model, record.beam, record.loads[index]
    along = formatter(model, LENGTH)
    words: Words = ("reaction " if index >= len(record.loads) - len(beam.supports) else "",)
    if isinstance(load, Spread):
        for name, curve in (("wy", load.force), ("couple", load.couple)):
            words += (f"{name} = ", formatter(model, FORCE).curve(curve, beam.length), " ") if curve else ()
        return [words, (along.expr(beam.cuts[load.segments[0]]), " to ", along.expr(beam.cuts[load.segments[-1] + 1]))]
    scale = beam.analysis.state(answer.case).scale_of
    for name, value, shown in (
        ("fy", load.force, formatter(model, FORCE, scale(angular=False))),
        ("mz", load.couple, formatter(model, COUPLE, scale(angular=True))),
    ):
        words += (f"{name} = ", *amount(shown, value), " ") if not isinstance(value, int) else ()
    return [words, along.expr(beam.cuts[load.cut])]


def _works_at(answer: Answer, record: ReferenceBeam, point: Point) -> Iterator[Block]:
    beam, shown, turns = record.beam, formatter_of(answer), answer.question.turns
    j, zeta = beam.locate(point)
    works = [beam.value(work[j], zeta, turns) for work in record.works]
    rows = [
        [*_load_cells(answer, record, i), _ordinate(answer, record.loads[i], w), shown.expr(w)]
        for i, w in enumerate(works)
    ]
    mark, name = ("∂/∂ζ of ", "y′(ζ)") if turns else ("", "y(ζ)")
    columns = ["load", "x", f"{mark}v (v′ for a couple)", headed("product", shown.unit)]
    table = Table(("With ζ = ", *distance(answer.model, zeta)), columns, rows, ["Σ", "", "", shown.expr(sum(works))])
    yield without_empty_columns(table) if rows else Paragraph("There are no loads.")
    first, last = record.ends
    chord = beam.value(Curve.polynomial(first, (last - first) / beam.length), zeta, turns)
    result = amount(shown, chord - sum(works))
    yield Paragraph((f"{name} = ", shown.expr(chord), " − (", shown.expr(sum(works)), ") = ", *result), "formula")


def _ordinate(answer: Answer, load: Concentrated | Spread, work: Scalar) -> Cell:
    field, work = answer.model.field, answer.model.field.clean(work, answer.scale)
    if isinstance(load, Spread):
        is_uniform = load.force.is_constant and not load.couple
        return (
            ("area ", formatter(answer.model, NUMBER).expr(work / load.force.constant)) if is_uniform else "∫ load·v dx"
        )
    size = load.force or load.couple
    return (
        "" if (load.force and load.couple) or field.is_zero(size) else formatter(answer.model, NUMBER).expr(work / size)
    )


def _works_in_zeta(answer: Answer, record: ReferenceBeam, j: int) -> Table:
    beam, along, shown = record.beam, formatter(answer.model, LENGTH), formatter(answer.model, LENGTH, answer.scale)
    rows = [
        [*_load_cells(answer, record, i), shown.curve(work[j], beam.length, "zeta")]
        for i, work in enumerate(record.works)
    ]
    total = ["Σ", "", shown.curve(Curve.of(sum(work[j] for work in record.works)), beam.length, "zeta")]
    caption = "For ζ from ", along.expr(beam.cuts[j]), " to ", along.expr(beam.cuts[j + 1])
    return Table(caption, ["load", "x", headed("load·v", shown.unit)], rows, total)


def ritz_working(answer: Answer, record: Stationary, full: bool) -> Iterator[Block]:
    model, ritz, field = answer.model, record.ritz, answer.model.field
    count = len(ritz.unknowns) if full else min(len(ritz.unknowns), MOST_SHOWN)
    names, plain = ritz.unknowns[:count], formatter(model, NUMBER)
    more = " + …" if count < len(ritz.unknowns) else ""
    yield Heading(f"Ritz's method, with {counted(len(ritz.unknowns), 'unknown')}", 3)
    yield shape_table(answer, ritz, count)
    K, f = record.stiffness, record.loads
    stiff, loaded = (plain._replace(scale=field.scale_of(array.flat)) for array in (K, f))
    quadratic = [
        tree.multiply(stiff.expr(K[i, j] * field.one / (2 if i == j else 1)), *_product(names[i], names[j]))
        for i in range(count)
        for j in range(i, count)
    ]
    yield Paragraph("The total potential energy is that of bending and of any springs, less the work of the loads:")
    yield Paragraph(("Π = ", tree.add([*quadratic, equation(loaded, -f, names)]), more), "formula")
    yield Paragraph("It is stationary where")
    for name, row, load in zip(names, K, f):
        yield Paragraph(
            ("∂Π/∂", Name(name), " = ", tree.add([equation(stiff, row, names), loaded.expr(-load)]), more, " = 0"),
            "formula",
        )
    solved = plain._replace(scale=field.scale_of(record.coefficients))
    yield Table(
        "Coefficients", ["unknown", "value"], [[Name(n), solved.expr(a)] for n, a in zip(names, record.coefficients)]
    )
    yield from the_others(len(ritz.unknowns) - count, "unknown")
    if record.true_value is not None:
        yield _error(answer, record.true_value)


def shape_table(answer: Answer, ritz: Ritz, count: int) -> Table:
    plain, along, rows = formatter(answer.model, NUMBER), formatter(answer.model, LENGTH), list[Row]()
    names, more = ritz.unknowns[:count], " + …" if count < len(ritz.unknowns) else ""
    for i, (start, end, given, _) in enumerate(ritz.given):
        terms = [tree.multiply(Name(name), plain.curve(shape[i].curve, end)) for name, shape in zip(names, ritz.shapes)]
        rows.append([(along.expr(start), " to ", along.expr(end)), (tree.add([plain.curve(given, end), *terms]), more)])
    return Table("The trial shape, which meets the support conditions", ["x", "v(x), positive up"], rows)


def _product(a: str, b: str) -> tuple[Expr, ...]:
    return (tree.power(Name(a), 2),) if a == b else (Name(a), Name(b))


def _error(answer: Answer, true_value: Scalar) -> Paragraph:
    shown = formatter_of(answer)
    words: Words = (
        "The shape gives ",
        *amount(shown, answer.value),
        ", and the exact answer is ",
        *amount(shown, true_value),
    )
    error = None if shown.is_zero(true_value) else shown.field.value(answer.value / true_value - 1)
    if error is not None and abs(error) > 1e-10:
        words += (": the error is ", tree.Number(100 * error), " %")
    return Paragraph((*words, "."))
