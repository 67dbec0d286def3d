#include "Analyses.hpp"

namespace Ieti::Testing {
namespace {

void expectRatios(const std::vector<double>& values, double unit,
                  const std::vector<double>& expected, double tolerance) {
  ASSERT_EQ(values.size(), expected.size());
  for (size_t k = 0; k < values.size(); ++k)
    EXPECT_NEAR(values[k] / unit, expected[k], tolerance * std::max(1.0, expected[k]))
        << "mode " << k;
}

// Nearly the unit ball: a cube and six caps. It has all the symmetries of the cube.
std::vector<Patch> ball() {
  constexpr double half = 0.35;
  Patch unitCube = box(3, {-1, -1, -1}, {1, 1, 1});
  unitCube.basis.fill({4, {0, 0, 0, 0, 0, 1, 1, 1, 1, 1}});
  unitCube.points = mapped(indicesIn({5, 5, 5}), [](const Index& i) {
    return Point{i[0] / 2.0 - 1, i[1] / 2.0 - 1, i[2] / 2.0 - 1};
  });
  std::vector<Patch> patches = deformed({unitCube}, [&](const Point& x) { return half * x; });
  for (int side = 0; side < 6; ++side)
    append(patches, deformed({unitCube}, [&](const Point& x) {
             Point onCube{};
             for (int k = 0; k < 3; ++k)
               onCube[(side / 2 + k) % 3] = k > 0 ? x[k] : side % 2 == 0 ? -1 : 1;
             return (1 - x[0]) / 2 * half * onCube + (1 + x[0]) / 2 * unit(onCube);
           }));
  return patches;
}

}  // namespace

TEST(Modes, TheSquareHasGeoPdesValues) {
  expectRatios(run(grid("1 1") + space(3, 8) + modes(6)).eigenvalues, pi * pi,
               {2.00000025982960, 5.00004032992316, 5.00004032992316, 8.00008040001672,
                10.0013477908759, 10.0013477908759},
               1e-9);
}

// The last six are copies of one eigenvalue, which is more than a block has.
TEST(Modes, TheCubeKeepsEveryCopy) {
  for (const Settings& path : solverPaths())
    expectRatios(run(grid("2 2 2") + space(3, 2) + modes(18) + path).eigenvalues, pi * pi,
                 {3, 6, 6, 6, 9, 9, 9, 11, 11, 11, 12, 14, 14, 14, 14, 14, 14, 17}, 1e-2);
}

// The roots of the spherical Bessel functions j0, j1, j2 and again j0.
TEST(Modes, TheBallKeepsEveryCopy) {
  const double p = 20.19073, d = 33.21746;
  const TemporaryFile file(toGoTools(ball()));
  for (const char* solver : {"Cholesky", "Fast Diagonalization"})
    expectRatios(run(file.asGeometry() + space(3, 2) + modes(10) + localSolver(solver)).eigenvalues,
                 1, {pi * pi, p, p, p, d, d, d, d, d, 4 * pi * pi}, 1e-2);
}

// With all modes wanted, LAPACK solves the whole problem.
TEST(Modes, FreeBodiesAgreeWithADenseComputation) {
  const Settings cube = grid("2 1 1") + space(2, 2) + elasticity + material(2e11, 0.3) +
                        neumann("all", "1") + problem({{"Density", "7800 * (1 + x)"}});
  std::vector<double> dense = run(cube + modes(336)).eigenvalues;
  dense.resize(12);
  const double unit = dense[6];
  EXPECT_LT(dense[5], 1e-10 * unit);
  for (const Settings& path :
       {localSolver("Cholesky"), localSolver("Fast Diagonalization"), direct}) {
    const Results results = run(cube + modes(12) + path);
    expectRatios(results.eigenvalues, unit, times(1 / unit, dense), 1e-7);
    EXPECT_NEAR(2 * pi * results.frequencies[6], std::sqrt(unit), 1e-6 * std::sqrt(unit));
  }
}

TEST(Modes, EachOfManyFreePiecesHasItsOwn) {
  const auto pieces = tabulated(7, [](int k) {
    return box(2, {2.0 * k, 0, 0}, {2.0 * k + 1, 0.5, 0});
  });
  std::vector<double> expected(7, 0.0);
  expected.resize(14, 0.5);
  expected.push_back(2);
  expectRatios(
      solveOn(pieces, space(3, 3) + modes(15) + neumann("all", "0") + problem({{"Capacity", "2"}}))
          .eigenvalues,
      pi * pi, expected, 1e-3);
}

TEST(Modes, ACurvedFreeBodyRotatesFreelyOnlyInNurbs) {
  const Settings ring = Settings{{"Geometry/Generator", "Annulus"}} + space(2, 2) + elasticity +
                        neumann("all", "0") + modes(4);
  const Results rational = run(ring + nurbs);
  EXPECT_LT(rational.eigenvalues[2], 1e-8 * rational.eigenvalues[3]);
  EXPECT_TRUE(rational.warnings.empty());
  expectWords(join(run(ring).warnings), {"Discretization/Basis", "rotation"});
}

TEST(Modes, ShapesAreNormalizedAndIgnoreTheLoads) {
  const TemporaryFile wall(toGoTools(brickWall({2, 2, 0}, false)));
  Simulation simulation(world());
  simulation.setParameters(listOf(wall.asGeometry() + space(3, 3) + modes(4) +
                                  dirichlet("all", "5") + probes("1 1") +
                                  problem({{"Capacity", "4"}})));
  ASSERT_TRUE(simulation.solve().converged);
  const Results first = simulation.getResults();
  EXPECT_NEAR(first.eigenvalues[0], pi * pi / 8, 1e-5);
  EXPECT_NEAR(first.probes[0].values.at("value")[0], 0.5, 1e-3);  // sin(pi x / 2) sin(pi y / 2) / 2
  EXPECT_NEAR(first.boundaryTotals.at("fixed")[0], -4, 1e-3);
  simulation.selectMode(3);
  EXPECT_NEAR(simulation.getResults().energy, first.eigenvalues[3], 1e-8);
  EXPECT_NEAR(simulation.getResults().l2Norm, 0.5, 1e-10);
  EXPECT_NEAR(first.modeProbes[3][0].values.at("value")[0], 0, 1e-2);
  expectRefusal([&] { simulation.selectMode(4); }, {"selectMode", "0 to 3"});
}

// The first frequency of a free beam is 22.3733 / (2 pi) sqrt(E h^2 / (12 rho)).
TEST(Modes, ASlenderBeamIsRightOrWarnsOfRoundOff) {
  const auto beam = [](double height) {
    const TemporaryFile file(
        toGoTools({box(2, {0, 0, 0}, {0.5, height, 0}), box(2, {0.5, 0, 0}, {1, height, 0})}));
    return run(file.asGeometry() + elasticity + planeStress + neumann("all", "0") + modes(4) +
               Settings{{"Discretization/Direction Subdivisions", "{16, 1}"}});
  };
  const Results slender = beam(1e-3);
  EXPECT_NEAR(slender.frequencies[3] / (22.3733 / (2 * pi) * 1e-3 / std::sqrt(12)), 1, 2e-5);
  EXPECT_LT(slender.frequencies[2], 1e-3 * slender.frequencies[3]);

  const Results hair = beam(2.5e-4);
  expectWords(hair.status->advice + join(hair.warnings), {"round-off", "slenderness"});
}

}  // namespace Ieti::Testing
