"""Every answer of one model, with its checks and warnings."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, NamedTuple

from vwcalc.algebra.field import Field
from vwcalc.algebra.scalars import as_float
from vwcalc.answering import dispatch
from vwcalc.answering.checks import Check
from vwcalc.answering.formatters import formatter_of
from vwcalc.answering.warnings import about_solution, about_vehicle
from vwcalc.answering.worst import checks_of
from vwcalc.errors import (
    Finding,
    InputError,
    NeedsFormulas,
    NoAnswerError,
    NoClosedFormError,
    OpenOrderError,
    VwcalcError,
    capitalised,
    listed,
    nearest,
)
from vwcalc.mechanics.mechanisms import MechanismError
from vwcalc.mechanics.system import Response, UnstableError
from vwcalc.methods import unit_load
from vwcalc.methods.force_method import ForceMethod
from vwcalc.model.model import MeasuredModel, Model, ModelBase
from vwcalc.model.questions import CrossWork, Modal, Question, UnknownValue
from vwcalc.reading.problem.reader import Settings, read_in
from vwcalc.reading.syntax.document import Document
from vwcalc.solving.analysis import Analysis
from vwcalc.solving.answer import Answer

if TYPE_CHECKING:
    from vwcalc.methods.hand.derivation import Derivation
    from vwcalc.methods.hand.steps import Step

ROUNDED = "A decimal factor stands for a number with no closed form, found to 15 digits."
SAME = 1e-6  # a formula at the parameters' values, beside the numeric answer


class Choices(NamedTuple):
    case: str | None = None
    method: str | None = None
    defers_work: bool = False  # in a large model, whether the caller will say which maxima it needs the working of


class Unanswered(NamedTuple):
    question: Question
    case: str
    error: VwcalcError


@dataclass(eq=False, repr=False)
class SolvedModel:
    """`outcomes` are in the order of the questions, and then of the cases."""

    model: Model | MeasuredModel
    analysis: Analysis | None = None
    states: dict[str, Response] = field(default_factory=dict)
    outcomes: list[Answer | Unanswered] = field(default_factory=list)
    checks: dict[Answer, list[Check]] = field(default_factory=dict)
    warnings: list[Finding] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    derivations: dict[Answer, Derivation] = field(default_factory=dict)
    case_steps: dict[str, list[Step]] = field(default_factory=dict)  # to the real forces
    by: str | None = None  # what the work is added up by

    @property
    def answers(self) -> list[Answer]:
        return [outcome for outcome in self.outcomes if isinstance(outcome, Answer)]

    @property
    def unanswered(self) -> list[Unanswered]:
        return [outcome for outcome in self.outcomes if isinstance(outcome, Unanswered)]

    @property
    def errors(self) -> list[Finding]:
        return list(dict.fromkeys(finding for each in self.unanswered for finding in each.error.findings))

    def complete(self) -> SolvedModel:
        """For work that needs every answer."""
        if self.unanswered:
            raise type(self.unanswered[0].error).of(self.errors)
        return self

    def with_working(self) -> list[Answer]:
        """Every answer, and whatever else fails a limit."""
        return [
            *self.answers,
            *(check.answer for checks in self.checks.values() for check in checks if not check.passed),
        ]

    def work_out(self, answers: Iterable[Answer]) -> None:
        if self.analysis and self.analysis.defers_work:
            unit_load.work_out(self.analysis, dict.fromkeys(answers))
            self.warnings += [warning for warning in self.analysis.warnings if warning not in self.warnings]

    def add(self, answer: Answer, analysis: Analysis | None) -> None:
        has_own_note = isinstance(answer.question, Modal) and not answer.question.method
        if answer.has_value and not has_own_note and formatter_of(answer).is_rounded(answer.value):
            answer = replace(answer, note=f"{ROUNDED} {answer.note}".strip())
        self.checks[answer] = list(checks_of(answer, analysis))
        self.outcomes.append(answer)
        if answer.calculation and answer.calculation.kind == "derivation":
            self.derivations[answer] = answer.calculation

    def add_up_by(self, by: str | None) -> None:
        if by and self.analysis is None:
            raise InputError("a measured problem has no members to add the work up by")
        self.by = by

    def named(self, name: str, option: str) -> Answer:
        found = [answer for answer in self.answers if answer.question.name == name]
        for question, _, error in self.unanswered:
            if question.name == name:
                raise error
        if not found:
            hint = nearest(name, (answer.question.name for answer in self.answers), "names")
            raise InputError(f"{option} {name}: no answer has that name", hint=hint)
        if len(found) > 1:
            cases = dict.fromkeys(answer.case for answer in found)
            hint = f"add --case with {listed(cases, 'or')}" if len(cases) > 1 else "give each `find` its own name"
            raise InputError(f"{option} {name}: {len(found)} answers have that name", hint=hint)
        return found[0]

    def by_question(self) -> Iterator[list[Answer]]:
        groups: dict[object, list[Answer]] = {}
        for answer in self.answers:
            groups.setdefault(answer.question.path or answer.question.name, []).append(answer)
        return iter(groups.values())


def cases_of(model: Model, chosen: str | None) -> list[str]:
    if chosen in model.families:
        return list(model.families[chosen])
    if chosen is not None and chosen not in model.cases:
        hint = nearest(chosen, [*model.families, *model.cases], "cases")
        raise InputError(f"--case {chosen}: there is no such case", hint=hint)
    return list(model.cases) if chosen is None else [chosen]


def read_model(field: Field | None, document: Document, settings: Settings) -> Model | MeasuredModel:
    """With the loads that depend on the structure."""
    model = read_in(field, document, settings)
    if isinstance(model, Model) and model.drops:
        from vwcalc.methods.impact import with_impacts

        model = with_impacts(model)
    if isinstance(model, Model) and model.removals:
        from vwcalc.methods.stages import with_removals

        model = with_removals(model)
    return model


def unvalued(model: ModelBase) -> list[str]:
    return [name for name in model.symbols if name not in model.field.values]


def solve_model(
    model: Model | MeasuredModel, choices: Choices, in_floats: Callable[[], Model | MeasuredModel]
) -> SolvedModel:
    """`in_floats` reads the same problem in numbers, for the questions that have no closed form."""
    if isinstance(model, MeasuredModel):
        return _measured(model, choices)
    analysis, cases = Analysis(model), cases_of(model, choices.case)
    solution = SolvedModel(model, analysis, analysis.states(cases))
    analysis.defers_work = analysis.system.is_large and not analysis.solver.laws
    # Together the unit loads take a fraction of the time.
    if analysis.system.is_large and not (analysis.nonlinearity or model.stages):
        analysis.system.under_unit_loads([question.probes for question in model.questions if question.probes])
    floats, chosen = _InFloats(in_floats, choices.method), set(cases)
    for index, question in enumerate(_questions(model, choices.method)):
        for case in question.cases or (cases if question.case is None else [question.case]):
            about = (case, *(question.pair if isinstance(question, CrossWork) else ()))
            if not chosen.isdisjoint(about) or isinstance(question, UnknownValue):
                _ask(solution, analysis, question, case, partial(floats.answer, index))
    if not choices.defers_work:
        solution.work_out(solution.with_working())
    if not solution.answers:
        solution.complete()
    for case, error in analysis.unstable.items():  # those that nothing is asked about are no error
        if all(each.case != case for each in solution.unanswered):
            solution.notes.append(f"{capitalised(error.findings[0].message)}.")
    solution.notes += {**analysis.findings.notes, **floats.notes}
    if model.field.values and not unvalued(model):
        floats.check(solution)
    if model.redundants:
        _check_redundants(analysis)
    found = about_solution(analysis, solution.states, solution.answers)
    solution.warnings = list(dict.fromkeys([*model.warnings, *about_vehicle(model), *found, *floats.warnings]))
    return solution


class _InFloats:
    """The same problem in floats, for a question that has no closed form, and to check the formulas of the others."""

    def __init__(self, read: Callable[[], Model | MeasuredModel], method: str | None) -> None:
        self.read, self.method = read, method
        self.warnings: list[Finding] = []  # about the answers that it gave

    @cached_property
    def analysis(self) -> Analysis:
        model = self.read()
        assert isinstance(model, Model)
        return Analysis(model)

    @property
    def notes(self) -> dict[str, None]:
        return self.analysis.findings.notes if "analysis" in vars(self) else {}

    def answer(self, index: int, case: str, reason: str) -> tuple[Answer, Analysis]:
        question = _questions(self.analysis.model, self.method)[index]
        try:
            answer = dispatch.answer(self.analysis, question, case)
        except NeedsFormulas:
            raise NoClosedFormError(reason, question.path, "ask at single points, or `at: max`") from None
        self.warnings = self.analysis.warnings
        return replace(answer, note=f"This answer is numeric: {reason}."), self.analysis

    def check(self, solution: SolvedModel) -> None:
        """Each formula, at the values of the parameters, must give the number."""
        asked = {question.path: question for question in _questions(self.analysis.model, self.method)}
        for answer in solution.answers:
            if answer.model.field is solution.model.field and answer.has_value:
                numeric = dispatch.answer(self.analysis, asked[answer.question.path], answer.case)
                value = answer.model.field.value(answer.value) or 0.0
                if abs(value - as_float(numeric.value)) > SAME * max(abs(value), numeric.scale / 1000):
                    message = f"the formula for {answer.question.name} does not hold at the parameters' values"
                    raise NoClosedFormError(message, answer.question.path)


def _ask(
    solution: SolvedModel,
    analysis: Analysis,
    question: Question,
    case: str,
    in_numbers: Callable[[str, str], tuple[Answer, Analysis]],
) -> None:
    try:
        try:
            solution.add(dispatch.answer(analysis, question, case), analysis)
        except NoClosedFormError as error:
            if unvalued(analysis.model):
                raise needing_values(error, unvalued(analysis.model)) from None
            solution.add(*in_numbers(case, error.findings[0].message))
    except VwcalcError as error:
        _give_up(solution, question, case, error)


def _questions(model: Model, method: str | None) -> list[Question]:
    questions = list(model.questions) or [dispatch.default_question(model)]
    if method and not any(dispatch.suits(question, method) for question in questions):
        raise InputError(f"--method {method} suits none of the questions", hint="leave it out")
    return [replace(q, method=method) if method and dispatch.suits(q, method) else q for q in questions]


def _give_up(solution: SolvedModel, question: Question, case: str, error: VwcalcError) -> None:
    """A mistake in the file ends the run. A question that merely has no answer leaves the others theirs."""
    finding = error.findings[0]
    if isinstance(error, UnstableError):
        solution.outcomes.append(Unanswered(question, case, error))
    elif question.path and isinstance(error, NoAnswerError) and not isinstance(error, MechanismError):
        solution.outcomes.append(Unanswered(question, case, error.at(question.path)))
    elif question.path:
        raise error.at(question.path)
    elif isinstance(error, MechanismError):
        solution.notes.append(f"The {question.name} is not given, since it changes with the free motion.")
    elif isinstance(error, NoClosedFormError | OpenOrderError):
        solution.notes.append(f"The {question.name} is not given: {finding.message}. To get it, {finding.hint}.")
    else:
        raise error


def needing_values(error: VwcalcError, symbols: list[str]) -> VwcalcError:
    hints = [error.findings[0].hint, f"give values to {listed(symbols)} with --set or `parameters`"]
    error.findings[0] = error.findings[0]._replace(hint=", or ".join(filter(None, hints)))
    return error


def _check_redundants(analysis: Analysis) -> None:
    analysis.need_linear("the force method")
    for stage in analysis.model.stages.values():
        if not {"supports", "hinges", "without"}.isdisjoint(stage.changes):
            message = f"`redundants` are for one structure, which case {stage.path[-1]} changes"
            raise InputError(message, ("redundants",), "leave them out, to have each stage's chosen", on_key=True)
    analysis = analysis.on(next(iter(analysis.model.cases)))
    if analysis.system.is_large:
        raise InputError("this structure is too large for a hand choice of redundants", ("redundants",), on_key=True)
    ForceMethod(analysis)


def _measured(model: MeasuredModel, choices: Choices) -> SolvedModel:
    if choices.case or choices.method:
        raise InputError("a measured problem has no cases or methods to choose from")
    from vwcalc.methods.measured import Flexibilities

    flexibilities = Flexibilities(model)
    solution = SolvedModel(model, warnings=[*model.warnings, *flexibilities.contradictions()])
    for question in model.questions or flexibilities.open_questions():
        solution.add(flexibilities.answer(question), None)
    return solution
