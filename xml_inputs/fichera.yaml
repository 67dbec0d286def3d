# The Fichera corner: a cube less one octant, evenly heated and cold all over its boundary. The gradient is
# singular along three edges and where they meet.
Ieti:
  Geometry: {File: fichera.g2}
  Discretization: {Target Error: 1e-2}
  Problem:
    Source: 1
    Boundary Conditions:
      skin: {Sides: all}
  Output: {Show Mesh: true}
