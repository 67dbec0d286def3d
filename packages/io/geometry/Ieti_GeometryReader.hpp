#pragma once

#include "Ieti_Multipatch.hpp"
#include "Ieti_TextFile.hpp"

namespace Ieti::Details {

/// G+Smo XML, GeoPDEs text, GoTools g2, an MFEM NURBS mesh, or the JSON of geomdl or splinepy,
/// recognized by content. Patches come normalized, and a planar domain in two coordinates.
Multipatch readGeometry(const TextFile& file);
/// Checks and normalizes the patches, and tells a planar domain from a surface.
void normalizeGeometry(Multipatch& geometry);

/// The formats' own readers, which leave patches as the file has them.
Multipatch readGismo(const TextFile& file);
Multipatch readGeoPdes(const TextFile& file);
Multipatch readGoTools(const TextFile& file);
Multipatch readMfem(const TextFile& file);
Multipatch readSplineJson(const TextFile& file);

/// Refuses curves, and volumes with fewer than three coordinates.
void checkDimensions(const std::string& place, int parametric, int physical);
/// Warns of curves among at least one patch, and refuses if there is nothing else.
Multipatch withoutCurves(std::vector<Patch> patches);
/// Appends `size` control points to the patch `name`, each followed by its weight if `rational`.
void readWeightedPoints(WordReader& words, double size, int coordinates, bool rational,
                        const std::string& name, Patch& patch);
/// Divides control points that are stored times their weights.
void dehomogenize(Patch& patch);
/// Points from their coordinates, which come point by point, or else all x, then all y and z.
std::vector<Point> pointsFrom(const std::vector<double>& values, int coordinates, bool byPoints);
/// Refuses a side that does not exist. `side` counts from 1.
Side checkedSide(const std::string& place, const Multipatch& geometry, int patch, int side);

}  // namespace Ieti::Details
