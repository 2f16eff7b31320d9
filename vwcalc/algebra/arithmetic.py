"""What a number system can do with single scalars: the zero test, order and functions."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from functools import cmp_to_key, partial
from typing import Any, Literal, Protocol

import numpy as np

from vwcalc.algebra.formula.tree import Expr
from vwcalc.algebra.scalars import Array, Scalar, as_float


class InFloats(Protocol):
    """Tells the type checker that a result is a float."""

    @property
    def exact(self) -> Literal[False]: ...


class Arithmetic(ABC):
    exact: bool
    dtype: type
    one: Scalar
    pi: Scalar
    ranks: dict[str, int]  # the file's symbols, and where each goes in a product
    taken: list[str]  # the orders that were taken for granted, as a textbook would, and that the user must be told
    values: dict[str, Scalar]  # of the parameters that are kept as symbols
    has_rounded = False  # whether a number with no closed form has entered exact work

    def give(self, name: str, value: Scalar) -> None:
        """Note the value of a parameter that is kept as a symbol."""
        self.values[name] = value

    @property
    def open_symbols(self) -> list[str]:
        """Those that have no value."""
        return sorted(self.ranks.keys() - self.values.keys())

    def rounded(self, value: Fraction | float) -> Scalar:
        """A number that has no closed form."""
        return float(value)

    @abstractmethod
    def number(self, value: Fraction | int) -> Scalar: ...

    @abstractmethod
    def symbol(self, name: str) -> Scalar: ...

    @abstractmethod
    def symbols(self, value: Scalar) -> frozenset[str]: ...

    @abstractmethod
    def call(self, function: str, value: Scalar) -> Scalar: ...

    @abstractmethod
    def power(self, base: Scalar, exponent: Scalar) -> Scalar: ...

    @abstractmethod
    def norm(self, vector: Sequence[Scalar]) -> Scalar: ...

    @abstractmethod
    def angle(self, cos: Scalar, sin: Scalar) -> Scalar:
        """The angle in [0, 2π) with this cosine and sine."""

    @abstractmethod
    def simplify(self, value: Scalar) -> Scalar: ...

    @abstractmethod
    def is_zero(self, value: Scalar, scale: Scalar = 0) -> bool:
        """In floats, whether `value` is round-off beside `scale`."""

    @abstractmethod
    def compare(self, a: Scalar, b: Scalar, scale: Scalar = 0) -> int:
        """−1, 0 or 1 as a is below, at or above b. Raises OpenOrderError if symbols leave it open."""

    @abstractmethod
    def known_sign(self, value: Scalar) -> int | None: ...

    @abstractmethod
    def assume(self, value: Scalar, scale: Scalar = 0) -> bool:
        """Take `value` not to be negative. False if that cannot be so."""

    @abstractmethod
    def value(self, value: Scalar) -> float | None:
        """The number, or None if a symbol in it has no value."""

    @abstractmethod
    def sample(self, value: Scalar) -> float:
        """The number, with sample values that keep every known order standing in for symbols."""

    @abstractmethod
    def weight(self, size: Scalar) -> Scalar:
        """A factor that balances rows of mixed dimension: `size` in floats, and 1 where there is no round-off."""

    @abstractmethod
    def formula(self, value: Scalar, parts: Sequence[Scalar] = ()) -> Expr:
        """`parts`, if given, add up to the value, and may be shown in its place."""

    def size(self, value: Scalar) -> int:
        """How many terms it takes to write the value."""
        return getattr(value, "size", 1) if self.exact else 1

    def proportions(self) -> tuple[dict[str, float], Callable[[Scalar], float]]:
        """Round values for the symbols that have none, fit to draw with, and the number of any scalar at them."""
        return {}, as_float

    def sqrt(self, value: Scalar) -> Scalar:
        return self.power(value, self.one / 2)

    def sign(self, value: Scalar, scale: Scalar = 0) -> int:
        return self.compare(value, 0, scale)

    def samples(self, values: Array) -> Array:
        return np.vectorize(self.sample, otypes=[float])(values) if self.exact else values

    def scale_of(self, values: Iterable[Scalar]) -> float:
        """The size beside which their round-off is judged: that of the largest, or 0 where there is no round-off."""
        return 0 if self.exact else max((abs(as_float(value)) for value in values), default=0)

    def total(self, values: Array) -> Scalar:
        return self.simplify(values.sum() * self.one)

    def zeros(self, *shape: int) -> Array:
        return np.zeros(shape, self.dtype)

    def array(self, values: Any) -> Array:
        return np.array(values, self.dtype)

    def ordered(self, positions: Sequence[Scalar], scale: Scalar) -> list[Scalar]:
        """The distinct positions, from first to last."""
        distinct: list[Scalar] = []
        for position in sorted(positions, key=cmp_to_key(partial(self.compare, scale=scale))):
            if not distinct or not self.is_zero(position - distinct[-1], scale):
                distinct.append(position)
        return distinct

    def index(self, positions: Sequence[Scalar], position: Scalar, scale: Scalar) -> int | None:
        """Among positions that are in order."""
        return next((i for i, other in enumerate(positions) if self.is_zero(other - position, scale)), None)

    def clean(self, value: Scalar, scale: Scalar) -> Scalar:
        """The value as it should be shown: round-off becomes 0."""
        return 0 * self.one if self.is_zero(value, scale) else value
