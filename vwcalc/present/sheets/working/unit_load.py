"""The working of the unit-load method: a table for each kind of work, and then each member's share."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from vwcalc.algebra.calculus import integral
from vwcalc.algebra.curve import Curve
from vwcalc.algebra.numeric.floats import FLOATS
from vwcalc.algebra.scalars import Scalar, as_float
from vwcalc.answering.breakdown import terms_of
from vwcalc.answering.formatters import formatter, formatter_of, movement_formatter
from vwcalc.errors import counted
from vwcalc.mechanics.members.integrals import StretchIntegral
from vwcalc.mechanics.nonlinear.power_laws import extension
from vwcalc.mechanics.terms import bed
from vwcalc.methods.unit_load import UnitLoad, unit_load_words
from vwcalc.model.loads import Point
from vwcalc.model.model import Model
from vwcalc.model.questions import FORCE, LENGTH
from vwcalc.model.structure import AXIAL, DIRECTIONS, FORCE_NAMES, LETTERS, MOMENT, STIFFNESSES, JointSpring, is_angular
from vwcalc.present.sheets.sheet import Block, Cell, Heading, Paragraph, Table, headed, without_empty_columns
from vwcalc.present.sheets.words import as_text, place
from vwcalc.present.sheets.working.stretches import (
    ShownStretch,
    chosen_members,
    force_formatter,
    left_out,
    share,
    stretches,
    x_note,
)
from vwcalc.solving.answer import Answer

VIRTUAL, REAL = 0, 1
MOST_ROWS = 60
_CAUSES = {"thermal": "Temperature", "misfit": "Lack of fit", "imposed": "Imposed strain"}


class WorkRow(NamedTuple):
    """A row, with the caption and the columns of the table that it belongs in."""

    caption: str
    columns: tuple[str, ...]
    cells: list[Cell]
    work: Scalar


def unit_load_working(answer: Answer, record: UnitLoad, full: bool) -> Iterator[Block]:
    model = answer.structural
    assert answer.work
    members = chosen_members(model, answer.work, full)
    yield Heading(_unit_load(model, answer), 3)
    if model.is_second_order:
        yield Paragraph(
            "The real forces are those of the deflected shape, and the unit load's are first-order.", "remark"
        )
        yield by_member(answer, members, "Each member's share")
        yield from left_out(model, members)
        return
    rows = _Rows(model, answer, record)
    entries = [
        entry
        for stretch in stretches(model, members, (record.virtual, record.real))
        for entry in rows.of_stretch(stretch)
    ]
    entries += _precamber(model, answer)
    tables = list(_tables(answer, [*entries, *rows.of_supports()], len(members) == len(model.structure.members), full))
    if not tables:
        yield Paragraph("The unit load does no work: nothing that it stresses is strained.")
        return
    if any("x" in table.columns for table in tables):
        yield Paragraph(x_note(model, members), "remark")
    yield from tables
    if has_crept := "creep" in terms_of(answer):
        yield Paragraph(
            "E and G are over 1 + φ·sustained. The work that this adds is `creep`.",
            "remark",
        )
    names = [row[0] for row in tables[0].rows]
    if has_crept or len(tables) > 1 or len(members) < len(model.structure.members) or 1 < len(set(names)) < len(names):
        yield by_member(answer, members, "Each member's share")
    yield from left_out(model, members)


def _precamber(model: Model, answer: Answer) -> Iterator[WorkRow]:
    if answer.span and answer.work and "precamber" in (terms := answer.work.terms()):
        shown, caption = formatter_of(answer), "Precamber: the height of the parabola at that place"
        cells: list[Cell] = [answer.span.name, shown.expr(answer.span.precamber)]
        yield WorkRow(caption, ("span", headed("rise", shown.unit), "height"), cells, terms["precamber"])


def _unit_load(model: Model, answer: Answer) -> str:
    question = answer.question
    return unit_load_words(
        replace(question, subject=question.subject or as_text(place(model, answer.point or Point())))
    )


class _Rows:
    def __init__(self, model: Model, answer: Answer, record: UnitLoad) -> None:
        self.model, self.field, self.real, self.virtual = model, model.field, record.real, record.virtual
        self.answer = answer
        values = [answer.value] if answer.question.is_length else record.real.u.tolist()
        self.moved = movement_formatter(model, False, record.real.motion_scale, values if model.field.exact else ())

    def _forces(self, stretch: ShownStretch, force: int) -> list[Cell]:
        """The real and the virtual section force."""
        states = (REAL, self.real), (VIRTUAL, self.virtual)
        return [
            stretch.formula(stretch.force(i, force), force_formatter(self.model, state, force)) for i, state in states
        ]

    def of_stretch(self, stretch: ShownStretch) -> Iterator[WorkRow]:
        batch = stretch.batch
        constant = (stretch.force(VIRTUAL, AXIAL), stretch.force(REAL, AXIAL), batch.compliance[AXIAL])
        is_simple_bar = not batch.first.bends and len(batch.stretches) == 1 and all(c.is_constant for c in constant)
        is_simple_bar |= batch.section.power_law is not None and len(batch.stretches) == 1
        for force in reversed(batch.forces):
            if batch.compliance[force]:
                yield self._bar(stretch) if is_simple_bar else self._elastic(stretch, force)
        if batch.section.bed is not None:
            yield self._bed(stretch, batch.section.bed)
        if stretch.j == 0:
            yield from (self._joint(stretch, joint) for joint in batch.first.joints)
        for cause, strains in stretch.states[REAL].loads.strains[stretch.j].items():
            if cause == "cracking":
                yield self._cracking(stretch, Curve.of(strains[MOMENT]))
            for force in reversed(batch.forces):
                if cause in _CAUSES and strains[force]:
                    yield self._imposed(stretch, cause, force, Curve.of(strains[force]), is_simple_bar)

    def _cracking(self, stretch: ShownStretch, curvature: Curve) -> WorkRow:
        from vwcalc.mechanics.nonlinear.cracking import Cracked

        assert isinstance(self.real, Cracked)
        batch, plain = stretch.batch, formatter(self.model, FORCE)
        moment = force_formatter(self.model, self.real, MOMENT)
        start, end = batch.cuts[stretch.j : stretch.j + 2]
        law, uncracked = self.real.law_at(batch.index, as_float(start + end) / 2), batch.compliance[MOMENT].constant
        assert law
        figures = law.beta, 1 / uncracked, 1 / (uncracked + law.softening)
        cells = [stretch.name, stretch.range(), *self._forces(stretch, MOMENT), moment.expr(law.moment)]
        cells += map(plain.expr, figures)
        columns, difference = ["member", "x", headed("M", moment.unit), "m", "M_cr", "β", "EI_I", "EI_II"], ""
        if self.real.shrinkage.loads:
            shrinkage = self.real.shrinkage_at(batch.index, as_float(start + end) / 2)
            cells.append(stretch.formula(shrinkage * law.warping, plain))
            columns, difference = [*columns, "Δκ"], " + Δκ"
        caption = f"Cracking: ∫ m·ζ·(M/EI_II − M/EI_I{difference}) dx, with ζ = 1 − β·(M_cr/M)²"
        if law.ramp:
            zeta = (abs(stretch.force(REAL, MOMENT).at(FLOATS, as_float(start + end) / 2)) - law.moment) * law.rise
            cells, columns = [*cells, plain.expr(zeta)], [*columns, "ζ midway"]
            caption = f"Cracking at M_cr: ∫ m·ζ·(M/EI_II − M/EI_I{difference}) dx, with ζ as compatibility needs it"
        caption += difference and ", and Δκ the further curvature that shrinkage gives the cracked section"
        work = integral(self.field, [stretch.force(VIRTUAL, MOMENT), curvature], start, end)
        return WorkRow(caption, (*columns, "∫"), cells, work)

    def _work(self, stretch: ShownStretch, force: int) -> Scalar:
        virtual, real = (along.forces[stretch.j] for along in stretch.states)
        return StretchIntegral(stretch.batch, stretch.j).over(force, virtual[force], real[force])

    def _elastic(self, stretch: ShownStretch, force: int) -> WorkRow:
        big, stiffness = LETTERS[force], STIFFNESSES[force]
        small, unit = big.lower(), force_formatter(self.model, self.real, force).unit
        rigidity = stretch.formula(stretch.batch.section.stiffness[force] or Curve(), formatter(self.model, FORCE))
        caption = f"{stretch.batch.first.effect(force).capitalize()}: ∫ {big}·{small}/{stiffness} dx"
        columns = "member", "x", headed(big, unit), small, stiffness, "∫"
        cells = [stretch.name, stretch.range(), *self._forces(stretch, force), rigidity]
        return WorkRow(caption, columns, cells, self._work(stretch, force))

    def _bed(self, stretch: ShownStretch, k: Scalar) -> WorkRow:
        virtual, real = (along.forces[stretch.j] for along in stretch.states)
        shown = [
            formatter(self.model, (1, -1, 0), 10 * s.force_scale / self.field.sample(stretch.batch.length))
            for s in (self.real, self.virtual)
        ]
        pressures = [stretch.formula(forces.p, each) for forces, each in zip((real, virtual), shown)]
        return WorkRow(
            "Elastic bed: ∫ P·p/k dx, with P = −k·v its pressure",
            ("member", "x", headed("P", shown[0].unit), "p", "k", "∫"),
            [stretch.name, stretch.range(), *pressures, formatter(self.model, FORCE).expr(k)],
            bed(virtual, real, StretchIntegral(stretch.batch, stretch.j)),
        )

    def _joint(self, stretch: ShownStretch, joint: JointSpring) -> WorkRow:
        structure, (end, force, k), big = self.model.structure, joint, LETTERS[joint.force]
        states = (self.real, stretch.states[REAL]), (self.virtual, stretch.states[VIRTUAL])
        real, virtual = (state.at_ends(stretch.batch, along.loads)[end][force] for state, along in states)
        shown = [force_formatter(self.model, state, force) for state, _ in states]
        node = structure.names[stretch.batch.first.nodes[end]]
        return WorkRow(
            f"Joint springs against the {FORCE_NAMES[force]}",
            ("joint", headed(big, shown[0].unit), big.lower(), "k", f"{big}·{big.lower()}/k"),
            [
                node if structure.is_beam else f"{stretch.name} at {node}",
                shown[0].expr(real),
                shown[1].expr(virtual),
                shown[0].expr(k),
            ],
            real * virtual / k,
        )

    def _bar(self, stretch: ShownStretch) -> WorkRow:
        model, batch, forces = self.model, stretch.batch, self._forces(stretch, AXIAL)
        along, pull = formatter(model, LENGTH), formatter(model, FORCE)
        N, stiffness = headed("N", pull.unit), (batch.section.stiffness[AXIAL] or Curve()).constant
        if law := batch.section.power_law:
            e = extension(
                self.field, law, self.field.clean(self.real.basic[batch.index, 0], self.real.force_scale / 100)
            )
            columns = "bar", N, "n", headed("e", self.moved.unit), "n·e"
            cells: list[Cell] = [stretch.name, *forces, self.moved.expr(e)]
            return WorkRow(
                "Non-linear bars: e = (N/b)^(1/c)", columns, cells, e * stretch.force(VIRTUAL, AXIAL).constant
            )
        if batch.first.type == "spring":
            cells = [stretch.name, *forces, pull.expr(stiffness / batch.length)]
            return WorkRow("Spring members", ("spring", N, "n", "k", "N·n/k"), cells, self._work(stretch, AXIAL))
        cells = [stretch.name, along.expr(batch.length), *forces, pull.expr(stiffness)]
        return WorkRow(
            "Bars", ("bar", headed("L", along.unit), N, "n", "EA", "N·n·L/EA"), cells, self._work(stretch, AXIAL)
        )

    def _imposed(self, stretch: ShownStretch, cause: str, force: int, strain: Curve, is_simple_bar: bool) -> WorkRow:
        ends, small = stretch.batch.cuts[stretch.j : stretch.j + 2], LETTERS[force].lower()
        work = integral(self.field, [stretch.force(VIRTUAL, force), strain], *ends)
        virtual = self._forces(stretch, force)[1]
        if is_simple_bar:
            cells: list[Cell] = [stretch.name, virtual, self.moved.expr(integral(self.field, [strain], *ends))]
            gaps = ", or the gap that has closed" if cause == "misfit" and stretch.batch.first.one_way else ""
            caption = f"{_CAUSES[cause]} of bars: ΔL is the free change of length{gaps}"
            return WorkRow(caption, ("bar", "n", headed("ΔL", self.moved.unit), "n·ΔL"), cells, work)
        letter, meaning = ("ε", "strain") if force == AXIAL else ("κ", "curvature")
        caption = f"{_CAUSES[cause]}: ∫ {small}·{letter} dx, with {letter} the free {meaning}"
        cells = [stretch.name, stretch.range(), virtual, stretch.formula(strain, formatter(self.model, FORCE))]
        return WorkRow(caption, ("member", "x", small, letter, "∫"), cells, work)

    def of_supports(self) -> Iterator[WorkRow]:
        model, structure, work = self.model, self.model.structure, self.answer.work
        assert work
        settlements = self.real.actions.settlements.tolist()
        for k, (node, direction, stiffness, gap, _) in enumerate(structure.links):
            if not ((settlement := settlements[k]) or stiffness):
                continue
            axes = [i for i in range(6) if direction[i]]
            name = f"{structure.names[node]}, {DIRECTIONS[axes[0]] if len(axes) == 1 else 'normal'}"
            R, r = (force_formatter(model, s, axes[0]).expr(s.link_forces[k]) for s in (self.real, self.virtual))
            if stiffness:
                cells: list[Cell] = [name, R, r, formatter(model, FORCE).expr(stiffness)]
                yield WorkRow(
                    "Springs at supports", ("support", "R", "r", "k", "R·r/k"), cells, work.links["spring"][k]
                )
            if settlement:
                moved = movement_formatter(model, turns=True) if is_angular(axes[0]) else self.moved
                cells = [name, r, (moved.expr(settlement), f" {moved.unit}".rstrip())]
                yield WorkRow(
                    "Settlement" if gap is None else "Stops: Δs is the gap that has closed",
                    ("support", "r", "Δs", "−r·Δs"),
                    cells,
                    work.links["settlement"][k],
                )


def _tables(answer: Answer, entries: Sequence[WorkRow], whole: bool, full: bool) -> Iterator[Table]:
    shown, groups = formatter_of(answer), dict[str, list[WorkRow]]()
    for entry in entries:
        groups.setdefault(entry.caption, []).append(entry)
    for caption, group in groups.items():
        if not all(shown.is_zero(entry.work) for entry in group):
            *columns, last = group[0].columns
            rows = [[*entry.cells, shown.expr(entry.work), share(answer, entry.work)] for entry in group]
            subtotal = shown.expr(sum(entry.work for entry in group))
            total = ["Σ", *[""] * (len(columns) - 1), subtotal, ""] if len(rows) > 1 and whole else None
            if len(rows) > MOST_ROWS and not full:
                rest = shown.expr(sum(entry.work for entry in group[MOST_ROWS:]))
                rows[MOST_ROWS:] = [[f"{len(rows) - MOST_ROWS:,} more (--full)", *[""] * (len(columns) - 1), rest, ""]]
            table = Table(caption, [*columns, headed(last, shown.unit), "share"], rows, total)
            yield without_empty_columns(table, implied=STIFFNESSES)


def by_member(answer: Answer, members: Sequence[int], caption: str) -> Table:
    """The answer split by member and by term."""
    model, work, shown = answer.structural, answer.work, formatter_of(answer)
    assert work
    count, sums = len(model.structure.members), work.terms()
    terms = [
        t
        for t in sums
        if t in terms_of(answer) or any(not shown.is_zero(work.members[t][m]) for m in members if t in work.members)
    ]

    def is_listed(m: int) -> bool:
        """An arm or a rigid end does no work, unless it is heated."""
        is_rigid = model.structure.inner.is_rigid(model.structure.members[m].nodes)
        return not is_rigid or any(not shown.is_zero(a[m]) for a in work.members.values())

    parts = [(model.structure.label(m), {t: a[m] for t, a in work.members.items()}) for m in members if is_listed(m)]
    if rest := count - len(members):
        parts.append((counted(rest, "other"), {t: a.sum() - a[list(members)].sum() for t, a in work.members.items()}))
    supports = {t: a.sum() for t, a in work.links.items()}
    if any(not shown.is_zero(value) for value in supports.values()):
        parts.append(("supports", supports))

    def row(name: str, values: dict[str, Scalar]) -> list[Cell]:
        total = sum(values.values())
        each = [shown.expr(values[t]) if t in values else "" for t in terms] if len(terms) > 1 else []
        return [name, *each, shown.expr(total), share(answer, total)]

    columns = [
        "member",
        *(terms if len(terms) > 1 else ()),
        headed("total" if len(terms) != 1 else terms[0], shown.unit),
        "share",
    ]
    return without_empty_columns(Table(caption, columns, [row(*part) for part in parts], [*row("Σ", sums)[:-1], ""]))
