title: Tripod
source: Each leg is 5 m long and rises 4 m, so it carries N = −(5/12)·P, and Δ = 3·N²·L/(P·EA).
kind: space-truss
units: {force: kN, length: m, displacement: mm}
nodes:
  A: [3*cos(30 deg), 0, 3*sin(30 deg)]
  B: [3*cos(150 deg), 0, 3*sin(150 deg)]
  C: [0, 0, -3]
  D: [0, 4, 0]
section: {EA: 100000}
members: [AD, BD, CD]
supports: {A: pin, B: pin, C: pin}
loads:
  - {at: D, fy: -96}
find:
  - {at: D, displacement: down, expect: 2.5}
