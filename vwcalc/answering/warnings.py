"""Warnings about an answer that follows from the file, but should not be taken on trust."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from vwcalc.algebra.scalars import as_float
from vwcalc.errors import Finding
from vwcalc.mechanics.system import Response, Superposed
from vwcalc.model.model import Model
from vwcalc.model.questions import Deflection, Modal
from vwcalc.model.structure import is_angular
from vwcalc.solving.analysis import Analysis
from vwcalc.solving.answer import Answer
from vwcalc.solving.findings import DOUBTFUL

LARGE_MOVEMENT = 0.1  # as a share of the size of the structure
LARGE_TURN = 0.3  # radians; a simple span that turns this much sags by a tenth of its length
_SMALL_ONLY = "the theory is for small movements; check the units of the loads and the section"


def about_solution(analysis: Analysis, states: Mapping[str, Response], answers: Sequence[Answer]) -> Iterator[Finding]:
    for case, state in states.items():
        if remark := _too_large(analysis, state, [answer for answer in answers if answer.case == case]):
            yield Finding(remark + (f" in case {case}" if len(analysis.model.cases) > 1 else ""), hint=_SMALL_ONLY)
            break
    solved = [] if analysis.field.exact else _solved(states)
    errors = [max(state.system.solver.accuracy, as_float(state.equilibrium_error)) for state in solved]
    if max(errors, default=0) > DOUBTFUL:
        hint = "the stiffnesses are very far apart; write `rigid` for the stiffest, or add --exact"
        yield Finding(f"accuracy was lost: the error may be {max(errors):.0e} of the largest values", hint=hint)
    if any(isinstance(answer.question, Deflection) for answer in answers):
        from vwcalc.answering.span_warnings import about_spans

        yield from about_spans(analysis, answers)
    for answer in (answer for answer in answers if isinstance(answer.question, Modal)):
        if analysis.on(answer.case).structure.sections.any(lambda section: section.crept):
            message = f"in case {answer.case}, the {answer.question.name} is found with E after creep"
            yield Finding(message, answer.question.path, "for the short-term E, ask in a case that is not `sustained`")
    if analysis.model.stages:
        from vwcalc.answering.stage_warnings import about_stages

        yield from about_stages(analysis.model, states, answers)
    yield from analysis.warnings


def about_vehicle(model: Model) -> Iterator[Finding]:
    if model.vehicle and not model.vehicle_factors:
        hint = "add the load `{vehicle: 1}` to a case; as it is, only `vwcalc influence` uses it"
        yield Finding("no case has the `vehicle`, so the answers leave it out", ("vehicle",), hint)


def _solved(states: Mapping[str, Response]) -> list[Response]:
    """A sum of cases is as accurate as they are."""
    parts = (
        [part for part, _ in state.parts] if isinstance(state, Superposed) else [state] for state in states.values()
    )
    return list(dict.fromkeys(part for some in parts for part in some))


def _too_large(analysis: Analysis, state: Response, answers: Sequence[Answer]) -> str:
    field, structure = analysis.field, analysis.structure
    if field.open_symbols:
        return ""
    rows = state.equations.equilibrium.node_rows
    sizes = abs(field.array([field.value(u) for u in state.u]).astype(float) if field.exact else state.u)[rows]
    turns = is_angular(state.equations.equilibrium.row_directions[rows[0]])
    asked = [a.model.field.value(a.value or 0) or 0 for a in answers if a.question.is_length]
    extent = (
        max(field.value(x) or 0 for p in structure.points for x in p)
        if field.exact and field.ranks
        else structure.extent
    )
    share = max([sizes[:, ~turns].max(initial=0), *map(abs, asked)]) / (extent or 1)
    if share > LARGE_MOVEMENT:
        return f"a displacement is large: {share:,.0%} of the size of the structure"
    turn = 0 if list(state.singular_members()) else sizes[:, turns].max(initial=0)
    return f"a rotation is large: {turn:.3g} rad" if turn > LARGE_TURN else ""
