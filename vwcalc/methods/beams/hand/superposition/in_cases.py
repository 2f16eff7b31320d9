"""The first step: the beam taken apart, and the cases on each piece."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from vwcalc.algebra.formula import tree
from vwcalc.algebra.formula.notation import Text
from vwcalc.algebra.formula.tree import Expr
from vwcalc.algebra.scalars import Scalar
from vwcalc.methods.beams.hand.beam import HandBeam, Place
from vwcalc.methods.beams.hand.superposition.cases import Case, Table
from vwcalc.methods.beams.hand.superposition.pieces import Part, Piece, node_of, parts_of, stiffness_of
from vwcalc.methods.beams.hand.superposition.table import SPAN
from vwcalc.methods.beams.hand.superposition.wording import case_words, piece_words, with_values
from vwcalc.methods.hand.actions import CutAt
from vwcalc.methods.hand.page import Page
from vwcalc.methods.hand.steps import Picture, Step
from vwcalc.model.questions import COUPLE, FORCE, Reaction
from vwcalc.model.structure import END, MOMENT, SHEAR, START
from vwcalc.solving.analysis import Analysis
from vwcalc.solving.answer import Answer


class CaseSketch(NamedTuple):
    cases: list[Case]
    tables: dict[Piece, Table]


class BeamInCases(HandBeam):
    def __init__(self, analysis: Analysis, case: str) -> None:
        super().__init__(analysis, case)
        self.loading = analysis.model.cases[case]
        self.parts = parts_of(
            self.structure, [self.structure.names.index(h.name) for h in self.hinges], self.restraints
        )
        self.tables = {piece: Table(self.page, piece) for part in self.parts for piece in part.pieces}
        self.found: dict[Page, dict[tuple[int, Scalar, bool], Expr]] = {self.page: {}}  # movements
        self.cases: list[Case] = []
        self.statics: list[Step] = []  # put off until a reaction is asked for, where the cases need none
        if not self._needs_reactions():
            kept = int(any(each.is_redundant for each in self.restraints))  # the step that chooses them
            self.page.steps, self.statics = self.page.steps[:kept], self.page.steps[kept:]
        self._write_cases()

    def _needs_reactions(self) -> bool:
        is_sprung = any(each.stiffness for each in self.restraints if not each.is_redundant)
        return is_sprung or len(self.parts) > 1 or not self.parts[0].is_standard

    def _reaction(self, page: Page, solved: Answer, question: Reaction) -> Answer:
        there = (each for each in self.restraints if node_of(self.structure, each) == question.node)
        if not all(each.is_redundant for each in there):
            page.steps += self.statics
        return super()._reaction(page, solved, question)

    def _write_cases(self) -> None:
        page = self.page
        page.step("The standard cases")
        page.say("Deflections δ are positive down, and slopes θ clockwise.")
        for part in self.parts:
            if not part.is_standard:
                self._free_root(part)
            for piece in part.pieces:
                self._write_piece(self.tables[piece])
        if self.cases:
            page.steps[-1].picture = Picture(self.solved, False, sketch=CaseSketch(self.cases, self.tables))

    def _write_piece(self, table: Table) -> None:
        page, piece, lines = self.page, table.piece, self.page.steps[-1].lines
        first, length = len(lines), with_values(page, {"L": page.formula(self.field.simplify(table.length))})
        cases = [*table.cases(self.loading), *self._reactions_on(table), *self._from_beyond(table)]
        if not cases:
            return
        lines.insert(first, (f"Take the {piece_words(self.structure, piece)}", *length, "."))
        if any(case.letter != "κ" for case in cases):
            self._say_stiffness(piece)
        for case in cases:
            self.cases.append(case)
            page.say(f"Case {len(self.cases)}: ", *case_words(table, case))

    def _free_root(self, part: Part) -> None:
        page, (root, other) = self.page, part.holds
        turns, place, names = not root.turns, self._in(part, root.node), self.structure.names
        known = page.unknown(self._name(page, place, turns), self.unit_of(turns), self.size_of(turns))
        self.found[page][self._key(place, turns)] = known.expr
        why = "EI changes between the supports" if turns else f"The support at {names[root.node]} can slide"
        page.say(
            f"{why}, and the table has no such span. So build the beam in at {names[root.node]}, and then "
            f"{'turn' if turns else 'lower'} it as a whole by ",
            known.expr,
            f" until it meets {'its support' if other.restraint else 'the next part'} at {names[other.node]}.",
        )

    def _say_stiffness(self, piece: Piece) -> None:
        page, value = self.page, stiffness_of(self.structure, piece.members[0])
        formula = page.formula(value)
        is_uniform = all(stiffness_of(self.structure, other.members[0]) == value for other in self.tables)
        if not is_uniform or (
            all(case.letter == "κ" for case in self.cases) and Text().write(formula) not in ("EI", "E·I")
        ):
            unit = "" if tree.names(formula) else f" {page.unit((1, 2, 0))}".rstrip()
            page.say(f"{'The' if is_uniform else 'Its'} stiffness is ", formula, f"{unit}.")

    def _reactions_on(self, table: Table) -> Iterator[Case]:
        for each in self.restraints:
            if table.left <= node_of(self.structure, each) <= table.right and each.force.value:
                yield from table.concentrated("M" if each.turns else "P", each.place.x, -1, each.force.expr)

    def _from_beyond(self, table: Table) -> Iterator[Case]:
        """What the rest of the beam exerts on the ends of a piece."""
        piece = table.piece
        for node in (piece.root, piece.far) if piece.beam == SPAN else (piece.far,):
            side = END if node == table.right else START
            is_hinged = any(hinge.name == self.structure.names[node] for hinge in self.hinges)
            for force in (SHEAR, MOMENT) if 0 < node < len(self.structure.members) else ():
                if (piece.beam != SPAN if force == SHEAR else not is_hinged) and (
                    name := self._section_force(node, side, force)
                ):
                    sign = 1 if (side == END) == (force == SHEAR) else -1
                    letter = "P" if force == SHEAR else "M"
                    yield from table.concentrated(letter, table.x(node), sign, name, "from the beam beyond")

    def _section_force(self, node: int, side: int, force: int) -> Expr | None:
        """Just beyond a node, from all that acts further on."""
        page, member = self.page, node if side == END else node - 1
        x = 0 if side == END else self.structure.members[member].length
        resolver, actions = self._free.beside(CutAt(member, x, x, after=side == START), side, force)
        total, place = resolver.sum(actions), self.structure.names[node]
        if self._free.is_unloaded or not page.linear(total):
            return None
        letter, what, dimension = ("V", "Shear", FORCE) if force == SHEAR else ("M", "Sagging moment", COUPLE)
        label = (f"{what} at {place}, from what lies to its {'right' if side == END else 'left'}",)
        known = page.let(page.name(letter, place), label, [total], page.unit(dimension))
        return known.expr if page.is_open(known.expr) else known.formula

    def _part(self, place: Place) -> Part:
        return next(part for part in self.parts if self.line.members[place.segment] in part.members)

    def _piece(self, place: Place) -> Piece:
        """Where two meet, the one that carries the other."""
        pieces, member = self._part(place).pieces, self.line.members[place.segment]
        ending = (p for p in pieces if place.name in (self.structure.names[node] for node in p[1:]))
        return next(ending, None) or next(piece for piece in pieces if member in piece.members)

    def _in(self, part: Part, node: int) -> Place:
        """At a hinge, on the side of this part."""
        segment = self.line.node_cuts[node] - (node == part.members.stop)
        return Place(self.structure.points[node][0], segment, self.structure.names[node])

    def _key(self, place: Place, turns: bool) -> tuple[int, Scalar, bool]:
        x = self.structure.points[self.structure.names.index(place.name)][0] if place.name else place.x
        return self._part(place).members.start, x, turns

    def _side(self, place: Place, turns: bool) -> list[str]:
        """A hinge has two slopes."""
        if not (turns and any(hinge.name == place.name for hinge in self.hinges)):
            return []
        return ["right" if self.structure.names[self._part(place).members.start] == place.name else "left"]

    def _name(self, page: Page, place: Place, turns: bool) -> str:
        parts = "θ" if turns else "δ", place.name or "p", *self._side(place, turns)
        # A number after the name would be read as that of a case.
        return page.name(*parts, *["other"] * ("_".join(parts) in page.taken))

    def _title(self, page: Page, place: Place, turns: bool) -> str:
        where = next((f"just {side} of" for side in self._side(place, turns)), "at")
        name = place.name or f"x = {Text().write(page.formula(place.x))}"
        return f"{'Slope' if turns else 'Deflection'} {where} {name}"
