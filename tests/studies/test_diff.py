"""`diff`: its causes beside a stiffness solver and closed forms, and what its status promises."""

import copy
import csv
import io
import json

import pytest
import stiffness
import sympy
import yaml
from helpers import close, problem, values
from hypothesis import given, settings
from stiffness import ACTIVE, DIRECTIONS
from structures import KINDS, as_file, chances, loads, movement, movements, section, structure, with_springs

from vwcalc.cli.diff import compare_files
from vwcalc.cli.options import Format, Options
from vwcalc.present.data.diff import diff_data
from vwcalc.present.formats.tabular import as_json
from vwcalc.reading.syntax.document import Document

FEW = settings(max_examples=max(settings().max_examples // 3, 3))


def compared(old, new, **options):
    found = compare_files(Document.from_data(old), Document.from_data(new), Options(Format.json, **options))
    return json.loads(as_json(diff_data([found], 0.01)))


def results(old, new, **options):
    return compared(old, new, **options)["results"]


def causes(old, new, **options):
    [result] = results(old, new, **options)
    assert result["causes"], result["reason"]
    return result["causes"]


def read(text, **changes):
    return yaml.safe_load(text) | changes


def changed(chance, old):
    """Other sections for some members, other springs, and other loads."""
    new = copy.deepcopy(old)
    names = chance.sample(list(new["members"]), chance.randint(1, 2))
    for name in names:
        new["members"][name]["section"] = section(chance)
    for support in new["supports"].values():
        support.update({"springs": dict.fromkeys(support["springs"], 2500)} if "springs" in support else {})
    return new | {"loads": loads(chance, new)}, names


def by_stiffness(problem, places):
    displacements, reactions = stiffness.solve(problem)
    return [*(displacements[place] for place in places), *reactions.values()]


@pytest.mark.parametrize("kind", KINDS)
@FEW
@given(chances)
def test_the_causes_add_up_and_agree_with_a_stiffness_solver(kind, chance):
    """The loads' part is what the new loads would have done to the old structure."""
    old = structure(chance, kind)
    (new, names), places = changed(chance, old), movements(old)[-3:]
    find = [movement(*place) for place in places] + [{"at": n, "reaction": way} for n, way in stiffness.solve(old)[1]]
    before, between, after = (by_stiffness(each, places) for each in (old, old | {"loads": new["loads"]}, new))
    for result, a, b, c in zip(
        results(*(as_file(each) | {"find": find} for each in (old, new))), before, between, after, strict=True
    ):
        size = max(abs(a), abs(b), abs(c), 1e-3)
        parts = result["causes"]
        assert parts, result["reason"]
        got = [result["old"], result["new"], result["change"], sum(parts.values()), parts["loads"]]
        assert got == pytest.approx([a, c, c - a, c - a, b - a], rel=0, abs=1e-7 * size)
        assert kind == "beam" or all(name in (*names, "loads") or name.startswith("support n") for name in parts)


MOMENTS = ("mx", "my", "mz", "rx", "ry", "rz", "torque", "moment", "moment_y")
SIZES = {  # of kN and m, in N and mm. A force per length is the same in both
    **dict.fromkeys(("fx", "fy", "fz", "EA", "GAs", "GAsz", "depth", "misfit", "nodes", "settlement"), 1e3),
    **dict.fromkeys(MOMENTS, 1e6),
    **dict.fromkeys(("EI", "EIy", "GJ"), 1e9),
}


def in_newtons(tree, size=1):
    if isinstance(tree, dict):
        return {key: in_newtons(value, SIZES.get(key, size)) for key, value in tree.items()}
    if isinstance(tree, list):
        return [in_newtons(value, size) for value in tree]
    return tree if isinstance(tree, str) else tree * size


def redrawn(problem):
    """The same structure in other units and in another order, with its members drawn the other way."""
    problem, other = in_newtons(problem) | {"units": {"force": "N", "length": "mm"}}, {"start": "end", "end": "start"}
    for member in problem["members"].values():
        member["from"], member["to"] = member["to"], member["from"]
        if "hinge" in member:
            member["hinge"] = other[member["hinge"]]
        if "release" in member:
            member["release"] = {other[end]: springs for end, springs in member["release"].items()}
    for load in problem["loads"]:
        if isinstance(load.get("temperature"), dict) and problem["kind"] == "frame":  # in a plane, y turns with x
            load["temperature"] = {"+y": 35, "-y": 10}
    return problem | {key: dict(reversed(problem[key].items())) for key in ("nodes", "members", "supports")}


@pytest.mark.parametrize("kind", ["frame", "grid", "space-frame"])
@FEW
@given(chances)
def test_the_way_that_the_old_file_is_written_changes_no_cause(kind, chance):
    old = with_springs(chance, structure(chance, kind))
    old["units"] = {"force": "kN", "length": "m"}
    old["find"] = [movement("n2", DIRECTIONS[ACTIVE[kind][0]]), {"at": "n0", "reaction": "rz"}]
    old["find"] += [{"member": "m0", "at": "max", "displacement": "y"}]
    new = with_springs(chance, changed(chance, old)[0])
    for plain, other in zip(results(old, new), results(redrawn(old), new), strict=True):
        assert plain["causes"], plain["reason"]
        size = max(abs(plain["old"]), abs(plain["new"]), 1e-3)
        assert sum(plain["causes"].values()) == pytest.approx(plain["change"], abs=1e-7 * size)
        assert other["causes"] == pytest.approx(plain["causes"], abs=1e-6 * size), other["reason"]


CANTILEVER = """
kind: beam
length: 6
section: {EI: 1000}
supports: {0: fixed}
loads: [{at: 6, fy: -3}]
find: [{name: tip, at: 6, displacement: down}]
"""
SPAN = """
kind: beam
units: {force: kN, length: m, displacement: mm}
length: 4
section: {EI: 2000}
supports: {0: pin, 4: roller}
loads: [{at: 2, fy: -12}]
find: [{name: sag, at: 2, displacement: down, limit: span/450}]
"""


def stiffer(start, end, EI=2000):
    return [{"from": start, "to": end, "section": {"EI": EI}}]


@pytest.mark.parametrize("exact", [False, True])
def test_a_beam_that_is_cut_at_other_places(exact):
    """Between a and b, halving 1/EI saves P·((L − a)³ − (L − b)³)/(6·EI). The load then moves from 6 to 5."""
    old, new = read(CANTILEVER, segments=stiffer(0, 2)), read(CANTILEVER, segments=stiffer(1, 3))
    new["loads"] = [{"at": 5, "fy": -3}]
    x = sympy.Symbol("x")

    def work(a, b, at=5):
        return 3 * sympy.integrate((6 - x) * (at - x), (x, a, b)) / 1000

    loaded = [work(0, 2, at) / 2 + work(2, at, at) for at in (5, 6)]
    expected = {"AB": work(0, 1) / 2, "BC": -work(2, 3) / 2, "loads": loaded[0] - loaded[1]}
    found = causes(old, new, exact=exact)
    assert {name: sympy.sympify(part) for name, part in found.items()} == (
        expected if exact else pytest.approx(expected)
    )


def test_in_symbols():
    old = read(CANTILEVER, length="L", section={"EI": "EI"}, loads=[{"at": "a", "fy": "-P"}])
    old["find"] = [{"at": "L", "displacement": "down"}]
    new = old | {"section": {"EI": "S"}, "loads": [{"wy": "-w"}]}
    L, a, P, w, EI, S = names = sympy.symbols("L a P w EI S")
    found = {key: sympy.sympify(v, {str(s): s for s in names}) for key, v in causes(old, new).items()}
    assert sympy.simplify(found.pop("AB") - w * L**4 / 8 * (1 / S - 1 / EI)) == 0
    assert sympy.simplify(found.pop("loads") - w * L**4 / (8 * EI) + P * a**2 * (3 * L - a) / (6 * EI)) == 0
    assert not found


def test_a_support_and_a_joint_that_give_and_a_shear_that_counts():
    new = read(CANTILEVER, section={"EI": 1000, "GAs": 900}, supports={0: {"hold": ["x", "y"], "springs": {"rz": 500}}})
    new["releases"] = {2: {"moment": 400}}
    expected = {"support A": 3 * 36 / 500, "joint of AB at B": 3 * 16 / 400, "AB": 6 / 900, "BC": 12 / 900, "loads": 0}
    assert causes(read(CANTILEVER), new) == pytest.approx(expected)


def test_own_weight_is_a_load():
    old = read(CANTILEVER, section={"E": 1000, "I": 1, "A": 1, "unit_weight": 2}, loads=[{"self_weight": 1}])
    new = old | {"section": old["section"] | {"I": 4, "A": 2}}
    assert causes(old, new) == pytest.approx({"AB": 4 * 162 * (1 / 4000 - 1 / 1000), "loads": 2 * 162 / 1000})


def test_a_tapered_arc_that_is_drawn_the_other_way():
    """A quarter circle under a load at its tip: ∫ P·R³·cos²φ/EI dφ, with 1/EI = (1 + φ)/EI₀ in the old file."""
    arc = {"from": "B", "to": "A", "arc": {"centre": [0, 0]}, "section": {"EI": "100/(1 + pi/2 - x/2)"}}
    old = read("{kind: frame, nodes: {A: [2, 0], B: [0, 2]}, supports: {A: fixed}, loads: [{at: B, fy: -1}]}")
    old |= {"members": {"arc": arc}, "find": [{"at": "B", "displacement": "down"}]}
    new = old | {"members": {"arc": arc | {"from": "A", "to": "B", "section": {"EI": 100}}}}
    phi = sympy.Symbol("phi")
    part = -0.08 * float(sympy.integrate(phi * sympy.cos(phi) ** 2, (phi, 0, sympy.pi / 2)))
    assert causes(old, new) == pytest.approx({"arc": part, "loads": 0})


def test_a_foundation_and_a_precamber():
    """A free beam on a bed sinks w/k; a span sags P·L³/(48·EI), less its precamber."""
    old, new = (read(SPAN, supports={}, loads=[{"wy": -6}], section={"EI": 9, "foundation": k}) for k in (2000, 3000))
    assert causes(old, new) == pytest.approx({"AB": -1, "loads": 0})
    new = read(SPAN, section={"EI": 4000}, find=[{"deflection": "max", "precamber": "3 mm"}])
    expected = {"AB": -4, "precamber": -3, "loads": 0}
    assert causes(read(SPAN, find=[{"deflection": "max"}]), new) == pytest.approx(expected)


def test_a_member_that_comes_or_goes():
    """A hanger of k = 250 beside a cantilever of 3·EI/L³ = 125/9."""
    old = read("{kind: frame, nodes: {A: [0, 0], B: [6, 0], C: [6, 4]}, supports: {A: fixed, C: fixed}}")
    old |= {"section": {"EI": 1000}, "members": {"AB": ["A", "B"], "AC": ["A", "C"]}, "loads": [{"at": "B", "fy": -3}]}
    old["find"] = [{"at": "B", "displacement": "down"}]
    new = old | {"members": {"tie": {"from": "B", "to": "C", "type": "bar", "section": {"EA": 1000}}, **old["members"]}}
    change = 3 / (250 + 125 / 9) - 3 / (125 / 9)
    assert causes(old, new) == pytest.approx({"tie": change, "loads": 0})
    assert causes(new, old) == pytest.approx({"tie": -change, "loads": 0})


TWO_SPANS = """
kind: beam
length: 11
section: {EI: 1000}
supports: {0: pin, 6: roller, 11: roller}
vehicle: {axles: [3, 2], spacing: [1]}
cases: {G: [{wy: -1}], Q: [{wy: -2, pattern: true}], V: [{vehicle: 1}]}
combinations: {C: G + 1.5*Q}
find:
  - {deflection: max, case: [C, V], precamber: span/2000}
  - {at: max, force: moment, case: C}
  - {at: 6, side: right, force: shear, case: [C, V]}
  - {between: [3, 9], rotation: cw, case: C}
"""


def test_a_maximum_that_moves_to_another_span_is_not_laid_to_the_loads():
    found = results(read(TWO_SPANS), read(TWO_SPANS, segments=stiffer(0, 6, 9000)))
    for result in found:
        assert sum(result["causes"].values()) == close(result["change"])
        assert result["causes"]["loads"] == pytest.approx(0, abs=1e-12)
    assert [list(result["causes"]).count("place of the maximum") for result in found[:2]] == [1, 1]


def test_a_building_with_diaphragms_and_combinations():
    text = problem("office").read_text().replace("9 @ 3.6", "1 @ 3.6").replace("1..10", "1..2").replace("1..9", "1")
    old = read(text.replace("5..10", "2").replace("4 @", "1 @").replace("[A, E, 2..3]", "[A, B]"))
    new = copy.deepcopy(old)
    new["members"]["braces"]["section"]["profile"] = "SHS 160x8"
    found = results(old, new)
    assert [[result[key] for result in found] for key in ("old", "new")] == [close(values(old)), close(values(new))]
    for result in found:
        assert sum(result["causes"].values()) == pytest.approx(result["change"], abs=1e-8)


@pytest.mark.parametrize(
    ("changes", "reason"),
    [
        ({"supports": {0: "fixed", 4: "roller"}}, "the supports differ, at A"),
        ({"length": 5}, "the length of the beam changed"),
        ({"analysis": "second-order", "loads": [{"at": 2, "fy": -9}]}, "superposition does not hold"),
        ({"find": [{"name": "sag", "at": 1, "displacement": "down"}]}, "ask for different things"),
    ],
)
def test_what_cannot_be_explained_has_its_reason(changes, reason):
    [result] = results(read(SPAN), read(SPAN, **changes))
    assert result["causes"] is None and reason in result["reason"]
    assert (result["old"], result["change"]) == pytest.approx((8, result["new"] - 8))


def test_parts_that_are_infinite_are_withheld():
    """A couple at the old beam's pointed tip would have moved it without bound."""
    old = read(CANTILEVER, section={"EI": "1000*(1 - x/6)^2"})
    [result] = results(old, read(CANTILEVER, loads=[{"at": 6, "mz": 1}]))
    assert result["causes"] is None and "falls to zero" in result["reason"]


def test_an_answer_that_is_lost_is_not_within_the_tolerance():
    """The second case lifts the beam off a support that only pushes."""
    old = read(SPAN, cases={"down": [{"at": 2, "fy": -12}], "up": [{"at": 2, "fy": 12}]})
    del old["loads"]
    found = compared(old, old | {"supports": {0: "pin", 4: {"stop": "down"}}})
    [kept], [lost] = found["results"], found["unmatched"]
    assert (kept["within"], lost["within"], lost["old"], lost["new"]) == (True, False, close(-8), None)
    assert "the new file has no answer" in lost["reason"]
    assert [(each["case"], each["old"]["passed"], each["new"]) for each in found["verdicts"]] == [("up", True, None)]


def test_parts_that_do_not_add_up_are_withheld(monkeypatch):
    monkeypatch.setattr("vwcalc.studies.diff.causes.external_work", lambda *_: 0.0)
    [result] = results(read(SPAN), read(SPAN, loads=[{"wy": -1}]))
    assert result["causes"] is None and "do not add up" in result["reason"]


def further(old, new, **options):
    """The one further value that moved, though the stated answers did not."""
    found = compared(old, new, **options)
    [value] = found["further"]
    assert all(result["within"] for result in found["results"]) and not found["within"]
    return value["aspect"], [float(sympy.sympify(v)) for v in (value["old"], value["new"], value["causes"]["loads"])]


def overhang(span, tip, **question):
    loads = [{"wy": -5}, {"to": 10, "wy": -span, "pattern": True}, {"from": 10, "wy": -tip, "pattern": True}]
    supports = {0: "pin", 10: "roller"}
    return read(SPAN, length=12, section={"EI": 50000}, supports=supports, loads=loads, find=[question])


def test_the_value_that_a_bound_judges():
    """The overhang's load takes w·a²/(2·L) off A. The tip rises (w·L³·a − w·a³·(4·L + 3·a))/(24·EI)."""
    old, new = (overhang(5, w, at=0, reaction="up", at_least=0) for w in (10, 100))
    assert further(old, new) == ("as its at_least judges it", close([24 - 2, 24 - 20, -18]))
    old, new = (overhang(w, 10, at=12, displacement="down", limit="40 mm") for w in (5, 15))
    tips = [(5 * 8 * 46 - w * 2000) / 1200 for w in (10, 20)]
    assert further(old, new) == ("as its limit judges it", close([*tips, tips[1] - tips[0]]))


def hinged(left=5, right=35, limit="span/300", pattern=False):
    """Two simple spans, of 9 m and 5 m."""
    loads = [{"to": 9, "wy": -left, "pattern": pattern}, {"from": 9, "wy": -right}]
    beam = read(SPAN, length=14, section={"EI": 20000}, supports={0: "pin", 9: "roller", 14: "roller"}, hinges=[9])
    return beam | {"loads": loads, "find": [{"deflection": "max", "limit": limit}]}


LONG, SHORT = (5 * w * L**4 / (384 * 20) for w, L in ((5, 9), (35, 5)))


@pytest.mark.parametrize(("exact", "pattern"), [(False, False), (True, False), (False, True)])
@pytest.mark.parametrize(
    ("loads", "aspect", "was", "now"),
    [
        ({"left": 5.9}, "in AB", LONG, 1.18 * LONG),
        ({"left": -5}, "in AB, reversed", LONG, -LONG),
        ({"right": -35}, "in BC, reversed", SHORT, -SHORT),
    ],
)
def test_every_span_and_its_sense_is_compared(loads, aspect, was, now, exact, pattern):
    found = further(hinged(pattern=pattern), hinged(**loads, pattern=pattern), exact=exact)
    assert found == (aspect, close([was, now, now - was]))


def test_a_small_span_is_measured_against_a_tenth_of_the_largest():
    """So 1 % allows AB a move of 0.001·SHORT, though that is 3 % of its own deflection."""
    allowed = 0.001 * SHORT / LONG * 5
    assert [compared(hinged(0.1), hinged(0.1 + n * allowed))["within"] for n in (0.9, 1.1)] == [True, False]


def test_another_limit_moves_no_answer():
    found = compared(hinged(), hinged(limit="25 mm"))
    [result], [verdict] = found["results"], found["verdicts"]
    assert [result["old"], result["new"]] == close([LONG, LONG]) and found["within"] and not found["further"]
    assert (verdict["old"]["against"], verdict["new"]["against"]) == ("span/300", "25 mm")
    assert not compared(hinged(limit="25 mm"), hinged(limit="2.5 cm"))["verdicts"]
    old, new = (hinged(limit="a") | {"parameters": {"a": a}} for a in ("25 mm", "30 mm"))
    assert compared(old, new)["verdicts"][0]["new"]["against"] == "a = 30 mm"


POST = """
kind: frame
nodes: {A: [0, 0], B: [0, 3]}
members: {post: [A, B]}
section: {EI: 1000}
supports: {A: fixed}
loads: [{at: B, fx: 2}]
"""


@pytest.mark.parametrize(
    "question",
    [{"member": "post", "drift": "x"}, {"member": "post", "deflection": "max"}, {"at": "B", "displacement": "total"}],
)
def test_a_size_that_turns_round_but_not_a_member_that_does(question):
    """P·L³/(3·EI)."""
    old = read(POST, find=[question])
    aspect, figures = further(old, old | {"loads": [{"at": "B", "fx": -2}]})
    assert "reversed" in aspect and figures == close([0.018, -0.018, -0.036])
    assert compared(old, old | {"members": {"post": ["B", "A"]}})["within"]


def test_with_no_find_the_reactions_are_compared():
    old = read(POST)
    new = old | {"loads": [*old["loads"], {"at": "A", "fx": 7}]}
    assert further(old, new) == ("x at A", close([-2, -9, -7]))
    old, new = (read(SPAN, **changes) for changes in ({}, IN_NEWTONS | {"segments": stiffer(0, 1000, 2e12)}))
    del old["find"], new["find"]
    assert compared(old, new)["within"]


def test_a_pattern_on_stretches_with_new_names_is_no_change_of_load():
    old = read(TWO_SPANS, find=[{"at": 3, "displacement": "down", "case": "C"}])
    found = causes(old, old | {"nodes": {"P": 0, "Q": 6, "R": 11}, "section": {"EI": 2000}})
    sag = (4 * 5 * 6**4 / 384 - (4 * 6**3 + 5**3) / 88 * 6**2 / 16) / 1000  # M_B by the three-moment equation
    assert [found["loads"], found["PQ"] + found["QR"]] == pytest.approx([0, -sag / 2], abs=1e-12)


def test_a_precamber_that_no_longer_outweighs_the_sag():
    """The sag of 8 mm is a rise of 12 mm at first, and then a sag of 3 mm."""
    old, new = (read(SPAN, find=[{"deflection": "max", "precamber": f"{rise} mm"}]) for rise in (20, 5))
    assert causes(old, new) == pytest.approx({"precamber": 15, "place of the maximum": -24, "loads": 0})


def test_a_family_in_another_order():
    beam = {key: value for key, value in read(SPAN).items() if key != "loads"}
    beam["cases"] = {"P": [{"at": 2, "fy": -12}], "Q": [{"at": 2, "fy": -3}]}
    old, new = (beam | {"combinations": {"S": text}} for text in ("1*(P or Q)", "1*(Q or P)"))
    found = [(each["old_case"], each["old"], each["change"]) for each in results(old, new, case="S")]
    assert found == [("S.2", close(2), 0), ("S.1", close(8), 0)]


def test_reasons_name_what_differs():
    old = read(POST, find=[{"at": "B", "displacement": "x"}])
    [result] = results(old, old | {"members": {"post": {"from": "A", "to": "B", "rigid_ends": [0.3, 0]}}})
    assert result["reason"] == "the rigid ends or offsets differ, at A"
    old = read(SPAN, length="4 m", supports={0: "fixed"}, section={"EI": "2000 kN*m^2"})
    old |= {"loads": [{"at": "4 m", "fy": "-P"}], "find": [{"at": "4 m", "displacement": "down"}]}
    [result] = results(old, old | {"units": {"force": "kN", "length": "mm"}})
    assert (result["old"], result["new"], result["unit"]) == ("4*P/375", "32*P/3", "")


def asking(**question):
    return {"find": [question]}


IN_NEWTONS = read(SPAN, units={"force": "N", "length": "mm"}, length=4000, section={"EI": 2e12})
IN_NEWTONS |= {"supports": {0: "pin", 4000: "roller"}, "loads": [{"at": 2000, "fy": -12000}]}
SLOPE, SHAPE = asking(at=2, rotation="cw"), asking(at="x", displacement="down")
NUDGED = {"loads": [{"at": 2.001, "fy": -12}]}


@pytest.mark.parametrize(
    ("old", "new", "is_within"),
    [
        ({}, {"loads": [{"at": 2, "fy": -12.12}]}, True),  # 1 % is not more than 1 %
        ({}, {"loads": [{"at": 2, "fy": -12.13}]}, False),
        (SLOPE, SLOPE | {"section": {"EI": 1700}, "nodes": {"P": 0.3}}, True),  # round-off beside zero
        (SLOPE, SLOPE | NUDGED, False),
        (asking(at=2, displacement="down"), IN_NEWTONS | asking(at=2000, displacement="down"), True),
        (SHAPE, IN_NEWTONS | SHAPE, True),
        (SHAPE, SHAPE | NUDGED, False),
        (asking(name="a", at=1, displacement="down"), asking(name="a", at=3, displacement="down"), False),
        (asking(at="max", force="moment"), asking(at="max", force="moment", to=3), False),
        ({}, asking(name="sag", at=2, force="moment"), False),
        ({}, {"find": [*read(SPAN)["find"], *SLOPE["find"]]}, False),
        ({}, {"units": {}, "section": {"EI": 2}}, False),
        ({"section": {"EI": "S"}}, {"section": {"EI": "1.005*S"}}, True),
        ({"section": {"EI": "S"}}, {"section": {"EI": "T"}}, False),
        ({}, {"section": {"EI": "T"}}, False),
    ],
)
def test_only_what_was_compared_is_within_the_tolerance(old, new, is_within):
    assert compared(read(SPAN, **old), read(SPAN, **new))["within"] is is_within


@pytest.fixture
def files(tmp_path):
    def write(**texts):
        for name, text in texts.items():
            path = tmp_path / f"{name.replace('_', '/')}.yaml"
            path.parent.mkdir(exist_ok=True)
            path.write_text(text)

    write(a=SPAN, b=SPAN.replace("2000", "1600"))
    return write


def test_the_command(command, files):
    table = command("diff", "a.yaml", "b.yaml").stdout
    assert "1 of 1 answer changed" in table and "passed (90 %)  failed (113 %)" in table
    command("diff", "a.yaml", "b.yaml", "--tolerance", "25%")
    assert "moved by more than 24 %" in command("diff", "a.yaml", "b.yaml", "--tolerance", "24 %", status=1).stdout
    command("diff", "a.yaml", "a.yaml", "--tolerance", "0%")
    for wrong in ("1", "-1%", "nan%", "1mm", "%"):
        assert "--tolerance 1%" in command("diff", "a.yaml", "b.yaml", f"--tolerance={wrong}", status=2).stderr
    rows = list(csv.DictReader(io.StringIO(command("diff", "a.yaml", "b.yaml", "-f", "csv").stdout)))
    assert (rows[0]["verdict"], rows[1]["cause"], float(rows[1]["part"])) == ("limit passed to failed", "AB", close(2))
    for format in ("markdown", "latex"):
        assert "Why sag changed" in command("diff", "a.yaml", "b.yaml", "-f", format).stdout
    files(c=SPAN.replace(", limit: span/450", ""))
    assert "0 of 1 answer changed; 1 check dropped" in command("diff", "a.yaml", "c.yaml").stdout
    files(d=SPAN.replace(", 4: roller", ""))
    assert "d.yaml" in command("diff", "d.yaml", "a.yaml", "--tolerance", "1%", status=3).stderr


def test_one_bad_file_in_a_folder_does_not_hide_the_rest(command, files):
    files(old_same=SPAN, new_same=SPAN, old_gone=SPAN)
    command("diff", "old", "new")
    assert "only the old folder has it" in command("diff", "old", "new", "--tolerance", "1%", status=1).stdout
    files(old_bad=SPAN, new_bad=SPAN + "colour: red\n", old_moved=SPAN, new_moved=SPAN.replace("-12", "-15"))
    done = command("diff", "old", "new", "-f", "json", status=2)
    found = json.loads(done.stdout)
    assert [(each["file"], each["change"]) for each in found["results"]] == [("moved.yaml", close(2)), ("same.yaml", 0)]
    assert [each["file"] for each in found["files"] if each["reason"]] == ["bad.yaml", "gone.yaml"]
    assert "bad.yaml:9" in done.stderr
    assert "two files or two folders" in command("diff", "old", "a.yaml", status=2).stderr
