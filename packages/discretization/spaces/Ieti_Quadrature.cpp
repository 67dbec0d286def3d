#include "Ieti_Quadrature.hpp"

#include <map>
#include <mutex>

#include "Ieti_Kernel.hpp"

namespace Ieti::Details {
namespace {

Rule computeGaussRule(int n) {
  Rule rule;
  for (int i = 0; i < n; ++i) {
    double x = -std::cos(pi * (i + 0.75) / (n + 0.5)), slope = 0;
    for (int iteration = 0; iteration < 8; ++iteration) {  // Newton on the Legendre polynomial
      double value = 1, previous = 0;
      for (int k = 1; k <= n; ++k)
        previous = std::exchange(value, ((2 * k - 1) * x * value - (k - 1) * previous) / k);
      slope = n * (x * value - previous) / (x * x - 1);
      x -= value / slope;
    }
    rule.nodes.push_back((1 + x) / 2);
    rule.weights.push_back(1 / ((1 - x * x) * slope * slope));
  }
  return rule;
}

}  // namespace

const Rule& gaussRule(int points) {
  static std::mutex mutex;
  // Never destroyed: on a device its memory could not be released after Kokkos::finalize.
  static auto* rules = new std::map<int, Rule>();
  const std::lock_guard<std::mutex> lock(mutex);
  Rule& rule = (*rules)[points];
  if (rule.nodes.empty()) rule = computeGaussRule(points);
  return rule;
}

Rule compositeRule(const KnotVector& basis, int points) {
  const Rule& gauss = gaussRule(points);
  const std::vector<double> breaks = basis.breaks();
  Rule rule;
  rule.nodes.reserve(breaks.size() * points + packWidth);
  rule.weights.reserve(rule.nodes.capacity());
  for (size_t e = 1; e < breaks.size(); ++e)
    for (int q = 0; q < points; ++q) {
      rule.nodes.push_back(breaks[e - 1] + (breaks[e] - breaks[e - 1]) * gauss.nodes[q]);
      rule.weights.push_back((breaks[e] - breaks[e - 1]) * gauss.weights[q]);
    }
  return rule;
}

BasisTable::BasisTable(const KnotVector& basis, const Rule& rule)
    : width(basis.degree + 1),
      first(rule.nodes.size()),
      begin(basis.size(), 0),
      end(basis.size(), 0) {
  for (auto& values : table) values.resize(first.size() * width);
  BasisValues values, derivatives;
  for (int q = 0; q < count(first); ++q) {
    first[q] = basis.evaluate(rule.nodes[q], values, derivatives);
    for (int a = 0; a < width; ++a) {
      table[0][q * width + a] = values[a];
      table[1][q * width + a] = derivatives[a];
      if (rule.weights[q] == 0) continue;
      if (end[first[q] + a] == 0) begin[first[q] + a] = q;
      end[first[q] + a] = q + 1;
    }
  }
}

QuadratureGrid::QuadratureGrid(const PatchSpace& patchSpace, const Entity& part,
                               int pointsPerElement)
    : space(patchSpace), entity(part) {
  for (int k = 0; k < 3; ++k) {
    Rule& rule = rules[k] = entity[k] == 1 ? compositeRule(space.basis[k], pointsPerElement)
                                           : Rule{{entity[k] / 2.0}, {1.0}};
    while (k == 1 && rule.nodes.size() % packWidth != 0) {
      rule.nodes.push_back(rule.nodes.back());
      rule.weights.push_back(0);
    }
    size[k] = count(rule.nodes);
    tables[k] = BasisTable(space.basis[k], rule);
  }
}

QuadratureGrid::QuadratureGrid(const PatchSpace& patchSpace, int pointsPerElement)
    : QuadratureGrid(patchSpace, patchSpace.inside(), pointsPerElement) {}

void QuadratureGrid::thinOut(int k, int points) {
  if (points >= size[k]) return;
  Rule kept;
  for (long long s = 0; s < points; ++s) {
    const long long q = s * (size[k] - 1) / (points - 1);
    kept.nodes.push_back(rules[k].nodes[q]);
    kept.weights.push_back(rules[k].weights[q]);
  }
  size[k] = points;
  tables[k] = BasisTable(space.basis[k], rules[k] = kept);
}

QuadratureGrid QuadratureGrid::slab(int k, int begin, int end) const {
  QuadratureGrid part = *this;
  part.size[k] = end - begin;
  part.rules[k] = {{rules[k].nodes.begin() + begin, rules[k].nodes.begin() + end},
                   {rules[k].weights.begin() + begin, rules[k].weights.begin() + end}};
  part.tables[k] = BasisTable(space.basis[k], part.rules[k]);
  return part;
}

void QuadratureGrid::integrate(const double* density, double* result, int derivative) const {
  const IndexBox closure = closureOf(entity, space.size());
  // Only these functions live at some point of the grid.
  auto [lower, upper] = closure;
  for (int k = 0; k < 3; ++k) {
    lower[k] = std::max(lower[k], tables[k].first.front());
    upper[k] = std::min(upper[k], tables[k].first.back() + tables[k].width);
  }
  const int l0 = lower[0], l1 = lower[1], l2 = lower[2];
  const int n0 = upper[0] - l0, n1 = upper[1] - l1, n2 = upper[2] - l2;
  const int points0 = size[0], length = size[1];
  const auto viewOf = [&](int k) {
    BasisView view = tables[k].view();
    if (k == derivative) view.table[0] = view.table[1];
    return view;
  };
  const BasisView b0 = viewOf(0), b1 = viewOf(1), b2 = viewOf(2);
  // For each function of direction 2, one line per function of direction 0, and one more.
  Array<double> lineSums(static_cast<size_t>(n0 + 1) * n2 * length, 0.0),
      integrals(static_cast<size_t>(n0) * n1 * n2);
  double *allSums = lineSums.data(), *out = integrals.data();
  launch(
      "Ieti::integrate", n2, KOKKOS_LAMBDA(int item) {
        const auto value = [](const BasisView& b, int i, int q) {
          return b.table[0][q * b.width + i - b.first[q]];
        };
        const auto addLine = [&](double factor, const double* from, double* to) {
          for (int q1 = 0; q1 < length; q1 += registerWidth)
            addAt(to + q1, factor * registerAt(from + q1));
        };
        const int i2 = l2 + item;
        double *sums = allSums + static_cast<size_t>(item) * (n0 + 1) * length,
               *line = sums + static_cast<size_t>(n0) * length;
        for (int q0 = 0; q0 < points0; ++q0) {
          for (int q1 = 0; q1 < length; ++q1) line[q1] = 0;
          for (int q2 = b2.begin[i2]; q2 < b2.end[i2]; ++q2)
            addLine(value(b2, i2, q2), density + (static_cast<size_t>(q2) * points0 + q0) * length,
                    line);
          for (int i0 = b0.first[q0]; i0 < b0.first[q0] + b0.width; ++i0)
            if (i0 >= l0 && i0 < l0 + n0)
              addLine(value(b0, i0, q0), line, sums + static_cast<size_t>(i0 - l0) * length);
        }
        for (int i0 = 0; i0 < n0; ++i0, sums += length)
          for (int i1 = l1; i1 < l1 + n1; ++i1) {
            double sum = 0;
            for (int q1 = b1.begin[i1]; q1 < b1.end[i1]; ++q1) sum += value(b1, i1, q1) * sums[q1];
            out[i0 + n0 * (i1 - l1 + n1 * item)] = sum;
          }
      });
  const Index all{closure.extent(0), closure.extent(1), closure.extent(2)};
  for (const auto& [unused, i1, i2] : indicesIn({1, n1, n2}))
    addScaled(1, out + static_cast<size_t>(n0) * (i1 + n1 * i2),
              result + flatten({l0 - closure.lower[0], l1 + i1 - closure.lower[1],
                                l2 + i2 - closure.lower[2]},
                               all),
              n0);
}

}  // namespace Ieti::Details
