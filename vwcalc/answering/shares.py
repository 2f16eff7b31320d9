"""Each member's share of an answer. Tables, advice and pictures all take it from here."""

from __future__ import annotations

import numpy as np

from vwcalc.algebra.scalars import Array, Scalar
from vwcalc.methods.energy import ELASTIC, LASTING, STRAINS
from vwcalc.solving.answer import Answer

DIGITS = 9


def member_work(answer: Answer) -> Array:
    assert answer.work
    return answer.work.by_member(len(answer.structural.structure.members))


def strain_work(answer: Answer) -> Array:
    """The part of it that stiffening the member would lessen: not that of heat, a misfit or the springs at its ends."""
    assert answer.work
    is_spring = np.array([member.type == "spring" for member in answer.structural.structure.members])
    works = (answer.work.only(terms).by_member(len(is_spring)) for terms in (ELASTIC, STRAINS + LASTING))
    return np.where(is_spring, *works)


def share_of(answer: Answer, work: Scalar) -> float | None:
    """None where it hangs on a symbol. Round-off must not decide on which side of a half a per cent falls."""
    fraction = answer.model.field.value(work / answer.value)
    return None if fraction is None else round(fraction, DIGITS)


def shares_of(answer: Answer, works: Array) -> Array:
    """NaN where one hangs on a symbol."""
    if not answer.model.field.exact:
        return np.asarray(np.round(works / answer.value, DIGITS))
    return np.array([share_of(answer, work) for work in works], float)
