#pragma once

#include "Ieti_Solver.hpp"
#include "Ieti_SubdomainData.hpp"

namespace Ieti::Details {

/// Checks and copies an application's subdomain.
SubdomainData importSubdomain(const Subdomain& subdomain, const std::string& name);

/// A hash of everything but the values of the matrices and coefficients.
size_t structureHash(const std::vector<Subdomain>& subdomains);

}  // namespace Ieti::Details
