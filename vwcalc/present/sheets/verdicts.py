"""An `expect` or a `limit` in words, and what to do about a limit that is not met."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from vwcalc.answering.checks import Check
from vwcalc.answering.formatters import formatter_of
from vwcalc.answering.shares import member_work, shares_of, strain_work
from vwcalc.errors import listed
from vwcalc.model.model import Model
from vwcalc.present.sheets.sheet import Paragraph, Share
from vwcalc.present.sheets.words import Words, amount, place, sign_of
from vwcalc.solving.answer import Answer

_SIDES = {"limit": ("over", "within"), "at_least": ("below", "meets")}
_EXPECTED = {True: "as expected:", False: "expected", None: "symbols leave open whether this is"}


def verdict(check: Check, stated: Answer | None = None) -> Iterator[Paragraph]:
    """`stated` is the answer that stands above it."""
    yield Paragraph(check_words(check, stated), "pass" if check.passed else "fail")
    if check.kind == "limit" and check.passed is False and (advice := stiffening_advice(check.answer)):
        yield Paragraph(advice, "remark")


def check_words(check: Check, stated: Answer | None = None) -> Words:
    answer = check.answer
    bound = {"limit": answer.question.limit, "at_least": answer.question.at_least}.get(check.kind)
    if bound is None:
        return f"{_EXPECTED[check.passed]} {check.text}", *(_difference(check) if check.passed is False else ())
    noun = "limit" if check.kind == "limit" else "least allowed value"
    if check.usage is None:
        return (f"the {noun} of {check.text} cannot be checked while symbols have no values",)
    words: Words = (f"{_SIDES[check.kind][bool(check.passed)]} the {noun} of {check.text}",)
    if bound.uses_span:
        words += (" = ", *amount(formatter_of(answer), check.allowed))
    return *words, *(_upper_use if check.kind == "limit" else _lower_use)(check, _moved(answer, stated))


def _moved(answer: Answer, stated: Answer | None) -> str:
    """The arrangement that governs, unless it has just been given."""
    if not answer.arrangement or (
        stated and stated.arrangement and stated.arrangement.placing == answer.arrangement.placing
    ):
        return ""
    return f", {answer.arrangement.words}"


def _upper_use(check: Check, moved: str) -> Words:
    answer, senses, limit = check.answer, check.answer.question.senses, check.answer.question.limit
    assert limit and check.usage is not None
    is_two_way = bool(senses[0] and (answer.point or answer.arrangement))
    is_reversed = is_two_way and sign_of(answer) == -1
    words: Words = (f", {senses[0]} or {senses[1]}" if is_two_way else "", f" ({Share(check.usage)} of it")
    if is_reversed:
        words += (": ", *amount(formatter_of(answer), -answer.value), f" {senses[1]}")
    if (limit.uses_span or is_reversed) and answer.point and isinstance(answer.model, Model):
        words += (", at ", *place(answer.model, answer.point))
    return *words, moved, ")"


def _lower_use(check: Check, moved: str) -> Words:
    least = ("it falls to ", *amount(formatter_of(check.answer), check.answer.value), moved) if moved else ()
    use = (f"utilisation {Share(check.utilisation)}",) if check.utilisation else ()
    return (" (", *use, "; " if use and least else "", *least, ")") if use or least else ()


def _difference(check: Check) -> Words:
    """The answer to as many digits as it takes to see that it differs."""
    shown = formatter_of(check.answer)
    if check.answer.pieces or not (got := shown.number(check.answer.value)):
        return ()
    wanted = shown.number(check.allowed)
    if wanted is None or abs(got - wanted) > 0.01 * abs(got):
        return ()
    digits = min(max(3 - math.floor(math.log10(abs(got - wanted) / abs(got) or 1e-17)), 5), 17)
    return (f", but the answer is {got:.{digits}g} {shown.unit}".rstrip(),)


def stiffening_advice(answer: Answer) -> str:
    """A member's elastic share is the part of the answer that would go if it were rigid, to first order."""
    model = answer.model
    if not (answer.work and answer.question.is_movement and isinstance(model, Model)):
        return ""
    shares, wholes = (np.nan_to_num(shares_of(answer, work(answer))) for work in (strain_work, member_work))
    best = [m for m in np.argsort(-shares, kind="stable")[:3].tolist() if shares[m] > 0.005]
    if not best:
        return "Stiffening a member will not help: the movement does not come from their strain under load."
    figures = ((str(Share(shares[m])), str(Share(wholes[m]))) for m in best)
    words = (whole if part == whole else f"{part} from its strain, {whole} in all" for part, whole in figures)
    named = listed(f"{model.structure.label(m)} ({text})" for m, text in zip(best, words))
    return f"Most worth stiffening, by share of the answer: {named}."
