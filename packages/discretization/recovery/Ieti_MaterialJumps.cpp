#include "Ieti_MaterialJumps.hpp"

#include <algorithm>
#include <cmath>

#include "Ieti_Errors.hpp"

namespace Ieti::Details {
namespace {

/// Of an element's width. This much along its border lies outside the Gauss points, so the discrete
/// problem takes a jump there for one on the border.
constexpr double border = 0.01;

}  // namespace

MaterialJumps::MaterialJumps(const PatchSpace& space, const ElementGrid& elements,
                             const Equation& equation)
    : space_(space),
      elements_(elements),
      equation_(equation),
      continuous_(!equation.mayJump()),
      reaches_(continuous_ ? 0 : volume(elements.size())),
      spoilt_(reaches_.size()) {
  for (size_t e = 0; e < reaches_.size(); ++e) reaches_[e] = spoilt_[e] = unknown;
}

MaterialJumps::Sample MaterialJumps::sampleAt(const Point& u) const {
  return {u, equation_.materialsAt(space_.geometry->map(u).x, space_.label)};
}

std::vector<MaterialJumps::Sample> MaterialJumps::samplesOn(const ParameterGrid& grid) const {
  const std::vector<Point> parameters = grid.points();
  PointArrays x;
  for (const Point& u : parameters) x.add(space_.geometry->map(u).x);
  const std::vector<MaterialValues> materials = equation_.materialsAt(x.block(space_.label));
  return tabulated(x.size(), [&](int q) { return Sample{parameters[q], materials[q]}; });
}

double MaterialJumps::contrast(const Sample& a, const Sample& b) const {
  if (a.materials == b.materials) return 0;
  const double minModulus = std::min(a.materials[0], b.materials[0]);
  double largest = 0;
  for (const Term& term : equation_.terms) {
    if (!term.hasBothDerivatives()) continue;
    const double first = a.materials[term.material], second = b.materials[term.material];
    const double size = std::max(minModulus, std::min(std::abs(first), std::abs(second)));
    largest = std::max(largest, std::abs(first - second) / size);
  }
  if (!equation_.thermal) return largest;
  const double first = a.materials[equation_.thermal->expansionMaterial],
               second = b.materials[equation_.thermal->expansionMaterial];
  return first == second ? largest
                         : std::max(largest, std::abs(first - second) /
                                                 std::max(std::abs(first), std::abs(second)));
}

std::optional<std::pair<MaterialJumps::Sample, MaterialJumps::Sample>> MaterialJumps::findJump(
    Sample from, Sample to, double least) const {
  // What is left after these is a jump for all that a mesh could resolve.
  constexpr int bisections = 16;
  for (int step = 0; contrast(from, to) > least; ++step) {
    if (step == bisections) return std::pair(from, to);
    const Sample middle = sampleAt(0.5 * (from.u + to.u));
    (contrast(from, middle) > contrast(middle, to) ? to : from) = middle;
  }
  return std::nullopt;
}

MaterialValues MaterialJumps::materialsAt(const Point& u, const Point& x) const {
  constexpr double minJump = 1e-3;
  const Sample here{u, equation_.materialsAt(x, space_.label)};
  if (continuous_) return here.materials;
  const Point inside = elements_.offKinks(u, [](double width) { return border * width; });
  const auto jump = inside == u ? std::nullopt : findJump(sampleAt(inside), here, minJump);
  return jump ? jump->first.materials : here.materials;
}

// It keeps off the borders with a kink, and reaches across the others.
ParameterGrid MaterialJumps::gridOver(const Index& element) const {
  constexpr int steps = 3;
  const Box range = elements_.rangeOf(element);
  ParameterGrid grid;
  for (int k = 0; k < space_.dimension(); ++k) {
    const double margin = border * range.extent()[k];
    const auto beyond = [&](int upper) {
      if (elements_.hasKinkBelow(k, element[k] + upper)) return -margin;
      Index next = element;
      next[k] += 2 * upper - 1;
      return std::min(margin, border * elements_.rangeOf(next).extent()[k]);
    };
    const double from = range.lower[k] - beyond(0), to = range.upper[k] + beyond(1);
    grid.values[k] = tabulated(steps + 1, [&](int s) { return from + (to - from) * s / steps; });
  }
  return grid;
}

double MaterialJumps::largestJump(const Index& element) const {
  // Across a smaller jump, the flux is off by no more than a coarse mesh would make it.
  constexpr double minJump = 0.1;
  const ParameterGrid grid = gridOver(element);
  const Index size = grid.size();
  const std::vector<Sample> samples = samplesOn(grid);
  double largest = 0;
  for (int a = 0; a < count(samples); ++a)
    for (int k = 0; k < space_.dimension(); ++k) {
      Index next = unflatten(a, size);
      if (++next[k] == size[k]) continue;
      const double worthFinding = std::max(minJump, 2 * largest);
      if (const auto jump = findJump(samples[a], samples[flatten(next, size)], worthFinding))
        largest = contrast(jump->first, jump->second);
    }
  return largest;
}

// The oscillations start at about the contrast, and fall by half or more from element to element.
int MaterialJumps::reachOf(const Index& element) const {
  std::atomic<int8_t>& reach = reaches_[flatten(element, elements_.size())];
  if (reach != unknown) return reach;
  try {
    const double jump = largestJump(element);
    reach = static_cast<int8_t>(
        jump == 0 ? -1 : std::min<double>(maxReach(), std::ceil(std::log2(1 + jump))));
  } catch (const InputError&) {
    reach = -1;  // materials need be valid only where they are used
  }
  return reach;
}

bool MaterialJumps::spoil(const Index& element) const {
  if (continuous_) return false;
  std::atomic<int8_t>& spoilt = spoilt_[flatten(element, elements_.size())];
  if (spoilt != unknown) return spoilt != 0;
  Index begin = element, end{};
  for (int k = 0; k < 3; ++k) {  // the oscillations end at a kink
    while (element[k] - begin[k] < maxReach() && !elements_.hasKinkBelow(k, begin[k])) --begin[k];
    end[k] = element[k] + 1;
    while (end[k] - element[k] <= maxReach() && !elements_.hasKinkBelow(k, end[k])) ++end[k];
  }
  const bool found = anyOf(IndexBox{begin, end}, [&](const Index& other) {
    return reachOf(other) >=
           std::max({std::abs(other[0] - element[0]), std::abs(other[1] - element[1]),
                     std::abs(other[2] - element[2])});
  });
  spoilt = found ? 1 : 0;
  return found;
}

}  // namespace Ieti::Details
