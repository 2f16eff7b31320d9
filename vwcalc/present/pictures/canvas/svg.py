"""Panels as small inline SVG for a sheet. Through matplotlib, each would take ten times the time and the bytes."""

from __future__ import annotations

import textwrap
from collections.abc import Iterator, Sequence
from html import escape
from typing import Any

import numpy as np

from vwcalc.algebra.scalars import Array
from vwcalc.present.formats.text import visible
from vwcalc.present.pictures.canvas.panel import FONT, INK, Label, Panel, text_size

WIDEST = 486  # points: the text of an A4 page
MARGIN, SIDE = 2, 6
FINE = 20  # whole steps to a point, in a path
FAMILY = "'DejaVu Sans',Verdana,sans-serif"


def width_of(panel: Panel) -> float:
    return float(max(np.ptp(panel.finish().bounds[:, 0]), min(_title_width(panel), 150))) + 2 * SIDE


def _title_width(panel: Panel) -> float:
    return float(text_size(visible(panel.title), FONT, True)[0])


def side_by_side(panels: Sequence[Panel], with_titles: bool = True) -> str:
    """They share their level, and shrink together if they are wider than the page."""
    widths = [width_of(panel) for panel in panels]
    titles = [_title(panel, width - 2 * SIDE) if with_titles else [] for panel, width in zip(panels, widths)]
    top = max(panel.bounds[1, 1] for panel in panels) + MARGIN + max(map(len, titles)) * 11 + 3 * any(titles)
    height = top - min(panel.bounds[0, 1] for panel in panels) + MARGIN
    shrink, drawn = min(1, WIDEST / sum(widths)), []
    for panel, width, title in zip(panels, widths, titles):
        corner = np.array([panel.bounds[:, 0].mean() - width / 2, top])
        centres = (corner + np.array([width / 2, -MARGIN - 5 - 11 * n]) for n in range(len(title)))
        labels = [*(Label(centre, line, INK, FONT, True) for centre, line in zip(centres, title)), *panel.labels]
        drawn.append(
            f'<svg role="img" width="{width * shrink:.1f}pt" height="{height * shrink:.1f}pt" '
            f'viewBox="0 0 {width:.1f} {height:.1f}"><title>{escape(visible(panel.title or "Drawing"), False)}</title>'
            f'<g transform="scale({1 / FINE})" fill="none" stroke-linecap="round" stroke-linejoin="round">'
            f'{"".join(_paths(panel, corner))}</g><g font-family="{FAMILY}" font-size="{FONT}" text-anchor="middle">'
            f"{''.join(_text(label, corner) for label in labels)}</g></svg>"
        )
    return "".join(drawn)


def _title(panel: Panel, width: float) -> list[str]:
    text = visible(panel.title)
    if _title_width(panel) <= width + 0.1:
        return [text] if text else []
    return textwrap.wrap(
        text, max(int(0.94 * len(text) * width / _title_width(panel)), 8), max_lines=3, placeholder="…"
    )


def _text(label: Label, corner: Array) -> str:
    (x, y), (width, height) = (label.centre - corner) * (1, -1), text_size(label.text, label.size, label.bold)
    style = f' font-size="{label.size}"' * (label.size != FONT) + ' font-weight="bold"' * label.bold
    box = f'x="{x - width / 2:.1f}" y="{y - height / 2:.1f}" width="{width:.1f}" height="{height:.1f}"'
    text = escape(label.text, False).replace("   ", "\u2002\u2009")
    backing = f'<rect {box} fill="#fff" fill-opacity=".85"/>' * label.is_over
    return f'{backing}<text x="{x:.1f}" y="{y + 0.35 * label.size:.1f}" fill="{label.colour}"{style}>{text}</text>'


def _paths(panel: Panel, corner: Array) -> Iterator[str]:
    """All that is in one layer and one style is one path."""
    groups: dict[tuple[int, str, str], list[Array]] = {}
    for paths, colours, widths, dashed, layer in panel.lines:
        dashes = f' stroke-dasharray="{3 * FINE} {3 * FINE}"' * dashed
        for path, colour, width in zip(paths, _each(colours, paths), _each(widths, paths)):
            style = f'stroke="{colour}" stroke-width="{max(round(width * FINE), 3)}"{dashes}'
            groups.setdefault((layer, style, ""), []).append(path)
    for outlines, fills, edge, opacity, layer in panel.shapes:
        pen = f' stroke="{edge}" stroke-width="{round(panel.pen * FINE)}"' * (edge != "none")
        pen += f' fill-opacity="{opacity}"' * (opacity < 1)
        for outline, fill in zip(outlines, _each(fills, outlines)):
            groups.setdefault((layer, f'fill="{fill}"{pen}', "z"), []).append(outline)
    for (_, style, closing), paths in sorted(groups.items(), key=lambda group: group[0][0]):
        yield f'<path {style} d="{_steps(paths, corner, closing)}"/>'


def _each(value: Any, paths: Sequence[Array]) -> Sequence[Any]:
    return [value] * len(paths) if isinstance(value, str | int | float) else value


def _steps(paths: Sequence[Array], corner: Array, closing: str) -> str:
    """Without the points that lie on a straight line between their neighbours."""
    if closing:  # all one way round, or two that overlap would leave a hole
        paths = [path if _turning(path) > 0 else path[::-1] for path in paths]
    points, is_first = (np.concatenate(paths) - corner) * (FINE, -FINE), np.zeros(sum(map(len, paths)) + 1, bool)
    is_first[np.cumsum([0, *map(len, paths)])] = True
    before, after = points - np.roll(points, 1, axis=0), np.roll(points, -1, axis=0) - points
    is_straight = abs(before[:, 0] * after[:, 1] - before[:, 1] * after[:, 0]) < 1e-6 * (before * after).sum(axis=1)
    kept = is_first[:-1] | is_first[1:] | ~is_straight
    whole, is_first = np.round(points[kept]).astype(int), is_first[:-1][kept]
    steps = np.where(is_first[:, None], whole, np.diff(whole, axis=0, prepend=0))
    words = (
        f"{closing}M{x} {y}l" if first else f"{x} {y} " for (x, y), first in zip(steps.tolist(), is_first.tolist())
    )
    return "".join(words).replace(" -", "-").removeprefix("z") + closing


def _turning(outline: Array) -> float:
    x, y = (outline - outline[0]).T
    return float(x[:-1] @ y[1:] - x[1:] @ y[:-1])
