"""Structural displacements by virtual work.

>>> import vwcalc
>>> solution = vwcalc.solve(vwcalc.load("problems/beam.yaml"))
>>> round(solution["sag"].value, 3)
8.083
"""

from typing import TYPE_CHECKING, Any

from vwcalc.errors import InputError, NoAnswerError, VwcalcError

if TYPE_CHECKING:
    from vwcalc.api.problems import load, solve
    from vwcalc.api.studies import influence, size, sweep

__all__ = ["InputError", "NoAnswerError", "VwcalcError", "influence", "load", "size", "solve", "sweep"]
__version__ = "1.2.0"


def __getattr__(name: str) -> Any:
    """The mathematics is imported on first use, so that the command's --help does not wait for it."""
    if name not in __all__:
        raise AttributeError(f"module 'vwcalc' has no attribute {name!r}")
    from importlib import import_module

    return getattr(import_module(f"vwcalc.api.{'problems' if name in ('load', 'solve') else 'studies'}"), name)


def __dir__() -> list[str]:
    """So that a notebook can complete the names."""
    return [*__all__, "__version__"]
