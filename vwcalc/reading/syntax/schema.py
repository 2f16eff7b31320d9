"""The JSON Schema of a problem file, built from the reader's own tables of keys."""

from __future__ import annotations

from collections.abc import Collection
from typing import Any

from vwcalc.reading.syntax import keys
from vwcalc.reading.syntax.keywords import SPELLINGS, WORDS, Keys, folded

_UNIONS = {
    "law": "value|value[]",
    "place": "value|value[]",
    "names": "value|value[]",
    "members": "some_members|some_members[]",
    "some_members": "value|selector",
    "forces": "force|force[]|joint",
    "loads": "load|load[]|null",
    "any_case": "loads|case",
    "case_support": "any_support|none",
    "any_section": "section|value|null",
    "any_node": "value|value[]|node",
    "any_member": "member|value|value[]|null",
    "parameter": "value|null",
    "any_support": "support_keys|support",
}
# Null is an empty value, as in `loads:`. It may stand for an empty list, mapping or text, but never for a number.
_MAY_BE_EMPTY = {
    keys.PROBLEM.noun: keys.PROBLEM.keys()
    - {"kind", "analysis", "gravity", "up", "length", "members", "ritz", "path", "vehicle", "predict"},
    keys.MEMBER.noun: {"section", "release"},
    keys.CASE.noun: {"sections", "supports", "hinges", "without"},
    keys.RELEASE.noun: {"start", "end"},
    keys.SUPPORT.noun: {"hold", "springs"},
    keys.SEGMENT.noun: {"section"},
    keys.SIZING.noun: {"groups", "fixed"},
    keys.VEHICLE.noun: {"spacing"},
    keys.EXERCISE.noun: {"text", "vary"},
    keys.PREDICT.noun: {"held"},
}
_MAY_STAND_ALONE = ("segment[]", "size[]", "redundant[]", "test[]")  # one item, without the brackets
_OFFERED = {"Iz": "I", "EIz": "EI", "center": "centre", "pinned": "pin", "clamped": "fixed"}  # by an editor
_DASHES = {"_": "-−–_ ", "-": "-−–"}


def schema() -> dict[str, Any]:
    tables = {name.lower(): table for name, table in vars(keys).items() if isinstance(table, Keys)}
    tables["support_keys"] = tables.pop("support")
    definitions = {
        "value": {"type": ["string", "number", "boolean"]},
        "null": {"enum": [None, "", [], {}]},
        **{name: _keywords(words) for name, words in WORDS.items()},
        **{name: _shape(shape) for name, shape in _UNIONS.items()},
        **{name: _table(table) for name, table in tables.items() if table is not keys.PROBLEM},
    }
    return {
        "$schema": "http://json-schema.org/draft-07/schema#",
        "title": "vwcalc problem file, format 1",
        **_table(keys.PROBLEM),
        "anyOf": [{"required": ["kind"]}, {"not": {"propertyNames": {"not": {"pattern": _pattern(["kind"])}}}}],
        "definitions": definitions,
    }


def _offered(words: Collection[str]) -> dict[str, str]:
    return {other: word for other, word in _OFFERED.items() if word in words}


def _keywords(words: Collection[str]) -> dict[str, Any]:
    """An editor offers the list, and accepts the pattern."""
    return {"anyOf": [{"enum": [*words, *_offered(words)]}, {"type": "string", "pattern": _pattern(words)}]}


def _pattern(words: Collection[str]) -> str:
    """Whatever `folded` makes into one of the words. A schema has no flag for ignoring case."""
    meant = dict.fromkeys(map(folded, words))
    spellings = [*meant, *(other for other, word in SPELLINGS.items() if word in meant)]
    return f"^ *({'|'.join(''.join(map(_either, spelling)) for spelling in spellings)}) *$"


def _either(character: str) -> str:
    return f"[{_DASHES.get(character) or (character + character.upper() if character.isalpha() else character)}]"


def _table(table: Keys) -> dict[str, Any]:
    empty = _MAY_BE_EMPTY.get(table.noun, ())
    shapes = {name: _shape(f"{key.shape}|null" if name in empty else key.shape) for name, key in table.items()}
    properties = {name: {"description": key.meaning, **shapes[name]} for name, key in table.items()}
    properties |= {other: properties[word] for other, word in _offered(table).items()}
    patterns = {_pattern([name]): shape for name, shape in shapes.items()}
    return {"type": "object", "properties": properties, "patternProperties": patterns, "additionalProperties": False}


def _shape(shape: str) -> dict[str, Any]:
    choices = shape.split("|")
    choices += [choice[:-2] for choice in choices if choice in _MAY_STAND_ALONE]
    return {"anyOf": list(map(_one_shape, choices))}


def _one_shape(shape: str) -> dict[str, Any]:
    reference = {"$ref": f"#/definitions/{shape.rstrip('[]{}')}"}
    if shape.endswith("[]"):
        return {"type": "array", "items": reference}
    return {"type": "object", "additionalProperties": reference} if shape.endswith("{}") else reference
