"""The displacements, the reactions and the member forces of each case."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from vwcalc.answering.formatters import formatter
from vwcalc.answering.node_values import node_displacements, node_formatters, reaction_formatters, reactions
from vwcalc.errors import Finding
from vwcalc.mechanics.system import Response
from vwcalc.model.model import Model
from vwcalc.model.questions import LENGTH
from vwcalc.model.structure import AXIAL, DIRECTIONS, FORCES, MOMENT, MOMENT_Y, RZ, SHEAR, SHEAR_Z, TORQUE, is_angular
from vwcalc.present.data.tables.table import Column, WholeTable
from vwcalc.search.curves import NOT_PROVED
from vwcalc.search.force_ranges import ForceRange, force_ranges, whole_members

_POSITIVE = {
    AXIAL: "axial in tension",
    SHEAR: "shear as the slope of moment",
    SHEAR_Z: "shear_z as the slope of moment_y",
    TORQUE: "torque out of the cut face",
    MOMENT_Y: "moment_y with the local +z face in tension",
    MOMENT: "moment with the local −y face in tension",
}


def _places(table: WholeTable, nodes: Sequence[int]) -> list[Column]:
    structure, along = table.model.structure, formatter(table.model, LENGTH)
    points, along = structure.arrays.points[list(nodes)], along._replace(scale=structure.extent)
    axes = (0,) if structure.is_beam else structure.kind.axes
    places = (table.column(f"at {DIRECTIONS[i]}", along, points[:, i]) for i in axes)
    return [Column("node", [structure.names[node] for node in nodes]), *places]


def add_displacements(table: WholeTable) -> None:
    model, states = table.model, table.solution.states
    nodes, formatters = model.structure.own_nodes, {case: node_formatters(model, s) for case, s in states.items()}
    places, has_blanks = _places(table, nodes), False
    # Formulas are in the unit of length, and a column has one unit.
    unit = next((f[0] for f in formatters.values() if f[0].unit == model.units.length), None)
    for case, state in states.items():
        rows, columns = [row for _, row in node_displacements(state, nodes)], []
        for i in model.structure.kind.freedoms:
            shown = formatters[case][i]
            shown = shown._replace(unit=unit.unit, factor=unit.factor) if unit and not is_angular(i) else shown
            columns.append(table.column(DIRECTIONS[i], shown, [row.get(i) for row in rows]))
        table.add(case, [*places, *columns])
        has_blanks |= any(len(row) < len(columns) for row in rows)
    table.notes.append(f"Displacements are in global axes{_turning(model, 'rotations')}.")
    if has_blanks:
        table.notes.append("A blank has no one value, as at a joint that is free to turn.")
    if any(question.over and question.over.precamber for question in model.questions):
        table.notes.append("They are from the unloaded shape, and leave out any `precamber`.")


def _turning(model: Model, what: str) -> str:
    kind = model.structure.kind
    turns = list(filter(is_angular, kind.freedoms))
    rule = "are positive counter-clockwise" if turns == [RZ] and kind.is_plane else "follow the right-hand rule"
    return f", with {DIRECTIONS[kind.up]} up" + (f"; {what} {rule}" if turns else "")


def add_reactions(table: WholeTable) -> None:
    model, states = table.model, table.solution.states
    found = {case: dict(sorted(reactions(state))) for case, state in states.items()}
    held = {i for by_node in found.values() for row in by_node.values() for i in row}
    for case, state in states.items():
        formatters, rows = reaction_formatters(model, state), found[case].values()
        columns = [table.column(DIRECTIONS[i], formatters[i], [row.get(i) for row in rows]) for i in sorted(held)]
        table.add(case, [*_places(table, list(found[case])), *columns])
    table.notes.append(f"Reactions act on the structure, in global axes{_turning(model, 'moments')}.")
    if model.structure.has_bed:
        table.notes.append("The pressure of the elastic bed is not among them.")


def add_forces(table: WholeTable) -> None:
    model, structure, states = table.model, table.model.structure, table.solution.states
    members = whole_members(structure)
    ranges = {case: force_ranges(state, members) for case, state in states.items()}
    every, names = [each for by_force in ranges.values() for each in by_force.values()], _member_columns(table, members)
    is_even = structure.kind.is_truss and all(map(_is_even, every))
    for case, state in states.items():
        columns = [c for force, each in ranges[case].items() for c in _force_columns(table, state, force, each)]
        table.add(case, [*names, *([columns[0]._replace(name="axial", group="")] if is_even else columns)])
    positive = "; ".join(_POSITIVE[force] for force in structure.kind.forces)
    origin = "the left end of the beam" if structure.is_beam else "the `from` end"
    table.notes.append(f"These are internal forces, in the member's axes. Positive: {positive}.")
    if not structure.kind.is_truss:
        table.notes.append(f"`start` and `end` are just inside the member, and `at` is measured from {origin}.")
    if structure.inner:
        table.notes.append("A member runs between its offset ends, and includes its rigid ends.")
    if model.is_second_order:
        table.notes.append("Shear is square to the undeflected member, so in second order it is not quite that slope.")
    if any(each.is_sampled for each in every):
        table.notes.append(NOT_PROVED.replace("this is the", "each is the"))
    extremes = [value for each in every for value in (*each.least, *each.greatest)] if model.field.exact else []
    if any(isinstance(value, float) for value in extremes) and not model.in_decimals:
        table.notes.append("An extreme that has no closed form is given as a decimal.")
    if any(value is None for value in extremes):
        hint = "give the symbols values with --set, or say how they compare in `assume`"
        table.solution.warnings.append(Finding("an extreme is left blank where it has no one formula", hint=hint))


def _is_even(found: ForceRange) -> bool:
    return bool(found.least.tolist() == found.greatest.tolist() == found.start.tolist())


def _member_columns(table: WholeTable, members: Sequence[Sequence[int]]) -> list[Column]:
    structure, along = table.model.structure, formatter(table.model, LENGTH)
    firsts, lasts = ([structure.members[parts[end]] for parts in members] for end in (0, -1))
    reach = [last.origin + last.length for last in lasts]
    return [
        Column("member", [first.name for first in firsts]),
        Column("from", [structure.names[structure.inner.joint(first.start)] for first in firsts]),
        Column("to", [structure.names[structure.inner.joint(last.end)] for last in lasts]),
        *(
            [table.column("from x", along, [first.origin for first in firsts]), table.column("to x", along, reach)]
            if structure.is_beam
            else [table.column("length", along, reach)]
        ),
    ]


def _force_columns(table: WholeTable, state: Response, force: int, found: ForceRange) -> Iterator[Column]:
    name, shown, along = FORCES[force], reaction_formatters(table.model, state)[force], formatter(table.model, LENGTH)
    for word, values in zip(("start", "end", "min", "min at", "max", "max at"), found[:6]):
        if not word.endswith("at") or force in (MOMENT, MOMENT_Y):
            yield table.column(f"{name} {word}", along if word.endswith("at") else shown, values, name)
