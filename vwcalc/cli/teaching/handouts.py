"""What one variant of an exercise gets: a problem file, two sheets, a row of the key and a Moodle question."""

from __future__ import annotations

import gc
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

from vwcalc.algebra.formula.notation import python
from vwcalc.algebra.formula.tree import Expr
from vwcalc.answering.breakdown import pieces_in_file_x
from vwcalc.answering.dispatch import default_question
from vwcalc.answering.formatters import formatter, formatter_of
from vwcalc.answering.run import Run, execute
from vwcalc.answering.solution import Choices, SolvedModel, unvalued
from vwcalc.answering.steps import add_steps
from vwcalc.errors import InputError, KeyPath, VwcalcError, listed
from vwcalc.model.model import Model
from vwcalc.model.questions import LENGTH
from vwcalc.present.formats.html import Html
from vwcalc.present.formats.latex import LatexSheet
from vwcalc.present.formats.moodle import moodle_question
from vwcalc.present.formats.pdf import compiled
from vwcalc.present.formats.typst import TypstSheet
from vwcalc.present.pictures.canvas.page import drawing, page
from vwcalc.present.pictures.canvas.panel import Panel
from vwcalc.present.pictures.canvas.tex import as_tex
from vwcalc.present.pictures.figures import StepFigures, figure_of
from vwcalc.present.pictures.question import model_as_set, question_panels
from vwcalc.present.sheets.question import asked, data_of
from vwcalc.present.sheets.sheet import Block, Figure, Heading, Paragraph, Title
from vwcalc.present.sheets.solution import solution_sheet
from vwcalc.reading.problem.reader import Settings
from vwcalc.reading.quantities.evaluator import PLAIN_NUMBER
from vwcalc.reading.syntax.writing import as_yaml
from vwcalc.solving.answer import Answer
from vwcalc.studies.exercise.template import Template
from vwcalc.studies.exercise.variants import Variant


class Handout(NamedTuple):
    problem: str
    question: str | bytes
    solution: str | bytes
    answers: list[tuple[str, float | Expr | str]]  # under their headings in the key
    moodle: str
    missing: str  # the characters that no font has


class _Setting(NamedTuple):
    """The part of a question that is made without solving it."""

    figures: list[Figure]
    data: list[Block]
    picture: bytes
    asks: list[str]


class _Asked(NamedTuple):
    question: KeyPath | str  # its name, if the file has no `find`
    case: str
    unit: str


class _Working(NamedTuple):
    blocks: list[Block]
    asked: list[_Asked]
    answers: list[tuple[str, float | Expr | str]]


@dataclass
class Handouts:
    template: Template
    settings: Settings
    suffix: str
    is_fragment: bool
    for_moodle: bool
    digits: int

    @property
    def is_latex(self) -> bool:
        return self.suffix == ".tex"

    def __call__(self, variant: Variant) -> Handout | VwcalcError:
        try:
            return self._handout(variant)
        except VwcalcError as error:
            return error
        finally:
            gc.collect(0)  # a figure is full of cycles, and the command has put the collector off

    def _handout(self, variant: Variant) -> Handout:
        working = execute(variant.problem, self.settings, self._working)
        setting = execute(variant.problem, self.settings, partial(self._setting, working.asked))
        tree = variant.problem.tree
        name = tree["title"] if isinstance(tree.get("title"), str) and tree["title"] else "Exercise"
        text = [Paragraph(paragraph) for paragraph in self.template.paragraphs(variant.choice)]
        given = ",  ".join(f"{key} = {value}" for key, value in tree["parameters"].items() if value)
        data = [*([Paragraph(f"{given}.")] if given else []), *setting.data]
        asks = [Paragraph(f"{n}. {words}.") for n, words in enumerate(setting.asks, 1)]
        sheet = [*text, *setting.figures, Heading("Data"), *data, Heading("Find"), *asks]
        (question, solution), missing = self._written(
            [Title(name, [f"Sheet {variant.id}"]), *sheet],
            [Title(name, [f"Solution to sheet {variant.id}"]), *sheet, Heading("Solution"), *working.blocks],
        )
        moodle = ""
        if self.for_moodle:
            numbers = [
                (f"Find {words}.", value)
                for words, (_, value) in zip(setting.asks, working.answers)
                if isinstance(value, float)
            ]
            feedback = [block for block in working.blocks if not isinstance(block, Figure)]
            title = f"{name}: {variant.id}"
            moodle = moodle_question(title, [*text, *data], setting.picture, numbers, feedback, self.digits)
        return Handout(as_yaml(tree), question, solution, working.answers, moodle, missing)

    def _written(self, *sheets: Sequence[Block]) -> tuple[Sequence[str | bytes], str]:
        if self.suffix == ".pdf":
            return compiled([TypstSheet(self.digits).write(sheet) for sheet in sheets])
        latex = LatexSheet(self.digits)
        write = Html(self.digits).write if not self.is_latex else latex.fragment if self.is_fragment else latex.write
        return [write(sheet) for sheet in sheets], ""

    def _setting(self, wanted: Sequence[_Asked], run: Run) -> _Setting:
        model = model_as_set(run)
        panels, note = question_panels(model)
        with drawing():
            figures = [Figure("", p.title, as_tex(p)) if self.is_latex else figure_of([p]) for p in panels]
            picture = page([[panel] for panel in panels]).saved(".png") if self.for_moodle else b""
        units, given = model.units, run.document.tree["parameters"].values()
        if units.length and (model.symbols or any(PLAIN_NUMBER.fullmatch(str(value)) for value in given)):
            note = f"Forces and lengths with no unit are in {units.force} and {units.length}. {note}".strip()
        remarks = [Paragraph(note, "remark")] if note else []
        questions = model.questions or (default_question(model),)
        by_path = {question.path or question.name: question for question in questions}
        asks = [asked(model, by_path[each.question], each.case, each.unit) for each in wanted]
        return _Setting(figures, [*map(Paragraph, data_of(model)), *remarks], picture, asks)

    def _working(self, run: Run) -> _Working:
        solution = run.solve(Choices()).complete()
        model = solution.model
        assert isinstance(model, Model)
        add_steps(solution, is_asked=True)
        _, *blocks = solution_sheet(solution, False, False, None if self.is_latex else StepFigures(solution))
        asks, answers = [], []
        for answer in solution.answers:
            case = answer.case if len(model.cases) > 1 else ""
            is_repeated = sum(other.question.name == answer.question.name for other in solution.answers) > 1
            unit = "" if answer.has_value and model.field.symbols(answer.value) else formatter_of(answer).unit
            asks.append(_Asked(answer.question.path or answer.question.name, case, unit))
            answers.append((answer.question.name + (f" ({case})" if is_repeated and case else ""), _value(answer)))
        if not answers:
            raise InputError("the problem asks nothing that has an answer", hint="add a `find`")
        if self.for_moodle:
            _refuse_formulas(solution, [value for _, value in answers])
        return _Working(blocks, asks, answers)


def warm_up() -> None:
    """Loads the fonts and the writer of SVG, which each child that works exactly would otherwise do for itself."""
    panel = Panel("Title")
    with drawing():
        panel.write(panel.bounds[0], "A")
        figure_of([panel])


def _value(answer: Answer) -> float | Expr | str:
    shown = formatter_of(answer)
    if answer.pieces:
        return "; ".join(_pieces(answer))
    number = shown.number(answer.value)
    return shown.figure(answer.value) if number is None else float(f"{number:.12g}")


def _pieces(answer: Answer) -> Iterator[str]:
    model, along = answer.structural, formatter(answer.model, LENGTH).for_data
    for start, end, curve, member in pieces_in_file_x(answer):
        name = "" if model.structure.is_beam else f"{model.structure.members[member].name}, "
        formula = python(formatter_of(answer).for_data.curve(curve, end))
        yield f"{name}{python(along.expr(start))} to {python(along.expr(end))}: {formula}"


def _refuse_formulas(solution: SolvedModel, values: Sequence[object]) -> None:
    for answer, value in zip(solution.answers, values):
        if not isinstance(value, float):
            message = f"--moodle needs numbers, and {answer.question.name} is a formula"
            symbols = listed(unvalued(solution.model))
            hint = "ask at single points" if answer.pieces else f"give values to {symbols} in `parameters`"
            raise InputError(message, answer.question.path, hint)
