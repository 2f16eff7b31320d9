"""Solves as much as a table needs, and fills it in."""

from __future__ import annotations

from vwcalc.answering.run import Run
from vwcalc.answering.solution import Choices, SolvedModel, cases_of
from vwcalc.answering.warnings import about_solution, about_vehicle
from vwcalc.errors import NoAnswerError
from vwcalc.model.model import Model
from vwcalc.present.data.tables.cases import add_displacements, add_forces, add_reactions
from vwcalc.present.data.tables.table import WholeTable
from vwcalc.present.data.tables.work import add_work
from vwcalc.solving.analysis import Analysis


def whole_table(run: Run, choices: Choices, name: str, is_data: bool, by: str | None = None) -> WholeTable:
    model = run.structural(f"solve --table {name}") if name != "work" else None
    solution = _cases_alone(model, choices) if model else run.solve(choices._replace(defers_work=True))
    if solution.analysis is None:
        run.structural(f"solve --table {name}")  # which refuses it
    assert solution.analysis
    table = WholeTable(name, solution, is_data)
    if name == "work":
        add_work(table, by)
        table.errors = solution.errors
    else:
        {"displacements": add_displacements, "reactions": add_reactions, "forces": add_forces}[name](table)
        table.errors = [finding for error in solution.analysis.unstable.values() for finding in error.findings]
    if any(map(table.model.moving_load, solution.states)) and name != "work":
        table.notes.append("This is one arrangement of the loads that move, and no envelope: `find` gives the worst.")
    if table.model.units.length and table.model.symbols:
        table.notes.append(f"Formulas are in {table.model.units.force} and {table.model.units.length}.")
    solution.warnings, table.errors = run.placed(solution.warnings), run.placed(table.errors)
    return table


def _cases_alone(model: Model, choices: Choices) -> SolvedModel:
    """No question is answered, since the table does not rest on any."""
    analysis = Analysis(model)
    if not (states := analysis.states(cases_of(model, choices.case))):
        raise NoAnswerError.of(finding for error in analysis.unstable.values() for finding in error.findings)
    warnings = dict.fromkeys([*model.warnings, *about_vehicle(model), *about_solution(analysis, states, [])])
    return SolvedModel(model, analysis, states, warnings=list(warnings), notes=list(analysis.findings.notes))
