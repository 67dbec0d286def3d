Ieti:
  Geometry:
    File: converted_flower.xml
  Discretization:
    Degree: 2
    Subdivisions: 3
    Basis: NURBS
  Problem:
    Diffusion: "x < 0 ? 1 : 4"
    Source: 1 + y
    Boundary Conditions:
      rim:
        Sides: rim
        Value: x
      holes:
        Type: Neumann
        Sides: holes
        Value: 0.5*nx
  Solver:
    Method: BDDC
    Scaling: Deluxe
    Krylov Method: GMRES
    Local Solver:
      Type: KLU2
    Belos:
      Convergence Tolerance: 1e-10
      Num Blocks: 50
