"""The free bodies of a structure.

Each bar is replaced by the forces on its ends, and each closed ring of members is cut at one place. What remains are
trees, so a cut through any member parts its body in two.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from vwcalc.model.loads import LineLoad, Loading, Point, PointLoad
from vwcalc.model.structure import AXIAL, END, MOMENT, SHEAR, START, Member, Structure, Vector, is_angular


class Body(NamedTuple):
    nodes: frozenset[int]
    members: frozenset[int]


class RingCut(NamedTuple):
    """A member that is parted from its node. `face` is the number that the free end goes by."""

    member: int
    end: int
    node: int
    face: int


class Bodies:
    def __init__(self, structure: Structure, loading: Loading, conditions: Sequence[Point]) -> None:
        """A ring is cut where most is known: at a hinge, or at one of the places in `conditions`."""
        self.structure, members = structure, structure.members
        loaded = {load.member for load in loading.loads if isinstance(load, PointLoad | LineLoad)}
        loaded |= {point.member for point in conditions if members[point.member].bends}
        self.bars = [i for i, member in enumerate(members) if self._is_a_strut(member) and i not in loaded]
        self.ends = {i: list(member.nodes) for i, member in enumerate(members) if i not in self.bars}
        self.cuts: list[RingCut] = []
        known = Counter((i, end) for i in self.ends for end, _ in self.releases(i))
        known += Counter((point.member, END if point.position else START) for point in conditions)
        joined: list[int] = []
        for i in sorted(self.ends, key=lambda i: max(known[i, START], known[i, END])):
            if self.ends[i][END] in self._reached(self.ends[i][START], joined).nodes:
                end = START if known[i, START] > known[i, END] else END
                self.cuts.append(RingCut(i, end, self.ends[i][end], len(structure.names) + len(self.cuts)))
                self.ends[i][end] = self.cuts[-1].face
            joined.append(i)

    def _is_a_strut(self, member: Member) -> bool:
        """Whether it carries axial force alone while no load acts along it."""
        is_pinned = set(member.releases) == {(START, MOMENT), (END, MOMENT)} and not (member.is_curved or member.joints)
        return not member.bends or (is_pinned and self.structure.kind.name == "frame")

    @property
    def forces(self) -> tuple[int, ...]:
        """Those that a cut through a member can hold."""
        kind = self.structure.kind
        if not kind.is_truss:
            return kind.forces
        return (AXIAL, SHEAR, MOMENT) if kind.is_plane else tuple(range(6))

    def releases(self, member: int) -> tuple[tuple[int, int], ...]:
        """A bar with a load between its ends is a member with a hinge at each."""
        if self.structure.members[member].bends:
            return self.structure.members[member].releases
        return tuple((end, force) for end in (START, END) for force in self.forces if is_angular(force))

    def point(self, node: int) -> Vector:
        count = len(self.structure.names)
        return self.structure.points[node if node < count else self.cuts[node - count].node]

    def _reached(self, node: int, through: Iterable[int]) -> Body:
        nodes, members, others = {node}, set(), set(through)
        while touching := {m for m in others if nodes & set(self.ends[m])}:
            nodes.update(node for m in touching for node in self.ends[m])
            members |= touching
            others -= touching
        return Body(frozenset(nodes), frozenset(members))

    def side(self, member: int, end: int) -> Body:
        """All that hangs on one end of a member."""
        return self._reached(self.ends[member][end], self.ends.keys() - {member})

    def pieces(self) -> list[Body]:
        return list(dict.fromkeys(self._reached(node, self.ends) for node in range(len(self.structure.names))))

    def whole(self) -> Body:
        return Body(frozenset(range(len(self.structure.names) + len(self.cuts))), frozenset(self.ends))
