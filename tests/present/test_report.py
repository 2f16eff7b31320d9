"""What a report says. Its pictures and its formats have tests of their own."""

import hashlib
from pathlib import Path

import pytest
from helpers import close, outcome, problem
from hypothesis import given
from structures import as_file, chances, structure

from vwcalc import __version__
from vwcalc.answering.solution import Choices
from vwcalc.cli import report
from vwcalc.mechanics.balance import balance_of
from vwcalc.present.formats.terminal import Terminal
from vwcalc.present.sheets.illustrator import Illustrator
from vwcalc.present.sheets.sheet import Heading, Listing, Table

SPAN = """kind: beam
units: {force: kN, length: m, displacement: mm}
length: 6
section: {EI: 10000}
supports: {0: pin, 6: roller}
"""


@pytest.fixture(autouse=True)
def no_pictures(monkeypatch):
    monkeypatch.setattr(report, "Figures", lambda *_: Illustrator())


def sheet(source, brief=False, full=False, case=None):
    return outcome(source, report.Report("a.html", Choices(case), full, 4, brief).sheet)[0]


def text(blocks):
    return " ".join(" ".join(line for line, _ in Terminal(200).lines(blocks)).split())


def part(blocks, heading):
    starts = [n for n, block in enumerate(blocks) if isinstance(block, Heading) and block.level == 2]
    start = next(n for n in starts if blocks[n].text == heading)
    return blocks[start + 1 : next((n for n in starts if n > start), None)]


def sums(source, **options):
    """By case and row, the figures of the table of equilibrium, and then its mark."""
    [table] = [b for b in sheet(source, **options) if isinstance(b, Table) and "Equilibrium" in b.caption]
    rows = (row if table.columns[0] == "case" else ["", *row] for row in table.rows)
    return {(case, name): [getattr(cell, "value", cell) for cell in cells] for case, name, *cells in rows}


def test_it_opens_with_every_verdict_on_modes_and_vehicles_too():
    # The tandem gives P·a·(3·L² − 4·a²)/(24·EI) = 19.17 mm, and the frequency is π/(2·L²)·√(EI·g/w) = 4.321 Hz.
    blocks = sheet(
        SPAN + "vehicle: {axles: [25, 25], spacing: [2]}\ncases: {G: [{wy: -10}], truck: [{vehicle: 1}]}\nfind:\n"
        "- {name: sag, at: 3, displacement: down, case: truck, limit: span/400}\n"
        "- {name: tune, frequency: 1, case: G, at_least: 3 Hz}\n"
        "- {name: end, at: 0, reaction: up, case: G, expect: 31}",
        brief=True,
    )
    verdicts = text(part(blocks, "Verdicts"))
    assert blocks[1] == Heading("Verdicts") and "1 of 2 limits are met. Failed: sag." in verdicts
    assert "19.17 mm 15 mm 1.278 ✗ FAIL" in verdicts and "4.321 Hz ≥ 3 Hz" in verdicts
    assert "is 30 kN up; expected 31" in verdicts and "It is worst with the vehicle's front axle" in verdicts


@pytest.mark.parametrize("least", ["0", "-5", "30"])
def test_a_lower_bound_that_is_met_with_no_ratio_has_its_row(least):
    blocks = sheet(SPAN + f"loads: [{{wy: -10}}]\nfind: [{{name: hold, at: 0, reaction: up, at_least: {least}}}]")
    assert f"hold 30 kN ≥ {least.replace('-', '−')} kN {int(least == '30')} ✓ pass" in text(blocks)


def test_a_brief_sheet_works_out_a_movement_where_a_reaction_fails_too():
    source = SPAN + "loads: [{wy: -10}]\nfind:\n- {at: 0, reaction: down, at_least: 0}\n"
    blocks = sheet(source + "- {deflection: max, precamber: 5 mm, limit: span/500}", brief=True)
    assert "what is left after the precamber" in text(part(blocks, "Verdicts"))
    assert "0.01188 m" in text(blocks[blocks.index(Heading("Working")) :])  # 5·w·L⁴/(384·EI) − 5 mm


def test_the_model_has_its_offsets_rigid_ends_and_springs():
    source = "{kind: frame, units: {force: kN, length: m}, nodes: {A: [0, 0], B: [4, 0]}, section: {EI: 900, EA: 1e5},"
    source += " members: {AB: {offset: {end: [0, 0.2]}, rigid_ends: [0.5, 0]}}, loads: [{member: AB, wy: -1}],"
    source += " supports: {A: {type: pin, springs: {rz: 50}}, B: {type: pin, springs: {rz: 50}}}, project: {by: }}"
    model = text(part(sheet(source), "Model"))
    assert "rigid for 0.5 m at its start; offset by 0.2 m along y at its end" in model and "given as rigid" not in model
    assert "The springs at A and B, in rz: k = 50 kN·m/rad" in model


def test_a_case_that_is_left_out_is_not_passed():
    source = SPAN + "cases: {G: [{wy: -1}], Q: [{wy: -90}]}\nfind: [{name: sag, deflection: max, limit: span/300}]"
    blocks = sheet(source, case="G")
    assert "Not checked in every case, since --case leaves some out: sag" in text(part(blocks, "Verdicts"))
    assert blocks[0].stamp.endswith("--case G")
    assert "Not checked" not in text(sheet(source))


def test_a_limit_that_symbols_leave_open_is_not_passed():
    source = SPAN + "loads: [{wy: -w}]\nfind: [{name: sag, at: 3, displacement: down, limit: 5 mm}]"
    verdicts = outcome(source, verdicts_in_a_child)
    assert "Left open by symbols with no value: sag" in verdicts and "✓" not in verdicts


def verdicts_in_a_child(run):
    return text(part(report.Report("a.html", Choices(), False, 4, True).sheet(run)[0], "Verdicts"))


def test_a_limit_that_fails_in_the_other_sense_gets_its_own_working():
    # The tip of the overhang rises by w·L³·a/(24·EI) = 27 mm, where the span sags 16.88 mm.
    source = SPAN.replace("length: 6", "length: 9") + "loads: [{wy: -10, from: 0, to: 6}]\n"
    source += "find: [{at: max, displacement: down, limit: 20 mm}]"
    for brief in (False, True):
        blocks = sheet(source, brief)
        assert "down or up is 27 mm up, at x = 9 m" in text(blocks[blocks.index(Heading("Working")) :])


def test_the_office_defines_what_its_verdicts_rest_on():
    blocks = sheet(problem("office"), brief=True)
    assert "girders (160) IPE 400 48573" in text(part(blocks, "Model"))  # 210 GPa × 23130 cm⁴
    assert "SLS.4 G + 0.7·Q − Wy" in text(part(blocks, "Loads"))
    # 9 floors of 30 × 18 m at 3 kPa, with their centre at (15, 9); and Σ(50 + 3·level).
    reactions = text(part(blocks, "Reactions"))
    assert "Q loads 0 0 −14580 −131220 218700 0 Q reactions 0 0 14580 131220 −218700 0 ✓" in reactions
    assert "Wx loads 665 0 0" in reactions


@given(chance=chances)
def test_the_reactions_of_a_random_structure_balance_its_loads(chance):
    def balance(run):
        solution = run.solve(Choices())
        return balance_of(*solution.states.values(), *solution.model.cases.values())

    kind = chance.choice(["beam", "truss", "frame", "grid", "space-truss", "space-frame"])
    found = outcome(as_file(structure(chance, kind)), balance)
    assert found.left_over == pytest.approx((0,) * 6, abs=1e-7 * max(1, *map(abs, found.loads)))


def test_a_section_modulus_is_positive():
    section = "{E: 1e7, shape: rectangle, width: 0.1, depth: 0.3}"
    source = SPAN.replace("{EI: 10000}", section) + "loads: [{wy: -1}]\nfind: [{at: 3, stress: bending, face: top}]"
    assert "W = 0.0015 m³" in text(part(sheet(source), "Model"))  # b·d²/6


def test_a_bed_takes_the_load():
    found = sums(problem("ground-beam"))
    assert found["", "loads"][:2] == close([-400, -1600]) and found["", "bed"] == pytest.approx([400, 1600, "✓"])


def test_a_struck_prop_is_a_load_in_its_stage_and_none_in_the_sum():
    found = sums(problem("propped-composite-beam"))
    assert found["struck", "loads"][0] == pytest.approx(-50)  # 5·w·L/8, with w = 8 kN/m
    assert found["final", "loads"][0] == pytest.approx(-200) and found["final", "reactions"][-1] == "✓"


def test_in_second_order_the_moment_that_is_left_is_named_and_gets_no_tick():
    found = sums(problem("column"))
    assert found["", "loads × their movement"][2] == pytest.approx(-400 * 0.06968, rel=1e-3)  # P·Δ
    assert "✓" not in str(found)


def test_nodes_that_move_alike_pass_a_couple_to_the_ground():
    # Two equal cantilevers 3 m apart share 10 kN, so the tie carries 5 kN across that distance.
    found = sums(
        "{kind: frame, nodes: {A: [0, 0], B: [2, 0], C: [5, 0], D: [7, 0]}, members: [AB, CD], section: {EI: 100},"
        " supports: {A: fixed, D: fixed}, constraints: [{nodes: [B, C], same: [y]}], loads: [{at: B, fy: -10}]}"
    )
    assert found["", "constraints"] == [0, 0, pytest.approx(-15), "✓"]


def test_the_title_block_leaves_room_to_sign():
    title = sheet(SPAN + "loads: [{wy: -1}]\nproject: {name: Mill Lane, number: 007, date: 2026-03-01}")[0]
    given = [("Project", "Mill Lane"), ("Number", "007"), ("By", ""), ("Checked", ""), ("Date", "2026-03-01")]
    assert title.project == given


def test_the_hash_is_that_of_the_bytes_of_each_file(tmp_path):
    files = {
        "a.yaml": b"\xef\xbb\xbfkind: frame\r\nnodes: n.csv\r\nmembers: [AB]\r\nsection: {EI: 1}\r\n"
        b"supports: {A: fixed}\r\nloads: [{at: B, fy: -1}]\r\n",
        "n.csv": b"name,x,y\r\nA,0,0\r\nB,2,0\r\n",
    }
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
    blocks = sheet(tmp_path / "a.yaml")
    for name, content in files.items():
        digest = hashlib.sha256(content).hexdigest()
        assert f"{name} SHA-256 {digest[:12]}" in blocks[0].stamp and digest in text(part(blocks, "Input"))
    assert blocks[0].stamp.startswith(f"vwcalc {__version__}")


def test_two_tables_of_one_name_each_have_their_hash(tmp_path):
    tables = {"nodes": "name,x,y\nA,0,0\nB,2,0\n", "members": "from,to\nA,B\n"}
    for key, content in tables.items():
        (tmp_path / key).mkdir()
        (tmp_path / key / "data.csv").write_bytes(content.encode())
    source = "{kind: frame, nodes: nodes/data.csv, members: members/data.csv, section: {EI: 9}, supports: {A: fixed},"
    (tmp_path / "a.yaml").write_text(source + " loads: [{at: B, fy: -1}]}")
    *_, first, nodes, second, members = sheet(tmp_path / "a.yaml")
    for (key, content), words, listing in zip(tables.items(), (first, second), (nodes, members)):
        assert words.line == f"{Path(key, 'data.csv')}, SHA-256 {hashlib.sha256(content.encode()).hexdigest()}"
        assert listing.text == content.strip()


def test_a_long_input_loses_nodes_and_never_its_cases_or_checks():
    lines = ["kind: frame", "section: {EI: 1e6}", "supports: {N0: fixed}", "nodes:"]
    lines += [f"  N{n}: [{n}, 0]" for n in range(100)] + ["members:"] + [f"  - [N{n}, N{n + 1}]" for n in range(99)]
    kept = ["cases:", "  G:", *(f"    - {{at: N{n}, fy: -1}}" for n in range(30)), "  Q: [{at: N9, fy: -2}]"]
    kept += ["combinations: {S: G + Q}", "find: [{at: N99, displacement: down, case: S, limit: 1}]"]
    [listing] = [b.text for b in sheet("\n".join([*lines, *kept]), brief=True) if isinstance(b, Listing)]
    assert listing.endswith("\n".join(kept)) and "more lines of nodes" in listing and "N50: [" not in listing
