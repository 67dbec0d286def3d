Study:
  Title: Degrees
  Base:
    Geometry:
      Generator: Annulus
    Problem:
      Source: 1 + x
  Rows:
    Discretization/Degree: [2, 3]
  Columns:
    vertices:
      Solver/Primal Space: A
    inexact:
      Solver/Local Solver/Type: Fast Diagonalization
  Results: energy dofs.primal
