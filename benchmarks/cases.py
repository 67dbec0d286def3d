"""The problems that the sections share, as arguments of ieti-solve."""

import argparse

from runs import ROOT

EXACT = "Solver/Local Solver/Type=Cholesky"
INEXACT = "Solver/Local Solver/Type=Fast Diagonalization"
RESIDUAL = "Solver/Stopping=Residual"  # as the peers stop
TIGHT = "Solver/Belos/Convergence Tolerance=1e-8"
CONDITIONS = "Problem/Boundary Conditions/"
SOLID_FORCE = "Problem/Body Force=1 + x; -1; z"
EXTRUDED = "Geometry/Extrusion Height=1"


def changed(arguments: list[str], *settings: str) -> list[str]:
    return arguments + [word for setting in settings for word in ("--set", setting)]


def case(name: str, *settings: str) -> list[str]:
    """A shipped input with some parameters changed."""
    return changed([str(ROOT / "xml_inputs" / name)], *settings)


def space(degree: int, subdivisions: int) -> list[str]:
    return [f"Discretization/Degree={degree}", f"Discretization/Subdivisions={subdivisions}"]


def on_footprint(options: argparse.Namespace, name: str, *settings: str) -> list[str]:
    """One of the timing inputs on the YETI footprint, or without that on the flower."""
    return case(name, *([f"Geometry/File={options.yeti}"] if options.yeti else []), *settings)


def paper_case(options: argparse.Namespace, dimension: int, *settings: str) -> list[str]:
    return on_footprint(options, f"timing_{dimension}d.xml", RESIDUAL, *settings)


def diffusion(*settings: str) -> list[str]:
    """A source in a domain that is fixed all round."""
    return case("warped_cubes.xml", "Problem/Exact Solution=", "Problem/Source=1 + x", *settings)


def warped_grid(patches: str, degree: int, subdivisions: int, *settings: str) -> list[str]:
    return diffusion(f"Geometry/Patches={patches}", *space(degree, subdivisions), *settings)


def elastic_grid(patches: str, degree: int, subdivisions: int, *settings: str) -> list[str]:
    force = [SOLID_FORCE] if len(patches.split()) == 3 else []
    return case("timing_elastic.xml", "Geometry/Generator=Grid", "Geometry/Warp=0.1",
                f"Geometry/Patches={patches}", CONDITIONS + "heel/Sides=left", *force,
                *space(degree, subdivisions), *settings)


def elastic_footprint(options: argparse.Namespace, subdivisions: int, *settings: str) -> list[str]:
    return on_footprint(options, "timing_elastic.xml", EXTRUDED, SOLID_FORCE,
                        *space(3, subdivisions), *settings)


def elastic_terrific(options: argparse.Namespace, subdivisions: int, *settings: str) -> list[str]:
    """G+Smo's part, held at one end and pulled at the other."""
    return case("timing_elastic.xml", f"Geometry/File={options.terrific}", "Problem/Body Force=0",
                CONDITIONS + "heel/Sides=0:6 1:6 2:3", CONDITIONS + "pull/Sides=13:5 14:4",
                CONDITIONS + "pull/Type=Neumann", CONDITIONS + "pull/Value=20; -14; 0",
                *space(2, subdivisions), *settings)


def hook(degree: int, subdivisions: int, *settings: str) -> list[str]:
    return case("hook.xml", *space(degree, subdivisions), *settings)
