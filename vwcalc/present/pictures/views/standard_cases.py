"""The standard cases that superposition adds up, one under another, each where it lies on the beam."""

from __future__ import annotations

import numpy as np

from vwcalc.algebra.formula import tree
from vwcalc.algebra.formula.notation import Text
from vwcalc.algebra.scalars import Array, Scalar
from vwcalc.answering.formatters import formatter
from vwcalc.methods.beams.hand.superposition.cases import Case, Table
from vwcalc.methods.beams.hand.superposition.in_cases import CaseSketch
from vwcalc.methods.beams.hand.superposition.table import FALLING, RISING, SPAN
from vwcalc.present.pictures.canvas.panel import BLUE, FAINT, GREY, INK, RED, UP, Panel
from vwcalc.present.pictures.scene import Scene

MOST_CASES = 16
PITCH, SAG, LOAD = 76, 11, 22  # from one case to the next; the largest deflection; the height of a load
_DIMENSIONS = {"P": (1, 0, 0), "M": (1, 1, 0), "w": (1, -1, 0), "κ": (0, -1, 0)}


def cases_view(scene: Scene, sketch: CaseSketch) -> Panel:
    shown, note = sketch.cases[:MOST_CASES], "Dashed: how each bends its piece, to no scale."
    more = f" Only the first {MOST_CASES} are drawn." if sketch.cases[MOST_CASES:] else ""
    panel = Panel("The cases that are added", note + more)
    for i, case in enumerate(shown):
        row = _Row(panel, scene, sketch.tables[case.piece], case, PITCH * (len(shown) / 2 - i))
        row.beam()
        row.load()
        panel.write(np.array([scene.nodes[0, 0] - 52, row.y]), f"{'+ ' if i else ''}Case {i + 1}", GREY)
    return panel


class _Row:
    def __init__(self, panel: Panel, scene: Scene, table: Table, case: Case, y: float) -> None:
        self.panel, self.scene, self.table, self.case, self.y = panel, scene, table, case, y

    def at(self, x: Scalar | Array) -> Array:
        along = np.asarray(x if isinstance(x, np.ndarray) else self.scene.number(x))
        return np.stack([(along - self.scene.centre[0]) * self.scene.scale, 0 * along + self.y], axis=-1)

    def beam(self) -> None:
        panel, table, piece = self.panel, self.table, self.case.piece
        ends = {node: self.at(table.x(node)) for node in (table.left, table.right)}
        panel.draw([[(x, self.y) for x in self.scene.nodes[[0, -1], 0]]], FAINT, 0.5, layer=1)
        panel.draw([list(ends.values())], INK, 2, layer=3)
        for node, end in ends.items():
            outward = 1 if node == table.right else -1
            if piece.beam == SPAN:
                panel.fill([end + np.array([(0, 0), (-5, -9), (5, -9)])], "white", INK)
            elif node == piece.root:
                slant = np.array([4 * outward, -3.5])
                panel.draw([[end - 11 * UP, end + 11 * UP]], INK, 1.2)
                panel.draw([[end + y * UP, end + y * UP + slant] for y in np.arange(-8, 12, 3.4)], INK, 0.5)
            panel.label(end, table.structure.names[node], np.array([outward, -0.8]), bold=True)
        self._bent()

    def _bent(self) -> None:
        stretches = [
            (np.linspace(self.scene.number(start), self.scene.number(end), 25), curve)
            for start, end, curve in self.table.shape(self.case)
        ]
        sags = np.concatenate([self.scene.sampled([curve], x) for x, curve in stretches])
        points = self.at(np.concatenate([x for x, _ in stretches]))
        self.panel.draw([points - UP * sags * SAG / (abs(sags).max() or 1)], BLUE, 0.9, dashed=True)

    def load(self) -> None:
        panel, case, origin = self.panel, self.case, self.table.x(self.case.origin)
        start, end = self.at(origin), self.at(origin + case.way * case.a)
        if case.letter == "P":
            panel.arrow([end + (LOAD + 6) * UP, end + 2 * UP][:: case.sign], RED, 1.3)
            panel.label(end + LOAD * UP, self._size(), np.array([1.0, 0]), RED)
        elif case.letter == "M":
            panel.turning_arrow(end, 13, case.sign < 0, RED, 1.1)
            panel.label(end + 13 * UP, self._size(), UP, RED)
        else:
            self._spread(start + 2 * UP, end + 2 * UP)

    def _spread(self, start: Array, end: Array) -> None:
        """A curvature has no arrows."""
        panel, case = self.panel, self.case
        shares = np.linspace(0, 1, max(round(abs(end[0] - start[0]) / 15), 1) + 1)[:, None]
        heights = {RISING: shares, FALLING: 1 - shares}.get(case.shape, 1 + 0 * shares)
        feet = start + shares * (end - start)
        tops = feet + 0.8 * LOAD * heights * UP
        panel.fill([np.vstack([feet, tops[::-1]])], RED, opacity=0.08, layer=1)
        panel.draw([[feet[0], *tops, feet[-1]]], RED, 0.7)
        for foot, top in zip(feet, tops) if case.letter == "w" else ():
            if top[1] - foot[1] > 4:
                panel.arrow([top, foot][:: case.sign], RED, 0.6)
        peak = {RISING: tops[-1], FALLING: tops[0]}.get(case.shape, tops.mean(axis=0))
        words = f"κ = {self._size()}, {'sagging' if case.sign > 0 else 'hogging'}"
        panel.label(peak, self._size() if case.letter == "w" else words, UP, RED)

    def _size(self) -> str:
        case, model = self.case, self.scene.model
        if tree.names(case.size):
            return Text().write(case.size)
        return self.scene.text(formatter(model, _DIMENSIONS[case.letter]), self.table.page.evaluate(case.size))
