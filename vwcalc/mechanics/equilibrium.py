"""The equations of equilibrium, A q = p.

There is a row for each direction of each node, and one for each release, which says that a section force is zero. The
displacement that goes with a release's row is the opening of that hinge. There is a column for each basic force of each
member, and one for each link, be it a support or a tie. An open stop has a row too, as a release has.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from itertools import chain
from operator import itemgetter
from typing import Any

import numpy as np

from vwcalc.algebra.matrix import Matrix
from vwcalc.algebra.scalars import Array, Terms, absent, minus, times
from vwcalc.mechanics.members.batches import Batch
from vwcalc.mechanics.members.forces import end_forces, unit_end_forces
from vwcalc.model.geometry import moved
from vwcalc.model.loads import Loading
from vwcalc.model.structure import BED_FORCES, END, RX, RY, RZ, START, Structure, Vector, X, Y, unit_vector


class Equilibrium:
    def __init__(self, structure: Structure, unloaded: Sequence[Batch]) -> None:
        self.structure, self.field, kind = structure, structure.field, structure.kind
        self.node_rows = np.arange(len(structure.names) * len(kind.freedoms)).reshape(len(structure.names), -1)
        releases = [(i, *release) for i in structure.released for release in structure.members[i].releases]
        self.release_rows = {release: row for row, release in enumerate(releases, self.node_rows.size)}
        opened = [k for k, link in enumerate(structure.links) if link.is_open]
        self.open_rows = {link: row for row, link in enumerate(opened, self.node_rows.size + len(releases))}
        present = np.ones((len(structure.members), len(structure.basic_forces)), bool)
        for batch in unloaded:
            present[batch.index, batch.basic_count :] = False
        count = int(present.sum())
        self.member_columns = np.where(present, np.cumsum(present).reshape(present.shape) - 1, -1)
        self.link_columns = np.arange(count, count + len(structure.links))
        entries = [entry for batch in unloaded for entry in self._of_batch(batch)] + list(self._of_links())
        shape = self.node_rows.size + len(releases) + len(opened), count + len(structure.links)
        self.matrix = self._assembled(entries, shape)
        release_directions = [force for *_, force in releases] + [Y] * len(opened)
        self.row_directions = np.append(np.tile(kind.freedoms, len(structure.names)), np.array(release_directions, int))
        member_directions = np.broadcast_to(structure.basic_forces, present.shape)[present]
        self.column_directions = np.append(member_directions, [RX if k.is_angular else X for k in structure.links])

    def _assembled(self, entries: list[tuple[Any, Any, Any]], shape: tuple[int, int]) -> Matrix:
        kept = [entry for entry in entries if not absent(entry[2])]
        scalars = [entry for entry in kept if not isinstance(entry[0], np.ndarray)]
        parts: list[Sequence[Array]] = [_nonzero(*entry) for entry in kept if isinstance(entry[0], np.ndarray)]
        parts.append([np.array([entry[i] for entry in scalars], self.field.dtype if i == 2 else int) for i in range(3)])
        rows, columns, values = (np.concatenate(part) for part in zip(*parts))
        return Matrix(rows, columns, values, shape)

    def _at_node(self, node: Any, six: Vector) -> Iterator[tuple[Any, Any]]:
        freedoms = enumerate(self.structure.kind.freedoms)
        return ((self.node_rows[node, k], six[i]) for k, i in freedoms if not absent(six[i]))

    def _of_batch(self, batch: Batch) -> Iterator[tuple[Any, Any, Any]]:
        axis, columns = batch.axis, batch.take(self.member_columns)
        for column, force in zip(columns, batch.forces):
            q = unit_vector(self.field, force)
            for node, wrench in zip(batch.ends, (times(-1, q), moved(q, times(-1, axis.reach)))):
                yield from ((row, column, value) for row, value in self._at_node(node, axis.to_global(wrench)))
        for column, force in zip(columns[len(batch.forces) : batch.basic_count], BED_FORCES):
            wrench = axis.to_global(times(-1, unit_vector(self.field, force)))
            yield from ((row, column, value) for row, value in self._at_node(batch.ends[START], wrench))
        for (end, force), (places, rows) in self._releases_in(batch).items():
            for column, b in zip(columns, unit_end_forces(batch)):
                yield rows, _some(column, places), _some(b[end][force], places)

    def _releases_in(self, batch: Batch) -> dict[tuple[int, int], tuple[Any, Any]]:
        """For each kind of release: which members of the batch have it, and their rows."""
        found: dict[tuple[int, int], list[tuple[int, int]]] = {}
        for place, index in enumerate(batch.members if self.release_rows else ()):
            for release in self.structure.members[index].releases:
                found.setdefault(release, []).append((place, self.release_rows[index, *release]))
        many = len(batch.members) > 1
        return {release: (*np.array(pairs).T,) if many else pairs[0] for release, pairs in found.items()}

    def _of_links(self) -> Iterator[tuple[Any, Any, Any]]:
        if links := self.structure.links:
            firsts, ways, _, _, others = zip(*links)
            further = list(chain.from_iterable(others))
            nodes, directions = [*firsts, *map(itemgetter(0), further)], chain(ways, map(itemgetter(1), further))
            columns = np.append(self.link_columns, np.repeat(self.link_columns, list(map(len, others))))
            sixes: Array = np.fromiter(chain.from_iterable(directions), self.field.dtype, 6 * len(nodes))
            values = sixes.reshape(-1, 6).take(self.structure.kind.freedoms, axis=1)
            terms, freedoms = np.nonzero(values.astype(bool))
            yield self.node_rows[np.take(nodes, terms), freedoms], columns[terms], -values[terms, freedoms]
        yield from ((row, self.link_columns[link], self.field.one) for link, row in self.open_rows.items())

    def by_member(self, vector: Array) -> Array:
        """A vector like q, as a row for each member. The columns that a bar lacks hold 0."""
        return np.asarray(np.append(vector, 0)[self.member_columns])

    def node_loads(self, loading: Loading) -> Array:
        p = self.field.zeros(self.matrix.shape[0])
        if loading.at_nodes:
            nodes, values = zip(*loading.at_nodes)
            np.add.at(p, self.node_rows[list(nodes)], self.field.array(values)[:, self.structure.kind.freedoms])
        return p

    def of_member_loads(self, batch: Batch, total: Terms) -> Iterator[tuple[Any, Any, Any]]:
        """What the resultant of each member's loads adds to p: the members, the rows and the values."""
        if not batch.first.bends:
            across = lever_share(batch, total)
            yield from ((batch.index, *each) for each in self._at_node(batch.ends[END], batch.axis.to_global(across)))
            total = minus(total, moved(across, batch.axis.reach))
        yield from ((batch.index, *each) for each in self._at_node(batch.ends[START], batch.axis.to_global(total)))
        for (end, force), (places, rows) in self._releases_in(batch).items():
            if end == START:
                yield _some(batch.index, places), rows, -_some(end_forces(batch, (), total)[START][force], places)

    def openings(self, batch: Batch, u: Array, at_end: int) -> Vector:
        """How far the releases at one end of each member have opened, against each section force."""
        openings: list[Any] = [0] * 6
        for (end, force), (places, rows) in self._releases_in(batch).items():
            if end == at_end and len(batch.members) == 1:
                openings[force] = -u[rows]
            elif end == at_end:
                openings[force] = np.zeros(len(batch.members))
                openings[force][places] = -u[rows]
        return tuple(openings)


def _nonzero(rows: Array, columns: Array, values: Any) -> tuple[Array, Array, Array]:
    values = np.broadcast_to(values, rows.shape)
    kept = values.astype(bool)
    return (rows, columns, values) if kept.all() else (rows[kept], columns[kept], values[kept])


def _some(values: Any, places: Any) -> Any:
    return values[places] if isinstance(values, np.ndarray) else values


def lever_share(batch: Batch, total: Terms) -> Terms:
    """A bar hands a load across it to its two ends. This is the force on the far one."""
    return 0, total[RZ] / batch.length, -total[RY] / batch.length, 0, 0, 0
