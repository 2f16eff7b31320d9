"""`unknowns` and `given`: the question asked backward."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

from vwcalc.algebra.formula import tree
from vwcalc.errors import InputError, KeyPath, listed, nearest
from vwcalc.model.questions import LENGTH, NUMBER, Coefficient, Condition, Dimension, Question, Unknown, UnknownValue
from vwcalc.reading.quantities.values import Values
from vwcalc.reading.questions.find import Questions
from vwcalc.reading.syntax import entries, keys
from vwcalc.reading.syntax.document import Document
from vwcalc.reading.syntax.entries import Entry
from vwcalc.reading.syntax.keywords import folded

PATH = ("unknowns",)


def has_unknowns(document: Document) -> bool:
    top = document.tree
    return isinstance(top, dict) and any(folded(key) == "unknowns" and value for key, value in top.items())


def unknown_names(top: Entry, values: Values) -> list[str]:
    names = [entries.text(*item, "a name") for item in entries.sequence(top.get("unknowns", ""), PATH)]
    for name in names:
        if name in values.parameters and values.parameters[name][0] not in ("", name):
            raise InputError(
                f"{name} is an unknown, and so cannot have a value", values.parameters[name][1], "remove it"
            )
    if len(set(names)) < len(names):
        raise InputError("an unknown is listed twice", PATH)
    conditions = len(entries.sequence(top.get("given", ""), ("given",)))
    if conditions != len(names):
        message = f"there must be a condition for each unknown, but there {'is' if conditions == 1 else 'are'} "
        raise InputError(
            f"{message}{conditions} in `given` and {len(names)} in `unknowns`",
            PATH if names else ("given",),
            on_key=True,
        )
    return names


def read_condition(reader: Questions, raw: Any, path: KeyPath) -> Condition:
    entry, values = entries.fields(raw, path, keys.CONDITION), reader.layout.values
    target, where = entries.required(entry, path, "equals", "as in `equals: 0`"), (*path, "equals")
    question = reader.read({key: value for key, value in entry.items() if key != "equals"}, path)
    if question.is_equation:
        raise InputError("a condition is one value, not an equation", (*path, "at"), "name a point, or `max`")
    if question.cases or (question.case is None and len(reader.cases) > 1):
        raise InputError("say which case this holds in", path, f"add `case`: {listed(reader.cases, 'or')}")
    question = replace(question, case=question.case or next(iter(reader.cases)))
    if question.is_length:
        return Condition(question, values.movement(target, where))
    if question.turns:
        return Condition(question, values.rotation(target, where))
    return Condition(question, values.scalar(target, where, question.dimension))


def described(values: Values, name: str) -> Unknown:
    """From the places where the name is used."""
    uses = [(_inlined(values, expr), path, dimension) for expr, path, dimension in values.uses]
    uses = [use for use in uses if name in tree.names(use[0])]
    if not uses:
        raise InputError(
            f"the unknown {name} appears nowhere in the problem", PATH, nearest(name, values.used, "names")
        )
    is_signed = all(
        path[0] in ("loads", "cases", "combinations", "given") and path[-1] not in ("at", "from", "to")
        for _, path, _ in uses
    )
    return Unknown(name, _Dimensions(values, uses).of(name), is_signed)


def _inlined(values: Values, expr: tree.Expr) -> tree.Expr:
    """With each parameter that is built on other names written out."""
    meanings = {}
    for name in tree.names(expr) & values.parameters.keys():
        if values.parameters[name][0] not in ("", name):
            parsed = values.parsed(*values.parameters[name], thermal=True)
            is_built = tree.names(parsed.expr) - parsed.units.keys()
            meanings[name] = _inlined(values, parsed.expr) if is_built else tree.Name(name)
    return tree.substituted(expr, meanings)


class _Dimensions:
    """A name's dimension is what makes an expression that holds it fit its key."""

    def __init__(self, values: Values, uses: list[tuple[tree.Expr, KeyPath, Dimension]]) -> None:
        self.values, self.uses = values, uses

    def of(self, name: str) -> Dimension | None:
        return next(filter(None, (self._within(name, expr, whole) for expr, _, whole in self.uses)), None)

    def _within(self, name: str, expr: tree.Expr, whole: Dimension) -> Dimension | None:
        match tree.bare(expr):
            case tree.Name():
                return whole
            case tree.Sum(terms):
                return next(filter(None, (self._within(name, t, whole) for t in terms if name in tree.names(t))), None)
            case tree.Power(base, tree.Number(exponent)):
                return self._within(name, base, _combined((whole, 1 / Fraction(exponent))))
            case tree.Product(factors):
                holding = [factor for factor in factors if name in tree.names(factor)]
                others = [self._known(factor) for factor in factors if factor not in holding]
                if len(holding) == 1 and None not in others:
                    return self._within(name, holding[0], _combined((whole, 1), *((d, -1) for d in others if d)))
        return None

    def _known(self, expr: tree.Expr) -> Dimension | None:
        match tree.bare(expr):
            case tree.Name(text) if text != "pi":
                found = self.values.resolved.get(text)
                if found and found.measure.has_unit:
                    return found.measure.dimension
                alone = tree.Name(text), tree.negated(tree.Name(text))
                plain_uses = (dimension for used, _, dimension in self.values.uses if used in alone)
                return LENGTH if text == "x" else next(plain_uses, None)
            case tree.Power(base, tree.Number(exponent)):
                return (inner := self._known(base)) and _combined((inner, Fraction(exponent)))
            case tree.Product(factors):
                parts = [self._known(factor) for factor in factors]
                return None if None in parts else _combined(*((part, 1) for part in parts if part))
            case tree.Sum(terms):
                return next(
                    filter(None, map(self._known, filter(tree.names, terms))), NUMBER if not tree.names(expr) else None
                )
        return NUMBER


def _combined(*parts: tuple[Dimension, Fraction | int]) -> Dimension:
    powers = [sum(dimension[i] * power for dimension, power in parts) for i in range(3)]
    force, length, temperature = (int(n) if n == int(n) else n for n in powers)
    return force, length, temperature


def as_asked(question: Question, unknowns: Sequence[Unknown], given: Sequence[Condition]) -> Question:
    """`unknown: P` names one of the unknowns, if there is one of that name. It has one value for all the cases."""
    for unknown in unknowns if isinstance(question, Coefficient) else ():
        if unknown.name == question.subject:
            dimension, case = unknown.dimension or NUMBER, given[0].question.case
            return UnknownValue(
                name=unknown.name, subject=unknown.name, dimension=dimension, case=case, method=question.method
            )
    return question
