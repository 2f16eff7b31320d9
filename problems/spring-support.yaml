title: Cantilever propped by a spring
source: The spring's force R closes the gap, w·L⁴/(8·EI) = R·(L³/(3·EI) + 1/k), so R = 12 kN.
kind: beam
units: {force: kN, length: m, displacement: mm}
length: 6
section: {EI: 36000}
supports: {0: fixed, 6: {springs: {y: 1000}}}
loads:
  - {wy: -8}
find:
  - {at: 6, reaction: up, expect: 12}
  - {at: 6, displacement: down, expect: 12}
