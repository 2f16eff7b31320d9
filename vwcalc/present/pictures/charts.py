"""The pictures of the studies: influence lines, sweeps and sized members."""

from __future__ import annotations

import textwrap
from typing import Any

import numpy as np
from matplotlib import colormaps

from vwcalc.algebra.formula.notation import Text
from vwcalc.algebra.formula.tree import Number
from vwcalc.algebra.numeric.extremes import Piece, candidates, sample_points
from vwcalc.algebra.numeric.floats import FLOATS
from vwcalc.algebra.scalars import Array, Scalar, as_float
from vwcalc.answering.formatters import formatter, formatter_of
from vwcalc.model.model import Model
from vwcalc.model.questions import FORCE, LENGTH
from vwcalc.present.data.influence import effect_formatter
from vwcalc.present.formats.text import visible
from vwcalc.present.pictures.canvas.page import Page, drawing, page
from vwcalc.present.pictures.canvas.panel import BLUE, FAINT, GREEN, GREY, INK, RED, UP, Panel
from vwcalc.present.pictures.scene import Scene
from vwcalc.present.pictures.symbols.structure import draw_joints, member_width, name_nodes
from vwcalc.present.pictures.views.model import frame, label_members
from vwcalc.present.sheets.sheet import headed
from vwcalc.present.sheets.studies.influence import ordinate_unit
from vwcalc.solving.answer import Answer
from vwcalc.studies.influence import InfluenceLine, Influences, in_numbers
from vwcalc.studies.sizing import Sized
from vwcalc.studies.sweep import Swept, point_words

WIDTH, HEIGHT = 430, 52
MOST_AXLE_LABELS = 40
MOST_NAMED = 10  # curves in a legend, which is also the number of matplotlib's own colours


def _written(number: float) -> str:
    return Text().write(Number(float(number)))


def influence_chart(found: Influences) -> Page:
    with drawing():
        scene = Scene(found.analysis.model)
        outline = frame(scene, "")
        draw_joints(outline, scene)
        name_nodes(outline, scene)
        panels = [outline, *(_line(scene, found, influence) for influence in found.lines)]
        return page([[panel] for panel in panels], scene.model.title, scene.note())


def _line(scene: Scene, found: Influences, influence: InfluenceLine) -> Panel:
    model, line = scene.model, in_numbers(influence.line, scene.number)
    panel = Panel(headed(f"Influence line: {influence.question.name}", ordinate_unit(model, influence)))
    steps = [sample_points([piece.curve], 0.0, as_float(piece.length), 41) for piece in line]
    x = np.concatenate([as_float(piece.start) + step for piece, step in zip(line, steps)])
    y = np.concatenate([piece.curve.at(FLOATS, step) + 0 * step for piece, step in zip(line, steps)])
    size = max(abs(y).max(), 1e-9 * influence.scale) or 1

    def on_page(x: Any, y: Any) -> Any:
        return np.array([WIDTH * (x / line[-1].end - 0.5), HEIGHT * y / size]).T

    for colour, part in ((BLUE, np.maximum(y, 0)), (RED, np.minimum(y, 0))):
        panel.fill([np.vstack([on_page(x, part), on_page(x, 0 * y)[::-1]])], colour, opacity=0.17, layer=1)
    panel.draw([on_page(x[[0, -1]], np.zeros(2))], INK, 0.7)
    panel.draw([on_page(x, y)], BLUE, 1.5)
    peaks = [
        (line[p.piece].start + p.position, as_float(p.value))
        for p in candidates([Piece(0.0, each.length, each.curve) for each in line])
    ]
    for where, value in (max(peaks, key=lambda p: p[1]), min(peaks, key=lambda p: p[1])):
        if abs(value) > 1e-7 * size:
            text = _written(value * scene.number(effect_formatter(model, influence).factor))
            panel.label(on_page(where, value), text, UP * value, BLUE if value > 0 else RED)
    if model.vehicle and influence.extremes:
        _draw_vehicle(panel, scene, influence, max(y.max() / size, 0) * HEIGHT + 16)
    _mark_path(panel, scene, influence, min(y.min() / size, 0) * HEIGHT - 18)
    return panel


def _on_path(scene: Scene, influence: InfluenceLine, x: Scalar) -> Array:
    return np.array([WIDTH * (scene.number(x) / scene.number(influence.line[-1].end) - 0.5), 0])


def _draw_vehicle(panel: Panel, scene: Scene, influence: InfluenceLine, height: float) -> None:
    assert scene.model.vehicle and influence.extremes
    worst = max(influence.extremes, key=lambda extreme: abs(scene.number(extreme.value)))
    feet = [_on_path(scene, influence, place) + height * UP for place in worst.axles]
    standing = [(load, foot) for load, foot in zip(scene.model.vehicle.axles, feet) if abs(foot[0]) <= WIDTH / 2 + 1e-6]
    for load, foot in standing:
        panel.arrow([foot + 18 * UP, foot], GREEN, 1.1)
        if len(standing) <= MOST_AXLE_LABELS:
            panel.label(foot + 18 * UP, scene.text(formatter(scene.model, FORCE), load), UP, GREEN)
    panel.add_note("The vehicle stands where its effect is greatest.")


def _mark_path(panel: Panel, scene: Scene, influence: InfluenceLine, depth: float) -> None:
    for edge in [0, *(piece.end for piece in influence.line)][:40]:
        foot = _on_path(scene, influence, edge)
        text = scene.text(formatter(scene.model, LENGTH), edge, edge is influence.line[-1].end)
        panel.draw([[foot, foot + depth * UP]], FAINT, 0.4, dashed=True)
        panel.label(foot + depth * UP, text, -UP, GREY, needed=False)


def sweep_chart(swept: Swept) -> Page:
    """A grid is a sweep over its last range, with a curve for each combination of the others."""
    questions = list(dict.fromkeys(index for index, _ in swept.columns))[:12]
    with drawing():
        figure = Page(figsize=(6.2, 0.8 + 2.2 * max(len(questions), 1)), layout="constrained")
        figure.suptitle(textwrap.fill(visible(swept.first.model.title), 66), weight="bold", x=0.02, ha="left")
        for axes, index in zip(figure.subplots(max(len(questions), 1), sharex=True, squeeze=False)[:, 0], questions):
            _sweep_panel(axes, swept, {key: answer for key, answer in swept.columns.items() if key[0] == index})
        figure.axes[-1].set_xlabel(visible(headed(swept.range.name, swept.range.unit)))
        legends = [legend for axes in figure.axes if (legend := axes.get_legend())]
        figure.set_figwidth(6.2 + max((each.get_window_extent().width for each in legends), default=0) / figure.dpi)
        return figure


def _sweep_panel(axes: Any, swept: Swept, answers: dict[tuple[int, str], Answer]) -> None:
    curves: dict[str, list[float]] = {}
    for key, answer in answers.items():
        for row in swept.rows:
            case = answer.case if len(answers) > 1 or not swept.outer else ""
            name = ", ".join(filter(None, (point_words(swept.outer, row.outer), case)))
            curves.setdefault(name, []).append(row.numbers.get(key, np.nan))
    if is_crowded := len(curves) > MOST_NAMED:  # shades in order, so that an unnamed curve lies between two named ones
        axes.set_prop_cycle(color=colormaps["viridis"](np.linspace(0, 0.9, len(curves))))
    named = np.linspace(0, len(curves) - 1, MOST_NAMED).round()
    for n, (name, numbers) in enumerate(curves.items()):
        marker, label = "o" if len(numbers) < 40 and not is_crowded else "", visible(f" {name}") if n in named else None
        axes.plot(swept.range.values, numbers, marker=marker, markersize=3.5, label=label)
    if crossings := [each for each in swept.crossings if any(each.answer is answer for answer in answers.values())]:
        target, values = crossings[0].target, [each.value for each in crossings]
        place = f"{swept.range.name} = {_written(values[0])} {swept.range.unit}"
        label = f"reaches {_written(target)} {formatter_of(answer).unit}" if swept.outer else place
        axes.hlines(target, swept.range.values[0], swept.range.values[-1], FAINT, "--", linewidth=0.8)
        axes.scatter(values, [target] * len(values), color=RED, zorder=3, label=visible(f" {label}"))
    if len(curves) > 1 or crossings:
        title = f"{MOST_NAMED} of {len(curves):,} curves" if is_crowded else None
        axes.legend(frameon=False, title=title, loc="upper left", bbox_to_anchor=(1, 1), labelspacing=0.25)
    axes.set_title(visible(headed(answer.question.name, formatter_of(answer).unit)), loc="left", size=9.5)
    axes.grid(color="#e8eaee")
    axes.spines[["top", "right"]].set_visible(False)


def sizing_picture(model: Model, sized: Sized) -> Page:
    with drawing():
        scene = Scene(model)
        areas = np.nan_to_num(sized.volumes * sized.scales / model.structure.arrays.lengths)
        colours = [INK if scale == 1 else RED if scale > 1 else BLUE for scale in sized.scales]
        note = "Width shows area. Red members grow, and blue ones shrink, to the size beside them."
        panel = frame(scene, "Sized members", note, colours, member_width(scene) * (0.2 + 3 * areas / areas.max()))
        draw_joints(panel, scene)
        labels = sized.profiles or {m: f"× {scale:.3g}" for m, scale in enumerate(sized.scales)}
        label_members(panel, scene, {m: labels[m] for m in np.argsort(-areas).tolist() if m in labels})
        name_nodes(panel, scene)
        return page([[panel]], model.title)
