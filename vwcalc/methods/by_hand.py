"""Answers from the hand calculation: for `--steps`, and for the methods that are ways of doing it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace

from vwcalc.algebra.formula import tree
from vwcalc.algebra.scalars import Scalar
from vwcalc.errors import InputError, NoClosedFormError
from vwcalc.mechanics.system import System
from vwcalc.mechanics.work import Work
from vwcalc.methods import read_forces
from vwcalc.methods.force_method import forward
from vwcalc.methods.hand.derivation import Derivation, HandCase
from vwcalc.methods.hand.energy import EnergyCase
from vwcalc.methods.hand.page import NotByHand, Page
from vwcalc.methods.hand.steps import Step, Words
from vwcalc.methods.unit_load import built_in, movement, unit_load_words
from vwcalc.model.loads import Load, Point, point_of
from vwcalc.model.questions import Deflection, Drift, Force, Movement, Question
from vwcalc.solving.analysis import Analysis
from vwcalc.solving.answer import Answer
from vwcalc.solving.solver import Solver


def hand_case(analysis: Analysis, case: str, method: str = "unit-load") -> HandCase:
    """Raises NotByHand."""
    kind, method = (EnergyCase, "least-work") if method in ("castigliano", "least-work") else (HandCase, method)
    with _or_not_by_hand():
        return analysis.keeping(
            (HandCase, case, method), lambda: kind(_along_the_axes(analysis.settled(case)), case, method)
        )


def _along_the_axes(settled: Analysis) -> Analysis:
    """The solver takes a stop's force the way that it pushes. On a page it is positive along its axis, as any is."""
    links = [
        k if k.others else k._replace(direction=forward(settled.field, k.direction)) for k in settled.structure.links
    ]
    if settled.solver.laws or all(a.direction is b.direction for a, b in zip(links, settled.structure.links)):
        return settled
    structure = replace(settled.structure, links=links)
    return Analysis(settled.model.with_structure(structure), Solver(structure, System(structure)), settled.findings)


@contextmanager
def _or_not_by_hand() -> Iterator[None]:
    try:
        yield
    except (NoClosedFormError, InputError) as error:  # such as a released structure that strains a section of no size
        raise NotByHand(error.findings[0].message) from None
    except ZeroDivisionError:
        raise NotByHand("an integral has no value at the end of a member") from None


def _measured(start: HandCase, question: Question, probes: tuple[Load, ...]) -> tuple[Work, Derivation]:
    """The unit load for a maximum stands at a place that a search has found, and a step says so."""
    words = unit_load_words(question)
    if not question.is_maximum:
        return start.movement(probes, words)
    work, derivation = start.movement(probes, words.replace("the peak", _unit_load_place(start.page, probes)))
    derivation.steps.insert(derivation.shared, _place_of_the_peak(start.page, question, probes))
    return work, derivation


def derive(analysis: Analysis, answer: Answer) -> Derivation:
    """The steps to a movement that has been found already, which is their check. Raises NotByHand."""
    question = answer.question
    probes = question.probes or answer.probes
    start = hand_case(analysis, answer.case, "castigliano" if question.method == "castigliano" else "unit-load")
    with _or_not_by_hand():
        work, derivation = _measured(start, question, probes)
    value = work.total()
    if built := built_in(answer, analysis.state(answer.case)):
        value = _with_precamber(start, derivation, value, built)
    start.page.check(value, answer.value, 1000 * max(answer.scale, work.gross()), question.name)
    return derivation


def _with_precamber(start: HandCase, derivation: Derivation, moved: Scalar, built: Scalar) -> Scalar:
    page = start.page.fork()
    page.step("With the precamber")
    page.say(
        "The span is built to the parabola 4·rise·s·(1 − s), where s is the fraction of the way along it. "
        "Its height at that place, in the sense of the unit load, is added to the movement."
    )
    side = tree.add([page.formula(moved), page.formula(built)])
    net = page.let(page.name("Δ", "net"), ("From the chord",), [side], page.model.units.length)
    derivation.steps.append(page.steps[-1])
    value: Scalar = net.value
    return value


def by_hand(analysis: Analysis, question: Movement | Force, case: str) -> Answer:
    method = question.method or ""
    if question.is_equation or not (question.is_movement or question.is_single):
        raise InputError(f"{method} finds one value, at one place and in one direction", question.path)
    try:
        start = hand_case(analysis, case, method)
        if isinstance(question, Movement):
            return movement(analysis, question, case, lambda _, probes: _measured(start, question, probes))
        solved, (value, derivation) = read_forces.force(analysis, question, case), start.force(question)
    except NotByHand as reason:
        raise InputError(f"{method} cannot be used here: {reason}", question.path, "leave `method` out") from None
    analysis.findings.agree(value, solved.value, solved.scale, question.name)
    return replace(solved, value=value, calculation=derivation)


def _place_of_the_peak(page: Page, question: Question, probes: Sequence[Load]) -> Step:
    """The place is no part of the hand calculation, and the page says so."""
    structure, point = page.model.structure, point_of(probes[0])
    if isinstance(question, Drift):
        ends = *_place(page, point_of(probes[-1])), " and ", *_place(page, point)
        opening = "The drift is taken between "
        return Step("Where the drift is taken", [(opening, *ends, ", which govern in the solved structure.")])
    if not any(structure.members[stretch.member].bends for stretch in question.stretches):
        search = "The movements of the joints of the solved structure were compared"
    else:
        curve = "elastic line, measured from the line through its ends," if isinstance(question, Deflection) else ""
        search = (
            f"Each member's {curve or ('rotation' if question.turns else 'elastic line')} was found from the solved "
            "structure. Its ends, its corners and the places where its derivative is zero were compared"
        )
    words = f"This place is found by a search, and not on this page. {search}, and the largest value is at "
    return Step("Where the largest value lies", [(words, *_place(page, point), ". The value there is derived below.")])


def _unit_load_place(page: Page, probes: Sequence[Load]) -> str:
    node = point_of(probes[0]).node
    return "that place" if node is None or node in page.model.structure.inner else page.model.structure.names[node]


def _place(page: Page, point: Point) -> Words:
    structure = page.model.structure
    if point.node is not None:
        return (structure.names[structure.inner.joint(point.node)],)
    x = page.formula(page.field.simplify((point.position + structure.offset(point.member)) * page.field.one))
    unit = "" if tree.names(x) else f" {page.model.units.length}".rstrip()
    return ("x = ", x, unit) if structure.is_beam else (x, f"{unit} along {structure.members[point.member].name}")
