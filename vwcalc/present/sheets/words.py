"""Answers, places and loads in words."""

from __future__ import annotations

import math
from collections.abc import Iterator
from itertools import combinations
from typing import assert_never

from vwcalc.algebra.calculus import evaluate
from vwcalc.algebra.field import Field
from vwcalc.algebra.formula import tree
from vwcalc.algebra.formula.notation import Text
from vwcalc.algebra.formula.tree import Expr
from vwcalc.algebra.numeric.floats import FLOATS
from vwcalc.algebra.scalars import Scalar
from vwcalc.answering.breakdown import amplification, components_of, position_of, terms_of
from vwcalc.answering.formatters import Formatter, formatter, formatter_of, is_a_stress, use_formatter
from vwcalc.model.loads import Point
from vwcalc.model.methods import BEAM_METHODS
from vwcalc.model.model import Model, ModelBase
from vwcalc.model.questions import (
    LENGTH,
    Buckling,
    Coefficient,
    CrossWork,
    Deflection,
    Displacement,
    Drift,
    Energy,
    Frequency,
    InternalForce,
    MeasuredDisplacement,
    MeasuredReaction,
    Modal,
    Question,
    Reaction,
    Rotation,
    Stress,
    UnknownValue,
)
from vwcalc.model.spans import Span
from vwcalc.model.structure import AXIAL, DIRECTIONS, LINEAR, MOMENT
from vwcalc.present.sheets.sheet import Inline
from vwcalc.solving.answer import Answer

Words = tuple[Inline, ...]
LONGEST_APPROXIMATION = 60  # past this, saying the formula again is no help
_ADJECTIVES = {"up": "upward", "down": "downward", "clockwise": "clockwise", "counter-clockwise": "counter-clockwise"}
_BY = {
    "product-integral": " (by product integrals)",
    "least-work": " (by least work)",
    "ritz": " (Ritz approximation)",
    "castigliano": " (by Castigliano's theorem)",
    "reference-beam": " (by the reference beam)",
    "virtual-displacement": " (by virtual displacement)",
} | {name: f" (by {method.words})" for name, method in BEAM_METHODS.items()}


def capital(text: str) -> str:
    return text[0].upper() + text[1:] if text.startswith("the ") else text


def amount(shown: Formatter, value: Scalar) -> Words:
    """A value with its unit. A formula in symbols carries its units in them."""
    has_unit = shown.unit and not shown.field.symbols(value)
    return (shown.expr(value), f" {shown.unit}", *_in_usual_unit(shown, value)) if has_unit else (shown.expr(value),)


def _in_usual_unit(shown: Formatter, value: Scalar) -> Words:
    number = shown.also and shown.number(value)
    return (" (", tree.Number(number * shown.also[1]), f" {shown.also[0]})") if shown.also and number else ()


def distance(model: ModelBase, value: Scalar) -> Words:
    shown = formatter(model, LENGTH)
    expr = shown.expr(value)
    approximate = approximation(model.field, expr) if tree.size(expr) > 6 else None
    return *amount(shown, value), *_also(approximate, "" if tree.names(expr) else shown.unit)


def place(model: Model, point: Point) -> Words:
    structure = model.structure
    if structure.is_beam:
        x = structure.points[point.node][0] if point.node is not None else position_of(structure, point)
        return "x = ", *distance(model, x)
    if point.node is not None and (point.node not in structure.inner or point.member < 0):
        return (structure.names[point.node],)
    member = structure.members[point.member]
    for node, x in ((member.start, 0), (member.end, member.length)):
        if model.field.is_zero(point.position - x, member.length) and node not in structure.inner.faces:
            return (f"end {structure.names[structure.inner.anchor(node)]} of {structure.label(point.member)}",)
    return *distance(model, position_of(structure, point)), f" along {member.name}"


def as_text(words: Words, digits: int = 6) -> str:
    return "".join(part if isinstance(part, str) else Text(digits).write(part) for part in words)


def approximation(field: Field, expr: Expr) -> Expr | None:
    """The formula with its numbers worked out, where they are roots or awkward fractions."""
    terms = expr.terms if isinstance(expr, tree.Sum) and tree.names(expr) else (expr,)
    worked, awkward = [], False
    for term in terms:
        factors = tree.factors_in(term)
        constant = tree.multiply(*(factor for factor in factors if not tree.names(factor)))
        number = tree.Number(_worked_out(field, constant))
        worked.append(tree.multiply(number, *(factor for factor in factors if tree.names(factor))))
        fraction = constant.value if isinstance(constant, tree.Number) else None
        top, bottom = (0, 0) if fraction is None else fraction.as_integer_ratio()
        awkward |= (
            not isinstance(fraction, float) and bottom != 1 and (not top or abs(top) > 30 or not tree.names(expr))
        )
    return tree.add(worked) if awkward and tree.size(tree.add(worked)) < LONGEST_APPROXIMATION else None


def _worked_out(field: Field, constant: Expr) -> float:
    """Exactly where it can be, since the large terms of a rationalised root cancel in floats."""
    if any(isinstance(part, tree.Number) and isinstance(part.value, float) for part in tree.walk(constant)):
        field = FLOATS
    return float(field.sample(evaluate(field, constant, field.symbol)))


def _also(expr: Expr | None, unit: str) -> Words:
    return () if expr is None else (" ≈ ", expr, f" {unit}".rstrip())


def _have_like_parts(terms: list[Expr]) -> bool:
    """Whether two of them have parts in the same symbols, which a reader would collect."""
    symbols = [{frozenset(tree.names(part)) for part in each} - {frozenset()} for each in map(tree.terms_in, terms)]
    return any(a & b for a, b in combinations(symbols, 2))


def _value(answer: Answer, sign: int = 1) -> Words:
    """The formula, and after it the number if there is one."""
    field, shown, value = answer.model.field, formatter_of(answer), sign * answer.value
    terms = [sign * term for term in terms_of(answer).values()]
    expr = shown.expr(value, [] if field.exact and _have_like_parts(list(map(shown.expr, terms))) else terms)
    if not tree.names(expr):
        approximate = None if tree.is_plain_number(expr) else tree.Number(shown.number(value) or 0.0)
        rest = (f" {shown.unit}".rstrip(),) if approximate is None else _also(approximate, shown.unit)
        return expr, *rest, *_in_usual_unit(shown, value)
    if (number := field.value(value)) is None:
        return expr, *_also(approximation(field, expr), "")
    if answer.question.is_movement or is_a_stress(answer.model, answer.question):
        shown = use_formatter(answer)
    figure = tree.Number(number * field.sample(shown.factor))
    return expr, " = ", figure, f" {shown.unit}".rstrip(), *_in_usual_unit(shown, value)


def sign_of(answer: Answer) -> int | None:
    return 0 if formatter_of(answer).is_zero(answer.value) else answer.model.field.known_sign(answer.value)


def directed(answer: Answer) -> Words:
    """The size with the word for its direction. An open sign claims none."""
    sign, senses = sign_of(answer), answer.question.senses
    if not senses[0]:
        return _value(answer)
    if sign is None:
        return *_value(answer), f" (positive {senses[0]})"
    return *_value(answer, sign or 1), f" {senses[sign < 0] if sign else ' or '.join(senses)}"


def _nature(answer: Answer) -> str:
    question, sign = answer.question, sign_of(answer)
    if not sign or not isinstance(question, InternalForce | Stress):
        return ""
    force = question.force if isinstance(question, InternalForce) else AXIAL
    if force == MOMENT and answer.structural.structure.kind.name in ("beam", "grid"):
        return " (sagging)" if sign > 0 else " (hogging)"
    return "" if force != AXIAL else " (tension)" if sign > 0 else " (compression)"


def about(question: Question) -> str:
    return question.words or question.about or question.name


def sentence(answer: Answer) -> Words:
    question = answer.question
    if question.is_equation:
        return (f"The equation of the {_curve_name(question)}",)
    match question:
        case Coefficient() | UnknownValue():
            return tree.Name(question.subject), " = ", *_value(answer)
        case Buckling() | Frequency():
            return f"The {mode_noun(question)} is {'at most ' if question.method else ''}", *_value(answer)
        case _ if answer.point and isinstance(answer.model, Model):
            words = _of_a_maximum(answer.model, answer, answer.point)
        case Displacement() | Rotation() | Deflection() | Drift() | MeasuredDisplacement():
            words = (_moves(question), *directed(answer))
        case Reaction() | MeasuredReaction():
            noun = "support moment" if question.dimension[1] else "reaction"
            words = (f"The {noun} at {question.subject} is ", *directed(answer))
        case InternalForce() | Stress() | Energy() | CrossWork():
            words = (f"The {about(question)} is ", *_value(answer), _nature(answer))
        case _:
            assert_never(question)
    return *words, *_components(answer), _arrangement(answer), *_first_order(answer)


def _of_a_maximum(model: Model, answer: Answer, point: Point) -> Words:
    if answer.span and answer.question.from_ends:
        return _of_a_span(model, answer, answer.span)
    return *_largest(answer), _nature(answer), ", at ", *place(model, point)


def mode_noun(question: Modal) -> str:
    noun = "buckling factor" if isinstance(question, Buckling) else "natural frequency"
    return f"lowest {noun}" if question.mode == 1 else f"{noun} of mode {question.mode}"


def _first_order(answer: Answer) -> Words:
    """Signed as the answer is stated."""
    if answer.first_order is None:
        return ()
    is_directed = answer.question.senses[0] and (answer.question.in_size or not answer.point)
    value, ratio = answer.first_order * ((sign_of(answer) or 1) if is_directed else 1), amplification(answer)
    return " (first order ", *amount(formatter_of(answer), value), *((", × ", tree.Number(ratio)) if ratio else ()), ")"


def _of_a_span(model: Model, answer: Answer, span: Span) -> Words:
    question = answer.question
    is_one = len(span.stretches) == len(question.stretches)
    subject = about(question) if is_one else f"{'governing' if question.limit else 'largest'} {about(question)}"
    if isinstance(question, Drift) or answer.point is None:
        return f"The {subject} is ", *_value(answer), "" if is_one else f", in {span.name}"
    within = f", in {span.name}" if not is_one and (model.structure.is_beam or answer.point.node is not None) else ""
    return f"The {subject} is ", *_value(answer), within, ", at ", *place(model, answer.point)


def _arrangement(answer: Answer) -> str:
    return f", {answer.arrangement.words}" if answer.arrangement else ""


def _whose(question: Question) -> str:
    """The " of AB" in the name of a question over a range, if it has one."""
    return "".join(about(question).removesuffix(" at x").partition(" of ")[1:])


def _curve_name(question: Question) -> str:
    if not question.senses[0]:
        return about(question).removesuffix(" at x")
    return f"{question.key}{_whose(question)}, positive {question.senses[0]}"


def _largest(answer: Answer) -> Words:
    question, sense = answer.question, answer.question.senses[0]
    if question.in_size and sense and about(question).endswith(f" {sense}"):  # a limit holds in either sense
        return f"The {about(question)} or {question.senses[1]} is ", *directed(answer)
    if question.in_size or not sense:
        return f"The {about(question)} is ", *directed(answer)
    noun = f"{question.key}{_whose(question)}"
    name = f"{_ADJECTIVES[sense]} {noun}" if sense in _ADJECTIVES else f"{noun} {sense}"
    return f"The largest {name} is ", *_value(answer)


def _moves(question: Question) -> str:
    subject = question.subject
    subject = f"The section at {subject}" if subject.startswith("x = ") else capital(subject)
    verb = ("turn" if question.turns else "move") + ("s" if question.senses[0] != "apart" else "")
    return f"{'Point ' if subject[0].isdigit() else ''}{subject} {verb} "


def _components(answer: Answer) -> Iterator[Inline]:
    if not answer.components:
        return
    shown, parts = formatter_of(answer), components_of(answer)
    for n, (i, part) in enumerate(parts):
        yield from (f"{', ' if n else ' ('}{DIRECTIONS[i]}: ", shown.expr(part))
    x, y, z = (shown.field.value(part) for part in answer.components[LINEAR])
    if len(parts) == 2 and x is not None and y is not None and (x or y) and not z:
        yield from ("; ", tree.Number(math.degrees(math.atan2(y, x))), "° from +x")
    yield ")"


def statement(answer: Answer, with_case: bool) -> Words:
    labels = ([answer.question.name] if answer.question.about else []) + ([answer.case] if with_case else [])
    by = (
        " (Rayleigh's upper bound)"
        if isinstance(answer.question, Modal) and answer.question.method
        else _BY.get(answer.question.method or "", "")
    )
    return f"{', '.join(labels)}: " if labels else "", *sentence(answer), by
