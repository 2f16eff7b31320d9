"""The opening of a report: every verdict, what each check asks, and all that puts them in doubt."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from vwcalc.answering.checks import Check
from vwcalc.answering.solution import SolvedModel
from vwcalc.answering.verdicts import governing
from vwcalc.errors import listed
from vwcalc.model.model import Model
from vwcalc.model.questions import Deflection, Drift, Question
from vwcalc.present.sheets import service
from vwcalc.present.sheets.question import noun_of
from vwcalc.present.sheets.sheet import Block, Heading, Paragraph, cautions
from vwcalc.present.sheets.verdicts import check_words
from vwcalc.present.sheets.words import statement

MOST_CASES = 12  # that are named for one check
_MEANINGS = {
    Deflection: "A deflection is measured from the line between a span's moved ends, or from an overhang's root.",
    Drift: "A drift is the movement of one end of a member less that of the other.",
}


def verdicts_part(solution: SolvedModel) -> Iterator[Block]:
    bounds, model = governing(solution), solution.model
    expected = [check for checks in solution.checks.values() for check in checks if check.kind == "expect"]
    unasked = _unasked(solution)
    if bounds or expected or unasked or model.project:
        yield Heading("Verdicts")
    if model.project and not any(question.has_bound for question in model.questions):
        yield Paragraph("The file sets no limit, so this sheet passes nothing.", "warning")
    yield from _overall(bounds, "limit is met", "limits are met")
    yield from _overall(expected, "answer is as expected", "answers are as expected")
    if unasked:
        names = listed(dict.fromkeys(question.name for question in unasked), most=40)
        yield Paragraph(f"Not checked in every case, since --case leaves some out: {names}.", "warning")
    yield from service.verdicts_table(bounds, with_arrangements=False)
    for check in (check for check in expected if not check.passed):
        is_one = not isinstance(model, Model) or len(model.cases) == 1
        yield Paragraph((*statement(check.answer, not is_one), "; ", *check_words(check)), "fail")
    yield from cautions(solution.warnings)
    yield from (Paragraph(f"Warning: {w.message}.", "remark") for w in solution.warnings if w.is_harmless)
    yield from (_definition(solution, check) for check in bounds)
    if bounds:
        kinds = {type(check.answer.question) for check in bounds}
        meanings = [words for kind, words in _MEANINGS.items() if kind in kinds]
        yield Paragraph(" ".join([_use(bounds), *meanings]), "remark")


def _overall(checks: Sequence[Check], one: str, many: str) -> Iterator[Paragraph]:
    if not checks:
        return
    failing, undecided = ([c.answer.question.name for c in checks if c.passed is way] for way in (False, None))
    passing = len(checks) - len(failing) - len(undecided)
    if passing == len(checks):
        yield Paragraph({1: f"The {one}.", 2: f"Both {many}."}.get(passing, f"All {passing:,} {many}."), "pass")
        return
    words = [f"{passing:,} of {len(checks):,} {many}." if checks[1:] else ""]
    words += [f"Failed: {listed(dict.fromkeys(failing))}."] if failing else []
    words += [f"Left open by symbols with no value: {listed(dict.fromkeys(undecided))}."] if undecided else []
    yield Paragraph(" ".join(words).strip(), "fail")


def _unasked(solution: SolvedModel) -> list[Question]:
    """The questions with a check that were not answered in all their cases."""
    model = solution.model
    if not isinstance(model, Model):
        return []
    answered = {(answer.question.path, answer.case) for answer in solution.answers}
    return [
        question
        for question in model.questions
        for case in question.cases or (model.cases if question.case is None else [question.case])
        if (question.has_bound or question.expect) and (question.path, case) not in answered
    ]


def _definition(solution: SolvedModel, check: Check) -> Paragraph:
    question, answer, model = check.answer.question, check.answer, solution.model
    cases = [each.case for each in solution.answers if each.question.path == question.path]
    has_cases = isinstance(model, Model) and len(model.cases) > 1
    where = f", in {listed(cases, most=MOST_CASES)}," if has_cases else ""
    bound = f"at most {check.text} in size" if check.kind == "limit" else f"at least {check.text}"
    subject = f"{question.name}: the {noun_of(question)}" if question.about else f"The {noun_of(question)}"
    within = f" in {answer.case}," if cases[1:] else ""
    worst = f" It is worst{within} {answer.arrangement.in_full}." if answer.arrangement else ""
    net = " It is what is left after the precamber." if question.over and question.over.precamber else ""
    return Paragraph(f"{subject}{where} must be {bound}.{net}{worst}")


def _use(bounds: Sequence[Check]) -> str:
    least = ", or a least allowed value over the value" if any(c.kind == "at_least" for c in bounds) else ""
    return f"Each row is the worst of its cases and members. Use is the value over its limit{least}; past 1 it fails."
