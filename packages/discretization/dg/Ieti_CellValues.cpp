#include "Ieti_CellValues.hpp"

#include "Ieti_SidePieces.hpp"

namespace Ieti::Details {

void CellJumps::evaluate(const DgCell& cell, const Trace& own, const Trace* neighbour) {
  nodes = own.nodes(cell.first);
  ownNodes = count(nodes);
  append(nodes, cell.neighbourNodes);
  values.resize(cell.points.size() * nodes.size());
  double* next = values.data();
  for (const DgPoint& point : cell.points) {
    own.evaluate(cell.first, point.u, next);
    if (neighbour != nullptr) neighbour->evaluate(cell.neighbourFirst, point.v, next + ownNodes);
    for (int a = ownNodes; a < count(nodes); ++a) next[a] = -next[a];
    next += nodes.size();
  }
}

Point CellJumps::of(int point, const PatchLayout& layout,
                    const std::vector<double>& coefficients) const {
  Point jump{};
  for (int c = 0; c < layout.components; ++c)
    for (size_t a = 0; a < nodes.size(); ++a)
      jump[c] += at(point)[a] * coefficients[layout.unknown(nodes[a], c)];
  return jump;
}

ExposedPoints::ExposedPoints(const PatchSpace& space, const Side& side, const DgCell& cell)
    : conditions_(cell.conditions), label_(space.label) {
  for (const DgPoint& point : cell.points) {
    const MappedPoint at = space.geometry->map(point.u);
    x_.add(at.x);
    normal_.add((side.upper() ? space.sign : -space.sign) * unit(at.cofactor(side.direction())));
    weights_.push_back(point.weight * densityOn(*space.geometry, side, at));
  }
}

std::vector<double> ExposedPoints::coefficient(const Field& field) const {
  std::vector<double> values(weights_.size());
  field.evaluate(block(), values.data(), "it must not be negative", isNotNegative);
  return values;
}

std::vector<Point> ExposedPoints::dirichlet(const Problem& problem) const {
  std::vector<Point> data(weights_.size());
  for (int c = 0; c < problem.components(); ++c) {
    const int condition = conditions_.dirichlet[c];
    if (condition < 0) continue;
    const auto values = problem.conditions[condition].values[c]->valuesAt(x_.block(label_));
    for (size_t q = 0; q < values.size(); ++q) data[q][c] = values[q];
  }
  return data;
}

}  // namespace Ieti::Details
