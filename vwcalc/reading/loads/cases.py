"""Loads and load cases."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, NamedTuple

from vwcalc import limits
from vwcalc.algebra.calculus import in_floats
from vwcalc.algebra.curve import NOTHING, Curve
from vwcalc.algebra.numeric.floats import FLOATS
from vwcalc.algebra.scalars import Scalar, dot, plus, times
from vwcalc.errors import InputError, KeyPath, listed
from vwcalc.model.geometry import at, out_of
from vwcalc.model.levels import BETWEEN
from vwcalc.model.loads import Bay, FloorTotal, LineLoad, Load, Loading, NodeLoad, Patch, Point, Settlement, Strain
from vwcalc.model.model import Drop
from vwcalc.model.questions import FORCE, LENGTH, NUMBER, Dimension, force_dimension
from vwcalc.model.structure import AXIAL, COMPONENTS, DIRECTIONS, is_angular, unit_vector
from vwcalc.reading.loads import distributed
from vwcalc.reading.loads.combinations import Combinations
from vwcalc.reading.loads.stages import Stages, present
from vwcalc.reading.loads.storey_values import names_in, on_level
from vwcalc.reading.loads.temperature import thermal_strain
from vwcalc.reading.quantities.values import Coordinate
from vwcalc.reading.structure.bulk import Densities, LoadCopier, Rows
from vwcalc.reading.structure.changes import has_own_keys
from vwcalc.reading.structure.directions import read_direction
from vwcalc.reading.structure.joints import check_one_side
from vwcalc.reading.structure.layout import Layout
from vwcalc.reading.syntax import entries, keys
from vwcalc.reading.syntax.entries import Entry

if TYPE_CHECKING:
    from vwcalc.reading.loads.diaphragm_loads import DiaphragmLoads
    from vwcalc.reading.loads.floors import Floors

_POINT_KEYS = (*COMPONENTS, "force", "direction")

_MISPLACED = {
    ("wy", "at"): "give its stretch with `from` and `to`; a force at a point is `fy`",
    ("couple", "at"): "a couple at a point is `mz`",
    ("torque", "at"): "a torque at a point is `mx`, about x",
    ("fy", "from"): "a force per length is `wy`",
}
_RANGE = ("member", "from", "to")
Reader = Callable[[Entry, KeyPath], Iterator[Load]]


class _Sort(NamedTuple):
    sizes: set[str]  # the keys that make an entry one of this sort
    others: set[str]  # the keys that may stand beside them
    noun: str
    read: Reader


def _as_written(raw: Any) -> str:
    if isinstance(raw, dict):
        return ", ".join(f"{key} {_as_written(value)}" for key, value in raw.items())
    return " to ".join(raw) if isinstance(raw, list) else str(raw)


class Cases:
    def __init__(self, layout: Layout, top: Entry, stages: Stages) -> None:
        self.stages = stages
        self.layout, self.field, self.values = layout, layout.field, layout.values
        self.loadings: dict[str, Loading] = {}
        self.own_weight: dict[str, dict[int, Loading]] = {}
        self._copier = LoadCopier(layout)
        self.floors: dict[str, list[FloorTotal]] = {}
        self.bays: dict[str, list[Bay]] = {}
        self.patches: dict[str, list[Patch]] = {}
        self.vehicle_factors: dict[str, Scalar] = {}
        self.top = top
        self.drops: dict[str, Drop] = {}
        self._drop: Drop | None = None  # of the case in hand
        self._count = 0
        self._readers: dict[tuple[str, ...], list[Reader]] = {}
        self._sorts = [
            _Sort(
                {*distributed.DENSITIES}, {*_RANGE, "per", "axes", "pattern"}, "a distributed load", self._distributed
            ),
            _Sort({*_POINT_KEYS}, {"at", "member", "side", "axes", "pattern"}, "a point load", self._point),
            _Sort({"temperature"}, {*_RANGE}, "a temperature change", self._temperature),
            _Sort({"strain", "curvature", "shrinkage"}, {*_RANGE}, "an imposed strain", self._imposed),
            _Sort({"weight", "drop"}, {"at", "member", "side"}, "a falling weight", self._falling),
            _Sort({"misfit"}, {"member"}, "a misfit", self._misfit),
            _Sort({"settlement"}, {"at"}, "a settlement", self._settlement),
            _Sort({"self_weight"}, {"member"}, "own weight", self._self_weight),
        ]
        if "cases" in top and "loads" in top:
            raise InputError("give `loads` or `cases`, not both", ("cases",), "move the loads into a case", on_key=True)
        cases = entries.mapping(top.get("cases", ""), ("cases",))
        for name, raw in (cases or {"loads": top.get("loads", "")}).items():
            if cases and has_own_keys(raw):
                self._stage(name, raw, ("cases", name))
            else:
                self._case(name, raw, ("cases", name) if cases else ("loads",))
        sums = Combinations(layout, self.loadings, self.drops, self.vehicle_factors)
        sums.read(top.get("combinations", ""))
        self.combinations, self.families = sums.factors, sums.families

    def _stage(self, name: str, raw: Any, path: KeyPath) -> None:
        """Its loads are read on its own layout, whose sections give their weights and strains."""
        base, self.loadings[name], self.own_weight[name] = self.layout, Loading(), {}
        with base.mistakes:
            layout, loads = self.stages.read(name, raw, path)
            self._use(layout)
            layout.sustained = self.stages.cases[name][1]
            self._case(name, loads, (*path, "loads"))
        self._use(base)
        base.sustained = 0

    def _use(self, layout: Layout) -> None:
        if layout is not self.layout:
            self.layout, self._copier = layout, LoadCopier(layout)
            for reader in ("_floors", "_diaphragms"):
                vars(self).pop(reader, None)

    def _case(self, name: str, raw: Any, path: KeyPath) -> None:
        loads: list[Load] = []
        self._weights = self.own_weight[name] = {}
        copy = (lambda *_: False) if self.layout.absent else partial(self._copier.copy, loads)
        for _, item, where in Rows.listed(raw, path).not_copied(copy):
            with self.layout.mistakes:
                entry = entries.fields(item, where, keys.LOAD)
                if "vehicle" in entry:
                    self.vehicle_factors[name] = self.vehicle_factors.get(name, 0) + self._vehicle(entry, where)
                    continue
                if "remove" in entry or "after" in entry:
                    self.stages.remove(self.layout, name, entry, where)
                elif "floor" in entry or "level" in entry:
                    self._on_levels(name, entry, where, loads)
                else:
                    loads += (some := self._loads(entry, where))
                    if entries.flag(entry, where, "pattern"):
                        self.patches.setdefault(name, []).extend(self._patches(some, len(loads) - len(some)))
            self._check_count(len(loads), where)
        if self._drop:
            self.drops[name], self._drop = self._drop, None
            if len(loads) > 1 or name in self.vehicle_factors:
                hint = "give it a case of its own, and add the rest in a combination"
                self.layout.mistakes.errors.append(
                    InputError("a falling weight is alone in its case", self.drops[name].path, hint)
                )
        if "_floors" in vars(self) and (bays := self._floors.bays()):
            self.bays[name], self.floors[name] = bays, self._floors.totals()
        self._count += len(loads)
        self.loadings[name] = Loading(loads)

    @cached_property
    def _floors(self) -> Floors:
        from vwcalc.reading.loads.floors import Floors

        return Floors(self.layout)

    @cached_property
    def _diaphragms(self) -> DiaphragmLoads:
        from vwcalc.reading.loads.diaphragm_loads import DiaphragmLoads

        return DiaphragmLoads(self.layout)

    def _on_levels(self, case: str, entry: Entry, path: KeyPath, loads: list[Load]) -> None:
        is_pattern = entries.flag(entry, path, "pattern")
        for name, some in (self._floors if "floor" in entry else self._diaphragms).read(entry, path):
            some = present(self.layout, list(some), {"at": name}, path) if self.layout.absent else some
            if is_pattern and some:
                places = tuple(range(len(loads), len(loads) + len(some)))
                self.patches.setdefault(case, []).append(Patch(name, tuple(some), places))
            loads += some
            if self._count + len(loads) > limits.MEMBER_LOADS:
                return

    def _vehicle(self, entry: Entry, path: KeyPath) -> Scalar:
        """The factor on it. Its loads depend on the question, so they are no part of the case yet."""
        entries.only(entry, path, {"vehicle"}, "beside `vehicle`")
        raw, where, kind = entry["vehicle"], (*path, "vehicle"), self.layout.kind
        if "vehicle" not in self.top:
            raise InputError("the file has no `vehicle`", where, "add `vehicle: {axles: [80, 40], spacing: [3]}`")
        if kind.name != "beam" and "path" not in self.top:
            raise InputError(
                "a vehicle needs a `path`", where, "list the nodes that it passes, as in `path: [A, B, C]`"
            )
        self.layout.active.add(kind.up)
        return self._factor(raw, where)

    def _factor(self, raw: Any, path: KeyPath) -> Scalar:
        return self.values.scalar({"true": "1", "yes": "1", "false": "0"}.get(str(raw).lower(), raw), path, NUMBER)

    def _patches(self, loads: Sequence[Load], first: int) -> list[Patch]:
        groups: dict[str, list[int]] = defaultdict(list)
        for n, load in enumerate(loads):
            is_at_a_node = isinstance(load, NodeLoad | Settlement)
            groups[self.layout.names[load[0]] if is_at_a_node else self.layout.span_of(load[0])].append(n)
        return [
            Patch(name, tuple(loads[n] for n in some), tuple(first + n for n in some)) for name, some in groups.items()
        ]

    def _check_count(self, more: int, path: KeyPath) -> None:
        if self._count + more > limits.MEMBER_LOADS:
            raise InputError(f"there are more than the limit of {limits.MEMBER_LOADS:,} loads", path)

    def _loads(self, entry: Entry, path: KeyPath) -> list[Load]:
        if (names := tuple(entry)) not in self._readers:  # a long list has few different sets of keys
            self._readers[names] = self._readers_for(entry, path)
        loads = [load for read in self._readers[names] for load in read(entry, path)]
        for load in loads if any(key != "member" and "x" in str(raw) for key, raw in entry.items()) else ():
            if isinstance(load, LineLoad | Strain):
                self._check_finite(load, path)
        return present(self.layout, loads, entry, path) if self.layout.absent else loads

    def _readers_for(self, entry: Entry, path: KeyPath) -> list[Reader]:
        sorts = [sort for sort in self._sorts if not sort.sizes.isdisjoint(entry)]
        if not sorts:
            raise InputError("this load has no size", path, "give one, such as `fy: -10` or `wy: -2`")
        nouns = listed(sort.noun for sort in sorts)
        if len(sorts) > 1 and "at" in entry:
            raise InputError(f"{nouns} share this entry", path, "give each its own entry")
        for (key, stray), hint in _MISPLACED.items():
            if key in entry and stray in entry and len(sorts) == 1:
                raise InputError(f"`{stray}` does not belong in {nouns}", (*path, stray), hint, on_key=True)
        shared = set.intersection(*(sort.others for sort in sorts))
        entries.only(entry, path, shared.union(*(sort.sizes for sort in sorts)), f"in {nouns}")
        return [sort.read for sort in sorts]

    def _check_finite(self, load: LineLoad | Strain, path: KeyPath) -> None:
        sample = self.field.sample
        for curve in (curve for curve in load.value if any(basis.laws for basis in curve.terms)):
            try:
                FLOATS.integrate([in_floats(curve, sample)], sample(load.start), sample(load.end))
            except InputError:
                raise InputError(
                    "the integral of this law diverges, or is not real", path, "keep it finite on its stretch"
                ) from None

    def _point(self, entry: Entry, path: KeyPath) -> Iterator[Load]:
        layout = self.layout
        if "member" in entry and "at" in entry and layout.is_selector(entry["member"]):
            for first in layout.member_list(entry["member"], (*path, "member")):
                yield self._at(layout.point(entry | {"member": layout.members[first].name}, path), entry, path)
        elif nodes := self._chosen_nodes(entry, path):
            yield from (self._at(Point(node), entry, path, by_level=True) for node in nodes)
        else:
            yield self._at(layout.point(entry, path), entry, path)

    def _chosen_nodes(self, entry: Entry, path: KeyPath) -> list[int]:
        """Those of an `at` that is a group, a pattern, a list or a place. None for one node or position."""
        layout, raw = self.layout, entry.get("at", "")
        if "member" in entry or layout.kind.name == "beam" or not layout.is_node_selector(raw):
            return []
        return layout.node_list(raw, (*path, "at"))

    def _size(self, raw: Any, path: KeyPath, dimension: Dimension, node: int | None) -> Scalar:
        """With a `node`, `level` and `elevation` are its own."""
        if node is None or not (names := names_in(self.layout, raw, path)):
            return self.values.scalar(raw, path, dimension)
        if (level := int(self.layout.levels.of_nodes[node])) == BETWEEN:
            raise InputError(f"node {self.layout.names[node]} is on no level, so it has no {min(names)}", path)
        return on_level(self.layout, level, raw, path, dimension)

    def _at(self, point: Point, entry: Entry, path: KeyPath, by_level: bool = False) -> Load:
        layout, field = self.layout, self.field
        size_of = partial(self._size, node=point.node if by_level else None)
        six: list[Scalar] = [0] * 6
        for key in (given := [key for key in COMPONENTS if key in entry]):
            i = COMPONENTS.index(key)
            six[i] = size_of(entry[key], (*path, key), force_dimension(i))
        value = tuple(six)
        if local := entries.option(entry, path, "axes") == "local":
            entries.only(entry, path, {*COMPONENTS, "at", "member", "axes", "pattern"}, "beside `axes: local`")
            entries.required(entry, path, "member", "say whose axes")
            axis = layout.axis(point.member)
            value = axis.to_global(out_of(tuple(at(field, row, point.position) for row in axis.turn), value))
            layout.allowed(value, path, "this load")
        for key in () if local else given:
            i = COMPONENTS.index(key)
            layout.allowed((*[0] * i, value[i]), (*path, key), key)
        if isinstance(entry.get("force"), list):
            raise InputError("expected a value, found a list", (*path, "force"), "give its parts as `fx` and `fy`")
        if "force" in entry or "direction" in entry:
            size = size_of(entries.required(entry, path, "force"), (*path, "force"), FORCE)
            raw = entries.required(entry, path, "direction", "as in `direction: down`")
            value = plus(value, times(size, read_direction(layout, raw, (*path, "direction"))[0]))
        if "side" in entry and not layout.has_sides(point):
            raise InputError("`side` is for beams", (*path, "side"), "name the `member`", on_key=True)
        if point.node is None and not layout.members[point.member].bends:
            name = layout.members[point.member].name
            raise InputError(f"{name} carries axial force only, and takes point loads at its nodes", path, "add a node")
        check_one_side(layout, point, value, (*path, "at"), is_load=True)
        return point.load(value)

    def _falling(self, entry: Entry, path: KeyPath) -> Iterator[Load]:
        entries.required(entry, path, "drop", "give the height, or 0 for a sudden load; a load at rest is `fy`")
        self.values.positive(entries.required(entry, path, "weight"), (*path, "weight"), FORCE, "the weight")
        height = self.values.scalar(entry["drop"], (*path, "drop"), LENGTH)
        if not self.field.assume(height):
            raise InputError("a drop cannot be negative", (*path, "drop"))
        self._drop = Drop(height, path)
        return self._point(entry | {"force": entry["weight"], "direction": "down"}, path)

    def _distributed(self, entry: Entry, path: KeyPath) -> Iterator[Load]:
        layout = self.layout
        per_projection = entries.option(entry, path, "per") == "projection"
        if not per_projection and self._copier.is_end_to_end(entry) and self._is_uniform(entry, path):
            read = partial(self._densities, entry, path, partial(layout.along, 0, 0, 1))
            if copies := self._copier.on_each_member(entry, path, read):
                yield from copies
                return
        for stretch, along in layout.spread(entry, path):
            for density, local in self._densities(entry, path, along):
                load = LineLoad(*stretch, density, local)
                if layout.members[stretch.member].type != "beam":
                    distributed.check_along_bar(layout, load, path)
                yield from (
                    distributed.projected(layout, load) if per_projection and not local else (layout.per_dx(load),)
                )

    def _is_uniform(self, entry: Entry, path: KeyPath) -> bool:
        return not any(self.values.varies(entry[key], (*path, key)) for key in entry.keys() & distributed.DENSITIES)

    def _densities(self, entry: Entry, path: KeyPath, along: Callable[[], Coordinate]) -> Densities:
        key = tuple(item if type(item[1]) is str else None for item in entry.items() if item[0] != "member")
        if key in self._copier.uniform:
            return self._copier.uniform[key]
        found = distributed.densities(self.layout, entry, path, along)
        return self._copier.uniform.setdefault(key, found) if self._is_uniform(entry, path) else found

    def _temperature(self, entry: Entry, path: KeyPath) -> Iterator[Load]:
        everything = entries.is_word(entry.get("member"), "all")
        for stretch, along in self.layout.spread(entry, path):
            if not (everything and self.layout.members[stretch.member].type == "spring"):
                strain = thermal_strain(self.layout, entry["temperature"], (*path, "temperature"), stretch, along)
                yield self.layout.per_dx(strain._replace(label=_as_written(entry["temperature"])))

    def _imposed(self, entry: Entry, path: KeyPath) -> Iterator[Load]:
        from vwcalc.reading.loads.imposed import imposed_strains

        for key, strain in imposed_strains(self.layout, entry, path):
            yield self.layout.per_dx(strain._replace(label=f"{key}: {_as_written(entry[key])}"))

    def _misfit(self, entry: Entry, path: KeyPath) -> Iterator[Load]:
        layout, where = self.layout, (*path, "misfit")
        amount, stretches = self.values.movement(entry["misfit"], where), layout.stretches(entry, path)
        if layout.kind.name in ("beam", "grid"):
            layout.allowed(unit_vector(self.field, AXIAL), where, "a misfit")
        for stretch in stretches:
            strain = Curve.of(amount / layout.curve_length(stretch.member))
            yield layout.per_dx(Strain(*stretch, (strain, *[NOTHING] * 5), "misfit", entry["misfit"]))

    def _settlement(self, entry: Entry, path: KeyPath) -> Iterator[Load]:
        names = [self.layout.names[node] for node in self._chosen_nodes(entry, path)]
        for name in names or [entries.required(entry, path, "at")]:
            yield self._settled(entry | {"at": name}, path)

    def _settled(self, entry: Entry, path: KeyPath) -> Load:
        layout, raw, where = self.layout, entry["settlement"], (*path, "settlement")
        node = layout.support(entry["at"], (*path, "at"), "only a support can settle")
        movement: list[Scalar] = [0] * 6
        if isinstance(raw, dict):
            for key, value in entries.fields(raw, where, keys.MOVEMENT).items():
                i = DIRECTIONS.index(key)
                movement[i] = (self.values.rotation if is_angular(i) else self.values.movement)(value, (*where, key))
        else:
            movement[layout.kind.up] = -self.values.movement(raw, where)
        links = [link for link in layout.links if link.node == node]
        size = max(abs(self.field.sample(part)) for part in movement)
        if links and size and all(self.field.is_zero(dot(link.direction, movement), size) for link in links):
            if layout.mistakes.errors:
                raise entries.AlreadyReported
            hint = "hold that direction too, or give the settlement along one that is held"
            raise InputError(f"this settlement moves nothing that is held at {entry['at']}", where, hint)
        return Settlement(node, layout.allowed(tuple(movement), where, "the settlement"))

    def _self_weight(self, entry: Entry, path: KeyPath) -> Iterator[Load]:
        raw, where = entry["self_weight"], (*path, "self_weight")
        factor, alike = self._factor(raw, where), dict[int, LineLoad]()  # by section, which thousands may share
        for stretch in self.layout.stretches(entry, path, everywhere=True):
            if stretch.member in self.layout.absent and self.layout.is_all(entry.get("member", "all")):
                continue
            if self.layout.is_rigid(stretch.member):
                self.layout.weighed.add(stretch.member)
                if "weight" not in self.layout.properties(stretch.member, where).known:
                    continue
            member = self.layout.members[stretch.member]
            if member.bends and not member.parabola and member.section in alike:
                loads: list[Load] = [LineLoad(stretch.member, 0, member.length, alike[member.section].value)]
            else:
                loads = distributed.own_weight(self.layout, stretch.member, factor, where)
                if loads and isinstance(loads[0], LineLoad) and not member.parabola:
                    alike[member.section] = loads[0]
            before = self._weights.get(stretch.member)
            self._weights[stretch.member] = Loading([*before.loads, *loads] if before else loads)
            yield from loads
