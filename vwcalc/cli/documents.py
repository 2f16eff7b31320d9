"""A sheet as the files of the format that its name asks for."""

from __future__ import annotations

from collections.abc import Sequence

from vwcalc.cli.jobs import Outcome
from vwcalc.present.formats import pdf
from vwcalc.present.formats.html import Html
from vwcalc.present.formats.typst import TypstSheet
from vwcalc.present.sheets.sheet import Block


def document(output: str, blocks: Sequence[Block], digits: int) -> Outcome:
    if output.lower().endswith(".pdf"):
        pdf.require_typst("a PDF")
        made = pdf.compiled([TypstSheet(digits).write(blocks)])
        return Outcome(warnings=made.warnings, files=[(output, made.files[0])])
    return Outcome(files=[(output, Html(digits).write(blocks))])
