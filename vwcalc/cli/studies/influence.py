"""The job of `influence`."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

from vwcalc.answering.run import Run
from vwcalc.cli.jobs import Outcome, Style, progress
from vwcalc.present.data.influence import influence_data, influence_rows
from vwcalc.present.sheets.studies.influence import influence_sheet
from vwcalc.studies.influence import influences


@dataclass
class Influence:
    style: Style
    plot: str | None

    def __call__(self, run: Run) -> Outcome:
        model = run.structural("influence")
        with progress(run, "Tracing", len(model.questions)) as advance:
            found = influences(model, advance)
        found = found._replace(warnings=run.placed(found.warnings))
        data = partial(influence_data, found)
        printed = self.style.written(partial(influence_sheet, found), data, lambda: influence_rows(data()))
        if not self.plot:
            return Outcome(printed, found.warnings)
        from vwcalc.present.pictures.charts import influence_chart

        return Outcome(printed, found.warnings, [(self.plot, influence_chart(found).saved(self.plot))])
