"""A beam stretches, twists and bends independently, and does only those that something loads or asks for."""

from __future__ import annotations

from vwcalc.errors import Finding, InputError, listed
from vwcalc.model.structure import AXIAL, MOMENT, MOMENT_Y, RZ, SHEAR, SHEAR_Z, TORQUE, Kind, X, Y, Z
from vwcalc.reading.structure.layout import Layout

UPRIGHT, SIDEWAYS = {SHEAR, MOMENT}, {SHEAR_Z, MOMENT_Y}
_Y_IS_UP = "in a beam y is up and z points at you, so write fy, wy and mz for gravity"


def settle_sideways(layout: Layout) -> None:
    """Once the loads are read. With none from the side, the beam keeps to its plane, and so do the questions."""
    if layout.active & SIDEWAYS:
        layout.active |= SIDEWAYS
        _check_vertical(layout)
        _check_supports(layout)
        return
    _check_side_supports(layout)
    kept = tuple(i for i in range(6) if i not in SIDEWAYS)
    layout.kind = layout.kind._replace(freedoms=kept, forces=kept)
    layout.links = [link for link in layout.links if not any(link.direction[i] for i in SIDEWAYS)]
    layout.members = [member.keeping(kept) for member in layout.members]


def _check_vertical(layout: Layout) -> None:
    """In many books and programs z is the vertical."""
    if layout.active & UPRIGHT or layout.mistakes.errors:
        return
    properties, path = layout.properties(0, ()), next((p for i, p in layout.first_uses.items() if i in SIDEWAYS), None)
    given, message = properties.known.keys() | properties.rigid, "this beam is loaded only from the side, along z"
    if given.isdisjoint(("Iy", "EIy")) and not given.isdisjoint(("I", "EI")):
        raise InputError(f"{message}, and has no Iy", path, f"{_Y_IS_UP}; or give Iy or EIy")
    if not given.isdisjoint(("I", "EI")):
        layout.warnings.append(Finding(f"{message}, and so bends on Iy", path, _Y_IS_UP))


def _check_supports(layout: Layout) -> None:
    """`pin`, `roller` and `fixed` hold both ways. A support that lists its directions holds only those."""
    upright, sideways = ({link.node for link in layout.links if link.direction[i]} for i in (Y, Z))
    if names := [layout.names[node] for node in sorted(upright - sideways)]:
        message = f"the beam is loaded from the side, and is not held that way at {listed(names)}"
        hint = "add z to `hold` or `springs` there, if it should be"
        layout.warnings.append(Finding(message, ("supports",), hint, on_key=True, is_harmless=True))


def _check_side_supports(layout: Layout) -> None:
    """With no side load they do nothing, and one that stands alone was probably meant for the vertical."""
    held = {(link.node, i) for link in layout.links for i, part in enumerate(link.direction) if part}
    alone = sorted({node for node, i in held if i in SIDEWAYS and (node, Y if i == Z else RZ) not in held})
    if alone and not layout.mistakes.errors:
        names = listed(layout.names[node] for node in alone)
        message = f"the beam is held from the side at {names}, and nothing loads it from the side"
        hint = "in a beam y is up and z points at you, so write y and rz"
        layout.warnings.append(Finding(message, ("supports",), hint, on_key=True))


def with_active_directions(layout: Layout) -> Kind:
    """A beam that bends sideways is solved and drawn in space."""
    active = layout.active & {AXIAL, TORQUE, *SIDEWAYS}
    if not active or layout.active & (UPRIGHT | SIDEWAYS) or any(all(link.direction[:2]) for link in layout.links):
        active |= UPRIGHT
    axes = (X, Y, Z) if active & SIDEWAYS else layout.kind.axes
    return layout.kind._replace(axes=axes, freedoms=tuple(sorted(active)), forces=tuple(sorted(active)))
