"""Members in batches, each cut into stretches on which every load is smooth.

Straight uniform members whose loads fall in the same pattern make one batch, in which each scalar is an array. Any
other member is a batch by itself, with plain scalars. The mechanics is the same code for both.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import groupby
from operator import attrgetter
from typing import Any

import numpy as np

from vwcalc.algebra.curve import NOTHING, Curve, stacked
from vwcalc.algebra.numeric.floats import ROUND_OFF
from vwcalc.algebra.scalars import Array, Scalar, Terms
from vwcalc.errors import OpenOrderError
from vwcalc.model.geometry import Axis, axis_of
from vwcalc.model.loads import Dislocation, LineLoad, Loading, MemberLoad, PointLoad
from vwcalc.model.sections import Section
from vwcalc.model.structure import ALONE, BED_FORCES, Member, Structure

CutRange = tuple[int, int]  # the first and last cut of a load
Placed = Sequence[tuple[MemberLoad, CutRange]]  # each load, with the cuts that it lies between


class Batch:
    def __init__(
        self, structure: Structure, members: Sequence[int], cuts: Sequence[Scalar] = (), loads: Sequence[Placed] = ()
    ) -> None:
        """`cuts` are those inside the members. `loads` has an entry for each loading."""
        self.structure, self.field, self.members = structure, structure.field, members
        self.index: Any = np.array(members) if len(members) > 1 else members[0]
        self.first: Member = structure.members[members[0]]
        self.section: Section = structure.sections[self.first.section]
        self.forces = structure.forces_of(self.first)
        self.length = self.take(structure.arrays.lengths)
        self.cuts, self.loads = [0, *cuts, self.length], loads

    def on(self, structure: Structure) -> Batch:
        """The same members and loads, in another stage."""
        return self if structure is self.structure else Batch(structure, self.members, self.cuts[1:-1], self.loads)

    def take(self, array: Array, index: Any = None) -> Any:
        """The entries of an array for these members: the first axis becomes the last, or goes if there is one."""
        chosen = array[self.index if index is None else index]
        if len(self.members) > 1:
            return chosen.T
        return chosen.tolist() if isinstance(chosen, np.ndarray | np.generic) else chosen

    @property
    def stretches(self) -> range:
        return range(len(self.cuts) - 1)

    @cached_property
    def ends(self) -> Any:
        return self.take(self.structure.arrays.ends)

    @cached_property
    def axis(self) -> Axis:
        start, end = (self.take(self.structure.arrays.points, node) for node in self.ends)
        chord = tuple(end[i] - start[i] if i in self.structure.kind.axes else 0 for i in range(3))
        return axis_of(self.field, chord, self.length, self.first)

    @property
    def basic_count(self) -> int:
        return len(self.forces) + (0 if self.section.bed is None else len(BED_FORCES))

    @cached_property
    def joints(self) -> dict[tuple[int, int], Scalar]:
        """The flexibility of the springs at the members' ends, by (end, force)."""
        found = {place: self.take(array) for place, array in self.structure.joint_flexibilities.items()}
        return {place: flexibility for place, flexibility in found.items() if np.any(flexibility)}

    @cached_property
    def compliance(self) -> Sequence[Curve]:
        if len(self.members) == 1:
            return self.section.compliance
        arrays = self.structure.arrays
        rows = self.take(arrays.compliances, arrays.sections[self.index])
        return [Curve.of(row) if row.any() else NOTHING for row in rows]

    def six(self, values: Sequence[Scalar | Curve], places: Sequence[int]) -> Terms:
        """Values set in their places among the six directions."""
        full: list[Scalar | Curve] = [0] * 6
        for place, value in zip(places, values):
            full[place] = value
        return tuple(full)


def batches(structure: Structure, members: Iterable[int], loadings: Sequence[Loading] = ()) -> Iterator[Batch]:
    """This runs over every member of a large model, so members are first sorted by keys that are cheap to find."""
    tables, kinds = [loading.on_members for loading in loadings], structure.batch_kinds
    chosen, patterns = list(members), dict[int, Any]()
    keys = [_patterns([table.get(index, ()) for index in chosen], patterns) for table in tables]
    groups: dict[Any, list[int]] = defaultdict(list)
    start = 0
    for key, run in groupby(zip(kinds[chosen].tolist(), *keys)):  # members that are alike come in runs
        some = chosen[start : (start := start + len(list(run)))]
        if ALONE in key:
            groups |= {index: [index] for index in some}
        else:
            groups[key] += some
    for group in groups.values():
        if len(group) > 1 and not tables:
            yield Batch(structure, group)
        elif len(group) > 1:
            yield from _alike(structure, group, [[table.get(index, ()) for index in group] for table in tables])
        else:
            yield single(structure, group[0], loadings)


def _alike(structure: Structure, group: list[int], loads: Sequence[Sequence[Sequence[MemberLoad]]]) -> Iterator[Batch]:
    """Members with the same kinds of load, by loading and then by member. They part where the loads' order differs."""
    columns = [column for by_member in loads for column in zip(*by_member)]  # one load of every member
    lengths = structure.arrays.lengths[group]
    places = np.array([0 * lengths, lengths, *(row for column in columns for row in _extents(column))], float)
    order = np.argsort(places, axis=0, kind="stable")
    rising = np.take_along_axis(places, order, axis=0)
    ranks = np.empty(places.shape, int)
    is_new = np.diff(rising, axis=0, prepend=0) > ROUND_OFF * lengths
    np.put_along_axis(ranks, order, np.cumsum(is_new, axis=0), axis=0)
    are_alike = (ranks == ranks[:, :1]).all()
    kinds = np.zeros(len(group), int) if are_alike else np.unique(ranks, axis=1, return_inverse=True)[1].ravel()
    for some in (np.flatnonzero(kinds == kind) for kind in range(kinds.max() + 1)):
        rank, chosen = ranks[:, some[0]].tolist(), some.tolist()
        rows = [places[rank.index(n), some] for n in range(1, rank[1])]
        cuts = rows if len(some) > 1 else [row.item() for row in rows]
        own = columns if are_alike else [[column[k] for k in chosen] for column in columns]
        packed = zip(map(_packed_load, own), zip(rank[2::2], rank[3::2]))
        yield Batch(structure, [group[k] for k in chosen], cuts, [[next(packed) for _ in each[0]] for each in loads])


def single(structure: Structure, member: int, loadings: Sequence[Loading], at: Sequence[Scalar] = ()) -> Batch:
    """One member, also cut at the positions `at`."""
    loads = [loading.on_members.get(member, ()) for loading in loadings]
    cuts, ranges = _cut(structure, member, loads, at)
    return Batch(structure, [member], cuts, [list(zip(*pair)) for pair in zip(loads, ranges)])


def _cut(
    structure: Structure, member: int, loads: Sequence[Sequence[MemberLoad]], at: Sequence[Scalar] = ()
) -> tuple[Sequence[Scalar], tuple[tuple[CutRange, ...], ...]]:
    """The cuts inside the member, and the span of each load."""
    field, length = structure.field, structure.members[member].length
    ranges = [[load.extent for load in some] for some in loads]
    inner = [x for some in ranges for pair in some for x in pair if x and x is not length]
    if not inner and not at:
        return (), tuple([tuple([(bool(start), bool(end)) for start, end in some]) for some in ranges])
    inner = [x for x in (*inner, *at) if not (field.is_zero(x, length) or field.is_zero(length - x, length))]
    try:
        cuts = [0, *field.ordered(inner, length), length]
    except OpenOrderError:
        field.ordered([x + structure.offset(member) for x in inner], length)  # to name them as the file does
        raise
    number = {x: field.index(cuts, x, length) or 0 for some in ranges for pair in some for x in pair}
    return cuts[1:-1], tuple(tuple((number[start], number[end]) for start, end in some) for some in ranges)


def _extents(loads: Sequence[MemberLoad]) -> list[list[Scalar]]:
    """The starts and the ends, of loads of one kind."""
    names = ("position",) * 2 if isinstance(loads[0], PointLoad | Dislocation) else ("start", "end")
    return [list(map(attrgetter(name), loads)) for name in names]


def _patterns(loads: list[Sequence[MemberLoad]], known: dict[int, Any]) -> list[Any]:
    """Of each member's loads together."""
    keys = [_pattern(some[0], known) if len(some) == 1 else tuple([_pattern(x, known) for x in some]) for some in loads]
    return [ALONE if type(key) is tuple and ALONE in key else key for key in keys]


def _pattern(load: MemberLoad, known: dict[int, Any]) -> Any:
    """What loads must share to go in one batch. `known` keeps the answer for values that many loads have."""
    if isinstance(load, PointLoad):
        return PointLoad
    if isinstance(load, Dislocation):
        return f"cut {load.after}"
    if id(load.value) not in known:
        known[id(load.value)] = load.value, all(curve.is_polynomial for curve in load.value)
    return (load.local if isinstance(load, LineLoad) else load.cause) if known[id(load.value)][1] else ALONE


def _packed(values: Sequence[Any]) -> Any:
    return stacked(values) if isinstance(values[0], Curve) else np.array(values, float) if any(values) else 0


def _packed_load(loads: Sequence[MemberLoad]) -> MemberLoad:
    values = [load.value for load in loads]
    return loads[0] if len(set(map(id, values))) == 1 else loads[0]._replace(value=tuple(map(_packed, zip(*values))))
