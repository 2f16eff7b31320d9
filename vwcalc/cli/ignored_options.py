"""No option is dropped in silence. One that cannot count gets a warning, before the command starts."""

from __future__ import annotations

import os
from collections.abc import Iterator, Mapping
from copy import copy
from typing import Any

from typer.core import TyperCommand

from vwcalc.errors import Finding, listed, refuse_under_strict

Given = Mapping[str, Any]  # by the name of the command's parameter

_YAML = "YAML", (".yaml", ".yml")
# What a command writes under an option, and the suffixes that say so. A picture takes its format from its suffix.
_WRITTEN = {
    ("report", "output"): ("HTML", (".html", ".htm", ".pdf", ".tex", ".md")),
    ("check", "junit"): ("XML", (".xml",)),
    ("size", "output"): _YAML,
    ("import", "output"): _YAML,
}


class Command(TyperCommand):
    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        self._typed = list(args)
        return super().parse_args(ctx, args)

    def invoke(self, ctx: Any) -> Any:
        given = ctx.params
        warnings = [*self._repeated(ctx), *_set_twice(given), *_overruled(given), *self._misnamed(given)]
        refuse_under_strict(given.get("strict", False), warnings)
        if warnings:
            from vwcalc.cli.console import print_findings

            print_findings(warnings, are_warnings=True)
        return super().invoke(ctx)

    def _repeated(self, ctx: Any) -> Iterator[Finding]:
        """The parser keeps an option's last value only, so the line is parsed again with every option repeatable."""
        gathering = copy(self)
        gathering.params = [copy(p) for p in self.params if p.param_type_name == "option"]
        single = [p for p in gathering.params if not (p.multiple or getattr(p, "is_flag", False))]
        for option in single:
            option.multiple = True
        values = gathering.make_parser(ctx).parse_args(list(self._typed))[0]
        for option in single:
            if isinstance(typed := values.get(option.name or ""), list):
                yield from _all_but_last(option.opts[0], typed)

    def _misnamed(self, given: Given) -> Iterator[Finding]:
        for (command, key), (format, suffixes) in _WRITTEN.items():
            if command != self.name or (path := given[key]) is None:
                continue
            if not path:
                yield Finding(f"--{key} is empty, so no file is written", hint="give it a name")
            elif given.get("plot") and os.path.realpath(given["plot"]) == os.path.realpath(path):
                yield Finding(f"--{key} and --plot both name {path}, which gets the picture", hint="use two names")
            elif (suffix := os.path.splitext(path)[1].lower()) and _names_another_format(suffix, suffixes):
                endings = listed([each for each in suffixes if each not in (".htm", ".yml")], "or")
                yield Finding(f"{path} is written as {format}, not as {suffix}", hint=f"end the name with {endings}")


def _names_another_format(suffix: str, own: tuple[str, ...]) -> bool:
    """The end of `beam-v1.2` names none."""
    return suffix not in own and not suffix[1:].isdigit()


def _all_but_last(option: str, values: list[str]) -> Iterator[Finding]:
    if dropped := [f"{option} {value}" for value in dict.fromkeys(values) if value != values[-1]]:
        verb = "have" if dropped[1:] else "has"
        yield Finding(f"{listed(dropped)} {verb} no effect, since {option} {values[-1]} comes later", hint="keep one")


def _set_twice(given: Given) -> Iterator[Finding]:
    by_name: dict[str, list[str]] = {}
    for text in given.get("values") or ():
        if "=" in text:
            by_name.setdefault(text.rpartition("=")[0].strip(), []).append(text)
    for texts in by_name.values():
        yield from _all_but_last("--set", texts)


def _overruled(given: Given) -> Iterator[Finding]:
    """An option that asks for what happens anyway, as --brief does beside CSV, has been heeded."""
    format, is_bare = given.get("format"), given.get("value") is not None
    causes = []
    if is_bare:
        others = [f"--format {format}"] if format != "table" else []
        others += [f"--{flag}" for flag in ("full", "exact", "symbolic") if given[flag]]
        causes += [(other, "--value, which prints one decimal number") for other in others]
    elif given.get("full") and given.get("brief"):
        causes += [("--full", "--brief, which leaves out the working")]
    elif given.get("full") and "brief" in given and format == "csv":
        causes += [("--full", "CSV, which holds no working")]
    if given.get("digits") and format in ("json", "csv") and not is_bare:
        causes += [("--digits", f"{format.upper()}, which holds every digit")]
    if given.get("table") not in (None, "work") and given["method"]:
        causes += [("--method", f"--table {given['table']}, which answers no question")]
    if "port" in given and not given["watch"]:
        for option in ["--port"] * (given["port"] is not None) + ["--no-open"] * given["no_open"]:
            yield Finding(f"{option} has no effect without --watch", hint="add that, or leave it out")
    if given.get("fragment") and (given.get("sheets") or format or "").lower() != "latex":
        yield Finding("--fragment has no effect without --format latex", hint="add that, or leave it out")
    for option, cause in causes:
        yield Finding(f"{option} is overruled by {cause}", hint="leave one of them out")
