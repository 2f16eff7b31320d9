"""Every `expect` and `limit` in many files. One bad file is reported, and the rest run."""

from __future__ import annotations

import os
import time
from collections.abc import Iterator, Sequence
from functools import partial

from vwcalc.answering.checks import Check
from vwcalc.answering.formatters import formatter_of
from vwcalc.answering.run import Run, execute, refuse_warnings
from vwcalc.answering.solution import Choices
from vwcalc.answering.verdicts import rounding_advice
from vwcalc.errors import Finding, NoAnswerError, VwcalcError
from vwcalc.present.data.reports import FileReport, Verdict
from vwcalc.present.sheets.verdicts import check_words, stiffening_advice
from vwcalc.present.sheets.words import amount, as_text
from vwcalc.reading.problem.reader import Settings
from vwcalc.reading.syntax.document import Document

MOST_JOBS = 60  # Windows can wait on no more
SUFFIXES = (".yaml", ".yml", ".json")


def problem_files(paths: Sequence[str]) -> list[str]:
    found = []
    for path in paths:
        if not os.path.isdir(path):
            found.append(path)
        for folder, folders, names in os.walk(path):
            folders[:] = sorted(name for name in folders if not name.startswith("."))
            found += [
                os.path.join(folder, n) for n in sorted(names) if n.lower().endswith(SUFFIXES) and not n.startswith(".")
            ]
    return list(dict.fromkeys(found))


def check_files(paths: Sequence[str], settings: Settings, choices: Choices, jobs: int) -> Iterator[FileReport]:
    """In the order that they finish."""
    check = partial(check_file, settings, choices)
    if jobs == 1 or len(paths) < 2 or "-" in paths:
        yield from map(check, paths)
        return
    from vwcalc.processes import in_parallel

    for index, report in in_parallel(check, paths, min(jobs, MOST_JOBS)):
        if isinstance(report, VwcalcError):
            errors = [finding._replace(file=paths[index]) for finding in report.findings]
            report = FileReport(paths[index], errors=errors, exit_code=report.exit_code)
        yield report


def check_file(settings: Settings, choices: Choices, path: str) -> FileReport:
    started = time.perf_counter()
    try:
        report = execute(Document.from_file(path), settings, partial(_judge, path, choices))
    except VwcalcError as error:
        report = FileReport(path, errors=error.findings, exit_code=error.exit_code)
    except Exception as error:
        report = FileReport(
            path, errors=[Finding(f"vwcalc itself failed on this file: {error!r}", file=path)], exit_code=3
        )
    return report._replace(seconds=time.perf_counter() - started)


def _judge(path: str, choices: Choices, run: Run) -> FileReport:
    solution = run.solve(choices._replace(defers_work=True))
    solution.work_out(check.answer for checks in solution.checks.values() for check in checks if not check.passed)
    warnings, errors = run.placed(solution.warnings), run.placed(solution.errors)
    refuse_warnings(run.settings, warnings)
    verdicts = [_verdict(run, check) for checks in solution.checks.values() for check in checks]
    status = NoAnswerError.exit_code if errors else int(not all(verdict.passed for verdict in verdicts))
    return FileReport(path, verdicts, warnings, errors, status)


def _verdict(run: Run, check: Check) -> Verdict:
    answer = check.answer
    name = f"{answer.question.name} ({answer.case}): {check.kind}"
    if check.passed:
        return Verdict(name, True, "", None)
    got = "another equation" if answer.pieces else as_text(amount(formatter_of(answer), answer.value))
    advice = f". {stiffening_advice(answer) if check.usage else rounding_advice(check)}".removesuffix(". ")
    place = run.document.placed(Finding("", (*(answer.question.path or ()), check.kind))).place
    return Verdict(name, False, f"got {got}; {as_text(check_words(check))}{advice}", place and place.line)
