"""One case: its reactions, and the working of its answers."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING, NamedTuple

from vwcalc.answering.solution import SolvedModel
from vwcalc.errors import counted
from vwcalc.methods.unit_load import UnitLoad
from vwcalc.model.loads import Placing
from vwcalc.model.questions import Modal
from vwcalc.present.sheets import nodes
from vwcalc.present.sheets.illustrator import Illustrator
from vwcalc.present.sheets.sheet import Block, Paragraph
from vwcalc.present.sheets.words import about
from vwcalc.present.sheets.working import force_method
from vwcalc.present.sheets.working.methods import working_of
from vwcalc.solving.analysis import Analysis
from vwcalc.solving.answer import Answer, ShownCase

if TYPE_CHECKING:
    from vwcalc.methods.hand.steps import Step

MOST_WORKINGS = 3  # in a large model


class LeftOut(NamedTuple):
    reactions: bool = False
    redundants: bool = False  # the force method's equations


NOTHING_LEFT_OUT = LeftOut()


def by_arrangement(solution: SolvedModel, analysis: Analysis, case: str) -> list[tuple[ShownCase, list[Answer]]]:
    """The reactions that lead to an answer are those of its own arrangement of a pattern load."""
    groups: dict[object, tuple[ShownCase, list[Answer]]] = {}
    for answer in (answer for answer in solution.answers if answer.case == case):
        key = answer.arrangement.placing if answer.arrangement else Placing()
        groups.setdefault(key, (ShownCase.of(case, analysis, answer.arrangement), []))[1].append(answer)
    return list(groups.values()) or [(ShownCase.of(case, analysis), [])]


def sections_that_crack(shown: ShownCase, full: bool) -> Iterator[Block]:
    if shown.state.can_crack:
        from vwcalc.present.sheets.cracked_sections import cracked_sections

        yield from cracked_sections(shown.analysis.model, shown.state, full)


def case_sheet(
    solution: SolvedModel,
    shown: ShownCase,
    answers: list[Answer],
    full: bool,
    pictures: Illustrator | None,
    left_out: LeftOut = NOTHING_LEFT_OUT,
) -> Iterator[Block]:
    case, analysis, model = shown.name, shown.analysis, shown.analysis.model
    if case not in solution.states or (answers and all(isinstance(answer.question, Modal) for answer in answers)):
        yield from workings(answers, full, pictures)
        return
    is_as_given = solution.analysis and analysis is solution.analysis.on(case)
    state, steps = shown.state, solution.case_steps.get(case) if is_as_given else None
    if case in model.drops:
        from vwcalc.present.sheets.working.modes import impact_working

        yield from impact_working(model, model.drops[case])
    yield from pictures.case(shown) if pictures else ()
    yield from sections_that_crack(shown, full)
    if steps is None and not left_out.reactions:
        yield from nodes.reactions_table(model, state, full)
    if not model.questions:
        yield from nodes.displacements_table(model, state, full)
    yield from nodes.equilibrium_check(state)
    if state.stages:
        yield from _stages(solution, answers, full, pictures)
    elif answers or not solution.derivations:
        is_derived = steps is not None or any(answer in solution.derivations for answer in answers)
        yield from _real_forces(shown, is_derived or left_out.redundants)
        yield from _on_one_structure(solution, analysis, steps, answers, full, pictures)


def _real_forces(shown: ShownCase, without_redundants: bool) -> Iterator[Block]:
    analysis, model = shown.analysis, shown.analysis.model
    if model.structure.has_bed:
        yield Paragraph("On the bed, EI·v⁗ + k·v = w is solved in closed form on each stretch.", "remark")
    elif shown.state.system.indeterminacy and not (without_redundants or model.is_second_order):
        yield from force_method.force_method_working(analysis.settled(shown.name), shown.name)


def _on_one_structure(
    solution: SolvedModel,
    analysis: Analysis,
    steps: list[Step] | None,
    answers: list[Answer],
    full: bool,
    pictures: Illustrator | None,
) -> Iterator[Block]:
    derived = [answer for answer in answers if answer in solution.derivations]
    if derived or steps is not None:
        from vwcalc.present.sheets.working.steps import case_steps_working

        yield from case_steps_working(solution, steps, derived, pictures.step if pictures else None)
    # A derivation is the unit-load working in full. A report keeps the tables too, for the members' shares.
    has_shares = pictures and len(analysis.structure.members) > 1
    kept = [a for a in answers if a not in derived or has_shares or not isinstance(a.calculation, UnitLoad)]
    kept = [a for a in kept if a not in derived or a.question.method != "castigliano"]  # its tables would say it again
    worked = [answer for answer in kept if answer.calculation and answer.calculation.kind != "derivation"]
    most = MOST_WORKINGS if analysis.system.is_large and not full else len(worked)
    yield from workings(worked[:most], full, pictures)
    if len(worked) > most:
        yield Paragraph(f"--full shows the working of the other {counted(len(worked) - most, 'answer')}.", "remark")


def _stages(solution: SolvedModel, answers: list[Answer], full: bool, pictures: Illustrator | None) -> Iterator[Block]:
    from vwcalc.present.sheets.working.stages import stages_working

    def working(part: Answer) -> Iterator[Block]:
        if part in solution.derivations:
            from vwcalc.present.sheets.working.steps import steps_working

            return steps_working(
                part.model, solution.derivations[part].steps, 1, pictures.step if pictures else None, part
            )
        return workings([part], full, pictures)

    for answer in answers:
        record = answer.calculation
        if record and record.kind == "stages":
            yield from stages_working(answer, record, working)
        else:
            yield from workings([answer], full, pictures)


def measured_sheet(solution: SolvedModel, full: bool) -> Iterator[Block]:
    """Load tests have no structure, and one table of flexibilities serves all their answers."""
    from vwcalc.present.sheets.working.measured import flexibility_working

    for record in (answer.calculation for answer in solution.answers[:1]):
        yield from flexibility_working(record) if record and record.kind == "measured" else ()
    yield from workings(solution.answers, full, None)


def workings(answers: Sequence[Answer], full: bool, pictures: Illustrator | None) -> Iterator[Block]:
    series: list[Block] = []  # Ritz's equations serve every question of a case, and are shown once
    for answer in answers:
        if not full and answer.work and answer.model.field.size(answer.value) > nodes.LONGEST:
            yield Paragraph(
                f"The working for the {about(answer.question)} is in long formulas; --full shows it.", "remark"
            )
            continue
        blocks = list(working_of(answer, full))
        yield from (block for block in blocks if block not in series)
        series += blocks if answer.calculation and answer.calculation.kind == "ritz" else ()
        yield from pictures.answer(answer) if pictures else ()
