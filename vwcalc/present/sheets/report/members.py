"""The schedule of members: a row for those that have the same stiffnesses and the same ends."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from vwcalc.algebra.scalars import minus
from vwcalc.answering.formatters import formatter
from vwcalc.errors import counted, listed
from vwcalc.model.model import Model
from vwcalc.model.questions import Dimension
from vwcalc.model.structure import DIRECTIONS, FORCE_NAMES, MOMENT, MOMENT_Y, STIFFNESSES, Member, is_angular
from vwcalc.present.sheets.question import Data
from vwcalc.present.sheets.report.extent import Extent
from vwcalc.present.sheets.sheet import Block, Cell, Paragraph, Row, Table, headed, without_empty_columns

MOST_NAMED = 6
_FORCES = range(5, -1, -1)
_ENDS = {(0,): "its start", (1,): "its end", (0, 1): "both ends"}


def members_table(model: Model, caption: str, extent: Extent) -> Iterator[Block]:
    alike = _alike(model)
    rows: list[Row] = [[_named(model, members), *cells] for cells, members in alike.items()]
    shown = rows[: extent.most(20, 60)]
    stiffnesses = [headed(STIFFNESSES[force], model.units.name(_dimension(force))) for force in _FORCES]
    yield without_empty_columns(Table(caption, ["members", "profile", *stiffnesses, "and"], shown))
    if rest := len(rows) - len(shown):
        yield Paragraph(f"--full gives the other {counted(rest, 'row')}.", "remark")


def _dimension(force: int) -> Dimension:
    return 1, 2 * is_angular(force), 0


def _alike(model: Model) -> dict[tuple[Cell, ...], list[int]]:
    structure, data = model.structure, Data(model)
    known: dict[object, tuple[Cell, ...]] = {}
    alike: dict[tuple[Cell, ...], list[int]] = {}
    for index, member in enumerate(structure.members):
        if structure.inner.is_rigid(member.nodes):
            continue
        is_plain = structure.batch_kinds[index] >= 0 and member.type != "spring" and not member.joints
        is_plain &= member.start not in structure.inner and member.end not in structure.inner
        key = (member.section, member.releases, member.one_way, index in structure.absent) if is_plain else index
        if key not in known:
            known[key] = _cells(model, data, index)
        alike.setdefault(known[key], []).append(index)
    return alike


def _cells(model: Model, data: Data, index: int) -> tuple[Cell, ...]:
    structure = model.structure
    member = structure.members[index]
    section, cells = structure.sections[member.section], list[Cell]()
    if index in structure.absent:
        return "", *("" for _ in _FORCES), "not there yet"
    words = list(data.stiffnesses(index, only_laws=True))
    for force in _FORCES:
        stiffness = section.stiffness[force] if force in structure.forces_of(member) else None
        is_figure = stiffness and stiffness.is_constant and member.type != "spring"
        cells.append(formatter(model, _dimension(force)).expr(stiffness.constant) if stiffness and is_figure else "")
    rigid = [f for f in structure.forces_of(member) if not (section.stiffness[f] or f in section.neglected)]
    words += [f"rigid in {listed(dict.fromkeys(map(member.effect, rigid)))}"] if rigid and not section.power_law else []
    words += ["a bar"] if member.type == "bar" and not structure.kind.is_truss else []
    words += [*_releases(member), *_rigid_ends(data, index), *data.particulars(index, not section.rolled)]
    words += ["uncracked values"] if section.cracking else []
    words += [f"after creep, with φ·sustained = {data.value(section.crept, (0, 0, 0))}"] if section.crept else []
    profile = section.rolled.name + ", weak axis" * section.rolled.is_turned if section.rolled else ""
    return profile, *cells, "; ".join(words)


def _releases(member: Member) -> Iterator[str]:
    by_ends: dict[tuple[int, ...], list[int]] = {}
    for force in sorted({force for _, force in member.releases}):
        by_ends.setdefault(tuple(sorted(end for end, each in member.releases if each == force)), []).append(force)
    for ends, forces in by_ends.items():
        is_hinge = forces == [MOMENT_Y, MOMENT] or (forces == [MOMENT] and member.y_axis is None)
        yield f"{'hinged' if is_hinge else 'no ' + listed((FORCE_NAMES[f] for f in forces), 'or')} at {_ENDS[ends]}"


def _rigid_ends(data: Data, index: int) -> Iterator[str]:
    structure = data.structure
    inner, axes = structure.inner, structure.kind.axes
    for node, end, step in zip(structure.members[index].nodes, _ENDS.values(), (-1, 1)):
        if node in inner.faces:
            yield f"rigid for {data.value(structure.members[index + step].length)} at {end}"
        if (outer := inner.faces.get(node, node)) in inner.offset_ends:
            arm = minus(structure.points[outer], structure.points[inner.anchor(outer)])
            along = (
                f"{data.value(arm[i])} along {DIRECTIONS[i]}"
                for i in axes
                if not data.field.is_zero(arm[i], structure.extent)
            )
            yield f"offset by {listed(along)} at {end}"


def _named(model: Model, members: Sequence[int]) -> str:
    """By their groups, where those say it in fewer words."""
    structure, own = model.structure, set(members)
    if structure.is_beam:
        return Data(model).named(members)
    names = list(dict.fromkeys(structure.members[m].name for m in members))
    if len(names) <= MOST_NAMED:
        return listed(names)
    groups = {name: set(some) for name, some in {**model.named_sections, **model.groups}.items()}
    groups = {name: some for name, some in groups.items() if len(some) > 1 and some & own}
    whole = [name for name, some in groups.items() if own >= _deforming(model, some)]
    if whole and own <= set().union(*(groups[name] for name in whole)):
        return f"{listed(whole, most=MOST_NAMED)} ({len(names):,})"
    within = [name for name, some in groups.items() if own <= some]
    return f"{len(names):,} of {within[-1]}, as {names[0]}" if within else listed(names, most=MOST_NAMED)


def _deforming(model: Model, members: set[int]) -> set[int]:
    structure = model.structure
    return {m for m in members if not structure.inner.is_rigid(structure.members[m].nodes)}
