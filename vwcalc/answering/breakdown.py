"""The parts of an answer: its terms, its members' shares, its pieces, and its envelope over the cases."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cmp_to_key

import numpy as np

from vwcalc.algebra.numeric.extremes import Piece
from vwcalc.algebra.scalars import Scalar, as_float, total
from vwcalc.answering.formatters import formatter_of
from vwcalc.errors import OpenOrderError
from vwcalc.mechanics.work import Work
from vwcalc.model.loads import Point
from vwcalc.model.structure import Structure
from vwcalc.solving.answer import Answer


def terms_of(answer: Answer) -> dict[str, Scalar]:
    shown = formatter_of(answer)
    if answer.work is None:
        return {}
    terms = {term: value for term, value in answer.work.terms().items() if not shown.is_zero(value)}
    return dict.fromkeys(terms, answer.value) if len(terms) == 1 and shown.field.exact else terms


def components_of(answer: Answer) -> list[tuple[int, Scalar]]:
    return [(i, part) for i, part in enumerate(answer.components) if i in answer.structural.structure.kind.freedoms]


def position_of(structure: Structure, point: Point) -> Scalar:
    return structure.offset(point.member) + point.position


def pieces_in_file_x(answer: Answer) -> list[Piece]:
    """In a beam, x runs from its left end, and neighbours that have one equation are one piece."""
    field, structure = answer.model.field, answer.structural.structure
    pieces: list[Piece] = []
    for start, end, curve, member in answer.pieces:
        offset = structure.offset(member)
        piece = Piece(
            start + offset, end + offset, curve.substituted(field, field.one, -offset).map(field.simplify), member
        )
        if pieces and (structure.is_beam or pieces[-1].member in structure.parts(member)):
            gaps = [
                (piece.curve - pieces[-1].curve).at(field, piece.start + (end - start) * n / 7) for n in range(1, 8)
            ]
            if all(field.is_zero(gap, answer.scale) for gap in gaps):
                piece = pieces.pop()._replace(end=piece.end)
        pieces.append(piece)
    return pieces


def work_by_name(answer: Answer) -> dict[str, dict[str, Scalar]]:
    """The work by member, or by support for a spring or a settlement, and then by term."""
    if answer.work is None:
        return {}
    structure, field = answer.structural.structure, answer.model.field
    members = [member.name for member in structure.members]
    supports = [f"support {structure.names[link.node]}" for link in answer.structural.all_links]
    shares: dict[str, dict[str, Scalar]] = {}
    for names, by_term in ((members, answer.work.members), (supports, answer.work.links)):
        for index in np.flatnonzero(sum(array.astype(bool) for array in by_term.values())).tolist():
            for term, array in by_term.items():
                if not field.is_zero(array[index], answer.scale / 100 if answer.scale else 0):
                    entry = shares.setdefault(names[index], {})
                    entry[term] = entry.get(term, 0) + array[index]
    return shares


def envelope(group: Sequence[Answer]) -> tuple[Answer, Answer] | None:
    """The lowest and the highest of one question's answers, if there are several and their order is known."""
    if len(group) < 2 or group[0].pieces or len({answer.model.field for answer in group}) > 1:
        return None
    try:
        order = cmp_to_key(lambda a, b: group[0].model.field.compare(a.value, b.value))  # type: ignore[attr-defined]
        return min(group, key=order), max(group, key=order)
    except OpenOrderError:
        return None


def amplification(answer: Answer) -> float | None:
    """The second-order value over the first-order one."""
    if answer.first_order is None or formatter_of(answer).is_zero(answer.first_order):
        return None
    return as_float(answer.value / answer.first_order)


def energy_shares(answer: Answer, energy: Work) -> dict[str, float]:
    """Of a mode's strain energy, by member or support."""
    shares = work_by_name(replace(answer, work=energy.scaled(1 / energy.total()), scale=1))
    return {name: as_float(total(by_term.values())) for name, by_term in shares.items()}
