"""A class gets variants that are right, repeatable and safe to hand out."""

import base64
import csv
import re
import shutil
import subprocess
from xml.etree import ElementTree

import pytest
from helpers import problem, texts

import vwcalc
from vwcalc.cli.teaching import handouts
from vwcalc.reading.problem.reader import Settings
from vwcalc.reading.syntax.document import Document
from vwcalc.reading.syntax.roster import read_roster
from vwcalc.studies.exercise.template import read_template
from vwcalc.studies.exercise.variants import Dealer

SPAN = """
# SECRET comment
title: Span of {L} <b>
source: SECRET source
notes: SECRET notes
kind: beam
units: {force: kN, length: m, displacement: mm}
parameters: {L: 6 m, a: 1.7 m, P: 31 kN, SECRET: 9}
length: L
section: {EI: 15000}
supports: {0: pin, L: roller}
loads: [{at: a, fy: -P}]
find: [{name: sag, at: a, displacement: down, expect: SECRET}]
"""
VARIED = 'exercise: {text: "It carries {P} & {{1:SA:=x}}.", vary: {L: 4 m to 8 m step 500 mm, P: [23 kN, 29 kN]}}'


def dealer(vary, seed=0):
    return Dealer(read_template(Document.from_text(f"{SPAN}exercise: {{vary: {vary}}}")), seed, Settings())


def contents(folder):
    return {str(path.relative_to(folder)): path.is_file() and path.read_bytes() for path in folder.rglob("*")}


@pytest.fixture
def exercise(command, tmp_path, monkeypatch):
    """The pictures of the derivation are the report's, and take most of the time."""
    monkeypatch.setattr(handouts, "StepFigures", lambda _: None)

    def run(*options, text=SPAN + VARIED, status=0):
        (tmp_path / "span.yaml").write_text(text, encoding="utf-8")
        return command("exercise", "span.yaml", "-o", "set", *options, status=status)

    return run


def test_the_key_is_right_and_the_sheets_give_nothing_away(exercise, tmp_path):
    exercise("--count", 3, "--moodle")
    folder = tmp_path / "set"
    rows = list(csv.DictReader((folder / "key.csv").read_text().splitlines()))
    assert [list(row) for row in rows] == [["id", "L", "P", "sag"]] * 3
    quiz = ElementTree.parse(folder / "moodle.xml").getroot()
    for row, question in zip(rows, quiz, strict=True):
        span, load = (float(row[name].split()[0]) for name in "LP")
        sag = 1000 * load * 1.7**2 * (span - 1.7) ** 2 / (3 * 15000 * span)
        assert float(row["sag"]) == pytest.approx(sag)
        solution = vwcalc.solve(folder / "problems" / f"{row['id']}.yaml")
        assert solution.results[0].value == pytest.approx(sag) and not solution.warnings
        sheet, worked = (
            (folder / part / f"{row['id']}.html").read_text("utf-8") for part in ("questions", "solutions")
        )
        assert f"It carries {row['P']} &amp; {{1:SA:=x}}." in sheet and f"Span of {row['L']} &lt;b&gt;" in sheet
        assert "EI = 15000 kN·m²" in sheet
        words = re.sub(r"<[^>]*>", " ", sheet)
        for result in (f"{sag:.4g}", f"{load * 1.7 / span:.4g}"):
            assert result in worked and result not in words
        assert question.get("type") == "numerical" and "{" not in question.findtext("questiontext/text")
        assert float(question.findtext("answer/text")) == pytest.approx(sag)
        assert float(question.findtext("answer/tolerance")) == pytest.approx(sag / 100)
        assert base64.b64decode(question.findtext("questiontext/file")).startswith(b"\x89PNG")
    assert not any(b"SECRET" in data for data in contents(folder).values() if data)


def test_several_answers_make_a_cloze_question(command, tmp_path):
    command("exercise", problem("exercise"), "-o", "set", "--count", 1, "--moodle")
    [row] = csv.DictReader((tmp_path / "set/key.csv").read_text().splitlines())
    span, place, load = (float(row[name].split()[0]) for name in ("L", "a", "P"))
    [question] = ElementTree.parse(tmp_path / "set/moodle.xml").getroot()
    _, reaction = re.findall(r"\{1:NUMERICAL:=(.*?):(.*?)\}", question.findtext("questiontext/text"))
    assert question.get("type") == "cloze"
    assert list(map(float, reaction)) == pytest.approx([load * (1 - place / span) * share for share in (1, 0.01)])
    assert "Free body" in (tmp_path / "set/solutions/1.html").read_text("utf-8")


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_a_latex_sheet_compiles_alone(exercise, tmp_path):
    exercise("--count", 1, "--format", "latex")
    assert r"\begin{picture}" in (tmp_path / "set/solutions/1.tex").read_text()
    subprocess.run(["pdflatex", "-halt-on-error", "set/solutions/1.tex"], cwd=tmp_path, check=True, input=b"")


def test_variants_differ_until_the_sound_ones_run_out():
    deal = dealer("{L: [1 m, 1.5 m, 3 m to 6.5 m step 1 m]}")  # the load lies beyond the first two
    spans = [deal.variant(str(n)).choice["L"] for n in range(1, 9)]
    assert sorted(spans[:4]) == ["3 m", "4 m", "5 m", "6 m"] and spans[4:] == spans[:4]
    assert deal.redrawn().startswith("Passed over 2 variants.")


def test_a_variant_depends_on_the_seed_and_its_own_id_alone():
    def choices(ids, seed=0):
        deal = dealer("{L: 1 m to 9 m step 0.1 m, P: 10 kN to 90 kN step 1 kN}", seed)
        return {id: deal.variant(id).choice for id in ids}

    ids = ["ann", "3", "007", "20231234"]
    assert choices(ids).items() <= choices(["late", "5", *ids[::-1]]).items()
    assert all(choices(ids, 1)[id] != choice for id, choice in choices(ids).items())


@pytest.mark.parametrize(
    ("key", "words"),
    [
        ("{vary: {L: 4 m to 8 m}}", "this range has no step"),
        ("{vary: {L: 8 m to 4 m step 1 m}}", "do not lead from 8 m to 4 m"),
        ("{vary: {L: []}}", "L has no values"),
        ("{vary: {Q: [1, 2]}}", "Q is varied, but the problem does not use it"),
        ("{vary: {L: [1 m, 1.2 m]}}", "none of the 2 variants tried"),
        ("{text: 'It spans {span}'}", "{span}, which is no parameter"),
        ("{very: {L: 4 m}}", "did you mean vary?"),
    ],
)
def test_a_wrong_exercise_is_refused_and_solve_ignores_it(exercise, tmp_path, key, words):
    assert words in exercise("--count", 2, text=f"{SPAN}exercise: {key}", status=2).stderr
    assert not (tmp_path / "set").exists()
    assert not vwcalc.solve(f"{SPAN}exercise: {key}").warnings


def test_a_failed_run_changes_nothing_and_a_good_one_removes_only_its_own_files(exercise, tmp_path):
    exercise("--count", 2, "--format", "latex")
    (tmp_path / "set/questions/mine.tex").write_text("mine")
    (tmp_path / "set/key.csv").chmod(0o444)
    before = contents(tmp_path / "set")
    assert "read-only" in exercise("--count", 3, "--seed", 5, "--format", "latex", status=2).stderr
    assert "html, latex or pdf" in exercise("--count", 3, "--format", "docx", status=2).stderr
    assert contents(tmp_path / "set") == before
    (tmp_path / "set/key.csv").chmod(0o644)
    exercise("--count", 1, "--format", "latex")
    assert sorted(contents(tmp_path / "set/questions")) == ["1.tex", "mine.tex"]


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("007\nzoë\n", "utf-8"),
        ("Student number,Name\r\n007,A\r\n\r\nzoë,B\r\n,\r\n", "utf-8-sig"),
        ("sep=;\nClass 2B;\nName;ID\nAbel, Ann;007\nBell, Zoë;zoë\n", "cp1252"),
        ('name\tid\n"Abel, Ann"\t007\nBell\t zoë \n', "utf-16"),
    ],
)
def test_a_roster_is_read_as_it_is_saved(tmp_path, text, encoding):
    (tmp_path / "class.csv").write_bytes(text.encode(encoding))
    assert read_roster(str(tmp_path / "class.csv")) == (["007", "zoë"], [])


@pytest.mark.parametrize("id", ["../out", "a/b", "a\\b", "..", "C:x", "NUL", "=1+1", "ANN", "1.2E+11", "", "x" * 300])
def test_an_id_that_cannot_name_its_own_file_is_refused(exercise, tmp_path, id):
    (tmp_path / "class.csv").write_text(f"id,name\nann,A\n{id},B\n")
    assert "class.csv:3:" in exercise("--roster", "class.csv", status=2).stderr
    assert sorted(contents(tmp_path)) == ["class.csv", "span.yaml"]


@pytest.mark.parametrize(
    ("name", "shown", "hidden"),
    [
        ("portal", ["45 kN", "6 m", "BC: EI = 40000 kN·m²."], ["22.5 kN", "50 kN·m"]),
        ("braced-bay", ["tie"], ["slack"]),
        ("level-tip", ["P", "The displacement down at x = L is 0."], []),
    ],
)
def test_the_drawing_of_a_question_has_the_data_and_no_result(command, tmp_path, name, shown, hidden):
    command("plot", problem(name), "--show", "question", "-o", "q.svg")
    labels = texts((tmp_path / "q.svg").read_text("utf-8"))
    assert set(shown) <= set(labels) and not set(hidden) & set(labels)


def test_neither_a_peak_force_nor_an_unknown_is_given_away(command, exercise, tmp_path):
    falling = SPAN.replace("fy: -P", "weight: P, drop: 50 mm")
    command("plot", "-", "--show", "question", "-o", "q.svg", text=falling)
    assert [label for label in texts((tmp_path / "q.svg").read_text("utf-8")) if label.endswith(" kN")] == ["31 kN"]
    unknown = SPAN.replace("P: 31 kN, ", "") + "unknowns: P\ngiven: {at: 0, reaction: up, equals: 43 kN}"
    exercise("--count", 1, "--format", "latex", text=unknown)  # P·4.3/6 = 43, so P = 60
    question, solution = ((tmp_path / "set" / part / "1.tex").read_text() for part in ("questions", "solutions"))
    assert "is 43 kN" in question and not re.search(r"\b60\b", question[question.index("Q}}") :])
    assert "$60$" in solution


def test_every_id_of_a_class_gets_its_row(exercise, command, tmp_path):
    (tmp_path / "class.csv").write_text("id\nann\nbob\ncy\ndi\ned\n")
    exercise("--roster", "class.csv", "--format", "latex")
    key = {row["id"]: row for row in csv.DictReader((tmp_path / "set/key.csv").read_text().splitlines())}

    def working(id, factor):
        span, load = (float(key[id][name].split()[0]) for name in "LP")
        return f"real:\n  reactions: {{B: {{y: {factor * load * 1.7 / span:.4g}}}}}"

    (handed := tmp_path / "in").mkdir()
    files = {"ANN.yml": working("ann", 1), "bob.yaml": working("bob", -1), "cy.yaml": "real: {", "zed.yaml": ""}
    for name, text in files.items():
        (handed / name).write_text(text)
    (handed / "ed.yaml").symlink_to(handed / "bob.yaml")
    done = command("mark", "set", "in", status=1)
    assert [
        (row["id"], row["status"], row["score"], row["first_wrong"]) for row in csv.DictReader(done.stdout.splitlines())
    ] == [
        ("ann", "right", "1.0", ""),
        ("bob", "wrong", "0.0", "real.reactions.B.y"),
        ("cy", "error", "", ""),
        ("di", "missing", "", ""),
        ("ed", "error", "", ""),
    ]
    assert "zed.yaml" in done.stderr
    assert "key.csv" in command("mark", "in", "set", status=2).stderr
