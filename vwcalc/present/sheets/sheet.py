"""The neutral document. A string in it is always plain text, and a formula is always a tree."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence

from vwcalc.algebra.formula.tree import Expr, Name, Number
from vwcalc.errors import Finding, counted
from vwcalc.records import Record

Inline = str | Expr
Line = Inline | tuple[Inline, ...]


class Share(Record):
    """A part of the answer, drawn as a bar where there is room."""

    fraction: float

    def __str__(self) -> str:
        return f"{round(100 * self.fraction):,} %".replace("-", "−")


Cell = Line | Share
Row = Sequence[Cell]


class Title(Record):
    text: str
    facts: Sequence[str] = ()
    project: Sequence[tuple[str, str]] = ()  # the title block, as labels and their text; on every printed page
    stamp: str = ""  # the version and the hash of the input; on every printed page


class Heading(Record):
    text: str
    level: int = 2


class Paragraph(Record):
    """`role` is text, answer, formula, remark, warning, pass or fail."""

    line: Line
    role: str = "text"


class Table(Record):
    caption: Line
    columns: Sequence[str]
    rows: Sequence[Row]
    total: Row | None = None

    def __post_init__(self) -> None:
        if len(self.rows) < 2:  # one row is its own total
            object.__setattr__(self, "total", None)

    def is_numeric(self, column: int) -> bool:
        cells = [row[column] for row in self.rows]
        return all(isinstance(cell, Number | Share) or cell == "" for cell in cells) and any(
            cell != "" for cell in cells
        )


class Sketch(Record):
    """A drawing in characters, for the terminal."""

    lines: Sequence[str]


class Figure(Record):
    """A drawing in SVG, for the report, or in LaTeX's commands."""

    svg: str
    caption: str
    tex: str = ""


class Listing(Record):
    text: str


class WorkedLine(Record):
    """An equation of a derivation: what it is, its sides, and what solving it gives."""

    label: Line
    sides: Sequence[Expr]
    unit: str = ""
    result: Line = ""

    def as_paragraph(self) -> Paragraph:
        label = (*parts_of(self.label), ":  ") if any(parts_of(self.label)) else ()
        result = (",  so ", *parts_of(self.result)) if self.result else ()
        return Paragraph((*label, *self.chain, *result), "formula")

    @property
    def chain(self) -> tuple[Inline, ...]:
        return (*(part for side in self.sides for part in (" = ", side)), self.unit)[1:]


class Worked(Record):
    lines: Sequence[WorkedLine]


Block = Title | Heading | Paragraph | Table | Worked | Sketch | Figure | Listing


def parts_of(cell: Cell) -> tuple[Inline, ...]:
    return cell if isinstance(cell, tuple) else (str(cell),) if isinstance(cell, Share) else (cell,)


def headed(name: str, unit: str) -> str:
    return f"{name} ({unit})" if unit else name


def cautions(warnings: Iterable[Finding], with_files: bool = False) -> Iterator[Paragraph]:
    """A sheet may be read without the terminal that it was made on, so it repeats what puts its numbers in doubt."""
    for warning in warnings:
        if not warning.is_harmless:
            line = f"line {warning.place.line}" if warning.place else ""
            where = ", ".join(filter(None, (warning.file if with_files else "", line)))
            yield Paragraph(f"Warning{where and f' ({where})'}: {' '.join(warning.message.split())}.", "warning")


def the_others(count: int, noun: str, lead: str = "") -> Iterator[Paragraph]:
    """Says how many were left out, if any were."""
    if count:
        yield Paragraph(f"{lead}--full shows the other {counted(count, noun)}.", "remark")


def without_empty_columns(table: Table, implied: Collection[str] = ()) -> Table:
    """Also without one that has a share for some rows alone, or one of `implied` that only repeats its heading."""

    def says_something(i: int) -> bool:
        cells, heading = [row[i] for row in table.rows], table.columns[i]
        if any(isinstance(cell, Share) for cell in cells):
            return "" not in cells
        return any(cell != "" and (heading not in implied or cell != Name(heading)) for cell in cells)

    kept = list(filter(says_something, range(len(table.columns))))
    columns, *rows = ([row[i] for i in kept] for row in (table.columns, *table.rows))
    return Table(table.caption, [str(c) for c in columns], rows, table.total and [table.total[i] for i in kept])


def without_layout(blocks: Iterable[Block]) -> Iterator[Block]:
    """For a format that sets each line of a derivation as a paragraph."""
    for block in blocks:
        yield from (line.as_paragraph() for line in block.lines) if isinstance(block, Worked) else [block]
