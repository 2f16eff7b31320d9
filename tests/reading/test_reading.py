"""Units, spellings, limits and warnings; and mutated input, which must give an answer or a clean error."""

import contextlib
import copy
import json

import pint
import pytest
import yaml
from helpers import PROBLEMS, close, printed, problem, refusal, values
from hypothesis import given, settings
from hypothesis import strategies as st
from structures import chances

import vwcalc
from vwcalc import limits
from vwcalc.algebra.numeric.floats import FLOATS
from vwcalc.errors import NeedsSymbols
from vwcalc.model.model import Units
from vwcalc.reading.problem.reader import KINDS
from vwcalc.reading.quantities.units import UNITS
from vwcalc.reading.quantities.values import Values
from vwcalc.reading.structure.bulk import LoadCopier, Rows
from vwcalc.reading.structure.layout import Layout
from vwcalc.reading.structure.nodes import read_nodes
from vwcalc.reading.syntax import keys, keywords
from vwcalc.reading.syntax.document import Document, _from_long_lists, _from_yaml
from vwcalc.reading.syntax.entries import Mistakes
from vwcalc.reading.syntax.long_lists import lifted
from vwcalc.reading.syntax.schema import schema

BEAM = problem("beam").read_text(encoding="utf-8")
IN_PINT = {
    "Mpsi": "1e6 psi",
    "kpsi": "ksi",
    "lbm": "lbf",
    **dict.fromkeys(("kp", "kg"), "kgf"),
    **dict.fromkeys(("tf", "t", "tonne", "tonnes"), "1000 kgf"),
    **dict.fromkeys(("lb", "lbs", "pound", "pounds"), "lbf"),
    **dict.fromkeys(("klb", "k"), "kip"),
    **dict.fromkeys(("C", "°C", "°K", "degC"), "kelvin"),
    **dict.fromkeys(("F", "°F", "degF"), "degR"),
    "Msi": "1e6 psi",
    "psf": "lbf/ft^2",
    "ksf": "kip/ft^2",
    "plf": "lbf/ft",
    "klf": "kip/ft",
    "pli": "lbf/in",
    "pcf": "lbf/ft^3",
    "kcf": "kip/ft^3",
    "pci": "lbf/in^3",
    "°": "degree",
}


def number(text):
    return Values(FLOATS, Units("N", "m", "m", "K"), {}, symbolic=False).quantity(text, ()).value


def test_every_unit_agrees_with_pint():
    registry = pint.UnitRegistry()
    for name, unit in UNITS.items():
        base = "N^{} * m^{} * K^{}".format(*unit.dimension)
        assert number(f"1 {name}") == pytest.approx(
            (1 * registry(IN_PINT.get(name, name))).to(base).magnitude, rel=1e-12
        ), name


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("180e6 mm⁴", 180e-6),
        ("180 × 10⁶ mm4", 180e-6),
        ("−2,5 kN·m", -2500),
        ("2kNm", 2000),
        ("1 kip-ft", 1355.8179483314),
        ("29,000,000", 29e6),
        ("200\u00a0000", 2e5),
        ("210 gpa", 210e9),
        ("1.2e-5 /F", 2.16e-5),
        ("-2^2", -4),
        ("2^3^2", 512),
        ("cos(60 deg)", 0.5),
    ],
)
def test_spellings(text, value):
    assert number(text) == pytest.approx(value, rel=1e-12)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_encodings_and_line_endings(tmp_path, encoding, newline):
    (tmp_path / "a.yaml").write_bytes(BEAM.replace("\n", newline).encode(encoding, "replace"))
    assert values(tmp_path / "a.yaml") == close([(392 / 3 + 188 - 105 / 8) / 37.8, 78.75])


BOMB = "a0: &a0 [1, 1]\n" + "".join(f"a{i}: &a{i} [{', '.join([f'*a{i - 1}'] * 9)}]\n" for i in range(1, 12))


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (b"", "empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + bytes(range(256)), "not a text file|binary"),
        (f"{BEAM}---\n{BEAM}", "several YAML documents"),
        ("kind: " + "[" * 5000 + "]" * 5000, "nested"),
        (BOMB, "aliases"),
        *(
            (BEAM.replace("length: 8", f"length: {text}"), words)
            for text, words in [
                (".nan", "number"),
                (".inf", "finite|number"),
                ("8/0", "divides by zero"),
                ("1e400", "limit"),
                ("2^2^2^2^2", "limit"),
                ("(" * 200 + "8" + ")" * 200, "limit"),
                ("1+" * 3000 + "1", "limit"),
                ("(a + b + c + d + e + f)^90", "too large"),
            ]
        ),
        (BEAM + "ritz: {series: sine, terms: 5000}", "limit of 50"),
    ],
    ids=lambda value: str(value)[-20:],
)
def test_limits_and_files_that_are_no_problem(tmp_path, content, words):
    (tmp_path / "a.yaml").write_bytes(content if isinstance(content, bytes) else content.encode())
    with pytest.raises(vwcalc.InputError, match=words):
        vwcalc.solve(tmp_path / "a.yaml")


def test_a_missing_file_a_folder_and_a_file_past_the_limit(tmp_path):
    with open(tmp_path / "large.yaml", "wb") as file:
        file.truncate(limits.FILE_BYTES + 1)
    for path, words in (
        (tmp_path / "none.yaml", "no such file"),
        (tmp_path, "folder"),
        (tmp_path / "large.yaml", "50 MB"),
    ):
        assert words in str(refusal(path)).lower().replace("mb", "MB")


TRUSS = yaml.safe_load(problem("truss").read_text(encoding="utf-8"))


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"section": {"E": 200, "A": "10 cm^2"}}, "a displacement is large"),
        ({"nodes": TRUSS["nodes"] | {"F": [6, 0]}}, "at one place"),
        ({"nodes": TRUSS["nodes"] | {"F": [6, 4]}}, "lies on member DE"),
        ({"nodes": TRUSS["nodes"] | {"F": [7, 7]}}, "no member meets node F"),
        ({"parameters": {"Q": 3}}, "parameter Q is not used"),
        ({"loads": [{"at": "B", "fy": "-P"}, {"at": "D", "fy": "-p"}]}, "differ only in letter case"),
    ],
)
def test_warnings(change, words):
    assert words in " ".join(vwcalc.solve(TRUSS | change).warnings)


def test_the_schema_describes_every_key_that_the_reader_takes():
    def properties(node):
        if isinstance(node, dict):
            yield from [node["properties"]] if "properties" in node else ()
        for child in node.values() if isinstance(node, dict) else node if isinstance(node, list) else ():
            yield from properties(child)

    described = [{key for key, value in found.items() if value.get("description")} for found in properties(schema())]
    for table in (value for value in vars(keys).values() if isinstance(value, keywords.Keys)):
        assert any(set(table) <= names for names in described), table.noun


LINES = ["[1, 2]", "a b", "-3.5e-2 kN/m", "{at: N1, fy: -P*2}", "{a: [1, 2], b: c}", "[1,2]", "a, b", "{a: 1, a: 2}"]
LINES += [
    "[1, 2] # c",
    "&x 1",
    "'1'",
    "-",
    "- 1",
    "a: b",
    "[[1], 2]",
    "{}",
    "",
    "a  b",
    "[a: b]",
    "...",
    "1 -2",
    "[1, 2",
    "'a # b'",
    "a#b",
    "1\n\n# c",
    "1\n # c: [",
    "1\n      2",
    "é",
    "a.b: 1",
    "{a b: 1}",
    "{a: {b: 1, b: 2}}",
    "{a: {b: {c: {d: 1}}}}",
    "[{a: 1}]",
]


@pytest.mark.parametrize("lead", ["  - ", "- ", "  k{}: ", "    k{}: "])
@pytest.mark.parametrize("line", LINES)
def test_long_lists_are_read_as_the_parser_reads_them(lead, line):
    """`loads` is always plain, so every sound text has a list that is read as JSON, beside one that may not be."""
    plain = [lead.format(i) + LINES[i % 5] for i in range(210)]
    for place, key, end in [(0, 999, ""), (100, 999, "find: 1\n"), (210, 999, "\n  k: 1\n"), (100, 3, "")]:
        lines = [*plain[:place], lead.format(key) + line, *plain[place:]]
        text = "\n".join(["kind: x", "loads:", *plain, "nodes:", *lines, end])
        try:
            expected = _from_yaml(text)
        except vwcalc.InputError:
            expected = None  # the parser is left to give the message
        assert json.dumps(_from_long_lists(text)) == json.dumps(expected)
        assert len(lifted(text, 200)[1]) == 2 or line not in LINES[:5] or key == 3 or place == 210


def girder():
    """With a row of each kind that is copied, and of several that must not be."""
    nodes = {f"N{i}": [2 * i, f"{i % 3} m" if i % 7 == 6 else i % 3] for i in range(61)}
    sections = [{"A": 1 + i / 7, "I": 2 + i / 9} if i % 4 else "deck" for i in range(60)]
    members = {f"M{i}": {"from": f"N{i}", "to": f"N{i + 1}", "section": s} for i, s in enumerate(sections)}
    members |= {f"M{i}": members[f"M{i}"] | {"hinge": "start"} for i in (12, 32)}
    loads = [{"member": f"M{i}", "wy": -1 - i % 4} for i in range(60)]
    loads += [{"member": f"M{i}", "at": 0.5 + i / 60, "fx": i + 1} for i in range(60)]
    loads += [{"member": f"M{i}", "wx": text} for i in range(4) for text in ("2 kN/m", "x", 0)]
    return {
        "kind": "frame",
        "units": {"force": "kN", "length": "m"},
        "section": {"E": 1000},
        "sections": {"deck": {"A": 3, "I": 5}},
        "nodes": nodes,
        "members": members,
        "hinges": ["N45"],
        "supports": {f"N{i}": "pin" for i in range(0, 61, 10)},
        "loads": [*loads, {"member": {"section": "deck"}, "wy": -3}],
        "find": [{"at": f"N{i}", "displacement": "y"} for i in (5, 35, 45, 57)],
    }


def tower():
    """Its members have no names, and its columns take other axes than its beams."""
    corners = [(0, 0), (4, 0), (4, 3), (0, 3)]
    members = [[f"N{c}_{k - 1}", f"N{c}_{k}"] for k in range(1, 5) for c in range(4)]
    members += [[f"N{c}_{k}", f"N{(c + 1) % 4}_{k}"] for k in range(1, 5) for c in range(4)]
    return {
        "kind": "space-frame",
        "section": {"E": 1000, "G": 400, "A": 3, "I": 5, "Iy": 2, "J": 1},
        "nodes": {f"N{c}_{k}": [x, 3 * k, z] for k in range(5) for c, (x, z) in enumerate(corners)},
        "members": members,
        "supports": {f"N{c}_0": "fixed" for c in range(4)},
        "loads": [{"member": "-".join(pair), "wz": 1 + i} for i, pair in enumerate(members)],
        "find": [{"at": "N2_4", "displacement": axis} for axis in "xyz"],
    }


@pytest.mark.parametrize(("make", "fewest_copies"), [(girder, 180), (tower, 75)])
def test_copied_rows_give_what_full_reading_does(monkeypatch, make, fewest_copies):
    copies, not_copied = [], Rows.not_copied

    def counted(rows, copy):
        return not_copied(rows, lambda *row: copy(*row) and not copies.append(row))

    monkeypatch.setattr(Rows, "not_copied", counted)
    copied = values(make())
    assert len(copies) >= fewest_copies
    monkeypatch.setattr(Rows, "not_copied", lambda rows, copy: zip(*rows))
    monkeypatch.setattr(LoadCopier, "is_end_to_end", lambda copier, entry: False)
    assert copied == close(values(make()), 1e-10)


def test_a_generated_row_is_blamed_on_what_made_it():
    layout = Layout(KINDS["frame", "y"], Values(FLOATS, Units(), {}, False), Mistakes(), {})
    rows = Rows(["A", "B", "C"], [["0", "1"], ["2", "1"], ["4"]], [("grid", "x"), ("grid", "x"), ("grid", "y")])
    assert read_nodes(layout, rows) == {"A": (0, 1, 0), "B": (2, 1, 0)}
    assert layout.node_paths["B"] == ("grid", "x")
    assert [finding.path for finding in layout.mistakes.error().findings] == [("grid", "y")]


def test_long_lists_may_hold_comments_blank_lines_and_cases():
    loads = "".join(f"    - {{at: N{i}, fy: -{i}}}{'  # kN, ↓' * (i % 9 == 0)}\n" for i in range(210))
    nodes = "".join(f"  N{i}: [{i}, 0]\n" + "\n  # next storey\n" * (i % 50 == 0) for i in range(210))
    text = f"nodes:  # in m\n\n{nodes}\n# loads\ncases:\n  D:\n{loads}\n  L: []\n  W:\n{loads}"
    assert len(lifted(text, 200)[1]) == 3
    assert json.dumps(_from_long_lists(text)) == json.dumps(_from_yaml(text))


PIECES = [
    *"0123456789+-*/^().,e %x",
    "pi",
    "sqrt(",
    "log(",
    "sin(",
    "kN",
    " m",
    "mm⁴",
    "1e99",
    "deg",
    "−",
    "²",
    "√",
    "**",
    "'",
    "_",
]


# All that UTF-8 can hold. Hypothesis would find that out by encoding each of a million characters.
CHARACTERS = st.characters(exclude_categories=["Cs"])


@settings(max_examples=settings().max_examples * 20)
@given(st.one_of(st.lists(st.sampled_from(PIECES), max_size=12).map("".join), st.text(CHARACTERS, max_size=12)))
def test_any_value_is_a_finite_number_or_a_clean_error(text):
    with contextlib.suppress(vwcalc.InputError, NeedsSymbols):
        assert abs(number(text)) <= 10.0**limits.DIGITS


ODD = [
    "",
    "0",
    "-1",
    "1e30",
    "1e-30",
    "x",
    "max",
    "all",
    "rigid",
    "A",
    "AB",
    "50%",
    "L",
    "2 kN",
    [],
    [1, 2],
    {},
    {"y": 1},
    [[1]],
    "total",
]
TABLES = [value for value in vars(keys).values() if isinstance(value, keywords.Keys)]
WORDS = [word for words in keywords.WORDS.values() for word in words]


def containers(node):
    if isinstance(node, dict | list) and node:
        yield node
        for child in node.values() if isinstance(node, dict) else node:
            yield from containers(child)


def mutated(chance):
    tree = Document.from_file(str(chance.choice(PROBLEMS))).tree
    for _ in range(chance.randint(1, 2)):
        node, other = chance.choice(list(containers(tree))), chance.choice(list(containers(tree)))
        key = chance.choice(list(node) if isinstance(node, dict) else range(len(node)))
        borrowed = chance.choice(list(other.values()) if isinstance(other, dict) else other)
        value = copy.deepcopy(chance.choice([chance.choice(ODD), chance.choice(ODD), chance.choice(WORDS), borrowed]))
        action = chance.random()
        if action < 0.25:
            del node[key]
        elif action < 0.5 and isinstance(node, dict):
            node[chance.choice(list(max(TABLES, key=lambda table: len(table.keys() & node.keys()))))] = value
        else:
            node[key] = value
    return yaml.safe_dump(tree, allow_unicode=True, sort_keys=False)


@settings(max_examples=settings().max_examples * 10)
@given(chances)
def test_a_mutated_problem_gives_an_answer_or_a_clean_error(chance):
    try:
        assert printed(mutated(chance))
    except vwcalc.VwcalcError as error:
        assert error.findings[0].message
