"""`units: {stress: ...}`. The beam has M = w·L²/8 = 6 kN·m on Z = b·d²/6 = 1/1500 m³, so 9 MPa."""

import pytest
from helpers import SOLVE, data, printed, refusal

import vwcalc

BEAM = """
kind: beam
units: {force: kN, length: m%s}
length: 4
section: {E: 10 GPa, shape: rectangle, width: 100 mm, depth: 200 mm}
supports: {0: pin, 4: roller}
loads: [{wy: -3}]
find: [{at: 2, stress: bending, face: bottom, limit: 12 MPa}]
"""
IN_MPA = BEAM % ", stress: MPa"
KSI = 1000 * 0.45359237 * 9.80665 / 25.4**2  # in MPa


@pytest.mark.parametrize(
    ("typed", "unit", "value"),
    [("MPa", "MPa", 9), ("ksi", "ksi", 9 / KSI), ("N/mm2", "N/mm²", 9), ("kN / cm^2", "kN/cm²", 0.9)],
)
def test_a_stress_and_its_limit_print_in_the_unit(typed, unit, value):
    found = data(BEAM % f", stress: {typed}", SOLVE)
    [result], [verdict] = found["results"], found["verdicts"]
    assert (found["units"]["stress"], result["unit"], verdict["unit"]) == (unit,) * 3
    assert [result["value"], verdict["limit"], verdict["utilisation"]] == pytest.approx([value, value / 0.75, 0.75])


def test_without_it_only_the_tables_give_a_second_unit():
    found = data(BEAM % "", SOLVE)
    assert list(found["units"]) == ["force", "length", "displacement"]
    assert (found["results"][0]["value"], found["results"][0]["unit"]) == (pytest.approx(9000), "kN/m²")
    text = " ".join(printed(BEAM % "").split())
    assert "9000 kN/m² (9 MPa)" in text and "stress (kN/m²) stress (MPa)" in text
    american = printed((BEAM % "").replace("kN, length: m", "lb, length: in").replace("-3", "-3000"))
    modulus = (100 / 25.4) * (200 / 25.4) ** 2 / 6
    assert f"({6000 / modulus / 1000:.4g} ksi)" in " ".join(american.split())
    assert "(9 MPa)" not in printed(IN_MPA)


@pytest.mark.parametrize("options", [{}, {"symbolic": True}])
def test_a_bare_expect_is_in_the_unit(options):
    text = IN_MPA.replace("limit: 12 MPa", "expect: 9").replace("-3", "-w") + "parameters: {w: 3}\n"
    assert [check["passed"] for check in vwcalc.solve(text, **options).results[0].checks] == [True]
    assert "9 MPa" in printed(text, **options)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("10 GPa", "10000"),
        ("10 GPa", "[10000, 9000]"),
        ("10 GPa", "K"),
        ("12 MPa", "12"),
        ("limit: 12 MPa", "at_least: 1"),
    ],
)
def test_a_bare_stress_is_refused_where_it_could_be_in_either_unit(old, new):
    text = IN_MPA.replace(old, new) + "parameters: {K: 10000}\n" * (new == "K")
    assert "has no unit, and could be in kN/m² or in MPa" in str(refusal(text))
    assert vwcalc.solve(text.replace("stress: MPa", "stress: kPa")).results[0].value == pytest.approx(9000)


@pytest.mark.parametrize(
    ("old", "new", "named"), [("12 MPa", "f/1.5", "f: 18"), ("E: 10 GPa", "EI: E*0.00007", "E: 10000000")]
)
def test_a_formula_of_bare_parameters_gets_a_warning(old, new, named):
    warnings = vwcalc.solve(IN_MPA.replace(old, new) + f"parameters: {{{named}}}\n").warnings
    assert any("is read in kN/m², not in MPa" in warning for warning in warnings)


def test_a_bed_may_stay_bare_and_does_not_let_a_strength_through():
    text = IN_MPA.replace("{E: 10 GPa", "{foundation: 500, E: 10 GPa")
    assert not vwcalc.solve(text).warnings
    assert "500 has no unit" in str(refusal(text.replace("10 GPa", "500")))


def test_a_found_modulus():
    sag = 5 * 3 * 4**4 / (384 * 10e6 * 0.1 * 0.2**3 / 12)
    text = IN_MPA.replace("10 GPa", "E").split("find:")[0]
    text += f"unknowns: [E]\ngiven: [{{at: 2, displacement: down, equals: {sag:.12g}}}]\nfind: [{{unknown: E}}]\n"
    [result] = vwcalc.solve(text).results
    assert (result.value, result.unit) == (pytest.approx(10000), "MPa")
    assert "kN/m²" not in printed(text)


def test_a_material_and_an_influence_line():
    line = vwcalc.influence(IN_MPA).results[0]
    assert (line.max, line.unit) == (pytest.approx(1.5), "MPa")  # L/4 over Z
    text = IN_MPA.replace("E: 10 GPa", "material: S355")
    assert "E = 210000 MPa" in " ".join(vwcalc.solve(text).notes)


def test_it_must_be_a_unit_of_stress():
    assert "expected the unit of a stress" in str(refusal(BEAM % ", stress: kN"))
