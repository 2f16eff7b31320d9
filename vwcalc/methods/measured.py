"""Predictions from load tests. Each reading is one equation in the flexibilities, and fᵢⱼ = fⱼᵢ supplies the rest."""

from __future__ import annotations

from collections.abc import Mapping
from functools import cached_property
from itertools import combinations_with_replacement
from typing import Literal

from vwcalc.algebra.formula.notation import plain
from vwcalc.algebra.linear.semidefinite import factor_semidefinite
from vwcalc.algebra.matrix import Matrix
from vwcalc.algebra.scalars import Array, Scalar, dot
from vwcalc.errors import Finding, InputError, KeyPath, NoAnswerError, listed
from vwcalc.model.model import MeasuredModel
from vwcalc.model.questions import MeasuredReaction, Question, measured_question
from vwcalc.solving.answer import Answer

CASE = "predict"


class Flexibilities:
    kind: Literal["measured"] = "measured"

    def __init__(self, model: MeasuredModel) -> None:
        self.model, self.field, self.data = model, model.field, model.measurements
        self.pairs = list(combinations_with_replacement(self.data.points, 2))
        self.readings = [(test, point) for test in self.data.tests for point in test.displacements]
        if not self.readings or not all(any(test.loads.values()) for test in self.data.tests):
            raise InputError("each test needs a load, and the tests need readings", ("tests",))
        # Least squares, with each test at unit load: where readings overlap, this takes their mean.
        rows = self.field.array([self._row(point, test.loads) for test, point in self.readings])
        weights = self.field.array([1 / dot(*[list(test.loads.values())] * 2) for test, _ in self.readings])
        read = self.field.array([test.displacements[point] for test, point in self.readings])
        solver, self.open = factor_semidefinite(self.field, (rows.T * weights) @ rows)
        self.values = solver((rows.T * weights) @ read)
        self.scale = self.field.scale_of(self.values)

    def _row(self, point: str, loads: Mapping[str, Scalar]) -> Array:
        """The displacement of a point under some loads, in terms of the flexibilities."""
        return self.field.array(
            [loads.get(b, 0) if a == point else loads.get(a, 0) if b == point else 0 for a, b in self.pairs]
        )

    def _missing(self, row: Array) -> list[tuple[str, str]]:
        field, size = self.field, 1000 * self.field.scale_of(row)
        free = [v for v in self.open if not field.is_zero(dot(v, row), size * field.scale_of(v))]
        return [pair for i, pair in enumerate(self.pairs) if row[i] and any(v[i] for v in free)]

    def coefficient(self, a: str, b: str) -> Scalar | None:
        row = self._row(a, {b: self.field.one})
        return None if self._missing(row) else self.field.simplify(dot(row, self.values) * self.field.one)

    def displacement(self, point: str, loads: Mapping[str, Scalar], path: KeyPath | None = None) -> Scalar:
        row = self._row(point, loads)
        if missing := self._missing(row):
            wanted = listed(
                f"at {a} under a load at {b}" + (f" (or at {b} under a load at {a})" if a != b else "")
                for a, b in missing
            )
            raise InputError(
                f"the tests do not determine this: the reading {wanted} is missing", path, "add it to `tests`"
            )
        return self.field.simplify(dot(row, self.values) * self.field.one)

    def contradictions(self) -> list[Finding]:
        field, found = self.field, []
        for test, point in self.readings:
            read, fitted = test.displacements[point], dot(self._row(point, test.loads), self.values)
            if not field.is_zero(fitted - read, 1000 * self.scale * field.scale_of(test.loads.values())):
                unit, size = self.model.units.displacement, field.number(self.model.units.magnification)
                mean = f"{plain(field.formula(fitted * size))} {unit}".rstrip()
                message = (
                    f"this reading at {point} contradicts reciprocity or another test; their mean, {mean}, is used"
                )
                found.append(Finding(message, (*test.path, "displacements", point)))
        return found

    @cached_property
    def equations(self) -> tuple[Array, Array]:
        """f · R + gaps = 0 at the held points."""
        field, held, path = self.field, self.data.held, ("predict", "held")
        f = field.array([[self.displacement(a, {b: field.one}, path) for b in held] for a in held])
        return f, field.array([self.displacement(point, self.data.loads, path) for point in held])

    @cached_property
    def reactions(self) -> dict[str, Scalar]:
        if not self.data.held:
            return {}
        f, gaps = self.equations
        if len(factor_semidefinite(self.field, f)[1]):
            raise NoAnswerError("by these readings the held points cannot move independently", ("predict", "held"))
        return dict(zip(self.data.held, map(self.field.simplify, self.field.factor(Matrix.of(f))(-gaps))))

    @cached_property
    def forces(self) -> dict[str, Scalar]:
        """Loads and reactions together."""
        loads, reactions = self.data.loads, self.reactions
        return {point: loads.get(point, 0) + reactions.get(point, 0) for point in {**loads, **reactions}}

    def open_questions(self) -> list[Question]:
        """With no `find`: every reaction, and every displacement that the tests determine."""
        free = [p for p in self.data.points if p not in self.data.held and not self._missing(self._row(p, self.forces))]
        return [measured_question(point in self.data.held, point) for point in (*self.data.held, *free)]

    def answer(self, question: Question) -> Answer:
        point = question.subject
        size = self.field.scale_of(self.forces.values())
        if isinstance(question, MeasuredReaction):
            return Answer(self.model, question, CASE, self.reactions[point], size, calculation=self)
        value = self.displacement(point, self.forces, question.path)
        return Answer(self.model, question, CASE, value, size * self.scale, calculation=self)
