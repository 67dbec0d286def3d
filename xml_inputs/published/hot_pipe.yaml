# A quarter of a pipe in plane strain, 100 degrees hot inside and 20 outside.
Ieti:
  Geometry: {File: hot_pipe.g2}
  Discretization: {Basis: NURBS, Degree: 3, Subdivisions: 16}
  Problem:
    Equation: Elasticity
    Young Modulus: 2e11
    Poisson Ratio: 0.3
    Expansion: 1.2e-5
    Boundary Conditions:
      symmetry: {Sides: "0:1 0:2", Components: n}
    Heat:
      Source: 0
      Boundary Conditions:
        inside: {Sides: "0:3", Value: 100}
        outside: {Sides: "0:4", Value: 20}
  Output: {Probes: 0.04 0; 0.03 0}
