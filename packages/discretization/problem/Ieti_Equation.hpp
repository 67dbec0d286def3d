// All that the discretization and the solvers know of an equation.
#pragma once

#include "Ieti_Form.hpp"

namespace Ieti::Details {

struct PointState {
  MaterialValues materials{};
  /// By component.
  Point value{};
  std::array<Point, 3> gradient{};
  /// The unit normal on a surface, and otherwise zero.
  Point normal{};
  /// In a body of revolution, the distance from the axis. It is exactly zero near the axis.
  double radius = 0;
  /// With thermal strain, the temperature and its rise over the reference.
  double temperature = 0, temperatureRise = 0;
};

/// What is written of a solution. Vectors have three entries, also in 2D.
struct Quantity {
  /// Its name in VTK files, and its key in probes. The key is empty if probes leave it out.
  std::string name, probeKey;
  int size;
};

/// A free strain of expansion * (temperature - reference) in all directions. It takes the thermal
/// stress, modulus times that strain, off each normal stress.
struct ThermalStrain {
  double strainOf(const MaterialValues& materials, double rise) const {
    return materials[expansionMaterial] * rise;
  }
  double stressOf(const MaterialValues& materials, double rise) const {
    return materials[modulusMaterial] * strainOf(materials, rise);
  }

  /// The temperature is null if it is the solution of a heat problem.
  FieldPtr expansion, temperature, reference;
  /// Where Form::evaluate writes the expansion and the modulus.
  int expansionMaterial, modulusMaterial;
  /// How many normal stresses there are: 2 in plane stress, and otherwise 3.
  int normalStresses;
};

/// A stiffness form with its load, its near null space, and what is derived from its solutions.
class Equation : public Form {
 public:
  /// Null mode a at x. The null modes span the near null space: the affine functions to which the
  /// terms with two derivatives give no energy. They are the constant in diffusion and the rigid
  /// body modes in elasticity. Those below `components` are the constants of the components.
  virtual Point nullMode(int a, const Point& x) const = 0;
  /// The end of a message: the loads do the work `work` on this combination of null modes.
  virtual std::string describeImbalance(const std::vector<double>& factors, double work) const = 0;

  /// The values of all the quantities, one after the other.
  virtual void derive(const PointState& state, double* values) const = 0;

  /// The capacity or the density, which weighs the mass form.
  virtual void evaluateMass(const PointBlock& points, double* values) const;

  /// The equation of a step of Newton's method. It differs from this one if the materials depend on
  /// the gradient.
  const Equation& linearization() const { return tangent ? *tangent : *this; }
  /// Whether the terms of the stiffness form have one of these dependences: anywhere, or on a
  /// patch.
  bool depends(int on) const;
  bool depends(int on, int patch) const;
  bool hasRotations() const { return nullModes > components; }
  /// Whether there are terms without derivatives.
  bool hasReaction() const;
  /// Whether the moduli are known to be the same all over a patch of the user's file.
  bool isUniform(int patch) const;
  /// Whether they, or the thermal expansion, may be discontinuous within a patch.
  bool mayJump() const;
  /// For an equation of one component: what the terms make of its gradient.
  Point scalarFlux(const MaterialValues& materials, const Point& gradient) const;
  MaterialValues materialsAt(const Point& x, int patch) const;
  std::vector<MaterialValues> materialsAt(const PointBlock& points) const;

  int nullModes = 1;
  /// The fields that the materials of the terms with derivatives are made of.
  Fields moduli;
  /// The one of them that is a positive factor of all those terms.
  FieldPtr scalarModulus;
  /// These have a field for each component. The exact solution and the velocity may be empty.
  Fields load, exactSolution, initialValue, initialVelocity;
  /// The reaction is null if there is none.
  FieldPtr reaction, mass;
  /// Rayleigh's damping matrix is massDamping M + stiffnessDamping K.
  double massDamping = 0, stiffnessDamping = 0;
  /// Whether its mass multiplies the second derivative in time, and not the first.
  bool hasInertia = false;
  /// Null unless the materials depend on the gradient.
  std::shared_ptr<const Equation> tangent;
  std::optional<ThermalStrain> thermal;
  /// The first is the solution itself, and the second its flux or stress.
  std::vector<Quantity> quantities;

  struct Picture {
    /// A position among derive()'s values.
    int value = 0;
    std::string title;
    bool deforms = false;
  } picture;
  /// The names under which Auto's reasons mention the minimum coefficient and the anisotropy.
  std::string modulusName, anisotropyName;
  /// The maximum coefficient is the largest of these materials. Plain constraints fail where it is
  /// over hardAnisotropy times the minimum one.
  std::vector<int> greatestMaterials;
  double hardAnisotropy = 1;
};

/// The equation whose form is a(u, v) + factor m(u, v), with the mass form m. It serves only to
/// assemble matrices. The given equation must outlive it.
std::shared_ptr<const Equation> withMass(const Equation& equation, double factor);

/// The mass form of one component.
class MassForm final : public Form {
 public:
  explicit MassForm(const Equation& equation) : equation_(equation) {
    terms.push_back({0, noDerivative, 0, noDerivative, 0});
  }
  void evaluate(const PointBlock& points, const Materials& materials) const override {
    equation_.evaluateMass(points, materials[0]);
  }

 private:
  const Equation& equation_;
};

}  // namespace Ieti::Details
