// density d2u/dt2 - div(lambda div u I + 2 mu strain(u) - thermal stress I) = body force, in 3D, in
// plane strain and plane stress, and in bodies of revolution.
#include "Ieti_Array.hpp"
#include "Ieti_Equations.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

// In plane stress, Lambda is what remains once the thickness has followed the load.
// The last two are the factors of the hoop strain u_x / x in a body of revolution: lambda / x, and
// (lambda + 2 mu) / x^2.
enum Material { Mu, Lambda, Young, Expansion, ThermalModulus, LambdaOverRadius, HoopStiffness };

std::string directionText(const Point& direction) {
  const Point axis = unit(direction);
  for (int k = 0; k < 3; ++k)
    if (std::abs(axis[k]) > 1 - 1e-9) return {"xyz"[k]};
  return "the direction " + pointText(axis, 3);
}

class Elasticity final : public Equation {
 public:
  Elasticity(const ProblemInput& input, const Domain& domain)
      : young_(input.scalar("Young Modulus")),
        poisson_(input.scalar("Poisson Ratio")),
        planeStress_(input.list().get<std::string>("Plane") == "Stress"),
        axisymmetric_(domain.axisymmetric()) {
    checkDomain(domain);
    components = domain.dimension();
    nullModes = components == 2 ? 3 : 6;
    for (int c = 0; c < components; ++c)
      for (int d = 0; d < components; ++d) {
        terms.push_back({c, c, d, d, Lambda});
        terms.push_back({c, d, c, d, Mu});
        terms.push_back({c, d, d, c, Mu});
      }
    if (axisymmetric_) addHoopTerms();
    moduli = {young_, poisson_};
    scalarModulus = young_;
    load = input.vector("Body Force", components);
    mass = input.scalar("Density");
    hasInertia = true;
    massDamping = input.list().get<double>("Mass Damping");
    stiffnessDamping = input.list().get<double>("Stiffness Damping");
    initialValue = input.vector("Initial Value", components);
    initialVelocity = input.vector("Initial Velocity", components);
    quantities = {{"displacement", "value", 3},
                  {"stress", "stress", 6},
                  {"von_mises", "von_mises", 1},
                  {"young_modulus", "", 1}};
    if (input.heat() || !input.isZero("Expansion") || !input.isZero("Temperature"))
      addThermalStrain(input);
    picture = {vonMisesValue, "von Mises stress", true};
    modulusName = "stiffness";
    anisotropyName = "lambda / mu";
    greatestMaterials = {Lambda};
    hardAnisotropy = 20;  // a Poisson ratio of 0.476
  }

  void evaluate(const PointBlock& points, const Materials& materials) const override {
    young_->evaluate(points, materials[Young], "the Young modulus must be positive", isPositive);
    poisson_->evaluate(points, materials[Lambda],
                       "the Poisson ratio must be above -1 and below 0.5",
                       [](double value) { return value > -1 && value < 0.5; });
    for (int q = 0; q < points.size; ++q) {
      const double nu = materials[Lambda][q];
      materials[Mu][q] = materials[Young][q] / (2 * (1 + nu));
      materials[Lambda][q] = 2 * materials[Mu][q] * nu / (planeStress_ ? 1 - nu : 1 - 2 * nu);
    }
    if (thermal) evaluateThermal(points, materials);
    if (axisymmetric_) evaluateHoop(points, materials);
  }

  Point nullMode(int a, const Point& x) const override {
    return a < components ? unitVector(a) : cross(rotationAxis(a), x);
  }

  std::string describeImbalance(const std::vector<double>& factors, double work) const override {
    Point shift{}, turn{};
    std::copy_n(factors.begin(), components, shift.begin());
    for (int a = components; a < nullModes; ++a) turn = turn + factors[a] * rotationAxis(a);
    if (norm(turn) > 1e-3)
      return "can still rotate about " + directionText(turn) +
             ", and its loads have a moment about that axis";
    return concat("can still move along ", directionText(shift),
                  ", and its loads in that direction sum to ",
                  work / (shift[0] + shift[1] + shift[2]), ", not to 0");
  }

  void derive(const PointState& state, double* values) const override {
    Tensor g = state.gradient;
    // On the axis u_x vanishes, and the hoop strain is the limit of u_x / x.
    if (axisymmetric_) g[2][2] = state.radius > 0 ? state.value[0] / state.radius : g[0][0];
    const double mu = state.materials[Mu],
                 volumetric =
                     state.materials[Lambda] * (g[0][0] + g[1][1] + g[2][2]) -
                     (thermal ? thermal->stressOf(state.materials, state.temperatureRise) : 0);
    const Point normal{volumetric + 2 * mu * g[0][0], volumetric + 2 * mu * g[1][1],
                       planeStress_ ? 0 : volumetric + 2 * mu * g[2][2]},
        shear{mu * (g[0][1] + g[1][0]), mu * (g[1][2] + g[2][1]), mu * (g[0][2] + g[2][0])},
        differences = normal - Point{normal[1], normal[2], normal[0]};
    for (const Point& part : {state.value, normal, shear})
      values = std::copy(part.begin(), part.end(), values);
    values[0] = std::sqrt(dot(differences, differences) / 2 + 3 * dot(shear, shear));
    values[1] = state.materials[Young];
    if (thermal) values[2] = state.temperature;
  }

 private:
  static constexpr int vonMisesValue = 3 + 6;

  Point rotationAxis(int a) const { return unitVector(components == 2 ? 2 : a - 3); }

  void addHoopTerms() {
    for (int c = 0; c < components; ++c) {
      terms.push_back({0, noDerivative, c, c, LambdaOverRadius});
      terms.push_back({c, c, 0, noDerivative, LambdaOverRadius});
    }
    terms.push_back({0, noDerivative, 0, noDerivative, HoopStiffness});
  }

  // No integral has a point on the axis.
  static void evaluateHoop(const PointBlock& points, const Materials& materials) {
    for (int q = 0; q < points.size; ++q) {
      const double radius = points.x[0][q], inverse = radius > 0 ? 1 / radius : 0;
      materials[LambdaOverRadius][q] = materials[Lambda][q] * inverse;
      materials[HoopStiffness][q] =
          (materials[Lambda][q] + 2 * materials[Mu][q]) * inverse * inverse;
    }
  }

  void addThermalStrain(const ProblemInput& input) {
    if (input.heat() && !input.isZero("Temperature"))
      refuse(
          "Problem/Temperature: the solution of Problem/Heat is the temperature; leave out one of "
          "the two");
    thermal = {input.scalar("Expansion"),
               input.heat() ? nullptr : input.scalar("Temperature"),
               input.scalar("Reference Temperature"),
               Expansion,
               ThermalModulus,
               planeStress_ ? 2 : 3};
    quantities.push_back({"temperature", "temperature", 1});
  }

  // In plane strain the body tries to expand along z too, so it has the modulus of 3D.
  void evaluateThermal(const PointBlock& points, const Materials& materials) const {
    thermal->expansion->evaluate(points, materials[Expansion]);
    for (int q = 0; q < points.size; ++q)
      materials[ThermalModulus][q] =
          thermal->normalStresses * materials[Lambda][q] + 2 * materials[Mu][q];
  }

  void checkDomain(const Domain& domain) const {
    if (domain.surface())
      refuse("Problem/Equation: ", domain.geometry.source,
             " is a curved surface; Elasticity needs a planar domain or a volume");
    if (planeStress_ && domain.dimension() == 3)
      refuse("Problem/Plane: ", domain.geometry.source, " is a volume, which has no plane stress");
    if (planeStress_ && axisymmetric_)
      refuse("Problem/Plane: an axisymmetric body has a hoop stress, and so no plane stress");
  }

  FieldPtr young_, poisson_;
  bool planeStress_, axisymmetric_;
};

void declare(ParameterList& list) {
  list.set("Young Modulus", "1", "This formula gives the modulus, which must be positive.");
  list.set("Poisson Ratio", "0.3",
           "This formula gives the ratio, which must be above -1 and below 0.5.");
  declareChoice(list, "Plane", {"Strain", "Stress"},
                "Elasticity in 2D is plane strain or plane stress, for a body of unit thickness.");
  list.set("Body Force", "0",
           "The force per volume has a formula for each component, separated by `;`.");
  list.set("Density", "1", "This formula gives the mass per volume, which must not be negative.");
  list.set("Initial Velocity", "0",
           "These formulas give the velocity at t = 0, one per component.");
  declareReal(list, "Mass Damping", 0, 0, 1e50,
              "This factor of the mass matrix is the first part of Rayleigh's damping.");
  declareReal(list, "Stiffness Damping", 0, 0, 1e50,
              "This factor of the stiffness matrix is the second part.");
  list.set("Expansion", "0",
           "This formula gives the coefficient of thermal expansion. The free strain is Expansion "
           "(Temperature - Reference Temperature) in all three directions.");
  list.set("Temperature", "0", "This formula gives the temperature, unless Heat does.");
  list.set("Reference Temperature", "0",
           "This formula gives the temperature at which there is no thermal strain.");
  declareOpenList(list, heatName,
                  "It takes the entries of a Problem of diffusion, with their defaults: its Source "
                  "is 1 unless it is set. That problem is solved first, on the same domain and "
                  "space, and its solution is the temperature.");
}

}  // namespace

EquationKind elasticityKind() {
  return {"Elasticity",
          declare,
          {{"Young Modulus", Affects::Matrices},
           {"Poisson Ratio", Affects::Matrices},
           {"Body Force", Affects::Loads},
           {"Expansion", Affects::Loads},
           {"Temperature", Affects::Loads},
           {"Reference Temperature", Affects::Loads},
           {"Density", Affects::Mass, 0},
           {"Initial Value", Affects::Start},
           {"Initial Velocity", Affects::Start}},
          makeEquation<Elasticity>};
}

}  // namespace Ieti::Details
