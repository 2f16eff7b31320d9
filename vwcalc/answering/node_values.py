"""The displacements and the reactions of a case, node by node."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import cast

from vwcalc.algebra.scalars import Scalar
from vwcalc.answering.formatters import Formatter, formatter, movement_formatter
from vwcalc.mechanics.motion import node_motion
from vwcalc.mechanics.system import Response
from vwcalc.mechanics.work import unbounded_ends
from vwcalc.model.loads import Loading, NodeLoad
from vwcalc.model.model import ModelBase
from vwcalc.model.questions import force_dimension
from vwcalc.model.structure import is_angular


def node_formatters(model: ModelBase, state: Response) -> list[Formatter]:
    """For each of the six directions."""
    values = state.u.tolist() if model.field.exact else ()
    return [
        movement_formatter(model, is_angular(i), state.scale_of(is_angular(i), moves=True), values) for i in range(6)
    ]


def reaction_formatters(model: ModelBase, state: Response) -> list[Formatter]:
    return [
        formatter(model, force_dimension(i), state.scale_of(is_angular(i)) * (100 if state.equations.is_large else 1))
        for i in range(6)
    ]


def node_displacements(state: Response, nodes: Sequence[int]) -> Iterator[tuple[int, dict[int, Scalar]]]:
    """Without the directions that have no one value: at a joint that is free to spin, or where a stiffness vanishes."""
    structure, rows, loose = state.structure, state.equations.equilibrium.node_rows, state.undetermined
    tips = {node for member in state.singular_members() for node in structure.members[member].nodes}
    for node in (node for node in nodes if node not in structure.inner):
        motion = node_motion(state, node)
        known = [i for i, is_loose in zip(structure.kind.freedoms, loose[rows[node]].tolist()) if not is_loose]
        yield node, {i: motion[i] for i in known if node not in tips or _is_bounded(state, node, i)}


def _is_bounded(state: Response, node: int, direction: int) -> bool:
    if state.stages:
        return all(_is_bounded(cast(Response, part), node, direction) for part, _ in state.stages)
    return not any(
        unbounded_ends(state.system.solve(Loading([NodeLoad(node, state.structure.unit(direction))])), state)
    )


def reactions(state: Response) -> Iterator[tuple[int, dict[int, Scalar]]]:
    for node in state.structure.links_at:
        force = state.reaction(node)
        yield node, {i: force[i] for i in state.structure.held_directions(node)}
