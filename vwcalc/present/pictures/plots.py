"""Which panels make up a plot, and the figures of a report."""

from __future__ import annotations

import re
import zlib
from collections.abc import Iterator, Sequence

from vwcalc.algebra.scalars import Array
from vwcalc.answering.solution import SolvedModel
from vwcalc.answering.verdicts import uses_by_member
from vwcalc.methods.beams.hand.area_beam import AreaSketch
from vwcalc.methods.beams.hand.elastic_line import Deflected
from vwcalc.methods.beams.hand.superposition.in_cases import CaseSketch
from vwcalc.methods.force_method import Releases
from vwcalc.methods.hand.page import Picture
from vwcalc.methods.unit_load import UnitLoad
from vwcalc.model.loads import Loading
from vwcalc.model.model import Model
from vwcalc.model.structure import AXIAL, FORCES, MOMENT, MOMENT_Y, SHEAR, SHEAR_Z, TORQUE
from vwcalc.present.pictures import views
from vwcalc.present.pictures.areas import area_view
from vwcalc.present.pictures.diagrams import diagram_view, force_tracks
from vwcalc.present.pictures.page import Page, drawing, page
from vwcalc.present.pictures.panel import Panel
from vwcalc.present.pictures.released import released_view
from vwcalc.present.pictures.scene import Scene
from vwcalc.present.pictures.standard_cases import cases_view
from vwcalc.present.sheets.illustrator import Illustrator
from vwcalc.present.sheets.sheet import Block, Figure
from vwcalc.solving.answer import Answer, ShownCase

_ORDER = (AXIAL, SHEAR, SHEAR_Z, MOMENT, MOMENT_Y, TORQUE)
_BEHIND = {
    "bending": (MOMENT, MOMENT_Y),
    "axial": (AXIAL,),
    "creep": (),
    "shear": (SHEAR, SHEAR_Z),
    "torsion": (TORQUE,),
    "thermal": (MOMENT, AXIAL),
    "imposed": (MOMENT, AXIAL),
    "cracking": (MOMENT,),
}


def _rows(scene: Scene, panels: Sequence[Panel]) -> list[Sequence[Panel]]:
    across = 1 if scene.is_flat or scene.is_crowded else 2
    return [panels[i : i + across] for i in range(0, len(panels), across)]


def _case_panels(scene: Scene, case: ShownCase, shown: Sequence[str]) -> Iterator[Panel]:
    """With no views named: the model, the deflected shape, and each diagram that is not empty."""
    prefix, state = f"{case.name}: " if len(scene.model.cases) > 1 else "", case.state
    scene = scene.on(state.structure if state.stages else case.analysis.structure)
    if "model" in shown or "usual" in shown:
        yield views.model_view(scene, case.loading, f"{prefix}model" if prefix else "Model", state)
    if "deflected" in shown or "usual" in shown:
        yield views.deflected_view(scene, state, f"{prefix}deflected shape" if prefix else "Deflected shape")
    for force in _ORDER:
        if FORCES[force] in shown or (
            "usual" in shown and force in scene.structure.kind.forces and force_tracks(scene, state, force)
        ):
            yield diagram_view(scene, state, force, prefix)


def _step_panels(scene: Scene, picture: Picture) -> Iterator[Panel]:
    scene = scene.on(picture.state.structure) if scene.model.stages else scene
    if isinstance(picture.sketch, CaseSketch):
        yield cases_view(scene, picture.sketch)
    elif isinstance(picture.sketch, AreaSketch):
        yield area_view(scene, picture.sketch)
    elif isinstance(picture.sketch, Releases):
        yield released_view(scene, picture.sketch.redundants, picture.state.structure.links)
    elif isinstance(picture.sketch, Deflected):
        yield views.deflected_view(scene, picture.state, "The elastic line")
    elif not picture.forces:
        yield views.free_body_view(scene, picture.state, picture.is_unit)
    for force in picture.forces:
        if force_tracks(scene, picture.state, force):
            yield diagram_view(scene, picture.state, force, unit_load=picture.is_unit)


def _pairs(scene: Scene, answer: Answer, prefix: str = "") -> Iterator[list[Panel]]:
    """The real and the unit-load diagram of each force that matters to the answer."""
    record = answer.calculation
    if record and record.kind == "stages":
        yield from (pair for part, _ in record.parts for pair in _pairs(scene, part, f"{part.case}: "))
        return
    assert isinstance(record, UnitLoad) and answer.work
    scene = scene.on(record.real.structure) if scene.model.stages else scene
    works = {term: abs(scene.numbers(array)).sum() for term, array in answer.work.members.items()}
    wanted = [
        force
        for term, size in works.items()
        if size > 0.02 * max(works.values())
        for force in _BEHIND.get(term, (AXIAL,))
    ]
    forces = [
        f for f in _ORDER if f in wanted and f in scene.structure.kind.forces and force_tracks(scene, record.virtual, f)
    ]
    for force in forces or scene.structure.kind.forces[-1:]:
        yield [
            diagram_view(scene, record.real, force, f"{prefix}Real "),
            diagram_view(scene, record.virtual, force, f"{prefix}Unit-load ", unit_load=True),
        ]


def plot(
    model: Model,
    cases: Sequence[ShownCase],
    answer: Answer | None,
    shown: Sequence[str],
    uses: Array | None = None,
    modes: Sequence[Answer] = (),
) -> Page:
    with drawing():
        scene = Scene(model)
        if "unit-load" in shown and (scene.is_flat or scene.is_crowded):
            scene = Scene(model, 270, 220)
        panels = [panel for case in cases for panel in _case_panels(scene, case, shown)]
        note = " ".join(filter(None, [scene.note(), *(_pattern_note(case) for case in cases if panels)]))
        panels += [views.mode_view(scene, mode) for mode in modes]
        if uses is not None:
            panels.insert(0, views.utilisation_view(scene, uses))
        if answer and "work" in shown:
            panels.append(views.work_view(scene, answer, f"Work map: {answer.question.name}"))
        rows = [panels[i : i + 2] for i in range(0, len(panels), 2)] if "unit-load" in shown else _rows(scene, panels)
        pairs = list(_pairs(scene, answer)) if answer and "unit-load" in shown else []
        return page([*rows, *pairs], model.title, note)


def _pattern_note(case: ShownCase) -> str:
    name = case.name if len(case.analysis.model.cases) > 1 else "It"
    return case.words and f"{name} is drawn {case.words}."


def mechanism_plot(model: Model, case: str, motion: Array | None) -> Page:
    with drawing():
        scene = _of_case(Scene(model), case)
        panels = [views.model_view(scene, model.cases[case], "Model"), views.mechanism_view(scene, motion)]
        return page(_rows(scene, panels), model.title, scene.note())


def _of_case(scene: Scene, case: str) -> Scene:
    first, *others = scene.model.structures_in(case)
    return scene if others else scene.on(first)


def model_plot(model: Model, cases: Sequence[str]) -> Page:
    """The structure and its loads, unsolved."""
    with drawing():
        scene = Scene(model)
        panels = [
            views.model_view(_of_case(scene, case), model.cases[case], case if len(model.cases) > 1 else "")
            for case in cases
        ]
        return page(_rows(scene, panels), model.title, scene.note())


class StepFigures(Illustrator):
    """Those of a derivation alone."""

    def __init__(self, solution: SolvedModel) -> None:
        self.solution = solution

    @property
    def _model(self) -> Model:
        assert isinstance(self.solution.model, Model)
        return self.solution.model

    def step(self, picture: Picture) -> list[Block]:
        with drawing():
            scene = Scene(self._model)
            return [figure_of(row) for row in _rows(scene, list(_step_panels(scene, picture)))]


class Figures(StepFigures):
    """The pictures of a report. `is_brief` asks for only what a checker needs."""

    def __init__(self, solution: SolvedModel, is_brief: bool = False) -> None:
        super().__init__(solution)
        self.is_brief = is_brief
        self._has_one_loading = len(solution.states) == 1 and not (self._model.patches or self._model.vehicle_factors)

    def model(self) -> list[Block]:
        with drawing():
            scene = Scene(self._model)
            if not self._has_one_loading:
                return [figure_of([views.model_view(scene, Loading(), "")], scene.note())]
            ((case, state),) = self.solution.states.items()
            panel = views.model_view(_of_case(scene, case), self._model.cases[case], "", state)
            return [figure_of([panel], scene.note())]

    def loads(self, case: str) -> list[Block]:
        if self._has_one_loading:
            return []
        with drawing():
            return [figure_of([views.model_view(_of_case(Scene(self._model), case), self._model.cases[case], case)])]

    def utilisation(self) -> list[Block]:
        uses = uses_by_member(self.solution) if len(self._model.structure.members) > 1 else None
        with drawing():
            return [] if uses is None else [figure_of([views.utilisation_view(Scene(self._model), uses)])]

    def case(self, shown: ShownCase) -> list[Block]:
        with drawing():
            scene = Scene(self._model)
            scene = scene if scene.is_flat or scene.is_crowded else _half(scene)
            panels = list(_case_panels(scene, shown, ["usual"]))[self._has_one_loading :]
            return [figure_of(row) for row in _rows(scene, panels)]

    def answer(self, answer: Answer) -> list[Block]:
        assert isinstance(answer.model, Model)
        with drawing():
            scene = Scene(answer.model)
            if answer.calculation and answer.calculation.kind == "mode":
                return [figure_of([views.mode_view(scene, answer)])]
            if not isinstance(answer.calculation, UnitLoad):
                return []
            maps = [[views.work_view(scene, answer, "Work map")]] if len(scene.structure.members) > 1 else []
            return [figure_of(row) for row in (*_pairs(_half(scene), answer), *maps)]


def _half(scene: Scene) -> Scene:
    """Small enough for two to stand side by side on paper, and for one to fit a phone."""
    return Scene(scene.model, 190 if scene.is_flat or scene.is_crowded else 260, 200)


def figure_of(panels: Sequence[Panel], caption: str = "") -> Figure:
    return Figure("".join(map(_inline, panels)), caption)


def _inline(panel: Panel) -> str:
    """Inside a page, an SVG needs no prologue, namespace or metadata, and its ids and styles would clash."""
    svg = page([[panel]])._repr_svg_()
    svg = re.sub(r"<metadata>.*?</metadata>|<style.*?</style>", "", svg, flags=re.DOTALL)
    svg = re.sub(r'(<svg[^>]*?) xmlns:xlink="[^"]*"([^>]*?) xmlns="[^"]*"', r'\1 role="img"\2', svg, count=1)
    svg = re.sub(r'<g id="[^"]*">', "<g>", svg)
    return re.sub(r'(<path id="|<use xlink:href="#)', rf"\g<1>f{zlib.crc32(svg.encode()):x}", svg)
