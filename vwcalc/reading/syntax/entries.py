"""Taking mappings, lists and keywords out of the document, and gathering the mistakes on the way."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterable
from typing import Any, TypeVar

from vwcalc.errors import Finding, InputError, KeyPath, OpenOrderError, VwcalcError, listed
from vwcalc.reading.syntax.keywords import WORDS, Keys, folded

T = TypeVar("T")
Entry = dict[str, Any]
MOST_MISTAKES = 10
_NOTHING = ("", "~", "null")


class AlreadyReported(Exception):
    """This entry depends on one whose mistake has been noted."""


class Mistakes:
    """`with mistakes:` notes an error and goes on, so that independent ones are reported together."""

    def __init__(self) -> None:
        self.errors: list[VwcalcError] = []

    def __enter__(self) -> None:
        pass

    def __exit__(self, kind: Any, error: BaseException | None, trace: Any) -> bool:
        if error is None:
            return False
        if isinstance(error, InputError) and len(self.errors) < MOST_MISTAKES:
            self.errors.append(error)
            return True
        return isinstance(error, AlreadyReported)

    def each(self, top: Entry, key: str, read_one: Callable[[Any, KeyPath], T]) -> tuple[T, ...]:
        """The items of the list under a key at the top of the file, less those that are wrong."""
        found = []
        for raw, path in sequence(top.get(key, ""), (key,)):
            with self:
                found.append(read_one(raw, path))
        return tuple(found)

    def error(self) -> VwcalcError:
        if all(isinstance(error, OpenOrderError) for error in self.errors):
            return self.errors[0]
        findings = list(dict.fromkeys(f for error in self.errors for f in error.findings))
        if len(findings) > MOST_MISTAKES:
            findings[MOST_MISTAKES:] = [Finding(f"there are more mistakes than these {MOST_MISTAKES}")]
        return InputError.of(findings)


def describe(raw: Any) -> str:
    if isinstance(raw, str):
        return f"`{raw if len(raw) < 60 else raw[:57] + '...'}`" if raw else "nothing"
    return "a list" if isinstance(raw, list) else "a mapping"


def text(raw: Any, path: KeyPath, what: str = "a value") -> str:
    if isinstance(raw, str) and raw:
        return raw
    raise InputError(f"expected {what}, found {describe(raw)}", path)


def mapping(raw: Any, path: KeyPath, example: str = "") -> Entry:
    if isinstance(raw, dict):
        return raw
    if raw in _NOTHING or raw == []:
        return {}
    hint = "put a space after the colon" if isinstance(raw, str) and re.search(r"\w:\S", raw) else example
    raise InputError(f"expected `key: value` pairs, found {describe(raw)}", path, hint)


def sequence(raw: Any, path: KeyPath) -> list[tuple[Any, KeyPath]]:
    """The items of a list, each with its path. One item may stand without the brackets."""
    if isinstance(raw, list):
        return [(item, (*path, i)) for i, item in enumerate(raw)]
    return [] if raw in ("", "~") or raw == {} else [(raw, path)]


def fields(raw: Any, path: KeyPath, keys: Keys, mistakes: Mistakes | None = None, example: str = "") -> Entry:
    """A mapping with its keys spelt as in `keys`. With `mistakes`, an unknown key is noted and the rest are kept."""
    if type(raw) is dict and raw.keys() <= keys.keys():
        return raw
    entry: Entry = {}
    wrong: list[Finding] = []
    for key, value in mapping(raw, path, example).items():
        name = keys.spellings.get(folded(key))
        if name is None:
            wrong.append(_unknown_key(key, value, (*path, key), keys))
        elif name in entry:
            wrong.append(Finding(f"{name} is given twice, in two spellings", (*path, key), "keep one", on_key=True))
        else:
            entry[name] = value
    if wrong:
        error = InputError.of(wrong[: MOST_MISTAKES + 1])
        if mistakes is None:
            raise error
        mistakes.errors.append(error)
    return entry


def _unknown_key(key: str, value: Any, path: KeyPath, keys: Keys) -> Finding:
    if key.count(")") > key.count("(") and value == "":
        hint = "inside {...} a comma ends a value, so put the whole of it in quotes"
        return Finding("a comma split this formula in two", path, hint, on_key=True)
    if key[:1].isdigit() and value == "":
        return split_number(path)
    if ":" in key:
        return Finding(f"`{key}` was read as one key", path, "put a space after the colon", on_key=True)
    from vwcalc.reading.syntax.hints import for_key

    return Finding(f"{describe(key)} is not a key of {keys.noun}", path, for_key(key, keys), on_key=True)


def split_number(path: KeyPath) -> Finding:
    hint = "inside {...} a comma ends a value: write 12.5 or 1000, or put the number in quotes"
    return Finding("a comma split this number in two", path, hint, on_key=True)


def split_error(path: KeyPath) -> InputError:
    return InputError.of([split_number(path)])


def word(raw: Any, path: KeyPath, choices: str | Iterable[str]) -> str:
    """One of some keywords, given outright or by their name in WORDS."""
    choices = WORDS[choices] if isinstance(choices, str) else tuple(choices)
    if raw in choices:
        return str(raw)
    found = next((choice for choice in choices if isinstance(raw, str) and folded(choice) == folded(raw)), None)
    if found is None:
        from vwcalc.reading.syntax.hints import for_word

        message = f"expected {listed(choices, 'or', len(choices))}, found {describe(raw)}"
        raise InputError(message, path, for_word(raw, choices) if isinstance(raw, str) else "")
    return found


def is_word(raw: Any, keyword: str) -> bool:
    return isinstance(raw, str) and len(raw) == len(keyword) and raw.lower() == keyword


def option(entry: Entry, path: KeyPath, key: str) -> str | None:
    """The keyword under `key`, whose choices have the same name in WORDS."""
    return word(entry[key], (*path, key), key) if key in entry else None


def flag(entry: Entry, path: KeyPath, key: str) -> bool:
    return key in entry and word(entry[key], (*path, key), ("true", "yes", "false", "no")) in ("true", "yes")


def required(entry: Entry, path: KeyPath, key: str, hint: str = "") -> Any:
    if key not in entry:
        raise InputError(f"`{key}` is missing", path, hint)
    return entry[key]


def only(entry: Entry, path: KeyPath, allowed: Collection[str], where: str) -> None:
    """Refuse a key that is known but would have no effect here."""
    for key in entry:
        if key not in allowed:
            raise InputError(f"`{key}` does not belong {where}", (*path, key), "remove it", on_key=True)
