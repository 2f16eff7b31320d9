"""A structure's equations, factored once. Each load case, unit load or influence line is one more right-hand side."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property, partial, reduce
from operator import add, attrgetter

import numpy as np

from vwcalc.algebra.linear.direct import CannotFollow, Sides
from vwcalc.algebra.matrix import Matrix
from vwcalc.algebra.scalars import Array, Scalar, as_float
from vwcalc.errors import NoAnswerError, listed
from vwcalc.mechanics.equations import Actions, Equations
from vwcalc.mechanics.flexibility import SHARING_ORDER
from vwcalc.mechanics.mechanisms import MechanismError, Mechanisms
from vwcalc.mechanics.solvers import solver_for, unresisted_motions
from vwcalc.mechanics.state import State
from vwcalc.model.loads import Load, Loading
from vwcalc.model.structure import AXIAL, MOMENT, MOMENT_Y, SHEAR, SHEAR_Z, STIFFNESSES, Structure

TOGETHER = 25  # loadings in one pass of the solver


class CannotFollowError(NoAnswerError):
    """A temperature, misfit or settlement would change the shape of rigid members."""


class UnstableError(NoAnswerError):
    """One case has no state of rest, although the others may."""


class Response(State):
    """A state that a system found, and so one that can be asked what a further load would do."""

    def __init__(self, system: System, actions: Actions, q: Array, u: Array) -> None:
        super().__init__(system.equations, actions, q, u)
        self.system = system

    @property
    def undetermined(self) -> Array:
        """Whether each row's movement has no one value."""
        return np.asarray(self.system.mechanisms.undetermined)


class Superposed(Response):
    """A sum of responses, each times a factor. Round-off is judged beside the parts, which may cancel."""

    def __init__(self, loading: Loading, parts: Sequence[tuple[Response, Scalar]]) -> None:
        def summed(of: Callable[[Response], Array]) -> Array:
            return reduce(add, (of(part) * factor for part, factor in parts))

        self.parts, system = parts, parts[0][0].system
        terms = dict.fromkeys(term for part, _ in parts for term in part.actions.deformations)
        deformations = {
            term: reduce(add, (p.actions.deformations[term] * f for p, f in parts if term in p.actions.deformations))
            for term in terms
        }
        p, settlements, q, u = (summed(attrgetter(name)) for name in ("actions.p", "actions.settlements", "q", "u"))
        super().__init__(system, Actions(loading, p, deformations, settlements, []), q, u)
        self._add_scales()

    def _add_scales(self) -> None:
        sizes = [(part, 0 if self.field.exact else abs(as_float(factor))) for part, factor in self.parts]
        self.force_scale = sum(size * part.force_scale for part, size in sizes)
        self.motion_scale = sum(size * part.motion_scale for part, size in sizes)


class System:
    def __init__(self, structure: Structure) -> None:
        self.structure, self.field, self.equations = structure, structure.field, Equations(structure)
        self.equilibrium, self.scaling = self.equations.equilibrium, self.equations.scaling
        self.is_large = self.equations.is_large
        self.mechanisms = Mechanisms(self.equilibrium, self.scaling.A, partial(unresisted_motions, self.equations))
        self.solver = solver_for(self.equations, self.mechanisms)
        self._unit_states: dict[tuple[Load, ...], Response] = {}

    @property
    def indeterminacy(self) -> int:
        return self.scaling.A.shape[1] - int(self.mechanisms.kept.sum())

    def solve(self, loading: Loading) -> Response:
        return self.solve_together([loading])[0]

    def solve_together(self, loadings: Sequence[Loading], approximate: bool = False) -> list[Response]:
        """In a large model this takes a fraction of the time."""
        responses: list[Response] = []
        for start in range(0, len(loadings), TOGETHER):
            actions = list(map(self.equations.actions, loadings[start : start + TOGETHER]))
            responses += map(self._response, actions, self._solved(list(map(self._sides, actions)), approximate))
        return responses

    def under_unit_loads(self, probes: Sequence[tuple[Load, ...]]) -> list[Response]:
        """Each is solved once for all cases, and those that are new are solved together."""
        new = [loads for loads in dict.fromkeys(probes) if loads not in self._unit_states]
        self._unit_states |= zip(new, self.solve_together(list(map(Loading, new)), approximate=True))
        return [self._unit_states[loads] for loads in probes]

    def solve_arrays(self, p: Array, e: Array, approximate: bool = False) -> tuple[Array, Array]:
        """q and u for each row of p and of e, for work that is too slow as loadings. Rows set aside are ignored."""
        scaling = self.scaling
        scaled = (p * scaling.rows)[:, self.mechanisms.kept], e * scaling.columns / scaling.typical_flexibility
        sides = [Sides(*pair, lambda: [self.field.zeros(e.shape[1])] * len(SHARING_ORDER)) for pair in zip(*scaled)]
        return self._unscaled(*map(np.array, zip(*self._solved(sides, approximate))))

    def _solved(self, sides: Sequence[Sides], approximate: bool) -> list[tuple[Array, Array]]:
        try:
            return self.solver.solve(sides, approximate)
        except CannotFollow as error:
            raise self._cannot_follow(error.forces) from None

    def _unscaled(self, q: Array, moved: Array) -> tuple[Array, Array]:
        kept, scaling = self.mechanisms.kept, self.scaling
        u = self.field.zeros(*moved.shape[:-1], len(kept))
        u[..., kept] = moved
        return q * scaling.columns, u * scaling.rows * scaling.typical_flexibility

    def _sides(self, actions: Actions) -> Sides:
        scaling = self.scaling
        e = scaling.vector(actions.deformations.values(), -actions.settlements) / scaling.typical_flexibility
        sharing = partial(self.equations.sharing_deformations, actions)
        return Sides((actions.p * scaling.rows)[self.mechanisms.kept], e, sharing)

    def _response(self, actions: Actions, solution: tuple[Array, Array]) -> Response:
        response, kept = Response(self, actions, *self._unscaled(*solution)), self.mechanisms.kept
        if not kept.all():
            self._check_balance(response, self._rows_set_aside @ solution[0] - (actions.p * self.scaling.rows)[~kept])
        return response

    @cached_property
    def _rows_set_aside(self) -> Matrix:
        return self.scaling.A.only_rows(~self.mechanisms.kept)

    def _check_balance(self, state: State, unbalanced: Array) -> None:
        for row, force in zip(np.flatnonzero(~self.mechanisms.kept).tolist(), unbalanced):
            if force and not self.field.is_zero(force, 1000 * state.force_scale):
                if self.mechanisms.free_rows:
                    raise self.mechanisms.mechanism()
                fix = self.mechanisms.restraint(row)
                free = fix.replace("hold", "nothing holds") if fix.startswith("hold") else "a member is free to spin"
                raise MechanismError(f"under this load the structure is a mechanism: {free}", hint=f"to stop it, {fix}")

    def _cannot_follow(self, forces: Array) -> NoAnswerError:
        structure, sizes = self.structure, abs(self.equilibrium.by_member(forces))
        members, places = np.nonzero(sizes > max(1e-4 * sizes.max(), 1e-7 * abs(forces).max()))
        in_links = abs(forces[self.equilibrium.link_columns]) > 1e-4 * abs(forces).max()
        tied = next((constraint for constraint in structure.constraints if in_links[constraint.ties].any()), None)
        if tied and not len(members):
            message = "supports that a constraint ties together cannot move apart as the settlement asks"
            return CannotFollowError(message, tied.path, "let them settle alike, or give the supports `springs`")
        if not len(members):
            return CannotFollowError("two rigid supports in one direction cannot follow the imposed movement")
        in_bending = {SHEAR: MOMENT, SHEAR_Z: MOMENT_Y}  # which is how rigid members resist a shear
        resisting = {in_bending.get(force, force) for force in np.array(structure.basic_forces)[places].tolist()}
        missing = listed(("EA (axial)" if force == AXIAL else STIFFNESSES[force] for force in sorted(resisting)), "or")
        names = listed(dict.fromkeys(structure.members[member].name for member in members))
        return CannotFollowError(
            f"rigid members cannot follow the imposed movement, since {names} would have to change shape",
            structure.member_paths[members[0]],
            f"give {missing} in the section and count it in `effects`, or free a {'constraint' if tied else 'support'}",
        )
