"""The question asked backward, in symbols and in numbers."""

import math

import pytest
import sympy
from helpers import JSON, close, data, printed, refusal, values
from scipy.optimize import brentq

import vwcalc
from vwcalc.answering.solution import Choices
from vwcalc.cli.studies.sweep import Sweep

UNITS = {"force": "kN", "length": "m", "displacement": "mm"}
TIP = {"kind": "beam", "units": UNITS, "length": 2, "section": {"EI": 1000}, "supports": {0: "fixed"}}
OVERHANGS = {
    "kind": "beam",
    "length": "L",
    "section": {"EI": "EI"},
    "supports": {"a": "pin", "L - a": "roller"},
    "loads": [{"wy": "-w"}],
    "unknowns": ["a"],
}
NUMBERS = {"parameters": {"L": 10, "EI": 1e4, "w": 1}}


def asked(problem, name, **condition):
    return problem | {"unknowns": [name], "given": [condition]}


def test_a_load_takes_either_sign():
    [P] = vwcalc.solve(asked(TIP | {"loads": [{"at": 2, "fy": "-P"}]}, "P", at=2, displacement="up", equals="8 mm"))
    assert (P.value, P.unit) == (close(-3), "kN")


def test_a_size_has_the_unit_that_its_formula_calls_for():
    rod = TIP | {"section": {"E": "200 GPa", "I": "pi*d^4/64"}, "loads": [{"at": 2, "fy": -1}]}
    [d] = vwcalc.solve(asked(rod, "d", at=2, displacement="down", equals="10 mm"))
    assert (d.value, d.unit) == (close((64 * 8 / (3 * 2e8 * 0.01 * math.pi)) ** 0.25), "m")


def test_the_equation_is_shown():
    beam = TIP | {"loads": [{"wy": -3}, {"at": 2, "fy": "P"}]}
    text = " ".join(printed(asked(beam, "P", at=2, displacement="down", equals=0)).split())
    assert "−0.002667·P + 0.006 = 0" in text and "P = 2.25 kN" in text


def test_supports_for_equal_moments_in_symbols():
    """w·a²/2 over a support is half of w·(L − 2·a)²/8."""
    given = [{"at": "L/2", "force": "moment", "equals": "w*a^2/2"}]
    [a] = vwcalc.solve(OVERHANGS | {"given": given, "assume": "a < L/2"})
    assert sympy.simplify(a.exact - sympy.Symbol("L", positive=True) * (sympy.sqrt(2) - 1) / 2) == 0


def test_supports_that_level_the_tips_are_found_by_search():
    """The tip of an overhang sags by w·a·(3·a³ + 6·a²·l − l³)/(24·EI), with l = L − 2·a."""
    problem = OVERHANGS | NUMBERS | {"given": [{"at": 0, "displacement": "down", "equals": 0}]}
    a = brentq(lambda a: 3 * a**3 + 6 * a**2 * (10 - 2 * a) - (10 - 2 * a) ** 3, 1, 4, xtol=1e-14)
    assert values(problem | {"assume": "a < L/2"}) == close([a])
    error = refusal(problem)
    assert error.exit_code == 3 and "more than one value of a" in str(error)


def test_two_unknowns_in_a_structure_too_large_for_formulas():
    """Each tip load F sags the tip by F·L³/(3·EI), and the prop takes what the spring is squeezed by."""
    beam = TIP | {"nodes": {f"n{i}": i / 8 for i in range(17)}, "section": {"EI": "EI"}}
    beam |= {"supports": {0: "fixed", 2: {"springs": {"y": "k"}}}, "loads": [{"at": 2, "fy": -10}]}
    given = [{"at": 2, "displacement": "down", "equals": "4 mm"}, {"at": 2, "reaction": "y", "equals": 7}]
    assert values(beam | {"unknowns": ["EI", "k"], "given": given}) == close([3 * 8 / 3 / 0.004, 7 / 0.004], 1e-7)


def test_a_sweep_finds_the_unknown_at_each_value():
    beam = asked(TIP | {"loads": [{"wy": "-w"}, {"at": 2, "fy": "P"}]}, "P", at=2, displacement="down", equals=0)
    assert data(beam, Sweep(JSON, None, "w=4:8:4", None, Choices()))["results"][0]["values"] == close([3, 6])


@pytest.mark.parametrize(
    ("change", "status", "words"),
    [
        ({"given": []}, 2, "a condition for each unknown"),
        ({"parameters": {"P": 1}}, 2, "cannot have a value"),
        ({"unknowns": ["Q"], "parameters": {"P": 1}}, 2, "appears nowhere"),
        ({"given": [{"at": 0, "displacement": "down", "equals": 0}]}, 3, "do not fix the value of P"),
        ({"given": [{"at": 0, "displacement": "down", "equals": "1 mm"}]}, 3, "no value of P"),
    ],
)
def test_what_cannot_be_found_is_refused(change, status, words):
    error = refusal(asked(TIP | {"loads": [{"at": 2, "fy": "P"}]}, "P", at=2, displacement="up", equals=0) | change)
    assert (error.exit_code, words in str(error)) == (status, True)
