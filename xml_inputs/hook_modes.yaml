# The lowest natural frequencies of the crane hook of hook.xml. With centimetres and newtons, the
# density is in units of 100 kg, and the frequencies are in hertz.
Ieti:
  Geometry: {Generator: Hook}
  Discretization: {Degree: 3, Subdivisions: 2}
  Analysis: {Type: Modes, Modes: 6}
  Problem:
    Equation: Elasticity
    Young Modulus: 21e6
    Poisson Ratio: 0.3
    Density: 7.85e-5
    Boundary Conditions:
      nut: {Type: Dirichlet, Sides: shank}
