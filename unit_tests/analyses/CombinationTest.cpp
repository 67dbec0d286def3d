// Draws features together, and checks them against a quadratic solution that lies in every space.
// IETI_DRAWS sets the number of seeds.
#include <cstdlib>

#include "Bricks.hpp"
#include "HardProblems.hpp"
#include "Shapes.hpp"

namespace Ieti::Testing {
namespace {

using Matrix = std::array<Point, 3>;

class Dice {
 public:
  explicit Dice(int seed) : random(seed) {}
  bool chance(double p) { return between(0, 1) < p; }
  double between(double a, double b) {
    return a + (b - a) * static_cast<double>(random()) / std::mt19937::max();
  }
  template <class T>
  T among(std::initializer_list<T> choices) {
    return choices.begin()[random() % choices.size()];
  }
  Point point(int dimension) {
    return {between(-1, 1), between(-1, 1), dimension == 3 ? between(-1, 1) : 0};
  }

  std::mt19937 random;
};

/// Component c is size * (offset + slope . r + (first . r) (second . r)), for r = (x - origin) /
/// length.
struct Truth {
  explicit Truth(Dice& dice)
      : dimension(dice.chance(0.3) ? 3 : 2),
        elastic(dice.chance(0.5)),
        components(elastic ? dimension : 1),
        length(dice.among({1.0, 1e-3, 1e3})),
        size(dice.among({1.0, 1e-4})),
        modulus(dice.among({1.0, 2e11, 1e-6})),
        offset(dice.among({0.0, 0.0, 300.0})),
        origin(dice.among({0.0, 10.0, 1e4}) * length * dice.point(dimension)) {
    for (int c = 0; c < components; ++c)
      for (Matrix* vectors : {&slope, &first, &second}) (*vectors)[c] = dice.point(dimension);
    if (elastic && dice.chance(0.4)) heating = dice.point(dimension);
  }

  Point value(const Point& x) const {
    const Point r = (1 / length) * (x - origin);
    Point u{};
    for (int c = 0; c < components; ++c)
      u[c] = size * (offset + dot(slope[c], r) + dot(first[c], r) * dot(second[c], r));
    return u;
  }
  /// With an expansion of size / length.
  double temperature(const Point& x) const { return dot(heating, x - origin) / length; }
  /// By component, the modulus times the gradient; or the stress in plane strain or 3D.
  Matrix flux(const Point& x) const {
    const Point r = (1 / length) * (x - origin);
    Matrix g{}, stress{};
    for (int c = 0; c < components; ++c)
      g[c] = modulus * size / length *
             (slope[c] + dot(second[c], r) * first[c] + dot(first[c], r) * second[c]);
    const double mu = 1 / (2 * (1 + poisson)), lambda = 2 * mu * poisson / (1 - 2 * poisson);
    for (const Index& i : indicesIn({3, 3, 1}))
      stress[i[0]][i[1]] = mu * (g[i[0]][i[1]] + g[i[1]][i[0]]) +
                           (i[0] == i[1] ? lambda * (g[0][0] + g[1][1] + g[2][2]) -
                                               (3 * lambda + 2 * mu) * fluxUnit() * temperature(x)
                                         : 0);
    return elastic ? stress : g;
  }
  Point traction(const Point& x, const Point& normal) const {
    const Matrix rows = flux(x);
    return {dot(rows[0], normal), dot(rows[1], normal), dot(rows[2], normal)};
  }
  /// The flux is linear, so differences give its divergence.
  Point load() const {
    Point sum{};
    for (int k = 0; k < dimension; ++k) {
      Point axis{};
      axis[k] = 1;
      sum = sum - (1 / length) * (traction(origin + length * axis, axis) - traction(origin, axis));
    }
    return sum;
  }
  double fluxUnit() const { return modulus * size / length; }

  static constexpr double poisson = 0.3;
  int dimension;
  bool elastic;
  int components;
  double length, size, modulus, offset;
  Point origin, heating{};
  Matrix slope{}, first{}, second{};
};

class Draw {
 public:
  explicit Draw(int seed) : dice_(seed), truth_(dice_) {
    drawGeometry();
    drawSpaces();
    drawConditions();
    drawMaterials();
    drawSolver();
  }

  void check() {
    SCOPED_TRACE(testing::PrintToString(settings_));
    const TemporaryFile file(toGoTools(patches_));
    Simulation simulation(world());
    simulation.setParameters(listOf(settings_ + file.asGeometry()));
    setData(simulation);
    const SolveStatus status = simulation.solve();
    ASSERT_TRUE(status.converged) << status.advice;
    checkProbes(simulation);
    checkTotals(simulation.getResults());
    EXPECT_EQ(join(simulation.getWarnings()), "");
  }

 private:
  struct Condition {
    std::string name, type;
    double coefficient;
    std::vector<Side> sides{};
    /// Whether it acts only along the normal. A roller leaves the rest to a Neumann condition.
    bool isNormal = false;
  };

  // Boxes of about size 1 in all, sheared, turned, scaled and moved.
  void drawGeometry() {
    const bool solid = truth_.dimension == 3;
    const Index counts{dice_.among({1, 2, 3}), dice_.among({1, 2}), solid ? 2 : 0};
    conforming_ = dice_.chance(0.55);
    const std::vector<Patch> wall = brickWall(counts, conforming_ || dice_.chance(0.5),
                                              conforming_ ? 0 : dice_.between(0.1, 0.9));
    const RigidMotion motion = randomMotion(truth_.dimension, dice_.random);
    const double shear = dice_.among({0.0, 0.4}), thickness = dice_.among({1.0, 1.0, 0.2});
    patches_ = shuffled(moved(wall,
                              [&](const Point& x) {
                                return truth_.origin +
                                       truth_.length / 3 *
                                           motion({x[0] + shear * x[1], thickness * x[1], x[2]});
                              }),
                        dice_.random);
  }

  void drawSpaces() {
    const bool solid = truth_.dimension == 3;
    settings_ = space(solid ? 2 : dice_.among({2, 3, 4}), solid ? 1 : dice_.among({1, 2, 3}));
    if (!solid && dice_.chance(0.3)) settings_["Geometry/Splits"] = "1";
    if (dice_.chance(0.15)) {
      settings_["Discretization/Element Size"] = formatReal(truth_.length / (solid ? 4 : 8));
      return;
    }
    if (dice_.chance(0.15)) {
      settings_["Discretization/Direction Degrees"] =
          drawn(truth_.dimension, {"2", "3"}, dice_.random);
      settings_["Discretization/Direction Subdivisions"] =
          drawn(truth_.dimension, {"1", "2"}, dice_.random);
      conforming_ = false;
      return;
    }
    if (dice_.chance(0.7)) return;
    conforming_ = false;
    if (dice_.chance(0.5))
      settings_["Discretization/Coupling"] = "Discontinuous";
    else
      settings_[solid ? "Discretization/Patch Subdivisions" : "Discretization/Patch Degrees"] =
          drawn(patches_.size(), {solid ? "1" : "3", "2"}, dice_.random);
  }

  void drawConditions() {
    const std::vector<Side> sides = Domain(multipatchOf(patches_)).boundarySides();
    for (int k = 0; k < 4; ++k)
      conditions_.push_back({concat("c", k),
                             k == 0 ? dice_.among({"Dirichlet", "Robin"})
                                    : dice_.among({"Dirichlet", "Robin", "Neumann", "Neumann"}),
                             dice_.among({0.1, 1.0, 1e6, 1e12}) * truth_.modulus / truth_.length});
    for (size_t s = 0; s < sides.size(); ++s)
      conditions_[s < 4 ? s : dice_.random() % 4].sides.push_back(sides[s]);
    for (Condition& each : conditions_) {
      each.isNormal =
          truth_.elastic && each.name != "c0" && each.type == "Dirichlet" && dice_.chance(0.7);
      std::string list;
      for (const Side& side : each.sides) list += side.name() + " ";
      settings_ =
          settings_ +
          condition(each.name, each.type, list, "0",
                    {{"Coefficient", each.type == "Robin" ? formatReal(each.coefficient) : ""},
                     {"Components", each.isNormal ? "n" : ""}});
      if (each.isNormal)
        settings_ = settings_ + condition("shear on " + each.name, "Neumann", list, "0");
    }
    if (dice_.chance(0.3)) {
      const Point corner = patches_[0].points.back();
      settings_ = settings_ + atPoints("support", "Dirichlet",
                                       probes({corner}, truth_.dimension).begin()->second, "0");
    }
    if (truth_.dimension == 3 && dice_.chance(0.3)) {
      const Point x = patches_.back().map({0.5, 0, 1}).x;
      const std::string distance = concat("abs(x - ", formatReal(x[0]), ") + abs(y - ",
                                          formatReal(x[1]), ") + abs(z - ", formatReal(x[2]), ")");
      settings_ =
          settings_ + condition("line", "Dirichlet", "", "0",
                                {{"Edges Where", concat(distance, " < ", 1e-4 * truth_.length)}});
    }
  }

  // The problem's own modulus is wrong wherever materials replace it.
  void drawMaterials() {
    const std::string modulus = truth_.elastic ? "Young Modulus" : "Diffusion";
    const bool byName = dice_.chance(0.3);
    settings_["Problem/" + modulus] = formatReal(byName ? 7 * truth_.modulus : truth_.modulus);
    for (int p = 0; byName && p < count(patches_); ++p) {
      settings_[concat("Problem/Materials/m", p % 2, "/Patches")] += concat(p, " ");
      settings_[concat("Problem/Materials/m", p % 2, "/", modulus)] = formatReal(truth_.modulus);
    }
    if (truth_.elastic) settings_ = settings_ + elasticity;
    if (truth_.heating == Point{}) return;
    settings_["Problem/Expansion"] = formatReal(truth_.size / truth_.length);
    if (dice_.chance(0.5)) settings_ = settings_ + asHeat(noSource + dirichlet("all"));
  }

  void drawSolver() {
    const auto maybe = [&](const std::string& name, std::initializer_list<const char*> choices) {
      if (dice_.chance(0.4)) settings_["Solver/" + name] = dice_.among(choices);
    };
    // GMRES goes by the residual, and may stall, and say so, where stiff rows or an offset rule
    // that.
    const auto isStiff = [&](const Condition& condition) {
      return condition.type == "Robin" &&
             condition.coefficient > 10 * truth_.modulus / truth_.length;
    };
    if (truth_.offset == 0 && std::none_of(conditions_.begin(), conditions_.end(), isStiff))
      maybe("Krylov Method", {"GMRES"});
    maybe("Coarse Solver/Type", {"Direct", "BDDC"});
    if (conforming_ && dice_.chance(0.6)) {
      settings_ = settings_ + localSolver("Fast Diagonalization");
      return;
    }
    maybe("Method", {"IETI-DP", "BDDC", "Direct"});
    maybe("Primal Space", {"A", "C", "Adaptive"});
    maybe("Scaling", {"Stiffness", "Deluxe"});
    maybe("Local Solver/Type", {"Cholesky", "KLU2"});
  }

  void setData(Simulation& simulation) const {
    const Point load = truth_.load();
    if (truth_.elastic)
      simulation.setBodyForce([load](const Point&) { return load; });
    else
      simulation.setSource([load](const Point&) { return load[0]; });
    const auto setValue = [&](const std::string& name,
                              const Simulation::BoundaryVectorFunction& value) {
      if (settings_.count(concat("Problem/Boundary Conditions/", name, "/Type")) == 0) return;
      if (truth_.elastic)
        simulation.setBoundaryVector(name, value);
      else
        simulation.setBoundaryValue(
            name, [value](const Point& x, const Point& n) { return value(x, n)[0]; });
    };
    for (const char* name : {"support", "line"})
      setValue(name, [this](const Point& x, const Point&) { return truth_.value(x); });
    if (truth_.heating != Point{})
      simulation.setFunction(settings_.count("Problem/Heat/Source") > 0
                                 ? "Heat/Boundary Conditions/fixed/Value"
                                 : "Temperature",
                             [this](const Simulation::Points& points, double* values) {
                               for (int i = 0; i < points.size; ++i)
                                 values[i] = truth_.temperature(PointBlock::at(points.x, i));
                             });
    for (const Condition& condition : conditions_) {
      if (condition.isNormal) {
        simulation.setBoundaryValue(condition.name, [this](const Point& x, const Point& n) {
          return dot(truth_.value(x), n);
        });
        setValue("shear on " + condition.name, [this](const Point& x, const Point& n) {
          const Point traction = truth_.traction(x, n);
          return traction - dot(traction, n) * n;
        });
        continue;
      }
      const auto value = [this, &condition](const Point& x, const Point& normal) {
        if (condition.type == "Dirichlet") return truth_.value(x);
        return truth_.traction(x, normal) +
               (condition.type == "Robin" ? condition.coefficient : 0) * truth_.value(x);
      };
      setValue(condition.name, value);
    }
  }

  // Inside the patches, and on their sides and corners.
  void checkProbes(const Simulation& simulation) {
    std::vector<Point> points;
    for (const Patch& patch : patches_) {
      Point u{};
      for (int k = 0; k < truth_.dimension; ++k)
        u[k] = dice_.among({0.0, 1.0, dice_.between(0, 1)});
      points.push_back(patch.map(u).x);
    }
    for (const auto& [x, values] : simulation.probe(points)) {
      const Point u = truth_.value(x), outflow = -1.0 * truth_.flux(x)[0];
      const Matrix s = truth_.flux(x);
      expectValues(values.at("value"), {u.begin(), u.begin() + truth_.components},
                   3e-6 * truth_.size);
      if (truth_.elastic)
        expectValues(values.at("stress"), {s[0][0], s[1][1], s[2][2], s[0][1], s[1][2], s[0][2]},
                     1e-4 * truth_.fluxUnit());
      else
        expectValues(values.at("flux"), {outflow.begin(), outflow.begin() + truth_.dimension},
                     1e-4 * truth_.fluxUnit());
    }
  }

  // The midpoint rule is exact for a linear flux on a parallelogram.
  std::optional<Point> exactTotal(const Domain& domain, const Condition& condition) const {
    Point total{};
    for (const Side& side : condition.sides) {
      if (condition.type == "Dirichlet" || domain.topology.kind(side) == SideKind::Partial)
        return std::nullopt;
      const MappedPoint at = domain.patch(side.patch).map(side.range(truth_.dimension).centre());
      const int k = side.direction();
      const double outward = (at.jacobian() > 0) == side.upper() ? 1 : -1;
      total = total + truth_.traction(
                          at.x, outward * cross(at.tangent[(k + 1) % 3], at.tangent[(k + 2) % 3]));
    }
    return total;
  }

  void checkTotals(const Results& results) const {
    const Domain domain(multipatchOf(patches_));
    const double allowed = 1e-6 * truth_.fluxUnit() * std::pow(truth_.length, truth_.dimension - 1);
    Point net = netTotalOf(results);
    for (const Patch& patch : patches_)
      net = net + std::abs(patch.map({0.5, 0.5, 0.5}).jacobian()) * truth_.load();
    for (const Condition& condition : conditions_) {
      const std::vector<double>& total = results.boundaryTotals.at(condition.name);

      // Between stiff conditions that touch, the last digit of the data drives a flux.
      const double ofData = 1e-14 * condition.coefficient * truth_.size *
                            (truth_.offset + 1 + norm(truth_.origin) / truth_.length) *
                            std::pow(truth_.length, truth_.dimension - 1);
      if (const auto exact = exactTotal(domain, condition))
        expectValues(total, {exact->begin(), exact->begin() + truth_.components},
                     10 * allowed + (condition.type == "Robin" ? ofData : 0));
    }
    expectValues({net.begin(), net.begin() + truth_.components},
                 std::vector(truth_.components, 0.0), allowed);
  }

  Dice dice_;
  Truth truth_;
  std::vector<Patch> patches_;
  bool conforming_ = true;
  std::vector<Condition> conditions_;
  Settings settings_;
};

}  // namespace

// Each number of ranks has seeds of its own.
TEST(Combination, GivesThePolynomialItsStressesAndBalancedTotals) {
  const char* asked = std::getenv("IETI_DRAWS");
  const int draws = asked != nullptr ? parseInteger(asked).value_or(0) : 60;
  ASSERT_GT(draws, 0);
  for (int k = 0; k < draws; ++k) {
    const int seed = 100000 * world()->getSize() + k;
    SCOPED_TRACE(concat("seed ", seed));
    Draw(seed).check();
  }
}

// A heated wall of bricks around the y axis, with a force on its lid. The same body is posed as an
// axisymmetric section, and in space as a sector of a random angle, between rollers or periodic.
TEST(Combination, ASectorOfABodyOfRevolutionIsItsSection) {
  for (int k = 0; k < 4; ++k) {
    SCOPED_TRACE(k);
    Dice dice(100 * world()->getSize() + k);
    const double bore = dice.among({0.0, 0.5}), angle = dice.between(0.2, 1.2);
    const std::vector<Patch> section =
        moved(brickWall({1, 2, 0}, false, dice.among({0.4, 0.7})), [&](const Point& x) {
          return x + Point{bore, 0, 0};
        });
    const Settings problem = material(3, 0.3) + nurbs + space(2, 1) +
                             where("floor", "Dirichlet", "y < 1e-9", "0", {{"Components", "n"}}) +
                             Settings{{"Problem/Expansion", "0.1"},
                                      {"Problem/Temperature", "y^2 + x^2 + z^2"},
                                      {"Problem/Materials/cap/Patches", "1-2"},
                                      {"Problem/Materials/cap/Young Modulus", "9"},
                                      {"Solver/Method", dice.among({"IETI-DP", "BDDC"})}};
    const auto lid = [&](double force) {
      return where("lid", "Force", "y > 1.999", formatReal(force), {{"Components", "y"}});
    };
    const Settings cuts = k % 2 == 0 ? roller("0:5 1:5 2:5 0:6 1:6 2:6", "n")
                                     : condition("cut", "Periodic", "0:5 1:5 2:5", "0",
                                                 {{"Partner Sides", "0:6 1:6 2:6"}});
    const Results whole =
        solveOn(section, problem + axisymmetric + lid(-2 * pi) + probes({{bore + 1, 2, 0}}, 2));
    const Results sector =
        solveOn(mapped(section, [&](const Patch& patch) { return revolved(patch, angle); }),
                problem + cuts + lid(-angle) + probes({{bore + 1, 2, 0}}, 3));
    EXPECT_NEAR(sector.energy / angle / (whole.energy / (2 * pi)), 1, 1e-2);
    std::vector<double> expected = whole.probes[0].values.at("value");
    expected.push_back(0);
    expectValues(sector.probes[0].values.at("value"), expected, 2e-3);
    EXPECT_NEAR(sector.boundaryTotals.at("floor")[1], angle, 1e-7);
  }
}

}  // namespace Ieti::Testing
