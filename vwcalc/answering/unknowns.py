"""The values of the unknowns. The file is then read again with them, so every other part meets an ordinary problem.

They are found in closed form if that can be done, and otherwise by a search in floats. Either way, a value counts only
if the file still makes sense with it.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import combinations, islice

import numpy as np

from vwcalc.algebra.field import Field
from vwcalc.algebra.formula import tree
from vwcalc.algebra.formula.notation import plain
from vwcalc.algebra.numeric.floats import FLOATS, ROUND_OFF
from vwcalc.algebra.scalars import Array, as_float
from vwcalc.answering import dispatch
from vwcalc.answering.formatters import formatter
from vwcalc.answering.roots import common_roots, crossings, scanned
from vwcalc.answering.solution import needing_values, read_model
from vwcalc.errors import (
    InputError,
    NeedsSymbols,
    NoAnswerError,
    NoClosedFormError,
    OpenOrderError,
    VwcalcError,
    listed,
)
from vwcalc.mechanics.mechanisms import MechanismError
from vwcalc.model.model import Model
from vwcalc.model.questions import NUMBER, Condition, Found
from vwcalc.processes import within
from vwcalc.reading.problem.reader import Settings
from vwcalc.reading.syntax import entries, keys
from vwcalc.reading.syntax.document import Document
from vwcalc.solving.analysis import Analysis
from vwcalc.solving.answer import Answer

SMALL = 12  # members, up to which a problem in numbers is tried in closed form, for the sake of its equation
DECADES = -9, 15
MET = 1e-7


def with_unknowns(document: Document, settings: Settings) -> Settings:

    return settings._replace(found=within(settings.seconds, _Search(document, settings).found))


class _Search:
    def __init__(self, document: Document, settings: Settings) -> None:
        self.document, self.settings, self._is_left_open = document, settings, False
        top = entries.fields(document.tree, (), keys.PROBLEM)
        self.names = [entries.text(*item, "a name") for item in entries.sequence(top["unknowns"], ("unknowns",))]

    def _read(self, field: Field | None, values: Mapping[str, tree.Expr] | None = None) -> Model:
        symbolic = self.settings.symbolic and field is None
        found = Found(dict(values), []) if values else None
        model = read_model(field, self.document, self.settings._replace(found=found, symbolic=symbolic))
        assert isinstance(model, Model)
        return model

    def found(self) -> Found:
        try:
            model = self._read(None)
            is_in_numbers = set(model.symbols) <= set(self.names) and not self.settings.exact
            if is_in_numbers and len(model.structure.members) > SMALL:
                return self._in_floats(NoClosedFormError())
            return self._in_closed_form(model)
        except (NoClosedFormError, OpenOrderError) as error:
            return self._in_floats(error)

    def _in_closed_form(self, model: Model) -> Found:
        """A symbol is positive. Loads that move are arranged to suit that, so each sign is then tried in turn."""
        signed = [unknown.name for unknown in model.unknowns if unknown.is_signed]
        if signed and not _is_linear(Analysis(model)):
            raise NoClosedFormError("the conditions are not linear in a load that may take either sign")
        counts = range(len(signed) + 1 if _is_arranged(model) else 1)
        found = [each for n in counts for names in combinations(signed, n) for each in self._solved(model, names)]
        if not found and self._is_left_open:
            raise self._failure("the conditions do not fix the value of {}", "give one that depends on it")
        values = self._only([each.values for each in found])
        return next(each for each in found if each.values == values)

    def _solved(self, model: Model, negative: Sequence[str]) -> Iterator[Found]:
        """With these unknowns as the negatives of stand-in symbols."""
        from vwcalc.algebra.exact.ratios import Ratios
        from vwcalc.algebra.exact.solving import LeftOpen, solutions

        stand_ins = {name: f"{name}_" if name in negative else name for name in self.names}
        if negative:
            model = self._read(None, {n: tree.negated(tree.Name(stand_ins[n])) for n in negative})
        field, analysis = model.field, Analysis(model)
        assert isinstance(field, Ratios)
        answers = [_answer(analysis, condition).value for condition in model.given]
        try:
            every = list(solutions(field, [a - c.value for a, c in zip(answers, model.given)], [*stand_ins.values()]))
        except LeftOpen:
            self._is_left_open = True
            return
        shown = formatter(model, NUMBER)
        back = {stand_ins[n]: tree.negated(tree.Name(n)) for n in negative}
        equations = [
            (c.question.name, tree.substituted(shown.expr(a), back), shown.expr(c.value))
            for a, c in zip(answers, model.given)
        ]
        for each in every:
            values = {n: field.formula(-each[s] if n in negative else each[s]) for n, s in stand_ins.items()}
            is_real = all(u.is_signed or field.known_sign(each[u.name]) in (1, None) for u in model.unknowns)
            if is_real and self._fits(values):
                yield Found(values, [*equations])

    def _fits(self, values: Mapping[str, tree.Expr]) -> bool:
        """Whether the file reads with these values, and meets its conditions."""
        try:
            with suppress(NeedsSymbols):
                return self._is_met(self._read(FLOATS, values))
            return self._is_met(self._read(None, values))
        except OpenOrderError:
            raise
        except (InputError, MechanismError, ZeroDivisionError):
            return False

    def _is_met(self, model: Model) -> bool:
        analysis, field = Analysis(model), model.field
        answers = [_answer(analysis, condition) for condition in model.given]
        return all(
            field.is_zero(a.value - c.value, field.scale_of([a.scale, c.value]) * MET / ROUND_OFF)
            for a, c in zip(answers, model.given)
        )

    def _misses(self, numbers: Iterable[float]) -> Array:
        with np.errstate(all="ignore"):
            try:
                model = self._read(FLOATS, self._as_values(numbers))
                analysis = Analysis(model)
                return np.array([_answer(analysis, condition).value - condition.value for condition in model.given])
            except (ArithmeticError, np.linalg.LinAlgError):
                raise NoAnswerError("the calculation overflows") from None

    def _as_values(self, numbers: Iterable[float]) -> dict[str, tree.Expr]:
        return {name: tree.Number(float(number)) for name, number in zip(self.names, numbers)}

    def _in_floats(self, why: VwcalcError) -> Found:
        try:
            model, start = self._first_sound_model()
        except NeedsSymbols as name:
            raise needing_values(why, [str(name)]) from None
        is_signed = np.array([unknown.is_signed for unknown in model.unknowns])
        if is_signed.all() and _is_linear(Analysis(model)) and not _is_arranged(model):
            roots = [*common_roots(self._misses, [start], is_signed)]
        elif len(self.names) == 1:
            roots = [np.array([root]) for root in self._along_one(bool(is_signed[0]), len(model.structure.members))]
        else:
            chance = np.random.default_rng(0)
            starts = [start * 10 ** chance.uniform(-n / 4, n / 2, len(start)) for n in range(16)]
            if _is_arranged(model):
                starts += [each * np.where(is_signed, chance.choice((-1, 1), len(each)), 1) for each in starts]
            roots = common_roots(self._misses, starts, is_signed)
        values = self._only([values for values in map(self._as_values, roots) if self._fits(values)])
        given = self._read(FLOATS, values).given
        return Found(values, [(c.question.name, None, tree.Number(as_float(c.value))) for c in given], is_numeric=True)

    def _first_sound_model(self) -> tuple[Model, Array]:
        """At any values for which the file can be read."""
        chance, errors = np.random.default_rng(0), []
        for n in range(200):
            start = 10 ** chance.uniform(-n / 40, n / 40, len(self.names))
            try:
                return self._read(FLOATS, self._as_values(start)), start
            except InputError as error:
                errors.append(error)
        raise errors[0]

    def _along_one(self, is_signed: bool, members: int) -> list[float]:
        def miss(number: float) -> float:
            return float(self._misses([number])[0])

        sizes = np.logspace(*DECADES, (DECADES[1] - DECADES[0]) * (6 if members <= 60 else 1) + 1).tolist()
        known = scanned(miss, [*(-size for size in reversed(sizes)), *sizes] if is_signed else sizes)
        return list(islice(crossings(miss, known), 8))

    def _only(self, choices: Sequence[dict[str, tree.Expr]]) -> dict[str, tree.Expr]:
        distinct = list({tuple(values.values()): values for values in choices}.values())
        if not distinct:
            hint = "check the signs and directions in `given`; a size or a stiffness must come out positive"
            raise self._failure("no value of {} meets what is given", hint)
        if len(distinct) > 1:
            each = [", ".join(f"{name} = {plain(value)}" for name, value in values.items()) for values in distinct]
            message = f"more than one value of {{}} meets what is given: {listed(each, 'or', 4)}"
            raise self._failure(message, f"choose one with `assume`, as in `assume: [{self.names[0]} < ...]`")
        return distinct[0]

    def _failure(self, message: str, hint: str) -> NoAnswerError:
        return NoAnswerError(message.replace("{}", listed(self.names)), ("unknowns",), hint)


def _answer(analysis: Analysis, condition: Condition) -> Answer:
    return dispatch.answer(analysis, condition.question, condition.question.case or "")


def _is_linear(analysis: Analysis) -> bool:
    model = analysis.model
    return not (analysis.nonlinearity or model.drops) and all(c.question.is_single for c in model.given)


def _is_arranged(model: Model) -> bool:
    """Whether a condition's loads move to suit it, so that the answer is another sum for each sign of an unknown."""
    return any(model.moving_load(condition.question.case or "") for condition in model.given)
