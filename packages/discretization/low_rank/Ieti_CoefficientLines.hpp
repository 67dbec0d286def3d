#pragma once

#include <map>

#include "Ieti_Coefficients.hpp"
#include "Ieti_KroneckerMatrix.hpp"
#include "Ieti_LineBasis.hpp"

namespace Ieti::Details {

/// Those coefficients G_ab of one pair of components that have the same derivatives in direction 1.
/// They share a basis on the lines of that direction.
struct CoefficientFamily {
  using Derivative = KroneckerMatrix::Derivative;
  /// G_ab, and which of the distinct `arrays` it is.
  struct Member {
    int a, b, slot;
  };

  int test, trial;
  Derivative ofTest, ofTrial;
  std::vector<Member> members{};
  /// Positions among the arrays of the pair's CoefficientLayout.
  std::vector<int> arrays{};
  LineBasis basis{};
  /// The coefficients of every line in that basis, in blocks of packWidth basis functions.
  Array<double> factors{};

  /// Where the factors of a block lie for the lines with this q0: by q2, padded to a multiple of
  /// `linesAtOnce`, and by function.
  size_t offsetOf(const QuadratureGrid& grid, int block, int slot, int q0) const;
  static constexpr int linesAtOnce = 4;
  /// If a family is not symmetric, each basis function gives the matrix two terms, which are each
  /// other's transposes.
  bool symmetric() const { return test == trial && ofTest == ofTrial; }
};

/// A low-rank approximation of a volume's coefficients: on each line of quadrature points along
/// direction 1, they are combinations of a few basis functions.
class CoefficientLines {
 public:
  CoefficientLines(const PatchSpace& space, const Equation& equation, double tolerance);

  const std::vector<CoefficientFamily>& families() const { return families_; }
  const PartCoefficients& part(int c, int d) const { return parts_.at({c, d}); }
  double tolerance() const { return tolerance_; }
  int termCount() const;

  /// Finds the bases from a sample of the lines. Returns false if they would give more than
  /// `termLimit` terms.
  bool learn(int termLimit);
  /// Writes the families' factors for all lines of the grid, and shows `visit` each chunk with its
  /// materials. Returns false if some lines did not fit; learnRejectedLines() must then come first.
  bool fit(const QuadratureGrid& grid, const std::function<void(const Chunk&)>& visit);
  bool learnRejectedLines(int termLimit);

 private:
  using Roots = std::array<double, noDerivative + 1>;
  Roots rootsOn(const double* line, size_t arraySize) const;
  /// Visits (family, slot, line of the chunk, its values, the size that errors are measured by).
  template <class Visit>
  void forEachLine(const Chunk& chunk, const Visit& visit);
  void setAside(int family, int line, const double* values, int length, double unit);

  const PatchSpace& space_;
  const Equation& equation_;
  double tolerance_;
  /// The number of points on a line, without the padding.
  int points_;
  std::map<std::pair<int, int>, PartCoefficients> parts_;
  std::vector<CoefficientFamily> families_;
  std::vector<Array<double>> workspaces_;
  /// The lines that did not fit, scaled to size 1. They are kept by family, under a key that does
  /// not depend on the threads.
  std::vector<std::map<int, std::vector<double>>> rejectedLines_;
  std::mutex mutex_;
};

}  // namespace Ieti::Details
