#include "Ieti_Generators.hpp"
#include "Support.hpp"

namespace Ieti::Testing {
namespace {

Settings periodic(const std::string& name, const std::string& sides, const std::string& partners,
                  const std::string& by = "Sides") {
  const std::string path = "Problem/Boundary Conditions/" + name + "/";
  return {{path + "Type", "Periodic"}, {path + by, sides}, {path + "Partner " + by, partners}};
}

Settings eigenfunction(const std::string& formula, const std::string& eigenvalue) {
  return {{"Problem/Exact Solution", formula}, {"Problem/Source", eigenvalue + "*" + formula}};
}

std::vector<Patch> sectorOf(std::vector<Patch> patches, int around, int taken) {
  std::vector<Patch> sector;
  for (int p = 0; p < count(patches); ++p)
    if (p % around < taken) sector.push_back(patches[p]);
  return sector;
}

}  // namespace

TEST(Periodic, ATorusConvergesAtTheOptimalOrder) {
  const Settings plane = periodic("x", "left", "right") + periodic("y", "front", "back");
  const Settings wave = eigenfunction("sin(2*pi*x + 1)*cos(2*pi*y - 2)", "8*pi^2");
  const std::vector<std::tuple<Settings, int, int>> cases{
      {grid("3 2", 0.05) + plane + wave, 2, 12},
      {grid("1 1") + plane + wave, 3, 16},
      {grid("2 1") + plane + wave, 1, 16},
      {grid("2 1 2") + plane + periodic("z", "z < 0.01", "z > 0.99", "Where") +
           eigenfunction("sin(2*pi*(x + y - z) + 1)", "12*pi^2"),
       2, 8}};
  for (const auto& [problem, degree, subdivisions] : cases) {
    const Results coarse = solve(problem + space(degree, subdivisions)),
                  fine = solve(problem + space(degree, 2 * subdivisions));
    EXPECT_NEAR(std::log2(*coarse.l2Error / *fine.l2Error), degree + 1, 0.2);
    EXPECT_NEAR(std::log2(*coarse.h1SeminormError / *fine.h1SeminormError), degree, 0.2);
  }
}

TEST(Periodic, EveryMethodAgreesWithDirect) {
  for (const char* patches : {"2 2", "3 1", "2 1 2"}) {
    const Settings problem = grid(patches, patches[3] == ' ' ? 0 : 0.05) + space(2, 3) +
                             periodic("x", "left", "right") + dirichlet("front") + generic;
    const Results expected = solve(problem + direct);
    for (const Settings& method : std::vector<Settings>{{},
                                                        {{"Solver/Method", "BDDC"}},
                                                        {{"Solver/Primal Space", "E"}},
                                                        {{"Solver/Primal Space", "Adaptive"}},
                                                        localSolver("Fast Diagonalization")})
      expectSameSolution(solve(problem + method), expected);
  }
}

TEST(Periodic, ASectorIsItsShareOfTheRing) {
  std::mt19937 random(17);
  for (const auto& [taken, height] : {std::pair(1, 0.0), {2, 0.0}, {3, 0.0}, {1, 0.5}, {3, 0.5}}) {
    const int copies = 6 / taken;
    const Settings problem =
        space(2, 3) + Settings{{"Problem/Source", concat("(1 + z) * (1 + sin(", copies,
                                                         "*atan2(y, x) + x^2 + y^2))")}};
    const auto solid = [height = height](std::vector<Patch> patches) {
      for (Patch& patch : patches)
        if (height > 0)
          patch = patch.extruded(height);  // with square faces, which fit in four ways
      return patches;
    };
    const std::vector<Patch> ring = solid(makeAnnulus(6, 2).patches);
    const Settings cuts =
        dirichlet("all") + periodic("cut", "abs(y) < 1e-3 && x > 0",
                                    concat("abs(atan2(y + 1e-4, x) - ", taken * pi / 3, ") < 1e-3"),
                                    "Where");
    const double whole = solveOn(ring, problem).energy;
    EXPECT_NEAR(copies * solveOn(shuffled(sectorOf(ring, 6, taken), random), problem + cuts).energy,
                whole, 1e-8 * whole);
    const TemporaryFile rounded(toGoTools(sectorOf(ring, 6, taken), 5));
    EXPECT_NEAR(copies * solve(rounded.asGeometry() + problem + cuts).energy, whole, 1e-3 * whole);

    // Declared pair by pair in a file, without orientations, and written again.
    Multipatch declared = multipatchOf(sectorOf(ring, 6, taken));
    for (int layer : {0, taken})
      declared.interfaces.push_back({{layer, 0}, {layer + taken - 1, 1}, std::nullopt, ""});
    const Results results = solve(TemporaryFile(toGismo(Domain(declared))).asGeometry() + problem);
    EXPECT_NEAR(copies * results.energy, whole, 1e-8 * whole);
    EXPECT_EQ(join(results.warnings), "");
  }
}

TEST(Periodic, SectorsThatMeetOnTheAxis) {
  const Settings problem =
      space(2, 3) + dirichlet("all") + Settings{{"Problem/Source", "1 + x*y*(x^2 - y^2) + z"}};
  for (const char* patches : {"2 2", "2 2 1"}) {
    const std::vector<Patch> whole =
        moved(makeGrid({2, 2, patches[3] == ' ' ? 1 : 0}, 0).patches, [](const Point& x) {
          return x - Point{0.5, 0.5, 0};
        });
    const double energy = solveOn(whole, problem).energy;
    EXPECT_NEAR(4 * solveOn({whole[3]}, problem + periodic("cut", "0:1", "0:3")).energy, energy,
                1e-9 * energy);
  }
}

TEST(Periodic, DeclaredInAFileAndKeptBySplitsAndExtrusion) {
  Multipatch strip = makeGrid({2, 1, 0}, 0);
  strip.patches = moved(strip.patches, [](const Point& x) { return Point{2 * x[0], x[1], 0}; });
  strip.interfaces = {{{0, 0}, {1, 1}, std::nullopt, ""}};
  const TemporaryFile file(toGismo(Domain(strip)));
  for (const Settings& more :
       std::vector<Settings>{{},
                             {{"Geometry/Splits", "2"}},
                             dirichlet("front back") + Settings{{"Geometry/Extrusion Height", "1"},
                                                                {"Geometry/Splits", "1"}}})
    EXPECT_NEAR(solve(file.asGeometry() + space(2, 2) + more).energy, 1.0 / 6, 1e-10);
}

TEST(Periodic, ACorrugatedSheetIsAStrip) {
  const std::vector<Patch> sheet{
      quadrilateral({{0, 0, 0}, {0.6, 0, 0.8}, {0, 1, 0}, {0.6, 1, 0.8}}),
      quadrilateral({{0.6, 0, 0.8}, {1.2, 0, 0}, {0.6, 1, 0.8}, {1.2, 1, 0}})};
  const Results results =
      solveOn(sheet, space(2, 2) + periodic("x", "0:1", "1:2") + dirichlet("all") +
                         Settings{{"Problem/Source", "6*y"},
                                  {"Discretization/Degree", "3"},
                                  {"Problem/Exact Solution", "y - y^3"}});
  EXPECT_LT(*results.l2Error, 1e-10);
}

TEST(Periodic, Refusals) {
  const std::vector<std::pair<Settings, std::vector<std::string>>> cases{
      {periodic("p", "left", "back"), {"p/Partner Sides", "2 sides but 3 partners"}},
      {periodic("p", "0:1", "0:3"), {"p/Partner Sides", "no translation or rotation"}},
      {periodic("p", "left", "left"), {"p/Partner Sides", "already belongs"}},
      {periodic("p", "left", "all"), {"p/Partner Sides", "must name"}},
      {periodic("p", "left", ""), {"needs either Partner Sides or Partner Where"}},
      {periodic("p", "left", "right") + dirichlet("right"), {"already belongs"}},
      {periodic("p", "left", "right") + Settings{{"Problem/Boundary Conditions/p/Type", "Neumann"}},
       {"p/Partner Sides", "Periodic"}}};
  for (const auto& fault : cases)
    expectRefusal([&] { solve(grid("3 2") + fault.first); }, fault.second);

  // A declared interface that nearly meets is a gap, not a tiny translation.
  Multipatch gap = multipatchOf({box(2, {0, 0, 0}, {1, 1, 0}), box(2, {1.002, 0, 0}, {2, 1, 0})});
  gap.interfaces = {{{0, 1}, {1, 0}, std::nullopt, "file:7"}};
  expectRefusal([&] { Domain{gap}; }, {"file:7", "gap of 0.002", "Geometry/Tolerance = 0.0021"});
}

}  // namespace Ieti::Testing
