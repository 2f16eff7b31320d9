"""The question that a working answers, solved. What cannot be marked is refused here, by name."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from vwcalc import limits
from vwcalc.answering.run import Run
from vwcalc.answering.solution import Choices, solve_model
from vwcalc.errors import Finding, InputError, NoAnswerError, listed, nearest
from vwcalc.marking.reference import Reference
from vwcalc.marking.working import Working
from vwcalc.methods.unit_load import movement
from vwcalc.model.long_term import long_term_feature
from vwcalc.model.model import Model
from vwcalc.model.questions import Force, Movement, Question
from vwcalc.reading.syntax import entries
from vwcalc.solving.analysis import Analysis
from vwcalc.solving.answer import Answer


class Asked(NamedTuple):
    reference: Reference
    answer: Answer
    warnings: list[Finding]


def markable(run: Run) -> Analysis:
    model = run.structural("mark")
    analysis, structure = Analysis(model), model.structure
    obstacles = {
        "a pattern load": model.patches,
        "a vehicle among the loads": model.vehicle_factors,
        "a falling weight": model.drops,
        "a `foundation`": structure.has_bed,
        "`constraints` or `diaphragms`": structure.constraints or any(link.others for link in structure.links),
        f"more than {limits.MARKED_MEMBERS} members": len(structure.members) > limits.MARKED_MEMBERS,
    }
    first = next((name for name, is_there in obstacles.items() if is_there), "")
    if obstacle := analysis.nonlinearity[0] if analysis.nonlinearity else first or long_term_feature(model):
        raise InputError(f"a working cannot be marked for a problem with {obstacle}")
    if not model.questions:
        raise InputError("the problem asks nothing", hint="give it a `find`")
    return analysis


def can_be_marked(question: Question) -> bool:
    return isinstance(question, Movement | Force) and not question.is_equation


def _chosen(model: Model, working: Working) -> tuple[Question, str]:
    """Questions in different cases may share a name."""
    names, top = list(dict.fromkeys(question.name for question in model.questions)), working.top
    if top.get("question", "") == "" and len(names) > 1:
        raise InputError("the problem has several questions", (), f"add `question:` with {listed(names, 'or')}")
    name = entries.text(top.get("question") or names[0], ("question",))
    if name not in names:
        message = f"there is no question {entries.describe(name)}"
        raise InputError(message, ("question",), nearest(name, names, "questions"))
    cases = {case: q for q in model.questions if q.name == name for case in model.cases if q.applies_to(case)}
    if top.get("case", "") == "" and len(cases) > 1:
        raise InputError("the problem has several cases", (), f"add `case:` with {listed(cases, 'or')}")
    case = entries.word(top.get("case") or next(iter(cases)), ("case",), cases)
    return cases[case], case


def asked(run: Run, working: Working) -> Asked:
    analysis = markable(run)
    model = analysis.model
    try:
        question, case = _chosen(model, working)
    except InputError as error:
        raise working.blame(error) from None
    if not can_be_marked(question):
        what = "an equation" if question.is_equation else f"`{question.key}`"
        hint = "ask for one displacement, rotation, reaction or force"
        raise InputError(f"a working cannot be marked for a question about {what}", question.path, hint)
    if isinstance(question, Movement):
        answer = movement(analysis, question, case)
    else:
        solved = solve_model(replace(model, questions=(question,)), Choices(case), run.in_floats)
        if not solved.answers:
            raise NoAnswerError(f"{question.name} has no answer", question.path, "`vwcalc solve` says why")
        answer = solved.answers[0]
    real = analysis.state(case)
    reference = Reference(model, real, analysis.solver.under(answer.probes if question.is_movement else ()))
    return Asked(reference, answer, [*model.warnings, *analysis.warnings])
