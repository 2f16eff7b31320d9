"""Nodes, members and supports.

Everything is held in three dimensions. Six numbers in a row are always (x, y, z, rx, ry, rz): a force and a couple, a
movement and a turn, or the section forces that go with them. A kind of structure is a choice among the six.
"""

from __future__ import annotations

from collections import defaultdict
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, compress, count
from operator import attrgetter
from typing import Any, NamedTuple, overload

import numpy as np

from vwcalc.algebra.curve import NOTHING
from vwcalc.algebra.field import Field
from vwcalc.algebra.scalars import Array, Scalar
from vwcalc.errors import KeyPath
from vwcalc.model.inner_nodes import NO_INNER_NODES, InnerNodes
from vwcalc.model.sections import Sections

Vector = tuple[Scalar, ...]

DIRECTIONS = ("x", "y", "z", "rx", "ry", "rz")
COMPONENTS = ("fx", "fy", "fz", "mx", "my", "mz")
FORCES = ("axial", "shear", "shear_z", "torque", "moment_y", "moment")
FORCE_NAMES = ("axial force", "shear force", "shear force along z", "torque", "moment about y", "bending moment")
LETTERS = ("N", "V", "Vz", "T", "My", "M")
EFFECTS = ("axial", "shear", "shear", "torsion", "bending", "bending")
STIFFNESSES = ("EA", "GAs", "GAsz", "GJ", "EIy", "EI")
AXIAL, SHEAR, SHEAR_Z, TORQUE, MOMENT_Y, MOMENT = range(6)
X, Y, Z, RX, RY, RZ = range(6)
LINEAR, ANGULAR = slice(0, 3), slice(3, 6)  # the force and the couple of six numbers, or the movement and the turn
START, END = 0, 1
BED_FORCES = (SHEAR, MOMENT)
ALONE = -1


@overload
def is_angular(direction: int) -> bool: ...
@overload
def is_angular(direction: Array) -> Array: ...
def is_angular(direction: int | Array) -> bool | Array:
    """Whether one of the six is a couple or a turn, and not a force or a movement."""
    return direction >= RX


class Kind(NamedTuple):
    name: str
    axes: tuple[int, ...]  # the coordinates that a node has
    freedoms: tuple[int, ...]  # how a node moves, in global axes
    forces: tuple[int, ...]  # what a member that bends carries, in its own axes
    up: int = 1

    @property
    def is_truss(self) -> bool:
        return self.forces == (AXIAL,)

    @property
    def is_plane(self) -> bool:
        return self.name in ("beam", "truss", "frame") and Z not in self.axes


class Arc(NamedTuple):
    radius: Scalar
    angle: Scalar
    tangent: Vector  # at the start
    inward: Vector  # from the start toward the centre


class Parabola(NamedTuple):
    """With a vertical axis. At x, measured level, the member lies bow·x·(length − x) above its chord."""

    bow: Scalar
    is_secant: bool = False  # whether the section grows as the secant of the slope


class JointSpring(NamedTuple):
    """Between one end of a member and its node, against one section force."""

    end: int
    force: int
    stiffness: Scalar


class OneWay(NamedTuple):
    """A bar works in tension (sense 1) or in compression (−1), once its length has changed by the gap."""

    sense: int
    gap: Scalar = 0


class Member(NamedTuple):
    name: str
    start: int
    end: int
    length: Scalar
    type: str  # beam, bar or spring
    section: int
    y_axis: Vector | None = None  # local y leans toward this; None in a plane
    releases: tuple[tuple[int, int], ...] = ()  # (end, force)
    arc: Arc | None = None
    origin: Scalar = 0  # where it starts on the beam, or on the joined member, that it is a part of
    joints: tuple[JointSpring, ...] = ()
    parabola: Parabola | None = None  # its length, and x along it, are level
    one_way: OneWay | None = None

    @property
    def is_curved(self) -> bool:
        return bool(self.arc or self.parabola)

    @property
    def end_freedoms(self) -> tuple[tuple[int, int], ...]:
        """Each (end, force) in which the member can move without its node: by a release, or against a spring."""
        return (*self.releases, *((joint.end, joint.force) for joint in self.joints))

    @property
    def bends(self) -> bool:
        return self.type == "beam"

    @property
    def nodes(self) -> tuple[int, int]:
        return self.start, self.end

    def is_released(self, end: int) -> bool:
        return any(at == end for at, _ in self.end_freedoms)

    def keeping(self, forces: tuple[int, ...]) -> Member:
        """Without its releases and springs against any other force."""
        if not (self.releases or self.joints):
            return self
        releases = tuple((end, force) for end, force in self.releases if force in forces)
        return self._replace(releases=releases, joints=tuple(joint for joint in self.joints if joint.force in forces))

    def effect(self, force: int) -> str:
        return "spring" if self.type == "spring" else EFFECTS[force]


class Link(NamedTuple):
    """A row of coefficients on the movements of any nodes, which holds  Σ direction · u  at zero, or resists it.

    Its force acts on each node along that node's direction. On one node it is a support, and the ground takes the
    force. On several it is a tie, such as one of the three that hold a node to a rigid floor.
    """

    node: int
    direction: Vector
    stiffness: Scalar | None = None  # None is rigid
    gap: Scalar | None = None  # of a stop: a support that only pushes along `direction`, once the node has come so far
    others: tuple[tuple[int, Vector], ...] = ()  # each further node, with its direction

    @property
    def terms(self) -> tuple[tuple[int, Vector], ...]:
        return (self.node, self.direction), *self.others

    @property
    def is_angular(self) -> bool:
        """Whether its force is a couple."""
        return any(self.direction[ANGULAR])

    @property
    def is_open(self) -> bool:
        return isinstance(self, OpenStop)


class OpenStop(Link):
    """A stop that does not touch."""


class Constraint(NamedTuple):
    """Nodes that move alike in some directions, or as one rigid body in them. A diaphragm is a body in its plane."""

    name: str
    nodes: tuple[int, ...]
    directions: tuple[int, ...]
    is_body: bool
    path: KeyPath = ()
    ties: range = range(0)  # its links

    @property
    def is_diaphragm(self) -> bool:
        return self.path[:1] == ("diaphragms",)


class Arrays(NamedTuple):
    """The structure's numbers, for work on many members at once."""

    ends: Array
    points: Array
    lengths: Array
    sections: Array
    compliances: Array  # of each section, where it is uniform


@dataclass(frozen=True, eq=False, repr=False)
class Structure:
    """A node, a member, a section and a link each go by their place in these lists."""

    field: Field
    kind: Kind
    names: list[str]
    points: list[Vector]
    members: list[Member]
    sections: Sections
    links: list[Link]
    member_paths: list[KeyPath]
    supports: list[Link]  # the links as the file gives them, with those that a beam has no use for
    constraints: tuple[Constraint, ...] = ()
    inner: InnerNodes = NO_INNER_NODES
    absent: frozenset[int] = frozenset()  # the members that are not there yet, and are released from every force

    @property
    def own_nodes(self) -> range:
        """Those that the file names."""
        return range(len(self.names) - len(self.inner))

    @property
    def is_beam(self) -> bool:
        return self.kind.name == "beam"

    @cached_property
    def meeting(self) -> list[list[tuple[int, int]]]:
        """The (member, end) pairs at each node."""
        return ends_at_nodes(self.members, len(self.names))

    @cached_property
    def links_at(self) -> dict[int, list[int]]:
        """The supports at each node that has any. A tie is not one: it has no reaction, and does not settle."""
        held: dict[int, list[int]] = {}
        for index, link in enumerate(self.links):
            if not link.others:
                held.setdefault(link.node, []).append(index)
        return held

    @cached_property
    def out_of_plane(self) -> tuple[int, ...]:
        """The directions that every node of a flat space structure is held in, only to keep it in its plane."""
        count = len(self.own_nodes)
        held = [link for link in self.links if link.stiffness is None and link.gap is None and not link.others]
        is_in_space = len(self.kind.axes) == 3 and not self.is_beam
        for axis in range(3) if is_in_space and len(held) >= count else ():
            ways = tuple(i for i in self.kind.freedoms if (i % 3 == axis) != is_angular(i))
            is_held = all(len({link.node for link in held if link.direction[i]}) == count for i in ways)
            if is_held and all(self.field.is_zero(p[axis] - self.points[0][axis], self.extent) for p in self.points):
                return ways
        return ()

    @cached_property
    def typical_length(self) -> Scalar:
        """What turns a moment into a force of like size, for judging round-off."""
        if self.field.exact:
            return self.field.one
        return float(self.arrays.lengths.mean())

    @cached_property
    def extent(self) -> float:
        """The size of the whole model."""
        points, lengths = (self.field.samples(array) for array in (self.arrays.points, self.arrays.lengths))
        return float(max(np.ptp(points, axis=0).max(), lengths.max()))

    @cached_property
    def arrays(self) -> Arrays:
        starts, ends, sections = (column(self.members, name) for name in ("start", "end", "section"))
        lengths, points = column(self.members, "length", self.field.dtype), point_array(self.field, self.points)
        return Arrays(np.array([starts, ends]).T, points, lengths, sections, self.sections.compliances(self.field))

    @cached_property
    def batch_kinds(self) -> Array:
        """Members of one number may be worked on as one array. In floats they must be straight and uniform."""
        if self.field.exact:
            return np.full(len(self.members), ALONE)
        numbers: dict[Any, int] = defaultdict(count().__next__)
        shapes = map(attrgetter("type", "y_axis", "arc", "parabola"), self.members)
        kinds = np.fromiter(map(numbers.__getitem__, shapes), int)
        is_curved = np.array([bool(arc or parabola) for *_, arc, parabola in numbers])
        is_plain = np.zeros(len(self.sections), bool)
        for index, section in self.sections.originals.items():
            is_plain[index] = section.bed is None and all(c is NOTHING or c.is_constant for c in section.compliance)
        return np.where(is_plain[self.sections.original_of][self.arrays.sections] & ~is_curved[kinds], kinds, ALONE)

    @cached_property
    def has_bed(self) -> bool:
        return self.sections.any(lambda section: section.bed is not None)

    @property
    def basic_forces(self) -> tuple[int, ...]:
        """The direction of each. A member on a bed has two more: the resultant of the bed's pressure."""
        return self.kind.forces + (BED_FORCES if self.has_bed else ())

    @cached_property
    def joint_flexibilities(self) -> dict[tuple[int, int], Array]:
        """By (end, force), with an entry for each member."""
        found: dict[tuple[int, int], Array] = defaultdict(lambda: self.field.zeros(len(self.members)))
        for index in self.having("joints"):
            for end, force, stiffness in self.members[index].joints:
                found[end, force][index] = 1 / stiffness
        return dict(found)

    @cached_property
    def released(self) -> list[int]:
        """The members that have a release."""
        return self.having("releases")

    def having(self, option: str) -> list[int]:
        """The members in which this field is set."""
        return list(compress(count(), map(attrgetter(option), self.members)))

    @cached_property
    def has_joins(self) -> bool:
        return any(map(attrgetter("origin"), self.members))

    def forces_of(self, member: Member) -> tuple[int, ...]:
        return self.kind.forces if member.bends else (AXIAL,)

    def held_directions(self, node: int) -> list[int]:
        """Those in which its supports can give a reaction."""
        return [i for i in self.kind.freedoms if any(self.links[k].direction[i] for k in self.links_at[node])]

    def offset(self, member: int) -> Scalar:
        """What to add to a distance along a member to give the x that the user speaks of."""
        return self.members[member].origin

    def parts(self, member: int) -> range:
        return parts_of_member(self.members, member)

    def label(self, member: int) -> str:
        """Its name, and its two nodes if it is one part of a joined member."""
        name, (start, end) = self.members[member].name, self.members[member].nodes
        start, end = self.inner.joint(start), self.inner.joint(end)
        if len(parts := self.parts(member)) > 1 and start == end:
            return f"{name} (rigid at {self.names[start]})"
        is_whole = sum(not self.inner.is_rigid(self.members[part].nodes) for part in parts) <= 1
        return name if is_whole else f"{name} ({self.names[start]}–{self.names[end]})"

    def unit(self, index: int) -> Vector:
        return unit_vector(self.field, index)


def unit_vector(field: Field, index: int, size: int = 6) -> Vector:
    return tuple([field.one if i == index else 0 for i in range(size)])


def column(members: list[Member], name: str, dtype: type = int) -> Array:
    return np.fromiter(map(attrgetter(name), members), dtype, len(members))


def point_array(field: Field, points: list[Vector]) -> Array:
    return np.fromiter(chain.from_iterable(points), field.dtype, 3 * len(points)).reshape(-1, 3)


def ends_at_nodes(members: list[Member], nodes: int) -> list[list[tuple[int, int]]]:
    meeting: list[list[tuple[int, int]]] = [[] for _ in range(nodes)]
    for index, member in enumerate(members):
        meeting[member.start].append((index, START))
        meeting[member.end].append((index, END))
    return meeting


def parts_of_member(members: list[Member], index: int) -> range:
    """A member that is joined to nodes along its length is held as several in a row, which share its name."""
    first = last = index
    while first and members[first - 1].name == members[index].name:
        first -= 1
    while last + 1 < len(members) and members[last + 1].name == members[index].name:
        last += 1
    return range(first, last + 1)
