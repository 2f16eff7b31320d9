"""The JSON of `solve`, from which the Python API is built too.

A formula stays a tree here. JSON writes it in Python's syntax, and the API turns it into SymPy.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NotRequired, TypedDict

from vwcalc.algebra.formula import tree
from vwcalc.algebra.formula.notation import python
from vwcalc.algebra.formula.tree import Expr
from vwcalc.algebra.scalars import Scalar
from vwcalc.answering.breakdown import (
    amplification,
    components_of,
    energy_shares,
    envelope,
    pieces_in_file_x,
    position_of,
    terms_of,
    work_by_name,
)
from vwcalc.answering.checks import Check, is_worse
from vwcalc.answering.formatters import Formatter, formatter, formatter_of, use_formatter
from vwcalc.answering.node_values import node_displacements, node_formatters, reaction_formatters, reactions
from vwcalc.answering.solution import SolvedModel, Unanswered
from vwcalc.answering.verdicts import governing, member_of, member_uses
from vwcalc.mechanics.nonlinear.one_way import inactive_parts, one_way_parts
from vwcalc.mechanics.system import Response
from vwcalc.mechanics.terms import COMMON_TERMS, LONG_TERMS
from vwcalc.model.model import Model, ModelBase
from vwcalc.model.questions import LENGTH, NUMBER, Deflection
from vwcalc.model.structure import DIRECTIONS
from vwcalc.present.data.common import Datum, HeadingData, PieceData, Rows, heading, warnings_data
from vwcalc.present.data.loadings import LoadingData, loading_data
from vwcalc.solving.answer import Answer

if TYPE_CHECKING:
    from vwcalc.methods.hand.steps import Equation, Step

NodeTable = dict[str, dict[str, Datum]]


class CheckData(TypedDict):
    kind: str
    against: str
    passed: bool | None


class StepData(TypedDict):
    title: str
    equations: list[str]
    gives: dict[str, str]


class ResultData(TypedDict):
    name: str
    case: str
    value: float | None
    exact: Expr | None
    unit: str
    terms: dict[str, Datum]
    members: NotRequired[dict[str, dict[str, Datum]]]
    stages: NotRequired[dict[str, Datum]]
    position: NotRequired[Datum]
    member: NotRequired[str]
    pieces: NotRequired[list[PieceData]]
    components: NotRequired[dict[str, Datum]]
    checks: NotRequired[list[CheckData]]
    note: NotRequired[str]
    error: NotRequired[str]
    utilisation: NotRequired[float | None]
    loaded: NotRequired[list[str]]
    vehicle_at: NotRequired[list[Datum] | None]
    first_order: NotRequired[float | None]
    amplification: NotRequired[float | None]
    shares: NotRequired[dict[str, float]]
    steps: NotRequired[list[StepData]]
    by: NotRequired[dict[str, Datum]]


class ExtremeData(TypedDict):
    case: str
    value: Datum
    unit: str


class EnvelopeData(TypedDict):
    name: str
    min: ExtremeData
    max: ExtremeData


CrackedData = TypedDict("CrackedData", {"member": str | None, "from": Datum, "to": Datum, "sense": str})


class CaseData(LoadingData, total=False):
    displacements: NodeTable
    reactions: NodeTable
    equilibrium_error: Datum
    impact_factor: Datum
    slack: list[str]  # the one-way bars that do not work
    open: list[str]  # the nodes whose stops do not touch
    cracked: list[CrackedData]  # the stretches where the moment passes M_cr


class VerdictData(TypedDict):
    name: str
    case: str
    member: str | None
    value: Datum
    limit: Datum
    unit: str
    utilisation: float | None
    passed: bool | None
    kind: str  # limit, or at_least
    loaded: NotRequired[list[str]]
    vehicle_at: NotRequired[list[Datum] | None]


class SolutionData(HeadingData):
    indeterminacy: int | None
    results: list[ResultData]
    envelopes: list[EnvelopeData]
    verdicts: list[VerdictData]
    cases: dict[str, CaseData]
    notes: list[str]
    warnings: list[str]


def solution_data(solution: SolvedModel, brief: bool) -> SolutionData:
    analysis = solution.analysis
    return {
        **heading(solution.model),
        "indeterminacy": analysis.system.indeterminacy if analysis and not analysis.structure.has_bed else None,
        "results": [
            _with_steps(solution, each, brief) if isinstance(each, Answer) else _unanswered_data(each)
            for each in solution.outcomes
        ],
        "envelopes": [data for group in solution.by_question() if (data := _envelope_data(group))],
        "verdicts": list(map(_verdict_data, governing(solution))),
        "cases": {case: _case_data(solution.model, case, state, brief) for case, state in solution.states.items()},
        "notes": [*solution.notes, *(_about_model(solution.analysis.model) if solution.analysis else ())],
        "warnings": warnings_data(solution.warnings),
    }


def _with_steps(solution: SolvedModel, answer: Answer, brief: bool) -> ResultData:
    data = result_data(answer, solution.checks[answer], brief)
    if solution.by and answer.work:
        from vwcalc.answering.groupings import work_by

        data["by"] = {part.name: formatter_of(answer).figure(part.work) for part in work_by(answer, solution.by)}
    if answer in solution.derivations:
        data["steps"] = list(_steps_data(solution.derivations[answer].steps))
    return data


def _steps_data(steps: Sequence[Step]) -> Iterator[StepData]:
    """A step that carries an unknown is joined to those after it, as far as the one that finds it. So a program can
    check each step from what it gives and from the steps before."""
    to_come = {known.expr for step in steps for equation in _equations(step) for known in equation.gives}
    titles, equations, used = list[str](), list["Equation"](), set[Expr]()
    kinds = set(map(type, to_come))

    def names(expr: Expr) -> list[Expr]:
        return [part for part in tree.walk(expr) if type(part) in kinds]  # to hash a long sum is slow

    for step in steps:
        titles.append(step.title)
        equations += (own := _equations(step))
        used.update(*(names(side) for equation in own for side in equation.sides))
        gives = {known.expr: known.formula for equation in equations for known in equation.gives}
        to_come -= gives.keys()
        if to_come.isdisjoint(used):
            needs = {name: gives.keys() & names(formula) for name, formula in gives.items()}
            yield StepData(
                title="; ".join(titles),
                equations=[" = ".join(map(python, equation.sides)) for equation in equations],
                gives={python(name): python(gives[name]) for name in _in_order(needs)},
            )
            titles, equations, used = [], [], set()


def _equations(step: Step) -> list[Equation]:
    from vwcalc.methods.hand.steps import Equation, Grid

    lines = (each for line in step.lines for each in (line.equations if isinstance(line, Grid) else [line]))
    return [line for line in lines if isinstance(line, Equation)]


def _in_order(needs: dict[Expr, set[Expr]]) -> Iterator[Expr]:
    """Each name after those in its formula."""
    while needs:
        name = next(name for name, others in needs.items() if others.isdisjoint(needs.keys() - {name}))
        del needs[name]
        yield name


def _unanswered_data(unanswered: Unanswered) -> ResultData:
    name, why = unanswered.question.name, unanswered.error.findings[0].message
    return ResultData(name=name, case=unanswered.case, value=None, exact=None, unit="", terms={}, members={}, error=why)


def formula_of(answer: Answer) -> Expr:
    return formatter_of(answer).for_data.expr(answer.value, list(terms_of(answer).values()))


def result_data(answer: Answer, checks: Sequence[Check], brief: bool) -> ResultData:
    model, shown, has_value = answer.model, formatter_of(answer), answer.has_value
    data: ResultData = {
        "name": answer.question.name,
        "case": answer.case,
        "value": shown.number(answer.value) if has_value else None,
        "exact": formula_of(answer) if has_value and model.field.exact and not model.in_decimals else None,
        "unit": shown.unit,
        "terms": {term: shown.figure(value) for term, value in terms_of(answer).items()},
    }
    if answer.stages:
        data["stages"] = {case: shown.figure(part) for case, part in answer.stages}
    if not brief:
        works = work_by_name(answer).items()
        data["members"] = {name: {term: shown.figure(work) for term, work in by.items()} for name, by in works}
    if isinstance(model, Model) and answer.point:
        data["position"] = formatter(model, LENGTH).figure(position_of(model.structure, answer.point))
        data["member"] = model.structure.members[answer.point.member].name
        over = answer.question.over if isinstance(answer.question, Deflection) else None
        if answer.span and over and not over.run:
            data["member"] = answer.span.name  # a beam's span may hold several members
    if answer.first_order is not None:
        data["first_order"], data["amplification"] = shown.number(answer.first_order), amplification(answer)
    if answer.calculation and answer.calculation.kind == "mode" and not brief:
        data["shares"] = energy_shares(answer, answer.calculation.mode.energy)
    _add_arrangement(data, answer)
    if bounds := [check for check in checks if check.kind != "expect"]:
        data["utilisation"] = max(bounds, key=is_worse).utilisation
    if isinstance(model, Model) and answer.pieces:
        data["pieces"] = _pieces(model, answer)
    if answer.components:
        data["components"] = {DIRECTIONS[i]: shown.figure(part) for i, part in components_of(answer)}
    if checks:
        data["checks"] = [{"kind": check.kind, "against": check.text, "passed": check.passed} for check in checks]
    if answer.note:
        data["note"] = answer.note
    return data


def _add_arrangement(data: ResultData | VerdictData, answer: Answer) -> None:
    """`vehicle_at` has the place of each axle along the path, as an influence line's `max_at` has."""
    if (found := answer.arrangement) and found.model.has_pattern(found.case):
        data["loaded"] = found.loaded
    if found and found.model.has_vehicle(found.case):
        along, axles = formatter(answer.model, LENGTH), found.placing.axles
        data["vehicle_at"] = None if axles is None else [along.figure(x) for x in axles.places]


def _pieces(model: Model, answer: Answer) -> list[PieceData]:
    along, shown = formatter(model, LENGTH).for_data, formatter_of(answer).for_data
    return [
        {
            "from": along.expr(piece.start),
            "to": along.expr(piece.end),
            "exact": shown.curve(piece.curve, piece.end),
            "member": model.structure.members[piece.member].name,
        }
        for piece in pieces_in_file_x(answer)
    ]


def _envelope_data(group: Sequence[Answer]) -> EnvelopeData | None:
    if not (extremes := envelope(group)):
        return None
    low, high = (
        ExtremeData(case=a.case, value=formatter_of(a).figure(a.value), unit=formatter_of(a).unit) for a in extremes
    )
    return EnvelopeData(name=group[0].question.name, min=low, max=high)


def _verdict_data(check: Check) -> VerdictData:
    answer, shown = check.answer, formatter_of(check.answer)
    value, limit = (
        shown.figure(x) if (number := shown.number(x)) is None else number for x in (answer.value, check.allowed)
    )
    data = VerdictData(
        name=answer.question.name,
        case=answer.case,
        member=member_of(answer),
        value=value,
        limit=limit,
        unit=shown.unit,
        utilisation=check.utilisation,
        passed=check.passed,
        kind=check.kind,
    )
    _add_arrangement(data, answer)
    return data


def _cracked_data(model: ModelBase, state: Response) -> list[CrackedData]:
    from vwcalc.mechanics.nonlinear.cracking import cracks_as_named

    structure, along = state.structure, formatter(model, LENGTH)
    return [
        {
            "member": None if structure.is_beam else structure.members[member].name,
            "from": along.figure(start),
            "to": along.figure(end),
            "sense": "sagging" if sense > 0 else "hogging",
        }
        for member, start, end, sense in cracks_as_named(state)
    ]


def _case_data(model: ModelBase, case: str, state: Response, brief: bool) -> CaseData:
    error = Formatter(model.field, in_decimals=model.in_decimals).figure(state.equilibrium_error)
    always = CaseData(equilibrium_error=error)
    if isinstance(model, Model) and case in model.drops:
        always["impact_factor"] = formatter(model, NUMBER).figure(model.drops[case].factor)
    if state.can_crack:
        always["cracked"] = _cracked_data(model, state)
    if one_way_parts(state.structure):
        always["slack"], always["open"] = inactive_parts(state)
    if isinstance(model, Model):
        always = CaseData(**always, **loading_data(model, case))
    if brief:
        return always
    names = state.structure.names

    def table(rows: Iterator[tuple[int, dict[int, Scalar]]], formatters: list[Formatter]) -> NodeTable:
        return {names[node]: {DIRECTIONS[i]: formatters[i].figure(v) for i, v in row.items()} for node, row in rows}

    return (
        CaseData(
            displacements=table(node_displacements(state, range(len(names))), node_formatters(model, state)),
            reactions=table(reactions(state), reaction_formatters(model, state)),
        )
        | always
    )


def result_rows(results: Sequence[ResultData]) -> Rows:
    """A row for each answer, or for each piece of an equation."""
    long_term = [term for term in LONG_TERMS if any(term in result["terms"] for result in results)]
    columns = "name", "case", "value", "unit", "exact", *COMMON_TERMS, "member", "position", "from", "to", *long_term
    yield columns
    for result in results:
        row = {**result, **result["terms"]}
        for each in [{**row, **piece} for piece in result.get("pieces", [])] or [row]:
            yield [each.get(key) for key in columns]


def member_rows(solution: SolvedModel) -> Rows:
    """A row for each member that a limit covers, in the case that is worst for it."""
    columns = "name", "member", "case", "value", "limit", "unit", "utilisation", "passed"
    yield columns
    for check in governing(solution):
        answer, name = check.answer, check.answer.question.name
        shown = use_formatter(answer)
        factor, uses = answer.model.field.sample(shown.factor), member_uses(solution, check)
        for use in uses:
            value, limit = use.value * factor, use.allowed * factor
            yield name, use.span.name, use.case, value, limit, shown.unit, use.usage, use.passed
        if not uses:
            yield list(map(_verdict_data(check).get, columns))


def _about_model(model: Model) -> list[str]:
    pattern = ["The reactions and node displacements of each case have all of a pattern load acting."]
    vehicle = ["The reactions and node displacements of each case have the vehicle off its path."]
    return [*(pattern if model.patches else ()), *(vehicle if model.vehicle_factors else ()), *model.looked_up]
