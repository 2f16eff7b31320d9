"""A blank working for a problem. It gives away no value, and not where to cut."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator

from vwcalc.answering.run import Run
from vwcalc.errors import InputError, listed
from vwcalc.marking.asked import can_be_marked, markable
from vwcalc.model.loads import Strain
from vwcalc.model.model import Model
from vwcalc.model.structure import DIRECTIONS, LETTERS, MOMENT, Structure


def template(run: Run) -> str:
    analysis = markable(run)
    model, structure = analysis.model, analysis.structure
    questions = [question for question in model.questions if can_be_marked(question)]
    if not questions:
        raise InputError("no question of this problem can be marked", ("find",), "ask for one displacement or force")
    units = f" Bare numbers are in {model.units.force} and {model.units.length}." if model.units.length else ""
    lines = [f"# Fill in what you worked out, and add lines as you need them. Blanks are not marked.{units}"]
    lines.append(_choice("question", list(dict.fromkeys(question.name for question in questions))))
    if len(model.cases) > 1:
        lines.append(_choice("case", [case for case in model.cases if questions[0].applies_to(case)]))
    if analysis.system.indeterminacy:
        lines += ["# redundants:", "#   - {at: NODE, reaction: y, gap: , flexibility: , value: }"]
    lines += ["real:", *_state(structure)]
    if questions[0].is_movement:
        lines += ["unit:", *_state(structure), "integrals:", *_integrals(model)]
    return "\n".join([*lines, "answer:  # with its unit" if units else "answer:", ""])


def _quoted(name: str) -> str:
    return name if re.fullmatch(r"\w[\w .]*", name) else json.dumps(name, ensure_ascii=False)


def _choice(key: str, names: list[str]) -> str:
    others = f"  # or {' '.join(listed(names[1:], 'or').split())}" if names[1:] else ""
    return f"{key}: {_quoted(names[0])}{others}"


def _places(structure: Structure) -> dict[str, int]:
    if structure.is_beam:
        return {"from: , to: ": 0}
    members = enumerate(structure.members)
    return {f"member: {_quoted(m.name)}" + (", from: , to: " if m.bends else ""): i for i, m in members}


def _state(structure: Structure) -> Iterator[str]:
    yield "  reactions:"
    for node in structure.links_at:
        held = structure.held_directions(node)
        yield f"    {_quoted(structure.names[node])}: {{{', '.join(f'{DIRECTIONS[i]}: ' for i in held)}}}"
    yield "  forces:"
    for place, index in _places(structure).items():
        member = structure.members[index]
        forces = structure.forces_of(member)
        counted = [f for f in forces if structure.sections[member.section].compliance[f]] or [min(MOMENT, forces[-1])]
        yield f"    - {{{place}, {', '.join(f'{LETTERS[force]}: ' for force in counted)}}}"


def _integrals(model: Model) -> Iterator[str]:
    structure, loads = model.structure, [load for loading in model.cases.values() for load in loading.loads]
    yield from (f"  - {{{place}, value: }}" for place in _places(structure))
    terms = [load.cause for load in loads if isinstance(load, Strain)]
    terms += ["spring"] * bool(any(link.stiffness for link in structure.links) or structure.having("joints"))
    terms += ["settlement"] * any(loading.settlements for loading in model.cases.values())
    yield from (f"  - {{term: {term}, value: }}" for term in dict.fromkeys(terms))
