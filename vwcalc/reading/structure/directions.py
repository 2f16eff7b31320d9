"""A direction: a word, an axis, an angle or a vector."""

from __future__ import annotations

import re
from typing import Any

from vwcalc.algebra.formula.notation import GREEK
from vwcalc.algebra.scalars import times
from vwcalc.errors import InputError, KeyPath, nearest
from vwcalc.model.geometry import normalised
from vwcalc.model.structure import DIRECTIONS, Vector, unit_vector
from vwcalc.reading.structure.layout import Layout
from vwcalc.reading.syntax import entries
from vwcalc.reading.syntax.keywords import folded

_UNSIGNED = {
    **dict.fromkeys(("horizontal", "horizontally", "lateral", "sideways"), "right or left"),
    **dict.fromkeys(("vertical", "vertically"), "up or down"),
}
_COUPLES = ("moment", "couple", "torque", "mx", "my", "mz")
_COMPONENTS = tuple("uvwHVRM")  # as books name movements and reactions


def read_direction(layout: Layout, raw: Any, path: KeyPath) -> tuple[Vector, tuple[str, str]]:
    """A unit vector, with the words for moving along it and against it."""
    field, kind = layout.field, layout.kind
    words = {"up": (kind.up, 1), "down": (kind.up, -1), "right": (0, 1), "left": (0, -1)}
    words |= {sign + axis: (i, -1 if sign == "-" else 1) for i, axis in enumerate("xyz") for sign in ("", "+", "-")}
    if isinstance(raw, str) and folded(raw) in words:
        axis, sign = words[folded(raw)]
        senses = ("up", "down") if axis == kind.up else (f"along +{DIRECTIONS[axis]}", f"along −{DIRECTIONS[axis]}")
        senses = ("to the right", "to the left") if axis == 0 and kind.is_plane else senses
        return layout.allowed(times(sign, unit_vector(field, axis)), path, raw), (
            senses if sign > 0 else (senses[1], senses[0])
        )
    if isinstance(raw, list):
        vector, text = read_vector(layout, raw, path), f"[{', '.join(map(str, raw))}]"
    else:
        vector, text = _from_angle(layout, entries.text(raw, path, "a direction"), path, words), raw
    return layout.allowed((*vector, 0, 0, 0), path, text), (f"along {text}", f"opposite to {text}")


def names_a_direction(raw: Any) -> bool:
    """Whether it is a complete direction by its form, and cannot be one part of a vector."""
    if not isinstance(raw, str):
        return True
    return _is_a_word(raw) or bool(re.search(r"(?i)(°|(?<![a-z])(deg|rad)[a-z]*)\s*$|^(?!.*(sin|cos|tan)).*pi", raw))


def _is_a_word(raw: Any) -> bool:
    return isinstance(raw, str) and folded(raw).lstrip("+-") in ("up", "down", "left", "right", *"xyz", *_UNSIGNED)


def _from_angle(layout: Layout, raw: str, path: KeyPath, words: dict[str, Any]) -> Vector:
    is_word = raw.isalpha() and len(raw) > 1 and raw not in (*GREEK, *layout.values.parameters, *layout.values.used)
    if folded(raw) in _UNSIGNED and is_word:
        raise InputError(f"{raw} does not say which way is positive", path, f"write {_UNSIGNED[folded(raw)]}")
    if is_word or not layout.kind.is_plane:
        if folded(raw) in _COUPLES:
            raise InputError(f"{raw} is not a direction here", path, "a support's couple is `reaction: rz`, rx or ry")
        hint = nearest(raw, words)
        hint = hint if hint.startswith("did") else "use up, down, left, right, an axis or a vector"
        raise InputError(f"{raw} is not a direction here", path, hint)
    if raw in _COMPONENTS and raw not in layout.values.parameters and raw not in layout.values.used:
        hint = "for a component write up, down, left or right; for a support's couple, `reaction: rz`"
        layout.values.warn(f"{raw} is read as a symbol, the angle of this direction", path, hint)
    angle = layout.values.angle(raw, path)
    return layout.field.call("cos", angle), layout.field.call("sin", angle), 0


def read_vector(layout: Layout, raw: Any, path: KeyPath) -> Vector:
    is_sideways = layout.kind.name == "beam" and isinstance(raw, list) and len(raw) == 3
    size = 2 if layout.kind.is_plane and not is_sideways else 3
    words = (
        [part for part in raw if _is_a_word(part) and part not in layout.values.parameters] if type(raw) is list else []
    )
    hint = "a list here is one vector; for several directions write an entry for each" if words else ""
    if not isinstance(raw, list) or len(raw) != size or "x" in words:
        raise InputError(f"expected a vector of {size} numbers", path, hint)
    if words:
        layout.values.warn(f"{words[0]} is read as a symbol here, and not as a direction", path, hint)
    vector = [layout.values.quantity(*item).value for item in entries.sequence(raw, path)] + [0] * (3 - size)
    if all(map(layout.field.is_zero, vector)):
        raise InputError("this vector has no length, and so no direction", path)
    return normalised(layout.field, vector)
