"""The ways that people write numbers, brought to one. What could mean two things is refused."""

from __future__ import annotations

import re
import unicodedata

from vwcalc.errors import InputError

_SUPERSCRIPT = re.compile("[⁺⁻]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_FRACTION = re.compile(r"(?:(?<![\w.,])(\d+) ?)?([¼-¾⅐-⅞])")
_MARKS = str.maketrans(
    dict.fromkeys("−–—‐‑‒", "-")
    | dict.fromkeys("×·⋅∙∗•", "*")
    | dict.fromkeys("÷⁄∕", "/")
    | dict.fromkeys("’′", "'")
    | dict.fromkeys("º˚", "°")
    | {"″": '"', "”": '"', "π": " pi ", "≤": "<=", "≥": ">="}
)
_FEET_AND_INCHES = re.compile(r"""(?<![\w.])(\d+) ?(?:'-?|ft) ?(\d+(?:\.\d+)?|\(\d+\+\d+/\d+\)) ?(?:"|''|in\b)""")
_MIXED_NUMBER = re.compile(r"(?<![\w.^/*])(\d+) (\d/\d\d?)(?![\w.])")
_DIGITS = re.compile(r"(?<![\w.])\d[\d.,'_ ]*\d")


def normalised(text: str) -> str:
    text = text.strip()
    if not text.isascii():
        text = text[1:-1] if text[0] in "“„‘«" and text[-1] in "”“’»" else text
        if re.search(r"(?<![\w.])\d+·\d+(?![\d^⁰¹²³⁴⁵⁶⁷⁸⁹⁻])", text):
            raise InputError("a raised dot between digits may be a decimal point or a product", hint="write . or *")
        text = _SUPERSCRIPT.sub(lambda found: "^" + unicodedata.normalize("NFKC", found[0]), text)
        text = _FRACTION.sub(lambda found: f"({found[1] or 0}+{found[2]})", text)
        text = unicodedata.normalize("NFKC", text.translate(_MARKS)).translate(_MARKS)
        text = re.sub(r"(?<=[\w)]) pi ", "*pi ", text)
    text = _MIXED_NUMBER.sub(r"(\1+\2)", text)
    text = _FEET_AND_INCHES.sub(r"(\1 ft + \2 in)", text)
    text = re.sub(r"(?<=\d) ?[xX] ?(?=10 ?(?:\^|\*\*))", "*", text)
    text = _DIGITS.sub(lambda found: _number(found[0]), text)
    text = re.sub(r"(?<=[\d)])(?:\"|'')", " in", text)
    return re.sub(r"(?<=[\d)])'", " ft", text)


def _number(digits: str) -> str:
    if re.fullmatch(r"\d+\.?\d*", digits):
        return digits
    if re.fullmatch(r"[1-9]\d{0,2},\d{3}", digits):
        whole, decimal = digits.replace(",", ""), digits.replace(",", ".")
        raise InputError(
            f"the comma in {digits} may part thousands or decimals", hint=f"write {whole} or {float(decimal):g}"
        )
    if re.fullmatch(r"\d+,\d+", digits):
        return digits.replace(",", ".")
    grouped = re.fullmatch(r"([1-9]\d{0,2}([ ,.'_])\d{3}(?:\2\d{3})*)(?:(?!\2)[.,](\d+))?", digits)
    if grouped:
        return grouped[1].replace(grouped[2], "") + (f".{grouped[3]}" if grouped[3] else "")
    if re.fullmatch(r"\d+[.,]\d{3}(?: \d{3})* \d{1,3}", digits):
        return digits.replace(" ", "").replace(",", ".")
    if re.fullmatch(r"[\d.]+ 1", digits):  # as in 1.2e-5 1/K
        return digits
    raise InputError(f"`{digits}` is not one number", hint="write it as 1234.5, with no comma or space")
