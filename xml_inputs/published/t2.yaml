# NAFEMS T2: a wall with one face at 1000 K, whose other face radiates to surroundings of 300 K.
Ieti:
  Geometry: {File: wall.g2, Splits: 1}
  Discretization: {Degree: 2, Subdivisions: 2}
  Problem:
    Diffusion: 55.6
    Source: 0
    Boundary Conditions:
      hot: {Sides: "0:1", Value: 1000}
      outside: {Type: Radiation, Sides: "0:2", Coefficient: 0.98 * 5.67e-8, Ambient: 300}
  Output: {Probes: 0.1 0.005}
