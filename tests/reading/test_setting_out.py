"""Grids, trusses and selectors, held to the same models written out."""

import random
from itertools import product

import pytest

import vwcalc
from vwcalc.algebra.numeric.floats import FLOATS
from vwcalc.reading.problem.reader import Settings, read_in
from vwcalc.reading.structure.grid import lettered
from vwcalc.reading.syntax.document import Document

FRAME = """kind: frame
grid: {x: [2 @ 6], y: [4, 3]}
section: {EI: 9000, EA: 1e6}
sections: {heavy: {EI: 20000}}
supports: {base: fixed}
members:
  columns: {fill: y}
  beams: {fill: x, section: heavy}
"""


def model(text):
    document = Document.from_text(text)
    try:
        return read_in(FLOATS, document, Settings())
    except vwcalc.InputError as error:
        raise document.blame(error) from None


def names(read, members=None):
    found = read.structure.members
    return {found[m].name for m in (range(len(found)) if members is None else members)}


def random_building(seed):
    """The short form, and the same written out by loops that know nothing of the reader."""
    chance = random.Random(seed)
    up = chance.choice("yz")
    across = "z" if up == "y" else "y"
    gaps = [[round(chance.uniform(3, 7), 2) for _ in range(chance.randint(2, 3))] for _ in range(3)]
    nx, ny, nz = (len(each) + 1 for each in gaps)
    sections = {name: {key: chance.uniform(1, 9) * 1e4 for key in ("EA", "EI", "EIy", "GJ")} for name in "cugt"}
    short = {
        "columns": {"fill": up, "section": "c"},
        "upper": {"fill": up, "level": f"2..{nz - 1}", "section": "u"},
        "girders": {"fill": "x", "section": "g"},
        "ties": {"fill": across, "section": "t", "hinge": "start"},
        "braces": {"fill": chance.choice(["cross", "diagonal"]), "line": ["A..B", 1, 2], "type": "bar", "section": "t"},
    }

    def name(i, j, k):
        return f"{'ABCD'[i]}{j + 1}_{k}"

    nodes, members = {}, {}

    def add(a, b, group):
        entry = {key: raw for key, raw in short[group].items() if key not in ("fill", "level", "line")}
        members[f"{name(*a)}-{name(*b)}"] = {"from": name(*a), "to": name(*b), **entry}

    for i, j, k in product(range(nx), range(ny), range(nz)):
        x, side, height = (sum(each[:n]) for each, n in zip(gaps, (i, j, k)))
        nodes[name(i, j, k)] = [x, height, side] if up == "y" else [x, side, height]
        if k:
            add((i, j, k - 1), (i, j, k), "upper" if k > 1 else "columns")
        for p, q, group in ((i + 1, j, "girders"), (i, j + 1, "ties")) if k else ():
            if p < nx and q < ny:
                add((i, j, k), (p, q, k), group)
            if p < 2 and q < 2:
                add((i, j, k - 1), (p, q, k), "braces")
                if short["braces"]["fill"] == "cross":
                    add((p, q, k - 1), (i, j, k), "braces")
    top = name(nx - 1, ny - 1, nz - 1)
    common = {"kind": "space-frame", "up": up, "sections": sections}
    common["find"] = [{"at": top, "displacement": axis} for axis in "xyz"]
    girders = [key for key, entry in members.items() if entry["section"] == "g"]
    windward = [name(0, 0, k - 1) + "-" + name(0, 0, k) for k in range(1, nz)]
    return common | {
        "grid": dict(zip(("x", across, up), gaps)),
        "members": short,
        "supports": {"base": "fixed"},
        "loads": [{"member": "girders", f"w{up}": -5}, {"member": {"line": ["A", 1]}, "wx": 2}],
    }, common | {
        "nodes": nodes,
        "members": members,
        "supports": {node: "fixed" for node in nodes if node.endswith("_0")},
        "loads": [{"member": girders, f"w{up}": -5}, {"member": windward, "wx": 2}],
    }


@pytest.mark.parametrize("seed", range(6))
def test_the_short_form_is_the_model_written_out(seed):
    short, long = ([result.value for result in vwcalc.solve(form)] for form in random_building(seed))
    assert short == pytest.approx(long, rel=1e-9)


def test_lines_are_lettered_past_z():
    assert list(map(lettered, (0, 25, 26, 27, 701, 702))) == ["A", "Z", "AA", "AB", "ZZ", "AAA"]


def test_a_later_entry_takes_over_or_omits_and_idle_nodes_are_dropped():
    more = "  roof: {fill: x, level: 2}\n  B_1-A_1: {hinge: both}\n  gap: {fill: y, line: C, level: 2, omit: true}\n"
    read = model(FRAME + more + "  B_2-C_2: {omit: true}\n")
    assert {group: names(read, members) for group, members in read.groups.items()} == {
        "columns": {"A_0-A_1", "B_0-B_1", "C_0-C_1", "A_1-A_2", "B_1-B_2"},
        "beams": {"B_1-C_1"},
        "roof": {"A_2-B_2"},
    }
    assert "B_1-A_1" in names(read)
    assert "C_2" not in read.structure.names
    assert names(read, read.named_sections["heavy"]) == {"B_1-C_1"}
    assert read.grid_levels == (0, 4, 7)


def test_typed_nodes_and_members_mix_with_a_grid():
    text = """kind: frame
parameters: {n: 2}
grid: {x: [L], y: [n @ h]}
nodes: {T: {from: A_2, by: [a, 0]}}
section: {EI: EI}
members: {post: {fill: y, line: A, level: 1..n}, A_2-T: }
supports: {base: fixed}
loads: [{at: T, fy: -P}]
find: [{at: T, displacement: down, expect: P*a^3/(3*EI) + 2*P*a^2*h/EI}]
"""
    assert vwcalc.solve(text).results[0].checks[0]["passed"]


def test_the_level_members_of_a_flat_grid_are_at_level_0():
    read = model("kind: grid\ngrid: {x: [4], z: [3]}\nsection: {EI: 1, GJ: 1}\nmembers: [{fill: x}, {fill: z}]")
    assert names(read) == {"A1-B1", "A2-B2", "A1-A2", "B1-B2"}


@pytest.mark.parametrize(
    ("form", "web"),
    [
        ("pratt", "L0-U1 L1-U1 U1-L2 L2-U2 L2-U3 L3-U3 U3-L4"),
        ("howe", "L0-U1 L1-U1 L1-U2 L2-U2 U2-L3 L3-U3 U3-L4"),
        ("warren", "L0-U1 U1-L1 L1-U2 U2-L2 L2-U3 U3-L3 L3-U4 U4-L4"),
    ],
)
def test_a_truss_has_its_web_and_its_chords_carry_the_moment(form, web):
    text = f"""kind: truss
truss: {{form: {form}, span: 16, depth: 2, panels: 4}}
section: {{EA: 1e5}}
supports: {{L0: pin, L4: roller}}
loads: [{{at: L2, fy: -10}}]
find: [{{member: [top, bottom], force: axial}}]
"""
    read = model(text)
    assert names(read, read.groups["web"]) == set(web.split())
    assert abs(vwcalc.solve(text).results[0].value) == pytest.approx(10 * 16 / 4 / 2)


@pytest.mark.parametrize(
    ("selector", "chosen"),
    [
        ('"C*"', "C_0-C_1 C_1-C_2"),
        ("{level: 2, parallel: x}", "A_2-B_2 B_2-C_2"),
        ("{level: 1, line: [A..B]}", "A_0-A_1 B_0-B_1 A_1-B_1"),
        ("{group: columns, line: b}", "B_0-B_1 B_1-B_2"),
        ('[{section: heavy, level: [2]}, "A_2*", A_0-A_1]', "A_2-B_2 B_2-C_2 A_0-A_1"),
    ],
)
def test_a_selector_finds_its_members(selector, chosen):
    read = model(f"{FRAME}find: [{{member: {selector}, drift: x}}]")
    assert sorted(read.structure.members[s.member].name for s in read.questions[0].over.stretches) == sorted(
        chosen.split()
    )


@pytest.mark.parametrize(
    "supports",
    ["{base: pin, C_0: fixed}", '{"[AB]_0": pin, C_0: fixed}', "{[A_0, B_0]: pin, {line: C, level: 0}: fixed}"],
)
def test_supports_take_selectors_and_a_name_wins(supports):
    structure = model(FRAME.replace("{base: fixed}", supports)).structure
    assert sorted(structure.names[link.node] for link in structure.links) == ["A_0"] * 2 + ["B_0"] * 2 + ["C_0"] * 3


def test_an_answer_is_named_after_its_place():
    read = model(FRAME + "find: [{member: {parallel: y, level: [1, 2]}, drift: x}]")
    assert read.questions[0].name == "drift x of members parallel to y at level 1, 2"


def test_a_beam_takes_a_list_of_supports_and_a_section_as_a_selector():
    text = """kind: beam
length: 8
section: {EI: 1000}
supports: {[0, 50%, 8]: pin}
loads: [{wy: -1}]
find: [{at: 4, reaction: up}]
"""
    assert vwcalc.solve(text).results[0].value == pytest.approx(5)
    with pytest.raises(vwcalc.InputError, match="no member has the section heavy"):
        model(text + "sizing: {fixed: {section: heavy}}")


def test_a_node_on_a_member_is_joined_to_it_when_a_selector_supports_it():
    text = """kind: frame
nodes: {S1: [0, 0], S2: [4, 0], S3: [8, 0]}
section: {EI: 1, EA: 1}
members: [S1-S3]
supports: {"S*": pin}
loads: [{member: all, wy: -1}]
find: [{at: S2, reaction: up}]
"""
    assert vwcalc.solve(text).results[0].value == pytest.approx(5)


@pytest.mark.parametrize(
    ("old", "new", "line", "words"),
    [
        ("2 @ 6", "1e9 @ 1", 2, "the limit of 300000"),
        ("[2 @ 6], y: [4, 3]", "[9999 @ 1], y: [9999 @ 1]", 2, "100,000,000 nodes"),
        ("2 @ 6", "2 x 6", 2, "expected a spacing"),
        ("[4, 3]", "[4, -3]", 2, "must be positive"),
        ("y: [4, 3]", "z: [4, 3]", 2, "does not belong in the grid of a frame"),
        ("section: heavy}", "section: hevy}", 8, "there is no section hevy"),
        ("{fill: y}", "{fill: y, level: 1..3}", 7, "there is no level 3"),
        ("{fill: y}", "{fill: y, level: 1-2}", 7, "a range or a difference"),
        ("{fill: y}", "{fill: y, level: 2..1}", 7, "runs backward"),
        ("{fill: y}", "{fill: y, line: D}", 7, "there is no line D"),
        ("{fill: y}", "{fill: x, line: A}", 7, "no neighbours"),
        ("{fill: y}", "{fill: y, omit: true}", 7, "no earlier entry"),
        ("{base: fixed}", '{"Q*": fixed}', 5, "no node has a name like"),
        ("{base: fixed}", '{base: fixed, "A*": pin}', 5, "A_0 already has a support"),
        ("supports: {base: fixed}", "nodes: {A_1: [1, 1]}", 5, "has a node A_1 already"),
        ("supports: {base: fixed}", "find: {member: colums, drift: x}", 5, "no member or group"),
        ("supports: {base: fixed}", "find: {member: {level: 0}, drift: x}", 5, "no member lies"),
        ("supports: {base: fixed}", "find: {member: beams, rotation: cw}", 5, "takes one member"),
    ],
)
def test_a_mistake_is_reported_once_on_the_line_that_made_it(old, new, line, words):
    with pytest.raises(vwcalc.InputError) as caught:
        model(FRAME.replace(old, new))
    [finding] = caught.value.findings
    assert (finding.place.line, words in finding.message) == (line, True), finding


@pytest.mark.parametrize(
    ("spacings", "doubted"),
    [
        ("[2 @ 7,5]", "7,5"),
        ("[6,\n  4,25 ]", "4,25"),
        ("[2 @ 7, 5]", ""),
        ("[6,6,6]", ""),
        ("[2@6,3@4]", ""),
        ("[7.5,6]", ""),
        ("[6, # not 7,5\n  6]", ""),
    ],
)
def test_a_comma_that_may_be_a_decimal_one_is_doubted(spacings, doubted):
    read = model(FRAME.replace("[2 @ 6]", spacings) + "loads: [{level: [1,2], fx: 1}]\ndiaphragms: all")
    doubts = [(each.message, each.path) for each in read.warnings if "two spacings" in each.message]
    assert doubts == [(f"{doubted} is read as two spacings", ("grid", "x"))] * bool(doubted)


@pytest.mark.parametrize(
    ("supports", "held"),
    [
        ("{base: fixed, {line: C, level: 0}: pin}", [3, 3, 2]),
        ("{[B_0, C_0]: pin, base: fixed}", [3, 2, 2]),
        ("{base: fixed, {line: B..C, level: 0}: pin, C_0: roller}", [3, 2, 1]),
    ],
)
def test_a_narrower_entry_of_supports_overrides_a_wider_one(supports, held):
    structure = model(FRAME.replace("{base: fixed}", supports)).structure
    assert [len(structure.links_at[structure.names.index(name)]) for name in ("A_0", "B_0", "C_0")] == held


@pytest.mark.parametrize(
    ("supports", "words"),
    [
        ("{base: fixed, {level: 0}: pin}", "already has a support"),
        ("{base: fixed, [A_0, B_0]: pin, C_0: pin}", "in a narrower entry"),
    ],
)
def test_entries_of_supports_that_cannot_both_count_are_refused(supports, words):
    with pytest.raises(vwcalc.InputError, match=words):
        model(FRAME.replace("{base: fixed}", supports))
