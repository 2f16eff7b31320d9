"""A sheet as Typst source, set by the functions of `sheet.typ`. Text goes into strings, and never into markup."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import takewhile
from pathlib import Path

from vwcalc.algebra.formula import tree
from vwcalc.algebra.formula.notation import Text
from vwcalc.algebra.formula.tree import Expr
from vwcalc.algebra.formula.typeset import BreakingTypst, breadth, typst_string
from vwcalc.present.formats.layout import (
    LEAST,
    WIDTH,
    Drawing,
    cut_entries,
    drawings,
    folded,
    in_rows,
    shortened,
    title_block,
    title_of,
    with_symbols,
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

IN_A_LINE, IN_A_CELL, BY_A_SKETCH = 64, 40, 30  # characters: the widest term of a formula that is kept in one piece
LISTED = 126  # characters in a line of a listing
ACROSS = 170  # characters across a page in the smallest type that is fit to read
_LONG_WORD = re.compile(r"\S{30}(?=\S)")


def _string(text: str) -> str:
    """A word that could be wider than its place may break."""
    return typst_string(_LONG_WORD.sub("\\g<0>\u200b", visible(text)))


def _array(items: Iterable[str]) -> str:
    return f"({''.join(f'{item}, ' for item in items)})"


def _drawn(drawing: Drawing, scale: float = 1) -> str:
    return f"drawing({typst_string(drawing.svg)}, {drawing.width * scale:.2f}pt)"


def _is_working(block: Block) -> bool:
    return isinstance(block, Worked) or (isinstance(block, Paragraph) and block.role not in ("answer", "warning"))


class TypstSheet:
    def __init__(self, digits: int) -> None:
        self.digits, self.text = digits, Text(digits)

    def write(self, blocks: Sequence[Block]) -> str:
        title = title_of(blocks)
        head = _array(
            _array(_array([_string(label), _string(text), f"{share:.3f}fr"]) for label, text, share in row)
            for row in title_block(title)
        )
        foot = _string(title.stamp or shortened(" · ".join([title.text, *title.facts])))
        calls = (f"#{call}" for call in self._arranged(blocks))
        style = Path(__file__).with_name("sheet.typ").read_text(encoding="utf-8")
        return "\n".join([style, f"#show: sheet.with({_string(title.text)}, {head}, {foot})", *calls, ""])

    def _arranged(self, blocks: Sequence[Block]) -> Iterator[str]:
        """The equations of a step may stand beside its sketch."""
        start = 0
        while start < len(blocks):
            block, start = blocks[start], start + 1
            sketch = drawings(block) if isinstance(block, Figure) else []
            step = list(takewhile(_is_working, blocks[start:])) if len(sketch) == 1 else []
            if isinstance(block, Figure) and any(isinstance(each, Worked) for each in step) and self._is_narrow(step):
                start += len(step)
                scale = min(LEAST, WIDTH / 2 / sketch[0].width)
                working = "; ".join(call for each in step for call in self._calls(each))
                beside = f"pictured({_string(block.caption)}, ({_drawn(sketch[0], scale)},))"
                yield f"step({next(self._calls(block))}, {beside}, {scale * sketch[0].width:.2f}pt, {{{working}}})"
            else:
                yield from self._calls(block)

    def _is_narrow(self, step: Sequence[Block]) -> bool:
        lines = (block.line for block in without_layout(step) if isinstance(block, Paragraph))
        return all(width <= BY_A_SKETCH for line in lines for width, _ in self._pieces(line))

    def _calls(self, block: Block) -> Iterator[str]:
        match block:
            case Title(text, facts):
                yield f"opening({_string(text)}, {_string(' · '.join(facts))})"
                yield from (f'paragraph("remark", {_string(entry)})' for entry in cut_entries(block))
            case Heading(text, level):
                yield f"heading(level: {max(level - 1, 1)}, {self._line(with_symbols(text))})"
            case Paragraph(line, role):
                yield f"paragraph({_string(role)}, {self._line(line)})"
            case Worked(lines) if lines:
                yield "worked" + _array(map(self._worked, lines))
            case Table() if block.columns:
                yield from map(self._table, self._within_the_page(block))
            case Figure(_, caption) if rows := in_rows(block):
                drawn = (_array(map(_drawn, row)) for row in rows)
                yield "pictured" + _array([_string(caption), *drawn])
            case Listing(text):
                yield "listing({})".format(typst_string("\n".join(folded(text, LISTED))))

    def _line(self, cell: Cell, room: int = IN_A_LINE) -> str:
        if isinstance(cell, Share):
            return f"share({_string(str(cell))}, {min(abs(cell.fraction), 1):.3f})"
        return f"[{''.join(self._inline(part, room) for part in parts_of(cell) if part != '')}]"

    def _inline(self, part: Inline, room: int) -> str:
        if isinstance(part, str):
            return f"#{_string(part)}"
        if tree.is_plain_number(part) and "e" not in (number := self.text.write(part)):
            return f"#{_string(number)}"
        formula = BreakingTypst(self.digits, room).write(part)
        return f"$display({formula})$" if "frac(" in formula else f"${formula}$"

    def _worked(self, line: WorkedLine) -> str:
        result = (",  so ", *parts_of(line.result)) if line.result else ()
        return _array([self._line(line.label, IN_A_CELL), self._line((*line.chain, *result))])

    def _table(self, table: Table) -> str:
        def row(cells: Row) -> str:
            return _array(self._line(cell, IN_A_CELL) for cell in cells)

        columns = range(len(table.columns))
        aligns = _array("right" if table.is_numeric(i) else "left" for i in columns)
        words = _array(row([word for _, word in self._longest(table, i)]) for i in columns)
        rows = _array(map(row, table.rows))
        return "tabulated" + _array(
            [self._line(table.caption), aligns, words, row(table.columns), rows, row(table.total or ())]
        )

    def _longest(self, table: Table, column: int) -> list[tuple[int, Cell]]:
        """The few widest pieces of a column that no line can break within, each with its width in characters."""
        cells = (row[column] for row in (table.columns, *table.rows, *([table.total] if table.total else [])))
        pieces = dict.fromkeys(piece for cell in dict.fromkeys(cells) for piece in self._pieces(cell))
        return sorted(pieces, key=lambda piece: -piece[0])[:6]

    def _pieces(self, cell: Cell) -> Iterator[tuple[int, Cell]]:
        if isinstance(cell, Share):
            yield len(str(cell)) + 6, cell
            return
        for part in parts_of(cell):
            if isinstance(part, str):
                yield from ((len(word), word) for word in re.findall(r"\S{1,30}", visible(part)))
            else:
                yield from map(self._term, part.terms if isinstance(part, tree.Sum) else (part,))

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
