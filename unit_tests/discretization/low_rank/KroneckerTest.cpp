#include "HardProblems.hpp"
#include "Ieti_Generators.hpp"
#include "Ieti_KroneckerAssembly.hpp"
#include "Ieti_LocalVectors.hpp"
#include "Ieti_Pack.hpp"

namespace Ieti::Testing {
namespace {

const Settings inexact = localSolver("Fast Diagonalization");
// With narrow registers, only a few terms are cheaper than a stencil. The matrices are tested as
// wide ones would choose them, whatever this processor has.
constexpr int wideRegisters = 8;

/// Both forms of one patch's system. The stencil is tested against plain quadrature elsewhere.
struct BothForms {
  BothForms(const Patch& patch, const SpaceOptions& options, const Settings& settings,
            double tolerance)
      : domain(multipatchOf({patch})),
        problem(problemOn(domain, settings)),
        space(makeSpaces(domain, options)[0]),
        stencil(PatchAssembler().assemble(space, space.assemblyPoints, *problem.equation,
                                          problem.equation->load)),
        kronecker(assembleKronecker(space, *problem.equation, tolerance, wideRegisters)) {}

  /// The largest difference of some rows, the diagonal and a product, over the row's diagonal
  /// entry.
  double difference(double relaxation = 0) const {
    if (!kronecker) return HUGE_VAL;
    const PatchMatrix &found = *kronecker->stiffness, &expected = *stencil.stiffness;
    std::mt19937 random(7);
    const std::vector<double> x = randomVector(found.size(), random), scale = expected.diagonal(),
                              diagonal = found.diagonal();
    std::vector<double> a(x.size()), b(x.size());
    found.applyRelaxed(x.data(), a.data(), relaxation);
    expected.apply(x.data(), b.data());
    double worst = 0;
    for (size_t i = 0; i < x.size(); ++i)
      worst =
          worstOf({worst, std::abs(a[i] - b[i]) / scale[i], std::abs(diagonal[i] / scale[i] - 1)});
    for (int i : {0, found.size() - 1, static_cast<int>(random() % x.size())}) {
      std::vector<double> row(x.size(), 0.0);
      RowReader(found).entries(i, [&](int j, double value) { row[j] += value; });
      RowReader(expected).entries(i, [&](int j, double value) { row[j] -= value; });
      worst = worstOf({worst, largestOf(row) / scale[i]});
    }
    return worst;
  }

  void expectSameLoads() const {
    if (!kronecker) FAIL() << "the patch got a stencil";
    expectValues(kronecker->load, stencil.load, 1e-12 * largestOf(stencil.load));
    expectValues(kronecker->stiffness->reaction(), stencil.stiffness->reaction(), 1e-14);
    EXPECT_NEAR(kronecker->measure, stencil.measure, 1e-12);
    EXPECT_NEAR(kronecker->minCoefficient, stencil.minCoefficient, 1e-12);
  }
  int terms() const { return kronecker ? kronecker->stiffness->termCount() : -1; }

  Domain domain;
  Problem problem;
  PatchSpace space;
  PatchSystem<StencilMatrix> stencil;
  std::optional<PatchSystem<KroneckerMatrix>> kronecker;
};

Patch unitCube() { return makeGrid({1, 1, 1}, 0).patches[0]; }

}  // namespace

TEST(KroneckerMatrix, EqualsTheStencilOnRandomSmoothPatches) {
  std::mt19937 random(11);
  const double tolerance = 1e-8;
  const Settings smooth{{"Problem/Diffusion", "2 + x*y + z"}, {"Problem/Source", "x - y*y + z"}};
  const std::vector<Settings> equations{
      smooth,
      smooth + Settings{{"Problem/Diffusion Tensor", "9 + x; 0.5; -1; 1; 0.2; 3"},
                        {"Problem/Reaction", "y > 0.1 ? y^2 : 0"}},
      elasticity +
          Settings{{"Problem/Young Modulus", "2 + x*y"}, {"Problem/Body Force", "x; 0; y*z"}}};
  for (int draw = 0; draw < 6; ++draw) {
    SCOPED_TRACE(draw);
    Patch patch = makeGrid({6, 6, 6}, 0.03).patches[random() % 216];
    for (size_t i = 0; draw % 2 == 1 && i < patch.points.size(); ++i)
      patch.weights.push_back(1 + 0.05 * patch.points[i][0]);
    const BothForms forms(reoriented(patch, allOrientations(3)[random() % 48]),
                          {3 + draw / 4, 10 + draw % 3, false, false, draw == 1 ? 5 : 0},
                          equations[draw % 3], tolerance);
    EXPECT_LT(forms.difference(), 10 * tolerance);
    forms.expectSameLoads();
  }
}

TEST(KroneckerMatrix, EqualsTheStencilInRationalSpaces) {
  std::mt19937 random(5);
  const std::vector<Settings> equations{
      generic, diffusion("2 + x*z") + Settings{{"Problem/Reaction", "y^2"}},
      elasticity + Settings{{"Problem/Body Force", "x; 0; y*z"}}};
  for (int draw = 0; draw < 6; ++draw) {
    SCOPED_TRACE(draw);
    // No product of one-dimensional factors gives these weights.
    Patch patch = makeGrid({6, 6, 6}, 0.01).patches[random() % 216];
    for (const Point& x : patch.points)
      patch.weights.push_back(1 + 0.1 * std::sin(x[0] + 2 * x[1] * x[2]));
    if (draw >= 3) patch = makeAnnulus(2, 1).patches[0].extruded(0.7);
    const BothForms forms(reoriented(patch, allOrientations(3)[random() % 48]),
                          {3, 13 - draw, false, true}, equations[draw % 3], 1e-8);
    EXPECT_LT(forms.difference(), 1e-7);
    forms.expectSameLoads();
    if (draw == 3) {
      EXPECT_EQ(forms.terms(), 2);
    }
  }
}

// Within a stiff region, the fit's error would act as a reaction.
TEST(KroneckerMatrix, LeavesJumpsInRationalSpacesToTheStencil) {
  const Patch solid = makeAnnulus(2, 1).patches[0].extruded(0.7);
  EXPECT_FALSE(
      BothForms(solid, {3, 6, false, true}, diffusion("x*y > 0.2 ? 1e3 : 1"), 1e-8).kronecker);
  EXPECT_TRUE(
      BothForms(solid, {3, 6, false, true}, diffusion("patch == 0 ? 1e3 : 1"), 1e-8).kronecker);
}

TEST(KroneckerMatrix, FindsTheDirectionOfAnExtrusion) {
  const Patch solid = makeAnnulus(2, 1).patches[0].extruded(0.7);
  for (size_t k = 0; k < 48; k += 7) {
    const BothForms forms(reoriented(solid, allOrientations(3)[k]),
                          {1 + static_cast<int>(k % 3), 6, k % 2 == 0},
                          diffusion("x*y > 0.2 ? 1e3 : 1"), 1e-11);
    EXPECT_EQ(forms.terms(), 2);
    EXPECT_LT(forms.difference(), 1e-11);
  }
}

TEST(KroneckerMatrix, LearnsWhatLiesBetweenItsSamplesOrGivesUp) {
  const SpaceOptions options{3, 13};
  const BothForms grain(unitCube(), options,
                        diffusion("(x - 0.5)^2 + (y - 0.5)^2 + (z - 0.5)^2 < 0.001 ? 50 : 1"),
                        1e-9);
  EXPECT_GT(grain.terms(), 2);
  EXPECT_LT(grain.difference(), 1e-8);
  const Settings foam = diffusion("sin(30*x*y)*sin(27*y*z)*sin(29*z*x) > 0.3 ? 2 : 1");
  EXPECT_FALSE(BothForms(unitCube(), options, foam, 1e-9).kronecker);
  EXPECT_FALSE(BothForms(unitCube(), options, {}, 1e-15).kronecker);
}

TEST(KroneckerMatrix, RoughProductsErrAsMuchAsAllowed) {
  const BothForms forms(unitCube(), {3, 13}, diffusion("2 + sin(7*x*y*z)"), 1e-10);
  EXPECT_GT(forms.terms(), 2 * packWidth);
  EXPECT_LT(forms.difference(), 1e-9);
  EXPECT_LT(forms.difference(1e5), 1e-4);
  EXPECT_GT(forms.difference(1e5), 1e-9);
}

TEST(KroneckerMatrix, NeitherFormFeelsAnOffset) {
  const BothForms forms(makeAnnulus(2, 1).patches[0].extruded(1), {3, 6}, {}, 1e-10);
  if (!forms.kronecker) FAIL() << "the patch got a stencil";
  const std::vector<double> x(forms.stencil.load.size(), 1e9 / 7);
  std::vector<double> y(x.size(), 1.0);
  forms.kronecker->stiffness->apply(x.data(), y.data());
  EXPECT_EQ(largestOf(y), 0);
  forms.stencil.stiffness->apply(x.data(), y.data());
  EXPECT_EQ(largestOf(y), 0);
}

TEST(Kronecker, SolutionsAreThoseOfTheExactMatrix) {
  const Settings cubes = inexact + grid("3 2 1", registerWidth >= wideRegisters ? 0.004 : 0) +
                         space(3, 8),
                 held =
                     dirichlet("left", "1 + y*z") + condition("far", "Dirichlet", "right", "x*y");
  for (const Settings& problem :
       {cubes + generic + held + diffusion("(2 + x*y) * 1e6^(patch == 1)"),
        cubes + generic + Settings{{"Problem/Reaction", "1e-3"}} + neumann("all", "nx"),
        cubes + generic + held + Settings{{"Solver/Stopping", "Residual"}} + tolerance(1e-9),
        inexact + grid("3 1 1") + space(2, 6) + elasticity + dirichlet("left") +
            Settings{{"Problem/Body Force", "y; -1; x"},
                     {"Problem/Young Modulus", "2 + sin(3*x*z)"}}}) {
    Watched watched(problem);
    watched.expectSolvesAsDirect(1e-7);
    watched.expectReport({"Kronecker products on"});
  }
}

TEST(Kronecker, ServesRobinSidesAndRationalSpacesTogether) {
  const Settings ring = space(2, 7) + Settings{{"Geometry/Generator", "Annulus"},
                                               {"Geometry/Patches", "4 1"},
                                               {"Geometry/Extrusion Height", "0.5"}};
  const auto robin = [](const char* value, const char* coefficient) {
    return where("wall", "Robin", "x > 0", value, {{"Coefficient", coefficient}});
  };
  const Settings force = elasticity + Settings{{"Problem/Body Force", "y; -1; x"}};
  for (const char* basis : {"B-Spline", "NURBS"})
    for (const Settings& physics :
         {generic + robin("1e4 + y", "3"), generic + robin("1e9*y", "1e9"),
          generic + robin("0", "1e-5") + diffusion("1e4^(patch == 1)"),
          force + robin("0; z; 1", "2 + y")}) {
      const Settings problem = ring + physics + Settings{{"Discretization/Basis", basis}};
      Watched watched(problem + inexact);
      EXPECT_TRUE(watched.simulation.solve().converged);
      watched.expectReport({"Kronecker products on 4 patches"});
      const Results &found = watched.simulation.getResults(), expected = solve(problem + direct);
      expectSameSolution(found, expected, 1e-7);
      expectValues(found.boundaryTotals.at("wall"), expected.boundaryTotals.at("wall"), 1e-5);
    }
}

TEST(Kronecker, AnOffsetMultipliesNoErrorOfTheFit) {
  const std::string solution = "(1e4 + x + y*z)", slope = "(nx + ny*z + nz*y)",
                    reaction = "1e4*(2 + sin(3*x*y*z + x*y))",
                    conductivity = "(1 + 0.01*(x + y + z))";
  const Settings cubes =
      inexact + grid("2 2 2") + space(2, 12) + Settings{{"Problem/Exact Solution", solution}};
  for (const Settings& problem :
       {dirichlet("all", solution) + Settings{{"Problem/Reaction", reaction},
                                              {"Problem/Source", concat(reaction, "*", solution)}},
        diffusion(conductivity) + neumann("all", concat(conductivity, "*", slope)) +
            Settings{{"Problem/Source", "-0.01*(1 + z + y)"}} +
            condition("wall", "Robin", "left",
                      concat(conductivity, "*", slope, " + 1e6*", solution),
                      {{"Coefficient", "1e6"}})}) {
    Watched watched(cubes + problem);
    EXPECT_TRUE(watched.simulation.solve().converged);
    watched.expectReport({"Kronecker products on"});
    EXPECT_LT(watched.simulation.getResults().h1SeminormError.value_or(1), 2e-7);
  }
}

// The stiff patch turns almost rigidly, and any error in its coefficients would resist that.
TEST(Kronecker, IsNotTakenWhereItsErrorWouldBeAmplified) {
  Watched watched(
      inexact + grid("3 1 1", 0.004) + space(2, 6) + elasticity + dirichlet("left") +
      Settings{{"Problem/Body Force", "0; -1; 0"}, {"Problem/Young Modulus", "1e6^(patch == 2)"}});
  watched.expectSolvesAsDirect();
  watched.expectNoReportOf("Kronecker");
}

TEST(Kronecker, NewLoadsAndDataUseTheKeptMatrices) {
  const Settings cubes = grid("2 2 1") + space(2, 7) + diffusion("2 + x*z") +
                         condition("wall", "Dirichlet", "left", "0") +
                         condition("top", "Robin", "0:3", "1", {{"Coefficient", "3"}});
  Watched watched(cubes + inexact);
  watched.simulation.solve();
  watched.expectReport({"Kronecker products on 4 patches"});
  watched.simulation.setBoundaryValue("wall",
                                      [](const Point& x, const Point&) { return x[1] * x[2]; });
  watched.simulation.solve();
  expectSameSolution(watched.simulation.getResults(),
                     solve(cubes + direct + condition("wall", "Dirichlet", "left", "y*z")), 1e-7);
}

}  // namespace Ieti::Testing
