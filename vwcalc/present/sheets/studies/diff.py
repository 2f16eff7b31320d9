"""What `diff` shows."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence

from vwcalc.algebra.formula.tree import Number
from vwcalc.errors import capitalised, counted, listed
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
        yield from [Paragraph(f"not compared: {diff.reason}", "fail")] if diff.reason else _file(diff, tolerance, full)
    if unchanged:
        yield Heading("Unchanged")
        yield Paragraph(listed(unchanged, most=12))
    if tolerance is not None:
        yield Heading("Tolerance", 3)
        yield _conclusion(diffs, tolerance)


def _file(diff: FileDiff, tolerance: float | None, full: bool) -> Iterator[Block]:
    compared = [change for change in diff.changes if change.is_compared]
    moved, has_cases = [c for c in compared if not c.is_same], len({change.case for change in diff.changes}) > 1
    yield Paragraph(_summary(diff, len(compared), len(moved)), "answer")
    yield from cautions(diff.warnings)
    if shown := [change for change in compared if change.is_shown and change.new]:
        yield without_empty_columns(_answers(shown, tolerance, has_cases))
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


def _summary(diff: FileDiff, compared: int, moved: int) -> str:
    parts = [f"{moved:,} of {counted(compared, 'answer')} changed"] if compared else []
    turned = sum(bool(verdict.old and verdict.new) for verdict in diff.verdicts)
    parts += [f"{counted(turned, 'verdict') if turned else 'no verdict'} changed"]
    parts += [f"{counted(odd, 'check')} in one file only"] if (odd := len(diff.verdicts) - turned) else []
    parts += [f"{counted(apart, 'answer')} not compared"] if (apart := len(diff.changes) - compared) else []
    return capitalised("; ".join(parts))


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


def _answers(changes: Sequence[Change], tolerance: float | None, has_cases: bool) -> Table:
    rows = [
        [
            change.name,
            change.case if has_cases else "",
            *map(_cell, (change.old, change.new, change.change)),
            _unit(change),
            _per_cent(change.ratio),
            "" if tolerance is None or not change.exceeds(tolerance) else "open" if change.ratio is None else "over",
        ]
        for change in changes
    ]
    return Table("", ["answer", "case", "old", "new", "change", "unit", "%", "tolerance"], rows)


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


def _conclusion(diffs: Sequence[FileDiff], tolerance: float) -> Paragraph:
    changes, allowed = [change for diff in diffs for change in diff.changes], f"{100 * tolerance:g} %"
    over = [change for change in changes if change.exceeds(tolerance)]
    moved = sum(change.is_compared and change.ratio is not None for change in over)
    counts = {
        f"{counted(moved, 'answer')} moved by more than {allowed}": moved,
        f"{counted(len(over) - moved, 'answer')} could not be held to {allowed}": len(over) - moved,
        f"{counted(files := sum(bool(diff.reason) for diff in diffs), 'file')} could not be compared": files,
    }
    faults = listed(words for words, count in counts.items() if count)
    return Paragraph(faults, "fail") if faults else Paragraph(f"no answer moved by more than {allowed}", "pass")
