"""Strain, complementary and potential energy, and the reciprocal work of two cases."""

from __future__ import annotations

from typing import Literal, NamedTuple

from vwcalc.algebra.scalars import Scalar
from vwcalc.mechanics.motion import external_work
from vwcalc.mechanics.nonlinear.power_laws import power_laws
from vwcalc.mechanics.state import State
from vwcalc.mechanics.work import Work, virtual_work
from vwcalc.model.loads import Settlement, Strain
from vwcalc.model.questions import CrossWork, Energy
from vwcalc.solving.analysis import Analysis
from vwcalc.solving.answer import Answer

STRAINS = ("bending", "axial", "shear", "torsion", "creep")  # the terms that a larger section makes smaller
ELASTIC = (*STRAINS, "spring")
LASTING = ("creep", "cracking")  # which a stiffer member lessens too
IMPOSED = ("thermal", "misfit", "settlement", "imposed", "precamber")


class EnergyBalance(NamedTuple):
    state: State
    strain: Scalar
    load_work: Scalar  # Σ load · displacement
    exceptions: tuple[str, ...]  # what keeps Clapeyron's theorem from applying
    kind: Literal["energy"] = "energy"


class Betti(NamedTuple):
    cases: tuple[str, str]
    states: tuple[State, State]
    works: tuple[Scalar, Scalar]  # W12 and W21
    imposes: bool
    kind: Literal["betti"] = "betti"


def stored(state: State, own_work: Work, complementary: bool) -> Work:
    """The area under, or beside, each force–deformation curve, from the work of a state through itself."""
    energy = own_work.only(ELASTIC).scaled(state.field.one / 2)
    for bar, law in power_laws(state.structure).items():
        energy.members["axial"][bar] *= 2 * (law.c if complementary else 1) / (law.c + 1)
    return energy


def complementary_energy(state: State) -> Work:
    """With the work of the forces through imposed movements, so that its slope in any load is a displacement."""
    own = virtual_work(state, state)
    return stored(state, own, complementary=True).plus(own.only(IMPOSED))


def energy(analysis: Analysis, question: Energy, case: str) -> Answer:
    state, loading = analysis.state(case), analysis.model.cases[case]
    own = virtual_work(state, state)
    strain, load_work = stored(state, own, complementary=False), external_work(loading, state)
    scale = max(own.gross(), state.force_scale * state.motion_scale)
    analysis.findings.agree(own.total(), load_work, scale, "the work of the loads")
    work = {
        "strain": strain,
        "complementary": stored(state, own, complementary=True).plus(own.only(("thermal", "misfit", "imposed"))),
        "potential": strain.plus(own.scaled(-1)),
    }[question.kind]
    causes = {load.cause if isinstance(load, Strain) else type(load) for load in state.loading.loads}
    words = {"thermal": "temperature", "misfit": "lack of fit", "imposed": "imposed strain", Settlement: "settlement"}
    exceptions = tuple(word for cause, word in words.items() if cause in causes)
    if analysis.solver.one_way and exceptions:
        exceptions = (*exceptions[:-1], f"{exceptions[-1]} (a closed gap counts as one)")
    if analysis.solver.laws:
        exceptions += ("a non-linear bar",)
    record = EnergyBalance(state, strain.total(), load_work, exceptions)
    return Answer(analysis.model, question, case, work.total(), scale, work, calculation=record)


def cross_work(analysis: Analysis, question: CrossWork, case: str) -> Answer:
    analysis.need_linear("reciprocal work")
    one, two = map(analysis.state, question.pair)
    works, internal = (external_work(one.loading, two), external_work(two.loading, one)), virtual_work(one, two)
    scale = max(internal.gross(), one.force_scale * two.motion_scale)
    analysis.findings.agree(works[0], internal.total(), scale, f"the work of {' through '.join(question.pair)}")
    record = Betti(question.pair, (one, two), works, one.loading.imposes or two.loading.imposes)
    return Answer(analysis.model, question, case, works[0], scale, internal, calculation=record)
