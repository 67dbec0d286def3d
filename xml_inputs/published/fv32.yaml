# NAFEMS FV32: the natural frequencies of a tapered membrane that is clamped at its wide end.
Ieti:
  Geometry: {File: fv32.g2, Splits: 1}
  Discretization: {Degree: 3, Direction Subdivisions: "{16, 8}"}
  Analysis: {Type: Modes, Modes: 6}
  Problem:
    Equation: Elasticity
    Plane: Stress
    Young Modulus: 200e9
    Poisson Ratio: 0.3
    Density: 8000
    Boundary Conditions:
      root: {Sides: "0:1"}
