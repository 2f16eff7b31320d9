"""The corpus, and the files of format 1 that every later version must go on reading."""

import re
import zlib

import jsonschema
import pytest
import yaml
from conftest import PROBLEMS, ROOT
from helpers import close, printed, refusal, values

import vwcalc
from vwcalc.reading.schema import schema

CASES = ROOT / "tests" / "cases"
SOLVABLE = PROBLEMS + [
    p for name in ("straight", "curves", "general", "theorems") for p in sorted((CASES / name).iterdir())
]


def named(paths):
    return pytest.mark.parametrize("path", paths, ids=lambda path: f"{path.parent.name}/{path.stem}")


def verdicts(solution):
    return {check["passed"] for result in solution for check in result.checks}


@named(SOLVABLE)
def test_expected_values(path):
    solution = vwcalc.solve(path)
    assert verdicts(solution) == {True}
    if solution.symbols:
        numbers = {name: 1 + zlib.crc32(name.encode()) % 89 / 100 for name in solution.symbols}
        for line in re.findall(r"^# try: (.*)", path.read_text(encoding="utf-8"), re.MULTILINE):
            numbers |= dict(pair.split("=") for pair in line.split(", "))
        assert verdicts(vwcalc.solve(path, values=numbers)) == {True}
    else:
        assert verdicts(vwcalc.solve(path, exact=True)) == {True}


@named(PROBLEMS)
def test_a_problem_names_its_source_validates_and_fits_80_columns(path):
    content = yaml.safe_load(path.read_text(encoding="utf-8"))
    assert content["source"]
    jsonschema.validate(content, schema())
    assert max(map(len, printed(path).splitlines())) <= 80
    assert not vwcalc.solve(path).warnings


@named(sorted((CASES / "messy").iterdir()))
def test_a_file_as_people_save_it(path):
    assert values(path) == close(values(CASES / "messy" / "clean.yaml"))


@named(sorted((CASES / "refused").iterdir()))
def test_a_wrong_file_is_refused_with_its_cause(path):
    status, words = re.search(r"^# refused (\d): (.*)", path.read_text(encoding="utf-8"), re.MULTILINE).groups()
    error = refusal(path)
    said = str(error).replace(str(path), "FILE").lower()
    assert error.exit_code == int(status)
    assert [word for word in words.lower().split(", ") if not any(c in said for c in word.split("|"))] == []
