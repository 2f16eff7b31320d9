title: Warren truss under one load
source: >
  Joint equilibrium gives n = 3/8 in AB and BC, −3/4 in DE and ±5/8 in the four diagonals, so
  Δ = P·Σ n²·L/EA = P·(103/8 m)/EA. For `vwcalc size`, the least volume is P·(Σ L·|n|)²/(E·Δ), with Σ L·|n| = 21.5 m.
kind: truss
units: {force: kN, length: m, displacement: mm}
nodes: {A: [0, 0], B: [6, 0], C: [12, 0], D: [3, 4], E: [9, 4]}
section: {E: 200 GPa, A: 10 cm^2}
members: [AB, BC, DE, AD, DB, BE, EC]
supports: {A: pin, C: roller}
loads:
  - {at: B, fy: -120}
find:
  - {name: sag, at: B, displacement: down, expect: 7.725, limit: 10 mm}
  - {member: DE, force: axial, expect: -90}
