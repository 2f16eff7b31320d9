"""The text of a problem file with a new `scale` in each member's section."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, ClassVar

import yaml

from vwcalc.model.model import Model
from vwcalc.numbers.field import Array
from vwcalc.reading import entries, keys
from vwcalc.reading.entries import Entry
from vwcalc.reading.properties import layer_entry


class _Dumper(yaml.SafeDumper):
    """Every scalar is text to the reader, so none needs quotes to keep it from being taken for a number."""

    yaml_implicit_resolvers: ClassVar[dict[Any, Any]] = {}  # type: ignore[misc]

    def ignore_aliases(self, data: Any) -> bool:
        return True


def resized_text(tree: Any, model: Model, scales: Array, values: Mapping[str, str]) -> str:
    top = dict(entries.fields(tree, (), keys.PROBLEM))
    if values:
        top["parameters"] = entries.mapping(top.get("parameters", ""), ()) | dict(values)
    if model.structure.is_beam:
        top["segments"] = _segments(top, model, scales)
    else:
        top["members"] = _members(top, model, scales)
    top.pop("sections", None)  # each is now written out where it is used
    # An expected value was for the old sizes.
    questions = (entries.fields(*item, keys.QUESTION) for item in entries.sequence(top["find"], ()))
    top["find"] = [
        {key: raw for key, raw in entry.items() if key not in ("expect", "tolerance")} for entry in questions
    ]
    top.pop("source", None)
    ordered = {key: top[key] for key in keys.PROBLEM if key in top}
    text = yaml.dump(ordered, Dumper=_Dumper, sort_keys=False, default_flow_style=None, allow_unicode=True, width=100)
    return f"# Sized for stiffness by `vwcalc size`. Strength and buckling are not checked.\n{text}"


def _section(top: Entry, raw: Any, scale: float) -> Entry:
    named = entries.mapping(top.get("sections", ""), ())
    section = dict(layer_entry(named.get(raw, raw) if isinstance(raw, str) else raw, ()))
    if scale != 1:
        before = section.get("scale") or layer_entry(top.get("section", ""), ()).get("scale")
        factor = f"{scale:.9g}"
        section["scale"] = (
            [f"({b})*{factor}" for b in before]
            if isinstance(before, list)
            else f"({before})*{factor}"
            if before
            else factor
        )
    return section


def _members(top: Entry, model: Model, scales: Array) -> Entry:
    structure, written = model.structure, {}
    for member, path, scale in zip(structure.members, structure.member_paths, scales):
        raw = top["members"][path[1]] if len(path) > 1 else top["members"]
        entry = {"from": structure.names[member.start], "to": structure.names[member.end]}
        written[member.name] = entry = entry | (entries.fields(raw, (), keys.MEMBER) if isinstance(raw, dict) else {})
        if section := _section(top, entry.get("section", ""), scale):
            written[member.name] = entry | {"section": section}
    return written


def _segments(top: Entry, model: Model, scales: Array) -> list[Entry]:
    structure, written = model.structure, []
    given = {
        path: entries.fields(raw, (), keys.SEGMENT)["section"]
        for raw, path in entries.sequence(top.get("segments", ""), ("segments",))
    }
    xs = [f"{point[0]:.15g} {model.units.length}".strip() for point in structure.points]
    for i, (path, scale) in enumerate(zip(structure.member_paths, scales)):
        section = _section(top, given.get(path, ""), scale)
        sharing = [m for m, other in enumerate(structure.member_paths) if other == path]
        start, end = xs[sharing[0]], xs[sharing[-1] + 1]
        for key, raw in section.items():
            if isinstance(raw, list) and len(sharing) > 1:  # a taper that ran across several members
                section[key] = f"({raw[0]}) + (({raw[1]}) - ({raw[0]}))*((x - ({start}))/(({end}) - ({start})))"
        written += [{"from": xs[i], "to": xs[i + 1], "section": section}] * bool(section)
    return written
