#include <cstdlib>

#include "HardProblems.hpp"
#include "Ieti_AssembledSolver.hpp"
#include "Ieti_ErrorCriterion.hpp"
#include "Network.hpp"

namespace Ieti::Testing {
namespace {

const Settings inexact = localSolver("Fast Diagonalization");
const std::vector<Settings> everyMethod{{}, bddc, inexact, direct, localSolver("KLU2"), adaptive};

Settings walls(double warm, double cool) {
  return {{"Problem/Boundary Conditions/warm/Where", "x < 1e-9"},
          {"Problem/Boundary Conditions/warm/Value", formatReal(warm)},
          {"Problem/Boundary Conditions/cool/Where", "x > 1 - 1e-9"},
          {"Problem/Boundary Conditions/cool/Value", formatReal(cool)}};
}

std::pair<SolveStatus, Samples> sampled(const Settings& settings, int dimension,
                                        const Point& corner) {
  Simulation simulation(world());
  simulation.setParameters(listOf(settings));
  const SolveStatus status = simulation.solve();
  return {status, Samples(simulation, dimension, corner)};
}

/// A problem and a way to solve it, drawn from a seed.
class Draw {
 public:
  explicit Draw(int seed) : random_(seed) {
    dimension = pick<int>({2, 2, 3});
    const double thickness = pick<double>({1, 1, 0.03, 1e-3});
    corner = dimension == 2 ? Point{1, thickness, 0} : Point{1, 1, thickness};
    geometry = bricks(dimension == 2 ? Index{pick<int>({2, 3, 5}), pick<int>({1, 3, 4}), 1}
                                     : Index{pick<int>({2, 3}), 2, 2},
                      corner);
    const double contrast = pick<double>({1, 1e3, 1e6, 1e9});
    hardness = contrast / (thickness * thickness);
    const double offset = pick<double>({0, 0, 300, -1e5}),
                 size = pick<double>({1, 1, 1e-170, 1e100});
    const double stiffness = size < 1 ? pick<double>({1, 1e-100}) : pick<double>({1, 1e-100, 1e60});
    problem = space(pick<int>({1, 2, 3}), dimension == 2 ? pick<int>({3, 9}) : 3) +
              diffusion(concat(stiffness, "*(", pick(hardMaterials(contrast, seed)), ")")) +
              Settings{{"Problem/Source", concat(size * stiffness * pick<double>({1, 1, 1e-3}),
                                                 "*(1 + sin(9*x + y))")}} +
              pick<Settings>({walls(size * offset, size * offset),
                              walls(size * (offset + 1), size * offset),
                              dirichlet("0:1", formatReal(size * offset)),
                              dirichlet("all", concat(size, "*(", offset, " + x*x)"))});
    asked = pick<double>({1e-4, 1e-6, 1e-8, 1e-8, 1e-10});
    method = pick<Settings>(
        {{},
         {},
         bddc,
         bddc + adaptive,
         inexact,
         inexact,
         direct,
         localSolver("KLU2"),
         {{"Solver/Primal Space", "A"}},
         {{"Solver/Preconditioner", "Lumped"}},
         {{"Solver/Scaling", "Multiplicity"}},
         bddc + Settings{{"Solver/Preconditioner", "None"}},
         {{"Solver/Krylov Method", "GMRES"}},
         bddc + Settings{{"Solver/Krylov Method", "MINRES"}},
         bddc + Settings{{"Solver/Coarse Solver/Type", hasMultigrid() ? "MueLu" : "Direct"}}});
  }

  int dimension;
  Point corner;
  std::vector<Patch> geometry;
  Settings problem, method;
  double asked, hardness;

 private:
  template <class T>
  T pick(const std::vector<T>& choices) {
    return choices[random_() % choices.size()];
  }
  std::mt19937 random_;
};

/// Gaussian elimination in extended precision.
std::vector<double> solveDensely(const DenseMatrix& matrix, const std::vector<double>& load) {
  const int n = matrix.rows();
  std::vector<std::vector<long double>> rows(n);
  for (int i = 0; i < n; ++i) {
    rows[i].assign(matrix.column(i), matrix.column(i + 1));
    rows[i].push_back(load[i]);
  }
  for (int k = 0; k < n; ++k)
    for (int i = 0; i < n; ++i) {
      const long double factor = i == k ? 0 : rows[i][k] / rows[k][k];
      for (int j = k; factor != 0 && j <= n; ++j) rows[i][j] -= factor * rows[k][j];
    }
  std::vector<double> x(n);
  for (int i = 0; i < n; ++i) x[i] = static_cast<double>(rows[i][n] / rows[i][i]);
  return x;
}

}  // namespace

// IETI_DRAWS asks for more seeds.
TEST(Stopping, ConvergedMeansWithinAHundredTolerances) {
  const char* wanted = std::getenv("IETI_DRAWS");
  const int draws = wanted != nullptr ? parseInteger(wanted).value() : 120;
  int kept = 0;
  for (int k = 0; k < draws; ++k) {
    const int seed = 10000 * world()->getSize() + k;
    const Draw draw(seed);
    const TemporaryFile file(toGoTools(draw.geometry));
    const Settings problem = draw.problem + file.asGeometry(),
                   settings = problem + draw.method + tolerance(draw.asked);
    SCOPED_TRACE(concat("seed ", seed, testing::PrintToString(settings),
                        testing::PrintToString(draw.corner)));
    try {
      const auto [best, truth] =
          sampled(problem + direct + tolerance(0), draw.dimension, draw.corner);
      const auto [status, found] = sampled(settings, draw.dimension, draw.corner);
      const double error = found.errorAgainst(truth),
                   blur = best.errorEstimate.value() + truth.resolution();
      if (blur > 0.1)
        continue;  // there is no truth to compare with
                   // The samples' norms are themselves uncertain.
      EXPECT_LE(error, 3 * (status.errorEstimate.value_or(HUGE_VAL) + blur));
      if (status.converged) {
        EXPECT_LE(error, (status.advice.empty() ? 100 * draw.asked : 1e-6) + blur);
      }
      EXPECT_TRUE(status.converged || !draw.method.empty() || status.stopReason == "round-off")
          << status.advice;
      kept += status.advice.empty() && blur < 100 * draw.asked ? 1 : 0;
    } catch (const Error& error) {
      EXPECT_GE(draw.hardness, 1e12) << error.what();  // singular in double precision
    }
  }
  EXPECT_GT(kept, 0.7 * draws);
}

// The flux is the same through all layers, so the solution is known, and lies in the space. The
// stiff layer floats: only the soft ones hold it.
TEST(Stopping, AFloatingStiffLayerIsExact) {
  for (const Settings& method : everyMethod)
    for (double offset : {0.0, 300.0}) {
      const Results results = run(
          grid("3 2") + space(3, 8) + method + walls(offset, offset + 2 + 1e-9) +
          diffusion("abs(x - 0.5) < 1/6 ? 1e9 : 1") +
          Settings{
              {"Problem/Source", "0"},
              {"Problem/Exact Solution",
               concat(offset,
                      " + 3*(min(x, 1/3) + max(x - 2/3, 0) + 1e-9*min(max(x - 1/3, 0), 1/3))")}});
      EXPECT_TRUE(results.status->converged);
      EXPECT_LT(*results.h1SeminormError, 1e-7) << testing::PrintToString(method);
    }
}

TEST(Stopping, ScalesDoNotMatter) {
  const Settings problem = grid("3 3", 0.1) + dirichlet("left");
  for (const Settings& method : everyMethod)
    for (const char* rule : {"Error", "Residual"}) {
      const Settings settings = problem + method + Settings{{"Solver/Stopping", rule}};
      const Results plain = run(settings);
      for (const auto& [load, matrix] :
           {std::pair(1e-170, 1.0), {1e-170, 1e-170}, {1.0, 1e-170}, {1.0, 1e170}}) {
        SCOPED_TRACE(concat(load, " ", matrix, rule, testing::PrintToString(method)));
        const Results scaled =
            run(settings + diffusion(concat(matrix)) + Settings{{"Problem/Source", concat(load)}});
        EXPECT_TRUE(scaled.status->converged);
        EXPECT_NEAR(scaled.status->iterations, plain.status->iterations, 1);
        EXPECT_NEAR(scaled.l2Norm / plain.l2Norm * matrix / load, 1, 1e-7);
      }
    }
}

TEST(Stopping, RoundOffIsNamedWithTheAccuracyReached) {
  for (const Settings& method : everyMethod) {
    SCOPED_TRACE(testing::PrintToString(method));
    const Settings problem = grid("3 3", 0.1) + method;
    const Results eager = run(problem + tolerance(1e-20));
    EXPECT_TRUE(eager.status->converged);
    EXPECT_EQ(eager.status->stopReason, "round-off");
    EXPECT_LT(eager.status->errorEstimate.value(), 1e-12);
    EXPECT_NE(eager.warnings.at(0).find("round-off allows"), std::string::npos);

    // Doubles near 1e11 are 1.5e-5 apart.
    const SolveStatus blurred = *run(problem + dirichlet("left", "1e11")).status;
    EXPECT_FALSE(blurred.converged);
    EXPECT_EQ(blurred.stopReason, "round-off");
    EXPECT_NEAR(std::log10(blurred.errorEstimate.value()), -3.7, 1);

    const Results constant =
        run(problem + dirichlet("left", "300") + Settings{{"Problem/Source", "0"}});
    EXPECT_TRUE(constant.status->converged && constant.warnings.empty());
    EXPECT_NEAR(constant.l2Norm, 300, 1e-9);
  }
}

TEST(Stopping, TheResidualRuleStopsOnTheResidual) {
  const SolveStatus status =
      *run(flower + generic + tolerance(1e-6) + Settings{{"Solver/Stopping", "Residual"}}).status;
  EXPECT_EQ(status.stopReason, "tolerance");
  EXPECT_FALSE(status.errorEstimate);
  EXPECT_LE(status.residualHistory.back(), 1e-6);
  EXPECT_GT(status.residualHistory.end()[-2], 1e-6);
}

TEST(Stopping, PenaltyRowsAndScalesOfAnApplication) {
  for (const auto& [penalty, size] : {std::pair(1e10, 1.0), {1e30, 1.0}, {1e12, 1e-170}}) {
    Network network({12, 8, 1}, 6, blocks, 1e5, false, [](const Index&, int) { return 1.0; });
    // The nodes at x = 0 are held at 300, each by every subdomain that has it.
    std::vector<double> load(network.size, 0.0), added(network.size, 0.0);
    SubdomainVectors loads, solutions;
    for (Subdomain& subdomain : network.subdomains) {
      std::vector<double>& local = loads.emplace_back();
      for (int i = 0; i < count(subdomain.globalIds); ++i) {
        const int node = Network::nodeOf(subdomain.globalIds[i]);
        const double spring = node % 12 == 0 ? penalty : 0;
        local.push_back(size * (300 * spring + std::sin(node)));
        load[node] += local.back() / size;
        added[node] += spring;
        for (size_t k = subdomain.rowOffsets[i]; k < subdomain.rowOffsets[i + 1]; ++k)
          if (subdomain.columns[k] == i) subdomain.values[k] += spring;
      }
    }
    sumAll(*world(), load);
    sumAll(*world(), added);
    for (int i = 0; i < network.size; ++i) network.matrix(i, i) += added[i];
    const std::vector<double> expected = solveDensely(network.matrix, load);
    for (const char* method : {"IETI-DP", "BDDC", "Direct"}) {
      SCOPED_TRACE(concat(method, " ", penalty));
      Solver solver(world());
      solver.setParameters(listOf({{"Method", method}, {"Dimension", "2"}}));
      solver.setSubdomains(network.subdomains);
      const SolveStatus status = solver.solve(loads, solutions)[0];
      EXPECT_TRUE(status.converged) << status.advice;
      EXPECT_EQ(status.iterations > 1, method != std::string("Direct"));
      for (size_t s = 0; s < solutions.size(); ++s)
        for (size_t i = 0; i < solutions[s].size(); ++i)
          EXPECT_NEAR(solutions[s][i] / size,
                      expected[Network::nodeOf(network.subdomains[s].globalIds[i])], 1e-6);
    }
  }
}

TEST(Stopping, GivesAMethodUpForWhatRemainsAndNotForWhatIsSpent) {
  const IterationBudget budget{100, {}};
  EXPECT_FALSE(budget.isExceeded(49, HUGE_VAL, 1000));
  EXPECT_TRUE(budget.isExceeded(50, 101, 1000));
  EXPECT_TRUE(budget.isExceeded(50, NAN, 1000));
  EXPECT_FALSE(budget.isExceeded(150, 99, 1000));
  // It stalls near its goal; it would pass the limit; too little is left for another method.
  EXPECT_TRUE(budget.isExceeded(201, 1, 1000));
  EXPECT_TRUE(budget.isExceeded(50, 80, 120));
  EXPECT_FALSE(budget.isExceeded(61, 1000, 120));
}

}  // namespace Ieti::Testing
