title: Two bars that follow a power law
source: >
  Each bar carries N = 5P/8 and stretches by e = (N/b)². With n = 5/8, Δ = 2·n·e. A bar stores N·e/(c + 1), and its
  complementary energy is c times that.
kind: truss
nodes: {A: [-3*a, 4*a], B: [3*a, 4*a], C: [0, 0]}
section: {power_law: {b: b, c: 1/2}}
members: [AC, BC]
supports: {A: pin, B: pin}
loads:
  - {at: C, fy: -P}
find:
  - {at: C, displacement: down, expect: 125*P^2/(256*b^2)}
  - {at: C, displacement: down, method: castigliano, expect: 125*P^2/(256*b^2)}
  - {energy: strain, expect: 125*P^3/(384*b^2)}
  - {energy: complementary, expect: 125*P^3/(768*b^2)}
