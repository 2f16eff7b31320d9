"""Scalars, and short vectors of them.

A scalar is a float, an array of floats (one for each member of a batch) or an exact `Ratio`. All take + − × ÷, so
the mechanics never asks which it has. What differs is asked of the field: the zero test, order and functions. The
integer 0 stands for "nothing here" in either system; no other bare Python number may enter a calculation.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import Any, Protocol, TypeAlias, cast

import numpy as np
from numpy.typing import NDArray


class FieldElement(Protocol):
    """A scalar that is no float: an exact ratio, or an array with an entry for each member of a batch.

    It has no order, no size and no test for zero: those are asked of the field. A curve cannot be raised to a power,
    and so is no scalar.
    """

    def __add__(self, other: Scalar, /) -> Scalar: ...
    def __radd__(self, other: Scalar, /) -> Scalar: ...
    def __sub__(self, other: Scalar, /) -> Scalar: ...
    def __rsub__(self, other: Scalar, /) -> Scalar: ...
    def __mul__(self, other: Scalar, /) -> Scalar: ...
    def __rmul__(self, other: Scalar, /) -> Scalar: ...
    def __truediv__(self, other: Scalar, /) -> Scalar: ...
    def __rtruediv__(self, other: Scalar, /) -> Scalar: ...
    def __neg__(self) -> Scalar: ...
    def __pow__(self, exponent: int, /) -> Scalar: ...


Scalar: TypeAlias = float | FieldElement
Terms = tuple[Any, ...]
"""A vector whose parts may be scalars, curves, or the 0 that stands for either."""
Array = NDArray[Any]
Solver = Callable[[Array], Array]
ARRAY: Any = np.ndarray  # for `type(x) is ARRAY`. Given the class itself, mypy spends minutes on its overloads


def as_float(value: Scalar) -> float:
    """For work that is done in floats alone. An exact scalar is refused with TypeError."""
    return float(cast(float, value))


def absent(value: Any) -> bool:
    """Whether a scalar or curve is plainly zero. An array stands for many members, so it never is."""
    return type(value) is not ARRAY and not value


# The next four are the inner loops of the mechanics, so they write `absent` out rather than call it.
def dot(a: Iterable[Any], b: Iterable[Any]) -> Any:
    total: Any = 0
    for x, y in zip(a, b):
        if (type(x) is ARRAY or x) and (type(y) is ARRAY or y):
            total = total + x * y if type(total) is ARRAY or total else x * y
    return total


def cross(a: Sequence[Any], b: Sequence[Any]) -> tuple[Any, ...]:
    parts: list[Any] = [0, 0, 0]
    for k, i, j in (0, 1, 2), (1, 2, 0), (2, 0, 1):
        if (type(a[i]) is ARRAY or a[i]) and (type(b[j]) is ARRAY or b[j]):
            parts[k] = a[i] * b[j]
        if (type(a[j]) is ARRAY or a[j]) and (type(b[i]) is ARRAY or b[i]):
            parts[k] = a[j] * -b[i] if absent(parts[k]) else parts[k] + a[j] * -b[i]
    return tuple(parts)


def plus(a: Sequence[Any], b: Sequence[Any]) -> tuple[Any, ...]:
    return tuple([(x + y if type(y) is ARRAY or y else x) if type(x) is ARRAY or x else y for x, y in zip(a, b)])


def times(factor: Any, vector: Sequence[Any]) -> tuple[Any, ...]:
    return tuple([factor * x if type(x) is ARRAY or x else 0 for x in vector])


def minus(a: Sequence[Any], b: Sequence[Any]) -> tuple[Any, ...]:
    return plus(a, [-y for y in b])


def total(values: Iterable[Scalar]) -> Scalar:
    return sum(values)
