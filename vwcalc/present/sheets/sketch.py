"""A beam in characters, with its supports and loads."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from vwcalc.algebra.scalars import Scalar
from vwcalc.answering.formatters import formatter
from vwcalc.model.loads import LineLoad, Loading, NodeLoad, PointLoad, Settlement, Strain
from vwcalc.model.model import Model
from vwcalc.model.questions import LENGTH, Dimension, force_dimension
from vwcalc.model.structure import AXIAL, MOMENT, START, is_angular
from vwcalc.present.sheets.sheet import Sketch
from vwcalc.present.sheets.words import amount, as_text

MARGIN, SPAN, WIDTH = 5, 64, 78
MOST_NODES, MOST_TIERS = 22, 6
_ARROWS = {0: "←→", 1: "↓↑", 3: "«»", 5: "↻↺"}  # against and along each direction


class _Mark(NamedTuple):
    """One load, from its first column to its last."""

    first: int
    last: int
    sign: str
    text: str


class _Canvas:
    def __init__(self, model: Model) -> None:
        self.model, self.structure, self.field = model, model.structure, model.field
        self.length = self.field.sample(self.structure.points[-1][0])
        self.rows = {name: [" "] * WIDTH for name in ("beam", "supports", "names", "x")}

    def column(self, x: Scalar) -> int:
        return MARGIN + round(SPAN * self.field.sample(x) / self.length)

    def put(self, row: str, first: int, last: int, mark: str) -> None:
        self.rows[row][first : last + 1] = mark * (last + 1 - first)

    def label(self, row: str, centre: int, text: str) -> None:
        """Left out if it would touch another."""
        start = min(max(centre - len(text) // 2, 0), WIDTH - len(text))
        if (
            len(text) < 30
            and text.isprintable()
            and set(self.rows[row][max(start - 1, 0) : start + len(text) + 1]) == {" "}
        ):
            self.rows[row][start : start + len(text)] = text

    def size(self, value: Scalar, dimension: Dimension) -> str:
        return as_text(amount(formatter(self.model, dimension), value if self.field.sample(value) > 0 else -value), 4)

    def arrow(self, direction: int, value: Scalar) -> str:
        return _ARROWS[direction][self.field.sample(value) > 0]


def beam_sketch(model: Model, loading: Loading) -> Iterator[Sketch]:
    structure = model.structure
    if not (structure.is_beam and structure.kind.is_plane) or len(structure.names) > MOST_NODES:
        return
    canvas = _Canvas(model)
    tiers = _tiers(_joined(_spread_marks(canvas, loading))) + _tiers(_point_marks(canvas, loading))
    if len(tiers) > MOST_TIERS:
        return
    above = [line for tier in reversed(tiers) for line in _draw_tier(canvas, tier)]
    canvas.put("beam", MARGIN, MARGIN + SPAN, "━")
    for member in (member for member in structure.members if structure.sections[member.section].bed is not None):
        first, last = (canvas.column(structure.points[node][0]) for node in member.nodes)
        canvas.put("supports", first, last, "§")
    _draw_settlements(canvas, loading)
    for node in sorted(range(len(structure.names)), key=lambda node: 0 < node < len(structure.members)):
        _draw_node(canvas, node)
    below = ["".join(row).rstrip() for row in canvas.rows.values()]
    yield Sketch([line for line in above + below if line])


def _draw_node(canvas: _Canvas, node: int) -> None:
    structure, x = canvas.structure, canvas.structure.points[node][0]
    column, links = canvas.column(x), [link for link in structure.supports if link.node == node]
    released = {force for m, end in structure.meeting[node] for e, force in structure.members[m].releases if e == end}
    if released:
        canvas.put("beam", column, column, "○" if MOMENT in released else "╫")
    elif any(joint.end == end for m, end in structure.meeting[node] for joint in structure.members[m].joints):
        canvas.put("beam", column, column, "§")
    if any(
        link.stiffness is None and link.is_angular and (link in structure.links or len(links) > 3) for link in links
    ):
        canvas.put("beam", column, column, "█")
        canvas.put("supports", column, column, "▀")
        for m, end in structure.meeting[node]:  # the wall has taken the hinge's place
            if structure.members[m].is_released(end):
                beside = column + (1 if end == START else -1)
                canvas.put("beam", beside, beside, "○" if MOMENT in released else "╫" if released else "§")
    elif any(link.gap is not None for link in links):
        canvas.put("supports", column, column, "┴")
    elif links:
        mark = "§" if any(link.stiffness for link in links) else "△" if len(links) > 1 else "○"
        canvas.put("supports", column, column, mark)
    canvas.label("names", column, structure.names[node])
    canvas.label("x", column, canvas.size(x, LENGTH) if node else "0")


def _draw_settlements(canvas: _Canvas, loading: Loading) -> None:
    for load in (load for load in loading.loads if isinstance(load, Settlement)):
        column = canvas.column(canvas.structure.points[load.node][0]) + 1
        arrow = next((canvas.arrow(i, load.value[i]) for i in _ARROWS if load.value[i]), " ")
        canvas.put("supports", column, column, arrow)


def _point_marks(canvas: _Canvas, loading: Loading) -> Iterator[_Mark]:
    structure = canvas.structure
    for load in (load for load in loading.loads if isinstance(load, NodeLoad | PointLoad)):
        if isinstance(load, NodeLoad):
            column = canvas.column(structure.points[load.node][0])
        else:
            column = canvas.column(structure.offset(load.member) + load.position)
        for i in (i for i in _ARROWS if load.value[i]):
            yield _Mark(column, column, canvas.arrow(i, load.value[i]), canvas.size(load.value[i], force_dimension(i)))


def _strain_words(load: Strain) -> str:
    if load.cause == "imposed":
        return "shrinkage" if load.shrinkage else "imposed strain" if load.value[AXIAL] else "imposed curvature"
    return {"thermal": "temperature", "misfit": "lack of fit"}.get(load.cause, load.cause)


def _spread_marks(canvas: _Canvas, loading: Loading) -> Iterator[_Mark]:
    for load in (load for load in loading.loads if isinstance(load, LineLoad | Strain) and any(load.value)):
        first, last = (canvas.column(canvas.structure.offset(load.member) + x) for x in (load.start, load.end))
        if isinstance(load, Strain):
            yield _Mark(first, last, "~", _strain_words(load))
            continue
        for direction, curve in ((i, curve) for i, curve in enumerate(load.value) if curve):
            value = curve.at(canvas.field, load.start + (load.end - load.start) * 3 / 7)
            text = canvas.size(value, (1, 0 if is_angular(direction) else -1, 0)) if curve.is_constant else "varying"
            yield _Mark(first, last, canvas.arrow(direction, value), text)


def _joined(marks: Iterable[_Mark]) -> list[_Mark]:
    """A load that goes on from one member into the next is drawn as one."""
    runs: list[_Mark] = []
    ending: dict[tuple[int, str, str], list[int]] = defaultdict(list)
    for mark in sorted(marks, key=lambda mark: mark.first):
        if before := ending[mark.first, mark.sign, mark.text]:
            n = before.pop()
            runs[n] = runs[n]._replace(last=mark.last)
        else:
            n = len(runs)
            runs.append(mark)
        ending[mark.last, mark.sign, mark.text].append(n)
    return runs


def _tiers(marks: Iterable[_Mark]) -> list[list[_Mark]]:
    """Loads at one place stand one above another, so that none hides behind the size of the first."""
    tiers: list[list[_Mark]] = []
    for mark in sorted(marks, key=lambda mark: mark.first):
        free = (tier for tier in tiers if mark.first > tier[-1].first and mark.first >= tier[-1].last)
        if tier := next(free, None):
            tier.append(mark)
        else:
            tiers.append([mark])
        if len(tiers) > MOST_TIERS:
            break
    return tiers


def _draw_tier(canvas: _Canvas, marks: list[_Mark]) -> list[str]:
    """The line of sizes, and that of arrows below it."""
    canvas.rows |= {"sizes": [" "] * WIDTH, "arrows": [" "] * WIDTH}
    for mark in marks:
        canvas.put("arrows", mark.first, mark.last, mark.sign)
        canvas.label("sizes", (mark.first + mark.last) // 2, mark.text)
    return ["".join(canvas.rows.pop(row)).rstrip() for row in ("sizes", "arrows")]
