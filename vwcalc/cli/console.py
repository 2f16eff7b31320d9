"""Results go to standard output; errors, warnings and progress to standard error."""

from __future__ import annotations

import errno
import os
import sys
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from typing import TextIO

from vwcalc.errors import Finding, InputError, NoAnswerError, VwcalcError, internal_failure
from vwcalc.present.formats.findings import finding_lines
from vwcalc.present.formats.terminal import Styled, Terminal
from vwcalc.present.formats.text import encodable

WIDEST = 120
PATIENCE = 1.5  # seconds, after start-up
_timer_stops: list[Callable[[], None]] = []  # each stops a count of seconds


def terminal(digits: int = 4) -> Terminal:
    """Output that is not on a terminal is 80 columns wide, unless COLUMNS says otherwise."""
    given = os.environ.get("COLUMNS", "")
    columns = int(given) if given.isdecimal() else 0
    with suppress(OSError):  # shutil does the same, but is slow to import
        columns = columns or os.get_terminal_size(1).columns
    return Terminal(min(columns or 80, WIDEST), digits, sys.stdout.encoding or "utf-8")


def replace_closed_streams() -> None:
    """What is written to a closed stream is dropped, as it is when the reader of a pipe has gone."""
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:
            setattr(sys, name, os.fdopen(os.open(os.devnull, os.O_WRONLY), "w", encoding="utf-8"))


@contextmanager
def _writing(stream: TextIO) -> Iterator[None]:
    """When the reader of a pipe has gone, the rest is dropped and the command ends with its usual status."""
    try:
        yield
        stream.flush()
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())  # or Python would try again as it exits
        if not isinstance(error, BrokenPipeError) and error.errno != errno.EINVAL:  # which is what Windows says
            raise InputError(f"the output could not be written: {error.strerror}") from None


def print_lines(lines: Iterable[Styled], stream: TextIO | None = None) -> None:
    stream = stream or sys.stdout
    lines = [(encodable(text, stream.encoding or "utf-8"), style) for text, style in lines]
    if not stream.isatty():
        with _writing(stream):
            stream.write("".join(text + "\n" for text, _ in lines))
        return
    from rich.console import Console
    from rich.segment import Segment, Segments
    from rich.style import Style

    styled = (part for text, style in lines for part in (Segment(text, Style.parse(style or "none")), Segment.line()))
    Console(file=stream).print(Segments(styled), end="", crop=False)


def print_data(text: str) -> None:
    """A document for another program is UTF-8, whatever the console is."""
    with _writing(sys.stdout):
        if sys.stdout.isatty() or not hasattr(sys.stdout, "buffer"):
            sys.stdout.write(encodable(text, sys.stdout.encoding or "utf-8"))
        else:
            sys.stdout.buffer.write(text.encode())


def print_findings(findings: Iterable[Finding], are_warnings: bool = False) -> None:
    print_lines((line for finding in findings for line in finding_lines(finding, are_warnings)), sys.stderr)


def reported(error: Exception) -> int:
    """Print it, and give the exit status."""
    if os.environ.get("VWCALC_DEBUG") and not isinstance(error, VwcalcError):
        raise error
    error = explained(error)
    print_findings(error.findings)
    return error.exit_code


def explained(error: Exception) -> VwcalcError:
    if isinstance(error, MemoryError):
        return NoAnswerError("the calculation ran out of memory")
    return error if isinstance(error, VwcalcError) else internal_failure(error)


@contextmanager
def progress(description: str, total: int | None = None) -> Iterator[Callable[[], None]]:
    """A bar, or with no total a spinner, on a terminal only. Gives the function that moves it on."""
    if not sys.stderr.isatty():
        yield lambda: None
        return
    from rich import progress as bars
    from rich.console import Console

    while _timer_stops:
        _timer_stops.pop()()
    count = [bars.BarColumn(), bars.MofNCompleteColumn()] if total else []
    columns = bars.SpinnerColumn("line"), bars.TextColumn(description, markup=False), *count, bars.TimeElapsedColumn()
    # With no total there is nothing to move it on, so it must refresh itself; otherwise no thread runs beside a fork.
    with bars.Progress(*columns, console=Console(stderr=True), transient=True, auto_refresh=not total) as bar:
        task = bar.add_task(description, total=total)
        yield lambda: bar.update(task, advance=1, refresh=True)


@contextmanager
def patience() -> Iterator[None]:
    """Counts the seconds of work that takes long, on a terminal, unless that work shows a progress of its own."""
    if not sys.stderr.isatty():
        yield
        return
    from threading import Event, Thread

    done, started = Event(), time.monotonic()

    def count() -> None:
        text = ""
        while not done.wait(0.25 if text else PATIENCE):
            text = f"Working, {time.monotonic() - started:.0f} s"
            os.write(2, f"\r{text}".encode())  # which takes no lock that a forked child could inherit
        os.write(2, f"\r{' ' * len(text)}\r".encode() if text else b"")

    def stop_timer() -> None:
        done.set()
        thread.join()

    thread = Thread(target=count, daemon=True)
    thread.start()
    _timer_stops[:] = [stop_timer]
    try:
        yield
    finally:
        stop_timer()
