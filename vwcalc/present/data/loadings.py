"""What the short forms of a file's loads came to, in one case."""

from __future__ import annotations

from typing import TypedDict

from vwcalc.answering.formatters import formatter
from vwcalc.model.model import Model
from vwcalc.model.questions import NUMBER
from vwcalc.present.data.common import Datum


class FloorData(TypedDict):
    level: int
    area: Datum
    total: Datum


class LoadingData(TypedDict, total=False):
    floors: list[FloorData]  # of a plain case
    factors: dict[str, Datum]  # on the plain cases, of a member of a family


def loading_data(model: Model, case: str) -> LoadingData:
    figure = formatter(model, NUMBER).figure
    if case in model.floors:
        return {"floors": [FloorData(level=n, area=figure(a), total=figure(t)) for n, a, t, _ in model.floors[case]]}
    if case in model.families.get(case.rpartition(".")[0], ()):
        return {"factors": {plain: figure(factor) for plain, factor in model.factors(case).items()}}
    return {}
