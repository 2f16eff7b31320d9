"""Each peer as a script that prints one answer:  python peers.py pynite|opensees|sympy ARGUMENTS."""

import sys

from models import GRAVITY, WIND, A, E, G, I, J, frame


def pynite(bays, storeys):
    from Pynite import FEModel3D

    model, fe = frame(int(bays), int(storeys)), FEModel3D()
    fe.add_material("steel", E, G, 0.25, 0)
    fe.add_section("section", A, I, I, J)
    for n, point in enumerate(model.nodes):
        fe.add_node(f"N{n}", *point)
        held = n in model.bases
        fe.def_support(f"N{n}", held, held, True, True, True, held)
    for m, (a, b) in enumerate(model.beams + model.columns):
        fe.add_member(f"M{m}", f"N{a}", f"N{b}", "steel", "section")
    for m in range(len(model.beams)):
        fe.add_member_dist_load(f"M{m}", "FY", GRAVITY, GRAVITY)
    for n in model.pushed:
        fe.add_node_load(f"N{n}", "FX", WIND)
    fe.analyze_linear(check_stability=False)
    return fe.nodes[f"N{model.corner}"].DX["Combo 1"]


def opensees(bays, storeys, deep, system):
    import openseespy.opensees as ops

    model = frame(int(bays), int(storeys), int(deep))
    size, freedoms, section = (2, 3, (A, E, I)) if model.is_plane else (3, 6, (A, E, G, J, I, I))
    ops.model("basic", "-ndm", size, "-ndf", freedoms)
    for n, point in enumerate(model.nodes):
        ops.node(n + 1, *map(float, point[:size]))
    for n in model.bases:
        ops.fix(n + 1, *[1] * freedoms)
    for tag, local_z in ((1, (0.0, 1.0, 0.0)), (2, (0.0, 0.0, 1.0))):
        ops.geomTransf("Linear", tag, *(() if model.is_plane else local_z))
    for m, (a, b) in enumerate(model.beams + model.columns):
        ops.element("elasticBeamColumn", m + 1, a + 1, b + 1, *section, 1 if m < len(model.beams) else 2)
    ops.timeSeries("Constant", 1)
    ops.pattern("Plain", 1, 1)
    across = (float(GRAVITY),) if model.is_plane else (0.0, float(GRAVITY))
    ops.eleLoad("-range", 1, len(model.beams), "-type", "-beamUniform", *across)
    for n in model.pushed:
        ops.load(n + 1, float(WIND), *[0.0] * (freedoms - 1))
    ops.system(system)
    ops.numberer("RCM")
    ops.constraints("Plain")
    ops.integrator("LoadControl", 1.0)
    ops.algorithm("Linear")
    ops.analysis("Static")
    ops.analyze(1)
    return ops.nodeDisp(model.corner + 1, 1)


def sympy(spans):
    from sympy import symbols
    from sympy.physics.continuum_mechanics.beam import Beam

    (L, modulus, inertia, w, P), spans = symbols("L E I w P", positive=True), int(spans)
    beam, reactions = Beam(spans * L, modulus, inertia), symbols(f"R0:{spans + 1}")
    for n, reaction in enumerate(reactions):
        beam.apply_load(reaction, n * L, -1)
    beam.apply_load(-w, 0, 0)
    beam.apply_load(-P, L / 2, -1)
    beam.bc_deflection = [(n * L, 0) for n in range(spans + 1)]
    beam.solve_for_reaction_loads(*reactions)
    return beam.deflection().subs(beam.variable, L / 2).factor()


if __name__ == "__main__":
    print({"pynite": pynite, "opensees": opensees, "sympy": sympy}[sys.argv[1]](*sys.argv[2:]))
