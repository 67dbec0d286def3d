# NAFEMS LE11: a cylinder, a taper and a sphere under thermal strain. x is the radius, y the axis.
Ieti:
  Geometry: {File: le11.g2}
  Discretization: {Degree: 4, Subdivisions: 16}
  Problem:
    Equation: Elasticity
    Axisymmetric: true
    Young Modulus: 210e9
    Poisson Ratio: 0.3
    Expansion: 2.3e-4
    Temperature: x + y
    Boundary Conditions:
      ends: {Sides: "0:1 2:2", Components: y}
  Output: {Probes: 1 0}
