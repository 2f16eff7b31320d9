"""Elevations and plans, the figures of a sheet, and what their labels say."""

import json
import re
from functools import cache
from unittest.mock import patch
from xml.etree import ElementTree

import numpy as np
import pytest
from helpers import outcome, printed, problem, texts

import vwcalc
from vwcalc.answering.solution import Choices
from vwcalc.answering.verdicts import governing
from vwcalc.cli.plot import Cut
from vwcalc.present.pictures import plots
from vwcalc.present.pictures.buildings import Building
from vwcalc.present.pictures.canvas.panel import BLUE, GREEN, RED, Panel
from vwcalc.present.pictures.canvas.svg import side_by_side
from vwcalc.present.pictures.drawing import Drawing
from vwcalc.present.pictures.figures import Figures
from vwcalc.present.pictures.planes import Planes, names_of
from vwcalc.present.pictures.scene import Scene
from vwcalc.present.pictures.views import maps
from vwcalc.present.sheets.verdicts import stiffening_advice
from vwcalc.solving.answer import ShownCase

UNITS = {"force": "kN", "length": "m", "displacement": "mm"}
# Four cantilevers, 3 m tall, whose tops are not joined: each moves by P·L³/(3·EI) = 1 mm for each kN.
POSTS = {
    "kind": "space-frame",
    "up": "z",
    "units": UNITS,
    "grid": {"x": [5], "y": [4], "z": [3]},
    "section": {"EI": 9000, "EIy": 9000, "GJ": 9000},
    "members": {"posts": {"fill": "z"}},
    "supports": {"base": "fixed"},
    "loads": [{"at": "A1_1", "fx": 2, "fy": 7}, {"at": "B2_1", "fx": 11}],
}
BUILDING = {
    "kind": "space-frame",
    "up": "z",
    "units": UNITS,
    "grid": {"x": ["3 @ 7"], "y": ["2 @ 5"], "z": ["3 @ 4"]},
    "section": {"material": "S355"},
    "members": {
        "columns": {"fill": "z", "section": {"profile": "HEB 300"}},
        "girders": {"fill": "x", "section": {"profile": "IPE 400"}},
        "ties": {"fill": "y", "section": {"profile": "IPE 240"}, "hinge": "both"},
        "braces": {"fill": "cross", "line": ["A", "D", "1..2"], "type": "bar", "section": {"profile": "SHS 120x6.3"}},
    },
    "supports": {"base": "fixed"},
    "diaphragms": "all",
    "cases": {
        "G": [
            {"self_weight": 1},
            {"level": "1..2", "floor": -4, "carried_along": "y"},
            {"level": 3, "floor": -1, "carried_along": "y"},
        ],
        "W": [{"level": "1..3", "fy": "10*level", "mz": 25}],
    },
    "find": [{"name": "drift", "member": "columns", "drift": "y", "case": "W", "limit": "height/300"}],
}


@pytest.fixture
def plotted(monkeypatch):
    """The panels of a plot, and its note."""
    monkeypatch.setattr(plots, "page", lambda rows, title, note: ([p.finish() for row in rows for p in row], note))
    return lambda source, view, case=None, **cut: outcome(source, Drawing(view.split(), case, None, Cut(**cut)))[0]


def labels(panel, colour=None):
    return {label.text for label in panel.labels if colour in (None, label.colour)}


def paths(panel, layer):
    return [path for lines in panel.lines if lines.layer == layer for path in lines.paths]


@pytest.mark.parametrize(
    ("cut", "marks", "inside", "outside"),
    [
        ({"line": "a"}, {"1", "2"}, "7 mm along +y", "2 mm along +x"),
        ({"line": "1"}, {"A", "B"}, "2 mm along +x", "7 mm along +y"),
        ({"plane": "y = 4000 mm"}, {"A", "B"}, "11 mm along +x", None),
    ],
)
def test_an_elevation_draws_its_own_members_and_says_what_it_leaves_out(plotted, cut, marks, inside, outside):
    [shape], note = plotted(POSTS, "deflected", **cut)
    assert len(paths(shape, 3)) == 2 and note.startswith("Elevation on line")
    assert {f"largest: {inside}", "0", *marks} <= labels(shape)
    assert (f"is not drawn (largest: {outside})" in shape.note) if outside else "not drawn" not in shape.note


@pytest.mark.parametrize(("line", "force", "couple"), [("A", "7 kN", "21 kN·m"), ("1", "2 kN", "6 kN·m")])
def test_an_elevation_has_the_loads_and_reactions_in_its_plane(plotted, line, force, couple):
    [model], _ = plotted(POSTS, "model", line=line)
    assert labels(model, RED) == {force} and labels(model, GREEN) == {force, couple}
    assert "in other planes" in model.note and "act out of this plane" in model.note
    [arc] = [path for lines in model.lines if lines.colour == GREEN for path in lines.paths if len(path) > 9]
    assert arc[0, 0] > arc[-1, 0]  # over the top from right to left, against a push to the right


def test_a_plan_has_the_storey_force_at_the_middle_of_the_floor(plotted):
    [model], note = plotted(BUILDING, "model", "W", level="2")
    assert note.startswith("Plan of level 2, at z = 8 m") and len(paths(model, 3)) == 3 * 3 + 4 * 2
    assert labels(model, RED) == {"20 kN", "25 kN·m"}
    assert {"A", "D", "1", "3", "7", "5"} <= labels(model)


@pytest.mark.parametrize(
    ("source", "cut", "message"),
    [
        (POSTS, {"line": "C"}, r"--line C: there is no such line.*A to B and 1 to 2"),
        (POSTS, {"level": "2"}, r"no such level.*0 to 1"),
        (POSTS, {"level": "1"}, r"no member lies in that plane"),
        (POSTS, {"plane": "x=2"}, r"no member lies in that plane.*line A and line B"),
        (POSTS, {"plane": "5"}, r"expected an axis"),
        (POSTS, {"plane": "x=5 kN"}, r"--plane x=5 kN: .*length"),
        (POSTS, {"line": "A", "level": "1"}, r"--line and --level each name a plane"),
        (problem("portal"), {"line": "A"}, r"a frame is drawn whole"),
        (problem("tripod"), {"line": "A"}, r"no lines without a `grid`"),
    ],
)
def test_a_plane_that_is_not_there_is_refused(plotted, source, cut, message):
    with pytest.raises(vwcalc.InputError, match=message):
        plotted(source, "model", **cut)


def test_the_command_and_the_api_take_a_plane(command, tmp_path):
    (tmp_path / "posts.json").write_text(json.dumps(POSTS), encoding="utf-8")
    command("plot", "posts.json", "--line", "2", "--show", "deflected", "-o", "a.svg")
    assert "largest: 11 mm along +x" in texts((tmp_path / "a.svg").read_bytes())
    [axes] = vwcalc.solve(POSTS).plot("deflected", line=1).axes
    assert "largest: 2 mm along +x" in [text.get_text() for text in axes.texts]


def figures(source, is_brief):
    def job(run):
        solution = run.solve(Choices())
        answer = next((check.answer for check in governing(solution)), solution.answers[0])
        drawn, shown = Figures(solution, is_brief), ShownCase.of(answer.case, solution.analysis)
        found = {"model": drawn.model(), "case": drawn.case(shown), "answer": drawn.answer(answer)}
        return found | {case: drawn.loads(case) for case in solution.model.own_weight} | {"again": drawn.case(shown)}

    return outcome(source, job)


building = cache(lambda: figures(BUILDING, True))


def drawings(some):
    return [ElementTree.fromstring(svg) for each in some for svg in re.findall("<svg.*?</svg>", each.svg)]


def words(some):
    return {text for svg in drawings(some) for text in svg.itertext()}


def test_a_building_is_drawn_as_the_frames_and_floors_that_differ():
    kinds = {"Lines A and D", "Lines B and C", "Lines 1 to 3", "Levels 1 to 3"}
    assert kinds | {"columns: HEB 300", "ties: IPE 240"} <= words(building()["model"])
    assert len(drawings(building()["model"])) == len(kinds) + 1
    assert {"Line A", "Line D"} & words(building()["answer"])  # the braced ones
    every = [figure for some in building().values() for figure in some]
    assert all(figure.caption and "<image" not in figure.svg for figure in every)
    assert all(sum(float(svg.get("width")[:-2]) for svg in drawings([figure])) < 496 for figure in every)  # 175 mm
    assert sum(len(figure.svg) for figure in every) < 100_000


def test_a_buildings_loads_are_pressures_on_plans_and_forces_on_storeys():
    floors = {"Levels 1 and 2", "4 kN/m² down", "Level 3", "1 kN/m² down", "Line 2", "20 kN/m", "5 kN/m"}
    assert floors <= words(building()["G"])  # line 2 takes a strip 5 m wide
    assert "Self-weight" in building()["G"][0].caption
    assert {f"{force} kN, 25 kN·m" for force in (10, 20, 30)} <= words(building()["W"])


def test_a_load_that_is_no_floor_load_is_drawn_or_counted():
    cladding = {"member": {"group": "girders", "line": 1}, "wz": -3}
    posts = [{"at": node, "fz": -5} for node in ("A2_1", "B3_2", "C2_3", "D3_1")]  # no plane holds three
    wind = {"member": "columns", "wy": 2}  # on 4 lines of 9 columns, each 4 m tall
    cases = {"G": [*BUILDING["cases"]["G"], cladding, posts[1]], "W": [wind], "P": [*posts, wind]}
    found = figures(BUILDING | {"cases": cases}, True)
    assert {"20 kN/m", "3 kN/m", "5 kN"} <= words(found["G"]) and "Not drawn" not in found["G"][0].caption
    assert len(drawings(found["W"])) == 3 and "Not drawn: 9 loads, in all 72 kN along y." in found["W"][0].caption
    assert "10 loads, in all 72 kN along y and −5 kN along z." in found["P"][0].caption


def test_planes_that_differ_in_what_holds_them_are_not_alike():
    cases = BUILDING["cases"] | {"W": [{"level": 3, "fy": 10}]}
    found = figures(BUILDING | {"diaphragms": "2..3", "cases": cases}, True)
    assert {"Level 1", "Levels 2 and 3"} <= words(found["model"]) and {"Level 1", "Level 2"} <= words(found["G"])


@pytest.mark.parametrize(
    "change", [{"release": {"start": {"moment": 9000}}}, {"offset": {"end": [0, 0, -0.2]}}, {"rigid_ends": [0.3, 0]}]
)
def test_a_frame_with_other_joints_is_drawn_apart(change):
    girders = BUILDING["members"]["girders"]
    source = BUILDING | {
        "members": BUILDING["members"] | {"girders": girders | {"line": "1..2"}, "edge": girders | {"line": 3} | change}
    }
    source["cases"] = {"W": BUILDING["cases"]["W"]}

    def job(run):
        scene = Scene(run.structural("plot"))
        return [names_of(planes) for planes in Building(scene, Planes(scene)).frames]

    with patch.object(maps, "sorts_of", lambda model: ([BLUE] * len(model.structure.members), [])):  # no colour tells
        assert {"lines 1 and 2", "line 3"} <= set(outcome(source, job))


@pytest.mark.parametrize("push", ["fx", "fy"])
def test_a_sheets_elevation_has_the_moment_in_its_plane(push):
    """Each post of 3 m has 7 kN one way and 2 kN the other, and the beams, being bars, pass nothing on."""
    loads = [{"at": {"level": 1}, "fx": 7, "fy": 7} | {push: 2}]
    members = {"posts": {"fill": "z"}} | {way: {"fill": way, "type": "bar"} for way in "xy"}
    grid, section = {"x": ["4 @ 5"], "y": ["4 @ 4"], "z": [3]}, POSTS["section"] | {"EA": 1e6}
    find = [{"at": "A1_1", "displacement": push[1]}]
    source = POSTS | {"grid": grid, "section": section, "members": members, "loads": loads, "find": find}
    case = figures(source, True)["case"]
    assert {word.lstrip("−") for word in words(case)} & {"6", "21"} == {"6"}
    assert "bends it in this plane" in case[-1].caption and "laid flat" not in case[-1].caption
    for force in ("moment", "moment_y"):
        case = figures(source | {"find": [{"member": "B2_0-B2_1", "at": 0, "force": force}]}, True)["case"]
        assert "bends it in this plane" in case[-1].caption
        assert len({word.replace("−", "") for word in words(case)} & {"B2_0-B2_1: 6", "B2_0-B2_1: 21"}) == 1


def test_a_plot_says_whose_diagrams_are_laid_flat(plotted):
    notes = sorted((panel.note for panel in plotted(POSTS, "moment moment_y", line="A")[0]), key=len)
    assert "laid flat" not in notes[0] and "out of this plane in A1_0-A1_1, so it is laid flat" in notes[1]


def test_a_line_whose_loads_differ_has_all_its_labels_and_no_self_weight(plotted):
    """Lines 1 and 3 take a strip of 2.5 m, and line 2 one of 5 m."""
    middle = {"level": 1, "floor": -2, "carried_along": "y", "line": ["B..C", "1..2"], "pattern": True}
    find = [{"member": "B1_1-C1_1", "deflection": "max", "case": "S", "limit": "span/300"}]
    cases = BUILDING["cases"] | {"Q": [middle, middle | {"line": ["A..B", "1..2"]}]}
    source = BUILDING | {"cases": cases, "combinations": {"S": "G + Q"}, "find": find}
    (_, model), _ = plotted(source, "utilisation model", "S", level="1")
    sizes = sorted(label.text for label in model.labels if label.colour == RED)
    assert sizes == [f"{size} kN/m down" for size in (10, 10, 10, 15, 20, 20, 25)]


def test_a_name_that_is_asked_in_another_case_is_not_called_unknown(plotted):
    with pytest.raises(vwcalc.InputError, match=r"--find drift: it is not asked in G.*use --case W"):
        outcome(BUILDING, Drawing(["work"], "G", "drift"))


def test_a_brief_portal_has_one_diagram_beside_its_shape_and_nothing_twice():
    found = figures(problem("portal"), True)
    [case], [work] = found["case"], found["answer"]
    assert [svg[0].text for svg in drawings([case])] == ["Deflected shape", "Bending moment (kN·m)"]
    assert {"sway: 8 mm to the right", "50", "−40"} <= words([case])
    assert {"39 %", "22 %"} <= words([work]) and not found["again"]


def test_a_full_sheet_adds_the_unit_load_diagram_but_not_the_real_one_again():
    found = figures(problem("portal"), False)
    assert [svg[0].text for svg in drawings(found["answer"])] == ["Unit-load bending moment", "Work map"]
    assert {"1.111", "0.8889"} <= words(found["answer"])  # the real 50 and 40, over the load of 45


def test_the_svg_has_the_points_that_were_drawn_and_text_stays_text():
    panel = Panel("<b>&")
    panel.draw([[(0, 0), (5, 0), (10, 0), (10, 20)]], BLUE)
    panel.write(np.array([5.0, 30]), "</svg><script>")
    svg = ElementTree.fromstring(side_by_side([panel]))
    assert {"<b>&", "</svg><script>"} <= set(svg.itertext())
    [path] = svg.iter("path")
    assert re.fullmatch(r"M\d+ \d+l200 0 0-400 ", path.get("d"))  # in twentieths of a point, with y down


BRACKET = {
    "kind": "truss",
    "units": UNITS,
    "nodes": {"A": [0, 0], "B": [4, 0], "C": [0, 3]},
    "section": {"EA": 12000, "alpha": 1e-5},
    "members": {"AB": ["A", "B"], "BC": ["B", "C"]},
    "supports": {"A": "pin", "C": "pin"},
    "loads": [{"at": "B", "fy": -36}],
}


def test_a_member_that_fails_any_bound_is_drawn_failing(plotted):
    """AB carries −48 kN and BC 60 kN in the heavy case, and half of that in the light one."""
    find = [
        {"member": "all", "at": "max", "force": "axial", "limit": 100},
        {"member": "AB", "force": "axial", "at_least": -40},
        {"member": "BC", "force": "axial", "at_least": 32},
        {"name": "sag", "at": "B", "displacement": "down", "limit": "50 mm"},
    ]
    cases = {"heavy": BRACKET["loads"], "light": [{"at": "B", "fy": -18}]}
    source = {key: value for key, value in BRACKET.items() if key != "loads"} | {"cases": cases, "find": find}
    [every], _ = plotted(source, "utilisation")
    assert {"1.20", "1.07"} <= labels(every) and "in any case" in every.note and "sag (fails)" in every.note
    assert [lines.colour for lines in every.lines if lines.layer == 3] == [[RED, RED]]
    [light], _ = plotted(source, "utilisation", "light")
    assert {"0.60", "1.07"} <= labels(light) and "in light. No other case is counted." in light.note


def test_the_member_whose_force_is_worked_out_is_labelled():
    """The shear in the first of three bays is 30 kN, and its diagonals slope at 3 in 4."""
    nodes = {name: [4 * n, 3 * (n % 2)] for n, name in enumerate("ABCDEFG")}
    members = ["AB", "BC", "CD", "DE", "EF", "FG", "AC", "CE", "EG", "BD", "DF"]
    truss = BRACKET | {"nodes": nodes, "members": members, "supports": {"A": "pin", "G": "roller"}}
    truss |= {"loads": [{"at": "D", "fy": -60}], "find": [{"member": "CD", "force": "axial"}]}
    assert "CD: −50" in words(figures(truss, True)["case"])


def test_a_mark_says_which_movement_it_is(plotted):
    """AB shortens by 16 mm and BC stretches by 25 mm, so B sinks by 16·4/3 + 25·5/3 = 63 mm, and √(63² + 16²) = 65."""
    [unasked], _ = plotted(BRACKET, "deflected")
    assert labels(unasked) == {"largest: 65 mm in total"}
    find = [{"name": "sag", "at": "B", "displacement": "down"}, {"at": "B", "displacement": "right"}]
    [asked], _ = plotted(BRACKET | {"find": find}, "deflected")
    assert labels(asked) == {"sag: 63 mm down", "16 mm to the left"}
    assert "Largest: 65 mm in total." in asked.note


def test_a_share_is_the_same_in_the_table_the_advice_and_the_picture(plotted):
    """Heat stretches BC by 22.2 mm more, which adds 37 mm to the 21⅓ + 41⅔."""
    loads = [*BRACKET["loads"], {"member": "BC", "temperature": 444}]
    heated = BRACKET | {"loads": loads, "find": [{"at": "B", "displacement": "down"}]}
    [work], _ = plotted(heated, "work")
    assert {"21 %", "79 % (42 %)"} <= labels(work) and "In brackets" in work.note
    table = printed(heated).partition("Each member's share")[2]
    assert re.findall(r"(?m)^ (AB|BC) .* (\d+ %)", table) == [("AB", "21 %"), ("BC", "79 %")]
    advice = outcome(heated, lambda run: stiffening_advice(run.solve(Choices()).answers[0]))
    assert advice.endswith("BC (42 % from its strain, 79 % in all) and AB (21 %).")


@pytest.mark.parametrize("length", [0.7, 1.1, 3.3])
def test_round_off_does_not_tip_a_share_that_ends_in_a_half(plotted, length):
    """The halves of a cantilever give 7/8 and 1/8 of P·L³/(3·EI)."""
    arm = {
        "kind": "frame",
        "nodes": {"A": [0, 0], "B": [length, 0], "C": [2 * length, 0]},
        "section": {"EI": 7.3},
        "members": {"AB": ["A", "B"], "BC": ["B", "C"]},
        "supports": {"A": "fixed"},
        "loads": [{"at": "C", "fy": -1.9}],
        "find": [{"at": "C", "displacement": "down"}],
    }
    assert {"88 %", "12 %"} <= labels(plotted(arm, "work")[0][0])
    assert re.findall(r"\d+ %", printed(arm)) == ["88 %", "12 %"]


def test_a_sum_of_stages_holds_together_and_has_only_what_is_built(plotted):
    tower = {
        "kind": "frame",
        "nodes": {"A": [0, 0], "B": [0, 3], "C": [0, 6], "D": [0, 9], "E": [0, 12]},
        "section": {"EI": 900},
        "members": {name: list(name) for name in ("AB", "BC", "CD", "DE")},
        "supports": {"A": "fixed"},
        "cases": {
            "first": {"loads": [{"at": "B", "fx": 5}], "without": ["BC", "CD", "DE"]},
            "second": {"loads": [{"at": "D", "fx": 0.1}], "without": ["DE"]},
        },
        "combinations": {"both": "first + second"},
    }
    [shape], _ = plotted(tower, "deflected", "both")
    lower, middle, upper = paths(shape, 4)
    assert [*lower[-1], *middle[-1]] == pytest.approx([*middle[0], *upper[0]], abs=1e-6)
    assert len(paths(shape, 3)) == 3


def test_the_ends_of_a_crack_get_no_labels(plotted):
    (shear, moment), _ = plotted(problem("reinforced-beam"), "shear moment", "brief")
    assert labels(shear) == {"105", "−105"} and labels(moment) == {"196.9"}  # w·L/2 and w·L²/8
