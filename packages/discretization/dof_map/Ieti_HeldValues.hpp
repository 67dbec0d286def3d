#pragma once

#include "Ieti_BasisChange.hpp"
#include "Ieti_DgPatch.hpp"

namespace Ieti::Details {

/// Completes a patch's Dirichlet data, artificial nodes included, with the classes that have holds:
/// their supports' values and their periodic jumps. `values` are Cartesian, and stay empty if all
/// are zero. Refuses jumps that contradict each other.
void writeHeldValues(const DgPatch& dg, const BasisChange& basis, std::vector<double>& values);

}  // namespace Ieti::Details
