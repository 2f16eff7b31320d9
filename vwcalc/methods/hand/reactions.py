"""The equations of equilibrium, chosen as a person would choose them: one unknown at a time, where that can be done."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

import numpy as np

from vwcalc.algebra.formula import tree
from vwcalc.algebra.formula.tree import Expr, Name
from vwcalc.algebra.scalars import Scalar
from vwcalc.errors import listed
from vwcalc.methods.force_method import sense_words
from vwcalc.methods.hand.actions import Action, CutAt, Resolver
from vwcalc.methods.hand.bodies import Body
from vwcalc.methods.hand.page import NotByHand
from vwcalc.methods.hand.statics import FreeBodies
from vwcalc.methods.hand.steps import Equation, Line, Picture, Words
from vwcalc.model.loads import LineLoad, Point
from vwcalc.model.structure import AXIAL, DIRECTIONS, END, LETTERS, RX, RY, RZ, START, Link, Structure, is_angular

INDEPENDENT = 1e-7
_REACTIONS, _AT_CUTS, _BARS = _KINDS = "reactions", "forces at the cuts", "bar forces"


class Candidate(NamedTuple):
    """One equation that could be written: the sum of the actions equals `right`."""

    body: str  # empty for the whole structure
    label: str
    resolver: Resolver
    actions: list[Action]
    coefficients: dict[str, float]
    right: Scalar = 0
    is_joint: bool = False


class _Found(NamedTuple):
    """Some equations that were solved together, and what kinds of force they gave."""

    kinds: frozenset[str]
    lines: list[Line]
    is_joint: bool


def find_unknown_forces(free: FreeBodies, title: str) -> None:
    """The reactions, the bar forces, and the forces wherever a ring is cut."""
    page, candidates, body = free.page, list(_candidates(free)), ""
    page.step(title)
    if free.is_unloaded:
        page.say("No load acts, and nothing else stresses a determinate structure, so every force in it is zero.")
        free.known = dict.fromkeys(free.unknowns, page.constant(0))
        return
    _explain(free)
    lines, bars, found = page.steps[-1].lines, set(free.bars.values()), list[_Found]()
    opening = len(lines)
    given = _cut_bars(free)
    while left := [name for name in free.unknowns if name not in free.known]:
        chosen, names = _next(candidates, left, body, bars)
        _solve(free, chosen, names)
        kinds = frozenset(_BARS if name in bars else _REACTIONS if name in free.links else _AT_CUTS for name in names)
        found.append(_Found(kinds, lines[-len(chosen) :], all(each.is_joint for each in chosen)))
        body = chosen[-1].body
    del lines[opening:]
    _arrange(free, title, given, found)
    cut = {redundant.sides[0].member for redundant, _ in free.cuts}
    if unstressed := [
        free.structure.label(m)
        for m, name in free.bars.items()
        if m not in cut and not free.known[name].value and name in free.unknowns
    ]:
        page.say(f"Zero-force bar{'s' if unstressed[1:] else ''}: {listed(unstressed, most=len(unstressed))}.")
    for link, size, solved in zip(free.structure.links, free.links, free.state.link_forces):
        what = f"the reaction at {free.structure.names[link.node]}"
        page.check(free.value(size).value, solved, free.state.scale_of(link.is_angular), what)


def _cut_bars(free: FreeBodies) -> list[Line]:
    """Gives each bar that is a redundant its value."""
    page, opening = free.page, len(free.page.steps[-1].lines)
    for redundant, value in free.cuts:
        if (bar := redundant.sides[0].member) in free.bars:
            name, unit = free.bars[bar], page.unit(free.naming.dimension(AXIAL))
            free.known[name] = page.let(name, (f"{free.structure.label(bar)} is cut",), [page.formula(value)], unit)
    return page.steps[-1].lines[opening:]


def _explain(free: FreeBodies) -> None:
    structure = free.structure
    if not free.page.counts["senses"]:
        free.page.counts["senses"] += 1
        named = [(n, link) for n, link in zip(free.links, structure.links) if isinstance(n, str) and not link.others]
        if words := _positive_senses(structure, named):
            free.page.say(*words, " A bar's force is positive in tension." if free.bars else "")
    _explain_loads(free)
    if not free.page.counts["constraints"]:
        free.page.counts["constraints"] += 1
        _explain_ties(free)
    for cut in free.bodies.cuts:
        member, node = structure.members[cut.member].name, structure.names[cut.node]
        free.page.say(f"{member} is parted from {node}, and the forces that it carries there act on both faces.")


def _explain_loads(free: FreeBodies) -> None:
    """Where a spread load's terms are not its intensity times the length of its member."""
    page, integrated = free.page, []
    for index, member in enumerate(free.members):
        for load in (load for load in member.loads if isinstance(load, LineLoad)):
            if not member.has_simple_shape(load):
                integrated.append(free.structure.members[index].name)
            elif load.projected and not page.field.is_zero(member.seen(load) - 1, 1):
                length = page.formula(page.field.simplify((load.end - load.start) * member.seen(load)))
                where = "on plan" if load.projected[free.structure.kind.up] else "in elevation"
                page.say(
                    f"The load on {free.structure.label(index)} is given per unit of length {where}, where it covers ",
                    length,
                    f" {page.model.units.length}".rstrip() * (not tree.names(length)) + ".",
                )
    if integrated:
        page.say(
            f"The load on {listed(dict.fromkeys(integrated))} is not a rectangle or a triangle on a straight line, so "
            "its force ∫ w ds and its moment ∫ w·arm ds each stand as one term, already integrated."
        )


def _explain_ties(free: FreeBodies) -> None:
    structure = free.structure
    for link, name in zip(structure.links, free.links):
        if link.others and isinstance(name, str):
            way = DIRECTIONS[next(i for i, part in enumerate(link.direction) if part)]
            what = f"couple about {way[-1]}" if link.is_angular else f"force along {way}"
            others = listed(structure.names[node] for node, _ in link.others)
            free.page.say(
                Name(name),
                f" is the {what} that a constraint exerts on {structure.names[link.node]}. It is balanced at "
                f"{others}, and since the constraint is rigid these forces together do no work.",
            )


def _arrange(free: FreeBodies, title: str, given: list[Line], found: Sequence[_Found]) -> None:
    """The reactions and the bar forces get a step each if one kind is found before the other, and else share one."""
    page = free.page
    runs = [list(run) for _, run in groupby(found, key=lambda each: _BARS in each.kinds)]
    runs = runs if len(runs) == 2 else [list(found)]
    cut = {known.expr for line in given if isinstance(line, Equation) for known in line.gives}
    first = [side for each in runs[0] for line in each.lines if isinstance(line, Equation) for side in line.sides]
    is_needed = any(Name(name) in cut for side in first for name in tree.names(side))
    with_the_cuts = runs[-1] if not is_needed and runs[-1] and _BARS in runs[-1][0].kinds else runs[0]
    for run in runs:
        kinds = [kind for kind in _KINDS if any(kind in each.kinds for each in run)] or [_REACTIONS]
        words = listed(kinds) + (", joint by joint" if _BARS in kinds and all(each.is_joint for each in run) else "")
        if run is not runs[0]:
            page.step("")
        step = page.steps[-1]
        step.title = title.replace(_REACTIONS, words).replace(_REACTIONS.capitalize(), words.capitalize())
        step.picture = Picture(free.state, free.naming.unit is not None, (AXIAL,) if kinds == [_BARS] else ())
        step.lines += [*(given if run is with_the_cuts else ()), *(line for each in run for line in each.lines)]


def _solve(free: FreeBodies, chosen: Sequence[Candidate], names: Sequence[str]) -> None:
    page, equations = free.page, []
    for each in chosen:
        label = ", ".join(filter(None, (each.body, each.label)))
        equations.append(Equation((label,), (each.resolver.sum(each.actions), page.formula(each.right))))
    units = {name: page.unit(free.naming.dimension(free.unknowns[name])) for name in names}
    sizes = [free.state.scale_of(is_angular(free.unknowns[name])) for name in names]
    free.known |= zip(names, page.solve(equations, units, sizes))


def _next(
    candidates: Sequence[Candidate], left: Sequence[str], body: str, bars: set[str]
) -> tuple[list[Candidate], list[str]]:
    """The equations to write next, and their unknowns."""

    def open_in(some: Iterable[Candidate]) -> list[str]:
        present = {name for each in some for name in each.coefficients}
        return [name for name in left if name in present]

    useful = [each for each in candidates if open_in([each])]
    groups = {each.body: [other for other in useful if other.body == each.body] for each in useful}
    singles = [each for each in useful if len(open_in([each])) == 1]
    solvable = [some for some in groups.values() if len(_independent(some, open_in(some))) == len(open_in(some))]

    def effort(some: list[Candidate]) -> tuple[int, ...]:
        """Finish the body in hand, then the whole; then a joint that gives a bar, one equation at a time if it can."""
        names, is_stepwise = open_in(some), any(len(open_in([each])) == 1 for each in some)
        return some[0].body != body, bool(some[0].body), not bars & set(names), not is_stepwise, len(names)

    solvable.sort(key=effort)
    for each in singles:
        is_next = each.body == body or not each.is_joint or (bool(solvable) and each.body == solvable[0][0].body)
        if is_next and (each.body == body or not any(other.body == body for other in singles)):
            return [each], open_in([each])
    sets = [open_in([each]) for each in useful if not each.is_joint] + [open_in(some) for some in solvable[:1]]
    for names in sorted([*sets, *([] if solvable else [open_in([each]) for each in singles]), list(left)], key=len):
        within = [each for each in useful if set(open_in([each])) <= set(names)]
        within.sort(key=lambda each: not solvable or each.body != solvable[0][0].body)
        if len(chosen := _independent(within, names)) == len(names):
            return chosen, names
    raise NotByHand("its free bodies do not give every force")


def _independent(candidates: Sequence[Candidate], names: Sequence[str]) -> list[Candidate]:
    chosen, basis = [], np.zeros((0, len(names)))
    for each in candidates:
        row = np.array([each.coefficients.get(name, 0) for name in names])
        rest = row - basis.T @ (basis @ row)
        if np.linalg.norm(rest) > INDEPENDENT * np.linalg.norm(row):
            chosen.append(each)
            basis = np.vstack([basis, rest / np.linalg.norm(rest)])
    return chosen


def _candidates(free: FreeBodies) -> Iterator[Candidate]:
    """In the order of preference."""
    structure, pieces = free.structure, free.bodies.pieces()
    whole = list(_of_body(free, free.bodies.whole(), ""))
    reactions = [size for size, link in zip(free.links, structure.links) if isinstance(size, str) and not link.others]
    # A truss whose reactions statics alone cannot give is begun at a joint.
    is_first = not structure.kind.is_truss or len(_independent(whole, reactions)) == len(reactions)
    yield from whole if is_first else (each._replace(body="The whole", is_joint=True) for each in whole)
    yield from _conditions(free)
    for body in pieces if len(pieces) > 1 else ():
        names = [structure.names[node] for node in sorted(body.nodes) if node < len(structure.names)]
        yield from _of_body(free, body, f"Part {'–'.join(names)}" if body.members else f"Joint {names[0]}")


def _candidate(free: FreeBodies, body: str, label: str, resolver: Resolver, actions: list[Action]) -> Candidate:
    coefficients = {name: free.field.sample(c) for name, c in resolver.coefficients(actions).items()}
    return Candidate(body, label, resolver, actions, coefficients)


def _of_body(free: FreeBodies, body: Body, title: str) -> Iterator[Candidate]:
    structure, actions = free.structure, free.on(body)
    kind, is_joint = structure.kind, bool(title) and not body.members
    turns = (RZ,) if kind.is_plane else (RX, RY, RZ)
    directions = [*kind.freedoms, *(turns if kind.is_truss and not is_joint else ())]
    real = [node for node in sorted(body.nodes) if node < len(structure.names)]
    centres = [node for node in real if node in structure.links_at]
    centres += [node for node in real if title and node not in centres]
    for i in directions:
        for node in (centres or real) if is_angular(i) else real[:1]:
            axis = "" if i == RZ and kind.is_plane else DIRECTIONS[i][-1]
            label = f"ΣM{axis} about {structure.names[node]}" if is_angular(i) else f"ΣF{axis}"
            resolver = Resolver(free.page, structure.unit(i), structure.points[node])
            yield _candidate(free, title, label, resolver, actions)._replace(is_joint=is_joint)


def _conditions(free: FreeBodies) -> Iterator[Candidate]:
    """A released force is zero, and a redundant has the value that it is given."""
    structure = free.structure
    places: list[tuple[Point, int, Scalar]] = [
        (Point(None, member, structure.members[member].length if end == END else 0, end == END), force, 0)
        for member in free.bodies.ends
        for end, force in free.bodies.releases(member)
    ]
    places += [(q.sides[0], q.force, value) for q, value in free.cuts if q.sides[0].member in free.bodies.ends]
    for point, force, value in places:
        cut = CutAt(point.member, point.position, point.position, after=point.after)
        sides = {side: free.beside(cut, side, force) for side in (START, END)}
        for side in sorted(sides, key=lambda side: len(sides[side][1])):
            place, whence = _place(free, point), free.side_words(point.member, side)
            if not structure.is_beam and place.startswith(f"{whence.removeprefix('the side of ')} in "):
                whence = whence.replace("the side of", "beyond")
            label = f"{LETTERS[force]} at {place}, from {whence}"
            yield _candidate(free, "", label, *sides[side])._replace(right=value)


def _place(free: FreeBodies, point: Point) -> str:
    structure, member = free.structure, free.structure.members[point.member]
    for node, x in zip(member.nodes, (0, member.length)):
        if free.field.is_zero(point.position - x, member.length):
            return structure.names[node] if structure.is_beam else f"{structure.names[node]} in {member.name}"
    return f"the cut in {member.name}"


def _positive_senses(structure: Structure, reactions: Iterable[tuple[str, Link]]) -> Words:
    """Take R_Ax as positive to the right, R_Ay and R_B up, and M_A counter-clockwise."""
    alike: dict[str, list[Words]] = {}
    for name, link in reactions:
        alike.setdefault(sense_words(structure, link.direction), []).append((Name(name),))
    groups = [
        (*joined(names, " and "), f" {sense}" if n else f" as positive {sense}")
        for n, (sense, names) in enumerate(alike.items())
    ]
    return ("Take ", *joined(groups, ", and "), ".") if groups else ()


def joined(items: Sequence[Words], last: str) -> Words:
    words: list[str | Expr] = list(items[0])
    for n, item in enumerate(items[1:], 2):
        words += [last if n == len(items) else ", ", *item]
    return tuple(words)
