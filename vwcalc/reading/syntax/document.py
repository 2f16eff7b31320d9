"""YAML or JSON as plain dicts, lists and text. Every scalar stays text, so a node called NO or 010 keeps its name."""

from __future__ import annotations

import math
import os
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import TYPE_CHECKING, Any, NamedTuple

import yaml
from yaml.events import (
    AliasEvent,
    DocumentStartEvent,
    MappingEndEvent,
    MappingStartEvent,
    ScalarEvent,
    SequenceEndEvent,
    SequenceStartEvent,
    StreamEndEvent,
)

from vwcalc import limits
from vwcalc.errors import Finding, InputError, Place, VwcalcError
from vwcalc.reading.syntax.decoding import decode, read_bytes, tidied
from vwcalc.reading.syntax.entries import is_word
from vwcalc.reading.syntax.keywords import folded
from vwcalc.reading.syntax.places import Parser, for_parser, locate, place_at, place_of

if TYPE_CHECKING:
    from vwcalc.reading.syntax.tables import Table

LONG = 200  # lines in a list that is worth parsing as JSON
TABLE_ENDINGS = (".csv", ".tsv", ".txt", ".xls", ".xlsx", ".ods")  # a workbook is refused by name
_PLAIN_TAGS = {f"tag:yaml.org,2002:{name}" for name in ("str", "int", "float", "map", "seq")}
_TOO_DEEP = f"lists and mappings are nested more than {limits.NESTING} deep, which is the limit"
_TOO_MANY = f"with its aliases written out, the file holds more than the limit of {limits.VALUES:,} values"


class _TabledText(str):
    """A file's text with the tables that it names. A solution holds its Document, so that keeps three fields."""

    tables: Mapping[str, Table]


class Document(NamedTuple):
    name: str
    text: str
    tree: Any  # with the rows of its tables in place of their names

    @property
    def tables(self) -> Mapping[str, Table]:
        """Those under `nodes` and `members`."""
        return self.text.tables if isinstance(self.text, _TabledText) else {}

    @classmethod
    def from_file(cls, path: str) -> Document:
        name, text = named_text(path)
        return cls.from_text(text, name, os.path.dirname(path))

    @classmethod
    def from_text(cls, text: str, name: str = "<text>", folder: str = "") -> Document:
        return cls.parsed(text, name).with_tables(folder)

    @classmethod
    def parsed(cls, text: str, name: str) -> Document:
        document = cls(name, tidied(text), None)
        try:
            if text.count(",") + text.count("\n") > limits.VALUES:
                raise InputError(f"the file holds more than the limit of {limits.VALUES:,} values")
            return document._replace(
                tree=_from_json(document.text) or _from_long_lists(document.text) or _from_yaml(document.text)
            )
        except VwcalcError as error:
            raise document.blame(error) from None

    @classmethod
    def from_data(cls, data: Mapping[Any, Any]) -> Document:
        return cls("<dict>", "", _as_text(data)).with_tables("")

    @property
    def table_names(self) -> dict[str, str]:
        """The files that `nodes` and `members` name, until they are read."""
        items = self.tree.items() if isinstance(self.tree, dict) else ()
        named = {key: raw for key, raw in items if isinstance(raw, str) and folded(key) in ("nodes", "members")}
        return {key: raw for key, raw in named.items() if raw.lower().endswith(TABLE_ENDINGS)}

    def with_tables(self, folder: str) -> Document:
        if not self.table_names:
            return self
        from vwcalc.reading.syntax.tables import read_table

        tree, tables, mistakes = dict(self.tree), {}, list[Finding]()
        for key in self.table_names:
            try:
                tables[folded(key)], tree[key] = read_table(self.tree, key, folder)
            except InputError as error:
                mistakes += error.findings
        if mistakes:
            raise self.blame(InputError.of(mistakes))
        text = _TabledText(self.text)
        text.tables = tables
        return self._replace(text=text, tree=tree)

    def blame(self, error: VwcalcError) -> VwcalcError:
        error.findings = self.in_order(error.findings)
        return error

    def in_order(self, findings: Iterable[Finding]) -> list[Finding]:
        """Placed, and by line. Those about no one line come last."""
        return sorted(
            map(self.placed, findings), key=lambda finding: finding.place[:2] if finding.place else (math.inf,)
        )

    def placed(self, finding: Finding) -> Finding:
        if finding.file:
            return finding
        key, *row = finding.path or ("",)
        if row and (table := self.tables.get(str(key))) and row[0] in table.lines:
            return finding._replace(file=table.file, place=table.place(tuple(row)))
        if finding.path and finding.path[0] == "--set":
            finding = finding._replace(message=f"--set {finding.path[1]}: {finding.message}")
        elif finding.path and not self.text:
            finding = finding._replace(message=f"{'.'.join(map(str, finding.path))}: {finding.message}")
        elif finding.path is not None and self.text and not finding.place:
            finding = finding._replace(place=locate(str(self.text), finding.path, finding.on_key))
        return finding._replace(file=self.name)


def named_text(path: str) -> tuple[str, str]:
    """What messages call a file, and what it holds."""
    name = "<stdin>" if path == "-" else path
    try:
        return name, decode(read_bytes(path))
    except VwcalcError as error:
        raise Document(name, "", None).blame(error) from None


def _as_text(data: Any, depth: int = 0) -> Any:
    if type(data) is str:
        return data if data.isascii() else data.encode(errors="replace").decode()
    if depth > limits.NESTING:
        raise InputError(_TOO_DEEP)
    if isinstance(data, Mapping):
        return {_as_text(str(key)): _as_text(value, depth + 1) for key, value in data.items()}
    if isinstance(data, list | tuple | range) or (hasattr(data, "tolist") and getattr(data, "shape", True)):  # an array
        return [_as_text(item, depth + 1) for item in data]
    return "" if data is None else str(data).lower() if isinstance(data, bool) else str(data)


def _from_json(text: str) -> Any:
    """None for anything but sound JSON; the YAML parser then says what is wrong, and where."""

    def mapping(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(result := dict(pairs)) < len(pairs):
            raise ValueError
        return result

    if not text.lstrip().startswith("{") or text.count(",") > limits.VALUES // 2:
        return None
    import json

    try:
        return _as_text(json.loads(text, object_pairs_hook=mapping, parse_float=str, parse_int=str, parse_constant=str))
    except (ValueError, RecursionError, InputError):
        return None


def _from_long_lists(text: str) -> Any:
    """None if there are none, or if anything is wrong, so that a message comes from the text as it is."""
    lines = text.count("\n")
    if lines < LONG or _nulls(text) or text.count(",") + 3 * lines > limits.VALUES:
        return None
    from vwcalc.reading.syntax.long_lists import lifted, restored

    rest, lists = lifted(text, LONG)
    with suppress(VwcalcError):
        return restored(_from_yaml(rest), lists) if lists else None
    return None


def _nulls(text: str) -> set[str]:
    """The spellings of null in the text. One that is also a key is a name, such as that of a node."""
    return {word for word in ("null", "Null", "NULL", "~") if word in text and not re.search(rf"{word}[\"']? *:", text)}


def _from_yaml(text: str) -> Any:
    try:
        documents = _Builder(text).documents()
    except yaml.MarkedYAMLError as error:
        raise _syntax_error(text, error) from None
    except (yaml.YAMLError, UnicodeError):
        found = re.search("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]", text)
        before = text[: found.start() if found else 0]
        place = place_at(text, before.count("\n"), len(before.rpartition("\n")[2]))
        raise _placed_error("the file holds a control character", place, "delete it, or save as plain text") from None
    if not documents:
        raise InputError("the file is empty", hint="`vwcalc example beam` prints a problem to start from")
    return documents[0]


class _Builder:
    def __init__(self, text: str) -> None:
        self.text = text
        self.open: list[tuple[list[Any], Any, int]] = []  # the enclosing items, start event and count so far
        self.anchors: dict[str, tuple[Any, int]] = {}
        self.copied = 0

    def documents(self) -> list[Any]:
        """This loop runs for every value in the file, so the common events come first and call nothing."""
        next_event, stack, nulls = Parser(for_parser(self.text)).get_event, self.open, _nulls(self.text)
        items: list[Any] = []
        for count in range(limits.VALUES):
            event = next_event()
            kind = type(event)
            if kind is ScalarEvent:
                items.append("" if nulls and event.value in nulls and not event.style else event.value)
                if event.anchor or event.tag:
                    self._note(event, items[-1], 1)
            elif kind is SequenceStartEvent or kind is MappingStartEvent:
                stack.append((items, event, count + self.copied))
                items = []
                if len(stack) > limits.NESTING:
                    raise self._error(_TOO_DEEP, event)
            elif kind is SequenceEndEvent or kind is MappingEndEvent:
                value = items if kind is SequenceEndEvent else self._mapping(items)
                items, start, before = stack.pop()
                items.append(value)
                if start.anchor or start.tag:
                    self._note(start, value, count + self.copied - before)
            elif kind is AliasEvent:
                items.append(self._alias(event, count))
            elif kind is StreamEndEvent:
                return self._single(items)
            elif kind is DocumentStartEvent and any(items):
                self.second = event
        raise InputError(_TOO_MANY)

    def _single(self, documents: list[Any]) -> list[Any]:
        documents = [document for document in documents if document != ""]
        if len(documents) > 1:
            raise self._error("the file holds several YAML documents", self.second, "keep one problem in each file")
        return documents

    def _note(self, event: Any, value: Any, size: int) -> None:
        if event.tag and event.tag not in _PLAIN_TAGS:
            raise self._error(f"the tag {event.tag} is not read", event, "write the value without it")
        if event.anchor:
            self.anchors[event.anchor] = value, size

    def _alias(self, event: Any, count: int) -> Any:
        if event.anchor not in self.anchors:
            raise self._error(f"no finished value is marked &{event.anchor} before this alias", event)
        value, size = self.anchors[event.anchor]
        self.copied += size
        if count + self.copied > limits.VALUES:
            raise self._error(_TOO_MANY, event)
        return value

    def _mapping(self, items: list[Any]) -> dict[str, Any]:
        if len(self.open) == 2 and any(is_word(key, "supports") for key in self.open[-1][0][-1:]):
            items[::2] = map(_in_flow_style, items[::2])
        pairs = iter(items)
        try:
            mapping = dict(zip(pairs, pairs))
        except TypeError:
            raise self._error("a key must be a name, not a list or a mapping", self.open[-1][1]) from None
        if 2 * len(mapping) < len(items):
            raise self._repeated(items[::2])
        if "<<" not in mapping:
            return mapping
        merged = mapping.pop("<<")
        for other in merged if isinstance(merged, list) else [merged]:
            if not isinstance(other, dict):
                raise self._error("`<<` merges mappings only", self.open[-1][1])
            mapping = other | mapping
        return mapping

    def _repeated(self, keys: list[str]) -> InputError:
        first = {key: i for i, key in reversed(list(enumerate(keys)))}
        key = next(key for i, key in enumerate(keys) if first[key] != i)
        path = [
            items[-1] if isinstance(start, MappingStartEvent) and items else len(items)
            for (_, start, _), (items, _, _) in zip(self.open, self.open[1:])
        ]
        return InputError(f"{key} is given twice", (*path, key), "keep one, or rename the other", on_key=True)

    def _error(self, message: str, event: Any, hint: str = "") -> InputError:
        return _placed_error(message, place_of(self.text, event), hint)


def _in_flow_style(key: Any) -> str:
    """A list or a place that is a key of `supports` becomes the text that may also be typed in quotes."""
    if isinstance(key, str):
        return key
    return str(yaml.safe_dump(key, default_flow_style=True, allow_unicode=True, width=math.inf)).strip()


def selector_in(key: str) -> Any:
    """The list or the place that a key of `supports` spells. Any other key is itself."""
    if key[:1] + key[-1:] not in ("[]", "{}"):
        return key
    try:
        return _from_yaml(key)
    except InputError:
        return key


def _placed_error(message: str, place: Place, hint: str = "") -> InputError:
    return InputError.of([Finding(message, hint=hint, place=place)])


def _syntax_error(text: str, error: Any) -> InputError:
    mark, problem, context = error.problem_mark or error.context_mark, error.problem or "", error.context or ""
    place = place_at(text, mark.line, mark.column)
    if "nesting depth" in problem:
        return _placed_error(_TOO_DEEP, place)
    if "\t" in place.text[: len(place.text) - len(place.text.lstrip(" \t-"))]:
        return _placed_error("this line is indented with a tab", place, "YAML takes spaces only")
    if "flow" in context and error.context_mark:
        place = place_at(text, error.context_mark.line, error.context_mark.column)
        hint = "close the bracket, put commas between the entries, and a space after each colon"
    elif "mapping values" in problem:
        hint = "put text that holds a colon in quotes, and check the indentation and the colon of the line above"
    elif "':'" in problem and error.context_mark:
        place, hint = place_at(text, error.context_mark.line, error.context_mark.column), "write `key: value`"
    else:
        hint = "check the indentation, the brackets and the quotes"
    return _placed_error(f"this is not valid YAML: {problem}", place, hint)
