"""Cholesky's method for a large stiffness matrix, front by front up the tree of a nested dissection.

Eliminating a front's own unknowns gives some columns of the factor, and leaves an update on its border. On a space
frame this is ten times as fast as SciPy's sparse LU, and it spares the time that SciPy takes to import.
"""

from __future__ import annotations

from functools import cache
from typing import NamedTuple

import numpy as np

from vwcalc.algebra.linear.dissection import Sites, Tree
from vwcalc.algebra.linear.fronts import Elements, Stack, bands, in_stacks
from vwcalc.algebra.scalars import Array

BUFFER = 2**22  # floats; NumPy asks for huge pages for an array this large
SHARED_CUT = 200  # unknowns in the first cut, past which two threads take a half each
WIDE_CUT = 500  # and past which a rough factor pays for the corrections that it needs


class _Band(NamedTuple):
    """Some columns of the factor, for each front of a stack."""

    own: Array
    later: Array  # the unknowns that these are coupled to
    inverse: Array  # of the factor's block on the diagonal
    coupling: Array


class TooRough(ArithmeticError):
    """Single precision was not enough, and double may be."""


class Cholesky:
    """Raises LinAlgError if the matrix, with `shift` added to its diagonal, is not positive definite."""

    def __init__(self, elements: Elements, sites: Sites, shift: float = 0, may_be_rough: bool = False) -> None:
        """Where the fronts are wide, a rough factor, in single precision, takes half of the time and the memory."""
        tree = Tree(elements.rows, sites)
        self.order, self.is_rough = tree.order, may_be_rough and tree.own.counts[0] > WIDE_CUT
        self.dtype = np.float32 if self.is_rough else np.float64
        try:
            self.bands = _Elimination(tree, elements.values.astype(self.dtype, copy=False), shift).whole()
        except (np.linalg.LinAlgError, FloatingPointError):
            if self.is_rough:
                raise TooRough from None
            raise

    def solve(self, right: Array) -> Array:
        """For each row of right-hand sides."""
        scale = abs(right).max(initial=0) or 1  # single precision has a narrow range
        x = np.zeros((len(right), len(self.order) + 1), self.dtype)  # the last column stands for padding
        x[:, :-1] = right.take(self.order, axis=1) / scale
        forward = []
        for own, later, inverse, coupling in self.bands:
            forward.append(part := _taken(x, own) @ _transposed(inverse))
            for row, change in zip(x, (part @ _transposed(coupling)).swapaxes(0, 1)):
                np.subtract.at(row, later.ravel(), change.ravel())
        for own, later, inverse, coupling in reversed(self.bands):
            x[:, own] = ((forward.pop() - _taken(x, later) @ coupling) @ inverse).swapaxes(0, 1)
        solution = np.empty(right.shape)
        solution[:, self.order] = x[:, :-1]
        return np.asarray(solution * scale)


class _Elimination:
    """A few large buffers serve every front, since fresh memory is slow to touch."""

    def __init__(self, tree: Tree, values: Array, shift: float) -> None:
        self.tree, self.values, self.shift = tree, values, shift
        self.room, self.store = np.empty(0), np.empty(0)
        self.bands: list[_Band] = []

    def whole(self) -> list[_Band]:
        root = np.zeros(1, int)
        halves, owners = self.tree.children.joined(root)
        if len(halves) < 2 or self.tree.own.counts[0] <= SHARED_CUT:
            self.eliminated(root, 0)
            return self.bands
        from concurrent.futures import ThreadPoolExecutor
        from contextvars import copy_context

        other = _Elimination(self.tree, self.values, self.shift)
        with ThreadPoolExecutor(1) as helper:
            second = helper.submit(copy_context().run, other.eliminated, halves[1:], 0)  # with NumPy's error settings
            first = self.eliminated(halves[:1], 0)
            stack = self._started(root, first.size)
            stack.add_updates(owners[:1], first)
            stack.add_updates(owners[1:], second.result())
        self.bands += other.bands
        self._factor(stack)
        return self.bands

    def eliminated(self, parts: Array, used: int) -> Stack:
        """The fronts of these parts, with their updates in place. They go after `used` entries of the room."""
        stack = self._started(parts, used)
        children, owners = self.tree.children.joined(parts)
        for some in in_stacks(self.tree, children):
            stack.add_updates(owners[some], self.eliminated(children[some], used + stack.size))
        self._factor(stack)
        return stack

    def _started(self, parts: Array, used: int) -> Stack:
        stack = Stack(self.tree, parts)
        if len(self.room) < (end := used + stack.size):
            self.room = np.empty(4 * end + BUFFER, self.values.dtype)
        stack.start(self.room[used:end], self.values, self.shift)
        return stack

    def _factor(self, stack: Stack) -> None:
        fronts, n, unknowns = stack.fronts, stack.n, np.hstack([stack.own, stack.border])
        factor = self._kept(len(fronts) * stack.width * n).reshape(len(fronts), stack.width, n)
        for a, b in bands(n):
            if a:
                fronts[:, a:, a:b] -= factor[:, a:, :a] @ _transposed(factor[:, a:b, :a])
            inverse, coupling = factor[:, a:b, a:b], factor[:, b:, a:b]
            _invert_factor(fronts[:, a:b, a:b], inverse)
            np.matmul(fronts[:, b:, a:b], _transposed(inverse), out=coupling)
            self.bands.append(_Band(unknowns[:, a:b].copy(), unknowns[:, b:].copy(), inverse, coupling))
        coupling = factor[:, n:]
        across = _transposed(coupling).copy()  # NumPy is slower to multiply a small matrix by a view of itself
        for a, b in bands(stack.width - n):
            fronts[:, n + a : n + b, n : n + b] -= coupling[:, a:b] @ across[:, :, :b]

    def _kept(self, size: int) -> Array:
        """Zeros to hold a part of the factor."""
        if len(self.store) <= size:
            self.store = np.zeros(size + BUFFER, self.values.dtype)
        kept, self.store = self.store[:size], self.store[size:]
        return kept


def _invert_factor(matrices: Array, inverse: Array) -> None:
    """Writes L⁻¹ over the zeros of `inverse`, by halves, since NumPy has no triangular solve."""
    n, half = matrices.shape[1], matrices.shape[1] // 2
    if n <= 12 or matrices.size <= 4096:  # the factor of [[A, I], [I, huge]] holds L⁻ᵀ, and is faster than an inverse
        bordered = _border(n).repeat(len(matrices), axis=0)
        bordered[:, :n, :n] = matrices
        inverse[:] = _transposed(np.linalg.cholesky(bordered)[:, n:, :n])
        return
    first, second = inverse[:, :half, :half], inverse[:, half:, half:]
    _invert_factor(matrices[:, :half, :half], first)
    below = matrices[:, half:, :half] @ _transposed(first)
    _invert_factor(matrices[:, half:, half:] - below @ _transposed(below).copy(), second)
    np.matmul(second, below @ -first, out=inverse[:, half:, :half])


@cache
def _border(n: int) -> Array:
    return np.kron([[0, 1], [1, 1e200]], np.eye(n))[None]


def _transposed(stack: Array) -> Array:
    return stack.swapaxes(1, 2)


def _taken(x: Array, unknowns: Array) -> Array:
    """A matrix for each front, with a row for each row of x."""
    return x.take(unknowns, axis=1).swapaxes(0, 1)
