"""From bytes as people save them to text that a YAML parser takes. Lines keep their numbers."""

from __future__ import annotations

import codecs
import os
import re
import sys
import unicodedata

from vwcalc import limits
from vwcalc.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SPACES = "[\u00a0\u2000-\u200a\u202f\u205f\u3000]"
_UNSEEN = "[\u00ad\u200b-\u200f\u202a-\u202e\u2060\ufeff]"
_BULLETS = "(?m)^( *)[\u2010-\u2015\u2212\u2022] "
_BLANKED = r"(?m)^(?:[ \t\f]+|```\w*[ \t]*|[ \t]*\t[ \t]*#.*)$"


def read_bytes(name: str) -> bytes:
    """The contents of a file, or of standard input for `-`."""
    try:
        if name == "-":
            if sys.stdin is None:
                raise InputError("standard input is closed", hint="pipe a problem in, or name a file")
            data = sys.stdin.buffer.read(limits.FILE_BYTES + 1)
        elif os.path.isdir(name):
            raise InputError("this is a folder", hint="name a problem file in it, or run `vwcalc check` on the folder")
        else:
            with open(name, "rb") as file:
                data = file.read(limits.FILE_BYTES + 1)
    except FileNotFoundError:
        raise InputError("there is no such file", hint="`vwcalc example` lists problems to start from") from None
    except (OSError, ValueError) as error:
        raise InputError(f"the file cannot be read: {getattr(error, 'strerror', None) or error}") from None
    if len(data) > limits.FILE_BYTES:
        raise InputError(f"the file is larger than the limit of {limits.FILE_BYTES // 10**6} MB")
    return data


def decode(data: bytes) -> str:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if encoding is None and len(data) > 3 and data[:4].count(0) == 2:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    for attempt in [encoding] if encoding else ["utf-8", "cp1252"]:
        try:
            text = data.removeprefix(codecs.BOM_UTF8).decode(attempt).rstrip("\0")
        except UnicodeDecodeError:
            continue
        if text.startswith("{\\rtf"):
            raise InputError("this is a rich-text document", hint="save it as plain text")
        if "\0" not in text:
            return text
    raise InputError("this is a binary file, or text in an unknown encoding", hint="save it as plain text in UTF-8")


def tidied(text: str) -> str:
    """With what editors, word processors and web pages add taken out again."""
    text = text.rstrip("\x1a")
    if "\r" in text:
        text = re.sub("\r+\n|\r", "\n", text)
    if not text.isascii():
        text = re.sub("[\u0085\u2028\u2029]", "\n", unicodedata.normalize("NFC", text))
        text = re.sub(_BULLETS, r"\1- ", re.sub(_SPACES, " ", re.sub(_UNSEEN, "", text)))
    if text.lstrip().startswith("{"):
        return text.replace("\t", " ")  # JSON may be indented with tabs
    return re.sub(_BLANKED, "", text) if any(mark in text for mark in ("\t", "\f", "```")) else text
