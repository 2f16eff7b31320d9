"""`mark` on the folder that `exercise` wrote. Every id gets a row, whatever was handed in."""

from __future__ import annotations

import os
import unicodedata
from functools import partial
from typing import NamedTuple

from vwcalc.cli import console, jobs
from vwcalc.cli.options import Format, Options
from vwcalc.errors import Finding, InputError, VwcalcError, internal_failure, refuse_under_strict
from vwcalc.marking.working import read_working
from vwcalc.present.data.common import SCHEMA
from vwcalc.present.data.marks import MarksData, marked
from vwcalc.present.sheets.sheet import Table
from vwcalc.processes import in_parallel, usual_jobs
from vwcalc.reading.problem.reader import Settings
from vwcalc.reading.syntax.document import Document
from vwcalc.reading.syntax.roster import ids_in_key

SUFFIXES = (".yaml", ".yml", ".json", ".txt")


class Student(NamedTuple):
    id: str
    problem: str
    workings: list[str]  # the files that bear the id; there should be one


class Result(NamedTuple):
    id: str
    status: str  # right, wrong, missing or error
    score: float | None = None
    lines: int | None = None  # that the score is a share of
    question: str | None = None
    answer: str | None = None  # the verdict of that line
    first_wrong: str | None = None
    file_line: int | None = None
    message: str | None = None


def mark_class(folder: str, workings: str, given: Options, hints_only: bool) -> int:
    """The exit status."""
    if given.values:
        raise InputError("--set has no place in marking a class, whose variants have their own values")
    students, strays = _students(folder, workings)
    refuse_under_strict(given.strict, strays)
    results: dict[int, Result] = {}
    with console.progress("Marking", len(students)) as advance:
        for index, result in in_parallel(partial(_result, jobs.settings_of(given), hints_only), students, usual_jobs()):
            results[index] = _failed(students[index], result) if isinstance(result, VwcalcError) else result
            advance()
    rows = [results[index] for index in range(len(students))]
    console.print_findings(strays, are_warnings=True)
    table = Table("", Result._fields, [["" if cell is None else str(cell) for cell in row] for row in rows])
    style = jobs.style(given._replace(format=Format.csv) if given.format == Format.table else given)
    data = {"schema": SCHEMA, "students": [row._asdict() for row in rows]}
    jobs.show(style.written(lambda: [table], lambda: data, lambda: [Result._fields, *rows]))
    return int(any(row.status != "right" for row in rows))


def _folded(id: str) -> str:
    """A student's computer may change the letter case of a name, or how its accents are stored."""
    return unicodedata.normalize("NFC", id).strip().casefold()


def _students(folder: str, workings: str) -> tuple[list[Student], list[Finding]]:
    """With a warning for each file that is nobody's."""
    if not (ids := ids_in_key(folder)):
        hint = "name the folder that `vwcalc exercise` wrote, or one problem file"
        raise InputError(f"{folder} has no key.csv that lists a class", hint=hint)
    try:
        names = sorted(name for name in os.listdir(workings) if not name.startswith("."))
    except OSError as error:
        hint = "a class is marked from a folder with an ID.yaml for each student"
        raise InputError(f"cannot list {workings}: {error.strerror}", hint=hint) from None
    students = {_folded(id): Student(id, os.path.join(folder, "problems", f"{id}.yaml"), []) for id in ids}
    strays = []
    for name in names:
        (stem, suffix), path = os.path.splitext(name), os.path.join(workings, name)
        if suffix.lower() in SUFFIXES and _folded(stem) in students:
            students[_folded(stem)].workings.append(path)
        else:
            hint = f"name it after an id of key.csv, as in {ids[0]}.yaml"
            strays.append(Finding("this is the working of no id, and is not marked", hint=hint, file=path))
    return list(students.values()), strays


def _result(settings: Settings, hints_only: bool, student: Student) -> Result:
    if not student.workings:
        return Result(student.id, "missing", message=f"there is no {student.id}.yaml")
    try:
        path, *others = student.workings
        if others:
            raise InputError(f"both {path} and {others[0]} bear this id", hint="keep one")
        if os.path.islink(path) or not os.path.isfile(path):  # a link could show any file of the marker's
            raise InputError(f"{path} is not a plain file")
        marks = marked(Document.from_file(student.problem), read_working(path), settings, hints_only)
        return _summed_up(student.id, marks, settings)
    except Exception as error:
        return _failed(student, error if isinstance(error, VwcalcError) else internal_failure(error))


def _summed_up(id: str, marks: MarksData, settings: Settings) -> Result:
    refuse_under_strict(settings.strict, [Finding(warning) for warning in marks["warnings"]])
    lines = {line["line"]: line for line in marks["lines"]}
    slip, answer = lines.get(marks["first_wrong"] or ""), lines.get("answer")
    return Result(
        id,
        "wrong" if slip else "right",
        round(marks["score"], 4),
        len(marks["lines"]),
        marks["question"],
        answer["verdict"] if answer else None,
        marks["first_wrong"],
        slip["file_line"] if slip else None,
        "; ".join(filter(None, [slip["hint"] if slip else "", *marks["warnings"]])) or None,
    )


def _failed(student: Student, error: VwcalcError) -> Result:
    first = error.findings[0]
    line = first.place.line if first.place and first.file in student.workings else None
    return Result(student.id, "error", file_line=line, message=str(first))
