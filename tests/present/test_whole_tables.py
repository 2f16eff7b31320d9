"""`solve --table` and `to_frame`, against direct stiffness and closed forms."""

import csv
import io
import json
import math
import sys

import numpy as np
import pandas
import pytest
import stiffness
import sympy
from helpers import close, printed, problem
from hypothesis import given, settings
from hypothesis import strategies as st
from structures import as_file, movements, structure

import vwcalc
from vwcalc.cli import jobs
from vwcalc.cli.solve import SolveTable
from vwcalc.present.formats.terminal import Terminal

SPAN = "kind: beam\nlength: 6\nsection: {EI: 1000}\nsupports: {0: pin, 6: roller}\n"
POST = "kind: frame\nnodes: {A: [0, 0], B: [0, 4]}\nsection: {EI: 1000}\nsupports: {A: fixed}\n"


def written(source, name, format, case=None, by=None, **options):
    job = SolveTable(name, jobs.Style(format, 4, Terminal()), jobs.Choices(case), by=by)
    return printed(source, job=job, **options)


def rows(source, name, **options):
    return json.loads(written(source, name, "json", **options))["rows"]


def of(row, force, words="start end min max"):
    return [row[f"{force} {word.replace('_', ' ')}"] for word in words.split()]


def end_forces(model, moved, name):
    """By direct stiffness, with the signs of internal forces: at the start, and at the end."""
    kind, member = model["kind"], model["members"][name]
    start, end = (stiffness.in_space(kind, model["nodes"][member[key]]) for key in ("from", "to"))
    L, axes, section = np.linalg.norm(end - start), stiffness.local_axes(kind, end - start), member["section"]
    own = [stiffness.equivalent_loads(load, section, L, axes) for load in model["loads"] if load.get("member") == name]
    k = stiffness.element(section, L, "truss" in kind or member.get("type") == "bar")
    k, f = stiffness.released(k, sum(own, np.zeros(12)), member.get("hinge"))
    u = [moved.get((member[key], way), 0) for key in ("from", "to") for way in stiffness.DIRECTIONS]
    on_ends = (k @ stiffness.rotation(axes) @ u - f).reshape(2, 6) * [[-1], [1]] * [1, -1, 1, 1, 1, 1]
    return dict(zip(("axial", "shear", "shear_z", "torque", "moment_y", "moment"), on_ends.T)), L


@pytest.mark.parametrize("kind", stiffness.ACTIVE)
@settings(max_examples=max(3, settings().max_examples // 4))
@given(st.randoms(use_true_random=True))
def test_the_tables_agree_with_direct_stiffness(kind, chance):
    model = structure(chance, kind)
    (moved, held), file = stiffness.solve(model), as_file(model)
    for name, places, expected in (("displacements", movements(model), moved), ("reactions", held, held)):
        found = {row["node"]: row for row in rows(file, name)}
        assert [found[node].get(way) or 0 for node, way in places] == close([expected[key] for key in places], 1e-7)
        assert [found[node]["at x"] for node in found] == [model["nodes"][node][0] for node in found]
    names = {frozenset((member["from"], member["to"])): name for name, member in model["members"].items()}
    got, wanted = [], []
    for row in rows(file, "forces"):
        forces, L = end_forces(model, moved, names.pop(frozenset((row["from"], row["to"]))))
        for force, (first, last) in forces.items():
            slope = {"moment": forces["shear"][0], "moment_y": forces["shear_z"][0]}.get(force, (last - first) / L)
            x = np.linspace(0, L, 20001)
            along = first + slope * x + (last - first - slope * L) * (x / L) ** 2
            if force in row or f"{force} start" in row:
                got += [row[force]] * 4 if force in row else of(row, force)
                wanted += [first, last, along.min(), along.max()]
    assert got and not names and got == close(wanted, 1e-7)


@pytest.mark.parametrize(
    ("load", "peak", "at"),
    [
        ("wy: [0, -9]", 36 / math.sqrt(3), 6 / math.sqrt(3)),  # w·L²/(9√3)
        ("at: 2, fy: -9", 12, 2),
        ("wy: -sin(pi*x/6)", 36 / math.pi**2, 3),
        ("wy: -x^3", 6**5 / 20 * (5**-0.25 - 5**-1.25), 6 * 5**-0.25),  # M = (L⁴·x − x⁵)/20
    ],
)
def test_the_largest_moment_and_its_place(load, peak, at):
    [row] = rows(SPAN + f"loads: [{{{load}}}]", "forces")
    assert of(row, "moment", "start end min max max_at") == close([0, 0, 0, peak, at])


def test_symbols_and_fractions():
    text = "kind: beam\nlength: L\nsupports: {0: fixed, L: roller}\nloads: [{wy: -w}]\n"
    w, L, EI = sympy.symbols("w L EI", positive=True)
    solution = vwcalc.solve(text)
    [row] = solution.to_frame("forces").to_dict("records")
    assert of(row, "moment", "min min_at max max_at") == [-w * L**2 / 8, 0, 9 * w * L**2 / 128, 5 * L / 8]
    assert list(solution.to_frame("displacements")["rz (rad)"]) == [0, w * L**3 / (48 * EI)]
    assert [row["y"] for row in rows(SPAN + "loads: [{at: 2, fy: -1}]", "reactions", exact=True)] == ["2/3", "1/3"]


def test_an_extreme_that_depends_on_the_symbols_is_blank_and_says_so():
    found = json.loads(written(SPAN + "loads: [{at: 2, fy: -P}, {at: 4, fy: -Q}]", "forces", "json"))
    assert of(found["rows"][0], "moment", "start max") == ["0", None]
    assert "left blank" in found["warnings"][0]


def test_an_extreme_with_no_closed_form_is_a_decimal():
    x = np.linspace(0, 6, 100001)
    moment = np.sin(x) - x * math.sin(6) / 6 + (6**4 * x - x**5) / 2000
    [row] = rows(SPAN + "loads: [{wy: -sin(x) - x^3/100}]", "forces", exact=True)
    assert of(row, "moment", "start max max_at") == ["0", close(moment.max()), close(x[moment.argmax()], 1e-4)]


def test_a_column_has_one_unit_though_only_one_case_has_symbols():
    text = SPAN + "units: {force: kN, length: m, displacement: mm}\nnodes: {M: 3}\n"
    found = json.loads(written(text + "cases: {a: [{at: 3, fy: -2}], b: [{at: 3, fy: -P}]}", "displacements", "json"))
    assert found["columns"]["y"] == "m"
    assert [row["y"] for row in found["rows"] if row["node"] == "M"] == ["-9/1000", "-9*P/2000"]


def test_second_order():
    text = POST + "members: [AB]\nanalysis: second-order\nloads: [{at: B, fx: 1, fy: -90}]"
    k = math.sqrt(90 / 1000)
    assert of(rows(text, "forces")[0], "moment") == close([-math.tan(4 * k) / k, 0, -math.tan(4 * k) / k, 0], 1e-7)
    assert rows(text, "displacements")[1]["x"] == close((math.tan(4 * k) / k - 4) / 90, 1e-7)


def test_offsets_and_rigid_ends_add_no_rows():
    text = POST + "members: {post: {from: A, to: B, offset: {end: [0, -1]}, rigid_ends: [1, 0]}}\n"
    text += "loads: [{at: B, fx: 3}]\nfind: [{at: B, displacement: x}]"
    [row], [work] = rows(text, "forces"), rows(text, "work")
    assert [row[key] for key in ("member", "from", "to", "length")] == ["post", "A", "B", 3]
    assert of(row, "moment", "start end max_at") == close([-12, -3, 3])
    assert [row["node"] for row in rows(text, "displacements")] == ["A", "B"]
    assert (work["member"], work["total"]) == ("post", close(3 * (3**3 - 1) / 3000))


def test_stages():
    found = rows(problem("propped-composite-beam"), "reactions")
    assert [row["y"] for row in found if row["case"] == "wet"] == close([15, 50, 15])
    final = rows(problem("propped-composite-beam"), "forces", case="final")
    assert max(row["moment max"] for row in final) == close(20 * 10**2 / 8)


def test_cracking_leaves_the_forces_of_a_simple_span():
    text = SPAN.replace("{EI: 1000}", "{E: 1000, I: 1, cracking: {moment: 2, I: 0.3}}") + "loads: [{wy: -2}]"
    assert of(rows(text, "forces")[0], "moment", "max max_at") == close([9, 3])


def test_a_slack_bar_has_no_force():
    text = "kind: truss\nnodes: {A: [0, 0], B: [1, 0], C: [2, 0]}\nsupports: {A: pin, B: roller, C: pin}\n"
    text += "members: {AB: {only: tension}, BC: {only: tension}}\nsection: {EA: 100}\nloads: [{at: B, fx: 5}]"
    assert [row["axial"] for row in rows(text, "forces")] == close([5, 0])


def test_the_arrangement_is_named():
    text = SPAN + "cases: {G: [{wy: -1}], Q: [{wy: -2, pattern: true}]}\nfind: [{at: 3, displacement: down}]"
    found = list(csv.DictReader(io.StringIO(written(text, "reactions", "csv"))))
    assert [(float(row["y"]), row["arrangement"]) for row in found[::2]] == [
        (close(3), ""),
        (close(6), "all of the pattern load acting"),
    ]
    assert "case Q, with all of the pattern load acting" in written(text, "forces", "table")
    assert rows(text, "work")[-1]["arrangement"].startswith("the pattern load on")


def test_the_work_of_every_member_and_of_a_spring():
    text = "kind: beam\nnodes: {A: 0, B: 2, C: 3}\nsection: {EI: 8}\nsupports: {A: {hold: rz, springs: {y: 1}}}\n"
    text += "loads: [{at: B, fy: -3}]\nfind: [{name: sag, at: B, displacement: down}, {at: A, reaction: up}]"
    found = rows(text, "work")
    assert [row["member"] for row in found] == ["AB", "BC", "support A"]
    assert [row[key] for key in ("bending", "spring", "share") for row in found] == close(
        [1, 0, 0, 0, 0, 3, 0.25, 0, 0.75]
    )


@pytest.mark.parametrize("format", ["table", "markdown", "latex"])
def test_a_sheet_has_the_values_and_the_signs(format):
    text = " ".join(written(problem("portal"), "forces", format).split())
    assert "22.5" in text and "axial in tension" in text


@pytest.mark.parametrize("name", ["results", "displacements", "reactions", "forces", "work"])
def test_a_frame_is_the_csv(name):
    file = problem("floor-beam")
    text = printed(file, "csv") if name == "results" else written(file, name, "csv")
    frame = vwcalc.solve(file).to_frame(name)
    pandas.testing.assert_frame_equal(frame, pandas.read_csv(io.StringIO(text)), check_dtype=False)
    assert "case" in frame and len(frame)


def test_what_to_frame_refuses(monkeypatch):
    solution = vwcalc.solve(problem("portal"))
    with pytest.raises(vwcalc.InputError, match="did you mean forces"):
        solution.to_frame("force")
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ImportError, match="pip install pandas"):
        solution.to_frame()


def test_options_beside_it(command):
    file = problem("portal")
    for other in (["--steps"], ["--members"], ["--value", "a"], ["--by", "level"]):
        assert "has no place beside" in command("solve", file, "--table", "forces", *other, status=2).stderr
    assert "--method is overruled" in command("solve", file, "--table", "forces", "--method", "castigliano").stderr
    assert "needs a structure" in command("solve", problem("measured"), "--table", "work", status=2).stderr
    by_level = command("solve", file, "--table", "work", "--by", "level", "-f", "csv").stdout
    assert by_level.startswith("name,case,level,total,unit,share\n")
