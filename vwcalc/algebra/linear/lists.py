"""Many short lists of whole numbers, held in flat arrays."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from vwcalc.algebra.scalars import Array


class Lists(NamedTuple):
    """Where the items of each owner lie, in an array that is sorted by owner."""

    starts: Array
    counts: Array

    @classmethod
    def of(cls, owners: Array, count: int) -> Lists:
        counts = np.bincount(owners, minlength=count)
        return cls(np.cumsum(counts) - counts, counts)

    def joined(self, owners: Array) -> tuple[Array, Array]:
        """The items of these owners in one row, and for each the place in `owners` that it comes from."""
        counts = self.counts[owners]
        places = np.repeat(np.arange(len(owners)), counts)
        return np.arange(len(places)) + (self.starts[owners] + counts - np.cumsum(counts))[places], places


def paired(first: Array, second: Array | int) -> Array:
    """Two whole numbers held in one, so that a plain sort orders them."""
    return first.astype(np.int64, copy=False) << 32 | second


def unpaired(pairs: Array) -> tuple[Array, Array]:
    return pairs >> 32, pairs & 2**32 - 1


def distinct(numbers: Array) -> Array:
    """In order. `np.unique` hashes, which is several times as slow, and imports the large `np.ma`."""
    rising = np.sort(numbers)
    return np.append(rising[:1], rising[1:].compress(rising[1:] > rising[:-1]))
