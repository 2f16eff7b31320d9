"""The loads of one case, as entries of a problem file."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from vwcalc.algebra.scalars import Array
from vwcalc.importing.figures import cleaned, figure, law, parts
from vwcalc.importing.framework import AtNode, AtPoint, Bar, Framework, Load, Misfit, Spread, TemperatureLoad, Weight
from vwcalc.model.structure import COMPONENTS, DIRECTIONS
from vwcalc.reading.syntax.entries import Entry


def load_entries(model: Framework, loads: Iterable[Load]) -> list[Entry]:
    """Members that carry the same load share an entry."""
    entries: list[Entry] = []
    shared: dict[str, tuple[Entry, dict[str, None]]] = {}
    for entry in (entry for load in loads for entry in _entries(model, load)):
        key, member = repr(entry | {"member": ""}), entry.get("member")
        if member is None or "at" in entry or (key in shared and member in shared[key][1]):
            entries.append(entry)
        elif key in shared:
            shared[key][1][member] = None
        else:
            shared[key] = entry, {member: None}
            entries.append(entry)
    for entry, members in (each for each in shared.values() if len(each[1]) > 1):
        entry["member"] = "all" if len(members) == len(model.members) and "all" not in members else list(members)
    return entries


def _entries(model: Framework, load: Load) -> Iterator[Entry]:
    if isinstance(load, AtNode):
        if sizes := parts(DIRECTIONS if load.is_settlement else COMPONENTS, _by_halves(load.six)):
            yield {"at": load.node, **({"settlement": sizes} if load.is_settlement else sizes)}
    elif isinstance(load, Weight):
        yield from _weight(model, load)
    else:
        yield from ({"member": load.member, **entry} for entry in _on_member(model, model.members[load.member], load))


def _on_member(model: Framework, bar: Bar, load: AtPoint | Spread | TemperatureLoad | Misfit) -> Iterator[Entry]:
    if isinstance(load, AtPoint) and load.six.any():
        local = (load.six.reshape(2, 3) @ bar.axes.T).ravel()
        yield {"at": _position(bar, load.position), **_simpler(COMPONENTS, _by_halves(load.six), _by_halves(local))}
    elif isinstance(load, Spread) and load.end > load.start:
        yield from _spread(bar, load)
    elif isinstance(load, TemperatureLoad) and load.four.any():
        yield {"temperature": _temperature(model, bar, load)}
    elif isinstance(load, Misfit) and load.strain:
        yield {"misfit": figure(load.strain * bar.length)}


def _by_halves(six: Array) -> Array:
    return np.concatenate([cleaned(six[:3]), cleaned(six[3:])])


def _simpler(keys: tuple[str, ...], in_global: Array, in_local: Array) -> Entry:
    first, second = parts(keys, in_global), parts(keys, in_local)
    return first if len(first) <= len(second) else {**second, "axes": "local"}


def _position(bar: Bar, share: float) -> str:
    """A whole number might be taken for a node, and a rounded one near the end for the end."""
    percent = figure(100 * share)
    if len(percent) <= 4 or share > 0.94:
        return f"{percent}%"
    return distance if {*(distance := figure(share * bar.length))} & {".", "e"} else f"{distance}.0"


def _spread(bar: Bar, load: Spread) -> Iterator[Entry]:
    stretch = {"from": _position(bar, load.start), "to": _position(bar, load.end)}
    stretch = {} if (load.start, load.end) == (0, 1) else stretch
    forces, moments = cleaned(load.six[:, :3]), cleaned(load.six[:, 3:] @ bar.axes.T)
    if forces.any() and load.is_projected:
        yield {**stretch, **parts(("wx", "wy", "wz"), forces), "per": "projection"}
    elif forces.any():
        yield stretch | _simpler(("wx", "wy", "wz"), forces, cleaned(forces @ bar.axes.T))
    if moments[:, 1].any():
        raise bar.line.refusal("a distributed moment about the local y or 2 axis of this member")
    if moments.any():
        yield stretch | parts(("torque", "", "couple"), moments)


def _temperature(model: Framework, bar: Bar, load: TemperatureLoad) -> Any:
    section, mean = model.sections[bar.section], load.four[:, 0]
    faces: Entry = {}
    for axis, key, gradient in zip("yz", ("depth", "width"), cleaned(load.four[:, 1:] @ bar.axes[1:].T).T):
        if gradient.any() and not isinstance(section.get(key), float):
            raise bar.line.refusal(f"a temperature gradient in a member with no one {key}")
        if gradient.any():
            half = gradient * section[key] / 2
            faces |= {f"+{axis}": law(mean + half), f"-{axis}": law(mean - half)}
    return faces or law(mean)


def _weight(model: Framework, load: Weight) -> Iterator[Entry]:
    factors, chosen = cleaned(load.factors), {} if load.member is None else {"member": load.member}
    if factors[model.up]:
        yield chosen | {"self_weight": figure(-factors[model.up])}
    factors[model.up] = 0
    for name in (model.members if load.member is None else [load.member]) if factors.any() else ():
        if weight := model.sections.get(model.members[name].section, {}).get("weight"):
            yield {"member": name, **parts(("wx", "wy", "wz"), np.outer(np.ones(2) * weight, factors))}
