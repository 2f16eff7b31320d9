"""The terms of internal virtual work: ∫ s̄ · (compliance · s + imposed strain) dx, on one stretch.

These serve everywhere. A flexibility is the work of one basic force through another, a displacement is the work of a
unit load through the real case, and strain energy is half the work of a case through itself.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence

from vwcalc.model.structure import START, Vector
from vwcalc.numbers.calculus import derivative, divided, integral, raise_to
from vwcalc.numbers.curve import NOTHING, Curve, law_curve, variable
from vwcalc.numbers.field import Field, Scalar, absent
from vwcalc.statics.batches import Batch
from vwcalc.statics.forces import Forces

TERMS = ("bending", "axial", "shear", "torsion", "thermal", "misfit", "spring", "settlement")


def internal_work(
    batch: Batch, j: int, virtual: Forces, real: Forces, imposed: Mapping[str, Vector]
) -> dict[str, Scalar]:
    """By term, on stretch j."""
    parts = [(batch.first.effect(force), elastic_work(batch, j, force, virtual, real)) for force in batch.forces]
    parts += [(cause, imposed_work(batch, j, virtual, strains)) for cause, strains in imposed.items()]
    terms: dict[str, Scalar] = {}
    for term, value in parts:
        if not absent(value):
            terms[term] = terms[term] + value if term in terms else value
    return terms


def elastic_work(batch: Batch, j: int, force: int, virtual: Forces, real: Forces) -> Scalar:
    """∫ m·M/EI dx, or its like for another section force."""
    factors = [virtual[force], real[force]]
    if all(factors) and any(f == force for f, _, _ in batch.section.vanishing):
        return _finite_part(batch, j, force, factors[0] * factors[1])
    return integral(batch.field, [*factors, batch.compliance[force]], *batch.cuts[j : j + 2])


def imposed_work(batch: Batch, j: int, virtual: Forces, strains: Vector) -> Scalar:
    """∫ n·ε dx + ∫ m·κ dx."""
    return sum(integral(batch.field, [s, Curve.of(e)], *batch.cuts[j : j + 2]) for s, e in zip(virtual, strains))


def _finite_part(batch: Batch, j: int, force: int, product: Curve) -> Scalar:
    """∫ product/EI dx on a member whose stiffness falls to zero at an end.

    Single flexibilities of such a member diverge, though the forces that they multiply are zero. So on the half of the
    member beside that end, the part of the product that would diverge is left out. What remains is linear in the
    product, and is the true integral whenever that exists; `check_convergence` makes sure that it does.
    """
    field, compliance, middle = batch.field, batch.compliance[force], batch.length / 2
    start, end = batch.cuts[j : j + 2]
    poles = [(e, order) for f, e, order in batch.section.vanishing if f == force and touches(batch, j, e)]
    total = 0
    for side, order in poles:
        tip = 0 if side == START else batch.length
        head = _taylor(field, product, tip, order)
        half = (0, middle) if side == START else (middle, batch.length)
        total += integral(field, [*cancelled(batch, force, product - head, [(tip, order)])], *half)
        start, end = (middle, end) if side == START else (start, middle)
    if field.is_zero(end - start, batch.length):
        return total
    low, high, sign = (start, end, 1) if field.sample(end - start) > 0 else (end, start, -1)
    return total + sign * integral(field, [product, compliance], low, high)


def touches(batch: Batch, j: int, end: int) -> bool:
    return j == (0 if end == START else len(batch.stretches) - 1)


def _taylor(field: Field, curve: Curve, x: Scalar, order: int) -> Curve:
    total, power = NOTHING, Curve.of(field.one)
    for k in range(order):
        total += power * curve.at(field, x) / math.factorial(k)
        curve, power = derivative(field, curve), power * (variable(field) - x)
    return total


def cancelled(batch: Batch, force: int, curve: Curve, zeros: Sequence[tuple[Scalar, int]]) -> tuple[Curve, Curve]:
    """curve/EI as two factors, with their common zeros, each a place and an order, divided out."""
    field, stiffness, compliance = batch.field, batch.section.stiffness[force], batch.compliance[force]
    for tip, order in zeros:
        if stiffness and order and curve.is_polynomial:
            curve = divided(curve, tip, order)
            if stiffness.is_polynomial:
                stiffness = divided(stiffness, tip, order)
                compliance = Curve.of(raise_to(field, stiffness, -field.one))
            else:
                compliance *= law_curve(field, "power", variable(field) - tip, order * field.one)
    return curve, compliance


def order_of_zero(batch: Batch, curve: Curve, x: Scalar, scale: Scalar, most: int) -> int:
    """How many of the curve and its derivatives, up to `most`, vanish at x."""
    for k in range(most):
        if not batch.field.is_zero(curve.at(batch.field, x) * batch.length**k, 1000 * scale):
            return k
        curve = derivative(batch.field, curve)
    return most


def poles_left(batch: Batch, forces: Sequence[Sequence[Forces]], scales: Sequence[Scalar]) -> list[int]:
    """The ends at which the product of these section forces does not make up for a stiffness that vanishes."""
    left = []
    for force, end, order in batch.section.vanishing:
        x, j = (0, 0) if end == START else (batch.length, -1)
        if sum(order_of_zero(batch, s[j][force], x, scale, order) for s, scale in zip(forces, scales)) < order:
            left.append(end)
    return left
