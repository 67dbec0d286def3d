# NAFEMS T4: a plate that is 100 degrees hot at one edge, and cooled by air of 0 degrees at two.
Ieti:
  Geometry: {File: t4.g2, Splits: 1}
  Discretization: {Degree: 3, Subdivisions: 32}
  Problem:
    Diffusion: 52
    Source: 0
    Boundary Conditions:
      hot: {Sides: "0:3", Value: 100}
      air: {Type: Robin, Sides: "0:2 0:4", Coefficient: 750}
  Output: {Probes: 0.6 0.2}
