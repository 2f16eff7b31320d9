"""Many cases on one screen: the verdicts, the members that come closest, and what to stiffen."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from vwcalc.algebra.formula.tree import Number
from vwcalc.answering.breakdown import terms_of
from vwcalc.answering.checks import Check, is_worse
from vwcalc.answering.formatters import formatter_of, use_formatter
from vwcalc.answering.shares import DIGITS, member_work, strain_work
from vwcalc.answering.solution import SolvedModel
from vwcalc.answering.verdicts import failing_movements, governing, member_of, member_uses
from vwcalc.errors import counted
from vwcalc.model.model import Model
from vwcalc.model.questions import Modal
from vwcalc.model.volumes import volumes_of
from vwcalc.present.sheets.sheet import Block, Paragraph, Row, Share, Table, headed, without_empty_columns
from vwcalc.present.sheets.words import amount
from vwcalc.solving.answer import Answer

FEW_CASES = 4  # up to this many, each has its own working
CLOSEST, WORTH, WORTH_FOR_SEVERAL = 6, 5, 8


def has_many_cases(solution: SolvedModel) -> bool:
    return len(solution.states) > FEW_CASES


def verdicts_table(checks: Sequence[Check], with_arrangements: bool = True) -> Iterator[Block]:
    rows: list[Row] = []
    for check in checks:
        answer, shown = check.answer, formatter_of(check.answer)
        use = "" if check.utilisation is None else Number(check.utilisation)
        bound = ("≥ " if check.kind == "at_least" else "", *amount(shown, check.allowed))
        figures = amount(shown, answer.value), bound, use
        case = answer.case if isinstance(answer.model, Model) and len(answer.model.cases) > 1 else ""
        rows.append([answer.question.name, member_of(answer) or "", case, *figures, verdict_word(check.passed)])
    if rows:
        yield without_empty_columns(Table("", ["check", "member", "case", "value", "limit", "use", "verdict"], rows))
    moved = [f"{c.answer.question.name} {c.answer.arrangement.words}" for c in checks if c.answer.arrangement]
    if moved and with_arrangements:
        yield Paragraph(f"The worst of each: {'; '.join(moved)}.", "remark")


def verdict_word(passed: bool | None) -> str:
    return "open" if passed is None else "✓ pass" if passed else "✗ FAIL"


def closest_members(solution: SolvedModel, check: Check, every: bool, option: str) -> Iterator[Block]:
    uses, shown = member_uses(solution, check), use_formatter(check.answer)
    if len(uses) < 2:
        return
    factor, failing = solution.model.field.sample(shown.factor), sum(not use.passed for use in uses)
    rows: list[Row] = [
        [
            use.span.name,
            use.case,
            *map(Number, (use.value * factor, use.allowed * factor, use.usage)),
            verdict_word(use.passed),
        ]
        for use in uses[: None if every else CLOSEST]
    ]
    count = (
        f"{failing:,} of {counted(len(uses), 'member')} fail{'s' if failing == 1 else ''}"
        if failing
        else f"all {len(uses):,} members pass"
    )
    rest = f". These are the {'worst' if failing else 'closest'}; {option} lists all" if len(rows) < len(uses) else ""
    columns = ["member", "case", headed("size", shown.unit), headed("limit", shown.unit), "use", "verdict"]
    table = Table(f"{check.answer.question.name}: {count}{rest}.", columns, rows)
    yield table if len(solution.states) > 1 else without_column(table, "case")


def without_column(table: Table, heading: str) -> Table:
    rows = [["" if title == heading else cell for title, cell in zip(table.columns, row)] for row in table.rows]
    return without_empty_columns(Table(table.caption, table.columns, rows))


def shown_answer(solution: SolvedModel) -> Answer | None:
    """The one whose working is given: that of the limit most used, or else the first question's largest."""
    if checks := governing(solution):
        return max(checks, key=is_worse).answer
    return next((largest_of(group) for group in solution.by_question() if group[0].has_value), None)


def leading_answers(solution: SolvedModel) -> list[Answer]:
    """For each question, the one that governs its bound, or else the largest."""
    bounded = {check.answer.question.path: check.answer for check in governing(solution)}
    groups = (group for group in solution.by_question() if group[0].has_value)
    return [bounded.get(group[0].question.path) or largest_of(group) for group in groups]


def largest_of(group: Sequence[Answer]) -> Answer:
    """For a mode it is the lowest that matters."""
    return (min if isinstance(group[0].question, Modal) else max)(
        group, key=lambda answer: abs(answer.model.field.sample(answer.value))
    )


def worth_stiffening(solution: SolvedModel, shown_answer: Answer) -> Iterator[Block]:
    """Doubling a member takes about half of its share off the answer, and costs its volume.

    Where several movements fail, each member is ranked by the one that it does most for, weighed by its use.
    """
    model = shown_answer.model
    failing = [
        check for check in failing_movements(solution) if check.answer.work and check.answer.model.field is model.field
    ]
    answers = [check.answer for check in failing] or [shown_answer]
    if not (answers[0].work and answers[0].question.is_movement and isinstance(model, Model)):
        return
    if formatter_of(answers[0]).is_zero(answers[0].value):
        return
    works = [strain_work(answer) for answer in answers]
    every = np.array([model.field.samples(w) / model.field.sample(a.value) for w, a in zip(works, answers)])
    every = np.round(every, DIGITS)
    weights = np.array([check.usage for check in failing] or [1.0])
    served = np.round(every * weights[:, None], 9).argmax(axis=0)
    shares, volumes = every[served, np.arange(len(served))], volumes_of(model.structure)
    has_volumes = not np.isnan(volumes[shares > 0.005]).any()
    gains = np.nan_to_num(shares / volumes) if has_volumes else shares
    ranks = np.round(gains * weights[served] / (abs(gains * weights[served]).max() or 1), 9)
    best = [
        m
        for m in np.argsort(-ranks, kind="stable")[: WORTH if answers == [shown_answer] else WORTH_FOR_SEVERAL].tolist()
        if shares[m] > 0.001
    ]
    if not best:
        yield Paragraph("Stiffening a member will not help: the movement does not come from their strain under load.")
        return
    field, cubic, is_one = model.field, model.units.name((0, 3, 0)), answers == [shown_answer]
    rows: list[Row] = [
        [
            model.structure.label(m),
            *(("", "") if is_one else (_failure(answers[served[m]], answers), Number(weights[served[m]]))),
            formatter_of(shown_answer).expr(works[0][m]) if is_one else "",
            *((Number(volumes[m]), Number(100 * gains[m])) if has_volumes else ("", "")),
            Share(shares[m]),
        ]
        for m in best
    ]
    work, volume = headed("work", formatter_of(shown_answer).unit), headed("volume", cubic)
    is_all_strain = all(
        np.allclose(field.samples(w), field.samples(member_work(a)), atol=0) for w, a in zip(works, answers)
    )
    share = "share" if is_all_strain else "share from strain"
    columns = ["member", "for", "use", work, volume, f"% per {cubic or 'unit volume'}", share]
    caption = "Most worth stiffening, by share " + ("for each unit of volume" if has_volumes else "of the answer")
    yield without_empty_columns(Table(caption + ("" if is_one else ", over all that fails"), columns, rows))


def _failure(answer: Answer, among: Sequence[Answer]) -> str:
    """Enough to tell it from the others."""
    name = answer.question.name if any(other.question.path != answer.question.path for other in among) else ""
    return ", ".join(filter(None, (name, answer.span and answer.span.name, answer.case)))


def terms_line(answer: Answer) -> Iterator[Paragraph]:
    shown = formatter_of(answer)
    if words := [
        part for term, value in terms_of(answer).items() for part in (", ", f"{term} ", *amount(shown, value))
    ]:
        yield Paragraph(("By a unit load there: ", *words[1:], "."))
