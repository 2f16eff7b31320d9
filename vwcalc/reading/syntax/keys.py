"""Every key that a problem file may hold, with what it means. The reader and the JSON Schema both come from here."""

from __future__ import annotations

from vwcalc.reading.syntax.keywords import Keys

PROBLEM = Keys(
    "a problem file",
    {
        "format": ("value", "The version of the file format: 1."),
        "title": ("value", "A line that heads the output."),
        "source": ("value", "Where the problem and its expected values come from."),
        "notes": ("value|value[]", "Anything that a reader should know."),
        "project": ("project", "The title block of a report."),
        "kind": ("kind", "The kind of structure."),
        "up": ("up", "The vertical axis of a grid or a space structure."),
        "units": ("units", "The units of bare numbers, and of the output."),
        "parameters": ("parameter{}", "Values for names. A name with no value stays a symbol."),
        "assume": ("value|value[]", "The order of symbols, as in a < b."),
        "effects": ("effect|effect[]", "The only effects to count in members that bend."),
        "analysis": ("analysis", "second-order: equilibrium in the deflected shape."),
        "gravity": ("value", "g, for a frequency in a file with no units."),
        "length": ("value", "The length of a beam."),
        "grid": ("grid", "The spacings of the lines and levels that nodes stand on."),
        "truss": ("truss", "A standard truss with parallel chords."),
        "nodes": ("any_node{}", "Each node's coordinates, its position on a beam, or how it is set out."),
        "section": ("section|value", "The section that every member starts from."),
        "sections": ("any_section{}", "Named sections, laid over `section` key by key."),
        "segments": ("segment[]", "Stretches of a beam with a section of their own."),
        "members": ("any_member{}|any_member[]", "The members, by name or as a list such as [AB, BC]."),
        "sizes": ("size[]", "Profiles or scales, laid over the sections of some members."),
        "hinges": ("value|value[]", "Nodes or beam positions at which every member is pinned."),
        "join": ("names", "Nodes, or all, at which every member that passes through is connected."),
        "releases": ("forces{}", "The forces that a beam does not carry past a position, or carries through springs."),
        "supports": ("any_support{}", "The support at each node or beam position."),
        "diaphragms": ("names|members{}", "Rigid floors: all, some levels, or the nodes of each by its name."),
        "constraints": ("constraint|constraint[]", "Nodes that move as one rigid body, or alike in some directions."),
        "loads": ("loads", "The loads of the one load case."),
        "cases": ("any_case{}", "Named load cases."),
        "combinations": ("value{}", "Sums of cases, as in dead + 0.7*live. With ± or (a or b), a family of them."),
        "find": ("question|question[]", "The questions to answer."),
        "unknowns": ("value|value[]", "Names with no value, to be found from `given`."),
        "given": ("condition|condition[]", "Questions with the values that they must have, one for each unknown."),
        "redundants": ("redundant[]", "The reactions and internal forces that the force method releases."),
        "origins": ("value{}", "For a member, the end that x runs from in the derivation."),
        "ritz": ("ritz", "The trial shape of the Ritz method."),
        "path": ("value[]", "The nodes that a moving load passes."),
        "vehicle": ("vehicle", "A train of downward axle loads."),
        "sizing": ("sizing", "What `vwcalc size` may change."),
        "exercise": ("exercise", "The wording and the values that `vwcalc exercise` sets a class."),
        "tests": ("test[]", "Load tests, for kind: measured."),
        "predict": ("predict", "The loads to predict for, for kind: measured."),
    },
)
PROJECT = Keys(
    "a title block",
    {
        "name": ("value|null", "The name of the project."),
        "number": ("value|null", "Its job number."),
        "client": ("value|null", "Whom it is for."),
        "by": ("value|null", "Who made the calculation."),
        "checked": ("value|null", "Who checked it."),
        "date": ("value|null", "The date, printed as it is typed."),
        "revision": ("value|null", "The revision of the calculation."),
    },
)
UNITS = Keys(
    "units",
    {
        "force": ("value", "The unit of force, such as kN or kip."),
        "length": ("value", "The unit of length, such as m or in."),
        "displacement": ("value", "The unit that displacements print in."),
        "stress": ("value", "The unit that stresses and moduli print in, such as MPa or ksi."),
        "temperature": ("value", "The unit of temperature change: C, K or F."),
        "angle": ("angle", "The unit of a plain number inside sin, cos and tan; rad if not given."),
    },
)
NODE = Keys(
    "a node",
    {
        "from": ("value", "The node that this one is set out from."),
        "length": ("value", "How far it lies from that node."),
        "angle": ("value", "In which direction, turning from x toward the second coordinate."),
        "by": ("place", "The step from that node, in place of a length and an angle."),
    },
)
GRID = Keys("a grid", {axis: ("names", f"The spacings along {axis}, as in [4.2, 9 @ 3.6].") for axis in "xyz"})
TRUSS = Keys(
    "a truss",
    {
        "form": ("form", "The pattern of the web."),
        "span": ("value", "The length of the lower chord."),
        "depth": ("value", "The distance between the chords."),
        "panels": ("value", "How many members the lower chord has."),
    },
)
_PLACE = {
    "level": ("names", "A level, a range such as 1..4, or a list. A member belongs to the level of its top."),
    "line": ("names", "The lines of the grid that all its nodes lie on, as in [A, E, 2..3]."),
}
SECTION = Keys(
    "a section",
    {
        "material": ("value", "steel, A992, aluminium or the like, which gives E, G, alpha and unit_weight."),
        "profile": ("value", "A rolled or hollow section, such as IPE 300, W12x26 or RHS 200x100x8."),
        "axis": ("axis", "The axis of the profile that bending in local x-y is about."),
        "E": ("law", "Young's modulus."),
        "G": ("law", "The shear modulus."),
        "nu": ("law", "Poisson's ratio, which gives G from E."),
        "alpha": ("law", "The coefficient of thermal expansion."),
        "A": ("law", "The area."),
        "I": ("law", "The second moment of area for bending in local x-y (also Iz)."),
        "Iy": ("law", "The second moment of area for bending in local x-z."),
        "J": ("law", "The torsion constant."),
        "EA": ("law", "The axial stiffness."),
        "EI": ("law", "The bending stiffness in local x-y (also EIz)."),
        "EIy": ("law", "The bending stiffness in local x-z."),
        "GJ": ("law", "The torsional stiffness."),
        "GAs": ("law", "The shear stiffness along local y."),
        "GAsz": ("law", "The shear stiffness along local z."),
        "As": ("law", "The shear area along local y."),
        "Asz": ("law", "The shear area along local z."),
        "form_factor": ("law", "A / As."),
        "shape": ("shape", "A shape whose sizes give the section constants."),
        "depth": ("law", "The size along local y."),
        "width": ("law", "The size along local z."),
        "diameter": ("law", "The outer diameter of a circle or tube."),
        "thickness": ("law", "The wall of a tube or box."),
        "flange": ("law", "The flange thickness of an i-section."),
        "web": ("law", "The web thickness of an i-section."),
        "weight": ("law", "Own weight per length."),
        "unit_weight": ("law", "Own weight per volume."),
        "foundation": ("value", "An elastic bed along local y: force per length, per unit of movement."),
        "power_law": ("power_law", "A non-linear bar: force = b * extension^c."),
        "creep": ("value", "The creep factor: in a case, E and G are those over 1 + creep * sustained."),
        "scale": ("law", "A factor on the area, every stiffness and the weight."),
        "cracking": ("cracking|none", "The cracking moment and the cracked I, for bending in local x-y."),
        "reinforcement": ("reinforcement|none", "The bars of a rectangle, from which its cracking is worked out."),
        "tensile_strength": ("value", "The stress at which the concrete of a reinforced section cracks."),
    },
)
_CRACKED = {
    "moment": ("value", "The size of the moment at which the section cracks."),
    "I": ("value", "The second moment of area of the fully cracked section."),
    "beta": ("value", "The factor on tension stiffening; 0.5 in a case that is at all sustained, and otherwise 1."),
}
CRACKED = Keys("the cracking in one sense", _CRACKED)
CRACKING = Keys(
    "cracking", _CRACKED | {sense: ("cracked", f"The figures for {sense} alone.") for sense in ("sagging", "hogging")}
)
REINFORCEMENT = Keys(
    "reinforcement",
    {"E": ("value", "The modulus of the bars.")}
    | {face: ("bars", f"The bars near the {face} face.") for face in ("top", "bottom")},
)
BARS = Keys(
    "a layer of bars",
    {"area": ("value", "The area of all its bars."), "inset": ("value", "From the face to the bars' centre.")},
)
POWER_LAW = Keys("a power law", {"b": ("value", "The force at unit extension."), "c": ("value", "The exponent.")})
_RANGE = {"from": ("value", "Where the stretch starts."), "to": ("value", "Where the stretch ends.")}
SEGMENT = Keys("a segment", _RANGE | {"section": ("any_section", "The section of this stretch.")})
MEMBER = Keys(
    "a member",
    {
        "from": ("value", "The start node."),
        "to": ("value", "The end node."),
        "fill": ("fill", "Makes a member between each two neighbours on the grid; the entry's name is their group."),
        **_PLACE,
        "omit": ("value", "true: removes what earlier entries made between these nodes."),
        "section": ("any_section", "The name of a section, or values laid over `section`."),
        "type": ("type", "A bar, or truss member, is pin-ended and carries axial force only; a cable, only tension."),
        "rigid": ("value", "true: it does not deform, as with `section: rigid`."),
        "k": ("value", "The stiffness of an axial spring between the two nodes."),
        "hinge": ("hinge", "Where the member carries no bending moment."),
        "release": ("release", "The forces that each end does not carry, or carries through springs."),
        "offset": ("offset", "How far each end lies from its node, on a rigid arm."),
        "rigid_ends": ("value[]", "The lengths at the start and at the end that do not deform."),
        "parabola": ("parabola", "Makes the member a parabola with a vertical axis."),
        "only": ("only", "A bar or a spring that works one way."),
        "gap": ("value", "How far the length of a one-way member changes before it works."),
        "arc": ("arc", "Makes the member a circular arc."),
        "y_axis": ("value[]", "The direction that local y leans toward, in space."),
    },
)
OFFSET = Keys(
    "an offset", {end: ("value[]", f"From the node to the member's {end}, in global axes.") for end in ("start", "end")}
)
RELEASE = Keys("a release", {end: ("forces", f"The forces released at the {end}.") for end in ("start", "end")})

JOINT = Keys(
    "the springs of a joint",
    {
        force: ("value", f"The stiffness against {force}; 0 releases it.")
        for force in ("axial", "shear", "shear_z", "torque", "moment_y", "moment")
    },
)
PARABOLA = Keys(
    "a parabola",
    {
        "rise": ("value", "The height above the middle of the chord."),
        "secant": ("value", "true: the section is that at a level tangent, and grows as the secant of the slope."),
    },
)
ARC = Keys(
    "an arc",
    {
        "centre": ("value[]", "The centre of the circle."),
        "radius": ("value", "The radius of the shorter arc that turns as `turn` says."),
        "turn": ("turn", "Which way the arc turns; without it, the shorter arc."),
        "through": ("value[]", "A point on the arc."),
    },
)
SUPPORT = Keys(
    "a support",
    {
        "type": ("support", "fixed, pin or roller; the other keys add to what it holds."),
        "hold": ("value|value[]", "The directions held, of x, y, z, rx, ry, rz."),
        "roller": ("value", "The slope of the surface rolled on, counter-clockwise from x."),
        "springs": ("movement", "The stiffness in each sprung direction."),
        "stop": ("value|place[]", "A direction, or a list of them: the movement that is stopped. The other is free."),
        "gap": ("value", "How far the node moves before it meets the stop."),
    },
)
MOVEMENT = Keys(
    "a set of directions",
    {axis: ("value", f"Along {axis}.") for axis in "xyz"} | {f"r{axis}": ("value", f"About {axis}.") for axis in "xyz"},
)
SELECTOR = Keys(
    "a place",
    _PLACE
    | {
        "parallel": ("parallel", "The axis that the members are parallel to."),
        "section": ("value", "The name of the section that they have."),
        "group": ("value", "The group that they are in."),
    },
)
CONSTRAINT = Keys(
    "a constraint",
    {
        "nodes": ("members", "The nodes that are tied together."),
        "rigid": ("value", "true: they move as one rigid body."),
        "same": ("value|value[]", "The directions in which they move alike, of x, y, z, rx, ry, rz."),
    },
)
_POINT = {
    "at": ("value|value[]", "A node or several, a beam position, or a distance or percentage along `member`."),
    "member": ("value|value[]|selector", "A member; where it makes sense, a list of them, `all` or {section: NAME}."),
    "side": ("side", "Which side of a hinge or a jump."),
}
LOAD = Keys(
    "a load",
    _POINT
    | _RANGE
    | {f"f{axis}": ("value", f"A force along {axis}.") for axis in "xyz"}
    | {f"m{axis}": ("value", f"A couple about {axis}.") for axis in "xyz"}
    | {f"w{axis}": ("law", f"A force per length along {axis}.") for axis in "xyz"}
    | {
        "force": ("value", "A force along `direction`."),
        "direction": ("place", "up, down, left, right, an axis, an angle or a vector."),
        "torque": ("law", "A torque per length, about the member's axis."),
        "couple": ("law", "A bending couple per length, about local z."),
        "per": ("per", "Whether a distributed load is per member length or per projected length."),
        "axes": ("axes", "The axes that a load on a member is given in."),
        "pattern": ("value", "true: it acts on each of its members, spans or panels, or does not, whichever is worse."),
        "vehicle": ("value", "A factor on the file's `vehicle`, which stands wherever it makes each answer worst."),
        "floor": ("value", "A force per area, positive up, on each rectangle that beams enclose at `level`."),
        "carried_along": ("value", "The axis that the floor spans along; without it, it spans both ways."),
        "level": ("value|value[]", "The levels whose floors or diaphragms are loaded: 3, 1..4 or a list."),
        "line": ("value|value[]", "The grid lines that a floor load lies within, as in [A..C, 2..3]."),
        "self_weight": ("value", "A factor on the members' own weight."),
        "weight": ("value", "A weight that falls by `drop`."),
        "drop": ("value", "The height that the weight falls from."),
        "temperature": ("law|faces", "A temperature change, uniform or on two faces."),
        "strain": ("law", "An imposed strain; stretching is positive."),
        "curvature": ("law", "An imposed curvature in local x-y; sagging is positive."),
        "shrinkage": ("law", "A shortening strain, with the curvature that reinforcement gives it."),
        "remove": ("value", "A prop that is struck: the reverse of its reaction in the case `after`."),
        "after": ("value", "The case or combination that loaded the prop."),
        "misfit": ("value", "How much too long the member is."),
        "settlement": ("value|movement", "How far the ground under a support moves down, or in each direction."),
    },
)
CASE = Keys(
    "a case",
    {
        "loads": ("loads", "The loads, which act on the structure as the other keys change it."),
        "section": ("any_section", "Laid over the section of every member."),
        "sections": ("any_section{}", "Laid over the named sections."),
        "supports": ("case_support{}", "Added to the file's supports; none takes one away."),
        "hinges": ("value|value[]", "Added to the file's hinges."),
        "without": ("members", "The members that are not there yet."),
        "sustained": ("value", "The share of the loads that lasts, from 0 to 1, for creep."),
    },
)
FACES = Keys(
    "a temperature",
    {
        face: ("law", f"The temperature change of the {face} face.")
        for face in ("top", "bottom", "left", "right", "outer", "inner", "+y", "-y", "+z", "-z")
    },
)
_FORCES = {
    "reaction": ("place", "A direction, rx, ry, rz or total: what the support exerts on the structure."),
    "force": ("force", "An internal force."),
}
QUESTION = Keys(
    "a question",
    _POINT
    | _RANGE
    | _FORCES
    | {
        "name": ("value", "A name for the answer."),
        "case": (
            "value|value[]",
            "A case, a family, a list, or a pattern such as SLS*; without it, every one.",
        ),
        "deflection": ("deflection", "The largest movement across a member, from the line between its ends."),
        "along": ("value[]", "The nodes of a run of members, for `deflection`."),
        "spans": ("value|value[]|selector", "Members to gather into spans, for `deflection`."),
        "precamber": ("value", "The rise of a parabola that each span is built to, for `deflection`."),
        "drift": ("place", "A direction: how much more one end of a member moves than the other."),
        "stress": ("stress", "Tension is positive."),
        "face": ("face", "The fibre of a stress; without it, the one where it is largest in size."),
        "between": ("value[]", "Two nodes, for a relative movement."),
        "displacement": ("place", "A direction, total, or apart."),
        "rotation": ("rotation", "Of the cross-section, across a hinge (kink), or of a member's chord."),
        "energy": ("energy", "An energy of the whole structure."),
        "work": ("value[]", "Two cases: the first one's loads work through the second one's displacements."),
        "buckling": ("value", "n: the nth lowest factor on the loads at which the structure buckles."),
        "frequency": ("value", "n: the nth lowest natural frequency, with the downward loads as weights."),
        "unknown": ("value", "One of `unknowns`, or a Ritz coefficient."),
        "method": ("method", "The calculation to do and to show."),
        "expect": ("value", "The answer that `vwcalc check` looks for."),
        "tolerance": ("value", "How far from `expect` the answer may be, such as 0.5% or 0.02 mm."),
        "limit": ("value", "The largest size allowed, such as 20 mm or span/360."),
        "at_least": ("value", "The smallest size allowed, such as 3 Hz."),
    },
)

CONDITION = Keys(
    "a condition",
    {
        name: (key.shape, key.meaning)
        for name, key in QUESTION.items()
        if name not in ("unknown", "method", "expect", "tolerance", "limit", "at_least")
    }
    | {"equals": ("value", "The value that the answer must have.")},
)
REDUNDANT = Keys("a redundant", _POINT | _FORCES)
RITZ = Keys(
    "ritz",
    {
        "unknowns": ("value|value[]", "The names of the coefficients."),
        "shape": ("value|piece[]", "v(x), positive up, whole or in pieces."),
        "series": ("series", "A series to use in place of a shape."),
        "terms": ("value", "How many terms of the series."),
    },
)
PIECE = Keys("a piece of a shape", _RANGE | {"v": ("value", "v(x) on this stretch.")})
VEHICLE = Keys(
    "a vehicle",
    {
        "axles": ("value|value[]", "The axle loads, front first."),
        "spacing": ("value|value[]", "The gaps between them."),
    },
)
SIZE = Keys(
    "a size",
    {
        "member": ("members", "The members that it is for."),
        "profile": ("value", "Their profile, in place of that of their section."),
        "scale": ("value", "A factor on their area, stiffnesses and weight."),
    },
)
SIZING = Keys(
    "sizing",
    {
        "groups": ("value|members[]|members{}", "Lists of members that share one size; or section, group or member."),
        "fixed": ("members", "Members that stay as they are."),
        "min": ("value", "The smallest scale allowed, 0.01 by default; with `given`, nothing gets lighter."),
        "max": ("value", "The largest scale allowed; 1000 if not given."),
    },
)
EXERCISE = Keys(
    "an exercise",
    {
        "text": ("value|value[]", "What the student reads. {L} stands for the value of L."),
        "vary": ("names{}", "For each parameter, a list of values, or a range such as 4 m to 8 m step 0.5 m."),
    },
)
TEST = Keys(
    "a test",
    {
        "loads": ("value{}", "The load at each point."),
        "displacements": ("value{}", "The readings, each signed along the load at its point."),
    },
)
PREDICT = Keys("predict", {"loads": ("value{}", "The load at each point."), "held": ("names", "Points that are held.")})
