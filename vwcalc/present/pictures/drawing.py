"""What a plot of a problem shows: its cases, modes, limits and one answer, each solved as it is needed."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import nullcontext, suppress
from dataclasses import dataclass, replace

from vwcalc.answering import dispatch
from vwcalc.answering.checks import is_worse
from vwcalc.answering.run import Run
from vwcalc.answering.solution import Choices, SolvedModel, cases_of, unvalued
from vwcalc.answering.verdicts import governing, uses_by_member
from vwcalc.answering.warnings import about_solution
from vwcalc.errors import Finding, InputError, NoClosedFormError, VwcalcError, listed, nearest
from vwcalc.mechanics.mechanisms import MechanismError
from vwcalc.model.model import Model
from vwcalc.model.questions import Modal
from vwcalc.model.structure import FORCES
from vwcalc.present.pictures.canvas.page import Page
from vwcalc.present.pictures.planes import WHOLE, Cut, Planes
from vwcalc.present.pictures.plots import Shown, mechanism_plot, plot
from vwcalc.present.pictures.question import model_as_set, question_plot
from vwcalc.present.pictures.scene import Plane, Scene
from vwcalc.present.pictures.views.movements import MOST_MARKED
from vwcalc.present.sheets.question import plain_cases
from vwcalc.solving.analysis import Analysis
from vwcalc.solving.answer import Answer, ShownCase

VIEWS = ("model", "question", "deflected", *FORCES, "unit-load", "work", "utilisation", "modes", "all")
MOST_CASES = 4


def views_named(options: Sequence[str]) -> list[str]:
    names = [name.strip().lower() for option in options for name in option.split(",")]
    for name in names:
        if name not in VIEWS:
            raise InputError(f"--show {name}: there is no such view", hint=nearest(name, VIEWS, "views"))
    if "question" in names and len(set(names)) > 1:
        raise InputError("--show question gives no result, so no other view can join it", hint="draw two pictures")
    return [*names, "usual", "unit-load", "work"] if "all" in names else names or ["usual"]


def _few(cases: list[str], worst: list[Answer], warnings: list[Finding]) -> list[str]:
    """Of many cases, those that govern a limit, or else the first."""
    if len(cases) <= MOST_CASES:
        return cases
    worst = [answer for answer in worst if answer.case in cases]
    chosen = list(dict.fromkeys(answer.case for answer in worst) or cases)[:MOST_CASES]
    which = f"only {listed(chosen)} {'are' if chosen[1:] else 'is'} drawn"
    reason = (", since they govern" if chosen[1:] else ", since it governs") if worst else ""
    warnings.append(Finding(which + reason, hint="choose another with --case"))
    return chosen


@dataclass
class Drawing:
    views: list[str]
    case: str | None
    find: str | None
    cut: Cut = WHOLE

    def __call__(self, run: Run) -> tuple[Page, list[Finding]]:
        if "question" in self.views:
            return self._question(model_as_set(run))
        model = run.structural("plot")
        analysis, cases, warnings = Analysis(model), cases_of(model, self.case), list(model.warnings)
        plane = self._plane(model)
        if self.find and {"unit-load", "work"} & set(self.views):
            cases = self._cases_asked(model, cases)
        try:
            checked = self._checked(run, model)
            worst = [c.answer for c in sorted(governing(checked), key=is_worse, reverse=True)] if checked else []
            cases = [] if self.views == ["utilisation"] else _few(cases, worst, warnings)
            states = {} if self.views == ["modes"] else analysis.states(cases)
        except MechanismError as error:
            figure = mechanism_plot(model, plane, next(iter(cases or model.cases)), error.motion)
            return figure, [*warnings, *error.findings]
        modes = self._modes(run, analysis, cases)
        if analysis.unstable and not (states or modes):
            raise next(iter(analysis.unstable.values()))
        warnings += [finding for error in analysis.unstable.values() for finding in error.findings]
        answer = self._answer(analysis, list(states) or cases) if {"unit-load", "work"} & set(self.views) else None
        warnings += about_solution(analysis, states, [])
        leading = ([answer] if answer else []) + ([] if self.find else worst)
        shown = [self._arranged(analysis, case, leading) for case in states]
        movements = checked.answers if checked else self._movements(analysis, list(states))
        uses = uses_by_member(checked) if checked else None
        if uses is None and self.views == ["utilisation"]:
            raise InputError(f"--show utilisation: no limit covers any members in {self.case or 'any case'}")
        return plot(model, plane, self.views, Shown(shown, movements, answer, uses, modes)), warnings

    def _plane(self, model: Model) -> Plane | None:
        return None if self.cut == WHOLE else Planes(Scene(model)).named(self.cut)

    def _cases_asked(self, model: Model, cases: list[str]) -> list[str]:
        """Where not all will be drawn, those in which --find is asked."""
        assert self.find
        movements = [q for q in model.questions if q.is_movement and not q.is_equation]
        if not (named := [question for question in movements if question.name == self.find]):
            hint = nearest(self.find, (question.name for question in movements), "names")
            raise InputError(f"--find {self.find}: no displacement or rotation has that name", hint=hint)
        own = [case for case in model.cases if any(question.applies_to(case) for question in named)]
        if not (asked := [case for case in cases if case in own]):
            families = {name: some for name, some in model.families.items() if set(some) <= set(own)}
            names = [*families, *(case for case in own if not any(case in some for some in families.values()))]
            raise InputError(
                f"--find {self.find}: it is not asked in {self.case}", hint=f"use --case {listed(names, 'or')}"
            )
        return asked if len(cases) > MOST_CASES else cases

    def _movements(self, analysis: Analysis, cases: list[str]) -> list[Answer]:
        """Those that the file asks for, the one that --find names first. An exact maximum may take too long."""
        asked = [q for q in analysis.model.questions if q.is_movement and not q.is_equation]
        asked = [q for q in asked if not (q.is_maximum and analysis.field.exact)]
        found: list[Answer] = []
        for case in cases if {"usual", "deflected"} & set(self.views) else ():
            own = sorted((q for q in asked if q.applies_to(case)), key=lambda question: question.name != self.find)
            for question in own[:MOST_MARKED]:
                with suppress(VwcalcError):
                    found.append(dispatch.answer(analysis, replace(question, method=None), case))
        return found

    def _question(self, model: Model) -> tuple[Page, list[Finding]]:
        warnings = list(model.warnings)
        cases = plain_cases(model) if self.case is None else cases_of(model, self.case)
        return question_plot(model, _few(cases, [], warnings), self._plane(model)), warnings

    def _arranged(self, analysis: Analysis, case: str, leading: list[Answer]) -> ShownCase:
        """A pattern load lies where it is worst for the first of these answers, or else for the first question."""
        for answer in (answer for answer in leading if answer.case == case and answer.arrangement):
            return ShownCase.of(case, analysis, answer.arrangement)
        asked = [q for q in analysis.model.questions if q.applies_to(case) and self.find in (None, q.name)]
        with suppress(VwcalcError):
            if asked and analysis.model.moving_load(case):
                return ShownCase.of(case, analysis, dispatch.answer(analysis, asked[0], case).arrangement)
        return ShownCase.of(case, analysis)

    def _modes(self, run: Run, analysis: Analysis, cases: list[str]) -> list[Answer]:
        """The true shapes, whatever method the file asks for."""
        asked = [question for question in analysis.model.questions if isinstance(question, Modal)]
        if "modes" in self.views and not asked:
            raise InputError("--show modes: no mode is asked for", hint="add `buckling: 1` or `frequency: 1` to `find`")
        is_usual = "usual" in self.views and not run.exact
        found = []
        for question in asked if "modes" in self.views or is_usual else ():
            for case in filter(question.applies_to, cases):
                with nullcontext() if "modes" in self.views else suppress(VwcalcError):
                    found.append(dispatch.answer(analysis, replace(question, method=None), case))
        return found

    def _checked(self, run: Run, model: Model) -> SolvedModel | None:
        """The whole problem solved, if its members are to be coloured by their limits."""
        has_limits = any(q.limit and q.is_maximum for q in model.questions) and not unvalued(model)
        if "utilisation" in self.views and not has_limits:
            hint = "add a `limit` to a `deflection`, a `drift` or an `at: max`, and give every symbol a value"
            raise InputError("--show utilisation: no limit covers any members", hint=hint)
        if not has_limits or not {"usual", "utilisation"} & set(self.views):
            return None
        return run.solve(Choices(self.case, defers_work=True))

    def _answer(self, analysis: Analysis, cases: list[str]) -> Answer | None:
        """By the unit load, whatever method the file asks for."""
        asked = [
            q for q in analysis.model.questions if q.is_movement and not q.is_equation and any(map(q.applies_to, cases))
        ]
        named = [question for question in asked if self.find in (None, question.name)]
        if self.find and not named:
            raise next(iter(analysis.unstable.values()))  # the cases that it is asked in have buckled
        question = named[0] if named else dispatch.default_question(analysis.model)
        try:
            return dispatch.answer(analysis, replace(question, method=None), next(filter(question.applies_to, cases)))
        except NoClosedFormError:
            if "all" in self.views and analysis.model.symbols:
                return None
            raise
