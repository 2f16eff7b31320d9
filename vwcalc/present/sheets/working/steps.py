"""A derivation, as the page that a student would hand in."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from itertools import groupby

from vwcalc.algebra.formula import tree
from vwcalc.algebra.formula.notation import plain
from vwcalc.algebra.formula.tree import Expr, Name
from vwcalc.answering.formatters import formatter
from vwcalc.answering.solution import SolvedModel
from vwcalc.methods.hand.steps import ANSWER, Equation, Grid, Known, Picture, Step, Words
from vwcalc.model.model import ModelBase
from vwcalc.model.questions import NUMBER, Question
from vwcalc.present.sheets.sheet import Block, Heading, Inline, Line, Paragraph, Table, Worked, WorkedLine
from vwcalc.present.sheets.words import about, directed, sign_of
from vwcalc.solving.answer import Answer

Drawer = Callable[[Picture], Sequence[Block]]


def steps_working(
    model: ModelBase, steps: Sequence[Step], first: int, draw: Drawer | None, answer: Answer | None = None
) -> Iterator[Block]:
    """Numbered from `first`. The last line of an answer's steps ends in the unit and the words of the answer."""
    writer = _Writer(model, answer)
    for number, step in enumerate(steps, first):
        yield Heading(f"{number}. {step.title}", 3)
        if draw and step.picture:
            yield from draw(step.picture)
        for is_equation, lines in groupby(step.lines, key=lambda line: isinstance(line, Equation)):
            if is_equation:
                yield Worked([writer.line(line) for line in lines if isinstance(line, Equation)])
            else:
                yield from (writer.aside(line) for line in lines if not isinstance(line, Equation))


class _Writer:
    def __init__(self, model: ModelBase, answer: Answer | None) -> None:
        self.model, self.answer, self.shown = model, answer, formatter(model, NUMBER)

    def formula(self, expr: Expr) -> Expr:
        if expr == Name(ANSWER) and self.answer and self.answer.question.is_movement:
            return Name("Δ")
        return self.shown._replace(shows_decimals=self.shown.shows_decimals or self.shown.in_decimals).written(expr)

    def words(self, words: Sequence[str | Expr]) -> tuple[Inline, ...]:
        return tuple(part if isinstance(part, str) else self.formula(part) for part in words)

    def aside(self, line: Grid | Words) -> Block:
        if not isinstance(line, Grid):
            return Paragraph(self.words(line), "aside")
        total, *rows = ([self._cell(cell) for cell in row] for row in (line.total, *line.rows))
        return Table("", line.columns, rows, total or None)

    def _cell(self, cell: Words) -> Line:
        words = self.words(cell)
        return words if words[1:] else words[0]

    def unit(self, unit: str, formula: Expr) -> str:
        """A formula in symbols carries its units in them."""
        is_plain = not tree.names(formula) & set(self.model.symbols) and not (
            isinstance(formula, tree.Number) and not formula.value
        )
        if not (unit and is_plain):
            return ""
        return f"  ({unit})" if isinstance(formula, tree.Sum) or tree.names(formula) else f" {unit}"

    def line(self, equation: Equation) -> WorkedLine:
        first, *middle, last = map(self.formula, equation.sides)
        sides = [first, *(side for side in middle if plain(side) != plain(last)), last]
        if first == Name(ANSWER) and sides[2:]:  # a force has a name of its own already
            del sides[0]
        line = WorkedLine(self.words(equation.label), sides, self.unit(equation.unit, equation.sides[-1]))
        if equation.is_solved and first != equation.gives[0].expr:
            results = [part for known in equation.gives for part in (", ", *self._given(known))]
            return replace(line, result=tuple(results[1:]))
        if self.answer and equation.sides[0] == Name(ANSWER) and self.answer.question.is_movement:
            is_last = not (self.answer.span and self.answer.span.precamber)
            return self._concluded(line, self.answer) if is_last else line
        return line

    def _concluded(self, line: WorkedLine, answer: Answer) -> WorkedLine:
        """Where the figure would only be said again, its direction is enough."""
        words, sign = directed(answer), sign_of(answer)
        is_same = words[0] == line.sides[-1] or (self.model.field.symbols(answer.value) and sign != -1)
        if is_same and answer.question.senses[0] and not self.model.field.values:
            return replace(line, unit=f"{line.unit}{words[-1]}")
        return replace(line, result=("Δ is ", *words))

    def _given(self, known: Known) -> tuple[Inline, ...]:
        return known.expr, " = ", self.formula(known.formula), self.unit(known.unit, known.formula)


def _asked(question: Question) -> str:
    """A question's name holds the file's keywords, such as `cw` and `apart`; a heading says them in words."""
    name, sense = about(question), question.senses[0]
    if sense == "apart":
        return f"change in the distance between {name.removesuffix(' apart')}"
    named = re.fullmatch(r"(largest )?(displacement|rotation|reaction) (?:(?!at |of )\S+ ?)+?((?:at|of) .*)?", name)
    if not (named and sense):
        return name
    return f"{named[1] or ''}{named[2]} {named[3] or ''}".rstrip() + f", {sense}"


def case_steps_working(
    solution: SolvedModel, of_case: list[Step] | None, answers: Sequence[Answer], pictures: Drawer | None
) -> Iterator[Block]:
    """The steps to the real forces are shown once, and each question's are numbered on from them."""
    shown = [] if of_case is None else [of_case]
    yield from steps_working(solution.model, shown[0], 1, pictures) if shown else ()
    starts = [*shown, *(steps[:shared] for steps, shared, _ in map(solution.derivations.__getitem__, answers))]
    for start, answer in sorted(zip(starts[len(shown) :], answers), key=lambda pair: starts.index(pair[0])):
        steps, shared, _ = solution.derivations[answer]
        if start not in shown:
            yield from [Heading("By another method, from the start")] if shown else ()
            shown.append(start)
            yield from steps_working(solution.model, start, 1, pictures)
        if len(answers) > 1:
            yield Heading(f"For the {_asked(answer.question)}")
        yield from steps_working(solution.model, steps[shared:], shared + 1, pictures, answer)
