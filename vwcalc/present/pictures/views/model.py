"""The structure with its loads: as a model, as a free body and as a mechanism."""

from __future__ import annotations

from typing import Any

import numpy as np

from vwcalc.algebra.scalars import Array
from vwcalc.mechanics.state import State
from vwcalc.model.loads import LineLoad, Loading, NodeLoad, PointLoad, Strain
from vwcalc.model.structure import X
from vwcalc.present.pictures.canvas.panel import FAINT, GREY, INK, RED, Panel, turned, unit
from vwcalc.present.pictures.scene import Scene
from vwcalc.present.pictures.symbols.gridlines import draw_grid
from vwcalc.present.pictures.symbols.loads import draw_loads, draw_reactions, place_of, weightless
from vwcalc.present.pictures.symbols.storeys import storey_forces
from vwcalc.present.pictures.symbols.structure import (
    dimension_beam,
    dimension_frame,
    draw_axes,
    draw_columns,
    draw_depths,
    draw_joints,
    draw_members,
    draw_supports,
    member_width,
    name_nodes,
)

OTHER_PLANES, OUT_OF_PLANE = "Loads in other planes are not drawn.", "Loads that act out of this plane are not drawn."


def frame(
    scene: Scene, title: str, note: str = "", colour: Any = INK, widths: Any = None, dashed: bool = False
) -> Panel:
    panel = Panel(title, note)
    draw_members(panel, scene, colour, widths, dashed)
    draw_supports(panel, scene)
    return panel


def model_view(scene: Scene, loading: Loading, title: str, state: State | None = None) -> Panel:
    """With a solved state, its reactions are drawn too."""
    panel, structure = frame(scene, title), scene.structure
    draw_depths(panel, scene)
    draw_joints(panel, scene)
    draw_columns(panel, scene)
    _draw_loads_in_view(panel, scene, loading)
    reach = (
        draw_reactions(panel, scene, state, clearance=19) if state and not (scene.is_crowded or scene.is_plan) else 0
    )
    slack = state.structure.released if state else ()
    one_way = {m: member.one_way for m, member in enumerate(structure.members) if member.one_way}
    words = {m: "slack" if m in slack else "tie" if way.sense > 0 else "strut" for m, way in one_way.items()}
    label_members(panel, scene, words, 0.3)
    if state and state.can_crack:
        from vwcalc.present.pictures.symbols.cracks import draw_cracks

        draw_cracks(panel, scene, state)
    draw_axes(panel, scene)
    name_nodes(panel, scene)
    if structure.is_beam and structure.kind.is_plane:
        spread = [(m.member, x) for m in loading.loads if isinstance(m, LineLoad | Strain) for x in (m.start, m.end)]
        places = [*spread, *((m.member, m.position) for m in loading.loads if isinstance(m, PointLoad))]
        positions = [*(p[X] for p in structure.points), *(structure.offset(m) + x for m, x in places)]
        dimension_beam(panel, scene, positions, max(36, reach + 16))
    elif structure.kind.is_plane and not scene.is_crowded:
        dimension_frame(panel, scene)
    draw_grid(panel, scene, with_sizes=True)
    return panel


def loads_view(scene: Scene, loading: Loading, title: str, state: State | None = None) -> Panel:
    """Beside a drawing of the model, which has the dimensions of a frame."""
    if scene.structure.is_beam:
        return model_view(scene, loading, title, state)
    panel = frame(scene, title, colour=FAINT if scene.is_fine else GREY if scene.is_crowded else INK)
    if not (scene.is_crowded or scene.plane):
        draw_joints(panel, scene)
    _draw_loads_in_view(panel, scene, loading)
    if state and not scene.is_crowded:
        draw_reactions(panel, scene, state, clearance=19)
    draw_axes(panel, scene)
    name_nodes(panel, scene)
    draw_grid(panel, scene)
    return panel


def _draw_loads_in_view(panel: Panel, scene: Scene, loading: Loading) -> None:
    """With a note of those that an elevation or a plan cannot show."""
    draw_loads(panel, scene, loading)
    if not scene.plane:
        return
    loading = weightless(scene.model, loading)
    storeys, loads = storey_forces(scene, loading.loads)
    if any(any(load.value) and not scene.shows_point(place_of(load)) for load in loads):
        panel.add_note(OTHER_PLANES)
    here = (load for load in loads if scene.shows_point(place_of(load)))
    forces = [load.value for load in here if not isinstance(load, Strain)]
    forces += [storey.value[:3] for storey in storeys]
    unseen = [i for i in range(6) if not (scene.is_seen(i) or (scene.is_plan and i < 3))]
    if any(value[i] for value in forces for i in unseen if i < len(value)):
        panel.add_note(OUT_OF_PLANE)


def free_body_view(scene: Scene, state: State, is_unit: bool) -> Panel:
    panel = Panel("Free body under the unit load" if is_unit else "Free body")
    draw_members(panel, scene)
    draw_joints(panel, scene)
    forces = Loading(load for load in state.loading.loads if isinstance(load, NodeLoad | PointLoad | LineLoad))
    draw_loads(panel, scene, forces, bare=is_unit)
    draw_reactions(panel, scene, state, clearance=4, bare=is_unit)
    draw_axes(panel, scene)
    name_nodes(panel, scene)
    return panel


def label_members(panel: Panel, scene: Scene, texts: dict[int, str], along: float = 0.5) -> None:
    """In order of importance."""
    inner, members = scene.structure.inner, scene.structure.members
    shown = [
        (member, text)
        for member, text in texts.items()
        if scene.shows(member) and not inner.is_rigid(members[member].nodes)
    ]
    for n, (member, text) in enumerate(shown[: 5 if scene.is_crowded else 10 if scene.plane else None]):
        length = scene.number(scene.structure.members[member].length)
        (point,), (tangent,) = scene.along(member, np.array([length * along]), lambda batch: batch.axis.direction(0))
        side = turned(unit(tangent @ scene.projection))
        text = f"{scene.structure.label(member)}: {text}" if scene.is_crowded and n == 0 else text
        panel.label(point, text, side if side[1] >= 0 else -side, needed=n < (2 if scene.is_crowded else 4))


def mechanism_view(scene: Scene, motion: Array | None) -> Panel:
    panel = frame(scene, "Mechanism", "One way in which it can move without straining any member.", FAINT, dashed=True)
    moves = np.zeros_like(scene.nodes) if motion is None else motion @ scene.projection
    moves *= min(28, 0.3 * scene.typical + 4) / (np.linalg.norm(moves, axis=1).max() or 1)
    ends = scene.structure.arrays.ends
    paths = [path + np.linspace(moves[a], moves[b], len(path)) for path, (a, b) in zip(scene.outlines, ends)]
    panel.draw([paths[m] for m in scene.members], RED, 0.8 * member_width(scene), layer=4)
    nodes = sorted(scene.shown_nodes)
    for node, move in zip(scene.nodes[nodes], moves[nodes]) if not scene.is_crowded else ():
        if np.linalg.norm(move) > 6:
            panel.arrow([node, node + move], INK, 0.6)
    name_nodes(panel, scene)
    panel.add_note("Movement out of this plane is not drawn." * bool(scene.plane))
    draw_grid(panel, scene)
    return panel
