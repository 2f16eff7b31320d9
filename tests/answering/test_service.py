"""Deflection from the chord, drift, stress, pattern loads and verdicts."""

import copy
import csv
import io
import re
from itertools import compress, product

import numpy as np
import pytest
import stiffness
import yaml
from helpers import close, printed, problem, refusal, values

import vwcalc
from vwcalc.cli import jobs
from vwcalc.cli.solve import Solve
from vwcalc.present.formats.terminal import Terminal

E, A, I = 2e8, 0.01, 2e-4
GRAVITY = {"D": -20, "L": -8}
FACTORS = {f"SLS{i}": {"D": 1, "L": i / 4, "W": 1 - i / 5} for i in range(5)}


def building(bays, find, irregular=False):
    places = list(product(range(bays + 1), repeat=2))
    nodes = {f"n{i}_{j}": [6 * i + 0.2 * (i * j % 3), 3.5 * j + 0.1 * irregular * (i * j % 4)] for i, j in places}
    columns = {f"c{i}_{j}": (f"n{i}_{j - 1}", f"n{i}_{j}", "column") for i, j in places if j}
    beams = {f"b{i}_{j}": (f"n{i - 1}_{j}", f"n{i}_{j}", "beam") for i, j in places if i and j}
    return {
        "kind": "frame",
        "nodes": nodes,
        "section": {"E": E, "A": A, "depth": 0.3},
        "sections": {"column": {"I": 2 * I}, "beam": {"I": I}},
        "members": {name: dict(zip(("from", "to", "section"), m)) for name, m in (columns | beams).items()},
        "supports": {f"n{i}_0": {"hold": ["x", "y", "rz"]} for i in range(bays + 1)},
        "cases": {
            **{case: [{"member": name, "wy": w} for name in beams] for case, w in GRAVITY.items()},
            "W": [{"at": f"n0_{j}", "fx": 15} for j in range(1, bays + 1)],
        },
        "combinations": {name: " + ".join(f"{f}*{c}" for c, f in each.items()) for name, each in FACTORS.items()},
        "find": find,
    }


def by_stiffness(model, factors):
    plain = copy.deepcopy(model)
    for member in plain["members"].values():
        inertia = model["sections"][member["section"]]["I"]
        member["section"] = {"EA": E * A, "EI": E * inertia, "EIy": 1, "GJ": 1, "alpha": 0}
    plain["loads"] = [
        {key: value * factor if key in ("wy", "fx") else value for key, value in load.items()}
        for case, factor in factors.items()
        for load in model["cases"][case]
    ]
    return stiffness.solve(plain)[0]


def sags(model, factors):
    """Hermite's shapes for the turns of the ends, and the clamped beam's for the load; with each span."""
    u, s = by_stiffness(model, factors), np.linspace(0, 1, 20001)
    w = sum(GRAVITY.get(case, 0) * factor for case, factor in factors.items())
    for name, member in model["members"].items():
        if member["section"] == "beam":
            a, b = member["from"], member["to"]
            L = model["nodes"][b][0] - model["nodes"][a][0]
            first, second = (u[node, "rz"] - (u[b, "y"] - u[a, "y"]) / L for node in (a, b))
            v = L * s * (1 - s) * (first * (1 - s) - second * s) + w * (L * L * s * (1 - s)) ** 2 / (24 * E * I)
            yield name, abs(v).max(), L


@pytest.mark.parametrize("bays", [3, 11])  # the larger goes to the sparse solver
def test_the_beam_that_governs_a_building(bays):
    model = building(bays, [{"member": {"section": "beam"}, "deflection": "max", "limit": "span/360", "case": "SLS*"}])
    uses = [(sag * 360 / L, name, case) for case, factors in FACTORS.items() for name, sag, L in sags(model, factors)]
    solution = vwcalc.solve(model)
    [verdict] = solution.verdicts
    assert [result.case for result in solution] == list(FACTORS)
    assert (verdict["utilisation"], verdict["member"], verdict["case"]) == (close(max(uses)[0], 1e-7), *max(uses)[1:])
    assert verdict["passed"] is bool(max(uses)[0] <= 1)
    assert sum(solution.results[-1].terms.values()) == close(solution.results[-1].value, 1e-7)


def test_drift_is_of_the_columns():
    model = building(4, [{"member": "all", "drift": "x", "limit": "height/500", "case": ["W", "SLS1"]}])
    for result, factors in zip(vwcalc.solve(model), ({"W": 1}, FACTORS["SLS1"])):
        u, nodes = by_stiffness(model, factors), model["nodes"]
        columns = [(m["from"], m["to"]) for m in model["members"].values() if m["section"] == "column"]
        uses = [abs(u[b, "x"] - u[a, "x"]) * 500 / (nodes[b][1] - nodes[a][1]) for a, b in columns]
        assert result.utilisation == close(max(uses))


def test_members_with_their_own_figures_read_as_named_sections_do():
    own = building(6, [{"at": "n6_6", "displacement": "x", "case": "SLS2"}], irregular=True)
    own["cases"]["D"] = [{"member": name, "at": 1.5, "fy": -30} for name in own["members"] if name[0] == "b"]
    named = copy.deepcopy(own)
    named["sections"] = {name: {"I": I * (1 + n / 50)} for n, name in enumerate(own["members"])}
    del own["sections"]
    for name in own["members"]:
        own["members"][name]["section"], named["members"][name]["section"] = named["sections"][name], name
    for load in named["cases"]["D"]:
        load["fx"] = 0  # which is read the long way
    assert values(own) == close(values(named), 1e-11)


@pytest.mark.parametrize(
    "question",
    [
        {"at": "max", "displacement": "down"},
        {"deflection": "max"},
        {"at": "max", "force": "moment"},
        {"at": 4, "reaction": "up"},
        {"at": 6, "force": "shear"},
        {"at": "max", "stress": "bending"},
    ],
)
def test_a_pattern_load_is_the_worst_of_all_arrangements(question):
    spans = [(0, 4), (4, 10), (10, 13), (13, 14.5)]
    beam = {
        "kind": "beam",
        "length": 14.5,
        "section": {"E": 1e7, "shape": "rectangle", "width": 0.2, "depth": 0.4},
        "supports": {0: "pin", 4: "roller", 10: "roller", 13: "roller"},
        "find": [question],
    }
    every = [
        values(
            beam
            | {"loads": [{"wy": -3}, *({"from": a, "to": b, "wy": -9} for a, b in np.compress(on, spans, 0).tolist())]}
        )[0]
        for on in product((False, True), repeat=4)
    ]
    assert values(beam | {"loads": [{"wy": -3}, {"wy": -9, "pattern": True}]}) == close([max(every, key=abs)])


@pytest.mark.parametrize("question", [{"at": "max", "stress": "bending"}, {"deflection": "max"}])
def test_each_member_has_its_own_worst_arrangement_and_its_true_peak(question):
    """A moment peaks under a point load, wherever that stands."""
    frame = {
        "kind": "frame",
        "nodes": {"A": [0, 0], "B": [5, 0], "C": [11, 0], "D": [15, 0]},
        "members": ["AB", "BC", "CD"],
        "section": {"E": 1e7, "shape": "rectangle", "width": 0.2, "depth": 0.4},
        "supports": {"A": "pin", "B": "roller", "C": "roller", "D": "roller"},
    }
    dead = {"member": "all", "wy": -1}
    live = [
        {"member": "AB", "at": 1.51, "fy": -60},
        {"member": "BC", "wy": -2},
        {"member": "CD", "at": 2.21, "fy": -40},
    ]
    each = [question | {"member": name} for name in frame["members"]]
    every = [values(frame | {"loads": [dead, *compress(live, on)], "find": each}) for on in product((0, 1), repeat=3)]
    loads = [dead, *(load | {"pattern": True} for load in live)]
    asked = frame | {"loads": loads, "find": [question | {"member": "all", "limit": 1e5}]}
    table = printed(asked, job=Solve(jobs.Style("csv", 4, Terminal()), jobs.Choices(), False, False, members=True))
    uses = {row["member"]: float(row["utilisation"]) for row in csv.DictReader(io.StringIO(table))}
    assert [uses[name] * 1e5 for name in frame["members"]] == pytest.approx(np.abs(every).max(axis=0), rel=2e-5)


@pytest.mark.parametrize("question", [{"at": "max", "stress": "normal"}, {"at": "max", "displacement": "down"}])
def test_two_pattern_cases_in_a_combination_that_reverses_one(question):
    frame = {
        "kind": "space-frame",
        "nodes": {"A": [0, 0, 0], "B": [5, 0, 0], "C": [9, 0, 1], "D": [12, 1, 1]},
        "members": ["AB", "BC", "CD"],
        "section": {"E": 1e7, "G": 4e6, "shape": "rectangle", "width": 0.3, "depth": 0.4},
        "supports": {"A": "fixed", "B": "pin", "C": "roller", "D": "pin"},
        "find": [question],
    }
    loads = [{"member": name, key: -5} for key in ("wy", "wz") for name in frame["members"]]
    factored = [*loads[:3], *(load | {"wz": 3} for load in loads[3:])]
    cases = {f"c{n}": list(compress(factored, on)) for n, on in enumerate(product((0, 1), repeat=6)) if any(on)}
    every = values(frame | {"cases": cases})
    assert len(every) == 63
    marked = [load | {"pattern": True} for load in loads]
    both = frame | {"cases": {"Q": marked[:3], "W": marked[3:]}, "combinations": {"both": "Q - 0.6*W"}}
    assert abs(values(both, case="both")[0]) == close(max(map(abs, every)))


TWO_SPANS = """
kind: beam
length: 8
section: {EI: 1000}
supports: {0: pin, 4: roller, 8: roller}
loads: [{wy: -4, pattern: true}]
find: [{at: 2, displacement: down}, {at: 4, reaction: up}]
"""


def test_the_reactions_on_the_sheet_are_those_of_each_answer():
    """7, 10 and −1 sixteenths of wL with one span loaded, and 6, 20 and 6 with both."""
    _, one, both = re.split("With the pattern load on AB\n|With all of the pattern load acting\n", printed(TWO_SPANS))
    assert re.findall(r"(?m)^ [ABC] +\d +(\S+)$", one) == ["7", "10", "−1"]
    assert re.findall(r"(?m)^ [ABC] +\d +(\S+)$", both) == ["6", "20", "6"]
    picture = vwcalc.solve(TWO_SPANS).plot()._repr_svg_()
    assert "drawn with the pattern load on AB" in picture and "−4<" in picture  # wL²/16 over B


def test_round_off_prints_as_nothing_in_a_file_with_decimals():
    """The released span AB is simply supported, so M = 12.5·6/2·x − 12.5·x²/2."""
    sheet = printed("""
kind: beam
units: {force: kN, length: m}
length: 13.8
section: {material: steel, profile: IPE 270}
supports: {0: pin, 6: roller, 12: roller}
loads: [{wy: -5 kN/m}, {wy: -7.5 kN/m, pattern: true}, {at: 13.8, fy: -4 kN, pattern: true}]
find: [{deflection: max, limit: span/250}]
""")
    assert re.search(r"0 to 6 +37\.5·x − 6\.25·x²", sheet) and not re.search(r"e-\d\d", sheet)


def test_of_many_cases_the_governing_ones_are_drawn():
    picture = vwcalc.solve(problem("building")).plot("deflected,utilisation")._repr_svg_()
    assert re.findall(r"(\w+): deflected shape", picture) == ["SLS1", "SLS2"]


def test_deflection_and_stress_in_space():
    beam = """
kind: space-frame
nodes: {A: [0, 0, 0], B: [6, 0, 0]}
section: {E: 1e7, G: 4e6, shape: rectangle, width: 0.2, depth: 0.3}
members: [AB]
supports: {A: {hold: [x, y, z, rx]}, B: {springs: {y: 90, z: 700}}}
loads: [{member: AB, wy: -4, wz: 1}]
find: [{member: AB, deflection: max}, {member: AB, at: max, stress: normal}]
"""
    sag = 5 * 6**4 / 384e7 * np.hypot(4 / 4.5e-4, 1 / 2e-4)
    stress = 6**2 / 8 * (4 * 0.15 / 4.5e-4 + 0.1 / 2e-4)
    assert values(beam) == [close(sag), close(stress)]


def test_the_steps_of_a_deflection_reach_its_value():
    beam = "{kind: beam, length: 6, section: {EI: 9000}, loads: [{wy: -10}], find: [{deflection: max}],"
    [result] = vwcalc.solve(beam + " supports: {0: pin, 6: {springs: {y: 500}}}}", steps=True)
    assert float(result.steps[-1]["gives"]["answer"]) == close(5 * 10 * 6**4 / 384 / 9000, 1e-6)


def test_many_cases_fit_one_screen():
    sheet = printed(building(5, [{"member": {"section": "beam"}, "deflection": "max", "limit": "span/2500"}]))
    assert len(sheet.splitlines()) <= 40
    assert all(words in sheet for words in ("FAIL", "members fail", "The governing case: SLS4", "worth stiffening"))


def test_every_member_has_a_row(command, tmp_path):
    model = building(3, [{"member": {"section": "beam"}, "deflection": "max", "limit": "span/360", "case": "D"}])
    (tmp_path / "a.yaml").write_text(yaml.safe_dump(model))
    rows = csv.DictReader(io.StringIO(command("solve", "a.yaml", "--members", "--format", "csv").stdout))
    expected = {name: sag * 360 / L for name, sag, L in sags(model, {"D": 1})}
    assert {row["member"]: float(row["utilisation"]) for row in rows} == pytest.approx(expected, rel=1e-6)


def test_a_report_opens_with_the_verdicts(command, tmp_path):
    command("report", problem("building"), "-o", "a.html")
    page = (tmp_path / "a.html").read_text(encoding="utf-8")
    assert page.index("verdict") < page.index("Utilisation") < page.index("The governing case")


def test_a_limit_of_span_on_a_displacement_points_to_deflection():
    beam = "{kind: beam, length: 6, section: {EI: 9000}, loads: [{wy: -10}], supports: {0: pin, 6: %s},"
    beam += " find: [{at: max, displacement: down, limit: span/360}]}"
    assert "`deflection: max`" in " ".join(printed(beam % "{springs: {y: 500}}").split())
    assert "`deflection: max`" not in " ".join(printed(beam % "roller").split())


@pytest.mark.parametrize(
    ("question", "scale"),
    [
        ("{deflection: max, limit: span/600}", 5 * 10 * 6**4 / (384 * 1e7 * 9e-4) / 0.01),
        ("{at: max, stress: bending, limit: 5000}", 45 * 0.15 / 9e-4 / 5000),
    ],
)
def test_sizing_meets_the_new_limits(command, tmp_path, question, scale):
    beam = "{kind: beam, length: 6, section: {E: 1e7, shape: rectangle, width: 0.4, depth: 0.3},"
    (tmp_path / "a.yaml").write_text(
        beam + f" supports: {{0: pin, 6: roller}}, loads: [{{wy: -10, pattern: true}}], find: [{question}]}}"
    )
    sized = yaml.safe_load(command("size", "a.yaml", "--format", "json").stdout)
    assert sized["members"]["AB"]["scale"] == close(scale, 1e-5)


@pytest.mark.parametrize(
    ("question", "words"),
    [
        ({"member": "b1_1", "deflection": "max", "case": "ULS*"}, "no case matches"),
        ({"member": {"section": "bean"}, "deflection": "max"}, "beam"),
        ({"along": ["n0_1", "n2_1"], "deflection": "max"}, "no member joins"),
        ({"member": "b1_1", "at": "x", "stress": "normal"}, "at: max"),
    ],
)
def test_a_wrong_question_is_refused(question, words):
    assert words in str(refusal(building(2, [question])))
