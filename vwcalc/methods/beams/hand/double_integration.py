"""Macaulay's method: one M(x) for the whole beam, integrated twice, with the constants found from the supports."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from vwcalc.algebra.curve import Curve
from vwcalc.algebra.formula import tree
from vwcalc.algebra.formula.notation import plain
from vwcalc.algebra.formula.tree import Expr, Name
from vwcalc.algebra.scalars import Scalar
from vwcalc.methods.beams.hand.beam import HandBeam, Place, Restraint
from vwcalc.methods.beams.hand.brackets import Brackets, Term
from vwcalc.methods.beams.hand.elastic_line import Deflected, ElasticLine
from vwcalc.methods.hand.page import NotByHand, Page, product
from vwcalc.methods.hand.steps import Equation, Known, Picture, Words
from vwcalc.model.loads import Strain
from vwcalc.model.questions import COUPLE
from vwcalc.model.structure import MOMENT
from vwcalc.solving.analysis import Analysis
from vwcalc.solving.answer import Answer

DEFLECTION, SLOPE, CURVATURE = range(3)


class Method(HandBeam):
    def __init__(self, analysis: Analysis, case: str) -> None:
        super().__init__(analysis, case)
        page = self.page
        self.brackets, self.loading = Brackets(page, self.line.cuts), analysis.model.cases[case]
        v = "y" if "v" in page.taken else "v"
        self.names = [Name(page.name(*parts)) for parts in ((v,), (f"d{v}", "dx"), (f"d2{v}", "dx2"))]
        moment, terms = self._moment()
        page.step("Integrate twice")
        stiffnesses = self._stiffnesses()
        self.stiffness = self._named_stiffness(stiffnesses)
        self.terms = self._integrated(self._curvature(moment, terms, stiffnesses))
        self._constants()
        self.terms = [self.brackets.gathered(terms) for terms in self.terms]
        page.step("The elastic line", Picture(self.solved, False, sketch=Deflected()))
        for order, label in ((SLOPE, "Slope"), (DEFLECTION, "Deflection")):
            self._write(label, order, [self.brackets.written(self.terms[order])])
        self.elastic_line = ElasticLine(self, self.brackets, self.terms, self.stiffness, self.names)

    def movement(self, page: Page, place: Place, turns: bool) -> Known:
        if not page.steps[len(self.page.steps) :]:
            page.step("Put in the value of x")
        return self.elastic_line.value(page, place, turns)

    def over_a_range(self, page: Page, solved: Answer) -> Answer:
        return (self.elastic_line.equation if solved.question.is_equation else self.elastic_line.peak)(page, solved)

    def _moment(self) -> tuple[Name, list[Term]]:
        page, brackets = self.page, self.brackets
        named = [term for term in (*self._from_supports(), *self._from_loads()) if term.cut < len(self.line.members)]
        named.sort(key=lambda term: term.cut)
        terms = [term._replace(size=self._worked_out(term.size)) for term in named]
        page.step("Bending moment, from the forces to the left of x", Picture(self.solved, False, (MOMENT,)))
        length = f" ({page.model.units.length})" if page.model.units.length else ""
        page.say(f"x{length} runs from the left end, and sagging is positive.{self._about_brackets(terms)}")
        name = Name(page.name("M", "x") if "M" in page.taken else page.name("M"))
        sides = {plain(side): side for side in map(brackets.written, (named, terms))}
        known = Known(name, None, brackets.written(terms))
        page.steps[-1].lines.append(Equation(("Moment",), (name, *sides.values()), page.unit(COUPLE), (known,)))
        return name, terms

    def _about_brackets(self, terms: Sequence[Term]) -> str:
        words = " A bracket ⟨x − a⟩ is zero until x reaches a, and is integrated as a whole."
        loaded = {segment for load in self.line.spread if load.force for segment in load.segments}
        if any(segment + 1 not in loaded for segment in loaded - {len(self.line.members) - 1}):
            words += " A load that stops is carried on to the right end, and cancelled by an opposite one."
        return words if any(term.cut for term in terms) else ""

    def _from_supports(self) -> Iterator[Term]:
        for held in self.restraints:
            if held.force.value:
                term = Term(held.force.expr, self._cut(held.place), 0)
                yield term.negated() if held.turns else term.integrated()

    def _from_loads(self) -> Iterator[Term]:
        line, formula = self.line, self.page.formula
        for load in line.concentrated:
            yield from [Term(formula(load.force), load.cut, 1)] if load.force else ()
            yield from [Term(formula(load.couple), load.cut, 0).negated()] if load.couple else ()
        forces = self.brackets.of_laws(((load.segments, load.force) for load in line.spread), "a load")
        couples = self.brackets.of_laws(((load.segments, load.couple) for load in line.spread), "a load")
        yield from (term.integrated().integrated() for term in forces)
        yield from (term.integrated().negated() for term in couples)

    def _worked_out(self, size: Expr) -> Expr:
        return size if self.page.is_open(size) else self.page.formula(self.page.evaluate(size))

    def _cut(self, place: Place) -> int:
        return self.field.index(self.line.cuts, place.x, self.line.length) or 0

    def _stiffnesses(self) -> list[Scalar]:
        curves = [self.line.stiffness(segment) for segment in range(len(self.line.members))]
        if not all(curve.is_constant for curve in curves):
            raise NotByHand("EI varies along a member, and Macaulay brackets take it only in steps")
        return [curve.constant for curve in curves]

    def _named_stiffness(self, stiffnesses: Sequence[Scalar]) -> Known:
        """Of several, the least in figures, and the plainest in symbols."""
        page, field = self.page, self.field
        least = min(
            stiffnesses, key=lambda EI: (tree.size(page.formula(EI)) * bool(field.symbols(EI)), field.sample(EI))
        )
        known = page.constant(least)
        page.say("The deflection ", self.names[DEFLECTION], " is positive up.")
        if tree.names(known.formula):
            return known
        is_uniform = all(self.field.is_zero(each - least, least) for each in stiffnesses)
        label = "Throughout" if is_uniform else "The least stiffness"
        return page.let(page.name("EI"), (label,), [known.formula], page.unit((1, 2, 0)))

    def _curvature(self, moment: Name, terms: list[Term], stiffnesses: Sequence[Scalar]) -> list[Term]:
        """The terms of EI·v″. Where the stiffness steps, M is scaled from there on."""
        page, brackets = self.page, self.brackets
        side: Expr = moment
        ratios = [Curve.of(self.stiffness.value / each) for each in stiffnesses]
        steps = brackets.of_laws(((range(j, j + 1), ratio) for j, ratio in enumerate(ratios)), "EI")
        if steps[1:]:
            words = " over that part's own stiffness. Beyond a step at a, it is first written in powers of x − a."
            page.say("In each part, ", moment, " is multiplied by ", self.stiffness.expr, words)
            side = tree.multiply(moment, brackets.written(steps))
            terms = brackets.gathered(
                term._replace(size=product(step.size, term.size))
                for step in steps
                for term in brackets.beyond(terms, step.cut)
            )
        free = self._free_curvature()
        terms = sorted([*terms, *free], key=lambda term: term.cut)
        sides = tree.add([side, brackets.written(free)]), brackets.written(terms)
        self._write("Curvature", CURVATURE, sides, gives=True)
        return terms

    def _free_curvature(self) -> list[Term]:
        """EI·κ, for what bends the beam with no moment."""
        page, named = self.page, dict[str, Expr]()
        for load in (load for load in self.loading.loads if isinstance(load, Strain)):
            law = load.value[MOMENT]
            if law and law.is_constant and plain(page.formula(law)) not in named:
                words, side = "Free curvature", page.formula(law)
                for found in (found for found in load.factors if found.force == MOMENT and found.depth):
                    if all(part.is_constant for part in found[1:] if part):
                        alpha, change, depth = (page.formula(part or 0) for part in found[1:])
                        words, side = "Free curvature, α·ΔT/depth", product(alpha, change, over=depth)
                name = page.let(page.name("κ"), (words,), [side], page.unit((0, -1, 0))).expr
                named |= {plain(page.formula(-law)): tree.negated(name), plain(page.formula(law)): name}
            elif law and not law.is_constant:
                where = self.structure.label(load.member)
                page.say(f"The free curvature on {where} varies: it is ", page.formula(law, "s"), ", with s along it.")
        laws = ((load.segments, load.curvature) for load in self.line.spread)
        sizes = [(term, named.get(plain(term.size))) for term in self.brackets.of_laws(laws, "a free curvature")]
        return [
            term._replace(size=tree.multiply(self.stiffness.expr, name) if name else self._times_stiffness(term.size))
            for term, name in sizes
        ]

    def _times_stiffness(self, factor: Expr) -> Expr:
        sign, size = (tree.MINUS_ONE, tree.negated(factor)) if tree.is_negative(factor) else (tree.ONE, factor)
        return tree.multiply(sign, product(self.stiffness.expr, size))

    def _integrated(self, curvature: list[Term]) -> list[list[Term]]:
        page = self.page
        slope = [*(term.integrated() for term in curvature), self._constant(0, turns=True)]
        last = self._constant(0, turns=False)
        kinks = [self._constant(self._cut(hinge), turns=True) for hinge in self.hinges]
        deflection = [*(term.integrated() for term in (*slope, *kinks)), last]
        for hinge, kink in zip(self.hinges, kinks):
            page.say(
                f"The slope jumps at the hinge {hinge.name}, by ", product(kink.size, over=self.stiffness.expr), "."
            )
        self._write("Slope", SLOPE, [self.brackets.written([*slope, *kinks])], gives=True)
        self._write("Deflection", DEFLECTION, [self.brackets.written(deflection)], gives=True)
        return [deflection, [*slope, *kinks], curvature]

    def _constant(self, cut: int, turns: bool) -> Term:
        page, size = self.page, self.size_of(turns) * self.page.size(self.stiffness.value)
        return Term(page.unknown(page.numbered("C"), page.unit((1, 2 if turns else 3, 0)), size).expr, cut, 0)

    def _write(self, label: str, order: int, sides: Sequence[Expr], gives: bool = False) -> None:
        name, over = self.names[order], self.stiffness.expr
        known = (Known(name, None, product(sides[-1], over=over)),) if gives else ()
        chain = {plain(side): side for side in sides}
        self.page.steps[-1].lines.append(Equation((label,), (tree.multiply(over, name), *chain.values()), "", known))

    def _constants(self) -> None:
        """A support at the left end gives a constant at once, which shortens the other conditions."""
        page, has_redundants = self.page, any(held.is_redundant for held in self.restraints)
        page.step(f"The constants{' and the redundants' if has_redundants else ''}, from the supports")
        first = [held for held in self.restraints if not (self._cut(held.place) or held.stiffness)]
        for some in (first, [held for held in self.restraints if held not in first]):
            page.meet([self._condition(held) for held in some])

    def _condition(self, held: Restraint) -> Equation:
        page, order = self.page, SLOPE if held.turns else DEFLECTION
        terms = [term for term in self.terms[order] if page.linear(term.size)]
        moved, where = page.formula(held.settlement), (f" at {held.place.name}, x = ", page.formula(held.place.x))
        if held.stiffness:
            moved = tree.add([moved, tree.negated(product(held.force.expr, over=page.formula(held.stiffness)))])
        right = self._times_stiffness(moved) if moved != tree.ZERO else moved
        label: Words = (self.names[order], " = ", moved, *where)
        return Equation(label, (self.brackets.at(terms, held.place.segment, held.place.x), right))
