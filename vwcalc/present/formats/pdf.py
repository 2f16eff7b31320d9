"""Typst source compiled to PDF, offline, with fonts that come with vwcalc's own libraries."""

from __future__ import annotations

import re
import shutil
import tempfile
import unicodedata
from collections.abc import Iterator, Sequence
from contextlib import suppress
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

from vwcalc import processes
from vwcalc.errors import Finding, InputError, listed
from vwcalc.present.formats.layout import Drawing
from vwcalc.present.formats.typst import typst_string

OLDEST_TYPST = 0, 15, 2  # as in pyproject.toml
MOST_TAGGED = 400_000  # characters of source: the tags for a screen reader make a long table ten times as large
_BUNDLED = ("DejaVuSans.ttf", "DejaVuSans-Bold.ttf", "DejaVuSans-Oblique.ttf", "STIXGeneral.ttf")  # of matplotlib


class Pdfs(NamedTuple):
    files: list[bytes]
    missing: str  # the characters that no font has


def require_typst(purpose: str) -> None:
    from importlib.metadata import version

    if find_spec("typst") is None or tuple(map(int, re.findall(r"\d+", version("typst")))) < OLDEST_TYPST:
        hint = 'run `pip install ".[pdf]"` in your checkout of vwcalc, or `pip install --upgrade typst`'
        raise InputError(f"{purpose} needs the extra vwcalc[pdf], which is not installed", hint=hint)


def about_missing(characters: str) -> list[Finding]:
    if not characters:
        return []
    named = [f"{c} (U+{ord(c):04X})" for c in sorted(set(characters))]
    few = listed([*named[:5], f"{len(named) - 5} more"] if named[6:] else named)
    message = f"no font on this computer has {few}, so the PDF gives such a character by its number"
    return [Finding(message, hint="install a font that has it, such as one of the Noto family")]


def of_drawing(drawing: Drawing) -> str:
    """The source of a page that holds just this."""
    image = f'#image(bytes({typst_string(drawing.svg)}), format: "svg", width: 100%, height: 100%)'
    page = f"#set page(width: {drawing.width:.2f}pt, height: {drawing.height:.2f}pt, margin: 0pt)"
    return f"#set document(date: none)\n{page}\n{image}"


def compiled(sources: Sequence[str]) -> Pdfs:
    """Typst keeps a pool of threads, and a process forked after it has run would wait for them for ever."""
    with tempfile.TemporaryDirectory(prefix="vwcalc-") as folder:
        task = partial(_compile, sources, Path(folder))
        return processes.within(processes.LONGEST, task) if processes.START == "fork" else task()


def _compile(sources: Sequence[str], folder: Path) -> Pdfs:
    import typst

    root, fonts = folder / "root", folder / "fonts"
    root.mkdir()
    fonts.mkdir()
    missing = _gather_fonts({c for source in sources for c in set(source) if _needs_a_glyph(c)}, fonts)
    numbered = {ord(c): f"[U+{ord(c):04X}]" for c in missing}
    book = typst.Fonts(include_system_fonts=False, font_paths=[str(fonts)])
    sources = [source.translate(numbered) if numbered else source for source in sources]
    files = []
    for source in sources:
        (root / "sheet.typ").write_text(source, encoding="utf-8")
        files.append(typst.compile(root / "sheet.typ", root=root, font_paths=book, pdf_tags=len(source) < MOST_TAGGED))
    return Pdfs(files, "".join(sorted(missing)))


def _needs_a_glyph(c: str) -> bool:
    return not (c.isascii() or unicodedata.category(c) == "Cf" or "VARIATION SELECTOR" in unicodedata.name(c, ""))


def _gather_fonts(wanted: set[str], folder: Path) -> set[str]:
    """Copies ours, and one of the computer's only for what ours lack. Returns what none has."""
    from matplotlib.ft2font import FT2Font

    for n, path in enumerate(_fonts()):
        found = set()
        with suppress(OSError, RuntimeError):  # a font that FreeType cannot read
            font = FT2Font(str(path))
            found = {c for c in wanted if font.get_char_index(ord(c))}
        if found or n < len(_BUNDLED):
            shutil.copyfile(path, folder / f"{n:05}{path.suffix}")
        wanted = wanted - found
        if not wanted and n >= len(_BUNDLED) - 1:
            break
    return wanted


def _fonts() -> Iterator[Path]:
    import matplotlib
    import typst

    yield from (Path(matplotlib.get_data_path(), "fonts", "ttf", name) for name in _BUNDLED)
    ours = set(typst.Fonts(include_system_fonts=False).families()) | {"DejaVu Sans", "STIXGeneral"}
    others = [
        (font.style != "normal", abs(font.weight - 400), font.path)
        for font in typst.Fonts(include_embedded_fonts=False).fonts()
        if font.path and font.family not in ours and "lastresort" not in font.family.lower().replace(" ", "")
    ]
    yield from dict.fromkeys(Path(path) for *_, path in sorted(others))
