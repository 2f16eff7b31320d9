title: Fixed portal in the wind
source: >
  Slope-deflection, with k = (Ib/L)/(Ic/h) = 4/3. The sway is H·h³·(3k + 2)/(12·E·Ic·(6k + 1)), and each base moment
  is H·h·(3k + 1)/(2·(6k + 1)).
kind: frame
units: {force: kN, length: m, displacement: mm}
nodes: {A: [0, 0], B: [0, 4], C: [6, 4], D: [6, 0]}
section: {E: 200 GPa, I: 1e-4}
members:
  AB: [A, B]
  BC: {from: B, to: C, section: {I: 2e-4}}
  CD: [C, D]
supports: {A: fixed, D: fixed}
loads:
  - {at: B, fx: 45}
find:
  - {name: sway, at: B, displacement: right, expect: 8}
  - {at: A, reaction: rz, expect: 50}
