"""The figures of a sheet: small, side by side, each with a caption, and none twice."""

from __future__ import annotations

import re
from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import cached_property

import numpy as np

from vwcalc.answering.checks import is_worse
from vwcalc.answering.solution import SolvedModel
from vwcalc.answering.verdicts import governing, members_judged, uses_by_member
from vwcalc.errors import capitalised
from vwcalc.mechanics.state import State
from vwcalc.methods.beams.hand.area_beam import AreaSketch
from vwcalc.methods.beams.hand.elastic_line import Deflected
from vwcalc.methods.beams.hand.superposition.in_cases import CaseSketch
from vwcalc.methods.force_method import Releases
from vwcalc.methods.hand.steps import Picture
from vwcalc.methods.unit_load import UnitLoad
from vwcalc.model.loads import Loading
from vwcalc.model.model import Model
from vwcalc.model.questions import InternalForce, Stress
from vwcalc.present.pictures.buildings import Building
from vwcalc.present.pictures.canvas.panel import Panel
from vwcalc.present.pictures.canvas.svg import WIDEST, side_by_side, width_of
from vwcalc.present.pictures.scene import Scene
from vwcalc.present.pictures.views import maps
from vwcalc.present.pictures.views.areas import area_view
from vwcalc.present.pictures.views.diagrams import (
    diagram_view,
    force_in_member,
    force_tracks,
    forces_behind,
    main_force,
    usual_forces,
)
from vwcalc.present.pictures.views.model import free_body_view, loads_view, model_view
from vwcalc.present.pictures.views.movements import deflected_view, marked_on, mode_view
from vwcalc.present.pictures.views.released import released_view
from vwcalc.present.pictures.views.standard_cases import cases_view
from vwcalc.present.sheets.illustrator import Illustrator
from vwcalc.present.sheets.sheet import Block, Figure
from vwcalc.solving.answer import Answer, ShownCase

FEW_MEMBERS = 4  # each has its labels in any diagram
SQUEEZE = 1.12  # how much wider than the page a row may be, before it is broken


def figure_of(panels: Sequence[Panel], caption: str = "") -> Figure:
    """The notes of the panels go in the caption, and so does the title of one that stands alone."""
    is_alone = len(panels) == 1
    title = capitalised(panels[0].title).removesuffix(".") if is_alone else ""
    sentences = [caption, title and f"{title}.", *(note for panel in panels for note in panel.notes)]
    return Figure(side_by_side(panels, not is_alone), " ".join(filter(None, dict.fromkeys(sentences))))


def figures_of(panels: Iterable[Panel], caption: str = "") -> list[Block]:
    """In as few rows as will hold them."""
    rows: list[list[Panel]] = []
    for panel in panels:
        if rows and sum(map(width_of, [*rows[-1], panel])) <= SQUEEZE * WIDEST:
            rows[-1].append(panel)
        else:
            rows.append([panel])
    continued = caption and f"{re.split(r'[.,:](?: |$)', caption)[0]}, continued."
    return [figure_of(row, continued if n else caption) for n, row in enumerate(rows)]


class StepFigures(Illustrator):
    """Those of a derivation alone."""

    def __init__(self, solution: SolvedModel, is_brief: bool = False) -> None:
        self.solution, self.is_brief = solution, is_brief
        self._drawn: dict[Hashable, State] = {}
        self._curves: set[Hashable] = set()
        self._sketches: list[Block] = []
        self._scenes: dict[Model, Scene] = {}

    @property
    def _model(self) -> Model:
        assert isinstance(self.solution.model, Model)
        return self.solution.model

    def _scene(self, model: Model | None = None) -> Scene:
        model = model or self._model
        return self._scenes.get(model) or self._scenes.setdefault(model, Scene(model))

    def _wide(self, model: Model | None = None) -> Scene:
        """For a picture that stands alone."""
        scene = self._scene(model)
        if scene.is_crowded:
            return scene.fitted(340 if scene.is_tangled else 400, 240 if self.is_brief else 300)
        return scene.fitted(380 if scene.is_flat else 250, 130 if len(scene.members) < 12 else 190, 0.8)

    def _small(self, model: Model | None = None) -> Scene:
        """For two or more in a row. A long truss or a crowded frame cannot be read at half the width."""
        scene = self._scene(model)
        count = len(scene.members)
        if count > 200 or scene.is_tangled or (scene.is_flat and count > 12):
            return self._wide(model)
        if scene.is_flat:
            return scene.fitted(185, 100, 0.6)
        return scene.fitted(*((150, 95) if count < 5 else (175, 150) if count < 20 else (190, 240)), 0.6)

    def _is_new(self, state: State, view: Hashable) -> bool:
        """The state is kept, so that no other takes its id."""
        if (key := (id(state), view)) in self._drawn:
            return False
        self._drawn[key] = state
        return True

    @np.errstate(all="ignore")
    def step(self, picture: Picture) -> list[Block]:
        figures = [figure for figure in figures_of(self._step_panels(picture)) if figure not in self._sketches]
        self._sketches += figures
        return figures

    def _step_panels(self, picture: Picture) -> Iterator[Panel]:
        scene, state, sketch = self._scene(), picture.state, picture.sketch
        is_fine = isinstance(sketch, CaseSketch | AreaSketch)
        scene = scene if is_fine else scene.fitted(300, 90, 0.5) if scene.structure.is_beam else self._small()
        scene = scene.on(state.structure) if scene.model.stages else scene
        if isinstance(sketch, CaseSketch):
            yield cases_view(scene, sketch)
        elif isinstance(sketch, AreaSketch):
            yield area_view(scene, sketch)
        elif isinstance(sketch, Releases):
            yield released_view(scene, sketch.redundants, state.structure.links)
        elif isinstance(sketch, Deflected):
            yield from self._deflected(scene, state, "The elastic line")
        elif not picture.forces and (scene.is_flat or not self.is_brief) and self._is_new(state, "free body"):
            yield free_body_view(scene, state, picture.is_unit)
        yield from self._diagrams(scene, state, picture.forces, "Unit-load " * picture.is_unit, picture.is_unit)

    def _deflected(self, scene: Scene, state: State, title: str, shown: ShownCase | None = None) -> Iterator[Panel]:
        solution = self.solution
        for case in (case for case, solved in solution.states.items() if solved is state and not shown):
            shown = ShownCase.of(case, solution.analysis) if solution.analysis else None
        if self._is_new(state, "deflected"):
            yield deflected_view(scene, state, title, marked_on(shown, solution.answers) if shown else ())

    def _diagrams(
        self,
        scene: Scene,
        state: State,
        forces: Iterable[int],
        prefix: str = "",
        is_unit: bool = False,
        asked: int | None = None,
    ) -> Iterator[Panel]:
        for force in forces:
            tracks = force_tracks(scene, state, force)
            shape = np.concatenate([track.values[..., 0].ravel() for track in tracks] or [np.zeros(0)])
            size = abs(shape).max(initial=0)
            key = force, is_unit, f"{size:.7g}", (np.round(shape / size + 1e-8, 5) + 0).tobytes(), asked
            if tracks and key not in self._curves:  # a hand method solves for the same forces again
                self._curves.add(key)
                yield diagram_view(scene, state, force, prefix, is_unit, tracks, asked)


class Figures(StepFigures):
    """The pictures of a report. `is_brief` asks for only what a checker needs."""

    @cached_property
    def _only_case(self) -> str | None:
        model, states = self._model, self.solution.states
        return next(iter(states)) if len(states) == 1 and not (model.patches or model.vehicle_factors) else None

    @cached_property
    def _building(self) -> Building | None:
        return Building.of(self._scene())

    @np.errstate(all="ignore")
    def model(self) -> list[Block]:
        scene, case = self._wide(), self._only_case
        loads = self._loads(case) if case and scene.is_crowded else []
        if self._building:
            words = f"The structure: each frame and floor that differs. {self._building.left_out} {scene.note()}"
            return [*figures_of(self._building.model(), " ".join(words.split())), *loads]
        if scene.is_crowded:
            colours, keys = maps.sorts_of(self._model)
            if loads and not (keys or scene.has_grid):  # the drawing of the loads says it all
                return loads
            panels = [maps.sections_view(scene.fitted(350, 260), colours, ""), *[maps.legend(keys)] * bool(keys)]
            return [*figures_of(panels, f"The structure. {scene.note()}".strip()), *loads]
        if not case:
            return figures_of([model_view(scene, Loading(), "")], f"The structure. {scene.note()}".strip())
        state = self.solution.states[case]
        if self.is_brief:  # this is its free body, but for the supports
            self._is_new(state, "free body")
        panel = model_view(scene.of_case(case), self._model.cases[case], "", state)
        return figures_of(
            [panel], f"The structure, with its loads in red and reactions in green. {scene.note()}".strip()
        )

    @np.errstate(all="ignore")
    def loads(self, case: str) -> list[Block]:
        return [] if self._only_case else self._loads(case)

    def _loads(self, case: str) -> list[Block]:
        model, loading = self._model, self._model.cases[case]
        caption = f"The loads of {case}." if len(model.cases) > 1 else "The structure under its loads."
        caption += " All of the pattern load is drawn." * model.has_pattern(case)
        if self._building:
            panels, words = self._building.loads(case, 3 if self.is_brief else 6)
            return figures_of(panels, f"{caption} {words}".strip())
        if not loading.loads:
            return []
        is_long = self._scene().is_flat and (model.structure.is_beam or not self.is_brief)
        scene = self._wide() if self._scene().is_crowded or is_long else self._small()
        return figures_of([loads_view(scene.of_case(case), loading, "")], caption)

    @np.errstate(all="ignore")
    def utilisation(self) -> list[Block]:
        if len(self._model.structure.members) == 1 or (uses := uses_by_member(self.solution)) is None:
            return []
        if self._building:
            checks = sorted(governing(self.solution), key=is_worse, reverse=True)
            panels = self._building.utilisation(uses, [check.answer for check in checks])
            return figures_of(panels, "Utilisation, in the planes that hold the governing members.")
        return figures_of([maps.utilisation_view(self._wide(), uses)])

    def _ranked(self, case: str) -> list[Answer]:
        """The answers in a case, from the nearest to its limit."""
        checks = sorted(governing(self.solution), key=is_worse, reverse=True)
        answers = [*(check.answer for check in checks), *self.solution.answers]
        return [a for a in answers if a.case == case and a.model.field is self._model.field]

    def _of_a_member(self, shown: ShownCase) -> Answer | None:
        """The first answer under these very loads, if it is a force or a stress in a member."""
        for answer in self._ranked(shown.name):
            if ShownCase.of(shown.name, shown.analysis, answer.arrangement).words == shown.words:
                return (
                    answer if isinstance(answer.question, InternalForce | Stress) and members_judged(answer) else None
                )
        return None

    @np.errstate(all="ignore")
    def case(self, shown: ShownCase) -> list[Block]:
        state, asked, has_several = shown.state, self._of_a_member(shown), len(self._model.cases) > 1
        leading = next((a for a in self._ranked(shown.name) if a.question.is_movement and a.work), None)
        scene = self._building and self._building.telling(state, asked or leading)
        scene = (scene or self._small()).of_state(state, shown.analysis.structure)
        panels = []
        has_own_loads = shown.name in self._model.combinations or shown.words
        if has_own_loads and not (self.is_brief or self._scene().is_crowded) and self._is_new(state, "loads"):
            loaded = scene if len(scene.members) < 5 else self._wide().of_case(shown.name)
            panels.append(loads_view(loaded, shown.loading, "Loads and reactions", state))
        panels += self._deflected(scene, state, "Deflected shape", shown)
        is_short = self.is_brief or scene.plane is not None
        point = asked and (asked.point or asked.question.point)
        own = force_in_member(scene, asked.question, point.member) if asked and point else []
        forces = (own or main_force(scene, state, leading)) if is_short else usual_forces(scene)
        member = point.member if point and len(scene.members) > FEW_MEMBERS else None
        panels += self._diagrams(scene, state, forces, asked=member)
        subject = (
            [shown.name] * has_several + [shown.words] * bool(shown.words) + [scene.plane and f"in {scene.plane.name}"]
        )
        words = ", ".join(filter(None, subject))
        caption = f"Under {words}." if has_several else f"Under the loads, {words}." if words else "Under the loads."
        return figures_of(panels, caption)

    @np.errstate(all="ignore")
    def answer(self, answer: Answer) -> list[Block]:
        model, record = answer.structural, answer.calculation
        building = self._building if model.field is self._model.field else None
        if record and record.kind == "mode":
            return figures_of(building.mode(answer) if building else [mode_view(self._small(model), answer)])
        if not (answer.work and answer.question.is_movement):
            return []
        question, scene = answer.question, self._small(model)
        name = (question.words or question.name) + f", {answer.case}" * (len(model.cases) > 1)
        if building:
            return figures_of(building.work(answer), f"Work map of {name}, in the planes that do the most.")
        panels: list[Panel] = []
        if isinstance(record, UnitLoad) and not self.is_brief:
            staged = scene.on(record.real.structure) if scene.model.stages else scene
            for force in forces_behind(staged, answer, record):
                panels += self._diagrams(staged, record.real, [force], "Real ")
                panels += self._diagrams(staged, record.virtual, [force], "Unit-load ", is_unit=True)
        if len(scene.structure.members) > 1:
            panels.append(maps.work_view(scene.of_case(answer.case), answer, "Work map"))
        return figures_of(panels, f"The work of {name}.")
