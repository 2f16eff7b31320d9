"""The job of `plot`."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass

from vwcalc.answering.run import Run
from vwcalc.cli.jobs import Outcome
from vwcalc.errors import Finding, nearest
from vwcalc.model.model import Model
from vwcalc.present.pictures.drawing import Drawing
from vwcalc.present.pictures.drawing import views_named as views_named
from vwcalc.present.pictures.planes import WHOLE
from vwcalc.present.pictures.planes import Cut as Cut


@dataclass
class Plot:
    output: str
    views: list[str]
    case: str | None
    find: str | None
    cut: Cut = WHOLE

    def __call__(self, run: Run) -> Outcome:
        figure, warnings = Drawing(self.views, self.case, self.find, self.cut)(run)
        return Outcome("", [*warnings, *self._unused_find(run)], [(self.output, figure.saved(self.output))])

    def _unused_find(self, run: Run) -> Iterator[Finding]:
        """Without the views of one answer, --find only places a pattern load."""
        model = run.last_read
        if not self.find or {"unit-load", "work"} & set(self.views) or not isinstance(model, Model):
            return
        if self.find not in (names := [question.name for question in model.questions]):
            yield Finding(f"--find {self.find}: no question has that name", hint=nearest(self.find, names, "names"))
        elif not any(map(model.has_pattern, model.cases)):
            yield Finding(f"--find {self.find} has no effect on these views", hint="add --show unit-load or work")
