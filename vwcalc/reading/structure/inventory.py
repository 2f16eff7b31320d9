"""The structure as it is being read: its nodes, members and sections by name."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import cached_property
from itertools import count
from typing import Any

import numpy as np

from vwcalc.algebra.scalars import Array, Scalar
from vwcalc.errors import Finding, InputError, KeyPath, nearest
from vwcalc.model.geometry import Axis, member_axis
from vwcalc.model.inner_nodes import NO_INNER_NODES
from vwcalc.model.sections import Fibres, Section
from vwcalc.model.structure import (
    Kind,
    Link,
    Member,
    Vector,
    column,
    ends_at_nodes,
    parts_of_member,
    point_array,
)
from vwcalc.reading.quantities.values import Coordinate, Values
from vwcalc.reading.sections.properties import Layer, Properties, Variant, layer_entry, refuse_bare_profile
from vwcalc.reading.structure.changes import Changes
from vwcalc.reading.structure.grid import Grid
from vwcalc.reading.syntax import entries
from vwcalc.reading.syntax.entries import AlreadyReported, Entry, Mistakes


class Inventory:
    def __init__(self, kind: Kind, values: Values, mistakes: Mistakes, top: Entry) -> None:
        self.kind, self.values, self.field, self.mistakes = kind, values, values.field, mistakes
        self.names: list[str] = []
        self.points: list[Vector] = []
        self.members: list[Member] = []
        self.node_paths: dict[str, KeyPath] = {}  # of what made each node, sound or not
        self.member_paths: list[KeyPath] = []
        self.member_entries: list[Entry] = []  # as typed, before any member is cut at its joins
        self.sections: list[tuple[Properties | Section | Variant, bool]] = []  # each with whether its members bend
        self.links: list[Link] = []
        self.inner = NO_INNER_NODES
        self.node_numbers: dict[str, int] = {}
        self.member_numbers: dict[str, int] = {}
        self.broken: set[str] = set()  # names whose own entry was wrong
        self.has_gaps = False  # whether the entry of a member was wrong, so that a selector may miss it
        self.grid: Grid | None = None
        self.grid_levels: tuple[Scalar, ...] = ()  # their heights
        self.dropped: set[str] = set()  # the nodes of the grid that end no member
        self.taken_from: dict[str, list[str]] = {}  # the typed members that stand in place of some of each group's
        self.groups: dict[str, list[str]] = {}  # the members that each `fill`, or each part of a `truss`, made
        self.origins: set[str] = set()  # the nodes that others are set out from
        self.supported: set[int] = set()  # with those whose springs are of no stiffness
        self.active: set[int] = set()  # the directions that something loads or asks for
        self.first_uses: dict[int, KeyPath] = {}  # of each of those, where the file shows it
        self.checks_buckling = False
        self.warnings: list[Finding] = []
        self.decimal_forms: dict[str, str] = {}  # of the positions that have been put into words
        self.base_section = layer_entry(top.get("section", ""), ("section",))
        named = entries.mapping(top.get("sections", ""), ("sections",))
        self.named_sections = {name: layer_entry(raw, ("sections", name)) for name, raw in named.items()}
        self.sections_used: set[str] = set()
        self.having_section: dict[str, list[str]] = defaultdict(list)  # the members that name each section
        self.weighed: set[int] = set()  # the rigid members that a `self_weight` covers
        self.changes = Changes({}, ())  # those of the case that this layout is read for
        self.sustained: Scalar = 0  # of the case whose loads are being read
        self.absent: set[int] = set()  # the members that are not there in that case
        self.fibres: dict[int, Fibres] = {}  # by section, where a stress is asked for

    def add_member(self, member: Member, entry: Entry, path: KeyPath) -> None:
        self.member_numbers[name := member.name] = len(self.members)
        self.members.append(member)
        self.member_entries.append(entry)
        self.member_paths.append(path)
        if type(section := entry.get("section")) is str:
            self.having_section[section].append(name)

    def add_members(self, names: list[str], members: Iterable[Member], entry: Entry, path: KeyPath) -> None:
        """All that one entry makes."""
        self.member_numbers.update(zip(names, count(len(self.members))))
        self.members += members
        self.member_entries += [entry] * len(names)
        self.member_paths += [path] * len(names)
        if type(section := entry.get("section")) is str:
            self.having_section[section] += names

    def section_layer(self, raw: Any, path: KeyPath, along: Callable[[], Coordinate]) -> Layer:
        if isinstance(raw, str) and raw in self.named_sections:
            self.sections_used.add(raw)
            return Layer(self.named_sections[raw], ("sections", raw), along)
        if isinstance(raw, str) and raw and not entries.is_word(raw, "rigid"):
            refuse_bare_profile(raw, path)
            raise InputError(f"there is no section {raw}", path, nearest(raw, self.named_sections, "sections"))
        return Layer(layer_entry(raw, path), path, along)

    def case_layers(self, own: Any, along: Callable[[], Coordinate]) -> list[Layer]:
        """What the case lays over a member whose `section` is `own`. One that is rigid stays so."""
        if not self.changes.entry or entries.is_word(own, "rigid"):
            return []
        (every, path), (named, where) = self.changes.item("section"), self.changes.item("sections")
        named = entries.mapping(named, where)
        layers = [self.section_layer(every, path, along)] if every else []
        if isinstance(own, str) and own in named:
            layers.append(self.section_layer(named[own], (*where, own), along))
        return layers

    def properties(self, member: int, path: KeyPath) -> Properties:
        found = self.sections[self.members[member].section][0]
        if isinstance(found, Section):
            raise InputError(f"{self.members[member].name} is a spring, and has no section", path)
        return found.properties() if isinstance(found, Variant) else found

    def is_rigid(self, member: int) -> bool:
        """In bending, or a bar along its length."""
        found, bends = self.sections[self.members[member].section]
        keys = ("E", "I", "EI") if bends else ("E", "A", "EA")
        return isinstance(found, Properties) and not found.rigid.isdisjoint(keys) and keys[2] not in found.known

    @cached_property
    def meeting(self) -> list[list[tuple[int, int]]]:
        return ends_at_nodes(self.members, len(self.names))

    @cached_property
    def point_array(self) -> Array:
        """In floats, once the nodes are all read."""
        return self.field.samples(point_array(self.field, self.points))

    @cached_property
    def end_array(self) -> Array:
        return np.array([column(self.members, "start"), column(self.members, "end")]).T

    @property
    def unmet(self) -> list[int]:
        """The nodes at which no member ends."""
        return list(np.flatnonzero(np.bincount(self.end_array.ravel(), minlength=len(self.names)) == 0).tolist())

    @cached_property
    def has_releases(self) -> bool:
        return any(member.releases or member.joints for member in self.members)

    @property
    def has_uncut_members(self) -> bool:
        """Whether each member is one that the file names, and no part of a beam or of a joined member."""
        return self.kind.name != "beam" and len(self.members) == len(self.member_numbers)

    def axis(self, member: int) -> Axis:
        return member_axis(self.field, self.points, self.members[member])

    def _number(self, raw: Any, path: KeyPath, numbers: dict[str, int], noun: str) -> int:
        name = entries.text(raw, path, f"the name of a {noun}")
        if name in self.broken and name not in numbers:
            raise AlreadyReported
        if name not in numbers and name in self.dropped and noun == "node":
            raise InputError(f"node {name} of the grid ends no member, and so was dropped", path)
        if name not in numbers:
            raise InputError(f"there is no {noun} {name}", path, nearest(name, numbers, f"{noun}s"))
        return numbers[name]

    def node(self, raw: Any, path: KeyPath) -> int:
        return self._number(raw, path, self.node_numbers, "node")

    def parts(self, member: int) -> range:
        if len(self.members) == len(self.member_numbers):
            return range(member, member + 1)
        return parts_of_member(self.members, member)

    def all_parts(self, named: dict[str, list[str]]) -> dict[str, tuple[int, ...]]:
        """Sets of members by name, as the numbers of their parts."""
        firsts = {
            key: tuple(map(self.member_numbers.__getitem__, names)) for key, names in named.items() if key and names
        }
        if len(self.members) == len(self.member_numbers):
            return firsts
        return {key: tuple(part for first in each for part in self.parts(first)) for key, each in firsts.items()}
