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

void CellJumps::addIntegrals(const std::vector<double>& weights, const std::vector<Point>& vectors,
                             const PatchLayout& layout, std::vector<double>& load) const {
  for (int c = 0; c < layout.components; ++c)
    for (int q = 0; q < count(weights); ++q)
      for (size_t a = 0; vectors[q][c] != 0 && a < nodes.size(); ++a)
        load[layout.unknown(nodes[a], c)] += weights[q] * vectors[q][c] * at(q)[a];
}

ExposedPoints::ExposedPoints(const PatchSpace& space, const Side& side, const DgCell& cell)
    : label_(space.label) {
  for (const DgPoint& point : cell.points) {
    const MappedPoint at = space.geometry->map(point.u);
    x_.add(at.x);
    iterate_.add(space, point.u);
    normal_.add((side.upper() ? space.sign : -space.sign) * unit(at.cofactor(side.direction())));
    weights_.push_back(point.weight * densityOn(*space.geometry, side, at) *
                       space.geometry->circumferenceAt(at.x));
  }
}

std::vector<double> ExposedPoints::coefficient(const Field& field) const {
  std::vector<double> values(weights_.size());
  field.evaluate(block(), values.data(), "it must not be negative", isNotNegative);
  return values;
}

std::vector<Point> ExposedPoints::natural(const BoundaryCondition& condition) const {
  std::vector<Point> data(weights_.size());
  for (int c = 0; c < count(condition.values); ++c) {
    const std::vector<double> values = condition.values[c]->valuesAt(block());
    for (size_t q = 0; q < values.size(); ++q) data[q][c] = values[q];
  }
  return data;
}

std::vector<double> ExposedPoints::prescribed(const BoundaryCondition& condition,
                                              int direction) const {
  return condition.prescribed(direction).valuesAt(direction == alongNormal ? block()
                                                                           : x_.block(label_));
}

}  // namespace Ieti::Details
