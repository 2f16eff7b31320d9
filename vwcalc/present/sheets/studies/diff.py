"""What `diff` shows."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence

from vwcalc.algebra.formula.tree import Number
from vwcalc.errors import counted, listed
from vwcalc.present.data.diff import FileDiff, states_of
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
from vwcalc.studies.diff.changes import Cause, Change, Figure, Standing, Verdict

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
    yield from _summary(diff, len(compared), len(moved))
    yield from cautions(diff.warnings)
    if shown := [change for change in compared if change.is_shown and change.new]:
        yield without_empty_columns(_answers(shown, has_cases))
    if hidden := sum(not change.is_shown for change in moved):
        yield Paragraph(f"--full adds {hidden:,} more that changed, in cases that do not govern.", "remark")
    if diff.verdicts:
        yield without_empty_columns(_verdicts(diff.verdicts, has_cases, full))
    for reason, changes in _by_reason(change for change in diff.changes if not change.is_compared).items():
        yield without_empty_columns(_not_compared(reason, changes, has_cases, full))
    explained = [change for change in moved if change.causes]
    largest = sorted(explained, key=lambda change: -abs(change.ratio or 0))[: None if full else MOST_EXPLAINED]
    chosen = set(map(id, largest))
    yield from (_causes(change, has_cases) for change in explained if id(change) in chosen)
    if left := len(explained) - len(largest):
        yield Paragraph(f"--full gives the causes of {left:,} more.", "remark")
    for reason, changes in _by_reason(change for change in moved if change.reason).items():
        yield Paragraph(f"No causes for {listed(dict.fromkeys(c.name for c in changes), 'or')}: {reason}.", "remark")


def _summary(diff: FileDiff, compared: int, moved: int) -> Iterator[Paragraph]:
    turned = sum(bool(verdict.old and verdict.new) for verdict in diff.verdicts)
    answers = f"{moved:,} of {counted(compared, 'answer')}"
    verdicts = counted(turned, "verdict") if turned else "no verdict"
    yield Paragraph(f"{answers} changed; {verdicts} changed" if compared else "No answer was compared", "answer")
    if compared and (apart := len(diff.changes) - compared):
        yield Paragraph(f"{apart:,} more could not be compared.")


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
        [c.name, c.case if has_cases else "", *map(_cell, (c.old, c.new, c.change)), _unit(c), _per_cent(c.ratio)]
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
        against = ", then ".join(dict.fromkeys(side.against for side in (worst.old, worst.new) if side))
        case = _cases(worst.case, len(group)) if has_cases else ""
        rows.append(
            [worst.name, case, f"{worst.kind} {against}", *map(words, states_of(worst), (worst.old, worst.new))]
        )
    return Table("Verdicts that differ", ["answer", "case", "check", "old", "new"], rows)


def _not_compared(reason: str, changes: Iterable[Change], has_cases: bool, full: bool) -> Table:
    """The cases of one question share a row, which then has no figures."""
    groups: dict[object, list[Change]] = {}
    for change in changes:
        groups.setdefault((change.question, full and change.case), []).append(change)
    rows = [
        [c.name, _cases(c.case, len(others) + 1), "", "", ""]
        if others
        else [c.name, c.case if has_cases else "", _cell(c.old), _cell(c.new), _unit(c)]
        for c, *others in groups.values()
    ]
    return Table(f"Not compared: {reason}", ["answer", "case", "old", "new", "unit"], rows)


def _causes(change: Change, has_cases: bool) -> Table:
    def name(cause: Cause) -> str:
        if cause.gathers == 1:
            return cause.name
        return f"{cause.name} ({cause.gathers:,} members)" if cause.name else f"{cause.gathers:,} others"

    rows = [[name(c), c.part.shown, "" if c.share is None else Share(c.share)] for c in change.causes or ()]
    caption = f"Why {change.name} changed" + (f" in {change.case}" if has_cases else "")
    columns = ["cause", headed("part", change.unit if change.change and change.change.number else ""), "share"]
    return without_empty_columns(Table(caption, columns, rows, ["sum", _cell(change.change), ""]))


def _conclusion(diffs: Sequence[FileDiff], tolerance: float) -> Iterator[Paragraph]:
    allowed, moved, left = f"{100 * tolerance:g} %", dict[str, None](), dict[str, None]()
    for diff in diffs:
        left |= {diff.file: None} if diff.reason else {}
        for change in (change for change in diff.changes if change.exceeds(tolerance)):
            name = f"{change.name} in {diff.file}" if diff.file else change.name
            (moved if change.is_compared and change.ratio is not None else left)[name] = None
    for names, words in ((moved, f"moved by more than {allowed}"), (left, f"not known to be within {allowed}")):
        if names:
            yield Paragraph(f"{words}: {listed(names)}", "fail")
    if not (moved or left):
        yield Paragraph(f"no answer moved by more than {allowed}", "pass")
