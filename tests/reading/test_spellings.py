"""A known quantity, however it is spelt and wherever it is typed, gives its right value or a message."""

import math
from fractions import Fraction

import pytest
from helpers import JSON, data, refusal, values
from hypothesis import given, settings
from hypothesis import strategies as st

import vwcalc
from vwcalc.answering.solution import Choices
from vwcalc.cli.studies.sweep import Sweep

FOOT, INCH = 0.3048, 0.0254
# A bar of unit stiffness under a unit pull grows by its own length. It is stiffened to keep that movement small.
ROD = {
    "kind": "beam",
    "units": {"force": "kN", "length": "m"},
    "length": "L",
    "section": {"EA": 1000},
    "supports": {0: "fixed"},
    "loads": [{"at": "100%", "fx": 1}],
    "find": [{"at": "100%", "displacement": "right"}],
}
FEET_AND_INCHES = [
    "{f}'{i}\"",
    "{f}' {i}\"",
    "{f}'-{i}\"",
    "{f}' - {i}\"",
    "{f}' -{i}\"",
    "{f}'- {i}\"",
    "{f}’–{i}”",
    "{f}′ {i}″",
    "{f}'-{i}''",
    "{f} ft {i} in",
    "{f}ft {i}in",
    "{f} ft - {i} in",
    "{f} ft + {i} in",
    "{f} feet {i} inches",
    "{f}'-{i}",
    "{f}'{i}",
    "({f} + {i}/12) ft",
    "{f} + {i}/12 ft",
    "12*{f} + {i} in",
]
METRIC = [
    "{mm} mm",
    "{mm}mm",
    "{mm}/1000",
    "{mm}/10 cm",
    "{mm}/1000 m",
    "2*{mm}/2 mm",
    "{mm}e-3 m",
    "{mm}×10^-3 m",
    "{mm}·10⁻³ m",
    "{mm} mm^2 / 1 mm",
    "sqrt({mm}^2) mm",
    "{mm}*cos(60 deg)*2 mm",
    "{mm}*cos(60)*2 mm",
    "{mm}*sin(30°)*2 mm",
    "{mm}*cos(pi/3)*2 mm",
    "{m},{rest:03} m",
    "{m} {rest:03} mm",
    "{m},{rest:03} mm",
    "{m}.{rest:03}",
    "{m} m {rest} mm",
    "{m} m + {rest} mm",
]


@st.composite
def lengths(draw):
    """Some text, and the metres that whoever typed it meant."""
    form = draw(st.sampled_from(FEET_AND_INCHES + METRIC))
    if form in METRIC:
        mm = draw(st.integers(1001, 9999))
        return form.format(mm=mm, m=mm // 1000, rest=mm % 1000), mm / 1000
    feet, inches = draw(st.integers(2, 40)), draw(st.integers(1, 11))
    typed, size = draw(st.sampled_from([(f"{inches}", 0), (f"{inches}.5", 0.5), (f"{inches} 1/4", 0.25)]))
    return form.format(f=feet, i=typed), feet * FOOT + (inches + size) * INCH


def in_the_file(text, meant):
    solution = vwcalc.solve(ROD | {"length": text})
    return solution.results[0].value * 1000, solution.warnings


def as_a_parameter(text, meant):
    solution = vwcalc.solve(ROD | {"parameters": {"L": text}})
    return solution.results[0].value * 1000, solution.warnings


def with_set(text, meant):
    solution = vwcalc.solve(ROD, values={"L": text})
    return solution.results[0].value * 1000, solution.warnings


def with_over(text, meant):
    swept = data(ROD, Sweep(JSON, None, f"L={text}:{text}", None, Choices()))
    assert swept["results"][0]["values"][0] * 1000 == pytest.approx(swept["values"][0], rel=1e-9)
    return swept["values"][0], swept["warnings"]


def as_expected(text, meant):
    """The rod is made to grow by the length that was meant."""
    question = ROD["find"][0] | {"expect": text, "tolerance": "1e-6%"}
    solution = vwcalc.solve(ROD | {"length": 1000 * meant, "find": [question]})
    return meant if solution.results[0].checks[0]["passed"] else math.nan, solution.warnings


@pytest.mark.parametrize("place", [in_the_file, as_a_parameter, with_set, with_over, as_expected])
@settings(max_examples=max(300, settings.default.max_examples))
@given(lengths())
def test_a_length_is_read_rightly_or_questioned(place, length):
    text, meant = length
    try:
        found, warnings = place(text, meant)
    except vwcalc.InputError:
        return
    assert warnings or found == pytest.approx(meant, rel=1e-9), text


@pytest.mark.parametrize("text", ["20'-6\"", "20' - 6\"", "20' 6\"", "20 ft 6 in", "246 in", "41/2 ft"])
@pytest.mark.parametrize("place", [in_the_file, with_set, with_over, as_expected])
def test_the_usual_spellings_need_no_message(place, text):
    found, warnings = place(text, 20.5 * FOOT)
    assert (found, len(warnings)) == (pytest.approx(20.5 * FOOT), 0)


def test_a_sweep_solves_the_values_that_it_lists():
    swept = data(ROD, Sweep(JSON, None, "L=10'-6\":16'-6\":3'", None, Choices()))
    assert swept["values"] == pytest.approx([feet * FOOT for feet in (10.5, 13.5, 16.5)])
    assert swept["results"][0]["values"] == pytest.approx([length / 1000 for length in swept["values"]])


def pull(direction, **more):
    """The upward part of a unit force."""
    frame = {"kind": "frame", "nodes": {"A": [0, 0], "B": [1, 0]}, "members": ["AB"], "supports": {"A": "fixed"}}
    frame |= {"section": {"EI": 100}, "find": [{"at": "A", "reaction": "down"}]}
    return vwcalc.solve(frame | {"loads": [{"at": "B", "force": 1, "direction": direction}]} | more)


@pytest.mark.parametrize(
    ("direction", "more", "degrees"),
    [
        ("90 - t", {"parameters": {"t": "30 deg"}}, 60),
        ("90 - t", {"parameters": {"t": 30}}, 60),
        ("180 - atan(3/4)", {}, 180 - math.degrees(math.atan(0.75))),
        ("t", {"parameters": {"t": "90 - atan(1)"}}, 45),
        ("pi/6", {}, 30),
        ("0.5 rad", {}, math.degrees(0.5)),
    ],
)
def test_a_plain_number_is_in_degrees_where_a_key_takes_an_angle(direction, more, degrees):
    assert pull(direction, **more).results[0].value == pytest.approx(math.sin(math.radians(degrees)))


@pytest.mark.parametrize(
    ("text", "units", "value", "warns"),
    [
        ("2 + cos(60)", {}, 2 + math.cos(60), True),
        ("2 + cos(0.5)", {}, 2 + math.cos(0.5), False),
        ("2 + cos(60)", {"angle": "deg"}, 2.5, False),
        ("2 + cos(pi/3)", {"angle": "deg"}, 2.5, False),
        ("2 + cos(1 rad)", {"angle": "deg"}, 2 + math.cos(1), False),
    ],
)
def test_a_plain_number_inside_a_cosine(text, units, value, warns):
    solution = vwcalc.solve(ROD | {"length": text, "units": ROD["units"] | units})
    assert (solution.results[0].value * 1000, bool(solution.warnings)) == (pytest.approx(value), warns)


def test_a_unit_ends_the_whole_product_unless_that_has_one():
    def load(text, **more):
        return values(ROD | {"length": 1, "loads": [{"wx": text}], "find": [{"at": 0, "reaction": "left"}]} | more)[0]

    assert load("10 kN / 2 m") == pytest.approx(5)
    assert load("-P/2 N/mm", parameters={"P": 7}) == pytest.approx(-3.5)
    assert load("3/4 kip/ft") == pytest.approx(float(Fraction(3, 4)) * 4.4482216152605 / FOOT)


def test_a_pound_of_mass_is_no_moment():
    beam = ROD | {"length": 1, "section": {"EI": 1}, "loads": [{"at": 1, "mz": "5 lbm"}]}
    assert "lbm" in str(refusal(beam))
