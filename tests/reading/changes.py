"""Every small change to a problem: each value made another, and each key that it lacks added."""

from copy import deepcopy
from typing import Any, NamedTuple

from vwcalc.reading.syntax import keys, keywords

_SECTION = {
    "material": "aluminium", "profile": "HEB 200", "axis": "weak", "E": 1.3e8, "G": 6e7, "nu": 0.2, "alpha": 2e-5,
    "A": 0.004, "I": 7e-5, "Iy": 3e-5, "J": 2e-5, "EA": 7e5, "EI": 13000, "EIy": 6000, "GJ": 3000, "GAs": 2e5,
    "GAsz": 1e5, "As": 0.002, "Asz": 0.001, "form_factor": 1.3, "shape": "circle", "depth": 0.27, "width": 0.17,
    "diameter": 0.13, "thickness": 0.006, "flange": 0.012, "web": 0.007, "weight": 0.7, "unit_weight": 60,
    "foundation": 700, "power_law": {"b": 7000, "c": 0.9}, "scale": 1.4, "creep": 0.6,
    "cracking": {"moment": 0.5, "I": 1e-6}, "tensile_strength": 2900,
    "reinforcement": {"E": 2e8, "bottom": {"area": 0.001, "inset": 0.04}},
}  # fmt: skip
_LOAD = {
    "at": "B", "member": "all", "side": "left", "from": "20%", "to": "70%", "direction": "left", "per": "projection",
    "axes": "local", "pattern": True, "vehicle": 1, "self_weight": 1, "drop": 0.1, "temperature": 15, "misfit": 0.002,
    "settlement": 0.003, "floor": -2, "carried_along": "x", "level": 1, "line": "A",
    "strain": 2e-4, "curvature": 1e-3, "shrinkage": 3e-4, "remove": "B", "after": "loads",
    **dict.fromkeys(("fx", "fy", "fz", "mx", "my", "mz", "wx", "wy", "wz", "force", "torque", "couple", "weight"), 1.7),
}  # fmt: skip
_PROBLEM = {
    "format": 1, "title": "A title", "source": "A source", "notes": "A note", "kind": "frame", "up": "z",
    "units": {"force": "N", "length": "m"}, "parameters": {"q": 3}, "assume": ["p < q"], "effects": ["bending"],
    "analysis": "second-order", "gravity": 9.7, "length": 13, "nodes": {"Q": 1}, "section": {"EI": 13000},
    "sections": {"spare": {"EI": 1}}, "segments": [{"from": 1, "to": 2, "section": {"scale": 2}}], "members": ["AB"],
    "hinges": ["B"], "join": "all", "releases": {1.5: {"moment": 4000}}, "supports": {0: "fixed"},
    "loads": [{"at": "B", "fy": -1}], "cases": {"more": []}, "combinations": {"twice": "2*loads"}, "find": [],
    "unknowns": ["q"], "given": [{"energy": "strain", "equals": 1}], "redundants": [{"at": "A", "reaction": "up"}],
    "origins": {"AB": "B"}, "ritz": {"series": "sine", "terms": 2}, "path": ["A", "B"], "vehicle": {"axles": [10]},
    "sizing": {"min": 0.5}, "sizes": [{"member": "all", "scale": 2}], "tests": [], "predict": {},
    "exercise": {"text": "Find the sag.", "vary": {"q": [1, 2]}}, "project": {"name": "A mill"},
    "diaphragms": "all", "constraints": [{"nodes": ["A", "B"], "same": ["y"]}],
    "grid": {"x": [3]}, "truss": {"form": "warren", "span": 4, "depth": 1, "panels": 2},
}  # fmt: skip
SAMPLES = {
    keys.PROBLEM.noun: _PROBLEM,
    keys.SECTION.noun: _SECTION,
    keys.LOAD.noun: _LOAD,
    keys.MEMBER.noun: {
        "from": "A", "to": "C", "section": {"scale": 2}, "type": "cable", "rigid": True, "k": 7000, "hinge": "start",
        "release": {"start": {"axial": 9000}}, "parabola": {"rise": 0.3}, "only": "compression", "gap": 0.0001,
        "arc": {"radius": 9, "turn": "ccw"}, "y_axis": [1, 2, 3], "fill": "x", "level": 1, "line": "A", "omit": True,
        "offset": {"start": [0.1, 0.2]}, "rigid_ends": [0.2, 0.3],
    },
    keys.SUPPORT.noun: {
        "type": "fixed", "hold": ["x"], "roller": 15, "springs": {"rz": 3000}, "stop": "down", "gap": 0.0001,
    },
    keys.MOVEMENT.noun: dict.fromkeys(keys.MOVEMENT, 700),
    keys.JOINT.noun: dict.fromkeys(keys.JOINT, 6000),
    keys.FACES.noun: dict.fromkeys(keys.FACES, 12),
    keys.NODE.noun: {"from": "A", "length": 2, "angle": 30, "by": [1, 1]},
    keys.ARC.noun: {"centre": [3, -4], "radius": 8, "turn": "ccw", "through": [3, 2]},
    keys.PARABOLA.noun: {"rise": 0.4, "secant": True},
    keys.UNITS.noun: {"force": "N", "length": "m", "displacement": "mm",
                      "stress": "MPa", "temperature": "F", "angle": "deg"},
    keys.QUESTION.noun: {
        "at": "max", "member": "all", "side": "left", "from": "20%", "to": "70%", "reaction": "up", "force": "shear",
        "name": "mine", "case": "dead", "deflection": "max", "along": ["A", "B"], "spans": "all",
        "precamber": "span/500", "drift": "x",
        "stress": "normal", "face": "top", "between": ["A", "B"], "displacement": "up", "rotation": "cw",
        "energy": "strain", "work": ["loads", "loads"], "buckling": 1, "frequency": 1, "unknown": "a1",
        "method": "castigliano", "expect": 1.5, "tolerance": "1%", "limit": 3, "at_least": 2,
    },
}  # fmt: skip
_INSIDE = {
    "section": keys.SECTION, "units": keys.UNITS, "arc": keys.ARC, "parabola": keys.PARABOLA, "springs": keys.MOVEMENT,
    "temperature": keys.FACES, "start": keys.JOINT, "end": keys.JOINT,
}  # fmt: skip
_EACH_OF = {
    "sections": keys.SECTION, "members": keys.MEMBER, "supports": keys.SUPPORT, "loads": keys.LOAD, "nodes": keys.NODE,
    "find": keys.QUESTION,
}  # fmt: skip
TABLES = {table.noun: table for table in (keys.PROBLEM, *_INSIDE.values(), *_EACH_OF.values())}
_OTHER_VALUES = {"steel": "aluminium", "IPE 300": "IPE 330", "kN": "N", "m": "ft", "down": "left", "right": "up"}


class Change(NamedTuple):
    path: tuple
    value: Any
    table: str  # that the key is added to; empty if its value is changed

    def made_in(self, problem):
        changed = holder = deepcopy(problem)
        for step in self.path[:-1]:
            holder = holder[step]
        holder[self.path[-1]] = self.value
        return changed


def changes(raw, chance, path=()):
    if isinstance(raw, dict) and (table := _table_at(path)):
        yield from (Change((*path, key), SAMPLES[table.noun][key], table.noun) for key in table if key not in raw)
    if isinstance(raw, dict | list):
        for step, inner in raw.items() if isinstance(raw, dict) else enumerate(raw):
            yield from changes(inner, chance, (*path, step))
    else:
        yield Change(path, _another(raw, path, chance), "")


def _table_at(path):
    if not path:
        return keys.PROBLEM
    if path[0] == "cases" and len(path) == 3:
        return keys.LOAD
    return _EACH_OF.get(path[0]) if len(path) == 2 else _INSIDE.get(path[-1])


def _another(raw, path, chance):
    if isinstance(raw, bool):
        return not raw
    if path[-1] in ("buckling", "frequency"):
        return raw + 1
    if isinstance(raw, int | float):
        return round(raw * chance.uniform(0.8, 0.95), 9) or round(chance.uniform(0.1, 0.3), 3)
    words = keywords.WORDS.get("support" if path[0] == "supports" else path[-1], ())
    if others := [word for word in words if word != raw and raw in words]:
        return chance.choice(others)
    return _OTHER_VALUES.get(raw, f"0.9*{raw}")
