// Draws features together, and checks them against a quadratic solution that lies in every space.
// IETI_DRAWS sets the number of seeds.
#include <cstdlib>

#include "Bricks.hpp"
#include "HardProblems.hpp"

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
  }

  Point value(const Point& x) const {
    const Point r = (1 / length) * (x - origin);
    Point u{};
    for (int c = 0; c < components; ++c)
      u[c] = size * (offset + dot(slope[c], r) + dot(first[c], r) * dot(second[c], r));
    return u;
  }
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
                           (i[0] == i[1] ? lambda * (g[0][0] + g[1][1] + g[2][2]) : 0);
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
  Point origin;
  Matrix slope{}, first{}, second{};
};

class Draw {
 public:
  explicit Draw(int seed) : dice_(seed), truth_(dice_) {
    drawGeometry();
    drawSpaces();
    drawConditions();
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
    for (const auto& [name, type, coefficient, own] : conditions_) {
      std::string list;
      for (const Side& side : own) list += side.name() + " ";
      settings_ =
          settings_ + condition(name, type, list, "0",
                                {{"Coefficient", type == "Robin" ? formatReal(coefficient) : ""}});
    }
    settings_[truth_.elastic ? "Problem/Young Modulus" : "Problem/Diffusion"] =
        formatReal(truth_.modulus);
    if (truth_.elastic) settings_ = settings_ + elasticity;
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
    for (const Condition& condition : conditions_) {
      const auto value = [this, &condition](const Point& x, const Point& normal) {
        if (condition.type == "Dirichlet") return truth_.value(x);
        return truth_.traction(x, normal) +
               (condition.type == "Robin" ? condition.coefficient : 0) * truth_.value(x);
      };
      if (truth_.elastic)
        simulation.setBoundaryVector(condition.name, value);
      else
        simulation.setBoundaryValue(
            condition.name, [value](const Point& x, const Point& n) { return value(x, n)[0]; });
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
    Point net{};
    for (const Patch& patch : patches_)
      net = net + std::abs(patch.map({0.5, 0.5, 0.5}).jacobian()) * truth_.load();
    for (const Condition& condition : conditions_) {
      const std::vector<double>& total = results.boundaryTotals.at(condition.name);
      addScaled(1, total.data(), net.data(), truth_.components);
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

}  // namespace Ieti::Testing
