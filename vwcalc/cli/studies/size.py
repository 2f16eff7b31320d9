"""The job of `size`."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

from vwcalc.answering.run import Run
from vwcalc.cli.jobs import Outcome, Style, progress
from vwcalc.present.data.sizing import sizing_data, sizing_rows
from vwcalc.present.sheets.studies.sizing import sizing_sheet
from vwcalc.studies.design import design


@dataclass
class Size:
    style: Style
    plot: str | None
    output: str | None
    case: str | None
    full: bool
    catalogue: bool = False

    def __call__(self, run: Run) -> Outcome:
        with progress(run, "Sizing", None) as advance:
            model, sized, proof, text = design(run, self.case, self.catalogue, self.output or "<resized>", advance)
        data = partial(sizing_data, model, sized, proof)
        printed = self.style.written(
            partial(sizing_sheet, model, sized, proof, self.full), data, lambda: sizing_rows(data())
        )
        files: list[tuple[str, str | bytes]] = [(self.output, text)] if self.output else []
        if self.plot:
            from vwcalc.present.pictures.charts import sizing_picture

            files.append((self.plot, sizing_picture(model, sized).saved(self.plot)))
        return Outcome(printed, proof.warnings, files)
