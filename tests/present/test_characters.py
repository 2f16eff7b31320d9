"""What is printed can be read on any console, and on GitHub."""

import ast
import re
from functools import cache

import pytest
from helpers import ROOT, printed, problem

from vwcalc.algebra.formula.tree import Name
from vwcalc.present.formats.latex import escaped
from vwcalc.present.formats.markdown import Markdown
from vwcalc.present.formats.text import encodable
from vwcalc.present.sheets.sheet import Paragraph

# These list characters that a user may type, and print none of them.
INPUT_TABLES = {"decoding.py", "spelling.py", "latex.py"}
TYPED_ONLY = set("⁄∕Ø")
DRAWN_ONLY = set("↖↗↘↙")  # in the labels of pictures


def characters_in_the_source(paths):
    """Of every string but the docstrings."""
    return {c for path in paths for c in characters_in(path)}


@cache
def characters_in(path):
    source = path.read_text(encoding="utf-8")
    if source.isascii() and not re.search(r"\\[uUxN0-7]", source):
        return ""
    nodes = list(ast.walk(ast.parse(source)))
    docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
    constants = [node.value for node in nodes if isinstance(node, ast.Constant) and node not in docstrings]
    return {c for text in constants if isinstance(text, str) for c in text if c.isprintable() and not c.isascii()}


def test_every_character_that_can_be_printed_has_an_ascii_form():
    paths = [path for path in (ROOT / "vwcalc").rglob("*.py") if path.name not in INPUT_TABLES]
    characters = characters_in_the_source(paths) - TYPED_ONLY - DRAWN_ONLY
    assert "⁗" in characters
    assert sorted(c for c in characters if "\\" in encodable(c, "ascii")) == []
    assert encodable("EI·v⁗ + aᵀ", "ascii") == "EI*v'''' + a^T"


def test_every_character_of_a_sheet_has_a_latex_form():
    paths = [*(ROOT / "vwcalc/present/sheets").rglob("*.py"), *(ROOT / "vwcalc/methods").rglob("*.py")]
    characters = characters_in_the_source(path for path in paths if path.name != "sketch.py")
    assert sorted(c for c in characters if "U+" in escaped(c)) == []


def test_a_formula_in_markdown_stands_clear_of_its_neighbours():
    line = "∂Π/∂", Name("a"), Name("b"), "th, of ", Name("c"), ", $", Name("d")
    assert Markdown(4).write([Paragraph(line)]) == "∂Π/∂ $a$ $b$ th, of $c$, \\$ $d$\n"


@pytest.mark.parametrize("name", ["ritz", "methods", "simple-span"])
def test_no_formula_of_a_sheet_touches_a_word(name):
    found = re.findall(r"(.?)\$.*?\$(?=(.?))", printed(problem(name), "markdown"))
    assert found and all(before in " *" and not after.isalnum() for before, after in found)
