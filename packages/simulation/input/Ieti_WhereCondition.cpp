#include "Ieti_WhereCondition.hpp"

#include "Ieti_Formula.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {

WhereCondition::WhereCondition(const Domain& domain, const std::string& path,
                               const std::string& formula)
    : domain_(domain), path_(path), formula_(formula), field_(makeFormula(path, formula)) {}

std::optional<double> WhereCondition::fractionOn(const Side& side, const ExposedPart& part) const {
  const bool curve = domain_.dimension() == 2;
  const bool isPartial = domain_.topology.kind(side) == SideKind::Partial;
  const int steps = curve ? 32 : 8;
  const std::array<int, 2> along = directionsAlong(side);
  Box box;
  for (const Polygon& polygon : part.polygons) box.include(boxOf(polygon));
  PointArrays points;
  for (const Index& i : indicesIn({steps, curve ? 1 : steps, 1})) {
    Point u = box.centre();
    for (int j = 0; j + 1 < domain_.dimension(); ++j)
      u[along[j]] = box.lower[along[j]] + (i[j] + 0.5) / steps * box.extent()[along[j]];
    if (isPartial && part.distanceTo(side, u) > 0) continue;
    points.add(domain_.patch(side.patch).map(u).x);
  }
  if (points.size() == 0) return std::nullopt;
  try {
    return 1 - 1.0 * countOf(field_->valuesAt(points.block(side.patch)), 0.0) / points.size();
  } catch (const InputError&) {  // it need have a value only at the centres
    return std::nullopt;
  }
}

bool WhereCondition::selects(const Side& side, const ExposedPart& part) {
  // A generous bound such as y > 0.9 reaches a little way along the adjacent sides, without harm.
  constexpr double harmlessFraction = 0.2;
  const bool selected =
      field_->evaluate(domain_.patch(side.patch).map(part.middle).x, side.patch) != 0;
  const std::optional<double> fraction = fractionOn(side, part);
  const bool cut = fraction && (selected ? *fraction < 1 : *fraction > harmlessFraction);
  if (cut && cuts_++ == 0)
    firstCut_ = concat(side.name(), selected ? ", but all of that side gets the condition"
                                             : ", but not at its centre, so none of that side gets "
                                               "the condition");
  return selected;
}

std::optional<std::string> WhereCondition::warning() const {
  if (cuts_ == 0) return std::nullopt;
  return concat(
      path_, ": ", quote(formula_), " holds on only a part of side ", firstCut_,
      cuts_ > 1 ? concat(" (one of ", cuts_, " such sides)") : "",
      "; to load a part of a side, make the Value zero on the rest, or cut the patch there");
}

std::string describeNearest(std::vector<NearPlace> candidates, int coordinates) {
  constexpr int shown = 3;
  sortBy(candidates, [](const NearPlace& candidate) { return candidate.distance; });
  std::vector<std::string> texts;
  for (size_t k = 0; k < candidates.size() && count(texts) < shown; ++k) {
    const auto& [x, patch, name, distance] = candidates[k];
    addNew({(name.empty() ? "" : name + " at ") + pointText(x, coordinates)}, texts);
  }
  return texts.empty() ? "" : "; the nearest are " + join(texts);
}

std::string nearestToCondition(const std::string& formula, std::vector<NearPlace> candidates,
                               int coordinates) {
  try {
    const FieldPtr shortfall = makeShortfall("the condition", formula);
    for (NearPlace& candidate : candidates)
      candidate.distance = std::abs(shortfall->evaluate(candidate.x, candidate.patch));
  } catch (const InputError&) {  // it computes with the results of its comparisons
    return "";
  }
  return describeNearest(std::move(candidates), coordinates);
}

}  // namespace Ieti::Details
