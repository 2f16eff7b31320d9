"""What one case changes in the structure. The layout is read again with these, and keeps its nodes and members."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any, NamedTuple

from vwcalc.errors import KeyPath
from vwcalc.reading.syntax import entries
from vwcalc.reading.syntax.entries import Entry
from vwcalc.reading.syntax.keywords import folded


class Changes(NamedTuple):
    entry: Entry
    path: KeyPath

    def item(self, key: str) -> tuple[Any, KeyPath]:
        return self.entry.get(key, ""), (*self.path, key)

    def hinges(self, top: Entry) -> list[tuple[Any, KeyPath]]:
        """The file's, and then the case's."""
        return [*entries.sequence(top.get("hinges", ""), ("hinges",)), *entries.sequence(*self.item("hinges"))]


def has_own_keys(case: Any) -> bool:
    """Whether a case is a mapping with `loads`, and not one load."""
    return isinstance(case, dict) and "loads" in map(folded, case)


def changes_in(top: Entry) -> Iterator[Changes]:
    """Before the cases are read, which is when their mistakes are reported."""
    cases = top.get("cases")
    for name, case in cases.items() if isinstance(cases, dict) else ():
        if has_own_keys(case):
            yield Changes({folded(key): raw for key, raw in case.items()}, ("cases", name))
