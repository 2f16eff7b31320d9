"""Problems as a textbook sets them: none is refused, and each answer is in a form that a person can use."""

import math

import pytest
import sympy
import yaml
from helpers import JSON, TABLE, close, data, outcome, printed, refusal, values
from scipy.integrate import quad

import vwcalc
from vwcalc.cli import jobs
from vwcalc.cli.solve import Solve
from vwcalc.cli.studies.influence import Influence
from vwcalc.cli.studies.size import Size

SPAN = {"kind": "beam", "length": "L", "section": {"EI": "EI"}, "supports": {0: "pin", "L": "roller"}}
ROLLERS = {
    "kind": "frame",
    "nodes": {"A": [0, 0], "B": [4, 0]},
    "members": ["AB"],
    "section": {"EI": 1000},
    "supports": {"A": "roller", "B": "roller"},
    "loads": [{"member": "AB", "wy": -3}],
}
UNCUT = {
    "kind": "frame",
    "nodes": {"A": [0, 0], "B": [4, 0], "C": [8, 0]},
    "members": ["AC"],
    "section": {"EI": 1000, "A": 1},
    "loads": [{"member": "AC", "wy": -10}],
}


def sheet(source, **options):
    return " ".join(printed(source, **options).split())


@pytest.mark.parametrize("exact", [False, True])
def test_a_structure_that_could_slide_but_is_not_pushed(exact):
    sag = vwcalc.solve(ROLLERS | {"find": [{"at": "max", "displacement": "down"}]}, exact=exact)
    assert sag.results[0].value == close(5 * 3 * 4**4 / 384 / 1000)
    assert "free to move" in sag.warnings[0]
    assert set(sag.cases["loads"]["displacements"]["B"]) == {"y", "rz"}
    assert "changes with the free motion" in sheet(ROLLERS, exact=exact)


@pytest.mark.parametrize(
    "more",
    [
        {"find": [{"at": "max", "displacement": "right"}]},
        {"find": [{"at": "x", "displacement": "right"}]},
        {"find": [{"member": "AB", "at": 2, "displacement": "total"}]},
        {"find": [{"at": "A", "displacement": [1, 1], "method": "castigliano"}]},
        {"loads": [{"at": "B", "fx": 1}]},
    ],
)
def test_what_changes_with_a_free_motion_is_refused(more):
    error = refusal(ROLLERS | more)
    assert (error.exit_code, "mechanism" in str(error)) == (3, True)


def test_an_influence_line_needs_its_path_held():
    seesaw = {"kind": "beam", "length": 4, "section": {"EI": 1}, "supports": {2: "pin"}}
    with pytest.raises(vwcalc.NoAnswerError, match="mechanism"):
        data(seesaw | {"find": [{"at": 1, "force": "moment"}]}, Influence(JSON, None))


def test_a_spring_on_an_uncut_member_holds_it():
    supports = {"A": "pin", "B": {"springs": {"y": 500}}, "C": "roller"}
    force = (5 * 10 * 8**4 / 384e3) / (8**3 / 48e3 + 1 / 500)
    assert values(UNCUT | {"supports": supports, "find": [{"at": "B", "reaction": "y"}]}) == close([force])


def test_a_joined_member_keeps_its_name_and_its_length():
    find = [{"member": "AC", "at": "max", "displacement": "down", "limit": "span/500"}]
    beam = UNCUT | {"supports": {"A": "pin", "C": "roller"}, "loads": [{"at": "B", "fy": -1}], "find": find}
    [sag] = vwcalc.solve(beam).results
    assert (sag.value, sag.member, sag.position) == (close(8**3 / 48e3), "AC", close(4))
    assert "span/500 = 0.016" in sheet(beam)
    sized = data(beam, Size(JSON, None, None, None, False))
    assert sized["members"]["AC"]["volume_after"] == close(8 * (8**3 / 48e3) / 0.016, 1e-5)


def test_a_support_that_reaches_no_member_is_an_error():
    nodes = UNCUT["nodes"] | {"B": [4, 1]}
    assert refusal(UNCUT | {"nodes": nodes, "supports": {"A": "fixed", "B": "roller"}}).exit_code == 2


@pytest.mark.parametrize("part", [{}, {"from": 2, "to": 4}])
def test_a_limit_counts_a_rise_over_any_stretch(part):
    beam = SPAN | {"parameters": {"L": 6, "EI": 1000}, "loads": [{"wy": 2}]}
    beam |= {"find": [{"at": "max", "displacement": "down", "limit": 0.02} | part]}
    assert vwcalc.solve(beam).results[0].checks[0]["passed"] is False
    assert "down or up (169 % of it: 0.03375 up, at x = 3)" in sheet(beam)


def test_a_peak_between_the_samples_of_a_polynomial():
    """The last span has the largest moment, wL²/8, only by a hair, and no sample of its two stretches is there."""
    beam = {"kind": "beam", "length": 20, "section": {"EI": 1}, "supports": dict.fromkeys(range(21), "pin")}
    loads = [{"at": 0.5, "fy": -3.9999}, {"from": 19, "to": 19.23, "wy": -8}, {"from": 19.23, "wy": -8}]
    beam |= {"hinges": list(range(1, 20)), "loads": loads, "find": [{"at": "max", "force": "moment"}]}
    assert values(beam) == close([1])


UNSETTLED = SPAN | {
    "loads": [{"at": "a", "fy": "-P"}],
    "find": [{"at": "max", "displacement": "down"}, {"name": "R", "at": 0, "reaction": "y"}],
}


def test_a_question_with_no_answer_leaves_the_others_theirs(command):
    error = refusal(UNSETTLED)
    P, L, a = sympy.symbols("P L a", positive=True)
    assert sympy.simplify(error.solution["R"].exact - P * (L - a) / L) == 0
    assert "assume: [a < L/2]" in str(error)
    done = command("solve", "-", text=yaml.safe_dump(UNSETTLED), status=3)
    assert "P·(L − a)/L" in done.stdout and "No answer for" in done.stdout


def test_the_largest_sag_under_a_point_load_reads_as_in_a_book():
    assert "P·a·(L² − a²)^(3/2)" in sheet(UNSETTLED | {"assume": "a < L/2"})


def test_a_sum_of_cubes_stays_whole():
    frame = {"kind": "frame", "nodes": {"A": [0, 0], "B": ["a", 0], "C": ["a + c", 0], "D": ["a + c + b", 0]}}
    frame |= {"members": ["AB", "CD"], "supports": {"A": "fixed", "D": "fixed"}, "section": {"EI": "EI"}}
    frame |= {"loads": [{"at": "B", "fy": "-P"}, {"at": "C", "fy": "P"}]}
    assert "P·(a³ + b³)/(3·EI)" in sheet(frame | {"find": [{"between": ["B", "C"], "displacement": "up"}]})


def test_a_taper_in_symbols_has_a_decimal_factor_good_to_14_digits():
    beam = SPAN | {"section": {"EI": "EI*(1 + x/L + (x/L)^3)"}, "loads": [{"wy": "-w"}]}
    [sag] = vwcalc.solve(beam | {"find": [{"at": "L/2", "displacement": "down"}]}).results
    factor = quad(lambda t: t * (1 - t) / 2 * min(t, 1 - t) / 2 / (1 + t + t**3), 0, 1, points=[0.5])[0]
    assert float(sag.exact.subs(dict.fromkeys(sag.exact.free_symbols, 1))) == pytest.approx(factor, rel=1e-14)
    assert not sag.exact.atoms(sympy.Float) and "15 digits" in sag.note


def test_a_file_in_decimals_is_shown_in_decimals_unless_exactness_is_asked_for():
    beam = SPAN | {"parameters": {"L": 2.5}, "loads": [{"wy": -1.2}], "find": [{"at": 1.25, "displacement": "down"}]}
    assert "x = 1.25 moves 0.6104/EI" in sheet(beam)
    assert "x = 5/4 moves 625/(1024·EI)" in sheet(beam, exact=True)
    assert str(vwcalc.solve(beam).results[0].exact) == "625/(1024*EI)"


@pytest.mark.parametrize("degrees", [40, 130, 200, 310])
def test_a_formula_for_an_arc_holds_at_its_parameter(degrees):
    arc = {"kind": "grid", "parameters": {"t": f"{degrees} deg"}, "nodes": {"A": [1, 0], "B": ["cos(t)", "sin(t)"]}}
    arc |= {"members": {"AB": {"from": "A", "to": "B", "arc": {"centre": [0, 0]}}}, "supports": {"A": "fixed"}}
    arc |= {"section": {"EI": 100, "GJ": 100}, "loads": [{"at": "B", "fy": -1}]}
    angle = math.radians(min(degrees, 360 - degrees))
    sag = values(arc | {"find": [{"at": "B", "displacement": "down"}]}, symbolic=True)
    assert sag == close([2 * (angle - math.sin(angle)) / 100])


def test_a_failed_expect_shows_the_digit_that_differs():
    beam = SPAN | {"parameters": {"L": 1, "EI": 1}, "loads": [{"wy": -1}]}
    assert "the answer is 0.01302083" in sheet(
        beam | {"find": [{"at": 0.5, "displacement": "down", "expect": "0.0130207"}]}
    )


@pytest.mark.parametrize("segment", [{"from": 1, "to": 3}, {"from": 3, "to": 1}])
def test_size_writes_the_structure_that_it_reports(segment):
    beam = {"kind": "beam", "length": 4, "section": {"E": 1000, "I": 1, "A": 1, "scale": [1, 3]}}
    beam |= {"segments": [segment | {"section": {"I": [2, 5], "A": [1, 2]}}], "supports": {0: "fixed"}}
    beam |= {"loads": [{"at": 4, "fy": -1}], "find": [{"at": 4, "displacement": "down", "limit": 0.005}]}
    [(_, text)] = outcome(beam, Size(JSON, None, "out.yaml", None, False)).files
    assert values(text) == close([0.005], 1e-5)


def test_strict_makes_a_warning_an_error(command, tmp_path):
    text = yaml.safe_dump(ROLLERS | {"find": [{"at": "A", "reaction": "y", "expect": 6}]})
    for call in (["solve", "-"], ["check", "-"], ["report", "-", "-o", "out.html"]):
        assert "--strict" in command(*call, "--strict", text=text, status=2).stderr
    assert not (tmp_path / "out.html").exists()
    assert refusal(text, strict=True).exit_code == 2


@pytest.mark.parametrize("format", ["table", "markdown", "latex"])
def test_a_doubt_is_repeated_beside_the_answer(format):
    brief = Solve(TABLE._replace(format=format), jobs.Choices(), True, False)
    assert "free to move" in printed(ROLLERS | {"find": [{"at": "A", "reaction": "y"}]}, job=brief)


@pytest.mark.parametrize(
    ("change", "hint"),
    [
        ({"find": [{"at": "A", "slope": "cw"}]}, "rotation: c"),
        ({"find": [{"at": "A", "displacement": "horizontal"}]}, "right"),
        ({"members": {"AB": {"type": "strut"}}}, "type: bar"),
        ({"section": {"EI": 1, "shear_factor": 1.2}}, "form_factor"),
        ({"supports": {"A": "fixed", "B": {"spring": 5}}}, "springs: {y"),
        ({"loads": [{"at": "B", "fz": -1}]}, "y is up"),
        ({"supports": {"A": "fixed"}, "loads": [{"at": "B", "settlement": 1}]}, "add one in `supports`"),
    ],
)
def test_a_word_from_another_program_gets_the_right_hint(change, hint):
    assert hint in refusal(ROLLERS | change).findings[0].hint


def test_an_arc_of_an_open_angle_is_under_a_half_turn_and_says_so():
    arc = {"kind": "frame", "nodes": {"A": [0, 0], "B": ["R*sin(t)", "R - R*cos(t)"]}, "supports": {"A": "fixed"}}
    arc |= {"members": {"AB": {"arc": {"centre": [0, "R"]}}}, "loads": [{"at": "B", "fy": "-P"}]}
    text = sheet(arc | {"find": [{"at": "B", "rotation": "cw"}]})
    assert "P·R²·(t·sin(t) + cos(t) − 1)/EI" in text and "the formulas take t < pi" in text
