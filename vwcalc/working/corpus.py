"""Every `expect` and `limit` in many files. One bad file is reported, and the rest run."""

from __future__ import annotations

import os
import time
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

from vwcalc.errors import Finding, VwcalcError
from vwcalc.reading.document import Document
from vwcalc.reading.problem import Settings
from vwcalc.solving.checks import Check
from vwcalc.solving.gauge import gauge_of
from vwcalc.solving.run import Run, execute
from vwcalc.solving.solution import Choices
from vwcalc.working.verdicts import check_words, stiffening_advice
from vwcalc.working.words import amount, as_text

SUFFIXES = (".yaml", ".yml", ".json")


class Verdict(NamedTuple):
    name: str
    passed: bool
    detail: str
    line: int | None


class FileReport(NamedTuple):
    path: str
    verdicts: Sequence[Verdict] = ()
    warnings: Sequence[Finding] = ()
    errors: Sequence[Finding] = ()
    exit_code: int = 0
    seconds: float = 0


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
    check = partial(check_file, settings, choices)
    if jobs == 1 or len(paths) < 2 or "-" in paths:
        yield from map(check, paths)
        return
    from concurrent.futures import ProcessPoolExecutor

    pool = ProcessPoolExecutor(min(jobs, len(paths), 60), initializer=_leave_interrupts_to_parent)
    try:
        yield from pool.map(check, paths, chunksize=max(1, min(16, len(paths) // (8 * jobs))))
    finally:
        pool.shutdown(cancel_futures=True)


def _leave_interrupts_to_parent() -> None:
    import signal

    signal.signal(signal.SIGINT, signal.SIG_IGN)


def check_file(settings: Settings, choices: Choices, path: str) -> FileReport:
    started = time.perf_counter()
    try:
        verdicts, warnings = execute(Document.from_file(path), settings, partial(_judge, choices))
        report = FileReport(path, verdicts, warnings, exit_code=int(not all(verdict.passed for verdict in verdicts)))
    except VwcalcError as error:
        report = FileReport(path, errors=error.findings, exit_code=error.exit_code)
    except Exception as error:
        report = FileReport(
            path, errors=[Finding(f"vwcalc itself failed on this file: {error!r}", file=path)], exit_code=3
        )
    return report._replace(seconds=time.perf_counter() - started)


def _judge(choices: Choices, run: Run) -> tuple[list[Verdict], list[Finding]]:
    solution = run.solve(choices)
    return [_verdict(run, check) for checks in solution.checks.values() for check in checks], run.placed(
        solution.warnings
    )


def _verdict(run: Run, check: Check) -> Verdict:
    answer = check.answer
    name = f"{answer.question.name} ({answer.case}): {check.kind}"
    if check.passed:
        return Verdict(name, True, "", None)
    got = "another equation" if answer.pieces else as_text(amount(gauge_of(answer), answer.value))
    advice = f". {stiffening_advice(answer)}".removesuffix(". ") if check.usage else ""
    place = run.document.placed(Finding("", (*(answer.question.path or ()), check.kind))).place
    return Verdict(name, False, f"got {got}; {as_text(check_words(check))}{advice}", place and place.line)
