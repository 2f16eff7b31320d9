"""A sheet in Markdown, with formulas between dollar signs."""

from __future__ import annotations

import re
from collections.abc import Iterable

from vwcalc.algebra.formula.notation import Text
from vwcalc.algebra.formula.tree import Expr, is_plain_number
from vwcalc.algebra.formula.typeset import Latex
from vwcalc.present.formats.layout import Filing, drawings, inlines
from vwcalc.present.formats.text import visible
from vwcalc.present.sheets.sheet import (
    Block,
    Cell,
    Figure,
    Heading,
    Listing,
    Paragraph,
    Row,
    Sketch,
    Table,
    Title,
    without_layout,
)

_ACTIVE = re.compile(r"[\\`*_\[\]<>|$#~&!]|(?<=\w):(?=//)|(?<=www)\.|@")
_LEADS = {"warning": "⚠ ", "pass": "✓ ", "fail": "✗ ", "formula": "> "}


def _escaped(text: str) -> str:
    return _ACTIVE.sub(r"\\\g<0>", visible(text))


def _unharmed(latex: str) -> str:
    """Markdown reads a formula before the typesetter does, and takes \\, for a comma and }_{ for emphasis."""
    latex = latex.replace(r"\,", r"\thinspace ").replace(r"\_", r"\underline{\enspace}")
    return re.sub(r"(?<=[} ])_", " _ ", latex).strip()


class Markdown:
    def __init__(self, digits: int, filing: Filing | None = None) -> None:
        self.text, self.latex, self.filing = Text(digits), Latex(digits), filing

    def write(self, blocks: Iterable[Block]) -> str:
        return "\n\n".join(filter(None, map(self._block, without_layout(blocks)))) + "\n"

    def _formula(self, expr: Expr) -> str:
        return self.text.write(expr) if is_plain_number(expr) else f"${_unharmed(self.latex.write(expr))}$"

    def _line(self, cell: Cell) -> str:
        """GitHub takes a dollar sign for text if it touches what comes before a formula, or a word after it."""
        line, after_formula = "", False
        for text in filter(None, (_escaped(p) if isinstance(p, str) else self._formula(p) for p in inlines(cell))):
            is_formula = text[0] == "$"  # in text it is escaped
            touches = not line.endswith(" ") if is_formula else after_formula and text[0] not in " .,:;)"
            line, after_formula = f"{line} {text}" if touches else line + text, is_formula
        return line.strip()

    def _block(self, block: Block) -> str:
        if isinstance(block, Title):
            return self._title(block)
        if isinstance(block, Heading):
            return f"{'#' * block.level} {self._line(block.text)}"
        if isinstance(block, Paragraph):
            text = re.sub(r"^(\d*)([-+=.)])(?= |$)", r"\1\\\2", self._line(block.line))  # which would start a list
            return f"**{text}**" if block.role == "answer" else _LEADS.get(block.role, "") + text
        if isinstance(block, Sketch):
            return "\n".join("    " + line for line in block.lines)
        if isinstance(block, Figure) and self.filing:
            images = " ".join(f"![Drawing]({self.filing(drawing)})" for drawing in drawings(block))
            return f"{images}\n\n{self._block(Paragraph(block.caption))}".strip()
        if isinstance(block, Listing):
            fence = "`" * max([3, *(len(run) + 1 for run in re.findall("`+", block.text))])
            return "\n".join([fence, *(visible(line.expandtabs(4)) for line in block.text.splitlines()), fence])
        return self._table(block) if isinstance(block, Table) else ""

    def _title(self, title: Title) -> str:
        labels, texts = [label for label, _ in title.project], [text for _, text in title.project]
        block = self._table(Table("", labels, [texts])) if labels else ""
        parts = f"# {_escaped(title.text)}", _escaped(" · ".join(title.facts)), block, _escaped(title.stamp)
        return "\n\n".join(filter(None, parts)).strip()

    def _table(self, table: Table) -> str:
        def row(cells: Row) -> str:
            return f"| {' | '.join(map(self._line, cells))} |"

        rule = "|" + "".join("--:|" if table.is_numeric(i) else ":--|" for i in range(len(table.columns)))
        lines = [row(table.columns), rule, *map(row, table.rows), *([row(table.total)] if table.total else [])]
        return (f"{self._line(table.caption)}\n\n" if table.caption else "") + "\n".join(lines)
