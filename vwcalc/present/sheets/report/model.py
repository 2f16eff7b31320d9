"""What the verdicts rest on: the members, the supports, the assumptions, the loads and their combinations."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from itertools import islice

from vwcalc.answering.solution import SolvedModel
from vwcalc.errors import counted, listed
from vwcalc.model.model import Model
from vwcalc.model.questions import Buckling
from vwcalc.model.structure import DIRECTIONS, Structure
from vwcalc.present.sheets.illustrator import Illustrator
from vwcalc.present.sheets.loadings import combinations_table, floors_table
from vwcalc.present.sheets.question import Data, plain_cases
from vwcalc.present.sheets.report.extent import Extent
from vwcalc.present.sheets.report.members import members_table
from vwcalc.present.sheets.sheet import Block, Heading, Paragraph, Table
from vwcalc.present.sheets.solution import assumptions
from vwcalc.solving.analysis import Analysis

MOST_NODES = 30  # whose coordinates are said again, beside the input


def model_part(solution: SolvedModel, analysis: Analysis, extent: Extent, pictures: Illustrator) -> Iterator[Block]:
    model = analysis.model
    yield Heading("Model")
    yield from pictures.model()
    if extent is not Extent.BRIEF and len(model.structure.names) <= MOST_NODES:
        yield from _sentences(Data(model).geometry(), extent)
    held = None
    for own in dict.fromkeys(analysis.on(plain) for plain in _plain(model, solution.states) or plain_cases(model)):
        cases = [case for case in model.stages if analysis.on(case) is own]
        stage = f" in {listed(cases, most=20)}" if len(analysis.in_use) > 1 else ""
        yield from members_table(own.model, f"Members{stage}", extent)
        if held != (held := [*_supports(own.structure), *Data(own.model).supports()]):
            yield from _sentences(iter(held), extent, f"Supports{stage}: ")
    yield from _sentences(_constraints(model.structure), extent)
    yield from _looked_up(model, extent)
    yield Paragraph(f"{assumptions(model)} {_behaviour(analysis, solution)}")


def loads_part(model: Model, solved: Collection[str], extent: Extent, pictures: Illustrator) -> Iterator[Block]:
    plain = _plain(model, solved)
    drawn = plain[: extent.most(8, 16)]
    blocks = [block for case in drawn for block in pictures.loads(case)]
    if rest := len(plain) - len(drawn):
        blocks.append(Paragraph(f"--full draws the other {counted(rest, 'case')}.", "remark"))
    blocks += floors_table(model, plain)
    blocks += _sentences(Data(model).loads(with_places=not model.floors), extent)  # a floor's parts were not typed
    blocks += combinations_table(model, [case for case in model.combinations if case in solved], extent.most(60, 400))
    yield from [Heading("Loads"), *blocks] if blocks else ()


def _looked_up(model: Model, extent: Extent) -> Iterator[Block]:
    if shown := model.looked_up[: extent.most(20, 60)]:
        rows = [words.removesuffix(".").split(": ", 1) for words in shown]
        yield Table("", ["profile or material", "values used"], rows)
    if rest := len(model.looked_up) - len(shown):
        yield Paragraph(f"--full gives the other {rest:,}.", "remark")


def _plain(model: Model, solved: Collection[str]) -> list[str]:
    used = {each for case in solved for each in model.factors(case)}
    return [case for case in plain_cases(model) if case in used]


def _sentences(lines: Iterator[str], extent: Extent, opening: str = "") -> Iterator[Paragraph]:
    """As one paragraph."""
    if shown := list(islice(lines, extent.most(12, 40))):
        rest = sum(1 for _ in lines)
        yield Paragraph(f"{opening}{'. '.join(shown)}." + f" --full gives {rest:,} more." * bool(rest))


def _supports(structure: Structure) -> Iterator[str]:
    """The rigid ones along the axes. `Data` has the others."""
    holding: dict[tuple[int, ...], list[str]] = {}
    for node, links in structure.links_at.items():
        rigid = (link for link in map(structure.links.__getitem__, links) if link.stiffness is None is link.gap)
        ways = [[i for i, part in enumerate(link.direction) if part] for link in rigid]
        if held := tuple(sorted(way[0] for way in ways if len(way) == 1)):
            holding.setdefault(held, []).append(structure.names[node])
    for held, names in holding.items():
        yield f"{listed(names, most=24)} {'are' if names[1:] else 'is'} held in {_directions(held)}"


def _constraints(structure: Structure) -> Iterator[str]:
    if floors := [each for each in structure.constraints if each.is_diaphragm]:
        yield f"Floors that are rigid in their planes: {listed((each.name for each in floors), most=12)}"
    for each in (each for each in structure.constraints if not each.is_diaphragm):
        names = listed((structure.names[node] for node in each.nodes), most=12)
        yield f"{names} move {'as one rigid body' if each.is_body else 'alike'} in {_directions(each.directions)}"


def _directions(ways: Sequence[int]) -> str:
    return listed(DIRECTIONS[i] for i in ways)


def _behaviour(analysis: Analysis, solution: SolvedModel) -> str:
    model, words = analysis.model, "Members are elastic"
    solvers = [own.solver for own in analysis.in_use]
    if any(solver.laws for solver in solvers):
        words += ", and linear but for the power-law bars"
    elif any(solver.one_way for solver in solvers):
        words += ", and linear but for the one-way parts"
    if any(state.can_crack for state in solution.states.values()):
        words += ", but crack where the moment passes M_cr"
    buckles = model.is_second_order or any(isinstance(question, Buckling) for question in model.questions)
    return (
        f"{words}. Movements are small. {'Strength is' if buckles else 'Strength and buckling are'} not checked. "
        f"{DIRECTIONS[model.structure.kind.up]} is up, and turns follow the right-hand rule. "
        "Axial force is positive in tension, and a moment with the local −y face in tension."
    )
