"""Warnings about the keys of a section that do not do what one would think."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence

from vwcalc.errors import Finding, KeyPath, listed
from vwcalc.model.structure import AXIAL, MOMENT, SHEAR, SHEAR_Z, STIFFNESSES, Kind
from vwcalc.reading.sections.properties import BENDING, FACTORS, Properties

_STANDS_FOR = {"material": ("E", "G"), "nu": ("G",), "form_factor": ("As", "Asz")}
_SUSPECT = ("weight", "unit_weight", *BENDING, "foundation", "Asz", "GAsz", "profile", "E", "I", "Iy", "J", "As")
_CRACKING = ("cracking", "reinforcement", "tensile_strength")
Doubt = tuple[str, str]  # a message and its hint


def warn_of_unused_keys(properties: Properties, forces: tuple[int, ...], counted: Collection[str]) -> None:
    """`forces` are those that the member deforms by, and `counted` the keys that the answers may rest on."""
    _of_another_member(properties, forces)
    _under_a_product(properties, forces, counted)
    _outline_unused(properties, counted)
    for size in BENDING:
        if size in properties.source:
            _size_alone(properties, size, forces)


def _of_another_member(properties: Properties, forces: tuple[int, ...]) -> None:
    """A member's own section was meant to change it, so it is suspect if none of its stiffnesses can."""
    own = properties.own
    given = [key for key in own.entry if any(key in (product, *FACTORS[product]) for product in STIFFNESSES)]
    usable = {key for force in forces for key in (STIFFNESSES[force], *FACTORS[STIFFNESSES[force]])}
    if own.path[0] == "members" and given and usable.isdisjoint(given) and given != ["A"]:
        stiffnesses = f"only {listed(STIFFNESSES[force] for force in forces)}" if forces else "only its power law"
        message = f"{listed(given)} cannot count in this member, which deforms by {stiffnesses}"
        properties.values.warn(message, (*own.path, given[0]), "remove it, or check the key and the member's type")


def _under_a_product(properties: Properties, forces: tuple[int, ...], counted: Collection[str]) -> None:
    """A factor that is laid over its product without the other factor, as a `material` over EI."""
    source, own = properties.source, properties.own
    products = [name for force in forces if (name := STIFFNESSES[force]) in properties.known]
    for key in own.entry:
        factors = _STANDS_FOR.get(key, (key,))
        hiding = [name for name in products if source[name] is not own and not set(factors).isdisjoint(FACTORS[name])]
        is_used = any(each in counted for each in factors) or (key == "material" and properties.asked)
        if hiding and not is_used:
            message = f"`{key}` does not change {listed(hiding)}, which the section under it gives outright"
            properties.values.warn(message, (*own.path, key), f"give {hiding[0]} here too, or both of its factors")


def _outline_unused(properties: Properties, counted: Collection[str]) -> None:
    """A shape or a profile, with every figure that counts given outright beside it."""
    source = properties.source
    for key in (key for key in ("shape", "profile") if key in source):
        beside = [name for name in source[key].entry if name in STIFFNESSES or name in counted]
        constants = [name for name in beside if any(name in (product, c) for product, (_, c) in FACTORS.items())]
        is_used = properties.asked - {"alpha"} or any(name in counted for name in properties.from_shape)
        if constants and not is_used and not (properties.shape == "rectangle" and "J" in {*counted} - source.keys()):
            message = f"the `{key}` changes no stiffness, with {listed(constants)} given beside it"
            properties.values.warn(message, properties.path_of(key), "remove one or the other")


def _size_alone(properties: Properties, size: str, forces: tuple[int, ...]) -> None:
    """A depth or a width that looks as if it changed the stiffness, beside a constant that does not follow it."""
    source, known, own = properties.source, properties.known, properties.own
    names = [STIFFNESSES[force] for force in forces]
    product = next((name for name in (BENDING[size][0], "EI", "EIy", "EA") if name in names), None)
    given = product and next((key for key in (product, FACTORS[product][1]) if key in source), None)
    if not given or given not in known or not known[given].is_constant:
        return
    is_asked = size in properties.asked
    if is_asked and BENDING[size][1] not in properties.asked:  # it is there for a temperature gradient
        return
    is_later = source[size] is own and source[given] is not own
    if is_later and properties.shape:  # that was said as the layers were laid
        return
    replaces = properties.profile or any(size in layer.entry for layer in properties.layers[:-1])
    if not known[size].is_constant or (is_later and (replaces or not is_asked)):
        message = f"this `{size}` does not change {given}, which is given outright"
        hint = f"give {given} at this {size} too, or have it worked out from a `shape` or an I-shaped `profile`"
        properties.values.warn(message, properties.path_of(size), hint)


def about_sections(
    sections: Sequence[tuple[Properties, bool]], kind: Kind, warned: Iterable[Finding]
) -> Iterator[Finding]:
    """Once all are read, each with whether its members bend.

    A key that many members share is in doubt only if it counts in none of them.
    """
    doubts: dict[KeyPath, Doubt] = {}
    counted = {warning.path for warning in warned}  # or told of already
    asked = {key for properties, _ in sections for key in properties.asked}
    for properties, bends in sections:
        for key in (key for key in (*_SUSPECT, *_CRACKING) if key in properties.source and (bends or "Asz" not in key)):
            if doubt := _doubt(key, properties, kind.forces if bends else (AXIAL,), asked):
                doubts.setdefault(properties.path_of(key), doubt)
            else:
                counted.add(properties.path_of(key))
    first = {doubt: path for path, doubt in reversed(doubts.items()) if path not in counted}
    return (Finding(message, path, hint, on_key=True) for (message, hint), path in reversed(first.items()))


def _doubt(key: str, properties: Properties, forces: tuple[int, ...], asked: set[str]) -> Doubt | None:
    """`asked` holds the keys that a load or a question has needed, of any member."""
    given, known = properties.source, properties.known
    if key in _CRACKING and MOMENT not in forces:
        return f"`{key}` counts only in bending, and there is none", "remove it"
    if key == "tensile_strength" and key not in properties.asked:
        return "`tensile_strength` does not count without `reinforcement`", "add that, or remove it"
    if key in ("weight", "unit_weight") and "weight" not in asked and known.get(key):
        return f"`{key}` does not count without the load `self_weight`", "add `self_weight: 1` to `loads`"
    if key in BENDING and not (properties.shape or properties.profile or asked & BENDING.keys()):
        return f"`{key}` changes no stiffness without a `shape`", "add one, and leave out I"
    if key == "foundation" and key in known and MOMENT not in forces:
        return "`foundation` resists only movement across the beam, and there is none", ""
    if key in ("Asz", "GAsz"):
        is_unused = SHEAR in forces and SHEAR_Z not in forces and given.keys().isdisjoint(("As", "GAs", "form_factor"))
        return (f"`{key}` is for shear along z, and there is none", f"write `{key[:-1]}`") if is_unused else None
    # What is left may be a factor of some stiffnesses, which may all be given outright.
    products = [STIFFNESSES[force] for force in forces if _is_a_factor(key, STIFFNESSES[force], properties)]
    is_needed = key in asked or (key == "profile" and asked)
    is_stated = any(product in known and set(FACTORS[product]) <= given.keys() for product in products)
    if products and all(product in known for product in products) and not (is_needed or is_stated):
        return f"`{key}` does not count, since {listed(products)} is given outright", "give one or the other"
    return None


def _is_a_factor(key: str, product: str, properties: Properties) -> bool:
    (modulus, constant), known = FACTORS[product], properties.known
    if key == "profile":
        return product in ("EI", "EIy", "GJ") or (product == "EA" and ("E" in known or product in known))
    if key == modulus:
        return product in known or constant in known
    return key == constant or (key == "E" and modulus == "G" and "nu" in known and constant in known)
