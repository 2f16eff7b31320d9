"""No option is dropped in silence."""

import csv
import json

import pytest
import typer
from helpers import ROOT, close, problem
from typer.testing import CliRunner

import vwcalc
from vwcalc.cli.commands import app

SPAN = """kind: beam
units: {force: kN, length: m, displacement: mm}
parameters: {L: 2, P: 48}
length: L
section: {EI: 1000, A: 1}
supports: {0: pin, L: roller}
cases: {G: [{at: L/2, fy: -P}], W: [{at: L/2, fy: 1}]}
find: [{name: sag, at: L/2, displacement: down, case: G, limit: 4 mm}]
"""
COMMANDS = typer.main.get_command(app).commands
NEEDED = {
    "diff": ["no-other-file"],
    "sweep": ["--over", "L=1:2:1"],
    "plot": ["-o", "a.svg"],
    "report": ["-o", "a.html"],
    "exercise": ["-o", "week"],
}


@pytest.fixture
def run(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "span.yaml").write_text(SPAN)

    def invoke(line):
        done = CliRunner().invoke(app, line.split() if isinstance(line, str) else line, catch_exceptions=False)
        assert done.exit_code == 0, done.stderr
        return done

    return invoke


def two_values(option):
    return list(getattr(option.type, "choices", ()))[:2] or ["1", "2"]


@pytest.mark.parametrize(
    ("name", "option"),
    [
        pytest.param(name, option, id=f"{name} {option.opts[0]}")
        for name, command in COMMANDS.items()
        for option in command.params
        if option.param_type_name == "option" and not (option.multiple or option.is_flag)
    ],
)
@pytest.mark.usefixtures("run")
def test_any_option_given_twice_names_the_value_that_is_dropped(name, option):
    (first, last), flag = two_values(option), option.opts[0]
    line = [name, "no-such-file", *NEEDED.get(name, ()), option.opts[-1], first, f"{flag}={last}"]
    warning = CliRunner().invoke(app, line).stderr.splitlines()[0]
    assert f"{flag} {first} " in warning and f"no effect, since {flag} {last} comes later" in warning


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("solve span.yaml --set L=3 --set P=1 --set L=4", "--set L=3 has no effect, since --set L=4"),
        ("solve span.yaml --value sag -f json", "--format json is overruled by --value"),
        ("solve span.yaml --value sag --exact", "--exact is overruled by --value"),
        ("solve span.yaml --brief --full", "--full is overruled by --brief"),
        ("solve span.yaml -f csv --full", "--full is overruled by CSV"),
        ("size span.yaml -f json --digits 3", "--digits is overruled by JSON"),
        ("solve span.yaml --members", "--members has no effect"),
        ("solve span.yaml --case W --brief", "no question in `find` is about case W"),
        ("solve span.yaml --case W -f csv", "no question in `find` is about case W"),
        ("sweep span.yaml --over L=1:2 --case W", "nothing to sweep"),
        ("sweep span.yaml --over L=1:2 --set L=3", "--set L=3 has no effect"),
        ("sweep span.yaml --over L=1:2 --over L=3:4", "--over L=1:2 has no effect"),
        ("plot span.yaml -o a.svg --show model --find sag", "--find sag has no effect"),
        ("plot span.yaml -o a.svg --show model --find sagg", "did you mean sag?"),
        ("report span.yaml -o a.docx", "a.docx is written as HTML"),
        ("size span.yaml -o a.json", "a.json is written as YAML"),
        ("size span.yaml -o a.svg --plot a.svg", "both name a.svg"),
        ("size span.yaml --output=", "--output is empty"),
        ("check span.yaml --set P=1 --junit a.html", "a.html is written as XML"),
        (["import", str(ROOT / "tests/importing/post.3dd"), "-o", "a.s2k"], "a.s2k is written as YAML"),
    ],
)
def test_an_option_that_cannot_count_gets_a_warning(run, line, words):
    assert words in run(line).stderr


@pytest.mark.parametrize(
    "line",
    [
        "solve span.yaml --case G --case G --set L=3 --set L=3 --brief --brief",
        "solve span.yaml --value sag --brief --digits 3",
        "solve span.yaml -f json --full",
        "solve span.yaml --members -f csv",
        "solve span.yaml --case W",
        "size span.yaml -o A.YML",
        "size span.yaml -o sized",
    ],
)
def test_an_option_that_is_heeded_gets_none(run, line):
    assert run(f"{line} --strict").stderr == ""


def test_the_last_value_counts_unless_the_run_is_strict(run):
    line = "solve span.yaml --value sag --set L=1 --set L=3"
    assert float(run(line).stdout) == close(27)
    with pytest.raises(vwcalc.InputError, match=r"--set L=1 .* under --strict"):
        run(f"{line} --strict")


def test_a_brief_sheet_with_no_answer_says_why(run):
    assert "no question in `find` is about case W" in " ".join(run("solve span.yaml --case W --brief").stdout.split())


def test_several_ranges_make_a_grid(run):
    line, sags = "sweep span.yaml --over P=48000N:96000N:48000N --over L=1:3:1", [1, 8, 27, 2, 16, 54]  # P·L³/48
    found = json.loads(run(f"{line} -f json").stdout)
    assert found["grid"] == {"P": [48] * 3 + [96] * 3, "L": [1, 2, 3] * 2}
    assert (found["parameter"], found["values"], found["results"][0]["values"]) == ("L", [1, 2, 3] * 2, close(sags))
    heading, *rows = csv.reader(run(f"{line} -f csv").stdout.splitlines())
    assert heading == ["P", "L", "sag (mm)", "error"]
    assert list(map(float, rows[4][:3])) == close([96, 2, 16])
    assert "For P = 96000 N, sag reaches 16 mm at L = 2" in run(f"{line} --until sag=16").stdout


def test_one_range_makes_no_grid(run):
    found = json.loads(run("sweep span.yaml --over L=1:3:1 --until sag=8 -f json").stdout)
    assert not {"grid", "crossings"} & found.keys()
    assert found["until"] == {"name": "sag", "target": 8, "value": close(2)}


def test_a_grid_has_a_crossing_and_a_curve_for_each_outer_value():
    swept = vwcalc.sweep(SPAN, ["P=0:96:48", "L=1:3:1"], until="sag=4")
    assert [each["at"] for each in swept.crossings] == [{"P": 48}, {"P": 96}]
    assert [each["value"] for each in swept.crossings] == close([4 ** (1 / 3), 2 ** (1 / 3)])
    assert "does not reach 4 in this range for P = 0" in swept.warnings[0]
    curves = {line.get_label().strip(): list(line.get_ydata()) for line in swept.plot().axes[0].lines}
    assert curves == {"P = 0": [0, 0, 0], "P = 48": close([1, 8, 27]), "P = 96": close([2, 16, 54])}


def test_a_grid_is_limited_as_a_whole():
    with pytest.raises(vwcalc.InputError, match="a grid of 40,000 values"):
        vwcalc.sweep(problem("floor-beam"), ["P=1:200:1", "L=1:200:1"])
