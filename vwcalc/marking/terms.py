"""The terms of a virtual work as sums over places, so that any forces can be put into them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from vwcalc.algebra.scalars import Array
from vwcalc.marking.reference import Piece, Reference, Sample

Values = Callable[[Sample], Array]
IMPOSED = ("thermal", "misfit", "settlement")


class Part(NamedTuple):
    """Σ weight · virtual force · real force; or without the real force, for what is imposed."""

    term: str
    sample: Sample
    weights: Array
    where: str
    lengths: Array | None = None  # the weights without the stiffness
    node: int | None = None

    def rows(self, real: Values) -> Array:
        """What each value of the virtual force adds."""
        return self.weights if self.term in IMPOSED else self.weights * real(self.sample)


def work(parts: Iterable[Part], virtual: Values, real: Values) -> float:
    return float(sum(virtual(part.sample) @ part.rows(real) for part in parts))


def along(reference: Reference, pieces: Sequence[Piece]) -> Iterator[Part]:
    for piece in pieces:
        batch, places = reference.batches[piece.member], piece.places
        name = reference.structure.label(piece.member)
        for force in batch.forces:
            sample = reference.section([piece], force)
            if batch.compliance[force]:
                weights = piece.weights * reference.at(batch.compliance[force], places)
                lengths = piece.weights * reference.at(batch.axis.slant, places)
                yield Part(batch.first.effect(force), sample, weights, name, lengths)
            for cause, free in reference.along[piece.member][0].loads.strains[piece.j].items():
                if free[force]:
                    yield Part(cause, sample, piece.weights * reference.at(free[force], places), name)


def at_nodes(reference: Reference) -> Iterator[Part]:
    """Springs in supports and in joints, and settlements."""
    structure, real = reference.structure, reference.states[0]
    flexibilities, settlements = map(reference.numbers, (real.equations.link_flexibility, real.actions.settlements))
    for k, link in enumerate(structure.links):
        way = reference.numbers(link.direction)
        sample = reference.reaction(link.node, int(abs(way).argmax()))
        share = float(way[sample.force])
        if np.count_nonzero(sample.rows) > 1:  # the reaction is not this link's alone
            rows = np.eye(1, len(reference.still), reference.equilibrium.link_columns[k])
            sample, share = Sample(rows, rows @ reference.q[0], rows @ reference.q[1], sample.force), 1
        for term, weight in (("spring", flexibilities[k] / share**2), ("settlement", -settlements[k] / share)):
            if weight:
                yield Part(term, sample, np.array([weight]), structure.names[link.node], node=link.node)
    for m, member in enumerate(structure.members):
        for end, force, stiffness in member.joints:
            sample, node = reference.section([reference.point(m, reference.cuts[m][-end])], force), member.nodes[end]
            yield Part("spring", sample, np.array([1 / reference.number(stiffness)]), structure.names[node], node=node)


def everywhere(reference: Reference) -> list[Part]:
    pieces = [piece for m in range(len(reference.batches)) for piece in reference.pieces(m, as_typed=True)]
    return [*along(reference, pieces), *at_nodes(reference)]


def stiffnesses(reference: Reference, parts: Sequence[Part]) -> dict[str, float]:
    """What a sum of these terms may be given times: nothing, or a stiffness that is left for later."""
    found = {"with": 1.0, "printed": float(reference.model.units.magnification)}
    elastic = [part for part in parts if part.lengths is not None and part.term != "spring"]
    if elastic:
        force, members = elastic[-1].sample.force, range(len(reference.batches))
        member, area = elastic[-1].sample.pieces[0].member, None
        if sizes := [size for m in members if (size := reference.stiffness(m, force))]:
            found["least"] = min(sizes)
        if (area := reference.batches[member].section.area) and (axial := reference.stiffness(member, 0)):
            found["modulus"] = axial / (float(reference.at(area, np.zeros(1))[0]) or 1)
        names = {"bending": ("EI", "E"), "axial": ("EA", "E"), "torsion": ("GJ", "G")}.get(elastic[-1].term, ())
        found |= {name[1:]: reference.scope.names[name] for name in names if name in reference.scope.names}
    return found
