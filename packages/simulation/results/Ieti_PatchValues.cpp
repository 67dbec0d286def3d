#include "Ieti_PatchValues.hpp"

#include <limits>

#include "Ieti_Array.hpp"
#include "Ieti_RigidMotion.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

/// A parameter this close to a knot is on it.
constexpr double onKnot = 1e-7;

}  // namespace

void MissingValues::note(Cause cause, const Point& x, int patch) {
  if (tallies[cause].points++ == 0) tallies[cause] = {1, x, patch};
}

void MissingValues::add(const MissingValues& other) {
  for (int cause = 0; cause < Causes; ++cause) {
    const double points = tallies[cause].points + other.tallies[cause].points;
    if (tallies[cause].points == 0) tallies[cause] = other.tallies[cause];
    tallies[cause].points = points;
  }
}

std::vector<std::string> MissingValues::warnings(const OwnedPatches& rank,
                                                 const std::string& output) const {
  const Equation& equation = rank.discretization.equation();
  const std::array<std::string, Causes> causes{
      concat("the ", equation.modulusName,
             " jumps nearby within the patch, where the discrete gradient cannot follow; put a "
             "side of a patch on the jump, or refine to narrow the zone"),
      "the Jacobian vanishes or is folded on most of the element there; mend the geometry, or "
      "lower Subdivisions"};
  std::vector<std::string> result;
  for (int cause = 0; cause < Causes; ++cause) {
    const auto& [points, place, patch] = tallies[cause];
    const auto teller = static_cast<int>(maxAll(rank.comm, points > 0 ? rank.comm.getRank() : -1));
    if (teller < 0) continue;
    const bool several = sumAll(rank.comm, points) > 1;
    std::string text = concat(output, ": there is no ", equation.quantities[1].name, " at ",
                              several ? "some points, such as " : "",
                              pointText(place, rank.discretization.domain.coordinates()),
                              " in patch ", patch, ": ", causes[cause]);
    broadcast(rank.comm, teller, text);
    result.push_back(text);
  }
  return result;
}

int valueCount(const Equation& equation) {
  return sumOver(equation.quantities, [](const Quantity& quantity) { return quantity.size; });
}

PatchValues::PatchValues(const Discretization& discretization, int patch,
                         const std::vector<double>& coefficients)
    : equation_(discretization.equation()),
      space_(discretization.spaces[patch]),
      elements_(space_),
      function_(space_, coefficients),
      gradients_(space_, elements_, function_),
      jumps_(space_, elements_, equation_),
      onAxis_(onKnot * space_.geometry->boundingBox().diameter()) {
  if (equation_.thermal) temperature_.emplace(discretization, patch);
}

// The iteration has seen only the quadrature points, and a coefficient may be invalid elsewhere.
MaterialValues PatchValues::nonlinearMaterialsAt(const Point& x, const PointState& state) const {
  const Point& g = state.gradient[0];
  try {
    return equation_.materialsAt(
        {1, space_.label, {&x[0], &x[1], &x[2]}, {}, &state.value[0], {&g[0], &g[1], &g[2]}})[0];
  } catch (const InputError&) {
    MaterialValues none;
    none.fill(std::numeric_limits<double>::quiet_NaN());
    return none;
  }
}

PatchFunction::Sample PatchValues::write(const Point& u, double* values, bool withError,
                                         MissingValues& missing) const {
  const PatchFunction::Sample there = function_(u);
  // Exactly on a side the Jacobian may vanish, and formulas may jump or be singular.
  const Point near =
      elements_.offKinks(u, [](double width) { return std::min(onKnot, width / 2); });
  const PatchFunction::Sample inside = near == u ? there : function_(near);
  PointState state{{}, there.value};
  const bool spoilt = jumps_.spoil(elements_.elementAt(near));
  if (const auto gradient = spoilt ? std::nullopt : gradients_.at(near, inside)) {
    state.gradient = *gradient;
  } else {
    const double none = std::numeric_limits<double>::quiet_NaN();
    state.gradient.fill({none, none, none});
    missing.note(spoilt ? MissingValues::MaterialJump : MissingValues::DegenerateElement,
                 there.at.x, space_.label);
  }
  state.materials = equation_.depends(OnSolution, space_.label)
                        ? nonlinearMaterialsAt(inside.at.x, state)
                        : jumps_.materialsAt(near, inside.at.x);
  if (space_.geometry->surface) state.normal = inside.at.tangent[2];
  if (space_.geometry->axisymmetric && there.at.x[0] > onAxis_) state.radius = there.at.x[0];
  if (temperature_) {
    state.temperature = temperature_->at(near, inside.at.x);
    state.temperatureRise = state.temperature - temperature_->referenceAt(inside.at.x);
  }
  equation_.derive(state, values);
  for (int c = 0; withError && c < equation_.components; ++c)
    values[valueCount(equation_) + c] =
        inside.value[c] - equation_.exactSolution[c]->evaluate(inside.at.x, space_.label);
  return there;
}

void PatchValues::writeMean(const Point& u, double* values, MissingValues& missing) const {
  const Index element = elements_.elementAt(u);
  const Box range = elements_.rangeOf(element);
  const auto kinkNear = [&](int k) -> std::optional<double> {
    for (int upper : {0, 1})
      if (const double knot = (upper == 1 ? range.upper : range.lower)[k];
          knot > 0 && knot < 1 && std::abs(u[k] - knot) < onKnot &&
          elements_.hasKinkBelow(k, element[k] + upper))
        return knot;
    return std::nullopt;
  };
  if (!kinkNear(0) && !kinkNear(1) && !kinkNear(2)) {
    write(u, values, false, missing);
    return;
  }
  ParameterGrid sides{{{{u[0]}, {u[1]}, {u[2]}}}};
  for (int k = 0; k < space_.dimension(); ++k)
    if (const auto knot = kinkNear(k)) sides.values[k] = {std::nextafter(*knot, 0.0), *knot};
  std::vector<double> ofSide(valueCount(equation_));
  std::fill_n(values, ofSide.size(), 0.0);
  for (const Point& v : sides.points()) {
    write(v, ofSide.data(), false, missing);
    addScaled(1.0 / volume(sides.size()), ofSide.data(), values, ofSide.size());
  }
  const Point solution = function_.valueAt(u);  // which is continuous, and was wanted at u itself
  std::copy_n(solution.begin(), equation_.components, values);
}

}  // namespace Ieti::Details
