title: Reciprocal work on a cantilever
source: The tip of a cantilever moves w·L⁴/(8·EI) under a uniform load, and P·L³/(3·EI) under a load at the tip.
kind: beam
length: L
supports: {0: fixed}
cases:
  uniform: [{wy: -w}]
  tip: [{at: L, fy: -P}]
find:
  - {case: tip, at: L, displacement: down, expect: P*L^3/(3*EI)}
  - {case: tip, at: L, rotation: cw, expect: P*L^2/(2*EI)}
  - {work: [tip, uniform], expect: P*w*L^4/(8*EI)}
  - {case: tip, energy: strain, expect: P^2*L^3/(6*EI)}
