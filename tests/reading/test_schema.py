"""The schema takes what the reader takes."""

import json

import jsonschema
import pytest
import yaml
from helpers import ROOT

import vwcalc
from vwcalc.reading.syntax import keywords
from vwcalc.reading.syntax.schema import schema

SCHEMA = schema()
BEAM = {"kind": "beam", "length": 2, "section": {"EI": 1}, "supports": {"0": "fixed"}}


def is_valid(value, definition=None):
    wanted = {"$ref": f"#/definitions/{definition}", "definitions": SCHEMA["definitions"]} if definition else SCHEMA
    return jsonschema.Draft7Validator(wanted).is_valid(value)


@pytest.mark.parametrize("name", keywords.WORDS)
def test_a_keyword_is_valid_in_just_the_spellings_that_are_read(name):
    words = {*keywords.SPELLINGS, *keywords.WORDS[name], "x y", "pins"}
    tried = {form for w in words for form in (w, w.title(), w.upper(), w.replace("-", " "), w.replace("_", "-"))}
    read = {word for word in tried if keywords.folded(word) in map(keywords.folded, keywords.WORDS[name])}
    assert {word for word in tried if is_valid(word, name)} == read


@pytest.mark.parametrize(
    "change",
    [
        {"kind": "Beam", "supports": {"0": "Pin", "2": "ROLLER"}},
        {"section": {"e": 1, "IZ": 2, "Unit Weight": 1, "a": 1}},
        {"Find": {"At": 2, "Rotation": "Counter-clockwise"}},
        {"segments": {"from": 0, "to": 1, "section": {"EI": 2}}},
        {"find": "", "cases": {"none": []}},
    ],
)
def test_what_is_read_is_valid(change):
    vwcalc.load(BEAM | change)
    assert is_valid(BEAM | change)


def test_a_file_in_mixed_case_is_valid():
    content = yaml.safe_load((ROOT / "tests/cases/messy/letter-case.yaml").read_text(encoding="utf-8"))
    assert is_valid(json.loads(json.dumps(content)))


@pytest.mark.parametrize("wrong", [{"length": 2}, BEAM | {"Lenght": 2}, BEAM | {"Supports": {"0": "pen"}}])
def test_a_mistake_is_not(wrong):
    assert not is_valid(wrong)
