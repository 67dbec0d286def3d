# NAFEMS T3: a steel wall whose one face follows a sine in time, while the other stays at 0 degrees.
Ieti:
  Geometry: {File: wall.g2, Splits: 1}
  Discretization: {Degree: 4, Direction Subdivisions: "{32, 1}"}
  Analysis: {Type: Transient, End Time: 32, Time Step: 0.1, Output Interval: 1}
  Problem:
    Diffusion: 35
    Capacity: 7200 * 440.5
    Source: 0
    Boundary Conditions:
      cold: {Sides: "0:1"}
      heated: {Sides: "0:2", Value: 100 * sin(pi * t / 40)}
  Output: {Probes: 0.08 0.005}
