"""What the paged formats share: the title block, and a figure's drawings arranged in rows."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import takewhile
from typing import NamedTuple

from vwcalc.algebra.formula.tree import Name
from vwcalc.present.formats.text import visible
from vwcalc.present.sheets.sheet import Block, Cell, Figure, Inline, Paragraph, Title, Worked, parts_of

WIDTH, TALLEST = 510, 290  # points: A4 between its margins, and the most that one drawing may take of its height
USUAL, LEAST = 0.85, 0.62  # scales: of a drawing on paper, and the least that is taken to get one more into a row
LONGEST_ENTRY = 120  # characters in one field of the title block
_SYMBOL = re.compile(r"\b(X_\d+(?= = 1\b)|M_cr|(?:EI|I|x)_II?|E_s|f_t)\b")


class Drawing(NamedTuple):
    svg: str  # a file of its own
    width: float
    height: float


class Field(NamedTuple):
    label: str
    text: str  # if it is empty, it is filled in by hand
    share: float  # of the width of the page


Filing = Callable[[Drawing], str]  # takes a drawing for a file beside the sheet, and gives the name of that file


def title_of(blocks: Sequence[Block]) -> Title:
    return next((block for block in blocks if isinstance(block, Title)), Title(""))


def shortened(text: str) -> str:
    """For the head of a page, which must leave room for the page."""
    return text if len(text) <= LONGEST_ENTRY else text[: LONGEST_ENTRY - 1] + "…"


def title_block(title: Title) -> list[list[Field]]:
    """Its rows: what the sheet is of, and under that the last four fields, which are short and say who and when."""
    entries = [(label, shortened(text)) for label, text in [("Calculation", title.text), *title.project]]
    split = -4 if entries[5:] else len(entries)
    rows = []
    for row in filter(None, (entries[:split], entries[split:]) if title.project else ()):
        widths = [min(max(len(label), len(text), 14), 50) + 4 for label, text in row]
        rows.append([Field(*entry, width / sum(widths)) for entry, width in zip(row, widths)])
    return rows


def inlines(cell: Cell) -> Iterator[Inline]:
    """Its parts. Headings and labels are plain text, in which the symbols of the working have an underscore."""
    for part in parts_of(cell):
        pieces = _SYMBOL.split(part) if isinstance(part, str) else [part]
        yield from (Name(str(piece)) if i % 2 else piece for i, piece in enumerate(pieces))


def working_after(blocks: Sequence[Block], index: int) -> list[Block]:
    """If this block is a single sketch, the lines of its step, which may stand beside it."""
    sketch = blocks[index]
    if not isinstance(sketch, Figure) or sketch.svg.count("<svg") != 1:
        return []
    return list(takewhile(_is_working, blocks[index + 1 :]))


def _is_working(block: Block) -> bool:
    return isinstance(block, Worked) or (isinstance(block, Paragraph) and block.role in ("formula", "aside"))


def cut_entries(title: Title) -> list[str]:
    """What the title block has no room for, to be said once in full."""
    return [f"{label}: {text}" for label, text in title.project if shortened(text) != text]


def drawings(figure: Figure) -> list[Drawing]:
    found = []
    for svg in re.findall(r"<svg\b.*?</svg>", figure.svg, flags=re.DOTALL):
        opening, _, rest = svg.partition(">")
        *_, width, height = map(float, re.findall(r'viewBox="([^"]*)"', opening)[0].split())
        spaces = 'xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink"'
        opening = re.sub(r' xmlns(:xlink)?="[^"]*"', "", opening)
        found.append(Drawing(f"{opening} {spaces}>{rest}", width, height))
    return found


def in_rows(figure: Figure) -> list[list[Drawing]]:
    """Each at its size on paper. The drawings of a figure share one scale, unless a row is too large for it."""
    rows: list[list[Drawing]] = []
    for drawing in drawings(figure):
        if not rows or sum(each.width for each in (*rows[-1], drawing)) * LEAST > WIDTH:
            rows.append([])
        rows[-1].append(drawing)
    return [[Drawing(svg, width * _scale(row), height * _scale(row)) for svg, width, height in row] for row in rows]


def _scale(row: Sequence[Drawing]) -> float:
    return min(USUAL, WIDTH / sum(each.width for each in row), TALLEST / max(each.height for each in row))


def folded(listing: str, width: int) -> Iterator[str]:
    """Its lines, with the rest of a long one under it after an arrow. No character is lost, not even a space."""
    for line in listing.splitlines():
        line, lead = visible(line.expandtabs(4)), ""
        while len(lead) + len(line) > width:
            room = width - len(lead)
            end = line.rfind(" ", room // 2, room) + 1 or room
            yield lead + line[:end]
            line, lead = line[end:], "  → "
        yield lead + line
