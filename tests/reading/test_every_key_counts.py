"""What is read counts: a changed value or an added key changes the output, or draws a warning or an error."""

import json
import os
import random
from pathlib import Path

import pytest
import yaml
from changes import SAMPLES, TABLES, changes
from helpers import SOLVE

import vwcalc
from vwcalc.answering.run import Run
from vwcalc.errors import NeedsFormulas, NeedsSymbols
from vwcalc.reading.problem.reader import Settings
from vwcalc.reading.syntax import keys, keywords
from vwcalc.reading.syntax.document import Document

PROBLEMS = yaml.safe_load(Path(__file__).with_name("key_problems.yaml").read_text(encoding="utf-8"))
TRIES = 4 * int(os.environ.get("EXAMPLES", 20))  # for each problem; EXAMPLES=500 tries every change


def always(problem, path):
    return True


def lacks(word):
    return lambda problem, path: word not in str(problem)


def of_kind(*kinds):
    return lambda problem, path: problem["kind"] in kinds


def owner(problem, path):
    return problem["members"].get(path[1], {}) if path[0] == "members" else {}


def is_a_bar(problem, path):
    return "truss" in problem["kind"] or "type" in owner(problem, path)


def does_not_bend(problem, path):
    return is_a_bar(problem, path) or problem in (PROBLEMS["shaft"], PROBLEMS["rod"])


def is_in_one_plane(problem, path):
    return problem["kind"] != "space-frame" and (does_not_bend(problem, path) or "fz" not in str(problem))


def does_not_twist(problem, path):
    return problem["kind"] not in ("grid", "space-frame") and "torque" not in str(problem)


def does_not_stretch(problem, path):
    return problem["kind"] in ("beam", "grid") and "fx" not in str(problem)


def is_shared_or_unheated(problem, path):
    return path[0] != "section" or "temperature" not in str(problem)


def is_rigid(problem, path):
    return "rigid" in str(owner(problem, path))


MAY_BE_IDLE = [
    (keys.PROBLEM, "format source notes", always, "they are for the reader"),
    (keys.PROBLEM, "origins redundants ritz path sizing exercise project", always, "they serve a method or a command"),
    (keys.PROBLEM, "effects", always, "it may list what counts anyway"),
    (keys.PROBLEM, "join", always, "no member passes through a node"),
    (keys.PROBLEM, "hinges", of_kind("truss", "space-truss"), "every joint of a truss is one"),
    (keys.PROBLEM, "section", always, "every member has its own"),
    (keys.UNITS, "temperature angle", always, "no bare number is in them"),
    (keys.SECTION, "material E G nu", always, "a key beside it overrides it, or the output names what is neglected"),
    (keys.SECTION, "alpha depth width", is_shared_or_unheated, "only a temperature change needs them"),
    (keys.SECTION, "width", always, "it is given with a `depth` that a gradient needs"),
    (keys.SECTION, "weight unit_weight profile", lambda problem, _: "self_weight" in str(problem), "it is overridden"),
    (keys.SECTION, "A", lacks("'A': 0."), "it gives the volume, in sizing"),
    (keys.SECTION, "A EA", does_not_stretch, "nothing pulls the members"),
    (keys.SECTION, "I EI GAs As form_factor", does_not_bend, "nothing bends the members"),
    (keys.SECTION, "Iy EIy", is_in_one_plane, "nothing bends the members that way"),
    (keys.SECTION, "Asz GAsz", lambda p, path: does_not_bend(p, path) or "GAs" in str(p), "nothing shears that way"),
    (keys.SECTION, "J GJ", does_not_twist, "nothing twists the members"),
    (keys.MEMBER, "type only", always, "the member is a bar already, and works that way under these loads"),
    (
        keys.MEMBER,
        "rigid section arc parabola offset rigid_ends",
        is_rigid,
        "a rigid member moves as one, whatever its shape",
    ),
    (keys.SUPPORT, "hold springs", always, "that direction is held already, or nothing loads it"),
    (keys.MOVEMENT, "x y z rx ry rz", of_kind("beam"), "nothing loads the beam in that direction"),
    (keys.LOAD, "per axes", of_kind("beam", "grid"), "on a level member they come to the same"),
    (keys.LOAD, "member side", of_kind("beam"), "`all` is the default, and both sides move together"),
    (keys.QUESTION, "member spans side", of_kind("beam"), "`all` is the default, and both sides move together"),
    (keys.QUESTION, "method", always, "every method gives the same answer"),
]


def is_excused(problem, change):
    if not change.table and change.value in ("bar", "truss"):  # two names for one type, or a cable that is taut
        return True
    if not change.table:  # where nothing pushes along a beam or turns a joint, two kinds of support are alike
        return change.path[0] == "supports" and change.value in keywords.WORDS["support"]
    return any(
        table.noun == change.table and change.path[-1] in names.split() and applies(problem, change.path)
        for table, names, applies, _ in MAY_BE_IDLE
    )


def leaves(tree):
    if isinstance(tree, dict):
        return [leaf for key, inner in tree.items() for leaf in (key, *leaves(inner))]
    return [leaf for inner in tree for leaf in leaves(inner)] if isinstance(tree, list) else [tree]


def output(problem):
    """Without the notes, which repeat what a name stands for whether or not it counts."""
    try:
        printed = SOLVE(Run(Document.from_data(problem), Settings(), exact=False)).printed
        return leaves(json.loads(printed) | {"notes": ""})
    except (NeedsSymbols, NeedsFormulas):  # the answer is now a formula, which need not be worked out to know that
        return ["a formula"]
    except vwcalc.VwcalcError as error:
        return [str(error)]


@pytest.mark.parametrize("name", PROBLEMS)
def test_every_key_counts(name):
    problem, chance = PROBLEMS[name], random.Random(name)
    assert not vwcalc.solve(problem).warnings
    before = [pytest.approx(leaf, rel=1e-8, abs=1e-13) if type(leaf) is float else leaf for leaf in output(problem)]
    assert len(before) > 1
    every = [change for change in changes(problem, chance) if not is_excused(problem, change)]
    tried = chance.sample(every, min(TRIES, len(every)))
    assert [change.path for change in tried if output(change.made_in(problem)) == before] == []


def test_a_new_key_needs_a_sample():
    assert {noun: set(SAMPLES[noun]) for noun in TABLES} == {noun: set(table) for noun, table in TABLES.items()}
