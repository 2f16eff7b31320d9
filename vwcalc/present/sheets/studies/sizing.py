"""What `size` shows."""

from __future__ import annotations

from collections.abc import Iterator

from vwcalc.algebra.formula.tree import Number
from vwcalc.answering.solution import SolvedModel
from vwcalc.answering.verdicts import governing
from vwcalc.errors import counted, listed
from vwcalc.model.model import Model, Sizing
from vwcalc.present.data.sizing import GroupSizeData, SizingData, sizing_data
from vwcalc.present.sheets.service import verdicts_table, without_column
from vwcalc.present.sheets.sheet import (
    Block,
    Cell,
    Heading,
    Paragraph,
    Share,
    Table,
    cautions,
    headed,
    the_others,
    without_empty_columns,
)
from vwcalc.present.sheets.solution import title_of
from vwcalc.present.sheets.verdicts import verdict
from vwcalc.present.sheets.words import statement
from vwcalc.studies.sizing import Sized

MOST_ROWS = 30
MOST_NAMED = 6  # of the groups that change
FEW_CHECKS = 2  # up to this many, each is a sentence


def sizing_sheet(model: Model, sized: Sized, proof: SolvedModel, full: bool) -> Iterator[Block]:
    data = sizing_data(model, sized, proof)
    noun = "group" if any(group["members"] != [name] for name, group in data["groups"].items()) else "member"
    yield title_of(model, proof.analysis)
    yield _outcome(model, sized, data)
    yield from cautions(proof.warnings)
    yield Paragraph(sized.scope)
    yield from _groups(model, data, noun, full)
    if len(data["groups"]) > 1 and (changes := _changes(data, noun)):
        yield Paragraph(changes)
    yield Paragraph(_method(model, sized, proof), "remark")
    yield Heading("The resized problem, solved again", 3)
    yield from _proof(model, proof)


def _outcome(model: Model, sized: Sized, data: SizingData) -> Paragraph:
    before, after, unit = data["volume_before"], data["volume_after"], f" {model.units.name((0, 3, 0))}".rstrip()
    least = "The lightest profiles have a volume of " if sized.profiles else "The least volume is "
    if sized.profiles and data["tonnes_before"] and data["tonnes_after"]:
        least, before, after, unit = "The lightest profiles weigh ", data["tonnes_before"], data["tonnes_after"], " t"
    if not any(group["changed"] for group in data["groups"].values()):
        return Paragraph((least, Number(after), f"{unit}, as given: nothing changes"), "answer")
    change = f"{unit}, {Share(abs(after / before - 1))} {'less' if after < before else 'more'} than the "
    return Paragraph((least, Number(after), change, Number(before), f"{unit} given"), "answer")


def _groups(model: Model, data: SizingData, noun: str, full: bool) -> Iterator[Block]:
    groups = data["groups"]
    ranked = sorted(groups, key=lambda name: (not groups[name]["changed"], -(groups[name]["volume_after"] or 0)))
    shown = set(ranked[: None if full else MOST_ROWS])
    rows = {name: _cells(model, data, group, noun) for name, group in groups.items() if name in shown}
    columns = [noun, *(heading for heading, _ in next(iter(rows.values())))]
    table = Table("", columns, [[name, *(cell for _, cell in row)] for name, row in rows.items()])
    is_named_so = all(group.get("profile_before") == name for name, group in groups.items())
    yield without_column(table, "given") if is_named_so else without_empty_columns(table)
    yield from the_others(len(groups) - len(rows), noun, "These are the largest, with changes before the rest; ")


def _cells(model: Model, data: SizingData, group: GroupSizeData, noun: str) -> list[tuple[str, Cell]]:
    """Each with its heading."""
    square, cubic = (model.units.name((0, n, 0)) for n in (2, 3))
    cells: list[tuple[str, Cell]] = [("no.", f"{len(group['members']):,}")] if noun == "group" else []
    if "profile_after" in group:
        chosen = group["profile_after"] if group["changed"] else "kept"
        cells += [("given", group["profile_before"] or ""), ("chosen", chosen or "")]
    else:
        cells += [("scale", Number(group["scale"])), ("", _bound(model.sizing, group["scale"]))]
    figures = {"before (t)": group["tonnes_before"], "after (t)": group["tonnes_after"]}
    if not data["tonnes_after"]:
        areas = {headed("A before", square): group["area_before"], headed("A after", square): group["area_after"]}
        figures = ({} if "profile_after" in group else areas) | {headed("volume", cubic): group["volume_after"]}
    part, whole = (
        (group["tonnes_after"], data["tonnes_after"])
        if data["tonnes_after"]
        else (group["volume_after"], data["volume_after"])
    )
    cells += [(heading, Number(size) if size else "") for heading, size in figures.items()]
    return [*cells, ("share", Share((part or 0) / whole))]


def _changes(data: SizingData, noun: str) -> str:
    ways: dict[str, list[str]] = {"Heavier": [], "Lighter": []}
    for name, group in data["groups"].items():
        if group["changed"]:
            ways["Heavier" if group["scale"] >= 1 else "Lighter"].append(name)
    return " ".join(
        f"{way}: {listed(names) if len(names) <= MOST_NAMED else counted(len(names), noun)}."
        for way, names in ways.items()
        if names
    )


def _bound(bounds: Sizing, scale: float) -> str:
    notes = {"kept": 1, "least allowed": bounds.smallest, "most allowed": bounds.largest}
    return next((note for note, value in notes.items() if abs(scale / value - 1) < 1e-9), "")


def _method(model: Model, sized: Sized, proof: SolvedModel) -> str:
    sizing, is_redundant = model.sizing, bool(proof.analysis and proof.analysis.system.indeterminacy)
    if sized.profiles:
        words = "Each is from its own family, with its own weight"
        words += ", and no lighter than given. " if sizing.keeps_given else ". "
        words += f"{counted(sized.rounds, 'choice')} had to be solved"
        words += ", and this is the lightest found." if is_redundant else "."
        words += "" if sized.settled else " Not every lighter profile was tried."
    else:
        words = "A scale multiplies the area, every stiffness and the weight, "
        words += f"and lies between {sizing.smallest:g} and {sizing.largest:g}."
        if is_redundant:
            words += " The structure is indeterminate: "
            words += f"this design took {counted(sized.rounds, 'round')}, and is the lightest found."
        words += "" if sized.settled else " The scales had not settled, so a lighter design may exist."
    if not (sizing.by or sizing.groups) and any(g.is_free and g.name in model.groups for g in sized.groups):
        words += " The members of one `fill` share a size; `sizing: {groups: member}` frees them."
    return words


def _proof(model: Model, proof: SolvedModel) -> Iterator[Block]:
    checks = [check for answer in proof.answers for check in proof.checks[answer]]
    if len(checks) > FEW_CHECKS:
        yield from verdicts_table(governing(proof))
        return
    for answer in proof.answers:
        for check in proof.checks[answer]:
            yield Paragraph(statement(answer, len(model.cases) > 1), "answer")
            yield from verdict(check)
