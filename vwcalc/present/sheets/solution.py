"""The sheet for `solve`: the answers in words, then what was counted, and then the working of each case."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from vwcalc.answering.checks import Check, is_worse
from vwcalc.answering.solution import SolvedModel
from vwcalc.answering.verdicts import governing
from vwcalc.errors import capitalised, counted, listed
from vwcalc.model.loads import Loading
from vwcalc.model.model import Model, ModelBase
from vwcalc.model.questions import Deflection, Drift, Modal, Stress
from vwcalc.model.structure import AXIAL
from vwcalc.present.sheets import service
from vwcalc.present.sheets.answers import answers_sheet, envelope_line, remarks, stated
from vwcalc.present.sheets.cases import by_arrangement, case_sheet, measured_sheet, sections_that_crack, workings
from vwcalc.present.sheets.illustrator import Illustrator
from vwcalc.present.sheets.sheet import Block, Heading, Paragraph, Title
from vwcalc.present.sheets.sketch import beam_sketch
from vwcalc.present.sheets.verdicts import verdict
from vwcalc.present.sheets.words import statement
from vwcalc.solving.analysis import Analysis
from vwcalc.solving.answer import Answer, ShownCase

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
        yield from _summary(solution, analysis, every_member)
        return
    if brief:
        yield from answers_sheet(solution)
        yield from _work_by(solution, solution.answers)
        return
    yield title_of(solution.model, analysis)
    if analysis is None:
        yield from answers_sheet(solution)
        yield from measured_sheet(solution, full)
        return
    model = analysis.model
    cases = [case for case in model.cases if case in solution.states or any(a.case == case for a in solution.answers)]
    first, *others = cases
    is_bare = others or model.patches or model.vehicle_factors  # the loads are sketched where their working is
    if not pictures:
        yield from beam_sketch(*((model, Loading()) if is_bare else (analysis.on(first).model, model.cases[first])))
    yield from answers_sheet(solution)
    checks = [
        c for c in governing(solution) if every_member or isinstance(c.answer.question, Deflection | Drift | Stress)
    ]
    yield from member_tables(solution, checks, every_member)
    yield from _work_by(solution, solution.answers)
    yield from _loadings(solution, model, full)
    yield Paragraph(assumptions(model), "remark")
    yield from looked_up(model, full or bool(pictures))
    if model.found:
        from vwcalc.present.sheets.working.unknowns import unknowns_working

        yield from unknowns_working(model)
    for case in cases:
        for shown, answers in by_arrangement(solution, analysis, case):
            if is_bare:
                yield Heading(capitalised(", ".join(filter(None, (f"case {case}" if others else "", shown.words)))))
                yield from () if pictures else beam_sketch(shown.analysis.model, shown.loading)
            yield from case_sheet(solution, shown, answers, full, pictures)


def is_summed_up(solution: SolvedModel, brief: bool, full: bool) -> bool:
    """Whether the sheet gives the working of the governing case alone."""
    has_steps = solution.case_steps or solution.derivations
    return service.has_many_cases(solution) and not (brief or full or has_steps) and bool(solution.model.questions)


def _summary(solution: SolvedModel, analysis: Analysis, every_member: bool) -> Iterator[Block]:
    title, checks = title_of(solution.model, analysis), governing(solution)
    yield replace(title, facts=[*title.facts, counted(len(solution.states), "case")])
    yield from service.verdicts_table(checks)
    for group in solution.by_question():
        if not group[0].question.has_bound:
            yield from stated(solution, service.largest_of(group), True)
            yield from envelope_line(group)
        for check in (check for answer in group for check in solution.checks[answer] if check.kind == "expect"):
            if not check.passed and (group[0].question.has_bound or check.answer is not service.largest_of(group)):
                yield Paragraph(statement(check.answer, True), "answer")
                yield from verdict(check)
    yield from remarks(solution, True)
    yield from member_tables(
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
            yield from sections_that_crack(ShownCase.of(answer.case, analysis, answer.arrangement), False)
        if isinstance(answer.question, Stress | Modal):
            yield from workings([answer], False, None)
    yield Paragraph(
        f"{assumptions(analysis.model)} --case NAME gives the whole working of one case, and --full of all.", "remark"
    )
    yield from looked_up(analysis.model, False)


def member_tables(
    solution: SolvedModel, checks: Sequence[Check], every_member: bool, option: str = "--members"
) -> Iterator[Block]:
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
            yield from service.closest_members(solution, check, every_member, option)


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


def looked_up(model: Model, full: bool) -> Iterator[Block]:
    shown = model.looked_up[: None if full else MOST_LOOKED_UP]
    yield from (Paragraph(words, "remark") for words in shown)
    if rest := len(model.looked_up) - len(shown):
        yield Paragraph(f"--full gives the values of {counted(rest, 'other section')}.", "remark")


def assumptions(model: Model) -> str:
    structure = model.structure
    used, neglected, rigid = dict[str, None](), dict[str, None](), dict[str, None]()
    originals = map(structure.sections.original_of.__getitem__, structure.arrays.sections.tolist())
    for member in dict(zip(originals, structure.members)).values():  # a section serves one type of member
        if structure.inner.is_rigid(member.nodes):
            continue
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
    if structure.inner:
        words += " Offsets and rigid ends do not deform."
    if model.is_second_order:
        words += " Axial force acts through sway and bowing."
    if model.units.length and model.symbols:
        words += f" Formulas are in {model.units.force} and {model.units.length}."
    return words
