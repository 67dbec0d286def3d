#include <Tpetra_MultiVector.hpp>
#include <Tpetra_Operator.hpp>
#include <numeric>

#include "HardProblems.hpp"
#include "Ieti_Agglomeration.hpp"
#include "Ieti_CrsMatrix.hpp"
#include "Ieti_Generators.hpp"
#include "Ieti_SparseSolver.hpp"

namespace Ieti::Testing {
namespace {

const Settings tiles = grid("19 15", 0.1) + space(2, 2), blocks = grid("7 7 6", 0.1) + space(2, 1);
const Settings bending = elasticity + Settings{{"Problem/Body Force", "1 + y; -1"}},
               twisting = elasticity + Settings{{"Problem/Body Force", "0; z; -y"}};

/// Random definite matrices on random ones of 40 ids, and random groups of them.
struct RandomParts {
  explicit RandomParts(std::mt19937& random) : parts(12) {
    std::vector<long long> all(40);
    std::iota(all.begin(), all.end(), 0);
    for (SubdomainData& part : parts) {
      std::shuffle(all.begin(), all.end(), random);
      part.ids.assign(all.begin(), all.begin() + 2 + static_cast<int>(random() % 7));
      part.ids[0] = random() % 3 == 0 ? -1 : part.ids[0];
      const std::vector<double> v = randomVector(part.ids.size(), random);
      auto matrix = std::make_shared<CrsMatrix>();
      for (int i = 0; i < count(v); ++i, matrix->closeRow())
        for (int j = 0; j < count(v); ++j) matrix->add(j, v[i] * v[j] + (i == j ? 1 : 0));
      part.matrix = matrix;
    }
    std::vector<Link> links(14);
    for (Link& link : links)
      link = {static_cast<int>(random() % 12), static_cast<int>(random() % 12),
              1.0 + static_cast<double>(random() % 3)};
    groups = growGroups(12, links, [](const Link&) { return true; });
  }

  std::vector<SubdomainData> parts;
  std::vector<Group> groups;
};

DenseMatrix sumByIds(const std::vector<SubdomainData>& subdomains) {
  DenseMatrix sum(40, 40);
  for (const SubdomainData& subdomain : subdomains)
    for (int i = 0; i < subdomain.matrix->size(); ++i)
      RowReader(*subdomain.matrix).entries(i, [&](int j, double value) {
        if (subdomain.ids[i] >= 0 && subdomain.ids[j] >= 0)
          sum(static_cast<int>(subdomain.ids[i]), static_cast<int>(subdomain.ids[j])) += value;
      });
  return sum;
}

// One element across, and that many along.
std::vector<Patch> strips(int number, int elements) {
  std::vector<Patch> patches(number, Patch{2, {}, {}, {}, "strip"});
  for (int p = 0; p < number; ++p) {
    patches[p].basis = {KnotVector{1, {0, 0, 1, 1}}.refined(1, elements, false),
                        KnotVector{1, {0, 0, 1, 1}}};
    for (const Index& i : indicesIn(patches[p].size()))
      patches[p].points.push_back({1.0 * i[0] / elements, 1.0 * (p + i[1]) / number, 0});
  }
  return patches;
}

}  // namespace

TEST(Agglomeration, AgglomeratedMatricesAreTheSumsOfTheirParts) {
  std::mt19937 random(2);
  for (int draw = 0; draw < 30; ++draw) {
    RandomParts drawn(random);
    const DenseMatrix expected = sumByIds(drawn.parts);
    const Agglomeration agglomeration(drawn.parts, drawn.groups);
    std::vector<SubdomainData> agglomerates = agglomeration.describe(drawn.parts);
    agglomeration.takeValues(drawn.parts, agglomerates);
    const DenseMatrix found = sumByIds(agglomerates);
    expectValues({found.column(0), found.column(40)}, {expected.column(0), expected.column(40)},
                 1e-13);
    for (const SubdomainData& subdomain : agglomerates) {
      const std::vector<double> x = randomVector(subdomain.ids.size(), random);
      std::vector<double> y(x.size());
      subdomain.matrix->apply(x.data(), y.data());
      const auto solver =
          makeSparseSolver(choleskyName, *subdomain.matrix, std::vector(x.size(), Role::Interior));
      Array<double> workspace;
      solver->factor(*subdomain.matrix, workspace);
      solver->solve(y.data(), 1);
      expectValues(y, x, 1e-12);
    }
  }
}

TEST(Agglomeration, SmallPatchesGiveTheSolutionOfDirect) {
  const Settings periodic =
                     condition("around", "Periodic", "front", "0", {{"Partner Sides", "back"}}),
                 held = dirichlet("left", "1 + y");
  for (const Settings& problem :
       {tiles + generic + held + condition("far", "Robin", "right", "1", {{"Coefficient", "2"}}),
        tiles + generic + bddc + Settings{{"Solver/Scaling", "Coefficient"}},
        tiles + neumann("all", "0") + Settings{{"Problem/Source", "x - 0.5"}},
        tiles + grid("19 15") + generic + held + periodic, tiles + bending + held,
        tiles + grid("19 15") + bending + held + periodic, blocks + generic + held,
        blocks + twisting + held}) {
    Watched watched(problem);
    watched.expectSolvesAsDirect();
    watched.expectReport({"patches agglomerated into"});
    const Results& results = watched.simulation.getResults();
    EXPECT_LE(results.status->iterations, 35);
    EXPECT_LT(2 * *results.dofs.primal,
              *solve(problem + Settings{{"Solver/Primal Space", "B"}}).dofs.primal);
  }
}

TEST(Agglomeration, KeepsJumpsBetweenSubdomains) {
  for (const char* material : {"1e6^(mod(patch^2, 7) < 2)", "1e8^(mod(floor(3*x) + floor(4*y), 2))",
                               "exp(14*sin(5*x)*y)"}) {
    Watched watched(tiles + grid("24 24") + generic + dirichlet("left") + diffusion(material));
    watched.expectSolvesAsDirect();
    watched.expectReport({"patches agglomerated into"});
    EXPECT_LE(watched.simulation.getResults().status->iterations, 35);
  }
}

TEST(Agglomeration, LeavesWhatTheUserAskedFor) {
  for (const Settings& asked : {Settings{{"Solver/Primal Space", "C"}}, localSolver("KLU2"),
                                Settings{{"Solver/Preconditioner", "Lumped"}}})
    EXPECT_EQ(solve(tiles + asked).dofs.primal, 18 * 14 + 18 * 15 + 19 * 14);
}

TEST(Agglomeration, OperatorsAndNewMaterialsFollow) {
  Watched watched(tiles + dirichlet("left", "y"));
  Simulation& simulation = watched.simulation;
  simulation.solve();
  simulation.setDiffusion([](const Point& x) { return 1 + x[0]; });
  const auto load = simulation.getRightHandSide();
  MultiVector x(load->getMap(), 1), residual(load->getMap(), 1), step(load->getMap(), 1);
  for (int k = 0; k < 120; ++k) {  // Richardson's iteration; the eigenvalues lie between 1 and 6
    Tpetra::deep_copy(residual, *load);
    simulation.getOperator()->apply(x, residual, Teuchos::NO_TRANS, -1, 1);
    simulation.getPreconditioner()->apply(residual, step);
    x.update(0.25, step, 1);
  }
  simulation.recoverSolution(x);
  expectSameSolution(simulation.getResults(), solve(watched.given + direct + diffusion("1 + x")));
}

TEST(Agglomeration, LongStripsNeedNoDenseInterface) {
  for (const auto& [number, elements] : {std::pair(2, 20000), std::pair(5, 1500)}) {
    const TemporaryFile file(toGoTools(strips(number, elements)));
    Watched watched(file.asGeometry() + space(1, 1) + generic + dirichlet("0:3") +
                    diffusion("1e4^mod(patch, 2)"));
    watched.expectSolvesAsDirect();
    watched.expectReport({"patches agglomerated into"});
    EXPECT_LT(*watched.simulation.getResults().factorizationFlops, 3e4 * number * elements);
  }
}

}  // namespace Ieti::Testing
