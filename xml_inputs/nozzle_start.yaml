# The first three seconds of the rocket nozzle of nozzle.yaml: its wall heats up while the gas
# temperature follows a table. SI units.
Ieti:
  Geometry: {Generator: Nozzle}
  Discretization: {Degree: 2, Element Size: 0.004}
  Analysis: {Type: Transient, End Time: 3, Time Step: 0.02, Output Interval: 0.06}
  Problem:
    Tables: {flame: 0 293; 0.2 2800; 2 2800; 2.2 293}
    Source: 0
    Initial Value: 293
    Materials:
      copper: {Patches: 0-17, Diffusion: 380, Capacity: 8960 * 385}
      nickel: {Patches: 18-29, Diffusion: 80, Capacity: 8900 * 440}
    Boundary Conditions:
      cuts: {Type: Periodic, Sides: start, Partner Sides: end}
      gas:
        Type: Robin
        Sides: gas
        Coefficient: 600 + 1400 * exp(-((z - 0.046) / 0.02)^2)
        Value: (600 + 1400 * exp(-((z - 0.046) / 0.02)^2)) * flame(t)
      water: {Type: Robin, Sides: coolant, Coefficient: 30000, Value: 30000 * 293}
  Output:
    Probes: -0.025 0.025 0.046
