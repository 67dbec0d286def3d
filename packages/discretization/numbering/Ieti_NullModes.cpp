#include "Ieti_NullModes.hpp"

#include "Ieti_Array.hpp"

namespace Ieti::Details {

std::vector<double> NullModeFrame::row(const Equation& equation, const Point& x,
                                       const Point& direction) const {
  const Point local = (1 / size) * (x - centre);
  return tabulated(equation.nullModes,
                   [&](int a) { return dot(equation.nullMode(a, local), direction); });
}

NullModeSet NullModeSet::all(const Equation& equation, const Box& box) {
  return {NullModeFrame(box), nullSpaceOf({}, equation.nullModes, rankTolerance)};
}

double NullModeSet::value(const Equation& equation, int m, const Point& x, int c) const {
  double sum = 0;
  for (int a = 0; a < equation.nullModes; ++a)
    if (factors[m][a] != 0)
      sum += factors[m][a] * equation.nullMode(a, (1 / frame.size) * (x - frame.centre))[c];
  return sum;
}

// The coefficients of an affine function are its values at the coefficients of the coordinates.
Vectors NullModeSet::on(const PatchSpace& space, const Equation& equation) const {
  const size_t size = volume(space.size());
  std::array<std::vector<double>, 3> offsets;
  for (int k = 0; equation.hasRotations() && !factors.empty() && k < space.coordinates(); ++k)
    offsets[k] = space.interpolantOfBlock(space.inside(), [&](const PointArrays& points) {
      return mapped(points.x[k], [&](double x) { return x - frame.centre[k]; });
    });
  const NullModeSet atOrigin{NullModeFrame(Box{{}, {}}), factors};
  Vectors result(factors.size());
  for (int m = 0; m < count(factors); ++m)
    for (int c = 0; c < equation.components; ++c) {
      const double constant = atOrigin.value(equation, m, {}, c);
      result[m].resize((c + 1) * size, constant);
      for (int k = 0; k < 3; ++k) {
        Point step{};
        step[k] = 1;
        const double slope = (atOrigin.value(equation, m, step, c) - constant) / frame.size;
        for (size_t i = 0; i < offsets[k].size(); ++i)
          result[m][c * size + i] += slope * offsets[k][i];
      }
    }
  return result;
}

NullModeSet Supports::tabulate(const Equation& equation, const Box& body, double tolerance) const {
  Box extent;
  for (const Row& row : rows_) {
    extent.include(row.x);
    extent.include(row.y);
  }
  const NullModeFrame frame(
      rows_.empty() || extent.diameter() <= tolerance * tolerance * body.diameter() ? body
                                                                                    : extent);
  Vectors rows;
  for (const auto& [x, direction, y, otherDirection] : rows_) {
    std::vector<double>& row = rows.emplace_back(frame.row(equation, x, direction));
    if (otherDirection != Point{}) addScaled(-1, frame.row(equation, y, otherDirection), row);
  }
  return {frame, std::move(rows)};
}

// The modes are of order one, so a row that is tiny holds nothing even if it is the only one.
NullModeSet Supports::freeNullModes(const Equation& equation, const Box& body,
                                    double tolerance) const {
  auto [frame, rows] = tabulate(equation, body, rankTolerance);
  eraseIf(rows,
          [&](const std::vector<double>& row) { return dot(row, row) <= tolerance * tolerance; });
  return {frame, nullSpaceOf(rows, equation.nullModes, tolerance)};
}

}  // namespace Ieti::Details
