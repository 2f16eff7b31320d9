title: The force in a new prop, from one load test
source: >
  The test gives f(B, B) = 0.5 and f(A, B) = 0.2 mm/kN, and by Maxwell f(B, A) is the same. The prop must undo
  30·0.2 mm.
kind: measured
units: {force: kN, length: mm}
tests:
  - {loads: {B: 10}, displacements: {A: 2, B: 5}}
predict:
  loads: {A: 30}
  held: [B]
find:
  - {at: B, reaction: along, expect: -12}
