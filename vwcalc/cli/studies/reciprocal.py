"""The job of `reciprocal`."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

from vwcalc.answering.run import Run
from vwcalc.cli.jobs import Outcome, Style
from vwcalc.present.data.reciprocal import reciprocal_data, reciprocal_rows
from vwcalc.present.sheets.studies.reciprocal import reciprocal_sheet
from vwcalc.studies.reciprocal import reciprocity


@dataclass
class Reciprocal:
    style: Style

    def __call__(self, run: Run) -> Outcome:
        found = reciprocity(run.structural("reciprocal"))
        found = found._replace(warnings=run.placed(found.warnings))
        data = partial(reciprocal_data, found)
        printed = self.style.written(partial(reciprocal_sheet, found), data, lambda: reciprocal_rows(data()))
        return Outcome(printed, found.warnings)
