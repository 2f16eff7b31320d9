"""What any question may add: its name, `expect`, `tolerance` and its bounds."""

from __future__ import annotations

import re
from collections.abc import Collection
from contextlib import nullcontext
from dataclasses import replace
from fractions import Fraction
from typing import Any

from vwcalc.algebra.curve import variable
from vwcalc.algebra.formula import tree
from vwcalc.algebra.scalars import Scalar
from vwcalc.errors import InputError, KeyPath, nearest
from vwcalc.model.questions import LENGTH, NUMBER, Drift, Expectation, Frequency, Limit, Modal, Question
from vwcalc.model.structure import STIFFNESSES
from vwcalc.reading.quantities.parser import parse
from vwcalc.reading.quantities.spelling import normalised
from vwcalc.reading.quantities.values import Values
from vwcalc.reading.syntax import entries
from vwcalc.reading.syntax.entries import Entry

_DECIMAL = re.compile(r"[-+]?\s*(\d*\.(\d*))(?![\d.])")
_WHOLE = re.compile(r"[-+]?\s*(\d+)(?![\d./^])(.*)")


def with_checks(values: Values, question: Question, entry: Entry, path: KeyPath) -> Question:
    if "name" in entry:
        question = replace(question, about=question.name, name=entries.text(entry["name"], (*path, "name"), "a name"))
    question = _with_bounds(values, question, entry, path)
    if isinstance(question, Frequency):
        entry = {key: _without_hertz(raw) for key, raw in entry.items()}
    if "tolerance" in entry and "expect" not in entry:
        raise InputError("`tolerance` goes with `expect`", (*path, "tolerance"), on_key=True)
    if "expect" in entry:
        with values.needing_no_units():
            question = replace(question, expect=_expectation(values, question, entry, path))
    return replace(question, path=path)


def _with_bounds(values: Values, question: Question, entry: Entry, path: KeyPath) -> Question:
    if "limit" in entry:
        question = replace(question, limit=in_terms_of_span(values, question, entry["limit"], (*path, "limit")))
    if "at_least" in entry:
        if isinstance(question, Modal) and question.method:
            message = "Rayleigh's method gives an upper bound, which cannot show that the true value is high enough"
            raise InputError(message, (*path, "at_least"), "leave `method` out", on_key=True)
        if question.is_maximum and question.in_size and not question.from_ends:
            message = "`at_least` bounds only the one value that is largest in size, and it may be lower elsewhere"
            values.warn(message, (*path, "at_least"), "ask at the point where it is least")
        question = replace(
            question, at_least=in_terms_of_span(values, question, entry["at_least"], (*path, "at_least"))
        )
    return question


def _without_hertz(raw: Any) -> Any:
    """It is the only unit of a frequency."""
    return re.sub(r"(?i)(?<![a-z])\s*Hz\s*$", "", raw) if isinstance(raw, str) else raw


def in_terms_of_span(values: Values, question: Question, raw: Any, path: KeyPath) -> Limit:
    if question.is_equation:
        raise InputError("an equation has no one size to limit", path, "use `at: max`")
    text, raw = raw, _without_hertz(raw) if isinstance(question, Frequency) else raw
    names = tree.names(values.parsed(raw, path).expr)
    words = ({"span", "height"} if isinstance(question, Drift) else {"span"}) - values.parameters.keys()
    uses_span = bool(words & names)
    for name in sorted(names - {*words, *values.parameters}):
        if name[0] != "[" and values.used.get(name, path)[0] == "find":
            meant = re.sub(rf"\b{re.escape(name)}\b", "span", raw)
            hint = f"for the length of the span write {meant}, or give {name} a value"
            values.warn(
                f"{name} has no value and is no part of the structure, so this limit is not checked", path, hint
            )

    def of_span(span: Scalar) -> Scalar:
        extra = dict.fromkeys(words, span) if uses_span else None
        if question.dimension == LENGTH:
            return values.movement(raw, path, extra)
        if question.turns:
            return values.rotation(raw, path, extra)
        return values.checked(raw, path, question.dimension, extra).scalar

    with values.needing_no_units() if uses_span else nullcontext():
        trial = of_span(values.field.one)
    if path[-1] == "limit" and (values.field.is_zero(trial) or not values.field.assume(trial)):
        raise InputError("a limit must be positive; it applies to the size of the answer", path)
    return Limit(text, of_span, uses_span)


def _expectation(values: Values, question: Question, entry: Entry, path: KeyPath) -> Expectation:
    raw, where = entry["expect"], (*path, "expect")
    extra = {"x": variable(values.field)} if question.is_equation else {}
    for name in tree.names(values.parsed(raw, where).expr) - {*extra, *values.parameters, *values.used, *STIFFNESSES}:
        if not name.startswith("["):
            raise InputError(f"{name} appears nowhere else in the problem", where, nearest(name, values.used, "names"))
    value, found, named, _ = values.checked(raw, where, question.dimension, extra)
    expectation = Expectation(raw, value, bare=not (found.has_unit or named))
    if "tolerance" in entry:
        return _with_tolerance(values, expectation, question, entry["tolerance"], (*path, "tolerance"))
    decimal = _DECIMAL.match(normalised(raw))
    if decimal and not named and _is_one_number(values.parsed(raw, where).expr):
        # The same text with the digits replaced by half a unit of the last one keeps its exponent and its unit.
        half = f"0.{'0' * len(decimal[2])}5{normalised(raw)[decimal.end() :]}"
        allowance = values.quantity(half, where).value * values.field.number(1 + Fraction(1, 10**7))
        return expectation._replace(allowance=allowance, allowance_bare=expectation.bare)
    return expectation


def rounding_tolerance(text: str, got: float, wanted: float, names: Collection[str]) -> str | None:
    """The `tolerance` that lets a whole number stand for an answer that rounds to it, to as many zeros as it ends in.

    `got` and `wanted` are the answer and the value of `text`, in one unit. `names` are the file's parameters.
    """
    whole, expr = _WHOLE.fullmatch(normalised(text)), parse(text, names).expr
    if not (whole and _is_one_number(expr)) or any(name[0] != "[" for name in tree.names(expr)):
        return None
    digits, rest = whole.groups()
    if not wanted:  # which gives no measure of its unit
        return "0.5" if not rest and abs(got) <= 0.5 else None
    miss = abs(got / wanted - 1) * int(digits)
    halves = ["0.5", *(f"5{'0' * n}" for n in range(len(digits) - len(digits.rstrip("0"))))]
    return next((half + rest for half in halves if miss <= float(half)), None)


def _is_one_number(expr: tree.Expr) -> bool:
    """Whether this is a number, perhaps times a power of ten and a unit."""
    parts = [part for part in tree.walk(expr) if part != tree.MINUS_ONE]
    tens = 2 * sum(isinstance(part, tree.Power) and part.base == tree.rational(10) for part in parts)
    numbers = sum(isinstance(part, tree.Number) or part == tree.PI for part in parts)
    return numbers <= 1 + tens and not any(isinstance(part, tree.Sum | tree.Call) for part in parts)


def _with_tolerance(
    values: Values, expectation: Expectation, question: Question, raw: Any, path: KeyPath
) -> Expectation:
    relative = entries.text(raw, path).rstrip().endswith("%")
    if relative:
        allowance, bare = values.scalar(raw.rstrip()[:-1], path, NUMBER) / 100, False
    else:
        allowance, found, named, _ = values.checked(raw, path, question.dimension)
        bare = not (found.has_unit or named)
    if not values.field.assume(allowance):
        raise InputError("a tolerance must be positive", path)
    return expectation._replace(allowance=allowance, allowance_bare=bare, relative=relative)
