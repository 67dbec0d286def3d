Ieti:
  Geometry:
    Generator: Hook
  Discretization:
    Degree: 2
    Subdivisions: 1
  Problem:
    Equation: Elasticity
    Young Modulus: 210e3
    Poisson Ratio: 0.3
    Body Force: 0; 0.2; -1
    Boundary Conditions:
      shank:
        Sides: shank
        Components: x y z
      load:
        Type: Pressure
        Sides: inner
        Value: 2 + x
      bed:
        Type: Robin
        Sides: tip
        Coefficient: 50
  Solver:
    Belos:
      Convergence Tolerance: 1e-9
  Output:
    Probes: 1.5 0.01 1.24
