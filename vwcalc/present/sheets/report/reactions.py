"""The reactions of a report, and their sum beside the sum of the loads."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import islice

from vwcalc.answering.formatters import formatter
from vwcalc.answering.node_values import reaction_formatters, reactions
from vwcalc.answering.solution import SolvedModel
from vwcalc.errors import counted
from vwcalc.mechanics.balance import Balance, balance_of
from vwcalc.model.loads import Placing
from vwcalc.model.model import Model
from vwcalc.model.questions import force_dimension
from vwcalc.model.structure import DIRECTIONS, RX, Vector, is_angular
from vwcalc.present.sheets.nodes import LONGEST
from vwcalc.present.sheets.report.extent import Extent
from vwcalc.present.sheets.sheet import Block, Cell, Heading, Paragraph, Row, Table, headed, without_empty_columns
from vwcalc.solving.analysis import Analysis
from vwcalc.solving.answer import Answer, ShownCase

Labelled = dict[str, ShownCase]


def reactions_part(
    solution: SolvedModel, analysis: Analysis, leading: Sequence[Answer], extent: Extent
) -> Iterator[Block]:
    """`leading` are the answers that govern. Where not every case has room, theirs come first."""
    model = analysis.model
    every, governing = _labelled(solution, analysis, leading)
    plain = [label for label, shown in every.items() if shown.name not in model.combinations]
    ranked = list(dict.fromkeys([*governing, *plain, *every]))
    most, supports = extent.most(40, 200), len(model.structure.links_at) or 1
    tabled = _first(every, ranked, most and max(1, most // supports))
    summed = _first(every, ranked, extent.most(10, 24))
    if not every:
        return
    yield Heading("Reactions")
    if extent is not Extent.FULL and any(_is_long(shown) for shown in tabled.values()):
        yield Paragraph("The reactions are long formulas; --full shows them.", "remark")
        return
    yield from _reactions(model, tabled, most)
    if len(tabled) < len(every) or (most and supports > most):
        yield Paragraph("--full gives every support in every case, and so does `solve --table reactions`.", "remark")
    yield from _sums(model, summed)
    if rest := len(every) - len(summed):
        yield Paragraph(f"--full gives the sums of the other {counted(rest, 'case')}.", "remark")
    if moved := [f"{label} {shown.words}".strip() for label, shown in (summed | tabled).items() if shown.words]:
        words = f"Taken {'; '.join(moved)}." if "" in every else f"Loads that move: {'; '.join(moved)}."
        yield Paragraph(f"{words} A reaction may be larger in another arrangement; ask for it in `find`.", "remark")


def _labelled(solution: SolvedModel, analysis: Analysis, leading: Sequence[Answer]) -> tuple[Labelled, list[str]]:
    """Each case, in each arrangement of its loads that governs; and the labels of those that govern."""
    every, labels = dict[str, ShownCase](), dict[Answer, str]()
    for case in solution.states:
        answers = [a for a in leading if a.case == case] or [a for a in solution.answers if a.case == case][:1]
        placings = {_placing(answer): answer.arrangement for answer in answers} or {Placing(): None}
        for n, (placing, arrangement) in enumerate(placings.items(), 1):
            name = case if len(analysis.model.cases) > 1 else ""
            label = f"{name or 'Loading'} ({n})" if len(placings) > 1 else name
            every[label] = ShownCase.of(case, analysis, arrangement)
            labels |= {answer: label for answer in answers if _placing(answer) == placing}
    return every, [labels[answer] for answer in leading if answer in labels]


def _placing(answer: Answer) -> Placing:
    return answer.arrangement.placing if answer.arrangement else Placing()


def _first(every: Labelled, ranked: list[str], count: int | None) -> Labelled:
    kept = set(ranked[:count])
    return {label: shown for label, shown in every.items() if label in kept}


def _is_long(shown: ShownCase) -> bool:
    field = shown.analysis.field
    return field.exact and any(field.size(v) > LONGEST for _, row in reactions(shown.state) for v in row.values())


def _columns(model: Model) -> list[str]:
    return [headed(DIRECTIONS[i], model.units.name(force_dimension(i))) for i in range(6)]


def _reactions(model: Model, cases: Labelled, most: int | None) -> Iterator[Table]:
    rows: list[Row] = []
    for label, shown in cases.items():
        formatters, names = reaction_formatters(model, shown.state), model.structure.names
        for node, row in islice(reactions(shown.state), most):
            figures = (formatters[i].expr(row[i]) if i in row else "" for i in range(6))
            rows.append([label, names[node], *figures])
    if rows:
        caption = "What each support exerts on the structure"
        yield without_empty_columns(Table(caption, ["case", "node", *_columns(model)], rows))


def _sums(model: Model, cases: Labelled) -> Iterator[Block]:
    balances = {label: balance_of(shown.state, shown.loading) for label, shown in cases.items()}
    acting = {i for i in range(6) for b in balances.values() if any(_counts(model, b, sums, i) for sums in b[:4])}
    ways = sorted(acting | {i for i in model.structure.kind.freedoms if not is_angular(i)}) or [RX]
    rows: list[Row] = []
    for label, balance in balances.items():
        unbalanced = [i for i in ways if _counts(model, balance, balance.left_over, i)]
        is_sway = model.is_second_order and all(map(is_angular, unbalanced))
        sums = dict(zip(("loads", "reactions", "bed", "constraints"), balance))
        sums["loads × their movement" if is_sway else "out of balance"] = _left(balance, is_sway)
        for n, (name, values) in enumerate(sums.items()):
            if n < 2 or any(_counts(model, balance, values, i) for i in ways):
                rows.append([label, name, *_figures(model, balance, values, ways), ""])
        rows[-1] = [*rows[-1][:-1], "" if unbalanced and is_sway else "✗" if unbalanced else "✓"]
    caption = "Equilibrium: the sums of the forces" + ", and of the moments about the origin" * is_angular(ways[-1])
    yield without_empty_columns(Table(caption, ["case", "sum of", *_columns(model), "balance"], rows))
    if any(row[1] == "loads × their movement" for row in rows):
        yield Paragraph("The moment of the loads' movement is what the other rows leave: it is no check.", "remark")


def _left(balance: Balance, closes: bool) -> Vector:
    return tuple(-value if closes else value for value in balance.left_over)


def _counts(model: Model, balance: Balance, values: Vector, way: int) -> bool:
    return not model.field.is_zero(values[way] * model.field.one, balance.scales[way])


def _figures(model: Model, balance: Balance, values: Vector, ways: Sequence[int]) -> Iterator[Cell]:
    for i in range(6):
        shown = formatter(model, force_dimension(i), balance.scales[i])
        yield shown.expr(model.field.simplify(values[i] * model.field.one)) if i in ways else ""
