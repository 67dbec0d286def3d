#include "Ieti_ResolutionCheck.hpp"

#include <atomic>
#include "Ieti_DatumCheck.hpp"
#include "Ieti_ExposedParts.hpp"
#include "Ieti_NarrowContacts.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

/// The inside, a side or an edge of a patch.
struct Place {
  int patch;
  Entity entity;
  /// It is set for a side of which only a part may have the condition.
  std::optional<Side> partOf{};
};

/// Fields that act in the same places. `condition` is -1 for those of the equation.
struct Data {
  std::vector<std::pair<FieldPtr, DatumRole>> fields;
  /// Sorted by patch.
  std::vector<Place> places;
  int condition = -1;

  void add(const Fields& more, DatumRole role) {
    for (const FieldPtr& field : more)
      if (field && !anyOf(fields, [&](const auto& known) { return known.first == field; }))
        fields.emplace_back(field, role);
  }
};

std::vector<Place> insidesOf(const Discretization& discretization) {
  return tabulated(discretization.spaces.size(), [&](int p) {
    return Place{p, discretization.spaces[p].inside()};
  });
}

Data moduliOf(const Discretization& discretization) {
  Data data{{}, insidesOf(discretization)};
  data.add({discretization.equation().scalarModulus}, DatumRole::Modulus);
  data.add(discretization.equation().moduli, DatumRole::Material);
  return data;
}

Data otherDataOfEquation(const Discretization& discretization) {
  const Equation& equation = discretization.equation();
  Data data{{}, insidesOf(discretization)};
  if (const auto& thermal = equation.thermal)
    data.add({thermal->expansion, thermal->temperature, thermal->reference}, DatumRole::Material);
  data.add(equation.load, DatumRole::Load);
  data.add({equation.reaction, discretization.problem.isHeldByMass ? equation.mass : nullptr},
           DatumRole::Load);
  return data;
}

bool hasCondition(const SideConditions& side, int condition) {
  return side.natural == condition || contains(side.dirichlet, condition);
}

std::vector<Data> dataOfConditions(const Discretization& discretization) {
  const Problem& problem = discretization.problem;
  const Domain& domain = discretization.domain;
  std::vector<Data> all(problem.conditions.size());
  for (int c = 0; c < count(all); ++c) {
    all[c].condition = c;
    if (problem.conditions[c].isRadiation) continue;
    all[c].add(problem.conditions[c].values, DatumRole::Load);
    all[c].add({problem.conditions[c].coefficient, problem.conditions[c].normalValue},
               DatumRole::Load);
  }
  for (const Side& side : domain.boundarySides())
    for (Data& data : all)
      if (hasCondition(problem.sides[side.id()], data.condition))
        data.places.push_back({side.patch, entityOf(side, domain.dimension()),
                               domain.topology.isWhole(side) ? std::nullopt : std::optional(side)});
  for (const auto& [patch, entities] : problem.entities)
    for (const EntityCondition& each : entities)
      if (dimensionOf(each.entity) > 0) all[each.condition].places.push_back({patch, each.entity});
  for (Data& data : all) sortBy(data.places, [](const Place& place) { return place.patch; });
  return all;
}

// All ranks take the same few samples.
DatumSettings settingsFor(const Discretization& discretization, const Field& field,
                          const std::vector<Place>& places) {
  constexpr int samples = 12;
  DatumSettings settings;
  Box box;
  for (int j = 0; j < samples; ++j) {
    const Place& place = places[j * places.size() / samples];
    const PatchDatum datum(field, discretization.spaces[place.patch], place.entity);
    Point fractions = (j + 1.0) * offCentre;
    for (double& fraction : fractions) fraction -= std::floor(fraction);
    const PatchDatum::Sample sample = datum.at(datum.range().at(fractions));
    if (!std::isfinite(sample.value)) continue;
    box.include(datum.space.geometry->map(sample.u).x);
    settings.mean += std::abs(sample.value) / samples;
    settings.largest = std::max(settings.largest, std::abs(sample.value));
    settings.diameter = box.diameter();
  }
  return settings;
}

std::function<bool(const Point&)> useOn(const Discretization& discretization, const Place& place,
                                        int condition) {
  if (!place.partOf) return [](const Point&) { return true; };
  return [&discretization, condition, side = *place.partOf,
          parts = std::vector<ExposedPart>()](const Point& u) mutable {
    if (parts.empty()) parts = exposedParts(discretization.domain, side);
    return anyOf(parts, [&](const ExposedPart& part) { return part.distanceTo(side, u) == 0; }) &&
           hasCondition(discretization.problem.conditionsAt(side, u), condition);
  };
}

class Check {
 public:
  Check(const OwnedPatches& rank, double target)
      : rank_(rank), target_(target), discretization_(rank.discretization) {}

  // One warning is enough, so the patches after one that has a sure one are skipped.
  void checkField(const Field& field, DatumRole role, const Data& data) {
    const auto varies = [&](const Place& place) {
      return !field.uniformValue(discretization_.spaces[place.patch].label);
    };
    if (!anyOf(data.places, varies) ||
        (field.depends(OnSolution) && !field.enclose({Box::around({}), Box::around({})})))
      return;
    DatumSettings settings = settingsFor(discretization_, field, data.places);
    settings.role = role;
    settings.target = target_;
    Findings findings(rank_.size());
    std::vector<double> sizes(rank_.size(), 0.0);
    std::atomic<int> lastNeeded = rank_.size();
    rank_.forEach("Ieti::checkResolution", [&](int s) {
      auto place =
          std::partition_point(data.places.begin(), data.places.end(),
                               [&](const Place& each) { return each.patch < rank_.patches[s]; });
      for (; place != data.places.end() && place->patch == rank_.patches[s] && s < lastNeeded;
           ++place) {
        if (!varies(*place)) continue;
        const PatchDatum datum(field, rank_.space(s), place->entity);
        const DatumCheck check(field, datum, place->patch, settings,
                               useOn(discretization_, *place, data.condition));
        append(findings[s], check.findings);
        sizes[s] = std::max(sizes[s], check.size);
        if (target_ == 0 &&
            anyOf(check.findings, [](const Unresolved& each) { return std::isinf(each.error); }))
          lastNeeded = s;
      }
    });
    collect(findings, maxAll(rank_.comm, maxOver(sizes, [](double size) { return size; })));
  }

  void checkContacts() {
    if (discretization_.domain.topology.nonmatching.empty()) return;
    Findings findings(rank_.size());
    rank_.forEach("Ieti::checkContacts", [&](int s) {
      findings[s] =
          findNarrowContacts(discretization_.domain, discretization_.spaces, rank_.patches[s]);
    });
    collect(findings, 0);
  }

  Resolution finish() {
    if (target_ == 0) return resolution_;
    const std::vector<double> all = gatherAll(rank_.comm, knots_);
    for (size_t i = 0; i < all.size(); i += 4)
      resolution_.knots.push_back(
          {static_cast<int>(all[i]), static_cast<int>(all[i + 1]), all[i + 2], all[i + 3] != 0});
    sortBy(resolution_.knots, [](const NewKnot& knot) { return knot.patch; });
    return resolution_;
  }

 private:
  using Findings = std::vector<std::vector<Unresolved>>;

  // The warning is that of the first patch. `size` is the datum's largest integral along a line.
  void collect(const Findings& findings, double size) {
    std::string warning;
    double first = HUGE_VAL;
    for (int s = 0; s < rank_.size(); ++s)
      for (const Unresolved& finding : findings[s]) {
        if (finding.error > std::min(target_, DatumSettings::tolerance) * size)
          for (const NewKnot& knot : finding.knots)
            append(knots_, std::array{1.0 * knot.patch, 1.0 * knot.direction, knot.t,
                                      knot.isKink ? 1.0 : 0.0});
        if (!warning.empty() || finding.warning.empty() ||
            finding.error <= DatumSettings::tolerance * size)
          continue;
        warning = finding.warning;
        first = rank_.patches[s];
      }
    warning = textWithLeastKey(rank_.comm, first, warning);
    const std::string name = warning.substr(0, warning.find(": ") + 1);
    if (!warning.empty() && !anyOf(resolution_.warnings, [&](const std::string& known) {
          return startsWith(known, name);
        }))
      resolution_.warnings.push_back(warning);
  }

  const OwnedPatches& rank_;
  const double target_;
  const Discretization& discretization_;
  Resolution resolution_;
  /// This rank's, with four numbers each.
  std::vector<double> knots_;
};

}  // namespace

Resolution checkResolution(const OwnedPatches& rank, CheckedData checked, double target,
                           const std::vector<double>& times,
                           const std::function<void(double)>& setTime) {
  const bool ofModuli = checked == CheckedData::Moduli;
  std::vector<Data> all{ofModuli ? moduliOf(rank.discretization)
                                 : otherDataOfEquation(rank.discretization)};
  if (!ofModuli) append(all, dataOfConditions(rank.discretization));
  Check check(rank, target);
  for (size_t j = 0; j < times.size(); ++j) {
    setTime(times[j]);
    for (const Data& data : all)
      for (const auto& [field, role] : data.fields)
        if (j == 0 || field->depends(OnTime)) check.checkField(*field, role, data);
  }
  if (ofModuli) check.checkContacts();
  return check.finish();
}

}  // namespace Ieti::Details
