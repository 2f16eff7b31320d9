"""What a derivation is made of: steps, whose lines are equations, tables and words."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from vwcalc.algebra.formula.tree import Expr
from vwcalc.mechanics.state import State

Words = tuple[str | Expr, ...]
ANSWER = "answer"


class Known(NamedTuple):
    """A name on the page, or a plain number."""

    expr: Expr
    value: Any  # a scalar or a curve
    formula: Expr
    unit: str = ""


class Equation(NamedTuple):
    label: Words
    sides: tuple[Expr, ...]
    unit: str = ""  # of the last side
    gives: tuple[Known, ...] = ()
    is_solved: bool = False  # whether what it gives is found by solving it, and so does not stand at its end


class Grid(NamedTuple):
    """A table. `equations` are the lines that its rows stand for."""

    columns: Sequence[str]
    rows: Sequence[Sequence[Words]]
    total: Sequence[Words] = ()
    equations: Sequence[Equation] = ()


Line = Equation | Grid | Words


class Picture(NamedTuple):
    """What to draw beside a step: the free body, or the diagrams of some forces."""

    state: State
    is_unit: bool
    forces: tuple[int, ...] = ()
    sketch: object = None  # a method's own figure, in place of those; its type says how it is drawn


@dataclass(eq=False, repr=False)
class Step:
    title: str
    lines: list[Line] = field(default_factory=list)
    picture: Picture | None = None
