"""The answers in words, each with its checks, and what has to be said about them all."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from vwcalc.answering.breakdown import envelope, pieces_in_file_x
from vwcalc.answering.checks import Check
from vwcalc.answering.formatters import formatter, formatter_of
from vwcalc.answering.solution import ROUNDED, SolvedModel
from vwcalc.mechanics.nonlinear.one_way import inactive_parts, inactive_words
from vwcalc.model.model import Model
from vwcalc.model.questions import LENGTH, CrossWork, InternalForce, UnknownValue
from vwcalc.model.structure import FORCE_NAMES
from vwcalc.present.sheets.sheet import (
    Block,
    Paragraph,
    Row,
    Table,
    cautions,
    headed,
    without_empty_columns,
)
from vwcalc.present.sheets.verdicts import verdict
from vwcalc.present.sheets.words import amount, statement
from vwcalc.solving.answer import Answer


def answers_sheet(solution: SolvedModel) -> Iterator[Block]:
    several = isinstance(solution.model, Model) and len(solution.model.cases) > 1
    for group in solution.by_question():
        for answer in group:
            yield from stated(solution, answer, several)
        yield from envelope_line(group)
    yield from remarks(solution, several)


def stated(solution: SolvedModel, answer: Answer, with_case: bool) -> Iterator[Block]:
    yield Paragraph(
        statement(answer, with_case and not isinstance(answer.question, CrossWork | UnknownValue)), "answer"
    )
    if answer.pieces:
        yield _equation(answer)
    yield from (block for check in _checks_of(solution, answer) for block in verdict(check, answer))
    if words := [w for case, part in answer.stages for w in (", ", f"{case} ", *amount(formatter_of(answer), part))]:
        yield Paragraph(("By stage: ", *words[1:], "."), "remark")
    if answer.note and answer.note != ROUNDED:
        yield Paragraph(answer.note, "remark")


def _checks_of(solution: SolvedModel, answer: Answer) -> list[Check]:
    """Of an answer as it was asked, or as a bound judged it."""
    if answer in solution.checks:
        return solution.checks[answer]
    return [check for checks in solution.checks.values() for check in checks if check.answer is answer]


def envelope_line(group: Sequence[Answer]) -> Iterator[Paragraph]:
    if extremes := envelope(group):
        low, high = ((*amount(formatter_of(a), a.value), f" ({a.case})") for a in extremes)
        yield Paragraph((f"Envelope of {group[0].question.name}: from ", *low, " to ", *high))


def remarks(solution: SolvedModel, with_case: bool) -> Iterator[Block]:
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
    model, shown, along = answer.structural, formatter_of(answer), formatter(answer.model, LENGTH)
    structure, rows = model.structure, list[Row]()
    for start, end, curve, member in pieces_in_file_x(answer):
        name = "" if structure.is_beam else structure.members[member].name
        rows.append([name, (along.expr(start), " to ", along.expr(end)), shown.curve(curve, end)])
    quantity = FORCE_NAMES[answer.question.force] if isinstance(answer.question, InternalForce) else answer.question.key
    return without_empty_columns(Table("", ["member", headed("x", along.unit), headed(quantity, shown.unit)], rows))
