"""The verdicts on one set of forces: the real ones, or those of a unit load.

Where the structure is indeterminate, a unit load may take any route to the ground. A line is then right if some
self-stress fits it together with the right lines before it.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Iterator, Mapping, Sequence

import numpy as np

from vwcalc.algebra.scalars import Array
from vwcalc.errors import NoAnswerError
from vwcalc.marking.free_bodies import FreeBodies
from vwcalc.marking.lines import Line, Verdict
from vwcalc.marking.reference import Reference, Sample, State
from vwcalc.marking.typed import EQUAL
from vwcalc.model.structure import MOMENT, SHEAR

ROUNDING = 0.15  # of a force, the most that is put down to the rounding of earlier lines
Condition = tuple[Array, Array, Array]  # rows on q, what they must give, and how nearly


class Context:
    """What every part of the marking shares."""

    def __init__(self, reference: Reference, seconds: float) -> None:
        self.reference, self.bodies, self.seconds = reference, FreeBodies(reference), seconds
        self._end = time.monotonic() + seconds

    def keep_time(self) -> None:
        if time.monotonic() > self._end:
            raise NoAnswerError(f"the marking took more than {self.seconds:g} s", hint="allow more with --timeout")


def fitted(ways: Array, conditions: Sequence[Condition]) -> Array | None:
    """The least mix of the ways that meets every condition, if one does."""
    rows, wanted, slack = map(np.concatenate, zip(*conditions))
    free = rows @ ways
    free[abs(free) < 1e-10 * (abs(rows) @ abs(ways).max(axis=1, initial=0))[:, None]] = 0
    mix = np.linalg.lstsq(free / slack[:, None], wanted / slack, rcond=1e-11)[0]
    # Least squares shares the rounding out less evenly than the best fit would.
    allowed = slack * np.where(abs(free).any(axis=1), 1.5, 1)
    return np.asarray(ways @ mix) if (abs(free @ mix - wanted) <= allowed).all() else None


class Forces:
    """A state as the student has it, built up line by line."""

    def __init__(self, context: Context, base: State, is_free: bool, signs: Mapping[Line, int]) -> None:
        self.context, self.reference, self.base, self.signs = context, context.reference, base, signs
        self.state = base  # the true one, by the student's route
        self.ways = self.reference.self_stresses[:, : None if is_free else 0]
        self.conditions: list[Condition] = []
        self.verdicts: dict[Line, Verdict] = {}
        self.also: Callable[[Sample], Array] | None = None  # another way to these forces, from earlier parts
        self.has_slip = False
        self._shifts: dict[int, Array | None] = {}  # by the number of lines judged

    def typed(self, line: Line) -> Array:
        """In the structure's own signs."""
        return self.signs.get(line, 1) * line.values

    def slack(self, line: Line) -> Array:
        is_nought = not (line.values.any() or self.reference.is_symbolic)
        return line.slack + (1e-5 if is_nought else EQUAL / 10) * self.reference.size(self.base, line.sample.force)

    def admits(self, condition: Condition) -> bool:
        """If so, it holds from now on."""
        shift = fitted(self.ways, [*self.conditions, condition])
        if shift is not None and self.ways.size:
            self.conditions.append(condition)
            self.state = self.base._replace(shift=self.base.shift + shift)
        return shift is not None

    def judge(self, line: Line) -> Verdict:
        self.context.keep_time()
        verdict = self.verdicts[line] = self._verdict(line)
        self.has_slip |= verdict != "right"
        return verdict

    def _verdict(self, line: Line) -> Verdict:
        values, slack = self.typed(line), self.slack(line)
        if not line.has_its_unit:
            return "wrong"
        if self.admits((line.sample.rows, values - self.base.of(line.sample), slack)):
            return "right"
        error = values - self.state.of(line.sample)
        if not self.has_slip and abs(error).max() > ROUNDING * self.reference.size(self.base, line.sample.force):
            return "wrong"
        if any((abs(error - each) <= slack).all() for each in self._handed_on(line)):
            return "follows" if self.has_slip else "right"
        return "wrong"

    def _errors(self) -> list[tuple[Line, Array]]:
        found = [(line, self.typed(line) - self.state.of(line.sample)) for line in self.verdicts]
        noise = 1e-10
        return [
            (line, e * (abs(e).max() > noise * self.reference.size(self.base, line.sample.force))) for line, e in found
        ]

    def _handed_on(self, line: Line) -> Iterator[Array]:
        """Each error that the earlier lines can hand on to this one."""
        errors, sample = self._errors(), line.sample
        if self.also:
            yield self.also(sample) - self.state.of(sample)
        if not any(error.any() for _, error in errors):
            return
        if (shift := self._wrong_redundants()) is not None:
            yield sample.rows @ shift
        for earlier, error in errors:
            if error.any():
                yield from self._copied(line, earlier, error)
        yield from self.context.bodies.errors(sample, [(earlier.sample, error) for earlier, error in errors])

    def _wrong_redundants(self) -> Array | None:
        """The self-stress that the lines so far differ from the truth by, if that is all that is wrong with them."""
        if (count := len(self.verdicts)) not in self._shifts:
            conditions = [(line.sample.rows, error, self.slack(line)) for line, error in self._errors()]
            self._shifts[count] = fitted(self.reference.self_stresses, conditions) if conditions else None
        return self._shifts[count]

    def _copied(self, line: Line, earlier: Line, error: Array) -> Iterator[Array]:
        """By symmetry, by the same mistaken sign, or by going on from the formula before."""
        true, before = self.state.of(line.sample), self.state.of(earlier.sample)
        forces = earlier.sample.force, line.sample.force
        if forces[0] == forces[1] and len(true) == len(before):
            for sign, order in ((sign, order) for sign in (1, -1) for order in (1, -1)):
                if np.allclose(true, sign * before[::order], rtol=1e-6, atol=1e-9 * abs(true).max()):
                    yield sign * error[::order]
        if not (line.stretch and earlier.stretch and line.stretch.track.offsets == earlier.stretch.track.offsets):
            return
        if forces[0] == forces[1] and (abs(error + 2 * before) <= self.slack(earlier)).all():
            yield -2 * true
        curve = np.polynomial.Polynomial.fit(earlier.t, error, 4)
        if forces[0] == forces[1]:
            yield curve(line.t)
        elif forces == (MOMENT, SHEAR):
            yield curve.deriv()(line.t)
        elif forces == (SHEAR, MOMENT):
            yield from (curve.integ(lbnd=end)(line.t) for end in (line.stretch.low, line.stretch.high))

    def own(self, sample: Sample) -> Array:
        """The student's values where the working has them, and elsewhere the true ones."""
        values = self.state.of(sample)
        if self.has_slip and (shift := self._wrong_redundants()) is not None:
            values = values + sample.rows @ shift
        for line in (line for line in self.verdicts if line.sample.force == sample.force):
            if sample.node is not None and line.sample.node == sample.node:
                values = self.typed(line)
            start = 0
            for piece in sample.pieces:
                part = slice(start, start := start + len(piece.places))
                if line.stretch and line.covers(piece):
                    values[part] = self.signs.get(line, 1) * line.at(line.stretch.t(piece))[0]
        return values
