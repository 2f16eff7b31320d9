"""Deflected shapes and modes. Every figure on them says which movement it is."""

from __future__ import annotations

import math
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from vwcalc.algebra.scalars import Array
from vwcalc.answering.dispatch import default_question
from vwcalc.answering.formatters import formatter_of, movement_formatter
from vwcalc.errors import VwcalcError, capitalised
from vwcalc.mechanics.motion import node_motion, shapes
from vwcalc.mechanics.state import State
from vwcalc.model.loads import NodeLoad, Point, PointLoad, point_of
from vwcalc.model.questions import Deflection, Displacement, Drift, Rotation, Stretch
from vwcalc.model.structure import LINEAR
from vwcalc.present.pictures.canvas.panel import BLUE, FAINT, UP, Panel
from vwcalc.present.pictures.scene import Scene, Track
from vwcalc.present.pictures.symbols.gridlines import RULE, draw_grid
from vwcalc.present.pictures.symbols.structure import draw_axes, member_width
from vwcalc.present.pictures.views.model import frame
from vwcalc.search.curves import peak_among, pieces_of, tracer_for
from vwcalc.solving.answer import Answer, ShownCase

MOST_MARKED = 4


def marked_on(shown: ShownCase, answers: Sequence[Answer]) -> list[Answer]:
    """The movements that were found under just the loads that are drawn."""

    def is_drawn(answer: Answer) -> bool:
        own = ShownCase.of(answer.case, shown.analysis, answer.arrangement)
        if answer.arrangement and own.words == shown.words:
            return [load[0] for load in own.loading.loads] == [load[0] for load in shown.loading.loads]
        return not (answer.arrangement or shown.words)

    moving = (a for a in answers if a.case == shown.name and a.question.is_movement and a.has_value)
    true = (a for a in moving if a.question.method != "ritz" and not (a.calculation and a.calculation.kind == "ritz"))
    return [answer for answer in true if answer.model.field is shown.analysis.field and is_drawn(answer)]


def deflected_view(scene: Scene, state: State, title: str, answers: Sequence[Answer] = ()) -> Panel:
    tracks = list(
        scene.tracks(state.loading, lambda batch: (batch.axis.to_global(six) for six in shapes(state, batch)))
    )
    if scene.structure.is_beam and 1 not in scene.structure.kind.freedoms:
        return _along_the_axis(scene, state, tracks, title, answers)
    _join_up(scene, state, tracks)
    seen = np.array([scene.is_seen(i) for i in range(3)])
    sizes = [np.linalg.norm(track.values[..., :3] * seen, axis=2) for track in tracks]
    if (size := max(each.max() for each in sizes)) <= 1e-11 * state.motion_scale:
        panel, factor = frame(scene, title, "Nothing moves in this plane." if scene.plane else "Nothing moves."), 0.0
    else:
        factor = _round(_amplitude(scene) / scene.scale / size)
        times = f"{factor:,.0f}" if factor >= 1 else f"{factor:g}"
        scale = "not to scale" if scene.proportions else f"drawn {times} times their size"
        panel = _ghost(scene, title, f"Movements are {scale}.")
    if state.can_crack:
        from vwcalc.present.pictures.symbols.cracks import draw_cracks

        draw_cracks(panel, scene, state)
    moved = [track.points + track.values[..., :3] @ scene.projection * factor * scene.scale for track in tracks]
    panel.draw([path for paths in moved for path in paths] if factor else [], BLUE, 0.85 * member_width(scene), layer=4)
    marked = _mark_answers(panel, scene, tracks, moved, answers)
    if factor and not any(_is_the_largest(scene, answer) for answer in marked):
        k = int(np.argmax([each.max() for each in sizes]))
        peak = np.unravel_index(sizes[k].argmax(), sizes[k].shape)
        axis = int(abs(tracks[k].values[peak][:3] * seen).argmax()) if scene.plane else None
        text = _largest_text(scene, state, tracks, axis)
        is_new = text and not any(_answer_text(scene, a).endswith(text.removeprefix("largest: ")) for a in marked)
        if is_new and any(answer.question.is_length for answer in marked):
            panel.add_note(f"{capitalised(text)}.")
        elif is_new:
            _mark(panel, tracks[k].points[peak], moved[k][peak], text)
    if scene.plane:
        _note_the_rest(panel, scene, state, tracks, scene.plane.axis)
        draw_axes(panel, scene)
    draw_grid(panel, scene)
    return panel


def _amplitude(scene: Scene) -> float:
    return float(min(34 * scene.depth, 0.13 * scene.size.max(), scene.typical if scene.is_plan else np.inf))


def _ghost(scene: Scene, title: str, note: str) -> Panel:
    return frame(scene, title, note, RULE if scene.is_fine else FAINT, 0.4 * member_width(scene), not scene.is_crowded)


def _round(factor: float) -> float:
    power = 10.0 ** math.floor(math.log10(factor))
    return max(step for step in (1, 2, 5) if step * power <= factor * 1.0001) * power


def _late(state: State) -> set[int]:
    return {member for part, _ in state.stages for member in part.structure.absent}


def _join_up(scene: Scene, state: State, tracks: list[Track]) -> None:
    """A member has no shape in the stages before it is built. It is put in straight between its nodes."""
    for member in _late(state).intersection(scene.members):
        own = [track for track in tracks if member in track.members]
        nodes, ends = scene.structure.members[member].nodes, (own[0].values[0, 0, :3], own[-1].values[0, -1, :3])
        first, last = (scene.numbers(node_motion(state, node))[LINEAR] - end for node, end in zip(nodes, ends))
        chord = scene.nodes[nodes[1]] - scene.nodes[nodes[0]]
        for track in own:
            along = (track.points[0] - scene.nodes[nodes[0]]) @ chord / (chord @ chord or 1)
            track.values[0, :, :3] += first + np.outer(along, last - first)


def _mark(panel: Panel, before: Array, after: Array, text: str) -> None:
    panel.circles([after], 1.8, BLUE)
    panel.label(after, text, after - before if (after != before).any() else UP, BLUE)


def _place_of(answer: Answer) -> Point | None:
    probes = (point_of(probe) for probe in answer.question.probes if isinstance(probe, NodeLoad | PointLoad))
    return answer.point or answer.question.point or next(probes, None)


def _mark_answers(
    panel: Panel, scene: Scene, tracks: list[Track], moved: list[Array], answers: Sequence[Answer]
) -> list[Answer]:
    marked: list[Answer] = []
    for answer in answers:
        point, text = _place_of(answer), _answer_text(scene, answer)
        if not (point and text and scene.shows_point(point)) or len(marked) == MOST_MARKED:
            continue
        at = scene.locate(point)
        members = [point.member] if point.node is None else [m for m, _ in scene.meeting(point.node)]
        own = [
            (t.points[n], paths[n])
            for t, paths in zip(tracks, moved)
            for n in np.flatnonzero(np.isin(t.members, members))
        ]
        before, after = (np.concatenate(paths) for paths in zip(*own or [([at], [at])]))
        nearest = np.linalg.norm(before - at, axis=1).argmin()
        _mark(panel, at, at + after[nearest] - before[nearest], text)
        marked.append(answer)
    return marked


def _answer_text(scene: Scene, answer: Answer) -> str:
    """As in `sway: 8 mm to the right`. The name that the file gives is left out if there is no room for it."""
    question, shown = answer.question, formatter_of(answer)
    is_back = bool(question.senses[0]) and scene.number(answer.value) < 0
    if not (size := scene.text(shown, -answer.value if is_back else answer.value)):
        return ""
    sense = "" if shown.is_zero(answer.value) else question.senses[is_back]
    if isinstance(question, Deflection):
        text = f"{size} from the chord" + ", with precamber" * bool(answer.span and answer.span.precamber)
    elif isinstance(question, Drift):
        axes = [name for name, part in zip("xyz", question.direction or ()) if part]
        text = f"{size}{f' along {axes[0]}' * (len(axes) == 1)}, end to end"
    elif len(question.probes) > 1 and question.is_length:
        text = f"{size} {sense}, between two points"
    else:
        text = f"{size} {sense}" if question.senses[0] else f"{size} in total"
    named = f"{question.name}: {text}"
    return " ".join((named if question.about and len(named) <= 46 else text).split())


def _is_the_largest(scene: Scene, answer: Answer) -> bool:
    """Whether the answer is the very figure that would be marked unasked."""
    question, usual = answer.question, default_question(scene.model)
    if not (type(question) is type(usual) and question.is_maximum and question.in_size):
        return False
    assert isinstance(question, Displacement | Rotation)
    return (
        question.stretches == usual.stretches and bool(question.direction) == bool(usual.direction) and not scene.plane
    )


def _largest_text(scene: Scene, state: State, tracks: list[Track], axis: int | None) -> str:
    """Along an axis, or else in the direction that is usual for the kind of structure."""
    question, field = default_question(scene.model), scene.field
    if axis is not None:
        senses = ("up", "down") if axis == scene.structure.kind.up else (f"along {s}{'xyz'[axis]}" for s in "+−")
        first, second = senses
        question = replace(question, direction=scene.structure.unit(axis), senses=(first, second))
    ways = scene.numbers(question.direction) if question.direction else None
    sampled = [t.values @ ways if ways is not None else np.linalg.norm(t.values[..., :3], axis=2) for t in tracks]
    peaks = [(abs(row).max(), m) for t, rows in zip(tracks, sampled) for m, row in zip(t.members.tolist(), rows)]
    top, member = max(peaks)
    near = [member] if field.exact else dict.fromkeys(m for peak, m in sorted(peaks)[::-1][:8] if peak > 0.9 * top)
    stretches = [Stretch(m, 0, scene.structure.members[m].length) for m in near if m not in _late(state)]
    with suppress(VwcalcError):
        pieces = pieces_of(state, tracer_for(question), stretches if member not in _late(state) else [])
        if not pieces or (field.exact and any(field.size(c) > 12 for p in pieces for c in p.curve.coefficients)):
            return ""
        value = peak_among(state, pieces, in_size=True).value
        is_back = scene.number(value) < 0
        value = (-value if is_back else value) if question.direction else field.sqrt(value)
        if text := scene.text(movement_formatter(scene.model, question.turns, values=[value]), value):
            return f"largest: {text} {question.senses[is_back] if question.direction else 'in total'}"
    return ""


def _note_the_rest(panel: Panel, scene: Scene, state: State, tracks: list[Track], axis: int) -> None:
    if max(abs(track.values[..., axis]).max() for track in tracks) > 1e-9 * state.motion_scale:
        largest = _largest_text(scene, state, tracks, axis)
        panel.add_note(f"Movement out of this plane is not drawn{largest and f' ({largest})'}.")


def _along_the_axis(scene: Scene, state: State, tracks: list[Track], title: str, answers: Sequence[Answer]) -> Panel:
    """A shaft or a rod stays on its line, so its twist or its movement is plotted above it."""
    i = scene.structure.kind.freedoms[0]
    panel = frame(scene, title, f"The {'twist about' if i else 'movement along'} x, plotted above the axis.")
    size = max(abs(track.values[..., i]).max() for track in tracks) or 1
    moved = [track.points + track.values[..., i : i + 1] * (0, 34 * scene.depth / size) for track in tracks]
    panel.draw([path for paths in moved for path in paths], BLUE, 1.6)
    if not _mark_answers(panel, scene, tracks, moved, answers):
        top = max((point for paths in moved for path in paths for point in path), key=lambda point: abs(point[1]))
        panel.label(top, _largest_text(scene, state, tracks, None), np.array([0, top[1]]), BLUE)
    return panel


def mode_view(scene: Scene, answer: Answer) -> Panel:
    prefix = f"{answer.case}: " if len(scene.model.cases) > 1 else ""
    title = f"{prefix}{answer.question.name} = {scene.text(formatter_of(answer), answer.value)}"
    panel = _ghost(scene, capitalised(title), "The shape of the mode; its size has no meaning.")
    points, moves = mode_in(scene, answer)
    paths = scene.project(points) + moves @ scene.projection * min(30, _amplitude(scene))
    panel.draw(list(paths), BLUE, 0.85 * member_width(scene), layer=4)
    if scene.plane and (out := round(100 * abs(moves[..., scene.plane.axis]).max(initial=0))):
        panel.add_note(f"Movement out of {scene.plane.name}, up to {out} % of the mode's largest, is not drawn.")
    if scene.plane:
        draw_axes(panel, scene)
    draw_grid(panel, scene)
    return panel


def mode_in(scene: Scene, answer: Answer) -> tuple[Array, Array]:
    """The points of a mode that lie in the plane, and how they move."""
    assert answer.calculation and answer.calculation.kind == "mode"
    mode = answer.calculation.mode
    if not scene.plane:
        return mode.points, mode.moves
    depths, close = mode.points[..., scene.plane.axis], 1e-6 * np.ptp(scene.points)
    places = np.unique(scene.points[sorted(scene.shown_nodes), scene.plane.axis])  # several, with offsets
    is_in = (abs(depths[..., None] - places) <= close).all(axis=1).any(axis=1)
    return mode.points[is_in], mode.moves[is_in]
