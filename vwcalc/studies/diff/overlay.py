"""Two versions of a structure on the same nodes and members, so that the forces of one can work through the other.

The files may list their members in another order, draw them the other way, cut a beam at other places, and use other
units. The overlay has the new file's units and directions. Members that only one version has come last in that one.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple, TypeVar

import numpy as np

from vwcalc.algebra.curve import Curve
from vwcalc.algebra.scalars import Scalar, dot
from vwcalc.errors import listed
from vwcalc.model.geometry import at, member_axis
from vwcalc.model.loads import Dislocation, LineLoad, Load, NodeLoad, PointLoad, Settlement, Strain
from vwcalc.model.questions import COUPLE, FORCE, LENGTH, NUMBER, STRESS, Dimension
from vwcalc.model.sections import Section, Sections
from vwcalc.model.structure import END, START, JointSpring, Link, Member, Structure, Vector, X, is_angular
from vwcalc.studies.diff.conversion import Conversion, Unlike
from vwcalc.studies.diff.pairing import matched

PER_LENGTH: Dimension = (1, -1, 0)
FLEXURAL: Dimension = (1, 2, 0)
ALIKE = (1, 1, 1)
T = TypeVar("T", Scalar, Curve)


class Piece(NamedTuple):
    """A member of the overlay, as a part of one of a file's."""

    number: int
    member: int
    length: Scalar
    offset: Scalar = 0  # where it starts on the file's member
    signs: tuple[int, ...] = ALIKE  # of its local axes, against those of the file's member
    ends: tuple[int, ...] = (START, END)  # those of the file's member that it has

    @property
    def is_reversed(self) -> bool:
        return self.signs[X] < 0

    def end(self, own: int) -> int:
        return END - own if self.is_reversed else own

    def position(self, own: Scalar) -> Scalar:
        return (own - self.offset) * self.signs[X]


class Version:
    """One file's structure, and the way from it to the overlay."""

    def __init__(self, own: Structure, convert: Conversion, nodes: Sequence[int], pieces: Iterable[Piece]) -> None:
        self.own, self.convert, self.field, self.nodes = own, convert, convert.field, nodes
        self.pieces, self.links = list(pieces), dict[int, int]()
        self._on: dict[int, list[Piece]] = {}
        for piece in self.pieces:
            self._on.setdefault(piece.member, []).append(piece)

    def _curve(self, piece: Piece, curve: Curve) -> Curve:
        if curve.is_constant or not (piece.offset or piece.is_reversed):
            return curve
        return curve.substituted(self.field, piece.signs[X] * self.field.one, piece.offset)

    def section(self, piece: Piece) -> Section:
        section, convert = self.own.sections[self.own.members[piece.member].section], self.convert
        if convert.changes_nothing and piece.signs == ALIKE and len(piece.ends) == 2:
            return section
        stiffness = convert.six(section.stiffness, FORCE, FLEXURAL)
        compliance = convert.six(section.compliance, (-1, 0, 0), (-1, -2, 0))
        return Section(
            tuple(curve and self._curve(piece, curve) for curve in stiffness),
            tuple(self._curve(piece, curve) for curve in compliance),
            tuple(zero._replace(end=piece.end(zero.end)) for zero in section.vanishing if zero.end in piece.ends),
            bed=section.bed and convert.scalar(section.bed, STRESS),
        )

    def member(self, piece: Piece, shape: Member, forces: tuple[int, ...]) -> Member:
        """With the releases and the joint springs of this version."""
        own = self.own.members[piece.member].keeping(forces)
        releases = tuple((piece.end(end), force) for end, force in own.releases if end in piece.ends)
        joints = tuple(
            JointSpring(piece.end(end), force, self.convert.scalar(k, COUPLE if is_angular(force) else PER_LENGTH))
            for end, force, k in own.joints
            if end in piece.ends
        )
        return shape._replace(section=piece.number, releases=releases, joints=joints)

    def loads(self, loads: Iterable[Load]) -> tuple[Load, ...]:
        return tuple(each for load in loads for each in self._carried(load))

    def _carried(self, load: Load) -> Iterator[Load]:
        six = self.convert.six
        if isinstance(load, NodeLoad):
            yield load._replace(node=self.nodes[load.node], value=six(load.value, FORCE, COUPLE))
        elif isinstance(load, Settlement):
            link = None if load.link is None else self.links.get(load.link, -1)
            yield Settlement(self.nodes[load.node], six(load.value, LENGTH, NUMBER), link)
        elif isinstance(load, PointLoad):
            piece, x = self._place(load)
            yield PointLoad(piece.number, x, six(load.value, FORCE, COUPLE))
        elif isinstance(load, Dislocation):
            piece, x = self._place(load, load.after)
            opening = _turned(six(load.value, LENGTH, NUMBER), piece.signs, piece.signs[X])
            yield Dislocation(piece.number, x, opening, load.after != piece.is_reversed)
        else:
            yield from (each for piece in self._on[load.member] for each in self._spread(load, piece))

    def _place(self, load: PointLoad | Dislocation, after: bool = False) -> tuple[Piece, Scalar]:
        x, (*others, last) = self.convert.scalar(load.position, LENGTH), self._on[load.member]
        piece = next((p for p in others if self.field.compare(p.position(x), p.length, p.length) < (not after)), last)
        return piece, piece.position(x)

    def _spread(self, load: LineLoad | Strain, piece: Piece) -> Iterator[Load]:
        start, end = [piece.position(self.convert.scalar(x, LENGTH)) for x in load.extent][:: piece.signs[X]]
        if len(piece.ends) < 2:
            start = start if self.field.compare(start, 0, piece.length) > 0 else 0
            end = end if self.field.compare(end, piece.length, piece.length) < 0 else piece.length
            if self.field.compare(start, end, piece.length) >= 0:
                return
        dimensions = (PER_LENGTH, FORCE) if isinstance(load, LineLoad) else (NUMBER, (0, -1, 0))
        value = tuple(self._curve(piece, curve) for curve in self.convert.six(load.value, *dimensions))
        value = load.value if value == load.value else value  # loads that share one are worked on together
        if isinstance(load, Strain):
            yield Strain(piece.number, start, end, _turned(value, piece.signs, piece.signs[X]), load.cause)
        else:
            yield LineLoad(piece.number, start, end, _turned(value, piece.signs) if load.local else value, load.local)


def _turned(six: tuple[T, ...], signs: tuple[int, ...], sense: int = 1) -> tuple[T, ...]:
    """A strain is a rate along x, so it also changes with the `sense` of that."""
    return six if signs == ALIKE else tuple(v if sign * sense > 0 else -v for v, sign in zip(six, signs * 2))


class Overlay:
    def __init__(self, old: Structure, new: Structure, convert: Conversion, keep: Conversion) -> None:
        """`convert` takes the old figures to the new file's, and `keep` leaves those as they are."""
        if (old.kind.name, old.kind.up) != (new.kind.name, new.kind.up):
            raise Unlike("the kind of structure changed")
        self.field, self._convert = new.field, convert
        convert.take_over_orders()
        self.shapes: list[Member] = []  # of the members that both have
        self.names, self.points = new.names, new.points
        self.old, self.new = (self._beams if new.is_beam else self._frameworks)(old, new, convert, keep)
        self.before, self.after = self._structure(self.old, self._old_links()), new
        if [piece.member for piece in self.new.pieces] != list(range(len(new.members))):
            self.after = self._structure(self.new, [_on_nodes(link, self.new.nodes) for link in new.links])
        self._need_same_releases()

    def _beams(self, old: Structure, new: Structure, convert: Conversion, keep: Conversion) -> list[Version]:
        field, length = self.field, new.points[-1][X]
        own = [convert.scalar(x, LENGTH) for x, _, _ in old.points], [x for x, _, _ in new.points]
        if not field.is_zero(own[0][-1] - length, length):
            raise Unlike("the length of the beam changed")
        cuts, versions = field.ordered([*own[1], *own[0]], length), []
        for structure, places, how in zip((old, new), own, (convert, keep)):
            nodes = [field.index(cuts, x, length) or 0 for x in places]
            pieces = (
                Piece(
                    n, m, cuts[n + 1] - cuts[n], cuts[n] - cuts[a], ALIKE, (START,) * (n == a) + (END,) * (n == b - 1)
                )
                for m, (a, b) in enumerate(pairwise(nodes))
                for n in range(a, b)
            )
            versions.append(Version(structure, how, nodes, pieces))
        named = dict(zip(versions[0].nodes, old.names)) | dict(zip(versions[1].nodes, new.names))
        self.names, self.points = [named[n] for n in range(len(cuts))], [(x, 0, 0) for x in cuts]
        for n, member, size, *_ in versions[1].pieces:
            self.shapes.append(new.members[member]._replace(start=n, end=n + 1, length=size, origin=cuts[n]))
        return versions

    def _frameworks(self, old: Structure, new: Structure, convert: Conversion, keep: Conversion) -> list[Version]:
        points = [tuple(convert.scalar(x, LENGTH) for x in point) for point in old.points]
        nodes = self._same_nodes(old, points, new)
        ends = [frozenset((nodes[m.start], nodes[m.end])) for m in old.members]
        twins = _matched(
            [frozenset(m.nodes) for m in new.members], ends, *([m.name for m in s.members] for s in (new, old))
        )
        self.shapes = [new.members[m] for m in twins]
        before = [self._twin(n, old, twins[m], shape, nodes) for n, (m, shape) in enumerate(zip(twins, self.shapes))]
        for m in sorted(set(range(len(old.members))) - set(twins.values())):
            if old.members[m].is_curved:
                raise Unlike(f"the curved member {old.members[m].name} is gone")
            before.append(Piece(len(before), m, convert.scalar(old.members[m].length, LENGTH)))
        order = [*twins, *(m for m in range(len(new.members)) if m not in twins)]
        after = (Piece(n, m, new.members[m].length) for n, m in enumerate(order))
        return [Version(old, convert, nodes, before), Version(new, keep, range(len(new.names)), after)]

    def _same_nodes(self, old: Structure, points: list[Vector], new: Structure) -> list[int]:
        """By their places, so that they may have other names."""
        field, step = self.field, new.extent * 1e-10 * np.pi
        places = [
            list(map(tuple, np.round(field.samples(field.array(p) * field.one) / step))) for p in (points, new.points)
        ]
        twins = _matched(places[0], places[1], old.names, new.names)
        lost = [(old, n) for n in range(len(points)) if n not in twins]
        lost += [(new, n) for n in sorted(set(range(len(new.names))) - set(twins.values()))]
        if lost:
            own = [(side, n) for side, n in lost if n not in side.inner]
            names = dict.fromkeys(side.names[side.inner.joint(n)] for side, n in own or lost)
            raise Unlike(f"the {'nodes' if own else 'rigid ends or offsets'} differ, at {listed(names, most=4)}")
        return list(twins.values())

    def _twin(self, number: int, old: Structure, index: int, shape: Member, nodes: Sequence[int]) -> Piece:
        field, own = self.field, old.members[index]
        is_reversed = nodes[own.start] != shape.start
        piece = Piece(number, index, shape.length, shape.length if is_reversed else 0)
        if own.type != shape.type:
            raise Unlike(f"{shape.name} was a {own.type}, and is a {shape.type}")
        if not (own.is_curved or shape.is_curved or is_reversed) and self._same(own.y_axis or (), shape.y_axis or ()):
            return piece
        # A third of the way along, the two must have the same axes but for their signs.
        was, now = member_axis(old.field, old.points, own), member_axis(field, self.points, shape)
        x = own.length * (2 if is_reversed else 1) / 3
        axes = [
            (
                [self._convert.scalar(c) for c in at(old.field, was.direction(i), x)],
                at(field, now.direction(i), shape.length / 3),
            )
            for i in range(3)
        ]
        cosines = [field.sample(dot(*pair) * field.one) for pair in axes][: 3 if shape.bends else 1]
        is_as_long = self._same([own.length], [shape.length], LENGTH)
        if not is_as_long or min(map(abs, cosines)) < 1 - 1e-13:
            raise Unlike(f"the shape of {shape.name} changed, or the way that its section is turned")
        return piece._replace(signs=(*map(round, cosines), 1, 1)[:3])

    def _same(self, old: Sequence[Scalar], new: Sequence[Scalar], dimension: Dimension = NUMBER) -> bool:
        gaps = ((self._convert.scalar(a, dimension) - b, b) for a, b in zip(old, new))
        return all(self.field.is_zero(gap * self.field.one, 100 * b) for gap, b in gaps)

    def _old_links(self) -> list[Link]:
        """The new version's, with the stiffnesses of the old. A beam has none that its loads have no use for."""
        old, new = self.old, self.new
        ways = set(old.own.kind.freedoms) & set(new.own.kind.freedoms)
        keys = [
            {
                k: (
                    side.nodes[link.node],
                    *(round(side.own.field.sample(c * side.own.field.one), 9) for c in link.direction),
                )
                for k, link in enumerate(side.own.links)
                if not link.others and any(link.direction[i] for i in ways)
            }
            for side in (old, new)
        ]
        counts = [Counter(each.values()) for each in keys]
        if odd := (counts[0] - counts[1]) + (counts[1] - counts[0]):
            raise Unlike(f"the supports differ, at {listed(dict.fromkeys(self.names[int(k[0])] for k in odd), most=4)}")
        ties = [
            {
                (frozenset(side.nodes[n] for n in c.nodes), frozenset(c.directions), c.is_body)
                for c in side.own.constraints
            }
            for side in (old, new)
        ]
        if ties[0] != ties[1]:
            raise Unlike("the constraints or diaphragms differ")
        old.links = dict(zip(*(sorted(each, key=each.__getitem__) for each in keys)))
        new.links = {k: k for k in range(len(new.own.links))}
        links = [_on_nodes(link, new.nodes) for link in new.own.links]
        for was, now in old.links.items():
            k = old.own.links[was].stiffness
            k = k and old.convert.scalar(k, COUPLE if links[now].is_angular else PER_LENGTH)
            links[now] = links[now]._replace(stiffness=k)
        return links

    def _structure(self, version: Version, links: list[Link]) -> Structure:
        own, like, shapes = version.own, self.new.own, list(self.shapes)
        for piece in version.pieces[len(shapes) :]:
            member = own.members[piece.member]
            y_axis = member.y_axis and tuple(map(version.convert.scalar, member.y_axis))
            start, end = (version.nodes[node] for node in member.nodes)
            shapes.append(member._replace(start=start, end=end, length=piece.length, y_axis=y_axis))
        return replace(
            like,
            names=self.names,
            points=self.points,
            members=[version.member(piece, shape, like.kind.forces) for piece, shape in zip(version.pieces, shapes)],
            sections=Sections(map(version.section, version.pieces)),
            member_paths=[own.member_paths[piece.member] for piece in version.pieces],
            links=links,
        )

    def _need_same_releases(self) -> None:
        forces = self.old.own.kind.forces
        for was, now, _ in zip(self.before.members, self.after.members, self.shapes):
            if was.releases != now.releases and set(was.releases) != set(now.keeping(forces).releases):
                raise Unlike(f"the releases of {now.name} differ")
            beds = (
                each.has_bed and each.sections[m.section].bed for each, m in ((self.before, was), (self.after, now))
            )
            if len(set(map(bool, beds))) > 1:
                raise Unlike(f"only one version of {now.name} lies on a foundation")


def _on_nodes(link: Link, nodes: Sequence[int]) -> Link:
    return link._replace(node=nodes[link.node], others=tuple((nodes[node], way) for node, way in link.others))


def _matched(
    keys: Sequence[Hashable], others: Sequence[Hashable], names: Sequence[str], other_names: Sequence[str]
) -> dict[int, int]:
    """Among several with its key, one with its name is preferred."""
    return matched(*([(each, each[0]) for each in zip(*side)] for side in ((keys, names), (others, other_names))))
