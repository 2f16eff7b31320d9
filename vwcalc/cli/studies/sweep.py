"""The job of `sweep`."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

from vwcalc.answering.run import Run
from vwcalc.answering.solution import Choices
from vwcalc.cli.jobs import Outcome, Style, progress
from vwcalc.present.data.sweep import sweep_data, sweep_rows
from vwcalc.present.sheets.studies.sweep import sweep_sheet
from vwcalc.studies.sweep import swept_over


@dataclass
class Sweep:
    style: Style
    plot: str | None
    over: str | list[str]
    until: str | None
    choices: Choices

    def __call__(self, run: Run) -> Outcome:
        swept = swept_over(run, self.over, self.until, self.choices, partial(progress, run, "Sweeping"))
        data = partial(sweep_data, swept)
        printed = self.style.written(partial(sweep_sheet, swept), data, lambda: sweep_rows(swept, data()))
        if not self.plot:
            return Outcome(printed, swept.warnings)
        from vwcalc.present.pictures.charts import sweep_chart

        return Outcome(printed, swept.warnings, [(self.plot, sweep_chart(swept).saved(self.plot))])
