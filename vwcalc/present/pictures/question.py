"""The drawing of a problem as it is set. It is made from a model that nothing has been solved for."""

from __future__ import annotations

import textwrap
from collections.abc import Sequence

import numpy as np

from vwcalc.algebra.numeric.floats import FLOATS
from vwcalc.answering.run import Run
from vwcalc.errors import InputError
from vwcalc.model.long_term import long_term_feature
from vwcalc.model.model import Model
from vwcalc.present.pictures.canvas.page import Page, drawing, page
from vwcalc.present.pictures.canvas.panel import FONT, Panel, text_size
from vwcalc.present.pictures.scene import Plane, Scene
from vwcalc.present.pictures.views.model import model_view
from vwcalc.present.sheets.question import data_of, plain_cases
from vwcalc.reading.problem.reader import read_in

MOST_LINES = 30  # of data, under a picture


def model_as_set(run: Run) -> Model:
    """The usual reading finds the unknowns, and the peak force of a weight that falls. Those are results."""
    model = read_in(None if run.exact else FLOATS, run.document, run.settings)
    if not isinstance(model, Model):
        raise InputError("a question is drawn from a structure, and a measured problem has none", ("kind",))
    if feature := long_term_feature(model):
        raise InputError(f"a question sheet cannot state {feature}, so a student would lack some of the data")
    return model


def question_panels(model: Model, cases: Sequence[str] = (), plane: Plane | None = None) -> tuple[list[Panel], str]:
    """One for each case, and what has to be said about them all."""
    with drawing():
        scene, has_several = Scene(model, plane=plane), len(model.cases) > 1
        titles = {case: f"Case {case}" if has_several else "" for case in cases or plain_cases(model)}
        return [model_view(scene, model.cases[case], title).finish() for case, title in titles.items()], scene.note()


def question_plot(model: Model, cases: Sequence[str], plane: Plane | None) -> Page:
    panels, note = question_panels(model, cases, plane)
    with drawing():
        _write_below(panels[-1], data_of(model))
        return page([[panel] for panel in panels], model.title, note)


def _write_below(panel: Panel, sentences: Sequence[str]) -> None:
    (left, bottom), (right, _) = panel.bounds
    columns = int(max(right - left, 300) / (0.55 * FONT))
    lines = [line for sentence in sentences for line in textwrap.wrap(sentence, columns, subsequent_indent="   ")]
    if len(lines) > MOST_LINES:
        lines[MOST_LINES:] = [f"… and {len(lines) - MOST_LINES:,} more lines of data"]
    for n, line in enumerate(lines):
        panel.write(np.array([left + text_size(line, FONT)[0] / 2, bottom - 16 - 1.45 * FONT * n]), line)
