"""A whole run of sizing: the new sizes, the file that holds them, and the proof."""

from __future__ import annotations

import os
from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

from vwcalc.answering.run import Run
from vwcalc.answering.solution import Choices, SolvedModel, cases_of, needing_values, unvalued
from vwcalc.errors import Finding, InputError, NoAnswerError, listed
from vwcalc.model.model import Model, Sizing
from vwcalc.reading.syntax.document import Document
from vwcalc.reading.syntax.entries import Entry
from vwcalc.reading.syntax.keywords import folded
from vwcalc.studies.limits import limited, scope_of
from vwcalc.studies.resized import Size, resized_text, resized_tree, tables_from
from vwcalc.studies.sizing import Sized, check_written, least_volume

UNSAVED = "<resized>"  # the name of a text that may end up in any folder


class Design(NamedTuple):
    model: Model  # as it was given
    sized: Sized
    proof: SolvedModel
    text: str


def design(run: Run, case: str | None, catalogue: bool, name: str, advance: Callable[[], None]) -> Design:
    """`name` is that of the new file, for messages and for finding its tables."""
    model = run.structural("size")
    if run.exact:
        raise needing_values(InputError("sizing needs numbers, and this problem has symbols"), unvalued(model))
    settings, count = run.settings._replace(values={}), len(model.structure.members)

    def tree(sizes: Sequence[Size]) -> Entry:
        return resized_tree(run.document, model, sizes, run.settings.values)

    def with_profiles(names: Mapping[int, str]) -> Entry:
        return tree([names.get(member, 1) for member in range(count)])

    def read(names: Mapping[int, str]) -> Model:
        return Run(Document(name, "", with_profiles(names)), settings, exact=False).structural("size")

    scope = scope_of(limited(model, cases_of(model, case)), case)
    if catalogue:
        from vwcalc.studies.catalogue import lightest_profiles

        sized = lightest_profiles(model, cases_of(model, case), read, advance)
    else:
        sized = least_volume(model, cases_of(model, case), advance)
    # The proof is the file that the user gets, read and solved like any other.
    resized, folder = with_profiles(sized.profiles) if catalogue else tree(sized.scales.tolist()), os.path.dirname(name)
    tables = {} if name == UNSAVED else tables_from(folder, run.document)
    text = resized_text(resized | tables, scope)
    again = Run(Document.from_text(text, name, folder), settings, exact=False)
    proof = again.solve(Choices(case)).complete()
    check_written(sized, proof.model)
    if not all(check.passed for checks in proof.checks.values() for check in checks):
        hint = "take `method` out of the limited questions"
        raise NoAnswerError("solved again, the resized structure misses a limit", hint=hint)
    proof.warnings = again.placed(proof.warnings)
    if catalogue:
        proof.warnings += run.placed(_unused_bounds(model.sizing))
    if name != UNSAVED and (copied := [t.file for key, t in run.document.tables.items() if folded(key) not in tables]):
        message = f"{name} holds the rows of {listed(copied)}, since it may read no table outside its own folder"
        proof.warnings += run.placed([Finding(message, hint="write it beside the tables", is_harmless=True)])
    return Design(model, sized._replace(scope=scope), proof, text)


def _unused_bounds(sizing: Sizing) -> list[Finding]:
    if (sizing.keeps_given or sizing.smallest == Sizing().smallest) and sizing.largest == Sizing().largest:
        return []
    message = "`min` and `max` bound a scale factor, and play no part under --catalogue"
    hint = "remove them; `min: given` lets nothing get lighter, and `fixed` keeps a profile"
    return [Finding(message, ("sizing",), hint=hint)]
