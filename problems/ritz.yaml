title: Simple span by a sine series
source: Term n of the series has the amplitude 2·P·L³/(n⁴·π⁴·EI) for odd n, so three terms give (1 + 1/81) of the first.
kind: beam
length: L
supports: {0: pin, L: roller}
loads:
  - {at: L/2, fy: -P}
ritz: {series: sine, terms: 3}
find:
  - {unknown: a1, expect: -2*P*L^3/(pi^4*EI)}
  - {at: L/2, displacement: down, method: ritz, expect: (82/81)*2*P*L^3/(pi^4*EI)}
