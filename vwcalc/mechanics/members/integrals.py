"""The integral along one stretch of a batch, which the work terms are written with."""

from __future__ import annotations

from typing import NamedTuple

from vwcalc.algebra.calculus import integral
from vwcalc.algebra.curve import Curve
from vwcalc.algebra.scalars import Scalar
from vwcalc.mechanics.members.batches import Batch
from vwcalc.mechanics.members.vanishing import finite_part


class StretchIntegral(NamedTuple):
    batch: Batch
    j: int

    def of(self, force: Curve, strain: Curve | Scalar) -> Scalar:
        """∫ force·strain dx."""
        return integral(self.batch.field, [force, Curve.of(strain)], *self.batch.cuts[self.j : self.j + 2])

    def over(self, stiffness: int, virtual: Curve, real: Curve) -> Scalar:
        """∫ virtual·real/stiffness dx. A stiffness has the number of the section force that it resists."""
        batch, j = self.batch, self.j
        if not (virtual.terms and real.terms):
            return 0
        if batch.section.vanishing and any(zero.force == stiffness for zero in batch.section.vanishing):
            return finite_part(batch, j, stiffness, virtual * real)
        return integral(batch.field, [virtual, real, batch.compliance[stiffness]], *batch.cuts[j : j + 2])
