title: Two spans, with the support moment as the redundant
source: >
  The three-moment equation gives M = −w·L²/8 over the middle support under load, and 3·EI·d/L² when it settles by d.
kind: beam
length: 2*L
supports: {0: pin, L: roller, 2*L: roller}
cases:
  load: [{wy: -w}]
  settlement: [{at: L, settlement: d}]
redundants: [{at: L, force: moment}]
find:
  - {case: load, at: L, force: moment, expect: -w*L^2/8}
  - {case: settlement, at: L, force: moment, expect: 3*EI*d/L^2}
