"""A beam. It is cut into members at its supports, hinges, labels and changes of section."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Collection, Iterator
from functools import cached_property, partial
from itertools import count, pairwise
from typing import Any, NamedTuple

from vwcalc import limits
from vwcalc.algebra.scalars import Scalar
from vwcalc.errors import InputError, KeyPath, OpenOrderError
from vwcalc.model.loads import Point
from vwcalc.model.questions import LENGTH, Stretch
from vwcalc.model.spans import beam_supports, span_name
from vwcalc.model.structure import MOMENT, MOMENT_Y, Member, Y
from vwcalc.reading.sections.properties import Layer, Properties
from vwcalc.reading.structure.bulk import Rows
from vwcalc.reading.structure.changes import changes_in
from vwcalc.reading.structure.grid import lettered
from vwcalc.reading.structure.layout import Extent, Layout
from vwcalc.reading.structure.nodes import read_nodes
from vwcalc.reading.structure.releases import Freed, end_conditions, read_freed, with_hinge
from vwcalc.reading.syntax import entries, keys
from vwcalc.reading.syntax.document import selector_in
from vwcalc.reading.syntax.entries import Entry

_PLACES = {
    **dict.fromkeys(("left", "start"), "0"),
    **dict.fromkeys(("mid", "middle", "midspan", "midpoint", "centre", "center"), "50%, or its distance"),
    **dict.fromkeys(("right", "end", "tip", "free_end"), "100%, or its distance"),
}
_UNPLACED = ("at",)  # the path of a position that is looked at before its own entry is read
_LABELS = "to name places, give their positions, as in `nodes: {A: 0, B: 6}`"


class Segment(NamedTuple):
    """`start` and `end` are in the order typed."""

    start: Scalar
    end: Scalar
    section: Any
    path: KeyPath


class BeamLayout(Layout):
    length: Scalar

    def read(self, top: Entry) -> None:
        raw_labels = entries.mapping(top.get("nodes", ""), ("nodes",), "as in `nodes: {A: 0, B: L/2}`")
        self.labels = {name: point[0] for name, point in read_nodes(self, Rows.named(raw_labels, ("nodes",))).items()}
        if len(self.labels) < len(raw_labels):
            raise entries.AlreadyReported
        self.length = self._length(top)
        for name, raw in raw_labels.items():
            path: KeyPath = ("nodes", name)
            if isinstance(raw, str):
                self.labels[name] = self.on_line(raw, path, self.length, "the beam")
            elif not (
                self.field.assume(self.labels[name]) and self.field.assume(self.length - self.labels[name], self.length)
            ):
                raise InputError(f"{name} lies off the beam, which runs from 0 to {self.show(self.length)}", path)
        self.cuts: list[Scalar] = [0, self.length]
        if self.field.exact:
            self._note_order(top)
        segments = [self._segment(*item) for item in entries.sequence(top.get("segments", ""), ("segments",))]
        self.reversed = frozenset(s.path for s in segments if self.field.compare(s.start, s.end) > 0)
        for raw, path in _marked_positions(top, self.labels):
            with self.mistakes:
                self._cut(self.position(raw, path), path)
        for segment in segments:
            self._cut(segment.start, segment.path)
            self._cut(segment.end, segment.path)
        for name, position in self.labels.items():
            self._cut(position, ("nodes", name))
        self._name_nodes()
        self._join_nodes(segments, self._releases(top))

    def _length(self, top: Entry) -> Scalar:
        if "length" in top:
            return self.values.positive(top["length"], ("length",), LENGTH, "the length")
        longest: Scalar = 0
        for name, position in self.labels.items():
            longest = position if self.compare(position, longest, 0, ("nodes", name)) > 0 else longest
        if not longest:
            raise InputError("a beam needs a `length`", ())
        return longest

    def _note_order(self, raw: Any) -> None:
        """Learn what every position and `from`/`to` pair says about order, before any two are compared."""
        for item in raw.values() if isinstance(raw, dict) else raw if isinstance(raw, list) else ():
            self._note_order(item)
        if isinstance(raw, dict):
            entry = {key.lower(): value for key, value in raw.items()}
            ends = [self._quiet_position(entry.get(key)) for key in ("at", "from", "to")]
            if ends[1] is not None and ends[2] is not None:
                self.field.assume(ends[2] - ends[1])
            for marked, _ in _marked_positions(entry, self.labels) if "kind" in entry else ():
                self._quiet_position(marked)

    def _quiet_position(self, raw: Any) -> Scalar | None:
        try:
            return self.position(raw, _UNPLACED) if isinstance(raw, str) and raw.lower() not in ("max", "x") else None
        except InputError:  # it is reported, with its place, when its own entry is read
            return None

    def position(self, raw: Any, path: KeyPath) -> Scalar:
        if isinstance(raw, str) and raw in self.labels:
            return self.labels[raw]
        if isinstance(raw, str) and self._looks_like_a_label(raw):
            self._number(raw, path, dict.fromkeys(self.labels, 0), "node")
        if path != _UNPLACED and self._is_an_open_name(raw) and (meant := _PLACES.get(raw.lower())):
            self.values.warn(f"{raw} is read as a symbol, which may lie anywhere on the beam", path, f"write {meant}")
        return self.on_line(raw, path, self.length, "the beam")

    def _is_an_open_name(self, raw: Any) -> bool:
        return isinstance(raw, str) and raw.isidentifier() and raw not in self.values.parameters

    def compare(self, a: Scalar, b: Scalar, scale: Scalar, path: KeyPath) -> int:
        try:
            return super().compare(a, b, scale, path)
        except OpenOrderError as error:
            names = [name for name in (error.lower, error.upper) if self._is_an_open_name(name)]
            words = [name for name in names if name.lower() in _PLACES]
            if words or (len(names) == 2 and all(name.isupper() for name in names)):
                hint = f"for {words[0]} write {_PLACES[words[0].lower()]}" if words else _LABELS
                error.findings = [f._replace(hint=f"{hint}; or {f.hint}") for f in error.findings]
            raise

    def _looks_like_a_label(self, raw: str) -> bool:
        """A lone name that is nothing else in the file, and is written as the labels are."""
        unknown = raw.isidentifier() and raw not in self.values.parameters and raw not in self.values.used
        return unknown and any(raw[0].isupper() == label[:1].isupper() for label in self.labels)

    def _search(self, position: Scalar, path: KeyPath) -> tuple[int, bool]:
        """The index of the first cut that is not before the position, and whether it is at the position."""
        low, high = 0, len(self.cuts)
        if self.field.exact and (index := self.field.index(self.cuts, position, self.length)) is not None:
            return index, True
        while low < high:
            middle = (low + high) // 2
            order = self.compare(position, self.cuts[middle], self.length, path)
            if order == 0:
                return middle, True
            low, high = (low, middle) if order < 0 else (middle + 1, high)
        return low, False

    def _cut(self, position: Scalar, path: KeyPath) -> None:
        index, found = self._search(position, path)
        if len(self.cuts) > limits.MEMBERS:
            raise InputError(f"the beam has more than the limit of {limits.MEMBERS:,} members", path)
        if not found:
            self.cuts.insert(index, position)

    def _segment(self, raw: Any, path: KeyPath) -> Segment:
        entry = entries.fields(raw, path, keys.SEGMENT)
        start, end = self.bounds(entry, path, self.length, self.position)
        return Segment(start, end, entries.required(entry, path, "section"), path)

    def _name_nodes(self) -> None:
        self.labelled = {self._search(x, ())[0]: name for name, x in reversed(self.labels.items())}
        unused = (name for name in map(lettered, count()) if name not in self.labels)
        self.names = [self.labelled.get(i) or next(unused) for i in range(len(self.cuts))]
        self.points = [(x, 0, 0) for x in self.cuts]

    def _releases(self, top: Entry) -> dict[int, Freed]:
        listed = entries.mapping(top.get("releases", ""), ("releases",), "as in `releases: {L/2: [shear]}`")
        releases: dict[int, Freed] = {}
        for raw, forces in listed.items():
            with self.mistakes:
                path: KeyPath = ("releases", raw)
                releases.setdefault(self.node(raw, path), {}).update(read_freed(self, forces, path))
        for raw, path in self.changes.hinges(top):
            with self.mistakes:
                node = self.node(raw, path)
                releases[node] = with_hinge(self, releases.get(node, {}), path)
        return releases

    def _join_nodes(self, segments: list[Segment], releases: dict[int, Freed]) -> None:
        covering: dict[int, Segment] = {}
        for segment in segments:
            for i in range(*sorted(self._search(x, ())[0] for x in (segment.start, segment.end))):
                if covering.setdefault(i, segment) is not segment:
                    raise InputError("this segment overlaps an earlier one", segment.path)
        for i, (start, end) in enumerate(pairwise(self.cuts)):
            # A hinge frees both members, so that neither side passes for the joint; other releases need only one.
            at_start = {f: k for f, k in releases.get(i, {}).items() if (f in (MOMENT_Y, MOMENT) and not k) or i == 0}
            freed, joints = end_conditions(at_start, releases.get(i + 1, {}))
            name, section = span_name(self.names, i, i + 1), self._section(start, end, covering.get(i))
            self.members.append(
                Member(name, i, i + 1, end - start, "beam", section, None, freed, origin=start, joints=joints)
            )
            self.member_paths.append(covering[i].path if i in covering else ("section",))

    def _section(self, start: Scalar, end: Scalar, segment: Segment | None) -> int:
        layers = [Layer(self.base_section, ("section",), partial(self.along, start, 0, self.length))]
        if segment:
            along = partial(self.along, start, segment.start, segment.end)
            layers.append(self.section_layer(segment.section, (*segment.path, "section"), along))
        layers += self.case_layers(segment.section if segment else "", layers[0].along)
        self.sections.append((Properties(self.values, layers, end - start), True))
        return len(self.sections) - 1

    def node(self, raw: Any, path: KeyPath) -> int:
        index, found = self._search(self.position(raw, path), path)
        if not found:
            raise InputError(f"there is no support, hinge or label at {raw}", path)
        return index

    def member_list(self, raw: Any, path: KeyPath) -> list[int]:
        """For sizing, where a beam's stretches go by the names that the output gives them."""
        self.member_numbers = {member.name: i for i, member in enumerate(self.members)}
        return super().member_list(raw, path)

    @cached_property
    def _held(self) -> list[int]:
        return beam_supports(self.links, len(self.members), Y)

    def span_of(self, member: int) -> str:
        index = bisect_right(self._held, member)
        return span_name(self.names, self._held[index - 1], self._held[index])

    def _refuse_member(self, entry: Entry, path: KeyPath) -> None:
        if "member" in entry and not entries.is_word(entry["member"], "all"):
            raise InputError("a beam has no members", (*path, "member"), "use `at`, or `from` and `to`", on_key=True)

    def point(self, entry: Entry, path: KeyPath) -> Point:
        self._refuse_member(entry, path)
        position = self.position(entries.required(entry, path, "at", "say where, as in `at: L/2`"), (*path, "at"))
        index, found = self._search(position, (*path, "at"))
        side = entries.option(entry, path, "side")
        if not found:
            return Point(None, index - 1, position - self.cuts[index - 1])
        if side is None:
            return Point(index)
        if index == (0 if side == "left" else len(self.members)):
            raise InputError(f"there is no beam to the {side} of this end", (*path, "side"))
        return (
            self.on_member(index, 0) if side == "right" else self.on_member(index - 1, self.members[index - 1].length)
        )

    def describe(self, point: Point) -> str:
        position = self.cuts[point.node] if point.node is not None else self.cuts[point.member] + point.position
        index, found = self._search(position, ())
        name = self.labelled[index] if found and index in self.labelled else f"x = {self.show(position)}"
        is_released = found and any(self.is_released(m, end) for m, end in self.meeting[index])
        sided = is_released and point.member >= 0
        return f"the {'right' if index == point.member else 'left'} side of {name}" if sided else name

    def total_length(self, member: int) -> Scalar:
        return self.length

    def runs(self, entry: Entry, path: KeyPath, everywhere: bool = False) -> list[Extent]:
        self._refuse_member(entry, path)
        typed = self.bounds(entry, path, self.length, self.position)
        start, end = self.ascending(*typed)
        (first, at_cut), (last, _) = self._search(start, (*path, "from")), self._search(end, (*path, "to"))
        stretches = [Stretch(i, 0, self.members[i].length) for i in range(first if at_cut else first - 1, last)]
        if not at_cut:
            stretches[0] = stretches[0]._replace(start=start - self.cuts[stretches[0].member])
        if not self.field.is_zero(end - self.cuts[last], self.length):
            stretches[-1] = stretches[-1]._replace(end=end - self.cuts[last - 1])
        return [Extent(stretches, *typed)]


def _marked_positions(top: Entry, labels: Collection[str]) -> Iterator[tuple[Any, KeyPath]]:
    for entry, path in changes_in(top):
        own: Entry = {key: entry[key] for key in ("supports", "hinges") if key in entry}
        yield from ((raw, (*path, *where)) for raw, where in _marked_positions(own, labels))
    for key in ("supports", "releases"):
        for raw in top[key] if isinstance(top.get(key), dict) else ():
            places = selector_in(raw) if key == "supports" and raw not in labels else raw
            yield from ((place, (key, raw)) for place in (places if isinstance(places, list) else [places]))
    for key in ("hinges", "path"):
        yield from entries.sequence(top.get(key, ""), (key,))
