#pragma once

#include "Ieti_Discretization.hpp"

namespace Ieti::Details {

/// The coefficients of the patch's fixed functions, zero elsewhere; empty if all are zero.
/// The data are interpolated at the Greville points entity by entity, so neighbours agree, also
/// those that touch the Dirichlet boundary only in a vertex or an edge.
std::vector<double> dirichletValues(const Discretization& discretization, int patch);

void addNeumannLoad(const Discretization& discretization, int patch, int points,
                    std::vector<double>& load);

}  // namespace Ieti::Details
