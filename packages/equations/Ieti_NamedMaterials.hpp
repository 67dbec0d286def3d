#pragma once

#include <string>

#include "Ieti_Domain.hpp"
#include "Ieti_ParameterSchema.hpp"

namespace Ieti::Details {

constexpr const char* materialsName = "Materials";

/// Consecutive patches of the user's file that have the material of that name.
struct MaterialRange {
  int first, last;
  std::string material;
};

/// The ranges of a conformed "Materials" list, by ascending patch. Refuses a patch that is named
/// twice. `path` is that of the list.
std::vector<MaterialRange> materialRangesOf(const ParameterList& materials,
                                            const std::string& path);

/// Refuses a patch that the domain does not have.
void checkPatchesExist(const std::vector<MaterialRange>& ranges, const Domain& domain,
                       const std::string& path);

}  // namespace Ieti::Details
