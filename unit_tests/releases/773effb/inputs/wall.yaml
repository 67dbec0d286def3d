Ieti:
  Geometry:
    File: converted_wall.xml
    Splits: 1
  Discretization:
    Patch Degrees: [2, 3, 2]
    Patch Subdivisions: [3, 2, 4]
  Problem:
    Equation: Elasticity
    Plane: Stress
    Young Modulus: "patch == 0 ? 30 : 200"
    Poisson Ratio: 0.2
    Body Force: 0.1; -1
    Boundary Conditions:
      ground:
        Sides: "0:3"
      ledge:
        Type: Neumann
        Where: abs(y - 1) < 1e-9
        Value: 0.5; -2
  Solver:
    Belos:
      Convergence Tolerance: 1e-10
  Output:
    Probes: 0.4 1.6; 2.3 0.7; 2.5 1.5
