"""Influence lines, sweeps and sizing. Their keywords are the options of the commands, with `values` for --set."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from contextlib import nullcontext
from dataclasses import KW_ONLY, InitVar, dataclass, field
from functools import partial
from typing import TYPE_CHECKING, Any

from vwcalc.answering.run import Run, refuse_warnings
from vwcalc.answering.solution import Choices
from vwcalc.api.calls import Call, N, R, Results, as_html, as_texts, fields_of, frozen
from vwcalc.api.problems import Problem, Result, Source, document_of, load
from vwcalc.present.data.influence import influence_data
from vwcalc.present.data.sizing import sizing_data
from vwcalc.present.data.sweep import sweep_data
from vwcalc.present.sheets.studies.influence import influence_sheet
from vwcalc.present.sheets.studies.sizing import sizing_sheet
from vwcalc.present.sheets.studies.sweep import sweep_sheet
from vwcalc.reading.problem.reader import Settings
from vwcalc.studies.design import UNSAVED, Design, design
from vwcalc.studies.influence import Influences, influences
from vwcalc.studies.sweep import Swept, swept_over

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class _Study(Results[N]):
    title: str
    units: Mapping[str, str | None]
    symbols: tuple[str, ...]
    warnings: tuple[str, ...]
    _: KW_ONLY
    _call: InitVar[Call[Any] | None] = None  # not a field, so that `asdict` gives the results alone

    def __post_init__(self, _call: Call[Any] | None) -> None:
        vars(self)["_call"] = _call

    def _view(self, of: Callable[[Any], R]) -> R:
        call: Call[Any] = vars(self)["_call"]
        return call.view(of)


@dataclass(frozen=True)
class Line:
    """A figure is a number, unless it holds a symbol."""

    name: str
    unit: str
    positions: tuple[Any, ...] = field(repr=False)
    ordinates: tuple[Any, ...] = field(repr=False)
    max: Any
    min: Any
    max_at: tuple[Any, ...] = ()
    min_at: tuple[Any, ...] = ()
    note: str = ""
    cover: Mapping[str, tuple[tuple[float, float], ...]] | None = None
    pieces: tuple[Mapping[str, Any], ...] = field(default=(), repr=False)


@dataclass(frozen=True)
class InfluenceLines(_Study[Line]):
    results: tuple[Line, ...]

    def plot(self) -> Figure:
        from vwcalc.present.pictures.charts import influence_chart

        return self._view(influence_chart)

    def _repr_html_(self) -> str:
        return self._view(partial(as_html, influence_sheet))


@dataclass(frozen=True)
class Column:
    name: str
    case: str
    unit: str
    values: tuple[float | None, ...]


@dataclass(frozen=True)
class Sweep(_Study[Column]):
    results: tuple[Column, ...]
    parameter: str
    values: tuple[float, ...]
    errors: tuple[str | None, ...]
    until: Mapping[str, Any] | None = None
    grid: Mapping[str, tuple[float, ...]] | None = None
    crossings: tuple[Mapping[str, Any], ...] = ()

    def plot(self) -> Figure:
        from vwcalc.present.pictures.charts import sweep_chart

        return self._view(sweep_chart)

    def _repr_html_(self) -> str:
        return self._view(partial(as_html, sweep_sheet))


@dataclass(frozen=True)
class Sizes(_Study[Result]):
    results: tuple[Result, ...]
    volume_before: float
    volume_after: float
    members: Mapping[str, Mapping[str, Any]]
    notes: tuple[str, ...]
    text: str = field(repr=False)
    groups: Mapping[str, Mapping[str, Any]] = field(default_factory=dict, kw_only=True)
    tonnes_before: float | None = field(default=None, kw_only=True)
    tonnes_after: float | None = field(default=None, kw_only=True)

    @property
    def problem(self) -> Problem:
        """With the new sizes."""
        return load(self.text)

    def plot(self) -> Figure:
        from vwcalc.present.pictures.charts import sizing_picture

        return self._view(lambda found: sizing_picture(found.model, found.sized))

    def _repr_html_(self) -> str:
        return self._view(partial(as_html, lambda found: sizing_sheet(found.model, found.sized, found.proof, False)))


def influence(
    problem: Problem | Source,
    *,
    values: Mapping[str, Any] | None = None,
    exact: bool = False,
    symbolic: bool = False,
    timeout: float = 60,
    strict: bool = False,
) -> InfluenceLines:
    """The influence line of each `find`, along the problem's `path`."""
    settings = Settings(as_texts(values), exact, symbolic, seconds=timeout, strict=strict)
    call = Call(document_of(problem), settings, _trace)
    return InfluenceLines(**fields_of(call.view(influence_data), Line), _call=call)


def sweep(
    problem: Problem | Source,
    over: str | Sequence[str],
    *,
    until: str | None = None,
    values: Mapping[str, Any] | None = None,
    case: str | None = None,
    method: str | None = None,
    timeout: float = 60,
    strict: bool = False,
) -> Sweep:
    """Each `find` over a range such as "L=4m:8m:0.5m", and where an answer reaches a value such as "sag=20mm".

    A list of ranges makes a grid.
    """
    settings = Settings(as_texts(values), seconds=timeout, strict=strict)
    call = Call(document_of(problem), settings, partial(_sweep, over, until, Choices(case, method)))
    return Sweep(**fields_of(call.view(sweep_data), Column), _call=call)


def size(
    problem: Problem | Source,
    *,
    catalogue: bool = False,
    values: Mapping[str, Any] | None = None,
    case: str | None = None,
    strict: bool = False,
) -> Sizes:
    """The lightest sections that meet every `limit`."""
    call = Call(document_of(problem), Settings(as_texts(values), strict=strict), partial(_size, case, catalogue))
    return Sizes(**fields_of(call.view(_sizing_data), partial(Result, members=frozen({}))), _call=call)


def _trace(run: Run) -> Influences:
    found = influences(run.structural("influence"), lambda: None)
    refuse_warnings(run.settings, warnings := run.placed(found.warnings))
    return found._replace(warnings=warnings)


def _sweep(over: str | Sequence[str], until: str | None, choices: Choices, run: Run) -> Swept:
    swept = swept_over(run, over, until, choices, lambda _: nullcontext(lambda: None))
    refuse_warnings(run.settings, swept.warnings)
    return swept


def _size(case: str | None, catalogue: bool, run: Run) -> Design:
    found = design(run, case, catalogue, UNSAVED, lambda: None)
    refuse_warnings(run.settings, found.proof.warnings)
    return found


def _sizing_data(found: Design) -> dict[str, Any]:
    return {**sizing_data(found.model, found.sized, found.proof), "text": found.text}
