#include "Ieti_MatrixErrorNorms.hpp"

#include "Ieti_Array.hpp"
#include "Ieti_LocalVectors.hpp"
#include "Ieti_Tasks.hpp"

namespace Ieti::Details {
namespace {

/// Neumaier's summation, which carries the rounding errors along.
struct CompensatedSum {
  double sum = 0, lost = 0;
  void add(double term) {
    const double next = sum + term;
    lost += std::abs(sum) >= std::abs(term) ? (sum - next) + term : (term - next) + sum;
    sum = next;
  }
  double value() const { return sum + lost; }
};

}  // namespace

ErrorNorms::Scales MatrixErrorNorms::scales() const {
  Scales scales;
  double minCoefficient = HUGE_VAL, rows = 0;
  for (const SubdomainData& subdomain : subdomains_) {
    const std::vector<double> diagonal = subdomain.matrix->diagonal();
    for (double entry : diagonal) minCoefficient = std::min(minCoefficient, entry);
    scales.traces.push_back(sumOf(diagonal));
    rows += subdomain.matrix->size();
  }
  scales.minCoefficient = minAll(comm_, minCoefficient);
  scales.measure = std::max(1.0, sumAll(comm_, rows));
  scales.length = std::pow(scales.measure, 1.0 / dimension_);
  return scales;
}

// Each row counts the mean of its squared differences, as a matrix with a unit diagonal would.
ErrorNorms::Norms MatrixErrorNorms::normsOfChange(const LocalVectors& change) const {
  const double unit = unitNear(largestOf(comm_, change));
  LocalVectors parts(change.size(), {0, 0});
  forEachTask("Ieti::graphNorms", count(change), [&](int s, int) {
    const std::vector<double> u = times(1 / unit, change[s]);
    RowReader rows(*subdomains_[s].matrix);
    for (int i = 0; i < count(u); ++i) {
      double squares = 0, length = 0;
      rows.columns(i, [&](int j) {
        squares += (u[i] - u[j]) * (u[i] - u[j]);
        ++length;
      });
      parts[s][0] += u[i] * u[i];
      parts[s][1] += squares / (2 * length);
    }
  });
  const std::vector<double> sums = sumOfParts(comm_, parts, 2);
  return {unit * std::sqrt(sums[0]), unit * std::sqrt(sums[1])};
}

// (K u)_i = sum of K_ij (u_j - u_i) + u_i (sum of K_ij)
void MatrixErrorNorms::subtractProduct(const LocalVectors& solution, LocalVectors& loads) const {
  forEachTask("Ieti::residual", count(loads), [&](int s, int) {
    const std::vector<double>& u = solution[s];
    RowReader rows(*subdomains_[s].matrix);
    for (int i = 0; i < count(u); ++i) {
      CompensatedSum rowSum;
      double flow = 0;
      rows.entries(i, [&](int j, double value) {
        rowSum.add(value);
        flow += value * (u[j] - u[i]);
      });
      loads[s][i] = (loads[s][i] - rowSum.value() * u[i]) - flow;
    }
  });
}

}  // namespace Ieti::Details
