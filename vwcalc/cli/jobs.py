"""A job turns a run into finished output. It prints nothing itself, since exact work goes on in another process."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from contextlib import AbstractContextManager, nullcontext
from functools import partial
from typing import Any, NamedTuple

from vwcalc.answering.run import Run, assignment, execute, refuse_warnings
from vwcalc.answering.solution import Choices as Choices
from vwcalc.cli import console
from vwcalc.cli.files import refuse_overwriting, write_atomically
from vwcalc.cli.options import Options
from vwcalc.errors import Finding, InputError, NoAnswerError, listed
from vwcalc.present.data.common import Rows
from vwcalc.present.formats.terminal import Styled, Terminal
from vwcalc.present.sheets.sheet import Block
from vwcalc.reading.problem.reader import Settings
from vwcalc.reading.syntax.document import Document

PICTURES = (".svg", ".png", ".pdf")


class Outcome(NamedTuple):
    printed: str | list[Styled] = ""
    warnings: Sequence[Finding] = ()
    files: Sequence[tuple[str, str | bytes]] = ()
    errors: Sequence[Finding] = ()  # of the questions that have no answer
    imported: Sequence[str] = ()  # the modules that it needed, for a caller that will do the job again


class Style(NamedTuple):
    format: str
    digits: int
    terminal: Terminal
    is_fragment: bool = False

    def written(
        self, sheet: Callable[[], Iterable[Block]], data: Callable[[], Any], rows: Callable[[], Rows]
    ) -> str | list[Styled]:
        if self.format in ("json", "csv"):
            from vwcalc.present.formats.tabular import as_csv, as_json

            return as_json(data()) if self.format == "json" else as_csv(rows())
        if self.format == "markdown":
            from vwcalc.present.formats.markdown import Markdown

            return Markdown(self.digits).write(sheet())
        if self.format == "latex":
            from vwcalc.present.formats.latex import LatexSheet

            writer = LatexSheet(self.digits)
            return writer.fragment(sheet()) if self.is_fragment else writer.write(sheet())
        return list(self.terminal.lines(sheet()))


def settings_of(given: Options) -> Settings:
    if math.isnan(given.timeout):
        raise InputError("--timeout takes a number of seconds")
    values = dict(assignment(text, "--set", "L=8m") for text in given.values or ())
    return Settings(values, given.exact, given.symbolic, seconds=given.timeout, strict=given.strict)


def style(given: Options) -> Style:
    digits = given.digits or 4
    return Style(str(given.format), digits, console.terminal(digits), given.fragment)


def choices(given: Options) -> Choices:
    return Choices(given.case, given.method and given.method.value)


def picture(path: str | None) -> str | None:
    if path is not None and not path.lower().endswith(PICTURES):
        raise InputError(
            f"{path}: a picture is written as {listed(PICTURES, 'or')}", hint="end the name with one of them"
        )
    return path


def run(file: str, given: Options, job: Callable[[Run], Outcome], output: str | None = None) -> None:
    outcome = carry_out(file, given, job, output)
    show(outcome.printed)
    if outcome.errors:
        raise NoAnswerError.of(outcome.errors)


def carry_out(file: str, given: Options, job: Callable[[Run], Outcome], output: str | None = None) -> Outcome:
    """Its warnings are printed and its files written. What it has to show is left to the caller."""
    how = settings_of(given)
    refuse_overwriting(file, given.plot)
    refuse_overwriting(file, output)
    typed = Document.from_file(file) if file == "-" else None  # which may wait for the user
    with console.patience():
        document = typed or Document.from_file(file)
        for table in document.tables.values():
            refuse_overwriting(table.file, output, "a table of the problem")
        outcome = execute(document, how, job, partial(console.progress, "Working exactly"))
    warnings = document.in_order(outcome.warnings)
    refuse_warnings(how, warnings)
    console.print_findings(warnings, are_warnings=True)
    for path, _ in outcome.files:
        refuse_overwriting(file, path)
    write_atomically(outcome.files)
    errors = document.blame(NoAnswerError.of(outcome.errors)).findings if outcome.errors else ()
    return outcome._replace(errors=errors)


def show(printed: str | list[Styled]) -> None:
    if isinstance(printed, str):
        console.print_data(printed)
    else:
        console.print_lines(printed)


def progress(run: Run, description: str, total: int | None) -> AbstractContextManager[Callable[[], None]]:
    """Exact work has the spinner of the process that waits for it."""
    return nullcontext(lambda: None) if run.exact else console.progress(description, total)
