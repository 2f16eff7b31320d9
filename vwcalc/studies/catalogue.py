"""The lightest real profiles that meet every limit.

A member's share of the virtual work goes inversely as the constant that it acts through, and the work of its own
weight goes as its mass. That foretells each limited answer for any choice of profiles, and an integer programme makes
the lightest choice. The file is read and solved with it, and the foretelling starts afresh, until a choice recurs.
Last, each group is tried with lighter profiles, alone and against heavier ones in others.
Only a choice that has been solved and has passed is kept.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import cache, cached_property
from itertools import combinations
from typing import NamedTuple

import numpy as np

from vwcalc import limits
from vwcalc.algebra.linear.choice import FEW, cheapest
from vwcalc.algebra.scalars import Array, as_float
from vwcalc.answering import dispatch
from vwcalc.answering.checks import Check
from vwcalc.answering.worst import checks_of, span_check, usages
from vwcalc.errors import InputError, NoAnswerError, listed
from vwcalc.mechanics.work import work_by_force
from vwcalc.model.model import Model
from vwcalc.model.questions import Modal, Stress
from vwcalc.model.sections import Rolled
from vwcalc.model.structure import AXIAL, MOMENT, SHEAR, TORQUE
from vwcalc.model.volumes import volumes_of
from vwcalc.reading.sections.profiles import Profile, family_of, find
from vwcalc.search.effects import reading
from vwcalc.solving.analysis import Analysis
from vwcalc.studies.groups import Group, groups_of
from vwcalc.studies.limits import (
    Watched,
    demand,
    governing_spans,
    is_by_span,
    limited,
    mode_shares,
    nearest_found,
    pinned_question,
    stage_by_stage,
    weight_work,
)
from vwcalc.studies.sizing import Sized

MOST_ROUNDS = 25
SMALL = 30  # members, up to which a trial costs next to nothing
MOST_COLLAPSES = 2  # of proposals that have no answer, in a larger structure
MOST_OPTIONS = 2500  # in one integer programme
TRIALS = 15_000  # of lighter profiles at the end, times the number of members
HOPELESS = 1.3  # a foretold use of a limit that is not worth a trial
EXCHANGES = 1500  # trials of those that fail, times the number of members
NEAR_MISS = 1.02  # past this, a foretold failure that comes true rules out the profiles that are foretold to do worse
NEIGHBOURS = 100_000  # among which an exchange is sought
_THROUGH = {"axial": AXIAL, "shear": SHEAR, "torsion": TORQUE, "bending": MOMENT}  # for a mode's energy

Choice = tuple[int, ...]  # for each group, a place in its family


class _Group(NamedTuple):
    """Members that share a profile. `factors` has a row for each profile: how each part of an answer goes with it."""

    members: list[int]
    profiles: list[Profile]
    factors: Array
    masses: Array
    given: int  # the heaviest that it has now


def _factors(profile: Profile, is_turned: bool) -> list[float]:
    """For the six stiffnesses, the three parts of a stress in the member itself, and its own weight."""
    c = profile.constants(is_turned)
    flexible = (1 / c[key] for key in ("A", "As", "Asz", "J", "Iy", "I"))
    return [*flexible, 1 / c["A"], c["depth"] / c["I"], c["width"] / c["Iy"], profile.mass]


class _Design:
    """One choice, solved."""

    def __init__(self, choice: Choice, model: Model, cases: list[str]) -> None:
        self.choice, self.analysis = choice, Analysis(model)
        self.asked = limited(model, cases)
        self.analysis.states(list(dict.fromkeys(case for _, case in self.asked)))
        self.shares = cache(self._shares)
        self.uses = [
            usages(self.analysis, question, case) if is_by_span(question) else np.array(demand(self.check((n, 0)))[:1])
            for n, (question, case) in enumerate(self.asked)
        ]
        n = max(range(len(self.uses)), key=lambda n: self.uses[n].max())
        self.worst, self.worst_span = float(self.uses[n].max()), (n, int(self.uses[n].argmax()))

    def check(self, watched: Watched) -> Check:
        question, case = self.asked[watched[0]]
        if is_by_span(question):
            return span_check(self.analysis, question, case, watched[1])
        return next(checks_of(dispatch.answer(self.analysis, question, case), self.analysis))

    @cached_property
    def passes(self) -> bool:
        """An envelope may be a little low under a pattern load, so a near thing is checked in full."""
        near = ((n, span) for n, uses in enumerate(self.uses) for span in np.flatnonzero(uses > 0.99).tolist())
        return self.worst < 1.001 and all(self.check(each).passed for each in near)

    def _shares(self, watched: Watched) -> tuple[float, Array]:
        """The use of a limit, and for each member the parts of it that go with each of its `factors`."""
        check, model = self.check(watched), self.analysis.model
        shares, (usage, rate) = np.zeros((len(model.structure.members), 10)), demand(check)
        if check.kind == "limit" and not usage:
            return 0, shares
        if isinstance(check.answer.question, Modal):
            for term, parts in mode_shares(check.answer).items():
                shares[:, _THROUGH[term]] = parts
            return usage, rate * shares
        question, case, arranged = pinned_question(check.answer), check.answer.case, check.answer.arrangement
        analysis = arranged.analysis if arranged else self.analysis
        for name, factor, motion, part in stage_by_stage(analysis, question, case):
            shares[:, :6] += factor * work_by_force(motion, part)
            shares[:, 9] += factor * weight_work(model, name, motion)
        real = analysis.state(case)
        if isinstance(question, Stress):
            for i, signs in enumerate(np.diag(np.array(question.signs, float)).tolist()):
                shares[question.sides[0].member, 6 + i] = as_float(reading(real, replace(question, signs=tuple(signs))))
        return usage, rate * shares


class _Search:
    def __init__(self, model: Model, cases: list[str], read: Callable[[Mapping[int, str]], Model]) -> None:
        self.model, self.cases, self.read = model, cases, read
        for stage in model.stages.values():
            for key in (key for key in ("section", "sections") if key in stage.changes):
                message = f"a profile cannot be chosen while a case's `{key}` is laid over it"
                raise InputError(message, (*stage.path, key), "size by scale, without --catalogue", on_key=True)
        self.sharing = _sharing(model)
        self.groups = [_group(model, group) for group in self.sharing if group.is_free]
        self.owners = {member: g for g, group in enumerate(self.groups) for member in group.members}
        self.is_large = len(model.structure.members) > SMALL
        self.watched: set[Watched] = set()
        self.tried: set[Choice] = set()
        self.collapsed: set[Choice] = set()  # those with no answer
        self.best: _Design | None = None
        self.nearest: _Design | None = None
        self.failure: NoAnswerError | None = None
        self.too_light: dict[int, int] = {}  # by group, the heaviest profile that left a trial with no answer

    def names(self, choice: Choice) -> dict[int, str]:
        return {m: group.profiles[c].name for group, c in zip(self.groups, choice) for m in group.members}

    def mass(self, choice: Choice) -> float:
        return float(sum(group.masses[c] for group, c in zip(self.groups, choice)))

    def solve(self, choice: Choice) -> _Design | None:
        """None if it buckles, or has no answer for another reason."""
        self.tried.add(choice)
        try:
            design = _Design(choice, self.read(self.names(choice)), self.cases)
        except NoAnswerError as error:
            self.failure = error
            self.collapsed.add(choice)
            return None
        if (self.best is None or self.mass(choice) < self.mass(self.best.choice)) and design.passes:
            self.best = design
        if design is not self.best:  # what it missed may be what the next one misses
            self.watched.add(design.worst_span)
        self.nearest = min(filter(None, (self.nearest, design)), key=lambda each: each.worst)
        return design

    def foretold(self, design: _Design) -> tuple[Array, list[Array]]:
        """The use of each limit; and for each group, how each of its profiles would change that."""
        self.watched = {w for w in self.watched if design.uses[w[0]][w[1]] > 0.5}
        self.watched |= governing_spans(design.analysis, design.asked, design.uses, self.owners)
        uses, shares = map(np.array, zip(*map(design.shares, sorted(self.watched))))
        return uses, [
            shares[:, group.members].sum(axis=1) @ (group.factors / group.factors[now] - 1).T
            for group, now in zip(self.groups, design.choice)
        ]

    def proposal(self, design: _Design, reach: float, aim: float) -> Choice | None:
        """`reach` is the most that a mass may change by, as a logarithm."""
        uses, changes = self.foretold(design)
        most = max(7, MOST_OPTIONS // len(self.groups))
        offers = [_offered(*each, reach, most) for each in zip(self.groups, design.choice, changes)]
        costs = [group.masses[offer] / self.mass(design.choice) for group, offer in zip(self.groups, offers)]
        picks = cheapest(costs, [c[:, offer] for c, offer in zip(changes, offers)], -aim - uses, aim - uses)
        return None if picks is None else tuple(int(offer[pick]) for offer, pick in zip(offers, picks))

    def heavier(self, times: float) -> Choice:
        """So many times the given masses, as far as the families go."""
        return tuple(int(np.searchsorted(g.masses[:-1], times * g.masses[g.given])) for g in self.groups)

    def approach(self, advance: Callable[[], None]) -> None:
        given = tuple(group.given for group in self.groups)
        starts = dict.fromkeys([given, *map(self.heavier, (2, np.inf))])
        design = next(filter(None, map(self.solve, starts)), None)
        reach, aim, collapses = 6.0, 1.0, 0
        for n in range(MOST_ROUNDS):
            advance()
            if design is None or (choice := self.proposal(design, reach, aim)) is None:
                return
            if choice == design.choice or (self.best and self.mass(choice) >= self.mass(self.best.choice) and n > 5):
                return
            is_swinging = choice in self.tried
            after = None if choice in self.collapsed else self.solve(choice)
            collapses += after is None
            if self.best and self.is_large and collapses >= MOST_COLLAPSES:  # the shares do not foretell buckling
                return
            reach *= 0.5 if is_swinging or after is None else 0.8 if n > 3 else 1
            aim *= 0.995 if n > 8 and after and not after.passes else 1
            design = after or design

    def lighter(self, design: _Design) -> Iterator[Choice]:
        """With one group changed; those foretold to pass come first, and among them the lightest."""
        uses, changes = self.foretold(design)
        trials, hopeless = [], HOPELESS if len(self.groups) <= FEW else 1.005
        for g, (group, now, change) in enumerate(zip(self.groups, design.choice, changes)):
            worst = abs(uses[:, None] + change).max(axis=0)
            for c in np.flatnonzero((group.masses < group.masses[now]) & (worst < hopeless)).tolist():
                trials.append((max(worst[c], 1), group.masses[c] - group.masses[now], g, c))
        missed: dict[int, Array] = {}  # by group, the uses foretold of a trial that then failed
        for *_, g, c in sorted(trials):
            assert self.best
            best = self.best
            choice = (*best.choice[:g], c, *best.choice[g + 1 :])
            after = abs(uses + sum(change[:, each] for change, each in zip(changes, choice)))
            is_worse = g in missed and after[missed[g].argmax()] >= missed[g].max() > NEAR_MISS
            halfway = (self.too_light[g] + best.choice[g] + 1) // 2 if g in self.too_light else 0
            if halfway <= c < best.choice[g] and after.max() < hopeless and not is_worse:
                yield choice
                if choice in self.collapsed and self.is_large:  # the way between is then bisected
                    self.too_light[g] = c
                if self.best is best:
                    missed[g] = after

    def exchange(self, design: _Design) -> Choice | None:
        """A lighter choice with up to three groups changed: the lightest foretold to pass, or else the nearest."""
        uses, changes = self.foretold(design)
        trios = list(combinations(range(len(self.groups)), min(3, len(self.groups))))
        most = int((NEIGHBOURS / len(trios)) ** (1 / 3))
        offers = [_offered(*each, 1, most) for each in zip(self.groups, design.choice, changes)]
        found: list[tuple[float, float, Choice]] = []
        for trio in trios:
            picks = dict(zip(trio, (grid.ravel() for grid in np.meshgrid(*(offers[g] for g in trio)))))
            gains = sum(self.groups[g].masses[c] - self.groups[g].masses[design.choice[g]] for g, c in picks.items())
            worst = abs(uses[:, None] + sum(changes[g][:, c] for g, c in picks.items())).max(axis=0)
            for k in np.flatnonzero((np.asarray(gains) < -1e-9) & (worst < HOPELESS)).tolist():
                choice = tuple(int(picks[g][k]) if g in picks else now for g, now in enumerate(design.choice))
                found.append((max(worst[k], 1), self.mass(choice), choice))
        return min((each for each in found if each[2] not in self.tried), default=[None])[-1]

    def trim(self, advance: Callable[[], None]) -> bool:
        """Whether every trial of one lighter profile was made."""
        size, start = 20 + len(self.model.structure.members), None
        left, misses = max(30, TRIALS // size), max(3, EXCHANGES // size) if 1 < len(self.groups) <= FEW else 0
        while self.best and self.best is not start:
            start = self.best
            for choice in (each for each in self.lighter(start) if each not in self.tried):
                if (left := left - 1) < 0:
                    return False
                self.solve(choice)
                advance()
            while misses and self.best is start and (other := self.exchange(start)):
                misses -= self.solve(other) is not self.best
                advance()
        return not self.too_light


def _offered(group: _Group, now: int, changes: Array, reach: float, most: int) -> Array:
    """The profiles within reach, and the next on either side. Of too many, those that do more than any lighter one."""
    distances = abs(np.log(group.masses / group.masses[now]))
    effect = changes[abs(changes).max(axis=1).argmax()]
    is_useful = effect <= np.minimum.accumulate(effect)
    is_useful[now] = True
    useful = np.flatnonzero(is_useful)
    place = int(np.searchsorted(useful, now))
    near = np.flatnonzero(distances <= reach)
    if len(near) > most:
        near = near[is_useful[near]]
        near = near[np.argsort(distances[near], kind="stable")[:most]]
    return np.union1d(near, useful[max(place - 1, 0) : place + 2])


def _rolled(model: Model, member: int) -> Rolled | None:
    return model.structure.sections[model.structure.members[member].section].rolled


def _sharing(model: Model) -> list[Group]:
    """A member, a beam, and a segment of a beam each have one profile, as does a group."""
    structure = model.structure
    for members in model.sizing.groups:
        if bare := [structure.members[m].name for m in members if not _rolled(model, m)]:
            raise InputError(f"a group shares a profile, and there is none in {listed(bare)}", ("sizing", "groups"))
    free = {m for m in range(len(structure.members)) if _rolled(model, m)} - model.sizing.fixed
    if not free:
        hint = "give one to start from, as in `profile: IPE 200`; or import the model with --profiles"
        raise InputError("--catalogue needs a member that has a `profile` and is not `fixed`", (), hint)
    groups = groups_of(model, free, by_segment=True)
    if (count := sum(group.is_free for group in groups)) > limits.PROFILE_GROUPS:
        message = f"{count:,} profiles are to be chosen, which is past the limit of {limits.PROFILE_GROUPS}"
        raise InputError(message, ("sizing",), "let members share one, as in `sizing: {groups: section}`")
    return groups


def _group(model: Model, group: Group) -> _Group:
    members = group.members
    rolled = list(dict.fromkeys(each for m in members if (each := _rolled(model, m))))
    for path in (each.overridden for each in rolled if each.overridden):
        hint = "remove it, use `scale` or `effects`, or list the member under `sizing: {fixed: [...]}`"
        raise InputError(f"`{path[-1]}` belongs to one profile, and would be wrong for another", path, hint)
    given = [find(each.name) for each in rolled]
    if len({(profile.family, each.is_turned) for profile, each in zip(given, rolled)}) > 1:
        message = f"the members of a group share a profile, and so need one family and one `axis`: {group.name} do not"
        raise InputError(message, ("sizing", "groups"), "list each kind as a group of its own in `sizing: {groups: }`")
    profiles = sorted({*family_of(given[0].family), *given}, key=lambda each: (each.mass, -each.I, each.name))
    heaviest = max(given, key=profiles.index)
    if model.sizing.keeps_given:  # it comes first, so that one of the same mass takes its place only at need
        profiles = [heaviest, *(each for each in profiles if each.mass >= heaviest.mass and each != heaviest)]
    masses = np.array([profile.kilograms for profile in profiles]) * model.structure.arrays.lengths[members].sum()
    factors = np.array([_factors(profile, rolled[0].is_turned) for profile in profiles])
    return _Group(members, profiles, factors, masses, profiles.index(heaviest))


def lightest_profiles(
    model: Model, cases: list[str], read: Callable[[Mapping[int, str]], Model], advance: Callable[[], None]
) -> Sized:
    """`read` gives the same problem with other profiles in these members."""
    limited(model, cases)
    if any(each.sections.any(lambda s: s.cracking) for case in cases for each in model.structures_in(case)):
        raise InputError("--catalogue rests on shares of the work, which do not hold with `cracking`", ())
    search = _Search(model, cases, read)
    search.approach(advance)
    if search.best is None:
        search.solve(tuple(len(group.profiles) - 1 for group in search.groups))
    is_complete = search.trim(advance)
    if search.best is None:
        raise _out_of_reach(search)
    names, scales = search.names(search.best.choice), np.ones(len(model.structure.members))
    given = {member: find(rolled.name) for member in names if (rolled := _rolled(model, member))}
    scales[list(names)] = [find(name).A / given[member].A for member, name in names.items()]
    return Sized(scales, volumes_of(model.structure), len(search.tried), is_complete, search.sharing, names)


def _out_of_reach(search: _Search) -> NoAnswerError:
    if (design := search.nearest) is None:
        assert search.failure
        return search.failure
    check = design.check(design.worst_span)
    answer, size = check.answer, nearest_found(check)
    return NoAnswerError(
        f"no profiles meet the limit of {check.text} on {answer.question.name} in case {answer.case}: "
        f"the nearest found is {size}, with {listed(dict.fromkeys(search.names(design.choice).values()))}",
        answer.question.path,
        "try a heavier family, or stiffen what has no profile",
    )
