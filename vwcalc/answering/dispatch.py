"""Which method answers which question, and what is asked when a file asks nothing.

A method is imported when it is asked for, since importing them all would take longer than a small solve.
"""

from __future__ import annotations

from dataclasses import replace
from typing import assert_never

from vwcalc.algebra.scalars import times
from vwcalc.errors import InputError, NoAnswerError, listed
from vwcalc.methods import energy, read_forces, unit_load
from vwcalc.model.methods import BEAM_METHODS, HAND_METHODS
from vwcalc.model.model import Model
from vwcalc.model.questions import (
    Buckling,
    Coefficient,
    CrossWork,
    Deflection,
    Displacement,
    Drift,
    Energy,
    Force,
    Frequency,
    InternalForce,
    MeasuredDisplacement,
    MeasuredReaction,
    Modal,
    Movement,
    Question,
    Range,
    Reaction,
    Rotation,
    Stress,
    Stretch,
    UnknownValue,
)
from vwcalc.search.play import need_determined
from vwcalc.solving.analysis import Analysis
from vwcalc.solving.answer import Answer


def answer(analysis: Analysis, question: Question, case: str) -> Answer:
    if analysis.model.stages:
        from vwcalc.methods.stages import need_a_sum

        need_a_sum(analysis.model, question, case)
        analysis = analysis.on(question.pair[0] if isinstance(question, CrossWork) else case)
        question = replace(question, method=None) if analysis.model.is_staged(case) else question
    model = analysis.model
    need_determined(analysis, question, case)
    if isinstance(question, Modal | UnknownValue):
        return _as_loaded(analysis, question, case)
    if model.is_second_order:
        return _second_order(analysis, question, case)
    if not any(map(model.moving_load, question.pair if isinstance(question, CrossWork) else (case,))):
        return _as_loaded(analysis, question, case)
    from vwcalc.answering.arrangements import worst_answer

    return worst_answer(analysis, question, case, _as_loaded)


def least(analysis: Analysis, found: Answer) -> Answer:
    """The same answer, in the arrangement that makes it least."""
    if not found.arrangement:
        return found
    from vwcalc.answering.arrangements import least_answer

    return least_answer(analysis.on(found.case), found.question, found.case, _as_loaded)


def _refuse_linear_methods(analysis: Analysis, question: Question) -> None:
    if question.method not in (None, "unit-load") or isinstance(question, Energy | Coefficient):
        analysis.need_linear(f"`method: {question.method}`" if question.method else f"`{question.key}`")


def _second_order(analysis: Analysis, question: Question, case: str) -> Answer:
    _refuse_linear_methods(analysis, question)
    if moving := analysis.model.moving_load(case):
        analysis.need_linear(moving.replace("the", "a"))
    found = _as_loaded(analysis, question, case)
    if found.has_value:
        found.first_order = _as_loaded(analysis.first_order, question, case).value
    return found


def _as_loaded(analysis: Analysis, question: Question, case: str) -> Answer:
    method, choices = question.method, question.methods
    if method and method not in choices:
        hint = f"use {listed(choices, 'or')}, or leave `method` out" if choices else "leave `method` out"
        raise InputError(f"{method} is no method for `{question.key}`", (*(question.path or ()), "method"), hint)
    if analysis.solver.cracking:
        _refuse_with_cracking(analysis, question)
    is_of_a_shape = method in ("ritz", "reference-beam") or isinstance(question, Coefficient)
    if is_of_a_shape and analysis.system.mechanisms.free_rows:
        raise analysis.system.mechanisms.mechanism()
    if method in BEAM_METHODS and isinstance(question, Movement | Reaction):
        from vwcalc.methods.beams.hand.beam import by_beam_method

        return by_beam_method(analysis, question, case)
    match question:
        case Displacement() | Rotation() | Deflection() | Drift():
            return _movement(analysis, question, case)
        case Reaction() | InternalForce():
            return _force(analysis, question, case)
        case Stress():
            from vwcalc.methods.stress import stress

            return stress(analysis, question, case)
        case Energy():
            return energy.energy(analysis, question, case)
        case CrossWork():
            return energy.cross_work(analysis, question, case)
        case Buckling() | Frequency():
            return _mode(analysis, question, case)
        case Coefficient():
            from vwcalc.methods.beams.ritz import by_ritz

            return by_ritz(analysis, question, case)
        case UnknownValue():
            return _unknown(analysis.model, question, case)
        case MeasuredDisplacement() | MeasuredReaction():
            raise TypeError("load tests have no structure to analyse")
    assert_never(question)


def _refuse_with_cracking(analysis: Analysis, question: Question) -> None:
    _refuse_linear_methods(analysis, question)
    if isinstance(question, Stress):
        message = "`stress` is that of an uncracked section, so it cannot be found with `cracking`"
        raise InputError(message, question.path, "ask for the `moment`")
    if question.is_movement and question.is_equation:
        message = "with `cracking`, the equation of a movement has no closed form"
        raise NoAnswerError(message, question.path, "ask at single points, or `at: max`")


def _movement(analysis: Analysis, question: Movement, case: str) -> Answer:
    if question.method == "ritz":
        from vwcalc.methods.beams.ritz import by_ritz

        return by_ritz(analysis, question, case)
    if question.method == "reference-beam":
        from vwcalc.methods.beams.reference_beam import by_reference_beam

        return by_reference_beam(analysis, question, case)
    if question.method == "castigliano":
        from vwcalc.methods.castigliano import by_castigliano

        if question.is_equation:
            message = "a dummy load stands at one point, so Castigliano's theorem gives no equation"
            raise InputError(message, question.path)
        return unit_load.movement(analysis, question, case, by_castigliano)
    return (_by_hand if question.method in HAND_METHODS else unit_load.movement)(analysis, question, case)


def _force(analysis: Analysis, question: Force, case: str) -> Answer:
    if question.method == "virtual-displacement":
        from vwcalc.methods.virtual_displacement import by_virtual_displacement

        return by_virtual_displacement(analysis, question, case)
    return (_by_hand if question.method else read_forces.force)(analysis, question, case)


def _by_hand(analysis: Analysis, question: Movement | Force, case: str) -> Answer:
    from vwcalc.methods.by_hand import by_hand

    return by_hand(analysis, question, case)


def _mode(analysis: Analysis, question: Modal, case: str) -> Answer:
    if question.method:
        from vwcalc.methods.modes.rayleigh import by_rayleigh

        return by_rayleigh(analysis, question, case)
    from vwcalc.methods.modes.modal import modal

    return modal(analysis, question, case)


def _unknown(model: Model, question: UnknownValue, case: str) -> Answer:
    is_searched = model.found and model.found.is_numeric and model.field.exact
    note = "The unknowns were found by a search, since no closed form was." if is_searched else ""
    return Answer(model, question, case, model.parameters[question.subject], note=note)


def suits(question: Question, method: str) -> bool:
    """Whether a method chosen for the whole run is one for this question."""
    if method not in question.methods:
        return False
    if question.over and question.over.precamber:
        return method == "unit-load"
    if isinstance(question, Modal):  # an upper bound cannot meet a lower one
        return not question.at_least
    if isinstance(question, Movement | Reaction) and (for_beams := BEAM_METHODS.get(method)):
        reaches = for_beams.finds_equations if question.is_equation else for_beams.finds_maxima or not question.over
        return reaches and question.is_of_bending
    if isinstance(question, Force):
        return question.is_single
    return not question.is_equation or method not in ("castigliano", *HAND_METHODS)


def default_question(model: Model) -> Displacement | Rotation:
    """The largest deflection; for a shaft or a rod, the largest twist or movement along it."""
    structure, kind = model.structure, model.structure.kind
    over = Range(tuple(Stretch(i, 0, member.length) for i, member in enumerate(structure.members)))
    question = Displacement(name="largest deflection", over=over, in_size=True)
    if kind.name not in ("beam", "grid") or len(kind.axes) == 3:
        return question
    if kind.up in kind.freedoms:
        return replace(question, direction=times(-1, structure.unit(kind.up)), senses=("down", "up"))
    if 0 in kind.freedoms:
        senses = "to the right", "to the left"
        return replace(question, name="largest displacement", direction=structure.unit(0), senses=senses)
    senses = "about +x", "about −x"
    return Rotation(name="largest twist", over=over, in_size=True, direction=structure.unit(3), senses=senses)
