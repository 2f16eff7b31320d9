"""The stretches that have cracked, as ticks on the face that is in tension."""

from __future__ import annotations

import numpy as np

from vwcalc.mechanics.nonlinear.cracking import cracked_stretches
from vwcalc.mechanics.state import State
from vwcalc.present.pictures.canvas.panel import RED, Panel, unit
from vwcalc.present.pictures.scene import Scene

SPACING, HEIGHT = 5, 5.5  # on the page


def draw_cracks(panel: Panel, scene: Scene, state: State) -> None:
    ticks = []
    for member, start, end, sense in (each for each in cracked_stretches(state) if scene.shows(each[0])):
        x = np.linspace(start, end, max(2, round((end - start) * scene.scale / SPACING) + 1))
        points, local_y = scene.along(member, x, lambda batch: batch.axis.direction(1))
        outward = -sense * (HEIGHT / 2 if scene.is_crowded else HEIGHT)
        ticks += [
            np.array([point, point + outward * unit(way)]) for point, way in zip(points, local_y @ scene.projection)
        ]
    if ticks:
        panel.draw(ticks, RED, 0.7)
        panel.add_note("Red ticks mark the cracked stretches, on the face in tension.")
