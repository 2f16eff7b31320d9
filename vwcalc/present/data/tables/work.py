"""What each member adds to each answer."""

from __future__ import annotations

from typing import Any

import numpy as np

from vwcalc.answering.formatters import formatter_of
from vwcalc.answering.groupings import work_by
from vwcalc.errors import Finding
from vwcalc.mechanics.terms import TERMS
from vwcalc.model.model import Model
from vwcalc.present.data.tables.table import Column, Part, WholeTable
from vwcalc.search.force_ranges import whole_members
from vwcalc.solving.answer import Answer


def add_work(table: WholeTable, by: str | None) -> None:
    solution = table.solution
    solution.work_out(solution.answers)
    works = {answer: answer.work for answer in solution.answers if answer.work}
    found = {answer: _work_by(answer, by) if by else _work_by_member(table.model, answer) for answer in works}
    terms = [term for term in TERMS if any(term in by_term for _, by_term, _ in found.values())]
    for answer, (names, by_term, totals) in found.items():
        shown, field = formatter_of(answer), answer.model.field
        small, zeros = shown._replace(scale=answer.scale / 100), field.zeros(len(names))
        is_zero = shown.is_zero(answer.value)
        shares = [None if is_zero else field.value(field.clean(x, small.scale) / answer.value) for x in totals.tolist()]
        columns = [
            Column(by or "member", names),
            *(Column(term, table.cells(small, by_term.get(term, zeros))) for term in terms),
            Column("total", table.cells(small, totals)),
            Column("unit", [shown.unit or None] * len(names)),
            Column("share", shares),
        ]
        words = answer.arrangement.words if answer.arrangement else ""
        table.parts.append(Part({"name": answer.question.name, "case": answer.case}, columns, words, answer))
    table.notes.append("The rows of an answer add up to it, and are positive in the direction that it asks for.")
    if not works:
        hint = "ask for a movement or an energy, by the unit load"
        solution.warnings.append(Finding("the table is empty, since no answer is a sum of work", hint=hint))
    elif others := dict.fromkeys(answer.question.name for answer in solution.answers if answer not in works):
        table.notes.append(f"Left out, as no sum of work: {'; '.join(others)}.")


def _work_by_member(model: Model, answer: Answer) -> tuple[list[str], dict[str, Any], Any]:
    """The names, the work of each by term, and its total. A support has a row only if it does work."""
    assert answer.work
    structure, field, work = model.structure, answer.model.field, answer.work
    rows = {structure.members[parts[0]].name: parts for parts in whole_members(structure)}
    links: dict[str, list[int]] = {}
    for index in np.flatnonzero(sum(array.astype(bool) for array in work.links.values())).tolist():
        if any(not field.is_zero(array[index], answer.scale / 100) for array in work.links.values()):
            links.setdefault(f"support {structure.names[model.all_links[index].node]}", []).append(index)
    by_term: dict[str, Any] = {}
    for first, groups, arrays in ((0, rows, work.members), (len(rows), links, work.links)):
        places = [(first + n, index) for n, some in enumerate(groups.values()) for index in some]
        owners, indices = np.array(places, int).reshape(-1, 2).T
        for term, array in arrays.items():
            if any(not field.is_zero(value, answer.scale / 100) for value in array[indices].tolist()):
                np.add.at(by_term.setdefault(term, field.zeros(len(rows) + len(links))), owners, array[indices])
    return [*rows, *links], by_term, sum(by_term.values(), field.zeros(len(rows) + len(links)))


def _work_by(answer: Answer, by: str) -> tuple[list[str], dict[str, Any], Any]:
    parts = work_by(answer, by)
    return [part.name for part in parts], {}, answer.model.field.array([part.work for part in parts])
