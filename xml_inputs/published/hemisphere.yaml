# Heat flows through a hollow hemisphere with the radii 1 and 2. Its section touches the axis.
Ieti:
  Geometry: {File: hemisphere.g2}
  Discretization: {Degree: 3, Subdivisions: 8}
  Problem:
    Axisymmetric: true
    Source: 0
    Boundary Conditions:
      inside: {Sides: "0:3", Value: 1}
      outside: {Sides: "0:4", Value: 0}
  Output: {Probes: 0.9 1.2}
