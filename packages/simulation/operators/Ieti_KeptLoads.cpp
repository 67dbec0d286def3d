#include "Ieti_KeptLoads.hpp"

#include "Ieti_FreeUnknowns.hpp"
#include "Ieti_PatchLoads.hpp"

namespace Ieti::Details {

bool KeptLoads::thermalLoadChanges() const {
  const Equation& equation = rank_.discretization.equation();
  if (!equation.thermal) return false;
  const ThermalStrain& strain = *equation.thermal;
  return !strain.temperature || equation.depends(OnTime) ||
         anyDepends({strain.temperature, strain.reference, strain.expansion}, OnTime);
}

// The load of Dirichlet data that a penalty imposes has the materials and the thermal stress in it.
bool KeptLoads::boundaryLoadChanges() const {
  return thermalLoadChanges() || rank_.discretization.equation().depends(OnTime) ||
         anyOf(rank_.discretization.problem.conditions,
               [](const auto& each) { return each.dataDepend(OnTime); });
}

std::vector<double> KeptLoads::integrateSource(int s, PatchAssembler& assembler) {
  const PatchSpace& space = rank_.space(s);
  const Fields& fields = rank_.discretization.equation().load;
  const auto values =
      mapped(fields, [&](const FieldPtr& field) { return field->uniformValue(space.label); });
  if (contains(values, std::nullopt) || !anyDepends(fields, OnTime))
    return assembler.integrate(space, space.assemblyPoints, fields);
  std::vector<double>&integrals = patches_[s].integrals, load;
  if (integrals.empty()) {
    const FieldPtr one = makeBlockField(
        "1", [](const PointBlock& points, double* ones) { std::fill_n(ones, points.size, 1.0); });
    integrals = assembler.integrate(space, space.assemblyPoints, {one});
  }
  for (const std::optional<double>& value : values) append(load, times(*value, integrals));
  return load;
}

void KeptLoads::update() {
  const Equation& equation = rank_.discretization.equation();
  const bool thermalChanges = thermalLoadChanges(), boundaryChanges = boundaryLoadChanges();
  values_.resize(rank_.size());
  rank_.assembleEach("Ieti::loads", [&](int s, PatchAssembler& assembler) {
    auto& [source, thermal, boundary, integrals] = patches_[s];
    const auto changes = [&](const FieldPtr& field) {
      return field->depends(OnTime, rank_.space(s).label);
    };
    const bool sourceIsDue = !source || anyOf(equation.load, changes);
    if (!sourceIsDue && (parts_ == Parts::SourcesOnly || !(thermalChanges || boundaryChanges)))
      return;
    if (sourceIsDue) source = integrateSource(s, assembler);
    if (equation.thermal && (!thermal || thermalChanges))
      addThermalLoads(rank_, s, thermal.emplace());
    if (parts_ == Parts::All && (!boundary || boundaryChanges))
      addBoundaryLoads(rank_, s, 0, boundary.emplace());
    values_[s].assign(rank_.dg[s].layout.size(), 0.0);
    for (const auto* part : {&source, &thermal, &boundary})
      if (*part) addScaled(1, **part, values_[s]);
  });
}

}  // namespace Ieti::Details
