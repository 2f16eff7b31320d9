"""What both kinds of sizing need of a file's limits: which there are, and how each is held still while sizes change."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from vwcalc.algebra.formula.notation import plain
from vwcalc.algebra.scalars import Array, as_float
from vwcalc.answering.checks import Check
from vwcalc.answering.formatters import formatter_of
from vwcalc.errors import InputError, listed
from vwcalc.mechanics.flexibility import ByTerm
from vwcalc.mechanics.motion import load_work, member_load_work
from vwcalc.mechanics.state import State
from vwcalc.methods.energy import STRAINS
from vwcalc.model.loads import Loading
from vwcalc.model.model import Model
from vwcalc.model.questions import (
    Buckling,
    Effect,
    Frequency,
    InternalForce,
    Modal,
    Movement,
    Question,
    Reaction,
    Stress,
)
from vwcalc.search.effects import reciprocal_motion
from vwcalc.search.maxima import search_of
from vwcalc.solving.analysis import Analysis
from vwcalc.solving.answer import Answer

Asked = Sequence[tuple[Question, str]]  # each limited question in each of its cases
Watched = tuple[int, int]  # a place in those, and one of its spans


def limited(model: Model, cases: list[str]) -> list[tuple[Question, str]]:
    """Each question here has one bound."""
    bounded = [replace(question, method=None, expect=None) for question in model.questions]
    singly = [
        *(replace(q, at_least=None) for q in bounded if q.limit),
        *(replace(q, limit=None) for q in bounded if q.at_least),
    ]
    asked = [(question, case) for question in singly for case in cases if question.applies_to(case)]
    if not asked:
        raise InputError("there is no `limit` to size for", (), "add one to a `find`, as in `limit: span/360`")
    for question, _ in asked:
        if not isinstance(question, Effect | Modal):
            raise InputError("only a movement, a force, a stress or a mode can be sized for", question.path)
    return asked


def scope_of(asked: Asked, case: str | None) -> str:
    """What the new sizes answer for, and what they do not."""
    strength, buckling = (
        listed(dict.fromkeys(question.name for question, _ in asked if isinstance(question, kinds)))
        for kinds in ((Stress, InternalForce, Reaction), Buckling)
    )
    within = "" if case is None else f", in case {case} alone"
    if not (strength or buckling):
        return f"Only stiffness is sized for{within}. Strength and buckling are not checked."
    first, second = (
        f"checked only by the bound on {names}" if names else "not checked" for names in (strength, buckling)
    )
    return f"Only what is asked is sized for{within}. Strength is {first}; buckling is {second}."


def is_by_span(question: Question) -> bool:
    return question.is_maximum and question.limit is not None


def governing_spans(analysis: Analysis, asked: Asked, uses: Sequence[Array], owners: Mapping[int, int]) -> set[Watched]:
    """For each question, the worst span and case of each group. `owners` gives the group of each member."""
    worst: dict[tuple[object, int | None], tuple[float, Watched]] = {}
    for n, ((question, case), each) in enumerate(zip(asked, uses)):
        spans, bound = search_of(analysis.on(case), question).spans if is_by_span(question) else None, question.path
        for i, use in enumerate(each.tolist()):
            key = (bound, spans is None), owners.get(spans[i].stretches[0].member) if spans else n
            worst[key] = max(worst.get(key, (-math.inf, (0, 0))), (use, (n, i)))
    return {watched for _, watched in worst.values()}


def demand(check: Check) -> tuple[float, float]:
    """A measure of the check that is 1 at its bound and more past it, and how fast that grows with the answer.

    For a limit or a mode it is the utilisation. Any other lower bound may be zero, so it is measured by the shortfall.
    """
    value, allowed = as_float(check.answer.value), as_float(check.allowed)
    if check.kind == "limit":
        return check.usage or 0, math.copysign(1 / allowed, value)
    if isinstance(check.answer.question, Modal):
        return allowed / value, -allowed / value**2
    size = max(abs(allowed), abs(value), check.answer.scale / 1000) or 1
    return 1 + (allowed - value) / size, -1 / size


def nearest_found(check: Check) -> str:
    """The answer as it is set against its bound, with its unit."""
    value, shown = as_float(check.answer.value), formatter_of(check.answer)
    return f"{plain(shown.expr(abs(value) if check.kind == 'limit' else value))} {shown.unit}".strip()


def mode_shares(answer: Answer) -> ByTerm:
    """What each member would take off a mode's value, to first order, if its flexibility were doubled.

    By Rayleigh's quotient that is its share of the strain energy; a frequency goes as the root.
    """
    assert answer.calculation and answer.calculation.kind == "mode"
    energy, power = answer.calculation.mode.energy, 0.5 if isinstance(answer.question, Frequency) else 1
    shares: ByTerm = energy.only(STRAINS).scaled(-power * as_float(answer.value) / energy.total()).members
    return shares


def pinned_question(answer: Answer) -> Effect:
    """The question, fixed at the place and in the direction that its answer has now."""
    question, record = answer.question, answer.calculation
    if isinstance(question, Movement):
        return replace(question, point=answer.point or question.point, probes=answer.probes)
    if isinstance(question, Stress):
        assert record and record.kind == "stress"
        return replace(question, sides=(record.point,), signs=record.signs)
    if isinstance(question, InternalForce):
        return replace(question, sides=(answer.point,)) if answer.point else question
    assert isinstance(question, Reaction)
    total = (*(part / (answer.value or 1) for part in answer.components), 0, 0, 0)
    return replace(question, direction=question.direction or total)


def stage_by_stage(analysis: Analysis, question: Effect, case: str) -> Iterator[tuple[str, float, State, State]]:
    """The case, or each of its stages: its factor with the sign of the work, the reciprocal motion and the state."""
    model = analysis.model
    for name, factor in model.factors(case).items() if model.is_staged(case) else [(case, 1)]:
        motion, sign = reciprocal_motion(analysis.settled(name), question)
        yield name, sign * as_float(factor), motion, analysis.state(name)


def weight_work(model: Model, case: str, motion: State) -> Array:
    """The work of each member's own weight through a motion."""
    works = np.zeros(len(model.structure.members))
    for name, factor in model.factors(case).items():
        weights = model.own_weight[name]
        part = member_load_work(Loading(load for weight in weights.values() for load in weight.loads), motion)
        for member, weight in weights.items():
            part[member] += sum(load_work(load, motion) for load in weight.at_nodes)
        works += as_float(factor) * part
    return works
