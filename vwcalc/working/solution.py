"""The sheet for `solve`: the answers in words, then what was counted, and then the working of each case."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from importlib import import_module
from itertools import islice

import numpy as np

from vwcalc.errors import listed
from vwcalc.methods.analysis import Analysis, Answer
from vwcalc.model.loads import Loading
from vwcalc.model.model import Model, Problem
from vwcalc.model.questions import LENGTH
from vwcalc.model.structure import AXIAL, DIRECTIONS, FORCE_NAMES
from vwcalc.numbers.field import Scalar
from vwcalc.solving import results
from vwcalc.solving.checks import Check
from vwcalc.solving.gauge import Gauge, gauge, gauge_of
from vwcalc.solving.solution import Solution
from vwcalc.work.state import State
from vwcalc.working.sheet import Block, Heading, Paragraph, Row, Table, Title, headed, without_empty_columns
from vwcalc.working.sketch import beam_sketch
from vwcalc.working.words import Words, about, amount, counted, place, statement

MOST_ROWS = 24
MOST_WORKINGS = 3  # in a large model
LONGEST = 24  # terms in a formula that anyone would read the working of
# The module and the function that set out each kind of calculation. They are imported on demand, for a quick start.
_WORKINGS = {
    "UnitLoad": ("unit_load", "unit_load_working"),
    "Castigliano": ("energy", "castigliano_working"),
    "Energy": ("energy", "energy_working"),
    "Betti": ("energy", "betti_working"),
    "VirtualDisplacement": ("forces", "virtual_displacement_working"),
    "ReferenceBeam": ("beams", "reference_beam_working"),
    "Stationary": ("beams", "ritz_working"),
    "Flexibilities": ("measured", "measured_working"),
}
Illustrator = Callable[[str | Answer | None], Sequence[Block]]
"""Gives the pictures for the whole model (None), a case or an answer."""


def title_of(model: Problem, analysis: Analysis | None) -> Title:
    if analysis is None:
        return Title(model.title or "Load tests", ["measured"] * bool(model.title))
    degree, structure = analysis.system.indeterminacy, analysis.structure
    facts = [structure.kind.name] * bool(model.title) + [
        f"indeterminate to degree {degree:,}" if degree else "statically determinate"
    ]
    return Title(model.title or structure.kind.name.capitalize(), facts)


def solution_sheet(solution: Solution, brief: bool, full: bool, pictures: Illustrator | None = None) -> Iterator[Block]:
    model, analysis = solution.model, solution.analysis
    if not brief:
        yield title_of(model, analysis)
    if isinstance(model, Model) and not brief:
        only = next(iter(solution.states)) if len(solution.states) == 1 else ""
        yield from pictures(None) if pictures else beam_sketch(model, model.cases.get(only, Loading()))
    yield from _answers(solution)
    if brief:
        return
    if analysis is None:
        from vwcalc.working.measured import flexibility_working

        yield from flexibility_working(solution.answers[0].calculation) if solution.answers else ()
        yield from (block for answer in solution.answers for block in _working(answer, full))
        return
    yield Paragraph(assumptions(analysis.model, solution.answers), "remark")
    for case in solution.states:
        yield from _case(solution, analysis, case, full, pictures)


def _answers(solution: Solution) -> Iterator[Block]:
    several = isinstance(solution.model, Model) and len(solution.model.cases) > 1
    for group in solution.by_question():
        for answer in group:
            yield Paragraph(statement(answer, several and answer.question.quantity != "work"), "answer")
            yield from [_equation(answer)] if answer.pieces else ()
            yield from [Paragraph(answer.note, "remark")] * bool(answer.note)
            yield from (block for check in solution.checks[answer] for block in _verdict(check))
        if extremes := results.envelope(group):
            low, high = ((*amount(gauge_of(a), a.value), f" ({a.case})") for a in extremes)
            yield Paragraph((f"Envelope of {group[0].question.name}: from ", *low, " to ", *high))
    yield from (Paragraph(note, "remark") for note in solution.notes)


def _equation(answer: Answer) -> Table:
    model, shown, along = answer.model, gauge_of(answer), gauge(answer.model, LENGTH)
    assert isinstance(model, Model)
    quantity = answer.question.quantity.replace("force", FORCE_NAMES[answer.question.force])
    members, named = model.structure.members, not model.structure.is_beam
    rows: list[Row] = [
        [members[member].name * named, (along.expr(start), " to ", along.expr(end)), shown.curve(curve, end)]
        for start, end, curve, member in results.pieces_in_file_x(answer)
    ]
    return without_empty_columns(Table("", ["member", headed("x", along.unit), headed(quantity, shown.unit)], rows))


def check_words(check: Check) -> Words:
    answer, shown = check.answer, gauge_of(check.answer)
    if check.kind == "expect":
        verdict = (
            "as expected:"
            if check.passed
            else "expected"
            if check.passed is False
            else "symbols leave open whether this is"
        )
        return (f"{verdict} {check.text}",)
    if check.usage is None:
        return (f"the limit of {check.text} cannot be checked while symbols have no values",)
    size: Words = (
        (" = ", *amount(shown, check.allowed)) if answer.question.limit and answer.question.limit.uses_span else ()
    )
    where: Words = (
        (", at ", *place(answer.model, answer.point))
        if size and answer.point and isinstance(answer.model, Model)
        else ()
    )
    return (
        f"{'within' if check.passed else 'over'} the limit of {check.text}",
        *size,
        f" ({check.usage:.0%} of it".replace("%", " %"),
        *where,
        ")",
    )


def _verdict(check: Check) -> Iterator[Block]:
    yield Paragraph(check_words(check), "pass" if check.passed else "fail")
    if check.kind == "limit" and check.passed is False and (advice := stiffening_advice(check.answer)):
        yield Paragraph(advice, "remark")


def stiffening_advice(answer: Answer) -> str:
    """A member's elastic share is the fall in the answer for each part by which its flexibility is cut."""
    model = answer.model
    if not (answer.work and answer.question.is_movement and isinstance(model, Model)):
        return ""
    members = model.structure.members
    totals = answer.work.only(("bending", "axial", "shear", "torsion", "spring")).by_member(len(members)) / answer.value
    shares = np.array([model.field.value(total) or 0 for total in totals]) if model.field.exact else totals
    best = [
        f"{members[m].name} ({shares[m]:.0%})".replace("%)", " %)")
        for m in np.argsort(-shares, kind="stable")[:3]
        if shares[m] > 0.005
    ]
    if not best:
        return "Stiffening a member will not help: the movement does not come from their strain under load."
    return f"Most worth stiffening, by share of the answer: {listed(best)}."


def assumptions(model: Model, answers: Sequence[Answer]) -> str:
    structure = model.structure
    kinds = {(member.type, member.section): member for member in structure.members}.values()
    used, neglected, rigid = dict[str, None](), dict[str, None](), dict[str, None]()
    for member in kinds:
        section = structure.sections[member.section]
        for force in reversed(structure.forces_of(member)):
            stretches = section.stiffness[force] or (section.power_law and force == AXIAL)
            (used if stretches else neglected if force in section.neglected else rigid)[member.effect(force)] = None
    used |= dict.fromkeys(["spring"] * any(link.stiffness for link in structure.links))
    words = f"Counted: {listed(used)} deformation." if used else "Nothing deforms under load."
    if neglected:
        words += f" Neglected: {listed(e + ' in members that bend' * (e in used) for e in neglected)}."
    words += f" Rigid by the file's word: some {listed(rigid)}." * bool(rigid)
    if model.units.length and model.symbols:
        words += f" Formulas are in {model.units.force} and {model.units.length}."
    return words


def _case(
    solution: Solution, analysis: Analysis, case: str, full: bool, pictures: Illustrator | None
) -> Iterator[Block]:
    model, state = analysis.model, solution.states[case]
    if len(solution.states) > 1:
        yield Heading(f"Case {case}")
        yield from () if pictures else beam_sketch(model, model.cases[case])
    yield from pictures(case) if pictures else ()
    yield from _node_table("Reactions", state, results.reactions(state), results.reaction_gauges(model, state), full)
    if not model.questions:
        rows = results.node_displacements(state, _nodes_to_show(state, full))
        yield from _node_table(
            "Displacements", state, rows, results.node_gauges(model, state), full, len(model.structure.names)
        )
    error = state.equilibrium_error
    yield Paragraph(
        (
            "Equilibrium error: ",
            f"{error:.0e} of the largest force."
            if error and not model.field.exact
            else "none."
            if not error
            else "not zero.",
        ),
        "remark",
    )
    if analysis.system.indeterminacy:
        from vwcalc.working.forces import force_method_working

        yield from force_method_working(analysis, case)
    worked = [answer for answer in solution.answers if answer.case == case and answer.calculation is not None]
    most = MOST_WORKINGS if analysis.system.is_large and not full else len(worked)
    series: list[Block] = []  # Ritz's equations serve every question of a case, and are shown once
    for answer in worked[:most]:
        blocks = [block for block in _working(answer, full) if block not in series]
        series += blocks if type(answer.calculation).__name__ == "Stationary" else ()
        yield from blocks
        yield from pictures(answer) if pictures else ()
    if len(worked) > most:
        yield Paragraph(f"--full shows the working of the other {counted(len(worked) - most, 'answer')}.", "remark")


def _nodes_to_show(state: State, full: bool) -> list[int]:
    count, rows = len(state.structure.names), state.system.equilibrium.node_rows
    if full or count <= 4 * MOST_ROWS:
        return list(range(count))
    sizes = abs(state.field.samples(state.u * state.system.row_scale**-1))[rows].max(axis=1)
    return sorted(np.argsort(-sizes)[:MOST_ROWS].tolist())


def _node_table(
    caption: str,
    state: State,
    found: Iterator[tuple[int, dict[int, Scalar]]],
    gauges: list[Gauge],
    full: bool,
    count: int = 0,
) -> Iterator[Block]:
    structure, values = state.structure, list(found if full or count else islice(found, MOST_ROWS))
    if not full and any(state.field.size(value) > LONGEST for _, row in values for value in row.values()):
        yield Paragraph(f"The {caption.lower()} are long formulas; --full shows them.", "remark")
        return
    freedoms, along = structure.kind.freedoms, Gauge(state.field, in_decimals=gauges[0].in_decimals)
    columns = ["node", "at x", *(headed(DIRECTIONS[i], gauges[i].unit) for i in freedoms)]
    rows: list[Row] = [
        [
            structure.names[node],
            along.expr(structure.points[node][0]) if structure.is_beam else "",
            *(gauges[i].expr(row[i]) if i in row else "" for i in freedoms),
        ]
        for node, row in values
    ]
    yield without_empty_columns(Table(caption, columns, rows))
    if rest := (count or len(structure.links_at)) - len(rows):
        yield Paragraph(f"{'These move most; ' * bool(count)}--full shows the other {counted(rest, 'node')}.", "remark")


def _working(answer: Answer, full: bool) -> Iterator[Block]:
    if not full and answer.work and answer.model.field.size(answer.value) > LONGEST:
        yield Paragraph(f"The working for the {about(answer.question)} is in long formulas; --full shows it.", "remark")
        return
    module, function = _WORKINGS[type(answer.calculation).__name__]
    yield from getattr(import_module(f"vwcalc.working.{module}"), function)(answer, answer.calculation, full)
