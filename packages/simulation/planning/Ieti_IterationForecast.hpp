// How many iterations the inexact path will take. The formulas are fits to the benchmark's sweep
// and to more cases of its kinds; docs/auto.md has them.
#pragma once

#include "Ieti_Discretization.hpp"
#include "Ieti_SeparableApproximation.hpp"

namespace Ieti::Details {

/// The iterations on perfect patches, to a tolerance of 1e-8.
constexpr double fewestInexactIterations = 10.5;

/// The iterations to a tolerance in that dimension, over those to 1e-8 in 3D.
double iterationFactorOf(double tolerance, int dimension);

/// The iterations to 1e-8, if this is the worst patch. The statistics must have the fit.
double predictScalarIterations(const PatchStatistics& patch);
double predictElasticIterations(const PatchStatistics& patch, double thinness,
                                bool withCoarseSplines);

/// The longest element of a mesh on the patch, over the body's thickness there. Each neighbour
/// across a direction is taken to be as thick as the patch.
double thinnessOf(const Domain& domain, int patch, const Index& elements);

}  // namespace Ieti::Details
