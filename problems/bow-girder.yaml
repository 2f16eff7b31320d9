title: Quarter-circle bow girder
source: >
  From the free end, M = P·R·sin θ and T = P·R·(1 − cos θ), so the tip moves P·R³·(π/(4·EI) + (3π/4 − 2)/GJ).
kind: grid
units: {force: kN, length: m, displacement: mm}
nodes: {A: [0, 3], B: [3, 0]}
section: {EI: 27000, GJ: 13500}
members:
  AB: {from: A, to: B, arc: {centre: [0, 0]}}
supports: {A: fixed}
loads:
  - {at: B, fy: -10}
find:
  - {at: B, displacement: down, expect: 10*(pi/4 + 2*(3*pi/4 - 2))}
