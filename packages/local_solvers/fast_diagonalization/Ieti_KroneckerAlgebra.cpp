#include "Ieti_KroneckerAlgebra.hpp"

#include <algorithm>
#include <utility>

#include <limits>
#include "Ieti_Tasks.hpp"

namespace Ieti::Details {

void multiplyAlong(int k, const Block& matrix, const Index& size, const double* x, double beta,
                   double* y) {
  constexpr int worthThreads = 8000;
  const int n = size[k], total = volume(size), before = strideOf(size, k),
            after = total / (before * n), lanes = total < worthThreads ? 1 : laneCount();
  const auto multiplySlice = [&](int task, int) {
    const int length = before == 1 ? after : before, begin = length / lanes * task,
              part = task + 1 == lanes ? length - begin : length / lanes;
    if (before == 1)
      return multiply(1, matrix, 'N', asBlock(x, n, after).part(0, begin, n, part), 'N', beta,
                      asBlock(y, n, after).part(0, begin, n, part));
    for (int slab = 0; slab < total; slab += before * n)
      multiply(1, asBlock(x + slab, before, n).part(begin, 0, part, n), 'N', matrix, 'T', beta,
               asBlock(y + slab, before, n).part(begin, 0, part, n));
  };
  lanes == 1 ? multiplySlice(0, 0) : forEachTask("Ieti::kronecker", lanes, multiplySlice);
}

namespace {

/// A tensor as lines along one direction, each of which has one unknown on a face across it.
class Lines {
 public:
  /// Only the first and last of the `weights` along a line that are not zero cost time.
  Lines(const Index& size, int k, const double* weights)
      : weights_(weights), length_(size[k]), end_(length_) {
    for (int l = 0; l < 3; ++l)
      if (l != k) (l < k ? before_ : after_) *= size[l];
    while (begin_ < end_ && weights[begin_] == 0) ++begin_;
    while (begin_ < end_ && weights[end_ - 1] == 0) --end_;
  }

  /// face = the weighted sum along each line
  void contract(const double* x, double* __restrict face) const {
    for (size_t a = 0; a < after_; ++a, face += before_, x += before_ * length_) {
      if (before_ == 1) {
        *face = dot(weights_ + begin_, x + begin_, end_ - begin_);
        continue;
      }
      std::fill_n(face, before_, 0.0);
      for (size_t j = begin_; j < end_; ++j) addScaled(weights_[j], x + j * before_, face, before_);
    }
  }
  /// Adds the transpose of that.
  void spread(const double* face, double* __restrict x) const {
    for (size_t a = 0; a < after_; ++a, face += before_, x += before_ * length_)
      if (before_ == 1)
        addScaled(*face, weights_ + begin_, x + begin_, end_ - begin_);
      else
        for (size_t j = begin_; j < end_; ++j)
          addScaled(weights_[j], face, x + j * before_, before_);
  }

 private:
  const double* weights_;
  size_t length_, begin_ = 0, end_, before_ = 1, after_ = 1;
};

Index sizeOfFace(Index size, const Shell::Face& face) {
  size[face.direction] = 1;
  return size;
}

// The matrices are symmetric, so a column serves as a row.
Lines linesOf(const KroneckerSum& sum, const std::array<std::vector<double>, 3>& matrices,
              const Shell::Face& face) {
  const size_t first = static_cast<size_t>(face.layer) * sum.size[face.direction];
  return {sum.size, face.direction, &matrices[face.direction][first]};
}

/// A tensor on its way through a Kronecker sum: `masses` has met only mass matrices, and `sums`
/// exactly one stiffness matrix.
struct PartialSum {
  explicit PartialSum(const Index& extents)
      : size(extents), masses(volume(size)), sums(masses.size()), next(masses.size()) {}

  /// Takes in all directions but one, or with `skipped` = -1 all.
  void advance(const KroneckerSum& sum, int skipped, bool startsWithSums, bool needsMasses) {
    const int last = sum.dimension - (skipped == sum.dimension - 1 ? 2 : 1);
    for (int k = 0; k <= last; ++k) {
      if (k == skipped) continue;
      const Block stiffness = asBlock(sum.stiffness[k].data(), size[k], size[k]),
                  mass = asBlock(sum.mass[k].data(), size[k], size[k]);
      multiplyAlong(k, stiffness, size, masses.data(), 0, next.data());
      if (std::exchange(startsWithSums, true))
        multiplyAlong(k, mass, size, sums.data(), 1, next.data());
      sums.swap(next);
      if (k == last && !needsMasses) break;
      multiplyAlong(k, mass, size, masses.data(), 0, next.data());
      masses.swap(next);
    }
  }

  Index size;
  Array<double> masses, sums, next;
};

DenseMatrix principalBlock(const std::vector<double>& matrix, int whole, int begin, int size) {
  return {size, size, [&](int i, int j) { return matrix[begin + i + whole * (begin + j)]; }};
}

}  // namespace

void applyKroneckerSum(const KroneckerSum& sum, const double* x, double* y) {
  PartialSum partial(sum.size);
  std::copy_n(x, partial.masses.size(), partial.masses.begin());
  partial.advance(sum, -1, false, false);
  std::copy(partial.sums.begin(), partial.sums.end(), y);
}

void Shell::Face::gather(const double* shell, double* face) const {
  for (int position : positions) *face++ = position < 0 ? 0 : shell[position];
}

void Shell::Face::scatter(const double* face, double* shell) const {
  for (size_t k = 0; k < positions.size(); ++k)
    if (positions[k] >= 0) shell[positions[k]] = face[k];
}

Shell::Shell(int dimension, const Index& size) {
  std::vector<bool> taken(volume(size));
  for (int f = 0; f < 2 * dimension; ++f) {
    Face& face = faces_.emplace_back(Face{f / 2, f % 2 == 0 ? 0 : size[f / 2] - 1, {}});
    for (const Index& index : indicesIn(size).layer(face.direction, face.layer)) {
      const int i = flatten(index, size);
      face.positions.push_back(taken[i] ? -1 : count(unknowns_));
      if (!taken[i]) unknowns_.push_back(i);
      taken[i] = true;
    }
  }
}

void applyToShell(const KroneckerSum& sum, const Shell& shell, const double* x, double* onShell) {
  for (const Shell::Face& face : shell.faces()) {
    PartialSum partial(sizeOfFace(sum.size, face));
    linesOf(sum, sum.mass, face).contract(x, partial.masses.data());
    linesOf(sum, sum.stiffness, face).contract(x, partial.sums.data());
    partial.advance(sum, face.direction, true, false);
    face.scatter(partial.sums.data(), onShell);
  }
}

void addFromShell(const KroneckerSum& sum, const Shell& shell, const double* onShell, double* y) {
  for (const Shell::Face& face : shell.faces()) {
    PartialSum partial(sizeOfFace(sum.size, face));
    face.gather(onShell, partial.masses.data());
    partial.advance(sum, face.direction, false, true);
    linesOf(sum, sum.mass, face).spread(partial.sums.data(), y);
    linesOf(sum, sum.stiffness, face).spread(partial.masses.data(), y);
  }
}

std::vector<double> diagonalOf(const KroneckerSum& sum) {
  std::vector<double> masses{1.0}, sums{0.0};
  for (int k = 0; k < sum.dimension; ++k) {
    std::vector<double> nextMasses, nextSums;
    for (size_t i = 0; i < sum.mass[k].size(); i += sum.size[k] + 1)
      for (size_t j = 0; j < masses.size(); ++j) {
        nextMasses.push_back(masses[j] * sum.mass[k][i]);
        nextSums.push_back(sums[j] * sum.mass[k][i] + masses[j] * sum.stiffness[k][i]);
      }
    masses = std::move(nextMasses);
    sums = std::move(nextSums);
  }
  return sums;
}

std::vector<int> boxAround(const KroneckerSum& sum, const std::vector<int>& unknowns) {
  return mapped(enclosingBox(unknowns, sum.size),
                [&](const Index& i) { return flatten(i, sum.size); });
}

// On a graded mesh the eigenvalues of (K, M) span more digits than a double has. Those of
// (M, K + shift M), with a shift in the middle of that range, span half as many.
std::vector<double> diagonalizeLine(DenseMatrix& stiffness, DenseMatrix mass) {
  constexpr double wideRange = 1e8;
  const int n = mass.rows();
  const auto ratios = tabulated(n, [&](int i) { return stiffness(i, i) / mass(i, i); });
  if (n == 0 || !(minOf(ratios) > 0 && maxOf(ratios) > wideRange * minOf(ratios)))
    return solveEigenproblem(stiffness, std::move(mass));
  const double shift = std::sqrt(minOf(ratios)) * std::sqrt(maxOf(ratios));
  DenseMatrix shifted(n, n, [&](int i, int j) { return stiffness(i, j) + shift * mass(i, j); });
  std::vector<double> inverses = solveEigenproblem(mass, std::move(shifted));
  std::reverse(inverses.begin(), inverses.end());
  for (double& inverse : inverses)
    inverse = std::max(inverse, std::numeric_limits<double>::epsilon() / shift);
  stiffness = {n, n, [&](int i, int j) { return mass(i, n - 1 - j) / std::sqrt(inverses[j]); }};
  return mapped(inverses, [&](double inverse) { return std::max(0.0, 1 / inverse - shift); });
}

FastDiagonalization::FastDiagonalization(const KroneckerSum& sum, const std::vector<int>& unknowns,
                                         Support support)
    : dimension_(sum.dimension), support_(boxAround(sum, unknowns)) {
  if (support_.empty()) return;
  const IndexBox range = enclosingBox({support_.front(), support_.back()}, sum.size);
  for (int k = 0; k < dimension_; ++k) {
    const int begin = range.lower[k], size = size_[k] = range.extent(k);
    eigenvectors_[k] = principalBlock(sum.stiffness[k], sum.size[k], begin, size);
    eigenvalues_[k] =
        diagonalizeLine(eigenvectors_[k], principalBlock(sum.mass[k], sum.size[k], begin, size));
    if (size == sum.size[k] && !sum.definite) eigenvalues_[k][0] = 0;
    transposed_[k] = {size, size, [&](int i, int j) { return eigenvectors_[k](j, i); }};
  }
  singular_ = size_ == sum.size && !sum.definite;
  if (support == Support::Box) return;
  const std::vector<int> box =
      std::exchange(support_, shell_.emplace(dimension_, size_).unknowns());
  for (int& i : support_) i = box[i];
}

void FastDiagonalization::divideByEigenvalues(double* x) const {
  const double* firsts = eigenvalues_[0].data();
  int begin = singular_ ? 1 : 0;
  std::fill_n(x, begin, 0.0);
  for (double third : eigenvalues_[2])
    for (double second : eigenvalues_[1]) {
      for (int i = std::exchange(begin, 0); i < size_[0]; ++i) x[i] /= firsts[i] + second + third;
      x += size_[0];
    }
}

void FastDiagonalization::solveOnBox(double* x) const {
  Array<double> memory(support_.size());
  double* other = memory.data();
  for (const auto* matrices : {&transposed_, &eigenvectors_}) {
    for (int k = 0; k < dimension_; ++k) {
      multiplyAlong(k, (*matrices)[k].block(), size_, x, 0, other);
      std::swap(x, other);
    }
    if (matrices == &transposed_) divideByEigenvalues(x);
  }
}

void FastDiagonalization::solveOnShell(double* x) const {
  Array<double> spectrum(volume(size_), 0.0), values, next;
  const auto transform = [&](const std::array<DenseMatrix, 3>& matrices, const Shell::Face& face) {
    next.resize(values.size());
    for (int k = 0; k < dimension_; ++k) {
      if (k == face.direction) continue;
      multiplyAlong(k, matrices[k].block(), sizeOfFace(size_, face), values.data(), 0, next.data());
      values.swap(next);
    }
  };
  const auto across = [&](const Shell::Face& face) {
    values.resize(face.positions.size());
    return Lines(size_, face.direction, transposed_[face.direction].column(face.layer));
  };
  for (const Shell::Face& face : shell_->faces()) {
    const Lines lines = across(face);
    face.gather(x, values.data());
    if (allOf(values, [](double value) { return value == 0; })) continue;
    transform(transposed_, face);
    lines.spread(values.data(), spectrum.data());
  }
  divideByEigenvalues(spectrum.data());
  for (const Shell::Face& face : shell_->faces()) {
    const Lines lines = across(face);
    lines.contract(spectrum.data(), values.data());
    transform(eigenvectors_, face);
    face.scatter(values.data(), x);
  }
}

void FastDiagonalization::solve(double* x) const {
  if (!support_.empty()) shell_ ? solveOnShell(x) : solveOnBox(x);
}

}  // namespace Ieti::Details
