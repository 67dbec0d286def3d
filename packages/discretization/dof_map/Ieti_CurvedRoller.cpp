#include "Ieti_CurvedRoller.hpp"

#include <map>

#include "Ieti_SideIntegrals.hpp"

namespace Ieti::Details {

bool isFlat(const PatchSpace& space, int side) {
  constexpr int maxSamples = 17;
  ParameterGrid grid = ParameterGrid::overSpans(*space.geometry, maxSamples);
  grid.values[side / 2] = {side % 2 == 1 ? 1.0 : 0.0};
  const Point first = space.outwardNormal(side, grid.at({}));
  return allOf(grid.points(), [&](const Point& u) {
    return norm(space.outwardNormal(side, u) - first) < Precision::fiveDigits;
  });
}

void addCurvedRoller(const PatchSpace& space, const Side& side, int slot, NodeFrames& frames,
                     SparseTransform& transform) {
  const Index size = space.size();
  const int nodes = volume(size), components = space.dimension();
  const IndexBox inner = insideOf(entityOf(side, components), size);
  if (inner.size() == 0) return;
  const auto indices = mapped(closureOf(side, size), [](const Index& i) { return i; });
  const auto axes = mapped(indices, [&](const Index& i) { return frames.axesAt(side.patch, i); });
  const auto nearestInner = mapped(indices, [&](Index i) {
    for (int k = 0; k < 3; ++k) i[k] = std::clamp(i[k], inner.lower[k], inner.upper[k] - 1);
    return flatten(i, size);
  });
  const auto masses = tabulated(components, [&](int c) {
    return assembleSideMass(space, side, {nullptr, {}, {c}});
  });

  // By inner node: the integrals of its test function times u . n, and its lumped mass.
  std::map<int, std::map<int, double>> integrals;
  std::map<int, double> lumped;
  std::vector<int> columns(masses[0].matrix->longestRow());
  Vectors values(components, std::vector<double>(columns.size()));
  for (int a = 0; a < count(indices); ++a) {
    int length = 0;
    for (int c = 0; c < components; ++c)
      length = masses[c].matrix->row(a, columns.data(), values[c].data());
    std::map<int, double>& row = integrals[nearestInner[a]];
    for (int k = 0; k < length; ++k) {
      const int b = columns[k], node = flatten(indices[b], size);
      const Point byAxis =
          axes[b] * Point{values[0][k], values[1][k], components == 3 ? values[2][k] : 0};
      for (int e = 0; e < components; ++e)
        (e == slot && nearestInner[b] == node ? lumped[node] : row[e * nodes + node]) += byAxis[e];
    }
  }

  for (const auto& [node, row] : integrals) {
    transform.rows.push_back(slot * nodes + node);
    transform.entries.add(slot * nodes + node, 1);
    for (const auto& [unknown, integral] : row)
      transform.entries.add(unknown, -integral / lumped.at(node));
    transform.entries.closeRow();
  }
}

}  // namespace Ieti::Details
