title: Semicircular arch on two pins
source: >
  H = ∫ M₀·y ds / ∫ y² ds = P/π. The crown's deflection is the integral of M²/(P·EI) with
  M = P·R·((1 − cos θ)/2 − sin θ/π).
kind: frame
nodes: {A: [-R, 0], C: [0, R], B: [R, 0]}
members:
  AC: {from: A, to: C, arc: {centre: [0, 0]}}
  CB: {from: C, to: B, arc: {centre: [0, 0]}}
supports: {A: pin, B: pin}
loads:
  - {at: C, fy: -P}
find:
  - {name: thrust, at: A, reaction: right, expect: P/pi}
  - {at: C, displacement: down, expect: (3*pi/8 - 1 - 1/(2*pi))*P*R^3/EI}
