"""Influence lines, sizing and sweeps, against closed forms and brute force."""

import numpy as np
import pytest
import stiffness
import sympy
import yaml
from helpers import JSON, close, data, outcome, printed, problem, values
from scipy.optimize import minimize

import vwcalc
from vwcalc.cli.jobs import Choices
from vwcalc.cli.studies.influence import Influence
from vwcalc.cli.studies.size import Size
from vwcalc.cli.studies.sweep import Sweep


def lines(source):
    return data(source, Influence(JSON, None))["results"]


def test_the_middle_reaction_of_two_spans():
    beam = {"kind": "beam", "length": "2*L", "supports": {0: "pin", "L": "roller", "2*L": "roller"}}
    [line] = lines(beam | {"find": [{"at": "L", "reaction": "up"}]})
    assert sympy.simplify(f"{line['pieces'][0]['exact']} - x*(3*L**2 - x**2)/(2*L**3)") == 0
    assert (line["max"], line["max_at"]) == (1, ["L"])


def test_an_extreme_that_is_not_proved_says_so():
    beam = {"kind": "beam", "length": "L", "supports": {0: "fixed"}, "find": [{"at": "L", "displacement": "down"}]}
    assert "note" not in lines(beam)[0]
    assert "not proved" in lines(beam | {"section": {"EI": "EI*(1 + x/a)"}})[0]["note"]


def test_a_lorry_on_a_simple_span():
    moment, shear = lines(problem("bridge"))
    assert [moment["max"], moment["min"]] == close([1238, 0])
    assert [y for x, y in zip(shear["positions"], shear["ordinates"]) if x == 5] == close([-0.25, 0.75])
    assert shear["cover"] == {"max": [close([5, 20])], "min": [close([0, 5])]}


BEAM = {"kind": "beam", "length": 20, "section": {"EI": "900 + 20*x"}, "hinges": [12]}
BEAM |= {"supports": {2: "pin", 9: {"springs": {"y": 70}}, 20: "fixed"}}
BEAM["find"] = [
    {"at": 5.1, "force": "shear"},
    {"at": 9, "force": "moment"},
    {"at": 20, "reaction": "rz"},
    {"at": 12, "rotation": "kink"},
]
FRAME = {"kind": "frame", "nodes": {"A": [0, 0], "B": [0, 4], "C": [8, 10], "D": [8, 0]}, "members": ["AB", "CB", "CD"]}
FRAME |= {"section": {"EI": 500}, "supports": {"A": "fixed", "D": "pin"}, "path": ["B", "C"]}
FRAME["find"] = [
    {"at": "B", "displacement": "x"},
    {"member": "CB", "at": 3.3, "force": "axial"},
    {"at": "D", "reaction": "x"},
]
GRID = FRAME | {"kind": "grid", "section": {"EI": 500, "GJ": 300}}
GRID["find"] = [{"member": "AB", "at": 1, "force": "torque"}, {"at": "C", "displacement": "down"}]
TRUSS = yaml.safe_load(problem("truss").read_text(encoding="utf-8")) | {
    "path": ["A", "B", "C"],
    "supports": {"A": "pin", "C": "pin"},
}
TRUSS["find"] = [{"member": "AB", "force": "axial"}, {"at": "D", "displacement": "down"}]


@pytest.mark.parametrize(
    ("model", "load_at"),
    [
        (BEAM, lambda x: [{"at": x, "fy": -1}]),
        (FRAME, lambda x: [{"member": "CB", "at": f"{100 - 10 * x}%", "fy": -1}]),
        (GRID, lambda x: [{"member": "CB", "at": f"{100 - 10 * x}%", "fy": -1}]),
        (TRUSS, lambda x: [{"at": node, "fy": -max(0, 1 - abs(x - 6 * i) / 6)} for i, node in enumerate("ABC")]),
    ],
)
def test_ordinates_are_those_of_single_solves(model, load_at):
    for question, line in zip(model["find"], lines(model)):
        points = [(x, y) for x, y in zip(line["positions"], line["ordinates"]) if line["positions"].count(x) == 1][::7]
        single = [values(model | {"loads": load_at(x), "find": [question]})[0] for x, _ in points]
        assert [y for _, y in points] == close(single, 1e-8)


def test_a_vehicle_against_brute_force():
    model = BEAM | {"section": {"EI": 900}, "vehicle": {"axles": [3, 9, 5], "spacing": [1.7, 4.4]}}
    fronts = np.linspace(-6.1, 26.1, 322001)[:, None] + 1e-7
    for line in lines(model):
        pieces = [(float(p["from"]), float(p["to"]), sympy.lambdify("x", p["exact"])) for p in line["pieces"]]
        effects = []
        for x in (fronts - [0, 1.7, 6.1], fronts + np.array([0, 1.7, 6.1])):
            on = ((x >= 0) & (x < 20)).any(axis=1)
            effects += list(sum(((x >= a) & (x < b)) * curve(x) for a, b, curve in pieces)[on] @ [3, 9, 5])
        assert [line["max"], line["min"]] == close([max(effects), min(effects)], 1e-4)


def sized(source):
    return data(source, Size(JSON, None, None, None, False))


def test_a_determinate_truss_reaches_the_closed_form():
    assert sized(problem("truss"))["volume_after"] == close(120 * 21.5**2 / (2e8 * 0.01), 1e-6)


def braced(areas):
    nodes = {"a": [0, 0], "b": [0, 3], "c": [4, 3], "d": [4, 0]}
    names = ["bc", "ad", "cd", "ac", "bd"]
    members = {
        n: {"from": n[0], "to": n[1], "section": {"EA": 1000 * A, "A": A, "alpha": 0}} for n, A in zip(names, areas)
    }
    return {"kind": "truss", "nodes": nodes, "members": members, "supports": {n: {"hold": ["x", "y"]} for n in "ab"}}


def test_an_indeterminate_truss_against_a_general_optimiser():
    cases = {"one": [{"at": "c", "fy": -10}], "two": [{"at": "d", "fx": 25, "fy": -4}]}
    limits = [("c", "y", 0.05), ("d", "x", 0.03), ("d", "y", 0.06)]

    def margins(areas):
        moves = [stiffness.solve(braced(areas) | {"loads": loads})[0] for loads in cases.values()]
        return [1 - (u[node, way] / limit) ** 2 for u in moves for node, way, limit in limits]

    lengths = np.array([4, 4, 3, 5, 5])
    best = minimize(
        lengths.__matmul__,
        np.full(5, 5.0),
        bounds=[(0.01, 99)] * 5,
        constraints={"type": "ineq", "fun": margins},
        tol=1e-10,
    )
    find = [{"at": node, "displacement": way, "limit": limit} for node, way, limit in limits]
    assert sized(braced([1] * 5) | {"cases": cases, "find": find})["volume_after"] == close(best.fun, 1e-4)


def test_groups_fixed_members_and_bounds():
    truss = TRUSS | {
        "supports": {"A": "pin", "C": "roller"},
        "find": [{"at": "B", "displacement": "down", "limit": "9 mm"}],
    }
    found = sized(truss | {"sizing": {"groups": [["AB", "DE"]], "fixed": ["AD"], "min": 0.6}})
    scales = {name: member["scale"] for name, member in found["members"].items()}
    assert (scales["AB"], scales["AD"], scales["BC"]) == (scales["DE"], 1, close(0.6))
    assert found["results"][0]["value"] == close(9, 1e-5)


def test_own_weight_grows_with_the_section():
    """Δ = P·L³/(3·EI·s) + w·L⁴/(8·EI), since the weight and the stiffness scale together."""
    beam = {"kind": "beam", "length": 3, "supports": {0: "fixed"}, "section": {"E": 9000, "I": 1, "A": 1, "weight": 4}}
    beam |= {
        "loads": [{"self_weight": 1}, {"at": 3, "fy": -10}],
        "find": [{"at": 3, "displacement": "y", "limit": 0.008}],
    }
    assert sized(beam)["members"]["AB"]["scale"] == close(0.01 / (0.008 - 0.0045), 1e-5)


def test_a_resized_beam_passes_its_own_check():
    beam = {"kind": "beam", "length": 14, "supports": {0: "pin", 5: "roller", 12: "roller"}, "loads": [{"wy": -9}]}
    beam |= {"section": {"E": 3e7, "shape": "rectangle", "width": 0.2, "depth": 0.3}}
    beam |= {"segments": [{"from": 3, "to": 8, "section": {"depth": [0.3, 0.5]}}]}
    beam["find"] = [{"at": "max", "displacement": "down", "limit": "span/800", "expect": 1}]
    [(_, text)] = outcome(beam, Size(JSON, None, "out.yaml", None, False)).files
    assert [check["passed"] for check in vwcalc.solve(text).results[0].checks] == [True]


def test_no_sizes_undo_a_settlement():
    truss = TRUSS | {
        "supports": {"A": "pin", "C": "roller"},
        "find": [{"at": "B", "displacement": "down", "limit": "9 mm"}],
    }
    with pytest.raises(vwcalc.NoAnswerError, match="settlement alone gives 15 mm"):
        sized(truss | {"loads": [*truss["loads"], {"at": "C", "settlement": "30 mm"}]})


def test_a_failed_limit_names_the_members_to_stiffen():
    truss = TRUSS | {
        "supports": {"A": "pin", "C": "roller"},
        "find": [{"at": "B", "displacement": "down", "limit": "5 mm"}],
    }
    assert "share of the answer: DE (26 %)" in printed(truss)


def swept(source, over, until=None, case=None):
    return data(source, Sweep(JSON, None, over, until, Choices(case)))


def test_a_sweep_is_single_solves():
    found = swept(problem("floor-beam"), "L=4000mm:8.3m:1m")
    assert found["values"] == [4, 5, 6, 7, 8, 8.3]
    assert found["results"][0]["values"] == close(
        [1000 * (5 * 8 * L**4 / 384 + 20 * L**3 / 48) / 16800 for L in found["values"]]
    )


def test_a_value_that_fails_keeps_its_row():
    truss = {
        "kind": "truss",
        "nodes": {"A": [-4, 0], "B": [0, "h"], "C": [4, 0]},
        "members": ["AB", "BC"],
        "section": {"EA": 1},
    }
    truss |= {
        "supports": {"A": "pin", "C": "pin"},
        "loads": [{"at": "B", "fy": -6}],
        "find": [{"member": "AB", "force": "axial"}],
    }
    found = swept(truss, "h=-3:3:3")
    assert found["results"][0]["values"] == [close(5), None, close(-5)]
    assert "mechanism" in found["errors"][1]


def test_until_finds_the_misfit_for_a_camber():
    found = swept(problem("heated-truss"), "e=0:40mm:10mm", until="camber=1.8cm")
    assert found["until"]["value"] == close(0.018 * 4 / 3)
    with pytest.raises(vwcalc.NoAnswerError, match="does not reach"):
        swept(problem("heated-truss"), "e=0:10mm", until="camber=18")
