#include "Bricks.hpp"

namespace Ieti::Testing {

std::vector<Patch> brickWall(const Index& counts, bool ragged, double shift) {
  const int dimension = counts[2] > 0 ? 3 : 2, up = dimension - 1;
  std::vector<Patch> bricks;
  for (int layer = 0; layer < counts[up]; ++layer) {
    ParameterGrid coupling{{{{0.0, 0.0}, {0.0, 0.0}, {0.0, 0.0}}}};
    coupling.values[up] = {layer + 0.0, layer + 1.0};
    for (int k = 0; k < up; ++k) {
      std::vector<double>& ends = coupling.values[k] = {};
      for (int i = 0; i <= counts[k]; ++i) ends.push_back(i + layer % 2 * shift);
      if (layer % 2 == 0 || ragged) continue;
      ends.back() = counts[k];
      ends.insert(ends.begin(), 0.0);
    }
    const Index size = coupling.size();
    for (const Index& i : indicesIn({size[0] - 1, size[1] - 1, size[2] - 1}))
      bricks.push_back(box(dimension, coupling.at(i), coupling.at({i[0] + 1, i[1] + 1, i[2] + 1})));
  }
  return bricks;
}

std::vector<Patch> deformed(std::vector<Patch> patches,
                            const std::function<Point(const Point&)>& map) {
  for (Patch& patch : patches) {
    std::vector<double> values;
    for (const Index& i : indicesIn(patch.size()))
      for (double x : map(patch.map(patch.greville(i)).x)) values.push_back(x);
    for (int k = 0, stride = 3; k < patch.dimension; stride *= patch.basis[k++].size())
      patch.basis[k].interpolate(values.data(), stride,
                                 count(values) / (stride * patch.basis[k].size()));
    for (size_t i = 0; i < values.size(); ++i) patch.points[i / 3][i % 3] = values[i];
  }
  return patches;
}

std::vector<Patch> bent(const std::vector<Patch>& patches) {
  const double lift = patches[0].dimension == 3 ? 1 : 0;
  return deformed(patches, [&](const Point& x) {
    return x + Point{0.06 * x[1] * x[1], 0.05 * x[0] * (x[0] - x[2]), lift * 0.04 * x[0] * x[1]};
  });
}

std::string drawn(size_t size, const std::vector<std::string>& choices, std::mt19937& random) {
  std::vector<std::string> items(size);
  for (std::string& item : items) item = choices[random() % choices.size()];
  return "{" + join(items) + "}";
}

Settings manufactured(const std::string& solution, const std::string& load, bool elastic) {
  return dirichlet("all", solution) + (elastic ? elasticity : Settings()) +
         Settings{{"Problem/Exact Solution", solution},
                  {elastic ? "Problem/Body Force" : "Problem/Source", load}};
}

Settings linearProblem(int dimension, bool elastic) {
  return manufactured(!elastic         ? "1 + x + 2*y + 3*z"
                      : dimension == 2 ? "1 + x + 2*y; 3*x - y"
                                       : "1 + x + 2*y; 3*x - y + z; x + z",
                      "0", elastic);
}

}  // namespace Ieti::Testing
