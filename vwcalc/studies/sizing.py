"""The least volume that meets every limit.

Scaling a member by s divides its share of the virtual work by s, so each limited answer is nearly
Σ share / s + the rest, and exactly so in a determinate structure. That approximate problem is convex, and is solved
through its dual (Fleury's convex linearisation). The structure is then solved again, until the scales settle.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from scipy.optimize import minimize

from vwcalc.algebra.formula.notation import plain
from vwcalc.algebra.scalars import Array, as_float, total
from vwcalc.answering import dispatch
from vwcalc.answering.checks import Check
from vwcalc.answering.formatters import formatter_of
from vwcalc.answering.worst import NEAR_THING, limit_checks, lower_check, span_check, usages
from vwcalc.errors import InputError, NoAnswerError, listed
from vwcalc.mechanics.work import virtual_work
from vwcalc.methods.energy import IMPOSED, STRAINS
from vwcalc.methods.stages import with_removals
from vwcalc.model.loads import Loading, Placing
from vwcalc.model.model import Model, ModelBase, Sizing
from vwcalc.model.questions import Effect, Modal, Stress
from vwcalc.model.sections import Section, Sections
from vwcalc.model.structure import Structure
from vwcalc.model.volumes import volumes_of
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

MOST_ROUNDS = 300
STARTS, FEW = 8, 30  # so many starts, with up to so few members
AIM = 1 - 2e-7  # of each limit, which leaves room to round the scales
MANY = 100  # sizes, or limits on spans
NEW_SPANS = 20  # of many limits, so many more may be watched in each round
MOST_PEAKS = 12  # earlier places of a maximum that stay as limits of their own


class Sized(NamedTuple):
    scales: Array  # of each member
    volumes: Array  # of each member before scaling; NaN where it has no area
    rounds: int
    settled: bool
    groups: Sequence[Group]
    profiles: Mapping[int, str] = {}  # the new one of each member, in a choice from the catalogue
    scope: str = ""  # what was sized for, in words


class _Pinned(NamedTuple):
    """A limit, fixed at the place, in the direction and under the arrangement that governed it."""

    question: Effect
    case: str
    allowed: float
    placing: Placing
    precamber: float  # its part of the answer, which no size changes


def check_written(sized: Sized, resized: ModelBase) -> None:
    """The file that the user gets must hold the structure that is reported."""
    assert isinstance(resized, Model)
    written, reported = volumes_of(resized.structure), sized.volumes * sized.scales
    if written.shape != reported.shape or not np.allclose(written, reported, rtol=1e-6, atol=0, equal_nan=True):
        raise NoAnswerError("the new sizes cannot be written as a problem file", hint="give each `scale` as one number")


class _Limit(NamedTuple):
    """An answer as a share of its limit, and the parts of that which go as 1/s and as s in each group."""

    usage: float
    flexible: Array
    heavy: Array


def least_volume(model: Model, cases: list[str], advance: Callable[[], None]) -> Sized:
    """An indeterminate structure can have several best designs, so a small one is sized from several starts."""
    analysis = Analysis(model)
    for own in analysis.in_use:
        own.need_linear("sizing by shares of the work")
    for drop in model.drops.values():
        raise InputError("sizing cannot follow a falling weight, whose force grows with the stiffness", drop.path)
    for stage in (stage for stage in model.stages.values() if "sections" in stage.changes):
        message = "sizing writes sections of its own, which a case's `sections` would not reach"
        raise InputError(message, (*stage.path, "sections"), "use the case's `section`", on_key=True)
    count = len(_Sizer(model, cases).weights)
    starts = STARTS if analysis.system.indeterminacy and count > 1 and len(model.structure.members) <= FEW else 1
    found: list[Sized] = []
    for n in range(starts):
        scatter = np.exp(1.5 * np.sin(n * np.arange(1.0, count + 1) ** 2))
        try:
            found.append(_from(scatter, _Sizer(model, cases), advance))
        except NoAnswerError:
            if n == starts - 1 and not found:
                raise
    return min(found, key=lambda sized: float(f"{np.nansum(sized.volumes * sized.scales):.6e}"))


def _from(start: Array, sizer: _Sizer, advance: Callable[[], None]) -> Sized:
    walk, best = _Walk(start, sizer.weights, sizer.model.sizing), None
    for rounds in range(1, MOST_ROUNDS + 1):
        # Late on, a design that is safe matters more than the last gram.
        sizer.aim = AIM - 1e-6 * max(rounds - 0.8 * MOST_ROUNDS, 0) ** 2
        limits, worst = sizer.limits(walk.scales)
        is_safe = (worst.usage or 0) <= 1
        if is_safe and (best is None or sizer.weights @ walk.scales <= sizer.weights @ best):
            best = walk.scales
        if walk.has_settled and (is_safe or (worst.usage or 0) > 1.0001):
            break
        walk.step(limits)
        advance()
    if best is None:
        raise _out_of_reach(sizer.model, worst)
    return Sized(sizer.of_members(best), sizer.volumes, rounds, walk.has_settled, sizer.groups)


class _Walk:
    """The scales from round to round. One that turns back is given less room to move, which stops it from swinging."""

    def __init__(self, start: Array, weights: Array, bounds: Sizing) -> None:
        self.weights, self.bounds = weights, (bounds.smallest, bounds.largest)
        self.scales = np.clip(start, *self.bounds)
        self.reach, self.last, self.prices = np.ones(len(weights)), np.zeros(len(weights)), np.zeros(0)
        self.has_settled = False

    def step(self, limits: list[_Limit]) -> None:
        shares = self.weights * self.scales / (self.weights @ self.scales)
        low, high = (np.clip(self.scales * np.exp(way * self.reach), *self.bounds) / self.scales for way in (-1, 1))
        factors, self.prices = _dual_step(limits, shares, low, high, self.prices)
        step = np.log(factors)
        self.reach = np.where(step * self.last < 0, 0.6 * self.reach, np.minimum(1.15 * self.reach, 3))
        self.scales, self.last = np.clip(self.scales * factors, *self.bounds), step
        # Among hundreds of sizes some go on trading volume for dozens of rounds, which gains a millionth of it.
        moved, gained = (1e-2, 1e-6) if len(step) > MANY else (1e-3, 1e-8)
        self.has_settled = bool(abs(step).max() < moved and abs(shares @ step) < gained)


class _Sizer:
    def __init__(self, model: Model, cases: list[str]) -> None:
        self.model, structure, self.aim = model, model.structure, AIM
        self.asked = limited(model, cases)
        sections = [structure.sections[member.section] for member in structure.members]
        self.volumes = volumes_of(structure)
        deforming = {m.name for m, s in zip(structure.members, sections) if m.type != "spring" and any(s.stiffness)}
        free = [i for i, m in enumerate(structure.members) if m.name in deforming and i not in model.sizing.fixed]
        if bare := [i for i in free if np.isnan(self.volumes[i])]:
            names = listed(structure.members[i].name for i in bare)
            raise InputError(
                f"a volume needs an area, and there is none in {names}",
                structure.member_paths[bare[0]],
                "give `A` or a `shape` in the section",
            )
        if not free:
            raise InputError("no member may change its size", ("sizing",) if model.sizing.fixed else ())
        self.groups = groups_of(model, set(free))
        self.owners = {m: g for g, group in enumerate(g for g in self.groups if g.is_free) for m in group.members}
        self.free, self.group = np.array(free), np.array([self.owners[member] for member in free])
        self.weights = self._by_group(self.volumes)
        self.peaks: list[_Pinned] = []
        self.watched: set[Watched] = set()

    def _by_group(self, values: Array) -> Array:
        return np.bincount(self.group, values[self.free])

    def of_members(self, scales: Array) -> Array:
        every = np.ones(len(self.volumes))
        every[self.free] = scales[self.group]
        return every

    def limits(self, scales: Array) -> tuple[list[_Limit], Check]:
        analysis = Analysis(scaled_model(self.model, self.of_members(scales)))
        checks = list(self._upper_checks(analysis))
        lower = [lower_check(dispatch.answer(analysis, q, case), analysis) for q, case in self.asked if q.at_least]
        now = list(map(_pinned, checks))
        limits = [limit for each in (*now, *self.peaks) for limit in self._either_way(analysis, each)]
        limits += [self._from_below(analysis, check) for check in lower]
        moved = [each for each, check in zip(now, checks) if check.answer.point and (check.usage or 0) > 0.9]
        earlier = [p for p in self.peaks if not any(_near(self.model, p, q) for q in moved)]
        self.peaks = [*earlier, *moved][-MOST_PEAKS * len(self.asked) :]
        return limits, max([*checks, *lower], key=lambda check: check.usage or 0)

    def _upper_checks(self, analysis: Analysis) -> Iterator[Check]:
        """A large structure has too many spans to give each a unit load, so the worst of each group stands for it."""
        is_large = len(self.volumes) > FEW
        analysis.states(list(dict.fromkeys(case for _, case in self.asked)))
        by_span = [(question, case) for question, case in self.asked if is_large and is_by_span(question)]
        for question, case in self.asked:
            if question.limit and not (is_large and is_by_span(question)):
                yield from limit_checks(dispatch.answer(analysis, question, case), analysis)
        uses = [usages(analysis, *each) for each in by_span]
        watched = governing_spans(analysis, by_span, uses, self.owners)
        if len(watched) > MANY:  # most never bind, so each is watched only once it has been among the worst
            self.watched.update(sorted(watched, key=lambda each: (-uses[each[0]][each[1]], each))[:NEW_SPANS])
            watched = set(self.watched)
        for n, (_, case) in enumerate(by_span):
            if self.model.moving_load(case) and uses[n].max() < 1 / NEAR_THING:  # the envelope may be a little low
                watched |= {(n, span) for span in np.flatnonzero(uses[n] > NEAR_THING).tolist()}
        yield from (span_check(analysis, *by_span[n], span) for n, span in sorted(watched))

    def _either_way(self, analysis: Analysis, pinned: _Pinned) -> Iterator[_Limit]:
        """The answer may not pass the limit in either direction."""
        value, flexible, heavy = self._linearised(analysis, pinned)
        for sense in (1 / pinned.allowed / self.aim, -1 / pinned.allowed / self.aim):
            yield _Limit(sense * value, sense * flexible, sense * heavy)

    def _from_below(self, analysis: Analysis, check: Check) -> _Limit:
        usage, rate = (each / self.aim for each in demand(check))
        if isinstance(check.answer.question, Modal):
            shares = self._by_group(sum(mode_shares(check.answer).values(), np.zeros(len(self.volumes))))
            return _Limit(usage, rate * shares, 0 * shares)
        _, flexible, heavy = self._linearised(analysis, _pinned(check))
        return _Limit(usage, rate * flexible, rate * heavy)

    def _linearised(self, analysis: Analysis, pinned: _Pinned) -> tuple[float, Array, Array]:
        """The answer, and the parts of it that go as 1/s and as s in each group."""
        question, case, _, placing, precamber = pinned
        arranged = analysis.keeping(placing, lambda: analysis.arranged(placing)) if any(placing) else analysis
        moved, shares, weights = precamber, np.zeros(len(self.volumes)), np.zeros(len(self.volumes))
        for name, factor, motion, real in stage_by_stage(arranged, question, case):
            work = virtual_work(motion, real)
            moved += factor * as_float(work.total())
            shares += factor * sum(work.only(STRAINS).members.values(), 0 * shares)
            weights += factor * weight_work(analysis.model, name, motion)
        value = moved if question.is_movement else as_float(reading(arranged.state(case), question))
        if isinstance(question, Stress):  # which also falls as its own section grows
            shares[question.sides[0].member] += value
        return value, self._by_group(shares), self._by_group(weights)


def _pinned(check: Check) -> _Pinned:
    answer = check.answer
    placing = answer.arrangement.placing if answer.arrangement else Placing()
    precamber = as_float(answer.work.only(("precamber",)).total()) if answer.work else 0
    return _Pinned(pinned_question(answer), answer.case, as_float(check.allowed), placing, precamber)


def _near(model: Model, a: _Pinned, b: _Pinned) -> bool:
    first, second = a.question.point, b.question.point
    if not (first and second) or first.member != second.member:
        return False
    if (a.question.path, a.case, a.placing.off) != (b.question.path, b.case, b.placing.off):
        return False
    return abs(as_float((first.position - second.position) / model.structure.members[first.member].length)) < 0.2


def _scaled_structure(structure: Structure, scales: Array) -> Structure:
    pairs = [(member.section, scale) for member, scale in zip(structure.members, scales.tolist())]
    numbers = {pair: n for n, pair in enumerate(dict.fromkeys(pairs))}
    sections = [_scaled(structure.sections[section], scale) for section, scale in numbers]
    members = [member._replace(section=numbers[pair]) for member, pair in zip(structure.members, pairs)]
    return replace(structure, members=members, sections=Sections(sections))


def scaled_model(model: Model, scales: Array) -> Model:
    """A member has the same scale in every stage."""
    every = dict.fromkeys([model.structure, *(stage.structure for stage in model.stages.values())])
    scaled = {structure: _scaled_structure(structure, scales) for structure in every}
    stages = {case: stage._replace(structure=scaled[stage.structure]) for case, stage in model.stages.items()}
    weights = {case: {m: w * scales[m] for m, w in by.items()} for case, by in model.own_weight.items()}
    cases = {
        case: model.cases[case] + Loading(load for m, w in by.items() for load in (w * (scales[m] - 1)).loads)
        for case, by in model.own_weight.items()
    }
    model = replace(
        model.with_cases(cases), structure=scaled[model.structure], own_weight=weights, stages=stages, solvers={}
    )
    return with_removals(model) if model.removals else model


def _scaled(section: Section, scale: float) -> Section:
    stiffness = tuple(curve and curve * scale for curve in section.stiffness)
    compliance = tuple(curve and curve / scale for curve in section.compliance)
    fibres = section.fibres
    fibres = fibres and fibres._replace(axial=fibres.axial / scale, y=fibres.y / scale, z=fibres.z / scale)
    about_y, about_z = (curve and curve / scale for curve in section.strut)
    return section._replace(stiffness=stiffness, compliance=compliance, fibres=fibres, strut=(about_y, about_z))


def _dual_step(limits: list[_Limit], volume: Array, low: Array, high: Array, prices: Array) -> tuple[Array, Array]:
    """Minimise volume · t subject to  a · (1/t − 1) + b · (t − 1) ≤ 1 − usage, with a and b not negative."""
    usage, flexible, heavy = (np.array(column) for column in zip(*limits))
    a = np.maximum(flexible, 0) + np.maximum(-heavy, 0)
    b = np.maximum(-flexible, 0) + np.maximum(heavy, 0)

    def factors(price: Array) -> Array:
        return np.asarray(np.clip(np.sqrt(price @ a / (volume + price @ b)), low, high))

    def dual(price: Array) -> tuple[float, Array]:
        t = factors(price)
        excess = usage - 1 + a @ (1 / t - 1) + b @ (t - 1)
        return -(volume @ (t - 1) + price @ excess), -excess

    start = (
        np.append(prices, np.zeros(len(limits)))[: len(limits)] if prices.any() else np.maximum(usage, 0) / len(limits)
    )
    options = {"ftol": 0, "gtol": 1e-11, "maxiter": 500}
    found = minimize(dual, start, jac=True, method="L-BFGS-B", bounds=[(0, 1e6)] * len(limits), options=options)
    return factors(found.x), found.x


def _out_of_reach(model: Model, worst: Check) -> NoAnswerError:
    answer, shown = worst.answer, formatter_of(worst.answer)
    imposed = answer.work.only(IMPOSED).terms() if answer.work else {}
    causes = listed(
        {"thermal": "temperature", "imposed": "imposed strain"}.get(term, term)
        for term, value in imposed.items()
        if not shown.is_zero(value)
    )
    message = f"no sizes meet the limit of {worst.text} on {answer.question.name} in case {answer.case}"
    if worst.kind == "limit" and (alone := abs(as_float(total(imposed.values())))) > as_float(worst.allowed):
        size = f"{plain(shown.expr(alone))} {shown.unit}".strip()
        hint = "no stiffness undoes that; ease the limit or the cause"
        return NoAnswerError(f"{message}: {causes} alone gives {size}", answer.question.path, hint)
    bounds = f"with scales from {model.sizing.smallest:g} to {model.sizing.largest:g}"
    hint = "raise `max` in `sizing`, or stiffen the springs and the fixed members"
    return NoAnswerError(f"{message}: {bounds} the nearest found is {nearest_found(worst)}", answer.question.path, hint)
