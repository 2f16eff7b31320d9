"""Buckling factors and natural frequencies."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from itertools import pairwise
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, cast

from vwcalc.algebra.curve import NOTHING, Curve
from vwcalc.algebra.scalars import times
from vwcalc.errors import Finding, InputError, NoAnswerError, NoClosedFormError, counted
from vwcalc.mechanics.members.batches import single
from vwcalc.mechanics.members.forces import in_start_axes
from vwcalc.mechanics.system import System
from vwcalc.model.loads import LineLoad, Load, Loading, NodeLoad, PointLoad
from vwcalc.model.model import Model
from vwcalc.model.questions import Buckling, Frequency, Modal
from vwcalc.solving.analysis import Analysis
from vwcalc.solving.answer import Answer
from vwcalc.solving.findings import ONLY_FLEXURAL

if TYPE_CHECKING:
    from vwcalc.mechanics.stability.modes import Mode
    from vwcalc.mechanics.stability.second_order import Deflected
    from vwcalc.mechanics.state import State

NOTICEABLE = 0.01  # a change in a frequency
LOWERED = (1 - NOTICEABLE) ** 2  # the share of ω² that is then left
MASSES = "The masses are the downward loads over g. {} and damping are not counted."
COUNT_IT = "add `analysis: second-order` to count them"

EITHER_SIDE = Finding(
    "rods with no force in them leave the structure free to sway, so buckling is found with those that a lean would "
    "pull taut; of a lean to either side, the lower factor is given",
    hint="a side load, however small, settles which rods bear",
)


class ModeShape(NamedTuple):
    mode: Mode
    kind: Literal["mode"] = "mode"


class Modes(NamedTuple):
    modes: list[Mode]
    pressed: Sequence[float] = ()  # each ω² if the axial forces were counted, where they are not


def begin_modes(analysis: Analysis, question: Modal, case: str) -> None:
    """Refuse a case that has no one set of loads, and say what is not covered."""
    model = analysis.model
    if model.moving_load(case) or model.drops.keys() & model.factors(case):
        what = model.moving_load(case).replace("the", "a") or "a falling weight"
        raise InputError(f"`{question.key}` cannot be found with {what}", question.path, "name another `case`")
    if isinstance(question, Frequency) and model.structure.is_beam and not model.structure.kind.is_plane:
        analysis.findings.notes["The beam has a side load in some case, so its sideways modes count too."] = None
    left_out = "Rotary inertia" if model.is_second_order else "Axial force, rotary inertia"
    analysis.findings.notes[ONLY_FLEXURAL if isinstance(question, Buckling) else MASSES.format(left_out)] = None


def modal(analysis: Analysis, question: Modal, case: str) -> Answer:
    model, is_frequency = analysis.model, isinstance(question, Frequency)
    begin_modes(analysis, question, case)
    what = "a frequency" if is_frequency else "a buckling factor"
    if any(is_frequency or part.gap for part in analysis.solver.one_way):
        parts = "one-way parts" if is_frequency else "one-way parts that have a `gap`"
        raise InputError(f"{what} cannot be found with {parts}", question.path)
    analysis.solver.need_stations(what, question.path)
    count = max(q.mode for q in (question, *model.questions) if isinstance(q, type(question)) and q.applies_to(case))
    find = _vibration if is_frequency else _buckling
    found = analysis.keeping(
        (find, case, count), lambda: _unless_symbols_matter(analysis, what, partial(find, analysis, case, count))
    )
    if len(found.modes) < question.mode:
        raise no_such_mode(question, len(found.modes))
    mode = found.modes[question.mode - 1]
    analysis.findings.note_accuracy(f"the {question.about or question.name}", mode.error)
    if mode.scales:
        from vwcalc.methods.modes.scaled import formula_of

        value, note = formula_of(cast(Any, analysis.field), mode, is_frequency)
        if is_frequency:
            warn_of_axial_force(analysis, question, case)
        return Answer(model, question, case, value, calculation=ModeShape(mode), note=note)
    if found.pressed:
        warn_of_change(analysis, question, case, found.pressed[question.mode - 1] / mode.quotient)
    value = math.sqrt(mode.quotient) / math.tau if is_frequency else mode.quotient
    return Answer(model, question, case, value, calculation=ModeShape(mode))


def _unless_symbols_matter(analysis: Analysis, what: str, find: Callable[[], Modes]) -> Modes:
    if not analysis.field.exact:
        return find()
    from vwcalc.mechanics.stability.similar import NotSimilar

    if analysis.model.symbols:
        with suppress(NotSimilar):
            return find()
    reason = ", since the symbols do more than scale it" if analysis.model.symbols else ""
    raise NoClosedFormError(f"{what} has no closed form{reason}", hint="use `method: ritz` for a formula")


def warn_of_change(analysis: Analysis, question: Modal, case: str, ratio: float) -> None:
    """`ratio` is ω² with the axial forces, over ω² without."""
    change = math.sqrt(max(ratio, 0)) - 1
    if abs(change) <= NOTICEABLE:
        return
    if ratio <= 0:
        effect = "buckle the structure"
    elif change > 1:  # the cells of the slack structure are too long to say more
        effect = "more than double it"
    else:
        share = f"about {abs(change):.{int(abs(change) < 0.1)}%}"
        effect = f"raise it by {share}" if change > 0 else f"lower it by {share} or more"
    _warn(analysis, question, case, f"which would {effect}", COUNT_IT)


def _warn(analysis: Analysis, question: Modal, case: str, effect: str, hint: str) -> None:
    message = f"{question.name} leaves out the axial forces of {_the_case(analysis.model, case)}, {effect}"
    analysis.findings.warnings.append(Finding(message, question.path, hint))


def warn_of_axial_force(analysis: Analysis, question: Modal, case: str) -> None:
    """For a frequency that was not found from the modes in floats."""
    from vwcalc.mechanics.stability.modes import Thrust, pressed_quotients, vibration_modes
    from vwcalc.mechanics.stability.similar import Similar

    state, field, structure = analysis.state(case), analysis.field, analysis.structure
    if not _has_axial_force(state):
        return
    has_no_stations = structure.has_bed or structure.sections.any(lambda section: section.vanishing)
    if field.open_symbols or has_no_stations:
        _warn(analysis, question, case, "which may matter", "compare the loads with those at `buckling: 1`")
        return
    system, masses = analysis.system, weights_of(analysis, case) * -1
    if field.exact:
        similar = Similar(structure, at_values=True)
        system, masses, thrust = System(similar.structure), similar.forces(masses), similar.thrust(state)
    else:
        thrust = Thrust.of(state)
    found = vibration_modes(system, masses, question.mode, thrust)
    if len(found.modes) == question.mode:
        warn_of_change(
            analysis, question, case, pressed_quotients(found, thrust, LOWERED)[-1] / found.modes[-1].quotient
        )


def _has_axial_force(state: State) -> bool:
    field, members = state.field, range(len(state.structure.members))
    for batch in (single(state.structure, member, [state.loading]) for member in members):
        for forces, (a, b) in zip(state.along(batch).forces, pairwise(batch.cuts)):
            sizes = (forces.N.at(field, a + (b - a) * field.one * n / 8) for n in (1, 4, 7))
            if not all(field.is_zero(size, 1000 * state.force_scale) for size in sizes):
                return True
    return False


def no_such_mode(question: Modal, count: int) -> NoAnswerError:
    if count:
        return NoAnswerError(f"this case has only {counted(count, 'mode')}", hint="ask for a lower one")
    if isinstance(question, Buckling):
        return NoAnswerError(
            "no multiple of these loads buckles the structure", hint="a bar needs `I` to buckle by itself"
        )
    return NoAnswerError("none of the masses can move", hint="they stand on supports, or on members that are rigid")


def nothing_compressed(model: Model, case: str) -> NoAnswerError:
    return NoAnswerError(f"{_the_case(model, case)} compresses no member, so nothing buckles")


def _the_case(model: Model, case: str) -> str:
    return f"case {case}" if len(model.cases) > 1 else "this load"


def _buckling(analysis: Analysis, case: str, count: int) -> Modes:
    """Of the first-order structure, with the one-way parts that carry a force."""
    from vwcalc.mechanics.stability.modes import Thrust, buckling_modes

    state = analysis.first_order.state(case)
    systems = analysis.solver.one_way_solver.holding_systems(state) if analysis.solver.one_way else [state.system]
    if analysis.field.exact:
        from vwcalc.methods.modes.scaled import scaled_buckling

        found = [scaled_buckling(system.structure, state, count) for system in systems]
    else:
        found = [buckling_modes(system, Thrust.of(state), count) for system in systems]
    if systems[1:] and analysis.field.exact and len({s.quotient for m, _ in found if m and (s := m[0].scales)}) > 1:
        raise NoClosedFormError("a buckling factor has no closed form, since it depends on which rods bear")
    if systems[1:] and EITHER_SIDE not in analysis.findings.warnings:
        analysis.findings.warnings.append(EITHER_SIDE)
    modes, is_pressed = min(found, key=lambda each: each[0][0].quotient if each[0] else math.inf)
    if not (modes or is_pressed.any()):
        raise nothing_compressed(analysis.model, case)
    analysis.findings.note_struts(analysis.structure, is_pressed)
    return Modes(modes)


def _vibration(analysis: Analysis, case: str, count: int) -> Modes:
    from vwcalc.mechanics.stability.modes import Thrust, pressed_quotients, vibration_modes

    model, weights = analysis.model, weights_of(analysis, case)
    assert model.gravity
    if analysis.field.exact:
        from vwcalc.methods.modes.scaled import scaled_vibration

        return Modes(scaled_vibration(analysis.structure, weights, model.gravity, count))
    thrust = Thrust.of(axial_state(analysis, case))
    found = vibration_modes(analysis.system, weights * (-1 / model.gravity), count, thrust, model.is_second_order)
    return Modes(found.modes, () if model.is_second_order else pressed_quotients(found, thrust, LOWERED))


def axial_state(analysis: Analysis, case: str) -> State:
    """In second order, a case that is at or past buckling is refused here."""
    state = analysis.state(case)
    return cast("Deflected", state).for_axial_forces if analysis.model.is_second_order else state


def weights_of(analysis: Analysis, case: str) -> Loading:
    """The downward part of each load."""
    weights = [weight for load in analysis.model.cases[case].loads if (weight := _weight(analysis, load))]
    if not weights:
        message = f"{_the_case(analysis.model, case)} has no downward load, and so no mass"
        raise NoAnswerError(message, hint="give the weights as loads, or add `self_weight: 1`")
    return Loading(weights)


def _weight(analysis: Analysis, load: Load) -> Load | None:
    structure, field, up = analysis.structure, analysis.field, analysis.structure.kind.up
    if isinstance(load, NodeLoad | PointLoad):
        sizes, weight = [field.sample(load.value[up])], times(load.value[up], structure.unit(up))
    elif isinstance(load, LineLoad):
        curve = load.value[up]
        if load.local:
            batch = single(structure, load.member, [])
            curve = Curve.of(batch.axis.to_global(in_start_axes(batch, load))[up])
        shares = [1] if curve.is_constant else range(1, 16)
        sizes = [
            field.sample(curve.at(field, load.start + (load.end - load.start) * field.one * n / 16)) for n in shares
        ]
        weight = tuple(curve if i == up else NOTHING for i in range(6))
        load = load._replace(local=False, projected=())
    else:
        return None
    if min(sizes) < -1e-12 * max(sizes) < 0 and max(sizes) > -1e-12 * min(sizes):
        raise InputError("a load that points up along part of its length is no weight", hint="part it at the zero")
    if max(sizes) > -min(sizes):
        analysis.findings.warnings.append(Finding("an upward load is no weight, and adds no mass to a frequency"))
    return load._replace(value=weight) if -min(sizes) > max(sizes) else None
