#pragma once

#include <vector>

#include "Ieti_Collective.hpp"
#include "Ieti_SubdomainData.hpp"

namespace Ieti::Details {

/// The null space of a singular matrix K, for splines and for applications' matrices alike.
///
/// If the columns of N span it, K u = f has a solution only if N^T f = 0, and then one for each
/// combination of those columns. The condition W^T u = 0 picks one of them. W = M N makes it
/// orthogonal to the null space in L2, W = N in the Euclidean sense, and unit vectors pin it. The
/// solvers work with pins, and two projections lead there and back:
///
///     f -= W (N^T W)^-1 N^T f,    u -= N (W^T N)^-1 W^T u.
///
/// Each floating component has its own N and W. Members that take vectors are collective.
class NullSpace {
 public:
  /// N and W on one of this rank's vectors, which may be a subdomain's or its part of an assembled
  /// one.
  struct Part {
    /// Its floating component, or -1 if it is held.
    int component = -1;
    /// N may have further entries, for copies of other parts' unknowns that have loads.
    Vectors basis{}, weights{};
  };

  /// The null space of a regular matrix.
  NullSpace() = default;
  /// `dimensions` has the number of columns of N for each component. Collective.
  NullSpace(const Communicator& comm, std::vector<int> dimensions, std::vector<Part> parts);

  bool empty() const { return dimensions_.empty(); }
  const Vectors& basis(int part) const { return parts_[part].basis; }

  /// The first projection, which takes the work on the null space out of the loads.
  void makeCompatible(LocalVectors& loads) const { project(loads, &Part::basis, &Part::weights); }
  /// The second.
  void removeFrom(LocalVectors& solutions) const {
    project(solutions, &Part::weights, &Part::basis);
  }

  /// Sums the values of the parts over each component. They have up to `width` for each column.
  Vectors sumOverComponents(const Vectors& ofParts, int width) const;

 private:
  void project(LocalVectors& vectors, Vectors Part::*tests, Vectors Part::*directions) const;

  const Communicator* comm_ = nullptr;
  std::vector<int> dimensions_;
  std::vector<Part> parts_;
  /// N^T W for each component, column after column.
  Vectors grams_;
};

}  // namespace Ieti::Details
