"""What second order, buckling and vibration need of a file."""

from __future__ import annotations

import re
from collections.abc import Iterable

from vwcalc import limits
from vwcalc.algebra.scalars import Scalar
from vwcalc.errors import InputError, KeyPath
from vwcalc.model.questions import LENGTH, Frequency, Modal, Question
from vwcalc.model.structure import X
from vwcalc.reading.quantities.values import Values
from vwcalc.reading.structure.layout import Layout
from vwcalc.reading.syntax import entries
from vwcalc.reading.syntax.entries import Entry
from vwcalc.reading.syntax.keywords import folded

STANDARD_GRAVITY = "9.80665 m"  # per second squared, since no other value holds time
_PER_SECOND_SQUARED = re.compile(r"\s*/\s*s(ec)?\s*(\^2|\*\*2|²|2)\s*$")


def is_second_order(top: Entry) -> bool:
    return entries.option(top, (), "analysis") == "second-order"


def checks_buckling(top: Entry) -> bool:
    """It is known before the sections are read, since only then does a bar's I count."""
    asked = (raw for key in ("find", "given") for raw, _ in entries.sequence(top.get(key, ""), ()))
    return is_second_order(top) or any(isinstance(raw, dict) and "buckling" in map(folded, raw) for raw in asked)


def read_gravity(values: Values, top: Entry, questions: Iterable[Question]) -> Scalar | None:
    asked = next((question for question in questions if isinstance(question, Frequency)), None)
    if "gravity" in top:
        if asked is None:
            values.warn(
                "`gravity` has no use, since no frequency is asked for",
                ("gravity",),
                "for own weight, add a load `self_weight: 1`",
            )
        text = _PER_SECOND_SQUARED.sub("", entries.text(top["gravity"], ("gravity",)))
        gravity = values.positive(text, ("gravity",), LENGTH, "gravity")
        if values.units.length and not 0.9 < (values.field.value(gravity / _standard(values)) or 1) < 1.1:
            values.warn(f"this is not the earth's g, in {values.units.length}/s²", ("gravity",), "give it its unit")
        return gravity
    if asked and not (values.units.length or values.marked or values.has_tables):
        hint = "add `units`, or `gravity: 9.81` in the file's length per second squared; a symbol will also do"
        raise InputError("a frequency needs g, and this file has no units", asked.path, hint)
    return _standard(values) if asked else None


def _standard(values: Values) -> Scalar:
    with values.needing_no_units():
        return values.scalar(STANDARD_GRAVITY, ("find",), LENGTH)


def mode_question(layout: Layout, entry: Entry, path: KeyPath, kind: type[Modal]) -> Modal:
    quantity = kind.key
    if "limit" in entry:
        message = f"a `limit` is a largest size, and has no meaning for `{quantity}`"
        raise InputError(message, (*path, "limit"), "write `at_least`, for the lowest value allowed", on_key=True)
    mode = layout.values.count(entry[quantity], (*path, quantity), limits.MODES)
    layout.active.add(layout.kind.up)
    if quantity == "frequency" and layout.kind.name == "beam" and _can_move_along(layout):
        layout.active.add(X)
    name = f"{'buckling factor' if quantity == 'buckling' else quantity} {mode}"
    return kind(name=name, subject=name, mode=mode)


def _can_move_along(layout: Layout) -> bool:
    """Whether a beam can vibrate along its length."""
    links = [link for link in layout.links if link.direction[X]]
    known = (layout.properties(member, ()).known.keys() for member in range(len(layout.members)))
    return bool(links) and (any(link.stiffness for link in links) or any("EA" in k or k >= {"E", "A"} for k in known))
