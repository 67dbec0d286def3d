#!/usr/bin/env python3
"""Plots the condition numbers in a CSV file of ieti-study against H/h or the degree."""

import argparse
import csv
import math
import sys
from collections import defaultdict

from matplotlib import rcParams
from matplotlib.figure import Figure

MESH, DEGREE, CONDITION = "elements_per_patch_side", "Discretization/Degree", "condition_estimate"
Curves = dict[str, list[tuple[float, float]]]


def read_curves(path: str) -> tuple[str, dict[str, Curves]]:
    """The abscissa, and by panel and column the converged, preconditioned runs."""
    with open(path, newline="", encoding="utf-8-sig") as file:
        reader = csv.DictReader(file)
        names = list(reader.fieldnames or [])
        # An apostrophe keeps spreadsheets from running a cell as a formula.
        rows = [{name: str(cell or "").removeprefix("'") for name, cell in row.items()}
                for row in reader]
    abscissa = DEGREE if DEGREE in names else MESH
    if not {abscissa, CONDITION, "column", "status"} <= set(names):
        raise ValueError(f"needs the columns {CONDITION} and {MESH} or {DEGREE}")
    others = [name for name in names[:names.index("column")]
              if name not in (abscissa, "Discretization/Subdivisions")]
    panels: dict[str, Curves] = defaultdict(lambda: defaultdict(list))
    for row in rows:
        if row["status"] == "converged" and row[CONDITION] and row["column"] != "unpreconditioned":
            title = ", ".join(f"{name.split('/')[-1]} {row[name]}" for name in others)
            panels[title][row["column"]].append((float(row[abscissa]), float(row[CONDITION])))
    if not panels:
        raise ValueError("has no converged run with a condition estimate")
    return abscissa, panels


def draw(abscissa: str, panels: dict[str, Curves]) -> Figure:
    rcParams["text.parse_math"] = False  # labels are the user's text
    figure = Figure(figsize=(4.8 * len(panels), 3.6), layout="tight")
    for index, (title, curves) in enumerate(panels.items()):
        axes = figure.add_subplot(1, len(panels), index + 1)
        for label, points in curves.items():
            axes.plot(*zip(*sorted(points)), marker="o", label=label)
        if abscissa == MESH:
            points = sorted(next(iter(curves.values())))
            sizes = [size for size, _ in points]
            bound = [(1 + math.log(size)) ** 2 for size in sizes]
            axes.plot(sizes, [points[0][1] * value / bound[0] for value in bound], "k--",
                      label="c (1 + log H/h)²")
            axes.set_xscale("log")
            axes.set_xticks(sizes, [f"{size:g}" for size in sizes])
            axes.minorticks_off()
        axes.set(title=title, xlabel="H/h" if abscissa == MESH else "degree",
                 ylabel="condition number")
        axes.grid(alpha=0.3)
        axes.legend()
    return figure


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("table", help="a CSV file of ieti-study")
    parser.add_argument("picture", help="the picture to write, such as a PNG file")
    arguments = parser.parse_args()
    try:
        draw(*read_curves(arguments.table)).savefig(arguments.picture, dpi=100)
    except (OSError, ValueError, TypeError, csv.Error) as error:
        print(f"plot_study: error: {arguments.table}: {error}", file=sys.stderr)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main())
