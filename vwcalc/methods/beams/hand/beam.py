"""What the methods for beams share: their range, the reactions and M(x) from statics, and the last line."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import replace
from importlib import import_module
from typing import NamedTuple

import numpy as np

from vwcalc import limits
from vwcalc.algebra.curve import Curve
from vwcalc.algebra.formula import tree
from vwcalc.algebra.formula.tree import Expr
from vwcalc.algebra.scalars import Scalar
from vwcalc.errors import InputError, NoClosedFormError, counted
from vwcalc.methods import read_forces, unit_load
from vwcalc.methods.beams.beam_line import BeamLine
from vwcalc.methods.hand.abscissa import Abscissa
from vwcalc.methods.hand.actions import CutAt
from vwcalc.methods.hand.derivation import Derivation, check_count
from vwcalc.methods.hand.page import NotByHand, Page
from vwcalc.methods.hand.reactions import find_unknown_forces, joined
from vwcalc.methods.hand.statics import FreeBodies, Naming
from vwcalc.methods.hand.steps import ANSWER, Known, Picture
from vwcalc.model.loads import Point, point_of
from vwcalc.model.questions import COUPLE, FORCE, LENGTH, Displacement, Movement, Reaction
from vwcalc.model.structure import END, MOMENT, SHEAR, START
from vwcalc.solving.analysis import Analysis
from vwcalc.solving.answer import Answer

_OWN_REDUNDANTS = (
    "The methods for beams release only support forces and moments that bend the beam, so they do not follow all of "
    "the file's `redundants`."
)
_OWN_ORIGIN = "The methods for beams measure x from the left end, whatever `origins` says."


class Place(NamedTuple):
    x: Scalar
    segment: int  # which tells the two sides of a hinge apart
    name: str = ""  # of the node there


class Restraint(NamedTuple):
    """One thing that a support holds. Its force and its settlement are positive up, or counter-clockwise."""

    place: Place
    turns: bool
    stiffness: Scalar | None
    settlement: Scalar
    force: Known
    is_redundant: bool


class _Line(BeamLine):
    def refuse(self, reason: str) -> InputError:
        return InputError(reason)


class _Statics(FreeBodies):
    has_redundants = False

    @property
    def is_unloaded(self) -> bool:
        return super().is_unloaded and not self.has_redundants


class HandBeam(ABC):
    """One case of a beam. x runs from the left end; up, counter-clockwise and sagging are positive.

    A method's `__init__` goes on to write the steps that all questions share, and must `meet` a condition for each
    redundant. Each question is then answered on a fork of that page. What it cannot do raises NotByHand.
    """

    def __init__(self, analysis: Analysis, case: str) -> None:
        self.structure, self.field = analysis.structure, analysis.field
        _check_range(analysis, case)
        self.line = _Line(analysis, Displacement(name="", direction=self.structure.unit(SHEAR)), case)
        self.page, self.solved = Page(analysis.model), analysis.state(case)
        self.abscissa = Abscissa(self.field, "x", 0, self.field.one, False, self.structure.extent)
        members = self.structure.members
        hinged = {member.nodes[end] for member in members for end, force in member.releases if force == MOMENT}
        self.hinges = [self.node(node) for node in sorted(hinged)]
        self._free = _Statics(self.page, self.solved, Naming(), (), analysis.model.cases[case])
        self.restraints = self._reactions(analysis)

    @abstractmethod
    def movement(self, page: Page, place: Place, turns: bool) -> Known:
        """Write the steps to the deflection at one place, or to the slope."""

    def over_a_range(self, page: Page, solved: Answer) -> Answer:
        """Write the steps for `at: x` or `at: max`. `solved` is the engine's answer, and is given back as one's own."""
        raise NotByHand("it finds one value, at one place")

    def answer(self, solved: Answer) -> Answer:
        page, question = self.page.fork(), solved.question
        assert not page.unknowns_left
        if isinstance(question, Reaction):
            found = self._reaction(page, solved, question)
        else:
            found = self.over_a_range(page, solved) if question.over else self._at_points(page, solved)
        return replace(found, calculation=Derivation(page.steps, len(self.page.steps)))

    def _reaction(self, page: Page, solved: Answer, question: Reaction) -> Answer:
        assert question.direction
        there = (held for held in self.restraints if held.place.name == self.structure.names[question.node])
        shares = [(page.formula(question.direction[MOMENT if held.turns else SHEAR]), held.force) for held in there]
        side = tree.add(tree.multiply(share, force.expr) for share, force in shares)
        page.step("The answer")
        label, size = f"The {question.about or question.name}", self.solved.scale_of(question.dimension == COUPLE)
        found = page.let(ANSWER, (label,), [side], page.unit(question.dimension), size)
        page.check(found.value, solved.value, 100 * size, question.name)
        return replace(solved, value=found.value)

    def _at_points(self, page: Page, solved: Answer) -> Answer:
        terms = [
            (Curve.of(probe.value[way]).constant, self.movement(page, self.place(point_of(probe)), way == MOMENT))
            for probe in solved.question.probes
            for way in (SHEAR, MOMENT)
            if probe.value[way]
        ]
        return self.conclude(page, solved, terms)

    def conclude(self, page: Page, solved: Answer, terms: list[tuple[Scalar, Known]]) -> Answer:
        """The last step: movements, each times its share in the sense that is asked for."""
        question = solved.question
        page.step("The answer")
        side = tree.add(tree.multiply(page.formula(share), known.expr) for share, known in terms)
        label = f"Taking {question.senses[0]} as positive" if question.senses[0] else "In all"
        found = page.let(ANSWER, (label,), [side], self.unit_of(question.turns), self.size_of(question.turns))
        size = 1000 * max(solved.scale, self.size_of(question.turns))
        page.check(found.value, solved.value, size, question.name)
        return replace(solved, value=min(found.value, solved.value, key=self.field.size))

    def unit_of(self, turns: bool) -> str:
        return "rad" if turns else self.page.unit(LENGTH)

    def size_of(self, turns: bool) -> float:
        """Of the beam's slopes or deflections, for judging round-off."""
        return self.solved.scale_of(turns, moves=True)

    def node(self, node: int) -> Place:
        return self.place(Point(node))

    def place(self, point: Point) -> Place:
        """A node with a hinge turns with the member that is not released from it."""
        segment, x = self.line.locate(point)
        if point.node and self.structure.members[self.line.members[segment]].start == point.node:
            segment -= (START, MOMENT) in self.structure.members[point.node].releases
        return self.place_at(x, segment)

    def place_at(self, x: Scalar, segment: int) -> Place:
        node = self.field.index([p[0] for p in self.structure.points], x, self.line.length)
        return Place(x, segment, "" if node is None else self.structure.names[node])

    def moment(self, segment: int, side: int) -> Expr:
        """M(x) in a segment, from the forces to its left (START) or to its right (END)."""
        if self._free.is_unloaded:  # its reactions were given no equations, and so have no values on the page
            return tree.ZERO
        member = self.line.members[segment]
        offset = self.structure.offset(member)
        start, end = (x - offset for x in self.line.cuts[segment : segment + 2])
        cut = CutAt(member, start, end, self.abscissa._replace(zero=-offset))
        resolver, actions = self._free.beside(cut, side, MOMENT)
        return resolver.sum(actions)

    def write_moments(self) -> list[Known]:
        """A step with M(x) in each segment, in terms of the redundants."""
        page, found = self.page, []
        page.step("Bending moment", Picture(self.solved, False, (MOMENT,)))
        page.say("x runs from the left end, and sagging is positive.")
        for j in range(len(self.line.members)):
            sums = {"left": self.moment(j, START), "right": self.moment(j, END)}
            side = min(sums, key=lambda side: tree.size(sums[side]))
            low, high = map(page.formula, self.line.cuts[j : j + 2])
            label, size = ("x = ", low, " to ", high, f", from the {side}"), self.solved.scale_of(True)
            found.append(page.let(page.numbered("M"), label, [sums[side]], page.unit(COUPLE), size, self.abscissa))
        return found

    def _reactions(self, analysis: Analysis) -> list[Restraint]:
        page, free, links = self.page, self._free, self.structure.links
        held = [k for k, link in enumerate(links) if link.direction[SHEAR] or link.direction[MOMENT]]
        redundant = self._redundants(analysis, held)
        for k, name in enumerate(map(str, free.links)):
            if k in redundant:
                unit = page.unit(COUPLE if links[k].is_angular else FORCE)
                free.known[name] = page.unknown(name, unit, self.solved.scale_of(links[k].is_angular))
            elif k not in held:  # it acts along the beam or about it, and enters no equation here
                free.known[name] = page.constant(self.solved.link_forces[k])
        if redundant:
            free.has_redundants = True
            page.step(f"Choose {counted(len(redundant), 'redundant')}")
            names = [(free.value(free.links[k]).expr,) for k in redundant]
            page.say("Statics cannot give every reaction, so carry ", *joined(names, " and "), " as unknown.")
        find_unknown_forces(free, "Reactions")
        return [
            Restraint(self.node(links[k].node), *support[1:], free.value(free.links[k]), k in redundant)
            for k, support in zip(held, self.line.supports)
        ]

    def _redundants(self, analysis: Analysis, held: list[int]) -> list[int]:
        """The reactions that the file names, or else springs and props, the inner ones first."""
        links, at, sample = self.structure.links, self.structure.links_at, self.field.sample
        named = [q for q in analysis.model.redundants if isinstance(q, Reaction) and q.direction]

        def is_named(k: int) -> bool:
            way = MOMENT if links[k].is_angular else SHEAR
            return any(q.node == links[k].node and q.direction and q.direction[way] for q in named)

        def is_spared(k: int) -> tuple[bool, bool, int, bool, bool, int]:
            node = links[k].node
            is_inner, is_sprung = min(at) < node < max(at), bool(links[k].stiffness)
            return is_named(k), is_sprung, -len(at[node]), is_inner, node > min(at), node

        pivots = np.array([0, *(sample(hinge.x) for hinge in self.hinges)]) / self.structure.extent
        kept: dict[int, list[float]] = {}  # with how far each moves as the parts of the beam rise or turn unbent
        for k in sorted(held, key=is_spared):
            arms = sample(self.structure.points[links[k].node][0]) / self.structure.extent - pivots
            row = [0, *(arms >= 0)] if links[k].is_angular else [1, *np.maximum(arms, 0)]
            if np.linalg.matrix_rank(np.array([*kept.values(), row], float), 1e-9) > len(kept):
                kept[k] = row
        if len(kept) <= len(pivots):
            raise NotByHand("its supports leave it free to move")
        most = limits.HAND_REDUNDANTS_EXACT if analysis.model.symbols else limits.HAND_REDUNDANTS
        check_count(len(held) - len(kept), most, "redundants")
        redundants = [k for k in held if k not in kept]
        if sum(map(is_named, redundants)) < len(analysis.model.redundants):
            analysis.findings.notes[_OWN_REDUNDANTS] = None
        if analysis.model.origins:
            analysis.findings.notes[_OWN_ORIGIN] = None
        return redundants


def _check_range(analysis: Analysis, case: str) -> None:
    """BeamLine refuses the rest: a frame, loads from the side, shear deformation and stops."""
    structure, model = analysis.structure, analysis.model
    if not structure.is_beam:
        raise NotByHand(f"it is for beams, and this is a {structure.kind.name}")
    if model.is_second_order:
        raise NotByHand("second-order forces do not follow from statics on the straight beam")
    if structure.has_bed:
        raise NotByHand("statics does not give the pressure of a `foundation`")
    if analysis.solver.laws:
        raise NotByHand("the material is not linear")
    if structure.joint_flexibilities or any(link.others for link in structure.links):
        raise NotByHand("it takes springs at supports, and no spring or constraint between parts of the beam")
    if any(structure.field.sample(link.direction[way]) < 0 for link in structure.links for way in (SHEAR, MOMENT)):
        raise NotByHand("it takes each reaction as positive up, and a roller here is turned over")
    clamped = {link.node for link in structure.links if link.direction[MOMENT]} | {0, len(structure.members)}
    for member in structure.members:
        for end, force in member.releases:
            if force == SHEAR or (force == MOMENT and member.nodes[end] in clamped):
                name = structure.names[member.nodes[end]]
                raise NotByHand(f"it takes a plain hinge between two parts, and the release at {name} is not one")
    check_count(len(structure.members), limits.HAND_BENDING, "members")
    check_count(len(model.cases[case].loads), limits.HAND_LOADS, "loads")


def by_beam_method(analysis: Analysis, question: Movement | Reaction, case: str) -> Answer:
    if isinstance(question, Reaction):
        solved = read_forces.force(analysis, question, case)
    else:
        solved = unit_load.movement(analysis, question, case)
    try:
        return worked_by(question.method or "", analysis, solved)
    except NotByHand as reason:
        message = f"{question.method} cannot be used here: {reason}"
        raise InputError(message, question.path, "leave `method` out") from None


def worked_by(method: str, analysis: Analysis, solved: Answer) -> Answer:
    """The method's own answer, which must agree with the one that is given. Raises NotByHand."""
    question, case = solved.question, solved.case
    kind: type[HandBeam] = import_module(f"{__package__}.{method.replace('-', '_')}").Method
    try:
        beam = analysis.keeping((kind, case), lambda: kind(analysis, case))
        if not (isinstance(question, Movement | Reaction) and question.is_of_bending):
            raise NotByHand("it gives deflections and reactions up or down, slopes and support moments")
        return beam.answer(solved)
    except (NoClosedFormError, InputError) as error:
        raise NotByHand(error.findings[0].message) from None
