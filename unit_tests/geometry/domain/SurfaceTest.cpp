// The Laplace-Beltrami operator on surfaces in space.
#include "Ieti_Generators.hpp"
#include "Ieti_GeometryReader.hpp"
#include "Support.hpp"

namespace Ieti::Testing {
namespace {

// From the z axis along `direction`, with the height 1.
Patch wing(const Point& direction, const Point& foot = {}, double height = 1) {
  const Point up{0, 0, height};
  return quadrilateral({foot, foot + direction, foot + up, foot + direction + up});
}

// A rational quadratic profile (radius, 0, z), turned about the z axis in quarters.
void addRevolved(std::vector<Patch>& patches, const std::array<Point, 3>& profile) {
  const KnotVector quadratic{2, {0, 0, 0, 1, 1, 1}};
  const std::array<double, 3> weights{1, std::sqrt(0.5), 1};
  for (const Patch& quarter : makeAnnulus(4, 1).patches) {
    Patch& patch = patches.emplace_back(Patch{2, {quadratic, quadratic, {}}, {}, {}, ""});
    for (const Index& i : indicesIn({3, 3, 1})) {
      patch.points.push_back(profile[i[1]][0] * quarter.points[i[0]] +
                             Point{0, 0, profile[i[1]][2]});
      patch.weights.push_back(weights[i[0]] * weights[i[1]]);
    }
  }
}

std::vector<Patch> sphere() {
  std::vector<Patch> patches;
  for (double z : {1.0, -1.0}) addRevolved(patches, {{{1, 0, 0}, {1, 0, z}, {0, 0, z}}});
  return patches;
}

std::vector<Patch> cubeSurface() {
  std::vector<Patch> faces;
  for (int k = 0; k < 3; ++k)
    for (double level : {0.0, 1.0}) {
      std::vector<Point> corners;
      for (const Index& i : indicesIn({2, 2, 1})) {
        Point& x = corners.emplace_back();
        x[k] = level;
        x[(k + 1) % 3] = i[0];
        x[(k + 2) % 3] = i[1];
      }
      faces.push_back(quadrilateral(corners));
    }
  return faces;
}

}  // namespace

TEST(Surface, SphericalHarmonicsConvergeAtTheOptimalOrder) {
  // The eigenvalues of degree 2 and 3 are 6 and 12. Off the sphere the formula is arbitrary.
  const Settings harmonic{{"Problem/Exact Solution", "(x*y + z*(x^2 - y^2)) * (x^2 + y^2 + z^2)"},
                          {"Problem/Source", "6*x*y + 12*z*(x^2 - y^2)"}};
  std::mt19937 random(14);
  const std::vector<Patch> patches = shuffled(sphere(), random);
  for (int degree : {1, 2, 3}) {
    const Results coarse = solveOn(patches, harmonic + space(degree, 12)),
                  fine = solveOn(patches, harmonic + space(degree, 24));
    EXPECT_NEAR(std::log2(*coarse.l2Error / *fine.l2Error), degree + 1, 0.15);
    EXPECT_NEAR(std::log2(*coarse.h1SeminormError / *fine.h1SeminormError), degree, 0.15);
    EXPECT_NEAR(fine.measure, 4 * pi, 1e-9);
    EXPECT_EQ(fine.pieces, 1);
    EXPECT_EQ(join(fine.warnings), "");
  }
  expectRefusal([&] { solveOn(patches, {}); }, {"no Dirichlet side", "12.566"});
  expectRefusal(
      [&] {
        solveOn(patches, {{"Geometry/Extrusion Height", "1"}});
      },
      {"curved surface"});
}

TEST(Surface, EveryMethodSolvesOnAClosedSurfaceWithKinks) {
  const Settings problem = space(2, 5) + dirichlet("all") +
                           Settings{{"Problem/Source", "x*y + z - 0.75"},
                                    {"Problem/Diffusion", "1 + 99*(patch == 2) + z"}};
  const Results expected = solveOn(cubeSurface(), problem + direct);
  EXPECT_NEAR(expected.measure, 6, 1e-13);
  for (const Settings& method : std::vector<Settings>{{},
                                                      {{"Solver/Method", "BDDC"}},
                                                      {{"Solver/Scaling", "Deluxe"}},
                                                      {{"Solver/Primal Space", "Adaptive"}},
                                                      localSolver("Fast Diagonalization")})
    expectSameSolution(solveOn(cubeSurface(), problem + method), expected);
}

TEST(Surface, AFoldedSheetIsTheFlatOne) {
  const Settings problem = space(3, 3) + dirichlet("0:1 1:3") + neumann("1:2", "2");
  const Results flat = solveOn({wing({1, 0, 0}, {-1, 0, 0}), wing({2, 0, 0})}, problem);
  std::mt19937 random(15);
  for (double angle : {0.1, pi / 2, 2.9}) {
    const std::vector<Patch> bent{wing({1, 0, 0}, {-1, 0, 0}),
                                  wing({2 * std::cos(angle), 2 * std::sin(angle), 0})};
    const Results results = solveOn(moved(bent, randomMotion(3, random)), problem);
    expectSameSolution(results, flat);
    EXPECT_EQ(join(results.warnings), "");
  }
  // The same with the kink inside one patch.
  const KnotVector linear{1, {0, 0, 1, 1}};
  const Patch hook{2,
                   {linear.refined(1, 2, false), linear, {}},
                   {{-1, 0, 0}, {0, 0, 0}, {-1.6, 1.2, 0}, {-1, 0, 1}, {0, 0, 1}, {-1.6, 1.2, 1}},
                   {},
                   ""};
  expectSameSolution(solveOn({hook}, space(2, 3)),
                     solveOn({wing({1, 0, 0}, {-1, 0, 0}), wing({2, 0, 0})}, space(2, 3)));
}

TEST(Surface, FluxesBalanceWhereManyPatchesShareAnEdge) {
  // Wings of the lengths L, held at their tips: u = (L - r) (a + r L / 2) / L at the distance r
  // from the edge. The fluxes balance for a = sum(L / 2) / sum(1 / L).
  std::mt19937 random(16);
  for (int wings : {3, 5}) {
    std::vector<Patch> patches;
    double halves = 0, inverses = 0;
    for (int k = 0; k < wings; ++k) {
      patches.push_back(wing((k + 1.0) * Point{std::cos(k), std::sin(k), 0}));
      halves += (k + 1.0) / 2;
      inverses += 1 / (k + 1.0);
    }
    const TemporaryFile given(toGoTools(shuffled(patches, random)));
    const TemporaryFile converted(toGismo(Domain(readGeometry(TextFile("", toGoTools(patches))))));
    for (const TemporaryFile* file : {&given, &converted})
      for (const Settings& more :
           std::vector<Settings>{{},
                                 {{"Geometry/Splits", "1"}, {"Solver/Scaling", "Deluxe"}},
                                 {{"Solver/Primal Space", "Adaptive"}}}) {
        Simulation simulation(world());
        simulation.setParameters(
            listOf(file->asGeometry() + space(2, 2) + tight + more +
                   Settings{{"Problem/Boundary Conditions/tips/Where", "abs(z - 0.5) < 0.499"}}));
        simulation.solve();
        const auto values = simulation.evaluate({{0, 0, 0.3}, {0.5, 0, 0.9}, {0.5, 0.1, 0.9}});
        EXPECT_NEAR(values[0].value_or(0), halves / inverses, 1e-9);
        EXPECT_NEAR(values[1].value_or(0), 0.5 * (halves / inverses + 0.25), 1e-9);
        EXPECT_FALSE(values[2]);
        EXPECT_EQ(join(simulation.getWarnings()), "");
      }
  }
}

TEST(Surface, NeumannDataSeeTheOutwardConormal) {
  std::vector<Patch> cap = sphere();
  cap.resize(4);
  for (Patch& patch : cap) patch = patch.restricted(1, 0.2, 1);
  const Results results = solveOn(
      {cap[0], cap[1]}, space(2, 3) + dirichlet("0:3", "x + z") + neumann("all", "nx + nz") +
                            Settings{{"Problem/Source", "2*(x + z)"},
                                     {"Problem/Exact Solution", "x + z"},
                                     {"Discretization/Basis", "NURBS"},
                                     {"Discretization/Quadrature Points", "9"}});
  EXPECT_LT(*results.l2Error, 1e-9);
  EXPECT_LT(*results.h1SeminormError, 1e-8);
}

TEST(Surface, FaultsAreFoundAsInThePlane) {
  const Patch left = wing({-1, 0, 0}), right = wing({1, 0, 0}), fin = wing({0, 1, 0});
  const auto foldedWing = [](double lift) {
    return quadrilateral({{lift, 0, 0}, {0, 0, 1}, {0, 0, -1}, {1, 0, 0}});
  };
  const Patch far = wing({0, 1, 0}, {5, 0, 0});
  const std::vector<std::pair<std::vector<Patch>, std::string>> refused{
      {{left, fin, fin}, "overlap"},
      {{left, fin, wing({0, 0.5, 0})}, "overlap"},
      {{left, far, wing({-1, 0, 0}, {-0.5, 0, 0.2})}, "overlap"},
      {{left, wing({0, 1, 0}, {}, 0.5), wing({1, 0, 0}, {}, 0.7)}, "more than two sheets"},
      {{left, wing({0, 1, 0}, {-0.4, 0, 0})}, "T-junction"},
      {{left, right, wing({0, 1, 0}, {}, 0.5)}, "T-junction"},
      {{far, foldedWing(0.3)}, "folds over itself"}};
  for (const auto& fault : refused)
    expectRefusal([&] { solveOn(fault.first, {}); }, {fault.second});
  const std::vector<std::pair<std::vector<Patch>, std::string>> warned{
      {{left, wing({0, 1, 0}, {0, 0.002, 0})}, "Geometry/Tolerance = 0.0021"},
      {{left, wing({0, 1, 0}, {-0.4, 0.002, 0.1}, 0.8)}, "not joined"},
      {{far, foldedWing(0.02)}, "changes sign"}};
  for (const auto& [patches, warning] : warned)
    expectWords(join(solveOn(patches, {}).warnings), {warning});
  EXPECT_EQ(solveOn(warned[0].first, {{"Geometry/Tolerance", "0.0021"}}).pieces, 1);
}

}  // namespace Ieti::Testing
