# A damped bar, clamped at one end, that is released from rest in the shape of its first mode.
Ieti:
  Geometry: {File: bar.g2, Splits: 1}
  Discretization: {Degree: 4, Direction Subdivisions: "{8, 1}"}
  Analysis: {Type: Transient, End Time: 2.3, Time Step: 0.001, Output Interval: 0.02}
  Problem:
    Equation: Elasticity
    Young Modulus: 8
    Poisson Ratio: 0
    Density: 2
    Mass Damping: 0.2
    Stiffness Damping: 0.02
    Initial Value: sin(pi * x / 2); 0
    Boundary Conditions:
      wall: {Sides: "0:1"}
  Output: {Probes: 1 0.1}
