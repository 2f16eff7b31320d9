"""Markdown, LaTeX, pictures and the report; and user text, which stays text in all of them."""

import csv
import json
import os
import re
import shutil
import subprocess
from xml.etree import ElementTree

import numpy as np
import pytest
from helpers import PROBLEMS, TABLE, outcome, printed, problem, texts
from markdown_it import MarkdownIt
from matplotlib.backends.backend_agg import RendererAgg
from pypdf import PdfReader

import vwcalc
from vwcalc.cli.jobs import Choices
from vwcalc.cli.plot import Plot, views_named
from vwcalc.cli.report import Report
from vwcalc.cli.solve import Solve
from vwcalc.present.formats.latex import LatexSheet
from vwcalc.present.pictures import plots
from vwcalc.present.sheets.sheet import Paragraph

TITLE = "=[bold]<script>alert(1)</script> $\\input{x}$ *a* _b_ #1 & 100% \x1b[31m é 梁"
NODE = "<i>|`a`$^"
HOSTILE = {
    "title": TITLE,
    "kind": "frame",
    "nodes": {"A": [0, 0], NODE: [3, 0]},
    "members": {"@m\\par": ["A", NODE]},
    "supports": {"A": "fixed", NODE: "roller"},
    "cases": {"+c]]>": [{"member": "@m\\par", "wy": "-w_1"}]},
    "find": [{"name": TITLE, "at": NODE, "rotation": "cw", "expect": 1}],
}
CHROMIUM = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)


def test_text_stays_text_in_the_terminal_and_in_csv():
    text = printed(HOSTILE)
    assert "[bold]<script>" in text
    assert "\x1b" not in text
    [_, row] = csv.reader(printed(HOSTILE, "csv").splitlines())
    assert [cell[:2] for cell in row[:2]] == ["'=", "'+"]


def test_text_stays_text_in_markdown():
    page = MarkdownIt().enable("table").render(printed(HOSTILE, "markdown"))
    assert "&lt;script&gt;alert(1)&lt;/script&gt; $\\input{x}$ *a* _b_ #1" in page
    assert ">&lt;i&gt;|`a`$^</td>" in page
    assert not re.search("<(script|i|em)>", page)


def test_text_stays_text_in_junit(command, tmp_path):
    command("check", "-", "--junit", "out.xml", text=json.dumps(HOSTILE), status=1)
    assert "<script>" in ElementTree.parse(tmp_path / "out.xml").find(".//testcase").get("name")


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="there is no pdflatex to compile with")
def test_the_latex_compiles(tmp_path):
    documents = [printed(source, "latex") for source in (HOSTILE, *PROBLEMS)]
    head, _, _ = documents[0].partition(r"\begin{document}")
    bodies = [re.search(r"\\begin{document}(.*)\\end{document}", text, re.DOTALL)[1] for text in documents]
    (tmp_path / "all.tex").write_text(rf"{head}\begin{{document}}{''.join(bodies)}\end{{document}}", encoding="ascii")
    done = subprocess.run(
        ["pdflatex", "-halt-on-error", "-no-shell-escape", "all.tex"],
        cwd=tmp_path,
        capture_output=True,
        text=True,
        stdin=subprocess.DEVNULL,
    )
    assert done.returncode == 0, done.stdout[-1500:]


def picture(source, name="a.svg", show=()):
    [(_, content)] = outcome(source, Plot(name, views_named(show), None, None)).files
    return content


@pytest.mark.parametrize("path", [path for path in PROBLEMS if path.stem != "measured"], ids=lambda path: path.stem)
def test_every_view_is_drawn_and_no_labels_collide(path, monkeypatch):
    def checked(rows, *words, page=plots.page):
        figure = page(rows, *words)
        labels, renderer = list(figure.axes[0].texts), RendererAgg(1, 1, figure.dpi)
        corners = np.array([label.get_window_extent(renderer).padded(-1).get_points() for label in labels])
        reaches = (corners[:, None, 0] <= corners[None, :, 1]).all(axis=2)
        assert [(labels[a], labels[b]) for a, b in np.argwhere(np.triu(reaches & reaches.T, 1))] == []
        return figure

    monkeypatch.setattr(plots, "page", checked)
    assert any(text.startswith("Work map") for text in texts(picture(path, show=["all"])))


def test_diagrams_carry_their_peak_values():
    assert {"78.75", "−33.25", "123", "−10", "64 kN"} <= set(texts(picture(problem("beam"))))
    assert {"w·L²/8", "w·L/2", "5·w·L⁴/(384·E·I) down"} <= set(texts(picture(problem("simple-span"))))


@pytest.mark.parametrize(
    ("view", "law"),
    [
        ("deflected", lambda t: -t * (1 - 2 * t**2 + t**3)),
        ("moment", lambda t: -t * (1 - t)),  # on the side in tension
        ("shear", lambda t: 1 - 2 * t),
    ],
)
def test_the_curve_that_is_drawn_is_that_of_a_simple_span(view, law):
    def follows(path):
        x, y = path[np.argsort(path[:, 0], kind="stable")][1:-1].T  # a diagram is closed at its ends
        along = (x - path[:, 0].min()) / np.ptp(path[:, 0])
        (scale, level), *_ = np.linalg.lstsq(np.column_stack([law(along), np.ones(len(x))]), y, rcond=None)
        return scale * np.ptp(law(along)) > 10 and abs(scale * law(along) + level - y).max() < 0.01  # in points

    [axes] = vwcalc.solve(problem("simple-span")).plot(view).axes
    lines = [path for each in axes.collections if hasattr(each, "get_segments") for path in each.get_segments()]
    assert sum(follows(path) for path in lines if len(path) > 8 and np.ptp(path[:, 0]) > 100) == 1


def test_picture_formats_a_mechanism_and_hostile_text():
    assert picture(problem("truss"), "a.png").startswith(b"\x89PNG")
    assert picture(problem("truss"), "a.pdf").startswith(b"%PDF")
    assert "Mechanism" in texts(picture(HOSTILE | {"supports": {"A": "pin"}}))
    assert NODE in texts(picture(HOSTILE))


@pytest.mark.parametrize(
    ("arguments", "labels"),
    [
        (["influence", problem("bridge")], {"Influence line: shear at 5 m (kN per kN)", "0.75", "−0.25", "145 kN"}),
        (["size", problem("truss")], {"Sized members", "× 0.806", "× 0.484"}),  # 1.29·|n|, by the file's own source
        (["sweep", problem("floor-beam"), "--over", "P=0:30:10"], {"P", "sag (mm)", "moment (kN·m)", " service"}),
    ],
)
def test_a_study_draws_its_result(command, tmp_path, arguments, labels):
    command(*arguments, "--plot", "a.svg")
    drawn = texts((tmp_path / "a.svg").read_bytes())
    assert len(drawn) > 5 and labels <= set(drawn)


def report(source):
    [(_, page)] = outcome(source, Report("a.html", Choices(), False, 4)).files
    return page


def test_the_report_is_self_contained():
    page = report(problem("floor-beam"))
    assert not re.search(r"<script|https?://|<link|<img", page)
    assert all(part in page for part in ("<math>", "<svg", "within the limit", "vwcalc 1.", "combinations:"))
    drawings = [set(re.findall("<text[^>]*>([^<]*)", svg)) for svg in re.findall("<svg.*?</svg>", page, re.DOTALL)]
    for labels in (
        {"Loads and reactions", "8 kN/m", "20 kN", "34 kN"},  # w·L/2 + P/2
        {"Bending moment (kN·m)", "66"},  # w·L²/8 + P·L/4
        {"Deflected shape", "sag: 13.39 mm down"},
    ):
        assert any(labels <= drawing for drawing in drawings), labels


# The page is put in a frame as wide as a phone. The script that measures it belongs to this test, not to the report.
PROBE = """<iframe id=f src=report.html width=360 height=700></iframe><script>onload = () => {
const page = f.contentDocument, root = page.documentElement, fraction = page.querySelector('mfrac');
const [top, bottom] = [...fraction.children].map(part => part.getBoundingClientRect());
document.body.textContent = `RESULT ${root.scrollWidth <= root.clientWidth} ${top.bottom <= bottom.top} ` +
  `${page.scripts.length} ${page.querySelector('h1').textContent.includes('<' + 'script>')}`; }</script>"""


@pytest.mark.skipif(not CHROMIUM, reason="there is no Chromium to open the report in")
def test_the_report_in_a_browser(tmp_path):
    (tmp_path / "report.html").write_text(report(HOSTILE | {"project": {"client": "<b>Mill"}}), encoding="utf-8")
    (tmp_path / "probe.html").write_text(PROBE, encoding="utf-8")
    flags = "headless disable-gpu disable-quic no-first-run disable-background-networking"
    flags += " disable-component-update disable-sync"
    flags += " allow-file-access-from-files" + " no-sandbox" * (hasattr(os, "geteuid") and os.geteuid() == 0)
    browser = [CHROMIUM, *(f"--{flag}" for flag in flags.split()), f"--user-data-dir={tmp_path / 'profile'}"]

    def run(*arguments):
        return subprocess.run([*browser, *arguments], cwd=tmp_path, capture_output=True, text=True, timeout=120).stdout

    assert "RESULT true true 0 true" in run("--dump-dom", (tmp_path / "probe.html").as_uri())
    run("--print-to-pdf=a.pdf", (tmp_path / "report.html").as_uri())
    pages = ["".join(page.extract_text().split()) for page in PdfReader(tmp_path / "a.pdf").pages]
    assert len(pages) > 1
    for number, page in enumerate(pages, 1):
        assert all(part in page for part in ("<b>Mill", "CHECKED", "SHA-256", f"page{number}of{len(pages)}"))


def test_a_formula_survives_a_markdown_renderer():
    text = printed(problem("simple-span"), "markdown")
    rendered = MarkdownIt().enable("table").render(text)
    formulas = re.findall(r"\$.*?\$", text)
    assert formulas and all(formula in rendered for formula in formulas)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_latex_spells_out_the_characters_that_people_type(tmp_path):
    assert "U+" not in LatexSheet(4).write([Paragraph("it’s ± 5 µm, ø 20 “é”")])
    every = [Paragraph("".join(map(chr, range(start, start + 32)))) for start in range(0xA0, 0x2300, 32)]
    (tmp_path / "a.tex").write_text(LatexSheet(4).write(every), encoding="utf-8")
    subprocess.run(["pdflatex", "-interaction=nonstopmode", "a.tex"], cwd=tmp_path, capture_output=True, check=True)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
@pytest.mark.parametrize("name", ["portal", "heated-truss", "simple-span"])
def test_the_steps_compile_as_latex(tmp_path, name):
    job = Solve(TABLE._replace(format="latex"), Choices(), False, False, True)
    (tmp_path / "a.tex").write_text(text := printed(problem(name), job=job), encoding="utf-8")
    subprocess.run(["pdflatex", "-interaction=nonstopmode", "a.tex"], cwd=tmp_path, capture_output=True, check=True)
    assert "The answer" in text and "U+" not in text


def test_the_report_draws_the_free_bodies_beside_their_steps():
    page = report(problem("beam"))
    assert page.index("1. Reactions") < page.index("Free body") < page.index("2. Bending moment")
