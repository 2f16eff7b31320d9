"""Nested dissection, beside NumPy's dense solver."""

import numpy as np
import pytest

from vwcalc.algebra.linear import cholesky, dissection, fronts
from vwcalc.algebra.linear.cholesky import Cholesky
from vwcalc.algebra.linear.dissection import Sites
from vwcalc.algebra.linear.fronts import Elements


def network(seed, nodes=150, pairs=None):
    """Random points with two unknowns at each. Unless `pairs` says otherwise, each is tied to its three nearest."""
    chance = np.random.default_rng(seed)
    points = chance.random((nodes, 3))
    nearest = np.argsort(np.linalg.norm(points[:, None] - points, axis=2))[:, 1:4]
    pairs = np.array(pairs or [(a, b) for a in range(nodes) for b in nearest[a]])
    roots = chance.normal(size=(len(pairs), 4, 6))
    elements = Elements((2 * pairs[:, :, None] + [0, 1]).reshape(-1, 4), roots, np.tile(np.eye(6), (len(pairs), 1, 1)))
    dense = np.zeros((2 * nodes, 2 * nodes))
    for rows, root in zip(elements.rows, roots):
        np.add.at(dense, np.ix_(rows, rows), root @ root.T)
    return elements, Sites(np.repeat(np.arange(nodes), 2), points), dense


def assert_solves(elements, sites, dense, shift=0):
    right = np.cos(np.arange(2.0 * len(dense))).reshape(2, -1)
    expected = np.linalg.solve(dense + shift * np.eye(len(dense)), right.T).T
    assert Cholesky(elements, sites, shift).solve(right) == pytest.approx(expected, abs=1e-10)


@pytest.mark.parametrize("leaf", [1000, 20, 1])
@pytest.mark.parametrize(("shared_cut", "stack", "wide_border"), [(500, 2**21, 100), (3, 2**21, 4), (3, 4000, 100)])
@pytest.mark.parametrize("seed", range(3))
def test_any_way_of_cutting_and_stacking_solves_the_same_system(
    monkeypatch, seed, leaf, shared_cut, stack, wide_border
):
    monkeypatch.setattr(dissection, "LEAF", leaf)
    monkeypatch.setattr(dissection, "LEAF_IN_SPACE", leaf)
    monkeypatch.setattr(cholesky, "SHARED_CUT", shared_cut)
    monkeypatch.setattr(fronts, "STACK", stack)
    monkeypatch.setattr(fronts, "WIDE_BORDER", wide_border)
    assert_solves(*network(seed))


@pytest.mark.parametrize(
    "pairs",
    [
        [(0, b) for b in range(1, 150)],
        [(a, a + 1) for a in range(0, 150, 2)],
        [(a, b) for a in range(40) for b in range(a)],
        [(a, a) for a in range(150)],
    ],
    ids=["a hub", "separate pieces", "each tied to all, and some to none", "no ties"],
)
@pytest.mark.parametrize("spread", [1, 0], ids=["apart", "at one place"])
def test_shapes_that_have_no_good_cut(pairs, spread):
    elements, sites, dense = network(0, pairs=pairs)
    assert_solves(elements, sites._replace(points=sites.points * spread), dense, shift=1)


def test_nodes_without_unknowns_and_elements_that_lack_some():
    (rows, B, k), (nodes, points), dense = network(1)
    kept = (np.arange(len(nodes)) % 7 > 0) & (points[nodes, 0] > 0.4)
    rows = np.where(kept, np.cumsum(kept) - 1, -1)[rows]
    assert_solves(Elements(rows, B * (rows >= 0)[:, :, None], k), Sites(nodes[kept], points), dense[np.ix_(kept, kept)])


def test_a_matrix_that_is_not_positive_definite_is_refused():
    elements, sites, _ = network(0)
    with pytest.raises(np.linalg.LinAlgError):
        Cholesky(elements, sites, shift=-100)
