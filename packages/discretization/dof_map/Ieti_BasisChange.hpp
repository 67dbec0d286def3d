#pragma once

#include "Ieti_NodeFrames.hpp"
#include "Ieti_PatchLayout.hpp"
#include "Ieti_TransformedMatrix.hpp"

namespace Ieti::Details {

/// The invertible map u = F (I + L) w from a patch's unknowns to its functions' Cartesian
/// coefficients. It is the identity on most patches.
///
/// F is orthogonal, and turns each node from the axes of its unknowns. It serves rollers, and
/// periodic sides that turn the solution or change its sign. L is there for curved rollers; see
/// addCurvedRoller.
class BasisChange {
 public:
  /// A side with a curved roller, and the unknowns that L has rows for there.
  struct CurvedRoller {
    int side, condition;
    std::vector<int> unknowns;
  };

  BasisChange() = default;
  BasisChange(const Numbering& numbering, const std::vector<PatchSpace>& spaces, int patch,
              const PatchLayout& layout, const std::vector<HeldNode>& heldNodes);

  bool isIdentity() const { return turns_->empty() && curves_->empty(); }
  const std::vector<CurvedRoller>& curvedRollers() const { return curvedRollers_; }

  /// These work in place: u from w and back, and the load of w from that of u and back.
  void toCartesian(std::vector<double>& values) const;
  void fromCartesian(std::vector<double>& values) const;
  void loadFromCartesian(std::vector<double>& load) const;
  void loadToCartesian(std::vector<double>& load) const;
  /// F alone, and its inverse.
  void turnToCartesian(double* values) const { turns_->apply(values); }
  void turnFromCartesian(double* values) const { turns_->applyTransposed(values); }

  /// F L F^T u for the rows of one roller: the normal displacement that goes with the rest of u.
  std::vector<double> normalResponse(const CurvedRoller& roller, std::vector<double> u) const;

  /// The matrix for w, from that for u.
  std::shared_ptr<const LocalMatrix> transformed(std::shared_ptr<const LocalMatrix> matrix) const;

 private:
  /// F, and I + L. The transformed matrices share them.
  std::shared_ptr<SparseTransform> turns_ = std::make_shared<SparseTransform>(),
                                   curves_ = std::make_shared<SparseTransform>();
  std::vector<CurvedRoller> curvedRollers_;
};

}  // namespace Ieti::Details
