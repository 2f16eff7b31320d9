"""What `diff` shows."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence

from vwcalc.algebra.formula.tree import Number
from vwcalc.errors import counted, listed
from vwcalc.present.data.diff import FileDiff, bounds_of, states_of
from vwcalc.present.sheets.sheet import (
    Block,
    Cell,
    Heading,
    Paragraph,
    Share,
    Table,
    Title,
    cautions,
    headed,
    without_empty_columns,
)
from vwcalc.studies.diff.changes import Cause, Change, Figure
from vwcalc.studies.diff.verdicts import Standing, Verdict

MOST_EXPLAINED = 6


def diff_sheet(old: str, new: str, diffs: Sequence[FileDiff], tolerance: float | None, full: bool) -> Iterator[Block]:
    yield Title(f"From {old} to {new}")
    unchanged = []
    for diff in diffs:
        if diff.file and not (full or diff.exceeds(0) or diff.verdicts):
            unchanged.append(diff.file)
            continue
        if diff.file:
            yield Heading(diff.file)
        yield from [Paragraph(f"not compared: {diff.reason}", "fail")] if diff.reason else _file(diff, full)
    if unchanged:
        yield Heading("Unchanged")
        yield Paragraph(listed(unchanged, most=12))
    if tolerance is not None:
        yield Heading("Tolerance", 3)
        yield from _conclusion(diffs, tolerance)


def _file(diff: FileDiff, full: bool) -> Iterator[Block]:
    compared = [change for change in diff.changes if change.is_compared]
    moved, has_cases = [c for c in compared if not c.is_same], len({change.case for change in diff.changes}) > 1
    yield from _summary(diff)
    yield from cautions(diff.warnings, with_files=True)
    if shown := [change for change in compared if change.is_shown and change.new]:
        yield without_empty_columns(_answers(shown, has_cases))
    if hidden := sum(not change.is_shown for change in moved):
        yield Paragraph(f"--full adds {hidden:,} more that changed, in cases that do not govern.", "remark")
    if diff.verdicts:
        yield without_empty_columns(_verdicts(diff.verdicts, has_cases, full))
    for reason, changes in _by_reason(change for change in diff.changes if not change.is_compared).items():
        yield without_empty_columns(_not_compared(reason, changes, has_cases, full))
    explained = [change for change in moved if change.causes]
    largest = sorted(explained, key=lambda change: -abs(change.weight or 0))[: None if full else MOST_EXPLAINED]
    chosen = set(map(id, largest))
    yield from (_causes(change, has_cases) for change in explained if id(change) in chosen)
    if left := len(explained) - len(largest):
        yield Paragraph(f"--full gives the causes of {left:,} more.", "remark")
    for reason, changes in _by_reason(change for change in moved if change.reason).items():
        yield Paragraph(f"No causes for {listed(dict.fromkeys(c.label for c in changes), 'or')}: {reason}.", "remark")


def _summary(diff: FileDiff) -> Iterator[Paragraph]:
    compared = [change for change in diff.changes if change.is_compared]
    stated = [change for change in compared if not change.aspect]
    answers = f"{sum(not change.is_same for change in stated):,} of {counted(len(stated), 'answer')} changed"
    if further := len(compared) - len(stated):
        answers += f"; {counted(further, 'further value')} changed"
    parts = [answers if compared else "No answer was compared", *_about_checks(diff.verdicts)]
    yield Paragraph("; ".join(parts if compared or diff.verdicts else parts[:1]), "answer")
    if compared and (apart := len(diff.changes) - len(compared)):
        yield Paragraph(f"{apart:,} more could not be compared.")
    if renamed := {f"{change.case} was {change.old_case}": None for change in diff.changes if change.old_case}:
        yield Paragraph(f"A family's cases are matched by their factors: {listed(renamed, most=4)}.", "remark")


def _about_checks(verdicts: Sequence[Verdict]) -> list[str]:
    turned = sum(bool(v.old and v.new and v.old.passed != v.new.passed) for v in verdicts)
    kinds = (
        ("bound", "changed", [v for v in verdicts if bounds_of(v)[1:]]),
        ("check", "added", [v for v in verdicts if not v.old]),
        ("check", "dropped", [v for v in verdicts if not v.new]),
    )
    found = [f"{counted(turned, 'verdict')} changed"] if turned else []
    found += [f"{counted(len({(v.name, v.kind) for v in some}), noun)} {verb}" for noun, verb, some in kinds if some]
    return found or ["no verdict changed"]


def _by_reason(changes: Iterable[Change]) -> dict[str, list[Change]]:
    groups: dict[str, list[Change]] = {}
    for change in changes:
        groups.setdefault(change.reason, []).append(change)
    return groups


def _cases(first: str, count: int) -> str:
    return f"{first} and {count - 1:,} more" if count > 1 else first


def _unit(change: Change) -> str:
    """A formula in symbols carries its units in them."""
    return change.unit if any(figure and figure.number is not None for figure in (change.old, change.new)) else ""


def _cell(figure: Figure | None) -> Cell:
    return figure.shown if figure else ""


def _per_cent(ratio: float | None) -> Cell:
    return "" if ratio is None or math.isinf(ratio) else Number(float(f"{100 * ratio:.3g}"))


def _answers(changes: Sequence[Change], has_cases: bool) -> Table:
    rows = [
        [c.label, c.case if has_cases else "", *map(_cell, (c.old, c.new, c.change)), _unit(c), _per_cent(c.ratio)]
        for c in changes
    ]
    return Table("", ["answer", "case", "old", "new", "change", "unit", "%"], rows)


def _verdicts(verdicts: Sequence[Verdict], has_cases: bool, full: bool) -> Table:
    """The cases that went the same way share a row, with the figures of the worst."""

    def use(verdict: Verdict) -> float:
        return round(max(side.utilisation or 0 for side in (verdict.old, verdict.new) if side), 9)

    def words(state: str, side: Standing | None) -> str:
        return f"{state} ({Share(side.utilisation)})" if side and side.utilisation is not None else state

    groups: dict[object, list[Verdict]] = {}
    for verdict in verdicts:
        groups.setdefault((verdict.name, verdict.kind, *states_of(verdict), full and verdict.case), []).append(verdict)
    rows = []
    for group in groups.values():
        worst = max(group, key=use)
        against = ", then ".join(bounds_of(worst))
        case = _cases(worst.case, len(group)) if has_cases else ""
        rows.append(
            [worst.name, case, f"{worst.kind} {against}", *map(words, states_of(worst), (worst.old, worst.new))]
        )
    return Table("Checks that differ", ["answer", "case", "check", "old", "new"], rows)


def _not_compared(reason: str, changes: Iterable[Change], has_cases: bool, full: bool) -> Table:
    """The cases of one question share a row, which then has no figures."""
    groups: dict[object, list[Change]] = {}
    for change in changes:
        groups.setdefault((change.question, full and change.case), []).append(change)
    rows = [
        [c.label, _cases(c.case, len(others) + 1), "", "", ""]
        if others
        else [c.label, c.case if has_cases else "", _cell(c.old), _cell(c.new), _unit(c)]
        for c, *others in groups.values()
    ]
    return Table(f"Not compared: {reason}", ["answer", "case", "old", "new", "unit"], rows)


def _causes(change: Change, has_cases: bool) -> Table:
    def name(cause: Cause) -> str:
        if cause.gathers == 1:
            return cause.name
        return f"{cause.name} ({cause.gathers:,} members)" if cause.name else f"{cause.gathers:,} others"

    rows = [[name(c), c.part.shown, "" if c.share is None else Share(c.share)] for c in change.causes or ()]
    caption = f"Why {change.label} changed" + (f" in {change.case}" if has_cases else "")
    columns = ["cause", headed("part", change.unit if change.change and change.change.number else ""), "share"]
    return without_empty_columns(Table(caption, columns, rows, ["sum", _cell(change.change), ""]))


def _conclusion(diffs: Sequence[FileDiff], tolerance: float) -> Iterator[Paragraph]:
    allowed, moved, left = f"{100 * tolerance:g} %", dict[str, None](), dict[str, None]()
    for diff in diffs:
        left |= {diff.file: None} if diff.reason else {}
        for change in (change for change in diff.changes if change.exceeds(tolerance)):
            name = f"{change.label} in {diff.file}" if diff.file else change.label
            (moved if change.is_compared and change.weight is not None else left)[name] = None
    for names, words in ((moved, f"moved by more than {allowed}"), (left, f"not known to be within {allowed}")):
        if names:
            yield Paragraph(f"{words}: {listed(names)}", "fail")
    if not (moved or left):
        yield Paragraph(f"no answer moved by more than {allowed}", "pass")
