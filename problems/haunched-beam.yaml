title: Haunched cantilever
source: >
  The depth falls from 2h to h over the first half. With s from the tip, Δ = P·∫ s²/EI ds. The uniform half gives
  P·a³/(3·EI₀) and the haunch P·a³·ln 2/EI₀, where a = 2 m and EI₀ = 20250 kN·m².
kind: beam
units: {force: kN, length: m, displacement: mm}
length: 4
section: {E: 30 GPa, shape: rectangle, width: 300 mm, depth: 300 mm}
segments:
  - {from: 0, to: 2, section: {depth: [600 mm, 300 mm]}}
supports: {0: fixed}
loads:
  - {at: 4, fy: -20}
find:
  - {at: 4, displacement: down, expect: 1000*20*8*(1/3 + log(2))/20250}
