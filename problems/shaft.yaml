title: Stepped shaft
source: The twist is Σ T·L/(G·J), with J = π·d⁴/32. The thick part carries 3 kN·m, and the thin part 1 kN·m.
kind: beam
units: {force: kN, length: m}
length: 2
section: {G: 80 GPa, shape: circle, diameter: 60 mm}
segments:
  - {from: 0, to: 1.2, section: {diameter: 80 mm}}
supports: {0: fixed}
loads:
  - {at: 1.2, mx: 2}
  - {at: 2, mx: 1}
find:
  - {at: 2, rotation: x, expect: 32*(3*1.2/0.08^4 + 0.8/0.06^4)/(80e6*pi)}
