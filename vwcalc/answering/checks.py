"""The verdict on one answer, and the rule for an `expect`."""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

from vwcalc.algebra.curve import Curve
from vwcalc.algebra.field import Field
from vwcalc.algebra.scalars import Scalar, as_float
from vwcalc.answering.formatters import formatter_of, use_formatter
from vwcalc.model.questions import Expectation
from vwcalc.solving.answer import Answer

EQUAL = 1e-9  # in floats, as a share of the value
ROUNDED = 1e-12  # the same, for a formula with a decimal factor
ROUNDING = 1e-7  # a value this near to its limit meets it


class Check(NamedTuple):
    """`passed` is None where symbols leave it open. `answer` is what was judged; for a limit, maybe one span's."""

    kind: str  # expect, limit or at_least
    text: str
    passed: bool | None
    answer: Answer
    allowed: Scalar = 0  # the limit, or the value expected
    usage: float | None = None  # the share of the limit that is taken up; infinite if no multiple would meet it

    @property
    def utilisation(self) -> float | None:
        """The usage, where it is a figure that can be written."""
        return None if self.usage == math.inf else self.usage


def is_worse(check: Check) -> tuple[bool, float]:
    """Sorts the check that governs last. Round-off does not decide between two that are equal."""
    return check.passed is not True, round(check.usage or 0, 10)


def expected(answer: Answer, expect: Expectation) -> Check:
    field, factor = answer.model.field, formatter_of(answer).factor
    if answer.value and field.value(answer.value) is not None:
        factor = use_formatter(answer).factor  # --symbolic does not change what `expect` means
    wanted = expect.value / factor if expect.bare else expect.value
    pairs = [(answer.value, wanted)] if not answer.pieces else list(_along_pieces(answer, Curve.of(wanted)))
    verdicts = {
        _is_close(field, got, want, _allowance(field, expect, want, factor), answer.scale) for got, want in pairs
    }
    passed = False if False in verdicts else None if None in verdicts else True
    return Check("expect", expect.text, passed, answer, wanted)


def _along_pieces(answer: Answer, wanted: Curve) -> Iterator[tuple[Scalar, Scalar]]:
    field, structure = answer.model.field, answer.structural.structure
    for start, end, curve, member in answer.pieces:
        for x in (start + (end - start) * n / 12 for n in range(1, 12)):
            yield curve.at(field, x), wanted.at(field, x + structure.offset(member))


def _allowance(field: Field, expect: Expectation, wanted: Scalar, factor: Scalar) -> Scalar | None:
    if expect.allowance is None:
        return None
    if expect.relative:
        return expect.allowance * field.call("Abs", wanted * field.one)
    return expect.allowance / factor if expect.allowance_bare else expect.allowance


def _is_close(field: Field, got: Scalar, wanted: Scalar, allowance: Scalar | None, scale: float) -> bool | None:
    if field.is_zero(got - wanted, 0 if field.exact else max(abs(as_float(wanted)) * EQUAL * 1e12, 10 * scale)):
        return True
    if field.has_rounded and wanted and abs(field.value(got / wanted - 1) or math.inf) < ROUNDED:
        return True
    if allowance is None or not allowance:  # under --symbolic a formula and a number can be equal
        gap, size = field.value(got - wanted), field.value(wanted)
        return bool(field.symbols(got - wanted)) and gap is not None and abs(gap) <= EQUAL * abs(size or 0)
    share = field.value((got - wanted) / allowance)
    return None if share is None else abs(share) <= 1
