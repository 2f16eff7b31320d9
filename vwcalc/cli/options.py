"""The options that the commands share, each declared once."""

from collections.abc import Callable
from enum import StrEnum
from functools import wraps
from inspect import signature
from typing import Annotated, Any, NamedTuple

from typer import Option

from vwcalc.model.methods import METHODS

Format = StrEnum("Format", ["table", "json", "csv", "markdown", "latex"])
By = StrEnum("By", ["section", "group", "level"])
Table = StrEnum("Table", ["displacements", "reactions", "forces", "work"])
Method = StrEnum("Method", {name: name for name in METHODS})  # type: ignore[misc]


class Options(NamedTuple):
    """One that a command does not take keeps its default."""

    format: Annotated[Format, Option("--format", "-f", case_sensitive=False, help="How to write the results.")] = (
        Format.table
    )
    fragment: Annotated[bool, Option("--fragment", help="With --format latex: no preamble, for \\input.")] = False
    plot: Annotated[
        str | None, Option("--plot", metavar="OUT", help="Also draw the result, as .svg, .png or .pdf.")
    ] = None
    values: Annotated[
        list[str] | None, Option("--set", metavar="NAME=VALUE", help="Give a name a value, as in L=8m. Repeatable.")
    ] = None
    case: Annotated[str | None, Option("--case", metavar="NAME", help="Only this load case or combination.")] = None
    exact: Annotated[bool, Option("--exact", help="Fractions and roots in place of decimals.")] = False
    symbolic: Annotated[bool, Option("--symbolic", help="Keep the parameters as symbols, and give the number too.")] = (
        False
    )
    method: Annotated[
        Method | None, Option("--method", case_sensitive=False, help="The method for every question that it suits.")
    ] = None
    full: Annotated[bool, Option("--full", help="Every row of the working, however large the model.")] = False
    digits: Annotated[
        int | None, Option("--digits", min=1, max=17, metavar="N", help="Significant digits; 4 in tables.")
    ] = None
    timeout: Annotated[
        float, Option("--timeout", min=0.001, metavar="SECONDS", help="The time allowed for exact work.")
    ] = 60
    strict: Annotated[bool, Option("--strict", help="Make any warning an error, with status 2.")] = False


_SHARED = signature(Options).parameters


def with_options(names: str) -> Callable[[Callable[..., None]], Callable[..., None]]:
    """Typer sees the named options after the command's own. The command gets them together, as its first argument.
    `format` brings `fragment` with it.

    The command's annotations must not be postponed, since Typer takes them from the signature as they stand.
    """
    shared = [_SHARED[name] for name in names.replace("format", "format fragment").split()]

    def decorate(command: Callable[..., None]) -> Callable[..., None]:
        @wraps(command)
        def gathered(**given: Any) -> None:
            command(Options(**{each.name: given.pop(each.name) for each in shared}), **given)

        declared = signature(command)
        parameters = [*list(declared.parameters.values())[1:], *shared]
        vars(gathered)["__signature__"] = declared.replace(parameters=parameters)
        gathered.__annotations__ = {each.name: each.annotation for each in parameters}
        return gathered

    return decorate
