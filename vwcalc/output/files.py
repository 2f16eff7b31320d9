"""Output files, written whole or not at all."""

from __future__ import annotations

import os
import shutil
from collections.abc import Sequence
from contextlib import suppress

from vwcalc.errors import InputError


def write_whole(files: Sequence[tuple[str, str | bytes]]) -> None:
    """Each is drafted beside its place, and none is put there until all the drafts are complete."""
    drafts: dict[str, str] = {}
    path = ""
    try:
        for path, content in files:
            target = draft = os.path.realpath(path)
            if os.path.isfile(target) or not os.path.exists(path):  # a device or a pipe cannot be replaced
                draft = os.path.join(os.path.dirname(target), f".vwcalc-{os.getpid()}-{len(drafts)}.part")
                drafts[draft] = target
            with open(draft if draft in drafts else path, "wb") as file:
                file.write(content.encode() if isinstance(content, str) else content)
        for draft, path in drafts.items():
            if os.path.exists(path):
                shutil.copymode(path, draft)
            os.replace(draft, path)
    except OSError as error:
        raise InputError(
            f"cannot write {path}: {error.strerror}", hint="check the folder and its permissions"
        ) from None
    finally:
        for draft in drafts:
            with suppress(OSError):
                os.remove(draft)


def refuse_overwriting(source: str, target: str | None) -> None:
    if target and os.path.exists(source) and os.path.exists(target) and os.path.samefile(source, target):
        raise InputError(f"{target} is the problem file itself", hint="choose another name for the output")
