"""All that a file asks of its structure: `redundants`, `given` and `find`, and the `gravity` that they may need."""

from __future__ import annotations

import re
from dataclasses import replace
from functools import partial
from typing import Any, cast

from vwcalc.errors import KeyPath
from vwcalc.model.questions import NUMBER, Coefficient, Force, Question, Unknown
from vwcalc.reading.questions.dynamics import read_gravity
from vwcalc.reading.questions.expectations import with_checks
from vwcalc.reading.questions.find import Questions
from vwcalc.reading.questions.unknowns import as_asked, described, read_condition
from vwcalc.reading.structure.layout import Layout
from vwcalc.reading.syntax import entries, keys
from vwcalc.reading.syntax.entries import AlreadyReported, Entry


def read_redundants(reader: Questions, top: Entry) -> tuple[Force, ...]:
    found = reader.layout.mistakes.each(top, "redundants", lambda raw, path: reader.read(raw, path, keys.REDUNDANT))
    return cast(tuple[Force, ...], found)  # their keys allow no other kind


class Asked:
    """Read in two steps, since what is asked decides the directions in which a beam needs a stiffness.

    The questions come before the sections. Their `expect` comes last, when every name that it may use is known.
    """

    def __init__(self, reader: Questions, top: Entry) -> None:
        self.layout, self.top = reader.layout, top
        self.values, self.mistakes = self.layout.values, self.layout.mistakes
        self.given = self.mistakes.each(top, "given", partial(read_condition, reader))
        self.found = {question.path: question for question in self.mistakes.each(top, "find", reader.read)}
        questions = [*self.found.values(), *(condition.question for condition in self.given)]
        self.gravity = read_gravity(self.values, top, questions)

    def finished(self, keeps_fractions: bool) -> tuple[tuple[Question, ...], tuple[Unknown, ...]]:
        """The questions with their checks, and the unknowns. A file with no `find` asks for each unknown."""
        values = self.values
        unknowns = () if self.mistakes.errors else tuple(described(values, name) for name in values.unknowns)
        questions = self.mistakes.each(self.top, "find", partial(self._checked, unknowns))
        if not questions and unknowns:
            plain = (Coefficient(name=name, subject=name, dimension=NUMBER) for name in values.unknowns)
            questions = tuple(as_asked(question, unknowns, self.given) for question in plain)
        if values.has_decimals and values.field.exact and not keeps_fractions:
            questions = tuple(_with_decimals(self.layout, question) for question in questions)
        return questions, unknowns

    def _checked(self, unknowns: tuple[Unknown, ...], raw: Any, path: KeyPath) -> Question:
        if path not in self.found or self.mistakes.errors:
            raise AlreadyReported
        question = as_asked(self.found[path], unknowns, self.given)
        return with_checks(self.values, question, entries.fields(raw, path, keys.QUESTION), path)


def _with_decimals(layout: Layout, question: Question) -> Question:
    """With decimals in its words, as the file has. Its name keeps its fractions, since scripts ask for it."""

    def shown(text: str) -> str:
        return re.sub(r"[^ ,]+", lambda word: layout.decimal_forms.get(word[0], word[0]), text)

    return replace(question, subject=shown(question.subject), words=shown(question.about or question.name))
