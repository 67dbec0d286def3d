#include "Ieti_DiscreteField.hpp"
#include "Ieti_SimulationParameters.hpp"
#include "Ieti_StaticAnalysis.hpp"
#include "Support.hpp"

namespace Ieti::Testing {
namespace {

/// A solved problem, in which fields may have replaced a formula.
struct Solved {
  explicit Solved(const Settings& settings, const std::string& name = "",
                  const Fields& fields = {}) {
    context.comm = world();
    context.used = context.given = conformSimulationParameters(listOf(settings + tight));
    context.input = ProblemInput(context.given.sublist("Problem"));
    if (!fields.empty()) context.input.replace(name, fields);
    analysis = std::make_unique<StaticAnalysis>(context);
    analysis->compute();
    EXPECT_TRUE(analysis->solve().converged);
  }
  Fields fields() const {
    return discreteFields(analysis->model().solution(), "the first solution");
  }

  AnalysisContext context;
  std::unique_ptr<StaticAnalysis> analysis;
};

const Settings ring{{"Geometry/Generator", "Annulus"},
                    {"Geometry/Patches", "3 2"},
                    {"Discretization/Basis", "NURBS"},
                    {"Discretization/Quadrature Points", "12"}};

}  // namespace

// The first solution is linear, and so is exact. The second problem has other patches and another
// mesh.
TEST(DiscreteField, IsACoefficientOfTheNextSolve) {
  const std::string linear = "5 + x - y/2";
  for (const Settings& domain : {ring, grid("2 2 2", 0.08)}) {
    const Fields first =
        Solved(domain + space(2, 2) + dirichlet("all", linear) +
               Settings{{"Problem/Source", "0"}, {"Discretization/Quadrature Points", "12"}})
            .fields();
    const Settings second =
        domain + space(3, 1) +
        Settings{{"Geometry/Splits", "1"}, {"Discretization/Quadrature Points", "0"}};
    for (const std::string name : {"Diffusion", "Source"})
      expectSameSolution(Solved(second, name, first).analysis->results(),
                         solve(second + tight + Settings{{"Problem/" + name, linear}}), 1e-7);
  }
}

// As an exact solution it shows its gradient too, and every component.
TEST(DiscreteField, HasNoErrorAgainstItself) {
  const Settings problem = ring + elasticity + space(3, 3) + dirichlet("inner") +
                           Settings{{"Problem/Body Force", "sin(3*y); x*y"},
                                    {"Discretization/Patch Subdivisions", "{3, 2, 4, 3, 3, 2}"}};
  const Solved again(problem, "Exact Solution", Solved(problem).fields());
  const Results& results = again.analysis->results();
  EXPECT_GT(results.l2Norm, 0.1);
  EXPECT_LT(results.l2Error.value_or(1), 1e-9 * results.l2Norm);
  EXPECT_LT(results.h1SeminormError.value_or(1), 1e-8 * results.l2Norm);
}

TEST(DiscreteField, RefusesAPointOutside) {
  const Fields first = Solved(ring + space(2, 2)).fields();
  expectRefusal([&] { Solved(grid("2 2"), "Source", first); },
                {"the first solution", "outside the domain"});
}

}  // namespace Ieti::Testing
