"""The work of one state's forces through another's deformations, line by line."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from contextlib import suppress
from functools import partial
from typing import Any, NamedTuple

from vwcalc.algebra.calculus import antiderivative
from vwcalc.algebra.curve import NOTHING, Curve
from vwcalc.algebra.formula import tree
from vwcalc.algebra.formula.notation import plain
from vwcalc.algebra.formula.tree import Expr, Name
from vwcalc.algebra.scalars import Scalar, total
from vwcalc.errors import InputError, NoClosedFormError, listed
from vwcalc.methods.hand.abscissa import Abscissa, abscissa_of
from vwcalc.methods.hand.page import VARIABLES, Linear, NotByHand, Page, is_long, product
from vwcalc.methods.hand.statics import HandForces, Part, joint_name
from vwcalc.methods.hand.steps import Equation, Grid, Known, Words
from vwcalc.methods.hand.sums import Summand
from vwcalc.model.loads import Strain
from vwcalc.model.questions import FORCE, LENGTH, NUMBER, Dimension
from vwcalc.model.sections import PowerLaw
from vwcalc.model.structure import AXIAL, LETTERS, STIFFNESSES, X, is_angular


class Overlap(NamedTuple):
    """A stretch on which both forces keep their formulas."""

    member: int
    force: int
    start: Scalar
    end: Scalar
    real: Known
    virtual: Known
    units: tuple[str, str] = ("", "")  # of an area under `real`, and of `virtual`


Integrator = Callable[[Page, Overlap], tuple[str, list[Expr]]]
"""Gives some words for a stretch, and the sides of the equation for its ∫ real·virtual dx."""


def by_antiderivative(page: Page, stretch: Overlap, over: Known | None = None) -> tuple[str, list[Expr]]:
    abscissa = abscissa_of(page.model, stretch.member)
    variable, (low, high) = Name(abscissa.variable), abscissa.limits(stretch.start, stretch.end)
    radius = [page.formula(abscissa.scale)] if abscissa.variable == "θ" else []
    body = product(stretch.real.formula, stretch.virtual.formula, *radius, over=over.formula if over else tree.ONE)
    limits = page.formula(low), page.formula(high)
    sides: list[Expr] = [tree.Integral(body, variable, *limits)]
    with suppress(NotByHand, InputError, NoClosedFormError, ZeroDivisionError):  # its value is then found numerically
        if page.is_open(body):
            parts = page.linear(body).items()
            primitive: Any = Linear({name: _primitive(page, part, abscissa, low, high) for name, part in parts})
        else:
            primitive = _primitive(page, page.evaluate(body), abscissa, low, high)
        if not is_long(formula := page.formula(primitive, abscissa.variable)):
            sides.append(tree.Between(formula, variable, *limits))
    return "", sides


def _primitive(page: Page, body: Scalar | Curve, abscissa: Abscissa, low: Scalar, high: Scalar) -> Curve:
    primitive = antiderivative(page.field, Curve.of(body), low, high)
    size = 100 * page.size(primitive, abscissa)
    return Curve(
        (basis, [page.field.clean(c, size / abscissa.reach**k / 1000) for k, c in enumerate(p)])
        for basis, p in (primitive - primitive.constant).terms.items()
    )


class WorkLines:
    """If `by` names a load or a redundant, the virtual forces are the derivatives of the real ones by it."""

    def __init__(self, page: Page, virtual: HandForces, real: HandForces, integrate: Integrator, by: str = "") -> None:
        self.page, self.field, self.structure = page, page.field, page.model.structure
        self.virtual, self.real, self.integrate, self.by = virtual, real, integrate, by

    def _virtual(self, capital: str) -> str:
        return f"(∂{capital}/∂{self.by})" if self.by else self.virtual.naming.letter(capital)

    def _both(self, capital: str) -> str:
        return f"{capital if self.by else self.real.naming.letter(capital)}·{self._virtual(capital)}"

    @property
    def dimension(self) -> Dimension:
        """Of the movement that the work measures."""
        force, length, _ = (a + b for a, b in zip(self.virtual.naming.dimension(X), self.real.naming.dimension(X)))
        return force - 1, length + 1, 0

    @property
    def unit(self) -> str:
        return self.page.unit(self.dimension) or (
            "rad" if self.dimension == NUMBER and self.real.naming.unit is None else ""
        )

    def elastic(self) -> list[Summand]:
        keys = sorted(self.real.sections.keys() & self.virtual.sections.keys(), key=lambda key: (-key[1], key[0]))
        bars = [member for member, force in keys if force == AXIAL and self._is_tabulated(member)]
        bars = bars if sum(1 for bar in bars for _ in self._overlaps(bar, AXIAL)) > 1 else []
        others = [(member, force) for member, force in keys if force != AXIAL or member not in bars]
        lines = [self._elastic(stretch) for key in others for stretch in self._overlaps(*key)]
        return [*filter(None, lines), *(self._table(bars) if bars else ()), *self._springs()]

    def _is_tabulated(self, member: int) -> bool:
        """Whether it is a uniform, linear bar with one force from end to end."""
        bar = self.structure.members[member]
        section = self.structure.sections[bar.section]
        parts = [*self.real.sections[member, AXIAL], *self.virtual.sections[member, AXIAL]]
        is_linear, EA = not (bar.bends or bar.type == "spring" or section.power_law), section.stiffness[AXIAL]
        is_uniform = len(parts) == 2 and all(_is_constant(part.force) for part in parts)
        return is_linear and is_uniform and bool(EA and EA.is_constant)

    def _table(self, bars: Sequence[int]) -> list[Summand]:
        """N, n and L of every bar, and their products added up. EA has a column if the bars differ in it."""
        page, members = self.page, self.structure.members
        stiffnesses = [self.structure.sections[members[bar].section].stiffness[AXIAL] or NOTHING for bar in bars]
        forces = [(self.real.sections[bar, AXIAL][0], self.virtual.sections[bar, AXIAL][0]) for bar in bars]
        stretches = [Overlap(bar, AXIAL, 0, members[bar].length, N.force, n.force) for bar, (N, n) in zip(bars, forces)]
        is_alike = all(each == stiffnesses[0] for each in stiffnesses)
        over = self._stiffness("EA", stiffnesses[0], stretches[0]) if is_alike else None
        unit, lines = self._top_unit(AXIAL, 1) if over else self.unit, page.steps[-1].lines
        first, name, rows, tops = len(lines), page.numbered("W"), list[list[Words]](), {}
        for stretch, stiffness in zip(stretches, stiffnesses):
            factors = [stretch.real.formula, stretch.virtual.formula, page.formula(stretch.end)]
            under, top = [] if over else [page.formula(stiffness.constant)], page.constant(0)
            if stretch.real.value and stretch.virtual.value:
                side = product(*factors, over=under[0] if under else tree.ONE)
                top = tops[stretch.member] = page.let(page.name("W", members[stretch.member].name), (), [side], unit)
            rows.append([(self.structure.label(stretch.member),), *((f,) for f in (*factors, *under, top.formula))])
        whole = page.let(name, (), [tree.add(top.expr for top in tops.values())], unit)
        equations = [line for line in lines[first:] if isinstance(line, Equation)]
        total: list[Words] = [("Σ = ", whole.expr), *[("",)] * (len(rows[0]) - 2), (whole.formula,)]
        lines[first:] = [Grid(self._columns(unit, has_stiffness=not over), rows, total, equations)]
        return [Summand("axial", top, over, bar, whole=whole) for bar, top in tops.items()]

    def _columns(self, unit: str, has_stiffness: bool) -> list[str]:
        page, (real, virtual) = self.page, self._both("N").split("·")
        columns = [
            (real, page.unit(self.real.naming.dimension(AXIAL))),
            (virtual.strip("()"), page.unit(self.virtual.naming.dimension(AXIAL))),
            ("L", page.unit(LENGTH)),
            *[("EA", page.unit(FORCE))] * has_stiffness,
            (f"{self._both('N')}·L{'/EA' * has_stiffness}", unit),
        ]
        return ["bar", *(f"{name} ({unit})" if unit and not page.model.symbols else name for name, unit in columns)]

    def imposed(self) -> list[Summand]:
        strains = [load for load in self.real.loading.loads if isinstance(load, Strain) and load.cause != "axial"]
        return [*(line for load in strains for line in self._strained(load)), *self._settlements()]

    def _overlaps(self, member: int, force: int, real: Sequence[Part] | None = None) -> Iterator[Overlap]:
        order = partial(self.field.compare, scale=self.structure.members[member].length)
        a_force, a_length, _ = self.real.naming.dimension(force) if real is None else (0, -int(is_angular(force)), 0)
        units = self.page.unit((a_force, a_length + 1, 0)), self.page.unit(self.virtual.naming.dimension(force))
        for a in self.real.sections[member, force] if real is None else real:
            for b in self.virtual.sections.get((member, force), ()):
                start, end = (
                    a.start if order(a.start, b.start) > 0 else b.start,
                    a.end if order(a.end, b.end) < 0 else b.end,
                )
                if order(start, end) < 0 and a.force.value and b.force.value:
                    yield Overlap(member, force, start, end, a.force, b.force, units)

    def _elastic(self, stretch: Overlap) -> Summand | None:
        page, member, force = self.page, self.structure.members[stretch.member], stretch.force
        section = self.structure.sections[member.section]
        if section.power_law:
            return self._power_law(stretch, section.power_law)
        if not (stiffness := section.stiffness[force]):
            return None
        if member.type == "spring":
            return self._product("spring", stretch, [], self._stiffness("k", stiffness / member.length, stretch))
        over = self._stiffness(STIFFNESSES[force], stiffness, stretch)
        if not stiffness.is_constant and self.integrate is not by_antiderivative:
            raise NotByHand(f"the stiffness of {member.name} varies, and the table of shapes is for uniform members")
        if not stiffness.is_constant:
            top = self._varying(stretch, over, page.size(stiffness.at(self.field, member.length / 2)))
            return Summand(member.effect(force), top, None, stretch.member)
        if self._is_plain_bar(stretch):
            return self._product("axial", stretch, [stretch.end - stretch.start], over)
        top = self._integral(stretch, *self.integrate(page, stretch), self._top_unit(force))
        return Summand(member.effect(force), top, over, stretch.member)

    def _varying(self, stretch: Overlap, over: Known, stiffness: float) -> Known:
        """The logarithms of a flexibility often cancel from a redundant, so it goes by its name while they may."""
        page, is_open = self.page, isinstance(stretch.real.value, Linear)
        if is_open and self.field.exact and not page.long:
            _, [own, *_] = by_antiderivative(page, stretch._replace(real=stretch.virtual), over)
            if is_long(page.formula(page.evaluate(own))):
                label = (f"{self._virtual(LETTERS[stretch.force])}²",)
                _by_name(page, page.let(page.numbered("J"), label, [own], ""))
        top = self._integral(stretch, *by_antiderivative(page, stretch, over), self.unit, stiffness)
        if not is_long(top.formula):
            return top
        if self.real is self.virtual and not page.long:
            return _by_name(page, top)
        page.spell_out()
        return top

    def _is_plain_bar(self, stretch: Overlap) -> bool:
        is_uniform = _is_constant(stretch.real) and _is_constant(stretch.virtual)
        return is_uniform and not self.structure.members[stretch.member].bends

    def _top_unit(self, force: int, lengths: int = 1) -> str:
        a, b, _ = (x + y for x, y in zip(self.real.naming.dimension(force), self.virtual.naming.dimension(force)))
        return self.page.unit((a, b + lengths, 0))

    def _integral(self, stretch: Overlap, words: str, sides: list[Expr], unit: str, stiffness: float = 1) -> Known:
        page, abscissa = self.page, abscissa_of(self.page.model, stretch.member)
        size = page.size(stretch.real.value, abscissa) * page.size(stretch.virtual.value, abscissa) / (stiffness or 1)
        label: Words = product(stretch.real.expr, stretch.virtual.expr), f", {words}" if words else ""
        if self.by:
            label = stretch.real.expr, f"·{self._virtual(LETTERS[stretch.force])}"
        return page.let(page.numbered("W"), label, sides, unit, size * page.size(stretch.end - stretch.start) / 100)

    def _product(self, term: str, stretch: Overlap, lengths: list[Scalar], over: Known) -> Summand:
        page = self.page
        factors = stretch.real.formula, stretch.virtual.formula, *map(page.formula, lengths)
        letters = self._both("N") + "·L" * len(lengths)
        label, unit = (f"{self.structure.label(stretch.member)}, {letters}",), self._top_unit(AXIAL, len(lengths))
        return Summand(term, page.let(page.numbered("W"), label, [product(*factors)], unit), over, stretch.member)

    def _power_law(self, stretch: Overlap, law: PowerLaw) -> Summand:
        page, force = self.page, stretch.real.value.constant
        sign, name = self.field.sign(force), self.structure.label(stretch.member)
        base = product(page.formula(force * sign), over=page.formula(law.b))
        sides = [tree.multiply(tree.rational(sign), tree.Power(base, page.formula(1 / law.c)))]
        e = page.let(page.name("e", name), (f"{name}, e = (N/b)^(1/c)",), sides, page.unit(LENGTH))
        top = self._line(f"{name}, {self._virtual('N')}·e", product(stretch.virtual.formula, e.formula))
        return Summand("axial", top, None, stretch.member)

    def _stiffness(self, letters: str, stiffness: Curve, stretch: Overlap) -> Known:
        """Named when it is first needed, unless symbols name it already."""
        page, abscissa = self.page, abscissa_of(self.page.model, stretch.member)
        curve = abscissa.of(stiffness)
        formula = page.formula(curve, abscissa.variable)
        if not curve.is_constant and len(plain(formula)) > 30:
            return self._named_curve(letters, formula, stretch)
        if not curve.is_constant or tree.names(formula):
            return Known(formula, curve if not curve.is_constant else curve.constant, formula)
        if (letters, curve) not in page.stiffnesses:
            is_first = not any(other == letters for other, _ in page.stiffnesses)
            name = page.name(letters) if is_first else page.name(letters, self.structure.members[stretch.member].name)
            unit = page.unit((1, -1 if letters == "k" else 2 if is_angular(stretch.force) else 0, 0))
            page.stiffnesses[letters, curve] = page.let(name, (self._having(stiffness, stretch),), [formula], unit)
        return page.stiffnesses[letters, curve]

    def _named_curve(self, letters: str, formula: Expr, stretch: Overlap) -> Known:
        """A stiffness that is too long to write under every integral."""
        page, member = self.page, self.structure.members[stretch.member]
        key = member.name + letters, page.evaluate(formula)
        if key not in page.stiffnesses:
            is_slanted = member.parabola and not member.parabola.is_secant
            label = (f"In {member.name}, {letters}{'·cos θ' if is_slanted else ''}",)
            known = Known(name := Name(page.name(letters, member.name)), key[1], formula)
            page.values[name.text], page.stiffnesses[key] = known.value, known._replace(formula=name)
            page.steps[-1].lines.append(Equation(label, (name, formula), "", (known,)))
        return page.stiffnesses[key]

    def _having(self, stiffness: Curve, stretch: Overlap) -> str:
        members, sections = self.structure.members, self.structure.sections
        alike = [m.name for m in members if sections[m.section].stiffness[stretch.force] == stiffness]
        if len(alike) == len(members):
            return "Throughout"
        return f"In {listed(dict.fromkeys(alike or [members[stretch.member].name]), most=4)}"

    def _line(self, label: str, side: Expr) -> Known:
        return self.page.let(self.page.numbered("W"), (label,), [side], self.unit)

    def _springs(self) -> Iterator[Summand]:
        """Those in joints, and then those in supports."""
        for (member, joint), real in self.real.joints.items():
            if real.value and (virtual := self.virtual.joints[member, joint]).value:
                label = f"{joint_name(self.structure, member, joint)[1]}, {self._both(LETTERS[joint.force])}/k"
                side = product(real.formula, virtual.formula, over=self.page.formula(joint.stiffness))
                yield Summand("spring", self._line(label, side), None, member)
        for k, (link, R, r) in enumerate(zip(self.structure.links, self.real.links, self.virtual.links)):
            if link.stiffness and R.value and r.value:
                label = f"Spring at {self.structure.names[link.node]}, {self._both('R')}/k"
                side = product(R.formula, r.formula, over=self.page.formula(link.stiffness))
                yield Summand("spring", self._line(label, side), None, link=k)

    def _settlements(self) -> Iterator[Summand]:
        for k, (link, r) in enumerate(zip(self.structure.links, self.virtual.links)):
            moves = total(settlement.along(k, link) for settlement in self.real.loading.settlements)
            if moves and r.value and not link.others:
                cause = "Settlement of" if link.gap is None else "Closed gap at"
                label = f"{cause} {self.structure.names[link.node]}, −{self._virtual('R')}·Δs"
                side = tree.multiply(tree.MINUS_ONE, product(r.formula, self.page.formula(moves)))
                yield Summand("settlement", self._line(label, side), None, link=k)

    def _strained(self, load: Strain) -> Iterator[Summand]:
        page, member = self.page, self.structure.members[load.member]
        for force in (force for force in reversed(range(6)) if load.value[force]):
            one = page.constant(self.field.one)
            stretches = list(self._overlaps(load.member, force, [Part(load.start, load.end, one)]))
            if self._is_whole_misfit(load, force, stretches):
                yield self._misfit(load, stretches[0])
                continue
            strain = self._free_strain(load, force) if stretches else one
            for stretch in (stretch._replace(real=strain) for stretch in stretches):
                if self._is_plain_bar(stretch):
                    length = page.formula(stretch.end - stretch.start)
                    side = product(stretch.virtual.formula, strain.formula, length)
                    top = self._line(f"{member.name}, {self._virtual('N')}·ε·L", side)
                else:
                    top = self._integral(stretch, *self.integrate(page, stretch), self.unit)
                yield Summand(load.cause, top, None, load.member)

    def _is_whole_misfit(self, load: Strain, force: int, stretches: Sequence[Overlap]) -> bool:
        """Whether one axial force acts through all of a lack of fit."""
        if load.cause != "misfit" or force != AXIAL or not stretches or not load.value[force].is_constant:
            return False
        length, first = load.end - load.start, stretches[0].virtual
        is_covered = self.field.is_zero(sum(each.end - each.start for each in stretches) - length, length)
        return is_covered and _is_constant(first) and all(each.virtual.formula == first.formula for each in stretches)

    def _misfit(self, load: Strain, stretch: Overlap) -> Summand:
        excess = self.page.formula(self.field.simplify(load.value[AXIAL].constant * (load.end - load.start)))
        label = f"{self.structure.label(load.member)}, lack of fit, {self._virtual('N')}·ΔL"
        return Summand(load.cause, self._line(label, product(stretch.virtual.formula, excess)), None, load.member)

    def _free_strain(self, load: Strain, force: int) -> Known:
        page, member = self.page, self.structure.members[load.member]
        abscissa = abscissa_of(page.model, load.member)

        def written(curve: Curve) -> Expr:
            return page.formula(abscissa.of(curve), abscissa.variable)

        words, side = "free strain" if force == AXIAL else "free curvature", written(load.value[force])
        for found in (found for found in load.factors if found.force == force):
            words += ", α·ΔT/depth" if found.depth else ", α·ΔT"
            side = product(
                written(found.alpha), written(found.change), over=written(found.depth) if found.depth else tree.ONE
            )
        if load.cause == "misfit" and load.value[force].is_constant:  # the force varies along it
            length = load.end - load.start
            words = "lack of fit for each unit of length"
            side = product(written(load.value[force] * length), over=page.formula(length))
        key = f"{member.name}, {words}, {force}", abscissa.of(load.value[force])
        if key not in page.stiffnesses:  # each redundant and each question uses it again
            name = page.name("ε" if force == AXIAL else "κ", member.name)
            unit = "" if force == AXIAL else page.unit((0, -1, 0))
            page.stiffnesses[key] = page.let(name, (f"{member.name}, {words}",), [side], unit, abscissa=abscissa)
        return page.stiffnesses[key]


def _is_constant(force: Known) -> bool:
    return tree.names(force.formula).isdisjoint(VARIABLES)


def _by_name(page: Page, integral: Known) -> Known:
    """Takes the closed form off the line that was written last."""
    lines = page.steps[-1].lines
    line = lines[-1]
    assert isinstance(line, Equation)
    lines[-1] = line._replace(sides=line.sides[:2], unit="")
    page.say(integral.expr, " has a long closed form, with logarithms, and goes by its name while it may cancel.")
    page.long = (*page.long, integral)
    return integral._replace(formula=integral.expr)
