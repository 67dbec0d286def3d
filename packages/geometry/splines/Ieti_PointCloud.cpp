#include "Ieti_PointCloud.hpp"

#include "Ieti_Array.hpp"

namespace Ieti::Details {

PointCloud::PointCloud(const Patch& patch, const Box& range, int least, int most, double inset)
    : patch_(&patch), range_(range) {
  ParameterGrid middles{{}}, widths{{}};
  for (int k = 0; k < 3; ++k) {
    const auto add = [&](double middle, double width) {
      middles.values[k].push_back(middle);
      widths.values[k].push_back(width);
    };
    if (range.lower[k] == range.upper[k]) {
      add(range.lower[k], 0);
      continue;
    }
    const KnotVector& basis = patch.basis[k];
    const int spans = basis.spans();
    const std::vector<double> ends =
        basis.steps(std::max(basis.degree, (least + spans - 1) / spans), most);
    for (size_t e = 1; e < ends.size(); ++e)
      add((ends[e - 1] + ends[e]) / 2, ends[e] - ends[e - 1]);
    if (inset > 0)
      for (double t : {inset, 1 - inset}) add(t, 0);
  }
  samples_.reserve(volume(middles.size()));
  for (const Index& i : indicesIn(middles.size())) {
    Sample& sample = samples_.emplace_back(Sample{middles.at(i), patch.map(middles.at(i)), 0});
    for (int k = 0; k < 3; ++k) sample.radius += norm(sample.at.tangent[k]) * widths.at(i)[k] / 2;
  }
}

double depthAt(const Patch& patch, const Point& u) {
  const MappedPoint at = patch.map(u);
  double depth = Box::far;
  for (int k = 0; k < patch.dimension; ++k) {
    const Point across = unit(at.cofactor(k));
    depth = std::min(depth, std::min(u[k], 1 - u[k]) * std::abs(dot(across, at.tangent[k])));
  }
  return depth;
}

}  // namespace Ieti::Details
