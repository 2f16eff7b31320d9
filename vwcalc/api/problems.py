"""`load` a problem, and `solve` it."""

from __future__ import annotations

import math
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

from vwcalc.answering.run import Run, execute, refuse_warnings
from vwcalc.answering.solution import Choices, SolvedModel
from vwcalc.answering.steps import add_steps
from vwcalc.api.calls import Results, as_html, as_texts, fields_of, frozen
from vwcalc.errors import Finding, InputError, NoAnswerError, OpenOrderError, nearest
from vwcalc.model.model import Model
from vwcalc.present.data.common import warnings_data
from vwcalc.present.data.solution import SolutionData, result_rows, solution_data
from vwcalc.reading.problem.reader import Settings
from vwcalc.reading.syntax.document import Document

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from pandas import DataFrame

Source = str | os.PathLike[str] | Mapping[Any, Any]
_TABLES = "results", "displacements", "reactions", "forces", "work"


@dataclass(frozen=True)
class Problem:
    title: str
    _document: Document = field(repr=False)

    def _repr_svg_(self) -> str | None:
        return execute(self._document, Settings(), _drawing)

    def _repr_html_(self) -> str | None:
        return self._repr_svg_()


@dataclass(frozen=True)
class Result:
    """One answer in one case. A figure is a float in a numeric run, and a SymPy expression in an exact one."""

    name: str
    case: str
    value: float | None
    exact: Any
    unit: str
    terms: Mapping[str, Any]
    members: Mapping[str, Mapping[str, Any]] = field(repr=False)
    position: Any = None
    member: str | None = None
    components: Mapping[str, Any] | None = None
    pieces: tuple[Mapping[str, Any], ...] = ()
    checks: tuple[Mapping[str, Any], ...] = ()
    note: str = ""
    error: str = ""
    utilisation: float | None = None
    loaded: tuple[str, ...] | None = None
    steps: tuple[Mapping[str, Any], ...] = field(default=(), repr=False)
    first_order: float | None = None
    amplification: float | None = None
    shares: Mapping[str, float] | None = field(default=None, repr=False)
    vehicle_at: Any = None
    by: Mapping[str, Any] | None = None
    stages: Mapping[str, Any] | None = None


class _Asked(NamedTuple):
    """Enough to solve it again for a sheet or a plot. A solved model would be too much to keep in every solution."""

    document: Document
    settings: Settings
    choices: Choices
    steps: bool


@dataclass(frozen=True)
class Solution(Results[Result]):
    title: str
    units: Mapping[str, str | None]
    symbols: tuple[str, ...]
    indeterminacy: int | None
    results: tuple[Result, ...]
    cases: Mapping[str, Mapping[str, Any]] = field(repr=False)
    warnings: tuple[str, ...] = ()
    verdicts: tuple[Mapping[str, Any], ...] = ()
    notes: tuple[str, ...] = ()
    _asked: _Asked | None = field(default=None, repr=False, compare=False)  # a field since the first release

    def plot(
        self,
        show: str | Sequence[str] = (),
        *,
        case: str | None = None,
        find: str | None = None,
        line: str | int | None = None,
        level: int | None = None,
        plane: str | None = None,
    ) -> Figure:
        """The arguments are the options of `vwcalc plot`."""
        from vwcalc.present.pictures.drawing import Drawing, views_named
        from vwcalc.present.pictures.planes import Cut

        assert self._asked
        document, settings, choices, _ = self._asked
        views = views_named([show] if isinstance(show, str) else show)
        cut = Cut(*(None if each is None else str(each) for each in (line, level, plane)))
        return execute(document, settings, Drawing(views, case or choices.case, find, cut))[0]

    def to_frame(self, table: str = "results") -> DataFrame:
        """The CSV of `vwcalc solve`, or of its --table displacements, reactions, forces or work, for pandas.

        The frame's `attrs` have the `notes`, which state the signs, and the `warnings`.
        """
        if table not in _TABLES:
            raise InputError(f"there is no table {table}", hint=nearest(str(table), _TABLES, "tables"))
        try:
            from pandas import DataFrame
        except ImportError:
            raise ImportError("to_frame needs pandas: install it with `pip install pandas`", name="pandas") from None
        if table == "results":
            results: list[Any] = list(map(vars, self.results))
            rows, attrs = list(result_rows(results)), {"notes": self.notes, "warnings": self.warnings}
        else:
            assert self._asked
            document, settings, choices, _ = self._asked
            rows, attrs = execute(document, settings, partial(_table, choices, table))
        columns = zip(rows[0], zip(*rows[1:]) if rows[1:] else [()] * len(rows[0]))
        frame = DataFrame({name: _series(cells) for name, cells in columns})
        frame.attrs.update(attrs)
        return frame

    def _repr_html_(self) -> str:
        assert self._asked
        document, settings, choices, steps = self._asked
        return execute(document, settings, partial(_sheet, choices, steps))


def load(source: Source) -> Problem:
    """Read a problem from a path, from YAML or JSON text, or from a dict. Raises InputError if it is wrong."""
    document = document_of(source)
    return Problem(execute(document, Settings(), _title), document)


def solve(
    problem: Problem | Source,
    *,
    values: Mapping[str, Any] | None = None,
    case: str | None = None,
    method: str | None = None,
    exact: bool = False,
    symbolic: bool = False,
    timeout: float = 60,
    strict: bool = False,
    steps: bool = False,
    by: str | None = None,
) -> Solution:
    """The keywords are the options of `vwcalc solve`, with `values` for --set. Raises InputError or NoAnswerError.

    If only some questions have no answer, the NoAnswerError holds the others as its `solution`.
    """
    settings = Settings(as_texts(values), exact, symbolic, seconds=timeout, strict=strict)
    asked = _Asked(document_of(problem), settings, Choices(case, method), steps)
    data, errors = execute(asked.document, settings, partial(_data, asked.choices, steps, by))
    solution = Solution(**fields_of(data, Result), _asked=asked)
    if errors:
        error = NoAnswerError.of(errors)
        error.solution = solution
        raise error
    return solution


def document_of(source: Problem | Source) -> Document:
    """It is not yet read as a problem, since `values` may replace a parameter that is wrong."""
    if isinstance(source, Problem):
        return source._document
    if isinstance(source, Mapping):
        return Document.from_data(source)
    if isinstance(source, str) and ("\n" in source or source.lstrip().startswith("{")):
        return Document.from_text(source)
    return Document.from_file(os.fspath(source))


def _title(run: Run) -> str:
    try:
        return run.read().title
    except OpenOrderError:  # it may turn out not to matter
        return str(run.document.tree.get("title", ""))


def _drawing(run: Run) -> str | None:
    from vwcalc.present.pictures.drawing import MOST_CASES
    from vwcalc.present.pictures.plots import model_plot

    try:
        model = run.read()
    except OpenOrderError:
        return None
    return model_plot(model, list(model.cases)[:MOST_CASES])._repr_svg_() if isinstance(model, Model) else None


def _solved(choices: Choices, steps: bool, run: Run) -> SolvedModel:
    solution = run.solve(choices)
    if steps:
        add_steps(solution, is_asked=True)
    solution.warnings = run.placed(solution.warnings)
    refuse_warnings(run.settings, solution.warnings)
    return solution


def _data(choices: Choices, steps: bool, by: str | None, run: Run) -> tuple[SolutionData, list[Finding]]:
    solution = _solved(choices, steps, run)
    solution.add_up_by(by)
    return solution_data(solution, brief=False), run.placed(solution.errors)


def _table(choices: Choices, name: str, run: Run) -> tuple[list[Sequence[Any]], dict[str, tuple[str, ...]]]:
    from vwcalc.present.data.tables.making import whole_table
    from vwcalc.present.data.tables.table import table_rows

    table = whole_table(run, choices, name, is_data=True)
    warnings = table.solution.warnings
    refuse_warnings(run.settings, warnings)
    return list(table_rows(table)), {"notes": tuple(table.notes), "warnings": tuple(warnings_data(warnings))}


def _series(cells: Sequence[Any]) -> list[Any]:
    """With formulas for SymPy, and a blank as pandas reads it from CSV."""
    return [cell if type(cell) is float else math.nan if cell in (None, "") else frozen(cell) for cell in cells]


def _sheet(choices: Choices, steps: bool, run: Run) -> str:
    from vwcalc.present.sheets.solution import solution_sheet

    return as_html(partial(solution_sheet, brief=False, full=False), _solved(choices, steps, run))
