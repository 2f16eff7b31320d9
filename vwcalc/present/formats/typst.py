"""A sheet as Typst source, set by the functions of `sheet.typ`. Text goes into strings, and never into markup."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import takewhile
from pathlib import Path
from textwrap import wrap

from vwcalc.algebra.formula import tree
from vwcalc.algebra.formula.notation import Text
from vwcalc.algebra.formula.tree import Expr
from vwcalc.algebra.formula.typeset import BreakingTypst, breadth
from vwcalc.present.formats.layout import (
    WIDTH,
    Drawing,
    cut_entries,
    drawings,
    folded,
    in_rows,
    inlines,
    shortened,
    title_block,
    title_of,
    working_after,
)
from vwcalc.present.formats.text import visible
from vwcalc.present.sheets.sheet import (
    Block,
    Cell,
    Figure,
    Heading,
    Inline,
    Listing,
    Paragraph,
    Row,
    Share,
    Table,
    Title,
    Worked,
    WorkedLine,
    parts_of,
    without_layout,
)

# In characters: the widest word, or term of a formula, that is kept in one piece.
IN_A_LINE, IN_A_CELL, BY_A_SKETCH = 64, 36, 24
SKETCHED = 0.72  # the scale of a sketch beside its working
MEASURED = 30  # cells of a column, the longest: to measure them all takes as long as to set them
LISTED = 126  # characters in a line of a listing
ACROSS = 170  # characters across a page in the smallest type that is fit to read


def typst_string(text: str) -> str:
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n") + '"'


def _string(text: str, room: int = IN_A_LINE) -> str:
    """A word that could be wider than its place may break."""
    return typst_string(re.sub(rf"\S{{{room + 1},}}", lambda word: "\u200b".join(wrap(word[0], 10)), visible(text)))


def _array(items: Iterable[str]) -> str:
    return f"({''.join(f'{item}, ' for item in items)})"


def _drawn(drawing: Drawing, scale: float = 1) -> str:
    return f"drawing({typst_string(drawing.svg)}, {drawing.width * scale:.2f}pt)"


def _introduces(blocks: Sequence[Block], index: int) -> bool:
    """Whether this is one of a line or two between a heading and its matter, which should not end a page."""
    before, after = blocks[max(index - 2, 0) : index], blocks[index + 1 : index + 3]
    return (
        isinstance(blocks[index], Paragraph)
        and any(isinstance(block, Heading) for block in before)
        and any(isinstance(block, Table | Worked | Listing | Figure) for block in after)
    )


def _is_small(block: Block) -> bool:
    return len(block.rows) <= 16 if isinstance(block, Table) else isinstance(block, Figure) and len(in_rows(block)) == 1


class TypstSheet:
    def __init__(self, digits: int) -> None:
        self.digits, self.text = digits, Text(digits)

    def write(self, blocks: Sequence[Block]) -> str:
        title = title_of(blocks)
        head = _array(
            _array(_array([_string(label), _string(text, BY_A_SKETCH), f"{share:.3f}fr"]) for label, text, share in row)
            for row in title_block(title)
        )
        foot = _string(title.stamp or " · ".join(map(shortened, [title.text, *title.facts])))
        calls = (f"#{call}" for call in self._arranged(blocks))
        style = Path(__file__).with_name("sheet.typ").read_text(encoding="utf-8")
        return "\n".join([style, f"#show: sheet.with({_string(title.text)}, {head}, {foot})", *calls, ""])

    def _arranged(self, blocks: Sequence[Block]) -> Iterator[str]:
        """A step's working may stand beside its sketch, and small tables and figures beside one another."""
        start = 0
        while start < len(blocks):
            first, rest = blocks[start], blocks[start + 1 :]
            working = working_after(blocks, start)
            if isinstance(first, Figure) and working and self._is_narrow(working):
                yield self._step(first, working)
                start += len(working)
            elif _is_small(first) and (others := list(takewhile(_is_small, rest))):
                yield "abreast" + _array(call for block in (first, *others) for call in self._calls(block))
                start += len(others)
            elif _introduces(blocks, start):
                yield f"block(sticky: true, {next(self._calls(first))})"
            else:
                yield from self._calls(first)
            start += 1

    def _step(self, figure: Figure, working: Sequence[Block]) -> str:
        [sketch] = drawings(figure)
        scale = min(SKETCHED, 0.53 * WIDTH / sketch.width)
        small = f"pictured({_string(figure.caption)}, ({_drawn(sketch, scale)},))"
        body = "; ".join(call for block in working for call in self._calls(block))
        return f"step({next(self._calls(figure))}, {small}, {{{body}}})"

    def _is_narrow(self, step: Sequence[Block]) -> bool:
        lines = (block.line for block in without_layout(step) if isinstance(block, Paragraph))
        return all(width <= BY_A_SKETCH for line in lines for width, _ in self._pieces(line))

    def _calls(self, block: Block) -> Iterator[str]:
        match block:
            case Title(text, facts):
                yield f"opening({_string(text, IN_A_CELL)}, {_string(' · '.join(facts))})"
                yield from (f'paragraph("remark", {_string(entry)})' for entry in cut_entries(block))
            case Heading(text, level):
                yield f"heading(level: {max(level - 1, 1)}, {self._line(text)})"
            case Paragraph(line, role):
                yield f"paragraph({_string(role)}, {self._line(line)})"
            case Worked(lines) if lines:
                yield "worked" + _array(map(self._worked, lines))
            case Table() if block.columns and block.rows:
                yield from map(self._table, self._within_the_page(block))
            case Figure(_, caption) if rows := in_rows(block):
                drawn = (_array(map(_drawn, row)) for row in rows)
                yield "pictured" + _array([_string(caption), *drawn])
            case Listing(text):
                yield "listing({})".format(typst_string("\n".join(folded(text, LISTED))))

    def _line(self, cell: Cell, room: int = IN_A_LINE) -> str:
        if isinstance(cell, Share):
            return f"share({_string(str(cell))}, {min(abs(cell.fraction), 1):.3f})"
        if isinstance(cell, str) and cell[:1] in ("✓", "✗"):
            return f"text(fill: {'green' if cell[0] == '✓' else 'red'}, {_string(cell)})"
        return f"[{''.join(self._inline(part, room) for part in inlines(cell) if part != '')}]"

    def _inline(self, part: Inline, room: int) -> str:
        if isinstance(part, str):
            return f"#{_string(part, room)}"
        if tree.is_plain_number(part):
            number, _, tens = self.text.write(part).replace("-", "−").partition("e")
            return f"#box[#{_string(number + '×10')}#super({_string(tens)})]" if tens else f"#{_string(number, room)}"
        formula = BreakingTypst(self.digits, room).write(part)
        is_tall = any(mark in formula for mark in ("frac(", "integral", "["))
        return f"#tall($display({formula})$)" if is_tall else f"${formula}$"

    def _worked(self, line: WorkedLine) -> str:
        result = ("so ", *parts_of(line.result)) if line.result else ()
        return _array([self._line(line.label, BY_A_SKETCH), self._line(line.chain), self._line(result)])

    def _table(self, table: Table) -> str:
        def row(cells: Row) -> str:
            return _array(self._line(cell, IN_A_CELL) for cell in cells)

        columns = range(len(table.columns))
        aligns = _array("right" if table.is_numeric(i) else "left" for i in columns)
        words = _array(row([word for _, word in self._longest(table, i)]) for i in columns)
        samples = _array(
            row(sorted(dict.fromkeys(column), key=self._length)[-MEASURED:]) for column in zip(*table.rows)
        )
        rows = _array(map(row, table.rows))
        return "tabulated" + _array(
            [self._line(table.caption), aligns, words, samples, row(table.columns), rows, row(table.total or ())]
        )

    def _length(self, cell: Cell) -> int:
        return sum(len(part) if isinstance(part, str) else breadth(part, self.digits) for part in parts_of(cell))

    def _longest(self, table: Table, column: int) -> list[tuple[int, Cell]]:
        """The few widest pieces of a column that no line can break within, each with its width in characters."""
        cells = (row[column] for row in (table.columns, *table.rows, *([table.total] if table.total else [])))
        pieces = dict.fromkeys(piece for cell in dict.fromkeys(cells) for piece in self._pieces(cell))
        return sorted(pieces, key=lambda piece: -piece[0])[:6]

    def _pieces(self, cell: Cell) -> Iterator[tuple[int, Cell]]:
        if isinstance(cell, Share):
            yield len(str(cell)) + 6, cell
            return
        for part in inlines(cell):
            if isinstance(part, str):
                yield from ((len(word), word) for word in re.findall(rf"\S{{1,{IN_A_CELL}}}", visible(part)))
            else:
                yield from map(self._term, tree.terms_in(part))

    def _term(self, term: Expr) -> tuple[int, Cell]:
        width = breadth(term, self.digits)
        return (width, term) if width <= IN_A_CELL else (IN_A_CELL, ("0" * (IN_A_CELL - 2), "00"))

    def _within_the_page(self, table: Table) -> Iterator[Table]:
        """Too many columns are dealt among several tables, each of which starts with the first."""
        longest = (self._longest(table, i) for i in range(len(table.columns)))
        widths = [pieces[0][0] + 2 if pieces else 2 for pieces in longest]
        parts = [[0]]
        for i in range(1, len(widths)):
            if parts[-1][1:] and sum(widths[j] for j in (*parts[-1], i)) > ACROSS:
                parts.append([0])
            parts[-1].append(i)
        for n, kept in enumerate(parts):
            columns, rows = [table.columns[i] for i in kept], [[row[i] for i in kept] for row in table.rows]
            total = table.total and [table.total[i] for i in kept]
            yield Table("Further columns:" if n else table.caption, columns, rows, total)
