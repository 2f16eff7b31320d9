"""The `exercise` command: the folder of a whole class, written in full or not at all."""

from __future__ import annotations

import os
from collections.abc import Sequence
from contextlib import suppress
from typing import NamedTuple

from vwcalc import limits
from vwcalc.cli import console, jobs
from vwcalc.cli.files import refuse_overwriting, write_atomically
from vwcalc.cli.options import Options
from vwcalc.cli.teaching.handouts import Handout, Handouts, warm_up
from vwcalc.errors import Finding, InputError, VwcalcError, counted, refuse_under_strict
from vwcalc.present.formats.moodle import moodle_quiz
from vwcalc.present.formats.pdf import about_missing, require_typst
from vwcalc.present.formats.tabular import as_csv
from vwcalc.present.formats.text import visible
from vwcalc.processes import in_parallel, usual_jobs
from vwcalc.reading.quantities.evaluator import PLAIN_NUMBER
from vwcalc.reading.syntax.document import Document
from vwcalc.reading.syntax.roster import ids_in_key, read_roster
from vwcalc.studies.exercise.template import read_template
from vwcalc.studies.exercise.variants import Dealer, Variant

SUFFIXES = {"html": ".html", "latex": ".tex", "pdf": ".pdf"}
Files = dict[str, str | bytes]  # by their names within the folder


class Order(NamedTuple):
    folder: str
    size: int | None
    roster: str | None
    seed: int
    format: str
    moodle: bool


def set_exercise(file: str, given: Options, order: Order) -> None:
    suffix, (ids, warnings) = _suffix(order.format), _ids(order)
    if not order.folder or (os.path.exists(order.folder) and not os.path.isdir(order.folder)):
        raise InputError(f"--output {order.folder}: this is not a folder", hint="name a folder, which need not exist")
    document, settings = Document.from_file(file), jobs.settings_of(given)
    try:
        dealer = Dealer(read_template(document), order.seed, settings)
        variants = _dealt(dealer, ids)
        warnings += document.in_order([*dealer.remarks, *_about_sharing(variants)])
        refuse_under_strict(given.strict, warnings)
        maker = Handouts(dealer.template, settings, suffix, given.fragment, order.moodle, given.digits or 4)
        handouts = _made(maker, variants)
        warnings += about_missing("".join(handout.missing for handout in handouts))
        refuse_under_strict(given.strict, warnings)
        files = _files(variants, handouts, suffix, order.moodle)
    except VwcalcError as error:
        raise document.blame(error) from None
    inputs = {file: "the problem file itself", order.roster or "": "the roster"}
    _write(order.folder, files, inputs | {table.file: "a table of the problem" for table in document.tables.values()})
    console.print_findings(warnings, are_warnings=True)
    done = f"Wrote {counted(len(ids), 'variant')} to {order.folder}, {_different(variants):,} of them different."
    console.print_lines((visible(line), "") for line in (done, dealer.redrawn()) if line)


def _suffix(format: str) -> str:
    if format.lower() == "pdf":
        require_typst("--format pdf")
    if format.lower() not in SUFFIXES:
        raise InputError(f"--format {format}: a sheet is written as html, latex or pdf")
    return SUFFIXES[format.lower()]


def _ids(order: Order) -> tuple[list[str], list[Finding]]:
    if order.roster is not None and order.size is None:
        return read_roster(order.roster)
    if order.roster is not None or order.size is None:
        raise InputError("give either --count or --roster", hint="as in --count 30, or --roster class.csv")
    if order.size > limits.VARIANTS:
        raise InputError(f"--count {order.size} is more than the limit of {limits.VARIANTS:,}")
    return [str(n + 1) for n in range(order.size)], []


def _dealt(dealer: Dealer, ids: Sequence[str]) -> list[Variant]:
    variants = []
    with console.progress("Choosing the numbers", len(ids)) as advance:
        for id in ids:
            variants.append(dealer.variant(id))
            advance()
    return variants


def _different(variants: Sequence[Variant]) -> int:
    return len({tuple(variant.choice.values()) for variant in variants})


def _about_sharing(variants: Sequence[Variant]) -> list[Finding]:
    if len(variants) > 1 and not variants[0].choice:
        hint = "add `exercise: {vary: {L: 4 m to 8 m step 0.5 m}}`"
        return [Finding("nothing is varied, so every sheet is the same", hint=hint)]
    return []


def _made(maker: Handouts, variants: Sequence[Variant]) -> list[Handout]:
    made: dict[int, Handout] = {}

    def keep(index: int, outcome: Handout | VwcalcError) -> None:
        if isinstance(outcome, VwcalcError):
            raise outcome
        made[index] = outcome
        advance()

    with console.progress("Writing the sheets", len(variants)) as advance:
        warm_up()
        keep(0, maker(variants[0]))  # here, so that the workers start with everything imported
        for index, outcome in in_parallel(maker, variants[1:], usual_jobs()):
            keep(index + 1, outcome)
    return [made[index] for index in range(len(variants))]


def _files(variants: Sequence[Variant], handouts: Sequence[Handout], suffix: str, moodle: bool) -> Files:
    files, rows = Files(), []
    for (id, choice, _), handout in zip(variants, handouts):
        files |= dict(zip(_names(id, suffix), (handout.problem, handout.question, handout.solution)))
        values = [float(text) if text[0] in "+-" and PLAIN_NUMBER.fullmatch(text) else text for text in choice.values()]
        rows.append([id, *values, *(value for _, value in handout.answers)])
    headings = ["id", *variants[0].choice, *(name for name, _ in handouts[0].answers)]
    if moodle:
        files["moodle.xml"] = moodle_quiz(handout.moodle for handout in handouts)
    return files | {"key.csv": as_csv([headings, *rows])}


def _names(id: str, suffix: str) -> list[str]:
    return [f"problems/{id}.yaml", f"questions/{id}{suffix}", f"solutions/{id}{suffix}"]


def _left_over(folder: str, files: Files) -> list[str]:
    """What an earlier run wrote and this one does not, which would contradict the new key. No other file is touched."""
    try:
        ids = ids_in_key(folder)
    except InputError:
        return []
    names = {"moodle.xml", *(name for id in ids for suffix in SUFFIXES.values() for name in _names(id, suffix))}
    kept = {name.casefold() for name in files}
    return [name for name in names if name.casefold() not in kept] if ids else []


def _write(folder: str, files: Files, inputs: dict[str, str]) -> None:
    paths = {os.path.join(folder, name): text for name, text in files.items()}
    old = [os.path.join(folder, name) for name in _left_over(folder, files)]
    for path in (*paths, *old):
        if os.path.isdir(path):
            raise InputError(f"cannot write {path}: it is a folder", hint="move it, or choose another --output")
        for source, what in inputs.items():
            refuse_overwriting(source, path, what)
    made: list[str] = []
    try:
        for parent in dict.fromkeys(map(os.path.dirname, paths)):
            _make_folder(os.path.abspath(parent), made)
        write_atomically(list(paths.items()))
    except BaseException:
        for parent in reversed(made):
            with suppress(OSError):
                os.rmdir(parent)
        raise
    for path in old:
        with suppress(OSError):
            os.remove(path)


def _make_folder(path: str, made: list[str]) -> None:
    if os.path.isdir(path):
        return
    _make_folder(os.path.dirname(path), made)
    try:
        os.mkdir(path)
    except OSError as error:
        raise InputError(f"cannot make {path}: {error.strerror}", hint="check the folder and its permissions") from None
    made.append(path)
