"""The lowest natural frequencies of a steel crane hook, and a picture of its modes.

With centimetres and newtons, the density is in units of 100 kg.
"""

import matplotlib.pyplot as plt

import ieti

solution = ieti.solve({
    "Geometry": {"Generator": "Hook"},
    "Discretization": {"Degree": 3, "Subdivisions": 2},
    "Problem": {"Equation": "Elasticity", "Young Modulus": 21e6, "Density": 7.85e-5,
                "Boundary Conditions": {"nut": {"Sides": "shank"}}},
    "Analysis": {"Type": "Modes", "Modes": 3},
})
figure, axes = plt.subplots(1, 3, figsize=(12, 5), layout="tight")
for ax, mode, frequency in zip(axes, solution.modes, solution.results["frequencies"]):
    print(f"{frequency:.2f} Hz")
    mode.plot(ax)
    ax.set_title(f"{frequency:.0f} Hz")
figure.savefig("modes.png")
