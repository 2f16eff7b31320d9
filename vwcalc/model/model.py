"""A whole problem, read into one number system."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

from vwcalc.algebra.field import Field
from vwcalc.algebra.formula.notation import SUPERSCRIPTS
from vwcalc.algebra.numeric.extremes import Piece
from vwcalc.algebra.scalars import Scalar
from vwcalc.errors import Finding, KeyPath
from vwcalc.model.levels import Levels
from vwcalc.model.loads import Bay, Combination, FloorTotal, Loading, Patch
from vwcalc.model.questions import Condition, Dimension, Force, Found, Question, Unknown
from vwcalc.model.stages import Removal, Stage, links_of
from vwcalc.model.structure import Link, Structure


class Units(NamedTuple):
    """All names are empty in a file that names no units."""

    force: str = ""
    length: str = ""
    displacement: str = ""
    temperature: str = ""
    magnification: Fraction = Fraction(1)  # displacement units in one length unit
    angle: str = ""  # deg or rad, if the file says which a plain number is inside sin, cos and tan
    tonne: Fraction = Fraction(0)  # its weight, in the unit of force
    stress: str = ""  # the unit that stresses print in, if the file names one
    usual_stress: str = ""  # otherwise MPa or ksi, which the tables give too
    stress_factor: Fraction = Fraction(1)  # of either, in one force/length²

    @property
    def prints_other_stress(self) -> bool:
        """Whether a stress with no unit could be meant in two ways."""
        return bool(self.stress) and self.stress_factor != 1

    def name(self, dimension: Dimension) -> str:
        if not self.length:
            return ""
        pairs = list(zip((self.force, self.length, self.temperature), dimension))
        above = "·".join(_raised(unit, n) for unit, n in pairs if n > 0)
        below = "".join("/" + _raised(unit, -n) for unit, n in pairs if n < 0)
        return (above or "1") + below if below else above


def _raised(unit: str, exponent: int) -> str:
    return unit if exponent == 1 else unit + str(exponent).translate(SUPERSCRIPTS)


class Ritz(NamedTuple):
    """v(x) = given + Σ unknown · shape, each as pieces in the beam's x."""

    unknowns: tuple[str, ...]
    shapes: tuple[tuple[Piece, ...], ...]
    given: tuple[Piece, ...]
    path: KeyPath


class Vehicle(NamedTuple):
    axles: tuple[Scalar, ...]
    spacing: tuple[Scalar, ...]


class Drop(NamedTuple):
    """A weight that falls. Its case holds the weight, and then the peak force once `factor` has been found."""

    height: Scalar
    path: KeyPath
    static: Scalar = 0  # how far the weight sinks when it is set down gently
    factor: Scalar = 1


class Sizing(NamedTuple):
    groups: tuple[tuple[int, ...], ...] = ()
    fixed: frozenset[int] = frozenset()
    smallest: float = 0.01
    largest: float = 1000
    names: tuple[str, ...] = ()  # of the groups; empty where the file gives none
    by: str = ""  # section, group or member, if that word stands for the groups
    keeps_given: bool = False  # whether nothing may get lighter


class Test(NamedTuple):
    loads: dict[str, Scalar]
    displacements: dict[str, Scalar]
    path: KeyPath


class Measurements(NamedTuple):
    points: tuple[str, ...]
    tests: tuple[Test, ...]
    loads: dict[str, Scalar]
    held: tuple[str, ...]


@dataclass(frozen=True, eq=False, repr=False)
class ModelBase:
    """What every kind of file has."""

    title: str
    source: str
    notes: str
    project: dict[str, str]  # the title block
    field: Field
    units: Units
    symbols: tuple[str, ...]
    parameters: dict[str, Scalar]
    questions: tuple[Question, ...]
    warnings: tuple[Finding, ...]
    in_decimals: bool  # whether exact work stands in for floats, and its results are shown as numbers
    shows_decimals: bool  # whether tables show the numbers in a formula as decimals, as the file does


@dataclass(frozen=True, eq=False, repr=False)
class MeasuredModel(ModelBase):
    """Load tests, with no structure."""

    measurements: Measurements


@dataclass(frozen=True, eq=False, repr=False)
class Model(ModelBase):
    """A structure, with its loads."""

    structure: Structure
    cases: dict[str, Loading]  # combinations included
    own_weight: dict[str, dict[int, Loading]]  # the part of each plain case that is each member's weight
    combinations: dict[str, dict[str, Scalar]] = field(default_factory=dict)  # the factor on each plain case
    families: dict[str, tuple[str, ...]] = field(default_factory=dict)  # the combinations in each
    floors: dict[str, list[FloorTotal]] = field(default_factory=dict)  # in each plain case that has a floor load
    bays: dict[str, list[Bay]] = field(default_factory=dict)  # that those loads lie on
    patches: dict[str, list[Patch]] = field(default_factory=dict)  # of the pattern loads in each plain case
    vehicle_factors: dict[str, Scalar] = field(default_factory=dict)  # in each plain case that has the vehicle
    drops: dict[str, Drop] = field(default_factory=dict)  # by plain case
    looked_up: tuple[str, ...] = ()  # the values that each named material and profile gave, in words
    is_second_order: bool = False
    gravity: Scalar | None = None  # only where a frequency is asked for
    redundants: tuple[Force, ...] = ()
    reversed_segments: frozenset[KeyPath] = frozenset()  # those typed from right to left, for writing the file again
    origins: dict[str, int] = field(default_factory=dict)  # the end of a member that x runs from, in a derivation
    unknowns: tuple[Unknown, ...] = ()
    given: tuple[Condition, ...] = ()
    found: Found | None = None  # once the unknowns have their values
    ritz: Ritz | None = None
    path: tuple[int, ...] = ()
    vehicle: Vehicle | None = None
    sizing: Sizing = field(default_factory=Sizing)
    groups: Mapping[str, Sequence[int]] = field(default_factory=dict)  # the members that each entry of `members` made
    named_sections: Mapping[str, Sequence[int]] = field(default_factory=dict)  # the members that name each
    grid_levels: tuple[Scalar, ...] = ()  # their heights
    grid_lines: Mapping[str, tuple[int, Scalar]] = field(default_factory=dict)  # an axis, and the place along it
    stages: Mapping[str, Stage] = field(default_factory=dict)  # of every plain case, or of none
    removals: tuple[Removal, ...] = ()
    solvers: Mapping[Structure, Any] = field(default_factory=dict)  # those that the removals have factored already

    @cached_property
    def levels(self) -> Levels:
        structure = self.structure
        return Levels(self.field, structure.arrays.points[:, structure.kind.up], self.grid_levels, structure.inner)

    def factors(self, case: str) -> dict[str, Scalar]:
        return self.combinations.get(case) or {case: self.field.one}

    def structure_of(self, plain: str) -> Structure:
        return self.stages[plain].structure if plain in self.stages else self.structure

    def structures_in(self, case: str) -> list[Structure]:
        return list(dict.fromkeys(map(self.structure_of, self.factors(case))))

    def is_staged(self, case: str) -> bool:
        """Whether it is a sum of cases on different structures."""
        return bool(self.stages) and len(self.structures_in(case)) > 1

    def sustained(self, plain: str) -> Scalar:
        return self.stages[plain].sustained if plain in self.stages else 0

    @cached_property
    def all_links(self) -> list[Link]:
        """The structure's own, and then those that only a stage has."""
        return links_of(dict.fromkeys([self.structure, *(stage.structure for stage in self.stages.values())]))

    def with_structure(self, structure: Structure) -> Model:
        """With every case on this one."""
        stages = {case: stage._replace(structure=structure) for case, stage in self.stages.items()}
        return replace(self, structure=structure, stages=stages)

    def has_pattern(self, case: str) -> bool:
        return any(plain in self.patches for plain in self.factors(case))

    def patches_in(self, case: str) -> dict[tuple[str, int], Patch]:
        """By plain case and number."""
        return {(plain, n): p for plain in self.factors(case) for n, p in enumerate(self.patches.get(plain, ()))}

    def has_vehicle(self, case: str) -> bool:
        return any(plain in self.vehicle_factors for plain in self.factors(case))

    def vehicle_factor(self, case: str) -> Scalar:
        return sum(f * self.vehicle_factors.get(plain, 0) for plain, f in self.factors(case).items())

    def moving_load(self, case: str) -> str:
        """What has to be arranged in a case, in words; empty if nothing has."""
        return "the vehicle" if self.has_vehicle(case) else "the pattern load" if self.has_pattern(case) else ""

    def with_cases(self, plain: Mapping[str, Loading]) -> Model:
        """With other loads in some plain cases, and so in their combinations."""
        cases = {**self.cases, **plain}
        for name, factors in self.combinations.items():
            cases[name] = Combination([(cases[case], factor) for case, factor in factors.items()])
        return replace(self, cases=cases)
