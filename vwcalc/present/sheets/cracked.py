"""Which stretches crack, in words."""

from __future__ import annotations

from vwcalc.errors import capitalised, counted, listed
from vwcalc.mechanics.nonlinear.cracking import CrackedStretch, cracks_as_named
from vwcalc.mechanics.state import State
from vwcalc.model.model import ModelBase
from vwcalc.present.sheets.sheet import Paragraph
from vwcalc.present.sheets.words import as_text, distance

MOST_STRETCHES = 12


def about_cracks(model: ModelBase, state: State, case: str | None) -> Paragraph:
    """`case` is given where it must be named."""
    structure, found, opening = state.structure, cracks_as_named(state), f"in case {case}, " if case else ""

    def words(each: CrackedStretch) -> str:
        start, end = (as_text(distance(model, x)) for x in (each.start, each.end))
        name = "" if structure.is_beam else f"{structure.members[each.member].name} "
        return f"{name}from {start} to {end} ({'sagging' if each.sense > 0 else 'hogging'})"

    if not found:
        said = "nothing cracks: the moment stays within M_cr"
    elif len(found) > MOST_STRETCHES:
        members = counted(len({structure.members[each.member].name for each in found}), "member")
        said = f"{len(found):,} stretches crack, in {'the beam' if structure.is_beam else members}; the JSON lists them"
    else:
        said = f"{'the beam cracks' if structure.is_beam else 'there are cracks in'} "
        said += listed(map(words, found), most=MOST_STRETCHES)
    return Paragraph(f"{capitalised(opening + said)}.")
