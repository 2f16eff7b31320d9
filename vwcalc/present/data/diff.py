"""The JSON and the rows of `diff`."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

from vwcalc.errors import Finding
from vwcalc.present.data.common import SCHEMA, Datum, HeadingData, Rows, warnings_data
from vwcalc.studies.diff.changes import Change, Figure
from vwcalc.studies.diff.verdicts import Verdict

_COLUMNS = ("name", "case", "old", "new", "change", "unit", "cause", "part", "within", "verdict", "reason", "aspect")


class FileDiff(NamedTuple):
    file: str  # its name in both folders; empty where two files were named
    heading: HeadingData | None = None  # of the new file
    changes: Sequence[Change] = ()
    verdicts: Sequence[Verdict] = ()
    warnings: Sequence[Finding] = ()
    reason: str = ""  # why the files were not compared
    errors: Sequence[Finding] = ()
    exit_code: int = 0  # of those errors

    def exceeds(self, tolerance: float) -> bool:
        return bool(self.reason) or any(change.exceeds(tolerance) for change in self.changes)


def _datum(figure: Figure | None) -> Datum | None:
    return figure.datum if figure else None


def _change_data(change: Change, tolerance: float | None) -> dict[str, Any]:
    return {
        "name": change.name,
        "case": change.case,
        "old": _datum(change.old),
        "new": _datum(change.new),
        "change": _datum(change.change),
        "unit": change.unit,
        "causes": None if change.causes is None else {cause.name: cause.part.datum for cause in change.causes},
        "reason": change.reason or None,
        "within": None if tolerance is None else not change.exceeds(tolerance),
    } | {key: value for key, value in (("aspect", change.aspect), ("old_case", change.old_case)) if value}


def _verdict_data(verdict: Verdict) -> dict[str, Any]:
    old, new = (side and side._asdict() for side in (verdict.old, verdict.new))
    return verdict._asdict() | {"old": old, "new": new}


def diff_data(diffs: Sequence[FileDiff], tolerance: float | None) -> dict[str, Any]:
    """Two folders have the keys of two files, and each entry names its file."""
    data: dict[str, Any] = {"schema": SCHEMA} if diffs[0].file else {**(diffs[0].heading or {})}
    data |= {"results": [], "further": [], "unmatched": [], "verdicts": []}
    for diff in diffs:
        file = {"file": diff.file} if diff.file else {}
        for change in diff.changes:
            key = "further" if change.aspect else "results" if change.is_shared else "unmatched"
            data[key].append(file | _change_data(change, tolerance))
        data["verdicts"] += [file | _verdict_data(verdict) for verdict in diff.verdicts]
    if diffs[0].file:
        data["files"] = [{"file": diff.file, "reason": diff.reason or None} for diff in diffs]
    data["within"] = None if tolerance is None else not any(diff.exceeds(tolerance) for diff in diffs)
    return data | {"warnings": warnings_data([warning for diff in diffs for warning in diff.warnings])}


def diff_rows(diffs: Sequence[FileDiff], tolerance: float | None) -> Rows:
    """A row for each answer, and under it one for each cause, which leaves the answer's figures empty."""
    columns = ("file",) * bool(diffs[0].file) + _COLUMNS
    yield columns
    for diff in diffs:
        rows: list[dict[str, Any]] = [{"reason": diff.reason}] if diff.reason else []
        verdicts: dict[tuple[str, str], list[str]] = {}
        for verdict in diff.verdicts:
            verdicts.setdefault(verdict[:2], []).append(_verdict_words(verdict))
        for change in diff.changes:
            words = "" if change.aspect else "; ".join(verdicts.get(change[:2], ()))
            rows.append(_change_data(change, tolerance) | {"verdict": words})
            own = {"name": change.name, "case": change.case, "unit": change.unit, "aspect": change.aspect or None}
            rows += [own | {"cause": cause.name, "part": cause.part.datum} for cause in change.causes or ()]
        yield from ([(row | {"file": diff.file}).get(column) for column in columns] for row in rows)


def _verdict_words(verdict: Verdict) -> str:
    bounds = bounds_of(verdict)
    return f"{verdict.kind} {' to '.join(states_of(verdict))}" + (f" ({', then '.join(bounds)})" if bounds[1:] else "")


def bounds_of(verdict: Verdict) -> list[str]:
    return list(dict.fromkeys(side.against for side in (verdict.old, verdict.new) if side))


def states_of(verdict: Verdict) -> list[str]:
    words = {True: "passed", False: "failed", None: "open"}
    return [words[side.passed] if side else "none" for side in (verdict.old, verdict.new)]
