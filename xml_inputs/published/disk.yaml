# A quarter of the unit disk between two opposite forces of size 1. The quarter bears half of one.
Ieti:
  Geometry: {File: disk.g2}
  Discretization: {Degree: 3, Subdivisions: 16}
  Problem:
    Equation: Elasticity
    Plane: Stress
    Young Modulus: 1
    Poisson Ratio: 0.3
    Boundary Conditions:
      symmetry: {Where: x * y < 1e-9, Components: n}
      press: {Type: Force, Points: 0 1, Value: 0; -0.5}
  Output: {Probes: 0 0; 1 0}
