#include "Ieti_PatchErrorProblem.hpp"

#include "Ieti_Collective.hpp"
#include "Ieti_DegreeElevation.hpp"
#include "Ieti_ElementGrid.hpp"

namespace Ieti::Details {
namespace {

// Whether the factor by which the material, or the length of the tangent, jumps at knot i of
// direction k differs from place to place.
bool jumpsUnevenly(const PatchSpace& space, const Equation& equation, const ElementGrid& elements,
                   int k, int i) {
  constexpr double slight = 0.01;
  Interval ofMaterial, ofMap;
  for (Index e : indicesIn(elements.size()).layer(k, i)) {
    const Box above = elements.rangeOf(e);
    --e[k];
    const double inset = std::min(
        {3 * Precision::fiveDigits, above.extent()[k] / 2, elements.rangeOf(e).extent()[k] / 2});
    Point u = above.centre();
    u[k] = above.lower[k];
    const MappedPoint a = space.geometry->map(u - inset * unitVector(k)),
                      b = space.geometry->map(u + inset * unitVector(k));
    ofMaterial.include(std::log(equation.materialsAt(a.x, space.label)[0] /
                                equation.materialsAt(b.x, space.label)[0]));
    ofMap.include(std::log(norm(a.tangent[k]) / norm(b.tangent[k])));
  }
  return std::max(ofMaterial.length(), ofMap.length()) > slight;
}

// The parameters at which the blocks end.
std::vector<double> cutsOf(const PatchSpace& space, const Equation& equation, int k) {
  const ElementGrid elements(space);
  const std::vector<double> breaks = space.basis[k].breaks();
  const KnotVector& ofMap = space.geometry->basis[k];
  std::vector<double> cuts{0};
  for (int i = 1; i + 1 < count(breaks); ++i)
    if (elements.hasKinkBelow(k, i) &&
        (equation.mayJump() || ofMap.multiplicity(breaks[i]) >= ofMap.degree) &&
        jumpsUnevenly(space, equation, elements, k, i))
      cuts.push_back(breaks[i]);
  cuts.push_back(1);
  return cuts;
}

// The range must end at kinks.
PatchSpace restricted(PatchSpace space, const Box& range) {
  for (int k = 0; k < space.dimension(); ++k) {
    std::vector<double>& knots = space.basis[k].knots;
    eraseIf(knots, [&](double t) { return t <= range.lower[k] || range.upper[k] <= t; });
    knots.insert(knots.begin(), space.basis[k].degree + 1, range.lower[k]);
    knots.insert(knots.end(), space.basis[k].degree + 1, range.upper[k]);
  }
  return space;
}

IndexBox boxFrom(const Index& first, const Index& size) {
  return {first, {first[0] + size[0], first[1] + size[1], first[2] + size[2]}};
}

}  // namespace

PatchErrorProblem::Block::Block(const PatchSpace& lowerOfPatch,
                                const Discretization& discretization, int patch, const Box& range)
    : lower(restricted(lowerOfPatch, range)),
      higher(restricted(discretization.spaces[patch], range)),
      problem(discretization, patch, higher),
      firstFunction(discretization.spaces[patch].firstActive(range.lower)),
      firstElement(ElementGrid(lowerOfPatch).elementAt(range.lower)) {}

PatchErrorProblem::PatchErrorProblem(const PatchSpace& lower, const Discretization& higher,
                                     int patch)
    : space_(higher.spaces[patch]) {
  std::array<std::vector<double>, 3> cuts{{{0, 1}, {0, 1}, {0, 1}}};
  for (int k = 0; k < lower.dimension(); ++k) cuts[k] = cutsOf(lower, higher.equation(), k);
  for (const Index& i : indicesIn({count(cuts[0]) - 1, count(cuts[1]) - 1, count(cuts[2]) - 1}))
    blocks_.emplace_back(lower, higher, patch,
                         Box{{cuts[0][i[0]], cuts[1][i[1]], cuts[2][i[2]]},
                             {cuts[0][i[0] + 1], cuts[1][i[1] + 1], cuts[2][i[2] + 1]}});
}

std::vector<int> PatchErrorProblem::nodesOf(const Block& block) const {
  return space_.nodesOf(boxFrom(block.firstFunction, block.higher.size()));
}

std::vector<double> PatchErrorProblem::stiffnessOfNodes() const {
  if (blocks_.size() == 1) return blocks_[0].problem.stiffnessOfNodes();
  std::vector<double> sums(volume(space_.size()), 0.0);
  for (const Block& block : blocks_)
    Functional{nodesOf(block), block.problem.stiffnessOfNodes()}.addTo(sums.data(), 1);
  return sums;
}

// It takes any number of components.
std::vector<double> PatchErrorProblem::partOn(const Block& block,
                                              const std::vector<double>& values) const {
  const std::vector<int> nodes = nodesOf(block);
  const size_t size = volume(space_.size());
  std::vector<double> part;
  for (size_t first = 0; first + size <= values.size(); first += size)
    for (int node : nodes) part.push_back(values[first + node]);
  return part;
}

std::vector<double> PatchErrorProblem::loadOn(const Block& block,
                                              const std::vector<double>& residual,
                                              const std::vector<double>& stiffness) const {
  const std::vector<double> own = block.problem.stiffnessOfNodes(), all = partOn(block, stiffness);
  std::vector<double> load = partOn(block, residual);
  for (size_t i = 0; i < load.size(); ++i) load[i] *= own[i % own.size()] / all[i % own.size()];
  DegreeElevation(block.lower, block.higher).removeLowerPart(load);
  return load;
}

PatchErrorProblem::Error PatchErrorProblem::solveOn(const Block& block, std::vector<double> load,
                                                    const std::vector<double>& errorOfData,
                                                    bool withParts) {
  LocalErrorProblem::Error error = block.problem.solve(std::move(load), errorOfData);
  return {std::move(error.energies),
          withParts ? block.problem.partsByDirection(error.coefficients, block.lower)
                    : std::vector<Point>()};
}

PatchErrorProblem::Error PatchErrorProblem::solve(std::vector<double> residual,
                                                  const std::vector<double>& errorOfData,
                                                  bool withParts) const {
  if (blocks_.size() == 1) return solveOn(blocks_[0], std::move(residual), errorOfData, withParts);
  const std::vector<double> stiffness = stiffnessOfNodes();
  const Index elements = ElementGrid(space_).size();
  Error error{std::vector<double>(volume(elements)),
              std::vector<Point>(withParts ? volume(elements) : 0)};
  for (const Block& block : blocks_) {
    const Error own =
        solveOn(block, loadOn(block, residual, stiffness), partOn(block, errorOfData), withParts);
    int next = 0;
    for (const Index& e : boxFrom(block.firstElement, ElementGrid(block.higher).size())) {
      if (withParts) error.parts[flatten(e, elements)] = own.parts[next];
      error.energies[flatten(e, elements)] = own.energies[next++];
    }
  }
  return error;
}

}  // namespace Ieti::Details
