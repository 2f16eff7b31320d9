"""The members or nodes that a name, a group, a pattern, a place or a list of these stands for."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from fnmatch import translate
from functools import cached_property
from typing import Any

import numpy as np

from vwcalc.algebra.scalars import Array
from vwcalc.errors import InputError, KeyPath, listed, nearest
from vwcalc.model.levels import Levels
from vwcalc.reading.structure.grid import read_levels
from vwcalc.reading.structure.inventory import Inventory
from vwcalc.reading.syntax import entries, keys
from vwcalc.reading.syntax.entries import AlreadyReported, Entry
from vwcalc.reading.syntax.keywords import folded

CLOSE = 1e-9  # of the structure's size, or of a member's length
_OF_MEMBERS = ("parallel", "section", "group")


class Selecting(Inventory):
    """A name wins over a group, and a group over a keyword or a pattern. What is chosen twice counts once."""

    @cached_property
    def levels(self) -> Levels:
        heights = self.field.array([point[self.kind.up] for point in self.points])
        return Levels(self.field, heights, self.grid_levels, self.inner)

    def level_list(self, raw: Any, path: KeyPath) -> list[int]:
        """The levels that `level` names, in rising order."""
        return read_levels(self.values, raw, path, len(self.levels.heights))

    def on_lines(self, raw: Any, path: KeyPath) -> Array:
        """For each node, whether it lies on the lines that `line` names."""
        if not self.grid:
            raise InputError("there are no lines without a `grid`", path, "add one, or choose by `level` or by name")
        found, close = np.ones(len(self.points), bool), CLOSE * np.ptp(self.point_array, axis=0).max()
        for axis, lines in self.grid.lines(raw, path).items():
            marks = np.array([self.field.sample(self.grid.marks[axis][i] * self.field.one) for i in sorted(set(lines))])
            places = self.point_array[:, axis]
            found &= abs(marks[np.searchsorted(marks, places - close).clip(max=len(marks) - 1)] - places) <= close
        return found

    def member(self, raw: Any, path: KeyPath) -> int:
        """Where only one will do."""
        if not self.is_selector(raw):
            return self._number(raw, path, self.member_numbers, "member")
        first, *others = self._some(self.member_list(raw, path), "there are no members", path)
        if others:
            hint = f"name one, such as {self.members[first].name}"
            raise InputError(f"this takes one member, but {len(others) + 1:,} are chosen", path, hint)
        return first

    def node(self, raw: Any, path: KeyPath) -> int:
        if isinstance(raw, str) and raw not in self.broken and self.is_node_selector(raw):
            raise InputError(f"there is no node {raw}", path, "this takes one node, by its name")
        return super().node(raw, path)

    def is_selector(self, raw: Any) -> bool:
        """Whether it stands for members in any way but by one name."""
        if not isinstance(raw, str):
            return True
        is_free = raw not in self.member_numbers
        return is_free and (raw in self.groups or is_pattern(raw) or entries.is_word(raw, "all"))

    def is_all(self, raw: Any) -> bool:
        return entries.is_word(raw, "all") and raw not in self.member_numbers and raw not in self.groups

    def is_node_selector(self, raw: Any) -> bool:
        """Whether it stands for nodes in any way but by one name. On a beam, a text is a position."""
        if not isinstance(raw, str):
            return True
        is_free = self.kind.name != "beam" and raw not in self.node_numbers and raw not in self.node_paths
        return is_free and (raw in self.groups or is_pattern(raw) or entries.is_word(raw, "base"))

    def member_list(self, raw: Any, path: KeyPath) -> list[int]:
        """The first part of each."""
        if self.is_all(raw):
            return list(self.member_numbers.values())
        found = self._list(raw, path, self.member_numbers, self._members, "member")
        if path[0] != "sizing" and any(self.taken_from.values()):
            self._warn_of_members_left_out(raw, path, set(found))
        return found

    def _warn_of_members_left_out(self, raw: Any, path: KeyPath, found: set[int]) -> None:
        """One member is typed again to change it, and it is easy to forget that it has then left its group."""
        for item, _ in entries.sequence(raw, path):
            group = item.get("group") if isinstance(item, dict) else item
            takers = self.taken_from.get(group, ()) if isinstance(group, str) else ()
            if names := [name for name in takers if self.member_numbers.get(name) not in (None, *found)]:
                message = f"the group {group} leaves out {listed(names)}, which a later entry took over"
                self.values.warn(message, path, f"write [{group}, {names[0]}], or select by a place")

    def node_list(self, raw: Any, path: KeyPath) -> list[int]:
        return self._list(raw, path, {} if self.kind.name == "beam" else self.node_numbers, self._nodes, "node")

    def _list(
        self, raw: Any, path: KeyPath, numbers: dict[str, int], read: Callable[[Any, KeyPath], list[int]], noun: str
    ) -> list[int]:
        items = raw if isinstance(raw, list) else [raw]
        try:  # a list may hold thousands
            found = named = [numbers[name] for name in items]
        except (KeyError, TypeError):
            named = [numbers[name] for name in items if isinstance(name, str) and name in numbers]
            found = list(dict.fromkeys(each for item in entries.sequence(raw, path) for each in read(*item)))
        if not found or len(set(named)) < len(named):
            nothing = "expected a member, a list or `all`" if noun == "member" else "expected a node or a list"
            raise InputError(f"a {noun} is listed twice" if found else nothing, path)
        return found

    def _members(self, raw: Any, path: KeyPath) -> list[int]:
        if isinstance(raw, dict):
            return self._some(self._members_in(self._place(raw, path), path), "no member lies in this place", path)
        if self.is_all(name := entries.text(raw, path, "the name of a member")):
            return list(self.member_numbers.values())
        if not self.is_selector(name):
            if name not in self.member_numbers and name not in self.broken and self.groups:
                hint = nearest(name, [*self.groups, *self.member_numbers], "groups and members")
                raise InputError(f"there is no member or group {name}", path, hint)
            return [self._number(name, path, self.member_numbers, "member")]
        return (
            self._group(name, path)
            if name in self.groups
            else self._matching(name, path, self.member_numbers, "member")
        )

    def _nodes(self, raw: Any, path: KeyPath) -> list[int]:
        if isinstance(raw, dict):
            return self._some(self._nodes_in(self._place(raw, path), path), "no node lies in this place", path)
        if not self.is_node_selector(entries.text(raw, path, "the name of a node")):
            return [self.node(raw, path)]
        if raw in self.groups:
            return self._nodes_of(self._group(raw, path))
        if is_pattern(raw):
            return self._matching(raw, path, self.node_numbers, "node")
        heights, real = self.point_array[:, self.kind.up], self._in_the_structure
        lowest = heights <= heights[real].min(initial=np.inf) + CLOSE * abs(heights).max(initial=0)
        return self._some(np.flatnonzero(lowest & real).tolist(), "there are no nodes", path)

    @property
    def _in_the_structure(self) -> Array:
        """All the nodes but those that only serve to set others out."""
        found = np.ones(len(self.points), bool)
        if self.origins and self.members:
            found[[node for node in self.unmet if self.names[node] in self.origins]] = False
        return found

    def _some(self, found: list[int], message: str, path: KeyPath, hint: str = "") -> list[int]:
        if found:
            return found
        if self.has_gaps:
            raise AlreadyReported
        raise InputError(message, path, hint)

    def _matching(self, pattern: str, path: KeyPath, numbers: dict[str, int], noun: str) -> list[int]:
        matches = re.compile(translate(pattern)).match
        found = [number for name, number in numbers.items() if matches(name)]
        hint = "" if found else nearest(pattern, numbers, f"{noun}s")
        return self._some(found, f"no {noun} has a name like {pattern}", path, hint)

    def _group(self, name: str, path: KeyPath) -> list[int]:
        if name not in self.groups:
            raise InputError(f"there is no group {name}", path, nearest(name, self.groups, "groups"))
        message = f"the group {name} has no members left"
        return self._some(
            self._numbers(self.groups[name]), message, path, "later entries took over or omitted them all"
        )

    def _with_section(self, name: str, path: KeyPath) -> list[int]:
        if name not in self.having_section and not self.has_gaps:
            hint = nearest(name, filter(None, self.having_section), "sections in use")
            raise InputError(f"no member has the section {name}", path, hint)
        return self._numbers(self.having_section.get(name, ()))

    def _numbers(self, names: Iterable[str]) -> list[int]:
        numbers = self.member_numbers
        return [numbers[name] for name in names if name in numbers]

    def _place(self, raw: Any, path: KeyPath) -> Entry:
        if not (entry := entries.fields(raw, path, keys.SELECTOR)):
            raise InputError("this place is empty", path, "give `level`, `line`, `parallel`, `section` or `group`")
        if not self.members and self.has_gaps:
            raise AlreadyReported
        return entry

    def _members_in(self, place: Entry, path: KeyPath) -> list[int]:
        firsts = np.array(list(self.member_numbers.values()))
        lasts = np.append(firsts[1:], len(self.members)) - 1
        chosen = np.ones(len(firsts), bool)
        for key, read in (("section", self._with_section), ("group", self._group)):
            if key in place:
                name = entries.text(place[key], (*path, key), f"the name of a {key}")
                chosen &= np.isin(firsts, read(name, (*path, key)))
        ends = np.stack([self.end_array[firsts, 0], self.end_array[lasts, 1]], axis=1)
        if "level" in place:
            chosen &= np.isin(self.levels.of_members(ends), self.level_list(place["level"], (*path, "level")))
        if "line" in place:
            chosen &= self.on_lines(place["line"], (*path, "line"))[ends].all(axis=1)
        if "parallel" in place:
            axis = "xyz".index(entries.word(place["parallel"], (*path, "parallel"), "parallel"))
            chords = abs(self.point_array[ends[:, 1]] - self.point_array[ends[:, 0]])
            chosen &= np.delete(chords, axis, axis=1).max(axis=1) <= CLOSE * chords[:, axis]
            return [member for member in firsts[chosen].tolist() if not self.members[member].is_curved]
        return list(firsts[chosen].tolist())

    def _nodes_in(self, place: Entry, path: KeyPath) -> list[int]:
        """The keys that speak of members choose the nodes of those members."""
        chosen = self._in_the_structure
        if of_members := {key: place[key] for key in _OF_MEMBERS if key in place}:
            chosen &= np.isin(np.arange(len(chosen)), self._nodes_of(self._members_in(of_members, path)))
        if "level" in place:
            chosen &= np.isin(self.levels.of_nodes, self.level_list(place["level"], (*path, "level")))
        if "line" in place:
            chosen &= self.on_lines(place["line"], (*path, "line"))
        return list(np.flatnonzero(chosen).tolist())

    def _nodes_of(self, firsts: list[int]) -> list[int]:
        return sorted({node for first in firsts for part in self.parts(first) for node in self.members[part].nodes})


def in_words(raw: Any) -> str:
    """A choice of members, for the name of an answer. A list has no short name."""
    if not isinstance(raw, dict):
        return raw if isinstance(raw, str) and not entries.is_word(raw, "all") else ""
    place = {folded(key): ", ".join(map(str, each)) if isinstance(each, list) else each for key, each in raw.items()}
    if list(place) == ["section"]:
        return f"section {place['section']}"
    words = {"section": "of section", "parallel": "parallel to", "line": "on line", "level": "at level"}
    return " ".join(
        [place.get("group", "members"), *(f"{word} {place[key]}" for key, word in words.items() if key in place)]
    )


def is_pattern(text: str) -> bool:
    return "*" in text or "?" in text or "[" in text
