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
    quiet = [diff for diff in diffs if diff.file and not (full or diff.exceeds(0) or diff.verdicts or _moved(diff))]
    for diff in (diff for diff in diffs if not any(diff is each for each in quiet)):
        yield from [Heading(diff.file)] if diff.file else ()
        yield from [Paragraph(f"Not compared: {diff.reason}.", "fail")] if diff.reason else _file(diff, tolerance, full)
    if quiet:
        yield Heading(f"Unchanged: {listed((diff.file for diff in quiet), most=12)}", 3)
    if tolerance is not None:
        yield _conclusion(diffs, tolerance)


def _moved(diff: FileDiff) -> list[Change]:
    return [change for change in diff.changes if change.is_compared and not change.is_same]


def _file(diff: FileDiff, tolerance: float | None, full: bool) -> Iterator[Block]:
    moved, compared = _moved(diff), sum(change.is_compared for change in diff.changes)
    apart = [change for change in diff.changes if not change.is_compared]
    words = f"{len(moved):,} of {counted(compared, 'answer')} changed" if compared else "No answer was compared"
    verdicts = counted(len(diff.verdicts), "verdict") if diff.verdicts else "no verdict"
    yield Paragraph(f"{words}, and {verdicts}." if compared else f"{words}.", "answer")
    yield from cautions(diff.warnings)
    shown = [change for change in diff.changes if change.is_compared and change.is_shown and change.new]
    if tolerance is not None:
        shown = [c for c in diff.changes if any(c is each for each in (*shown, *_furthest(moved, tolerance)))]
    if shown:
        yield without_empty_columns(_answers(shown, tolerance, len({change.case for change in diff.changes}) > 1))
    if hidden := len(moved) - sum(not change.is_same for change in shown):
        yield Paragraph(f"These cases govern; --full adds the {hidden:,} others that changed.", "remark")
    if diff.verdicts:
        yield without_empty_columns(_verdicts(diff.verdicts, full))
    yield from _with_reasons("Not compared", apart, "fail", full)
    explained = [change for change in shown if change.causes and not change.is_same]
    largest = sorted(explained, key=lambda change: -abs(change.ratio or 0))[: None if full else MOST_EXPLAINED]
    yield from (_causes(change, diff) for change in explained if any(change is each for each in largest))
    if explained[len(largest) :]:
        yield Paragraph(f"--full gives the causes of {len(explained) - len(largest):,} more.", "remark")
    yield from _with_reasons("No causes", [change for change in moved if change.reason], "remark", full)


def _furthest(moved: Iterable[Change], tolerance: float) -> Iterable[Change]:
    """Of each question, the case that is furthest past the tolerance."""
    over = sorted((change for change in moved if change.exceeds(tolerance)), key=lambda c: round(abs(c.ratio or 0), 9))
    return {change.question: change for change in over}.values()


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
            change.unit if any(figure and figure.number is not None for figure in (change.old, change.new)) else "",
            _per_cent(change.ratio),
            "over" if tolerance is not None and change.exceeds(tolerance) else "",
        ]
        for change in changes
    ]
    return Table("", ["answer", "case", "old", "new", "change", "unit", "%", "tolerance"], rows)


def _verdicts(verdicts: Sequence[Verdict], full: bool) -> Table:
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
        case = worst.case + (f" and {len(group) - 1:,} more" if group[1:] else "")
        rows.append(
            [worst.name, case, f"{worst.kind} {against}", *map(words, states_of(worst), (worst.old, worst.new))]
        )
    return Table("Verdicts that changed", ["answer", "case", "check", "old", "new"], rows)


def _with_reasons(lead: str, changes: Iterable[Change], role: str, full: bool) -> Iterator[Paragraph]:
    groups: dict[str, dict[str, list[Change]]] = {}
    for change in changes:
        groups.setdefault(change.reason, {}).setdefault(change.name, []).append(change)
    for reason, by_name in groups.items():
        most = 10**9 if full else 3
        names = (f"{name} ({listed((c.case for c in some), most=most)})" for name, some in by_name.items())
        yield Paragraph(f"{lead} for {listed(names, most=2 * most)}: {reason}.", role)


def _causes(change: Change, diff: FileDiff) -> Table:
    def name(cause: Cause) -> str:
        return cause.name if cause.gathers == 1 else f"{cause.name or 'the rest'} ({cause.gathers:,})"

    rows = [[name(c), c.part.shown, "" if c.share is None else Share(c.share)] for c in change.causes or ()]
    case = f" in {change.case}" if any(other.case != change.case for other in diff.changes) else ""
    is_number = change.change and change.change.number is not None
    columns = ["cause", headed("part", change.unit if is_number else ""), "share"]
    return without_empty_columns(
        Table(f"Why {change.name} changed{case}", columns, rows, ["sum", _cell(change.change), ""])
    )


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
