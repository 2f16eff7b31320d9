"""The routes to one number agree, and each refuses what it cannot do."""

import math

import pytest
import stiffness
import sympy
from helpers import JSON, TABLE, close, data, printed, problem, refusal, values
from hypothesis import given
from structures import KINDS, as_file, chances, loads, movement, movements, structure

import vwcalc
from vwcalc.cli.studies.reciprocal import Reciprocal

SPAN = {"kind": "beam", "length": 6, "section": {"EI": 900}, "supports": {0: "pin", 6: "roller"}, "loads": [{"wy": -2}]}
MIDDLE = {"at": 3, "displacement": "down"}


@pytest.mark.parametrize("kind", KINDS)
@given(chances)
def test_castigliano_and_virtual_displacement_agree_with_stiffness(kind, chance):
    model = structure(chance, kind)
    displacements, reactions = stiffness.solve(model)
    places = movements(model)[-4:]
    find = [movement(*place, method="castigliano") for place in places]
    find += [{"at": node, "reaction": way, "method": "virtual-displacement"} for node, way in reactions]
    found = values(as_file(model) | {"find": find})
    assert found[:4] == close([displacements[place] for place in places], 1e-7)
    assert found[4:] == close(list(reactions.values()), 1e-7)


@pytest.mark.parametrize("kind", ["frame", "grid", "space-frame"])
@given(chances)
def test_virtual_displacement_finds_every_internal_force(kind, chance):
    model = structure(chance, kind)
    name = chance.choice([name for name, member in model["members"].items() if "type" not in member])
    model["loads"].append({"member": name, "at": "40%", "fy": 3, "mz": 2})
    forces = {"frame": ["axial"], "grid": ["torque"], "space-frame": ["axial", "torque", "shear_z", "moment_y"]}[kind]
    places = [{"at": "0%"}, {"at": "100%"}, {"at": "40%", "side": "left"}, {"at": "40%", "side": "right"}]
    model["find"] = [{"member": name, "force": force, **at} for force in ["shear", "moment", *forces] for at in places]
    assert values(model, method="virtual-displacement") == close(values(model), 1e-7)


def uniform_beam(chance):
    places = chance.sample(range(11), chance.randint(2, 4))
    kinds = ["pin", "fixed", "roller", {"springs": {"y": 50}}, {"hold": ["y"], "springs": {"rz": 300}}]
    start, end = sorted(chance.sample(range(11), 2))
    return {
        "kind": "beam",
        "length": 10,
        "section": {"EI": 700},
        "supports": {x: chance.choice(kinds) for x in places},
        "loads": [
            {"at": chance.randint(0, 10), "fy": -5},
            {"at": chance.randint(0, 10), "mz": 4},
            {"from": start, "to": end, "wy": chance.choice([[-1, -3], "-sin(x/2)", "-sqrt(x + 1)"]), "couple": 1},
            {"at": places[0], "settlement": 0.01},
        ],
    }


@given(chances)
def test_the_reference_beam_agrees_with_the_unit_load(chance):
    find = [{"at": x, key: way} for x in (0, 3.3, 7, 10) for key, way in (("displacement", "down"), ("rotation", "cw"))]
    beam = uniform_beam(chance) | {"find": [*find, {"at": "max", "displacement": "down"}]}
    assert values(beam, method="reference-beam") == close(values(beam), 1e-8)
    assert "Reference beam" in printed(beam | {"find": [find[2] | {"method": "reference-beam"}]})


@pytest.mark.parametrize("kind", KINDS)
@given(chances)
def test_betti(kind, chance):
    model = structure(chance, kind, imposed=False)
    one, two = (as_file(model | {"loads": loads(chance, model, imposed=False)})["loads"] for _ in range(2))
    model = {key: value for key, value in as_file(model).items() if key != "loads"} | {"cases": {"a": one, "b": two}}
    find = [{"work": ["a", "b"]}, {"work": ["b", "a"]}, {"work": ["a", "a"]}, {"case": "a", "energy": "strain"}]
    W12, W21, W11, U = values(model | {"find": find})
    assert close([W21, W11 / 2]) == [W12, U]


@given(chances)
def test_ritz_is_never_softer_under_a_single_load(chance):
    x, terms = chance.uniform(0.5, 5.5), chance.randint(1, 4)
    series, supports = chance.choice(
        [
            ("sine", SPAN["supports"]),
            ("polynomial", {0: "fixed"}),
            ("polynomial", {0: "fixed", 6: {"springs": {"y": 30}}}),
        ]
    )
    beam = SPAN | {"supports": supports, "loads": [{"at": x, "fy": -1}], "ritz": {"series": series, "terms": terms}}
    beam["segments"] = [{"from": 1, "to": chance.randint(2, 5), "section": {"EI": 2000}}]
    beam["find"] = [{"at": x, "displacement": "down", "method": method} for method in ("ritz", "unit-load")]
    ritz, exact = values(beam)
    assert 0 < ritz <= exact * (1 + 1e-9)


@pytest.mark.parametrize("terms", [3, 5, 10])
def test_ritz_is_exact_when_the_series_holds_the_true_curve(terms):
    beam = SPAN | {"ritz": {"series": "polynomial", "terms": terms}, "find": [MIDDLE]}
    [result] = vwcalc.solve(beam, method="ritz").results
    assert (result.value, result.exact) == (close(5 * 2 * 6**4 / (384 * 900)), None)


def test_ritz_follows_a_temperature_gradient_and_a_settlement():
    beam = SPAN | {"section": {"EI": 900, "alpha": 1e-5, "depth": 0.5}, "find": [MIDDLE]}
    beam["loads"] = [{"temperature": {"top": 0, "bottom": 50}}, {"at": 6, "settlement": 0.012}]
    beam["ritz"] = {"unknowns": ["a"], "shape": "a*x*(6 - x) - 0.002*x"}
    assert values(beam, method="ritz") == close([1e-3 * 36 / 8 + 0.006])


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"ritz": {"unknowns": ["a"], "shape": "a*x"}}, "deflection at x = 6"),
        ({"ritz": {"series": "sine", "terms": 2}, "supports": {0: "fixed", 6: "pin"}}, "slope at x = 0"),
        (
            {"ritz": {"unknowns": "a", "shape": [{"to": 3, "v": "a*x"}, {"from": 3, "v": "a*(6 - x)"}]}},
            "slope jumps at x = 3",
        ),
        ({"ritz": {"unknowns": ["a", "b"], "shape": "(a + 2*b)*x*(6 - x)"}}, "does not fix a and b"),
        ({}, "needs a trial shape"),
    ],
)
def test_ritz_refuses_a_shape_that_does_not_fit(change, words):
    assert words in str(refusal(SPAN | {"find": [MIDDLE]} | change, method="ritz"))


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"segments": [{"from": 0, "to": 2, "section": {"EI": 5}}]}, "EI changes"),
        ({"supports": {0: "fixed", 6: "pin"}, "hinges": [2]}, "hinge"),
        ({"section": {"EI": 9, "GAs": 90}}, "shears"),
        (
            {"section": {"EI": 9, "alpha": 1, "depth": 1}, "loads": [{"temperature": {"top": 1, "bottom": 0}}]},
            "gradient",
        ),
    ],
)
def test_the_reference_beam_says_why_it_does_not_apply(change, words):
    assert words in str(refusal(SPAN | {"find": [MIDDLE]} | change, method="reference-beam"))


def test_the_force_method_shows_the_textbook_coefficients():
    text = printed(problem("methods"))
    assert "vertical reaction at B" in text
    assert "L³·X1/(3·EI) − w·L⁴/(8·EI) = 0" in text
    assert "2·L·X1/(3·EI) + w·L³/(12·EI) = 0" in printed(problem("continuous-beam"))


@pytest.mark.parametrize(
    ("redundants", "words"),
    [([{"at": 0, "force": "moment"}], "leaves a mechanism"), ([{"at": 3, "reaction": "y"}] * 2, "degree 1")],
)
def test_bad_redundants_are_refused(redundants, words):
    assert words in str(refusal(SPAN | {"supports": {0: "pin", 3: "pin", 6: "pin"}, "redundants": redundants}))


def test_clapeyron_is_set_aside_under_a_settlement():
    beam = SPAN | {"loads": [{"wy": -2}, {"at": 0, "settlement": 0.01}], "find": [{"energy": "strain"}]}
    assert "does not apply with settlement" in " ".join(printed(beam).split())


def test_maxwell_matrix_of_a_cantilever():
    found = data(problem("reciprocal"), Reciprocal(JSON))
    assert found["flexibility"] == [["L**3/(3*EI)", "L**2/(2*EI)"], ["L**2/(2*EI)", "L/EI"]]
    assert found["work"][0][1] == found["work"][1][0] == "P*w*L**4/(8*EI)"


TESTS = {"kind": "measured", "tests": [{"loads": {"A": 2}, "displacements": {"A": 4, "B": 1}}]}


def test_a_missing_reading_is_named():
    asked = TESTS | {"predict": {"loads": {"B": 1}}, "find": [{"at": "B", "displacement": "along"}]}
    assert "at B under a load at B" in str(refusal(asked))


def test_readings_that_contradict_reciprocity_are_reported_and_averaged():
    tests = [*TESTS["tests"], {"loads": {"B": 10}, "displacements": {"A": 7}}]
    solution = vwcalc.solve(TESTS | {"tests": tests, "predict": {"loads": {"B": 1}}})
    assert solution["displacement at A"].value == close((1 / 2 + 7 / 10) / 2)
    assert "contradicts reciprocity" in solution.warnings[0]


def three_bars(c):
    nodes = {"A": [-3, 4], "B": [0, 4], "C": [3, 4], "D": [0, 0]}
    truss = {"kind": "truss", "nodes": nodes, "members": ["AD", "BD", "CD"], "supports": dict.fromkeys("ABC", "pin")}
    return truss | {"section": {"power_law": {"b": 500, "c": c}}, "find": [{"at": "D", "displacement": "down"}]}


@pytest.mark.parametrize("method", ["unit-load", "castigliano"])
@pytest.mark.parametrize("c", [0.2, 0.5, 1, 3])
def test_indeterminate_power_law_bars(c, method):
    """The outer bars stretch by 0.8·Δ, so P = b·Δ^c·(1 + 1.6·0.8^c)."""
    truss = three_bars(c) | {"cases": {"one": [{"at": "D", "fy": -30}]}, "combinations": {"twice": "2*one"}}
    assert values(truss, method=method) == close([(P / 500 / (1 + 1.6 * 0.8**c)) ** (1 / c) for P in (30, 60)])


def test_superposition_is_refused_with_power_law_bars():
    truss = three_bars(0.5) | {"cases": {"a": [{"at": "D", "fy": -3}]}, "find": [{"work": ["a", "a"]}]}
    assert "superposition" in str(refusal(truss))


def test_an_exact_run_falls_back_to_numbers_and_says_so():
    solution = vwcalc.solve(three_bars(0.5) | {"loads": [{"at": "D", "fy": -30}]}, exact=True)
    assert solution.results[0].value == close((30 / 500 / (1 + 1.6 * math.sqrt(0.8))) ** 2)
    assert "numeric" in solution.warnings[0]


def test_exact_answers_are_sympy_expressions():
    w, L, E, I = sympy.symbols("w L E I", positive=True)
    assert vwcalc.solve(problem("simple-span")).results[0].exact == 5 * w * L**4 / (384 * E * I)


def test_reciprocal_with_no_case_that_has_forces():
    assert "does not cover heat and misfit" in " ".join(printed(problem("heated-truss"), job=Reciprocal(TABLE)).split())
