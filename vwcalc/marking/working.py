"""The file of a working, and its keys. It is a stranger's: it names no other file, and nothing in it is run."""

from __future__ import annotations

import re
from typing import Any, NamedTuple

from vwcalc import limits
from vwcalc.errors import Finding, InputError, KeyPath, Place, VwcalcError
from vwcalc.reading.syntax import entries
from vwcalc.reading.syntax.document import Document, named_text
from vwcalc.reading.syntax.entries import Entry
from vwcalc.reading.syntax.keywords import Keys

_COMMA = chr(0x201A)  # stands for a comma between digits, which would end a value inside {...}
_PLACE = ("member", "origin", "towards", "from", "to")


def _keys(noun: str, *names: str) -> Keys:
    return Keys(noun, dict.fromkeys(names, ("value", "")))


WORKING = _keys("a working", "question", "case", "released", "redundants", "real", "unit", "integrals", "answer")
STATE = _keys("a set of forces", "reactions", "forces")
UNIT = _keys("the unit load", "load", *STATE)
FORCES = _keys("a line of `forces`", *_PLACE, "N", "V", "Vz", "T", "My", "M")
INTEGRAL = _keys("a line of `integrals`", *_PLACE, "at", "term", "value")
REDUNDANT = _keys("a redundant", "name", "at", "reaction", "member", "force", *STATE, "gap", "flexibility", "value")


class Working(NamedTuple):
    document: Document
    top: Entry

    def place(self, path: KeyPath) -> Place | None:
        return self._placed(Finding("", path)).place

    def _placed(self, finding: Finding) -> Finding:
        """With the commas back in the text of its line."""
        finding = self.document.placed(finding)
        place = finding.place and finding.place._replace(text=finding.place.text.replace(_COMMA, ","))
        return finding._replace(place=place)

    def blame(self, error: VwcalcError) -> VwcalcError:
        error.findings = list(map(self._placed, error.findings))
        return error


def read_working(path: str) -> Working:
    name, text = named_text(path)
    return working_from(text, name)


def working_from(text: str, name: str = "<working>") -> Working:
    blank = Working(Document(name, "", None), {})
    if len(text) > limits.WORKING_CHARACTERS:
        raise blank.blame(InputError(f"a working is limited to {limits.WORKING_CHARACTERS:,} characters"))
    try:
        document = Document.parsed(re.sub(r"(?<=\d),(?=\d)", _COMMA, text), name)
    except VwcalcError as error:
        error.findings = [f._replace(hint=_FROM_A_TEMPLATE) if "is empty" in f.message else f for f in error.findings]
        raise blank.blame(error) from None
    # One comma that can only be a decimal one settles what 2,133 means.
    mark = "." if re.search(r"(?<![\d,.])(?:0,\d|\d+,(?:\d\d?|\d{4,})(?![\d,.]))", re.sub("#.*", "", text)) else ","
    try:
        tree = _restored(document.tree, mark, [limits.WORKING_CHARACTERS])
        return Working(document, entries.fields(tree, (), WORKING))
    except VwcalcError as error:
        raise Working(document, {}).blame(error) from None


_FROM_A_TEMPLATE = "`vwcalc mark PROBLEM --template` prints a working to fill in"


def _restored(raw: Any, mark: str, room: list[int]) -> Any:
    """With its commas back. An alias is counted each time that it is used."""
    room[0] -= len(raw) + 1 if isinstance(raw, str) else 1
    if room[0] < 0:
        raise InputError(
            f"with its aliases written out, a working is limited to {limits.WORKING_CHARACTERS:,} characters"
        )
    if isinstance(raw, dict):
        return {key: _restored(value, mark, room) for key, value in raw.items()}
    return [_restored(item, mark, room) for item in raw] if isinstance(raw, list) else raw.replace(_COMMA, mark)


def filled(raw: Any, path: KeyPath, keys: Keys) -> Entry:
    """A blank that is left from the template says nothing."""
    return {key: value for key, value in entries.fields(raw, path, keys).items() if value != ""}


def line_name(path: KeyPath) -> str:
    return ".".join(str(key + 1) if isinstance(key, int) else key for key in path)


def listed_items(raw: Any, path: KeyPath) -> list[tuple[Any, KeyPath, str]]:
    """Each with its path and its name. One that stands without brackets is still the first."""
    return [(item, at, f"{line_name(path)}.{n}") for n, (item, at) in enumerate(entries.sequence(raw, path), 1)]
