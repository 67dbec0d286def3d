#include "Ieti_DenseSchurSolver.hpp"

#include "Ieti_Generators.hpp"
#include "Ieti_PatchAssembler.hpp"
#include "Ieti_SeparableApproximation.hpp"
#include "Ieti_SeparableSolver.hpp"
#include "Ieti_TwoFactorSolver.hpp"
#include "Support.hpp"

namespace Ieti::Testing {
namespace {

/// A patch whose side u = 0 is the interface, with a primal corner and a primal mean.
struct LocalProblem {
  LocalProblem(const Patch& patch, const SpaceOptions& options, bool fixedCorner)
      : domain(multipatchOf({patch})) {
    const PatchSpace space = makeSpaces(domain, options)[0];
    const Problem problem =
        problemOn(domain, {{"Problem/Diffusion", "3"}, {"Problem/Source", "1 + x*y"}});
    system = PatchAssembler().assemble(space, options.assemblyPoints(), *problem.equation,
                                       problem.equation->load);
    system.stiffness->setSeparableApproximation(
        approximateSeparably(space, *problem.equation, {}, {}));
    structure.roles.assign(system.load.size(), Role::Interior);
    for (int i = 0; i < count(system.load); i += space.size()[0]) {
      structure.roles[i] = i == 0 && fixedCorner ? Role::Excluded : Role::Interface;
      if (structure.roles[i] == Role::Interface) structure.interface.push_back(i);
    }
    structure.constraints = {{{structure.interfaceSize() - 1}, {1.0}},
                             {{0, 1, 2}, {0.2, 0.5, 0.3}}};
  }

  // The dense saddle point system, for the load and for each constraint's value 1.
  DenseMatrix solveDensely() const {
    const int n = count(system.load);
    DenseMatrix saddle(n + 2, n + 2), x(n + 2, 3);
    RowReader rows(*system.stiffness);
    for (int i = 0; i < n; ++i) {
      const bool excluded = structure.roles[i] == Role::Excluded;
      rows.entries(i, [&](int j, double value) { saddle(i, j) = excluded && i != j ? 0 : value; });
      x(i, 0) = excluded ? 0 : system.load[i];
    }
    for (int c = 0; c < 2; ++c) {
      const auto& [indices, weights] = structure.constraints[c];
      for (size_t k = 0; k < indices.size(); ++k)
        saddle(n + c, structure.interface[indices[k]]) =
            saddle(structure.interface[indices[k]], n + c) = weights[k];
      x(n + c, 1 + c) = 1;
    }
    DenseLu lu;
    EXPECT_TRUE(lu.factor(saddle));
    lu.solve(x.block());
    return x;
  }

  void check(LocalSolver&& solver) const {
    Array<double> workspace;
    solver.factor(*system.stiffness, workspace);
    const DenseMatrix expected = solveDensely();
    std::vector<double> u = system.load, values;
    if (structure.roles[0] == Role::Excluded) u[0] = 0;
    solver.condense(u.data(), 1);
    for (int i : structure.interface) values.push_back(u[i]);
    PendingSolve pending = solver.beginNeumannSolve(values.data(), 1);
    const std::vector<double> coarseLoad = std::exchange(pending.primal, {0.0, 0.0});
    solver.finishNeumannSolve(pending, values.data(), 1);
    for (int k = 0; k < count(values); ++k) u[structure.interface[k]] = values[k];
    solver.recover(u.data(), 1);
    double worst = 0;
    for (int i = 0; i < count(u); ++i) worst = worstOf({worst, std::abs(u[i] - expected(i, 0))});
    for (int c = 0; c < 2; ++c) {
      std::vector<double> basis(values.size(), 0.0);
      pending = solver.beginNeumannSolve(basis.data(), 1);
      pending.primal[c] = 1;
      solver.finishNeumannSolve(pending, basis.data(), 1);
      for (int k = 0; k < count(values); ++k)
        worst = worstOf({worst, std::abs(basis[k] - expected(structure.interface[k], 1 + c))});
      worst = worstOf({worst, std::abs(coarseLoad[c] - expected(count(u) + c, 0))});
      for (int d = 0; d < 2; ++d)
        worst =
            worstOf({worst, std::abs(solver.coarseMatrix()(d, c) + expected(count(u) + d, 1 + c))});
    }
    EXPECT_LT(worst, 1e-9);
  }

  Domain domain;
  PatchAssembler::System system;
  LocalStructure structure;
};

}  // namespace

TEST(LocalSolver, TheComparisonSeesNaN) {
  const double none = std::nan("");
  EXPECT_EQ(worstOf({1e-12, -3, 2}), 3);
  EXPECT_GT(worstOf({none, 1e-12}), 1);
  EXPECT_GT(worstOf({worstOf({1e-12, none}), 1e-12}), 1);
}

TEST(LocalSolver, ExactSolversMatchTheDenseSaddlePointSystem) {
  for (int dimension : {2, 3})
    for (bool fixedCorner : {false, true}) {
      const LocalProblem problem(makeGrid({1, 1, dimension == 3 ? 1 : 0}, 0.1).patches[0],
                                 {dimension == 2 ? 3 : 2, dimension == 2 ? 25 : 8, false, false, 0},
                                 fixedCorner);
      const LocalMatrix& matrix = *problem.system.stiffness;
      problem.check(
          DenseSchurSolver(problem.structure, makeSchurCholesky(matrix, problem.structure)));
      for (const char* type : {"Cholesky", "KLU2"})
        problem.check(TwoFactorSolver(type, matrix, problem.structure));
    }
}

TEST(LocalSolver, FastDiagonalizationIsExactOnABox) {
  for (int dimension : {2, 3})
    for (bool fixedCorner : {false, true}) {
      const LocalProblem problem(box(dimension, {0, 0, 0}, {1, 2.5, 0.7}), {3, 2, false, false, 0},
                                 fixedCorner);
      problem.check(SeparableSolver(problem.structure));
    }
}

}  // namespace Ieti::Testing
