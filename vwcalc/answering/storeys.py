"""A drift over several levels, storey by storey."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from vwcalc.algebra.scalars import Array
from vwcalc.answering.solution import SolvedModel, unvalued
from vwcalc.answering.worst import span_sizes
from vwcalc.model.loads import Loading
from vwcalc.model.questions import Drift
from vwcalc.model.structure import LINEAR, Vector
from vwcalc.search.maxima import first_largest, has_same_spans, search_of
from vwcalc.solving.analysis import Analysis
from vwcalc.solving.answer import Answer


class Storey(NamedTuple):
    """Below one level, in the case and the member that govern there. The figures are in the file's force and length."""

    level: int
    height: float  # that the drift is over, which is less than the storey's where a column has a node in it
    case: str
    member: str
    shear: float
    drift: float
    usage: float | None


def storeys_of(solution: SolvedModel, answers: Sequence[Answer]) -> list[Storey]:
    """From the top down, given one question's answers. There are none while symbols have no values."""
    analysis, question = solution.analysis, answers[0].question
    if analysis is None or not isinstance(question, Drift) or unvalued(analysis.model):
        return []
    if any(
        a.model.field is not analysis.field or not has_same_spans(analysis, analysis.on(a.case), a.question)
        for a in answers
    ):
        return []
    search, levels = search_of(analysis, question), analysis.model.levels
    owners = levels.of_members(np.array([(span.first, span.last) for span in search.spans]))
    if len(numbers := np.unique(owners[owners > 0])) < 2:
        return []
    sizes = np.array([span_sizes(analysis, question, answer.case) for answer in answers])
    sizes[sizes < 1e-11 * sizes.max()] = 0
    uses = sizes / (search.allowed if question.limit else 1)
    heights = analysis.field.samples(analysis.field.array(levels.heights))
    storeys, shears = [], dict[str, Array]()
    for level in reversed(numbers.tolist()):
        spans = np.flatnonzero(owners == level)
        n, k = divmod(first_largest(uses[:, spans].ravel()), len(spans))
        case, span = answers[n].case, spans[k]
        if case not in shears:
            shears[case] = _shears(analysis, case, question.direction or (), heights)
        height = analysis.field.sample(search.spans[span].length)
        usage = float(uses[n, span]) if question.limit else None
        storeys.append(Storey(level, height, case, search.spans[span].name, shears[case][level], sizes[n, span], usage))
    return storeys


def _shears(analysis: Analysis, case: str, direction: Vector, heights: Array) -> Array:
    """Just below each level: the sum of the loads and reactions above, along the direction."""
    structure, field, equations = analysis.structure, analysis.field, analysis.system.equations
    way = np.array([field.sample(x * field.one) for x in direction[LINEAR]] + [0] * 3)
    ups, loading = field.samples(structure.arrays.points[:, structure.kind.up]), analysis.model.cases[case]

    ups = ups[structure.inner.joints(np.arange(len(ups)))]  # a beam that is offset below its level is still on it

    def at_nodes(p: Array) -> Array:
        return np.asarray(field.samples(p)[equations.equilibrium.node_rows] @ way[list(structure.kind.freedoms)])

    forces, state = at_nodes(analysis.first_order.state(case).actions.p), analysis.state(case)
    for member in loading.on_members:  # a column's own load is put on its start node, which may be its top
        start, end = structure.members[member].nodes
        if structure.members[member].bends and ups[start] > ups[end]:
            own = at_nodes(equations.actions(Loading(loading.on_members[member])).p)[start]
            forces[[start, end]] += -own, own
    for load in loading.struck:  # the reaction has it too
        forces[load.node] -= way @ [field.sample(x * field.one) for x in load.value]
    for node in {*state.structure.links_at, *(load.node for load in loading.struck)}:
        forces[node] += way @ [field.sample(x * field.one) for x in state.reaction(node)]
    shears = (ups >= heights[:, None] - 1e-9 * structure.extent) @ forces
    return np.asarray(np.where(abs(shears) > 1e-9 * abs(forces).max(), shears, 0))
