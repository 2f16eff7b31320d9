"""The verdicts on the terms of the work, and what they add up to."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from vwcalc.algebra.calculus import integral
from vwcalc.algebra.formula import tree
from vwcalc.algebra.formula.tree import Expr
from vwcalc.errors import InputError, KeyPath, NoClosedFormError
from vwcalc.marking import hints, terms, typed
from vwcalc.marking.lines import Mark, Verdict, sense_of
from vwcalc.marking.statics import Forces
from vwcalc.marking.stretches import node_named, readings
from vwcalc.marking.terms import IMPOSED, Part, Values, work
from vwcalc.marking.typed import EQUAL, Scope, Typed
from vwcalc.marking.working import INTEGRAL, filled
from vwcalc.mechanics.terms import TERMS
from vwcalc.reading.syntax import entries
from vwcalc.reading.syntax.entries import Entry

_SPELLINGS = {"temperature": "thermal", "lack of fit": "misfit"}


class Meaning(NamedTuple):
    """One thing that a line may stand for: some terms, with or without their stiffness."""

    parts: Sequence[Part]  # as the line has them
    counted: Sequence[Part]  # as they count in the answer
    style: str
    factor: float


class Term(NamedTuple):
    value: float
    meaning: Meaning
    meanings: Sequence[Meaning]  # of the same parts
    verdict: Verdict


def _key(part: Part) -> object:
    return part.term, part.node, tuple(part.sample.pieces)


class Integrals:
    def __init__(self, real: Forces, unit: Forces, scope: Scope) -> None:
        self.real, self.unit, self.scope, self.reference = real, unit, scope, real.reference
        self.terms: list[Term] = []
        self.named: set[object] = set()  # the imposed parts that have a line with their `term`

    @cached_property
    def everywhere(self) -> list[Part]:
        return terms.everywhere(self.reference)

    def true(self, parts: Sequence[Part]) -> float:
        return work(parts, self.unit.state.of, self.real.state.of)

    def own(self, parts: Sequence[Part]) -> float:
        return work(parts, self.unit.own, self.real.own)

    def gross(self, parts: Sequence[Part]) -> float:
        """The size that the terms could have, for judging round-off."""
        size = self.reference.size
        real, unit = (
            lambda s, f=forces: np.full(len(s.real), size(f.base, s.force)) for forces in (self.real, self.unit)
        )
        return sum(abs(work([part], unit, real)) for part in parts)

    def note_term(self, raw: Any, path: KeyPath) -> None:
        """A line that names no term cannot stand for one that another line names."""
        entry = filled(raw, path, INTEGRAL)
        if "term" in entry and "value" in entry:
            self.named |= {_key(part) for parts in self._parts(entry, path) for part in parts if part.term in IMPOSED}

    def judge(self, raw: Any, path: KeyPath, name: str) -> Iterator[Mark]:
        entry = filled(raw, path, INTEGRAL)
        if "value" not in entry:
            return
        self.real.context.keep_time()
        given = typed.read(entry["value"], (*path, "value"), self.scope)
        sense_of(given, "", "")
        meanings = [meaning for parts in self._parts(entry, path) for meaning in self._meanings(parts, given)]
        verdict, meaning = self._verdict(given, meanings)
        self.terms.append(Term(given.value, meaning, [m for m in meanings if m.counted is meaning.counted], verdict))
        true, own = (meaning.factor * each(meaning.parts) for each in (self.true, self.own))
        hint = ""
        if verdict == "wrong":
            hint = hints.by_size(given.value, own, float(given.at()[1][0])) or hints.INTEGRATION
        size = meaning.factor * self.gross(meaning.parts)
        expected = self._formula(meaning) if self.scope.is_symbolic else hints.number(true, size)
        yield Mark(name, given.path, given.text, verdict, expected, typed.length_unit(given, self.scope), hint=hint)

    def _parts(self, entry: Entry, path: KeyPath) -> Iterator[list[Part]]:
        """Each set of terms that the line may be the sum of."""
        reference, word = self.reference, entry.get("term", "")
        term = word and entries.word(_SPELLINGS.get(str(word), word), (*path, "term"), TERMS)
        if "at" in entry:
            entries.only(entry, path, ("at", "term", "value"), "beside `at`")
            node = node_named(reference, entry["at"], (*path, "at"))
            places = [[part for part in self.everywhere if part.node == node]]
        elif term and entry.keys() == {"term", "value"}:
            places = [self.everywhere]
        elif entry.keys() == {"value"}:
            places = [[part for part in self.everywhere if part.node is None]]
        else:
            stretches = readings(reference, entry, path)
            places = [list(terms.along(reference, each.pieces(reference, as_typed=True))) for each in stretches]
        for parts in places:
            if term:
                yield [part for part in parts if part.term == term]
                continue
            parts = [part for part in parts if _key(part) not in self.named] or parts
            by_term = [[part for part in parts if part.term == each] for each in TERMS]
            present = [
                each for each in by_term if abs(self.own(each)) + abs(self.true(each)) > 1e-10 * self.gross(each)
            ]
            elastic = [part for part in parts if part.term not in IMPOSED]
            is_unstrained = not any(each[0].term not in IMPOSED for each in present)
            yield from [*present, *[elastic] * ((is_unstrained and bool(elastic)) or len(present) != 1), parts]

    def _meanings(self, parts: list[Part], given: Typed) -> Iterator[Meaning]:
        factors = terms.stiffnesses(self.reference, parts)
        if all(part.lengths is not None for part in parts) and len({part.term for part in parts}) == 1:
            bare = [part._replace(weights=part.lengths) for part in parts if part.lengths is not None]
            yield Meaning(bare, parts, "without", 1)
        for style, factor in factors.items():
            if not (style == "printed" and (given.has_units or self.scope.is_symbolic)):
                yield Meaning(parts, parts, style, factor)

    def _verdict(self, given: Typed, meanings: Sequence[Meaning]) -> tuple[Verdict, Meaning]:
        value, slack = (float(each[0]) for each in given.at())
        used = [term.meaning.style for term in self.terms if term.verdict != "wrong" and term.value]
        meanings = sorted(meanings, key=lambda meaning: meaning.style not in used)
        slacks = [slack + EQUAL / 100 * m.factor * self.gross(m.parts) + 1e-200 for m in meanings]
        has_slip = self.real.has_slip or self.unit.has_slip
        for meaning, allowed in zip(meanings, slacks):
            if abs(value - meaning.factor * self.true(meaning.parts)) <= allowed:
                self._on_a_route(meaning, value, allowed, self.real.state.of)
                return "right", meaning
        for meaning, allowed in zip(meanings, slacks):
            if abs(value - meaning.factor * self.own(meaning.parts)) <= allowed:
                return "follows" if has_slip else "right", meaning
        divides = given.has_stiffness(self.scope.is_symbolic)

        def unlikeliness(m: Meaning) -> tuple[bool, bool, float]:
            apart = round(hints.apart(value, m.factor * self.own(m.parts)), 6)
            return divides not in (None, m.style == "with"), m.style not in used, apart

        nearest, allowed = min(zip(meanings, slacks), key=lambda pair: unlikeliness(pair[0]))
        if not self._on_a_route(nearest, value, allowed, self.real.own):
            return "wrong", nearest
        is_true = abs(value - nearest.factor * self.true(nearest.parts)) <= 1.5 * allowed
        return "follows" if self.real.has_slip and not is_true else "right", nearest

    def _on_a_route(self, meaning: Meaning, value: float, slack: float, real: Values) -> bool:
        """Where the unit forces that are stated leave their route open, a term helps to settle it."""
        if not (self.unit.ways.size and meaning.parts):
            return False
        row = meaning.factor * sum(part.rows(real) @ part.sample.rows for part in meaning.parts)
        rest = value - meaning.factor * work(meaning.parts, self.unit.base.of, real)
        return self.unit.admits((np.array([row]), np.array([rest]), np.array([slack])))

    def _formula(self, meaning: Meaning) -> Expr | None:
        """By the structure's own route, between the places where its forces change."""
        reference, state = self.reference, self.unit.state
        field, total = reference.field, 0 * reference.field.one
        if not hints.is_unshifted(reference, state) or (meaning.factor != 1):
            return None
        for part in meaning.parts:
            if part.lengths is None:
                return None
            (member, j, *ends), force = part.sample.pieces[0], part.sample.force
            if not np.allclose(ends, reference.cuts[member][j : j + 2]):
                return None
            batch, curves = reference.batches[member], [each.forces[j][force] for each in reference.along[member]]
            if meaning.style != "without":
                curves.append(batch.compliance[force])
            elif batch.first.parabola:
                return None
            with suppress(NoClosedFormError, InputError):
                total += integral(field, curves, *batch.cuts[j : j + 2])
                continue
            return None
        return field.formula(total * round(state.unit)) if meaning.parts else tree.ZERO

    def sums(self) -> Iterator[tuple[float, float]]:
        """What the lines add to the student's own work, and their plain sum, for each way to read the wrong ones."""
        styles = {meaning.style for term in self.terms if term.verdict == "wrong" for meaning in term.meanings}
        for style in sorted(styles) or [""]:
            change = total = 0.0
            for term in self.terms:
                others = (m for m in term.meanings if m.style == style and term.verdict == "wrong")
                meaning = next(others, term.meaning)
                value = term.value / meaning.factor * self._compliance(meaning)
                change, total = change + value - self.own(meaning.counted), total + value
            yield change, total

    def _compliance(self, meaning: Meaning) -> float:
        if meaning.parts is meaning.counted:
            return 1
        if abs(bare := self.own(meaning.parts)) > 1e-9 * self.gross(meaning.parts):
            return self.own(meaning.counted) / bare
        return float(meaning.counted[0].weights.sum() / meaning.parts[0].weights.sum())
