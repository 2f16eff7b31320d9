"""The checks that differ between two files: in their verdict or their bound, or because one file lacks them."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from vwcalc.answering.checks import Check
from vwcalc.answering.formatters import use_formatter
from vwcalc.answering.solution import SolvedModel
from vwcalc.model.questions import LENGTH
from vwcalc.solving.answer import Answer
from vwcalc.studies.diff.conversion import Conversion, Unlike
from vwcalc.studies.diff.pairing import Pair


class Standing(NamedTuple):
    against: str
    passed: bool | None
    utilisation: float | None


class Verdict(NamedTuple):
    """One that changed, or whose bound did. A side is None where that file has no such check, or no answer to it."""

    name: str
    case: str
    kind: str
    old: Standing | None
    new: Standing | None


def verdicts(before: SolvedModel, after: SolvedModel, pairs: Sequence[Pair]) -> Iterator[Verdict]:
    for pair in pairs:
        old, new = (
            {check.kind: check for check in solution.checks[side]} if isinstance(side, Answer) else {}
            for solution, side in ((before, pair.old), (after, pair.new))
        )
        for kind in new | old:
            was, now = old.get(kind), new.get(kind)
            has_moved = bool(was and now and _has_another_bound(was, now))
            if has_moved or not (was and now) or was.passed != now.passed:
                is_unseen = bool(has_moved and was and now and was.text == now.text)
                sides = (check and _standing(check, is_unseen) for check in (was, now))
                yield Verdict(pair.either.question.name, pair.either.case, kind, *sides)


def _has_another_bound(old: Check, new: Check) -> bool:
    """The same words may hold a parameter, and other words may be the same figure in other units."""
    try:
        convert = Conversion(old.answer.model, new.answer.model)
    except Unlike:
        convert = None
    if convert is None or new.kind == "expect":
        return old.text != new.text
    was, now = (getattr(check.answer.question, check.kind).of_span for check in (old, new))
    field, one = convert.field, convert.source.one
    spans = (one / 100, one * 100_000)  # either side of a cap, as in min(span/300, 25 mm)
    sides = ((convert.scalar(was(x), new.answer.question.dimension), now(convert.scalar(x, LENGTH))) for x in spans)
    return not all(field.is_zero((a - b) * field.one, 1000 * b) for a, b in sides)


def _standing(check: Check, with_figure: bool) -> Standing:
    shown = use_formatter(check.answer)
    figure = shown.number(check.allowed) if with_figure else None
    text = check.text if figure is None else f"{check.text} = {figure:.4g} {shown.unit}".strip()
    return Standing(text, check.passed, check.utilisation)
