"""A document, read into a model. The run is in floats unless a name has no value or exactness is asked for."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple, TypeVar, cast

from vwcalc.algebra.field import Field
from vwcalc.algebra.scalars import Scalar
from vwcalc.errors import Finding, InputError, KeyPath, nearest
from vwcalc.model.model import MeasuredModel, Model, Units
from vwcalc.model.questions import Found, Question
from vwcalc.model.sections import Scaled, Section, Sections
from vwcalc.model.structure import AXIAL, STIFFNESSES, Kind, Structure
from vwcalc.model.ties import with_ties
from vwcalc.reading.loads.cases import Cases
from vwcalc.reading.loads.stages import Stages, about_creep
from vwcalc.reading.problem import study_keys
from vwcalc.reading.problem.doubts import about_decimal_commas, about_layout, about_names, about_unused_keys
from vwcalc.reading.quantities.unit_system import about_bare_moduli, check_bare_numbers, declared_units, system_for
from vwcalc.reading.quantities.values import Values
from vwcalc.reading.questions.asking import Asked, read_redundants
from vwcalc.reading.questions.dynamics import checks_buckling, is_second_order
from vwcalc.reading.questions.find import Questions
from vwcalc.reading.questions.unknowns import unknown_names
from vwcalc.reading.sections.properties import Properties, Variant
from vwcalc.reading.sections.stiffness import counted_keys, made_rigid, section_of
from vwcalc.reading.structure.beam_directions import settle_sideways, with_active_directions
from vwcalc.reading.structure.beams import BeamLayout
from vwcalc.reading.structure.changes import Changes
from vwcalc.reading.structure.constraints import about_held_lengths, read_constraints
from vwcalc.reading.structure.layout import Layout
from vwcalc.reading.structure.members import read_framework
from vwcalc.reading.structure.sizes import read_sizes
from vwcalc.reading.structure.supports import read_supports
from vwcalc.reading.syntax import entries, keys
from vwcalc.reading.syntax.document import Document
from vwcalc.reading.syntax.entries import AlreadyReported, Entry, Mistakes

T = TypeVar("T")
_ALL = tuple(range(6))
KINDS = {
    ("beam", "y"): Kind("beam", (0,), _ALL, _ALL),
    ("truss", "y"): Kind("truss", (0, 1), (0, 1), (AXIAL,)),
    ("frame", "y"): Kind("frame", (0, 1), (0, 1, 5), (0, 1, 5)),
    ("grid", "y"): Kind("grid", (0, 2), (1, 3, 5), (1, 3, 5)),
    ("grid", "z"): Kind("grid", (0, 1), (2, 3, 4), (1, 3, 5), up=2),
    **{("space-truss", "xyz"[up]): Kind("space-truss", (0, 1, 2), (0, 1, 2), (AXIAL,), up) for up in (1, 2)},
    **{("space-frame", "xyz"[up]): Kind("space-frame", (0, 1, 2), _ALL, _ALL, up) for up in (1, 2)},
}
_ANY_KIND = {"format", "title", "source", "notes", "project", "kind", "units", "parameters", "assume", "find"}
_MEASURED = {"tests", "predict"}
_BEAM_ONLY = {"length", "segments", "releases"}


class Settings(NamedTuple):
    """How to read a file, beyond what it says itself."""

    values: Mapping[str, str] = {}
    exact: bool = False
    symbolic: bool = False
    assumed: tuple[str, ...] = ()
    seconds: float = 60
    strict: bool = False
    found: Found | None = None


def read_in(field: Field | None, document: Document, settings: Settings) -> Model | MeasuredModel:
    """In floats, or with no field given in a new exact one."""
    mistakes = Mistakes()
    try:
        top = _top_level(document.tree, mistakes)
        declared = declared_units(top.get("units", ""))
        reader = _Reader(top, field, settings, system_for(declared), mistakes)
        model = reader.model()
        if (implied := system_for(declared, reader.values)) != reader.values.units:
            reader = _Reader(top, field, settings, implied, mistakes)
            model = reader.model()
        check_bare_numbers(declared, reader.values)
    except AlreadyReported:
        raise mistakes.error() from None
    except InputError as error:
        mistakes.errors.append(error)
        raise mistakes.error() from None
    return replace(model, warnings=(*model.warnings, *about_decimal_commas(str(document.text), top)))


def _top_level(tree: Any, mistakes: Mistakes) -> Entry:
    if not isinstance(tree, dict):
        hint = "`vwcalc example beam` prints a problem to start from"
        raise InputError(f"a problem file holds `key: value` lines, but this is {entries.describe(tree)}", (), hint)
    if tree.get("format", "1") not in ("1", "1.0", ""):
        raise InputError(f"format {tree['format']} is not known; this vwcalc reads format 1", ("format",))
    return entries.fields(tree, (), keys.PROBLEM, mistakes)


class _Reader:
    def __init__(self, top: Entry, field: Field | None, settings: Settings, units: Units, mistakes: Mistakes) -> None:
        if field is None:
            from vwcalc.algebra.exact.field import ExactField

            field = ExactField(integral_seconds=min(10, settings.seconds / 4))
        self.top, self.field, self.settings, self.mistakes = top, field, settings, mistakes
        self.given = entries.mapping(top.get("parameters", ""), ("parameters",), "as in `parameters: {L: 6 m}`")
        parameters: dict[str, tuple[Any, KeyPath]] = {
            name: (raw, ("parameters", name)) for name, raw in self.given.items()
        }
        parameters |= {name: (raw, ("--set", name)) for name, raw in settings.values.items()}
        for name, (raw, path) in parameters.items():
            if raw == "" and name[:1].isdigit():
                raise entries.split_error(path)
            if not name.isidentifier() or name in ("x", "pi"):
                raise InputError(f"{name} cannot be the name of a parameter", path, on_key=True)
        self.values = Values(field, units, parameters, settings.symbolic)
        found = settings.found.values if settings.found else {}
        self.values.unknowns = {name: found.get(name) for name in unknown_names(top, self.values)}

    def model(self) -> Model | MeasuredModel:
        top = self.top
        kind = entries.word(entries.required(top, (), "kind", "as in `kind: beam`"), ("kind",), "kind")
        others = _MEASURED | ({"members", "grid", "truss", "sizes", "join"} if kind == "beam" else _BEAM_ONLY)
        with self.mistakes:
            entries.only(
                top, (), _ANY_KIND | _MEASURED if kind == "measured" else top.keys() - others, f"in a {kind} file"
            )
        for raw, path in [
            *entries.sequence(top.get("assume", ""), ("assume",)),
            *((a, ()) for a in self.settings.assumed),
        ]:
            with self.mistakes:
                self._assume(raw, path)
        return self._measured() if kind == "measured" else self._structural(kind)

    def _assume(self, raw: Any, path: KeyPath) -> None:
        text = entries.text(raw, path, "an order, such as a < b").replace("≤", "<").replace("≥", ">")
        parts = re.split(r"([<>])=?", text)
        if len(parts) < 3:
            raise InputError(f"expected an order, such as a < b, but found {entries.describe(raw)}", path)
        sides = [self.values.quantity(part.strip(), path).value for part in parts[::2]]
        for a, mark, b in zip(sides, parts[1::2], sides[1:]):
            if not self.field.assume(b - a if mark == "<" else a - b, a):
                raise InputError(f"{raw} does not hold, given the values and the other assumptions", path)

    def _optional(self, key: str, read_one: Callable[[Any], T]) -> dict[str, T]:
        with self.mistakes:
            return {key: read_one(self.top[key])} if key in self.top else {}
        return {}

    def _measured(self) -> MeasuredModel:
        from vwcalc.reading.questions.measured import read_measurements, read_question

        measurements = read_measurements(self.values, self.top)
        questions = self.mistakes.each(self.top, "find", partial(read_question, self.values, measurements))
        return MeasuredModel(**self._common(questions, []), measurements=measurements)

    def _structural(self, name: str) -> Model:
        top = self.top
        up = entries.option(top, (), "up") or "y"
        if (name, up) not in KINDS:
            raise InputError(f"in a {name}, y is up", ("up",), "`up: z` is for grids and space structures")
        second_order = is_second_order(top)
        if second_order and name == "grid":
            raise InputError("a grid carries no axial force, and so has no second-order effects", ("analysis",))
        layout = self._layout(KINDS[name, up], Changes({}, ()))
        stages = Stages(layout, partial(self._layout, KINDS[name, up]))
        cases = Cases(layout, top, stages)
        layout.warnings += about_held_lengths(layout, cases.loadings.values())
        for each in (layout, *layout.of_stages) if name == "beam" else ():
            settle_sideways(each)
        reader = Questions(layout, cases.loadings, cases.families)
        redundants = read_redundants(reader, top)
        more: dict[str, Any] = {
            **self._optional("ritz", lambda raw: study_keys.read_ritz(layout, raw)),
            **self._optional("origins", lambda raw: study_keys.read_origins(layout, raw)),
            **self._optional("path", lambda raw: study_keys.read_path(layout, raw)),
            **self._optional("vehicle", lambda raw: study_keys.read_vehicle(self.values, raw)),
            **self._optional("sizing", lambda raw: study_keys.read_sizing(layout, raw)),
        }
        asked = Asked(reader, top)
        kind = with_active_directions(layout) if name == "beam" else layout.kind
        structures = {each: self._structure(each, kind) for each in (layout, *layout.of_stages)}
        structure = structures[layout]
        for each in layout.of_stages:  # a key that counts in one stage counts
            layout.sections += each.sections
            layout.warnings += [warning for warning in each.warnings if warning not in layout.warnings]
        questions, unknowns = asked.finished(self.settings.exact)
        common = self._common(questions, [] if self.mistakes.errors else [*layout.warnings, *about_layout(layout)])
        model = Model(
            **common,
            structure=structure,
            looked_up=_looked_up(layout, structure) if self.values.has_tables else (),
            groups=layout.all_parts(layout.groups),
            named_sections=layout.all_parts(
                {k: v for k, v in layout.having_section.items() if k in layout.named_sections}
            ),
            grid_levels=layout.grid_levels,
            grid_lines=_grid_lines(layout),
            cases=cases.loadings,
            stages=stages.finished(list(cases.own_weight), structures),
            removals=tuple(stages.removals),
            own_weight=cases.own_weight,
            combinations=cases.combinations,
            families=cases.families,
            floors=cases.floors,
            bays=cases.bays,
            patches=cases.patches,
            vehicle_factors=cases.vehicle_factors,
            drops=cases.drops,
            is_second_order=second_order,
            gravity=asked.gravity,
            redundants=redundants,
            unknowns=unknowns,
            given=asked.given,
            found=self.settings.found,
            reversed_segments=layout.reversed if isinstance(layout, BeamLayout) else frozenset(),
            **more,
        )
        doubts = *about_unused_keys(top, layout, structure.kind), *about_creep(layout, model.stages)
        return replace(model, warnings=(*model.warnings, *doubts))

    def _layout(self, kind: Kind, changes: Changes) -> Layout:
        top = self.top
        layout = (BeamLayout if kind.name == "beam" else Layout)(kind, self.values, self.mistakes, top)
        layout.checks_buckling, layout.changes = checks_buckling(top), changes
        if is_second_order(top):
            layout.active.add(kind.up)
        if isinstance(layout, BeamLayout):
            layout.read(top)
        else:
            read_framework(layout, top)
            read_sizes(layout, top.get("sizes", ""))
        read_supports(layout, top.get("supports", ""))
        read_constraints(layout, top)
        return layout

    def _structure(self, layout: Layout, kind: Kind) -> Structure:
        listed = entries.sequence(self.top.get("effects", ""), ("effects",))
        effects = (
            frozenset(entries.word(*item, "effect") for item in listed) if self.top.get("effects", "") != "" else None
        )
        sections = self._sections(layout, kind, effects)
        links = [link for link in layout.links if any(link.direction[i] for i in kind.freedoms)]
        members = layout.members
        if kind is not layout.kind:
            members = [member.keeping(kind.forces) for member in members]
        if sections.any(lambda section: section.power_law) and (
            any(m.one_way for m in members) or any(k.gap is not None for k in links)
        ):
            raise InputError("`power_law` cannot be used beside one-way bars or stops", ("members",), on_key=True)
        drawn = layout.links if kind.is_plane else links
        links, constraints = with_ties(self.field, kind, layout.points, links, layout.constraints)
        lists = layout.names, layout.points, members, sections, links, layout.member_paths, drawn
        return Structure(self.field, kind, *lists, constraints=constraints, inner=layout.inner)

    def _sections(self, layout: Layout, kind: Kind, effects: frozenset[str] | None) -> Sections:
        read: list[Section | Scaled] = []
        for found, bends in layout.sections:
            if isinstance(found, Properties):
                with self.mistakes:
                    read.append(section_of(found, bends, kind, effects, layout.checks_buckling))
            else:
                read.append(found.scaled if isinstance(found, Variant) else found)
        for index in layout.rigid_sections if len(read) == len(layout.sections) else ():
            read[index] = made_rigid(cast(Section, read[index]))
        sections = Sections(read)
        if not layout.fibres or len(read) < len(layout.sections):
            return sections
        for index, fibres in layout.fibres.items():
            read[index] = sections[index]._replace(fibres=fibres)
        return Sections(read)

    def _common(self, questions: tuple[Question, ...], warnings: list[Any]) -> dict[str, Any]:
        values, top = self.values, self.top
        project = self._optional("project", _title_block).get("project", {})
        if self.mistakes.errors:
            raise AlreadyReported
        for name in self.settings.values.keys() - {*values.used, *self.given, *STIFFNESSES}:
            raise InputError(f"--set {name}: the problem has no such name", hint=nearest(name, values.used, "names"))
        warnings += [*about_names(values, list(self.given)), *about_bare_moduli(values)]
        for name in self.settings.values.keys() - values.used.keys() - self.given.keys():
            warnings.append(Finding(f"--set {name} has no effect: the section does not leave {name} open"))
        symbols = tuple(sorted(self.field.ranks))
        named = [*values.parameters, *values.unknowns]
        parameters = {name: values.resolved[name].value for name in named if name in values.resolved}
        self._check_unused_parameters()
        return {
            **{key: _prose(top.get(key, ""), (key,)) for key in ("title", "source", "notes")},
            "project": project,
            "field": self.field,
            "units": values.units,
            "symbols": symbols,
            "parameters": parameters,
            "questions": questions,
            "warnings": tuple(warnings),
            "in_decimals": False,
            "shows_decimals": values.has_decimals and not self.settings.exact,
        }

    def _check_unused_parameters(self) -> None:
        for name in self.given.keys() - self.values.used.keys():
            if self.given[name] != "":
                self.values.parsed(self.given[name], ("parameters", name), thermal=True)


def _prose(raw: Any, path: KeyPath) -> str:
    return " ".join(entries.text(*item, "text").strip() for item in entries.sequence(raw, path))


def _title_block(raw: Any) -> dict[str, str]:
    given = entries.fields(raw, ("project",), keys.PROJECT, example="as in `project: {name: Mill Lane, by: AB}`")
    return {key: entries.text(value, ("project", key), "text").strip() for key, value in given.items() if value}


def _grid_lines(layout: Layout) -> dict[str, tuple[int, Scalar]]:
    if not (grid := layout.grid):
        return {}
    numbered = grid.marks[grid.across] if grid.across in layout.kind.axes else []
    lettered = {letter: (0, x) for letter, x in zip(grid.letters, grid.marks[0])}
    return lettered | {str(n): (grid.across, at) for n, at in enumerate(numbered, 1)}


def _looked_up(layout: Layout, structure: Structure) -> tuple[str, ...]:
    from vwcalc.reading.sections.named import statements

    pairs = ((layout.sections[index][0], used) for index, used in structure.sections.originals.items())
    return statements(
        ((each.looked_up, counted_keys(each, used)) for each, used in pairs if isinstance(each, Properties)),
        layout.values.units.stress,
    )
