title: Simple span under a uniform load
source: The standard results, from integrating EI·v″ = w·x·(L − x)/2 twice.
kind: beam
length: L
section: {E: E, I: I}
supports: {0: pin, L: roller}
loads:
  - {wy: -w}
find:
  - {at: L/2, displacement: down, expect: 5*w*L^4/(384*E*I)}
  - {at: x, displacement: up, expect: -w*x*(L^3 - 2*L*x^2 + x^3)/(24*E*I)}
