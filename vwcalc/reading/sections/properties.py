"""The values of one section: its layers laid over each other, key by key, and what follows from them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from vwcalc.algebra.calculus import in_floats, integral, raise_to
from vwcalc.algebra.curve import Curve, law_curve
from vwcalc.algebra.field import Field
from vwcalc.algebra.numeric.extremes import Piece, candidates
from vwcalc.algebra.numeric.floats import FLOATS
from vwcalc.algebra.scalars import Scalar
from vwcalc.errors import InputError, KeyPath
from vwcalc.model.questions import FORCE, LENGTH, NUMBER, Dimension
from vwcalc.model.sections import PowerLaw, Rolled, Scaled
from vwcalc.model.structure import END, START, STIFFNESSES
from vwcalc.reading.quantities.evaluator import blamed
from vwcalc.reading.quantities.units import STRESS, UNITS
from vwcalc.reading.quantities.values import Coordinate, Values
from vwcalc.reading.sections.shapes import SHAPES
from vwcalc.reading.syntax import entries, keys
from vwcalc.reading.syntax.entries import Entry

if TYPE_CHECKING:
    from vwcalc.reading.sections.profiles import Profile

FACTORS = {
    "EA": ("E", "A"),
    "GAs": ("G", "As"),
    "GAsz": ("G", "Asz"),
    "GJ": ("G", "J"),
    "EIy": ("E", "Iy"),
    "EI": ("E", "I"),
}
FORCE_OF = {constant: STIFFNESSES.index(product) for product, (_, constant) in FACTORS.items()}
SIZES = ("depth", "width", "diameter", "thickness", "flange", "web")
BENDING = {"depth": ("EI", "I"), "width": ("EIy", "Iy")}  # what each size has the most say in
_CONSTANTS = ("A", "I", "Iy", "J", "As", "Asz")
DIMENSIONS: dict[str, Dimension] = {
    **dict.fromkeys(("E", "G"), STRESS),
    **dict.fromkeys(("nu", "form_factor", "scale"), NUMBER),
    **dict.fromkeys(("A", "As", "Asz"), (0, 2, 0)),
    **dict.fromkeys(("I", "Iy", "J"), (0, 4, 0)),
    **dict.fromkeys(("EA", "GAs", "GAsz"), FORCE),
    **dict.fromkeys(("EI", "EIy", "GJ"), (1, 2, 0)),
    **dict.fromkeys(SIZES, LENGTH),
    "foundation": STRESS,
    "alpha": (0, 0, -1),
    "weight": (1, -1, 0),
    "unit_weight": (1, -3, 0),
}
_ANY_SIGN = ("alpha", "nu", "weight", "unit_weight")
_RIVALS = (("G", "nu"), ("weight", "unit_weight"), ("As", "form_factor"), ("EA", "power_law"))
# What a key in a later layer puts out of use in the layers under it.
_OVERRIDES: dict[str, tuple[str, ...]] = {
    **{constant: (product,) for product, (_, constant) in FACTORS.items()},
    "A": ("EA", "power_law"),
    "As": ("GAs", "form_factor"),
    "form_factor": ("As", "Asz", "GAs", "GAsz"),
    "shape": (*_CONSTANTS, *STIFFNESSES, "power_law", "profile", "axis"),
    "profile": (*_CONSTANTS, *STIFFNESSES, "power_law", "shape", *SIZES, "weight"),
    "material": ("E", "G", "nu", "alpha", "unit_weight"),
    **{a: (b,) for pair in _RIVALS for a, b in (pair, pair[::-1]) if a not in ("As", "form_factor")},
}


class Layer(NamedTuple):
    entry: Entry
    path: KeyPath
    along: Callable[[], Coordinate]


class Variant(NamedTuple):
    """A section that differs from an earlier one only in the figures of its constants."""

    scaled: Scaled
    properties: Callable[[], Properties]  # for the rare load or question that needs them


def layer_entry(raw: Any, path: KeyPath) -> Entry:
    if entries.is_word(raw, "rigid"):
        return dict.fromkeys(STIFFNESSES, "rigid")
    refuse_bare_profile(raw, path)
    entry = entries.fields(raw, path, keys.SECTION)
    refuse_bare_profile(entry.get("shape"), (*path, "shape"))
    for a, b in (*_RIVALS, ("shape", "profile")):
        if a in entry and b in entry:
            raise InputError(f"`{a}` and `{b}` say the same thing", (*path, b), "give one of them", on_key=True)
    return entry


def refuse_bare_profile(raw: Any, path: KeyPath) -> None:
    """Where a profile's name stands in the place of a section or a shape."""
    if isinstance(raw, str) and any(map(str.isdigit, raw)):
        from vwcalc.reading.sections.profiles import find

        try:
            name = find(raw).name
        except InputError:
            return
        raise InputError(f"{raw} is a profile", path, f"write `section: {{material: steel, profile: {name}}}`")


class Properties:
    def __init__(
        self, values: Values, layers: Sequence[Layer], length: Scalar, total_length: Scalar | None = None
    ) -> None:
        """`total_length` is that of the member in the file, if this is the section of a part of it."""
        self.values, self.field, self.length, self.own = values, values.field, length, layers[-1]
        self.layers, self.total_length = layers, length if total_length is None else total_length
        self.path = next((layer.path for layer in reversed(layers) if layer.entry), layers[-1].path)
        self.source: dict[str, Layer] = {}
        for layer in layers:
            self._lay(layer)
        self.known: dict[str, Curve] = {}
        self.rigid: set[str] = set()
        self.asked: set[str] = set()  # by a load or a question
        self.from_shape: set[str] = set()
        self.slant: Curve | None = None  # ds/dx, on a parabola
        self.is_secant = False
        for key, layer in self.source.items():
            self._read(key, layer)
        self.shape = self._shape()
        self.profile: Profile | None = None
        self.is_turned = self._option("axis") == "weak"
        self.looked_up: dict[str, dict[str, str]] = {}  # the values that each named thing gives
        if not self.source.keys().isdisjoint(("material", "profile", "axis")):
            self._look_up()
        self._derive()

    def _lay(self, layer: Layer) -> None:
        given = self.source.keys() | layer.entry.keys()
        for key in layer.entry:
            for overridden in _OVERRIDES.get(key, ()):
                self.source.pop(overridden, None)
        for product, (modulus, constant) in FACTORS.items():
            is_alone = layer.entry.keys() - {"scale"} == {modulus}
            is_new = modulus in layer.entry or "material" in layer.entry
            if is_new and (is_alone or not given.isdisjoint((constant, "shape", "profile"))):
                self.source.pop(product, None)
        if name := entries.option(layer.entry, layer.path, "shape"):
            for size in set(SIZES) - set(SHAPES[name].sizes):  # they were the sizes of another shape
                self.source.pop(size, None)
        elif "shape" in self.source and layer.entry.keys() & SIZES:
            for key in (key for key in (*_CONSTANTS, *STIFFNESSES) if key in self.source and key not in layer.entry):
                message = f"these sizes do not change {key}, which the section under them gives outright"
                self.values.warn(
                    message, layer.path, f"give {key} here too, or give `shape` again to have it worked out"
                )
        self.source |= dict.fromkeys(layer.entry, layer)

    def path_of(self, key: str) -> KeyPath:
        return (*self.source[key].path, key) if key in self.source else self.path

    def _read(self, key: str, layer: Layer) -> None:
        raw, path = layer.entry[key], (*layer.path, key)
        if key not in DIMENSIONS:
            return
        if entries.is_word(raw, "rigid") and (key in ("E", "G", *_CONSTANTS) or key in STIFFNESSES):
            self.rigid.add(key)
            return
        curve = self.known[key] = self.values.curve(raw, path, DIMENSIONS[key], layer.along)
        if key == "foundation" and not curve:
            del self.known[key]
        elif key not in _ANY_SIGN and not self.stays_positive(curve):
            where = "" if curve.is_constant else " all along the member"
            raise InputError(
                f"{key} must be positive{where}", path, "a stiffness may also be `rigid`" if not curve else ""
            )
        if key in ("weight", "unit_weight") and curve and not self.stays_positive(curve):
            raise InputError(f"{key} must be positive; it acts downward", path)
        if key == "nu" and curve.is_constant and not -1 < (self.field.value(curve.constant) or 0) <= 0.5:
            raise InputError(f"Poisson's ratio must lie between -1 and 0.5, but is {raw}", path)

    def stays_positive(self, curve: Curve) -> bool:
        """Above zero inside the member. At an end it may reach zero, or have no bound."""
        field = self.field
        if curve.is_constant:
            return not field.is_zero(curve.constant) and field.assume(curve.constant)
        try:
            ends = at_ends(field, curve, self.length).values()
            if not all(field.assume(end, sum(ends)) for end in ends):
                return False
            numeric, length = in_floats(curve, field.sample), field.sample(self.length)
            turning = [peak.position for peak in candidates([Piece(0.02 * length, 0.98 * length, numeric)])]
            with np.errstate(all="ignore"):
                inside = numeric.at(FLOATS, np.array([*turning, *np.linspace(0.02, 0.98, 49) * length]))
        except (ArithmeticError, InputError):
            return False
        return bool(inside.min() > 1e-13 * inside.max() > 0)

    def _option(self, key: str) -> str | None:
        return entries.option(self.source[key].entry, self.source[key].path, key) if key in self.source else None

    def _name(self, key: str) -> str:
        return entries.text(self.source[key].entry[key], self.path_of(key), "a name") if key in self.source else ""

    def _look_up(self) -> None:
        """Fill in what the keys of the layers leave open."""
        from vwcalc.reading.sections import haunch, named, profiles

        material = None
        if "material" in self.source:
            material = named.material_named(self._name("material"), self.path_of("material"))
        if "profile" not in self.source and "axis" in self.source:
            hint = "add `profile`, or swap the sizes"
            raise InputError("`axis` turns a `profile`, and there is none", self.path_of("axis"), hint, on_key=True)
        if "profile" in self.source:
            with blamed(self.path_of("profile")):
                self.profile = profiles.find(self._name("profile"))
            given = named.of_profile(self.profile, self.is_turned)
            if "unit_weight" in self.source or (material and not material.is_steel):
                del given["weight"]
            sizes = self._other_sizes(self.profile, given)
            self.from_shape = self._take(named.described(self.profile, self.is_turned, sizes), given, "profile")
            if sizes:
                ratios = haunch.ratios(self.field, self.profile, self.is_turned, sizes)
                self.known |= {key: self.known[key] * ratios[key] for key in self.from_shape & ratios.keys()}
        if material:
            has_rival = {"G": "nu" in self.source, "unit_weight": "weight" in self.known}
            given = {key: text for key, text in named.of_material(material).items() if not has_rival.get(key)}
            self._take(material.name, given, "material")

    def _other_sizes(self, profile: Profile, given: dict[str, str]) -> dict[str, Curve]:
        """The depth and the width, in the profile's unit, where they differ from its own and its figures can follow."""
        sizes = {}
        for key in (key for key in BENDING if key in self.source):
            size, path = self.known[key], self.path_of(key)
            one, own = (self.values.tabled(text, path, LENGTH) for text in (f"1 {profile.units[0]}", given[key]))
            if size.is_constant and self.field.is_zero(size.constant - own, own):
                continue
            if not (obstacle := self._obstacle(profile, key, size / one)):
                sizes[key] = size / one
            elif self.source.keys().isdisjoint(BENDING[key]):
                why, hint = obstacle
                self.values.warn(f"`{key}` does not change the constants of {profile.name}, {why}", path, hint)
        return sizes

    def _obstacle(self, profile: Profile, key: str, size: Curve) -> tuple[str, str] | None:
        """Why the profile's figures cannot follow this size, and what to do."""
        from vwcalc.reading.sections.haunch import least_sizes

        if not profile.is_i_shaped:
            return "which is no I-section", "remove it, and name another profile or give a `shape`"
        if "foundation" in self.known and not size.is_constant:
            return "since a section on a `foundation` must be uniform", "give it in steps, as `segments` or members"
        least = least_sizes(profile, self.is_turned)[key]
        if not self.stays_positive(size - self.field.number(Fraction(f"{least - 1e-4:.4f}"))):  # the least itself fits
            hint = f"the least is {least:g} {profile.units[0]}; for less, give `shape: i-section`"
            return "since it leaves no room for the flanges and web", hint
        return None

    def _take(self, subject: str, given: dict[str, str], key: str) -> set[str]:
        taken = self.looked_up[subject] = {name: text for name, text in given.items() if name not in self.source}
        for name, text in taken.items():
            self.known[name] = Curve.of(self.values.tabled(text, self.path_of(key), DIMENSIONS[name]))
        return set(taken)

    @property
    def is_round(self) -> bool:
        return self.shape in ("circle", "tube") or bool(self.profile and self.profile.is_round)

    @property
    def can_vary(self) -> bool:
        """Whether each of its own keys is a constant that counts in its own stiffness alone."""
        indirect = "shape", "profile", "form_factor", "power_law", "foundation", "cracking", *STIFFNESSES
        is_direct = self.source.keys().isdisjoint(indirect) and not self.rigid
        is_direct &= len(self.layers) < 3  # or the last layer is a case's, and not the member's own
        return bool(self.own.entry) and self.own.entry.keys() <= FORCE_OF.keys() and is_direct

    def rolled(self) -> Rolled | None:
        if self.profile is None:
            return None
        changed = [key for key in _OVERRIDES["profile"] if key in self.source]
        return Rolled(self.profile.name, self.is_turned, self.path_of(changed[0]) if changed else None)

    def _shape(self) -> str | None:
        name = self._option("shape")
        for size in SIZES[2:]:
            if size in self.source and (not name or size not in SHAPES[name].sizes):
                hint = f"a {name} has {' and '.join(SHAPES[name].sizes)}" if name else "add `shape`"
                hint = "a `profile` has its own; give a `shape` in its place" if "profile" in self.source else hint
                raise InputError(f"`{size}` has no use in this section", self.path_of(size), hint, on_key=True)
        if name is None:
            return None
        shape, known = SHAPES[name], self.known
        for size in shape.sizes:
            entries.required(known, self.path_of("shape"), size, f"a {name} has {', '.join(shape.sizes)}")
        for wall, count, size in shape.walls:
            if (room := known[size] - known[wall] * count) and not self.stays_positive(room):
                raise InputError(f"the {wall} is too large for this {size}", self.path_of(wall))
        constants = shape.constants(self.field, *(known[size] for size in shape.sizes))
        for size in sorted(constants.keys() & known.keys() & set(SIZES)):
            if known[size] != constants[size]:
                message = f"the {size} of a {name} is its diameter, but this one is used for a temperature gradient"
                self.values.warn(message, self.path_of(size), "remove it")
        self.from_shape = constants.keys() - known.keys()
        self.known = constants | known
        return name

    def _derive(self) -> None:
        known, one = self.known, self.field.one
        if "nu" in known and "E" in self.rigid:
            self.rigid.add("G")
        elif "nu" in known and "E" in known:
            known["G"] = known["E"] * raise_to(self.field, (known["nu"] + one) * 2, -one)
        if "form_factor" in known:
            area = entries.required(known, self.path_of("form_factor"), "A", "the shear area is A / form_factor")
            for key in {"As", "Asz"} - self.source.keys():
                known[key] = area * raise_to(self.field, known["form_factor"], -one)
                self.from_shape.discard(key)
        if "unit_weight" in known and "A" in known:
            known["weight"] = known["unit_weight"] * known["A"]

    def scaled(self, curve: Curve) -> Curve:
        """An area, a second moment or a weight, as it is at x."""
        return self._times_scale(curve) * self.slant if self.is_secant else self._times_scale(curve)

    def _times_scale(self, curve: Curve) -> Curve:
        return curve * self.known["scale"] if "scale" in self.known else curve

    def resisting(self, stiffness: Curve) -> Curve:
        """As it stands in ∫ M·m/EI dx. On a parabola that is times dx/ds, which the secant law cancels."""
        if self.slant is None or self.is_secant:
            return self._times_scale(stiffness)
        [(basis, _)] = self.slant.terms.items()
        return self._times_scale(stiffness) * law_curve(
            self.field, "power", basis.laws[0].argument, -self.field.one / 2
        )

    def needed(self, key: str, path: KeyPath, purpose: str, hint: str = "") -> Curve:
        if key not in self.known:
            raise InputError(f"{purpose} needs `{key}` in the section", path, hint)
        self.asked.add(key)
        if key == "alpha" and key not in self.source:  # a bare temperature must now say which degrees it is in
            self.values.marked.setdefault(UNITS["C"], self.path_of("material"))
        return self.known[key]

    def creep(self) -> Scalar:
        if "creep" not in self.source:
            return 0
        path = self.path_of("creep")
        factor = self.values.scalar(self.source["creep"].entry["creep"], path, NUMBER)
        if not self.field.assume(factor):
            raise InputError("`creep` cannot be negative", path)
        if factor and "power_law" in self.source:
            raise InputError("`creep` changes E, which a `power_law` does not use", path, "give this bar `creep: 0`")
        return factor

    def power_law(self) -> PowerLaw | None:
        if "power_law" not in self.source:
            return None
        path = self.path_of("power_law")
        entry = entries.fields(self.source["power_law"].entry["power_law"], path, keys.POWER_LAW)
        c = self.values.positive(entries.required(entry, path, "c"), (*path, "c"), NUMBER, "c")
        exponent = self.field.value(c)
        if exponent is not None and not 0.05 <= exponent <= 20:
            raise InputError("c must lie between 0.05 and 20", (*path, "c"))
        dimension = (1, -Fraction(exponent or 1).limit_denominator(1000), 0)
        b = self.values.positive(entries.required(entry, path, "b"), (*path, "b"), dimension, "b")
        return self._scaled_law(b, c)

    def _scaled_law(self, b: Scalar, c: Scalar) -> PowerLaw:
        """Under one force the strain goes as scale^(−1/c), and the extension is its integral."""
        field, one, scale = self.field, Curve.of(self.field.one), self.known.get("scale")
        if self.length is not self.total_length:
            b = b * field.power(self.total_length / self.length, c)
        if scale is None or scale.is_constant:
            return PowerLaw(self.scaled(Curve.of(b)).constant, c, one)
        strain = Curve.of(raise_to(field, scale, -1 / c))
        mean = integral(field, [strain], 0, self.length) / self.length
        return PowerLaw(b / field.power(mean, c), c, strain / mean)


def at_ends(field: Field, curve: Curve, length: Scalar) -> dict[int, Scalar]:
    """The value at each end of a member where it is finite."""
    values = {}
    for end, x in ((START, 0), (END, length)):
        with suppress(ZeroDivisionError):
            values[end] = curve.at(field, x)
    return values
