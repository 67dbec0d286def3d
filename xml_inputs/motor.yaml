# The cross-section of a switched reluctance motor with six stator and four rotor poles, deep in
# saturation. One phase carries current, and its poles half overlap the rotor's. SI units.
#
# The solution is the vector potential, and its level lines are the field lines. So gradu is the flux
# density B, the diffusion is the reluctivity H / B, and the source is the current density.
#
# The patches form five rings of 24, from the shaft outwards.
Ieti:
  Geometry: {File: motor.g2}
  Discretization: {Degree: 2, Subdivisions: 8}
  Problem:
    Tables: {H: motor_steel.csv}
    Diffusion: 1 / (4e-7 * pi)
    Source: 0
    Materials:
      rotor: {Patches: 0-23 25-26 31-32 37-38 43-44, Diffusion: H(gradu) / gradu}
      stator: {Patches: 72-73 76-77 80-81 84-85 88-89 92-93 96-119, Diffusion: H(gradu) / gradu}
      coils up: {Patches: 74 83, Source: 1.2e7}
      coils down: {Patches: 86 95, Source: -1.2e7}
  Output:
    Probes: 0.038 0; 0 0.051
