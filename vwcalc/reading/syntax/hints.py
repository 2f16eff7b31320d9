"""What people write who know the idea by another name. The nearest spelling would mislead them."""

from __future__ import annotations

from vwcalc.errors import listed, nearest
from vwcalc.reading.syntax import keys
from vwcalc.reading.syntax.keywords import WORDS, Keys, folded


def _each(hints: dict[str, str]) -> dict[str, str]:
    return {word: hint for words, hint in hints.items() for word in words.split()}


_ROTATION = "ask for `rotation: ccw` or `rotation: cw`"
_SPRING = "write `springs` with the direction, as in `springs: {y: 500}`"
_FACES = "give the temperature of each face, as in `temperature: {top: 10, bottom: 30}`"
_SETTLEMENT = "a support's movement is a load, as in `{at: B, settlement: 10 mm}` or `settlement: {x: 5 mm}`"
_PLACE = {"node joint point x position location": "say where with `at`", "element bar": "write `member`"}
_OTHER_NAMES = {
    keys.PROBLEM.noun: {
        "type structure": "write `kind`, as in `kind: beam`",
        "span l": "write `length`",
        "joints points coordinates": "write `nodes`",
        "elements bars beams rods": "write `members`",
        "materials properties": "write `section`, or `sections` for several",
        "forces": "write `loads`",
        "load_cases": "write `cases`",
        "restraints constraints boundary_conditions": "write `supports`",
        "questions ask output outputs results solve": "write `find`",
        "name description": "write `title` or `notes`",
        "variables symbols constants": "write `parameters`; a symbol needs no entry",
        "self_weight temperature misfit": "make it an entry of `loads`",
        "settlement settlements": _SETTLEMENT,
    },
    keys.UNITS.noun: {
        "moment pressure area inertia load": "it follows from `force` and `length`, "
        "and any value may carry its own unit, as in `200 GPa`",
        "deflection": "write `displacement`",
        "modulus": "write `stress`",
    },
    keys.NODE.noun: {"x y z": "give the coordinates as a list, as in `A: [0, 3]`", "support": "put it in `supports`"},
    keys.QUESTION.noun: {
        "slope angle twist theta": _ROTATION,
        **{force: f"ask for `force: {force}`" for force in WORDS["force"]},
        "min minimum": "write `at_least` for a lower bound",
        "max maximum": "write `at: max` for the largest value, or `limit` for an upper bound",
        "direction": "the direction is the value, as in `displacement: down`",
        "dx dy dz ux uy uz u v delta": "ask for `displacement` with a direction, as in `displacement: down`",
        "elongation extension stretch": "ask for `{between: [A, B], displacement: apart}`",
        "reactions": "ask for each, as in `{at: A, reaction: up}`; with no `find`, all are given",
        **_PLACE,
    },
    keys.SECTION.noun: {
        "shear_factor shear_coefficient shape_factor kappa k fs": "write `form_factor`, which is A/As: "
        "1.2 for a rectangle, the reciprocal of a coefficient such as 5/6",
        "bed soil winkler subgrade": "write `foundation`: subgrade modulus times width",
        "height h": "write `depth`",
        "breadth b": "write `width`",
        "d": "write `depth`, or `diameter` for a circle or a tube",
        "radius r": "write `diameter`, which is twice the radius",
        "inner_diameter di": "write `shape: tube`, with the outer `diameter` and the wall's `thickness`",
        "t wall": "write `thickness`",
        "tf": "write `flange`",
        "tw": "write `web`",
        "area": "write `A`",
        "inertia": "write `I`",
        "modulus youngs_modulus": "write `E`",
        "poisson v": "write `nu`",
        "ae": "write `EA`",
        "ip": "write `J`",
        "name size designation type": "for a rolled section write `profile`",
        "grade": "write `material`",
        "density rho gamma": "write `unit_weight`, as a weight per volume",
        "mass w": "write `weight`, per length, as in `42 kg/m`",
    },
    keys.SUPPORT.noun: {
        "spring k kx ky kz kr stiffness": _SPRING,
        "angle slope incline": "a roller on a slope is `{roller: 30 deg}`",
        "settlement displacement dx dy dz": _SETTLEMENT,
        "fixed pin": "write it as the `type`, as in `{type: pin}`",
        "fix restrain direction x y z rx ry rz ux uy uz": "list the directions that are held, as in `hold: [x, rz]`",
    },
    keys.MEMBER.noun: {
        "spring stiffness": "write `k`, for an axial spring between the two nodes",
        "tension_only compression_only": "write `only: tension` or `only: compression`",
        "start end nodes i j": "name its nodes with `from` and `to`",
        "name id": "to name members, write `members` as a mapping: `AB: {from: A, to: B}`",
        "length": "its length follows from its nodes",
        "temperature misfit load loads wy": "make it an entry of `loads`, with this `member`",
    },
    keys.LOAD.noun: {
        "moment m": "write `mz` for a couple in the plane; counter-clockwise is positive",
        "w q udl": "write `wy`; y is up, so a gravity load is negative",
        "w1 w2 q1 q2": "give both ends as a list, as in `wy: [0, -10]`",
        "p f value magnitude load": "write `fy` for a force or `wy` for a force per length; y is up",
        "type kind": "remove it, since the keys say what it is: `fy` a force, `mz` a couple, `wy` a force per length",
        "start end": "write `from` and `to`",
        "angle": "write `direction` beside `force`, as in `{force: 10, direction: 30 deg}`",
        "gradient top bottom": _FACES,
        "dt delta_t t": "write `temperature` for a change of it; a torque at a point is `mx`",
        "dx dy dz displacement rotation": _SETTLEMENT,
        "lack_of_fit error dl": "write `misfit`; too long is positive",
        "mass": "give its weight, as in `fy: -500 kg`",
        "height h": "write `drop`, for a falling `weight`",
        "name case": "to name loads, put them in `cases`",
        **_PLACE,
    },
    keys.FACES.noun: {"gradient difference": _FACES, "uniform": "a uniform change is one value: `temperature: 30`"},
    keys.MOVEMENT.noun: {
        **{f"d{axis} u{axis} k{axis}": f"write `{axis}`" for axis in "xyz"},
        "down vertical": "write `y`, which is up",
        "rotation angle theta": "write `rz`, for a turn in the plane",
    },
}
_OTHER_WORDS = {
    "bar": {
        "rod link strut tie": "a pin-ended member is `type: bar`",
        "wire rope guy": "a member that can only pull is `type: cable`",
        "frame column": "a member that bends is `type: beam`, which is the default",
        "rigid": "write `rigid: true`",
        "spring": "give its stiffness `k`, and no `type`",
    },
    "roller": {
        "spring": _SPRING,
        "hinge": "write `pin`",
        "simple simply_supported": "write `pin` at one end and `roller` at the other",
        "free none": "a free end needs no entry",
        "guided slider sliding": "list what it holds, as in `{hold: [x, rz]}`",
    },
    "second-order": {
        "p_delta pdelta nonlinear": "write `second-order`",
        "buckling modal": "ask for `buckling: 1` or `frequency: 1` in `find`",
    },
    "space-frame": {
        "cantilever shaft rod bar": "write `beam`, and give its `supports`",
        "arch portal ring column": "write `frame`",
    },
    "moment_y": {"tension compression normal n": "write `axial`; tension is positive", "bending m": "write `moment`"},
    "i-section": {"square": "write `rectangle`", "round": "write `circle`", "pipe": "write `tube`"},
}
"""Each under a keyword that tells which choices were on offer."""


def for_key(key: str, table: Keys) -> str:
    """The list is never cut short, since the key that is wanted may be its last."""
    if hint := _each(_OTHER_NAMES.get(table.noun, {})).get(folded(key)):
        return hint
    if "section" in table and table is not keys.SELECTOR and (name := keys.SECTION.spellings.get(folded(key))):
        return f"put it in `section`, as in `section: {{{name}: ...}}`"
    hint = nearest(key, table)
    return hint if hint.startswith("did") else f"the keys are {listed(table, most=len(table))}"


def for_word(word: str, choices: tuple[str, ...]) -> str:
    for among in _OTHER_WORDS.keys() & choices:
        if hint := _each(_OTHER_WORDS[among]).get(folded(word)):
            return hint
    hint = nearest(word, choices)
    return hint if hint.startswith("did") else ""
