"""The steps, in their order: the real forces, those of the unit load, the work, and the answer."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import Literal, NamedTuple

from vwcalc import limits
from vwcalc.algebra.formula import tree
from vwcalc.algebra.formula.tree import Name
from vwcalc.algebra.scalars import Scalar, dot
from vwcalc.errors import counted, listed
from vwcalc.mechanics.nonlinear.one_way import inactive_parts, inactive_words, one_way_parts
from vwcalc.mechanics.work import Work
from vwcalc.methods.force_method import ForceMethod, Releases, redundant_words, release_words
from vwcalc.methods.hand.abscissa import abscissa_of
from vwcalc.methods.hand.page import NotByHand, Page
from vwcalc.methods.hand.reactions import find_unknown_forces
from vwcalc.methods.hand.redundants import close_gaps, coefficients, gap_equation, superposed
from vwcalc.methods.hand.shapes import by_shapes
from vwcalc.methods.hand.statics import FreeBodies, HandForces, Naming
from vwcalc.methods.hand.steps import ANSWER, Picture, Step
from vwcalc.methods.hand.sums import as_work, concluded
from vwcalc.methods.hand.work import Integrator, WorkLines, by_antiderivative
from vwcalc.model.geometry import about_parabolas
from vwcalc.model.loads import Load, Loading, Strain
from vwcalc.model.model import Model
from vwcalc.model.questions import COUPLE, FORCE, Force, InternalForce, Reaction
from vwcalc.model.structure import ANGULAR, AXIAL, FORCE_NAMES, MOMENT
from vwcalc.solving.analysis import Analysis

_RELEASED = (
    "The unit load acts on the released structure. Virtual work asks only that its forces be in equilibrium with it, "
    "and the real deformations already close every gap."
)


class Derivation(NamedTuple):
    """The steps of the case come first, and are the same objects for all its questions."""

    steps: list[Step]
    shared: int
    kind: Literal["derivation"] = "derivation"


class HandCase:
    """The real forces of one case, from which each of its questions goes on."""

    page_type = Page

    def __init__(self, analysis: Analysis, case: str, method: str) -> None:
        _check_size(analysis)
        self.analysis, self.structure, self.solved = analysis, analysis.structure, analysis.state(case)
        self.loading, self.page = analysis.model.cases[case], self.page_type(analysis.model)
        self.integrate: Integrator = by_shapes if method == "product-integral" else by_antiderivative
        self.case, self.asked = case, self._asked_forces(case)
        self._state_of_one_way_parts()
        self.force_method = ForceMethod(analysis) if analysis.system.indeterminacy else None
        self.real = self._real_forces()

    def _real_forces(self) -> HandForces:
        if self.force_method:
            return self._by_force_method(self.force_method)
        return self._forces(self.page, self.loading, Naming(), "")

    def _state_of_one_way_parts(self) -> None:
        if one_way_parts(self.structure):
            self.page.step("Which stops and one-way bars act")
            self.page.say(
                f"Assume that {inactive_words(*inactive_parts(self.solved)) or 'they all act'}. A gap that has "
                "closed counts as a misfit or a settlement. The assumption holds: no force and no slack that follows "
                "from it has the wrong sign."
            )

    def _asked_forces(self, case: str) -> set[tuple[int, int]]:
        asked = [q for q in self.analysis.model.questions if isinstance(q, InternalForce) and q.applies_to(case)]
        return {(side.member, question.force) for question in asked for side in question.sides}

    def _wanted(self, member: int) -> list[int]:
        """The forces that do work, or that are asked for. The moment of a member that bends is always found."""
        section = self.structure.sections[self.structure.members[member].section]
        strains = [load.value for load in self.loading.on_members.get(member, ()) if isinstance(load, Strain)]
        return [
            force
            for force in reversed(self.structure.forces_of(self.structure.members[member]))
            if section.stiffness[force] or (member, force) in self.asked or any(strain[force] for strain in strains)
        ]

    def _forces(self, page: Page, loading: Loading, naming: Naming, whose: str, unit: int | None = None) -> HandForces:
        """Of the determinate structure. `unit` is the redundant that is 1."""
        method, field = self.force_method, page.field
        redundants = method.redundants if method else []
        values = [field.one * int(i == unit) for i in range(len(redundants))]
        if method:
            state = method.released(loading, field.array(values))
        else:
            state = self.solved if loading is self.loading else self.analysis.system.solve(loading)
        return self._cut(FreeBodies(page, state, naming, list(zip(redundants, values)), loading), whose)

    def _cut(self, free: FreeBodies, whose: str) -> HandForces:
        """The reactions, and then the forces in each stretch."""
        page, state, naming = free.page, free.state, free.naming
        find_unknown_forces(free, f"{whose}: reactions" if whose else "Reactions")
        forces = tuple(sorted({force for member in free.bodies.ends for force in self._wanted(member)}, reverse=True))
        if forces and not free.is_unloaded:
            what = listed(FORCE_NAMES[force] for force in forces)
            page.step(
                f"{whose}: {what}" if whose else what.capitalize(), Picture(state, naming.unit is not None, forces)
            )
            page.counts["cuts"] += 1
            if page.counts["cuts"] == 1:
                page.say(_about_the_cuts(page.model, forces))
        return free.section_forces(self._wanted)

    def _release(self, method: ForceMethod) -> list[str]:
        """Says what each redundant is, and gives their names."""
        page, count = self.page, len(method.redundants)
        page.step(
            f"Release {counted(count, 'redundant')}", Picture(self.solved, False, sketch=Releases(method.redundants))
        )
        names = [page.name("X", str(i + 1)) for i in range(count)]
        for name, redundant in zip(names, method.redundants):
            how = release_words(self.structure, redundant, method.redundants)
            page.say(Name(name), f" is the {redundant_words(self.structure, redundant)}: {how}.")
        return names

    def _by_force_method(self, method: ForceMethod) -> HandForces:
        page, names = self.page, self._release(method)
        redundants = dict(zip(names, method.redundants))
        released = self._forces(page, self.loading, Naming(mark="0"), "The released structure under the loads")
        units = [
            self._forces(page, Loading(), Naming(redundant.dimension, str(i + 1)), f"{names[i]} = 1", i)
            for i, redundant in enumerate(method.redundants)
        ]
        found = coefficients(page, released, units, self.integrate)
        page.step("Compatibility: every gap closes")
        flexibilities = [[f.value for f in row] for row in found.flexibilities]
        values = close_gaps(page, redundants, self.solved, flexibilities, partial(gap_equation, found, names))
        return superposed(page, released, units, values, self.solved)

    def movement(self, probes: tuple[Load, ...], words: str) -> tuple[Work, Derivation]:
        """`words` says where the unit load acts."""
        page, is_couple = self.page.fork(), any(any(probe.value[ANGULAR]) for probe in probes)
        is_turn = is_couple or words.startswith("Unit couple")
        virtual = self._forces(page, Loading(probes), Naming(COUPLE if is_turn else FORCE), words)
        first = page.steps[len(self.page.steps)]
        for step in page.steps[len(self.page.steps) + 1 :]:
            step.title = step.title.replace(words, "The unit load")
        if self.force_method:
            first.lines.insert(0, (_RELEASED,))
        page.step("Virtual work: 1·Δ is the work of those forces through the real deformations")
        if self.integrate is by_shapes:
            page.say("Each integral is the areas A of the real diagram, times the ordinates y under their centroids.")
        lines = WorkLines(page, virtual, self.real, self.integrate)
        summands = [*lines.elastic(), *lines.imposed()]
        concluded(page, summands, lines.unit, "Nothing that the unit load stresses is strained, so it does no work.")
        return as_work(self.structure, summands), Derivation(page.steps, len(self.page.steps))

    def force(self, question: Force) -> tuple[Scalar, Derivation]:
        """A reaction or an internal force at one place, read from the real forces."""
        page, structure = self.page.fork(), self.structure
        page.step("The answer")
        if isinstance(question, Reaction):
            shares = [
                (dot(structure.links[k].direction, question.direction or ()), k)
                for k in structure.links_at.get(question.node, ())
            ]
            side = tree.add(tree.multiply(page.formula(share), self.real.links[k].expr) for share, k in shares if share)
        else:
            point = question.sides[0]
            abscissa, order = abscissa_of(page.model, point.member), page.field.compare
            parts = self.real.sections[point.member, question.force]
            around = [
                p for p in parts if order(p.start, point.position, p.end) <= 0 <= order(p.end, point.position, p.end)
            ]
            part = around[-1 if point.after != abscissa.is_reversed else 0]
            place = page.formula(abscissa.limits(point.position, point.position)[0])
            side = tree.substituted(part.force.formula, {abscissa.variable: place})
        size = self.solved.scale_of(question.dimension == COUPLE)
        found = page.let(
            ANSWER, (f"The {question.about or question.name}",), [side], page.unit(question.dimension), size
        )
        return found.value, Derivation(page.steps, len(self.page.steps))


def _about_the_cuts(model: Model, forces: Sequence[int]) -> str:
    structure, length = model.structure, model.units.length
    unit = f" ({length})" if length else ""
    origin = "the left end" if structure.is_beam else "the first node of each member"
    chosen = [
        f"{structure.names[structure.members[structure.parts(i)[-end]].nodes[end]]} in {member.name}"
        for i, member in enumerate(structure.members)
        if (end := model.origins.get(member.name)) is not None and i == structure.parts(i)[0]
    ]
    words = f"Cut at x{unit}, which runs from {origin}" + (f", but from {listed(chosen)}." if chosen else ".")
    if any(member.arc for member in structure.members):
        words += " On an arc the cut is at θ, in radians, and dx = R·dθ."
    words += about_parabolas(structure.members)
    if MOMENT in forces and structure.kind.is_plane:
        words += (
            " Sagging is positive."
            if structure.is_beam
            else " M is positive with tension on the right, looking from first node to last."
        )
    return words + (" Tension is positive." if AXIAL in forces else "")


def _check_size(analysis: Analysis) -> None:
    members, degree = analysis.structure.members, analysis.system.indeterminacy
    model = analysis.model
    loads = max(sum(len(model.cases[plain].loads) for plain in model.factors(case)) for case in model.cases)
    if analysis.model.is_second_order:
        raise NotByHand("second-order forces do not follow from statics on the straight members")
    if analysis.solver.cracking:
        raise NotByHand("the curvature with `cracking` is not linear in the moment, and is integrated numerically")
    if analysis.structure.has_bed:
        raise NotByHand("statics does not give the pressure of a `foundation`")
    if analysis.structure.constraints and not analysis.structure.kind.is_plane:
        raise NotByHand("a derivation takes a constraint or a diaphragm only in a plane structure")
    check_count(len(members), limits.HAND_MEMBERS, "members")
    check_count(sum(member.bends for member in members), limits.HAND_BENDING, "members that bend")
    check_count(degree, limits.HAND_REDUNDANTS_EXACT if model.symbols else limits.HAND_REDUNDANTS, "redundants")
    check_count(loads, limits.HAND_LOADS, "loads")
    if degree and analysis.solver.laws:
        raise NotByHand("its redundants follow from non-linear equations")


def check_count(count: int, limit: int, noun: str) -> None:
    if count > limit:
        raise NotByHand(f"it has {count:,} {noun}, and a derivation is written for up to {limit}")
