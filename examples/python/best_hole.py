"""Finds the elliptic hole of a given area that stresses a pulled plate least.

The plate is pulled twice as hard along x as along y. In an infinite plate the best hole has its
axes in that ratio too, and the stress is then 3 all along its rim.
"""

import numpy as np
from scipy.optimize import minimize_scalar

import ieti

HALF_WIDTH = 30
PARAMETERS = {
    "Discretization": {"Basis": "NURBS", "Target Error": 2e-5},
    "Problem": {
        "Equation": "Elasticity",
        "Plane": "Stress",
        "Boundary Conditions": {
            "symmetry": {"Sides": ["0:3", "1:4"], "Components": "n"},
            "right": {"Type": "Neumann", "Sides": "0:2", "Value": [2, 0]},
            "top": {"Type": "Neumann", "Sides": "1:2", "Value": [0, 1]},
        },
    },
}


def quarter_plate(axes: list[float]) -> list[ieti.Patch]:
    """Two patches, which meet on the diagonal. u runs outward, and v along the hole."""
    tangent, diagonal = np.tan(np.pi / 8), 0.5**0.5
    hole = np.array([[1, 0], [1, tangent], [diagonal, diagonal]])
    side = HALF_WIDTH * np.array([[1, 0], [1, 0.5], [1, 1]])
    weights = np.array([[1, np.cos(np.pi / 8), 1], [1, 1, 1]])
    return [ieti.Patch(np.array([axes * hole, side]), weights=weights),
            ieti.Patch(np.array([axes * np.flip(hole), np.flip(side)]), weights=weights)]


def peak_stress(ratio: float) -> float:
    axes = [ratio**0.5, ratio**-0.5]
    angles = np.linspace(0, np.pi / 2, 91)
    rim = axes * np.column_stack([np.cos(angles), np.sin(angles)])
    return float(ieti.solve(PARAMETERS, quarter_plate(axes)).von_mises(rim).max())


best = minimize_scalar(peak_stress, bounds=(1, 4), method="bounded", options={"xatol": 1e-3})
print(f"circle: peak stress {peak_stress(1):.3f}")
print(f"best: ratio {best.x:.3f}, peak stress {best.fun:.3f}")
