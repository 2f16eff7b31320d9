"""The internal forces of every member: at its two ends, and the least and the greatest along it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np

from vwcalc.algebra.curve import Curve, horner
from vwcalc.algebra.field import Field
from vwcalc.algebra.numeric.extremes import TIE, Piece, candidates
from vwcalc.algebra.numeric.floats import FLOATS, ROUND_OFF
from vwcalc.algebra.peaks import largest
from vwcalc.algebra.scalars import Array, Scalar
from vwcalc.errors import InputError, NoClosedFormError
from vwcalc.mechanics.members.batches import batches, single
from vwcalc.mechanics.state import State
from vwcalc.model.structure import Structure, is_angular

HALVINGS = 50  # of a bracket on a root, which is then as narrow as a float can tell


class ForceRange(NamedTuple):
    """Of one force, with an entry for each member.

    In exact work an extreme that has no one formula is a float; or None, if some symbol has no value.
    """

    start: Array
    end: Array
    least: Array
    least_at: Array
    greatest: Array
    greatest_at: Array
    is_sampled: bool = False  # whether some extreme holds at many values of the symbols, but is not proved for all


def whole_members(structure: Structure) -> list[list[int]]:
    """The parts of each member that the file has. The arm to an offset end is none."""
    members, inner = structure.members, structure.inner
    own = (i for i, member in enumerate(members) if not (inner.offset_ends and inner.is_arm(member.nodes)))
    return [list(parts) for _, parts in groupby(own, lambda i: members[i].name)]


def force_ranges(state: State, members: Sequence[Sequence[int]]) -> dict[int, ForceRange]:
    return _exactly(state, members) if state.field.exact else _in_floats(state.for_screening(), members)


def _in_floats(state: State, members: Sequence[Sequence[int]]) -> dict[int, ForceRange]:
    structure, parts = state.structure, [part for some in members for part in some]
    owners, origins = np.zeros(len(structure.members), int), np.array([each.origin for each in structure.members])
    owners[parts] = np.repeat(np.arange(len(members)), list(map(len, members)))
    traced = [(batch, state.along(batch).forces) for batch in batches(structure, parts, [state.loading])]
    ranges = {}
    for force in structure.kind.forces:
        stretches = [(b.members, b.cuts[j], b.cuts[j + 1], on[j][force]) for b, on in traced for j in b.stretches]
        part, x, value, order = map(np.concatenate, zip(*_candidates(stretches)))
        along = np.lexsort((x, order, part))
        part, x, value = part[along], x[along], value[along]
        ranges[force] = _range(owners[part], origins[part] + x, value, state.scale_of(is_angular(force)))
    return ranges


def _candidates(stretches: Sequence[tuple[Sequence[int], Any, Any, Curve]]) -> Iterator[tuple[Array, ...]]:
    """Each place where an extreme may be: its member, its x, the value, and the number of its stretch.

    Polynomials of one degree are searched as one array.
    """
    by_degree: dict[int, list[Array]] = defaultdict(list)
    for order, (members, start, end, curve) in enumerate(stretches):
        if curve.is_polynomial:
            powers = curve.substituted(FLOATS, end - start, start).coefficients or [0]
            rows: list[Any] = [members, start, end, order, *powers]
            by_degree[len(powers)].append(np.array(np.broadcast_arrays(*rows), float))
        else:
            x, value = np.array([(peak.position, peak.value) for peak in candidates([Piece(start, end, curve)])]).T
            yield np.full(len(x), members[0]), x, value, np.full(len(x), order)
    for columns in by_degree.values():
        part, first, last, number, *powers = np.hstack(columns)
        t = _turning_points(np.array(powers))
        found = np.broadcast_arrays(part.astype(int), first * (1 - t) + last * t, horner(powers, t), number, t)
        yield tuple(each.ravel() for each in found[:4])


def _turning_points(a: Array) -> Array:
    """Rising from 0 to 1, with every place among them where a polynomial turns. Each column of `a` is one.

    Its slope is monotonic between the slope's own turning points, so each gap holds one root at most.
    """
    zeros = np.zeros((1, a.shape[1]))
    if len(a) < 3:
        return np.vstack([zeros, zeros + 1])
    slope = a[1:] * np.arange(1, len(a))[:, None]
    edges = _turning_points(slope)
    low, high, signs = edges[:-1], edges[1:], np.sign(horner(list(slope), edges))
    if len(slope) == 2:
        is_inside = signs[0] * signs[1] < 0
        return np.vstack([zeros, np.where(is_inside, -slope[0], 0) / np.where(is_inside, slope[1], 1), zeros + 1])
    for _ in range(HALVINGS):
        middle = (low + high) / 2
        is_beyond = np.sign(horner(list(slope), middle)) == signs[:-1]
        low, high = np.where(is_beyond, middle, low), np.where(is_beyond, high, middle)
    return np.vstack([zeros, np.where(signs[:-1] * signs[1:] < 0, (low + high) / 2, edges[:-1]), zeros + 1])


def _range(owners: Array, x: Array, values: Array, scale: float) -> ForceRange:
    """From the candidates in their order along the members. Of equal peaks, the first is taken."""
    starts = np.flatnonzero(np.diff(owners, prepend=-1))
    slack = TIE * np.maximum.reduceat(abs(values), starts) + ROUND_OFF * scale

    def peak(heights: Array) -> tuple[Array, Array]:
        tops = np.maximum.reduceat(heights, starts)
        is_a_peak = heights >= (tops - slack)[owners]
        first = np.minimum.reduceat(np.where(is_a_peak, np.arange(len(x)), len(x)), starts)
        return values[first], x[first]

    return ForceRange(values[starts], values[np.append(starts[1:], len(x)) - 1], *peak(-values), *peak(values))


def _exactly(state: State, members: Sequence[Sequence[int]]) -> dict[int, ForceRange]:
    field, structure, rows = state.field, state.structure, defaultdict(list)
    for parts in members:
        own = [single(structure, part, [state.loading]) for part in parts]
        traced = [(batch, state.along(batch).forces) for batch in own]
        for force in structure.kind.forces:
            pieces = [
                Piece(b.cuts[j], b.cuts[j + 1], forces[j][force].map(field.simplify), b.index)
                for b, forces in traced
                for j in b.stretches
            ]
            ends = pieces[0].curve.at(field, pieces[0].start), pieces[-1].curve.at(field, pieces[-1].end)
            (*least, unsure), (*greatest, doubtful) = (_extreme(structure, pieces, sign) for sign in (-1, 1))
            rows[force].append(
                (*(field.simplify(end * field.one) for end in ends), *least, *greatest, unsure or doubtful)
            )
    return {
        force: ForceRange._make([*np.array(each, object).T[:6], any(row[6] for row in each)])
        for force, each in rows.items()
    }


def _extreme(structure: Structure, pieces: Sequence[Piece], sign: int) -> tuple[Scalar | None, Scalar | None, bool]:
    """The value, its place, and whether it is unproved."""
    field = structure.field
    if _is_constant(field, pieces):
        return field.simplify(pieces[0].curve.constant * field.one), structure.offset(pieces[0].member), False
    pieces = [piece._replace(curve=piece.curve * sign) for piece in pieces]
    try:
        peak = largest(field, pieces)
    except (NoClosedFormError, InputError):
        if field.ranks.keys() - field.values.keys():
            return None, None, False
        number = partial(_number, field)
        peak = largest(FLOATS, [piece.in_floats(number) for piece in pieces])
        return peak.value * sign, number(structure.offset(pieces[peak.piece].member)) + peak.position, False
    return peak.value * sign, structure.offset(pieces[peak.piece].member) + peak.position, peak.is_sampled


def _number(field: Field, value: Scalar) -> float:
    return field.value(value * field.one) or 0.0


def _is_constant(field: Field, pieces: Sequence[Piece]) -> bool:
    first = pieces[0].curve
    return all(p.curve.is_constant and field.is_zero((p.curve.constant - first.constant) * field.one) for p in pieces)
