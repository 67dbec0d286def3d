#pragma once

#include "Ieti_StencilMatrix.hpp"

namespace Ieti::Details {

/// A pair of components: that of the rows and that of the columns.
using ComponentPair = std::array<int, 2>;

/// A weighted mass matrix on the functions of one side. A Robin condition is a sum of such.
struct SideMass {
  /// The side's functions, as indices of the patch's.
  IndexBox functions;
  /// The direction across the side.
  int direction;
  /// The blocks of the patch's matrix that it is added to.
  std::vector<ComponentPair> blocks;
  std::unique_ptr<StencilMatrix> matrix;
  std::vector<double> rowSums;

  /// Adds the entries, but not the row sums.
  void addTo(StencilMatrix& patch) const;
  /// Adds the row sums to those of a patch with that many functions.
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
