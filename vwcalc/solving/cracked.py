"""A case on members that crack: their laws, what cannot go with them, and where axial force would matter."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from vwcalc.algebra.scalars import as_float
from vwcalc.errors import Finding, InputError, KeyPath, NoClosedFormError, listed
from vwcalc.mechanics.nonlinear.cracking import Cracked, solve_cracked
from vwcalc.mechanics.nonlinear.cracks import SENSES, CrackLaw
from vwcalc.model.model import Model
from vwcalc.model.sections import Section
from vwcalc.model.structure import MOMENT, Structure
from vwcalc.solving.findings import Findings
from vwcalc.solving.solver import Solver

AS_A_WHOLE = "With cracking, a combination is solved as one loading. It is no sum or difference of its cases' answers."
SUSTAINED_BETA = 0.5
NEVER = CrackLaw(np.inf, 1.0, 0.0, 0.0)
NOTABLE = 0.1  # a shift of M_cr by axial force, as a share of it
USUAL_KERN = 1 / 120  # of the length, where no area is given: that of a rectangle as deep as a twentieth of its span


def cracked_state(model: Model, case: str, solver: Solver, findings: Findings) -> Cracked:
    structure, path = solver.structure, solver.cracking_path
    _refuse_what_is_not_covered(solver, path)
    if model.field.exact:
        raise NoClosedFormError("`cracking` has no closed form", path)
    is_sustained, numbers = _is_sustained(model, case), structure.arrays.sections.tolist()
    used = {numbers[member] for member in solver.cracking}
    laws = {n: [_law(structure, structure.sections[n], sense, is_sustained) for sense in SENSES] for n in used}
    state = solve_cracked(solver.system, {m: laws[numbers[m]] for m in solver.cracking}, model.cases[case])
    findings.warnings += [each for each in _about_axial_force(state, path) if each not in findings.warnings]
    if names := dict.fromkeys(structure.members[m].name for m in np.flatnonzero(state.cracks.ramp_lengths()).tolist()):
        where = "a stretch of the beam" if structure.is_beam else listed(names)
        where += f", in case {case}," if len(model.cases) > 1 else ""
        note = f"The moment in {where} stays at M_cr. It is cracked in part, with ζ between 0 and 1 − β."
        findings.notes[note] = None
    if case in model.combinations:
        findings.notes[AS_A_WHOLE] = None
    return state


def _refuse_what_is_not_covered(solver: Solver, path: KeyPath) -> None:
    structure = solver.structure
    kind, members = structure.kind, [structure.members[m] for m in solver.cracking]
    if not kind.is_plane:
        raise InputError("`cracking` is for beams and plane frames, which bend about one axis alone", path)
    obstacles = {
        "beside a `power_law`": solver.laws,
        "beside one-way bars or stops": solver.one_way,
        "in a member on a `foundation`": structure.has_bed
        and any(structure.sections[member.section].bed is not None for member in members),
        "in a `parabola`": any(member.parabola for member in members),
    }
    for obstacle in (words for words, is_there in obstacles.items() if is_there):
        raise InputError(f"`cracking` cannot be used {obstacle}", path, "give a reduced `I` in its place")


def _is_sustained(model: Model, case: str) -> bool:
    shares = {plain: as_float(model.sustained(plain)) for plain in model.factors(case)}
    if len(set(shares.values())) > 1:
        differing = listed(f"{share:g} in {plain}" for plain, share in shares.items())
        raise InputError(
            f"with `cracking`, {case} is solved as a whole, so its cases must agree in `sustained`; it is {differing}",
            ("combinations", case),
            "give them one `sustained`: the share of their total that lasts",
        )
    return any(shares.values())


def _law(structure: Structure, section: Section, sense: int, is_sustained: bool) -> CrackLaw:
    assert section.cracking
    if (bending := section.cracking.bending(structure.field, sense)) is None:
        return NEVER
    beta = (SUSTAINED_BETA if is_sustained else 1) if bending.beta is None else bending.beta
    softening = 1 / bending.cracked.EI - section.compliance[MOMENT].constant
    warping = bending.cracked.shrinkage - bending.uncracked.shrinkage
    return CrackLaw(*map(as_float, (bending.moment, beta, softening, warping)))


def _about_axial_force(state: Cracked, path: KeyPath) -> Iterator[Finding]:
    """N moves the cracking moment by N·W/A. That matters if it is notable, and the member cracks with it or without."""
    structure, cracks = state.structure, state.cracks
    members, numbers = cracks.cells.member, structure.arrays.sections[cracks.cells.member]
    used, places = np.unique(numbers, return_inverse=True)
    kerns = np.array([_kern(structure.sections[n]) for n in used.tolist()])[places]
    kerns = np.where(kerns > 0, kerns, USUAL_KERN * structure.arrays.lengths[members])
    shift = cracks.cells.axial_forces(state.basic) * kerns
    peaks, M_cr = np.array([(sense * cracks.at_turns).max(axis=0) for sense in SENSES]), cracks.laws[0][:, members]
    is_notable = abs(shift) > np.maximum(NOTABLE * M_cr, 1e-9 * state.scale_of(angular=True))
    matters = (is_notable & (peaks + np.maximum(shift, 0) > M_cr)).any(axis=0)
    if names := dict.fromkeys(structure.members[m].name for m in np.unique(members[matters]).tolist()):
        where = "the beam" if structure.is_beam else listed(names)
        yield Finding(
            f"axial force plays no part in cracking, but in {where} it would move M_cr by more than {NOTABLE:.0%}",
            path,
            "tension cracks a member sooner, and compression later; allow for that in the `moment` of `cracking`",
        )


def _kern(section: Section) -> float:
    """W/A, as for a rectangle with the same radius of gyration. It is 0 if that is not known."""
    area, cracking = section.area, section.cracking
    assert cracking
    return float((as_float(cracking.I) / as_float(area.constant) / 3) ** 0.5) if area and area.is_constant else 0
