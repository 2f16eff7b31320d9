"""The job of `report`."""

from __future__ import annotations

import os
from collections.abc import Iterator
from dataclasses import dataclass

from vwcalc import __version__
from vwcalc.answering.run import Run
from vwcalc.answering.solution import Choices, SolvedModel
from vwcalc.answering.steps import add_steps
from vwcalc.cli.documents import document
from vwcalc.cli.jobs import Outcome
from vwcalc.cli.solve import work_out_shown
from vwcalc.errors import Finding
from vwcalc.model.model import Model
from vwcalc.model.questions import Buckling
from vwcalc.present.pictures.plots import Figures
from vwcalc.present.sheets.sheet import Block, Heading, Listing, Paragraph
from vwcalc.present.sheets.solution import is_summed_up, solution_sheet

MOST_LINES = 400  # of the input, in a report


@dataclass
class Report:
    output: str
    choices: Choices
    full: bool
    digits: int
    brief: bool = False

    def __call__(self, run: Run) -> Outcome:
        blocks, warnings = self.sheet(run)
        outcome = document(self.output, blocks, self.digits)
        return outcome._replace(warnings=[*warnings, *outcome.warnings])

    def sheet(self, run: Run) -> tuple[list[Block], list[Finding]]:
        solution = run.solve(self.choices._replace(defers_work=True)).complete()
        is_summary = is_summed_up(solution, False, self.full)
        work_out_shown(solution, is_summary)
        if not is_summary:
            add_steps(solution, is_asked=False)
        solution.warnings = run.placed(solution.warnings)
        title, *rest = solution_sheet(solution, False, self.full, Figures(solution) if solution.analysis else None)
        model = solution.model
        front = ([Paragraph(model.notes)] if model.notes else []) + [
            Paragraph(f"Warning: {w.message}.", "remark") for w in solution.warnings if w.is_harmless
        ]
        return [title, *front, *rest, *self._record(run, solution)], solution.warnings

    def _record(self, run: Run, solution: SolvedModel) -> Iterator[Block]:
        model = solution.model
        yield Heading("Input and assumptions")
        if isinstance(model, Model):
            analysis, behaviour = solution.analysis, "Members are elastic"
            if analysis and (analysis.solver.laws or analysis.solver.one_way):
                behaviour += f", and linear but for the {'power-law bars' if analysis.solver.laws else 'one-way parts'}"
            if any(state.can_crack for state in solution.states.values()):
                behaviour += ", but crack where the moment passes M_cr"
            buckles = model.is_second_order or any(isinstance(question, Buckling) for question in model.questions)
            unchecked = "Strength is" if buckles else "Strength and buckling are"
            yield Paragraph(
                f"{behaviour}. Movements are small. {unchecked} not checked. "
                "Axial force is positive in tension, and a moment with the local −y face in tension."
            )
        if model.source:
            yield Paragraph(f"Source: {model.source}")
        yield from (
            Paragraph(f"Set on the command line: {name} = {value}") for name, value in run.settings.values.items()
        )
        yield self._listing(run.document.text)
        for key, table in run.document.tables.items():
            yield Paragraph(f"The {key}, from {os.path.basename(table.file)}:")
            yield self._listing(table.text)
        yield Paragraph(f"Calculated by vwcalc {__version__} from {os.path.basename(run.document.name)}.", "remark")

    def _listing(self, text: str) -> Listing:
        lines = text.splitlines()
        shown = lines[: None if self.full else MOST_LINES]
        return Listing(
            "\n".join(shown) + (f"\n… and {len(lines) - len(shown):,} more lines" if len(shown) < len(lines) else "")
        )
