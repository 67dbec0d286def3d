# A cantilever under a parabolic shear at its tip. One pin bears all of it.
Ieti:
  Geometry: {File: cantilever.g2}
  Discretization: {Degree: 1, Direction Subdivisions: [20, 4]}
  Problem:
    Equation: Elasticity
    Plane: Stress
    Young Modulus: 2.068e11
    Poisson Ratio: 0.29
    Boundary Conditions:
      wall: {Sides: "0:1", Components: x}
      pin: {Points: 0 0, Components: y}
      tip: {Type: Neumann, Sides: "0:2", Value: 0; 9.375e7 * y * (0.4 - y)}
