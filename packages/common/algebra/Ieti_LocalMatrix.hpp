// What passes from a discretization to the local solvers.
#pragma once

#include <array>
#include <cstddef>
#include <vector>

#include "Ieti_IndexBox.hpp"
#include "Ieti_Subspaces.hpp"

namespace Ieti::Details {

using std::size_t;

/// What a local unknown is to its subdomain. Excluded rows and columns count as absent.
enum class Role : char { Interior, Interface, Excluded };

/// Groups of unknowns in the order of their elimination; each group becomes one dense front.
using EliminationOrder = std::vector<std::vector<int>>;

/// A linear functional of a subdomain's unknowns.
struct Functional {
  static Functional nonZerosOf(const std::vector<double>& weights) {
    const auto indices = indicesWhere(count(weights), [&](int j) { return weights[j] != 0; });
    return {indices, pick(weights, indices)};
  }

  std::vector<int> indices;
  std::vector<double> weights;

  double operator()(const double* x) const {
    double sum = 0;
    for (size_t k = 0; k < indices.size(); ++k) sum += weights[k] * x[indices[k]];
    return sum;
  }
  /// x += factor * (this functional as a vector)
  void addTo(double* x, double factor) const {
    for (size_t k = 0; k < indices.size(); ++k) x[indices[k]] += factor * weights[k];
  }
};

/// The sum over directions k of stiffness[k] in direction k times mass[l] in the others, as a
/// Kronecker product with the first index fastest. The factors are dense.
struct KroneckerSum {
  int dimension = 0;

  Index size{1, 1, 1};
  std::array<std::vector<double>, 3> stiffness, mass;
  /// Whether the sum is definite. Otherwise every stiffness factor annihilates constants.
  bool definite = false;

  int unknowns() const { return volume(size); }
  /// The product of the masses' sums in the directions other than k.
  double massAcross(int k) const;
  /// About the energy of the cheapest function that rises from 0 to 1 across the grid.
  double minConductance() const;
};

/// An orthogonal matrix that takes the unknowns of one node to a surrogate's components. It takes
/// excluded unknowns to components of their own.
struct NodeTurn {
  int node;
  std::array<std::array<double, 3>, 3> rows;
};

/// A stand-in for a patch's matrix that is spectrally close to it, and that fast diagonalization
/// can invert. It has one Kronecker sum for each component.
struct Surrogate {
  std::vector<KroneckerSum> components;
  /// The vectors to which the matrix gives next to no energy, such as the rigid body modes.
  Vectors nullModes;
  /// For each unknown, the row sum of a reaction term that is too weak to enter the Kronecker sums.
  /// It is empty if there is none.
  std::vector<double> reaction;

  /// The nodes at which its components are not the matrix's unknowns, by ascending node.
  std::vector<NodeTurn> turns{};
  /// The matrix's diagonal in the surrogate's components. Without `turns` it is empty, and so it
  /// is where it cannot be had cheaply.
  std::vector<double> diagonal{};
};

/// A symmetric matrix on one rank. All members are safe to call from several threads.
class LocalMatrix {
 public:
  virtual ~LocalMatrix() = default;
  virtual int size() const = 0;
  virtual int longestRow() const = 0;
  /// Writes a whole row's distinct columns, and its values unless `values` is null. Returns the
  /// length.
  virtual int row(int i, int* columns, double* values) const = 0;
  /// out[target[j]] = A(i, j) for the row's columns j whose target is not negative. Those entries
  /// of `out` must be zero.
  virtual void scatterRow(int i, const int* target, double* out) const = 0;
  /// Appends the columns of `size` distinct rows, in any order and perhaps repeatedly.
  virtual void appendColumns(const int* rows, int size, std::vector<int>& columns) const;
  virtual std::vector<double> diagonal() const = 0;
  virtual void apply(const double* x, double* y) const = 0;
  /// As apply(), but a matrix that approximates another may be quicker by allowing `relaxation`
  /// times its usual error.
  virtual void applyRelaxed(const double* x, double* y, double /*relaxation*/) const {
    apply(x, y);
  }
  /// A good order for the interior unknowns, or nothing to leave that to METIS.
  virtual EliminationOrder eliminationOrder(const std::vector<Role>&) const { return {}; }
  /// For each unknown, a number for its connected component. It is empty if the matrix does not
  /// know them.
  virtual std::vector<int> connectedComponents() const { return {}; }
  /// Null if the matrix has none.
  virtual const Surrogate* separableApproximation() const { return nullptr; }
};

/// Reads rows of a LocalMatrix through one reused buffer.
class RowReader {
 public:
  explicit RowReader(const LocalMatrix& matrix)
      : matrix_(matrix), columns_(matrix.longestRow()), values_(columns_.size()) {}

  template <class Visit>
  void entries(int i, const Visit& visit) {
    const int length = matrix_.row(i, columns_.data(), values_.data());
    for (int k = 0; k < length; ++k) visit(columns_[k], values_[k]);
  }
  template <class Visit>
  void columns(int i, const Visit& visit) {
    const int length = matrix_.row(i, columns_.data(), nullptr);
    for (int k = 0; k < length; ++k) visit(columns_[k]);
  }

 private:
  const LocalMatrix& matrix_;
  std::vector<int> columns_;
  std::vector<double> values_;
};

}  // namespace Ieti::Details
