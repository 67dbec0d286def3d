# NAFEMS LE1: a quarter of an elliptic membrane with a hole, pulled at its rim.
Ieti:
  Geometry: {File: le1.g2, Splits: 1}
  Discretization: {Degree: 4, Subdivisions: 16}
  Problem:
    Equation: Elasticity
    Plane: Stress
    Young Modulus: 210e9
    Poisson Ratio: 0.3
    Boundary Conditions:
      symmetry: {Sides: "0:1 0:2", Components: n}
      pull: {Type: Pressure, Sides: "0:4", Value: -10e6}
  Output: {Probes: 2 0}
