"""The worst arrangement of a pattern load.

At one point no search is needed: by reciprocity, one motion gives what every patch adds to the answer. Over a range,
each patch is solved once, and the envelope of their effects shows which arrangements to solve in full.
"""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import partial

from vwcalc.algebra.scalars import Scalar, as_float, total
from vwcalc.errors import InputError
from vwcalc.mechanics.motion import load_work, member_load_work
from vwcalc.mechanics.state import State
from vwcalc.methods.analysis import Analysis
from vwcalc.methods.envelope import Off, envelope_of
from vwcalc.methods.virtual_displacement import reciprocal_motion
from vwcalc.model.loads import LineLoad, Loading, Patch
from vwcalc.model.questions import Question


def arrangements(analysis: Analysis, question: Question, case: str) -> list[Off]:
    """The few among which the worst one is."""
    analysis.need_linear("a pattern load")
    if question.scope == "max":
        return envelope_of(analysis, question).worst(case, question)
    if question.quantity == "stress" and not question.signs:
        corners = [(int(question.detail[0] == "normal"), y, z) for y in (1, -1) for z in (1, -1)]
        return list(
            dict.fromkeys(
                off for signs in corners for off in _at_a_point(analysis, question._replace(signs=signs), case)
            )
        )
    if not (question.is_single or question.probes):
        hint = "ask for one direction at one point, or `at: max`; or name a case with no pattern load"
        raise InputError(
            f"no one arrangement of the pattern load is the worst for the {question.name}", question.path, hint
        )
    return _at_a_point(analysis, question, case)


def _at_a_point(analysis: Analysis, question: Question, case: str) -> list[Off]:
    model, field = analysis.model, analysis.field
    motion, sense = analysis.keeping(
        (Patch, question.path, question.signs), lambda: reciprocal_motion(analysis, question)
    )
    signs, factors = dict[tuple[str, int], int](), model.factors(case)
    for plain in factors.keys() & model.patches.keys():
        works = analysis.keeping(
            (Patch, question.path, question.signs, plain), partial(_works, model.patches[plain], motion)
        )
        size = 0 if field.exact else 1000 * max(abs(as_float(work)) for work in works)
        signs |= {
            (plain, n): field.sign(field.clean(work, size) * factors[plain] * sense) for n, work in enumerate(works)
        }
    ways = (1, -1) if question.in_size else (1,)
    return [frozenset(key for key, sign in signs.items() if sign != way) for way in ways]


def _works(patches: Sequence[Patch], motion: State) -> list[Scalar]:
    """Patches on different members are taken together, since one array then holds the work of each."""
    works = [
        total(load_work(load, motion) for load in patch.loads if not isinstance(load, LineLoad)) for patch in patches
    ]
    layers: dict[int, list[int]] = defaultdict(list)
    depth = Counter[str]()
    for n, patch in enumerate(patches):
        layers[depth[patch.name]].append(n)
        depth[patch.name] += 1
    for layer in layers.values():
        by_member = member_load_work(Loading(load for n in layer for load in patches[n].loads), motion)
        for n in layer:
            works[n] += total(
                by_member[m] for m in {load.member for load in patches[n].loads if isinstance(load, LineLoad)}
            )
    return works
