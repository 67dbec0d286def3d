#pragma once

#include <ostream>

#include "Ieti_Domain.hpp"
#include "Ieti_SplineFunction.hpp"

namespace Ieti::Details {

/// G+Smo XML with the complete topology and the boundary names. Numbers read back exactly. A
/// solution follows as a second MultiPatch.
void writeGismo(const Domain& domain, std::ostream& out,
                const std::vector<SplineFunction>& solution = {});

}  // namespace Ieti::Details
