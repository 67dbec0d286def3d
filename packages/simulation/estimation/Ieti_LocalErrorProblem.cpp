#include "Ieti_LocalErrorProblem.hpp"

#include "Ieti_BoundaryData.hpp"
#include "Ieti_ElementGrid.hpp"
#include "Ieti_ElementMaps.hpp"
#include "Ieti_LocalVectors.hpp"
#include "Ieti_PatchDatum.hpp"
#include "Ieti_SideIntegrals.hpp"

namespace Ieti::Details {

LocalErrorProblem::LocalErrorProblem(const Discretization& higher, int patch,
                                     const PatchSpace& space)
    : space_(space),
      equation_(higher.equation().linearization()),
      nodes_(volume(space_.size())),
      sides_(equation_.components) {
  addRobinSides(higher, patch);
  const QuadratureGrid grid(space_, space_.assemblyPoints);
  for (int c = 0; c < equation_.components; ++c) {
    for (Side side{patch, 0}; side.side < 2 * space_.dimension(); ++side.side) {
      const EntityClass& glued = higher.numbering.glued(patch, entityOf(side, space_.dimension()));
      sides_[c].isFixed[side.side] = reaches(side) && !glued.holds && glued.condition[c] >= 0;
    }
    solvers_.emplace_back(grid, MetricSamples(space_, equation_, c), sides_[c]);
    sides_[c].diagonal = {};
  }
}

bool LocalErrorProblem::reaches(const Side& side) const {
  const std::vector<double>& knots = space_.basis[side.direction()].knots;
  return side.side % 2 == 0 ? knots.front() == 0 : knots.back() == 1;
}

void LocalErrorProblem::addRobinSides(const Discretization& higher, int patch) {
  for (const auto& [side, condition] : naturalSidesOf(higher, patch))
    for (const SideWeight& weight : robinWeightsOf(higher.problem.conditions[condition])) {
      if (!reaches(side)) continue;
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
  FormProduct product = applyForm(space_, equation_, x, space_.assemblyPoints);
  addRobinTerms(x, product);
  return product;
}

std::vector<double> LocalErrorProblem::precondition(const std::vector<double>& residual) const {
  std::vector<double> z(residual.size());
  for (size_t c = 0; c < solvers_.size(); ++c)
    solvers_[c].solve(&residual[c * nodes_], &z[c * nodes_]);
  return z;
}

// It is empty if it vanishes.
std::vector<double> LocalErrorProblem::onFixedSides(const std::vector<double>& x) const {
  if (x.empty()) return {};
  std::vector<double> part(sides_.size() * nodes_, 0.0);
  for (size_t c = 0; c < sides_.size(); ++c)
    for (int side = 0; side < 6; ++side)
      if (sides_[c].isFixed[side])
        for (int node : functionsOn(space_, {0, side}))
          part[c * nodes_ + node] = x[c * nodes_ + node];
  return largestOf(part) > 0 ? part : std::vector<double>();
}

std::vector<double> LocalErrorProblem::energiesOf(const std::vector<double>& x, int points) const {
  FormProduct product{{}, energiesOfElements(space_, equation_, x, points)};
  addRobinTerms(x, product);
  return std::move(product.energies);
}

// Where the material is nearly incompressible, CG gains little in each of many steps.
double LocalErrorProblem::negligibleChange() const {
  constexpr double usualChange = 0.1, usualAnisotropy = 5;
  if (equation_.components == 1) return usualChange;
  const MaterialValues materials = equation_.materialsAt(
      space_.geometry->map(parameterRange(space_.dimension()).at(offCentre)).x, space_.label);
  const double anisotropy =
      maxOver(equation_.greatestMaterials, [&](int m) { return materials[m]; }) / materials[0];
  return usualChange * std::clamp(std::sqrt(usualAnisotropy / anisotropy), 0.03, 1.0);
}

// Each step changes the energy by its length times r . z. It stops when the next would change it
// little. In diffusion only a jump that cuts through elements makes that take long.
LocalErrorProblem::Error LocalErrorProblem::solveByCg(std::vector<double> residual) const {
  const int maxSteps = equation_.components == 1 ? 8 : 60;
  const double negligible = negligibleChange();
  Error error{std::vector<double>(residual.size(), 0.0), {}};
  std::vector<double> direction(residual.size(), 0.0);
  double length = 0, previous = HUGE_VAL, energy = 0;
  for (int step = 0; step < maxSteps; ++step) {
    std::vector<double> z = precondition(residual);
    const double rho = dot(residual, z);
    if (!(rho > 0) || std::max(1.0, length) * rho <= negligible * energy) break;
    addScaled(rho / std::exchange(previous, rho), direction, z);
    direction = std::move(z);
    const FormProduct product = apply(direction);
    const double curvature = sumOf(product.energies);
    length = curvature > 0 ? rho / curvature : 0;
    energy += length * rho;
    addScaled(length, direction, error.coefficients);
    addScaled(-length, product.integrals, residual);
    error.energies = step == 0 ? times(length * length, product.energies) : std::vector<double>();
  }
  return error;
}

// One step of steepest descent has 8/9 of the energy if the condition number is 2. Its energies can
// do with one Gauss point less, since the error oscillates mostly along its own gradient.
LocalErrorProblem::Error LocalErrorProblem::solveInOneStep(
    const std::vector<double>& residual, const std::vector<double>& ofData) const {
  Error error{precondition(residual), {}};
  const double rho = dot(residual, error.coefficients);
  addScaled(1, ofData, error.coefficients);
  error.energies = energiesOf(error.coefficients, space_.assemblyPoints - 1);
  if (const double curvature = sumOf(error.energies); ofData.empty() && curvature > 0)
    error.energies = times(std::pow(rho / curvature, 2), std::move(error.energies));
  return error;
}

LocalErrorProblem::Error LocalErrorProblem::solve(std::vector<double> residual,
                                                  const std::vector<double>& errorOfData) const {
  const std::vector<double> ofData = onFixedSides(errorOfData);
  if (!ofData.empty()) addScaled(-1, apply(ofData).integrals, residual);
  if (solvers_.size() == 1 && solvers_[0].isAccurate()) return solveInOneStep(residual, ofData);
  Error error = solveByCg(std::move(residual));
  addScaled(1, ofData, error.coefficients);
  if (error.energies.empty() || !ofData.empty())
    error.energies = energiesOf(error.coefficients, space_.assemblyPoints);
  return error;
}

std::vector<Point> LocalErrorProblem::partsByDirection(const std::vector<double>& error,
                                                       const PatchSpace& lower) const {
  const QuadratureGrid grid(space_, space_.assemblyPoints);
  const int dimension = space_.dimension();
  const std::vector<double> coefficients = space_.weighted(error);
  const auto metrics =
      tabulated(equation_.components, [&](int c) { return MetricSamples(space_, equation_, c); });
  const Index elements = metrics[0].elements;
  std::vector<Point> parts(volume(elements));

  for (int k = 0; k < dimension; ++k)
    for (int n = lower.basis[k].degree + 1; n <= space_.basis[k].degree; ++n) {
      GridValues squares =
          legendrePartByElement(grid, k, n).apply(k, {space_.size(), coefficients});
      for (double& value : squares.values) value *= value;
      for (int l = 0; l < dimension; ++l)
        if (l != k) squares = squaresByElement(grid, l, 0).apply(l, squares);
      const double* square = squares.values.data();
      for (const MetricSamples& metric : metrics)
        for (const Index& e : indicesIn(elements))
          parts[flatten(e, elements)][k] += std::exp(metric.at(e).logDiagonal[k]) * *square++;
    }
  return parts;
}

}  // namespace Ieti::Details
