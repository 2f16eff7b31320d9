title: Floor beam with cases and a limit
source: >
  5·w·L⁴/(384·EI) for the uniform load and P·L³/(48·EI) for the central one, with EI = 16800 kN·m²; the service
  case is their sum.
kind: beam
units: {force: kN, length: m, displacement: mm}
parameters: {L: 6 m, P: 20 kN}
length: L
section: {E: 210 GPa, I: 8000 cm^4, A: 53 cm^2}
supports: {0: pin, L: roller}
cases:
  dead: [{wy: -8}]
  live: [{at: L/2, fy: -P}]
combinations: {service: dead + live}
find:
  - {name: sag, case: service, at: max, displacement: down, limit: span/360,
     expect: 5*(8 kN/m)*L^4/(384*16800 kN*m^2) + P*L^3/(48*16800 kN*m^2)}
  - {name: moment, at: max, force: moment}
