# A quarter of a water-cooled rocket nozzle: a copper liner with ribs, in a nickel jacket. The heat
# problem is solved first, and its temperature strains the wall. SI units.
Ieti:
  Geometry:
    Generator: Nozzle
  Discretization:
    Degree: 3
    Element Size: 0.004
  Problem:
    Equation: Elasticity
    Reference Temperature: 293
    Materials:
      copper: {Patches: 0-17, Young Modulus: 120e9, Poisson Ratio: 0.34, Expansion: 17e-6}
      nickel: {Patches: 18-29, Young Modulus: 200e9, Poisson Ratio: 0.31, Expansion: 13e-6}
    Boundary Conditions:
      flange: {Type: Dirichlet, Sides: inlet, Components: n}
      cuts: {Type: Periodic, Sides: start, Partner Sides: end}
      gas: {Type: Pressure, Sides: gas, Value: 2e6 / (1 + exp((z - 0.046) / 0.01))}
      water: {Type: Pressure, Sides: coolant, Value: 3e6}
    Heat:
      Source: 0
      Materials:
        copper: {Patches: 0-17, Diffusion: 380}
        nickel: {Patches: 18-29, Diffusion: 80}
      Boundary Conditions:
        cuts: {Type: Periodic, Sides: start, Partner Sides: end}
        # Value is Coefficient times the fluid's temperature. The gas heats most in the throat.
        gas:
          Type: Robin
          Sides: gas
          Coefficient: 600 + 1400 * exp(-((z - 0.046) / 0.02)^2)
          Value: (600 + 1400 * exp(-((z - 0.046) / 0.02)^2)) * 2800
        water: {Type: Robin, Sides: coolant, Coefficient: 30000, Value: 30000 * 293}
  Output:
    Probes: -0.025 0.025 0.046
