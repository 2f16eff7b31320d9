"""Structural displacements by virtual work.

>>> import vwcalc
>>> solution = vwcalc.solve(vwcalc.load("problems/beam.yaml"))
>>> round(solution["sag"].value, 3)
8.083
"""

from typing import TYPE_CHECKING, Any

from vwcalc.errors import InputError, NoAnswerError, VwcalcError

if TYPE_CHECKING:
    from vwcalc.api import load, solve

__all__ = ["InputError", "NoAnswerError", "VwcalcError", "load", "solve"]
__version__ = "1.0.0"


def __getattr__(name: str) -> Any:
    """The mathematics is imported on first use, so that the command's --help does not wait for it."""
    if name not in ("load", "solve"):
        raise AttributeError(f"module 'vwcalc' has no attribute {name!r}")
    from vwcalc import api

    return getattr(api, name)
