// What the whole domain's materials and shape say about the solvers.
#pragma once

#include "Ieti_Collective.hpp"
#include "Ieti_Discretization.hpp"
#include "Ieti_KroneckerAssembly.hpp"
#include "Ieti_SeparableApproximation.hpp"

namespace Ieti::Details {

/// The statistics of every patch, on every rank. Collective.
std::vector<PatchStatistics> allPatchStatistics(const Communicator& comm,
                                                const Discretization& discretization, bool withFit);

/// The domain's diameter over its thickness, which is taken from its boundary's control nets.
double slendernessOf(const Domain& domain, double measure);

/// The relative error that an approximated matrix may add to the solution.
double allowedMatrixError(double tolerance);
/// The relative error in the coefficients that adds about that much. Collective.
double allowedCoefficientError(const Communicator& comm, const Discretization& discretization,
                               const std::vector<PatchStatistics>& allStatistics, double tolerance);

/// For each patch, its matrix as Kronecker products with that error. Only about `samples` patches
/// are looked at, and each stands for those after it. Collective.
std::vector<KroneckerSize> allKroneckerSizes(const Communicator& comm,
                                             const Discretization& discretization,
                                             double coefficientError, int samples);

}  // namespace Ieti::Details
