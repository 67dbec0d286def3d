#include "Ieti_LocalErrorProblem.hpp"

#include "Ieti_BoundaryData.hpp"
#include "Ieti_ElementGrid.hpp"
#include "Ieti_ElementMaps.hpp"
#include "Ieti_LocalVectors.hpp"
#include "Ieti_SideIntegrals.hpp"

namespace Ieti::Details {

LocalErrorProblem::LocalErrorProblem(const Discretization& higher, int patch)
    : space_(higher.spaces[patch]),
      equation_(higher.equation().linearization()),
      nodes_(volume(space_.size())),
      sides_(equation_.components) {
  addRobinSides(higher, patch);
  const QuadratureGrid grid(space_, space_.assemblyPoints);
  for (int c = 0; c < equation_.components; ++c) {
    for (Side side{patch, 0}; side.side < 2 * space_.dimension(); ++side.side) {
      const EntityClass& glued = higher.numbering.glued(patch, entityOf(side, space_.dimension()));
      sides_[c].isFixed[side.side] = !glued.holds && glued.condition[c] >= 0;
    }
    solvers_.emplace_back(grid, MetricSamples(space_, equation_, c), sides_[c]);
    sides_[c].diagonal = {};
  }
}

void LocalErrorProblem::addRobinSides(const Discretization& higher, int patch) {
  for (const auto& [side, condition] : naturalSidesOf(higher, patch))
    for (const SideWeight& weight : robinWeightsOf(higher.problem.conditions[condition])) {
      const SideMass& mass = robin_.emplace_back(assembleSideMass(space_, side, weight));
      const Functional diagonal{space_.nodesOf(mass.functions), mass.matrix->diagonal()};
      for (const auto& [c, d] : mass.blocks) {
        if (c != d) continue;
        sides_[c].robin[side.side] += sumOf(mass.rowSums);
        sides_[c].diagonal.resize(nodes_, 0.0);
        diagonal.addTo(sides_[c].diagonal.data(), 1);
      }
    }
}

std::vector<double> LocalErrorProblem::stiffnessOfNodes() const {
  std::vector<double> sums(nodes_, 0.0);
  for (const WindowedSolver& solver : solvers_) addScaled(1, solver.diagonalOfInverse(), sums);
  for (double& sum : sums) sum = sum > 0 ? 1 / sum : 1;
  return sums;
}

// The energy of a function on the side goes to the element with its Greville point.
void LocalErrorProblem::addRobinTerms(const std::vector<double>& x, FormProduct& product) const {
  if (robin_.empty()) return;
  const ElementGrid elements(space_);
  for (const SideMass& mass : robin_) {
    const std::vector<int> nodes = space_.nodesOf(mass.functions);
    std::vector<double> terms(nodes.size());
    for (const ComponentPair& block : mass.blocks) {
      mass.matrix->apply(mapped(nodes, [&](int i) { return x[block[1] * nodes_ + i]; }).data(),
                         terms.data());
      for (size_t j = 0; j < nodes.size(); ++j) {
        const size_t row = block[0] * nodes_ + nodes[j];
        if (!product.integrals.empty()) product.integrals[row] += terms[j];
        const Index element =
            elements.elementAt(space_.greville(unflatten(nodes[j], space_.size())));
        product.energies[flatten(element, elements.size())] += x[row] * terms[j];
      }
    }
  }
}

FormProduct LocalErrorProblem::apply(const std::vector<double>& x) const {
  FormProduct product = applyForm(space_, equation_, x);
  addRobinTerms(x, product);
  return product;
}

std::vector<double> LocalErrorProblem::precondition(const std::vector<double>& residual) const {
  std::vector<double> z(residual.size());
  for (size_t c = 0; c < solvers_.size(); ++c)
    solvers_[c].solve(&residual[c * nodes_], &z[c * nodes_]);
  return z;
}

std::vector<double> LocalErrorProblem::onFixedSides(const std::vector<double>& x) const {
  std::vector<double> part(sides_.size() * nodes_, 0.0);
  for (size_t c = 0; c < sides_.size() && !x.empty(); ++c)
    for (int side = 0; side < 6; ++side)
      if (sides_[c].isFixed[side])
        for (int node : functionsOn(space_, {0, side}))
          part[c * nodes_ + node] = x[c * nodes_ + node];
  return part;
}

// Each step of CG changes the energy by its length times r . z. It stops when the next would change
// it little.
LocalErrorProblem::Error LocalErrorProblem::solve(std::vector<double> residual,
                                                  const std::vector<double>& ofData) const {
  constexpr double smallChange = 0.1;
  constexpr int maxSteps = 20;
  std::vector<double> x = onFixedSides(ofData), product(x.size(), 0.0), direction(x.size(), 0.0);
  const bool hasData = largestOf(x) > 0;
  if (hasData) addScaled(-1, product = apply(x).integrals, residual);
  FormProduct last;
  double length = 0, previous = HUGE_VAL;
  int steps = 0;
  for (; steps < maxSteps; ++steps) {
    std::vector<double> z = precondition(residual);
    const double rho = dot(residual, z);
    if (!(rho > 0) || (steps > 0 && std::max(1.0, length) * rho <= smallChange * dot(x, product)))
      break;
    addScaled(rho / std::exchange(previous, rho), direction, z);
    direction = std::move(z);
    last = apply(direction);
    const double energy = sumOf(last.energies);
    length = energy > 0 ? rho / energy : 0;
    addScaled(length, direction, x);
    addScaled(length, last.integrals, product);
    addScaled(-length, last.integrals, residual);
  }
  if (steps == 1 && !hasData)
    return {std::move(x), times(length * length, std::move(last.energies))};
  last = {{}, energiesOfElements(space_, equation_, x)};
  addRobinTerms(x, last);
  return {std::move(x), std::move(last.energies)};
}

SpanValues LocalErrorProblem::splitByDirection(const Error& error) const {
  const QuadratureGrid grid(space_, space_.assemblyPoints);
  const int dimension = space_.dimension();
  const std::vector<double> coefficients = space_.weighted(error.coefficients);
  const auto metrics =
      tabulated(equation_.components, [&](int c) { return MetricSamples(space_, equation_, c); });
  const Index elements = metrics[0].elements;
  std::vector<Point> parts(volume(elements));
  SpanValues sums;
  for (int k = 0; k < dimension; ++k) {
    GridValues squares = highestPartByElement(grid, k).apply(k, {space_.size(), coefficients});
    for (double& value : squares.values) value *= value;
    for (int l = 0; l < dimension; ++l)
      if (l != k) squares = squaresByElement(grid, l, 0).apply(l, squares);
    const double* square = squares.values.data();
    for (const MetricSamples& metric : metrics)
      for (const Index& e : indicesIn(elements))
        parts[flatten(e, elements)][k] += std::exp(metric.at(e).logDiagonal[k]) * *square++;
    sums[k].assign(elements[k], 0.0);
  }
  for (const Index& e : indicesIn(elements)) {
    const Point& part = parts[flatten(e, elements)];
    const double all = sumOf(part), energy = error.energies[flatten(e, elements)];
    for (int k = 0; k < dimension; ++k)
      sums[k][e[k]] += energy * (all > 0 ? part[k] / all : 1.0 / dimension);
  }
  return sums;
}

}  // namespace Ieti::Details
