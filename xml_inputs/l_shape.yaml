# An L of three squares. The gradient is singular at its re-entrant corner, and the mesh grades toward it.
Ieti:
  Geometry: {File: l_shape.g2}
  Discretization: {Target Error: 1e-3}
  Problem:
    Source: 0
    Exact Solution: (x^2 + y^2)^(1/3) * cos(2/3 * atan2(y - x, x + y))
    Boundary Conditions:
      rim: {Sides: all, Value: "(x^2 + y^2)^(1/3) * cos(2/3 * atan2(y - x, x + y))"}
  Output: {Show Mesh: true}
