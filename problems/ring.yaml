title: Ring squeezed across a diameter
source: >
  A quadrant by symmetry has M = P·R·(1/π − sin θ/2), from the load. The loaded diameter shortens by
  (π/4 − 2/π)·P·R³/EI, and the other grows by (2/π − 1/2)·P·R³/EI.
kind: frame
nodes: {S: [0, -R], E: [R, 0], N: [0, R], W: [-R, 0]}
members:
  SE: {from: S, to: E, arc: {centre: [0, 0]}}
  EN: {from: E, to: N, arc: {centre: [0, 0]}}
  NW: {from: N, to: W, arc: {centre: [0, 0]}}
  WS: {from: W, to: S, arc: {centre: [0, 0]}}
supports: {S: fixed}
loads:
  - {at: N, fy: -P}
find:
  - {at: N, displacement: down, expect: (pi/4 - 2/pi)*P*R^3/EI}
  - {between: [E, W], displacement: apart, expect: (2/pi - 1/2)*P*R^3/EI}
