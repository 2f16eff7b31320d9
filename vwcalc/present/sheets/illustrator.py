"""What a sheet may ask to have drawn. The drawing itself is in `pictures`, which a sheet does not import."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from vwcalc.present.sheets.sheet import Block

if TYPE_CHECKING:
    from vwcalc.methods.hand.steps import Picture
    from vwcalc.solving.answer import Answer, ShownCase


class Illustrator:
    """What is not overridden is not drawn."""

    def model(self) -> Sequence[Block]:
        """The structure. If it has only one loading, with that and its reactions."""
        return ()

    def loads(self, case: str) -> Sequence[Block]:
        """Those of one plain case, where `model` does not show them."""
        return ()

    def utilisation(self) -> Sequence[Block]:
        """How much of its limits each member uses."""
        return ()

    def case(self, shown: ShownCase) -> Sequence[Block]:
        """Its deflected shape and diagrams."""
        return ()

    def answer(self, answer: Answer) -> Sequence[Block]:
        """Where its work comes from, or its mode."""
        return ()

    def step(self, picture: Picture) -> Sequence[Block]:
        """The sketch of a step in a derivation."""
        return ()
