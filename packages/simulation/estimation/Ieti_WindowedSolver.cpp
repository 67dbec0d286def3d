#include "Ieti_WindowedSolver.hpp"

#include <cmath>

#include "Ieti_Collective.hpp"
#include "Ieti_ElementMaps.hpp"
#include "Ieti_KroneckerAlgebra.hpp"

namespace Ieti::Details {
namespace {

using Window = WindowedSolver::Window;

std::vector<double> exponentials(const std::vector<double>& logarithms) {
  return mapped(logarithms, [](double x) { return std::exp(x); });
}

/// The weighted stiffness and mass matrices of one direction.
struct Pencil {
  Pencil(const QuadratureGrid& quadrature, int direction, const SeparableFit& fit)
      : grid(quadrature),
        k(direction),
        weights{exponentials(fit.mass[k]), exponentials(fit.stiffness[k])} {
    for (int derivative : {0, 1}) {
      squares[derivative] = squaresByElement(grid, k, derivative);
      diagonals[derivative] =
          squares[derivative]
              .applyTransposed(0, {{count(weights[0]), 1, 1}, weights[derivative]})
              .values;
    }
    const std::vector<double> breaks = grid.space.basis[k].breaks();
    for (size_t e = 0; e < weights[0].size(); ++e)
      totalMass += weights[0][e] * (breaks[e + 1] - breaks[e]);
  }

  int size() const { return count(diagonals[0]); }

  /// About the length of function i, in a unit that all directions share.
  double lengthOf(int i) const { return std::sqrt(diagonals[0][i] / diagonals[1][i]); }

  /// A stiffer end would drown the other eigenvalues in round-off. The scaling makes up for the
  /// rest.
  void addSpring(bool atUpperEnd, double stiffness) {
    constexpr double stiffestEnd = 1e6;
    double& entry = atUpperEnd ? diagonals[1].back() : diagonals[1][0];
    entry += std::min(stiffness, stiffestEnd * entry);
  }

  /// A principal block of the mass matrix, or with `derivative` = 1 of the stiffness matrix.
  DenseMatrix block(int derivative, int begin, int end) const {
    const BasisTable& table = grid.tables[k];
    DenseMatrix matrix(end - begin, end - begin);
    for (int q = table.begin[begin]; q < table.end[end - 1]; ++q) {
      const double weight =
          grid.rules[k].weights[q] * weights[derivative][q / grid.space.assemblyPoints];
      const double* values = &table.table[derivative][static_cast<size_t>(q) * table.width];
      const int first = table.first[q], last = std::min(end, first + table.width);
      for (int j = std::max(begin, first); j < last; ++j)
        for (int i = j + 1; i < last; ++i)
          matrix(i - begin, j - begin) += weight * values[i - first] * values[j - first];
    }
    for (int i = begin; i < end; ++i) matrix(i - begin, i - begin) = diagonals[derivative][i];
    return matrix;
  }

  const QuadratureGrid& grid;
  int k;
  /// These three have the mass first, and then the stiffness.
  std::array<std::vector<double>, 2> weights, diagonals;
  std::array<LineMap, 2> squares;
  double totalMass = 0;
};

Window diagonalize(const Pencil& pencil, int begin, const std::vector<double>& rowWeights) {
  const int n = count(rowWeights), end = begin + n;
  DenseMatrix vectors = pencil.block(1, begin, end);
  std::vector<double> eigenvalues = diagonalizeLine(vectors, pencil.block(0, begin, end));
  const auto entry = [&](int i, int j) { return rowWeights[i] * vectors(i, j); };
  return {begin, std::move(eigenvalues), {n, n, entry}, {n, n, [&](int j, int i) {
                                                           return entry(i, j);
                                                         }}};
}

// A solution decays over the length of the longest functions across this direction, so shorter
// functions count for less.
std::vector<Window> windowsOf(const Pencil& pencil, int begin, int end, double longestAcross) {
  constexpr double core = 32, overlap = 12, leastCount = 1.0 / 8;
  std::vector<double> positions;
  double total = 0;
  for (int i = begin; i < end; ++i)
    positions.push_back(total += std::clamp(pencil.lengthOf(i) / longestAcross, leastCount, 1.0));
  const int windows = std::max(1, static_cast<int>(total / core));
  return tabulated(windows, [&](int w) {
    const double from = w == 0 ? -HUGE_VAL : total * w / windows - overlap / 2,
                 to = w + 1 == windows ? HUGE_VAL : total * (w + 1) / windows + overlap / 2;
    const int first = countBelow(positions, from);
    return diagonalize(
        pencil, begin + first, tabulated(countBelow(positions, to) - first, [&](int i) {
          return std::sin(
              pi / 2 * std::min({positions[first + i] - from, to - positions[first + i], overlap}) /
              overlap);
        }));
  });
}

// The matrix's diagonal, if the metric were constant on each element.
std::vector<double> diagonalFrom(const MetricSamples& metric, const std::vector<Pencil>& pencils) {
  std::vector<double> sum;
  for (int k = 0; k <= metric.dimension; ++k) {
    GridValues term{metric.elements, mapped(indicesIn(metric.elements), [&](const Index& e) {
                      return k < metric.dimension ? std::exp(metric.at(e).logDiagonal[k])
                                                  : metric.at(e).reaction;
                    })};
    if (k == metric.dimension && maxOf(term.values) == 0) break;
    for (const Pencil& pencil : pencils)
      term = pencil.squares[pencil.k == k ? 1 : 0].applyTransposed(pencil.k, term);
    if (k == 0)
      sum = std::move(term.values);
    else
      addScaled(1, term.values, sum);
  }
  return sum;
}

double totalReactionOf(const MetricSamples& metric, const TensorBasis& basis) {
  const std::array<std::vector<double>, 3> breaks{basis[0].breaks(), basis[1].breaks(),
                                                  basis[2].breaks()};
  return sumOver(indicesIn(metric.elements), [&](const Index& e) {
    const auto width = [&](int k) { return breaks[k][e[k] + 1] - breaks[k][e[k]]; };
    return metric.at(e).reaction * width(0) * width(1) * width(2);
  });
}

// The root mean square over the elements of the logarithm of the condition number that the fit
// leaves. The scaling makes up for a misfit that all directions share.
double misfitOf(const MetricSamples& metric, const SeparableFit& fit) {
  double sum = 0;
  for (const Index& e : indicesIn(metric.elements)) {
    const MetricSamples::Sample& sample = metric.at(e);
    Interval misfits;
    for (int k = 0; k < metric.dimension; ++k)
      misfits.include(sample.logDiagonal[k] - fit.stiffness[k][e[k]] + fit.mass[k][e[k]]);
    const double logarithm = misfits.length() + 2 * norm(sample.cosines);
    sum += logarithm * logarithm;
  }
  return std::sqrt(sum / volume(metric.elements));
}

// The scaling follows a smooth misfit, but not one that jumps from element to element. This is the
// largest such jump.
double jumpOfMisfit(const MetricSamples& metric, const SeparableFit& fit) {
  const auto misfitAt = [&](const Index& e) {
    return metric.at(e).logDiagonal[0] - fit.stiffness[0][e[0]] -
           (fit.mass[1][e[1]] + (metric.dimension == 3 ? fit.mass[2][e[2]] : 0));
  };
  double largest = 0;
  for (const Index& e : indicesIn(metric.elements))
    for (int k = 0; k < metric.dimension; ++k) {
      Index previous = e;
      if (--previous[k] >= 0)
        largest = std::max(largest, std::abs(misfitAt(e) - misfitAt(previous)));
    }
  return largest;
}

Index extentsOf(const IndexBox& box) { return {box.extent(0), box.extent(1), box.extent(2)}; }

}  // namespace

WindowedSolver::WindowedSolver(const QuadratureGrid& grid, const MetricSamples& metric,
                               const Sides& sides)
    : dimension_(metric.dimension), size_(grid.space.size()) {
  const SeparableFit fit(metric);
  constexpr double smallCondition = 3;
  isAccurate_ =
      std::max(misfitOf(metric, fit), jumpOfMisfit(metric, fit)) < std::log(smallCondition);
  std::vector<Pencil> pencils = tabulated(dimension_, [&](int k) { return Pencil(grid, k, fit); });
  double mass = 1;
  Point longest{};
  for (const Pencil& pencil : pencils) {
    mass *= pencil.totalMass;
    longest[pencil.k] =
        maxOver(indicesBelow(pencil.size()), [&](int i) { return pencil.lengthOf(i); });
  }
  shift_ = totalReactionOf(metric, grid.space.basis) / mass;
  scaling_ = diagonalFrom(metric, pencils);
  addScaled(1, sides.diagonal, scaling_);
  for (Pencil& pencil : pencils) {
    const int k = pencil.k, lower = 2 * k, upper = lower + 1;
    for (int side : {lower, upper})
      pencil.addSpring(side == upper, sides.robin[side] * pencil.totalMass / mass);
    const auto [l, m] = directionsAcross(k);
    windows_[k] =
        windowsOf(pencil, sides.isFixed[lower] ? 1 : 0, size_[k] - (sides.isFixed[upper] ? 1 : 0),
                  std::max(longest[l], longest[m]));
    // The constant's eigenvalue must be exact: in a thin direction its round-off would exceed those
    // of the others.
    if (windows_[k].size() == 1 && !sides.isFixed[lower] && !sides.isFixed[upper] &&
        sides.robin[lower] + sides.robin[upper] == 0)
      windows_[k][0].eigenvalues[0] = 0;
  }
  double* entry = scaling_.data();
  for (const Index& i : indicesIn(size_)) {
    double product = 1, sum = shift_;
    for (const Pencil& pencil : pencils) {
      product *= pencil.diagonals[0][i[pencil.k]];
      sum += pencil.diagonals[1][i[pencil.k]] / pencil.diagonals[0][i[pencil.k]];
    }
    *entry = std::sqrt(product * sum / *entry);
    ++entry;
  }
}

void WindowedSolver::forEachBox(
    const std::function<void(const Windows&, const IndexBox&)>& visit) const {
  for (const Index& w : indicesIn({count(windows_[0]), count(windows_[1]), count(windows_[2])})) {
    Windows windows{};
    IndexBox box{};
    for (int k = 0; k < 3; ++k) {
      windows[k] = &windows_[k][w[k]];
      box.lower[k] = windows[k]->begin;
      box.upper[k] = windows[k]->begin + count(windows[k]->eigenvalues);
    }
    visit(windows, box);
  }
}

// The lowest mode may have no energy. The loads have no part in it, so it gets the eigenvalue of
// the next.
void WindowedSolver::divideByEigenvalues(const Windows& windows, double* x) const {
  double gap = HUGE_VAL;
  for (const Window* window : windows)
    if (window->eigenvalues.size() > 1)
      gap = std::min(gap, window->eigenvalues[1] - window->eigenvalues[0]);
  const double least = std::isfinite(gap) ? gap : 0;
  for (double third : windows[2]->eigenvalues)
    for (double second : windows[1]->eigenvalues)
      for (double first : windows[0]->eigenvalues)
        *x++ /= std::max(least, first + second + third + shift_);
}

void WindowedSolver::solve(const double* load, double* solution) const {
  std::fill_n(solution, scaling_.size(), 0.0);
  std::vector<double> x, other;
  forEachBox([&](const Windows& windows, const IndexBox& box) {
    const auto forEachEntry = [&](const auto& visit) {
      double* entry = x.data();
      for (const Index& start : box.layer(0, box.lower[0]))
        for (int i = flatten(start, size_), end = i + box.extent(0); i < end; ++i)
          visit(*entry++, i);
    };
    const auto transform = [&](DenseMatrix Window::*matrix) {
      for (int k = 0; k < dimension_; ++k) {
        multiplyAlong(k, (windows[k]->*matrix).block(), extentsOf(box), x.data(), 0, other.data());
        x.swap(other);
      }
    };
    x.resize(box.size());
    other.resize(box.size());
    forEachEntry([&](double& entry, int i) { entry = scaling_[i] * load[i]; });
    transform(&Window::transposed);
    divideByEigenvalues(windows, x.data());
    transform(&Window::vectors);
    forEachEntry([&](double entry, int i) { solution[i] += scaling_[i] * entry; });
  });
}

std::vector<double> WindowedSolver::diagonalOfInverse() const {
  std::vector<double> diagonal(scaling_.size(), 0.0);
  forEachBox([&](const Windows& windows, const IndexBox& box) {
    std::vector<double> x(box.size(), 1.0), other(box.size());
    divideByEigenvalues(windows, x.data());
    for (int k = 0; k < dimension_; ++k) {
      const DenseMatrix& vectors = windows[k]->vectors;
      const DenseMatrix squares(vectors.rows(), vectors.rows(),
                                [&](int i, int j) { return vectors(i, j) * vectors(i, j); });
      multiplyAlong(k, squares.block(), extentsOf(box), x.data(), 0, other.data());
      x.swap(other);
    }
    const double* entry = x.data();
    for (const Index& index : box) {
      const int i = flatten(index, size_);
      diagonal[i] += scaling_[i] * scaling_[i] * *entry++;
    }
  });
  return diagonal;
}

}  // namespace Ieti::Details
