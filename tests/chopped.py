"""The stiffness solver on members that are chopped into short elements, for all that a whole element cannot do."""

from copy import copy
from functools import cache, cached_property
from itertools import cycle, pairwise

import numpy as np
import stiffness
from scipy.linalg import eigh
from stiffness import ACTIVE, DIRECTIONS

FORCES = ["axial", "shear", "shear_z", "torque", "moment_y", "moment"]
GRAVITY = 9.80665
PLANES = (stiffness.ACROSS_Y, 1), (stiffness.ACROSS_Z, -1)
# Gauss's three points from 0 to 1, and the slope of each cubic shape function there, for a length of 1.
AT, WEIGHTS = 0.5 + 0.15**0.5 * np.array([-1, 0, 1]), np.array([5, 8, 5]) / 18
SLOPES = np.array([6 * (AT**2 - AT), 1 - 4 * AT + 3 * AT**2, 6 * (AT - AT**2), 3 * AT**2 - 2 * AT]).T


def across(L, table, sign=1):
    """A matrix of the cubic shape functions, from its table for a length of 1."""
    scale = np.array([1, sign * L, 1, sign * L])
    return np.array(table) * scale * scale[:, None]


def consistent(L, sign=1):
    return across(L, [[156, 22, 54, -13], [22, 4, 13, -3], [54, 13, 156, -22], [-13, -3, -22, 4]], sign) * L / 420


@cache
def per_axial_force(L, is_bar):
    """The geometric stiffness for a unit force at each end, with the force running straight between them."""
    g = np.zeros((2, 12, 12))
    for block, sign in PLANES:
        slopes = np.array([[-1 / L, 0, 1 / L, 0]] * 3) if is_bar else SLOPES * [1 / L, sign, 1 / L, sign]
        g[:, *block] = np.einsum("ep,pi,pj->eij", [1 - AT, AT] * WEIGHTS * L, slopes, slopes)
    return g


@cache
def per_mass(L):
    m = np.zeros((12, 12))
    m[stiffness.ALONG] = np.array([[5, 1], [1, 5]]) * L / 12  # which converges as the cubics do
    for block, sign in PLANES:
        m[block] = consistent(L, sign)
    return m


class Element:
    def __init__(self, name, chord, axes, member, is_bar):
        self.name, self.L, self.axes = name, np.linalg.norm(chord), axes
        self.section, self.is_bar, self.T = member["section"], is_bar, stiffness.rotation(axes)
        self.slips = ()
        self.k, self.f, self.weight = stiffness.element(self.section, self.L, is_bar), np.zeros(12), 0
        if bed := self.section.get("foundation"):
            self.k[stiffness.ACROSS_Y] += bed * consistent(self.L)

    def between(self, i, j):
        """One like it, from the node whose first place is i to that whose first is j."""
        placed = copy(self)
        placed.places = [*range(i, i + 6), *range(j, j + 6)]
        return placed

    def add_opening(self, end, force, place):
        self.T, self.places = np.column_stack([self.T, np.eye(12)[6 * end + force]]), [*self.places, place]
        self.slips += ((end, force, len(self.places) - 1),) if force in (1, 2) else ()

    @cached_property
    def per_axial_force(self):
        return self.T.T @ per_axial_force(self.L, self.is_bar) @ self.T

    def geometric(self, u):
        """For the element's own places. Across a slip it is N·θ·s, where θ is the turn of the node."""
        forces = self.k @ (self.T @ u[self.places]) - self.f
        g = forces[6] * self.per_axial_force[1] - forces[0] * self.per_axial_force[0]
        for end, force, place in self.slips:
            turn = self.T[6 * end + 5, :12] if force == 1 else -self.T[6 * end + 4, :12]
            g[place, :12] -= forces[6 * end] * turn
            g[:12, place] -= forces[6 * end] * turn
        return g

    def mass(self):
        return self.T.T @ per_mass(self.L) @ self.T * (self.weight / GRAVITY)


class Model:
    def __init__(self, problem, pieces):
        self.problem, self.kind, self.elements, self.springs = problem, problem["kind"], [], {}
        self.labels = [(name, direction) for name in problem["nodes"] for direction in DIRECTIONS]
        for name, member in problem["members"].items():
            self._add_member(name, member, pieces)
        self.held = []
        for node, support in problem["supports"].items():
            self.held += [self.place(node, direction) for direction in support.get("hold", ())]
            self.springs |= {self.place(node, direction): k for direction, k in support.get("springs", {}).items()}
        active = [DIRECTIONS[i] for i in ACTIVE[self.kind]] + FORCES
        self.free = [i for i, (_, way) in enumerate(self.labels) if way in active and i not in self.held]
        self.K = self.assembled(lambda element: element.T.T @ element.k @ element.T)
        self.K[list(self.springs), list(self.springs)] += list(self.springs.values())
        self.free = [i for i in self.free if self.K[i, i] or self.labels[i][1][0] != "r"]

    def place(self, node, direction):
        return self.labels.index((node, direction))

    def _add_member(self, name, member, pieces):
        is_bar = "truss" in self.kind or member.get("type") == "bar"
        a, b = (stiffness.in_space(self.kind, self.problem["nodes"][member[key]]) for key in ("from", "to"))
        count, rise = 1 if is_bar else pieces, member.get("parabola", {}).get("rise", 0)
        chords = [(b - a) / count]  # the elements of a straight member are all alike
        if rise:
            chords = np.diff(
                [a + (b - a) * t + [0, 4 * rise * t * (1 - t), 0] for t in np.linspace(0, 1, count + 1)], axis=0
            )
        elements = [Element(name, chord, stiffness.local_axes(self.kind, chord), member, is_bar) for chord in chords]
        length = sum(element.L for element in elements) * (1 if rise else count)
        for load in (load for load in self.problem["loads"] if load.get("member") == name):
            for element in elements:
                own = load | {"misfit": load.get("misfit", 0) * element.L / length}
                element.f += stiffness.equivalent_loads(own, element.section, element.L, element.axes)
                element.weight -= min(load.get("wy", 0), 0)
        inner = range(len(self.labels), len(self.labels) + 6 * (count - 1), 6)
        self.labels += [((name, i), direction) for i in range(1, count) for direction in DIRECTIONS]
        firsts = [self.place(member["from"], "x"), *inner, self.place(member["to"], "x")]
        elements = [element.between(i, j) for element, (i, j) in zip(cycle(elements), pairwise(firsts))]
        for end, word in enumerate(("start", "end")):
            hinge = {"moment": 0} | ({"moment_y": 0} if "space" in self.kind else {})
            for force, k in (hinge if member.get("hinge") == word else member.get("release", {}).get(word, {})).items():
                self.springs[len(self.labels)] = k
                elements[-end].add_opening(end, FORCES.index(force), len(self.labels))
                self.labels.append(((name, word), force))
        self.elements += elements

    def assembled(self, of):
        size, entries = len(self.labels), np.concatenate([of(element).ravel() for element in self.elements])
        return np.bincount(self.cells, entries, size**2).reshape(size, size)

    @cached_property
    def cells(self):
        """Where each entry of each element goes in a flattened matrix."""
        places = (np.array(element.places) for element in self.elements)
        return np.concatenate([np.add.outer(len(self.labels) * each, each).ravel() for each in places])

    def of_free(self, matrix):
        return matrix.take(self.free, 0).take(self.free, 1)

    def solve(self, geometric=0):
        """The displacements and the reactions; None if the structure is at or near a mechanism."""
        K, F, u = self.K + geometric, np.zeros(len(self.K)), np.zeros(len(self.K))
        for element in self.elements:
            F[element.places] += element.T.T @ element.f
        for load in self.problem["loads"]:
            for key, direction in zip(("fx", "fy", "fz", "mx", "my", "mz"), DIRECTIONS):
                if key in load:
                    F[self.place(load["at"], direction)] += load[key]
            for direction, size in load.get("settlement", {}).items():
                u[self.place(load["at"], direction)] += size
        if len(self.free) < 60 and np.linalg.eigvalsh(self.of_free(K))[0] < 1e-9 * abs(K).max():
            return None
        u[self.free] = np.linalg.solve(self.of_free(K), (F - K @ u)[self.free])
        return u, K @ u - F

    def geometric(self, u):
        return self.assembled(lambda element: element.geometric(u))

    def second_order(self):
        u, forces = self.solve()
        for _ in range(300):
            last, (u, forces) = u, self.solve(self.geometric(u))
            if abs(u - last).max() < 1e-10 * abs(u).max():
                break
        return u, forces

    def buckling(self):
        inverses = eigh(self.of_free(-self.geometric(self.solve()[0])), self.of_free(self.K), eigvals_only=True)[::-1]
        return 1 / inverses[inverses > 1e-9]

    def frequencies(self, geometric=0):
        M = self.assembled(Element.mass)
        for load in (load for load in self.problem["loads"] if load.get("fy", 0) < 0):
            places = [self.place(load["at"], direction) for direction in "xyz"]
            M[places, places] -= load["fy"] / GRAVITY
        inverses = eigh(self.of_free(M), self.of_free(self.K + geometric), eigvals_only=True)[::-1]
        return inverses[inverses > 1e-12] ** -0.5 / (2 * np.pi)


def converged(problem, find, pieces, order):
    """`find` of a model, from two choppings, with an error of this order taken out."""
    coarse, fine = (np.array(find(Model(problem, count))) for count in (pieces, 2 * pieces))
    return (fine + (fine - coarse) / (2**order - 1)).tolist()
