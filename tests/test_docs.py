"""The manual says what the product does. UPDATE=1 rewrites the output in it; read the diff."""

import os
import re
import runpy
import shlex
import shutil

import pytest
from helpers import ROOT, solved

import vwcalc
from vwcalc import limits
from vwcalc.reading.syntax import keys, keywords

PAGES = ["README.md", *sorted(f"docs/{path.name}" for path in (ROOT / "docs").glob("*.md"))]


def page(name):
    return (ROOT / name).read_text(encoding="utf-8")


def blocks(name, language):
    return re.findall(rf"^```{language}\n(.*?)^```", page(name), re.DOTALL | re.MULTILINE)


@pytest.fixture
def folder(tmp_path):
    return shutil.copytree(ROOT / "problems", tmp_path / "problems").parent


@pytest.mark.parametrize("name", [name for name in PAGES if blocks(name, "console")])
def test_commands_print_what_the_page_shows(name, command, folder):
    for text in blocks(name, "yaml"):
        if named := re.match(r"# (\S+\.yaml)\n", text):
            (folder / named[1]).write_text(text, encoding="utf-8")
    for shown in blocks(name, "console"):
        printed = ""
        for line in re.findall(r"^\$ vwcalc (.*)", shown, re.MULTILINE):
            done = command(*shlex.split(line), status=int(line.endswith(".working")))
            assert not done.stderr
            printed += f"$ vwcalc {line}\n{done.stdout}"
        if os.environ.get("UPDATE"):
            (ROOT / name).write_text(page(name).replace(shown, printed), encoding="utf-8")
        else:
            assert printed == shown


EXAMPLES = {f"{name}-{n}": text for name in PAGES for n, text in enumerate(blocks(name, "yaml"), 1)}


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_is_a_whole_file_that_meets_its_checks(name):
    solution = vwcalc.solve(EXAMPLES[name])
    assert not solution.warnings
    failed = [check["kind"] for result in solution for check in result.checks if not check["passed"]]
    assert any(result.checks for result in solution)
    assert failed == (["limit"] if "# joist.yaml" in EXAMPLES[name] else [])  # the tutorial goes on to mend it


def test_the_commands_of_the_studies_run(command, folder):
    for line in "".join(blocks("docs/studies.md", "sh")).splitlines():
        done = command(*shlex.split(line)[1:])
        assert done.stdout and not done.stderr


def test_the_python_examples_work(monkeypatch):
    monkeypatch.chdir(ROOT)
    exec("".join(blocks("docs/python.md", "python")), {})


def test_every_key_and_limit_is_documented():
    manual = "".join(map(page, (ROOT / "docs").glob("*.md")))
    tables = [table for table in vars(keys).values() if isinstance(table, keywords.Keys)]
    assert [key for table in tables for key in table if not re.search(rf"(?<!\w){re.escape(key)}\b", manual)] == []
    sizes = [size for name, size in vars(limits).items() if name.isupper() and name != "FILE_BYTES"]
    assert [size for size in sizes if f"{size:,}" not in page("docs/limits.md")] == []


def test_the_verification_page_is_current(monkeypatch):
    monkeypatch.setattr(vwcalc, "solve", solved)
    written = runpy.run_path(str(ROOT / "docs" / "make_verification.py"))["page"]()
    assert "| NO |" not in written
    assert page("docs/verification.md") == written, "run python docs/make_verification.py"
