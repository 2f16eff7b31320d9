"""Members, joints and supports, in the textbook's symbols."""

from __future__ import annotations

from itertools import pairwise
from typing import Any

import numpy as np

from vwcalc.algebra.scalars import Array
from vwcalc.answering.formatters import formatter
from vwcalc.model.questions import LENGTH
from vwcalc.model.structure import ANGULAR, DIRECTIONS, LINEAR, MOMENT, MOMENT_Y, Link, Member, X, Y, is_angular
from vwcalc.present.pictures.canvas.panel import FAINT, GREY, INK, Panel, turned, unit
from vwcalc.present.pictures.scene import Scene

MOST_MARKS = 12
TIED = "#c9d6e6"
DOWN = np.array([0.0, -1.0])


def member_width(scene: Scene) -> float:
    return float(np.clip(scene.typical / 25, 0.35, 2 * scene.depth**0.5))


def draw_members(panel: Panel, scene: Scene, colour: Any = INK, widths: Any = None, dashed: bool = False) -> None:
    """A list of colours or of widths has one for every member of the structure."""
    members, inner = [scene.structure.members[m] for m in scene.members], scene.structure.inner
    outlines = (scene.outlines[m] for m in scene.members)
    paths = [_zigzag(*path) if member.type == "spring" else path for member, path in zip(members, outlines)]
    colour, widths = ([each[m] for m in scene.members] if np.ndim(each) else each for each in (colour, widths))
    if widths is None:
        usual = member_width(scene)
        widths = [usual * (1 if m.bends else 0.7) * (2.2 if inner and inner.is_rigid(m.nodes) else 1) for m in members]
    panel.pen, panel.is_dense = min(0.8, 0.7 * member_width(scene)), scene.is_crowded
    panel.draw(paths, colour, widths, dashed, layer=3)


def draw_depths(panel: Panel, scene: Scene) -> None:
    """Where the bending stiffness steps along a beam, or tapers, the members are drawn as deep as it suggests."""
    structure, force, drawn = scene.structure, scene.structure.kind.forces[-1], []
    stiffnesses = [structure.sections[member.section].stiffness[force] for member in structure.members]
    if scene.is_crowded or scene.plane or not (structure.is_beam or any(s and not s.is_constant for s in stiffnesses)):
        return
    for index, (member, stiffness) in enumerate(zip(structure.members, stiffnesses)):
        if stiffness and scene.shows(index):
            x = np.linspace(0, scene.number(member.length), 25)
            drawn.append((scene.along(index, x)[0], np.cbrt(scene.sampled([stiffness], x))))
    depths = np.concatenate([depth for _, depth in drawn] or [np.ones(1)])
    for points, depth in drawn if np.ptp(depths) > 1e-6 * depths.max() else ():
        half = np.array([turned(unit(step)) for step in np.gradient(points, axis=0)]) * 4.5 * depth / depths.max()
        panel.fill([np.vstack([points + half, (points - half)[::-1]])], "#d5d9df", INK, layer=4)


def draw_joints(panel: Panel, scene: Scene) -> None:
    """In a crowded drawing, that a bar is pinned goes without saying."""
    structure, hinges, size = scene.structure, [], min(1, scene.typical / 45)
    for node in sorted(scene.shown_nodes) if scene.typical > 10 and not scene.is_tangled else ():
        every, ends, at = structure.meeting[node], scene.meeting(node), scene.nodes[node]
        if all(_is_pinned(structure.members[m], end) for m, end in every) and (every or not structure.constraints):
            hinges += [at]  # a tied node with no member is no hinge
            ends_pinned = []
        else:
            ends_pinned = [(m, end) for m, end in ends if structure.members[m].bends or not scene.is_crowded]
        for (m, end), way in zip(ends, scene.leaving(node)):
            member = structure.members[m]
            if (m, end) in ends_pinned and _is_pinned(member, end):
                hinges.append(at + 5.5 * size * way)
            if any(e == end and force not in (MOMENT, MOMENT_Y) for e, force in member.releases):  # a sliding joint
                panel.draw(
                    [_placed(np.array([(-6, d), (6, d)]) * size, at, way) for d in (4, 7)], INK, 1.2 * size, layer=5
                )
            if any(joint.end == end for joint in member.joints):
                panel.draw([_placed(_coil(4.5 * size), at + 7 * size * way, way)], INK, 0.7 * size, layer=5)
    panel.circles(hinges, min(2.6, 0.6 + scene.typical / 26))


def _is_pinned(member: Member, end: int) -> bool:
    return not member.bends or (end, MOMENT) in member.releases or (end, MOMENT_Y) in member.releases


def draw_columns(panel: Panel, scene: Scene) -> None:
    """On a plan, a square where a member leaves it."""
    crossed = [n for n in scene.shown_nodes if len(scene.meeting(n)) < len(scene.structure.meeting[n])]
    square = min(2.4, scene.typical / 16) * np.array([(-1, -1), (1, -1), (1, 1), (-1, 1)])
    panel.fill([scene.nodes[node] + square for node in sorted(crossed)] if scene.is_plan else [], INK, layer=4)


def _coil(radius: float) -> Array:
    angles = np.linspace(0, 4 * np.pi, 60)
    return np.asarray(radius * (0.21 + 0.063 * angles[:, None]) * np.array([np.sin(angles), np.cos(angles)]).T)


def draw_beds(panel: Panel, scene: Scene) -> None:
    """A row of springs, on the lower side."""
    structure = scene.structure
    bedded = [
        m
        for m in scene.members
        if structure.has_bed and structure.sections[structure.members[m].section].bed is not None
    ]
    for index in () if scene.is_plan else bedded:
        start, end = scene.outlines[index]
        way = unit(scene.along(index, np.zeros(1), lambda batch: batch.axis.direction(Y))[1][0] @ scene.projection)
        way = 13 * (way if way[1] < 0 else -way)
        feet = np.linspace(start, end, 2 + int(np.linalg.norm(end - start) / 14))
        panel.draw([*(_zigzag(foot, foot + way, 2) for foot in feet), [start + way, end + way]], FAINT, 0.6)


def draw_constraints(panel: Panel, scene: Scene) -> None:
    """A band round the nodes of a rigid floor or body, and a dashed line through nodes that move alike."""
    for constraint in scene.structure.constraints:
        if len(nodes := [node for node in constraint.nodes if node in scene.shown_nodes]) < 2:
            continue
        if constraint.is_diaphragm and scene.plane and not scene.is_plan:  # it would hide the beams
            continue
        outline = _hull(scene.nodes[nodes])
        if constraint.is_body:
            panel.draw([np.vstack([outline, outline[:1]])], TIED, 3 * member_width(scene), layer=1)
        else:
            panel.draw([outline], GREY, 0.7, dashed=True, layer=1)


def _hull(points: Array) -> Array:
    """The corners of the convex outline, by Andrew's monotone chain."""
    ordered, corners = sorted(map(tuple, points.tolist())), list[Array]()
    for way in (ordered, ordered[::-1]):
        chain: list[Array] = []
        for point in map(np.array, way):
            while len(chain) > 1 and turned(chain[-1] - chain[-2]) @ (point - chain[-1]) <= 1e-6:
                chain.pop()
            chain.append(point)
        corners += chain[:-1]
    return np.array(corners or ordered)


def name_nodes(panel: Panel, scene: Scene) -> None:
    structure = scene.structure
    nodes = sorted(scene.shown_nodes.intersection(structure.own_nodes))
    for node in nodes if len(nodes) <= 40 and not (scene.has_grid and scene.model.grid_lines) else ():
        beside = np.array([-0.7 if node < len(structure.members) else 0.7, -0.4])
        toward = beside if structure.is_beam else scene.clear_of(node)
        panel.label(scene.nodes[node], structure.names[node], toward, bold=True, needed=not scene.is_crowded)


def dimension_beam(panel: Panel, scene: Scene, positions: list[Any], below: float) -> None:
    """A line under a beam, marked with the x of every node and load."""
    y, xs = scene.nodes[0, 1] - below, {round(scene.number(x), 9): x for x in positions}
    marks = scene.project(np.array([(x, 0, 0) for x in xs]))[:, 0]
    panel.draw([[(marks.min(), y), (marks.max(), y)], *([(x, y - 2.5), (x, y + 2.5)] for x in marks)], FAINT, 0.6)
    for mark, x in list(zip(marks, xs.values()))[:40]:
        text = scene.text(formatter(scene.model, LENGTH), x, with_unit=bool(mark == marks.max()))
        panel.label(np.array([mark, y - 1]), text, DOWN, GREY, needed=False)


def dimension_frame(panel: Panel, scene: Scene) -> None:
    """A chain of distances between the nodes, under the frame and to its right."""
    own = sorted(scene.shown_nodes.intersection(scene.structure.own_nodes))
    corner = np.array([panel.bounds[1, 0] + 44, panel.bounds[0, 1] - 20])
    for axis, outward in ((X, DOWN), (Y, turned(DOWN))):
        places = {round(scene.nodes[node, axis], 4): scene.structure.points[node][axis] for node in own}
        marks = [np.array([at, corner[Y]] if axis == X else [corner[X], at]) for at in sorted(places)]
        if not 1 < len(marks) <= MOST_MARKS:
            continue
        panel.draw(
            [[marks[0], marks[-1]], *([mark - 2.5 * outward, mark + 2.5 * outward] for mark in marks)], FAINT, 0.6
        )
        for (a, first), (b, second) in pairwise(zip(marks, (places[at] for at in sorted(places)))):
            text = scene.text(formatter(scene.model, LENGTH), second - first)
            panel.label((a + b) / 2, text, outward, GREY, needed=False)


def draw_axes(panel: Panel, scene: Scene) -> None:
    if not scene.structure.kind.is_plane:
        origin, length = (-scene.size / 2 - (27, 14), 11) if scene.plane else (-scene.size / 2 - (38, 0), 18)
        for name, way in zip("xyz", scene.projection):
            if way.any():
                panel.arrow([origin, origin + length * way], FAINT, 0.6)
                panel.label(origin + (length - 1) * way, name, way, GREY)


def _placed(shape: Any, at: Array, outward: Array) -> Array:
    """A shape given as (across, outward) from a point."""
    return np.asarray(at + np.array(shape, float) @ np.array([turned(outward), outward]))


def _zigzag(start: Array, end: Array, width: float = 4) -> Array:
    length = np.linalg.norm(end - start)
    coil = min(0.7 * length, 36)
    turns = [(width * (-1) ** i, (length - coil) / 2 + coil * (i + 0.5) / 6) for i in range(6)]
    return _placed(
        [(0, 0), (0, (length - coil) / 2), *turns, (0, (length + coil) / 2), (0, length)], start, unit(end - start)
    )


class _Support:
    def __init__(self, panel: Panel, scene: Scene, node: int) -> None:
        self.panel, self.scene, self.at = panel, scene, scene.nodes[node]
        self.size, self.leaving = float(np.clip(scene.typical / 35, 0.25, 1)), scene.leaving(node)

    def placed(self, shape: Any, outward: Array) -> Array:
        return _placed(np.array(shape) * self.size, self.at, outward)

    def lines(self, shapes: list[Any], outward: Array, width: float = 0.8) -> None:
        self.panel.draw([self.placed(shape, outward) for shape in shapes], INK, width * self.size**0.5)

    def ground(self, outward: Array, depth: float, half: int = 10) -> None:
        self.lines([[(-half, depth), (half, depth)]], outward, 1.2)
        self.lines([[(x, depth), (x - 3.5, depth + 4)] for x in np.arange(3 - half, half + 1, 3.4)], outward, 0.5)

    def triangle(self, outward: Array, height: float) -> None:
        self.panel.fill([self.placed([(0, 0), (-6.5, height), (6.5, height)], outward)], "white", INK)

    def end_on(self) -> None:
        """Seen along what it holds."""
        self.panel.fill([self.placed([(-5, -5), (5, -5), (5, 5), (-5, 5)], DOWN)], "white", INK, layer=4)

    def wheels(self, outward: Array, depth: float) -> None:
        self.panel.circles(list(self.placed([(-4, depth + 2), (4, depth + 2)], outward)), 2 * self.size)
        self.ground(outward, depth + 4.2)

    def clearest(self, *ways: Array) -> Array:
        """The first of these directions in which no member is in the way."""
        crowding = [max((float(way @ member) for member in self.leaving), default=0) for way in ways]
        return ways[int(np.argmin(np.maximum(np.round(crowding, 2), 0.92)))]

    def side(self, link: Link) -> Array:
        six = self.scene.numbers(link.direction)
        way = unit((six[LINEAR] + six[ANGULAR]) @ self.scene.projection)
        return self.clearest(-way, way)

    def wall(self) -> Array:
        away = -sum(self.leaving, np.zeros(2))
        if np.linalg.norm(away) < 0.2 or (self.scene.plane and any(way[1] > 0.99 for way in self.leaving)):
            return DOWN
        squares = [DOWN, -DOWN, turned(DOWN), -turned(DOWN)]
        return unit(away) if len(self.leaving) == 1 else max(squares, key=lambda way: way @ away)

    def spring(self, link: Link) -> None:
        if any(link.direction[LINEAR]):
            self.panel.draw([_zigzag(self.at, self.at + 24 * self.size * self.side(link), 4 * self.size)])
            self.ground(self.side(link), 24, 8)
        else:
            self.lines([_coil(9.5)], self.wall())
            self.ground(self.wall(), 9.8, 6)


def draw_supports(panel: Panel, scene: Scene) -> None:
    draw_beds(panel, scene)
    draw_constraints(panel, scene)
    at_nodes: dict[int, list[Link]] = {}
    for link in scene.structure.supports:
        if link.node in scene.shown_nodes:
            at_nodes.setdefault(link.node, []).append(link)
    for node, given in at_nodes.items():
        if not (links := _worth_drawing(given, scene.structure.out_of_plane)):
            continue
        support = _Support(panel, scene, node)
        links = [link for link in links if any(part and scene.is_seen(i) for i, part in enumerate(link.direction))]
        if scene.is_plan or not links:
            support.end_on()
        if not links or (scene.is_plan and len(links) < len(given)):
            continue
        _draw_holds(panel, scene, support, [link for link in links if link.stiffness is None and link.gap is None])
        for link in links:
            if link.gap is not None:
                support.ground(
                    -unit(scene.numbers(link.direction)[LINEAR] @ scene.projection), 7 if link.gap else 2.5, 7
                )
            elif link.stiffness is not None:
                support.spring(link)


def _worth_drawing(links: list[Link], out_of_plane: tuple[int, ...]) -> list[Link]:
    """What only keeps a flat structure in its plane is left to a note, unless it completes a pin or a clamp."""
    own = [link for link in links if not any(link.direction[i] for i in out_of_plane)]
    is_complete = {False: sum(not link.is_angular for link in own) >= 2, True: any(link.is_angular for link in own)}
    return [link for link in links if link in own or is_complete[link.is_angular]]


def _draw_holds(panel: Panel, scene: Scene, support: _Support, links: list[Link]) -> None:
    structure, kind = scene.structure, scene.structure.kind
    held = [link for link in links if any(link.direction[LINEAR])]
    turning = [link for link in links if link.is_angular]
    is_pinned = len(held) >= (2 if scene.normal is not None else sum(not is_angular(i) for i in kind.freedoms))
    if kind.is_plane:
        is_clamped = any(link.direction[5] or link in structure.links for link in turning)
    elif scene.plane:
        is_clamped = bool(turning)
    else:
        is_clamped = len(turning) == sum(is_angular(i) for i in kind.freedoms) > 0
    if is_clamped and (is_pinned or not held):
        support.ground(support.wall(), 0, 12)
    elif is_clamped and len(held) == 1:
        support.lines([[(-9, 0), (9, 0)]], support.side(held[0]), 1.6)
        support.wheels(support.side(held[0]), 0.8)
    elif is_pinned:
        outward = support.clearest(DOWN, -DOWN, -turned(DOWN), turned(DOWN))
        support.triangle(outward, 12)
        support.ground(outward, 12)
    else:
        for link in held:
            support.triangle(support.side(link), 9)
            support.wheels(support.side(link), 9)
    if turning and not (is_clamped and held) and not structure.is_beam and not scene.is_crowded:
        names = (DIRECTIONS[i] for link in turning for i in range(3, 6) if link.direction[i])
        panel.label(support.at, f"holds {', '.join(names)}", DOWN)
