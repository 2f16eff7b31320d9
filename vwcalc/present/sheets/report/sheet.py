"""The parts of a report, in the order in which a checker reads them."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from vwcalc.answering.solution import SolvedModel
from vwcalc.errors import counted
from vwcalc.present.sheets.cases import measured_sheet
from vwcalc.present.sheets.illustrator import Illustrator
from vwcalc.present.sheets.report.extent import Extent
from vwcalc.present.sheets.report.model import loads_part, model_part
from vwcalc.present.sheets.report.reactions import reactions_part
from vwcalc.present.sheets.report.source import hashes, input_part
from vwcalc.present.sheets.report.verdicts import verdicts_part
from vwcalc.present.sheets.report.working import leading_answers, results_part, worked_answers, working_part
from vwcalc.present.sheets.sheet import Block, Heading, Paragraph, Title
from vwcalc.present.sheets.solution import title_of
from vwcalc.reading.syntax.document import Document

SHORT_HASH = 12
_LABELS = {"name": "Project", "number": "Number", "client": "Client", "revision": "Revision"}
_SIGNED = {"by": "By", "checked": "Checked", "date": "Date"}  # left blank for a pen, if they are not given


def report_sheet(
    solution: SolvedModel, document: Document, version: str, options: str, extent: Extent, pictures: Illustrator
) -> Iterator[Block]:
    """`options` are those of the command line that change the results."""
    model, analysis, digests = solution.model, solution.analysis, hashes(document)
    files = [f"{name} SHA-256 {digest[:SHORT_HASH]}" for name, digest in digests]
    yield _title(solution, " · ".join(filter(None, [f"vwcalc {version}", *files, options])))
    yield from verdicts_part(solution)
    yield from [Paragraph(model.notes)] if model.notes else ()
    yield from results_part(solution, extent, pictures)
    if analysis:
        yield from model_part(solution, analysis, extent, pictures)
        yield from loads_part(analysis.model, solution.states, extent, pictures)
        yield from reactions_part(solution, analysis, leading_answers(solution), extent)
        yield from working_part(solution, analysis, worked_answers(solution, extent), extent, pictures)
    else:
        yield Heading("Working")
        yield from measured_sheet(solution, extent is Extent.FULL)
    yield from input_part(document, digests, version, options, extent)


def _title(solution: SolvedModel, stamp: str) -> Title:
    title, given = title_of(solution.model, solution.analysis), solution.model.project
    facts = [*title.facts, *([counted(len(solution.states), "case")] if len(solution.states) > 1 else [])]
    labels = {key: label for key, label in (_LABELS | _SIGNED).items() if given.get(key) or (given and key in _SIGNED)}
    return replace(
        title, facts=facts, project=[(label, given.get(key, "")) for key, label in labels.items()], stamp=stamp
    )
