"""From a path to a line and column.

Positions are not stored when a file is read: a large one reads faster without them, and the few that a message needs
are found by parsing again.
"""

from __future__ import annotations

import re
from contextlib import suppress
from typing import Any, NamedTuple

import yaml
from yaml.events import AliasEvent, CollectionEndEvent, CollectionStartEvent, MappingStartEvent, ScalarEvent

from vwcalc import limits
from vwcalc.errors import KeyPath, Place
from vwcalc.reading.syntax.keywords import folded

Parser: Any = getattr(yaml, "CBaseLoader", yaml.BaseLoader)


_JSON_STRING = r'"(?:[^"\\\n]|\\.)*"'
_SURROGATES = r"(?i)\\\\|\\u(d[89ab]..)\\u(d[c-f]..)|\\u(d[89a-f]..)"


def for_parser(text: str) -> str:
    """With JSON's surrogate escapes, which YAML lacks, written as YAML's. Everything else keeps its column."""

    def escape(found: re.Match[str]) -> str:
        if found[1]:
            return f"\\U{0x10000 + (int(found[1], 16) - 0xD800) * 0x400 + int(found[2], 16) - 0xDC00:08X}"
        return r"\u003f" if found[3] else found[0]

    if "\\ud" not in text and "\\uD" not in text:
        return text
    return re.sub(_JSON_STRING, lambda found: re.sub(_SURROGATES, escape, found[0]).ljust(len(found[0])), text)


def place_at(text: str, line: int, column: int, width: int = 1) -> Place:
    lines = text.split("\n", line + 1)
    return Place(line + 1, column + 1, lines[line] if line < len(lines) else "", width)


def place_of(text: str, event: Any) -> Place:
    start, end = event.start_mark, event.end_mark
    return place_at(text, start.line, start.column, max(end.column - start.column, 1) if end.line == start.line else 1)


class _Node(NamedTuple):
    event: Any
    children: list[_Node]


def locate(text: str, path: KeyPath, on_key: bool) -> Place | None:
    """The place of the value at `path`, or of as much of the path as the text holds."""
    node = _outline(text, path)
    event = node.event
    for depth, step in enumerate(path, 1):
        if isinstance(node.event, MappingStartEvent):
            pairs = list(zip(node.children[::2], node.children[1::2]))
            exact = [pair for pair in pairs if getattr(pair[0].event, "value", None) == step]
            found = exact or [pair for pair in pairs if _leads(pair[0].event, step)]
            if not found and str(step)[:1] in "[{":  # a list or a place as a key, which is known if it is the only one
                found = [pair for pair in pairs if isinstance(pair[0].event, CollectionStartEvent)]
                found = [] if found[1:] else found
            if not found:
                break
            key, node = found[-1]
            on_its_line = getattr(node.event, "value", None) or getattr(node.event, "flow_style", False)
            event = node.event if on_its_line and not (on_key and depth == len(path)) else key.event
        elif isinstance(step, int) and step < len(node.children):
            node = node.children[step]
            event = node.event
    return place_of(text, event) if event else None


def _leads(key: Any, step: str | int) -> bool:
    return isinstance(key, ScalarEvent) and folded(key.value) == folded(str(step))


def _outline(text: str, path: KeyPath) -> _Node:
    """The events of the collections that the path may pass through; all others are left empty."""
    stack: list[_Node | None] = [root := _Node(None, [])]
    with suppress(yaml.YAMLError):
        for event in yaml.parse(for_parser(text), Parser):
            parent = stack[-1]
            if isinstance(event, CollectionEndEvent):
                stack.pop()
            elif isinstance(event, CollectionStartEvent):
                wanted = parent is root or (parent and _is_next(parent, path[len(stack) - 2 :]))
                stack.append(_Node(event, []) if wanted else None)
                if parent:
                    parent.children.append(stack[-1] or _Node(event, []))
            elif parent and isinstance(event, ScalarEvent | AliasEvent):
                parent.children.append(_Node(event, []))
            if len(stack) > limits.NESTING + 2 or (
                len(stack) < 3 and root.children and _has_passed(root.children[0], path)
            ):
                break
    return root.children[0] if root.children else root


def _has_passed(top: _Node, path: KeyPath) -> bool:
    """Whether the top-level entry that the path leads into has been read, so that the rest of the file need not be."""
    return not path or (len(top.children) % 2 == 0 and bool(top.children) and _leads(top.children[-2].event, path[0]))


def _is_next(parent: _Node, rest: KeyPath) -> bool:
    if rest and isinstance(parent.event, MappingStartEvent):
        return bool(parent.children) and _leads(parent.children[-1].event, rest[0])
    return rest[:1] == (len(parent.children),)
