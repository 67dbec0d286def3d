#include <numeric>

#include "Ieti_Generators.hpp"
#include "Ieti_Partition.hpp"
#include "Support.hpp"

namespace Ieti::Testing {
namespace {

// The textbook recursion, which shares nothing with KnotVector::evaluate.
double coxDeBoor(const std::vector<double>& t, int i, int degree, double x) {
  if (degree == 0) return t[i] <= x && x < t[i + 1] ? 1 : 0;
  const double left = t[i + degree] - t[i], right = t[i + degree + 1] - t[i + 1];
  return (left > 0 ? (x - t[i]) / left * coxDeBoor(t, i, degree - 1, x) : 0) +
         (right > 0 ? (t[i + degree + 1] - x) / right * coxDeBoor(t, i + 1, degree - 1, x) : 0);
}

const KnotVector uneven{2, {0, 0, 0, 0.2, 0.55, 0.55, 1, 1, 1}};

}  // namespace

TEST(Spline, BasisMatchesTheRecursionUpToDegreeTwelve) {
  std::mt19937 random(1);
  for (int degree = 1; degree <= 12; ++degree) {
    const KnotVector basis = uneven.refined(degree, 3, false);
    for (double x : randomVector(5, random)) {
      x = std::abs(x);
      BasisValues values, slopes;
      const int first = basis.evaluate(x, values, slopes);
      for (int a = 0; a <= degree; ++a) {
        const auto exact = [&](double t) { return coxDeBoor(basis.knots, first + a, degree, t); };
        EXPECT_NEAR(values[a], exact(x), 1e-13);
        EXPECT_NEAR(slopes[a], (exact(x + 1e-7) - exact(x - 1e-7)) / 2e-7, 1e-5);
      }
    }
  }
}

TEST(Spline, RefinementKeepsSmoothness) {
  const KnotVector basis{2, {0, 0, 0, 0.5, 1, 1, 1}};
  EXPECT_EQ(basis.refined(3, 2, false).knots,
            (std::vector<double>{0, 0, 0, 0, 0.25, 0.5, 0.5, 0.75, 1, 1, 1, 1}));
  EXPECT_EQ(basis.refined(3, 2, true).knots,
            (std::vector<double>{0, 0, 0, 0, 0.25, 0.25, 0.5, 0.5, 0.75, 0.75, 1, 1, 1, 1}));
  EXPECT_EQ(basis.refined(1, 1, false).knots, (std::vector<double>{0, 0, 0.5, 1, 1}));
  for (bool first : {false, true})
    EXPECT_EQ(uneven.refinedSize(5, std::vector<int>(uneven.spans(), 7), first),
              uneven.refined(5, 7, first).size());
}

TEST(Spline, InterpolationReproducesPolynomials) {
  const KnotVector basis = uneven.refined(5, 3, false);
  std::vector<double> values(basis.size());
  for (int i = 0; i < basis.size(); ++i) values[i] = std::pow(basis.greville(i) - 0.3, 5);
  basis.interpolate(values.data(), 1, 1);
  for (double x : {0.01, 0.4, 0.93}) {
    double sum = 0;
    for (int i = 0; i < basis.size(); ++i) sum += values[i] * coxDeBoor(basis.knots, i, 5, x);
    EXPECT_NEAR(sum, std::pow(x - 0.3, 5), 1e-13);
  }
}

TEST(Spline, ClampingKeepsTheMap) {
  std::mt19937 random(2);
  Patch raw{
      2,
      {KnotVector{3, {-3, -1.5, 0, 2, 2.7, 4, 5, 6, 7.5, 9}}, KnotVector{1, {3, 3, 8, 8}}, {}},
      {},
      {},
      ""};
  for (int i = 0; i < 12; ++i) {
    const std::vector<double> r = randomVector(3, random);
    raw.points.push_back({r[0], r[1], 0});
    raw.weights.push_back(1.5 + r[2]);
  }
  const Patch clamped = normalized(raw);
  EXPECT_EQ(clamped.basis[0].multiplicity(0), 4);
  EXPECT_EQ(clamped.basis[0].multiplicity(1), 4);
  for (double u : {0.0, 0.1, 0.5, 0.97}) {
    Point sum{};
    double weight = 0;
    for (int i = 0; i < 6; ++i) {
      const double b = raw.weights[i] * coxDeBoor(raw.basis[0].knots, i, 3, 2 + 3 * u);
      sum = sum + b * raw.points[i];
      weight += b;
    }
    EXPECT_LT(norm(clamped.map({u, 0, 0}).x - (1 / weight) * sum), 1e-13);
  }
}

TEST(Spline, AnnulusStaysExactWhenSplitAndExtruded) {
  const Domain ring = Domain(makeAnnulus(3, 1)).extruded(2).split();
  EXPECT_EQ(ring.size(), 24);
  EXPECT_EQ(ring.topology.interfaces.size(), 24U + 12 + 12);
  for (const Patch& patch : ring.geometry.patches) {
    const Point x = patch.map({0.37, 0, 0.6}).x;
    const double radius = std::hypot(x[0], x[1]);
    EXPECT_NEAR(radius, radius < 1.25 ? 1.0 : 1.5, 1e-14);
  }
}

TEST(Spline, TopologyOfManyPatches) {
  EXPECT_EQ(Domain(makeGrid({60, 50, 0}, 0.15)).topology.interfaces.size(), 59U * 50 + 60 * 49);
  EXPECT_EQ(Domain(makeGrid({5, 4, 3}, -0.15)).boundarySides().size(), 2U * (20 + 15 + 12));
  EXPECT_EQ(Domain(makeFlower()).topology.interfaces.size(), 25U);
}

TEST(Spline, PartitionIsBalancedAndKeepsNeighbours) {
  const Domain domain(makeGrid({16, 16, 0}, 0));
  std::vector<double> costs(domain.size(), 1.0), loads(8, 0.0);
  std::fill_n(costs.begin(), 64, 5.0);
  const std::vector<int> rankOf = partitionPatches(domain, costs, {}, 8);
  for (int p = 0; p < domain.size(); ++p) loads[rankOf[p]] += costs[p];
  EXPECT_LT(*std::max_element(loads.begin(), loads.end()),
            1.05 * std::accumulate(costs.begin(), costs.end(), 0.0) / 8);
  const auto& interfaces = domain.topology.interfaces;
  EXPECT_LT(std::count_if(interfaces.begin(), interfaces.end(),
                          [&](const PatchInterface& i) {
                            return rankOf[i.first.patch] != rankOf[i.second.patch];
                          }),
            110);
}

}  // namespace Ieti::Testing
