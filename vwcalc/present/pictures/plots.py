"""Which panels make up a plot."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from copy import copy
from typing import NamedTuple

from vwcalc.algebra.scalars import Array
from vwcalc.answering.verdicts import Uses
from vwcalc.methods.unit_load import UnitLoad
from vwcalc.model.model import Model
from vwcalc.model.structure import FORCES
from vwcalc.present.pictures.canvas.page import Page, drawing, page
from vwcalc.present.pictures.canvas.panel import Panel
from vwcalc.present.pictures.scene import Plane, Scene
from vwcalc.present.pictures.views import maps
from vwcalc.present.pictures.views.diagrams import ORDER, diagram_view, force_tracks, forces_behind, usual_forces
from vwcalc.present.pictures.views.model import mechanism_view, model_view
from vwcalc.present.pictures.views.movements import deflected_view, marked_on, mode_view
from vwcalc.solving.answer import Answer, ShownCase


def _rows(scene: Scene, panels: Sequence[Panel], in_pairs: bool = False) -> list[Sequence[Panel]]:
    is_wide = scene.is_flat or (scene.is_crowded and scene.size[0] > 260)
    across = 1 if is_wide and not in_pairs else 2
    return [panels[i : i + across] for i in range(0, len(panels), across)]


def _case_panels(scene: Scene, case: ShownCase, shown: Sequence[str], answers: Sequence[Answer]) -> Iterator[Panel]:
    """With no views named: the model, the deflected shape, and each diagram that is not empty."""
    prefix, state = f"{case.name}: " if len(scene.model.cases) > 1 else "", case.state
    scene = scene.of_state(state, case.analysis.structure)
    if "model" in shown or "usual" in shown:
        loaded = copy(scene)
        loaded.model = case.analysis.model  # which alone knows which of its loads are self-weight
        yield model_view(loaded, case.loading, f"{prefix}model" if prefix else "Model", state)
    if "deflected" in shown or "usual" in shown:
        title = f"{prefix}deflected shape" if prefix else "Deflected shape"
        yield deflected_view(scene, state, title, marked_on(case, answers))
    for force in ORDER:
        tracks = force_tracks(scene, state, force) if "usual" in shown and force in usual_forces(scene) else []
        if tracks or FORCES[force] in shown:
            yield diagram_view(scene, state, force, prefix, tracks=tracks)


def _pairs(scene: Scene, answer: Answer, prefix: str = "") -> Iterator[list[Panel]]:
    """The real and the unit-load diagram of each force that matters to the answer."""
    record = answer.calculation
    if record and record.kind == "stages":
        yield from (pair for part, _ in record.parts for pair in _pairs(scene, part, f"{part.case}: "))
        return
    assert isinstance(record, UnitLoad)
    scene = scene.on(record.real.structure) if scene.model.stages else scene
    for force in forces_behind(scene, answer, record):
        yield [
            diagram_view(scene, record.real, force, f"{prefix}Real "),
            diagram_view(scene, record.virtual, force, f"{prefix}Unit-load ", unit_load=True),
        ]


class Shown(NamedTuple):
    """What has been solved for a plot."""

    cases: Sequence[ShownCase]
    movements: Sequence[Answer]  # to mark on the deflected shapes
    answer: Answer | None  # whose work is drawn
    uses: Uses | None
    modes: Sequence[Answer]


def plot(model: Model, plane: Plane | None, names: Sequence[str], shown: Shown) -> Page:
    with drawing():
        scene, answer = Scene(model, plane=plane), shown.answer
        if "unit-load" in names and (scene.is_flat or scene.is_crowded):
            scene = Scene(model, 270, 220, plane)
        panels = [panel for case in shown.cases for panel in _case_panels(scene, case, names, shown.movements)]
        advice = "Hinges are not drawn. --line, --level or --plane draws one frame or floor." * scene.is_tangled
        note = " ".join(filter(None, [scene.note(), advice, *(_pattern_note(case) for case in shown.cases if panels)]))
        panels += [mode_view(scene, mode) for mode in shown.modes]
        if shown.uses is not None:
            panels.insert(0, maps.utilisation_view(scene, shown.uses))
        if answer and "work" in names:
            title = f"Work map: {answer.question.name}" + f", {answer.case}" * (len(model.cases) > 1)
            panels.append(maps.work_view(scene.of_case(answer.case), answer, title))
        rows = _rows(scene, panels, in_pairs="unit-load" in names)
        pairs = list(_pairs(scene, answer)) if answer and "unit-load" in names else []
        return page([*rows, *pairs], model.title, note)


def _pattern_note(case: ShownCase) -> str:
    name = case.name if len(case.analysis.model.cases) > 1 else "It"
    return case.words and f"{name} is drawn {case.words}."


def mechanism_plot(model: Model, plane: Plane | None, case: str, motion: Array | None) -> Page:
    with drawing():
        scene = Scene(model, plane=plane).of_case(case)
        panels = [model_view(scene, model.cases[case], "Model"), mechanism_view(scene, motion)]
        return page(_rows(scene, panels), model.title, scene.note())


def model_plot(model: Model, cases: Sequence[str]) -> Page:
    """The structure and its loads, unsolved."""
    with drawing():
        scene = Scene(model)
        panels = [
            model_view(scene.of_case(case), model.cases[case], case if len(model.cases) > 1 else "") for case in cases
        ]
        return page(_rows(scene, panels), model.title, scene.note())
