"""The working of the energy methods: stored energy, Castigliano's theorem and Betti's."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from vwcalc.algebra.calculus import derivative
from vwcalc.algebra.curve import NOTHING, Curve
from vwcalc.algebra.formula import tree
from vwcalc.algebra.formula.tree import Expr
from vwcalc.algebra.scalars import as_float
from vwcalc.answering.formatters import Formatter, formatter, formatter_of
from vwcalc.errors import listed
from vwcalc.mechanics.members.integrals import StretchIntegral
from vwcalc.mechanics.motion import load_work
from vwcalc.mechanics.state import State
from vwcalc.methods.castigliano import Castigliano
from vwcalc.methods.energy import Betti, EnergyBalance
from vwcalc.model.loads import Point
from vwcalc.model.model import Model
from vwcalc.model.questions import COUPLE, FORCE, Energy
from vwcalc.model.structure import LETTERS, STIFFNESSES
from vwcalc.present.sheets.sheet import Block, Heading, Paragraph, Row, Table, headed
from vwcalc.present.sheets.words import about, amount, as_text, place
from vwcalc.present.sheets.working.loads import work_table
from vwcalc.present.sheets.working.stretches import chosen_members, force_formatter, left_out, stretches, x_note
from vwcalc.present.sheets.working.unit_load import by_member
from vwcalc.solving.answer import Answer


def energy_working(answer: Answer, record: EnergyBalance, full: bool) -> Iterator[Block]:
    assert isinstance(answer.question, Energy)
    model, shown, which = answer.structural, formatter_of(answer), answer.question.kind
    assert answer.work
    members = chosen_members(model, answer.work, full)
    yield Heading(about(answer.question).capitalize(), 3)
    yield from _stored(model, record.state, members, shown)
    if any(section.power_law for section in model.structure.sections):
        yield Paragraph("A power-law bar stores N·e/(c + 1). Its complementary energy is c times that.")
    if which == "potential":
        parts = shown.expr(record.strain), " − (", shown.expr(record.load_work), ") = ", *amount(shown, answer.value)
        yield Paragraph(("Π = U − Σ load·displacement = ", *parts), "formula")
    else:
        yield by_member(answer, members, "By member and effect")
    yield from left_out(model, members)
    if record.exceptions:
        yield Paragraph(
            f"Clapeyron's check, U = ½·Σ load·displacement, does not apply with {listed(record.exceptions)}."
        )
    else:
        half = amount(shown, record.load_work / 2)
        yield Paragraph(
            ("Clapeyron's check: ½·Σ load·displacement = ", *half, ", and U = ", *amount(shown, record.strain), ".")
        )


def _stored(model: Model, state: State, members: Sequence[int], shown: Formatter) -> Iterator[Block]:
    tables: dict[int, list[Row]] = {}
    for stretch in stretches(model, members, [state]):
        batch, forces = stretch.batch, stretch.states[0].forces[stretch.j]
        for force in () if batch.section.power_law else reversed(batch.forces):
            energy = StretchIntegral(batch, stretch.j).over(force, forces[force], forces[force]) * model.field.one / 2
            if not shown.is_zero(energy):
                value = stretch.formula(Curve.of(forces[force]), force_formatter(model, state, force))
                EI = stretch.formula(Curve.of(batch.section.stiffness[force]), formatter(model, FORCE))
                tables.setdefault(force, []).append([stretch.name, stretch.range(), value, EI, shown.expr(energy)])
    if tables:
        yield Paragraph(x_note(model, members), "remark")
    for force, rows in tables.items():
        letter, stiffness, unit = LETTERS[force], STIFFNESSES[force], force_formatter(model, state, force).unit
        columns = "member", "x", headed(letter, unit), stiffness, headed("U", shown.unit)
        yield Table(f"U = ∫ {letter}²/(2·{stiffness}) dx", columns, rows)


def castigliano_working(answer: Answer, record: Castigliano, full: bool) -> Iterator[Block]:
    model, question = answer.structural, answer.question
    assert answer.work
    members = chosen_members(model, answer.work, full)
    Q = next(name for name in ("Q", "Q0", "Q1", "Q2") if name not in model.symbols)
    theorem = "Crotti–Engesser theorem" if record.bars else "Castigliano's theorem"
    where = question.subject.rstrip(",") or as_text(place(model, answer.point or Point()))
    noun = "couple" if question.turns else "load"
    yield Heading(f"{theorem}: a dummy {noun} {Q} at {where}, {question.senses[0] or 'along the movement'}", 3)
    yield from _with_dummy(model, record, members, Q)
    size = 0 if model.field.exact else 100 * (answer.scale or abs(as_float(answer.value)))  # of a movement
    slope = formatter(model, COUPLE)._replace(scale=size)
    whole = [Curve.polynomial(*(work.total() for work in record.parabola)), *record.bars.values()]
    yield _energy_table(model, record, members, whole, slope._replace(scale=size * model.field.sample(record.step)), Q)
    yield from left_out(model, members)
    terms = (slope.curve(derivative(model.field, curve), record.step, Q) for curve in whole)
    yield Paragraph((f"∂U*/∂{Q} = ", tree.add(terms)), "formula")
    yield Paragraph((f"At {Q} = 0 this is ", *amount(formatter_of(answer), answer.value)), "formula")


def _energy_table(
    model: Model, record: Castigliano, members: Sequence[int], whole: Sequence[Curve], shown: Formatter, Q: str
) -> Table:
    def in_Q(*curves: Curve) -> Expr:
        return tree.add(shown.curve(curve, record.step, Q) for curve in curves)

    all_members = model.structure.members
    totals = [work.by_member(len(all_members)) for work in record.parabola]
    rows: list[Row] = [
        [all_members[m].name, in_Q(Curve.polynomial(*(total[m] for total in totals)), record.bars.get(m, NOTHING))]
        for m in members
    ]
    supports = [sum(array.sum() for array in work.links.values()) for work in record.parabola]
    if any(supports):
        rows.append(["supports", in_Q(Curve.polynomial(*supports))])
    caption = f"Complementary energy as a function of {Q}"
    return Table(caption, ["member", headed("U*", shown.unit)], rows, ["Σ", in_Q(*whole)])


def _with_dummy(model: Model, record: Castigliano, members: Sequence[int], Q: str) -> Iterator[Block]:
    tables: dict[int, list[Row]] = {}
    for stretch in stretches(model, members, [record.real, record.pushed]):
        for force in reversed(stretch.batch.forces):
            shown, real = force_formatter(model, record.pushed, force), stretch.force(0, force)
            per_unit = stretch.formula(
                (stretch.force(1, force) - real) / record.step,
                shown._replace(scale=shown.scale / shown.field.sample(record.step)),
            )
            whole = tree.add([stretch.formula(real, shown), tree.multiply(tree.Name(Q), per_unit)])
            if stretch.batch.compliance[force] and whole != tree.ZERO:
                tables.setdefault(force, []).append([stretch.name, stretch.range(), whole, per_unit])
    yield Paragraph(x_note(model, members), "remark")
    for force, rows in tables.items():
        letter = LETTERS[force]
        columns = "member", "x", headed(letter, force_formatter(model, record.real, force).unit), f"∂{letter}/∂{Q}"
        yield Table(f"{letter} under the loads and {Q}", columns, rows)


def betti_working(answer: Answer, record: Betti, full: bool) -> Iterator[Block]:
    model, shown = answer.structural, formatter_of(answer)
    assert answer.work
    yield Heading(f"Betti's theorem for {record.cases[0]} (1) and {record.cases[1]} (2)", 3)
    for i, j in ((0, 1), (1, 0)):
        loads, motion = record.states[i].loading.loads, record.states[j]
        caption = f"W{i + 1}{j + 1}: the loads of {record.cases[i]} through the displacements of {record.cases[j]}"
        works = [(load, load_work(load, motion)) for load in loads[: None if full else 24]]
        yield work_table(model, caption, works, motion, shown, record.works[i], len(loads) - len(works))
    members = chosen_members(model, answer.work, full)
    yield by_member(answer, members, "The internal integral: the forces of 1 through the deformations of 2")
    if record.imposes:
        yield Paragraph("Temperature, lack of fit and settlement are not loads, so here W12 and W21 need not be equal.")
    else:
        yield Paragraph(("W12 = W21 = ", *amount(shown, answer.value), ", and the internal integral agrees."))
