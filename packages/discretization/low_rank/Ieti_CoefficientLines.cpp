#include "Ieti_CoefficientLines.hpp"

#include "Ieti_Pack.hpp"
#include "Ieti_Tasks.hpp"

namespace Ieti::Details {
namespace {

using Derivative = CoefficientFamily::Derivative;

// The bases fit the lines that they have seen this much better than they must, so that the lines
// between those fit too.
constexpr double learningMargin = 3;

Derivative derivativeOf(int a, bool rational) {
  if (a == 1) return Derivative::AlongLine;
  return a == noDerivative || rational ? Derivative::None : Derivative::InPlane;
}

void addMember(CoefficientFamily& family, int a, int b, int array) {
  const int slot = indexOf(family.arrays, array);
  if (slot == count(family.arrays)) family.arrays.push_back(array);
  family.members.push_back({a, b, slot});
}

void appendFamilies(int c, int d, const CoefficientLayout& layout, bool rational,
                    std::vector<CoefficientFamily>& families) {
  std::map<std::pair<Derivative, Derivative>, CoefficientFamily> found;
  for (int a = 0; a < layout.operators; ++a)
    for (int b = 0; b < layout.operators; ++b) {
      const Derivative ofTest = derivativeOf(a, rational), ofTrial = derivativeOf(b, rational);
      const bool mixesValueAndDerivative = (a == noDerivative) != (b == noDerivative);
      if ((mixesValueAndDerivative && !rational) || (c == d && ofTest < ofTrial)) continue;
      addMember(found.try_emplace({ofTest, ofTrial}, CoefficientFamily{c, d, ofTest, ofTrial})
                    .first->second,
                a, b, layout.index(a, b));
    }
  append(families, takeValues(found));
}

}  // namespace

size_t CoefficientFamily::offsetOf(const QuadratureGrid& grid, int block, int slot, int q0) const {
  return ((block * arrays.size() + slot) * grid.size[0] + q0) * roundUp(grid.size[2], linesAtOnce) *
         packWidth;
}

CoefficientLines::CoefficientLines(const PatchSpace& space, const Equation& equation,
                                   double tolerance)
    : space_(space),
      equation_(equation),
      tolerance_(tolerance),
      points_(space.basis[1].spans() * space.assemblyPoints),
      workspaces_(laneCount()) {
  for (int c = 0; c < equation.components; ++c)
    for (int d = c; d < equation.components; ++d)
      appendFamilies(c, d, parts_.try_emplace({c, d}, space, equation, c, d).first->second.layout(),
                     space.rational, families_);
  rejectedLines_.resize(families_.size());
}

int CoefficientLines::termCount() const {
  return sumOver(families_,
                 [](auto& each) { return each.basis.rank() * (each.symmetric() ? 1 : 2); });
}

// The size of each D_a B on a line: the root of the least G_aa of the first component. A reaction
// may vanish in places, so it counts with its greatest value. The terms that NURBS weights add may
// vanish everywhere, but a function's values are at most as large as its slopes.
CoefficientLines::Roots CoefficientLines::rootsOn(const double* line, size_t arraySize) const {
  const CoefficientLayout& layout = part(0, 0).layout();
  const auto diagonal = [&](int a) { return line + layout.index(a, a) * arraySize; };
  Roots roots{};
  for (int a = 0; a < 3; ++a) roots[a] = std::sqrt(leastOf(diagonal(a), points_));
  if (layout.operators <= noDerivative) return roots;
  const double least = space_.rational ? std::min({roots[0], roots[1], roots[2]}) : 0;
  roots[noDerivative] =
      std::sqrt(std::max(least * least, -leastOf(diagonal(noDerivative), points_, -1)));
  return roots;
}

template <class Visit>
void CoefficientLines::forEachLine(const Chunk& chunk, const Visit& visit) {
  constexpr size_t maxArrays = 16;
  const size_t arraySize = chunk.size + packWidth;
  double* arrays = scratch(workspaces_[chunk.lane], maxArrays * arraySize);
  std::vector<Roots> roots(chunk.lines);
  equation_.evaluate(chunk.points(space_), chunk.materials);
  for (const auto& [components, part] : parts_) {
    part.store(chunk, arrays, arraySize);
    for (int line = 0; components.second == 0 && line < chunk.lines; ++line)
      roots[line] = rootsOn(arrays + line * chunk.length, arraySize);
    for (int f = 0; f < count(families_); ++f) {
      const CoefficientFamily& family = families_[f];
      if (std::pair(family.test, family.trial) != components) continue;
      int next = 0;
      for (const auto& [a, b, slot] : family.members) {
        if (slot < next) continue;
        ++next;
        const double* values = arrays + family.arrays[slot] * arraySize;
        for (int line = 0; line < chunk.lines; ++line, values += chunk.length)
          visit(f, slot, line, values, roots[line][a] * roots[line][b]);
      }
    }
  }
}

void CoefficientLines::setAside(int family, int line, const double* values, int length,
                                double unit) {
  std::vector<double> scaled(values, values + length);
  for (double& value : scaled) value = value == 0 ? 0 : value / unit;
  const std::lock_guard<std::mutex> lock(mutex_);
  rejectedLines_[family][line] = std::move(scaled);
}

bool CoefficientLines::learnRejectedLines(int termLimit) {
  for (size_t f = 0; f < families_.size(); ++f) {
    CoefficientFamily& family = families_[f];
    const int spare = (termLimit - termCount()) / (family.symmetric() ? 1 : 2);
    if (!family.basis.extend(takeValues(rejectedLines_[f]), tolerance_ / learningMargin,
                             family.basis.rank() + spare))
      return false;
  }
  return true;
}

bool CoefficientLines::learn(int termLimit) {
  constexpr int minSamples = 8, samplesPerSpan = 3;
  QuadratureGrid sample(space_, space_.assemblyPoints);
  for (int k : {0, 2})
    sample.thinOut(k, std::max(minSamples, samplesPerSpan * space_.geometry->basis[k].spans()));
  forEachChunk(sample, [&](const Chunk& chunk) {
    forEachLine(chunk, [&](int f, int slot, int line, const double* values, double unit) {
      setAside(f, slot * sample.lines() + chunk.firstLine + line, values, chunk.length, unit);
    });
  });
  return learnRejectedLines(termLimit);
}

// Of the lines that do not fit, the worst of each chunk is kept for each family.
bool CoefficientLines::fit(const QuadratureGrid& grid,
                           const std::function<void(const Chunk&)>& visit) {
  for (CoefficientFamily& family : families_)
    family.factors.assign(
        family.offsetOf(grid, roundUp(family.basis.rank(), packWidth) / packWidth, 0, 0), 0.0);
  forEachChunk(grid, [&](const Chunk& chunk) {
    std::vector<double> worst(families_.size(), tolerance_), factors(termCount());
    forEachLine(chunk, [&](int f, int slot, int line, const double* values, double unit) {
      CoefficientFamily& family = families_[f];
      const double error = family.basis.fit(values, chunk.length, factors.data());
      const auto [q2, q0] = std::div(chunk.firstLine + line, grid.size[0]);
      for (int r = 0; r < family.basis.rank(); r += packWidth)
        std::copy_n(
            &factors[r], std::min(packWidth, family.basis.rank() - r),
            &family.factors[family.offsetOf(grid, r / packWidth, slot, q0) + q2 * packWidth]);
      if (error <= worst[f] * unit) return;
      worst[f] = error / unit;
      setAside(f, chunk.firstLine, values, chunk.length, unit);
    });
    visit(chunk);
  });
  return allOf(rejectedLines_, [](const auto& lines) { return lines.empty(); });
}

}  // namespace Ieti::Details
