# NAFEMS LE10: a quarter of a thick elliptic plate under pressure, held along the middle of its rim.
Ieti:
  Geometry: {File: le10.g2}
  Discretization: {Degree: 3, Direction Subdivisions: [12, 6, 2]}
  Problem:
    Equation: Elasticity
    Young Modulus: 210e9
    Poisson Ratio: 0.3
    Boundary Conditions:
      symmetry: {Sides: "0:1 0:2 1:1 1:2", Components: n}
      rim: {Sides: "0:4 1:4", Components: x y}
      middle: {Edges Where: abs(z - 0.3) < 1e-9 && (x / 3.25)^2 + (y / 2.75)^2 > 0.999, Components: z}
      top: {Type: Pressure, Sides: "1:6", Value: 1e6}
  Output: {Probes: 2 0 0.6}
