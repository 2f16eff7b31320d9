"""The sheet for `solve`: the answers in words, then what was counted, and then the working of each case."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, cast

from vwcalc.answering.breakdown import envelope, pieces_in_file_x
from vwcalc.answering.checks import Check, is_worse
from vwcalc.answering.formatters import formatter, formatter_of
from vwcalc.answering.solution import ROUNDED, SolvedModel
from vwcalc.answering.verdicts import governing
from vwcalc.errors import capitalised, counted, listed
from vwcalc.mechanics.nonlinear.one_way import inactive_parts, inactive_words
from vwcalc.methods.unit_load import UnitLoad
from vwcalc.model.loads import Loading, Placing
from vwcalc.model.model import Model, ModelBase
from vwcalc.model.questions import LENGTH, CrossWork, Deflection, Drift, InternalForce, Modal, Stress, UnknownValue
from vwcalc.model.structure import AXIAL, FORCE_NAMES
from vwcalc.present.sheets import nodes, service
from vwcalc.present.sheets.illustrator import Illustrator
from vwcalc.present.sheets.sheet import (
    Block,
    Heading,
    Paragraph,
    Row,
    Table,
    Title,
    cautions,
    headed,
    without_empty_columns,
)
from vwcalc.present.sheets.sketch import beam_sketch
from vwcalc.present.sheets.verdicts import verdict
from vwcalc.present.sheets.words import about, amount, statement
from vwcalc.present.sheets.working import force_method
from vwcalc.present.sheets.working.methods import working_of
from vwcalc.solving.analysis import Analysis
from vwcalc.solving.answer import Answer, ShownCase

if TYPE_CHECKING:
    from vwcalc.methods.unit_load import Stages

MOST_WORKINGS = 3  # in a large model
MOST_LOOKED_UP = 6


def title_of(model: ModelBase, analysis: Analysis | None) -> Title:
    if analysis is None:
        return Title(model.title or "Load tests", ["measured"] if model.title else [])
    degree, kind = analysis.system.indeterminacy, analysis.structure.kind.name
    statics = f"indeterminate to degree {degree:,}" if degree else "statically determinate"
    if analysis.structure.has_bed:
        statics = "on an elastic bed"
    elif analysis.solver.one_way:
        statics = f"with {counted(len(analysis.solver.one_way), 'one-way part')}"
    if any(stage.changes for stage in analysis.model.stages.values()):
        degrees = {own.solver.system.indeterminacy for own in analysis.in_use if own.solver.is_factored}
        statics = f"{statics}, in stages" if len(degrees) == 1 else "in stages"
    facts = [statics, "second order"] if analysis.model.is_second_order else [statics]
    return Title(model.title, [kind, *facts]) if model.title else Title(kind.capitalize(), facts)


def solution_sheet(
    solution: SolvedModel, brief: bool, full: bool, pictures: Illustrator | None = None, every_member: bool = False
) -> Iterator[Block]:
    analysis = solution.analysis
    if analysis and is_summed_up(solution, brief, full):
        yield from _summary(solution, analysis, pictures, every_member)
        return
    if brief:
        yield from _answers(solution)
        yield from _work_by(solution, solution.answers)
        return
    yield title_of(solution.model, analysis)
    if analysis is None:
        yield from _answers(solution)
        from vwcalc.present.sheets.working.measured import flexibility_working

        for record in (answer.calculation for answer in solution.answers[:1]):
            yield from flexibility_working(record) if record and record.kind == "measured" else ()
        yield from _workings(solution.answers, full, None)
        return
    model = analysis.model
    cases = [case for case in model.cases if case in solution.states or any(a.case == case for a in solution.answers)]
    first, *others = cases
    yield from service.verdicts_table(governing(solution)) if pictures else ()
    is_bare = others or model.patches or model.vehicle_factors  # the loads are sketched where their working is
    yield from (
        [*pictures.utilisation(), *pictures.model()]
        if pictures
        else beam_sketch(model if is_bare else analysis.on(first).model, Loading() if is_bare else model.cases[first])
    )
    yield from _answers(solution)
    ranged = (
        c for c in governing(solution) if every_member or isinstance(c.answer.question, Deflection | Drift | Stress)
    )
    yield from _member_tables(solution, list(ranged), every_member)
    yield from _work_by(solution, solution.answers)
    yield from _loadings(solution, model, full)
    yield Paragraph(_assumptions(model), "remark")
    yield from _looked_up(model, full or bool(pictures))
    if model.found:
        from vwcalc.present.sheets.working.unknowns import unknowns_working

        yield from unknowns_working(model)
    for case in cases:
        for shown, answers in _by_arrangement(solution, analysis, case):
            if is_bare:
                yield Heading(capitalised(", ".join(filter(None, (f"case {case}" if others else "", shown.words)))))
                yield from () if pictures else beam_sketch(shown.analysis.model, shown.loading)
            yield from _case(solution, shown, answers, full, pictures)


def _by_arrangement(solution: SolvedModel, analysis: Analysis, case: str) -> list[tuple[ShownCase, list[Answer]]]:
    """The reactions that lead to an answer are those of its own arrangement of a pattern load."""
    groups: dict[object, tuple[ShownCase, list[Answer]]] = {}
    for answer in (answer for answer in solution.answers if answer.case == case):
        key = answer.arrangement.placing if answer.arrangement else Placing()
        groups.setdefault(key, (ShownCase.of(case, analysis, answer.arrangement), []))[1].append(answer)
    return list(groups.values()) or [(ShownCase.of(case, analysis), [])]


def is_summed_up(solution: SolvedModel, brief: bool, full: bool) -> bool:
    """Whether the sheet gives the working of the governing case alone."""
    has_steps = solution.case_steps or solution.derivations
    return service.has_many_cases(solution) and not (brief or full or has_steps) and bool(solution.model.questions)


def _summary(
    solution: SolvedModel, analysis: Analysis, pictures: Illustrator | None, every_member: bool
) -> Iterator[Block]:
    title, checks = title_of(solution.model, analysis), governing(solution)
    yield replace(title, facts=[*title.facts, counted(len(solution.states), "case")])
    yield from service.verdicts_table(checks)
    for group in solution.by_question():
        if not group[0].question.has_bound:
            yield from _stated(solution, service.largest_of(group), True)
            yield from _envelope(group)
        for check in (check for answer in group for check in solution.checks[answer] if check.kind == "expect"):
            if not check.passed and (group[0].question.has_bound or check.answer is not service.largest_of(group)):
                yield Paragraph(statement(check.answer, True), "answer")
                yield from verdict(check)
    yield from _remarks(solution, True)
    yield from [*pictures.utilisation(), *pictures.model()] if pictures else ()
    yield from _member_tables(
        solution, sorted(checks, key=is_worse, reverse=True)[: None if every_member else 2], every_member
    )
    yield from _work_by(solution, service.leading_answers(solution))
    yield from _loadings(solution, analysis.model, False)
    if answer := service.shown_answer(solution):
        yield Heading(f"The governing case: {answer.case}", 3)
        yield Paragraph(statement(answer, False), "answer")
        yield from service.terms_line(answer)
        yield from service.worth_stiffening(solution, answer)
        if answer.case in solution.states:
            yield from _sections_that_crack(ShownCase.of(answer.case, analysis, answer.arrangement), False)
        if isinstance(answer.question, Stress | Modal):
            yield from _workings([answer], False, None)
        yield from pictures.case(ShownCase.of(answer.case, analysis, answer.arrangement)) if pictures else ()
    yield Paragraph(
        f"{_assumptions(analysis.model)} --case NAME gives the whole working of one case, and --full of all.", "remark"
    )
    yield from _looked_up(analysis.model, bool(pictures))


def _member_tables(solution: SolvedModel, checks: Sequence[Check], every_member: bool) -> Iterator[Block]:
    """A table of storeys says what one of the closest members would."""
    by_storey = set()
    for answers in (group for group in solution.by_question() if isinstance(group[0].question, Drift)):
        from vwcalc.answering.storeys import storeys_of
        from vwcalc.present.sheets.buildings import storey_table

        if storeys := storeys_of(solution, answers):
            by_storey.add(answers[0].question.path)
            yield storey_table(answers[0], storeys, len(solution.states) > 1)
    for check in checks:
        if every_member or check.answer.question.path not in by_storey:
            yield from service.closest_members(solution, check, every_member)


def _loadings(solution: SolvedModel, model: Model, full: bool) -> Iterator[Block]:
    if model.floors or model.families:
        from vwcalc.present.sheets.loadings import loading_tables

        yield from loading_tables(model, solution.states, full)


def _work_by(solution: SolvedModel, answers: Sequence[Answer]) -> Iterator[Block]:
    if solution.by:
        from vwcalc.present.sheets.buildings import work_by_table

        solution.work_out(answers)
        yield from (
            table for answer in answers for table in work_by_table(answer, solution.by, len(solution.states) > 1)
        )


def _looked_up(model: Model, full: bool) -> Iterator[Block]:
    shown = model.looked_up[: None if full else MOST_LOOKED_UP]
    yield from (Paragraph(words, "remark") for words in shown)
    if rest := len(model.looked_up) - len(shown):
        yield Paragraph(f"--full gives the values of {counted(rest, 'other section')}.", "remark")


def _answers(solution: SolvedModel) -> Iterator[Block]:
    several = isinstance(solution.model, Model) and len(solution.model.cases) > 1
    for group in solution.by_question():
        for answer in group:
            yield from _stated(solution, answer, several)
        yield from _envelope(group)
    yield from _remarks(solution, several)


def _stated(solution: SolvedModel, answer: Answer, with_case: bool) -> Iterator[Block]:
    yield Paragraph(
        statement(answer, with_case and not isinstance(answer.question, CrossWork | UnknownValue)), "answer"
    )
    if answer.pieces:
        yield _equation(answer)
    yield from (block for check in solution.checks[answer] for block in verdict(check, answer))
    if words := [w for case, part in answer.stages for w in (", ", f"{case} ", *amount(formatter_of(answer), part))]:
        yield Paragraph(("By stage: ", *words[1:], "."), "remark")
    if answer.note and answer.note != ROUNDED:
        yield Paragraph(answer.note, "remark")


def _envelope(group: Sequence[Answer]) -> Iterator[Paragraph]:
    if extremes := envelope(group):
        low, high = ((*amount(formatter_of(a), a.value), f" ({a.case})") for a in extremes)
        yield Paragraph((f"Envelope of {group[0].question.name}: from ", *low, " to ", *high))


def _remarks(solution: SolvedModel, with_case: bool) -> Iterator[Block]:
    if any(answer.note == ROUNDED for answer in solution.answers):
        yield Paragraph(ROUNDED, "remark")
    for question, case, error in solution.unanswered:
        name = f"{question.name}, {case}" if with_case else question.name
        yield Paragraph(f"No answer for {name}: {error.findings[0].message}.", "warning")
    for case, state in solution.states.items():
        if not (solution.analysis and solution.analysis.on(case).solver.one_way):
            continue
        words = inactive_words(*inactive_parts(state)) or "every one-way part works"
        yield Paragraph(f"In case {case}, {words}." if with_case else f"Under this load {words}.")
    for case, state in solution.states.items():
        if state.can_crack:
            from vwcalc.present.sheets.cracked import about_cracks

            yield about_cracks(solution.model, state, case if with_case else None)
    yield from cautions(solution.warnings)
    yield from (Paragraph(note, "remark") for note in solution.notes)


def _equation(answer: Answer) -> Table:
    model, shown, along = answer.model, formatter_of(answer), formatter(answer.model, LENGTH)
    assert isinstance(model, Model)
    structure, rows = model.structure, list[Row]()
    for start, end, curve, member in pieces_in_file_x(answer):
        name = "" if structure.is_beam else structure.members[member].name
        rows.append([name, (along.expr(start), " to ", along.expr(end)), shown.curve(curve, end)])
    quantity = FORCE_NAMES[answer.question.force] if isinstance(answer.question, InternalForce) else answer.question.key
    return without_empty_columns(Table("", ["member", headed("x", along.unit), headed(quantity, shown.unit)], rows))


def _assumptions(model: Model) -> str:
    structure = model.structure
    used, neglected, rigid = dict[str, None](), dict[str, None](), dict[str, None]()
    originals = map(structure.sections.original_of.__getitem__, structure.arrays.sections.tolist())
    for member in dict(zip(originals, structure.members)).values():  # a section serves one type of member
        section = structure.sections[member.section]
        for force in reversed(structure.forces_of(member)):
            deforms = section.stiffness[force] or (section.power_law and force == AXIAL)
            (used if deforms else neglected if force in section.neglected else rigid)[member.effect(force)] = None
    if any(link.stiffness for link in structure.links) or structure.has_bed or structure.joint_flexibilities:
        used["spring"] = None
    words = f"Counted: {listed(used)} deformation." if used else "Nothing deforms under load."
    if neglected:
        words += (
            f" Neglected: {listed(f'{effect} in some members' if effect in used else effect for effect in neglected)}."
        )
    if rigid:
        words += f" Some members are given as rigid against {listed(rigid)} deformation."
    if model.is_second_order:
        words += " Axial force acts through sway and bowing."
    if model.units.length and model.symbols:
        words += f" Formulas are in {model.units.force} and {model.units.length}."
    return words


def _sections_that_crack(shown: ShownCase, full: bool) -> Iterator[Block]:
    if shown.state.can_crack:
        from vwcalc.present.sheets.cracked_sections import cracked_sections

        yield from cracked_sections(shown.analysis.model, shown.state, full)


def _case(
    solution: SolvedModel, shown: ShownCase, answers: list[Answer], full: bool, pictures: Illustrator | None
) -> Iterator[Block]:
    case, analysis, model = shown.name, shown.analysis, shown.analysis.model
    if case not in solution.states or (answers and all(isinstance(answer.question, Modal) for answer in answers)):
        yield from _workings(answers, full, pictures)
        return
    state, steps = (
        shown.state,
        solution.case_steps.get(case) if solution.analysis and analysis is solution.analysis.on(case) else None,
    )
    if case in model.drops:
        from vwcalc.present.sheets.working.modes import impact_working

        yield from impact_working(model, model.drops[case])
    yield from pictures.case(shown) if pictures else ()
    yield from _sections_that_crack(shown, full)
    if steps is None or pictures:
        yield from nodes.reactions_table(model, state, full)
    if not model.questions:
        yield from nodes.displacements_table(model, state, full)
    yield from nodes.equilibrium_check(state)
    if state.stages:
        yield from _stages(solution, answers, full, pictures)
        return
    derived = [answer for answer in answers if answer in solution.derivations]
    if solution.derivations and not answers:
        return
    if model.structure.has_bed:
        yield Paragraph("On the bed, EI·v⁗ + k·v = w is solved in closed form on each stretch.", "remark")
    elif state.system.indeterminacy and not (derived or steps is not None or model.is_second_order):
        yield from force_method.force_method_working(analysis.settled(case), case)
    if derived or steps is not None:
        from vwcalc.present.sheets.working.steps import case_steps_working

        yield from case_steps_working(solution, steps, derived, pictures.step if pictures else None)
    # A derivation is the unit-load working in full. A report keeps the tables too, for the members' shares.
    kept = [a for a in answers if a not in derived or (pictures or not isinstance(a.calculation, UnitLoad))]
    kept = [a for a in kept if a not in derived or a.question.method != "castigliano"]  # its tables would say it again
    worked = [answer for answer in kept if answer.calculation and answer.calculation.kind != "derivation"]
    most = MOST_WORKINGS if analysis.system.is_large and not full else len(worked)
    yield from _workings(worked[:most], full, pictures)
    if len(worked) > most:
        yield Paragraph(f"--full shows the working of the other {counted(len(worked) - most, 'answer')}.", "remark")


def _stages(solution: SolvedModel, answers: list[Answer], full: bool, pictures: Illustrator | None) -> Iterator[Block]:
    from vwcalc.present.sheets.working.stages import stages_working

    def working(part: Answer) -> Iterator[Block]:
        if part in solution.derivations:
            from vwcalc.present.sheets.working.steps import steps_working

            return steps_working(
                part.model, solution.derivations[part].steps, 1, pictures.step if pictures else None, part
            )
        return _workings([part], full, pictures)

    for answer in answers:
        record = answer.calculation
        is_sum = record and record.kind == "stages"
        yield from (
            stages_working(answer, cast("Stages", record), working) if is_sum else _workings([answer], full, pictures)
        )


def _workings(answers: Sequence[Answer], full: bool, pictures: Illustrator | None) -> Iterator[Block]:
    series: list[Block] = []  # Ritz's equations serve every question of a case, and are shown once
    for answer in answers:
        if not full and answer.work and answer.model.field.size(answer.value) > nodes.LONGEST:
            yield Paragraph(
                f"The working for the {about(answer.question)} is in long formulas; --full shows it.", "remark"
            )
            continue
        blocks = list(working_of(answer, full))
        yield from (block for block in blocks if block not in series)
        series += blocks if answer.calculation and answer.calculation.kind == "ritz" else ()
        yield from pictures.answer(answer) if pictures else ()
