"""The input of a report, and the hash by which a checker can tell that a file is the one that was calculated."""

from __future__ import annotations

import hashlib
import os
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import groupby

from vwcalc.errors import InputError
from vwcalc.present.sheets.report.extent import Extent
from vwcalc.present.sheets.sheet import Block, Heading, Listing, Paragraph
from vwcalc.reading.syntax.decoding import decode, read_bytes, tidied
from vwcalc.reading.syntax.document import Document
from vwcalc.reading.syntax.keywords import folded
from vwcalc.reading.syntax.writing import as_yaml

KEPT = 6  # lines at the start of a list that is cut
LONGEST_LINE = 2000
_CUT_FIRST = (("nodes", "members", "supports", "sizes", "segments"), ("loads", "cases"))
_TOP_KEY = re.compile(r"[\"']?(\w+)[\"']? *:")


def hashes(document: Document) -> list[tuple[str, str]]:
    """The name and the SHA-256 of the problem file, and then of each table, named from the problem's folder."""
    files = [(document.name, document.text), *((table.file, table.text) for table in document.tables.values())]
    folder = os.path.dirname(document.name) or os.curdir
    return [(os.path.relpath(name, folder), hashlib.sha256(_as_saved(name, text)).hexdigest()) for name, text in files]


def _as_saved(name: str, text: str) -> bytes:
    """The file's own bytes, as `sha256sum` sees them, if it still holds this text. A pipe cannot be read again."""
    with suppress(InputError):
        if os.path.isfile(name) and tidied(decode(data := read_bytes(name))) == tidied(text):
            return data
    return text.encode()


def input_part(
    document: Document, digests: Sequence[tuple[str, str]], version: str, options: str, extent: Extent
) -> Iterator[Block]:
    most = extent.most(150, 600)
    yield Heading("Input")
    yield Paragraph(f"Calculated by vwcalc {version}{f', with {options}' if options else ''}.")
    files = iter(f"{name}, SHA-256 {digest}" for name, digest in digests)
    yield Paragraph(next(files), "remark")
    yield Listing("\n".join(_shortened(_lines(document), most)))
    for (key, table), words in zip(document.tables.items(), files):
        lines = table.text.splitlines()
        yield Paragraph(words, "remark")
        yield Listing("\n".join(_cut(lines, key) if most and len(lines) > most else lines))


def _lines(document: Document) -> list[str]:
    """A long file that a program wrote as JSON, or on one line, is set out afresh so that it can be cut by key."""
    lines = document.text.splitlines()
    is_unbroken = max(map(len, lines), default=0) > LONGEST_LINE
    if not lines or is_unbroken or (document.text.lstrip().startswith("{") and len(lines) > 100):
        return ["# The file's values, set out afresh.", *as_yaml(document.tree | document.table_names).splitlines()]
    return lines


def _shortened(lines: list[str], most: int | None) -> list[str]:
    """Long lists of nodes and members go first, and then those of loads. No case, combination or check is ever cut."""
    for keys in _CUT_FIRST:
        if most and len(lines) > most:
            lines = [line for key, some in _by_key(lines) for line in (_thinned(key, some) if key in keys else some)]
    return lines


def _by_key(lines: Sequence[str]) -> Iterator[tuple[str, list[str]]]:
    key, some = "", list[str]()
    for line in lines:
        if found := _TOP_KEY.match(line):
            yield key, some
            key, some = folded(found[1]), []
        some.append(line)
    yield key, some


def _thinned(key: str, lines: list[str]) -> list[str]:
    if key != "cases":
        return _cut(lines, key)
    margin = next((_indent(line) for line in lines[1:] if line.strip() and not line.lstrip().startswith("#")), 0)
    runs = groupby(lines, lambda line: _indent(line) <= margin and not line.lstrip().startswith(("-", "#")))
    return [line for is_name, run in runs for line in (run if is_name else _cut(list(run), "loads"))]


def _indent(line: str) -> int:
    return len(line) - len(line.lstrip()) if line.strip() else LONGEST_LINE


def _cut(lines: list[str], what: str) -> list[str]:
    if len(lines) <= 4 * KEPT:
        return lines
    note = f"… {len(lines) - KEPT - 1:,} more lines of {what}; --full prints them"
    return [*lines[:KEPT], " " * min(_indent(lines[KEPT]), 8) + note, lines[-1]]
