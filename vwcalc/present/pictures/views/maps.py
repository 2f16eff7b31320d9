"""Views that colour the members: by their share of the work, by their use of the limits, and by their section."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence

import numpy as np

from vwcalc.algebra.scalars import Array
from vwcalc.answering.checks import is_worse
from vwcalc.answering.formatters import formatter, formatter_of
from vwcalc.answering.groupings import members_by
from vwcalc.answering.shares import member_work, shares_of, strain_work
from vwcalc.answering.verdicts import Uses
from vwcalc.errors import listed
from vwcalc.model.loads import Bay
from vwcalc.model.model import Model
from vwcalc.model.questions import STRESS
from vwcalc.model.structure import X
from vwcalc.present.pictures.canvas.panel import BLUE, FAINT, FONT, GREEN, GREY, INK, RED, Panel, text_size
from vwcalc.present.pictures.scene import CROWDED, Scene
from vwcalc.present.pictures.symbols.gridlines import draw_grid
from vwcalc.present.pictures.symbols.structure import draw_axes, draw_columns, draw_joints, member_width, name_nodes
from vwcalc.present.pictures.views.model import frame, label_members
from vwcalc.present.sheets.sheet import Share
from vwcalc.solving.answer import Answer

Key = tuple[str, float, str]  # a colour, a width, and what they mean
_BANDS = ((0.5, "#7fb0e0", "to 0.5"), (0.8, BLUE, "to 0.8"), (1, "#e08a1e", "to 1"), (np.inf, RED, "fails"))
USE_KEYS: list[Key] = [(colour, 2 * (1 + 0.45 * k), words) for k, (_, colour, words) in enumerate(_BANDS)]
_STOPS = np.array([list(bytes.fromhex(each[1:])) for each in (BLUE, "#7fb0e0", "#c5cad2", "#f0a060", RED)])
_SHADES = [  # from −1 to 1
    "#" + bytes(round(np.interp(k / 10, range(5), part)) for part in _STOPS.T).hex() for k in range(41)
]
_SORTS = (INK, BLUE, "#e08a1e", GREEN, "#a349a4", "#3fb6c8", "#8c564b", FAINT)


def _shades(fractions: Array) -> list[str]:
    return [_SHADES[k] for k in np.round(20 + 20 * fractions).astype(int).tolist()]


def _shares(scene: Scene, answer: Answer, works: Array) -> tuple[Array, bool]:
    """As the tables have them, and whether any had to be taken at the sample proportions."""
    shares = shares_of(answer, works)
    if is_sampled := bool(np.isnan(shares).any()):
        shares = np.where(np.isnan(shares), scene.numbers(works) / scene.number(answer.value), shares)
    return shares, is_sampled


def work_view(scene: Scene, answer: Answer, title: str) -> Panel:
    """The colours run over the whole structure, so that its planes may be compared."""
    assert answer.work
    if formatter_of(answer).is_zero(answer.value) or not scene.number(answer.value):
        return frame(scene, title, "The answer is zero, so there is nothing to share.")
    (shares, is_sampled), (strained, _) = (_shares(scene, answer, f(answer)) for f in (member_work, strain_work))
    most = abs(shares).max() or 1
    widths = member_width(scene) * (0.8 + 1.6 * np.round(abs(shares) / most, 1))
    note = f"Each member's share of the answer{', at the sample proportions' * is_sampled}."
    panel = frame(scene, title, note, _shades(shares / most), widths)
    supports = sum(scene.number(works.sum()) for works in answer.work.links.values()) / scene.number(answer.value)
    panel.add_note(f"The supports give {Share(round(supports, 9))}." * (abs(supports) >= 0.005))
    if scene.plane:
        panel.add_note(f"Those in {scene.plane.name} give {Share(round(shares[scene.members].sum(), 9))}.")
    elif not scene.is_crowded:
        draw_joints(panel, scene)
    order = [m for m in np.argsort(-abs(shares), kind="stable").tolist() if scene.shows(m)][:CROWDED]
    texts = {m: str(Share(shares[m])) for m in order if abs(shares[m]) >= 0.005}
    for m in [m for m in texts if str(Share(strained[m])) != texts[m]]:
        texts[m] += f" ({Share(strained[m])})"
        panel.add_note("In brackets: the part that comes from its strain under load, which stiffening it would lessen.")
    label_members(panel, scene, texts)
    name_nodes(panel, scene)
    draw_grid(panel, scene)
    _draw_scale(panel, min(shares.min(), 0), max(shares.max(), 0), 14 + 12 * scene.depth * (not scene.has_grid))
    return panel


def _draw_scale(panel: Panel, low: float, high: float, below: float) -> None:
    most = max(high, -low) or 1
    y, steps = panel.bounds[0, 1] - below, np.linspace(0, 1, 21)[:-1]
    boxes = [[(x, y), (x + 4.2, y), (x + 4.2, y + 5), (x, y + 5)] for x in 80 * steps - 40]
    panel.fill(boxes, _shades((low + (high - low) * (steps + 0.025)) / most))
    for side, share in ((-1, low), (1, high)):
        text = str(Share(share)) if most >= 0.01 else f"{100 * share:.2g} %".replace("-", "−")
        panel.write(np.array([side * (43 + text_size(text, FONT)[0] / 2), y + 2.5]), text, GREY)


def utilisation_view(scene: Scene, used: Uses, with_keys: bool = True) -> Panel:
    """Width says it too, for a reader who cannot tell the colours apart."""
    uses, cases = used.shares, listed(used.cases, "or", 12)
    bands = np.searchsorted([bound for bound, _, _ in _BANDS], np.nan_to_num(uses) - 1e-7)
    colours = [FAINT if np.isnan(use) else _BANDS[band][1] for use, band in zip(uses.tolist(), bands.tolist())]
    widths = member_width(scene) * np.where(np.isnan(uses), 0.5, 1 + 0.45 * bands)
    note = f"The most of any limit that each member uses, in {cases or 'any case'}."
    panel = frame(scene, "Utilisation", note + " No other case is counted." * bool(cases), colours, widths)
    panel.add_note(
        f"No limit covers the grey ones{' there' * bool(cases)}." * bool(np.isnan(uses[scene.members]).any())
    )
    others = (
        c.answer.question.name + " (fails)" * (c.passed is False) for c in sorted(used.others, key=is_worse)[::-1]
    )
    panel.add_note(f"Checks that are not drawn: {listed(others, most=4)}." * bool(used.others))
    order = np.argsort(-np.round(np.nan_to_num(uses, nan=-1, posinf=1e99), 9), kind="stable").tolist()
    worst = [m for m in order if scene.shows(m) and not np.isnan(uses[m])]
    label_members(panel, scene, {m: f"{uses[m]:.2f}".replace("inf", "fails") for m in worst[:CROWDED]})
    name_nodes(panel, scene)
    draw_grid(panel, scene)
    x, y = -100.0, panel.bounds[0, 1] - 10 - 12 * scene.depth * (not scene.has_grid)
    for key in USE_KEYS if with_keys else ():
        x += _draw_key(panel, key, x, y) + 8
    return panel


def _draw_key(panel: Panel, key: Key, x: float, y: float) -> float:
    """Returns its width."""
    colour, width, words = key
    panel.draw([[(x, y), (x + 12, y)]], colour, width)
    panel.write(np.array([x + 17 + text_size(words, FONT)[0] / 2, y]), words)
    return float(17 + text_size(words, FONT)[0])


def legend(keys: Sequence[Key]) -> Panel:
    panel = Panel("")
    for n, key in enumerate(keys):
        _draw_key(panel, key, 0, 13 * (len(keys) / 2 - n))
    return panel


def sorts_of(model: Model) -> tuple[list[str], list[Key]]:
    """A colour for each member, by its group and its section; by its section alone, if those are too many."""
    members = model.structure.members
    sections, groups = (
        {m: name for name, some in members_by(model, by).items() for m in some} for by in ("section", "group")
    )
    sizes = Counter(groups.values())
    grouped = [groups[m] if sizes[groups.get(m, "")] > 1 else "" for m in range(len(members))]
    own = [sections.get(m, "") for m in range(len(members))]
    names = [": ".join(dict.fromkeys(filter(None, pair))) for pair in zip(grouped, own)]
    names = names if len(set(names)) <= len(_SORTS) or not sections else own
    common = {name for name, _ in Counter(filter(None, names)).most_common(len(_SORTS) - 1)}
    colours = dict(zip((name for name in dict.fromkeys(names) if name in common), _SORTS))
    keys = [(colour, 2.0, name[:40]) for name, colour in colours.items()]
    rest = [(_SORTS[-1], 2.0, "others")] * (not common.issuperset(names))
    return [colours.get(name, _SORTS[-1] if common else INK) for name in names], keys + rest if common else []


def sections_view(scene: Scene, colours: Sequence[str], title: str) -> Panel:
    panel = frame(scene, title, colour=colours)
    draw_joints(panel, scene)
    draw_columns(panel, scene)
    if scene.is_plan and any(
        c.is_diaphragm and scene.shown_nodes.intersection(c.nodes) for c in scene.structure.constraints
    ):
        panel.add_note("A pale band runs round a rigid floor.")
    draw_axes(panel, scene)
    name_nodes(panel, scene)
    draw_grid(panel, scene, with_sizes=True)
    return panel


def floor_view(scene: Scene, bays: Sequence[Bay], title: str) -> Panel:
    """A plan, shaded by the pressure on each bay. Each pressure is written once."""
    panel, shown = frame(scene, title, colour=GREY), formatter(scene.model, STRESS)
    draw_columns(panel, scene)
    ways, most = np.eye(3)[[X, 3 - scene.structure.kind.up]], max(abs(scene.number(bay.pressure)) for bay in bays)
    for pressure in dict.fromkeys(bay.pressure for bay in bays) if most else ():
        number, boxes = scene.number(pressure), [bay.box for bay in bays if bay.pressure == pressure]
        corners = scene.project(np.array([[(a, c), (b, c), (b, d), (a, d)] for (a, b), (c, d) in boxes]) @ ways)
        colour = RED if number < 0 else BLUE
        panel.fill(list(corners), colour, opacity=round(0.05 + 0.15 * abs(number) / most, 2), layer=1)
        middles = corners.mean(axis=1)
        middle = middles[np.linalg.norm(middles - middles.mean(axis=0), axis=1).argmin()]
        text = f"{scene.text(shown, pressure if number > 0 else -pressure)} {'up' if number > 0 else 'down'}"
        panel.write_clear(middle, text, colour)
    draw_axes(panel, scene)
    draw_grid(panel, scene)
    return panel
