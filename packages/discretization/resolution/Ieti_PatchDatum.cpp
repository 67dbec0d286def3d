#include "Ieti_PatchDatum.hpp"

#include <limits>

namespace Ieti::Details {

PatchDatum::PatchDatum(const Field& field, const PatchSpace& patchSpace, const Entity& entity)
    : space(patchSpace), field_(field), range_(Box::around(middleOf(entity))) {
  for (int k = 0; k < space.dimension(); ++k)
    if (entity[k] == 1) {
      directions_.push_back(k);
      breaks_[k] = space.basis[k].breaks();
      range_.lower[k] = 0;
      range_.upper[k] = 1;
    } else if (dimensionOf(entity) == space.dimension() - 1) {
      side_ = 2 * k + entity[k] / 2;
    }
}

PatchDatum::Sample PatchDatum::at(const Point& u) const {
  ++work_;
  const Point x = space.geometry->map(u).x,
              normal = side_ < 0 ? Point{} : space.outwardNormal(side_, u);
  if (const auto enclosure = field_.enclose({Box::around(x), Box::around(normal), space.label}))
    return {u,
            enclosure->value.width() == 0 ? enclosure->value.lower
                                          : std::numeric_limits<double>::quiet_NaN(),
            enclosure->branch};
  try {
    return {u,
            field_.valuesAt(
                {1, space.label, {&x[0], &x[1], &x[2]}, {&normal[0], &normal[1], &normal[2]}})[0],
            0};
  } catch (const std::exception&) {
    return {u, std::numeric_limits<double>::quiet_NaN(), 0};
  }
}

std::vector<PatchDatum::Sample> PatchDatum::atAll(const std::vector<Point>& parameters) const {
  const auto oneByOne = [&] { return mapped(parameters, [&](const Point& u) { return at(u); }); };
  if (field_.enclose({Box::around({}), Box::around({}), space.label})) return oneByOne();
  PointArrays x, normals;
  for (const Point& u : parameters) {
    x.add(space.geometry->map(u).x);
    normals.add(side_ < 0 ? Point{} : space.outwardNormal(side_, u));
  }
  try {
    const std::vector<double> values =
        field_.valuesAt({x.size(), space.label, x.block(0).x, normals.block(0).x});
    work_ += x.size();
    return tabulated(x.size(), [&](int i) { return Sample{parameters[i], values[i], 0}; });
  } catch (const std::exception&) {
    return oneByOne();
  }
}

Box PatchDatum::normalsOver(const Box& range) const {
  if (side_ < 0) return Box::around({});
  return boxOf(mapped(latticeOver(range).points(),
                      [&](const Point& u) { return space.outwardNormal(side_, u); }));
}

// A part of a patch lies within the box of its control points.
std::optional<Enclosure> PatchDatum::over(const Box& range) const {
  constexpr int samplesPerEnclosure = 3;
  work_ += samplesPerEnclosure;
  std::optional<Patch> part;
  const Patch* patch = space.geometry;
  Entity entity{};
  for (int k = 0; k < space.dimension(); ++k) {
    entity[k] = contains(directions_, k) ? 1 : range.lower[k] == 0 ? 0 : 2;
    if (entity[k] == 1 && range.extent()[k] < 1)
      patch = &*(part = patch->restricted(k, range.lower[k], range.upper[k]));
  }
  Box points;
  for (const Index& i : closureOf(entity, patch->size())) points.include(patch->point(i));
  return field_.enclose({points, normalsOver(range), space.label});
}

int PatchDatum::elements() const {
  int product = 1;
  for (int k : directions_) product *= count(breaks_[k]) - 1;
  return product;
}

Box PatchDatum::elementAround(const Point& u) const {
  Box element = range_;
  for (int k : directions_) {
    const int span = spanOf(breaks_[k], u[k]);
    element.lower[k] = breaks_[k][span];
    element.upper[k] = breaks_[k][span + 1];
  }
  return element;
}

// A hundredth of an element lies outside its Gauss points.
double PatchDatum::roundingAt(int k, int i) const {
  const std::vector<double>& t = breaks_[k];
  const double below = i > 0 ? t[i] - t[i - 1] : 1, above = i + 1 < count(t) ? t[i + 1] - t[i] : 1;
  return std::min(Precision::fiveDigits, std::min(below, above) / 100);
}

ParameterGrid latticeOver(const Box& range) {
  ParameterGrid grid;
  for (int k = 0; k < 3; ++k) {
    grid.values[k] = {range.lower[k], range.centre()[k], range.upper[k]};
    sortUnique(grid.values[k]);
  }
  return grid;
}

std::array<Box, 2> partsOf(const Box& range, int k, double t) {
  std::array<Box, 2> parts{range, range};
  parts[0].upper[k] = parts[1].lower[k] = t;
  return parts;
}

}  // namespace Ieti::Details
