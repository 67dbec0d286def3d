# Cook's membrane: a tapered panel, clamped at one end and sheared at the other.
Ieti:
  Geometry: {File: cook.g2, Splits: 2}
  Discretization: {Degree: 4, Subdivisions: 16}
  Problem:
    Equation: Elasticity
    Plane: Stress
    Young Modulus: 1
    Poisson Ratio: 1/3
    Boundary Conditions:
      wall: {Sides: "0:1"}
      shear: {Type: Force, Sides: "0:2", Value: 0; 1}
  Output: {Probes: 48 52}
