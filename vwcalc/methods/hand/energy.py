"""Castigliano's theorem and least work on paper: the forces with a letter in them, their derivatives, the integrals."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

from vwcalc.algebra.formula import tree
from vwcalc.algebra.formula.tree import Name
from vwcalc.algebra.scalars import Scalar, dot
from vwcalc.errors import listed
from vwcalc.mechanics.work import Work
from vwcalc.methods.force_method import ForceMethod
from vwcalc.methods.hand.abscissa import Abscissa, abscissa_of
from vwcalc.methods.hand.derivation import Derivation, HandCase
from vwcalc.methods.hand.letters import LetterPage, SymbolInUse
from vwcalc.methods.hand.page import Page
from vwcalc.methods.hand.redundants import close_gaps
from vwcalc.methods.hand.statics import FreeBodies, HandForces, Naming, Part, joint_name, stretch_words
from vwcalc.methods.hand.steps import Equation, Grid, Known, Picture, Words
from vwcalc.methods.hand.sums import as_work, concluded, sum_of
from vwcalc.methods.hand.work import WorkLines
from vwcalc.model.loads import Load, Loading, NodeLoad, PointLoad, Settlement
from vwcalc.model.questions import COUPLE, FORCE, Dimension, Force
from vwcalc.model.structure import ANGULAR, LETTERS, STIFFNESSES


class EnergyCase(HandCase):
    """The redundants are found once, by least work. Each movement then has statics of its own, with its letter."""

    page: LetterPage
    page_type = LetterPage

    def _real_forces(self) -> HandForces:
        self.released: list[tuple[Force, Any]] = []
        if self.force_method:
            return self._by_least_work(self.force_method)
        return HandForces(Naming(), self.loading, [], {}, {})

    def force(self, question: Force) -> tuple[Scalar, Derivation]:
        return super().force(question) if self.force_method else self._by_statics().force(question)

    def _by_statics(self) -> HandCase:
        return self.analysis.keeping((HandCase, self.case), lambda: HandCase(self.analysis, self.case, "unit-load"))

    def _statics(self, page: Page, loading: Loading, naming: Naming, letters: Sequence[str]) -> HandForces:
        free = FreeBodies(page, self.solved, naming, self.released, loading)
        return self._cut(free, f"In terms of {listed(letters, most=len(letters))}")

    def _by_least_work(self, method: ForceMethod) -> HandForces:
        page, redundants, names = self.page, method.redundants, self._release(method)
        for name, redundant in zip(names, redundants):
            page.unknown(name, page.unit(redundant.dimension), self.solved.scale_of(redundant.dimension == COUPLE))
            self.released.append((redundant, page.letter(name)))
        forces = self._statics(page, self.loading, Naming(), names)
        slopes = self._derivatives(page, forces, {name: each.dimension for name, each in zip(names, redundants)})
        real, sums = _each(page, forces, page.now), []
        for name, slope in zip(names, slopes):
            self._open_the_integrals(page, forces, name)
            lines = WorkLines(page, slope, real, self.integrate, name)
            sums.append(sum_of([*lines.elastic(), *lines.imposed()], lambda known: known.expr))
        page.step(f"Least work: {'each ∂U/∂X' if names[1:] else '∂U/∂' + names[0]} = 0")

        def is_least(i: int) -> Equation:
            return Equation((f"∂U/∂{names[i]}",), (sums[i], page.written(page.linear(sums[i])), tree.ZERO))

        flexibilities = [[page.linear(each).get(name, 0) for name in names] for each in sums]
        close_gaps(page, dict(zip(names, redundants)), self.solved, flexibilities, is_least)
        page.step("The forces, with the redundants put in", Picture(self.solved, False, _kinds(forces)))
        return self._restated(page, forces, is_whole=True)

    def movement(self, probes: tuple[Load, ...], words: str) -> tuple[Work, Derivation]:
        """`words` says where a unit load would act."""
        size, others = _taken_out(self.page, self.loading, probes)
        symbol = self.page.formula(size)
        if isinstance(symbol, Name) and symbol.text in self.page.model.symbols:
            with suppress(SymbolInUse):
                return self._by_castigliano(probes, words, size, others, symbol.text)
        return self._by_castigliano(probes, words, size, others)

    def _by_castigliano(
        self, probes: tuple[Load, ...], words: str, size: Scalar, others: list[Load], symbol: str = ""
    ) -> tuple[Work, Derivation]:
        page = self.page.fork()
        is_turn = any(any(probe.value[ANGULAR]) for probe in probes) or words.startswith("Unit couple")
        dimension = COUPLE if is_turn else FORCE
        letters = "PQF" if size and not is_turn else "QPF"
        free = (each for each in letters if each not in page.taken and each not in self.structure.names)
        letter = symbol or page.name(next(free, "Q"))
        page.step(_title(words, letter, is_dummy=not size))
        page.say(_why(letter, bool(size), bool(symbol)))
        if not symbol:
            page.let(letter, ("Its value",), [page.formula(size)], page.unit(dimension))
        if self.released:
            page.say(f"The redundants keep their values as {letter} varies: each ∂U/∂X is zero, so they add nothing.")
            page.say(f"The forces that vary with {letter} are marked 1.")
        page.unknown(letter, page.unit(dimension), self.solved.scale_of(is_turn))
        lettered = [_times(probe, page.letter(letter)) for probe in probes]
        naming = Naming(mark="1" if self.released else "")
        forces = self._statics(page, Loading([*others, *lettered]), naming, [letter])
        [slope] = self._derivatives(page, forces, {letter: dimension})
        page.put(letter, size)
        self._open_the_integrals(page, forces, letter, "Δ = ")
        if not symbol:
            page.say("Now put ", Name(letter), " = ", page.formula(size), ".")
        real = _each(page, forces, page.now) if symbol else self._restated(page, forces, is_whole=False)
        lines = WorkLines(page, slope, real, self.integrate, letter)
        summands = [*lines.elastic(), *lines.imposed()]
        concluded(page, summands, lines.unit, f"Nothing that {letter} stresses is strained, so ∂U/∂{letter} is zero.")
        return as_work(self.structure, summands), Derivation(page.steps, len(self.page.steps))

    def _derivatives(self, page: LetterPage, forces: HandForces, letters: dict[str, Dimension]) -> list[HandForces]:
        """Of the forces that do work: those of the members, and those of springs and of supports that move."""
        page.step(f"Differentiate with respect to {listed(letters, most=len(letters))}")
        tables: dict[str, list[list[Words]]] = {}
        for capital, place, known, abscissa in self._working(page, forces):
            whole = [(page.now(known, abscissa).formula,)] if len(letters) == 1 else []
            slopes = [(page.slope(letter, known, abscissa).formula,) for letter in letters]
            tables.setdefault(capital, []).append([place, *whole, *slopes])
        for capital, rows in tables.items():
            columns = ["where", *[capital] * (len(letters) == 1), *(f"∂{capital}/∂{letter}" for letter in letters)]
            page.steps[-1].lines.append(Grid(columns, rows))
        return [
            _each(page, forces, partial(page.slope, letter))._replace(naming=Naming(dimension))
            for letter, dimension in letters.items()
        ]

    def _working(self, page: Page, forces: HandForces) -> Iterator[tuple[str, Words, Known, Abscissa | None]]:
        structure = self.structure
        for (member, force), parts in forces.sections.items():
            for part in parts:
                yield LETTERS[force], self._place(page, member, part), part.force, abscissa_of(page.model, member)
        for (member, joint), known in forces.joints.items():
            yield LETTERS[joint.force], (joint_name(structure, member, joint)[1],), known, None
        for k, (link, known) in enumerate(zip(structure.links, forces.links)):
            if link.stiffness or any(settlement.along(k, link) for settlement in self.loading.settlements):
                yield "R", (f"Support {structure.names[link.node]}",), known, None

    def _place(self, page: Page, member: int, part: Part) -> Words:
        is_whole = part.force.expr == tree.ZERO or not tree.names(part.force.formula) & {"x", "θ"}
        if is_whole and not self.structure.members[member].bends:
            return (self.structure.label(member),)
        return stretch_words(page, member, part.start, part.end)

    def _open_the_integrals(self, page: Page, forces: HandForces, letter: str, start: str = "") -> None:
        structure, terms = self.structure, dict[str, None]()
        for member, force in sorted(forces.sections, key=lambda key: -key[1]):
            section, F = structure.sections[structure.members[member].section], LETTERS[force]
            if section.power_law:
                terms[f"Σ e·(∂N/∂{letter})"] = None
            elif structure.members[member].type == "spring":
                terms[f"Σ N·(∂N/∂{letter})/k"] = None
            elif section.stiffness[force] and structure.members[member].bends:
                terms[f"Σ ∫ {F}·(∂{F}/∂{letter})/{STIFFNESSES[force]} dx"] = None
            elif section.stiffness[force]:
                terms[f"Σ {F}·(∂{F}/∂{letter})·L/{STIFFNESSES[force]}"] = None
        if forces.joints or any(link.stiffness for link in structure.links):
            terms[f"Σ R·(∂R/∂{letter})/k"] = None
        if any(not isinstance(load, Settlement) and Loading([load]).imposes for load in forces.loading.loads):
            terms[f"Σ ∫ (∂force/∂{letter})·(free strain) dx"] = None
        moved = f" − Σ (∂R/∂{letter})·Δs" if forces.loading.settlements else ""
        page.step(f"{start}∂U/∂{letter}" + (f" = {' + '.join(terms)}{moved}" if terms else ""))
        if page.counts["energy"]:
            return
        page.counts["energy"] += 1
        if any(section.power_law for section in structure.sections):
            page.say("With a non-linear bar U is the complementary energy, by the theorem of Crotti and Engesser.")
        if forces.loading.imposes:
            page.say(
                "U is the complementary energy here, so it also has each force times its free deformation, "
                "and −R·Δs for a support that moves by Δs. Their derivatives are added."
            )

    def _restated(self, page: LetterPage, forces: HandForces, is_whole: bool) -> HandForces:
        """Each force that had a letter in it, now that the letter has a value. A bar's is seen in its product."""
        real, lines = _each(page, forces, page.now), page.steps[-1].lines
        rows: list[tuple[Words, Known, Known]] = [
            ((f"{'Constraint at' if link.others else 'Support'} {self.structure.names[link.node]}",), before, after)
            for link, before, after in zip(self.structure.links, forces.links, real.links)
            if is_whole and before.formula != before.expr  # a redundant has just been given
        ]
        rows += [
            (self._place(page, member, before), before.force, after.force)
            for (member, force), parts in forces.sections.items()
            for before, after in zip(parts, real.sections[member, force])
            if is_whole or self.structure.members[member].bends
        ]
        for label, before, after in rows:
            if isinstance(before.expr, Name) and before.formula != after.formula:
                lines.append(Equation(label, (before.expr, after.formula), before.unit))
        return real


def _times(probe: Load, letter: Any) -> Load:
    assert isinstance(probe, NodeLoad | PointLoad)
    return probe._replace(value=tuple(letter * part or 0 for part in probe.value))


def _each(page: Page, forces: HandForces, of: Callable[[Known, Abscissa | None], Known]) -> HandForces:
    sections = {
        (member, force): [part._replace(force=of(part.force, abscissa_of(page.model, member))) for part in parts]
        for (member, force), parts in forces.sections.items()
    }
    joints = {key: of(known, None) for key, known in forces.joints.items()}
    return forces._replace(links=[of(known, None) for known in forces.links], sections=sections, joints=joints)


def _kinds(forces: HandForces) -> tuple[int, ...]:
    return tuple(sorted({force for _, force in forces.sections}, reverse=True))


def _taken_out(page: Page, loading: Loading, probes: Sequence[Load]) -> tuple[Scalar, list[Load]]:
    """The size of the load that already acts as the unit loads would, and all the other loads."""
    field, others, sizes = page.field, list(loading.loads), []
    for probe in probes:
        assert isinstance(probe, NodeLoad | PointLoad)
        there = [load for load in others if _is_at(page, load, probe)]
        whole: list[Any] = [sum(load.value[i] for load in there) * field.one for i in range(6)]
        scale = sum(map(page.size, whole))
        along = field.clean(dot(tuple(whole), probe.value), scale)
        sizes.append(field.simplify(along * field.one / dot(probe.value, probe.value)))
        if not sizes[0] or not field.is_zero(sizes[-1] - sizes[0], sizes[0]):
            return 0 * field.one, list(loading.loads)
        rest: Any = tuple(field.simplify(field.clean(a - sizes[0] * b, scale)) or 0 for a, b in zip(whole, probe.value))
        others = [load for load in others if not _is_at(page, load, probe)] + [probe._replace(value=rest)] * any(rest)
    return sizes[0], others


def _is_at(page: Page, load: Load, probe: NodeLoad | PointLoad) -> bool:
    if isinstance(load, PointLoad) and isinstance(probe, PointLoad) and load.member == probe.member:
        return page.field.is_zero(load.position - probe.position, page.model.structure.members[load.member].length)
    return isinstance(load, NodeLoad) and isinstance(probe, NodeLoad) and load.node == probe.node


def _title(words: str, letter: str, is_dummy: bool) -> str:
    """The words of a unit load, for the load that takes its place."""
    is_pair = words.startswith("Opposite")
    noun, rest = words.removeprefix("Opposite unit ").removeprefix("Unit ").replace(",", " ,", 1).split(" ", 1)
    start = ("Opposite dummy" if is_pair else "A dummy") if is_dummy else "The opposite" if is_pair else "The"
    return f"{start} {noun} {letter} {rest}".replace(" ,", ",")


def _why(letter: str, is_there: bool, is_symbol: bool) -> str:
    theorem = f"By Castigliano's theorem the movement along {letter} is ∂U/∂{letter}."
    if is_symbol:
        return theorem
    start = f"The load there is called {letter}" if is_there else f"No such load acts there, so {letter} is added"
    return f"{theorem} {start}, and stays a letter until the forces are differentiated."
