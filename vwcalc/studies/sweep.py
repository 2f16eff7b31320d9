"""Each answer over a range of one parameter or a grid of several, and the value at which an answer reaches a target."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from itertools import product
from typing import NamedTuple

from vwcalc import limits
from vwcalc.answering.formatters import formatter_of
from vwcalc.answering.roots import crossings
from vwcalc.answering.run import Run, assignment, guarded
from vwcalc.answering.solution import Choices, SolvedModel, needing_values
from vwcalc.errors import Finding, InputError, NeedsSymbols, NoAnswerError, VwcalcError, internal_failure
from vwcalc.model.model import Units
from vwcalc.reading.quantities.parser import parse
from vwcalc.reading.quantities.values import Quantity, in_option
from vwcalc.solving.answer import Answer

USUAL_STEPS = 10
Outer = tuple[float, ...]  # in a grid, the value of each parameter but the last
Progress = Callable[[int], AbstractContextManager[Callable[[], None]]]  # from a count, to what moves it on


class Range(NamedTuple):
    """The values are in `unit`, which is as it was typed."""

    name: str
    values: list[float]
    unit: str
    holds_pi: bool = False  # which tells an angle in radians from one in degrees

    def text(self, value: float) -> str:
        if self.holds_pi and not self.unit:
            return f"{value / math.pi:.15g}*pi"
        return f"{value:.15g} {self.unit}".strip()


class Trial(NamedTuple):
    outer: Outer
    value: float
    numbers: dict[tuple[int, str], float]  # by the place of the answer in `find`, and its case
    error: VwcalcError | None = None


class Crossing(NamedTuple):
    answer: Answer
    target: float
    value: float
    outer: Outer


class Swept(NamedTuple):
    """In a grid, `range` is the last one given. It is run through at each combination of the `outer` ones."""

    outer: list[Range]
    range: Range
    rows: list[Trial]
    first: SolvedModel  # at the first value that has one
    columns: dict[tuple[int, str], Answer]
    warnings: list[Finding]
    crossings: Sequence[Crossing] = ()


def point_words(ranges: Sequence[Range], values: Sequence[float]) -> str:
    return ", ".join(f"{over.name} = {over.text(value)}" for over, value in zip(ranges, values))


def quantity(text: str, option: str, units: Units) -> Quantity:
    try:
        with in_option(option, units) as values:
            found = values.quantity(text, ())
    except NeedsSymbols as name:
        raise InputError(f"{option}: expected a number, but {text} holds the name {name}") from None
    if found.measure.bare_angle:
        raise InputError(f"{option}: {text} adds a plain number to an angle", hint="give each number its unit")
    return found


def read_range(name: str, text: str) -> Range:
    parts = [part.strip() for part in text.split(":")]
    if len(parts) not in (2, 3) or not all(parts):
        raise InputError(f"--over {name}={text}: expected START:STOP:STEP", hint="as in --over L=4:8:0.5")
    read = [quantity(part, "--over", Units()) for part in parts]
    if len({(q.measure.has_unit, q.measure.dimension) for q in read if q.value}) > 1:
        raise InputError(f"--over {name}={text}: give START, STOP and STEP units of one kind, or none of them any")
    unit = next((_unit_of(part, q) for part, q in zip(parts, read) if q.measure.has_unit), "")
    start, stop, *given = (q.value / (quantity(f"1 {unit}", "--over", Units()).value if unit else 1) for q in read)
    step = given[0] if given else (stop - start) / USUAL_STEPS or 1
    if not step or (stop - start) / step < 0:
        raise InputError(f"--over {name}={text}: steps of {parts[-1]} do not lead from {parts[0]} to {parts[1]}")
    if (stop - start) / step >= limits.SWEEP_VALUES:
        raise InputError(f"--over {name}={text}: that is more than the limit of {limits.SWEEP_VALUES:,} values")
    values = [*(start + n * step for n in range(math.ceil((stop - start) / step - 1e-9))), stop]
    rounded = [0.0 if abs(v) < 1e-12 * abs(step) else float(f"{v:.13g}") for v in values]
    return Range(name, rounded, unit, any(q.measure.pi > 0 for q in read))


def _unit_of(text: str, whole: Quantity) -> str:
    """The first unit in the text that has the dimension of the whole."""
    for name, unit in parse(text, thermal=True).units.items():
        if unit.dimension == whole.measure.dimension:
            return name[1 : name.rindex("]")]
    raise InputError(f"--over: write {text} as a number and its unit")


class Sweeper:
    def __init__(self, run: Run, ranges: list[Range], choices: Choices) -> None:
        self.run, self.ranges, self.choices = run, ranges, choices

    def solve(self, point: Sequence[float]) -> SolvedModel:
        run, given = self.run, {over.name: over.text(value) for over, value in zip(self.ranges, point)}
        settings = run.settings._replace(values={**run.settings.values, **given})
        return guarded(
            lambda one: one.solve(self.choices).complete(), Run(run.document, settings, run.exact, run.in_decimals)
        )

    def sweep(self, advance: Callable[[], None]) -> Swept:
        rows, first, warnings = [], None, dict[object, Finding]()
        for point in product(*(over.values for over in self.ranges)):
            outer, value = point[:-1], point[-1]
            try:
                solution = self.solve(point)
            except VwcalcError as error:
                rows.append(Trial(outer, value, {}, error))
            except ArithmeticError as error:  # the other rows are still worth having
                rows.append(Trial(outer, value, {}, internal_failure(error)))
            else:
                first = first or solution
                for warning in solution.warnings:  # each kind once, at the first value that gives it
                    at = "" if warning.path else f"from {point_words(self.ranges, point)}, "
                    warnings.setdefault((warning.path, warning.hint), warning._replace(message=at + warning.message))
                rows.append(Trial(outer, value, {key: _number(answer) for key, answer in _columns(solution).items()}))
            advance()
        if first is None:
            raise self._blaming_over(next(row.error for row in rows if row.error))
        return Swept(self.ranges[:-1], self.ranges[-1], rows, first, _columns(first), list(warnings.values()))

    def _blaming_over(self, error: VwcalcError) -> VwcalcError:
        for name in (over.name for over in self.ranges):
            error.findings = [
                f._replace(message=f.message.replace(f"--set {name}:", f"--over {name}:")) for f in error.findings
            ]
        return error

    def until(self, swept: Swept, name: str, text: str) -> Swept:
        """With the first value, in each run through the last range, at which the named answer equals the target."""
        answer = swept.first.named(name, "--until")
        key = next((key for key, other in swept.columns.items() if other is answer), None)
        if key is None:
            raise InputError(f"--until {name}: this is an equation, not one number")
        target, lines = _target(answer, text), dict[Outer, list[tuple[float, float]]]()
        for row in swept.rows:
            lines.setdefault(row.outer, []).extend([(row.value, row.numbers[key])] if row.numbers else ())
        roots = {outer: self._root(outer, key, target, known) for outer, known in lines.items()}
        found = [Crossing(answer, target, root, outer) for outer, root in roots.items() if root is not None]
        missed, hint = f"{name} does not reach {text} in this range", "widen --over, or check the sign"
        if not found:
            numbers = [number for known in lines.values() for _, number in known]
            between = f"{min(numbers):.4g} and {max(numbers):.4g} {formatter_of(answer).unit}".strip()
            raise NoAnswerError(f"{missed}: it lies between {between}", hint=hint)
        short = [point_words(swept.outer, outer) for outer, root in roots.items() if root is None]
        more = f", nor for {len(short) - 1:,} more" if short[1:] else ""
        warnings = [Finding(f"{missed} for {short[0]}{more}", hint=hint)] if short else []
        return swept._replace(crossings=found, warnings=swept.warnings + warnings)

    def _root(
        self, outer: Outer, key: tuple[int, str], target: float, known: list[tuple[float, float]]
    ) -> float | None:
        def miss(value: float) -> float:
            return _number(_columns(self.solve((*outer, value)))[key]) - target

        size = max((abs(number) for _, number in known), default=0)
        misses = [(value, 0 if abs(number - target) <= 1e-12 * size else number - target) for value, number in known]
        return next(iter(crossings(miss, misses)), None)


def _columns(solution: SolvedModel) -> dict[tuple[int, str], Answer]:
    return {(i, a.case): a for i, group in enumerate(solution.by_question()) for a in group if not a.pieces}


def _number(answer: Answer) -> float:
    if (number := formatter_of(answer).number(answer.value)) is None:
        error = InputError(f"a sweep needs numbers, and {answer.question.name} is a formula", answer.question.path)
        raise needing_values(error, sorted(answer.model.field.symbols(answer.value)))
    return number


def _target(answer: Answer, text: str) -> float:
    """In the unit that the answer prints in."""
    target = quantity(text, "--until", answer.model.units)
    value, found = target.value, target.measure
    if found.has_unit and (
        found.dimension != answer.question.dimension or not (found.angle or answer.model.units.length)
    ):
        raise InputError(f"--until: {text} is not in a unit of {answer.question.name}")
    return float(value * answer.model.field.sample(formatter_of(answer).factor) if found.has_unit else value)


def swept_over(run: Run, over: str | Sequence[str], until: str | None, choices: Choices, progress: Progress) -> Swept:
    target = None if until is None else assignment(until, "--until", "sag=20mm")
    ranges, warnings = _ranges([over] if isinstance(over, str) else list(over), run)
    count = math.prod(len(each.values) for each in ranges)
    if count > limits.SWEEP_VALUES:
        message = f"--over: a grid of {count:,} values is more than the limit of {limits.SWEEP_VALUES:,}"
        raise InputError(message, hint="take longer steps")
    sweeper = Sweeper(run, ranges, choices)
    with progress(count) as advance:
        swept = sweeper.sweep(advance)
    swept = sweeper.until(swept, *target) if target else swept
    if not swept.columns:
        case = f" in case {choices.case}" if choices.case else ""
        warnings.append(Finding(f"no question{case} has one number for its answer, so there is nothing to sweep"))
    return swept._replace(warnings=run.placed(warnings + swept.warnings))


def _ranges(over: list[str], run: Run) -> tuple[list[Range], list[Finding]]:
    """One for each name, with a warning for any value or range that it replaces."""
    if not over:
        raise InputError("--over: a sweep needs a range", hint="as in --over L=4:8:0.5")
    given = [assignment(text, "--over", "L=4:8:0.5") for text in over]
    last = dict(given)
    replaced = [("--set", name, text) for name, text in run.settings.values.items() if name in last]
    replaced += [("--over", name, text) for name, text in given if text != last[name]]
    warnings = [
        Finding(f"{option} {name}={text} has no effect, since --over {name}={last[name]} replaces it", hint="keep one")
        for option, name, text in replaced
    ]
    return [read_range(*each) for each in last.items()], warnings
