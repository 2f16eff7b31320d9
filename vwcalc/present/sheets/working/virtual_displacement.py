"""The working of virtual displacements."""

from __future__ import annotations

from collections.abc import Iterator

from vwcalc.answering.formatters import formatter_of
from vwcalc.methods.virtual_displacement import VirtualDisplacement
from vwcalc.model.questions import COUPLE, Force, Reaction
from vwcalc.model.structure import FORCE_NAMES
from vwcalc.present.sheets.sheet import Block, Heading, Paragraph
from vwcalc.present.sheets.words import about, amount
from vwcalc.present.sheets.working.loads import work_table
from vwcalc.solving.answer import Answer

_CUTS = (
    "a slide along the member",
    "a slide across the member",
    "a slide across the member",
    "a twist",
    "a hinge",
    "a hinge",
)


def virtual_displacement_working(answer: Answer, record: VirtualDisplacement, full: bool) -> Iterator[Block]:
    model, question, shown = answer.structural, answer.question, formatter_of(answer)
    assert isinstance(question, Force)
    yield Heading(f"Virtual displacement for the {about(question)}", 3)
    if isinstance(question, Reaction):
        verb = "turn" if question.dimension == COUPLE else "move"
        action = f"Release the support at {question.subject}, and {verb} it by 1, {question.senses[0]}."
    else:
        action = f"Release the {FORCE_NAMES[question.force]} with {_CUTS[question.force]}, and open that by 1."
    elastic = record.motion.system.indeterminacy and any(
        not model.field.is_zero(q, 1000 * record.motion.force_scale) for q in record.motion.q
    )
    follows = (
        "The structure is indeterminate, so it takes its elastic shape."
        if elastic
        else "The parts follow as rigid bodies."
    )
    yield Paragraph(f"{action} {follows}")
    works = record.works[: None if full else 24]
    total = sum(work for _, work in record.works)
    yield work_table(model, "", works, record.motion, shown, total, len(record.works) - len(works))
    for term, work in record.imposed.items():
        if not shown.is_zero(work):
            yield Paragraph(
                (f"The forces that hold this shape also work through the real {term} movement: ", *amount(shown, work))
            )
    balance = (
        "The reaction's work cancels this, so it is "
        if record.sign < 0
        else "The released force takes up this work, so it is "
    )
    yield Paragraph((balance, *amount(shown, answer.value), "."))
