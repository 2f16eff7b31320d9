"""A sheet as the files of the format that its name asks for."""

from __future__ import annotations

from collections.abc import Sequence

from vwcalc.cli.jobs import Outcome
from vwcalc.present.formats.html import Html
from vwcalc.present.sheets.sheet import Block


def document(output: str, blocks: Sequence[Block], digits: int) -> Outcome:
    return Outcome(files=[(output, Html(digits).write(blocks))])
