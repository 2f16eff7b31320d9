"""The conjugate beam: under M/EI as its load, its shear is the real slope, and its moment the real deflection."""

from __future__ import annotations

from typing import NamedTuple

from vwcalc.algebra.formula import tree
from vwcalc.algebra.formula.tree import Expr
from vwcalc.methods.beams.hand.area_beam import AreaBeam, Station, Term, negative
from vwcalc.methods.beams.hand.beam import Place
from vwcalc.methods.hand.page import Page
from vwcalc.methods.hand.steps import Equation, Known
from vwcalc.solving.analysis import Analysis

_ANALOGY = (
    "Its load is M/EI, upward where that is positive. Its shear Vc is then the real slope, counter-clockwise, and its "
    "sagging moment Mc the real deflection, upward. Its reactions Rc are positive up."
)
# By whether the real beam's deflection and slope are held there.
_AT_AN_END = {
    (True, True): "The end {}, which is held in deflection and in slope, becomes free",
    (True, False): "The simple support {} stays one",
    (False, True): "The guided end {} stays guided",
    (False, False): "The free end {} becomes fixed",
}
_INSIDE = {
    (True, True): "The clamp at {} becomes a gap",
    (True, False): "The inner support {} becomes a hinge",
    (False, True): "The guide at {} becomes a joint that slides",
    (False, False): "The hinge at {} becomes a support",
}


class Action(NamedTuple):
    """What acts on the conjugate beam at a station, besides its load."""

    station: Station
    force: Term  # upward
    moment: Expr  # sagging, at an end


class Method(AreaBeam):
    def __init__(self, analysis: Analysis, case: str) -> None:
        super().__init__(analysis, case)
        page = self.page
        page.step("The conjugate beam", self.sketch(self.stations))
        page.say(_ANALOGY)
        page.say(*(part for station in self.stations for part in self._described(station)))
        self.actions = [self._action(each) for each in self.stations if each.is_hinge or self._is_an_end(each)]
        has_redundants = any(restraint.is_redundant for restraint in self.restraints)
        page.step("Its equilibrium gives its reactions" + (" and the redundants" if has_redundants else ""))
        inner = [self._inside(station, turns) for station in self.stations[1:-1] for turns in station.held]
        page.meet([*inner, *self._of_the_whole()])

    def _is_an_end(self, station: Station) -> bool:
        return station.cut in (0, len(self.line.members))

    def _described(self, station: Station) -> list[str | Expr]:
        kinds = _AT_AN_END if self._is_an_end(station) else _INSIDE
        words = kinds[False in station.held, True in station.held]
        words = "The hinge on the support {} stays one" if station.is_hinge and station.held else words
        parts: list[str | Expr] = [words.replace("{}", station.place.name)]
        for turns, given in station.held.items():
            parts += [f", with a {'shear' if turns else 'moment'} of ", given] if given != tree.ZERO else []
        return [*parts, "." if station is self.stations[-1] else ". "]

    def _action(self, station: Station) -> Action:
        page, name, held = self.page, station.place.name, station.held
        if True in held:
            force = Term(-1 if station.cut else 1, (held[True],))
        else:
            force = Term(1, (page.unknown(page.name("Rc", name), "rad", self.size_of(True)).expr,))
        if station.is_hinge:
            return Action(station, force, tree.ZERO)
        if False in held:
            return Action(station, force, held[False])
        return Action(
            station, force, page.unknown(page.name("Mc", name), self.unit_of(False), self.size_of(False)).expr
        )

    def _of_the_whole(self) -> list[Equation]:
        """Moments are taken about a support, so that its reaction drops out."""
        centre = max((each.station for each in self.actions), key=lambda each: (True not in each.held, each.cut)).place
        left, right = (self._beside(self.page, centre, False, is_left) for is_left in (True, False))
        forces = [*(each.force for each in self.actions), *(Term(1, (a.size.expr,)) for a in self.diagram.areas)]
        return [self.condition(f"ΣM about {centre.name}", [*left, *negative(right)]), self.condition("ΣFy", forces)]

    def _inside(self, station: Station, turns: bool) -> Equation:
        place = station.place
        is_left = self._is_left_simpler(self.page, place)
        label = f"{'Vc' if turns else 'Mc'} at {place.name}, from the {'left' if is_left else 'right'}"
        return self.condition(label, self._beside(self.page, place, turns, is_left), station.held[turns])

    def _actions(self, place: Place, is_left: bool) -> list[Action]:
        return [each for each in self.actions if (each.station.cut <= place.segment) == is_left]

    def _is_left_simpler(self, page: Page, place: Place) -> bool:
        """The simpler side has fewer unknown reactions, and then fewer terms."""

        def effort(is_left: bool) -> tuple[int, int]:
            parts = [part for each in self._actions(place, is_left) for part in (*each.force.factors, each.moment)]
            areas = self.diagram.count(self.line.cuts[0 if is_left else -1], place.x)
            return sum(map(page.is_open, parts)), areas + sum(part != tree.ZERO for part in parts)

        return effort(True) <= effort(False)

    def _beside(self, page: Page, place: Place, turns: bool, is_left: bool) -> list[Term]:
        """The shear or the moment, from what acts on one side."""
        actions = self._actions(place, is_left)
        areas = self.diagram.between(page, self.line.cuts[0 if is_left else -1], place.x)
        if turns:
            forces = [*(each.force for each in actions), *(Term(1, (area.size.expr,)) for area in areas)]
            return forces if is_left else negative(forces)
        terms = []
        for station, (sign, force), moment in actions:
            arm = self.diagram.distance(page, station.place.x, place.x)
            terms += [Term(1, (moment,)), Term(sign, (*force, arm))]
        return [*terms, *self.moments_about(page, place.x, areas)]

    def movement(self, page: Page, place: Place, turns: bool) -> Known:
        for station in self.stations:
            if station.place.name == place.name and turns in station.held:
                return self.recalled(page, place, station.held[turns], turns)
        title = "The slope {} is the shear there" if turns else "The deflection {} is the moment there"
        place, name = self.begin_movement(page, place, turns, title)
        is_left = self._is_left_simpler(page, place)
        terms = self._beside(page, place, turns, is_left)
        label = f"{'Vc' if turns else 'Mc'}, from the {'left' if is_left else 'right'}"
        return self.add_up(page, name, (label,), terms, turns)
