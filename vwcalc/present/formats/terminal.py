"""A sheet for the terminal. A table that is too wide drops its bars, then wraps, and last stacks its rows."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import zip_longest

from rich.cells import cell_len, chop_cells, set_cell_size

from vwcalc.algebra.formula.notation import Text
from vwcalc.present.formats.text import encodable, visible
from vwcalc.present.sheets.sheet import (
    Block,
    Cell,
    Heading,
    Paragraph,
    Row,
    Share,
    Sketch,
    Table,
    Title,
    Worked,
    WorkedLine,
    parts_of,
)

Styled = tuple[str, str]  # a line and its style
GAP, BAR = 2, 10
INDENT = "   "
_STYLES = {"warning": "yellow", "answer": "bold", "remark": "dim", "pass": "green", "fail": "bold red"}
_LEADS = {"pass": "  ✓ ", "fail": "  ✗ ", "formula": "    ", "aside": INDENT}
_MARKS = re.compile(r"[()⟨⟩]|<(?=x )|(?<=[\w)])>|/(?=\()|(?<!\bx) (?=[-+−=≈] )| (?=[-+−] )")
_BETWEEN_WORDS = re.compile(r"(?<![-+−=≈])(?= )(?! = )")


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
            facts = " · ".join(block.facts)
            if cell_len(f"{block.text} · {facts}") <= self.width:
                yield self.text(" · ".join([block.text, *block.facts])), "bold"
            else:
                yield from (*self._flow(block.text, "bold"), *self._flow(facts, ""))
        elif isinstance(block, Heading):
            yield from self._flow(block.text, "bold cyan" if block.level > 2 else "bold underline")
        elif isinstance(block, Paragraph):
            yield from self._flow(
                block.line, _STYLES.get(block.role, ""), _LEADS.get(block.role, ""), block.role in ("answer", "formula")
            )
        elif isinstance(block, Sketch) and self.width >= max(map(len, block.lines)):
            yield from ((encodable(line, self.encoding), "") for line in block.lines)
        elif isinstance(block, Worked):
            yield from ((line, "") for line in self._worked(block.lines))
        elif isinstance(block, Table):
            yield from self._flow(block.caption, "") if block.caption else ()
            yield from self._table(block)

    def _flow(self, line: Cell, style: str, lead: str = "", hangs: bool = False) -> Iterator[Styled]:
        lead = encodable(lead, self.encoding)
        indent = " " * len(lead) + ("  " if hangs else "")
        for i, text in enumerate(wrapped(self.text(line), self.width - len(indent), hangs)):
            yield (indent if i else lead) + text, style

    def _worked(self, lines: Sequence[WorkedLine]) -> Iterator[str]:
        """In three columns if they fit. Otherwise each label has its own line, and a chain breaks at its signs."""
        rows = [[self.text(part) for part in (line.label, line.chain, line.result)] for line in lines]
        rows = [[f"{label}:" if label else "", chain, result] for label, chain, result in rows]
        widths = [max(map(cell_len, column)) for column in zip(*rows)]
        if len(INDENT) + widths[0] + GAP + max(cell_len(chain) for _, chain, _ in rows) <= self.width:
            widths[1] = max((cell_len(chain) for _, chain, result in rows if result), default=0)
            if len(INDENT) + sum(widths) + 3 * GAP <= self.width:
                for label, chain, result in rows:
                    padded = set_cell_size(label, widths[0]), chain + " " * (widths[1] - cell_len(chain) + GAP), result
                    yield (INDENT + (" " * GAP).join(padded)).rstrip()
                return
        for line, (label, chain, result) in zip(lines, rows):
            yield from self._stacked_line(line, label, chain, f"so {result}" if result else "")

    def _stacked_line(self, line: WorkedLine, label: str, chain: str, result: str) -> Iterator[str]:
        joined, deeper = ",  ".join(filter(None, (chain, result))), INDENT * 2
        if cell_len(f"{INDENT}{label}  {joined}") <= self.width:
            yield f"{INDENT}{label}  {joined}" if label else INDENT + joined
            return
        yield from (INDENT + part for part in wrapped(label, self.width - len(INDENT), False) if part)
        room = self.width - len(deeper) - GAP
        first, *sides = (self.text(side) for side in line.sides)
        parts = [first]
        for side in (f"= {side}" for side in [*sides[:-1], sides[-1] + encodable(line.unit, self.encoding)]):
            is_short = cell_len(f"{parts[-1]} {side}") <= room or (parts == [first] and cell_len(first) < 12)
            parts[-1:] = [f"{parts[-1]} {side}"] if is_short else [parts[-1], side]
        if result:
            parts[-1:] = (
                [f"{parts[-1]},  {result}"] if cell_len(parts[-1] + result) + 3 <= room else [parts[-1], result]
            )
        pieces = [piece for part in parts for piece in wrapped(part, room, True)]
        yield from (deeper + (" " * GAP if i else "") + piece for i, piece in enumerate(pieces))

    def _table(self, table: Table) -> Iterator[Styled]:
        head, *body = ([self.text(cell) for cell in row] for row in (table.columns, *table.rows))
        total = [self.text(cell) for cell in table.total or ()]
        numeric = [table.is_numeric(i) for i in range(len(head))]
        widths = self._fitted(head, [*body, total] if total else body)
        if widths is None:
            yield from self._stacked(head, body, total)
            return
        rule = " " + encodable("─", self.encoding) * (sum(widths) + GAP * (len(widths) - 1))
        room = min(self.width - len(rule) - 1, BAR)
        yield from ((line, "dim") for line in (*_row(head, widths, numeric), rule))
        for row, bar in zip(body, self._bars(table.rows, room if room >= 4 else 0)):
            first, *rest = _row(row, widths, numeric)
            yield from ((line, "") for line in (f"{first} {bar}".rstrip(), *rest))
        if total:
            yield rule, "dim"
            yield from ((line, "bold") for line in _row(total, widths, numeric))

    def _fitted(self, head: Sequence[str], body: Sequence[Sequence[str]]) -> list[int] | None:
        """The width of each column, or None if a formula would have to break inside a bracket."""
        room, columns = self.width - 1 - GAP * (len(head) - 1), list(zip(head, *body))
        widths = [max(map(cell_len, column)) for column in columns]
        if sum(widths) <= room:
            return widths
        words = [title.replace(" (", "\n(").split("\n") for title in head]
        widths = [max(map(cell_len, (*title, *cells))) for title, (_, *cells) in zip(words, columns)]
        least = [
            max(cell_len(part) for part in (*title, *(part for cell in cells for part in _terms(cell))))
            for title, (_, *cells) in zip(words, columns)
        ]
        if sum(least) > room:
            return None
        while sum(widths) > room:
            widths[max((i for i in range(len(head)) if widths[i] > least[i]), key=widths.__getitem__)] -= 1
        return widths

    def _bars(self, rows: Sequence[Row], room: int) -> list[str]:
        shares = [abs(row[-1].fraction) if isinstance(row[-1], Share) else 0 for row in rows]
        block, largest = encodable("█", self.encoding), max([*shares, 1])
        return [block * round(room * share / largest) for share in shares]

    def _stacked(self, head: Sequence[str], body: Sequence[Sequence[str]], total: Sequence[str]) -> Iterator[Styled]:
        width = min(max(map(cell_len, head[1:]), default=0), self.width // 3)
        for first, *cells in [*body, total] if total else body:
            yield from ((" " + line, "bold") for line in wrapped(first, self.width - 1, False))
            for title, cell in zip(head[1:], cells):
                lines = _row([title, cell], [width, self.width - width - 5], [False, False]) if cell else ()
                yield from (("  " + line, "") for line in lines)


def _belong_together(before: Block, block: Block) -> bool:
    if isinstance(block, Paragraph) and block.role in ("pass", "fail"):
        return True
    is_in_a_step = [isinstance(b, Worked) or (isinstance(b, Paragraph) and b.role == "aside") for b in (before, block)]
    if all(is_in_a_step):
        return True
    if not isinstance(before, Paragraph):
        return isinstance(before, Heading) and before.level > 2
    if isinstance(block, Table):
        return before.role == "answer"
    return isinstance(block, Paragraph) and (
        block.role == "formula"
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
    for word in _pieces(text, width, at_terms):
        if lines[-1] and cell_len(lines[-1] + word) > width:
            lines.append(word.lstrip())
        else:
            lines[-1] += word
    return lines


def _terms(text: str) -> list[str]:
    """Cut before each sign and fraction bar that is outside all brackets. A part keeps the space before it."""
    depth, cuts = 0, [0]
    for found in _MARKS.finditer(text):
        depth += (found[0] in "(⟨<") - (found[0] in ")⟩>")
        if depth == 0 and found[0] not in "()⟩>":
            cuts.append(found.start())
    return [text[start:end] for start, end in zip(cuts, [*cuts[1:], len(text)])]


def _pieces(text: str, width: int, at_terms: bool) -> Iterator[str]:
    for term in re.split(r"\n(?!/)", "\n".join(_terms(text))) if at_terms else [text]:
        for part in [joined] if cell_len((joined := term.replace("\n", "")).lstrip()) <= width else term.split("\n"):
            for word in [part] if cell_len(part.lstrip()) <= min(width, 44) else _BETWEEN_WORDS.split(part):
                for factor in [word] if cell_len(word.lstrip()) <= width else re.split(r"(?<=[·*])", word):
                    yield from [factor] if cell_len(factor.lstrip()) <= width else chop_cells(factor, max(width, 2))
