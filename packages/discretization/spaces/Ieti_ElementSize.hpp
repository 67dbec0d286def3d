#pragma once

#include "Ieti_Domain.hpp"

namespace Ieti::Details {

/// By patch and direction, into how many elements each knot span must be cut for elements of about
/// that length. Spans that run along a common side get the same number, which suits the longest.
std::vector<std::array<std::vector<int>, 3>> subdivisionsForSize(const Domain& domain,
                                                                 double elementSize);

}  // namespace Ieti::Details
