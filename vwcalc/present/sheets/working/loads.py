"""Loads in words, and the table of their work through a motion."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from vwcalc.algebra.scalars import Scalar
from vwcalc.answering.formatters import Formatter, formatter
from vwcalc.errors import counted
from vwcalc.mechanics.motion import point_motion
from vwcalc.mechanics.state import State
from vwcalc.model.loads import LineLoad, Load, NodeLoad, PointLoad, point_of
from vwcalc.model.model import Model
from vwcalc.model.questions import FORCE, LENGTH, force_dimension
from vwcalc.model.structure import COMPONENTS, is_angular
from vwcalc.present.sheets.sheet import Inline, Row, Table, headed
from vwcalc.present.sheets.words import Words, amount, place

DENSITIES = ("wx", "wy", "wz", "torque", "couple y", "couple")


def spread_over(model: Model, load: LineLoad) -> Words:
    structure, along = model.structure, formatter(model, LENGTH)
    member, offset = structure.members[load.member], structure.offset(load.member)
    ends = along.expr(load.start + offset), " to ", along.expr(load.end + offset)
    if structure.is_beam:
        return "x = ", *ends
    return (member.name,) if not load.start and load.end == member.length else (f"{member.name}, ", *ends)


def densities(model: Model, load: LineLoad) -> Iterator[Inline]:
    field, offset = model.field, model.structure.offset(load.member)
    for n, i in enumerate(i for i, curve in enumerate(load.value) if curve):
        formula = formatter(model, FORCE).curve(load.value[i].substituted(field, field.one, -offset), offset + load.end)
        name = f"local {DENSITIES[i]}" if load.local and not is_angular(i) else DENSITIES[i]
        yield from (", " if n else "", f"{name} = ", formula)


def work_table(
    model: Model,
    caption: str,
    works: Sequence[tuple[Load, Scalar]],
    motion: State,
    shown: Formatter,
    total: Scalar,
    omitted: int = 0,
) -> Table:
    """Each load, how far it moves, and its work. That of a spread load is an integral."""
    rows: list[Row] = []
    for load, work in works:
        if isinstance(load, LineLoad):
            laws, area = tuple(densities(model, load)), _area(model, load, work, shown)
            rows.append([laws, spread_over(model, load), area, shown.expr(work)])
        elif isinstance(load, NodeLoad | PointLoad):
            moves = point_motion(motion, point_of(load))
            for i in (i for i, size in enumerate(load.value) if size):
                size = f"{COMPONENTS[i]} = ", *amount(formatter(model, force_dimension(i)), load.value[i])
                moved = formatter(model, LENGTH, motion.scale_of(is_angular(i), moves=True)).expr(moves[i])
                rows.append([size, place(model, point_of(load)), moved, shown.expr(load.value[i] * moves[i])])
    if omitted:
        rows.append([f"and {counted(omitted, 'other')}", "", "", ""])
    return Table(caption, ["load", "at", "moves", headed("work", shown.unit)], rows, ["Σ", "", "", shown.expr(total)])


def _area(model: Model, load: LineLoad, work: Scalar, shown: Formatter) -> Words:
    parts = [curve for curve in load.value if curve]
    if len(parts) > 1 or not all(curve.is_constant for curve in parts) or not parts:
        return ("∫ load·movement dx",)
    return "area ", formatter(model, LENGTH).expr(model.field.clean(work, shown.scale) / parts[0].constant)
