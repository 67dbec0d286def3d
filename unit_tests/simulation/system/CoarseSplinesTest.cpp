#include <Tpetra_MultiVector.hpp>
#include <Tpetra_Operator.hpp>
#include <Tpetra_Vector.hpp>

#include "HardProblems.hpp"

namespace Ieti::Testing {
namespace {

const Settings additive{{"Solver/Coarse Spline Space", "Additive"}},
    plain = localSolver("Fast Diagonalization") + Settings{{"Solver/Coarse Spline Space", "None"}},
    corrected = plain + additive,
    solid = elasticity + Settings{{"Problem/Body Force", "y; -1; 1 + x"}},
    clamped = where("wall", "Dirichlet", "x < 1e-6", "0");

int iterationsOf(const Settings& settings) {
  return solve(settings + tolerance(1e-8)).status->iterations;
}

/// Expects the solution of Direct, and returns the iterations.
int expectAsDirect(const Settings& problem, const Settings& solver,
                   const std::string& phrase = "coarse spline unknowns") {
  Watched watched(problem + solver);
  const SolveStatus status = watched.simulation.solve();
  EXPECT_TRUE(status.converged) << status.advice;
  watched.expectReport({"coarse spline unknowns", phrase});
  watched.expectNoReportOf("Change");
  expectSameSolution(watched.simulation.getResults(), solve(problem + direct), 1e-7);
  return status.iterations;
}

}  // namespace

TEST(CoarseSplines, HalveTheIterationsOnAThinPlateWhateverItsParametrization) {
  std::mt19937 random(2);
  const std::vector<Patch> plate = bricks({3, 2, 1}, {1, 0.8, 0.025});
  for (int subdivisions : {7, 8}) {
    const Settings problem = solid + clamped + space(2, subdivisions);
    const TemporaryFile tidy(toGoTools(plate)), turned(toGoTools(shuffled(plate, random)));
    const int iterations = iterationsOf(problem + tidy.asGeometry() + corrected);
    EXPECT_LE(2 * iterations, iterationsOf(problem + tidy.asGeometry() + plain));
    EXPECT_NEAR(expectAsDirect(problem + turned.asGeometry(), corrected), iterations,
                0.1 * iterations);
  }
}

// The patches are long enough for several coarse elements, whose knots neighbours must agree on.
TEST(CoarseSplines, MatchAcrossInterfacesThatRunAgainstEachOther) {
  std::mt19937 random(6);
  const std::vector<Patch> beam = bricks({2, 2, 1}, {1, 0.05, 0});
  for (int subdivisions : {21, 26, 31}) {
    const Settings problem = elasticity + Settings{{"Problem/Body Force", "0; -1"}} + clamped +
                             space(2, subdivisions) + corrected;
    const int iterations = solveOn(beam, problem).status->iterations;
    EXPECT_NEAR(solveOn(shuffled(beam, random), problem).status->iterations, iterations, 3);
    EXPECT_LE(1.5 * iterations, solveOn(beam, problem + plain).status->iterations);
  }
}

TEST(CoarseSplines, GoWithTheOtherFeatures) {
  const Settings cubes = grid("2 2 2", 0.08) + space(2, 4),
                 ring = space(2, 5) + Settings{{"Geometry/Generator", "Annulus"},
                                               {"Geometry/Patches", "4 1"},
                                               {"Geometry/Extrusion Height", "0.2"},
                                               {"Discretization/Basis", "NURBS"}},
                 periodic{{"Problem/Boundary Conditions/cell/Type", "Periodic"},
                          {"Problem/Boundary Conditions/cell/Sides", "left"},
                          {"Problem/Boundary Conditions/cell/Partner Sides", "right"}};
  const std::vector<Settings> problems{
      cubes + solid + clamped + Settings{{"Problem/Young Modulus", "1e6^mod(patch, 2)"}},
      cubes + solid + clamped +
          Settings{{"Problem/Young Modulus", "sin(19*x)*sin(17*y + z) > 0.3 ? 30 : 1"}},
      cubes + solid + condition("bed", "Robin", "left", "0", {{"Coefficient", "0.1 + y"}}),
      cubes + solid + clamped +
          Settings{{"Solver/Coarse Solver/Type", "BDDC"}, {"Geometry/Patches", "3 2 2"}},
      cubes + elasticity + condition("sea", "Pressure", "all", "1"),
      cubes + solid + clamped +
          Settings{{"Solver/Krylov Method", "GMRES"}, {"Solver/Primal Space", "C"}},
      ring + solid + where("foot", "Dirichlet", "x > 0 && y > 0 && z < 1e-6", "0; 0.1*x; 0"),
      grid("3 2") + space(3, 9) + generic + periodic + dirichlet("front"),
      grid("1 1 1", 0.1) + space(1, 9) + generic + Settings{{"Problem/Reaction", "1e-5"}} +
          neumann("all", "nx"),
      grid("2 2") + space(1, 1) + generic};
  for (int k = 0; k < count(problems); ++k) {
    SCOPED_TRACE(k);
    EXPECT_LE(expectAsDirect(problems[k], corrected), 1.2 * iterationsOf(problems[k] + plain) + 3);
  }
}

TEST(CoarseSplines, ServeBesidePatchesThatAreFactored) {
  std::vector<Patch> patches = bricks({4, 1, 1}, {1, 0.25, 0.1});
  const TemporaryFile beam(toGoTools(patches));
  expectAsDirect(beam.asGeometry() + solid + clamped + space(2, 12) +
                     Settings{{"Discretization/Patch Subdivisions", "{12, 12, 12, 2}"}},
                 additive, "on 3 patches and Cholesky on the rest");
  for (Point& x : patches.back().points) x[2] *= x[0] > 0.9 ? 0 : 1;
  const TemporaryFile wedge(toGoTools(patches));
  expectAsDirect(wedge.asGeometry() + solid + clamped + space(2, 11), additive,
                 "on 3 patches and Cholesky on the rest");
}

// The correction is the projection onto the coarse space in the energy, so it adds 1 to as many
// eigenvalues' sum as that space has dimensions: here 3 x 2 bilinear functions less the 2 fixed.
TEST(CoarseSplines, AddAProjectionToThePreconditioner) {
  const Settings problem =
      grid("2 1", 0.1) + space(1, 4) + dirichlet("left") + diffusion("1 + 9*x*y");
  Watched with(problem + corrected), without(problem + plain);
  const DenseMatrix matrix = denseMatrixOf(*with.simulation.getOperator()),
                    sum = denseMatrixOf(*with.simulation.getPreconditioner()),
                    bddcAlone = denseMatrixOf(*without.simulation.getPreconditioner());
  const int n = matrix.rows();
  const DenseMatrix correction(n, n, [&](int i, int j) { return sum(i, j) - bddcAlone(i, j); });
  DenseMatrix projection(n, n), squared(n, n);
  multiply(1, correction.block(), 'N', matrix.block(), 'N', 0, projection.block());
  multiply(1, projection.block(), 'N', projection.block(), 'N', 0, squared.block());
  expectValues(squared.values(), projection.values(), 1e-7);
  EXPECT_NEAR(sumOf(projection.diagonal()), 4, 1e-7);
}

TEST(CoarseSplines, KeepThePromiseOnTheErrorInRoughMaterials) {
  for (const std::string& material : hardMaterials(1e3, 1)) {
    SCOPED_TRACE(material);
    Watched watched(grid("2 2") + space(2, 16) + elasticity + clamped + corrected +
                    tolerance(1e-6) +
                    Settings{{"Problem/Young Modulus", material},
                             {"Problem/Body Force", "y; -1"},
                             {"Solver/Belos/Maximum Iterations", "5000"}});
    watched.expectSolvesAsDirect(1e-4);
  }
}

TEST(CoarseSplines, FollowNewMaterialsAndTakeSeveralColumns) {
  const Settings problem = grid("3 1 1") + space(2, 5) + solid + clamped + corrected;
  Watched changed(problem), fresh(problem + Settings{{"Problem/Young Modulus", "1e-4*(1 + x)"}});
  changed.simulation.solve();
  changed.simulation.setYoungModulus([](const Point& x) { return 1e-4 * (1 + x[0]); });
  EXPECT_NEAR(changed.simulation.solve().iterations, fresh.simulation.solve().iterations, 1);

  const auto preconditioner = changed.simulation.getPreconditioner();
  MultiVector x(preconditioner->getDomainMap(), 2), y(x.getMap(), 2), second(x.getMap(), 1);
  x.randomize();
  preconditioner->apply(x, y);
  preconditioner->apply(*x.getVector(1), second);
  second.update(-1, *y.getVector(1), 1);
  EXPECT_LT(second.getVector(0)->norm2(), 1e-10 * y.getVector(1)->norm2());
}

}  // namespace Ieti::Testing
