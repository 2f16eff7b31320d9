"""What `size` shows, as a sheet and as data."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from vwcalc.formula.tree import Number
from vwcalc.model.model import Model
from vwcalc.solving.results import Data, heading, result_data, warnings_data
from vwcalc.solving.solution import Solution
from vwcalc.studies.sizing import Sized
from vwcalc.working.sheet import Block, Heading, Paragraph, Row, Share, Table, headed, without_empty_columns
from vwcalc.working.solution import check_words, title_of
from vwcalc.working.words import counted, statement

MOST_ROWS = 30
NOT_CHECKED = "Only stiffness is sized for. Strength and buckling are not checked."


def sizing_data(model: Model, sized: Sized, proof: Solution) -> Data:
    members = {}
    for member, scale, volume in zip(model.structure.members, sized.scales.tolist(), sized.volumes.tolist()):
        sizes = {
            "area_before": volume / member.length,
            "area_after": scale * volume / member.length,
            "volume_before": volume,
            "volume_after": scale * volume,
        }
        members[member.name] = {
            "scale": scale,
            **{key: None if np.isnan(size) else size for key, size in sizes.items()},
        }
    return heading(model) | {
        "volume_before": float(np.nansum(sized.volumes)),
        "volume_after": float(np.nansum(sized.volumes * sized.scales)),
        "members": members,
        "results": [result_data(answer, proof.checks[answer], brief=True) for answer in proof.answers],
        "notes": [NOT_CHECKED],
        "warnings": warnings_data(proof.warnings),
    }


def sizing_rows(data: Data) -> Iterator[Sequence[Any]]:
    yield "member", *next(iter(data["members"].values()))
    yield from ((name, *sizes.values()) for name, sizes in data["members"].items())


def sizing_sheet(model: Model, sized: Sized, proof: Solution, full: bool) -> Iterator[Block]:
    data, units, bounds = sizing_data(model, sized, proof), model.units, model.sizing
    before, after, cubic = data["volume_before"], data["volume_after"], f" {units.name((0, 3, 0))}".rstrip()
    yield title_of(model, proof.analysis)
    change = f"{abs(after / before - 1):.0%} {'less' if after < before else 'more'}".replace("%", " %")
    yield Paragraph(
        ("The least volume is ", Number(after), f"{cubic}, {change} than the ", Number(before), f"{cubic} given"),
        "answer",
    )
    yield Paragraph(NOT_CHECKED)
    shown = sorted(data["members"], key=lambda name: -(data["members"][name]["volume_after"] or 0))[
        : None if full else MOST_ROWS
    ]
    rows: list[Row] = []
    for name, sizes in data["members"].items():
        scale, volume = sizes["scale"], sizes["volume_after"]
        bound = (
            "least allowed"
            if scale <= bounds.smallest * 1.000001
            else "most allowed"
            if scale >= bounds.largest * 0.999999
            else ""
        )
        areas = [Number(sizes[key]) if volume else "" for key in ("area_before", "area_after", "volume_after")]
        rows += [[name, Number(scale), "kept" if scale == 1 else bound, *areas, Share((volume or 0) / after)]] * (
            name in shown
        )
    square = units.name((0, 2, 0))
    columns = [
        "member",
        "scale",
        "",
        headed("A before", square),
        headed("A after", square),
        headed("volume", cubic.strip()),
        "share",
    ]
    yield without_empty_columns(Table("", columns, rows))
    rest = len(data["members"]) - len(rows)
    words = f"These are the largest; --full shows the other {counted(rest, 'member')}. " * bool(rest)
    words += "A scale multiplies the area, every stiffness and the weight, "
    words += f"and lies between {bounds.smallest:g} and {bounds.largest:g}."
    if proof.analysis and proof.analysis.system.indeterminacy:
        words += f" The structure is indeterminate: this design took {sized.rounds} rounds, "
        words += "and is the lightest that was found."
    yield Paragraph(
        words + " The scales had not settled, so a lighter design may exist." * (not sized.settled), "remark"
    )
    yield Heading("The resized problem, solved again", 3)
    for answer in proof.answers:
        for check in proof.checks[answer]:
            yield Paragraph(statement(answer, len(model.cases) > 1), "answer")
            yield Paragraph(check_words(check), "pass" if check.passed else "fail")
