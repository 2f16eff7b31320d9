"""Second order, buckling, vibration and impact."""

import math

import chopped
import pytest
import structures
import sympy
from helpers import close, printed, refusal, values
from hypothesis import assume, given
from scipy.optimize import brentq
from structures import as_file, chances, movement, movements, with_springs

import vwcalc
from vwcalc.mechanics import equations

PI2 = math.pi**2


def beam(supports, loads, find, **more):
    return {
        "kind": "beam",
        "length": 5,
        "section": {"EI": 1000},
        "supports": supports,
        "loads": loads,
        "find": find,
    } | more


def modes(quantity, count, **more):
    return [{quantity: n, **more} for n in range(1, count + 1)]


PUSH, SIMPLE = {"at": 5, "fx": -1}, {0: "pin", 5: "roller"}


@pytest.mark.parametrize(
    ("supports", "factor"),
    [
        (SIMPLE, PI2),
        ({0: "fixed"}, PI2 / 4),
        ({0: "fixed", 5: {"hold": ["y", "rz"]}}, 4 * PI2),
        ({0: "fixed", 5: "roller"}, brentq(lambda u: math.tan(u) - u, 4, 4.6) ** 2),
    ],
)
def test_the_four_columns_of_euler(supports, factor):
    assert values(beam(supports, PUSH, {"buckling": 1})) == close([factor * 40])


def test_high_modes():
    assert values(beam(SIMPLE, PUSH, modes("buckling", 20))) == pytest.approx(
        [40 * PI2 * n * n for n in range(1, 21)], rel=1e-8
    )
    first = math.pi / 50 * math.sqrt(1000 * 9.81 / 2)
    found = values(beam(SIMPLE, {"wy": -2}, modes("frequency", 20), gravity=9.81))
    assert found == pytest.approx([first * n * n for n in range(1, 21)], rel=1e-7)


def test_a_column_under_its_own_weight():
    """Greenhill's load, from the first zero of the Bessel function of order −1/3."""
    from scipy.special import jv

    zero = brentq(lambda z: jv(-1 / 3, z), 1, 3)
    assert values(beam({0: "fixed"}, {"wx": -1}, {"buckling": 1})) == close([(1.5 * zero) ** 2 * 8])


def test_shear_lowers_the_load_as_engesser_found():
    euler, file = 40 * PI2, beam(SIMPLE, PUSH, {"buckling": 1}, section={"EI": 1000, "GAs": 900})
    assert values(file) == close([euler / (1 + euler / 900)])
    loads = [{"at": 5, "fx": -100}, {"wy": "-sin(pi*x/5)"}]
    file |= {"analysis": "second-order", "loads": loads, "find": {"at": 2.5, "displacement": "down"}}
    assert values(file) == close([25 / PI2 / (euler / (1 + euler / 900) - 100)], 1e-8)


def test_a_taper():
    """With EI ∝ (1 + x/L)⁴ the load of a pinned column is π²·√(EI₀·EI₁)/L²."""
    assert values(beam(SIMPLE, PUSH, {"buckling": 1}, section={"EI": "1000*(1 + x/5)^4"})) == close([160 * PI2], 1e-8)


def test_the_sway_of_a_portal():
    text = (
        "kind: frame\nnodes: {A: [0, 0], B: [0, 4], C: [6, 4], D: [6, 0]}\nsection: {EI: 800}\nmembers: [AB, BC, CD]\n"
    )
    text += "supports: {A: pin, D: pin}\nloads: [{at: B, fy: -1}, {at: C, fy: -1}]\nfind: {buckling: 1}"
    [mode] = vwcalc.solve(text)
    assert mode.value == close(brentq(lambda u: u * math.tan(u) - 6 * 4 / 6, 0.1, 1.57) ** 2 * 800 / 16)
    assert mode.shares["AB"] == close(mode.shares["CD"], 1e-5) and sum(mode.shares.values()) == close(1)


def test_a_rigid_strut_on_a_spring():
    file = beam({0: "pin", 5: {"springs": {"y": 30}}}, PUSH, {"buckling": 1}, section="rigid")
    assert values(file) == close([150])
    assert "only 1 mode" in str(refusal(file | {"find": {"buckling": 2}}))
    assert "no multiple" in str(refusal(file | {"supports": SIMPLE}))


def test_equal_modes_are_all_found():
    """Two round columns that stand apart have each of Euler's loads four times."""
    nodes = {"A": [0, 0, 0], "B": [0, 2, 0], "C": [3, 0, 0], "D": [3, 2, 0]}
    file = {"kind": "space-frame", "nodes": nodes, "members": ["AB", "CD"], "section": {"EI": 16, "EIy": 16, "GJ": 9}}
    file |= {"supports": {"A": "fixed", "C": "fixed"}, "loads": [{"at": node, "fy": -1} for node in "BD"]}
    assert values(file | {"find": modes("buckling", 5)}) == close([PI2] * 4 + [9 * PI2])


TRUSS = """
kind: truss
nodes: {A: [0, 0], B: [4, 3], C: [8, 0]}
section: {EA: 1e9%s}
members: [AB, BC, AC]
supports: {A: pin, C: roller}
loads: {at: B, fy: -%s}
"""


def test_a_strut_buckles_by_itself_if_it_has_an_i():
    solution = vwcalc.solve(TRUSS % (", EI: 250", 12) + "find: [{buckling: 1}, {buckling: 2}, {buckling: 3}]")
    assert [result.value for result in solution] == close([PI2, PI2, 4 * PI2])
    assert not solution.warnings and not any("no I" in note for note in solution.notes)
    assert "it has no I: AB and BC" in " ".join(vwcalc.solve(TRUSS % ("", 12) + "find: {buckling: 1}").notes)
    assert "past buckling" in str(refusal(TRUSS % (", EI: 250", 120) + "analysis: second-order"))


@pytest.mark.parametrize("u", [0.3, 1, 1.55])
def test_a_beam_column_in_thrust(u):
    find = [{"at": 2.5, "displacement": "down"}, {"at": "max", "force": "moment"}, {"deflection": "max"}]
    file = beam(SIMPLE, [{"wy": -2}, {"at": 5, "fx": -160 * u * u}], find, analysis="second-order")
    first = 5 * 2 * 625 / 384000
    sag, moment = first * 12 * (2 / math.cos(u) - 2 - u * u) / (5 * u**4), 50 / 8 * 2 * (1 / math.cos(u) - 1) / u**2
    solution = vwcalc.solve(file)
    assert [result.value for result in solution] == pytest.approx([sag, moment, sag], rel=1e-7)
    assert solution.results[0].first_order == close(first) and solution.results[0].amplification == close(
        sag / first, 1e-7
    )
    assert sum(solution.results[0].terms.values()) == close(sag, 1e-7)


@pytest.mark.parametrize("u", [1, 6, 25])
def test_a_beam_in_tension(u):
    file = beam(SIMPLE, [{"at": 2.5, "fy": -3}, {"at": 5, "fx": 160 * u * u}], {"at": 2.5, "displacement": "down"})
    assert values(file | {"analysis": "second-order"}) == close([3 * 125 / 48000 * 3 * (u - math.tanh(u)) / u**3], 1e-7)


def without_shear(chance, kind, **options):
    problem = structures.structure(chance, kind, most=4, **options)
    for member in problem["members"].values():
        member["section"] = {key: value for key, value in member["section"].items() if not key.startswith("GAs")}
        if "truss" in kind or "type" in member:
            member["section"] = {key: member["section"][key] for key in ("EA", "alpha")}
    return with_springs(chance, problem) if "frame" in kind else problem


@pytest.mark.parametrize("kind", ["beam", "truss", "frame", "space-truss", "space-frame"])
@given(chance=chances)
def test_buckling_and_second_order_against_chopped_members(kind, chance):
    problem, is_large = without_shear(chance, kind, imposed=False), chance.random() < 0.5
    factors = chopped.Model(problem, 4).buckling()
    assume(len(factors) > 1 and factors[1] < 1e5)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(equations, "DIRECT_LIMIT", 0 if is_large else equations.DIRECT_LIMIT)
        expected = chopped.converged(problem, lambda model: model.buckling()[:2], 12, 4)
        assert values(as_file(problem) | {"find": modes("buckling", 2)}) == pytest.approx(expected, rel=3e-4)
        size = min(factors[0] / 4, 0.05 / abs(chopped.Model(problem, 1).solve()[0]).max())
        problem["loads"] = [
            {k: v * size if k[0] in "fmw" and k != "member" else v for k, v in load.items()}
            for load in problem["loads"]
        ]
        problem["loads"].append({"member": "m0", "temperature": 2})
        places = movements(problem)

        def reference(model):
            u = model.second_order()[0]
            return [u[model.place(*place)] for place in places]

        file = as_file(problem) | {"analysis": "second-order", "find": [movement(*place) for place in places]}
        assert values(file) == close(chopped.converged(problem, reference, 6, 4), 2e-6)


@pytest.mark.parametrize("kind", structures.KINDS)
@given(chance=chances)
def test_frequencies_against_chopped_members(kind, chance):
    problem = without_shear(chance, kind)
    problem["loads"] += [{"at": node, "fy": -5} for node in problem["nodes"]]
    problem["loads"] = [load for load in problem["loads"] if load.get("fy", 0) <= 0 and load.get("wy", 0) <= 0]
    assume(len(chopped.Model(problem, 1).frequencies()) > 1)
    found = values(as_file(problem) | {"gravity": 9.80665, "find": modes("frequency", 2)})
    expected = chopped.converged(problem, lambda model: model.frequencies()[:2], 8, 4)
    if found != pytest.approx(expected, rel=5e-5):  # a mode along the axis converges only as the square of the pieces
        expected = chopped.converged(problem, lambda model: model.frequencies()[:2], 32, 2)
    assert found == pytest.approx(expected, rel=5e-5)


def test_a_parabolic_arch_buckles_and_vibrates():
    members = {
        "AB": {
            "from": "A",
            "to": "B",
            "parabola": {"rise": 2},
            "section": {"EA": 5e5, "EI": 900, "EIy": 1, "GJ": 1, "alpha": 0},
        }
    }
    problem = {
        "kind": "frame",
        "nodes": {"A": [0, 0], "B": [10, 1]},
        "members": members,
        "loads": [{"member": "AB", "wy": -3}],
    }
    problem["supports"] = {node: {"hold": ["x", "y"]} for node in "AB"}
    expected = chopped.converged(problem, lambda model: [model.buckling()[0], model.frequencies()[0]], 32, 2)
    file = problem | {"gravity": 9.80665, "find": [{"buckling": 1}, {"frequency": 1}]}
    assert values(file) == pytest.approx(expected, rel=1e-5)


def test_a_weight_inside_a_member_and_the_units_of_g():
    file = beam(SIMPLE, {"at": 2.5, "fy": -4}, {"frequency": 1, "expect": "4.883 Hz"})
    expected = math.sqrt(9.80665 / (4 * 125 / 48000)) / math.tau
    assert values(file | {"units": {"force": "kN", "length": "m"}}) == close([expected])
    assert values(file | {"units": {"force": "kN", "length": "ft"}}) == close([expected / math.sqrt(0.3048)])
    assert "gravity" in str(refusal(file))


def exact(text):
    return sympy.simplify(vwcalc.solve(text).results[0].exact)


def test_rayleigh_in_symbols():
    L, EI, P, w, g = sympy.symbols("L EI P w g", positive=True)
    start = "kind: beam\nlength: L\nsection: {EI: EI}\n"
    span = start + "supports: {0: pin, L: roller}\nloads: {wy: -w}\ngravity: g\nfind: {frequency: 1, method: ritz}\n"
    assert sympy.simplify(exact(span) ** 2 - sympy.Rational(3024, 31) * EI * g / (w * L**4) / (4 * sympy.pi**2)) == 0
    assert (
        sympy.simplify(exact(span + "ritz: {series: sine, terms: 3}") - sympy.pi / 2 * sympy.sqrt(EI * g / w) / L**2)
        == 0
    )
    column = start + "supports: {0: fixed}\nloads: {at: L, fx: -P}\nfind: {buckling: 1, method: ritz}\n"
    two = exact(column + "ritz: {unknowns: [a, b], shape: a*x^2 + b*x^3}") * P * L**2 / EI
    assert sympy.simplify(two - (52 - 8 * sympy.sqrt(31)) / 3) == 0
    assert PI2 / 4 < float(exact(column + "ritz: {series: polynomial, terms: 4}") * P * L**2 / EI) < PI2 / 4 + 1e-5
    assert "upper bound" in printed(span)
    stepped = span.replace(", method: ritz", "").replace("{wy: -w}", "[{wy: -w}, {at: L/2, fy: -P}]")
    assert "method: ritz" in str(refusal(stepped))


def test_rayleigh_on_a_bed():
    file = beam(SIMPLE, PUSH, {"buckling": 1, "method": "ritz"}, ritz={"series": "sine", "terms": 4})
    least = min(40 * PI2 * n * n + 9000 * 25 / PI2 / n**2 for n in range(1, 5))
    assert values(file | {"section": {"EI": 1000, "foundation": 9000}}) == close([least])


def test_a_falling_weight():
    file = beam(
        SIMPLE, {"at": 2.5, "weight": 4, "drop": 0}, [{"at": 2.5, "displacement": "down"}, {"at": 0, "reaction": "up"}]
    )
    solution = vwcalc.solve(file, steps=True)
    assert [result.value for result in solution] == close([2 * 4 * 125 / 48000, 4])
    assert solution.cases["loads"]["impact_factor"] == close(2)


@pytest.mark.parametrize(
    ("change", "status", "words"),
    [
        ({"loads": {"at": 5, "fx": 1}}, 3, "compresses no member"),
        ({"find": {"frequency": 1}, "gravity": 9.81}, 3, "no mass"),
        ({"find": {"frequency": 1}, "gravity": 9.81, "loads": {"at": 0, "fy": -1}}, 3, "none of the masses can move"),
        ({"section": {"EI": 1000, "foundation": 5}}, 2, "with a `foundation`"),
        ({"supports": {0: "fixed", 5: {"stop": "down", "gap": 1}}}, 2, "one-way parts"),
        ({"find": {"buckling": 1, "limit": 3}}, 2, "largest size"),
        ({"find": {"buckling": 1, "method": "ritz"}}, 2, "trial shape"),
        ({"analysis": "second-order", "find": {"energy": "strain"}}, 2, "second-order"),
        ({"loads": [PUSH, {"at": 2, "weight": 1, "drop": 1}]}, 2, "alone in its case"),
        ({"loads": {"at": 0, "weight": 1, "drop": 1}}, 3, "nothing gives"),
    ],
)
def test_what_has_no_answer_is_named(change, status, words):
    error = refusal(beam(SIMPLE, PUSH, {"buckling": 1}) | change)
    assert (error.exit_code, words in str(error)) == (status, True)


def test_buckling_is_found_although_the_loads_are_past_it():
    file = beam(SIMPLE, {"at": 5, "fx": -800}, {"buckling": 1}, analysis="second-order")
    assert values(file) == close([PI2 / 20]) and "past buckling" in printed(file)
