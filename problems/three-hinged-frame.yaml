title: Three-hinged gable under snow
source: Statics. Each support carries half of the 120 kN, and moments about the crown give the thrust w·L²/(8·f).
kind: frame
units: {force: kN, length: m, displacement: mm}
nodes: {A: [0, 0], B: [0, 4], C: [6, 6], D: [12, 4], E: [12, 0]}
section: {E: 210 GPa, I: 40000 cm^4, A: 100 cm^2}
members: [AB, BC, CD, DE]
hinges: [C]
supports: {A: pin, E: pin}
loads:
  - {member: [BC, CD], wy: -10, per: projection}
find:
  - {name: thrust, at: A, reaction: right, expect: 30}
  - {name: knee, member: AB, at: B, force: moment, expect: -120}
  - {name: crown, at: C, displacement: down, limit: 40 mm}
