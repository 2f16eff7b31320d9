"""A sheet as a LaTeX document that pdflatex compiles with its standard packages, or as a fragment of one."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterable, Iterator

from vwcalc.algebra.formula import tree
from vwcalc.algebra.formula.tree import Expr
from vwcalc.algebra.formula.typeset import GREEK_COMMANDS, Latex
from vwcalc.present.formats.layout import Filing, cut_entries, folded, in_rows, inlines, title_block, title_of
from vwcalc.present.formats.text import visible
from vwcalc.present.sheets.sheet import (
    Block,
    Cell,
    Figure,
    Heading,
    Listing,
    Paragraph,
    Row,
    Table,
    Title,
    parts_of,
    without_layout,
)

_PREAMBLE = r"""\documentclass{article}
\usepackage[margin=2cm]{geometry}
\usepackage{amsmath,amssymb,graphicx}
\setlength{\parindent}{0pt}
\setlength{\parskip}{1.2ex}
\begin{document}
\raggedright
"""
_FRAGMENT = r"""% Needs \usepackage{amsmath,amssymb,graphicx}
\par\begingroup
\setlength{\parindent}{0pt}
\setlength{\parskip}{1.2ex}
\raggedright
"""
# The number of pages is known from the second run on.
_SIGNED = r"""\documentclass[a4paper]{article}
\usepackage{amsmath,amssymb,graphicx}
\newsavebox{\titleblock}
\sbox{\titleblock}{\sffamily\footnotesize %s}
\usepackage[left=18mm,right=12mm,top=10mm,bottom=18mm,footskip=8mm,includehead,headsep=4mm,
  headheight=\dimexpr\ht\titleblock+\dp\titleblock+1pt\relax]{geometry}
\makeatletter
\renewcommand{\@oddhead}{\raisebox{\dp\titleblock}{\usebox{\titleblock}}\hfil}
\renewcommand{\@oddfoot}{\sffamily\scriptsize %s\hfil page \thepage\@ifundefined{r@last}{}{ of \pageref{last}}}
\makeatother
\AtEndDocument{\par\nopagebreak\label{last}}
\setlength{\parindent}{0pt}
\setlength{\parskip}{0.8ex}
\begin{document}
\raggedright\small
"""
_TABLE_END = r"""\end{tabular}}%
\ifdim\wd0>\linewidth\resizebox{\linewidth}{!}{\usebox0}\else\usebox0\fi"""
_MATH = GREEK_COMMANDS | {
    "−": "-",
    "·": r"\cdot",
    "×": r"\times",
    "≈": r"\approx",
    "∫": r"\int",
    "∂": r"\partial",
    "°": r"^\circ",
    "½": r"\tfrac12",
    "⟨": r"\langle",
    "⟩": r"\rangle",
    "′": "'",
    "″": "''",
    "‴": "'''",
    "⁗": "''''",
    "ᵀ": r"^\mathrm{T}",
    "√": r"\surd",
    "✓": r"\checkmark",
    "✗": r"\times",
    "<": "<",
    ">": ">",
    "|": "|",
    "\\": r"\backslash",
    "~": r"\sim",
    "→": r"\to",
    "*": r"\ast",
}
_TEXT = {c: "\\" + c for c in "#$%&_{}"} | {
    "^": r"\^{}",
    "[": "{[}",
    "]": "{]}",
    '"': "''",
    "–": "--",
    "…": r"\dots{}",
    **dict.fromkeys("«»„", "''"),
    **dict.fromkeys("‹›‚", "'"),
}
# What pylatexenc can write with the fonts and packages that every LaTeX has.
_KNOWN = re.compile("(?![«»ÐÞðþĄąĐđĘęĮįŉŊŋŲų‚„‹›])[\u00a0-\u017f\u0391-\u03c9\u2000-\u2038€™←-↔∅∆∞≠≡≤≥]")
_SUPERSCRIPT = re.compile("([⁰¹²³⁴⁵⁶⁷⁸⁹⁻]+|[₀-₉]+)")
LISTED = 120  # characters in a line of a listing
ROWS_TOGETHER = 24  # a longer table is set in parts, so that it can break across pages
LONG = 50  # a formula larger than this is set on one level, where a line can break


def _character(c: str) -> str:
    if c in _MATH:
        return f"${{{_MATH[c]}}}$"
    if c in _TEXT or c.isascii():
        return _TEXT.get(c, c)
    from pylatexenc.latexencode import get_builtin_uni2latex_dict

    code = get_builtin_uni2latex_dict().get(ord(c)) if _KNOWN.match(c) else None
    return f"{{[}}U+{ord(c):04X}{{]}}" if code is None else f"{{{code}}}"


def escaped(text: str) -> str:
    parts = _SUPERSCRIPT.split(visible(text))
    return "".join(_script(part) if i % 2 else "".join(map(_character, part)) for i, part in enumerate(parts))


def _script(figures: str) -> str:
    plain = unicodedata.normalize("NFKC", figures).replace("−", "-")
    return f"${'_' if '₀' <= figures[0] <= '₉' else '^'}{{{plain}}}$"


def _typed(line: str) -> str:
    """The typewriter font has every character of ASCII, though not each where a roman font has it."""
    places = {"'": 13, "`": 18} | {c: ord(c) for c in '#$%&_{}^~\\"<>|'}
    marks = (rf"\symbol{{{places[c]}}}" if c in places else c if c.isascii() else escaped(c) for c in line)
    return r"\mbox{}" + "".join("\\ " if mark == " " else mark for mark in marks) + r"\par"


def _title_block(title: Title) -> Iterator[str]:
    box = r"\parbox[t]{\dimexpr%.1fmm-7pt}{\raggedright{\tiny\rule{0pt}{6.5pt}%s}\par\strut %s\strut}"
    for row in title_block(title):
        ruled = r"\hss\vrule\hskip3pt".join(box % (180 * f.share, escaped(f.label), escaped(f.text)) for f in row)
        yield rf"\hbox to 180mm{{\vrule\hskip3pt{ruled}\hss\vrule}}\hrule"


class _Breakable(Latex):
    stacked = False
    GROUP = "(%s)"
    SQUARE = r"\bigl[%s\bigr]"

    def fraction(self, above: str, below: str) -> str:
        return f"{above}/{below}" if below.isdigit() else rf"{above}/\allowbreak {below}"


class LatexSheet:
    def __init__(self, digits: int, filing: Filing | None = None) -> None:
        self.stacked, self.breakable, self.filing = Latex(digits), _Breakable(digits), filing

    def write(self, blocks: Iterable[Block]) -> str:
        blocks = list(blocks)
        title, preamble = title_of(blocks), _PREAMBLE
        if title.project or title.stamp:
            head = "\n".join([r"\vbox{\hrule", *_title_block(title), "}"]) if title.project else ""
            preamble = _SIGNED % (head, escaped(title.stamp))
        return f"{preamble}\n{self._body(blocks)}\n\n\\end{{document}}\n"

    def fragment(self, blocks: Iterable[Block]) -> str:
        """It defines nothing, and its settings end with it, so that a document can input several."""
        return f"{_FRAGMENT}\n{self._body(blocks)}\n\n\\endgroup\n"

    def _body(self, blocks: Iterable[Block]) -> str:
        return "\n\n".join(filter(None, map(self._block, without_layout(blocks))))

    def _formula(self, expr: Expr) -> str:
        if tree.size(expr) > LONG:
            return f"${self.breakable.write(expr)}$"
        text = self.stacked.write(expr)
        return rf"$\displaystyle {text}$" if r"\frac" in text else f"${text}$"

    def _line(self, cell: Cell) -> str:
        text = "".join(escaped(part) if isinstance(part, str) else self._formula(part) for part in inlines(cell))
        return text.strip().replace("$$", "${}$")

    def _block(self, block: Block) -> str:
        if isinstance(block, Title):
            below = "\n\n".join(map(self._line, [", ".join(block.facts), *cut_entries(block)]))
            return rf"\section*{{{self._line(block.text)}}}" + "\n" + below
        if isinstance(block, Heading):
            return rf"\{'sub' * (block.level - 1)}section*{{{self._line(block.text)}}}"
        if isinstance(block, Paragraph):
            forms = {"answer": r"{\bfseries\boldmath %s}", "formula": r"\qquad %s", "remark": r"{\small %s\par}"}
            forms |= {"pass": r"\quad$\checkmark$ %s", "fail": r"\quad$\times$ %s"}
            return forms.get(block.role, "%s") % self._line(block.line)
        if isinstance(block, Figure) and block.tex:
            return f"{self._line(block.caption)}\n\n{block.tex}".strip()
        if isinstance(block, Figure):
            return self._figure(block)
        if isinstance(block, Listing):
            lines = map(_typed, folded(block.text, LISTED))
            return "\n".join([r"{\scriptsize\ttfamily\frenchspacing\parskip0pt", *lines, "}"])
        return self._table(block) if isinstance(block, Table) else ""

    def _figure(self, figure: Figure) -> str:
        if not (self.filing and (rows := in_rows(figure))):
            return ""
        include = r"\raisebox{-\height}{\includegraphics[width=%.1fbp]{%s}}"
        lines = ["".join(include % (each.width, self.filing(each)) for each in row) + r"\par" for row in rows]
        caption = [rf"\nopagebreak\footnotesize\itshape {self._line(figure.caption)}\par"] if figure.caption else []
        return "\n".join([r"{\centering", *lines, *caption, "}"])

    def _table(self, table: Table) -> str:
        def row(cells: Row) -> str:
            text = " & ".join(map(self._line, cells))
            return text + (r" \\[1.6ex]" if r"\frac" in text else r" \\")

        def is_long(i: int) -> bool:
            return any(
                tree.size(p) > LONG for cells in table.rows for p in parts_of(cells[i]) if not isinstance(p, str)
            )

        def column(i: int) -> str:
            return (
                rf"p{{{min(0.4, 1.2 / len(long)):.2f}\linewidth}}" if i in long else "r" if table.is_numeric(i) else "l"
            )

        long = list(filter(is_long, range(len(table.columns))))
        rows = [*map(row, table.rows), *([r"\hline " + row(table.total)] if table.total else [])]
        strut = r"\renewcommand{\arraystretch}{%s}" % (1.9 if any(r"\frac" in text for text in rows) else 1.15)
        opening = rf"\begin{{tabular}}{{{''.join(map(column, range(len(table.columns))))}}}"
        head = rf"\sbox0{{{strut}{opening}", row(table.columns) + r" \hline"
        parts = [
            "\n".join([*head, *rows[i : i + ROWS_TOGETHER], _TABLE_END]) for i in range(0, len(rows), ROWS_TOGETHER)
        ]
        caption = self._line(table.caption) + "\\nopagebreak\n\n" if table.caption else ""
        return caption + "\n\n".join(parts)
