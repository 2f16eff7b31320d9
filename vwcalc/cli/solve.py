"""The jobs of `solve`."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

from vwcalc.answering.formatters import formatter_of
from vwcalc.answering.run import Run
from vwcalc.answering.solution import Choices as Choices
from vwcalc.answering.solution import SolvedModel, needing_values
from vwcalc.answering.verdicts import governing, member_uses
from vwcalc.cli.jobs import Outcome, Style
from vwcalc.errors import Finding, InputError
from vwcalc.present.data.common import Rows
from vwcalc.present.sheets.service import shown_answer
from vwcalc.present.sheets.solution import is_summed_up, solution_sheet


@dataclass(eq=False, repr=False)
class Solve:
    style: Style
    choices: Choices
    brief: bool
    full: bool
    steps: bool = False
    members: bool = False
    by: str | None = None

    def __call__(self, run: Run) -> Outcome:
        solution = run.solve(self.choices._replace(defers_work=True))
        solution.add_up_by(self.by)
        if self.steps:
            from vwcalc.answering.steps import add_steps

            add_steps(solution, is_asked=True)
        is_a_sheet = self.style.format not in ("json", "csv")
        if is_a_sheet or not self.members:
            work_out_shown(solution, is_a_sheet and is_summed_up(solution, self.brief, self.full))
        solution.warnings = run.placed([*solution.warnings, *self._nothing_to_show(solution)])
        printed = self.style.written(
            partial(solution_sheet, solution, self.brief, self.full, every_member=self.members),
            partial(self._data, solution),
            partial(self._rows, solution),
        )
        return Outcome(printed, solution.warnings, errors=solution.errors)

    def _nothing_to_show(self, solution: SolvedModel) -> Iterator[Finding]:
        case, is_csv = self.choices.case, self.style.format == "csv"
        if not solution.outcomes and (self.brief or is_csv):
            reason = f": no question in `find` is about case {case}" if case else ""
            hint = f"leave out {'--format csv' if is_csv else '--brief'} for the reactions, or add a question"
            yield Finding(f"there is no answer to show{reason}", hint=hint)
        elif self.by and not any(answer.work or answer.probes for answer in solution.answers):
            hint = "ask for a movement or an energy, by the unit load"
            yield Finding("--by has no effect, since no answer is a sum of work", hint=hint, is_harmless=True)
        elif self.members and not any(is_csv or member_uses(solution, check) for check in governing(solution)):
            hint = "add a `limit` to a `deflection`, a `drift` or an `at: max`, and give every symbol a value"
            yield Finding("--members has no effect, since no limit covers any members", hint=hint, is_harmless=True)

    def _data(self, solution: SolvedModel) -> object:
        from vwcalc.present.data.solution import solution_data

        return solution_data(solution, self.brief)

    def _rows(self, solution: SolvedModel) -> Rows:
        from vwcalc.present.data.solution import member_rows, result_rows, solution_data

        return member_rows(solution) if self.members else result_rows(solution_data(solution, True)["results"])


@dataclass(eq=False, repr=False)
class SolveTable:
    name: str
    style: Style
    choices: Choices
    brief: bool = False
    by: str | None = None

    def __call__(self, run: Run) -> Outcome:
        from vwcalc.present.data.tables.making import whole_table
        from vwcalc.present.data.tables.table import table_data, table_rows
        from vwcalc.present.sheets.whole_tables import table_sheet

        table = whole_table(run, self.choices, self.name, self.style.format in ("json", "csv"), self.by)
        printed = self.style.written(
            partial(table_sheet, table, self.brief), partial(table_data, table), partial(table_rows, table)
        )
        return Outcome(printed, table.solution.warnings, errors=table.errors)


def work_out_shown(solution: SolvedModel, is_summary: bool) -> None:
    """In a large model a maximum gets its unit load only if its working is to be shown."""
    if is_summary:
        solution.work_out(filter(None, [shown_answer(solution)]))
    else:
        solution.work_out(solution.with_working())


@dataclass(eq=False, repr=False)
class OneValue:
    name: str
    choices: Choices
    digits: int | None

    def __call__(self, run: Run) -> Outcome:
        solution = run.solve(self.choices._replace(defers_work=True))
        answer = solution.named(self.name, "--value")
        solution.work_out([answer])
        if answer.pieces:
            raise InputError(f"--value {self.name}: this is an equation, not one number", hint="use --format json")
        if (number := formatter_of(answer).number(answer.value)) is None:
            field = answer.model.field
            error = InputError(f"--value {self.name}: the answer is a formula, not one number")
            raise needing_values(error, sorted(field.symbols(answer.value) - field.values.keys()))
        return Outcome(f"{number:.{self.digits or 12}g}\n", solution.warnings)
