"""A sheet as the files of the format that its name asks for."""

from __future__ import annotations

import os
import re
import zlib
from collections.abc import Sequence

from vwcalc.cli.jobs import Outcome
from vwcalc.present.formats import pdf
from vwcalc.present.formats.html import Html
from vwcalc.present.formats.latex import LatexSheet
from vwcalc.present.formats.layout import Drawing
from vwcalc.present.formats.markdown import Markdown
from vwcalc.present.formats.typst import TypstSheet
from vwcalc.present.sheets.sheet import Block


def require_writer(output: str) -> None:
    """Before any work is done."""
    if purpose := {".pdf": "writing a PDF", ".tex": "drawing for LaTeX"}.get(_ending(output)):
        pdf.require_typst(purpose)


def document(output: str, blocks: Sequence[Block], digits: int) -> Outcome:
    match _ending(output):
        case ".pdf":
            made = pdf.compiled([TypstSheet(digits).write(blocks)])
            return Outcome(warnings=pdf.about_missing(made.missing), files=[(output, made.files[0])])
        case ".tex":
            beside = _Beside(output, ".pdf")
            text = LatexSheet(digits, beside.name_for).write(blocks)
            made = pdf.compiled([pdf.of_drawing(drawing) for drawing in beside.names])
            return Outcome("", pdf.about_missing(made.missing), [(output, text), *zip(beside.paths, made.files)])
        case ".md":
            beside = _Beside(output, ".svg")
            text = Markdown(digits, beside.name_for).write(blocks)
            return Outcome(files=[(output, text), *zip(beside.paths, (drawing.svg for drawing in beside.names))])
    return Outcome(files=[(output, Html(digits).write(blocks))])


def _ending(output: str) -> str:
    return os.path.splitext(output)[1].lower()


class _Beside:
    """The files of a sheet's drawings, with names that neither LaTeX nor a link needs to quote."""

    def __init__(self, output: str, ending: str) -> None:
        self.folder, name = os.path.split(os.path.splitext(output)[0])
        plain = re.sub(r"[^A-Za-z0-9_-]+", "-", name).strip("-")
        self.stem = plain if plain == name else f"{plain}-{zlib.crc32(os.fsencode(name)):08x}".lstrip("-")
        self.ending, self.names = ending, dict[Drawing, str]()

    def name_for(self, drawing: Drawing) -> str:
        return self.names.setdefault(drawing, f"{self.stem}-figure-{len(self.names) + 1}{self.ending}")

    @property
    def paths(self) -> list[str]:
        return [os.path.join(self.folder, name) for name in self.names.values()]
