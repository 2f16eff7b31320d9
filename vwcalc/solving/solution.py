"""Every answer of one model, with its checks and warnings."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import NamedTuple

from vwcalc.errors import (
    Finding,
    InputError,
    NeedsFormulas,
    NoClosedFormError,
    OpenOrderError,
    VwcalcError,
    listed,
    nearest,
)
from vwcalc.methods.analysis import Analysis, Answer
from vwcalc.methods.force_method import ForceMethod
from vwcalc.methods.measured import Flexibilities
from vwcalc.model.model import MeasuredModel, Model, Problem
from vwcalc.model.questions import Question
from vwcalc.solving import answers, doubts
from vwcalc.solving.checks import Check, checks_of
from vwcalc.work.state import State


class Choices(NamedTuple):
    case: str | None = None
    method: str | None = None


@dataclass(eq=False)
class Solution:
    model: Model | MeasuredModel
    analysis: Analysis | None = None
    states: dict[str, State] = field(default_factory=dict)
    answers: list[Answer] = field(default_factory=list)
    checks: dict[Answer, list[Check]] = field(default_factory=dict)
    warnings: list[Finding] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)

    def add(self, answer: Answer, analysis: Analysis | None) -> None:
        self.checks[answer] = list(checks_of(answer, analysis))
        self.answers.append(answer)

    def named(self, name: str, option: str) -> Answer:
        found = [answer for answer in self.answers if answer.question.name == name]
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
    if chosen is not None and chosen not in model.cases:
        raise InputError(f"--case {chosen}: there is no such case", hint=nearest(chosen, model.cases, "cases"))
    return list(model.cases) if chosen is None else [chosen]


def unvalued(model: Problem) -> list[str]:
    return [name for name in model.symbols if name not in model.field.values]


def solve_model(
    model: Model | MeasuredModel, choices: Choices, in_floats: Callable[[], Model | MeasuredModel]
) -> Solution:
    """`in_floats` reads the same problem in numbers, for the questions that have no closed form."""
    if isinstance(model, MeasuredModel):
        return _measured(model, choices)
    analysis, cases = Analysis(model), cases_of(model, choices.case)
    solution = Solution(model, analysis, {case: analysis.state(case) for case in cases})
    if analysis.system.is_large and not analysis.laws:  # together they take a fraction of the time
        analysis.system.under_unit_loads([question.probes for question in model.questions if question.probes])
    twin = _Twin(in_floats, choices.method)
    for index, question in enumerate(_questions(model, choices.method)):
        for case in cases if question.case is None else [question.case]:
            if choices.case in (None, case, *question.detail):
                _ask(solution, analysis, question, case, partial(twin.answer, index))
    if model.redundants:
        _check_redundants(analysis)
    found = doubts.about_solution(analysis, solution.states, solution.answers)
    solution.warnings = list(dict.fromkeys([*model.warnings, *found]))
    return solution


class _Twin:
    """The same problem in floats, which is read only if a question has no closed form."""

    def __init__(self, read: Callable[[], Model | MeasuredModel], method: str | None) -> None:
        self.read, self.method = read, method

    @cached_property
    def analysis(self) -> Analysis:
        model = self.read()
        assert isinstance(model, Model)
        return Analysis(model)

    def answer(self, index: int, case: str, reason: str) -> tuple[Answer, Analysis]:
        question = _questions(self.analysis.model, self.method)[index]
        try:
            answer = answers.answer(self.analysis, question, case)
        except NeedsFormulas:
            raise NoClosedFormError(reason, question.path, "ask at single points, or `at: max`") from None
        return replace(answer, note=f"This answer is numeric: {reason}."), self.analysis


def _ask(
    solution: Solution,
    analysis: Analysis,
    question: Question,
    case: str,
    in_numbers: Callable[[str, str], tuple[Answer, Analysis]],
) -> None:
    try:
        solution.add(answers.answer(analysis, question, case), analysis)
    except NoClosedFormError as error:
        if unvalued(analysis.model):
            _give_up(solution, question, needing_values(error, unvalued(analysis.model)))
        else:
            solution.add(*in_numbers(case, error.findings[0].message))
    except OpenOrderError as error:
        _give_up(solution, question, error)
    except VwcalcError as error:
        raise error.at(question.path) if question.path else error from None


def _questions(model: Model, method: str | None) -> list[Question]:
    questions = list(model.questions) or [answers.default_question(model)]
    if method and not any(answers.suits(question, method) for question in questions):
        raise InputError(f"--method {method} suits none of the questions", hint="leave it out")
    return [q._replace(method=method) if method and answers.suits(q, method) else q for q in questions]


def _give_up(solution: Solution, question: Question, error: VwcalcError) -> None:
    """A question that the file asks must be answered. The one that is asked for it may be left, with the reason."""
    if question.path:
        raise error.at(question.path)
    finding = error.findings[0]
    solution.notes.append(f"The {question.name} is not given: {finding.message}. To get it, {finding.hint}.")


def needing_values(error: VwcalcError, symbols: list[str]) -> VwcalcError:
    error.findings[0] = error.findings[0]._replace(hint=f"give values to {listed(symbols)} with --set or `parameters`")
    return error


def _check_redundants(analysis: Analysis) -> None:
    analysis.need_linear("the force method")
    if analysis.system.is_large:
        raise InputError("this structure is too large for a hand choice of redundants", ("redundants",), on_key=True)
    ForceMethod(analysis)


def _measured(model: MeasuredModel, choices: Choices) -> Solution:
    if any(choices):
        raise InputError("a measured problem has no cases or methods to choose from")
    flexibilities = Flexibilities(model)
    solution = Solution(model, warnings=[*model.warnings, *flexibilities.contradictions()])
    for question in model.questions or flexibilities.open_questions():
        solution.add(flexibilities.answer(question), None)
    return solution
