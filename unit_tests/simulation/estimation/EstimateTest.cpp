// Estimate Error beside the true error: that of a manufactured solution, or the energy that a much
// finer mesh gains.
#include "Analyses.hpp"

namespace Ieti::Testing {
namespace {

const Settings estimated{{"Discretization/Estimate Error", "true"}};
const Settings planeWave = manufactured("sin(3*x + 2*y)", "13*sin(3*x + 2*y)"),
               solidWave = manufactured("sin(3*x + 2*y - z)", "14*sin(3*x + 2*y - z)");

void expectWithinFactorOfTwo(const Results& results, double trueError, const Settings& settings) {
  const double effectivity = *results.discretizationError / trueError;
  EXPECT_TRUE(0.5 < effectivity && effectivity < 2)
      << effectivity << " for " << testing::PrintToString(settings);
}

// With a diffusion of 1, the energy norm is the H1 seminorm.
void expectEstimatesManufactured(const Settings& settings) {
  const Results results = solve(settings + estimated);
  expectWithinFactorOfTwo(results, *results.h1SeminormError / std::sqrt(results.energy), settings);
}

// If either the loads or the Dirichlet data vanish, the squared error is the error of the energy.
void expectEstimatesEnergy(const Settings& settings, double trueEnergy) {
  const Results results = solve(settings + estimated);
  const double error = std::abs(results.energy - trueEnergy);
  expectWithinFactorOfTwo(results, std::sqrt(error / std::max(results.energy, trueEnergy)),
                          settings);
}

}  // namespace

TEST(Estimate, HoldsForSmoothSolutionsOfEachDegree) {
  for (int degree : {1, 2, 3, 4}) {
    for (int subdivisions : {2, 7})
      expectEstimatesManufactured(grid("3 2", 0.08) + planeWave + space(degree, subdivisions));
    expectEstimatesManufactured(grid("2 1 2", 0.05) + solidWave + space(degree, 3));
  }
}

TEST(Estimate, HoldsOnCurvedAndNonmatchingPatches) {
  std::mt19937 random(5);
  const TemporaryFile wall(toGoTools(shuffled(bent(brickWall({3, 2, 0}, true)), random))),
      solidWall(toGoTools(brickWall({2, 2, 1}, false)));
  for (const Settings& settings :
       {flower + planeWave + space(2, 3), flower + planeWave + space(3, 2) + nurbs,
        wall.asGeometry() + planeWave + space(2, 3),
        solidWall.asGeometry() + solidWave + space(2, 2),
        grid("2 2") + planeWave +
            Settings{{"Discretization/Patch Degrees", "{2, 3, 1, 2}"},
                     {"Discretization/Patch Subdivisions", "{5, 2, 9, 4}"}}})
    expectEstimatesManufactured(settings);
}

TEST(Estimate, HoldsAtAReentrantCorner) {
  for (int degree : {1, 2, 4})
    for (int subdivisions : {2, 16})
      expectEstimatesManufactured(lShape + space(degree, subdivisions));
}

// One degree more adds only an even or only an odd function, and these data need the other kind.
TEST(Estimate, SeesASymmetricErrorOnASingleElement) {
  for (const auto& [source, degree] : {std::pair("1", 2), {"1", 4}, {"(x - 0.5) * (y - 0.5)", 3}}) {
    const Settings square = grid("1 1") + problem({{"Source", source}});
    expectEstimatesEnergy(square + space(degree, 1), solve(square + space(5, 20)).energy);
  }
  const Settings cube = grid("1 1 1") + problem({{"Source", "1"}});
  expectEstimatesEnergy(cube + space(2, 1), solve(cube + space(4, 6)).energy);
}

TEST(Estimate, SeesASymmetricErrorBetweenKinks) {
  const TemporaryFile kinked(
      "200 1 0 0  2 0  3 2  0 0 0.5 1 1  3 2  0 0 0.5 1 1\n"
      "0 0  0.5 0  1 0  0 0.5  0.5 0.5  1 0.5  0 1  0.5 1  1 1\n");
  const Settings hills =
      manufactured("sin(2*pi*x) * sin(2*pi*y)", "8*pi^2 * sin(2*pi*x) * sin(2*pi*y)");
  for (int degree : {2, 3, 4})
    expectEstimatesManufactured(kinked.asGeometry() + hills + space(degree, 1));
}

// A checkerboard conducts as the geometric mean of its materials (Keller, 1964).
TEST(Estimate, HoldsWhereFourMaterialsMeet) {
  for (double contrast : {10, 100, 10000})
    for (int subdivisions : {8, 24})
      expectEstimatesEnergy(
          grid("2 2") + leftToRight + space(3, subdivisions) +
              problem({{"Diffusion", concat("(x < 0.5) == (y < 0.5) ? ", contrast, " : 1")}}),
          std::sqrt(contrast));
}

// By symmetry, nothing flows through the point that the stiff squares have in common.
TEST(Estimate, HoldsWhereFourMaterialsMeetAndOnlyTheSoftOnesErr) {
  const Settings board =
      grid("2 2") + problem({{"Source", "1"}, {"Diffusion", "(x < 0.5) == (y < 0.5) ? 1e4 : 1"}});
  const double energy = solve(board + space(5, 40)).energy;
  for (int subdivisions : {1, 4, 8}) expectEstimatesEnergy(board + space(3, subdivisions), energy);
}

TEST(Estimate, HoldsInElasticity) {
  const Settings clamped = dirichlet("left") + problem({{"Body Force", "y; -1"}});
  const Settings plane = grid("2 2", 0.05) + clamped,
                 solid = grid("2 1 1", 0.05) + clamped + problem({{"Body Force", "y; -1; x"}});
  for (const Settings& body :
       {plane + material(7, 0.3), plane + material(1, 0.49),
        plane + material(1, 0.3) + problem({{"Young Modulus", "patch == 1 ? 1000 : 1"}})}) {
    const double energy = solve(body + space(4, 32)).energy;
    for (int degree : {2, 3}) expectEstimatesEnergy(body + space(degree, 3), energy);
  }
  const Settings block = solid + material(1, 0.3);
  expectEstimatesEnergy(block + space(2, 2), solve(block + space(3, 8)).energy);
}

TEST(Estimate, HoldsWithEachKindOfConditionAndTerm) {
  const Settings source = grid("2 2") + problem({{"Source", "exp(x) * sin(2*pi*y + 1)"}}),
                 fixed = source + dirichlet("left");
  const TemporaryFile sector(toGoTools(ringSector(1, 2, 0.3, 1.4, 2)));
  const Settings pipe = sector.asGeometry() + material(1, 0.3) + nurbs +
                        condition("bore", "Pressure", "0:3 1:3", "1 + x*y");
  for (const Settings& settings :
       {source + condition("air", "Robin", "all", "x", {{"Coefficient", "30"}}),
        source + problem({{"Reaction", "200"}}), fixed + neumann("right", "cos(5*y)"),
        fixed + axisymmetric, fixed + problem({{"Diffusion Tensor", "10; 2; 1"}}),
        fixed + condition("cell", "Periodic", "front", "0", {{"Partner Sides", "back"}}),
        pipe + roller("0:1 1:2", "n")})
    expectEstimatesEnergy(settings + space(2, 3), solve(settings + space(4, 16)).energy);
}

TEST(Estimate, VanishesIfTheSpaceHasTheSolution) {
  for (int dimension : {2, 3})
    for (bool elastic : {false, true})
      EXPECT_LT(*solve(grid(dimension == 2 ? "2 2" : "2 1 1") + space(2, 2) + estimated +
                       linearProblem(dimension, elastic))
                     .discretizationError,
                1e-8);
  EXPECT_EQ(*solve(grid("2 2") + noSource + dirichlet("all", "3") + estimated).discretizationError,
            0);
}

TEST(Estimate, DependsNeitherOnUnitsNorOnPlacement) {
  std::mt19937 random(8);
  const std::vector<Patch> patches = ringSector(1, 2, 0, 2, 3);
  const Settings heated = space(2, 3) + dirichlet("all") + estimated;
  const double expected = *solveOn(patches, heated).discretizationError;
  const RigidMotion motion = randomMotion(2, random);
  const std::vector<Patch> others =
      shuffled(moved(patches, [&](const Point& x) { return 1e-5 * motion(x); }), random);
  EXPECT_NEAR(*solveOn(others, heated + problem({{"Diffusion", "1e9"}, {"Source", "-1e-3"}}))
                   .discretizationError,
              expected, 0.01 * expected);
}

TEST(Estimate, WarnsOfALoadOnAPoint) {
  const Settings pinned = grid("2 2") + material(1, 0.3) + estimated + roller("left", "x") +
                          atPoints("pin", "Dirichlet", "0 0", "0");
  EXPECT_EQ(join(solve(pinned + neumann("right", "1; 0")).warnings), "");
  expectWords(join(solve(pinned + neumann("right", "0; 1")).warnings),
              {"/pin: ", "infinite energy"});
  expectWords(join(solve(pinned + atPoints("hit", "Force", "1 0.3", "1; 0")).warnings),
              {"/hit: ", "infinite energy"});
}

TEST(Estimate, IsOnlyForStaticAnalyses) {
  EXPECT_FALSE(solve(grid("2 2")).discretizationError);
  for (const auto& [path, value] : estimated + Settings{{"Discretization/Target Error", "0.01"}}) {
    const Settings asked = grid("2 2") + Settings{{path, value}};
    expectRefusal([&] { run(asked + transient(1, 2)); }, {"static analyses", "Transient"});
    expectRefusal([&] { run(asked + modes(2)); }, {"static analyses", "Modes"});
  }
}

}  // namespace Ieti::Testing
