"""The moment-area method: each part of a beam between hinges is measured from one tangent."""

from __future__ import annotations

from itertools import pairwise
from typing import NamedTuple

from vwcalc.algebra.formula.tree import Expr
from vwcalc.methods.beams.hand.area_beam import AreaBeam, Station, Term
from vwcalc.methods.beams.hand.beam import Place
from vwcalc.methods.hand.page import Page
from vwcalc.methods.hand.steps import Equation, Known
from vwcalc.solving.analysis import Analysis

_THEOREMS = (
    "First theorem: the slope changes between two points by the area of the diagram between them. Second theorem: one "
    "point lies above the tangent at the other by t, the moment of that area about the first point. A deflection v is "
    "positive up, and a slope θ counter-clockwise."
)


class Tangent(NamedTuple):
    place: Place
    deflection: Expr
    slope: Expr
    stations: list[Station]  # of the part of the beam that it serves


class Method(AreaBeam):
    def __init__(self, analysis: Analysis, case: str) -> None:
        super().__init__(analysis, case)
        page, stations = self.page, self.stations
        joints = [i for i, station in enumerate(stations) if station.is_hinge]
        page.step("The tangents to measure from" if joints else "The tangent to measure from")
        page.say(_THEOREMS)
        self.deflections = {each.place.name: each.held[False] for each in stations if False in each.held}
        for hinge in (stations[i] for i in joints):
            self._deflection(hinge)
        self.tangents = [self._tangent(stations[a : b + 1]) for a, b in pairwise([0, *joints, len(stations) - 1])]
        conditions = [each for tangent in self.tangents for each in self._conditions(tangent)]
        page.meet(conditions)

    def _deflection(self, station: Station) -> Expr:
        """Unknown, unless a support gives it."""
        name = station.place.name
        if name not in self.deflections:
            unknown = self.page.unknown(self.page.name("v", name), self.unit_of(False), self.size_of(False))
            self.deflections[name] = unknown.expr
        return self.deflections[name]

    def _tangent(self, stations: list[Station]) -> Tangent:
        """At the place where most is known."""
        page = self.page
        best = max(stations, key=lambda each: (True in each.held, False in each.held, each.is_hinge))
        place = best.place._replace(segment=min(best.cut, stations[-1].cut - 1))
        name = place.name + self.side_of_hinge(place)[:1]
        slope = best.held.get(True) or page.unknown(page.name("θ", name), "rad", self.size_of(True)).expr
        part = f"For {stations[0].place.name}–{stations[-1].place.name}, take" if self.hinges else "Take"
        known = (
            ("whose slope ", slope, " is to be found.") if True not in best.held else ("whose slope is ", slope, ".")
        )
        page.say(f"{part} the tangent at {place.name}, ", *known)
        return Tangent(place, self._deflection(best), slope, stations)

    def _conditions(self, tangent: Tangent) -> list[Equation]:
        found = []
        for station in tangent.stations:
            name = station.place.name
            if name != tangent.place.name and True in station.held:
                terms = self._slope(self.page, tangent, station.place)
                found.append(self.condition(f"The slope at {name}", terms, station.held[True]))
            if name != tangent.place.name and name in self.deflections:
                terms = self._height(self.page, tangent, station.place)
                label = f"The deflection at {name}" + (f", from {tangent.place.name}" if station.is_hinge else "")
                found.append(self.condition(label, terms, self.deflections[name]))
        return found

    def _slope(self, page: Page, tangent: Tangent, place: Place) -> list[Term]:
        sign = self.diagram.order(place.x, tangent.place.x)
        areas = self.diagram.between(page, tangent.place.x, place.x)
        return [Term(1, (tangent.slope,)), *(Term(sign, (area.size.expr,)) for area in areas)]

    def _height(self, page: Page, tangent: Tangent, place: Place) -> list[Term]:
        """That of the tangent, and the deviation from it."""
        origin, sign = tangent.place, self.diagram.order(place.x, tangent.place.x)
        run = self.diagram.distance(page, origin.x, place.x)
        terms = [Term(1, (tangent.deflection,)), Term(sign, (tangent.slope, run))]
        if areas := self.diagram.between(page, origin.x, place.x):
            label = (f"{place.name} above the tangent at {origin.name}",)
            name = page.name("t", place.name + origin.name)
            terms.append(
                Term(1, (self.add_up(page, name, label, self.moments_about(page, place.x, areas), False).expr,))
            )
        return terms

    def movement(self, page: Page, place: Place, turns: bool) -> Known:
        tangent = next(each for each in self.tangents if place.segment < each.stations[-1].cut)
        held = {each.place.name: each.held[True] for each in tangent.stations if True in each.held}
        known = held | {tangent.place.name: tangent.slope} if turns else self.deflections
        if place.name in known:
            return self.recalled(page, place, known[place.name], turns)
        title = "First theorem: the slope {}" if turns else "Second theorem: the deflection {}"
        place, name = self.begin_movement(page, place, turns, title)
        terms = (self._slope if turns else self._height)(page, tangent, place)
        return self.add_up(page, name, (f"From the tangent at {tangent.place.name}",), terms, turns)
