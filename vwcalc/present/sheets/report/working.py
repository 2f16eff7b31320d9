"""The results of a report, and the working of those that matter."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from vwcalc.answering.checks import is_worse
from vwcalc.answering.formatters import formatter_of
from vwcalc.answering.solution import SolvedModel
from vwcalc.answering.steps import add_steps
from vwcalc.answering.verdicts import governing
from vwcalc.errors import capitalised, counted
from vwcalc.model.questions import Deflection, Drift, InternalForce, Reaction, Stress
from vwcalc.present.sheets import service
from vwcalc.present.sheets.answers import envelope_line, remarks, stated
from vwcalc.present.sheets.buildings import work_by_table
from vwcalc.present.sheets.cases import LeftOut, by_arrangement, case_sheet
from vwcalc.present.sheets.illustrator import Illustrator
from vwcalc.present.sheets.report.extent import Extent
from vwcalc.present.sheets.sheet import Block, Heading, Paragraph
from vwcalc.present.sheets.solution import member_tables
from vwcalc.present.sheets.words import statement
from vwcalc.solving.analysis import Analysis
from vwcalc.solving.answer import Answer

FEW_MEMBERS = 3  # the verdict's own advice names as many
MOST_BRIEF = 3  # workings, where no limit says which one governs
SHORT_DERIVATION = 45  # lines; about a page and a half


def results_part(solution: SolvedModel, extent: Extent, pictures: Illustrator) -> Iterator[Block]:
    analysis, checks = solution.analysis, governing(solution)
    has_cases = bool(analysis and len(analysis.model.cases) > 1)
    yield Heading("Results")
    for group in solution.by_question():
        if _shows_all(solution, extent) or not group[0].has_value:
            shown = group
        else:
            shown = _governing(solution, [c.answer for c in checks if c.answer.question.path == group[0].question.path])
        for answer in shown or [service.largest_of(group)]:
            yield from stated(solution, answer, has_cases)
        yield from () if extent is Extent.BRIEF and group[0].question.has_bound else envelope_line(group)
    yield from remarks(replace(solution, warnings=[]), has_cases)  # the verdicts have the warnings
    is_full = extent is Extent.FULL
    by_member = [c for c in checks if is_full or isinstance(c.answer.question, Deflection | Drift | Stress)]
    yield from member_tables(solution, by_member, is_full, "--full")
    if analysis and (extent is not Extent.BRIEF or len(analysis.structure.members) > service.CLOSEST):
        yield from pictures.utilisation()


def _shows_all(solution: SolvedModel, extent: Extent) -> bool:
    return extent is Extent.FULL or (extent is Extent.USUAL and not service.has_many_cases(solution))


def _governing(solution: SolvedModel, judged: Sequence[Answer]) -> list[Answer]:
    """A limit may be judged on another span, or in the other sense. Otherwise it is the answer as it was asked."""
    asked = {(answer.question.path, answer.case): answer for answer in solution.answers}

    def as_asked(answer: Answer) -> Answer:
        own = asked[answer.question.path, answer.case]
        is_same = own.model is answer.model and formatter_of(own).is_zero(own.value - answer.value)
        return own if is_same else answer

    return list(dict.fromkeys(map(as_asked, judged)))


def leading_answers(solution: SolvedModel) -> list[Answer]:
    """Those that govern a bound, from the worst down; then each other question's largest."""
    checks = sorted(governing(solution), key=is_worse, reverse=True)
    free = (group for group in solution.by_question() if not group[0].question.has_bound)
    largest = (service.largest_of(group) if group[0].has_value else group[-1] for group in free)
    return [*_governing(solution, [check.answer for check in checks]), *largest]


def worked_answers(solution: SolvedModel, extent: Extent) -> list[Answer]:
    leading = leading_answers(solution)
    if _shows_all(solution, extent):
        return list(dict.fromkeys([*solution.answers, *leading]))
    if extent is Extent.USUAL:
        return leading
    if not governing(solution):
        return leading[:MOST_BRIEF]
    # A force or a reaction is only read off the solved structure, and has only its diagrams to show.
    calculated = [a for a in leading if a.question.has_bound and not isinstance(a.question, Reaction | InternalForce)]
    failing = leading[:1] if any(check.passed is False for check in governing(solution)) else []
    return list(dict.fromkeys([*failing, *(calculated or leading)[:1]]))


def working_part(
    solution: SolvedModel, analysis: Analysis, answers: Sequence[Answer], extent: Extent, pictures: Illustrator
) -> Iterator[Block]:
    model, chosen = analysis.model, _with_steps(solution, answers, extent)
    yield Heading("Working")
    if model.found:
        from vwcalc.present.sheets.working.unknowns import unknowns_working

        yield from unknowns_working(model)
    is_all, worst = _shows_all(solution, extent), next(iter(leading_answers(solution)), None)
    leaving = LeftOut(reactions=True, redundants=extent is Extent.BRIEF and len(model.cases) > 1)
    for case in [case for case in model.cases if case in chosen.states or any(a.case == case for a in answers)]:
        for shown, some in by_arrangement(chosen, analysis, case):
            governs = not is_all and worst and worst in some and worst.question.has_bound
            name = f"the governing case: {case}" if governs else f"case {case}"
            if words := ", ".join(filter(None, (name if len(model.cases) > 1 else "", shown.words))):
                yield Heading(capitalised(words), 3)
            restated = (answer for answer in some if (words and not is_all) or answer not in solution.checks)
            yield from (Paragraph(statement(answer, False), "answer") for answer in restated)
            yield from case_sheet(chosen, shown, some, extent is Extent.FULL, pictures, leaving)
            yield from (table for answer in some for table in _by_group(analysis, answer))
    if any(check.passed is False for check in governing(solution)) and (most := service.shown_answer(solution)):
        yield from service.worth_stiffening(solution, most) if len(model.structure.members) > FEW_MEMBERS else ()
    if rest := len(set(solution.answers) - set(answers)):
        yield Paragraph(f"--full shows the working of the other {counted(rest, 'answer')}.", "remark")


def _with_steps(solution: SolvedModel, answers: Sequence[Answer], extent: Extent) -> SolvedModel:
    """The solution with these answers alone, and their derivations where the report has room for those."""
    cases = {answer.case for answer in answers}
    states = {case: state for case, state in solution.states.items() if case in cases or not solution.model.questions}
    derivations = {answer: steps for answer, steps in solution.derivations.items() if answer in answers}
    chosen = replace(solution, outcomes=list(answers), states=states, derivations=derivations, case_steps={})
    if service.has_many_cases(solution) and extent is not Extent.FULL:
        return chosen
    derived = replace(chosen, derivations=dict(derivations), case_steps={})
    add_steps(derived, is_asked=False)
    steps = {
        step
        for each in (*derived.case_steps.values(), *(d.steps for d in derived.derivations.values()))
        for step in each
    }
    is_long = sum(len(step.lines) for step in steps) > SHORT_DERIVATION
    return chosen if extent is Extent.BRIEF and is_long else derived


def _by_group(analysis: Analysis, answer: Answer) -> Iterator[Block]:
    """Where the members are too many for their own shares to tell much."""
    model = analysis.model
    if analysis.system.is_large and answer.question.is_movement and 1 < len(model.groups) <= 30:
        yield from work_by_table(answer, "group", len(model.cases) > 1)
