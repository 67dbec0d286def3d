# A thick cylinder under inner pressure, between two walls. x is the radius, y the axis.
Ieti:
  Geometry: {File: cylinder.g2}
  Discretization: {Degree: 4, Direction Subdivisions: [4, 2]}
  Problem:
    Equation: Elasticity
    Axisymmetric: true
    Young Modulus: 2.05e11
    Poisson Ratio: 0.29
    Boundary Conditions:
      ends: {Sides: "0:3 0:4", Components: y}
      bore: {Type: Pressure, Sides: "0:1", Value: 1e6}
  Output: {Probes: 1 2}
