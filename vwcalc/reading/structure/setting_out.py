"""The nodes and members that `grid`, `fill` and `truss` make, among those that are typed."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from itertools import compress, count
from typing import Any, NamedTuple

import numpy as np

from vwcalc import limits
from vwcalc.algebra.linear.lists import distinct
from vwcalc.algebra.scalars import Array
from vwcalc.errors import Finding, InputError, KeyPath
from vwcalc.model.structure import Vector
from vwcalc.reading.structure.bulk import Alike, Rows
from vwcalc.reading.structure.grid import PATH, Grid, read_levels
from vwcalc.reading.structure.layout import Layout
from vwcalc.reading.syntax import entries, keys
from vwcalc.reading.syntax.entries import Entry

_PLACE = ("fill", "level", "line", "omit")


class _Made(NamedTuple):
    """What one entry makes or omits."""

    name: str
    raw: Any
    path: KeyPath
    ends: Array  # a row for each member; none if a typed member's nodes are wrong
    is_typed: bool = False
    omits: bool = False


class SettingOut:
    def __init__(self, layout: Layout, top: Entry) -> None:
        self.layout = layout
        self.points: dict[str, Vector] = {}
        self.truss: dict[str, list[tuple[str, str]]] = {}
        if "grid" in top:
            layout.grid = Grid(layout.kind, layout.values, top["grid"])
            layout.grid_levels, self.points = layout.grid.heights, layout.grid.nodes()
            layout.node_paths |= dict.fromkeys(self.points, PATH)
        self.on_grid = len(self.points)
        if "truss" in top:
            from vwcalc.reading.structure.trusses import read_truss

            points, self.truss = read_truss(layout, top["truss"])
            self.points |= points
            layout.node_paths |= dict.fromkeys(points, ("truss",))

    def members(self, rows: Rows, read_entry: Callable[[str, Any, KeyPath], Entry]) -> list[Rows | Alike]:
        """What stands after the last entry. The layout loses the nodes of the grid that end none of it."""
        layout, made = self.layout, list(map(self._of_truss, self.truss))
        total = sum(len(each.ends) for each in made)
        for name, raw, path in zip(*rows):
            try:
                made.append(self._of_entry(name, raw, path, read_entry))
            except InputError:
                layout.has_gaps = True
                layout.broken.add(name)
                with layout.mistakes:
                    raise
            total += len(made[-1].ends) if made else 0
            _check_count(total, 4 * limits.MEMBERS, path)  # with those that are taken over
        made = self._standing(made)
        _check_count(sum(len(each.ends) for each in made), limits.MEMBERS, ("members",))
        if not (layout.has_gaps or any(each.is_typed or len(each.ends) for each in made)):
            raise InputError("every member is omitted", ("members",), on_key=True)
        numbers = self._drop_unused_nodes(made)
        if self.on_grid and len(layout.dropped) == self.on_grid:
            hint = "add an entry of `members` with `fill`; as it is, the grid only names levels and lines"
            layout.warnings.append(Finding("no member ends on the `grid`", PATH, hint, on_key=True, is_harmless=True))
        return [self._rows(each, numbers) for each in made]

    def _numbers(self, pairs: list[tuple[str, str]]) -> Array:
        numbers = self.layout.node_numbers
        return np.array([(numbers[a], numbers[b]) for a, b in pairs], int).reshape(-1, 2)

    def _of_truss(self, group: str) -> _Made:
        entry = {"section": group} if group in self.layout.named_sections else {}
        return _Made(group, entry, ("truss",), self._numbers(self.truss[group]))

    def _of_entry(self, name: str, raw: Any, path: KeyPath, read_entry: Callable[[str, Any, KeyPath], Entry]) -> _Made:
        entry = entries.fields(raw, path, keys.MEMBER) if isinstance(raw, dict) else {}
        omits, rest = entries.flag(entry, path, "omit"), {k: v for k, v in entry.items() if k not in _PLACE}
        if omits:
            entries.only(entry, path, (*_PLACE, "from", "to"), "beside `omit`")
        if "fill" in entry:
            entries.only(entry, path, entry.keys() - {"from", "to"}, "beside `fill`")
            if name in self.truss:
                raise InputError(f"the truss has a group {name} already", path, "rename this one", on_key=True)
            return _Made(name, rest, path, self._filled(entry, path), omits=omits)
        raw = {key: value for key, value in entry.items() if key != "omit"} if "omit" in entry else raw
        if omits:
            entry = read_entry(name, raw, path)
            ends = np.array([[self.layout.node(entry[key], (*path, key)) for key in ("from", "to")]])
            return _Made(name, raw, path, ends, True, True)
        ends = self._numbers([])
        with suppress(InputError, KeyError, TypeError):  # it is reported when the member is read
            entry = read_entry(name, raw, path)
            ends = self._numbers([(entry["from"], entry["to"])])
        self.layout.has_gaps |= not len(ends)
        return _Made(name, raw, path, ends, True)

    def _filled(self, entry: Entry, path: KeyPath) -> Array:
        layout, grid = self.layout, self.layout.grid
        if not grid:
            raise needs_a_grid(path)
        upright = ["cross", "diagonal"] if grid.up in layout.kind.axes else []
        fill = entries.word(entry["fill"], (*path, "fill"), [*("xyz"[axis] for axis in layout.kind.axes), *upright])
        levels = None
        if "level" in entry:
            levels = read_levels(layout.values, entry["level"], (*path, "level"), grid.shape[0])
        ends = grid.neighbours(fill, levels, grid.lines(entry["line"], (*path, "line")) if "line" in entry else {})
        if not len(ends):
            hint = "a member needs both its nodes on the lines, and belongs to the level of its top"
            hint = hint if "level" in entry or "line" in entry else "the grid has no spacings that way"
            raise InputError("this entry finds no neighbours to join", (*path, "fill"), hint)
        return ends

    def _standing(self, made: list[_Made]) -> list[_Made]:
        """A later entry takes over from an earlier one, but two typed members may join the same nodes."""
        size, sizes = len(self.layout.names), [len(each.ends) for each in made]
        ends = np.concatenate([self._numbers([]), *(each.ends for each in made)])
        pairs, slots = np.unique(np.minimum(*ends.T) * size + np.maximum(*ends.T), return_inverse=True)
        first, last, last_untyped = np.full(len(pairs), len(made)), np.full(len(pairs), -1), np.full(len(pairs), -1)
        own = np.split(slots, np.cumsum(sizes)[:-1])
        for i, (each, its) in enumerate(zip(made, own)):
            first[its], last[its] = np.minimum(first[its], i), i
            if each.omits or not each.is_typed:
                last_untyped[its] = i
        standing = []
        for i, (each, its) in enumerate(zip(made, own)):
            stays = (last_untyped if each.is_typed else last)[its] <= i
            if each.omits and (first[its] == i).all() and not self.layout.has_gaps:
                with self.layout.mistakes:
                    raise InputError("no earlier entry made a member here to omit", (*each.path, "omit"), on_key=True)
            if len(its) and not stays.any() and not each.omits and each.path != ("truss",):
                message = f"later entries take over all that {each.name or 'this entry'} makes"
                self.layout.warnings.append(Finding(message, each.path, "remove it, or put it after them", on_key=True))
            if each.name and not each.is_typed:
                takers = (made[k] for k in distinct(last[its[~stays]]).tolist())
                self.layout.taken_from[each.name] = [
                    taker.name for taker in takers if taker.is_typed and not taker.omits
                ]
            if not each.omits and (stays.all() or not each.is_typed):
                standing.append(each._replace(ends=each.ends[stays]))
        return standing

    def _drop_unused_nodes(self, made: list[_Made]) -> Array:
        """Returns each node's new number. After a mistake all stay, so that no other is reported for want of one."""
        layout = self.layout
        kept = (np.arange(len(layout.names)) >= self.on_grid) | layout.has_gaps
        for each in made:
            kept[each.ends] = True
        if not kept.all():
            layout.dropped = set(compress(layout.names, ~kept))
            layout.names, layout.points = list(compress(layout.names, kept)), list(compress(layout.points, kept))
            layout.node_numbers = dict(zip(layout.names, count()))
            layout.broken -= layout.dropped
        return np.cumsum(kept) - 1

    def _rows(self, made: _Made, numbers: Array) -> Rows | Alike:
        if made.is_typed:
            return Rows([made.name], [made.raw], [made.path])
        ends, nodes = numbers[made.ends], self.layout.names
        names = [f"{nodes[a]}-{nodes[b]}" for a, b in zip(*ends.T.tolist())]
        if made.name:
            self.layout.groups[made.name] = names
        return Alike(names, ends, made.raw, made.path)


def needs_a_grid(path: KeyPath) -> InputError:
    return InputError("`fill` needs a `grid`", (*path, "fill"), "add one, as in `grid: {x: [4 @ 6], y: [3 @ 4]}`")


def _check_count(members: int, most: int, path: KeyPath) -> None:
    if members > most:
        message = f"these entries make {members:,} members, and the limit is {limits.MEMBERS:,}"
        raise InputError(message, path, on_key=True)
