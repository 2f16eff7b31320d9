"""Which answers get a derivation, and what is said where one cannot be written."""

from __future__ import annotations

from vwcalc.answering.solution import SolvedModel
from vwcalc.methods.beams.hand.beam import worked_by
from vwcalc.methods.by_hand import derive, hand_case
from vwcalc.methods.hand.derivation import Derivation
from vwcalc.methods.hand.page import NotByHand
from vwcalc.model.questions import Displacement, Modal, Reaction, Rotation
from vwcalc.solving.analysis import Analysis
from vwcalc.solving.answer import Answer

LONGEST = 60  # terms in an answer whose derivation anyone would read
_FROM_THE_ENDS = (
    "The steps for an equation stop at the forces in the members. The equation itself is not derived by hand: it is "
    "their strains, integrated along the member from the movements of its ends in the solved structure. Ask for one "
    "point to get a whole derivation."
)


def add_steps(solution: SolvedModel, is_asked: bool) -> None:
    """A derivation that nobody asked for is left out in silence."""
    analysis = solution.analysis
    if analysis is None:
        solution.notes += ["There are no steps, since load tests have no structure."] if is_asked else []
        return
    reasons: dict[str, None] = {}
    for case in solution.states:
        try:
            _add_case(solution, analysis, case, is_asked)
        except NotByHand as reason:
            reasons[f"The steps are not written out, since {reason}. The tables stand in their place."] = None
    lines = [a for a in solution.answers if a.question.is_movement and a.question.is_equation and not a.question.method]
    if any(answer not in solution.derivations and answer.case in solution.case_steps for answer in lines):
        reasons[_FROM_THE_ENDS] = None
    solution.notes += reasons if is_asked else ()


def _add_case(solution: SolvedModel, analysis: Analysis, case: str, is_asked: bool) -> None:
    answers = [answer for answer in solution.answers if answer.case == case]
    if solution.answers and not answers:
        return  # it is only a part of the combinations that are asked about
    if analysis.model.is_staged(case):  # each stage is derived on its own structure
        for answer in answers if is_asked else ():
            record = answer.calculation
            for part, _ in record.parts if record and record.kind == "stages" else ():
                solution.derivations[part] = derive(answer.analysis_in(analysis).on(part.case), part)
        return
    analysis = analysis.on(case)
    if answers and all(isinstance(answer.question, Modal) for answer in answers) and not is_asked:
        return
    if not is_asked and any(answer.model.field.size(answer.value) > LONGEST for answer in answers):
        return
    for answer in answers:
        try:
            _add_elastic_line(solution, analysis, answer)
        except NotByHand as reason:
            note = f"The elastic line is not derived by double integration, since {reason}."
            solution.notes += [note] if is_asked and note not in solution.notes else []
    others = [answer for answer in answers if not (answer.question.method == "castigliano" and answer.probes)]
    if not answers or not all(answer in solution.derivations or answer.arrangement for answer in others):
        solution.case_steps[case] = hand_case(analysis, case).page.steps
    for answer in answers:
        is_movement = answer.question.is_movement and answer.has_value and answer.question.method != "ritz"
        if is_movement and answer not in solution.derivations:
            if answer.model is not analysis.model:
                raise NotByHand(f"{answer.question.name} has no closed form")
            if answer.question.probes or answer.probes:
                solution.derivations[answer] = derive(answer.analysis_in(analysis), answer)
        elif is_asked and answer.model is analysis.model and not (answer.calculation or answer.arrangement):
            _add_reaction(solution, analysis, answer)


def _add_reaction(solution: SolvedModel, analysis: Analysis, answer: Answer) -> None:
    if isinstance(answer.question, Reaction) and answer.question.is_single:
        start = hand_case(analysis, answer.case)
        value, solution.derivations[answer] = start.force(answer.question)
        start.page.check(value, answer.value, 100 * answer.scale, answer.question.name)


def _add_elastic_line(solution: SolvedModel, analysis: Analysis, answer: Answer) -> None:
    """A unit load stands at one known place. For an equation or a peak on a beam, a book integrates twice."""
    question = answer.question
    is_open = isinstance(question, Displacement | Rotation) and question.over and question.is_of_bending
    if is_open and not question.method and analysis.structure.is_beam and answer.model is analysis.model:
        derivation = worked_by("double-integration", answer.analysis_in(analysis), answer).calculation
        assert isinstance(derivation, Derivation)
        solution.derivations[answer] = derivation
