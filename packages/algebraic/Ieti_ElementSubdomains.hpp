#pragma once

#include "Ieti_StoredMatrices.hpp"
#include "Ieti_SubdomainImport.hpp"

namespace Ieti::Details {

/// Cuts a rank's elements into subdomains of about `size` unknowns, and sums the matrices of each.
/// `where` names the rank in messages.
std::vector<GivenSubdomain> subdomainsOfElements(const StoredMatrices& stored, int unknownsPerNode,
                                                 int size, const std::string& where);

}  // namespace Ieti::Details
