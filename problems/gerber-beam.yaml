title: Cantilever that carries a span on a hinge
source: >
  The suspended span puts 18 kN on the hinge. With the triangular load, 12 kN/m at the wall, the cantilever's tip
  moves P·a³/(3·EI) + w·a⁴/(30·EI) = (384 + 102.4)/EI.
kind: beam
units: {force: kN, length: m, displacement: mm}
nodes: {A: 0, B: 4, C: 10}
section: {EI: 40000}
hinges: [B]
supports: {A: fixed, C: roller}
loads:
  - {from: A, to: B, wy: [-12, 0]}
  - {from: B, to: C, wy: -6}
find:
  - {at: B, displacement: down, expect: 12.16}
  - {at: B, rotation: kink}
