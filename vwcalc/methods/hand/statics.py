"""The forces in a determinate structure under one loading: its reactions, and then a cut in each stretch."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from vwcalc.algebra.curve import Curve
from vwcalc.algebra.field import Field
from vwcalc.algebra.formula import tree
from vwcalc.algebra.formula.notation import Text
from vwcalc.algebra.formula.tree import Expr
from vwcalc.algebra.scalars import Scalar, Terms, dot, times
from vwcalc.mechanics.members.batches import single
from vwcalc.mechanics.state import State
from vwcalc.methods.hand.abscissa import abscissa_of
from vwcalc.methods.hand.actions import Action, CutAt, MemberLoads, Resolver, Spread, point_actions, resultants
from vwcalc.methods.hand.bodies import Bodies, Body, RingCut
from vwcalc.methods.hand.page import NotByHand, Page
from vwcalc.methods.hand.steps import Known, Words
from vwcalc.model.loads import LineLoad, Loading, NodeLoad, PointLoad
from vwcalc.model.questions import NUMBER, Dimension, Force, InternalForce, Reaction, force_dimension
from vwcalc.model.structure import (
    ANGULAR,
    AXIAL,
    DIRECTIONS,
    END,
    LETTERS,
    LINEAR,
    RX,
    START,
    JointSpring,
    Link,
    Structure,
    X,
    is_angular,
)


class Naming(NamedTuple):
    """Real forces have capitals, and those of a unit load small letters. `mark` tells the states apart: M0, m1."""

    unit: Dimension | None = None  # of the load that is 1
    mark: str = ""

    def letter(self, capital: str) -> str:
        return (capital if self.unit is None else capital.lower()) + self.mark

    def dimension(self, force: int) -> Dimension:
        a, b, c = (mine - per for mine, per in zip(force_dimension(force), self.unit or NUMBER))
        return a, b, c


class Part(NamedTuple):
    """One section force, from one distance along its member to another."""

    start: Scalar
    end: Scalar
    force: Known


class HandForces(NamedTuple):
    naming: Naming
    loading: Loading
    links: list[Known]
    sections: dict[tuple[int, int], list[Part]]  # by member and force
    joints: dict[tuple[int, JointSpring], Known]  # the force in each spring at a member's end


class _Cut(NamedTuple):
    """A section force in one stretch, from the simpler side. `number` is empty if its member has no other stretch."""

    member: int
    start: Scalar
    end: Scalar
    number: str
    side: int
    sum: Expr
    from_start: Expr  # the same from the side of the start, to tell whether the next stretch has the same


class FreeBodies:
    """`released` gives the value of each redundant. `state` is the same structure solved, and is only a check."""

    def __init__(
        self, page: Page, state: State, naming: Naming, released: Sequence[tuple[Force, Scalar]], loading: Loading
    ) -> None:
        self.page, self.field, self.structure = page, page.field, state.structure
        self.state, self.loading, self.naming = state, loading, naming
        self.released = released
        self.cuts = [(redundant, value) for redundant, value in released if isinstance(redundant, InternalForce)]
        self.bodies = Bodies(self.structure, self.loading, [redundant.sides[0] for redundant, _ in self.cuts])
        self.members = [MemberLoads(self.structure, m, self.loading) for m in range(len(self.structure.members))]
        self.at_nodes: dict[int, list[Action]] = defaultdict(list)
        self.unknowns: dict[str, int] = {}  # with the direction of each
        self.known: dict[str, Known] = {}
        self._sides: dict[tuple[CutAt, int], tuple[Terms, list[Action]]] = {}  # the same for every section force
        self.links = [self._link(k, released) for k in range(len(self.structure.links))]
        self.bars = {bar: self._bar(bar) for bar in self.bodies.bars}
        for cut in self.bodies.cuts:
            self._open(cut)
        for load in self.loading.at_nodes:
            self.at_nodes[load.node] += point_actions(self.field, load.value, self.structure.points[load.node])

    @property
    def is_unloaded(self) -> bool:
        """Whether no force acts at all, as under a temperature change alone."""
        loads = (load for load in self.loading.loads if isinstance(load, NodeLoad | PointLoad | LineLoad))
        return not any(loads) and not any(value for _, value in self.released)

    def _unknown(self, direction: int, letter: str, *place: str) -> str:
        name = self.page.name(self.naming.letter(letter), *place)
        self.unknowns[name] = direction
        return name

    def _act(self, size: str | Scalar, wrench: Terms, node: int) -> None:
        if size:
            self.at_nodes[node].append(Action(size, wrench, self.bodies.point(node)))

    def _link(self, index: int, released: Sequence[tuple[Force, Scalar]]) -> str | Scalar:
        link = self.structure.links[index]
        given = 0 if link.is_open else None if link.others else released_value(self.field, link, released)
        direction = RX if link.is_angular else X
        size = self._unknown(direction, *link_name(self.structure, index)) if given is None else given
        for node, wrench in link.terms:
            if any(wrench[LINEAR]) and any(wrench[ANGULAR]):  # a force, brought along a rigid arm
                self.at_nodes[node].append(Action(size, (*wrench[LINEAR], 0, 0, 0), self.bodies.point(link.node)))
            else:
                self._act(size, wrench, node)
        return size

    def _bar(self, bar: int) -> str:
        member, way = self.structure.members[bar], self.members[bar].direction(AXIAL, 0)
        if (END, AXIAL) in member.releases:  # it is slack
            name = self.page.name(self.naming.letter("N"), member_name(self.structure, bar))
            self.known[name] = self.page.constant(0)
            return name
        name = self._unknown(AXIAL, "N", member_name(self.structure, bar))
        self._act(name, way, member.start)
        self._act(name, times(-1, way), member.end)
        return name

    def _open(self, cut: RingCut) -> None:
        member = self.structure.members[cut.member]
        for force in self.bodies.forces:
            if (cut.end, force) not in self.bodies.releases(cut.member):
                name = self._unknown(force, LETTERS[force], member.name, self.structure.names[cut.node])
                way = self.members[cut.member].direction(force, member.length if cut.end == END else 0)
                before, beyond = (cut.face, cut.node) if cut.end == END else (cut.node, cut.face)
                self._act(name, way, before)
                self._act(name, times(-1, way), beyond)

    def on(self, body: Body, more: Sequence[Action | Spread] = ()) -> list[Action]:
        at_nodes = [action for node in sorted(body.nodes) for action in self.at_nodes[node]]
        return resultants([*(load for m in sorted(body.members) for load in self.members[m].whole()), *at_nodes, *more])

    def beside(self, cut: CutAt, side: int, force: int) -> tuple[Resolver, list[Action]]:
        """The actions on one side of a cut, and what makes their sum the section force."""
        member = self.members[cut.member]
        direction = times(1 if side == END else -1, member.direction(force, cut.distance))
        if (cut, side) not in self._sides:
            actions = self.on(self.bodies.side(cut.member, side), member.beside(cut, side))
            self._sides[cut, side] = member.point(cut.distance), actions
        centre, actions = self._sides[cut, side]
        return Resolver(self.page, direction, centre, cut), actions

    def side_words(self, member: int, side: int) -> str:
        if self.structure.is_beam:
            return "the right" if side == END else "the left"
        return f"the side of {self.structure.names[self.structure.members[member].nodes[side]]}"

    def value(self, size: str | Scalar) -> Known:
        return self.known[size] if isinstance(size, str) else self.page.constant(size)

    def section_forces(self, wanted: Callable[[int], Sequence[int]]) -> HandForces:
        """`wanted` gives the forces of a member that the work needs."""
        sections = {(bar, AXIAL): self._of_bar(bar) for bar in self.bars}
        for bar in self.bars:
            nothing = Part(0, self.structure.members[bar].length, self.page.constant(0))
            sections |= {(bar, force): [nothing] for force in wanted(bar) if force != AXIAL}
        for line in self._lines():
            for force in dict.fromkeys(force for member in line for force in wanted(member)):
                for member, part in self._along([member for member in line if force in wanted(member)], force):
                    sections.setdefault((member, force), []).append(part)
        sprung = [(m, joint) for m in self.bodies.ends for joint in self.structure.members[m].joints]
        joints = {each: self._in_joint(*each) for each in sprung}
        return HandForces(self.naming, self.loading, list(map(self.value, self.links)), sections, joints)

    def _in_joint(self, member: int, joint: JointSpring) -> Known:
        if self.is_unloaded:
            return self.page.constant(0)
        x = self.structure.members[member].length if joint.end == END else 0
        sides = (self.beside(CutAt(member, x, x, after=joint.end == END), side, joint.force) for side in (START, END))
        simpler = min((resolver.sum(actions) for resolver, actions in sides), key=_effort)
        name, words = joint_name(self.structure, member, joint)
        return self.page.let(
            self.page.name(self.naming.letter(LETTERS[joint.force]), name),
            (words,),
            [simpler],
            self.page.unit(self.naming.dimension(joint.force)),
            self.state.scale_of(is_angular(joint.force)),
        )

    def _of_bar(self, bar: int) -> list[Part]:
        known = self.value(self.bars[bar])
        return [Part(0, self.structure.members[bar].length, known._replace(value=Curve.of(known.value)))]

    def _lines(self) -> list[list[int]]:
        """The members, in runs along which one x goes on: a beam, or the parts of a joined member."""
        structure, lines = self.structure, list[list[int]]()
        for index in self.bodies.ends:
            member = structure.members[index]
            goes_on = member.origin and not member.is_curved and not self.page.model.origins
            if goes_on and lines and lines[-1][-1] == index - 1:
                lines[-1].append(index)
            else:
                lines.append([index])
        return lines

    def _along(self, line: Sequence[int], force: int) -> Iterator[tuple[int, Part]]:
        """Stretches in a row that have one formula share one line of working."""
        page, members = self.page, self.structure.members
        if self.is_unloaded:
            yield from ((member, Part(0, members[member].length, page.constant(0))) for member in line)
            return
        runs: list[list[_Cut]] = []
        for cut in (cut for member in line for cut in self._cuts_in(member, force)):
            if runs and _goes_on(runs[-1][-1], cut):
                runs[-1].append(cut)
            else:
                runs.append([cut])
        for run in runs:
            first, last, simplest = run[0], run[-1], min(run, key=lambda cut: _effort(cut.sum))
            place = member_name(self.structure, first.member) + first.number
            if run[1:] and not (first.number or last.number):
                place = (
                    self.structure.names[members[first.member].start] + self.structure.names[members[last.member].end]
                )
            end = last.end + members[last.member].origin - members[first.member].origin if run[1:] else last.end
            side = self.side_words((first if simplest.side == START else last).member, simplest.side)
            label = (*stretch_words(page, first.member, first.start, end), f", from {side}")
            name = page.name(self.naming.letter(LETTERS[force]), place)
            unit, size = page.unit(self.naming.dimension(force)), self.state.scale_of(is_angular(force))
            known = page.let(name, label, [simplest.sum], unit, size, abscissa_of(page.model, last.member))
            yield from ((cut.member, Part(cut.start, cut.end, known)) for cut in run)

    def _cuts_in(self, member: int, force: int) -> Iterator[_Cut]:
        abscissa = abscissa_of(self.page.model, member)
        stretches = list(pairwise(single(self.structure, member, [Loading(self.members[member].loads)]).cuts))
        for n, (start, end) in enumerate(stretches[::-1] if abscissa.is_reversed else stretches, 1):
            sums = {}
            for side in (END, START) if abscissa.is_reversed else (START, END):
                resolver, actions = self.beside(CutAt(member, start, end, abscissa), side, force)
                sums[side] = resolver.sum(actions)
            side = min(sums, key=lambda side: _effort(sums[side]))
            yield _Cut(member, start, end, str(n) if stretches[1:] else "", side, sums[side], sums[START])


def _goes_on(last: _Cut, cut: _Cut) -> bool:
    return last.member == cut.member - 1 and _written(last.from_start) == _written(cut.from_start)


def _written(expr: Expr) -> list[str]:
    """Its terms, whatever their order and their round-off."""
    return sorted(map(Text(11).write, tree.terms_in(expr)))


def _effort(expr: Expr) -> tuple[int, int]:
    """The simpler side has fewer terms, and then needs fewer reactions."""
    terms = expr.terms if isinstance(expr, tree.Sum) else () if expr == tree.ZERO else (expr,)
    return len(terms), sum("_" in name for name in tree.names(expr))


def released_value(field: Field, link: Link, released: Sequence[tuple[Force, Scalar]]) -> Scalar | None:
    """The force in a link, if it is one of the redundants."""
    for redundant, value in released:
        if isinstance(redundant, Reaction) and redundant.node == link.node:
            along: Scalar = dot(link.direction, redundant.direction or ())
            if field.is_zero(along * along - 1, 1000):
                return value * along
            if not field.is_zero(along, 1000):
                raise NotByHand("a redundant reaction is not along a direction that its support holds")
    return None


def link_name(structure: Structure, index: int) -> tuple[str, str]:
    """R_A if it is the only force at A, and otherwise R_Ax. What a constraint exerts on A is C_Ax."""
    link = structure.links[index]
    if link.others:
        way = next(i for i, part in enumerate(link.direction) if part)
        return "C", structure.names[link.node] + DIRECTIONS[way]
    alike = [k for k in structure.links_at[link.node] if structure.links[k].is_angular == link.is_angular]
    axes = [i % 3 for i, part in enumerate(link.direction) if part]
    axis = "" if len(alike) == 1 else "xyz"[axes[0]] if len(axes) == 1 else "n"
    is_torque = link.is_angular and structure.is_beam and axes == [X]
    return "T" if is_torque else "M" if link.is_angular else "R", structure.names[link.node] + axis


def member_name(structure: Structure, index: int) -> str:
    member = structure.members[index]
    return member.name if len(structure.parts(index)) == 1 else "".join(structure.names[n] for n in member.nodes)


def joint_name(structure: Structure, index: int, joint: JointSpring) -> tuple[str, str]:
    """For the name of its force, and in words."""
    node = structure.names[structure.members[index].nodes[joint.end]]
    whose = "" if structure.is_beam else f" of {structure.members[index].name}"
    return node if structure.is_beam else member_name(structure, index) + node, f"The spring{whose} at {node}"


def stretch_words(page: Page, member: int, start: Scalar, end: Scalar) -> Words:
    structure, abscissa = page.model.structure, abscissa_of(page.model, member)
    low, high = (page.formula(limit) for limit in abscissa.limits(start, end))
    name = "" if structure.is_beam and not page.model.origins else f"{structure.members[member].name}, "
    return f"{name}{abscissa.variable} = ", low, " to ", high
