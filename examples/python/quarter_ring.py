"""From arrays to a picture: the temperature in a quarter of a ring."""

import matplotlib.pyplot as plt
import numpy as np

import ieti

arc = np.array([[1, 0], [1, 1], [0, 1]])
ring = ieti.Patch([arc, 2 * arc], weights=[[1, 0.5**0.5, 1]] * 2)
problem = {"Source": lambda x: np.sin(3 * x[:, 0]) * x[:, 1]}
solution = ieti.solve({"Problem": problem, "Discretization": {"Target Error": 1e-4}}, ring)
print(solution, solution([[1.0, 1.0], [0.5, 1.5]]))
solution.plot()
plt.savefig("ring.png")
