"""One run on one document: in floats if it can be, else exactly and under a time limit."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from functools import cached_property, partial
from typing import Any, TypeVar

from vwcalc.algebra.calculus import evaluate
from vwcalc.algebra.numeric.floats import FLOATS
from vwcalc.algebra.scalars import as_float
from vwcalc.answering.solution import SAME, Choices, SolvedModel, needing_values, read_model, solve_model, unvalued
from vwcalc.answering.verdicts import about_chords, about_rounding
from vwcalc.errors import (
    Finding,
    InputError,
    NeedsFormulas,
    NeedsSymbols,
    NoAnswerError,
    NoClosedFormError,
    OpenOrderError,
    VwcalcError,
    refuse_under_strict,
)
from vwcalc.model.model import MeasuredModel, Model, ModelBase
from vwcalc.reading.problem.reader import Settings
from vwcalc.reading.questions.unknowns import has_unknowns
from vwcalc.reading.syntax.document import Document

T = TypeVar("T")
Waiting = Callable[[], AbstractContextManager[Any]]
MOST_OPEN_ORDERS = 6
EXTREME = 30  # a power of ten that no structure needs, in any units
_POWER_OF_TEN = r"(?:[\d.][eE]|\b10 *(?:\^|\*\*) *\(?)[-+−]?(\d{1,9})"


class Run:
    """A job gets one of these, and may be started again with another if the number system has to change."""

    def __init__(self, document: Document, settings: Settings, exact: bool, in_decimals: bool = False) -> None:
        self.document, self.settings, self.exact, self.in_decimals = document, settings, exact, in_decimals
        self.remarks: list[Finding] = []
        self.last_read: Model | MeasuredModel | None = None

    def in_floats(self) -> Model | MeasuredModel:
        return read_model(FLOATS, self.document, self._settled._replace(symbolic=False))

    @cached_property
    def _settled(self) -> Settings:
        """With the values of any unknowns."""
        if not has_unknowns(self.document):
            return self.settings
        from vwcalc.answering.unknowns import with_unknowns

        return with_unknowns(self.document, self.settings)

    def read(self, assumed: tuple[str, ...] = ()) -> Model | MeasuredModel:
        model = (
            read_model(None, self.document, self._settled._replace(assumed=assumed)) if self.exact else self.in_floats()
        )
        if isinstance(model, Model) and model.field.values and not unvalued(model):
            _check_geometry(model, self.in_floats())
        self.last_read = replace(model, warnings=(*self.remarks, *model.warnings), in_decimals=self.in_decimals)
        return self.last_read

    def structural(self, command: str) -> Model:
        model = self.read()
        if not isinstance(model, Model):
            raise InputError(f"`vwcalc {command}` needs a structure, and a measured problem has none", ("kind",))
        return model

    def solve(self, choices: Choices, assumed: tuple[str, ...] = ()) -> SolvedModel:
        """Where the order of two symbols is open, both are tried. It may not matter."""
        try:
            solution = solve_model(self.read(assumed), choices, self.in_floats)
        except OpenOrderError as error:
            orders = f"{error.lower} < {error.upper}", f"{error.upper} < {error.lower}"
            if len(assumed) == MOST_OPEN_ORDERS or set(orders) & set(assumed):
                raise
            try:
                first, second = (self.solve(choices, (*assumed, order)) for order in orders)
            except VwcalcError:
                raise error from None
            if not _same_answers(first, second):
                raise
            remark = f"the working takes {orders[0]}; the answers are the same the other way round"
            first.warnings.append(Finding(remark, is_harmless=True))
            return first
        solution.notes += [*about_chords(solution), *about_rounding(solution)]
        return solution

    def placed(self, warnings: list[Finding]) -> list[Finding]:
        return self.document.in_order(warnings)


def _check_geometry(model: Model, numeric: ModelBase) -> None:
    """A formula for a length may hold on one side of a half turn only."""
    assert isinstance(numeric, Model)
    lengths = [model.field.value(member.length) or 0 for member in model.structure.members]
    others = [as_float(member.length) for member in numeric.structure.members]
    if len(lengths) != len(others) or not all(math.isclose(a, b, rel_tol=SAME) for a, b in zip(lengths, others)):
        raise NoClosedFormError("the formulas for the members do not hold at the parameters' values")


def _same_answers(first: SolvedModel, second: SolvedModel) -> bool:
    field = first.model.field
    if first.unanswered or second.unanswered:
        return False
    return bool(first.model.questions) and all(
        not (a.pieces or a.point)
        and field.is_zero(a.value - evaluate(field, b.model.field.formula(b.value), field.symbol))
        for a, b in zip(first.answers, second.answers)
    )


def execute(document: Document, settings: Settings, job: Callable[[Run], T], waiting: Waiting = nullcontext) -> T:
    """The result of the job, with any error placed in the file. The job and its result must pickle."""
    try:
        in_decimals = False
        if not (settings.exact or settings.symbolic):
            try:
                return guarded(job, Run(document, settings, exact=False))
            except (NeedsSymbols, NeedsFormulas) as need:
                in_decimals = isinstance(need, NeedsFormulas)
        from vwcalc.processes import within

        return within(settings.seconds, partial(_exactly, job, Run(document, settings, True, in_decimals)), waiting)
    except VwcalcError as error:
        raise document.blame(error) from None


def _exactly(job: Callable[[Run], T], run: Run) -> T:
    try:
        return guarded(job, run)
    except NoClosedFormError as error:
        if error.findings[0].hint:
            raise
        numeric = Run(run.document, run.settings, exact=False)
        remark = f"{error.findings[0].message}, so the answers are numeric"
        numeric.remarks.append(error.findings[0]._replace(message=remark, is_harmless=True))
        try:
            return guarded(job, numeric)
        except NeedsSymbols as need:
            raise needing_values(error, unvalued(run.last_read) if run.last_read else [str(need)]) from None
        except NeedsFormulas:
            raise error from None


def guarded(job: Callable[[Run], T], run: Run) -> T:
    """Sizes that are each within the limits can still overflow together, or differ by more than a float can hold.

    Any other fault of arithmetic is vwcalc's own, and is left to be reported as that.
    """
    import numpy as np

    hint = "check the sizes of the loads, lengths and stiffnesses"
    try:
        with np.errstate(over="raise", divide="raise", invalid="raise", under="ignore"):
            return job(run)
    except ArithmeticError as error:
        if isinstance(error, OverflowError) or "overflow" in str(error) or _has_extreme_numbers(run):
            raise NoAnswerError("the calculation overflows or divides by zero", hint=hint) from None
        raise
    except np.linalg.LinAlgError as error:
        if "Singular" in str(error) or _has_extreme_numbers(run):
            raise NoAnswerError("the equations are singular to the precision of a float", hint=hint) from None
        raise
    except MemoryError:
        raise NoAnswerError("the calculation ran out of memory") from None


def _has_extreme_numbers(run: Run) -> bool:
    """Their products can become zero or infinite unnoticed, and fail only in a later step. Exact work has neither."""
    powers = re.findall(_POWER_OF_TEN, str([run.document.tree, run.settings.values]))
    return not run.exact and any(int(power) > EXTREME for power in powers)


def refuse_warnings(settings: Settings, warnings: Sequence[Finding]) -> None:
    refuse_under_strict(settings.strict, warnings)


def assignment(text: str, option: str, example: str) -> tuple[str, str]:
    name, _, value = (part.strip() for part in text.rpartition("="))
    if not (name and value):
        raise InputError(
            f"{option} {text}: expected a name, an equals sign and a value", hint=f"as in {option} {example}"
        )
    return name, value
