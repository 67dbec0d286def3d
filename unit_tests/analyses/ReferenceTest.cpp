#include <cstdlib>
#include <regex>

#include "Analyses.hpp"
#include "ReferenceValues.hpp"

namespace Ieti::Testing {
namespace {

class WithSampleFiles : public testing::Test {
 protected:
  void SetUp() override {
    const char* folder = std::getenv("IETI_DATA");
    if (folder == nullptr || *folder == '\0') GTEST_SKIP() << "Ieti_EXTERNAL_DATA_DIR is not set";
    folder_ = folder;
  }

  Settings file(const std::string& name) const {
    return {{"Geometry/File", folder_ + "/" + name}, {"Problem/Source", "1 + x"}};
  }

  Settings yeti(int dimension, bool jumping) const {
    return file("gismo/yeti_mp2.xml") + dirichlet("15:4") +
           Settings{{"Geometry/Extrusion Height", concat(dimension - 2)},
                    {"Problem/Diffusion", jumping ? "mod(patch, 2) == 0 ? 1e3 : 1e-3" : "1"}};
  }

  Results paperCase(int dimension, const Settings& extra = {}) const {
    return solve(yeti(dimension, true) + space(4, dimension == 2 ? 32 : 8) +
                 Settings{{"Solver/Scaling", "Coefficient"},
                          {"Solver/Belos/Convergence Tolerance", "1e-6"}} +
                 extra);
  }

 private:
  std::string folder_;
};

class YetiConditions : public WithSampleFiles {};
class SampleFiles : public WithSampleFiles {};
class PaperCases : public WithSampleFiles {};

}  // namespace

TEST_F(YetiConditions, EveryRow) {
  for (const YetiRow& row : yetiRows)
    for (int k = 0; k < 2; ++k) {
      const Settings settings = yeti(row.dimension, row.jumping) +
                                space(row.degree, row.subdivisions) +
                                Settings{{"Discretization/Refinement Order",
                                          row.subdivideFirst ? "Subdivide First" : "Elevate First"},
                                         {"Solver/Primal Space", row.primalSpace},
                                         {"Solver/Scaling", k == 0 ? "Coefficient" : "Stiffness"}};
      SCOPED_TRACE(testing::PrintToString(settings));
      const Results results =
          solve(settings + generic + Settings{{"Solver/Belos/Convergence Tolerance", "1e-10"}});
      EXPECT_EQ(results.dofs.torn, row.torn);
      EXPECT_EQ(results.dofs.total, row.total);
      EXPECT_EQ(results.dofs.free, row.free);
      EXPECT_EQ(results.dofs.primal, row.primal);
      EXPECT_NEAR(*results.status->conditionEstimate / row.condition[k], 1, 0.03);
      if (row.torn > 8000) continue;
      const std::vector<double> spectrum = spectrumOf(settings);
      EXPECT_NEAR(spectrum.back() / spectrum.front() / row.condition[k], 1, 1e-4);
    }
}

TEST_F(SampleFiles, EverySolution) {
  for (const SolutionRow& row : solutionRows) {
    SCOPED_TRACE(row.file);
    const Results results = solve(file(row.file) + space(row.degree, row.subdivisions));
    EXPECT_EQ(results.patches, row.patches);
    EXPECT_EQ(results.dofs.free, row.free);
    EXPECT_NEAR(results.energy / row.energy, 1, 1e-7);
    EXPECT_NEAR(results.l2Norm / row.l2Norm, 1, 1e-7);
    const std::string name = row.file;  // with a stale topology, or with a problem of their own
    EXPECT_EQ(results.warnings.size(),
              name == "gismo/hexagon_5p.xml" || name.find("_bvp") != std::string::npos ? 1U : 0U);
  }
}

TEST_F(SampleFiles, PublishedRingErrors) {
  const Results results =
      solve(file("geopdes/geo_ring.txt") + space(3, 9) +
            Settings{{"Discretization/Basis", "NURBS"},
                     {"Discretization/Quadrature Points", "4"},
                     {"Problem/Exact Solution", "-(x^2+y^2-1)*(x^2+y^2-4)*x*y^2"},
                     {"Problem/Source", "2*x*(22*x^2*y^2 + 21*y^4 - 45*y^2 + x^4 - 5*x^2 + 4)"}});
  EXPECT_EQ(results.dofs.total, 144);
  EXPECT_NEAR(*results.l2Error, 1.93594435169039e-4, 1e-13);
  EXPECT_NEAR(std::hypot(*results.l2Error, *results.h1SeminormError), 8.67282982493660e-3, 1e-12);
}

TEST_F(SampleFiles, SlightFolds) {
  const Results part = solve(file("gismo/terrific.xml") + space(2, 1) +
                             Settings{{"Problem/Source", "1"}}),
                lake = solve(file("gismo/lake.xml") + space(5, 4) +
                             Settings{{"Problem/Source", "1 + x"}});
  EXPECT_EQ(part.dofs.free, 2016);
  EXPECT_NEAR(part.energy / 1.278275e-8, 1, 1e-3);
  EXPECT_EQ(lake.dofs.free, 49);
  EXPECT_NEAR(lake.energy / 1.302161, 1, 1e-3);
  for (const Results* results : {&part, &lake})
    expectWords(join(results->warnings), {"changes sign near"});
}

TEST_F(SampleFiles, OtherEquationsFromASeparateImplementation) {
  const Settings yeti = file("gismo/yeti_mp2.xml") + space(3, 2), heel = dirichlet("15:4"),
                 pulled = elasticity + heel + Settings{{"Problem/Body Force", "1 + x; -1"}};
  const auto solid = [&](const std::string& name, const char* young, const char* poisson) {
    return file(name) + elasticity +
           Settings{{"Problem/Source", "1"},
                    {"Problem/Young Modulus", young},
                    {"Problem/Poisson Ratio", poisson}};
  };
  const std::vector<std::tuple<Settings, int, double, double>> rows{
      {yeti + heel +
           Settings{{"Problem/Diffusion Tensor", "2 + x; 0.5; 1"},
                    {"Problem/Reaction", "y^2"},
                    {"Problem/Source", "1 + x"}},
       1336, 18.24568933, 1e-7},
      {yeti + condition("air", "Robin", "all", "y", {{"Coefficient", "2 + x"}}) +
           Settings{{"Problem/Source", "1 + x"}},
       1344, 102.7416132, 1e-7},
      {solid("gismo/yeti_mp2.xml", "1", "0.3") + space(3, 2) + pulled, 2672, 12342.52966, 1e-7},
      {solid("gismo/yeti_mp2.xml", "mod(patch, 2) == 0 ? 1000 : 1", "0.3") + space(3, 2) + pulled +
           Settings{{"Problem/Plane", "Stress"}},
       2672, 1952.874927, 1e-7},
      {solid("gismo/yeti_mp2.xml", "1", "0.3") + space(2, 1) + heel +
           Settings{{"Geometry/Extrusion Height", "1"}, {"Problem/Body Force", "1 + x; -1; z"}},
       2412, 11608.28380, 1e-7},
      {solid("ifem/pipe_bifurcation.g2", "2.05e11", "0.29") + space(3, 2) +
           dirichlet("0:1 1:1 2:1 3:1 4:1 5:1") + neumann("6:1 7:1 8:1 9:1", "1e8; 0; 0"),
       2745, 3182732574, 1e-7},
      {solid("gismo/terrific.xml", "74e9", "0.33") + space(2, 1) + dirichlet("0:6 1:6 2:3") +
           neumann("13:5 14:4", "20e6; -14e6; 0"),
       14922, 137.1036, 1e-3}};
  for (const auto& [settings, free, energy, tolerance] : rows) {
    const Results results = solve(settings);
    EXPECT_EQ(results.dofs.free, free);
    EXPECT_NEAR(results.energy / energy, 1, tolerance) << energy;
  }
}

TEST_F(SampleFiles, PublishedElasticRingAndHole) {
  const auto symmetry = [](const char* side, const char* component) {
    return condition(component, "Dirichlet", side, "0", {{"Components", component}});
  };
  const Settings elasticNurbs = elasticity + Settings{{"Problem/Source", "1"},
                                                      {"Discretization/Basis", "NURBS"},
                                                      {"Discretization/Quadrature Points", "4"}};
  const Results ring = solve(
      file("geopdes/geo_ring.txt") + elasticNurbs + space(3, 9) +
      condition("gas", "Pressure", "1", "1") + symmetry("3", "y") + symmetry("4", "x") +
      Settings{{"Problem/Poisson Ratio", "0"},
               {"Problem/Exact Solution", "x*(1 + 4/(x^2 + y^2))/3; y*(1 + 4/(x^2 + y^2))/3"}});
  EXPECT_NEAR(*ring.l2Error, 1.53640513551e-6, 1e-13);

  // Kirsch's stresses, with a = 1 / r^2 and the angle t.
  const auto kirsch = [](const std::string& text) {
    return std::regex_replace(std::regex_replace(text, std::regex("\\ba\\b"), "(1/(x^2 + y^2))"),
                              std::regex("\\bt\\b"), "atan2(y, x)");
  };
  const std::string xx = kirsch("10*(1 - a*(1.5*cos(2*t) + cos(4*t)) + 1.5*a^2*cos(4*t))"),
                    yy = kirsch("10*(-a*(0.5*cos(2*t) - cos(4*t)) - 1.5*a^2*cos(4*t))"),
                    xy = kirsch("10*(-a*(0.5*sin(2*t) + sin(4*t)) + 1.5*a^2*sin(4*t))");
  const Settings plate =
      file("ifem/hole2D.g2") + elasticNurbs + symmetry("0:1", "x") + symmetry("0:2", "y") +
      neumann("0:4", concat(xx, "*nx + ", xy, "*ny; ", xy, "*nx + ", yy, "*ny")) +
      Settings{{"Problem/Young Modulus", "1000"}, {"Output/Probes", "0 1"}};
  const Results coarse = solve(plate + space(3, 4));
  EXPECT_EQ(coarse.dofs.free, 140);
  EXPECT_NEAR(std::sqrt(coarse.energy), 1.2403, 5e-5);
  EXPECT_NEAR(solve(plate + space(3, 48)).probes[0].values.at("stress").at(0), 30, 0.02);
}

TEST_F(SampleFiles, PublishedRoofError) {
  // With c = cos(phi) = x and s = sin(phi) = y, the second derivative of (1 - c)(1 - s) is c + s -
  // 4cs.
  const std::string exact = "(1 - x)*(1 - y)*sin(5*pi*z)";
  const Results results =
      solve(file("geopdes/geo_roof.txt") + space(3, 9) +
            Settings{{"Discretization/Quadrature Points", "4"},
                     {"Problem/Exact Solution", exact},
                     {"Problem/Source", "25*pi^2*" + exact + " - (x + y - 4*x*y)*sin(5*pi*z)"}});
  EXPECT_NEAR(*results.l2Error, 1.01798638120e-3, 1e-12);
  EXPECT_NEAR(results.measure, pi / 2, 1e-12);
}

TEST_F(SampleFiles, MfemMeasures) {
  for (const auto& [name, measure] : std::map<std::string, double>{
           {"disc-nurbs", 8 * pi}, {"square-disc-nurbs", 1 - 0.04 * pi}, {"beam-hex-nurbs", 8}}) {
    const Results results = solve(file("mfem/" + name + ".mesh") + space(2, 1));
    EXPECT_NEAR(results.measure, measure, 1e-9) << name;
    EXPECT_EQ(join(results.warnings), "");
  }
  // Its control points have six digits.
  EXPECT_NEAR(solve(file("mfem/square-disc-nurbs-patch.mesh") + dirichlet("3")).measure,
              200 - pi / 4, 1e-5);
  const Settings linear{{"Problem/Source", "0"},
                        {"Problem/Exact Solution", "x + z"},
                        {"Discretization/Basis", "NURBS"},
                        {"Discretization/Quadrature Points", "9"}};
  EXPECT_LT(
      *solve(file("mfem/pipe-nurbs-log.mesh") + space(2, 2) + linear + dirichlet("1", "x + z"))
           .l2Error,
      1e-8);
}

TEST_F(SampleFiles, PeriodicBladePassageAndRoundedTurbine) {
  const Settings passage = file("gismo/geo_profile2D.xml") + space(3, 2);
  expectSameSolution(solve(passage), solve(passage + direct));
  expectRefusal([&] { solve(passage + dirichlet("0:3")); }, {"periodic interface"});
  EXPECT_EQ(solve(file("gismo/francisTurbine_domain.xml") + space(1, 1) +
                  Settings{{"Geometry/Tolerance", "5e-4"}})
                .pieces,
            1);
}

// A stretched patch makes the iterations many, but adaptive constraints would cost as much again.
TEST_F(SampleFiles, TheElasticPipeStaysOnTheInexactPath) {
  const Results pipe =
      run(file("ifem/pipe_bifurcation.g2") + space(2, 8) + elasticity + dirichlet("0:5") +
          Settings{{"Problem/Source", "1"}, {"Problem/Body Force", "1 + x; -1; z"}});
  EXPECT_TRUE(pipe.status->converged);
  EXPECT_EQ(pipe.method, "Inexact BDDC");
  EXPECT_GT(pipe.status->iterations, 150);
}

TEST_F(SampleFiles, NamedBoundariesAndRefusals) {
  expectSameSolution(solve(file("gismo/poisson2d_bvp.xml") + dirichlet("dirichlet")),
                     solve(file("gismo/poisson2d_bvp_bin.xml") + dirichlet("0:3 1:3 1:4")));
  expectSameSolution(solve(file("geopdes/geo_Lshaped_mp_b.txt") + dirichlet("4 1")),
                     solve(file("geopdes/geo_Lshaped_mp_b.txt") + dirichlet("0:2 1:1 1:2")));
  expectRefusal([&] { solve(file("gismo/lake_pd.xml")); }, {"lake_pd.xml", "curves only"});
  expectRefusal([&] { solve(file("mfem/segment-nurbs.mesh")); },
                {"segment-nurbs.mesh:11", "curves only"});
  expectRefusal([&] { solve(file("mfem/nc3-nurbs.mesh")); }, {"nc3-nurbs.mesh", "non-conforming"});

  expectRefusal([&] { solve(file("gismo/squareTHB.xml")); }, {"squareTHB.xml", "hierarchical"});
}

TEST_F(SampleFiles, SidesThatDoNotMatchAreCoupledAcrossTheirGaps) {
  const Settings linear{{"Problem/Source", "0"}, {"Problem/Exact Solution", "x + 2*y + 3*z"}};
  for (const char* name : {"ifem/snail-p1.g2", "gismo/francisTurbine_domain.xml"}) {
    const Settings problem = file(name) + space(3, 1);
    const Results results = solve(problem + linear + dirichlet("all", "x + 2*y + 3*z"));
    EXPECT_LT(*results.h1SeminormError, 0.02 * std::sqrt(results.energy)) << name;
    EXPECT_EQ(results.pieces, 1);
    expectWords(join(results.warnings), {"coupled across a gap"});
    EXPECT_EQ(results.warnings.size(), 1U);
  }
  // With the tolerance the turbine's sides are moved onto each other, and continuous.
  const Settings turbine = file("gismo/francisTurbine_domain.xml") + space(3, 1);
  const double joined = solve(turbine + Settings{{"Geometry/Tolerance", "5e-4"}}).energy;
  EXPECT_NEAR(solve(turbine).energy, joined, 0.01 * joined);
  // The spiral's second turn lies on its first, which more than doubles the energy of a strip of
  // width 1, its area over 12.
  const Results snail = solve(file("ifem/snail-p1.g2") + space(2, 4));
  EXPECT_GT(snail.energy, 2 * snail.measure / 12);
}

TEST_F(PaperCases, TimingCase) {
  const Results results = paperCase(2);
  EXPECT_EQ(results.dofs.total, 120260);
  EXPECT_EQ(results.dofs.free, 120190);
  EXPECT_NEAR(results.energy, 51071.6, 0.5);
  EXPECT_LE(results.status->iterations, 15);
}

TEST_F(PaperCases, CaseIn3DOnBothPaths) {
  for (const char* type : {"Auto", "Fast Diagonalization"}) {
    const Results results = paperCase(3, localSolver(type));
    EXPECT_EQ(results.dofs.free, 136488);
    EXPECT_NEAR(results.energy, 51068.1, 0.5);
  }
}

TEST_F(SampleFiles, TheFreePipeJointHasIfemsFrequencies) {
  const Results results =
      run(file("ifem/pipe_bifurcation.g2") + problem({{"Source", "1"}, {"Density", "7850"}}) +
          elasticity + material(2.05e11, 0.29) + neumann("all", "0") + nurbs + modes(12) +
          Settings{{"Discretization/Direction Degrees", "{3, 2, 1}"},
                   {"Discretization/Subdivisions", "1"},
                   {"Discretization/Quadrature Points", "4"}});
  EXPECT_EQ(results.dofs.total, 498);
  const std::vector<double> expected{7.45855, 7.80118, 11.7379, 13.5283, 15.9218, 16.6200};
  for (int k = 0; k < 6; ++k) {
    EXPECT_LT(results.frequencies[k], 1e-3);
    EXPECT_NEAR(results.frequencies[6 + k] / expected[k], 1, 1e-5);
  }
}

}  // namespace Ieti::Testing
