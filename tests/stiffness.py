"""A plain direct-stiffness solver that shares no code with vwcalc. It reads the dicts that `structures` makes."""

import numpy as np

DIRECTIONS = ["x", "y", "z", "rx", "ry", "rz"]
ACTIVE = {
    "beam": [0, 1, 5],
    "truss": [0, 1],
    "frame": [0, 1, 5],
    "grid": [1, 3, 5],
    "space-truss": [0, 1, 2],
    "space-frame": [0, 1, 2, 3, 4, 5],
}
# The blocks of an element's matrix.
ALONG, TWIST, ACROSS_Y, ACROSS_Z = (np.ix_(each, each) for each in ([0, 6], [3, 9], [1, 5, 7, 11], [2, 4, 8, 10]))


def in_space(kind, point):
    return np.array([point[0], 0, point[1]] if kind == "grid" else [*point, 0][:3], float)


def local_axes(kind, chord):
    x = chord / np.linalg.norm(chord)
    if kind in ("beam", "truss", "frame"):
        return np.array([x, [-x[1], x[0], 0], [0, 0, 1]])
    up = np.array([1.0, 0, 0]) if abs(x[1]) > 1 - 1e-12 else np.array([0, 1.0, 0])
    y = up - (up @ x) * x
    y /= np.linalg.norm(y)
    (a, b, c), (d, e, f) = x.tolist(), y.tolist()
    return np.array([x, y, [b * f - c * e, c * d - a * f, a * e - b * d]])


def rotation(axes):
    T = np.zeros((12, 12))
    T[:3, :3] = T[3:6, 3:6] = T[6:9, 6:9] = T[9:, 9:] = axes
    return T


def element(section, L, is_bar):
    k = np.zeros((12, 12))
    pair = np.array([[1, -1], [-1, 1]]) / L
    k[ALONG] = section["EA"] * pair
    if is_bar:
        return k
    k[TWIST] = section["GJ"] * pair
    for places, EI, GA, s in ((ACROSS_Y, "EI", "GAs", 1), (ACROSS_Z, "EIy", "GAsz", -1)):
        phi, c = 12 * section[EI] / section.get(GA, np.inf) / L**2, 6 * L * s
        near, far = (4 + phi) * L * L, (2 - phi) * L * L
        block = [[12, c, -12, c], [c, near, -c, far], [-12, -c, 12, -c], [c, far, -c, near]]
        k[places] = section[EI] / (L**3 * (1 + phi)) * np.array(block)
    return k


def equivalent_loads(load, section, L, axes):
    """What a load on a clamped member puts on its nodes."""
    w, f = axes @ [load.get(key, 0) for key in ("wx", "wy", "wz")], np.zeros(12)
    f[:3] = f[6:9] = w * (L / 2)
    f[5], f[4] = w[1] * L * L / 12, -w[2] * L * L / 12
    f[10:] = -f[4:6]
    strain, heat = load.get("misfit", 0) / L, load.get("temperature", 0)
    if isinstance(heat, dict):
        moment = section["EI"] * section["alpha"] * (heat["-y"] - heat["+y"]) / section["depth"]
        f[[5, 11]] += -moment, moment
        heat = (heat["+y"] + heat["-y"]) / 2
    push = section["EA"] * (strain + section["alpha"] * heat)
    f[0], f[6] = f[0] - push, f[6] + push
    return f


def released(k, f, hinge):
    for place in {"start": [4, 5], "end": [10, 11], None: []}[hinge]:
        k, f = k - np.outer(k[place], k[place]) / k[place, place], f - k[place] * f[place] / k[place, place]
    return k, f


def assemble(problem):
    kind, names = problem["kind"], list(problem["nodes"])
    K, F = np.zeros((6 * len(names),) * 2), np.zeros(6 * len(names))
    for name, member in problem["members"].items():
        start, end = (in_space(kind, problem["nodes"][member[key]]) for key in ("from", "to"))
        L, axes, section = np.linalg.norm(end - start), local_axes(kind, end - start), member["section"]
        on_it = [equivalent_loads(load, section, L, axes) for load in problem["loads"] if load.get("member") == name]
        k = element(section, L, "truss" in kind or member.get("type") == "bar")
        k, f = released(k, sum(on_it, np.zeros(12)), member.get("hinge"))
        T = rotation(axes)
        places = [6 * names.index(member[key]) + i for key in ("from", "to") for i in range(6)]
        K[np.ix_(places, places)] += T.T @ k @ T
        F[places] += T.T @ f
    for load in problem["loads"]:
        for i, key in enumerate(("fx", "fy", "fz", "mx", "my", "mz")):
            if key in load:
                F[6 * names.index(load["at"]) + i] += load[key]
    return K, F


def solve(problem):
    """Displacements and reactions, each by (node, direction); None if the structure is at or near a mechanism."""
    (K, F), names = assemble(problem), list(problem["nodes"])
    labels = [(name, direction) for name in names for direction in DIRECTIONS]
    u, springs, held = np.zeros(len(F)), np.zeros(len(F)), []
    for node, support in problem["supports"].items():
        held += [labels.index((node, direction)) for direction in support.get("hold", ())]
        for direction, stiffness in support.get("springs", {}).items():
            springs[labels.index((node, direction))] = stiffness
    for load in problem["loads"]:
        for direction, size in load.get("settlement", {}).items():
            u[labels.index((load["at"], direction))] += size
    active = [i for i in range(len(F)) if i % 6 in ACTIVE[problem["kind"]]]
    free = [i for i in active if i not in held]
    stiffness = (K + np.diag(springs))[np.ix_(free, free)]
    if not free or np.linalg.eigvalsh(stiffness)[0] < 1e-7 * abs(K).max():
        return None
    u[free] = np.linalg.solve(stiffness, (F - K @ u)[free])
    forces = K @ u - F
    return {labels[i]: u[i] for i in active}, {labels[i]: forces[i] for i in active if i in held or springs[i]}
