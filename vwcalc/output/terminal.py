"""A sheet for the terminal. A table that is too wide drops its bars, then wraps its formulas, and last stacks its rows."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest

from rich.cells import cell_len, chop_cells

from vwcalc.formula.notation import Text
from vwcalc.output.text import encodable, visible
from vwcalc.working.sheet import Block, Cell, Heading, Paragraph, Row, Share, Sketch, Table, Title, parts_of

Styled = tuple[str, str]  # a line and its style
GAP, BAR = 2, 10
NARROWEST = 16  # for a column of formulas that wrap
_STYLES = {"answer": "bold", "remark": "dim", "pass": "green", "fail": "bold red"}
_LEADS = {"pass": "  ✓ ", "fail": "  ✗ ", "formula": "    "}
_AFTER_A_TERM = re.compile(r" (?=[-+−=≈] )")


class Terminal:
    def __init__(self, width: int = 80, digits: int = 4, encoding: str = "utf-8") -> None:
        self.width, self.notation, self.encoding = max(width, 30), Text(digits), encoding

    def lines(self, blocks: Iterable[Block]) -> Iterator[Styled]:
        before: Block | None = None
        for block in blocks:
            if before is not None and not _belong_together(before, block):
                yield "", ""
            yield from self._block(block)
            before = block

    def text(self, cell: Cell) -> str:
        parts = (visible(part) if isinstance(part, str) else self.notation.write(part) for part in parts_of(cell))
        return encodable("".join(parts).strip(), self.encoding)

    def _block(self, block: Block) -> Iterator[Styled]:
        if isinstance(block, Title):
            yield from self._flow(" · ".join([block.text, *block.facts]), "bold")
        elif isinstance(block, Heading):
            yield from self._flow(block.text, "bold cyan" if block.level > 2 else "bold underline")
        elif isinstance(block, Paragraph):
            yield from self._flow(
                block.line, _STYLES.get(block.role, ""), _LEADS.get(block.role, ""), block.role in ("answer", "formula")
            )
        elif isinstance(block, Sketch) and self.width >= max(map(len, block.lines)):
            yield from ((encodable(line, self.encoding), "") for line in block.lines)
        elif isinstance(block, Table):
            yield from self._flow(block.caption, "") if block.caption else ()
            yield from self._table(block)

    def _flow(self, line: Cell, style: str, lead: str = "", hangs: bool = False) -> Iterator[Styled]:
        lead = encodable(lead, self.encoding)
        indent = " " * (len(lead) + 2 * hangs)
        for i, text in enumerate(wrapped(self.text(line), self.width - len(indent), hangs)):
            yield (indent if i else lead) + text, style

    def _table(self, table: Table) -> Iterator[Styled]:
        head, *body = (
            [self.text(cell) for cell in row]
            for row in (table.columns, *table.rows, *[table.total or ()] * bool(table.total))
        )
        numeric = [table.is_numeric(i) for i in range(len(head))]
        needed = [max((cell_len(row[i]) for row in body), default=0) for i in range(len(head))]
        widths = self._fitted(head, needed, numeric)
        if widths is None:
            yield from self._stacked(head, body)
            return
        rule = " " + encodable("─", self.encoding) * (sum(widths) + GAP * (len(widths) - 1))
        room = min(self.width - len(rule) - 1, BAR)
        bars = self._bars(table.rows, room if room >= 4 else 0)
        yield from ((line, "dim") for line in _row(head, widths, numeric))
        yield rule, "dim"
        for row, bar in zip(body, bars):
            first, *rest = _row(row, widths, numeric)
            yield from ((line, "") for line in (f"{first} {bar}".rstrip(), *rest))
        if table.total:
            yield rule, "dim"
            yield from ((line, "bold") for line in _row(body[-1], widths, numeric))

    def _fitted(self, head: Sequence[str], needed: list[int], numeric: Sequence[bool]) -> list[int] | None:
        room = self.width - 1 - GAP * (len(head) - 1)
        widths = [max(width, cell_len(title)) for width, title in zip(needed, head)]
        if sum(widths) <= room:
            return widths
        widths = [max(width, *map(cell_len, title.split(" "))) for width, title in zip(needed, head)]
        while sum(widths) > room:
            widest = max((i for i in range(len(head)) if not numeric[i]), key=widths.__getitem__, default=0)
            if numeric[widest] or widths[widest] <= max(NARROWEST, min(needed[widest] // 3, 40)):
                return None
            widths[widest] -= 1
        return widths

    def _bars(self, rows: Sequence[Row], room: int) -> list[str]:
        shares = [abs(row[-1].fraction) if isinstance(row[-1], Share) else 0 for row in rows]
        return [encodable("█", self.encoding) * round(room * share / max(*shares, 1)) for share in shares]

    def _stacked(self, head: Sequence[str], body: Sequence[Sequence[str]]) -> Iterator[Styled]:
        width = min(max(map(cell_len, head[1:]), default=0), self.width // 3)
        for first, *cells in body:
            yield from ((" " + line, "bold") for line in wrapped(f"{head[0]} {first}".strip(), self.width - 1, False))
            for title, cell in zip(head[1:], cells):
                yield from (
                    (f"  {line}", "")
                    for line in _row([title, cell], [width, self.width - width - 5], [False] * 2)
                    if cell
                )


def _belong_together(before: Block, block: Block) -> bool:
    if not isinstance(before, Paragraph):
        return isinstance(before, Heading) and before.level > 2
    if isinstance(block, Table):
        return before.role == "answer"
    return isinstance(block, Paragraph) and (
        block.role in ("formula", "pass", "fail")
        or (block.role == "answer" and before.role in ("answer", "pass", "fail"))
        or before.role == "fail"
    )


def _row(cells: Sequence[str], widths: Sequence[int], numeric: Sequence[bool]) -> Iterator[str]:
    for line in zip_longest(*(wrapped(cell, width, True) for cell, width in zip(cells, widths)), fillvalue=""):
        pads = [" " * (width - cell_len(text)) for text, width in zip(line, widths)]
        yield (" " + (" " * GAP).join(p + t if right else t + p for t, p, right in zip(line, pads, numeric))).rstrip()


def wrapped(text: str, width: int, at_terms: bool) -> list[str]:
    """Lines of at most `width`. A formula breaks before a sign if it can, then at a space, then after a factor."""
    if cell_len(text) <= width:
        return [text]
    lines = [""]
    for glue, word in _pieces(text, width, at_terms):
        if lines[-1] and cell_len(lines[-1] + glue + word) > width:
            lines.append(word)
        else:
            lines[-1] += glue * bool(lines[-1]) + word
    return lines


def _pieces(text: str, width: int, at_terms: bool) -> Iterator[tuple[str, str]]:
    for term in _AFTER_A_TERM.split(text) if at_terms else [text]:
        for word in [term] if cell_len(term) <= min(width, 40) else term.split(" "):
            factors = [word] if cell_len(word) <= width else re.split(r"(?<=[·*/])", word)
            chopped = [part for factor in factors for part in chop_cells(factor, max(width, 2))]
            yield from ((" " * (i == 0), part) for i, part in enumerate(chopped))
