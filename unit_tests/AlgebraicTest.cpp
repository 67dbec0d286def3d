#include <Teuchos_TimeMonitor.hpp>
#include <numeric>

#include "Ieti_Collective.hpp"
#include "Ieti_Krylov.hpp"
#include "Ieti_Solver.hpp"
#include "Support.hpp"

namespace Ieti::Testing {
namespace {

/// A resistor network on a grid of nodes, grounded at one face; its resistors are dealt to
/// subdomains.
struct Network {
  template <class Owner>
  Network(const Index& nodes, int parts, const Owner& ownerOf, double contrast = 10,
          bool grounded = true)
      : size(volume(nodes)), matrix(size, size) {
    std::vector<std::map<int, std::map<int, double>>> rows(parts);
    forEachIndex(nodes, [&](const Index& i) {
      const int a = flatten(i, nodes);
      for (int k = 0; k < 3; ++k) {
        Index j = i;
        if (++j[k] == nodes[k]) continue;
        const int b = flatten(j, nodes), part = ownerOf(i);
        const double conductance = (part % 2 == 0 ? 1 : contrast) * (2 + std::sin(a + b));
        for (const auto& [row, column] : {std::pair(a, a), {b, b}, {a, b}, {b, a}}) {
          const double value = row != column
                                   ? -conductance
                                   : conductance + (grounded && row == a && i[0] == 0 ? 1 : 0);
          rows[part][row][column] += value;
          matrix(row, column) += value;
        }
      }
    });
    for (int part = world()->getRank(); part < parts; part += world()->getSize()) add(rows[part]);
  }

  void add(const std::map<int, std::map<int, double>>& rows) {
    Subdomain& subdomain = subdomains.emplace_back();
    std::map<int, int> local;
    for (const auto& row : rows) local.emplace(row.first, count(local));
    subdomain.rowOffsets = {0};
    for (const auto& [row, entries] : rows) {
      subdomain.globalIds.push_back(idOf(row));
      for (const auto& [column, value] : entries) {
        subdomain.columns.push_back(local[column]);
        subdomain.values.push_back(value);
      }
      subdomain.rowOffsets.push_back(subdomain.columns.size());
    }
  }

  static GlobalOrdinal idOf(int node) { return 1000 + 7 * static_cast<GlobalOrdinal>(node); }
  static int nodeOf(GlobalOrdinal id) { return static_cast<int>((id - 1000) / 7); }

  // Solves two random loads at once, and compares with dense LU.
  std::vector<SolveStatus> check(Solver& solver) const {
    std::mt19937 random(11 + world()->getRank());
    SubdomainVectors loads, solutions;
    std::vector<double> expected(2 * static_cast<size_t>(size), 0.0);
    const auto forEachEntry = [&](const auto& visit) {
      for (size_t s = 0; s < subdomains.size(); ++s)
        for (size_t k = 0, n = subdomains[s].globalIds.size(); k < 2 * n; ++k)
          visit(s, k, expected[nodeOf(subdomains[s].globalIds[k % n]) + k / n * size]);
    };
    for (const Subdomain& subdomain : subdomains)
      loads.push_back(randomVector(2 * subdomain.globalIds.size(), random));
    forEachEntry([&](size_t s, size_t k, double& sum) { sum += loads[s][k]; });
    sumAll(*world(), expected);
    DenseLu lu;
    EXPECT_TRUE(lu.factor(matrix));
    lu.solve(asBlock(expected.data(), size, 2));
    std::vector<SolveStatus> statuses = solver.solve(loads, solutions);
    EXPECT_TRUE(statuses.size() == 2 && statuses[0].converged && statuses[1].converged);
    double worst = 0;
    forEachEntry([&](size_t s, size_t k, double value) {
      worst = std::max(worst, std::abs(solutions[s][k] - value));
    });
    EXPECT_LT(worst, 1e-7);
    return statuses;
  }

  std::vector<SolveStatus> check(const Settings& settings) const {
    Solver solver(world());
    solver.setParameters(listOf(settings + Settings{{"Belos/Convergence Tolerance", "1e-11"}}));
    solver.setSubdomains(subdomains);
    return check(solver);
  }

  int size;
  DenseMatrix matrix;
  std::vector<Subdomain> subdomains;
};

int blocks(const Index& i) { return i[0] / 4 + 3 * (i[1] / 4) + 6 * (i[2] / 4); }
int halves(const Index& i) { return i[0] / 3; }

void expectSolverRefuses(const Network& network, const Settings& settings,
                         const std::vector<std::string>& words) {
  expectRefusal<std::exception>([&] { network.check(settings); }, words);
}

}  // namespace

TEST(Algebraic, EveryMethodMatchesADenseSolve) {
  for (const Index& nodes : {Index{12, 8, 1}, Index{12, 8, 8}}) {
    const Network network(nodes, nodes[2] == 1 ? 6 : 12, blocks);
    const Settings dimension{{"Dimension", nodes[2] == 1 ? "2" : "3"}};
    for (const char* primal : {"A", "C", "B"})
      for (const char* method : {"IETI-DP", "BDDC"})
        EXPECT_LT(
            network.check(dimension + Settings{{"Method", method}, {"Primal Space", primal}})[0]
                .iterations,
            60);
    for (const Settings& how : {Settings{{"Method", "Direct"}}, Settings{{"Scaling", "Deluxe"}},
                                Settings{{"Local Solver/Type", "KLU2"}}})
      network.check(dimension + how);
  }
}

TEST(Algebraic, RaggedAndDisconnectedSubdomainsGetEnoughConstraints) {
  for (unsigned seed = 0; seed < 8; ++seed) {
    const Network network({9, 7, 1 + 2 * static_cast<int>(seed % 2)}, 5, [&](const Index& i) {
      return static_cast<int>(std::mt19937(seed + 16 * (i[0] / 2 + 8 * (i[1] / 2) + 64 * i[2]))() %
                              5);
    });
    for (const char* primal : {"A", "B"}) network.check({{"Primal Space", primal}});
  }
  // Slabs have neither vertices nor edges, and all but the first float.
  const Network slabs({9, 5, 5}, 3, halves);
  for (const char* primal : {"A", "C"}) slabs.check({{"Primal Space", primal}});
}

TEST(Algebraic, OwnConstraintsAreUsedAndChecked) {
  Network network({6, 4, 1}, 2, halves);
  const auto constrain = [&](const std::vector<PrimalConstraint>& constraints) {
    for (Subdomain& subdomain : network.subdomains) subdomain.constraints = constraints;
  };
  constrain({{40, {Network::idOf(3), Network::idOf(9)}, {1, 2}}, {5, {Network::idOf(21)}, {1}}});
  network.check(Settings());
  if (world()->getRank() == 0) network.subdomains[0].constraints[0].weights[1] = 3;
  expectSolverRefuses(network, {}, {"primal constraint 40", "other unknowns or weights"});
  constrain({{1, {Network::idOf(3)}, {1}}, {2, {Network::idOf(3)}, {2}}});
  expectSolverRefuses(network, {}, {"subdomain 0", "linearly dependent"});
  constrain({{1, {Network::idOf(0)}, {1}}});
  expectSolverRefuses(network, {}, {"not on this subdomain's interface"});
  constrain({{1, {Network::idOf(3), Network::idOf(9)}, {1, -1}}});  // blind to constants
  expectSolverRefuses(network, {}, {"subdomain", "singular"});
  expectSolverRefuses(network, {{"Local Solver/Type", "KLU2"}}, {"subdomain", "singular"});
}

TEST(Algebraic, NewValuesKeepTheStructure) {
  Solver solver(world());
  solver.setParameters(listOf({{"Belos/Convergence Tolerance", "1e-11"}}));
  const auto analyses = [] {
    return Teuchos::TimeMonitor::getNewTimer("Ieti: local symbolic factorizations")->numCalls();
  };
  const int before = analyses();
  for (double contrast : {1.0, 1e3}) {
    const Network network({12, 8, 1}, 6, blocks, contrast);
    solver.setSubdomains(network.subdomains);
    EXPECT_FALSE(solver.isComputed());
    network.check(solver);
  }
  EXPECT_EQ(analyses(), before + 1);
  const Network other({6, 4, 1}, 2, halves);
  solver.setSubdomains(other.subdomains);
  EXPECT_FALSE(solver.isInitialized());
  other.check(solver);
}

TEST(Algebraic, BddcPreconditionsTheAssembledMatrixOnAnyMap) {
  const Network network({12, 8, 8}, 12, blocks, 1e4);
  Solver solver(world());
  solver.setSubdomains(network.subdomains);
  std::vector<long long> ids;
  for (int node = network.size - 1 - world()->getRank(); node >= 0; node -= world()->getSize())
    ids.push_back(Network::idOf(node));
  const MapPtr map = mapOfIds(world(), ids);
  const auto preconditioner = solver.getBddcPreconditioner(map);
  const Action product = [&](const double* x, double* y) {
    std::vector<double> whole(network.size, 0.0);
    for (size_t k = 0; k < ids.size(); ++k) whole[Network::nodeOf(ids[k])] = x[k];
    sumAll(*world(), whole);
    for (size_t k = 0; k < ids.size(); ++k)
      y[k] = std::inner_product(whole.begin(), whole.end(),
                                network.matrix.column(Network::nodeOf(ids[k])), 0.0);
  };
  const std::vector<double> b(ids.size(), 1.0);
  std::vector<double> x(ids.size());
  const SolveStatus status = solveKrylov(
      {map, product,
       [&](const double* in, double* out) { applyOperator(*preconditioner, in, out); }},
      "CG", ParameterList().set("Convergence Tolerance", 1e-8).set("Maximum Iterations", 30),
      b.data(), x.data());
  EXPECT_TRUE(status.converged);
  EXPECT_LT(status.conditionEstimate.value_or(1), 10);
  ids.pop_back();
  expectRefusal([&] { solver.getBddcPreconditioner(mapOfIds(world(), ids)); }, {"the map lacks"});
}

TEST(Algebraic, FaultsNameTheirSubdomainOnEveryRank) {
  const Network good({12, 8, 1}, 6, blocks);
  const std::string last = concat("subdomain 1 of rank ", world()->getSize() - 1);
  const auto expectFault = [&](const std::function<void(Subdomain&)>& damage,
                               const std::string& cause) {
    Network network = good;
    if (world()->getRank() == world()->getSize() - 1) damage(network.subdomains[1]);
    expectSolverRefuses(network, {}, {last, cause});
  };
  expectFault([](Subdomain& s) { s.values[0] = -1; }, "indefinite");
  expectFault(
      [](Subdomain& s) {
        for (double& value : s.values) value *= value < 0 ? 1.2 : 1;
      },
      "indefinite");
  expectFault([](Subdomain& s) { s.values[1] *= 2; }, "not symmetric");
  expectFault([](Subdomain& s) { s.values[2] = std::nan(""); }, "not finite");
  expectFault([](Subdomain& s) { s.columns[1] = 999; }, "outside the matrix");
  expectFault([](Subdomain& s) { s.rowOffsets.pop_back(); }, "rowOffsets");
  expectFault([](Subdomain& s) { s.globalIds[1] = s.globalIds[0]; }, "listed twice");
  expectSolverRefuses(good, {{"Scaling", "Coefficient"}}, {"needs its coefficients"});
  Solver solver(world());
  solver.setSubdomains(Network({12, 8, 1}, 6, blocks, 10, false).subdomains);
  expectRefusal<Error>([&] { solver.compute(); }, {"coarse problem", "singular"});
}

}  // namespace Ieti::Testing
