"""`--watch`: the same job again after each save."""

from __future__ import annotations

import logging
import os
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import suppress

import watchfiles

from vwcalc.cli import console
from vwcalc.errors import InputError
from vwcalc.present.formats.text import visible
from vwcalc.reading.syntax.document import TABLE_ENDINGS, Document, named_text

_CLEAR = "\x1b[2J\x1b[H"


def need_a_file(file: str) -> None:
    if file == "-":
        raise InputError("--watch needs a file, not standard input")
    if not os.path.isfile(file):
        if not os.path.exists(file) or os.path.isdir(file):
            Document.from_file(file)  # which says why
        raise InputError(f"--watch needs an ordinary file, and {file} is not one")


def watch(file: str, job: Callable[[], None], address: str = "") -> None:
    """`address` is where the job shows its results, if it does not print them."""
    need_a_file(file)
    with suppress(KeyboardInterrupt):
        for _ in _saves(file):
            if sys.stdout.isatty():
                console.print_data(f"{_CLEAR}{address}\n" if address else _CLEAR)
            try:
                job()
            except Exception as error:
                console.reported(error)
            words = f"{time.strftime('%H:%M:%S')}  Watching {visible(file)}. Ctrl-C stops."
            console.print_lines([("", ""), (words, "dim")], sys.stderr)


def _saves(file: str) -> Iterator[None]:
    """Once at the start, and then whenever the file or one of its tables differs.

    An editor may save by renaming a new file over the old one, so it is the folder that is watched. A look five times a
    second also catches a save that no event tells of: one before the watch began, in another folder, or on a
    network drive.
    """
    logging.getLogger("watchfiles").setLevel(logging.ERROR)
    seen, tables = _stamp(file), _tables(file)
    yield
    folders = {os.path.dirname(path(file)) for path in (os.path.abspath, os.path.realpath)}
    for changes in watchfiles.watch(
        *folders, watch_filter=None, recursive=False, debounce=200, rust_timeout=200, yield_on_timeout=True
    ):
        if (stamp := _stamp(file)) != seen and (stamp or not changes):  # in the middle of a save it may be missing
            seen, tables = stamp, _tables(file)
            yield
        elif (now := {table: _stamp(table) for table in tables}) != tables and (all(now.values()) or not changes):
            tables = now
            yield


def _tables(file: str) -> dict[str, tuple[int, ...]]:
    """Those that the file names, sound or not, each with its stamp."""
    with suppress(InputError):
        name, text = named_text(file)
        if any(ending in text.lower() for ending in TABLE_ENDINGS):  # so that a large file is not parsed twice
            names = Document.parsed(text, name).table_names.values()
            paths = (os.path.join(os.path.dirname(file), each.replace("\\", "/")) for each in names)
            return {path: _stamp(path) for path in paths}
    return {}


def _stamp(file: str) -> tuple[int, ...]:
    with suppress(OSError, ValueError):
        status = os.stat(file)
        return status.st_ino, status.st_size, status.st_mtime_ns
    return ()
