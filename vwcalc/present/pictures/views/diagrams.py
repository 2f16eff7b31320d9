"""Diagrams of axial force, shear, moment and torque, with their peaks."""

from __future__ import annotations

import math
from collections.abc import Iterator
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from vwcalc.algebra.numeric.extremes import Piece, candidates
from vwcalc.algebra.peaks import largest
from vwcalc.algebra.scalars import Array, Scalar, as_float
from vwcalc.errors import VwcalcError, capitalised, listed
from vwcalc.mechanics.state import State
from vwcalc.methods.unit_load import UnitLoad
from vwcalc.model.loads import Loading, Strain
from vwcalc.model.questions import InternalForce, Question, Stress, Stretch
from vwcalc.model.structure import AXIAL, FORCE_NAMES, MOMENT, MOMENT_Y, SHEAR, SHEAR_Z, TORQUE, Y, is_angular
from vwcalc.present.pictures.canvas.panel import BLUE, FAINT, GREEN, RED, Panel, turned, unit
from vwcalc.present.pictures.scene import Scene, Track
from vwcalc.present.pictures.symbols.gridlines import draw_grid
from vwcalc.present.pictures.symbols.loads import draw_loads
from vwcalc.present.pictures.symbols.structure import draw_joints, member_width
from vwcalc.present.pictures.views.model import frame
from vwcalc.present.sheets.sheet import headed
from vwcalc.present.sheets.working.stretches import force_formatter
from vwcalc.search.curves import internal_force, pieces_of
from vwcalc.solving.answer import Answer

MOST_PEAKS = 6  # members that get labels in a crowded diagram
MOST_MARKS = 60  # on one member
IN_PLANE = -1  # for a force: whichever of its two moments bends each member in the plane that is drawn
_NOTES = {AXIAL: "Tension is positive."} | dict.fromkeys((MOMENT, MOMENT_Y), "Drawn on the side in tension.")
_NOTES[IN_PLANE] = "Each member has the moment that bends it in this plane, drawn on the side in tension."
ORDER = (AXIAL, SHEAR, SHEAR_Z, MOMENT, MOMENT_Y, TORQUE)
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
Mark = tuple[float, int, float, Scalar | None]


def _side(scene: Scene, force: int) -> tuple[int, int]:
    """The local axis along which a positive force is drawn, and the sense. Compression goes outside a usual frame."""
    if force in (SHEAR_Z, MOMENT_Y):
        return 2, 1
    return 1, -1 if force == MOMENT or (force == AXIAL and not scene.structure.is_beam) else 1


def _bent_about_y(scene: Scene) -> set[int]:
    """The members whose local y points out of the plane."""
    tracks = scene.tracks(Loading(), lambda batch: [batch.axis.direction(Y)] * len(batch.stretches))
    return {m for members, _, ways in tracks for m in members[abs(ways[:, 0, scene.normal]) > 0.71].tolist()}


def acts_in_plane(scene: Scene, force: int, member: int) -> bool:
    return force in (AXIAL, TORQUE) or (member in _bent_about_y(scene)) == (force in (SHEAR_Z, MOMENT_Y))


def force_in_member(scene: Scene, question: Question, member: int) -> list[int]:
    """The diagram that holds the answer to a question about a member, if one does."""
    if not isinstance(question, InternalForce):
        return [AXIAL] * (isinstance(question, Stress) and question.part == "axial")
    is_bending = scene.plane and question.force in (MOMENT, MOMENT_Y) and acts_in_plane(scene, question.force, member)
    return [IN_PLANE if is_bending else question.force]


def force_tracks(scene: Scene, state: State, force: int) -> list[Track]:
    """The force, and then the direction in which a positive one is drawn. Empty if it is zero everywhere."""
    if force == IN_PLANE:
        about_y, tracks = list(_bent_about_y(scene)), []
        for each in (MOMENT, MOMENT_Y):
            for track in force_tracks(scene, state, each):
                if (kept := np.isin(track.members, about_y) == (each == MOMENT_Y)).any():
                    tracks.append(Track(*(part[kept] for part in track)))
        return tracks if tracks and _largest(tracks) > 1e-9 * state.scale_of(True) else []
    axis, sign = _side(scene, force)

    def curves(batch: Any) -> Iterator[tuple[Any, ...]]:
        direction = [part * sign for part in batch.axis.direction(axis)]
        return ((curve, *direction) for curve in internal_force(force, state, batch))

    tracks = list(scene.tracks(state.loading, curves))
    return tracks if _largest(tracks) > 1e-9 * state.scale_of(is_angular(force)) else []


def _largest(tracks: list[Track]) -> float:
    return float(max(abs(track.values[..., 0]).max() for track in tracks))


def usual_forces(scene: Scene) -> list[int]:
    return [force for force in ORDER if force in scene.structure.kind.forces]


def _works(scene: Scene, answer: Answer) -> dict[str, float]:
    assert answer.work
    return {term: abs(scene.numbers(array[scene.members])).sum() for term, array in answer.work.members.items()}


def forces_behind(scene: Scene, answer: Answer, record: UnitLoad) -> list[int]:
    """Those that matter to an answer."""
    works = _works(scene, answer)
    terms = [term for term, size in works.items() if size > 0.02 * max(works.values())]
    wanted = {force for term in terms for force in _BEHIND.get(term, (AXIAL,))}
    forces = [force for force in usual_forces(scene) if force in wanted and force_tracks(scene, record.virtual, force)]
    if scene.plane:
        forces = [force for force in forces if force_tracks(scene, record.real, force)] or forces
    return forces or list(scene.structure.kind.forces[-1:])


def main_force(scene: Scene, state: State, answer: Answer | None) -> list[int]:
    """The one that does most of an answer's work, or else the moment. There is none if nothing is stressed."""
    works = _works(scene, answer) if answer else {}
    terms = [*sorted(works, key=lambda term: -works[term]), "bending", "torsion", "axial"]
    for term in dict.fromkeys(terms):
        forces = [force for force in _BEHIND.get(term, ()) if force in scene.structure.kind.forces]
        forces = [IN_PLANE] if scene.plane and MOMENT in forces else forces
        if sizes := {force: _largest(tracks) for force in forces if (tracks := force_tracks(scene, state, force))}:
            return [max(sizes, key=sizes.__getitem__) if term == "bending" else next(iter(sizes))]
    return []


def diagram_view(
    scene: Scene,
    state: State,
    force: int,
    prefix: str = "",
    unit_load: bool = False,
    tracks: list[Track] | None = None,
    asked: int | None = None,
) -> Panel:
    """The `asked` member is labelled first, and by name."""
    named, tracks = MOMENT if force == IN_PLANE else force, tracks or force_tracks(scene, state, force)
    shown = force_formatter(scene.model, state, named)
    title = headed(f"{prefix}{FORCE_NAMES[named]}", "" if unit_load or scene.proportions else shown.unit)
    title = title if prefix else capitalised(title)
    if not tracks:
        panel = frame(scene, title, f"It is zero everywhere{' in this plane' * bool(scene.plane)}.")
        draw_grid(panel, scene)
        return panel
    size = _largest(tracks)
    flat = _out_of_plane(scene, tracks) if scene.plane and force not in (AXIAL, TORQUE) else []
    if scene.structure.kind.is_truss or scene.is_fine or (force == AXIAL and scene.is_crowded):
        panel, height = _coloured(scene, tracks, force, title), 0.0
    else:
        panel = frame(scene, title, _NOTES.get(force, ""), widths=0.6 * member_width(scene))
        height = min(36 * scene.depth, 0.3 * scene.typical + (0 if scene.is_crowded or scene.plane else 10))
        _shade(panel, scene, tracks, height / size, flat)
    if flat:
        how = ", so it is laid flat and dashed there, and only the colour gives its sign: blue is positive"
        panel.add_note(f"It acts out of this plane in {_names(scene, flat)}{how * bool(height)}.")
    if unit_load:
        draw_loads(panel, scene, state.loading, GREEN, bare=True)
    _label_peaks(panel, scene, state, force, tracks, height / size, asked)
    draw_grid(panel, scene)
    return panel


def _out_of_plane(scene: Scene, tracks: list[Track]) -> list[int]:
    assert scene.plane
    across, least = 1 + scene.plane.axis, 0.002 * _largest(tracks)
    found = (members[abs(values[..., 0] * values[..., across]).max(axis=1) > least] for members, _, values in tracks)
    return sorted({member for some in found for member in some.tolist()})


def _names(scene: Scene, members: list[int]) -> str:
    """By the name of a group, where they are all of it that is drawn."""
    left, names = set(members), []
    for name, group in scene.model.groups.items():
        if len(drawn := set(filter(scene.shows, group))) > 1 and drawn <= left:
            left -= drawn
            names.append(f"group {name}")
    return listed([*names, *dict.fromkeys(scene.structure.members[m].name for m in sorted(left))], most=6)


def _on_page(scene: Scene, ways: Array, chords: Array) -> Array:
    """A direction that points out of an elevation or a plan is laid flat, square to its member."""
    seen = ways @ scene.projection
    if not scene.plane:
        return np.asarray(seen)
    across = chords[..., ::-1] * (-1, 1) / np.linalg.norm(chords, axis=-1, keepdims=True).clip(min=1e-9)
    across *= np.where(across[..., 1:] + 1e-3 * across[..., :1] > 0, -1, 1)  # so that positive is down
    sizes = np.linalg.norm(seen, axis=-1, keepdims=True)
    return np.asarray(np.where(sizes < 0.5, across, seen / sizes.clip(min=0.5)))


def _shade(panel: Panel, scene: Scene, tracks: list[Track], per_unit: float, flat: list[int]) -> None:
    edges: dict[int, list[Array]] = {}
    for members, points, values in tracks:
        heights, ways = values[..., :1] * per_unit, _on_page(scene, values[..., 1:], points[:, -1:] - points[:, :1])
        for colour, part in ((BLUE, np.maximum(heights, 0)), (RED, np.minimum(heights, 0))):
            outlines = np.concatenate([points + part * ways, points[:, ::-1]], axis=1)
            panel.fill(list(outlines[abs(part).max(axis=(1, 2)) > 1e-6]), colour, opacity=0.17, layer=1)
        for member, base, tips in zip(members.tolist(), points, points + heights * ways):
            edges.setdefault(member, [base[:1], base[:0]])[-1:] = tips, base[-1:]
    for is_flat in (False, True):
        paths = [np.concatenate(edge) for member, edge in edges.items() if (member in flat) == is_flat]
        panel.draw(paths, "#39424e", 0.35 * member_width(scene), dashed=is_flat)


def _extremes(scene: Scene, tracks: list[Track]) -> tuple[Array, Array]:
    """Of each member: its highest value, and its lowest."""
    highs, lows = np.zeros((2, len(scene.structure.members)))
    for members, _, values in tracks:
        highs[members] = np.maximum(highs[members], values[..., 0].max(axis=1))
        lows[members] = np.minimum(lows[members], values[..., 0].min(axis=1))
    return highs, lows


def _coloured(scene: Scene, tracks: list[Track], force: int, title: str) -> Panel:
    highs, lows = _extremes(scene, tracks)
    forces = np.where(highs >= -lows, highs, lows) / _largest(tracks)
    colours = [FAINT if abs(force) < 1e-9 else BLUE if force > 0 else RED for force in forces]
    widths = member_width(scene) * (0.35 + (3 if scene.is_fine else 1.2) * np.round(abs(forces), 1))
    note = "Width shows each member's largest value; blue is positive, and red negative."
    panel = frame(
        scene, title, "Tension is blue and positive; compression is red." if force == AXIAL else note, colours, widths
    )
    if not scene.is_crowded:
        draw_joints(panel, scene)
    return panel


def _label_peaks(
    panel: Panel, scene: Scene, state: State, force: int, tracks: list[Track], per_unit: float, asked: int | None
) -> None:
    highs, lows = _extremes(scene, tracks)
    sizes = np.maximum(highs, -lows)
    members = np.argsort(-sizes, kind="stable")[: MOST_PEAKS if len(scene.members) > 30 else None].tolist()
    for each in (highs, -lows):  # the largest of either sign is always written
        members += [
            m for m in np.argsort(-each, kind="stable")[: 3 if scene.is_crowded else 1].tolist() if m not in members
        ]
    about_y = _bent_about_y(scene) if force == IN_PLANE else ()

    def force_in(member: int) -> int:
        return MOMENT_Y if member in about_y else MOMENT if force == IN_PLANE else force

    def marks_of(member: int) -> list[Mark]:
        return _most_important(list(_peaks(scene, state, force_in(member), member))) if scene.shows(member) else []

    marks = [mark for member in members for mark in marks_of(member) if abs(mark[0]) > 1e-7 * sizes.max()]
    if scene.is_crowded:  # the marks of either sign that are farthest from zero
        marks = list({mark[0] > 0: mark for mark in sorted(marks, key=lambda mark: abs(mark[0]))}.values())
    marks.sort(key=lambda mark: -round(abs(mark[0]) / sizes.max(), 9))
    first = [] if asked is None else sorted(marks_of(asked), key=lambda mark: -abs(mark[0]))[:1]
    shown, placed = force_formatter(scene.model, state, force_in(members[0])), list[tuple[str, Array]]()
    for number, member, x, value in [*first, *marks]:
        axis, sign = _side(scene, force_in(member))
        (point,), (way,) = scene.along(member, np.array([x]), partial(_direction, axis))
        chord = scene.outlines[member][-1] - scene.outlines[member][0]
        way = _on_page(scene, way * sign, chord) if per_unit else turned(unit(chord))
        text = "" if value is None else scene.text(shown, value, with_unit=False)
        is_moment = force in (MOMENT_Y, MOMENT, IN_PLANE)
        alike = text.lstrip("−") if is_moment else text  # a moment may change its sign at a corner
        if not any(alike == other and np.linalg.norm(point - there) < 6 for other, there in placed):
            text = f"{scene.structure.label(member)}: {text}" if text and first and not placed else text
            colour = BLUE if number > 0 else RED
            panel.label(point + number * per_unit * way, text, way * np.sign(number), colour, needed=len(placed) < 4)
            placed.append((alike, point))


def _direction(axis: int, batch: Any) -> Any:
    return batch.axis.direction(axis)


def _most_important(marks: list[Mark]) -> list[Mark]:
    """Of more than one member has room for: those at its ends, the highest and the lowest."""
    if len(marks) <= MOST_MARKS:
        return marks
    return [marks[0], marks[-1], *(pick(marks, key=lambda mark: mark[0]) for pick in (max, min))]


def _peaks(scene: Scene, state: State, force: int, member: int) -> Iterator[Mark]:
    """The ends and turning points of each piece: the number, where it is, and the value if it has a closed form."""
    field, stretch = scene.field, Stretch(member, 0, scene.structure.members[member].length)
    for piece in _across_cracks(state, pieces_of(state, partial(internal_force, force), [stretch])):
        numeric = piece.in_floats(scene.number)
        start, end = as_float(numeric.start), as_float(numeric.end)
        first, *turning, last = ((as_float(p.value), as_float(p.position)) for p in candidates([numeric]))
        if all(abs(number - first[0]) <= 1e-9 * abs(first[0]) for number, _ in (last, *turning)):
            yield first[0], member, (start + end) / 2, piece.curve.at(field, piece.start)
            continue
        for (number, x), place in ((first, piece.start), (last, piece.end)):
            yield number, member, x, piece.curve.at(field, place)
        for number, x in turning:
            yield number, member, x, _exact_turning_value(scene, piece, number) if field.exact else number


def _across_cracks(state: State, pieces: list[Piece]) -> list[Piece]:
    """The end of a cracked stretch cuts the member, but the force runs on through it."""
    if not state.can_crack:
        return pieces
    loads = state.loading.on_members.get(pieces[0].member, ())
    cuts = np.array([x for load in loads if not isinstance(load, Strain) for x in load.extent], float)
    joined = pieces[:1]
    for piece in pieces[1:]:
        if np.isclose(cuts, as_float(piece.start)).any():
            joined.append(piece)
        else:
            joined[-1] = joined[-1]._replace(end=piece.end)
    return joined


def _exact_turning_value(scene: Scene, piece: Piece, number: float) -> Scalar | None:
    sign = 1 if number > 0 else -1
    with suppress(VwcalcError):
        if all(scene.field.size(c) <= 12 for c in piece.curve.coefficients):
            value = sign * largest(scene.field, [piece._replace(curve=piece.curve * sign)]).value
            return value if math.isclose(scene.number(value), number, rel_tol=1e-6) else None
    return None
