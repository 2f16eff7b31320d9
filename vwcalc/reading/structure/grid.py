"""A grid of lines and levels: where its nodes are, what they are called, and which of them are neighbours."""

from __future__ import annotations

import re
from itertools import product
from math import prod
from typing import Any

import numpy as np

from vwcalc import limits
from vwcalc.algebra.scalars import Array, Scalar
from vwcalc.errors import InputError, KeyPath
from vwcalc.model.questions import LENGTH, NUMBER
from vwcalc.model.structure import Kind, Vector, X
from vwcalc.reading.quantities.values import Values
from vwcalc.reading.syntax import entries, keys

PATH = ("grid",)


class Grid:
    """Its nodes are numbered along x first, then across, then up."""

    def __init__(self, kind: Kind, values: Values, raw: Any) -> None:
        self.kind, self.values, self.up, self.across = kind, values, kind.up, 3 - kind.up
        entry = entries.fields(raw, PATH, keys.GRID, example="as in `grid: {x: [4 @ 6], y: [3 @ 3.5]}`")
        entries.only(entry, PATH, ["xyz"[axis] for axis in kind.axes], f"in the grid of a {kind.name}")
        runs = [[self._run(*item) for item in entries.sequence(entry.get(key, ""), (*PATH, key))] for key in "xyz"]
        nodes = prod(1 + sum(count for count, _ in run) for run in runs)
        if nodes == 1:
            raise InputError("the grid has no spacings", PATH, "list them, as in `x: [4 @ 6]`")
        if nodes > limits.GRID_NODES:
            raise InputError(f"this grid has {nodes:,} nodes, and the limit is {limits.GRID_NODES:,}", PATH)
        self.marks = [self._marks(run) for run in runs]  # the coordinates of the lines, along x, y and z
        self.letters = [lettered(i) for i in range(len(self.marks[X]))]
        self.shape = tuple(len(self.marks[axis]) for axis in (self.up, self.across, X))

    @property
    def heights(self) -> tuple[Scalar, ...]:
        """Of its levels; none if it sets out no storeys."""
        return tuple(self.marks[self.up]) if self.shape[0] > 1 else ()

    def _run(self, raw: Any, path: KeyPath) -> tuple[int, Scalar]:
        count, at, spacing = entries.text(raw, path, "a spacing, such as 6 or 4 @ 6").rpartition("@")
        if at and not (count.strip() and spacing.strip()):
            raise InputError(f"expected a count and a spacing, found {entries.describe(raw)}", path, "as in 4 @ 6")
        if found := re.fullmatch(r"(\d+) *([*×xX]) *(\d.*)", raw):
            hint = f"for several, write {found[1]} @ {found[3]}"
            if found[2] in "xX":
                raise InputError(f"expected a spacing, found {entries.describe(raw)}", path, hint)
            self.values.warn(f"{raw} is one spacing", path, hint)
        if raw == "0":
            raise InputError(
                "a spacing must be positive, but is 0", path, "list the gaps between lines, not where they lie"
            )
        many = self.values.count(count.strip(), path, limits.GRID_NODES) if at else 1
        return many, self.values.positive(spacing.strip(), path, LENGTH, "a spacing")

    def _marks(self, runs: list[tuple[int, Scalar]]) -> list[Scalar]:
        marks: list[Scalar] = [0]
        for count, spacing in runs:
            start = marks[-1]
            marks += [self.values.field.simplify(start + i * spacing) for i in range(1, count + 1)]
        return marks

    def nodes(self) -> dict[str, Vector]:
        levels, numbers, _ = self.shape
        numbered = [str(j + 1) if self.across in self.kind.axes else "" for j in range(numbers)]
        storeys = [f"_{k}" if self.up in self.kind.axes else "" for k in range(levels)]
        names = [letter + number + storey for storey in storeys for number in numbered for letter in self.letters]
        places = product(self.marks[self.up], self.marks[self.across], self.marks[X])
        points = [(x, b, a) for a, b, x in places] if self.up == 2 else [(x, a, b) for a, b, x in places]
        return dict(zip(names, points))

    def lines(self, raw: Any, path: KeyPath) -> dict[int, list[int]]:
        """The lines that `line` names, counted from 0, by the axis that they are spaced along."""
        found: dict[int, list[int]] = {}
        for item, where in entries.sequence(raw, path) or [(raw, path)]:
            ends = [self._line(text, where) for text in range_ends(item, where, "a line, such as B, 2 or A..C")]
            (axis, first), (other, last) = ends
            if axis != other:
                raise InputError(f"{item} runs from one sort of line to the other", where, "as in [A..C, 1..3]")
            found.setdefault(axis, []).extend(ascending(first, last, item, where))
        return found

    def _line(self, text: str, path: KeyPath) -> tuple[int, int]:
        has_numbers, count = self.across in self.kind.axes, self.shape[1]
        is_parameter = has_numbers and text in self.values.parameters
        if text in self.letters and is_parameter:
            self.values.warn(f"{text} is read as the lettered line, not as the parameter", path, "rename the parameter")
        if text in self.letters or (text.upper() in self.letters and not is_parameter):
            return X, self.letters.index(text.upper())
        if has_numbers and (is_parameter or not re.fullmatch(r"[A-Za-z]+|[A-Z]+[-–][A-Z]+|[A-Z]+\d+", text)):
            number = whole(self.values, text, path)
            if 1 <= number <= count:
                return self.across, number - 1
        numbers = f" and {_from_to('1', str(count))}" if has_numbers else ""
        hint = f"the lines are {_from_to('A', self.letters[-1])}{numbers}"
        raise InputError(f"there is no line {text}", path, hint + ("; a range is as A..C" if "-" in text else ""))

    def neighbours(self, fill: str, levels: list[int] | None, lines: dict[int, list[int]]) -> Array:
        """The start and the end of each member that a `fill` makes, level by level."""
        chosen = [np.array(sorted(set(lines.get(axis) or range(len(self.marks[axis]))))) for axis in (self.across, X)]
        is_level = fill in "xyz" and "xyz".index(fill) != self.up
        tops = np.array(sorted(set(range(self.shape[0] > 1, self.shape[0]) if levels is None else levels)), int)
        tops = tops if is_level else tops[tops > 0]
        rise, steps = self.shape[1] * self.shape[2], {self.across: self.shape[2], X: 1}

        def corners(axis: int | None) -> Array:
            """At the top of each panel or member, the node from which the next along the axis is chosen too."""
            j, i = (each[:-1][np.diff(each) == 1] if a == axis else each for each, a in zip(chosen, steps))
            return np.ravel(tops[:, None, None] * rise + j[:, None] * self.shape[2] + i)

        if fill in "xyz":
            axis = "xyz".index(fill)
            first = corners(axis if is_level else None)
            return np.stack([first, first + steps[axis]] if is_level else [first - rise, first], axis=1)
        panels = []
        for axis in (X, self.across):
            first, step = corners(axis), steps[axis]
            ends = [first - rise, first + step, first - rise + step, first]
            panels.append(np.stack(ends if fill == "cross" else ends[:2], axis=1).reshape(-1, 2))
        return np.concatenate(panels)


def lettered(index: int) -> str:
    """A, B, … Z, AA."""
    before, last = divmod(index, 26)
    return (lettered(before - 1) if before else "") + chr(ord("A") + last)


def _from_to(first: str, last: str) -> str:
    return first if first == last else f"{first} to {last}"


def range_ends(raw: Any, path: KeyPath, what: str) -> list[str]:
    """Of `1..4`; one value is both."""
    ends = [end.strip() for end in entries.text(raw, path, what).replace("…", "..").split("..")]
    if len(ends) > 2 or not all(ends) or ends[-1][0] == ".":
        raise InputError(f"expected {what}, found {entries.describe(raw)}", path)
    if all(part.strip().isdigit() for part in raw.replace("–", "-").split("-")) and not raw.strip().isdigit():
        hint = f"for a range write {raw.replace('–', '-').replace('-', '..')}"
        raise InputError(f"{raw} may be a range or a difference", path, hint)
    return [ends[0], ends[-1]]


def ascending(first: int, last: int, raw: str, path: KeyPath) -> range:
    if last < first:
        raise InputError(f"the range {raw} runs backward, and holds nothing", path, "put the lower end first")
    return range(first, last + 1)


def whole(values: Values, text: str, path: KeyPath) -> int:
    if text.isascii() and text.isdigit() and len(text) < 10:
        return int(text)
    number = values.field.value(values.scalar(text, path, NUMBER))
    if number is None or number != round(number):
        raise InputError(f"expected a whole number, found {text}", path)
    return round(number)


def read_levels(values: Values, raw: Any, path: KeyPath, count: int) -> list[int]:
    """`3`, `1..4` or a list of these, among `count` levels. In rising order, and each once."""
    found: set[int] = set()
    for item, where in entries.sequence(raw, path) or [(raw, path)]:
        ends = [whole(values, text, where) for text in range_ends(item, where, "a level, such as 3 or 1..4")]
        for level in (level for level in ends if not 0 <= level < count):
            hint = f"the levels are 0 to {count - 1}" if count > 1 else "the only level is 0"
            raise InputError(f"there is no level {level}", where, hint)
        found.update(ascending(ends[0], ends[1], item, where))
    return sorted(found)
