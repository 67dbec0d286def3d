#pragma once

#include "Ieti_StencilMatrix.hpp"

namespace Ieti::Details {

/// The matrix of a Robin condition: a weighted mass matrix on the functions of one side, which is
/// the same for every component.
struct SideMass {
  /// The side's functions, as indices of the patch's.
  IndexBox functions;
  /// The direction across the side.
  int direction;
  std::unique_ptr<StencilMatrix> matrix;
  std::vector<double> rowSums;

  /// Adds the entries, but not the row sums.
  void addTo(StencilMatrix& patch) const;
  /// Adds the row sums to the reaction of a patch with that many functions.
  void addRowSumsTo(GridMatrix& patch, const Index& size) const;
};

/// The matrix of a patch's inside plus those of its Robin sides, for formats that cannot take them
/// in.
class RobinMatrix final : public GridMatrix {
 public:
  RobinMatrix(const PatchSpace& space, std::unique_ptr<GridMatrix> inside,
              std::vector<SideMass> sides);

  int row(int index, int* columns, double* values) const override;
  std::vector<double> diagonal() const override;
  void apply(const double* x, double* y) const override { applyRelaxed(x, y, 0); }
  void applyRelaxed(const double* x, double* y, double relaxation) const override;
  void applyToDifferences(const double* x, double* y) const override;
  std::unique_ptr<StencilMatrix> coarsened(const KnotInsertion& z) const override;

 private:
  void addSideProducts(const double* x, double* y) const;

  std::unique_ptr<GridMatrix> inside_;
  std::vector<SideMass> sides_;
  /// For each side, the patch's numbers of its functions, ascending.
  std::vector<std::vector<int>> nodesOfSides_;
};

}  // namespace Ieti::Details
