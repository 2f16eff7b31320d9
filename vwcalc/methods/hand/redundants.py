"""The force method on paper: release, find each f and Δ, close the gaps, and add the states up."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np

from vwcalc.algebra.formula import tree
from vwcalc.algebra.formula.tree import Expr, Name
from vwcalc.algebra.scalars import Scalar
from vwcalc.mechanics.state import State
from vwcalc.methods.hand.abscissa import Abscissa, abscissa_of
from vwcalc.methods.hand.page import Page, is_long, product
from vwcalc.methods.hand.statics import HandForces, Naming, Part, joint_name, link_name, member_name, stretch_words
from vwcalc.methods.hand.steps import Equation, Known, Picture, Words
from vwcalc.methods.hand.sums import added
from vwcalc.methods.hand.work import Integrator, WorkLines
from vwcalc.model.questions import COUPLE, Force, force_dimension
from vwcalc.model.structure import LETTERS, RX, X, is_angular
from vwcalc.search.effects import reading

_SHARED = ("Rigid members leave it open; it is shared as if they were all equally stiff",)
_GAPS = {
    "thermal": ("Δt", "temperature"),
    "misfit": ("Δm", "lack of fit"),
    "imposed": ("Δi", "imposed strain"),
    "settlement": ("Δs", "settlement"),
}


class Coefficients(NamedTuple):
    """The coefficients of one case, with a row for each redundant."""

    flexibilities: list[list[Known]]
    gaps: list[list[Known]]  # from the loads, and from each thing that is imposed


def coefficients(page: Page, released: HandForces, units: Sequence[HandForces], integrate: Integrator) -> Coefficients:
    numbers = [str(i + 1) for i in range(len(units))]
    page.step("The gap f at each release, from each X = 1")
    f: dict[tuple[int, int], Known] = {}
    for i, j in combinations_with_replacement(range(len(units)), 2):
        lines = WorkLines(page, units[i], units[j], integrate)
        label = f"Gap {numbers[i]} from X_{numbers[j]} = 1" + (
            "" if i == j else f", and gap {numbers[j]} from X_{numbers[i]} = 1"
        )
        f[i, j] = f[j, i] = added(page, page.name("f", numbers[i] + numbers[j]), label, lines.elastic(), lines.unit)
    page.step("The gap Δ at each release, from the loads" + " and what is imposed" * released.loading.imposes)
    gaps = [list(_gaps(page, WorkLines(page, unit, released, integrate), n)) for unit, n in zip(units, numbers)]
    return Coefficients([[f[i, j] for j in range(len(units))] for i in range(len(units))], gaps)


def _gaps(page: Page, lines: WorkLines, number: str) -> Iterator[Known]:
    yield added(page, page.name("Δ", number), f"Gap {number} from the loads", lines.elastic(), lines.unit)
    imposed = lines.imposed()
    for term, (letters, cause) in _GAPS.items():
        if some := [summand for summand in imposed if summand.term == term]:
            yield added(page, page.name(letters, number), f"Gap {number} from {cause}", some, lines.unit)


def close_gaps(
    page: Page,
    redundants: Mapping[str, Force],
    solved: State,
    flexibilities: Sequence[Sequence[Scalar]],
    equation: Callable[[int], Equation],
) -> list[Known]:
    """`solved` is the check, and says how rigid members share the forces that strain nothing."""
    names, forces = list(redundants), list(redundants.values())
    units, sizes = [page.unit(X.dimension) for X in forces], [solved.scale_of(X.dimension == COUPLE) for X in forces]
    fixed, values = _fixed_by_strain([list(map(page.field.sample, row)) for row in flexibilities]), {}
    for i in (i for i in range(len(names)) if i not in fixed):
        share = page.field.clean(reading(solved, forces[i]), 100 * sizes[i])
        values[i] = page.let(names[i], _SHARED, [page.formula(share)], units[i])
        page.put(names[i], values[i].value)
    if fixed:
        unknowns = {names[i]: units[i] for i in fixed}
        values |= zip(fixed, page.solve(list(map(equation, fixed)), unknowns, [sizes[i] for i in fixed]))
    if any(is_long(known.formula) for known in values.values()):
        page.spell_out()
    for i, force in enumerate(forces):
        page.check(values[i].value, reading(solved, force), 100 * sizes[i], f"the {force.name}")
    return [values[i] for i in range(len(names))]


def _fixed_by_strain(flexibilities: Sequence[Sequence[float]]) -> list[int]:
    """The redundants that compatibility settles. The others strain nothing."""
    f = np.array(flexibilities, float)
    scale = np.sqrt(np.where(f.diagonal() > 0, f.diagonal(), 1))
    f, fixed = f / scale / scale[:, None], list[int]()
    for i in range(len(f)):
        if np.linalg.eigvalsh(f[np.ix_([*fixed, i], [*fixed, i])])[0] > 1e-11:
            fixed.append(i)
    return fixed


def gap_equation(found: Coefficients, names: Sequence[str], i: int) -> Equation:
    def side(of: Callable[[Known], Expr]) -> Expr:
        terms = [_times(of(f), name) for f, name in zip(found.flexibilities[i], names) if f.value]
        return tree.add([*terms, *(of(gap) for gap in found.gaps[i] if gap.value)])

    return Equation((f"Gap {i + 1}",), (side(lambda known: known.expr), side(lambda known: known.formula), tree.ZERO))


def _times(factor: Expr, name: str) -> Expr:
    if isinstance(factor, tree.Number) and isinstance(factor.value, float):
        return tree.multiply(factor, Name(name))
    sign = tree.MINUS_ONE if tree.is_negative(factor) else tree.ONE
    return tree.multiply(sign, product(tree.multiply(sign, factor), Name(name)))


def superposed(
    page: Page, released: HandForces, units: Sequence[HandForces], values: Sequence[Known], solved: State
) -> HandForces:
    structure = page.model.structure
    forces = tuple(sorted({force for _, force in released.sections}, reverse=True))
    page.step("The real forces, by superposition", Picture(solved, False, forces))

    def summed(
        name: str, label: Words, first: Known, others: Iterable[Known], force: int, abscissa: Abscissa | None = None
    ) -> Known:
        terms = [product(x.expr, other.expr) for x, other in zip(values, others) if other.value]
        side = tree.add([first.expr if first.value else tree.ZERO, *terms])
        return page.let(
            name, label, [side], page.unit(force_dimension(force)), solved.scale_of(is_angular(force)), abscissa
        )

    links, sections = [], dict[tuple[int, int], list[Part]]()
    for k, link in enumerate(structure.links):
        name, others = page.name(*link_name(structure, k)), (unit.links[k] for unit in units)
        words = f"{'Constraint at' if link.others else 'Support'} {structure.names[link.node]}"
        links.append(summed(name, (words,), released.links[k], others, RX if link.is_angular else X))
        page.check(links[-1].value, solved.link_forces[k], 100 * solved.scale_of(link.is_angular), name)
    for (member, force), parts in released.sections.items():
        sections[member, force] = []
        for n, part in enumerate(parts, 1):
            name = page.name(LETTERS[force], member_name(structure, member) + (str(n) if len(parts) > 1 else ""))
            is_bar = len(parts) == 1 and not structure.members[member].bends
            label = (structure.label(member),) if is_bar else stretch_words(page, member, part.start, part.end)
            others = (unit.sections[member, force][0].force for unit in units)
            sections[member, force].append(
                part._replace(force=summed(name, label, part.force, others, force, abscissa_of(page.model, member)))
            )
    joints = {}
    for (member, joint), first in released.joints.items():
        place, words = joint_name(structure, member, joint)
        others = (unit.joints[member, joint] for unit in units)
        joints[member, joint] = summed(page.name(LETTERS[joint.force], place), (words,), first, others, joint.force)
    return HandForces(Naming(), released.loading, links, sections, joints)
