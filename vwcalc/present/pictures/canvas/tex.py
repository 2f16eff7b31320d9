"""A panel inside a LaTeX document, so that a sheet is one file. pdflatex needs no package to draw it."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.colors import to_rgb

from vwcalc.algebra.scalars import Array
from vwcalc.present.formats.latex import escaped
from vwcalc.present.pictures.canvas.panel import Panel

WIDEST = 490  # points, between the margins


def as_tex(panel: Panel) -> str:
    corner, (width, height) = panel.bounds[0], np.ptp(panel.bounds, axis=0)
    ink = [text for _, text in sorted(_paths(panel, corner), key=lambda path: path[0])]
    lines = [rf"\begin{{picture}}({width:.1f},{height:.1f})", r"\put(0,0){\pdfliteral{q 1 J 1 j", *ink, "Q}}"]
    for label in panel.labels:
        (x, y), font = label.centre - corner, r"\footnotesize\sffamily" + r"\bfseries" * label.bold
        lines.append(rf"\put({x:.1f},{y:.1f}){{\makebox(0,0){{{font}{{}}{escaped(label.text)}}}}}")
    picture = "\n".join([r"\setlength{\unitlength}{1bp}%", *lines, r"\end{picture}"])
    return rf"\centerline{{\scalebox{{{min(1, WIDEST / width):.3f}}}{{{picture}}}}}"


def _paths(panel: Panel, corner: Array) -> Iterator[tuple[int, str]]:
    """Each with its layer, in the operators of PDF."""
    for paths, colour, widths, dashed, layer in panel.lines:
        for path, width in zip(paths, np.broadcast_to(widths, len(paths))):
            yield layer, f"{_rgb(colour)} RG {width:.2f} w [{'3 2.5' * dashed}] 0 d {_through(path - corner)} S"
    for outlines, fill, edge, opacity, layer in panel.shapes:
        pen, paint = ("", "f") if edge == "none" else (f"{_rgb(edge)} RG 0.8 w [] 0 d ", "b")
        yield from ((layer, f"{pen}{_rgb(fill, opacity)} rg {_through(each - corner)} {paint}") for each in outlines)


def _rgb(colour: Any, opacity: float = 1) -> str:
    return " ".join(f"{1 - opacity * (1 - part):.3f}" for part in to_rgb(colour))


def _through(points: Array) -> str:
    return " ".join(f"{x:.2f} {y:.2f} {'l' if n else 'm'}" for n, (x, y) in enumerate(points.tolist()))
