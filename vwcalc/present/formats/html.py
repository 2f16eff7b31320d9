"""A sheet as one HTML page that needs no network and no script."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from html import escape

from vwcalc.algebra.formula import tree
from vwcalc.algebra.formula.notation import Text
from vwcalc.algebra.formula.tree import Expr
from vwcalc.algebra.formula.typeset import MathML
from vwcalc.present.formats.layout import cut_entries, inlines, title_block, title_of, working_after
from vwcalc.present.formats.text import visible
from vwcalc.present.sheets.sheet import (
    Block,
    Cell,
    Figure,
    Heading,
    Listing,
    Paragraph,
    Row,
    Share,
    Table,
    Title,
    without_layout,
)

LONG = 70  # MathML does not wrap, so a longer term is set as text
_PAGE = """
:root { color-scheme: light; }
body { font: 16px/1.5 Georgia, "Times New Roman", serif; color: #1c2128; background: #fff;
  max-width: 50rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere; }
header, footer { font: 0.8rem/1.3 system-ui, "Segoe UI", Helvetica, Arial, sans-serif; }
.fields { display: flex; flex-wrap: wrap; margin: 0; padding: 1px 1px 0; }
.fields + .fields { margin-top: -1px; }
.fields div { border: 1px solid #1c2128; margin: -1px 0 0 -1px; padding: 0.15rem 0.4rem; min-width: 4rem; }
.fields dt { color: #565e6a; font-size: 0.7em; text-transform: uppercase; }
.fields dd { margin: 0; min-height: 1.3em; }
footer { color: #565e6a; margin-top: 2rem; }
"""
_SHEET = """
h1, h2, h3, th, .facts, .remark, figcaption { font-family: system-ui, "Segoe UI", Helvetica, Arial, sans-serif; }
h1 { font-size: 1.6rem; line-height: 1.2; margin-bottom: 0.2rem; }
h2 { font-size: 1.2rem; border-bottom: 1px solid #c9ced6; margin-top: 2rem; }
h3 { font-size: 1rem; margin: 1.6rem 0 0.4rem; }
h1, h2, h3, .caption { break-after: avoid; }
p { margin: 0.5rem 0; }
.facts, .remark, figcaption { color: #565e6a; font-size: 0.85rem; }
.answer { font-weight: bold; border-left: 4px solid #1f5fa8; background: #f1f5fb; padding: 0.4rem 0.7rem; }
.formula, .pass, .fail { margin-left: 1.5rem; }
.formula, .answer { overflow-x: auto; overflow-y: hidden; }
.pass { color: #19692c; } .pass::before { content: "✓ "; }
.fail { color: #b3261e; font-weight: bold; } .fail::before { content: "✗ "; }
.warning { border-left: 4px solid #b26a00; background: #fff6e5; padding: 0.4rem 0.7rem; }
.caption { margin: 1rem 0 0.1rem; font-style: italic; }
.table { overflow-x: auto; margin-bottom: 0.8rem; }
table { border-collapse: collapse; font-size: 0.9rem; font-variant-numeric: lining-nums tabular-nums;
  overflow-wrap: normal; }
th, td { padding: 0.25rem 0.6rem; text-align: left; }
th { font-size: 0.8rem; border-bottom: 1px solid #1c2128; }
tbody tr + tr td { border-top: 1px solid #e8eaee; }
.total td { border-top: 1px solid #1c2128 !important; font-weight: bold; }
.number { text-align: right; white-space: nowrap; }
.bar { display: inline-block; width: 3rem; margin-left: 0.4rem; text-align: left; }
.bar span { display: inline-block; height: 0; border-top: 0.6rem solid #1f5fa8; }
math { math-style: normal; font-family: "Latin Modern Math", "STIX Two Math", "Cambria Math", math, serif;
  padding: 2px 0; }
tr, figure { break-inside: avoid; }
figure { margin: 1rem 0; text-align: center; }
figure svg { max-width: 100%; height: auto; vertical-align: top; }
pre { font-size: 0.78rem; background: #f6f7f9; padding: 0.7rem; white-space: pre-wrap; }
"""
_PAPER = """
@page { margin: 10mm 12mm 16mm 18mm;
  @bottom-right { content: "page " counter(page) " of " counter(pages); font: 6.5pt sans-serif; color: #565e6a; } }
@media print {
  html { font-size: 9pt; print-color-adjust: exact; -webkit-print-color-adjust: exact; }
  body { font-size: 1rem; line-height: 1.25; margin: 0; padding: 0; max-width: none;
    display: table; table-layout: fixed; width: 100%; }
  header { display: table-header-group; break-inside: avoid; } /* which a browser repeats on every page */
  footer { display: table-footer-group; break-inside: avoid; font-size: 6.5pt; }
  .fields:last-child { margin-bottom: 3mm; } h1 { margin-top: 0; }
  h2 { font-size: 1.1rem; margin: 1rem 0 0.4rem; } h3 { font-size: 0.95rem; margin: 0.8rem 0 0.2rem; }
  p { margin: 0.25rem 0; } .caption { margin-top: 0.5rem; }
  .answer, .warning { padding: 0.15rem 0.5rem; }
  .table, .formula, .answer { overflow: visible; }
  th, td { padding: 0.05rem 0.35rem; }
  figure { margin: 0.2rem 0; } figure svg { zoom: 0.8; max-height: 170mm; }
  .step { display: flow-root; break-inside: avoid; } .step figure { float: right; max-width: 50%; }
  pre { font-size: 6.5pt; line-height: 1.2; padding: 0.4rem; }
}
"""


class Html:
    def __init__(self, digits: int) -> None:
        self.text, self.mathml = Text(digits), MathML(digits)

    def write(self, blocks: Iterable[Block]) -> str:
        blocks = list(without_layout(blocks))
        title = title_of(blocks)
        policy = "default-src 'none'; style-src 'unsafe-inline'; img-src data:"
        head = [
            '<meta charset="utf-8">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            f'<meta http-equiv="Content-Security-Policy" content="{policy}">',
            f"<title>{self._line(title.text)}</title>",
            f"<style>{_PAGE}{_SHEET}{_PAPER}</style>",
        ]
        page = ["<!doctype html>", '<html lang="en">', "<head>", *head, "</head>", "<body>", *self._header(title)]
        foot = [f"<footer><p>{self._line(title.stamp)}</p></footer>"] if title.stamp else []
        return "\n".join([*page, "<main>", *self._in_steps(blocks), "</main>", *foot, "</body>", "</html>", ""])

    def _in_steps(self, blocks: Sequence[Block]) -> Iterator[str]:
        start = 0
        while start < len(blocks):
            step = [blocks[start], *working_after(blocks, start)]
            yield f'<div class="step">{self.body(step)}</div>' if step[1:] else self._block(step[0])
            start += len(step)

    def _header(self, title: Title) -> list[str]:
        field = '<div style="flex:{:.0f}"><dt>{}</dt><dd>{}</dd></div>'
        rows = [
            "".join(field.format(100 * share, self._line(label), self._line(text)) for label, text, share in row)
            for row in title_block(title)
        ]
        return ["<header>", *(f'<dl class="fields">{row}</dl>' for row in rows), "</header>"] if rows else []

    def fragment(self, blocks: Iterable[Block]) -> str:
        """For a notebook, whose page its styles must not touch, and whose MathJax must not read user text."""
        scoped = re.sub(r"([^{},\s][^{},]*)(?=[^{}]*\{)", r".vwcalc \1", _SHEET)
        style = f".vwcalc {{ color: #1c2128; background: #fff; padding: 0.5rem 1rem; max-width: 50rem; }}{scoped}"
        style += ".vwcalc .table table, .vwcalc .table table tbody tr { color: inherit; background: none; }"
        return f'<div class="vwcalc tex2jax_ignore mathjax_ignore"><style>{style}</style>\n{self.body(blocks)}\n</div>'

    def body(self, blocks: Iterable[Block]) -> str:
        """With no styles."""
        return "\n".join(map(self._block, without_layout(blocks)))

    def _formula(self, expr: Expr) -> str:
        if tree.is_plain_number(expr):
            return self.text.write(expr)
        terms = tree.terms_in(expr)
        if max(map(tree.size, terms)) > LONG:
            return escape(self.text.write(expr))
        pieces = [self.mathml.write(terms[0]), *map(self.mathml.next_term, terms[1:])]
        return "<wbr>".join(f"<math>{'<mrow></mrow>' if i else ''}{piece}</math>" for i, piece in enumerate(pieces))

    def _line(self, cell: Cell) -> str:
        if isinstance(cell, Share):
            return f'{cell}<span class="bar"><span style="width:{min(abs(cell.fraction), 1):.0%}"></span></span>'
        return "".join(
            escape(visible(part)) if isinstance(part, str) else self._formula(part) for part in inlines(cell)
        )

    def _block(self, block: Block) -> str:
        match block:
            case Title(text, facts):
                lines = " · ".join(facts), *cut_entries(block)
                below = (f'<p class="facts">{self._line(line)}</p>' for line in lines)
                return "\n".join([f"<h1>{self._line(text)}</h1>", *below])
            case Heading(text, level):
                return f"<h{level}>{self._line(text)}</h{level}>"
            case Paragraph(line, role):
                return f'<p class="{role}">{self._line(line)}</p>'
            case Figure(svg, caption):
                return f"<figure>{svg}<figcaption>{self._line(caption)}</figcaption></figure>"
            case Listing(text):
                return "<pre>" + "\n".join(map(self._line, text.splitlines())) + "</pre>"
        return self._table(block) if isinstance(block, Table) else ""

    def _table(self, table: Table) -> str:
        classes = [' class="number"' if table.is_numeric(i) else "" for i in range(len(table.columns))]

        def row(cells: Row, tag: str = "td", kind: str = "") -> str:
            inner = "".join(f"<{tag}{c}>{self._line(cell)}</{tag}>" for c, cell in zip(classes, cells))
            return f"<tr{kind}>{inner}</tr>"

        body = "\n".join([*map(row, table.rows), *([row(table.total, kind=' class="total"')] if table.total else [])])
        caption = f'<p class="caption">{self._line(table.caption)}</p>\n' if table.caption else ""
        head = f"<thead>{row(table.columns, 'th')}</thead>"
        return f'{caption}<div class="table"><table>\n{head}\n<tbody>{body}</tbody></table></div>'
