# The part of a pipe under pressure that lies between 20 and 70 degrees, on rollers, in plane strain.
Ieti:
  Geometry: {File: sector.g2}
  Discretization: {Basis: NURBS, Degree: 3, Subdivisions: 8}
  Problem:
    Equation: Elasticity
    Young Modulus: 1
    Poisson Ratio: 0.3
    Boundary Conditions:
      rollers: {Sides: "0:1 0:2", Components: n}
      bore: {Type: Pressure, Sides: "0:3", Value: 1}
