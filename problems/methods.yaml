title: One propped cantilever by four methods
source: The curve v = w·x²·(L − x)·(3L − 2x)/(48·EI), from integrating EI·v⁗ = w with the four end conditions.
kind: beam
length: L
supports: {0: fixed, L: roller}
loads:
  - {wy: -w}
find:
  - {at: L/2, displacement: down, method: unit-load, expect: w*L^4/(192*EI)}
  - {at: L/2, displacement: down, method: castigliano, expect: w*L^4/(192*EI)}
  - {at: L/2, displacement: down, method: reference-beam, expect: w*L^4/(192*EI)}
  - {at: L, reaction: up, method: virtual-displacement, expect: 3*w*L/8}
