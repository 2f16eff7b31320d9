"""Panels laid out on one page, and a page as SVG, PNG or PDF."""

from __future__ import annotations

import io
import logging
import textwrap
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import matplotlib
import numpy as np
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.figure import Figure

from vwcalc.present.formats.text import visible
from vwcalc.present.pictures.canvas.panel import FONT, GREY, INK, Panel

MARGIN, GUTTER = 12, 22
MOST_PATHS = 2500
_SETTINGS: dict[Any, Any] = {
    "svg.fonttype": "none",
    "svg.hashsalt": "vwcalc",
    "text.parse_math": False,
    "font.size": FONT,
    "font.family": ["DejaVu Sans", "sans-serif"],
}
_NO_DATES: dict[str, dict[str, Any]] = {"svg": {"Date": None}, "pdf": {"CreationDate": None}, "png": {}}


@contextmanager
def drawing() -> Iterator[None]:
    """Our own settings, whatever the user's matplotlibrc says. User text is never parsed as mathematics or TeX."""
    logging.getLogger("matplotlib").setLevel(logging.ERROR)
    with matplotlib.rc_context(), warnings.catch_warnings(), np.errstate(all="ignore"):
        matplotlib.rcdefaults()
        matplotlib.rcParams.update(_SETTINGS)
        warnings.filterwarnings("ignore", "Glyph .* missing")
        yield


class Page(Figure):
    """A figure that is written with our own settings, and that a notebook shows even without pyplot."""

    def saved(self, name: str) -> bytes:
        file, format = io.BytesIO(), name.rpartition(".")[2].lower()
        dpi = min(160, 16000 / self.get_figheight())
        with drawing():
            self.savefig(file, format=format, dpi=dpi, metadata=_NO_DATES[format], facecolor="white")
        return file.getvalue()

    def _repr_svg_(self) -> str:
        svg = self.saved(".svg").decode()
        return svg[svg.index("<svg") :]


def page(rows: Sequence[Sequence[Panel]], title: str = "", note: str = "") -> Page:
    """The panels of a column share their origin, so that a beam's diagrams line up under it."""
    columns = [[row[i].finish() for row in rows if i < len(row)] for i in range(max(map(len, rows)))]
    lefts = [min(panel.bounds[0, 0] for panel in column) for column in columns]
    widths = [max(190, max(panel.bounds[1, 0] for panel in column) - left) for column, left in zip(columns, lefts)]
    starts = MARGIN + np.cumsum([0, *(width + GUTTER for width in widths)])
    width = starts[-1] - GUTTER + MARGIN
    figure = Page()
    axes = figure.add_axes((0, 0, 1, 1))
    y = _paragraph(axes, MARGIN, -MARGIN, width - 2 * MARGIN, title, 11.5, INK, "bold")
    y = _paragraph(axes, MARGIN, y, width - 2 * MARGIN, note, FONT, GREY) - (8 if title else 0)
    for row in rows:
        below = [_paragraph(axes, x, y, w, panel.title, 9.5, INK, "bold") for x, w, panel in zip(starts, widths, row)]
        below = [
            _paragraph(axes, x, top, w, panel.note, 8, GREY) for x, top, w, panel in zip(starts, below, widths, row)
        ]
        origin = min(below) - 6 - max(panel.bounds[1, 1] for panel in row)
        for x, left, panel in zip(starts, lefts, row):
            _add(axes, panel, np.array([x - left, origin]))
        y = origin + min(panel.bounds[0, 1] for panel in row) - GUTTER
    height = -y - GUTTER + MARGIN
    axes.set(xlim=(0, width), ylim=(-height, 0))
    axes.set_axis_off()
    figure.set_size_inches(width / 72, height / 72)
    return figure


def _paragraph(
    axes: Any, x: float, y: float, width: float, text: str, size: float, colour: str, weight: str = "normal"
) -> float:
    for line in textwrap.wrap(
        visible(text), int(width / (size * (0.64 if weight == "bold" else 0.55))), max_lines=4, placeholder=" …"
    ):
        axes.text(x, y - size, line, size=size, color=colour, weight=weight, zorder=9)  # above what is made an image
        y -= size * 1.4
    return y


def _merged(groups: Sequence[Any]) -> list[Any]:
    """Groups of one style as one, since matplotlib takes a millisecond over each."""
    merged: dict[Any, list[Any]] = {}
    for n, (paths, *style) in enumerate(groups):
        is_uniform = all(isinstance(part, str | int | float) for part in style)
        merged.setdefault(tuple(style) if is_uniform else n, [[], *style])[0].extend(paths)
    return list(merged.values())


def _add(axes: Any, panel: Panel, shift: Any) -> None:
    """The many paths of a large model go into an SVG or a PDF as an image, which keeps the file small."""
    if is_dense := sum(len(each[0]) for each in (*panel.lines, *panel.shapes)) > MOST_PATHS:
        axes.set_rasterization_zorder(8)
    for paths, colour, width, dashed, layer in _merged(panel.lines):
        lines = LineCollection([path + shift for path in paths], colors=colour, linewidths=width, zorder=layer)
        lines.set(linestyle=(0, (3, 2.5)) if dashed else "solid", capstyle="round", joinstyle="round", clip_on=False)
        axes.add_collection(lines, autolim=False)
    for outlines, fill, edge, opacity, layer in _merged(panel.shapes):
        shapes = PolyCollection([each + shift for each in outlines], facecolors=fill, edgecolors=edge, alpha=opacity)
        shapes.set(linewidth=panel.pen, zorder=layer, clip_on=False)
        axes.add_collection(shapes, autolim=False)
    for centre, text, colour, size, bold, is_over in panel.labels:
        backing = {"facecolor": "white", "edgecolor": "none", "pad": 1} if is_dense or is_over else None
        (x, y), weight = centre + shift, "bold" if bold else "normal"
        axes.text(x, y - 0.35 * size, text, color=colour, size=size, weight=weight, ha="center", zorder=9, bbox=backing)
