"""Everything that acts on a structure. A position is a distance from the start of its member."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple, TypeVar, cast

from vwcalc.algebra.curve import NOTHING, Curve
from vwcalc.algebra.scalars import Scalar, dot, times
from vwcalc.model.structure import Link, Vector


class NodeLoad(NamedTuple):
    node: int
    value: Vector


class Struck(NodeLoad):
    """The reverse of a prop's reaction. It counts in the reaction there, which it brings back to nothing."""


class Settlement(NamedTuple):
    """A movement of the ground under a node, or under one link alone."""

    node: int
    value: Vector
    link: int | None = None

    def along(self, index: int, link: Link) -> Scalar:
        is_moved = link.node == self.node and not link.others and self.link in (None, index)
        moved: Scalar = dot(link.direction, self.value) if is_moved else 0
        return moved


class PointLoad(NamedTuple):
    """At either end of the member it acts inside any hinge."""

    member: int
    position: Scalar
    value: Vector

    @property
    def extent(self) -> tuple[Scalar, Scalar]:
        return self.position, self.position


class Dislocation(NamedTuple):
    """A cut that is opened by a given amount against each section force."""

    member: int
    position: Scalar
    value: Vector
    after: bool = False  # whether the cut lies just after a load at the same position

    @property
    def extent(self) -> tuple[Scalar, Scalar]:
        return self.position, self.position


class LineLoad(NamedTuple):
    member: int
    start: Scalar
    end: Scalar
    value: tuple[Curve, ...]  # per unit of member length
    local: bool = False
    projected: tuple[Curve, ...] = ()  # as the file gives it, if that is per projected length; for drawings

    @property
    def extent(self) -> tuple[Scalar, Scalar]:
        return self.start, self.end


class Factors(NamedTuple):
    """One free strain as α·ΔT, or one free curvature as α·ΔT/depth."""

    force: int
    alpha: Curve
    change: Curve
    depth: Curve | None = None


class Strain(NamedTuple):
    """A stretch or a curvature that needs no force. `cause` names its term of the work."""

    member: int
    start: Scalar
    end: Scalar
    value: tuple[Curve, ...]
    cause: str
    label: str = ""  # the temperature, the misfit or the strain as the file gives it, for drawings
    factors: tuple[Factors, ...] = ()  # of a temperature's strains, for a derivation
    shrinkage: Curve = NOTHING  # the shortening, which curves a cracked section more than `value` says

    @property
    def extent(self) -> tuple[Scalar, Scalar]:
        return self.start, self.end


MemberLoad = PointLoad | Dislocation | LineLoad | Strain
Load = NodeLoad | Settlement | MemberLoad


class Point(NamedTuple):
    """A node, or a position on a member."""

    node: int | None = None
    member: int = -1
    position: Scalar = 0
    after: bool = False  # which side of the position, should anything jump there

    def load(self, value: Vector) -> Load:
        return PointLoad(self.member, self.position, value) if self.node is None else NodeLoad(self.node, value)


def point_of(load: Load) -> Point:
    assert isinstance(load, NodeLoad | PointLoad)
    return Point(load.node) if isinstance(load, NodeLoad) else Point(None, load.member, load.position)


class Loading:
    """Loads that act together, sorted by what they act on."""

    def __init__(self, loads: Iterable[Load] = ()) -> None:
        self.loads = tuple(loads)
        self.at_nodes: list[NodeLoad] = []
        self.settlements: list[Settlement] = []
        on_members: dict[int, list[MemberLoad]] = {}
        self.on_members: Mapping[int, list[MemberLoad]] = on_members
        for load in self.loads:
            if isinstance(load, NodeLoad):
                self.at_nodes.append(load)
            elif isinstance(load, Settlement):
                self.settlements.append(load)
            else:
                on_members.setdefault(load.member, []).append(load)

    @cached_property
    def struck(self) -> list[NodeLoad]:
        return [load for load in self.at_nodes if isinstance(load, Struck)]

    def __add__(self, other: Loading) -> Loading:
        return Loading(self.loads + other.loads)

    def __mul__(self, factor: Scalar) -> Loading:
        return Loading(scaled(load, factor) for load in self.loads)

    @property
    def imposes(self) -> bool:
        """Whether anything here moves the structure without a force."""
        return any(isinstance(load, Settlement | Strain | Dislocation) for load in self.loads)


class Combination(Loading):
    """A sum of loadings, each times a factor. Its loads are written out only where they are asked for."""

    def __init__(self, parts: Sequence[tuple[Loading, Scalar]]) -> None:
        self.parts = parts
        self.on_members = _OnMembers(parts)

    @cached_property
    def loads(self) -> tuple[Load, ...]:  # type: ignore[override]
        return tuple(scaled(load, factor) for loading, factor in self.parts for load in loading.loads)

    @cached_property
    def at_nodes(self) -> list[NodeLoad]:  # type: ignore[override]
        return [scaled(load, f) for loading, f in self.parts for load in loading.at_nodes]

    @cached_property
    def struck(self) -> list[NodeLoad]:
        return [scaled(load, f) for loading, f in self.parts for load in loading.struck]

    @cached_property
    def settlements(self) -> list[Settlement]:  # type: ignore[override]
        return [scaled(load, f) for loading, f in self.parts for load in loading.settlements]

    @property
    def imposes(self) -> bool:
        return any(loading.imposes for loading, _ in self.parts)


class _OnMembers(Mapping[int, list[MemberLoad]]):
    def __init__(self, parts: Sequence[tuple[Loading, Scalar]]) -> None:
        self.parts = parts

    def __getitem__(self, member: int) -> list[MemberLoad]:
        if loads := [scaled(load, f) for loading, f in self.parts for load in loading.on_members.get(member, ())]:
            return loads
        raise KeyError(member)

    def __iter__(self) -> Iterator[int]:
        return iter(dict.fromkeys(member for loading, _ in self.parts for member in loading.on_members))

    def __len__(self) -> int:
        return sum(1 for _ in self)


class Patch(NamedTuple):
    """The part of a pattern load that lies on one member, span or panel of a floor, and acts or does not."""

    name: str
    loads: tuple[Load, ...]
    places: tuple[int, ...]  # of those loads, among all of its case's


class FloorTotal(NamedTuple):
    """All the floor load of one case on one level."""

    level: int
    area: Scalar
    total: Scalar  # positive up
    loads: Sequence[Load]  # as its beams take it; they are among those of the case


class Bay(NamedTuple):
    """A rectangle of a floor that is loaded."""

    level: int
    box: tuple[tuple[float, float], ...]  # from where to where it reaches along x, and across
    pressure: Scalar  # positive up


class Axles(NamedTuple):
    """A vehicle where it stands."""

    places: tuple[Scalar, ...]  # of each axle along the path, front first; some may lie beyond its ends
    loads: tuple[Load, ...]


class Placing(NamedTuple):
    """Where the loads that move are."""

    off: frozenset[tuple[str, int]] = frozenset()  # the patches that do not act, by plain case and number
    axles: Axles | None = None  # None is off the path


AnyLoad = TypeVar("AnyLoad", bound=Load)


def scaled(load: AnyLoad, factor: Scalar) -> AnyLoad:
    value = times(factor, load.value)
    if isinstance(load, Strain):
        strain = load._replace(value=tuple(map(Curve.of, value)), label="", factors=())
        return cast(AnyLoad, strain._replace(shrinkage=load.shrinkage * factor) if load.shrinkage else strain)
    if isinstance(load, LineLoad):
        projected = tuple(c * factor for c in load.projected)
        return cast(AnyLoad, load._replace(value=tuple(map(Curve.of, value)), projected=projected))
    return cast(AnyLoad, load._replace(value=value))
