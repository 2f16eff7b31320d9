"""`nodes` and `members` from a table as a spreadsheet saves it. Its rows become the entries that would be typed."""

from __future__ import annotations

import csv
import io
import os
import re
from collections.abc import Iterator, Mapping
from itertools import islice
from typing import Any, NamedTuple

from vwcalc import limits
from vwcalc.errors import Finding, InputError, KeyPath, Place, listed, nearest
from vwcalc.reading.syntax.decoding import decode, read_bytes, tidied
from vwcalc.reading.syntax.entries import MOST_MISTAKES, Entry, describe
from vwcalc.reading.syntax.keywords import folded
from vwcalc.reading.syntax.places import place_at

MOST_TITLE_ROWS = 30
SEPARATORS = ",;\t|"
_MEMBER_COLUMNS = ("from", "to", "section", "type", "hinge", "rigid", "k", "only", "gap", "omit")
_NUMERIC = ("x", "y", "z", "k", "gap")
_MISSING = ("n/a", "#n/a", "na", "null", "none", "tbd", "tbc")
_NOTES = ("note", "notes", "comment", "comments", "remark", "remarks")
_HEADINGS = {"id": "name", "label": "name", "start": "from", "end": "to"}
Row = tuple[int, list[str]]  # its line, from 0, and its cells


class Table(NamedTuple):
    file: str
    text: str
    separator: str = ","
    columns: tuple[str, ...] = ()  # the key of each; empty for one that is not read
    axes: str = ""
    lines: Mapping[str, int] = {}  # of each row, by its name

    def place(self, path: KeyPath) -> Place:
        """`path` begins at the name of a row."""
        step = path[1] if path[1:] else "name"
        key = self.axes[step] if isinstance(step, int) and step < len(self.axes) else step
        return self.cell(self.lines[str(path[0])], self.columns.index(key) if key in self.columns else 0)

    def cell(self, line: int, column: int) -> Place:
        whole = place_at(self.text, line, 0)
        cells = re.findall(rf'(?:^|(?<=[{self.separator}]))(?: *"(?:[^"]|"")*")?[^{self.separator}]*', whole.text)
        start = min(sum(len(cell) + 1 for cell in cells[:column]), len(whole.text))
        return whole._replace(column=start + 1, width=max(len("".join(cells[column : column + 1])), 1))

    def rows(self, separator: str) -> Iterator[Row]:
        """Those that are not blank."""
        reader, line = csv.reader(io.StringIO(self.text), delimiter=separator, skipinitialspace=True), 0
        try:
            for cells in reader:
                if any(cells := [cell.strip() for cell in cells]):
                    yield line, cells
                line = reader.line_num
        except csv.Error:
            raise InputError.of([self.mistake("this row cannot be read", line, hint="close its quotes")]) from None

    def mistake(self, message: str, line: int, column: int = 0, hint: str = "") -> Finding:
        return Finding(message, hint=hint, file=self.file, place=self.cell(line, column))


def read_table(top: Entry, key: str, folder: str) -> tuple[Table, Entry]:
    """The table that `key` names at the top of a file, and its entries."""
    file = located(top[key], (key,), folder)
    try:
        table = Table(file, tidied(decode(read_bytes(file))))
        if table.text.count("\n") > 2 * limits.MEMBERS + MOST_TITLE_ROWS:
            raise InputError(f"the table has more than the limit of {2 * limits.MEMBERS:,} rows")
        if max(map(table.text.count, SEPARATORS)) > limits.VALUES:
            raise InputError(f"the table holds more than the limit of {limits.VALUES:,} values")
        return _Reader(table._replace(axes=_axes(top) if folded(key) == "nodes" else ""), folded(key)[:-1]).read()
    except InputError as error:
        raise InputError.of(finding._replace(file=file) for finding in error.findings) from None


def located(name: str, path: KeyPath, folder: str) -> str:
    """A problem may come from anyone, so it reads nothing outside its own folder, even through a link."""
    if re.search(r"(?i)\.(xlsx?|ods)$", name):
        raise InputError("a workbook cannot be read", path, "save the sheet as CSV")
    file = os.path.normpath(os.path.join(folder, name.replace("\\", "/").replace("\0", "")))
    if not os.path.realpath(file).startswith(os.path.join(os.path.realpath(folder), "")):
        raise InputError(f"{name} lies outside the problem's folder", path, "put the table in that folder, or below it")
    if not os.path.isfile(file):
        beside = os.listdir(parent) if os.path.isdir(parent := os.path.dirname(file) or ".") else []
        tables = sorted(each for each in beside if each.lower().endswith((".csv", ".tsv")))
        raise InputError(f"there is no file {file}", path, nearest(os.path.basename(file), tables, "tables there"))
    return file


def _axes(top: Entry) -> str:
    """The coordinates that a node has; none if the kind is wrong, which the reader then says."""
    words = {folded(key): folded(raw) for key, raw in top.items() if isinstance(raw, str)}
    axes = {"beam": "x", "truss": "xy", "frame": "xy", "grid": "xy" if words.get("up") == "z" else "xz"}
    return (axes | {"space_truss": "xyz", "space_frame": "xyz"}).get(words.get("kind", ""), "")


class _Reader:
    def __init__(self, table: Table, noun: str) -> None:
        self.table, self.noun = table, noun
        self.needed = ["name", *(table.axes or "x")] if noun == "node" else ["from", "to"]
        self.known = ["name", *("xyz" if noun == "node" else _MEMBER_COLUMNS)]

    def read(self) -> tuple[Table, Entry]:
        (line, headings), rows = self._heading()
        self._name_columns(line, headings)
        body = [row for row in rows if row[1] != headings and not (row[1][0][:1] == "#" and not any(row[1][1:]))]
        body = body[1:] if body and self._takes_units(body[0][1]) else body
        if not body:
            raise self._error("the table has no rows below its headings", line)
        self._settle_decimals(body)
        found, lines, mistakes = dict[str, Any](), dict[str, int](), list[Finding]()
        for line, cells in body:
            try:
                name, entry = self._entry(line, cells)
                if lines.setdefault(name, line) != line:
                    hint = f"it is on line {lines[name] + 1} too; keep one, or rename the other"
                    raise self._error(f"{self.noun} {name} is given twice", line, hint=hint)
                found[name] = entry
            except InputError as error:
                if len(mistakes := mistakes + error.findings) == MOST_MISTAKES:
                    break
        if mistakes:
            raise InputError.of(mistakes)
        return self.table._replace(lines=lines), found

    def _error(self, message: str, line: int, column: int = 0, hint: str = "") -> InputError:
        return InputError.of([self.table.mistake(message, line, column, hint)])

    def _key(self, heading: str) -> tuple[str, str]:
        """With the unit that a heading such as `x (mm)` gives."""
        word, unit = re.findall(r"(?s)^#?([^(\[]*)(?:[(\[](.*)[)\]])?$|^", heading)[0]
        word = folded(word or heading)
        return "name" if word == self.noun else _HEADINGS.get(word, word), unit.strip()

    def _heading(self) -> tuple[Row, Iterator[Row]]:
        """The first row that names the most columns, under any separator. What stands above it is a title."""
        scores = [
            (len({self._key(cell)[0] for cell in cells}.intersection(self.known)), -skip, separator)
            for separator in SEPARATORS
            for skip, (_, cells) in enumerate(islice(self.table.rows(separator), MOST_TITLE_ROWS))
        ]
        score, skip, separator = max(scores, default=(0, 0, ""))
        if score < 2:
            hint = f"begin it with the row {','.join(dict.fromkeys(['name', *self.needed]))}"
            raise InputError("the table has no row of headings" if scores else "the table is empty", hint=hint)
        self.table = self.table._replace(separator=separator)
        rows = islice(self.table.rows(separator), -skip, None)
        return next(rows), rows

    def _name_columns(self, line: int, headings: list[str]) -> None:
        keys, self.units = zip(*map(self._key, headings))
        for i, (key, unit) in enumerate(zip(keys, self.units)):
            if key and key not in (*self.known, *_NOTES):
                message = f"{describe(headings[i])} is not a column of a table of {self.noun}s"
                raise self._error(message, line, i, nearest(key, [*self.known, "notes"], "columns"))
            if key in self.known and key in keys[:i]:
                raise self._error(f"the column {key} is given twice", line, i, "keep one")
            if unit and key not in (*_NUMERIC, *_NOTES):
                raise self._error(f"the column {key} takes no unit", line, i, "remove it")
        if missing := [key for key in self.needed if key not in keys]:
            raise self._error(
                f"the table has no column {listed(missing, 'or')}", line, hint=f"it needs {listed(self.needed)}"
            )
        self.table = self.table._replace(columns=keys)

    def _takes_units(self, cells: list[str]) -> bool:
        """From a row below the headings that has nothing else."""
        given = {i: cell.strip("()[]") for i, cell in enumerate(cells[: len(self.units)]) if cell.strip("()[]-–")}
        if not all(
            self.table.columns[i] in _NUMERIC and unit[0].isalpha() and not self.units[i] for i, unit in given.items()
        ):
            return False
        self.units = tuple(given.get(i, unit) for i, unit in enumerate(self.units))
        return not any(cells[len(self.units) :])

    def _settle_decimals(self, rows: list[Row]) -> None:
        """A table has one decimal mark, so 0,5 in one cell says what 1,500 means in another."""
        columns = [i for i, key in enumerate(self.table.columns) if key in _NUMERIC]
        marked: dict[tuple[str, bool], list[tuple[Row, int]]] = {}
        for row in rows:
            for i in columns:
                if i < len(row[1]) and (found := re.fullmatch(r"[-+−]?(\d*)([.,])(\d+)([eE][-+]?\d+)?", row[1][i])):
                    is_open = len(found[3]) == 3 and not found[4] and 0 < len(found[1]) < 4 and found[1][0] != "0"
                    marked.setdefault((found[2], is_open), []).append((row, i))
        has_commas, has_points = ((mark, False) in marked for mark in ",.")
        for (line, cells), i in marked.get((".", True), [])[:1]:
            if not has_points and (has_commas or self.table.separator == ";"):
                hint = f"write {cells[i].replace('.', '')} or {cells[i]}0"
                raise self._error(f"the point in {cells[i]} may part thousands or decimals", line, i, hint)
        for (_, cells), i in [*marked[",", False], *marked.get((",", True), ())] if has_commas > has_points else ():
            cells[i] = cells[i].replace(",", ".")

    def _entry(self, line: int, cells: list[str]) -> tuple[str, Any]:
        columns, axes, entry = self.table.columns, self.table.axes, {}
        for i, cell in enumerate(cells):
            if cell and (i >= len(columns) or not columns[i]):
                hint = "put a number with a decimal comma in quotes" if self.table.separator == "," else ""
                raise self._error("this cell is under no heading", line, i, hint)
            if cell.lower() in _MISSING and columns[i] in _NUMERIC:  # which would be read as symbols
                raise self._error(f"expected a value, found `{cell}`", line, i)
            if cell and columns[i] not in _NOTES:
                entry[columns[i]] = f"{cell} {self.units[i]}" if self.units[i] and cell[-1].isdigit() else cell
        for key in self.needed:
            if key not in entry:
                raise self._error(f"this row has no `{key}`", line, columns.index(key))
        name = entry.pop("name", "") or f"{entry['from']}-{entry['to']}"
        if self.noun == "member":
            return name, entry
        for key in sorted(entry.keys() - set(axes or "xyz")):
            if not re.fullmatch(r"-?0*[.,]?0*", cells[columns.index(key)]):
                hint = "remove the column, or use a kind in space"
                raise self._error(
                    f"a node here has {listed(axes)} only, but this one has {key}", line, columns.index(key), hint
                )
        return name, entry["x"] if axes == "x" else [entry[axis] for axis in axes]
