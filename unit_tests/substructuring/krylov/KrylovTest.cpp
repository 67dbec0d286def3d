#include "Ieti_ResidualCriterion.hpp"
#include "Support.hpp"

namespace Ieti::Testing {
namespace {

constexpr int size = 40;

/// Each rank has its own chain of springs, held at both ends.
std::unique_ptr<KrylovSystem> chain() {
  return makeOperatorSystem({contiguousMap(world(), size),
                             [](const double* x, double* y) {
                               for (int i = 0; i < size; ++i)
                                 y[i] = 2 * x[i] - (i > 0 ? x[i - 1] : 0) -
                                        (i + 1 < size ? x[i + 1] : 0);
                             },
                             [](const double* r, double* z) { std::copy_n(r, size, z); }});
}

/// The inverse of that matrix is min(i, j) (n + 1 - max(i, j)) / (n + 1), counting from 1.
double errorOf(const std::vector<double>& x, const std::vector<double>& load) {
  double worst = 0;
  for (int i = 1; i <= size; ++i) {
    double exact = 0;
    for (int j = 1; j <= size; ++j)
      exact += load[j - 1] * std::min(i, j) * (size + 1 - std::max(i, j)) / (size + 1);
    worst = worstOf({worst, x[i - 1] - exact});
  }
  return worst;
}

/// Stops at the first solution that it is shown, which it asks for after so many iterations.
class AsksForSolution final : public StoppingCriterion {
 public:
  explicit AsksForSolution(int iteration) : iteration_(iteration) {}
  std::optional<KrylovTarget> start(const KrylovLoad&) override { return KrylovTarget{0, 100}; }
  Verdict check(const CgStep& step) override {
    return step.iteration == iteration_ ? Verdict::ShowSolution : Verdict::Continue;
  }
  bool stopsAt(const CgStep&, const LocalVectors& solution) override {
    shown = solution;
    return true;
  }
  bool end(const std::optional<KrylovRun>& run, double*) override {
    iterations = run ? run->iterations : -1;
    return false;
  }
  void judge(const double*, std::vector<double>) override { ADD_FAILURE() << "not asked for"; }

  LocalVectors shown;
  int iterations = 0;

 private:
  int iteration_;
};

}  // namespace

TEST(Krylov, EachColumnOfABlockEndsAsItWouldAlone) {
  const auto system = chain();
  std::mt19937 random(3 + world()->getRank());
  const Vectors loads{randomVector(size, random), std::vector<double>(size, 0.0),
                      randomVector(size, random), randomVector(size, random)};
  const std::array<double, 4> tolerances{1e-12, 1e-12, 0.3, 1e-12};
  const std::array<int, 4> limits{100, 100, 100, 7};
  std::vector<ResidualCriterion> together, alone;
  std::vector<LocalVectors> inBlock(4);
  std::vector<KrylovColumn> columns;
  for (int j = 0; j < 4; ++j)
    for (auto* criteria : {&together, &alone})
      criteria->emplace_back(*system, tolerances[j], limits[j]);
  columns.reserve(4);
  for (int j = 0; j < 4; ++j)
    columns.push_back({inBlock[j] = {loads[j]}, std::ldexp(1.0, j), together[j]});
  solveColumns(*system, {"CG", {}}, columns);

  for (int j = 0; j < 4; ++j) {
    LocalVectors single{loads[j]};
    solveColumns(*system, {"CG", {}}, {{single, 1, alone[j]}});
    EXPECT_EQ(together[j].status().iterations, alone[j].status().iterations) << j;
    EXPECT_EQ(together[j].status().stopReason, j == 3 ? "iteration limit" : "tolerance") << j;
    expectValues(inBlock[j][0], single[0], 1e-8);
  }
  EXPECT_LT(errorOf(inBlock[0][0], loads[0]), 1e-9);
  EXPECT_EQ(inBlock[1][0], loads[1]);
}

// The matrix is I + k d d^T: unit springs to the ground, and a stiff one between two unknowns. Its
// inverse is I - d d^T k / (1 + 2 k). The true residual cannot fall below k times the round-off.
TEST(Krylov, RoundOffInAStiffSpringIsNoFailureWhereverItLies) {
  constexpr int owned = 4;
  constexpr double stiffness = 1e7;
  const int first = owned * world()->getRank(), total = owned * world()->getSize();
  for (int from = 0; from < total; ++from)
    for (int to = 0; to < from; ++to) {
      const auto d = tabulated(owned, [&](int i) {
        return first + i == from ? 1.0 : first + i == to ? -1.0 : 0.0;
      });
      const auto identityPlus = [&](double factor) -> Action {
        return [&d, factor](const double* x, double* y) {
          const double stretch = sumAll(*world(), dot(d.data(), x, owned));
          for (int i = 0; i < owned; ++i) y[i] = x[i] + factor * stretch * d[i];
        };
      };
      const Action inverse = identityPlus(-stiffness / (1 + 2 * stiffness));
      const auto load = tabulated(owned, [&](int i) { return std::sqrt(2.0 + first + i); });
      std::vector<double> x(owned), exact(owned);
      inverse(load.data(), exact.data());
      const auto belos =
          ParameterList().set("Convergence Tolerance", 1e-14).set("Maximum Iterations", 30);
      EXPECT_TRUE(solveToResidual({contiguousMap(world(), owned), identityPlus(stiffness), inverse},
                                  {"CG", belos}, load.data(), x.data())
                      .converged)
          << from << " " << to;
      expectValues(x, exact, 1e-8);
    }
}

TEST(Krylov, ACriterionSeesTheSolutionThatItStopsAt) {
  const auto system = chain();
  std::mt19937 random(5 + world()->getRank());
  const std::vector<double> load = randomVector(size, random);
  AsksForSolution early(3), late(size), single(3);
  LocalVectors first{load}, second{load}, third{load};
  solveColumns(*system, {"CG", {}}, {{first, 4, early}, {second, 0.5, late}});
  solveColumns(*system, {"CG", {}}, {{third, 1, single}});
  EXPECT_EQ(early.iterations, 3);
  EXPECT_EQ(single.iterations, 3);
  EXPECT_EQ(early.shown, first);
  expectValues(first[0], third[0], 1e-10);
  EXPECT_LT(errorOf(late.shown[0], load), 1e-8);  // CG is exact after `size` steps
}

}  // namespace Ieti::Testing
