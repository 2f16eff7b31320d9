"""The text of a problem file with a new `scale` or `profile` in each member's section."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from typing import Any

import numpy as np

from vwcalc.errors import InputError, KeyPath
from vwcalc.model.levels import BETWEEN
from vwcalc.model.model import Model
from vwcalc.reading.sections.properties import layer_entry
from vwcalc.reading.structure.sizes import times
from vwcalc.reading.syntax import entries, keys
from vwcalc.reading.syntax.document import Document
from vwcalc.reading.syntax.entries import Entry
from vwcalc.reading.syntax.keywords import folded
from vwcalc.reading.syntax.writing import as_yaml
from vwcalc.studies.groups import own_members

Size = float | str  # a scale, or the name of a profile; 1 leaves a member as it is


def resized_text(tree: Entry, scope: str) -> str:
    return f"# Written by `vwcalc size`. {' '.join(scope.split())}\n{as_yaml(tree)}"


def tables_from(folder: str, document: Document) -> dict[str, str]:
    """What a file in this folder calls each table that it may read. The rows of any other have to be written out."""
    names = {}
    for key, table in document.tables.items():
        from vwcalc.reading.syntax.tables import located

        with suppress(InputError, ValueError):  # it lies outside, or on another drive
            name = os.path.relpath(table.file, folder or ".").replace(os.sep, "/")
            located(name, (), folder)
            names[folded(key)] = name
    return names


def resized_tree(document: Document, model: Model, scales: Sequence[Size], values: Mapping[str, str]) -> Entry:
    top = dict(entries.fields(document.tree, (), keys.PROBLEM))
    if values:
        top["parameters"] = entries.mapping(top.get("parameters", ""), ()) | dict(values)
    if model.structure.is_beam:
        top["segments"] = _segments(top, model, scales)
        top.pop("sections", None)  # each is now written out where it is used
    else:
        is_tabled = "members" in map(folded, document.tables)
        top = _with_sizes(top, {} if is_tabled else _typed_members(top, model), model, scales)
    # An expected value was for the old sizes.
    questions = (entries.fields(*item, keys.QUESTION) for item in entries.sequence(top["find"], ()))
    top["find"] = [
        {key: raw for key, raw in entry.items() if key not in ("expect", "tolerance")} for entry in questions
    ]
    top.pop("source", None)
    return {key: top[key] for key in keys.PROBLEM if key in top}


def _section(top: Entry, raw: Any, scale: Size, spread: Callable[[list[str]], Any] = list) -> Entry:
    """`spread` rewrites a `[start, end]` that comes from the base section."""
    named = entries.mapping(top.get("sections", ""), ())
    section = dict(layer_entry(named.get(raw, raw) if isinstance(raw, str) else raw, ()))
    if isinstance(scale, str):
        section["profile"] = scale
    elif scale != 1:
        inherited = layer_entry(top.get("section", ""), ()).get("scale")
        before = section.get("scale") or (spread(inherited) if isinstance(inherited, list) else inherited)
        section["scale"] = times(before, f"{scale:.9g}")
    return section


def _ramp(ends: list[str], start: str, end: str) -> str:
    """`[first, last]` as a formula in x, which keeps its meaning on any part of the range."""
    return f"({ends[0]}) + (({ends[1]}) - ({ends[0]}))*((x - ({start}))/(({end}) - ({start})))"


def _with_sizes(top: Entry, typed: Entry, model: Model, sizes: Sequence[Size]) -> Entry:
    """A size is written where its members' section is, if it suits them all. What is left goes under `sizes`."""
    earlier = _earlier_sizes(top, model, sizes)
    named, left = dict(entries.mapping(top.get("sections", ""), ())), dict(enumerate(sizes))
    is_overlaid = any("profile" in entry for entry in earlier)  # which would hide a profile in a section
    for (where, name), members in _holders(model, typed).items():
        size = _size_for_all([sizes[member] for member in members])
        if size == 1 or (is_overlaid and isinstance(size, str)):
            continue
        if where == "sections":
            named[name] = _section(top, name if name in named else "", size)
        else:
            entry = _member_entry(typed[name], model, members)
            typed[name] = entry | {"section": _section(top, entry.get("section", ""), size)}
            top = top | {"members": typed}
        left |= {member: 1 for member in members if sizes[member] == size}
    written = {"sections": named, "sizes": [*earlier, *_laid_over(model, left)]}
    return {key: raw for key, raw in (top | written).items() if raw or key not in written}


def _earlier_sizes(top: Entry, model: Model, sizes: Sequence[Size]) -> list[Entry]:
    """Where every profile is chosen anew, those of an earlier run can go."""
    earlier = [entries.fields(*item, keys.SIZE) for item in entries.sequence(top.get("sizes", ""), ())]
    if model.sizing.fixed or not any(isinstance(size, str) for size in sizes):
        return earlier
    return [{key: raw for key, raw in entry.items() if key != "profile"} for entry in earlier if "scale" in entry]


def _typed_members(top: Entry, model: Model) -> Entry:
    """The entries of `members` by name. There are none in a list that does more than name members."""
    given, structure = top.get("members", {}), model.structure
    if isinstance(given, dict):
        return dict(given)
    own = {structure.members[index].name: index for index in own_members(structure)}
    paths = {name: path for name, index in own.items() if (path := structure.member_paths[index])[0] == "members"}
    items = {path: raw for raw, path in entries.sequence(given, ("members",))}
    if list(items) != list(paths.values()) or any(map(_is_fill, items.values())):
        return {}
    return {name: _member_entry(items[path], model, structure.parts(own[name])) for name, path in paths.items()}


def _is_fill(raw: Any) -> bool:
    return isinstance(raw, dict) and "fill" in map(folded, raw)


def _member_entry(raw: Any, model: Model, parts: Sequence[int]) -> Entry:
    entry, structure = entries.fields(raw, (), keys.MEMBER) if isinstance(raw, dict) else {}, model.structure
    if _is_fill(raw):
        return entry
    ends = structure.members[parts[0]].start, structure.members[parts[-1]].end
    return {key: structure.names[structure.inner.joint(node)] for key, node in zip(("from", "to"), ends)} | entry


def _holders(model: Model, typed: Entry) -> dict[tuple[str, str], list[int]]:
    """The members that take their section from each named section, or else from each entry of `members`."""
    structure, holders = model.structure, dict[tuple[str, str], list[int]]()
    named = {member: name for name, members in model.named_sections.items() for member in members}
    grouped = {member: name for name, members in model.groups.items() for member in members}
    for index in own_members(structure):
        member, path = structure.members[index], structure.member_paths[index]
        if index in named or path[0] == "truss":
            holders.setdefault(("sections", named.get(index) or grouped[index]), []).append(index)
        elif (name := _entry_name(path, member.name)) in typed:
            holders.setdefault(("members", name), []).append(index)
    return holders


def _entry_name(path: KeyPath, member: str) -> str:
    return path[1] if len(path) > 1 and isinstance(path[1], str) else member


def _size_for_all(sizes: Sequence[Size]) -> Size:
    """A profile need only be the commonest, since another can be laid over it."""
    counts = Counter(sizes)
    return counts.most_common(1)[0][0] if len(counts) == 1 or all(isinstance(s, str) for s in counts) else 1


def _laid_over(model: Model, sizes: Mapping[int, Size]) -> list[Entry]:
    having: dict[tuple[str, str], set[int]] = {}
    for member, size in sizes.items():
        if size != 1:
            key = ("profile", size) if isinstance(size, str) else ("scale", f"{size:.9g}")
            having.setdefault(key, set()).add(member)
    return [{"member": each, key: size} for (key, size), of in having.items() for each in _selectors(model, of)]


def _selectors(model: Model, chosen: set[int]) -> list[Any]:
    """As short as may be: whole groups, whole levels of a group, and then the other members by name."""
    structure, words, places = model.structure, list[str](), list[Entry]()
    names = [member.name for member in structure.members]
    if len(chosen) == len(own_members(structure)) and "all" not in (*names, *model.groups):
        return ["all"]
    levels = _levels(model) if model.groups else []
    for group, members in model.groups.items():
        spoilt = {levels[member] for member in members if member not in chosen}
        whole = [member for member in members if levels[member] not in (*spoilt, BETWEEN)]
        if members and not spoilt and group not in names:
            words.append(group)
            chosen = chosen - set(members)
        elif len(whole) > 3:
            places.append({"group": group, "level": _ranges(sorted({levels[member] for member in whole}))})
            chosen = chosen - set(whole)
    words += dict.fromkeys(names[member] for member in sorted(chosen))
    return [*places, *([words[0] if len(words) == 1 else words] if words else [])]


def _levels(model: Model) -> list[int]:
    """Each part has that of its whole member, as a place reads it."""
    structure, ends = model.structure, model.structure.arrays.ends
    wholes = map(structure.parts, range(len(structure.members)))
    return list(model.levels.of_members(np.array([(ends[w[0], 0], ends[w[-1], 1]) for w in wholes])).tolist())


def _ranges(numbers: list[int]) -> str | list[str]:
    starts, ends = ([n for n in numbers if n + step not in numbers] for step in (-1, 1))
    ranges = [str(a) if a == b else f"{a}..{b}" for a, b in zip(starts, ends)]
    return ranges[0] if len(ranges) == 1 else ranges


def _segments(top: Entry, model: Model, scales: Sequence[Size]) -> list[Entry]:
    structure, written = model.structure, []
    given = {
        path: entries.fields(raw, (), keys.SEGMENT)
        for raw, path in entries.sequence(top.get("segments", ""), ("segments",))
    }
    xs = [f"{point[0]:.15g} {model.units.length}".strip() for point in structure.points]
    for i, (path, scale) in enumerate(zip(structure.member_paths, scales)):
        raw = given[path]["section"] if path in given else ""
        section = _section(top, raw, scale, partial(_ramp, start=xs[0], end=xs[-1]))
        sharing = [m for m, other in enumerate(structure.member_paths) if other == path]
        ends = xs[sharing[0]], xs[sharing[-1] + 1]
        start, end = reversed(ends) if path in model.reversed_segments else ends
        section = {key: _ramp(law, start, end) if isinstance(law, list) else law for key, law in section.items()}
        if section:
            written.append({"from": xs[i], "to": xs[i + 1], "section": section})
    return written
