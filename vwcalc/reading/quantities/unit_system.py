"""The units of bare numbers: as the file declares them, or as its own units imply."""

from __future__ import annotations

import re
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

from vwcalc.errors import Finding, InputError, KeyPath, listed, nearest
from vwcalc.model.model import Units
from vwcalc.model.questions import FORCE, LENGTH, Dimension
from vwcalc.reading.quantities.spelling import normalised
from vwcalc.reading.quantities.units import STRESS, TEMPERATURE, UNITS, noun, spelling
from vwcalc.reading.quantities.values import Values
from vwcalc.reading.syntax import entries, keys

_DIMENSIONS = {"force": FORCE, "length": LENGTH, "displacement": LENGTH, "temperature": TEMPERATURE}
_METRIC = {"force": "kN", "length": "m", "displacement": "mm", "temperature": "C"}
_US = {"force": "kip", "length": "ft", "displacement": "in", "temperature": "F"}
_MODULUS = re.compile(r"E_?(\d+|s|c|cm)?")


def declared_units(raw: Any) -> dict[str, str]:
    entry = entries.fields(raw, ("units",), keys.UNITS)
    declared = {key: _unit_name(entry[key], ("units", key), _DIMENSIONS[key]) for key in entry if key in _DIMENSIONS}
    if "stress" in entry:
        declared["stress"] = _stress_name(entry["stress"], ("units", "stress"))
    if "angle" in entry:
        declared["angle"] = entries.word(entry["angle"], ("units", "angle"), "angle")
    return declared


def _unit_name(raw: Any, path: KeyPath, dimension: Dimension) -> str:
    choices = [name for name, unit in UNITS.items() if unit.dimension == dimension]
    try:
        name = spelling(normalised(entries.text(raw, path, "a unit")))
    except InputError as error:
        raise error.at(path) from None
    if name not in choices:
        raise InputError(f"expected the unit of {noun(dimension)}, found {raw}", path, nearest(raw, choices, "units"))
    return str(name)


def _stress_name(raw: Any, path: KeyPath) -> str:
    """One word, as MPa is, or a force on a square, as N/mm² is."""
    if found := re.fullmatch(r"(\w+) */ *([^\W\d]+) *(?:\^|\*\*)?[2²]", entries.text(raw, path, "a unit").strip()):
        return f"{_unit_name(found[1], path, FORCE)}/{_unit_name(found[2], path, LENGTH)}²"
    return _unit_name(raw, path, STRESS)


def stress_size(name: str) -> Fraction:
    """In pascals."""
    force, _, length = name.removesuffix("²").partition("/")
    return UNITS[force].size / (UNITS[length].size ** 2 if length else 1)


def system_for(declared: dict[str, str], values: Values | None = None) -> Units:
    """The units to work in, given those that a first reading met."""
    seen = {system for unit in (values.marked if values else ()) for system in unit.systems}
    has_units = values and (values.has_tables or any(any(unit.dimension[:2]) for unit in values.marked))
    if not (declared.keys() - {"temperature", "angle"} or has_units):
        temperature = declared.get("temperature", "F" if "F" in seen else "C")
        return Units(temperature=temperature, angle=declared.get("angle", ""))
    lengths = {
        system for key in ("length", "displacement") if key in declared for system in UNITS[declared[key]].systems
    }
    names = (_US if (lengths or seen - {"F"}) == {"US"} else _METRIC) | declared
    if "length" in declared and "displacement" not in declared:
        names["displacement"] = names["length"]
    magnification = UNITS[names["length"]].size / UNITS[names["displacement"]].size
    usual = "" if "stress" in names else "ksi" if "US" in UNITS[names["length"]].systems else "MPa"
    return Units(
        **names,
        magnification=magnification,
        tonne=1000 * UNITS["kg"].size / UNITS[names["force"]].size,
        usual_stress=usual,
        stress_factor=stress_size(f"{names['force']}/{names['length']}²") / stress_size(names.get("stress", usual)),
    )


def about_bare_moduli(values: Values) -> Iterator[Finding]:
    """A parameter has no dimension of its own, so in `EI: E*I` only its name shows that it is a modulus."""
    for name, (raw, path) in values.parameters.items() if values.units.prints_other_stress else ():
        found = values.resolved.get(name)
        if found and _MODULUS.fullmatch(name) and not (found.measure.has_unit or found.measure.symbolic):
            yield values.stress_in_doubt(f"{name} = {raw}", path)


def check_bare_numbers(declared: dict[str, str], values: Values) -> None:
    """A bare number needs a declared unit as soon as anything else in the file has one."""
    in_units = bool(values.units.length)
    degrees = {unit.size for unit in UNITS.values() if unit.dimension == TEMPERATURE and "F" in unit.systems}
    fahrenheit = UNITS[values.units.temperature].size in degrees
    written = {"F" in unit.systems for unit in values.marked if unit.dimension[2]}
    doubt = {"force": in_units, "length": in_units, "temperature": bool(written) and (fahrenheit or True in written)}
    for dimension, path in values.bare.items():
        missing = [base for base, n in zip(doubt, dimension) if n and doubt[base] and base not in declared]
        if missing:
            line = ", ".join(f"{base}: {getattr(values.units, base)}" for base in missing)
            others = "a `profile` or `material` has" if values.has_tables else "others have"
            message = f"this number has no unit, {others} one, and `units` gives no {listed(missing, 'or')}"
            raise InputError(message, path, f"give it a unit, or add `units: {{{line}}}`")
