"""The answer that every method gives, and the arrangement of the loads that it is for."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from vwcalc.algebra.formula.notation import Text
from vwcalc.algebra.numeric.extremes import Piece
from vwcalc.algebra.scalars import Scalar
from vwcalc.errors import listed
from vwcalc.mechanics.system import Response
from vwcalc.mechanics.work import Work
from vwcalc.model.loads import Load, Loading, Placing, Point
from vwcalc.model.model import Model, ModelBase
from vwcalc.model.questions import Question
from vwcalc.model.spans import Span
from vwcalc.model.structure import Vector
from vwcalc.solving.analysis import Analysis

if TYPE_CHECKING:  # a method is imported on use
    from vwcalc.methods.beams.reference_beam import ReferenceBeam
    from vwcalc.methods.beams.ritz import Stationary
    from vwcalc.methods.castigliano import Castigliano
    from vwcalc.methods.energy import Betti, EnergyBalance
    from vwcalc.methods.hand.derivation import Derivation
    from vwcalc.methods.measured import Flexibilities
    from vwcalc.methods.modes.modal import ModeShape
    from vwcalc.methods.modes.rayleigh import Quotient
    from vwcalc.methods.stress import FibreStress
    from vwcalc.methods.unit_load import Stages, UnitLoad
    from vwcalc.methods.virtual_displacement import VirtualDisplacement

    Calculation: TypeAlias = (
        UnitLoad
        | Castigliano
        | EnergyBalance
        | Betti
        | VirtualDisplacement
        | ReferenceBeam
        | Stationary
        | ModeShape
        | Quotient
        | FibreStress
        | Flexibilities
        | Derivation
        | Stages
    )
    """A method's own record of how it got there. Each has its `kind`, by which `present` finds its sheet."""

_OFF_THE_PATH = "the vehicle off its path"


class Arrangement(NamedTuple):
    """Where the pattern loads and the vehicle of a case act, and the structure under them alone."""

    model: Model  # as the file gives it
    case: str
    placing: Placing
    analysis: Analysis

    @property
    def loaded(self) -> list[str]:
        patches = self.model.patches_in(self.case)
        return list(dict.fromkeys(patch.name for key, patch in patches.items() if key not in self.placing.off))

    @property
    def words(self) -> str:
        return self._words(8)

    @property
    def in_full(self) -> str:
        return self._words(200)

    def _words(self, most: int) -> str:
        pattern = f"the pattern load on {listed(self.loaded, most=most)}" if self.loaded else "no pattern load acting"
        return _with(self.model, self.case, pattern, self._vehicle_words())

    def _vehicle_words(self) -> str:
        if not self.placing.axles:
            return _OFF_THE_PATH
        places, field = self.placing.axles.places, self.model.field
        unit = "" if field.symbols(places[0]) else self.model.units.length
        front = field.clean(places[0], self.analysis.structure.extent * 1e4)
        where = f"{Text(4).write(field.formula(front))} {unit}".strip()
        if not places[1:]:
            return f"the vehicle at {where} along its path"
        way = "forward" if field.sample(places[0] - places[1]) > 0 else "back"
        return f"the vehicle's front axle at {where} along its path, running {way}"


def _with(model: Model, case: str, pattern: str, vehicle: str) -> str:
    parts = [pattern] * model.has_pattern(case) + [vehicle] * model.has_vehicle(case)
    return "with " + ", and ".join(parts) if parts else ""


class ShownCase(NamedTuple):
    """A case as its tables and diagrams have it. With loads that move, `words` say where they act."""

    name: str
    analysis: Analysis
    words: str = ""

    @classmethod
    def of(cls, name: str, analysis: Analysis, arrangement: Arrangement | None = None) -> ShownCase:
        if arrangement and any(arrangement.placing):
            return cls(name, arrangement.analysis, arrangement.words)
        return cls(
            name, analysis.on(name), _with(analysis.model, name, "all of the pattern load acting", _OFF_THE_PATH)
        )

    @property
    def loading(self) -> Loading:
        return self.analysis.model.cases[self.name]

    @property
    def state(self) -> Response:
        return self.analysis.state(self.name)


@dataclass(eq=False, repr=False)
class Answer:
    """Values are in the file's force and length."""

    model: ModelBase
    question: Question
    case: str
    value: Scalar = 0  # an equation has pieces instead
    scale: float = 0  # the size beside which the value's round-off is judged
    work: Work | None = None
    point: Point | None = None  # of a maximum
    pieces: tuple[Piece, ...] = ()  # of an equation, in each member's own x
    components: Vector = ()
    calculation: Calculation | None = None
    note: str = ""
    span: Span | None = None  # that holds a maximum
    probes: tuple[Load, ...] = ()  # the unit load of a movement
    arrangement: Arrangement | None = None
    first_order: Scalar | None = None  # beside a second-order value
    stages: tuple[tuple[str, Scalar], ...] = ()  # what each case of a combination adds, in a file that has stages

    @property
    def has_value(self) -> bool:
        return not self.question.is_equation

    @property
    def structural(self) -> Model:
        """Its model, for a question that load tests cannot answer."""
        assert isinstance(self.model, Model)
        return self.model

    def analysis_in(self, analysis: Analysis) -> Analysis:
        """The one that it was found in: with the loads that move where they are worst for it."""
        return self.arrangement.analysis if self.arrangement else analysis.on(self.case)
