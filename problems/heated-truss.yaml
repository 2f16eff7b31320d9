title: Truss with a warmed chord and a long bar
source: >
  A unit load down at B gives n = 3/8 in AB and BC, and −3/4 in DE. Then Δ = Σ n·ΔL: 2·(3/8)·2.16 mm for the heat,
  and −(3/4)·e for a bar too long by e.
kind: truss
units: {force: kN, length: m, displacement: mm, temperature: C}
parameters: {e: 8 mm}
nodes: {A: [0, 0], B: [6, 0], C: [12, 0], D: [3, 4], E: [9, 4]}
section: {E: 200 GPa, A: 10 cm^2, alpha: 1.2e-5}
members: [AB, BC, DE, AD, DB, BE, EC]
supports: {A: pin, C: roller}
cases:
  heat: [{member: [AB, BC], temperature: 30}]
  misfit: [{member: DE, misfit: e}]
find:
  - {name: sag, case: heat, at: B, displacement: down, expect: 1.62}
  - {name: camber, case: misfit, at: B, displacement: up, expect: 3*e/4}
