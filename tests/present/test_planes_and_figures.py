"""Elevations and plans, the figures of a sheet, and what their labels say."""

import json
import re
from functools import cache
from xml.etree import ElementTree

import numpy as np
import pytest
from helpers import outcome, printed, problem, texts

import vwcalc
from vwcalc.answering.solution import Choices
from vwcalc.answering.verdicts import governing
from vwcalc.cli.plot import Cut
from vwcalc.present.pictures import plots
from vwcalc.present.pictures.canvas.panel import BLUE, GREEN, RED, Panel
from vwcalc.present.pictures.canvas.svg import side_by_side
from vwcalc.present.pictures.drawing import Drawing
from vwcalc.present.pictures.figures import Figures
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
