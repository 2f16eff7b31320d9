"""The paged formats: what a PDF says and where, and the files of a report in LaTeX and Markdown."""

import io
import json
import re
import shutil
import subprocess
import sys
from fractions import Fraction
from unicodedata import normalize
from xml.etree import ElementTree

import pytest
from helpers import outcome, problem
from markdown_it import MarkdownIt
from pypdf import PdfReader

from vwcalc.algebra.formula import tree
from vwcalc.algebra.formula.tree import Between, Bracket, Call, Integral, Kept, Name, Number, Power, Product, Sum
from vwcalc.answering.solution import Choices
from vwcalc.cli.documents import document
from vwcalc.cli.files import write_atomically
from vwcalc.cli.report import Report
from vwcalc.present.formats.latex import LatexSheet
from vwcalc.present.sheets.sheet import (
    Figure,
    Heading,
    Listing,
    Paragraph,
    Share,
    Sketch,
    Table,
    Title,
    Worked,
    WorkedLine,
)

needs_latex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")

HOSTILE = '") #panic() \\" #read("secret") $x$ ] */ // @a <b> `c` *d* _e_ \\u{41} % & ~'
PROJECT = [("Project", HOSTILE), ("Client", "Müller"), ("By", "AB"), ("Checked", ""), ("Revision", "B")]
TITLE = Title(HOSTILE, ["a fact"], PROJECT, "vwcalc 9.9, input 0123abcd")
SVG = (
    '<svg role="img" width="200pt" height="60pt" viewBox="0 0 200 60"><path d="M 0 40 L 200 40" stroke="black"/>'
    """<text x="9" y="20" style="font: 9px 'DejaVu Sans', sans-serif">%s</text></svg>"""
)
x, L, n = Name("x"), Name("L"), tree.rational
FORMULAS = {  # and the characters of each, in the order that they are read
    "5wL4384EI": Product((n(5, 384), Name("w"), Power(L, n(4)), Power(Name("E"), n(-1)), Power(Name("I"), n(-1)))),
    "1.5×10−7θ0,AB": Product((Number(1.5e-7), Name("theta_0_AB"))),
    "48⋅4": Product((Kept(n(48)), Kept(n(4)))),
    "√x+L": Power(Sum((x, L)), n(1, 2)),
    "sin2(x)−ln(L)": Sum((Power(Call("sin", x), n(2)), tree.negated(Call("log", L)))),
    "|x|+∫(L)dx": Sum((Call("Abs", x), Call("integral", L))),
    "∫L0(x+2)dx": Integral(Sum((x, n(2))), x, n(0), L),
    "[x]L1": Between(x, x, n(1), L),
    "⟨x−L⟩3": Bracket(x, L, 3),
    "v′′": Name("d2v_dx2"),
    "panic+sqrt+ж": Sum((Name("panic"), Name("sqrt"), Name("ж"))),
}
EVERY_BLOCK = [
    TITLE,
    Heading("4. X_1 = 1: reactions"),
    *(Paragraph(f"a {role} line", role) for role in ("text", "answer", "formula", "remark", "warning", "pass", "fail")),
    *(Paragraph(("is:", formula, ";")) for formula in FORMULAS.values()),
    Heading(HOSTILE, 3),
    Figure(SVG % "θ = −2 m² → ↻", "a caption"),
    Worked([WorkedLine("a label", [x, Number(2.5)], " kN", "it holds")]),
    Figure(SVG % "left" + SVG % "right", HOSTILE),
    Sketch(["for the terminal"]),
    Table(HOSTILE, ["member", "share"], [[HOSTILE, Share(0.25)], ["BC", Share(0.75)]], ["all", Share(1)]),
    Table("long", ["row", "remark"], [[f"r{i}r", "a remark that is wide " * 4] for i in range(70)]),
    Listing(f"{HOSTILE}\n```\n\\end{{verbatim}}\n" + "0123456789" * 30),
]


def squeezed(text):
    return re.sub(r"[\s\u200b]", "", normalize("NFKC", text))


def pages(content):
    return [squeezed(page.extract_text()) for page in PdfReader(io.BytesIO(content)).pages]


def pdf(blocks):
    [(_, content)] = document("a.pdf", blocks, 4).files
    return content


def compiled(path, runs=1):
    for _ in range(runs):
        subprocess.run(
            ["pdflatex", "-interaction=batchmode", path.name], cwd=path.parent, capture_output=True, check=True
        )
    return pages(path.with_suffix(".pdf").read_bytes())


def test_a_pdf_holds_every_kind_of_block_and_formula():
    content = pdf(EVERY_BLOCK)
    read = pages(content)
    text = "".join(read)
    for number, page in enumerate(read, 1):
        assert squeezed(f"{TITLE.stamp} page {number} of {len(read)}") in page
        assert all(squeezed(label.upper() + entry) in page for label, entry in PROJECT)
        assert ("rowremark" in page) == ("thatiswide" in page)
    assert text.count("rowremark") > 1 and all(f"r{i}r" in text for i in range(70))
    assert re.findall("is:(.*?);", text) == list(FORMULAS)
    assert text.count(squeezed(HOSTILE)) == 2 * len(read) + 6
    for words in ("X1 = 1", "✓ a pass line", "✗ a fail line", "θ = −2 m² → ↻", "left right", "BC 75 %", "all 100 %"):
        assert squeezed(words) in text
    assert squeezed("a label x = 2.5 kN, so it holds") in text
    assert "0123456789" * 30 in text.replace("→", "")
    assert content == pdf(EVERY_BLOCK)


def test_nothing_runs_off_the_page():
    terms = Sum(tuple(Product((n(1000 + i), Power(Name("W"), n(i + 2)))) for i in range(14)))
    wide = [
        terms,
        Product((terms, Power(terms, n(-1)))),
        Power(terms, n(1, 2)),
        Power(terms, n(3)),
        Power(x, terms),
        Call("Abs", terms),
        Integral(terms, x, terms, L),
        Between(terms, x, n(0), terms),
        Bracket(x, terms, 2),
        Number(Fraction(7**300, 3)),
        Name("W" * 150),
    ]
    blocks = [
        Title("W" * 300, ["W" * 300], [("Project", "W" * 300), ("By", "AB")], "stamp"),
        *map(Paragraph, wide),
        Worked([WorkedLine("W" * 99, [x, formula]) for formula in wide[::3]]),
        Table("", ["a", "b", "c"], [["W" * 99, formula, terms] for formula in wide[::3]]),
        Table("", [f"c{i}c" for i in range(40)], [[Number(-1234.0 - i) for i in range(40)]] * 2),
        Table("", ["a", "b"], [["tall", "word " * 2500 + "last"]]),
        Listing("W" * 400),
    ]
    starts = []

    def note(operator, _, matrix, text_matrix):
        if operator in (b"Tj", b"TJ"):
            starts.append((matrix[4] + matrix[0] * text_matrix[4], matrix[5] + matrix[3] * text_matrix[5]))

    content = pdf(blocks)
    text = "".join(page.extract_text(visitor_operand_before=note) for page in PdfReader(io.BytesIO(content)).pages)
    across, up = zip(*starts)
    assert min(across) > 45 and 500 < max(across) < 562 and min(up) > 20 and max(up) < 822
    assert "last" in text
    assert all(f"c{i}c" in text and str(1234 + i) in text for i in range(40))


def test_a_character_that_no_font_has_is_named():
    outcome = document("a.pdf", [Title("Мост \U000f0123"), Figure(SVG % "at \U000f0123", "")], 4)
    [warning], [page] = outcome.warnings, pages(outcome.files[0][1])
    assert "U+F0123" in warning.message
    assert "Мост[U+F0123]" in page and "at[U+F0123]" in page


@needs_latex
def test_latex_has_its_pictures_beside_it_and_its_title_block_on_every_page(tmp_path):
    write_atomically(document(str(tmp_path / "a b#.TEX"), EVERY_BLOCK, 4).files)
    read = compiled((tmp_path / "a b#.TEX").rename(tmp_path / "a.tex"), runs=2)
    for number, page in enumerate(read, 1):
        assert "Checked" in page and squeezed(f"{TITLE.stamp} page {number} of {len(read)}") in page
    text = "".join(read)
    assert len(read) > 1 and "leftright" in text and "4.X1=1" in text
    assert squeezed(HOSTILE + "```\\end{verbatim}") in text
    assert "Overfull" not in (tmp_path / "a.log").read_text(errors="replace")


def test_markdown_has_its_pictures_beside_it(tmp_path):
    write_atomically(document(str(tmp_path / "a (1).md"), EVERY_BLOCK, 4).files)
    page = MarkdownIt().enable("table").render((tmp_path / "a (1).md").read_text(encoding="utf-8"))
    pictures = [ElementTree.parse(tmp_path / name) for name in re.findall('<img src="(.*?)"', page)]
    assert [each.findtext("{http://www.w3.org/2000/svg}text") for each in pictures][1:] == ["left", "right"]
    assert page.count("Müller") == page.count(TITLE.stamp) == 1
    assert "\n```\n\\end{verbatim}\n" + "0123456789" * 30 + "\n</code></pre>" in page and "<b>" not in page


@needs_latex
def test_a_document_inputs_two_fragments(command, tmp_path):
    for name, arguments in (("a", ["solve", problem("portal"), "--steps"]), ("b", ["sections", "IPE 300"])):
        text = command(*arguments, "--format", "latex", "--fragment").stdout
        (tmp_path / f"{name}.tex").write_text(text, encoding="utf-8")
    packages = re.match(r"% Needs (.*)", text)[1]
    body = r"\begin{document}\input{a}\input{b}\the\parindent\end{document}"
    notes = r"\documentclass{article}" + packages + body
    (tmp_path / "notes.tex").write_text(notes)
    read = "".join(compiled(tmp_path / "notes.tex"))
    assert "Bmoves8mm" in read and "IPE300" in read and "15.0pt" in read
    assert "X\\_" not in (tmp_path / "a.tex").read_text(encoding="utf-8")
    assert "--fragment has no effect" in command("sections", "IPE 300", "--fragment").stderr


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_a_long_antiderivative_breaks_across_lines(tmp_path):
    terms = Sum(tuple(Product((Name(f"a{n}"), Name("P"), Power(Name("x"), Number(Fraction(n))))) for n in range(2, 40)))
    line = Paragraph(Between(terms, Name("x"), Name("a"), Name("L")), "formula")
    (tmp_path / "a.tex").write_text(LatexSheet(4).write([line]), encoding="utf-8")
    done = subprocess.run(
        ["pdflatex", "-interaction=nonstopmode", "a.tex"], cwd=tmp_path, capture_output=True, check=True
    )
    assert b"Overfull" not in done.stdout


SHED = """project: {name: Mill Lane warehouse, number: 2417, by: AB}
kind: frame
units: {force: kN, length: m, displacement: mm}
nodes: {A: [0, 0], B: [0, 6], C: [10, 7.5], D: [20, 6], E: [20, 0]}
members: [AB, BC, CD, DE]
section: {material: S355, profile: IPE 360}
supports: {A: pin, E: pin}
cases:
  G: [{self_weight: 1}, {member: [BC, CD], wy: -1.8}]
  S: [{member: [BC, CD], wy: -3.6, per: projection}]
  Wl: [{member: AB, wx: 2.4}, {member: DE, wx: 1.2}]
  Wr: [{member: DE, wx: -2.4}, {member: AB, wx: -1.2}]
combinations: {SLS: G + (S or 0) + (Wl or Wr)}
find:
  - {name: ridge, at: C, displacement: down, case: SLS, limit: 100 mm}
  - {name: eaves, at: D, displacement: right, case: SLS, limit: 40 mm}
"""


@pytest.mark.parametrize(
    ("source", "is_brief", "most"),
    [(problem("office"), True, 12), (SHED, True, 4), (problem("simple-span"), False, 3)],
    ids=["office", "portal", "span"],
)
def test_a_sheet_is_short(source, is_brief, most):
    read = pages(outcome(source, Report("a.pdf", Choices(), False, 4, is_brief)).files[0][1])
    assert len(read) <= most and "Verdicts" in read[0] and "find:" in read[-1]


def test_exact_work_is_written_as_a_pdf(command, tmp_path):
    text = {"title": HOSTILE, "notes": HOSTILE, "kind": "beam", "length": "L", "supports": {0: "fixed"}}
    text |= {"loads": [{"at": "L", "fy": "-P"}], "find": [{"name": HOSTILE, "at": "L", "displacement": "down"}]}
    assert not command("report", "-", "-o", "a.PDF", text=json.dumps(text)).stderr
    read = "".join(pages((tmp_path / "a.PDF").read_bytes()))
    assert "PL33EI" in read and read.count(squeezed(HOSTILE)) >= 3


def test_an_exercise_as_pdf(command, tmp_path):
    command("exercise", problem("exercise"), "--count", 2, "--format", "pdf", "-o", "set")
    question, solution = (pages((tmp_path / f"set/{part}/2.pdf").read_bytes()) for part in ("questions", "solutions"))
    assert len(question) == 1 and "Sheet2" in question[0] and "Solution" not in question[0]
    assert all("Solutiontosheet2" in page for page in solution)


@pytest.mark.parametrize("line", ["report -o a.pdf", "report -o a.tex", "exercise --count 1 -f pdf -o set"])
def test_without_typst_the_extra_is_named_before_the_file_is_read(command, monkeypatch, line):
    monkeypatch.setitem(sys.modules, "typst", None)
    said = command(*line.split(), "nowhere.yaml", status=2).stderr
    assert "vwcalc[pdf]" in said and 'pip install ".[pdf]"' in said


def test_a_typst_that_is_too_old_is_refused(command, monkeypatch):
    monkeypatch.setattr("importlib.metadata.version", lambda _: "0.13.7")
    assert "vwcalc[pdf]" in command("report", "nowhere.yaml", "-o", "a.pdf", status=2).stderr
