"""The job of `diff`, for two files or two folders. One bad file is reported, and the rest are compared."""

from __future__ import annotations

import math
import os
from functools import partial

from vwcalc.answering.run import Run, execute, guarded, refuse_warnings
from vwcalc.answering.solution import Choices, SolvedModel
from vwcalc.cli import console, jobs
from vwcalc.cli.corpus import problem_files
from vwcalc.cli.options import Options
from vwcalc.errors import InputError, VwcalcError, internal_failure
from vwcalc.present.data.common import heading
from vwcalc.present.data.diff import FileDiff, diff_data, diff_rows
from vwcalc.present.sheets.studies.diff import diff_sheet
from vwcalc.reading.syntax.document import Document
from vwcalc.studies.diff.changes import Comparison
from vwcalc.studies.diff.pairing import asked_in, pairs
from vwcalc.studies.diff.verdicts import verdicts


def compare(old: str, new: str, given: Options, tolerance_text: str | None) -> int:
    tolerance = None if tolerance_text is None else _share(tolerance_text)
    jobs.settings_of(given)  # a wrong option is refused once, not for every file
    if old == new == "-":
        raise InputError("only one of the files can come from standard input")
    if os.path.isdir(old) or os.path.isdir(new):
        diffs = _folders(old, new, given, tolerance)
    else:
        documents = Document.from_file(old), Document.from_file(new)
        with console.patience():
            diffs = [compare_files(*documents, given, tolerance)]
    for each in diffs:
        console.print_findings(each.warnings, are_warnings=True)
        console.print_findings(each.errors)
    sheet = partial(diff_sheet, old, new, diffs, tolerance, given.full)
    jobs.show(
        jobs.style(given).written(sheet, partial(diff_data, diffs, tolerance), partial(diff_rows, diffs, tolerance))
    )
    has_moved = tolerance is not None and any(each.exceeds(tolerance) for each in diffs)
    return min((each.exit_code for each in diffs if each.exit_code), default=int(has_moved))


def _share(text: str) -> float:
    """A bare 1 could be 1 %, 100 % or 1 mm."""
    figure = text.strip().removesuffix("%")
    try:
        per_cent = float(figure)
    except ValueError:
        per_cent = math.nan
    if not 0 <= per_cent < math.inf or (per_cent and "%" not in text):
        hint = "write it with its sign, as in --tolerance 1%"
        raise InputError(f"--tolerance {text}: expected a percentage of the old answer, 0 % or more", hint=hint)
    return per_cent / 100


def _folders(old: str, new: str, given: Options, tolerance: float | None) -> list[FileDiff]:
    for path, other in ((old, new), (new, old)):
        if not os.path.isdir(path):
            fault = f"{other} is a folder, and {path} {'is not' if os.path.exists(path) else 'does not exist'}"
            raise InputError(fault, hint="name two files or two folders")
    before, after = ({os.path.relpath(path, top): path for path in problem_files([top])} for top in (old, new))
    if not (names := sorted(before | after)):
        raise InputError("nothing was compared", hint="neither folder holds a problem file")
    diffs = []
    with console.progress("Comparing", len(names)) as advance:
        for name in names:
            if name in before and name in after:
                diffs.append(_in_folders(before[name], after[name], given, tolerance)._replace(file=name))
            else:
                diffs.append(FileDiff(name, reason=f"only the {'old' if name in before else 'new'} folder has it"))
            advance()
    return diffs


def _in_folders(old: str, new: str, given: Options, tolerance: float | None) -> FileDiff:
    try:
        return compare_files(Document.from_file(old), Document.from_file(new), given, tolerance)
    except Exception as failure:
        error = failure if isinstance(failure, VwcalcError) else internal_failure(failure)
        findings = [finding._replace(file=finding.file or new) for finding in error.findings]
        reason = findings[0].headline().splitlines()[0]
        return FileDiff("", reason=reason, errors=findings, exit_code=error.exit_code)


def compare_files(old: Document, new: Document, given: Options, tolerance: float | None = None) -> FileDiff:
    settings, in_full = jobs.settings_of(given), given.full or given.format in ("json", "csv")
    job = partial(_compare, old, Choices(given.case, defers_work=True), in_full, tolerance)
    found = execute(new, settings, job, partial(console.progress, "Working exactly"))
    refuse_warnings(settings, found.warnings)
    return found


def _compare(old: Document, choices: Choices, in_full: bool, tolerance: float | None, run: Run) -> FileDiff:
    """If either file needs exact work, both get it."""
    runs = Run(old, run.settings, run.exact, run.in_decimals), run
    before, after = (_solved(each, choices) for each in runs)
    if not (before.outcomes or after.outcomes):
        raise InputError(
            "nothing was compared, since neither file has an answer", hint="add a `find`, or leave out --case"
        )
    paired = list(pairs(asked_in(old, before), asked_in(run.document, after)))
    changes = Comparison(before, after, paired).changes(in_full, tolerance)
    warnings = list(dict.fromkeys([*runs[0].placed(before.warnings), *run.placed(after.warnings)]))
    return FileDiff("", heading(after.model), changes, list(verdicts(before, after, paired)), warnings)


def _solved(run: Run, choices: Choices) -> SolvedModel:
    try:
        return guarded(lambda own: own.solve(choices), run)
    except VwcalcError as error:
        raise run.document.blame(error) from None
