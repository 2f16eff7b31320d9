"""The released structure of the force method: the supports that are left, and each redundant where it acts."""

from __future__ import annotations

from collections.abc import Sequence
from copy import copy
from dataclasses import replace

import numpy as np

from vwcalc.algebra.scalars import dot
from vwcalc.model.questions import Force, InternalForce, Reaction
from vwcalc.model.structure import AXIAL, MOMENT, MOMENT_Y, RZ, Link, is_angular
from vwcalc.present.pictures.canvas.panel import BLUE, INK, UP, Panel, on_circle, turned, unit
from vwcalc.present.pictures.scene import Scene
from vwcalc.present.pictures.symbols.structure import draw_axes, draw_joints, name_nodes
from vwcalc.present.pictures.views.model import frame


def released_view(scene: Scene, redundants: Sequence[Force], links: Sequence[Link]) -> Panel:
    """`links` are those of the solved structure, which say what stops are open."""
    structure, released = scene.structure, copy(scene)
    gone = [(each.node, each.direction or ()) for each in redundants if isinstance(each, Reaction)]
    gone += [(link.node, link.direction) for link in links if link.is_open]

    def is_kept(link: Link) -> bool:
        return not any(node == link.node and abs(scene.number(dot(way, link.direction))) > 0.999 for node, way in gone)

    kept = list(filter(is_kept, structure.links))
    freed = {node for node, _ in gone} - {link.node for link in kept}  # with whatever a beam has no use for there
    supports = [link for link in structure.supports if is_kept(link) and link.node not in freed]
    released.structure = replace(structure, supports=supports, links=kept)
    panel = frame(released, "The released structure")
    draw_joints(panel, scene)
    for n, redundant in enumerate(redundants, 1):
        if isinstance(redundant, Reaction):
            _reaction(panel, scene, redundant, f"X{n}")
        else:
            _cut(panel, scene, redundant, f"X{n}")
    draw_axes(panel, scene)
    name_nodes(panel, scene)
    return panel


def _reaction(panel: Panel, scene: Scene, redundant: Reaction, name: str) -> None:
    at, six = scene.nodes[redundant.node], scene.numbers(redundant.direction)
    if six[RZ] and scene.structure.kind.is_plane:
        panel.turning_arrow(at, 17, six[RZ] > 0, BLUE, 1.2)
        panel.label(at + np.array([0, 17]), name, UP, BLUE)
        return
    way, turns = unit((six[:3] + six[3:]) @ scene.projection), bool(six[3:].any())
    is_ahead = any(way @ member < -0.9 for member in scene.leaving(redundant.node))  # its tail would lie on a member
    side, start = way if is_ahead else -way, 32 if turns and not scene.structure.is_beam else 4
    near, far = at + start * side, at + (start + 24) * side
    panel.arrow([near, far] if is_ahead else [far, near], BLUE, 1.2, 2 if turns else 1)
    panel.label(far, name, side, BLUE)


def _cut(panel: Panel, scene: Scene, redundant: InternalForce, name: str) -> None:
    """A bar is cut short of its middle, where another may cross it. Other members get a hinge or a sliding joint."""
    point, force = redundant.sides[0], redundant.force
    member = scene.structure.members[point.member]
    x = scene.number(point.position) if member.bends else scene.number(member.length) * 0.4
    (at,), (tangent,) = scene.along(point.member, np.array([x]), lambda batch: batch.axis.direction(AXIAL))
    along = unit(tangent @ scene.projection)
    across = turned(along) if turned(along)[1] >= 0 else -turned(along)
    inward = along * (x == 0) - along * np.isclose(x, scene.number(member.length))
    if force in (MOMENT, MOMENT_Y):
        at = at if scene.structure.is_beam else at + 6 * inward
        panel.circles([at], 2.8)
        arc = 9 * on_circle(np.radians(np.linspace(-55, 65, 12))) - (17, 0)
        for side in (-1, 1) if scene.structure.kind.is_plane else ():  # a pair of couples, as they sag the member
            path = at + arc @ np.array([side * along, turned(along)])
            panel.arrow([*path[:-4], path[-1]], BLUE, 0.9)
    else:
        at = at + (22 if is_angular(force) else 14 + 14 * force) * inward
        panel.draw([[at - 2.5 * along, at + 2.5 * along]], "white", 4, layer=4)
        panel.draw([[at + d * along - 5 * across, at + d * along + 5 * across] for d in (-2.5, 2.5)], INK, 1, layer=5)
    for side in (-1, 1) if force == AXIAL else ():  # tension pulls each face toward the other
        panel.arrow([at + 8 * across + side * d * along for d in (18, 2)], BLUE, 1)
    panel.label(at + (10 if force == AXIAL else 4) * across, name, across, BLUE)
