"""How keys and keywords are spelt, and the keywords that a value may be."""

from __future__ import annotations

from typing import NamedTuple

from vwcalc.model.methods import METHODS

WORDS = {
    "kind": ("beam", "truss", "frame", "grid", "space-truss", "space-frame", "measured"),
    "analysis": ("first-order", "second-order"),
    "up": ("y", "z"),
    "angle": ("deg", "rad"),
    "effect": ("bending", "axial", "shear", "torsion"),
    "shape": ("rectangle", "circle", "tube", "box", "i-section"),
    "axis": ("strong", "weak"),
    "type": ("beam", "bar", "truss", "cable"),
    "form": ("pratt", "howe", "warren"),
    "fill": ("x", "y", "z", "cross", "diagonal"),
    "parallel": ("x", "y", "z"),
    "hinge": ("start", "end", "both"),
    "only": ("tension", "compression"),
    "turn": ("ccw", "cw"),
    "side": ("left", "right"),
    "per": ("length", "projection"),
    "axes": ("global", "local"),
    "force": ("axial", "shear", "shear_z", "torque", "moment_y", "moment"),
    "rotation": ("ccw", "cw", "x", "y", "z", "-x", "-y", "-z", "rx", "ry", "rz", "kink", "total"),
    "deflection": ("max",),
    "none": ("none",),
    "stress": ("axial", "bending", "normal"),
    "face": ("top", "bottom", "+y", "-y", "+z", "-z"),
    "energy": ("strain", "complementary", "potential"),
    "method": METHODS,
    "series": ("sine", "polynomial"),
    "support": ("fixed", "pin", "roller"),
}

SPELLINGS = {
    "center": "centre",
    "pinned": "pin",
    "hinged": "pin",
    "clamped": "fixed",
    "built_in": "fixed",
    "encastre": "fixed",
    "clockwise": "cw",
    "anticlockwise": "ccw",
    "counterclockwise": "ccw",
    "counter_clockwise": "ccw",
    "degree": "deg",
    "degrees": "deg",
    "°": "deg",
    "radian": "rad",
    "radians": "rad",
    "major": "strong",
    "minor": "weak",
    "iz": "i",
    "eiz": "ei",
    "moment_z": "moment",
    "shear_y": "shear",
}


def folded(word: str) -> str:
    """A keyword without its letter case or its choice of spelling."""
    word = word.strip().lower().replace("−", "-").replace("–", "-")
    word = word[:1] + word[1:].replace("-", "_").replace(" ", "_")
    return SPELLINGS.get(word, word)


class Key(NamedTuple):
    shape: str  # a definition in the schema; `name[]` is a list of them, `name{}` a mapping, and `|` a choice
    meaning: str


class Keys(dict[str, Key]):
    def __init__(self, noun: str, keys: dict[str, tuple[str, str]]) -> None:
        super().__init__({name: Key(*key) for name, key in keys.items()})
        self.noun = noun
        self.spellings = {folded(name): name for name in keys}
