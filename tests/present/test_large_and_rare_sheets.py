"""Parts of the output that the usual problems do not reach."""

import json

import pytest
from helpers import TABLE, close, outcome, printed, problem, texts, values

from vwcalc.answering.solution import Choices
from vwcalc.cli.plot import Plot
from vwcalc.cli.studies.influence import Influence
from vwcalc.cli.studies.reciprocal import Reciprocal
from vwcalc.cli.studies.size import Size
from vwcalc.cli.studies.sweep import Sweep
from vwcalc.present.formats.text import encodable

SPANS = {"kind": "beam", "length": 120, "section": {"EI": 1}, "supports": dict.fromkeys(range(121), "pin")}


def sheet(source, **options):
    return " ".join(printed(source, **options).split())


def test_every_list_that_is_cut_short_says_so():
    text = sheet(SPANS | {"loads": [{"wy": -1}]})
    for words in ("other 97 supports", "other 97 nodes", "other 110 members", "solved together"):
        assert words in text


def test_an_envelope_names_its_cases():
    assert "Envelope of moment: from" in sheet(problem("floor-beam"))


@pytest.mark.parametrize(
    ("name", "job", "head"),
    [
        ("reciprocal", Reciprocal, "matrix,i,j,value"),
        ("bridge", lambda style: Influence(style, None), "name,position,ordinate"),
        ("truss", lambda style: Size(style, None, None, None, False), "member,scale,area_before"),
        ("floor-beam", lambda style: Sweep(style, None, "L=4:6:1", None, Choices()), "L,"),
    ],
)
def test_a_study_as_csv(name, job, head):
    lines = printed(problem(name), job=job(TABLE._replace(format="csv"))).splitlines()
    assert lines[0].startswith(head) and len(lines) > 2


def test_check_as_json(command):
    checks = json.loads(command("check", problem("beam"), "--format", "json").stdout)["checks"]
    assert [check["status"] for check in checks] == ["passed"] * 2


def test_a_console_with_no_unicode():
    assert encodable("√2·L³ − π", "ascii") == "sqrt(2)*L^3 - pi"


def test_a_total_reaction_and_a_load_per_projection_on_an_arc():
    arch = {"kind": "frame", "nodes": {"A": [-2, 0], "B": [2, 0]}, "section": {"EI": 1000}}
    arch |= {"members": {"AB": {"arc": {"through": [0, 2]}}}, "supports": {"A": "pin", "B": "roller"}}
    arch |= {"loads": [{"member": "AB", "wx": 3, "per": "projection"}], "find": [{"at": "A", "reaction": "total"}]}
    assert values(arch) == close([(12**2 + 3**2) ** 0.5])


def test_loads_of_every_kind_are_drawn():
    frame = {"kind": "space-frame", "nodes": {"A": [0, 0, 0], "B": [3, 0, 0], "C": [3, 0, 2]}, "members": ["AB", "BC"]}
    frame |= {"section": {"EI": 1e4, "EIy": 1e4, "GJ": 1e4}, "supports": {"A": "fixed", "C": {"springs": {"y": 7}}}}
    frame |= {"loads": [{"member": "AB", "torque": 2.5}, {"member": "BC", "wy": "-x^2"}, {"member": "AB", "wx": 1.5}]}
    [(_, svg)] = outcome(frame, Plot("a.svg", ["model"], None, None)).files
    assert {"A", "B", "C", "2.5 per length", "x²", "1.5", "4.5"} <= set(texts(svg))  # the last is the reaction along x
