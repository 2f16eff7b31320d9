"""What a `material` or a `profile` gives to a section, as values with their units."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Mapping
from typing import NamedTuple

from vwcalc.algebra.formula.notation import SUPERSCRIPTS
from vwcalc.errors import InputError, KeyPath, nearest
from vwcalc.reading.quantities.unit_system import stress_size
from vwcalc.reading.sections.profiles import Profile


class Material(NamedTuple):
    name: str
    E: str
    G: str
    alpha: str
    unit_weight: str

    @property
    def is_steel(self) -> bool:
        """Whether the tabled weight of a profile holds for it."""
        return self.unit_weight in (_EUROPEAN[-1], _AMERICAN[-1])


_EUROPEAN = "210 GPa", "81 GPa", "1.2e-5 /C", "7850 kg/m^3"
_AMERICAN = "29000 ksi", "11200 ksi", "6.5e-6 /F", "490 lb/ft^3"
MATERIALS = [
    *(Material(name, *_EUROPEAN) for name in ("steel", "S235", "S275", "S355", "S420", "S460")),
    *(Material(name, *_AMERICAN) for name in ("A36", "A53", "A500", "A572", "A992", "A1085")),
    Material("stainless", "200 GPa", "77 GPa", "1.6e-5 /C", "7900 kg/m^3"),
    Material("aluminium", "70 GPa", "27 GPa", "2.3e-5 /C", "2700 kg/m^3"),
]
_OTHER_NAMES = {"aluminum": "aluminium", "stainlesssteel": "stainless", "structuralsteel": "steel"}
_POWERS = {"A": 2, "I": 4, "Iy": 4, "J": 4, "As": 2, "Asz": 2, "depth": 1, "width": 1}


def material_named(text: str, path: KeyPath) -> Material:
    """A grade's strength or toughness, as in A572 Gr 50 or S355J2, does not change its stiffness."""
    word = re.sub(r"^astm|(?<=\d\d)(gr.*|[jkn][r0-9lh]*)$", "", re.sub(r"[ _-]", "", text.lower()))
    for material in MATERIALS:
        if material.name.lower() == _OTHER_NAMES.get(word, word):
            return material
    hint = nearest(text, [material.name for material in MATERIALS], "materials")
    raise InputError(f"there is no material {text}", path, f"{hint}; for any other give E, G, alpha and unit_weight")


def of_material(material: Material) -> dict[str, str]:
    return dict(zip(material._fields[1:], material[1:]))


def of_profile(profile: Profile, is_turned: bool) -> dict[str, str]:
    unit, per_length = profile.units
    constants = profile.constants(is_turned)
    given = {key: f"{constants[key]:.12g} {unit}^{power}".removesuffix("^1") for key, power in _POWERS.items()}
    return given | {"weight": f"{profile.mass:g} {per_length}"}


def described(profile: Profile, is_turned: bool, resized: Collection[str] = ()) -> str:
    making = "" if not profile.family.endswith(("SHS", "RHS")) or "CF" in profile.family else ", hot-finished"
    axis = ", on its weak axis" if is_turned else ""
    loading = ", loaded at its shear centre" if profile.is_channel else ""
    flanges = " (that of its flanges)" if is_turned and [*resized] == ["depth"] else ""
    sizes = f", before it is given another {' and '.join(resized)}{flanges}" if resized else ""
    return profile.name + making + axis + loading + sizes


def stated(subject: str, given: dict[str, str], stress: str = "") -> str:
    """For the output, with the large figures in the units of a handbook, or moduli in the unit `stress`."""

    def shown(text: str) -> str:
        figure, unit = text.split()
        if stress and unit in ("GPa", "ksi"):
            return f"{float(f'{float(figure) * stress_size(unit) / stress_size(stress):.6g}'):.12g} {stress}"
        if unit in ("mm^2", "mm^4"):
            figure, unit = f"{float(figure) / 10 ** int(unit[-1]):.7g}", f"c{unit[1:]}"
        unit = unit.replace("^", "").translate(SUPERSCRIPTS)
        return f"{figure}/°{unit[1:]}" if unit[0] == "/" else f"{figure} {unit}"

    return f"{subject}: {', '.join(f'{key} = {shown(text)}' for key, text in given.items())}."


def statements(
    sections: Iterable[tuple[Mapping[str, dict[str, str]], Collection[str]]], stress: str
) -> tuple[str, ...]:
    """For each section, what it looked up, and the keys that count in it."""
    used: dict[str, dict[str, str]] = {}
    for looked_up, counted in sections:
        for subject, given in looked_up.items():
            used.setdefault(subject, {}).update({key: text for key, text in given.items() if key in counted})
    return tuple(stated(subject, given, stress) for subject, given in used.items() if given)
