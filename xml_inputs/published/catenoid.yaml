# A soap film between two rings. Its height solves the minimal surface equation.
Ieti:
  Geometry: {Generator: Annulus, Patches: 4 2}
  Discretization: {Degree: 3, Subdivisions: 8}
  Problem:
    Diffusion: 1 / sqrt(1 + gradu^2)
    Source: 0
    Boundary Conditions:
      inside: {Sides: inner, Value: 0.6989216}
      outside: {Sides: outer}
  Output: {Probes: 1.25 0}
