#include <numeric>
#include <set>

#include "Ieti_AgglomeratedMatrix.hpp"
#include "Ieti_CrsMatrix.hpp"
#include "Ieti_FactorizationCost.hpp"
#include "Ieti_Generators.hpp"
#include "Ieti_PatchAssembler.hpp"
#include "Ieti_SparseSolver.hpp"
#include "Ieti_Tasks.hpp"
#include "Support.hpp"

namespace Ieti::Testing {
namespace {

struct PatchCase {
  PatchCase(const Patch& patch, int degree, int subdivisions, const Settings& settings = {}) {
    const Domain domain(multipatchOf({patch}));
    const SpaceOptions options{degree, subdivisions, false, false, 0};
    const PatchSpace space = makeSpaces(domain, options)[0];
    const Problem problem = problemOn(domain, settings);
    matrix =
        PatchAssembler().assemble(space, options.assemblyPoints(), *problem.equation, {}).stiffness;
    size = space.size();
    for (int i = 0; i < matrix->size(); ++i) {
      const Index node = unflatten(i % volume(size), size);
      const bool onSide = node[0] == 0 || node[0] + 1 == size[0] || node[1] == 0;
      splitting.roles.push_back(node[1] + 1 == size[1] ? Role::Excluded
                                : onSide               ? Role::Interface
                                                       : Role::Interior);
      if (splitting.roles[i] == Role::Interface) splitting.interface.push_back(i);
    }
  }

  std::shared_ptr<const LocalMatrix> matrix;
  Index size{};
  Splitting splitting;
};

Patch warpedPatch(int dimension) {
  return makeGrid({1, 1, dimension == 3 ? 1 : 0}, 0.1).patches[0];
}

// For f = K x, condensing must give S x_G, and recovering from x_G the rest of x.
void expectSolves(SchurCholesky& cholesky, const LocalMatrix& matrix, const Splitting& splitting,
                  double tolerance) {
  const int size = matrix.size(), onInterface = count(splitting.interface);
  DenseMatrix schur(onInterface, onInterface);
  Array<double> workspace;
  cholesky.setSchurComplement(schur.block());
  cholesky.factor(matrix, workspace);
  const std::vector<double> diagonal = matrix.diagonal();
  std::mt19937 random(8);
  for (int columns : {1, 3, 17}) {
    std::vector<double> x = randomVector(static_cast<size_t>(size) * columns, random), f(x.size());
    const Block solution = asBlock(x.data(), size, columns),
                load = asBlock(f.data(), size, columns);
    for (int j = 0; j < columns; ++j) {
      for (int i = 0; i < size; ++i)
        if (splitting.roles[i] == Role::Excluded) solution(i, j) = 0;
      matrix.apply(solution.column(j), load.column(j));
    }
    const std::vector<double> given = f;
    cholesky.factorization().forward(f.data(), columns);
    double worst = 0;
    for (int j = 0; j < columns; ++j)
      for (int a = 0; a < onInterface; ++a) {
        const int i = splitting.interface[a];
        double residual = std::exchange(load(i, j), solution(i, j));
        for (int b = 0; b < onInterface; ++b)
          residual -= schur(std::max(a, b), std::min(a, b)) * solution(splitting.interface[b], j);
        worst = worstOf({std::abs(residual) / diagonal[i], worst});
      }
    EXPECT_LT(worst, tolerance) << columns << " columns";
    cholesky.factorization().backward(f.data(), columns);
    for (size_t k = 0; k < x.size(); ++k)
      if (splitting.roles[k % size] == Role::Excluded) x[k] = given[k];
    expectValues(f, x, tolerance);
  }
}

void expectColumnsOfRows(const LocalMatrix& matrix, const std::vector<int>& rows) {
  std::set<int> expected{-1};
  RowReader reader(matrix);
  for (int i : rows) reader.columns(i, [&](int j) { expected.insert(j); });
  std::vector<int> columns{-1};
  matrix.appendColumns(rows.data(), count(rows), columns);
  EXPECT_EQ(std::set<int>(columns.begin(), columns.end()), expected);
}

// Stretches of consecutive rows fill boxes, or nearly; the shuffled ones do not.
void expectColumnsOfAnyRows(const LocalMatrix& matrix) {
  std::mt19937 random(9);
  std::vector<int> all(matrix.size());
  std::iota(all.begin(), all.end(), 0);
  for (int trial = 0; trial < 60; ++trial) {
    if (trial >= 40) std::shuffle(all.begin(), all.end(), random);
    const int size = trial % 20, first = static_cast<int>(random() % (all.size() - size));
    expectColumnsOfRows(matrix, {all.begin() + first, all.begin() + first + size});
  }
  for (const auto& front : matrix.eliminationOrder(std::vector<Role>(all.size(), Role::Interior)))
    expectColumnsOfRows(matrix, front);
}

}  // namespace

TEST(Multifrontal, CondensedSubtreesKeepLessAndSolveTheSame) {
  for (const PatchCase& patch :
       {PatchCase(warpedPatch(2), 3, 110), PatchCase(warpedPatch(3), 2, 14),
        PatchCase(box(2, {0, 0, 0}, {3, 1, 0}), 2, 35, elasticity)}) {
    const auto cholesky = makeSchurCholesky(*patch.matrix, patch.splitting);
    expectSolves(*cholesky, *patch.matrix, patch.splitting, 1e-10);
    const FrontalTree& tree = cholesky->factorization().tree();
    if (threadCount() > 2) continue;  // their subtrees bound the condensed subtrees
    EXPECT_LT(tree.factorSize, tree.fullSize * 7 / 10);
    EXPECT_TRUE(std::any_of(tree.condensedSubtrees.begin(), tree.condensedSubtrees.end(),
                            [](const auto& condensed) { return condensed.enclosing >= 0; }));
  }
}

TEST(Multifrontal, CondensedSubtreesFollowNewValuesInAGraphOrder) {
  const PatchCase smooth(warpedPatch(2), 2, 70),
      rough(warpedPatch(2), 2, 70, {{"Problem/Diffusion", "10^(3*sin(23*x)*sin(17*y))"}});
  std::vector<int> all(smooth.matrix->size());
  std::iota(all.begin(), all.end(), 0);
  const auto asRows = [&](const PatchCase& patch) {
    return restrictMatrix(*patch.matrix, all, count(all));
  };
  const auto cholesky = makeSchurCholesky(asRows(smooth), smooth.splitting);
  if (threadCount() <= 2) {
    EXPECT_FALSE(cholesky->factorization().tree().condensedSubtrees.empty());
  }
  expectSolves(*cholesky, asRows(smooth), smooth.splitting, 1e-11);
  expectSolves(*cholesky, asRows(rough), smooth.splitting, 1e-8);
}

TEST(Multifrontal, PredictedCostIsCloseToTheRealOne) {
  for (const auto& [dimension, subdivisions] : {std::pair(2, 70), {2, 123}, {3, 14}}) {
    const PatchCase patch(warpedPatch(dimension), 3, subdivisions);
    const FrontalTree tree(*patch.matrix, patch.splitting,
                           patch.matrix->eliminationOrder(patch.splitting.roles));
    const double n = patch.size[0];
    const FactorizationCost cost = predictFactorization(
        {{n, n - 1, dimension == 3 ? n : 1}, {2, 1, 0}, 3, 1}, maxSubtrees(threadCount()));
    EXPECT_NEAR(cost.flops / tree.flops, 1, 0.25);
    EXPECT_NEAR(cost.entries / static_cast<double>(tree.fullSize), 1, 0.2);
    const auto cholesky = makeSchurCholesky(*patch.matrix, patch.splitting);
    DenseMatrix schur(count(patch.splitting.interface), count(patch.splitting.interface));
    Array<double> workspace;
    cholesky->setSchurComplement(schur.block());
    cholesky->factor(*patch.matrix, workspace);
    const double kept = static_cast<double>(cholesky->factorization().keptSize());
    EXPECT_GT(cost.kept / kept, 0.85) << dimension << "D, " << subdivisions;
    EXPECT_LT(cost.kept / kept, threadCount() == 1 ? 1.25 : 2)
        << dimension << "D, " << subdivisions;
  }
}

TEST(Multifrontal, MatricesListTheColumnsOfAnyRows) {
  const PatchCase plane(box(2, {0, 0, 0}, {1, 2, 0}), 3, 4, elasticity),
      solid(box(3, {0, 0, 0}, {1, 2, 3}), 2, 2);
  expectColumnsOfAnyRows(*plane.matrix);
  expectColumnsOfAnyRows(*solid.matrix);

  std::vector<SubdomainData> parts(2);
  const int size = solid.matrix->size(), shared = solid.size[0] * solid.size[1];
  for (int part = 0; part < 2; ++part)
    for (int i = 0; i < size; ++i) parts[part].ids.push_back(part * (size - shared) + i - 5);
  expectColumnsOfAnyRows(
      AgglomeratedMatrix(std::make_shared<AgglomeratedNumbering>(parts, Group{{0, 1}, {0}}),
                         {solid.matrix, solid.matrix}));
}

}  // namespace Ieti::Testing
