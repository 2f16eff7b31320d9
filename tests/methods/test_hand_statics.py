"""The statics of a derivation, read as a marker would read it."""

import json

import pytest
from helpers import TABLE, close, printed
from marker import follow

import vwcalc
from vwcalc.algebra.formula.notation import significant
from vwcalc.answering.solution import Choices
from vwcalc.cli.solve import Solve

STEPS = Solve(TABLE, Choices(), False, False, True)
UNITS = {"units": {"force": "kN", "length": "m"}}
BEAM = UNITS | {"kind": "beam", "length": 6, "section": {"EI": 1000}, "supports": {0: "pin", 6: "roller"}}
FRAME = UNITS | {"kind": "frame", "section": {"EI": 1000}}
BAR = {"type": "bar", "section": {"EA": 1000}}
HUNG = FRAME | {
    "nodes": {"A": [0, 0], "B": [3, 0], "C": [3, 4]},
    "members": {"AB": ["A", "B"], "BC": {"from": "B", "to": "C"} | BAR},
    "supports": {"A": "fixed", "C": "pin"},
    "loads": [{"at": "B", "fy": -13}],
    "find": [{"at": "B", "displacement": "down"}],
}
RAFTER = FRAME | {
    "nodes": {"A": [0, 0], "B": [4, 3]},
    "members": ["AB"],
    "supports": {"A": "pin", "B": "roller"},
    "loads": [{"member": "AB", "wy": -10, "per": "projection"}],
    "find": [{"at": "max", "displacement": "down"}],
}


def page(source):
    return " ".join(printed(source, job=STEPS).split())


def test_the_reaction_at_a_stop_has_the_sign_of_its_axis():
    """A free end would move 12·6/1000 = 0.072. The stop takes back 0.06 of it, with 0.06·1000/6."""
    rod = BEAM | {"section": {"EA": 1000}, "supports": {0: "fixed", 6: {"stop": "right", "gap": 0.012}}}
    text = page(rod | {"loads": [{"at": 6, "fx": 12}], "find": [{"at": 6, "reaction": "x"}]})
    assert "positive to the right" in text
    assert "X_1 = −10 kN" in text
    assert "R_B = X_1·1 = −10 kN" in text


def test_a_cable_is_released_before_a_wall():
    """The cantilever gives 9/1000 for each kN and the cable 4/1000, so the cable takes 9/13 of the load."""
    text = page(HUNG)
    assert "X_1 is the axial force in BC, positive in tension" in text
    assert "X_1 = 9 kN" in text
    assert "R0_Ay and R0_Cy up, and M0_A counter-clockwise" in text


def test_each_step_is_named_for_the_forces_that_it_finds():
    hung = FRAME | {
        "nodes": {"A": [0, 2], "B": [4, 2], "C": [0, 0], "D": [4, 0]},
        "members": {"CD": ["C", "D"], "AC": {"from": "A", "to": "C"} | BAR, "BD": {"from": "B", "to": "D"} | BAR},
        "supports": {"A": "pin", "B": "pin", "C": {"hold": ["x"]}},
        "loads": [{"member": "CD", "wy": -1}],
        "find": [{"at": "D", "displacement": "down"}],
    }
    for problem in (hung, HUNG):
        steps = vwcalc.solve(problem, steps=True).results[0].steps
        titles = {name: step["title"].lower() for step in steps for name in step.get("gives", {})}
        assert all("bar forces" in title for name, title in titles.items() if name in ("n_AC", "n_BD"))
        assert all("reactions" in title for name, title in titles.items() if name.startswith("r_"))
        assert "r_Ay" in titles


def test_a_shaft_is_freed_to_twist():
    shaft = BEAM | {"section": {"GJ": 1000}, "supports": {0: "fixed", 6: "fixed"}, "loads": [{"at": 2, "mx": 3}]}
    text = page(shaft | {"find": [{"at": 2, "rotation": "x"}]})
    assert "free to twist" in text
    assert "hinge" not in text


@pytest.mark.parametrize(
    ("load", "moment", "sag"),
    [(-8, "R_A·x − 8·x²/2", 5 * 8 * 6**4 / 384e3), ([0, -12], "R_A·x − (2·x)·x²/6", 5 * 12 * 6**4 / 768e3)],
)
def test_naming_a_point_splits_neither_the_load_nor_the_moment(load, moment, sag):
    beam = {key: value for key, value in BEAM.items() if key != "length"} | {"nodes": {"A": 0, "C": 1, "D": 3, "B": 6}}
    beam |= {"loads": [{"wy": load}], "find": [{"at": "D", "displacement": "down"}]}
    assert f"x = 0 to 6, from the left: M_AB = {moment}" in page(beam)
    assert follow(vwcalc.solve(beam, steps=True).results[0].steps) == close(sag)


def test_unlike_loads_that_meet_at_a_node_stay_apart():
    beam = {key: value for key, value in BEAM.items() if key != "length"} | {"nodes": {"A": 0, "C": 3, "B": 6}}
    beam |= {"loads": [{"from": 0, "to": 3, "wy": -2}, {"from": 3, "to": 6, "wy": [-2, -4]}]}
    assert "R_B = 8.5 kN" in page(beam | {"find": [{"at": "C", "displacement": "down"}]})


def test_a_load_on_plan_is_written_with_its_length_on_plan():
    text = page(RAFTER)
    assert "on plan, where it covers 4 m" in text
    assert "4·R_B − 10·4·2 = 0" in text


def test_the_place_of_a_maximum_is_said_to_come_from_a_search():
    text = page(RAFTER)
    assert "found by a search" in text
    assert "the largest value is at 2.5 m along AB" in text
    assert "the peak" not in text


def test_an_equation_on_a_frame_is_said_not_to_be_derived():
    assert "not derived by hand" in page(RAFTER | {"find": [{"at": "x", "member": "AB", "displacement": "down"}]})


def test_a_report_draws_the_released_structure(command, tmp_path):
    (tmp_path / "hung.json").write_text(json.dumps(HUNG))
    command("report", str(tmp_path / "hung.json"), "-o", str(tmp_path / "hung.html"))
    [figure] = [svg for svg in (tmp_path / "hung.html").read_text("utf-8").split("<svg") if ">X1<" in svg]
    assert "The released structure" in figure


def test_round_off_does_not_decide_how_a_half_is_rounded():
    assert significant(170.25 + 1e-12, 4) == significant(170.25 - 1e-12, 4)
    assert (significant(0.0015625, 4), significant(1.5625, 4)) == (("0.001562", 0), ("1.562", 0))


def test_a_heading_holds_no_keyword():
    text = page(HUNG | {"find": [{"at": "B", "rotation": "cw"}, {"between": ["A", "C"], "displacement": "apart"}]})
    assert "For the rotation at B, clockwise" in text
    assert "For the change in the distance between A and C" in text
