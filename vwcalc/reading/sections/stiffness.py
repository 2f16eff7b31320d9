"""Which stiffnesses a member needs, and what each is. None is ever guessed."""

from __future__ import annotations

import math
from collections.abc import Iterator

from vwcalc.algebra.calculus import in_floats, raise_to
from vwcalc.algebra.curve import NOTHING, Curve
from vwcalc.algebra.field import Field
from vwcalc.algebra.numeric.floats import FLOATS
from vwcalc.algebra.scalars import Scalar, as_float
from vwcalc.errors import InputError, NoClosedFormError
from vwcalc.model.cracking import Cracking
from vwcalc.model.sections import Section, Zero
from vwcalc.model.structure import AXIAL, EFFECTS, MOMENT, MOMENT_Y, SHEAR, SHEAR_Z, STIFFNESSES, TORQUE, Kind
from vwcalc.reading.sections.properties import DIMENSIONS, FACTORS, Properties, at_ends
from vwcalc.reading.sections.shapes import rectangle_torsion
from vwcalc.reading.sections.unused_keys import warn_of_unused_keys


def section_of(
    properties: Properties, bends: bool, kind: Kind, effects: frozenset[str] | None, may_buckle: bool
) -> Section:
    law, forces = properties.power_law(), kind.forces
    bowing = () if bends or not may_buckle else (MOMENT,) if kind.is_plane else (MOMENT_Y, MOMENT)
    if law and bends:
        raise InputError("`power_law` is for bars", properties.path_of("power_law"), "give the member `type: bar`")
    stiffness: list[Curve | None] = [None] * 6
    neglected = []
    for force in () if law else forces if bends else (AXIAL,):
        if bends and not _counts(properties, force, effects):
            neglected.append(force)
        else:
            stiffness[force] = _stiffness(properties, force)
    cracking = None
    if "cracking" in properties.source or "reinforcement" in properties.source:
        from vwcalc.reading.sections.cracking import cracking_of

        if (cracking := cracking_of(properties, stiffness[MOMENT])) and cracking.reinforced:
            stiffness[MOMENT] = Curve.of(cracking.uncracked().EI)
    area = properties.scaled(properties.known["A"]) if "A" in properties.known else None
    area = area * properties.slant if area and properties.slant else area
    section = with_stiffness(properties.field, stiffness, properties.length)
    if bowing:
        about_y, about_z = (_bowing(properties, force) if force in bowing else NOTHING for force in (MOMENT_Y, MOMENT))
        section = section._replace(strut=(about_y, about_z))
    deforming = () if law else forces if bends else (AXIAL, *bowing)
    warn_of_unused_keys(properties, deforming, counted_keys(properties, section))
    bed = _bed(properties, bends, forces, section)
    weight = properties.scaled(properties.known["weight"]) if "weight" in properties.known else None
    section = section._replace(
        neglected=tuple(neglected), area=area, weight=weight, creep=properties.creep(), cracking=cracking
    )
    return section._replace(power_law=law, bed=bed, rolled=properties.rolled())


def cracking_in(properties: Properties) -> Cracking | None:
    """That of a member that bends, for a load that is read before its section is."""
    from vwcalc.reading.sections.cracking import cracking_of

    return cracking_of(properties, _stiffness(properties, MOMENT))


def made_rigid(section: Section) -> Section:
    """With its area, its weight and its bed."""
    section = section._replace(cracking=None)
    return section._replace(stiffness=(None,) * 6, compliance=(NOTHING,) * 6, vanishing=(), neglected=())


def counted_keys(properties: Properties, section: Section) -> set[str]:
    """Those that the answers may rest on."""
    counts = [*section.stiffness[:MOMENT_Y], *(a or b for a, b in zip(section.stiffness[MOMENT_Y:], section.strut))]
    factors = (FACTORS[name] for name, curve in zip(STIFFNESSES, counts) if curve and name not in properties.known)
    weight = ("A", "unit_weight") if "weight" in properties.asked else ()
    return {*weight, *properties.asked, *(key for pair in factors for key in pair)}


def _bed(properties: Properties, bends: bool, forces: tuple[int, ...], section: Section) -> Scalar | None:
    # A beam that is only pulled or twisted does not press on its bed.
    if "foundation" not in properties.known or (bends and MOMENT not in forces):
        return None
    field, k, path = properties.field, properties.known["foundation"], properties.path_of("foundation")
    if not bends:
        raise InputError("`foundation` is for members that bend", path, "give a bar `section: {foundation: 0}`")
    EI, GAs = section.stiffness[MOMENT], section.stiffness[SHEAR]
    if not all(curve.is_constant for curve in (k, EI, GAs) if curve):
        hint = "give it in steps, as `segments` or as several members"
        raise InputError("on a `foundation`, the bed and the section must each be uniform along a member", path, hint)
    if GAs and (not EI or field.compare(k.constant * EI.constant, 4 * GAs.constant**2) >= 0):
        hint = "check GAs, or leave shear out of `effects`"
        raise InputError("on a `foundation`, GAs must be above √(k·EI)/2", path, hint)
    return k.constant


def _bowing(properties: Properties, force: int) -> Curve:
    """The compliance of a bar in bending, if its section gives it."""
    product, given = STIFFNESSES[force], properties.known.keys()
    stiffness = _stiffness(properties, force) if product in given or FACTORS[product][1] in given else None
    return Curve.of(raise_to(properties.field, stiffness, -properties.field.one)) if stiffness else NOTHING


def with_stiffness(field: Field, stiffness: list[Curve | None], length: Scalar) -> Section:
    compliance = tuple(Curve.of(raise_to(field, s, -field.one)) if s else NOTHING for s in stiffness)
    vanishing = [(force, *end) for force, s in enumerate(stiffness) if s for end in _vanishing(field, s, length)]
    return Section(tuple(stiffness), compliance, tuple(Zero(*zero) for zero in vanishing))


def _counts(properties: Properties, force: int, effects: frozenset[str] | None) -> bool:
    if effects is not None:
        return EFFECTS[force] in effects
    product = STIFFNESSES[force]
    modulus, constant = FACTORS[product]
    given = properties.known.keys() | properties.rigid
    if force in (SHEAR, SHEAR_Z):
        return product in given or constant in given - properties.from_shape
    return force != AXIAL or product in given or {modulus, constant} <= given


def _stiffness(properties: Properties, force: int) -> Curve | None:
    product, known = STIFFNESSES[force], properties.known
    modulus, constant = FACTORS[product]
    if product in known:
        _check_agreement(properties, product)
        return properties.resisting(known[product])
    if properties.rigid & {product, modulus, constant}:
        return None
    if force == TORQUE and constant not in known and properties.shape == "rectangle" and modulus in known:
        try:
            known[constant] = rectangle_torsion(properties.field, known["width"], known["depth"])
        except NoClosedFormError as error:
            raise error.at(properties.path_of("shape")) from None
    if modulus in known and constant in known:
        return properties.resisting(known[modulus] * known[constant])
    half = [key for key in (modulus, constant) if key in known]
    if half or (force == TORQUE and properties.shape) or (modulus == "G" and "nu" in known):
        missing = (constant if half == [modulus] else modulus).replace("G", "G (or E and nu)")
        message = f"{product} is needed, and the section gives {half[0] if half else 'part of it'} without {missing}"
        raise InputError(message, properties.path_of(half[0] if half else "shape"), f"add {missing}, or give {product}")
    return properties.resisting(Curve.of(properties.values.scalar(product, ("section",), DIMENSIONS[product])))


def _check_agreement(properties: Properties, product: str) -> None:
    modulus, constant = FACTORS[product]
    known, source, field = properties.known, properties.source, properties.field
    if modulus in known and source.get(constant) is source[product] and constant in known:
        stated, implied = (
            c.at(field, properties.length / 3) for c in (known[product], known[modulus] * known[constant])
        )
        if not field.is_zero(stated - implied, 10**9 * stated):
            message = f"{product} differs from {modulus} times {constant}"
            raise InputError(message, properties.path_of(product), "give the product or its factors")


def _vanishing(field: Field, stiffness: Curve, length: Scalar) -> Iterator[tuple[int, int]]:
    """Each end at which the compliance has a pole, with the integer part of its order."""
    if stiffness.is_constant:
        return
    middle = stiffness.at(field, length / 2)
    for end, value in at_ends(field, stiffness, length).items():
        if field.is_zero(value, middle):
            numeric, span = in_floats(stiffness, field.sample), field.sample(length)
            near, nearer = (numeric.at(FLOATS, span * abs(end - gap)) for gap in (0.008, 0.004))
            if order := math.floor(math.log2(as_float(near / nearer)) + 0.1):
                yield end, order
