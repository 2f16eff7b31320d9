"""Why an answer changed:  Δ_new − Δ_old = Σ ∫ m_old·M_new·(1/EI_new − 1/EI_old) dx + … + (P_new − P_old)·u_old.

m_old and u_old are the forces and the shape of the old structure under the unit load; for a force, under the unit
dislocation. Every part is calculated by itself, so their sum is a check.
"""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Iterator
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from vwcalc.algebra.curve import Curve
from vwcalc.algebra.scalars import Array, Scalar, dot, plus, times, total
from vwcalc.answering import dispatch
from vwcalc.mechanics.members.batches import Batch, batches, single
from vwcalc.mechanics.members.forces import applied_loads
from vwcalc.mechanics.motion import external_work, node_motion
from vwcalc.mechanics.state import State
from vwcalc.mechanics.system import CannotFollowError, System
from vwcalc.mechanics.terms import internal_work, spring
from vwcalc.mechanics.work import unbounded_ends, virtual_work
from vwcalc.methods.energy import IMPOSED
from vwcalc.methods.unit_load import built_in
from vwcalc.model.geometry import moved, normalised
from vwcalc.model.loads import Dislocation, LineLoad, Load, Loading, NodeLoad, Placing, Settlement, Strain, scaled
from vwcalc.model.questions import FORCE, LENGTH, Force, Movement, Reaction
from vwcalc.model.structure import ALONE, unit_vector
from vwcalc.solving.analysis import Analysis
from vwcalc.solving.answer import Answer, Arrangement
from vwcalc.studies.diff.conversion import Conversion, Unlike
from vwcalc.studies.diff.overlay import Overlay, Version
from vwcalc.studies.diff.pairing import matched

LOADS = "loads"
Causes = dict[str, Scalar]


class Solved(NamedTuple):
    answer: Answer
    analysis: Analysis  # of its structure, with the loads that move as the file gives them

    @property
    def state(self) -> State:
        return self.answer.analysis_in(self.analysis).state(self.answer.case)

    def with_unit_load(self) -> Solved:
        """A hand method keeps no record of it."""
        question = self.answer.question
        if question.method in (None, "unit-load"):
            return self
        return self._replace(answer=dispatch.answer(self.analysis, replace(question, method=None), self.answer.case))


def need_explainable(solved: Solved) -> None:
    question, analysis = solved.answer.question, solved.analysis
    if not isinstance(question, Movement | Force):
        raise Unlike("causes are found only for movements, forces and reactions")
    if question.method == "ritz":
        raise Unlike("a Ritz approximation is not the work of a unit load")
    if analysis.nonlinearity:
        raise Unlike(f"superposition does not hold with {analysis.nonlinearity[0]}")
    if analysis.model.is_staged(solved.answer.case):
        raise Unlike("the case is a sum over stages; compare those one by one")


class Explainer:
    """For all the answers on one pair of structures."""

    def __init__(self, old: Analysis, new: Analysis) -> None:
        self.convert, self.field = Conversion(old.model, new.model), new.field
        self.overlay = Overlay(old.structure, new.structure, self.convert, Conversion(new.model, new.model))
        self.before, self.after, self.shared = self.overlay.before, self.overlay.after, len(self.overlay.shapes)
        self.system = System(self.before)
        self._virtual, self._real = dict[tuple[Load, ...], State](), dict[State, State]()
        self._loads: dict[tuple[Version, Loading], tuple[Load, ...]] = {}
        self._patch_keys: dict[tuple[Version, str], dict[tuple[str, int], tuple[Hashable, ...]]] = {}

    def causes(self, old: Solved, new: Solved) -> Causes:
        old, new = old.with_unit_load(), new.with_unit_load()
        was, now = self.overlay.old, self.overlay.new
        probes, old_probes = now.loads(_probes(new.answer)), self._old_probes(old.answer)
        if self._on_shared(probes) != probes:
            raise Unlike("it lies on a member that the old file lacks")
        virtual, real = self._under(probes), self._solved(new.state)
        self._need_finite(virtual, real)
        found: Causes = {}
        for name, part in (*self._stiffnesses(virtual, real), *self._springs(virtual, real), *self._odd(virtual, real)):
            name = f"member {name}" if name == LOADS else name
            found[name] = found.get(name, 0) + part
        # The old loads, as they were arranged and as the new ones are.
        given, rearranged = self._carried(was, old.state.loading), self._rearranged(old, new)
        loads, place = self._on_shared(self._carried(now, new.state.loading)), _move(new.answer)
        found[LOADS] = self._gain((loads, virtual), (rearranged, virtual))
        found[place] = self._gain((rearranged, virtual), (given, self._under(old_probes)))
        sign = -1 if isinstance(new.answer.question, Reaction) else 1
        found = {name: sign * part for name, part in found.items()}
        built, as_before = built_in(new.answer, new.state), built_in(self._with_old_precamber(old, new), new.state)
        found[place] += as_before - self.convert.scalar(built_in(old.answer, old.state), LENGTH)
        if not self._is_same(built, as_before):
            found["precamber"] = built - as_before
        found = {name: self.field.simplify(part * self.field.one) for name, part in found.items()}
        if self.field.is_zero(found[place], 100 * (new.answer.scale + abs(self.field.sample(new.answer.value)))):
            del found[place]
        return found

    def _with_old_precamber(self, old: Solved, new: Solved) -> Answer:
        """So that the part of a precamber is its change at one place, and in one sense."""
        span, rise = new.answer.span, old.answer.question.over and old.answer.question.over.precamber
        if not span:
            return new.answer
        length = Conversion(new.answer.model, old.answer.model).scalar(span.length, LENGTH) if rise else 0
        return replace(
            new.answer, span=span._replace(precamber=self.convert.scalar(rise(length), LENGTH) if rise else 0)
        )

    def _old_probes(self, answer: Answer) -> tuple[Load, ...]:
        """A unit in the old file's units is not one in the new file's."""
        force, length, _ = answer.question.dimension
        unit = self.convert.scalar(answer.model.field.one, (force - 1, length - 1, 0))
        return tuple(scaled(load, unit) for load in self.overlay.old.loads(_probes(answer)))

    def _need_finite(self, virtual: State, real: State) -> None:
        """Two parts that diverge would cancel in the sum, so that would not show them."""
        for own, other in ((virtual, real), (real, virtual)):
            if any(member >= self.shared for member in own.singular_members()) or any(unbounded_ends(own, other)):
                raise Unlike("a stiffness falls to zero, so the parts have no finite values")

    def _under(self, probes: tuple[Load, ...]) -> State:
        if probes not in self._virtual:
            try:
                self._virtual[probes] = self.system.solve(Loading(probes))
            except CannotFollowError:
                raise Unlike("releasing the force allows no motion, since rigid members hold it") from None
        return self._virtual[probes]

    def _solved(self, state: State) -> State:
        """The new state, on the overlay."""
        if state.structure is self.after:
            return state
        if state not in self._real:
            self._real[state] = self._new_system.solve(Loading(self._carried(self.overlay.new, state.loading)))
        return self._real[state]

    @cached_property
    def _new_system(self) -> System:
        return System(self.after)

    def _carried(self, version: Version, loading: Loading) -> tuple[Load, ...]:
        if (version, loading) not in self._loads:
            self._loads[version, loading] = version.loads(loading.loads)
        return self._loads[version, loading]

    def _on_shared(self, loads: Iterable[Load]) -> tuple[Load, ...]:
        """The loads on an added member reach the rest through its ends, and so count in its part."""
        return tuple(load for load in loads if isinstance(load, NodeLoad | Settlement) or load.member < self.shared)

    def _rearranged(self, old: Solved, new: Solved) -> tuple[Load, ...]:
        """The old loads, with the pattern on the spans and the vehicle at the place that the new answer has."""
        was, now, case = old.answer.arrangement, new.answer.arrangement, old.answer.case
        if not (was and now):
            return self._carried(self.overlay.old, old.state.loading)
        before, after = self._patches(self.overlay.old, was), self._patches(self.overlay.new, now)
        twins, new_keys = matched(list(before.values()), list(after.values())), list(after)
        keys = frozenset(key for k, key in enumerate(before) if k in twins and new_keys[twins[k]] in now.placing.off)
        axles, shifted = was.placing.axles, Loading()
        if self._has_same_vehicle(old.analysis, new.analysis) and now.model.has_vehicle(now.case):
            axles, shifted = None, Loading(now.placing.axles.loads if now.placing.axles else ())
            shifted *= self.convert.scalar(was.model.vehicle_factor(case))
        standing = old.analysis.arranged(Placing(keys, axles)).model.cases[case]
        return *self.overlay.old.loads(standing.loads), *self._on_shared(self.overlay.new.loads(shifted.loads))

    def _patches(self, version: Version, arrangement: Arrangement) -> dict[tuple[str, int], tuple[Hashable, ...]]:
        """Each is known by where it lies and which way it acts. Its name changes with those of a beam's stretches."""

        def signs(load: Load) -> Hashable:
            x = total(load.extent) / 2 if isinstance(load, LineLoad | Strain) else 0
            values = (Curve.of(value).at(self.field, x) * self.field.one for value in load.value)
            return type(load).__name__, load[0], *(np.sign(self.field.sample(value)) for value in values)

        if (key := (version, arrangement.case)) not in self._patch_keys:
            found = self._patch_keys[key] = {}
            for (plain, n), patch in arrangement.model.patches_in(arrangement.case).items():
                loads = version.loads(patch.loads)
                place = frozenset((isinstance(load, NodeLoad | Settlement), load[0]) for load in loads)
                found[plain, n] = (plain, frozenset(map(signs, loads))), (plain, place), (plain, patch.name)
        return self._patch_keys[key]

    def _has_same_vehicle(self, old: Analysis, new: Analysis) -> bool:
        was, now = old.model.vehicle, new.model.vehicle
        return bool(was and now and len(was.axles) == len(now.axles)) and all(
            self._is_same(self.convert.scalar(a, dimension), b)
            for figures, others, dimension in zip(was or (), now or (), (FORCE, LENGTH))
            for a, b in zip(figures, others)
        )

    def _is_same(self, a: Scalar, b: Scalar) -> bool:
        return self.field.is_zero((a - b) * self.field.one, b)

    def _gain(self, new: tuple[tuple[Load, ...], State], old: tuple[tuple[Load, ...], State]) -> Scalar:
        return 0 if new == old else self._work(*new) - self._work(*old)

    def _work(self, loads: tuple[Load, ...], virtual: State) -> Scalar:
        """Of forces through the virtual shape, and of the virtual forces through temperature, misfit and settlement."""
        work = external_work(Loading(loads), virtual)
        if imposed := [load for load in loads if isinstance(load, Strain | Settlement | Dislocation)]:
            equations, still = self.system.equations, (self.field.zeros(len(each)) for each in (virtual.q, virtual.u))
            free = State(equations, equations.actions(Loading(imposed)), *still)
            work = work + total(virtual_work(virtual, free).only(IMPOSED).terms().values())
        return work

    @cached_property
    def _changed(self) -> list[int]:
        return [member for member in range(self.shared) if not self._has_same_section(member)]

    def _has_same_section(self, index: int) -> bool:
        was, now = (each.sections[each.members[index].section] for each in (self.before, self.after))
        member = self.after.members[index]

        def is_same(a: Curve, b: Curve) -> bool:
            if a == b or (a.is_constant and b.is_constant):
                return self._is_same(a.constant, b.constant)
            places = (member.length * n / 64 for n in (1, 7, 19, 32, 45, 57, 63))
            return all(self._is_same(a.at(self.field, x), b.at(self.field, x)) for x in places)

        return self._is_same(was.bed or 0, now.bed or 0) and all(
            is_same(was.compliance[force], now.compliance[force]) for force in self.after.forces_of(member)
        )

    def _batches(self, virtual: State, real: State) -> Iterator[Batch]:
        """Members go together only if they may in both versions."""
        loadings, is_alone = [virtual.loading, real.loading], self.before.batch_kinds == ALONE
        yield from batches(self.after, (member for member in self._changed if not is_alone[member]), loadings)
        yield from (single(self.after, member, loadings) for member in self._changed if is_alone[member])

    def _stiffnesses(self, virtual: State, real: State) -> Iterator[tuple[str, Scalar]]:
        """∫ m·M·(1/EI_new − 1/EI_old) dx, and the like for each other force."""
        parts: Array = self.field.zeros(self.shared)
        for now in self._batches(virtual, real):
            was = now.on(self.before)
            for j, (m, M) in enumerate(zip(virtual.along(was, 0).forces, real.along(now, 1).forces)):
                after, before = (total(internal_work(batch, j, m, M, {}).values()) for batch in (now, was))
                parts[now.index] += after - before
        return zip((self.after.members[member].name for member in self._changed), parts[self._changed].tolist())

    def _springs(self, virtual: State, real: State) -> Iterator[tuple[str, Scalar]]:
        """r·R·(1/k_new − 1/k_old), for supports and for joints."""
        names, (was, now) = self.after.names, (state.equations.link_flexibility for state in (virtual, real))
        parts = spring(virtual.link_forces, real.link_forces, now - was).tolist()
        for k in (k for k in np.flatnonzero(now != was).tolist() if not self._is_same(was[k], now[k])):
            yield f"support {names[self.after.links[k].node]}", parts[k]
        for index in sorted(
            {m for each in (self.before, self.after) for m in each.having("joints") if m < self.shared}
        ):
            member, states = self.after.members[index], (virtual, real)
            old, new = ({(e, f): 1 / k for e, f, k in s.structure.members[index].joints} for s in states)
            if changed := [at for at in old | new if not self._is_same(old.get(at, 0), new.get(at, 0))]:
                own = [single(state.structure, index, [state.loading]) for state in states]
                m, M = (state.at_ends(batch, applied_loads(batch, 0)) for state, batch in zip(states, own))
                for end, force in changed:
                    part = m[end][force] * M[end][force] * (new.get((end, force), 0) - old.get((end, force), 0))
                    yield f"joint of {member.name} at {names[self.after.inner.joint(member.nodes[end])]}", part

    def _odd(self, virtual: State, real: State) -> Iterator[tuple[str, Scalar]]:
        """A member that only one version has: the work of its end forces through the movements of the other."""
        for forces, movements, sign in ((virtual, real, 1), (real, virtual, -1)):
            for index in range(self.shared, len(forces.structure.members)):
                batch = single(forces.structure, index, [forces.loading])
                q, axis = batch.six(batch.take(forces.basic), batch.forces), batch.axis
                at_ends = times(-1, plus(q, applied_loads(batch, 0).total)), moved(q, times(-1, axis.reach))
                works = (dot(axis.to_global(f), node_motion(movements, n)) for f, n in zip(at_ends, batch.ends))
                yield batch.first.name, sign * total(works)


def _probes(answer: Answer) -> tuple[Load, ...]:
    """The unit load of a movement, or the unit dislocation of a force."""
    question, field = answer.question, answer.model.field
    if isinstance(question, Reaction):
        if not (question.direction or any(answer.components)):
            raise Unlike("a total of nothing has no direction")
        return (Settlement(question.node, question.direction or (*normalised(field, answer.components), 0, 0, 0)),)
    if isinstance(question, Force):
        cut = answer.point or question.sides[0]
        return (Dislocation(cut.member, cut.position, unit_vector(field, question.force), cut.after),)
    return answer.probes or question.probes


def _move(answer: Answer) -> str:
    """What to call the part that is left even if structure and loads are the same: the answer is read elsewhere."""
    if answer.question.is_maximum:
        return "place of the maximum"
    if answer.arrangement:
        return "arrangement of the loads"
    return "place or sense asked for" if answer.question.is_single else "direction of the total"
