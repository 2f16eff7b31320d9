"""The job of `report`."""

from __future__ import annotations

from dataclasses import dataclass

from vwcalc import __version__
from vwcalc.answering.run import Run
from vwcalc.answering.solution import Choices
from vwcalc.cli.documents import document
from vwcalc.cli.jobs import Outcome
from vwcalc.errors import Finding
from vwcalc.present.pictures.figures import Figures
from vwcalc.present.sheets.illustrator import Illustrator
from vwcalc.present.sheets.report.extent import Extent
from vwcalc.present.sheets.report.sheet import report_sheet
from vwcalc.present.sheets.report.working import worked_answers
from vwcalc.present.sheets.sheet import Block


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
        extent = Extent.BRIEF if self.brief else Extent.FULL if self.full else Extent.USUAL
        solution = run.solve(self.choices._replace(defers_work=True)).complete()
        failing = (check.answer for checks in solution.checks.values() for check in checks if check.passed is False)
        solution.work_out([*worked_answers(solution, extent), *(failing if self.full else ())])
        solution.warnings = run.placed(solution.warnings)
        pictures = Figures(solution, self.brief) if solution.analysis else Illustrator()
        blocks = report_sheet(solution, run.document, __version__, self._options(run), extent, pictures)
        return list(blocks), solution.warnings

    def _options(self, run: Run) -> str:
        """Those that change the results."""
        given = [f"--set {name}={value}" for name, value in run.settings.values.items()]
        given += [f"--{key} {value}" for key in ("case", "method") if (value := getattr(self.choices, key))]
        return " ".join([*given, *(f"--{flag}" for flag in ("exact", "symbolic") if getattr(run.settings, flag))])
