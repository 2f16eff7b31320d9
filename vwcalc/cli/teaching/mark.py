"""The job of `mark`."""

from __future__ import annotations

import os
from dataclasses import dataclass
from functools import partial

from vwcalc.answering.run import Run, execute, refuse_warnings
from vwcalc.cli import console, jobs
from vwcalc.cli.jobs import Outcome, Style
from vwcalc.cli.options import Options
from vwcalc.errors import InputError
from vwcalc.marking import marks
from vwcalc.marking.template import template
from vwcalc.marking.working import Working, read_working
from vwcalc.present.data.marks import marks_data, marks_rows
from vwcalc.present.sheets.studies.marks import marks_sheet
from vwcalc.reading.syntax.document import Document


@dataclass
class MarkOne:
    working: Working
    style: Style
    hints_only: bool

    def __call__(self, run: Run) -> tuple[Outcome, bool]:
        found = marks.mark(run, self.working)
        found = found.hints_only() if self.hints_only else found
        data = partial(marks_data, found)
        printed = self.style.written(partial(marks_sheet, found), data, lambda: marks_rows(data()))
        return Outcome(printed, found.warnings), found.first_wrong is None


def mark(problem: str, working: str, given: Options, hints_only: bool) -> int:
    """The exit status."""
    if os.path.isdir(problem):
        from vwcalc.cli.teaching.mark_class import mark_class

        return mark_class(problem, working, given, hints_only)
    if problem == working == "-":
        raise InputError("the problem and the working cannot both come from standard input")
    settings, document = jobs.settings_of(given), Document.from_file(problem)
    job = MarkOne(read_working(working), jobs.style(given), hints_only)
    outcome, is_right = execute(document, settings, job, partial(console.progress, "Working exactly"))
    refuse_warnings(settings, outcome.warnings)
    console.print_findings(outcome.warnings, are_warnings=True)
    jobs.show(outcome.printed)
    return 0 if is_right else 1


def blank(run: Run) -> Outcome:
    return Outcome(template(run))
