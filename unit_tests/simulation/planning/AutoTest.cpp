#include <dlfcn.h>
#include <sys/resource.h>
#include <unistd.h>

#include <Tpetra_Operator.hpp>
#include <Tpetra_Vector.hpp>
#include <fstream>

#include "HardProblems.hpp"
#include "Ieti_Memory.hpp"
#include "Ieti_MemoryLimits.hpp"
#include "Network.hpp"

namespace Ieti::Testing {
namespace {

const Settings channels = grid("8 8") + space(2, 12) + dirichlet("left") + generic +
                          diffusion("mod(floor(y*48), 3) == 1 && x > 0.05 ? 1e6 : 1");
// Between the middles of the elements, where the survey does not look.
const Settings hiddenChannels =
    grid("8 8") + space(1, 16) + dirichlet("left") + generic +
    diffusion("mod(y*128, 5) > 2.7 && mod(y*128, 5) < 3 && x > 0.05 ? 10^(3 + 4*y) : 1");

// Fast diagonalization wins one solve here, and loses many.
const Settings largeSquares = grid("2 2", 0.08) + space(5, 110);

/// Leaves this process only so much more memory, which includes what it has freed and kept.
class MemoryLimit {
 public:
  explicit MemoryLimit(double bytes) {
    getrlimit(RLIMIT_AS, &before_);
    leave(1e11);  // the buffers are set aside only under a limit, and are not to count against it
    requireBlasBuffers(*world());
    leave(bytes);
  }
  ~MemoryLimit() { setrlimit(RLIMIT_AS, &before_); }

  /// The address sanitizer takes its heap from address space that it has reserved at the start.
  static bool works() { return dlsym(RTLD_DEFAULT, "__asan_init") == nullptr; }

 private:
  void leave(double bytes) const {
    double pages = 0;
    std::ifstream("/proc/self/statm") >> pages;
    const auto total = static_cast<rlim_t>(pages * getpagesize() + bytes - keptHeap().addressSpace);
    const rlimit limit{std::min(total, before_.rlim_max), before_.rlim_max};
    setrlimit(RLIMIT_AS, &limit);
  }

  rlimit before_{};
};

/// Applies an operator to one fixed vector.
double fingerprintOf(const Operator& op) {
  Tpetra::Vector<> x(op.getDomainMap()), y(op.getRangeMap());
  for (int i = 0; i < static_cast<int>(x.getLocalLength()); ++i)
    x.replaceLocalValue(i, std::sin(i));
  op.apply(x, y);
  return y.norm2();
}

}  // namespace

TEST(Auto, TakesAdaptiveConstraintsForRoughMaterialsOnly) {
  Watched hard(channels);
  EXPECT_LE(hard.simulation.solve().iterations, 30);
  EXPECT_EQ(hard.chosen("Primal Space") + hard.chosen("Scaling"), "AdaptiveDeluxe");
  hard.expectReport({"adaptive constraints", "the diffusion varies by 1e+06 within patch"});
  for (const char* easy : {"1", "1e9^mod(patch, 2)", "exp(9*x*y)"}) {
    Watched watched(channels + diffusion(easy));
    watched.simulation.solve();
    EXPECT_EQ(watched.chosen("Primal Space") + watched.chosen("Scaling"), "CStiffness");
  }
}

TEST(Auto, LooksAtADiffusionThatComesAfterInitialize) {
  Watched watched(channels + diffusion("1"));
  watched.simulation.initialize();
  watched.simulation.setDiffusion(
      [](const Point& x) { return std::sin(100 * x[1]) > 0.5 && x[0] > 0.05 ? 1e6 : 1; });
  EXPECT_LE(watched.simulation.solve().iterations, 30);
}

TEST(Auto, NeedsTheDiffusionOnlyAtTheQuadraturePoints) {
  const Settings problem = grid("2 2") + space(3, 4) + diffusion("abs(x - 1/16)");
  expectSameSolution(solve(problem), solve(problem + direct));
}

TEST(Auto, KeepsWhatTheUserGave) {
  for (const auto& [name, value] : {std::pair("Primal Space", "C"),
                                    {"Scaling", "Stiffness"},
                                    {"Scaling", "Multiplicity"},
                                    {"Preconditioner", "Lumped"}})
    for (const Settings& problem : {channels, hiddenChannels}) {
      Watched watched(problem + Settings{{concat("Solver/", name), value},
                                         {"Solver/Belos/Maximum Iterations", "120"}});
      watched.simulation.solve();
      EXPECT_EQ(watched.chosen(name), value);
      EXPECT_EQ(watched.chosen("Primal Space"),
                value == std::string("Stiffness") ? "Adaptive" : "C");
    }
  const Results stuck = run(channels + localSolver("Fast Diagonalization") +
                            Settings{{"Solver/Belos/Maximum Iterations", "200"}});
  EXPECT_EQ(stuck.method, "Inexact BDDC");
  EXPECT_EQ(stuck.status->stopReason, "iteration limit");
  EXPECT_NE(stuck.status->advice.find("try the local solver Cholesky"), std::string::npos);
}

TEST(Auto, FallsBackAndLeavesOperatorsAlone) {
  EXPECT_GT(run(hiddenChannels + Settings{{"Solver/Primal Space", "C"}}).status->iterations, 120);
  Watched watched(hiddenChannels);
  Simulation& simulation = watched.simulation;
  const auto preconditioner = simulation.getPreconditioner(), matrix = simulation.getOperator();
  const auto fingerprints = [&] {
    return std::array{fingerprintOf(*matrix), fingerprintOf(*preconditioner),
                      simulation.getRightHandSide()->getVector(0)->norm2()};
  };
  const auto before = fingerprints();
  EXPECT_EQ(watched.chosen("Primal Space"), "C");

  const SolveStatus status = simulation.solve();
  EXPECT_TRUE(status.converged);
  EXPECT_LE(status.iterations, 80);
  EXPECT_EQ(count(status.residualHistory), status.iterations + 1);
  EXPECT_EQ(watched.chosen("Primal Space"), "Adaptive");
  watched.expectReport({"Change", "too slow after"});
  expectSameSolution(simulation.getResults(), run(hiddenChannels + direct), 1e-6);
  EXPECT_EQ(fingerprints(), before);
  EXPECT_LE(simulation.solve().iterations, 30);

  // They follow a later compute(), as they always do.
  simulation.setDiffusion([](const Point&) { return 1.0; });
  simulation.compute();
  EXPECT_NEAR(fingerprintOf(*matrix) /
                  fingerprintOf(*Watched(hiddenChannels + diffusion("1")).simulation.getOperator()),
              1, 1e-10);
}

// Round-off calls for a correction here, which begins after half the budget.
TEST(Auto, DoesNotTakeTheStartOfACorrectionForAStall) {
  const Settings problem = grid("8 8", 0.1) + space(2, 12) + elasticity + dirichlet("left") +
                           Settings{{"Problem/Body Force", "1 + x; -1"},
                                    {"Problem/Poisson Ratio", "0.45"},
                                    {"Problem/Young Modulus", "1e6^mod(patch, 2)"}};
  Watched watched(problem + tolerance(1e-12));
  const SolveStatus status = watched.simulation.solve();
  EXPECT_TRUE(status.converged);
  EXPECT_GT(status.iterations, 34);
  watched.expectNoReportOf("Change");
  expectSameSolution(watched.simulation.getResults(), run(problem + direct));
}

TEST(Auto, FallsBackForTheMatricesOfAnApplication) {
  const auto squares = [](const Index& i) { return i[0] / 5 + 6 * (i[1] / 8); };
  const auto channel = [](const Index& i, int k) {
    return k == 0 && i[0] > 0 && i[1] % 2 == 1 ? std::pow(10, 2 + i[1] % 7 / 2.0) : 1;
  };
  const Network network({30, 32, 1}, 24, squares, 1, true, channel);
  const Settings settings{{"Dimension", "2"}, {"Belos/Convergence Tolerance", "1e-11"}};
  EXPECT_GT(network.check(settings + Settings{{"Primal Space", "C"}})[0].iterations, 100);
  Solver solver(world());
  solver.setParameters(listOf(settings));
  solver.setSubdomains(network.subdomains);
  const auto matrix = solver.getOperator();
  const double before = fingerprintOf(*matrix);
  for (const SolveStatus& status : network.check(solver)) EXPECT_LE(status.iterations, 80);
  for (const SolveStatus& status : network.check(solver)) EXPECT_LE(status.iterations, 35);
  EXPECT_EQ(fingerprintOf(*matrix), before);
  EXPECT_EQ(fingerprintOf(*solver.getOperator()), before);
}

TEST(Auto, TakesThePathThatIsFaster) {
  const Settings hook = Settings{{"Geometry/Generator", "Hook"}} + elasticity + dirichlet("shank"),
                 cubes = grid("2 2 2", 0.1) + space(3, 16);
  const std::vector<std::pair<Settings, std::string>> plans{
      {cubes, "Fast Diagonalization (Auto"},
      {largeSquares, "Fast Diagonalization (Auto"},
      {largeSquares + Settings{{"Solver/Expected Solves", "10"}}, "Cholesky"},
      {grid("8 8 8", 0.1) + space(2, 4), "Cholesky"},
      {grid("4 4", 0.1) + space(2, 100), "Cholesky"},
      {hook + space(3, 2), "Cholesky"},
      {hook + space(3, 6), "Fast Diagonalization, a coarse spline space (Auto"},
      {hook + space(3, 6) + Settings{{"Solver/Method", "IETI-DP"}}, "Cholesky"},
      {hook + space(3, 6) + localSolver("Fast Diagonalization") +
           Settings{{"Solver/Coarse Spline Space", "None"}},
       "Fast Diagonalization, about"}};
  for (const auto& [settings, plan] : plans) {
    Watched watched(settings);
    watched.simulation.initialize();
    watched.expectReport({"local solver " + plan});
  }
}

TEST(Auto, FactorsOnceRepeatedSolvesHaveCostAsMuch) {
  const Settings problem = largeSquares;
  const auto source = [](int k) { return [k](const Point& x) { return 1 + k * x[0]; }; };
  Watched watched(problem), kept(problem + localSolver("Fast Diagonalization"));
  const auto preconditioner = watched.simulation.getPreconditioner();
  const double before = fingerprintOf(*preconditioner);
  std::vector<std::string> methods;
  for (int k = 0; k < 8; ++k) {
    for (Simulation* simulation : {&watched.simulation, &kept.simulation}) {
      simulation->setSource(source(k));
      EXPECT_TRUE(simulation->solve().converged);
    }
    expectSameSolution(watched.simulation.getResults(), kept.simulation.getResults(), 1e-7);
    methods.push_back(watched.simulation.getResults().method);
  }
  const int inexactSolves = countOf(methods, "Inexact BDDC");
  EXPECT_GE(inexactSolves, 2);
  EXPECT_EQ(indexOf(methods, "IETI-DP"), inexactSolves);
  EXPECT_EQ(methods.back(), "IETI-DP");
  EXPECT_EQ(kept.simulation.getResults().method, "Inexact BDDC");
  watched.expectReport({"Change     local solver Cholesky", "solves so far"});
  EXPECT_EQ(fingerprintOf(*preconditioner), before);
}

TEST(Auto, CountsTheSolvesAnewForNewMaterials) {
  Watched watched(largeSquares);
  Simulation& simulation = watched.simulation;
  const auto methodOfLast = [&](int solves) {
    for (int k = 0; k < solves; ++k) simulation.solve();
    return simulation.getResults().method;
  };
  simulation.setSource([](const Point&) { return 1.0; });
  EXPECT_EQ(methodOfLast(8), "IETI-DP");
  const double energy = simulation.getResults().energy;
  for (int k = 2; k < 5; ++k) {
    simulation.setDiffusion([k](const Point&) { return k; });
    EXPECT_EQ(methodOfLast(1), "Inexact BDDC");
    EXPECT_NEAR(k * simulation.getResults().energy / energy, 1, 1e-7);
  }
}

TEST(AutoAtSize, FactorsWhereTheSurrogateDoesNotFit) {
  const auto expectPlan = [](const std::string& material, const std::vector<std::string>& phrases) {
    Watched watched(grid("3 3 3") + space(3, 18) + diffusion(material));
    watched.simulation.initialize();
    watched.expectReport(phrases);
  };
  const std::string inclusions = "sin(30*x)*sin(27*y)*sin(29*z) > 0.3";
  expectPlan("2 + sin(9*x*y)", {"local solver Fast Diagonalization (Auto; predicted"});
  expectPlan("x < 0.2 ? 1e6 : 1", {"local solver Fast Diagonalization (Auto; predicted"});
  expectPlan(inclusions + " ? 1e4 : 1",
             {"local solver Cholesky, adaptive", "does not fit 27 of 27 patches"});
  expectPlan(inclusions + " && patch < 2 ? 1e4 : 1",
             {"on 25 patches and Cholesky on the rest", "does not fit 2 of 27"});
}

TEST(AutoAtSize, FactorsANearlyIncompressibleBodyThatMightNotConvergeOtherwise) {
  const auto expectPlan = [](const char* ratio, const char* limit, const std::string& phrase) {
    Watched watched(grid("2 2 2") + space(3, 13) + dirichlet("left") +
                    Settings{{"Problem/Equation", "Elasticity"},
                             {"Problem/Poisson Ratio", ratio},
                             {"Solver/Belos/Maximum Iterations", limit}});
    watched.simulation.initialize();
    watched.expectReport({phrase});
  };
  expectPlan("0.3", "300", "local solver Fast Diagonalization");
  expectPlan("0.493", "1000", "local solver Fast Diagonalization");
  expectPlan("0.493", "200", "local solver Cholesky, adaptive");
}

TEST(AutoAtSize, KeepsAGivenMethodWhileItFitsIntoMemory) {
  const Settings problem = grid("3 3 3") + space(3, 18);
  for (const char* method : {"Auto", "IETI-DP", "BDDC"}) {
    Watched watched(problem + Settings{{"Solver/Method", method}});
    watched.simulation.initialize();
    watched.expectReport({method == std::string("Auto") ? "local solver Fast Diagonalization"
                                                        : "local solver Cholesky"});
    EXPECT_EQ(watched.simulation.getWarnings(), std::vector<std::string>());
  }
  if (!MemoryLimit::works()) return;
  Watched cramped(problem + Settings{{"Solver/Method", "IETI-DP"}});
  const MemoryLimit limit(5e8 / world()->getSize());
  cramped.simulation.initialize();
  cramped.expectReport({"local solver Fast Diagonalization"});
  expectWords(join(cramped.simulation.getWarnings()),
              {"Solver/Method", "would not fit into memory"});
}

TEST(AutoAtSize, MixedPatchesGiveTheSameSolution) {
  const Settings problem =
      grid("4 3 2", 0.05) + space(2, 14) + dirichlet("left") +
      diffusion("sin(40*y)*sin(29*z) > 0.3 && (patch == 5 || patch == 6) ? 1e6 : 1");
  Results mixed;
  {
    const MemoryLimit limit(3.2e8 / world()->getSize());
    mixed = run(problem);
  }
  EXPECT_EQ(mixed.method, "Inexact BDDC");
  EXPECT_TRUE(mixed.status->converged && mixed.factorizationFlops);
  EXPECT_GT(*mixed.dofs.adaptive, 0);
  EXPECT_LE(mixed.status->iterations, 60);
  expectSameSolution(mixed, run(problem + localSolver("Cholesky")), 1e-6);
}

TEST(AutoAtSize, LeavesASlowInexactIterationOnlyIfMemoryAllows) {
  if (!MemoryLimit::works()) GTEST_SKIP() << "a limit on address space does not bind here";
  const Settings problem =
      grid("2 2 2") + space(2, 16) + Settings{{"Solver/Belos/Maximum Iterations", "160"}} +
      diffusion("mod(32*x, 4) < 0.3 && mod(32*y, 3) < 0.3 && z > 0.1 && z < 0.9 ? 1e7 : 1");
  Watched roomy(problem), cramped(problem);
  {
    const MemoryLimit limit(1.6e8 / world()->getSize());
    roomy.simulation.initialize();
    const SolveStatus status = cramped.simulation.solve();
    cramped.expectReport({"would not fit into memory"});
    EXPECT_EQ(status.stopReason, "iteration limit");
    EXPECT_NE(status.advice.find("more machines"), std::string::npos);
  }
  const SolveStatus status = roomy.simulation.solve();
  EXPECT_TRUE(status.converged);
  EXPECT_LE(status.iterations, 100);
  roomy.expectReport({"Fast Diagonalization", "Change     local solver Cholesky"});
}

}  // namespace Ieti::Testing
