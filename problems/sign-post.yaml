title: Sign post in the wind
source: >
  The arm and the post bend as cantilevers and the post twists, so Δ = P·(a³ + h³)/(3·EI) + P·a²·h/GJ.
kind: space-frame
units: {force: kN, length: m, displacement: mm}
nodes: {A: [0, 0, 0], B: [0, 6, 0], C: [3, 6, 0]}
section: {EI: 9000, EIy: 9000, GJ: 6750}
members: [AB, BC]
supports: {A: fixed}
loads:
  - {at: C, fz: 2}
find:
  - {at: C, displacement: z, expect: 34}
