#include "Ieti_SpanClasses.hpp"

#include <map>
#include "Ieti_DisjointSets.hpp"

namespace Ieti::Details {
namespace {

/// A new knot, at a fraction of the span's length from one of its ends.
struct Cut {
  double fraction;
  bool isKink;
  int patch;
};

// Neighbours find one jump at slightly different parameters if their control points are rounded.
void addCut(const Cut& cut, double length, std::vector<Cut>& cuts) {
  constexpr double roundOff = 1e-9;
  for (Cut& known : cuts) {
    const double distance = std::abs(known.fraction - cut.fraction) * length;
    const double rounding = known.patch == cut.patch ? roundOff : Precision::fiveDigits;
    if (distance >
        std::min(rounding, cut.isKink || known.isKink ? length / 100 : roundOff * length))
      continue;
    if (cut.isKink && !known.isKink) known = cut;
    return;
  }
  cuts.push_back(cut);
}

void insertKnot(double t, bool isKink, KnotVector& basis) {
  const int missing = (isKink ? basis.degree : 1) - basis.multiplicity(t);
  if (missing > 0) basis.knots.insert(basis.knots.begin() + countBelow(basis.knots, t), missing, t);
}

}  // namespace

SpanClasses::SpanClasses(const std::vector<PatchSpace>& spaces,
                         const std::vector<PatchInterface>& matching)
    : spaces_(spaces), firstSpans_(spaces.size()) {
  for (int p = 0; p < count(spaces); ++p)
    for (int k = 0; k < spaces[p].dimension(); ++k) {
      firstSpans_[p][k] = count(spans_);
      const std::vector<double> breaks = spaces[p].basis[k].breaks();
      for (int i = 0; i + 1 < count(breaks); ++i)
        spans_.push_back({p, k, i, breaks[i], breaks[i + 1]});
    }
  DisjointSets ends(size());
  for (const auto& [first, second, orientation] : matching)
    for (int k = 0; k < spaces[first.patch].dimension(); ++k) {
      if (k == first.direction()) continue;
      const int number = 2 * spaces[first.patch].basis[k].spans(),
                own = 2 * firstSpanOf(first.patch, k),
                other = 2 * firstSpanOf(second.patch, orientation.axis[k]);
      for (int i = 0; i < number; ++i)
        ends.unite(own + i, other + (orientation.flip[k] ? number - 1 - i : i));
    }
  for (int s = 0; s < count(spans_); ++s) spans_[s].ends = {ends.find(2 * s), ends.find(2 * s + 1)};
}

std::vector<TensorBasis> SpanClasses::basesWith(const std::vector<NewKnot>& knots) const {
  std::map<int, std::vector<Cut>> cutsByClass;
  for (const auto& [patch, k, t, isKink] : knots) {
    const Span& span = spans_[firstSpanOf(patch, k) + spanOf(spaces_[patch].basis[k].breaks(), t)];
    const double length = span.to - span.from;
    std::vector<Cut>& cuts = cutsByClass[span.classNumber()];
    if (span.ends[0] == span.classNumber())
      addCut({(t - span.from) / length, isKink, patch}, length, cuts);
    if (span.ends[1] == span.classNumber())
      addCut({(span.to - t) / length, isKink, patch}, length, cuts);
  }
  std::vector<TensorBasis> bases = basesOf(spaces_);
  for (const Span& span : spans_) {
    const std::vector<Cut>* cuts = lookUp(cutsByClass, span.classNumber());
    if (cuts == nullptr) continue;
    const auto [start, end] = span.ends[0] == span.classNumber() ? std::pair(span.from, span.to)
                                                                 : std::pair(span.to, span.from);
    for (const Cut& cut : *cuts)
      insertKnot(cut.fraction == 1 ? end : start + cut.fraction * (end - start), cut.isKink,
                 bases[span.patch][span.direction]);
  }
  return bases;
}

double functionsOf(const std::vector<TensorBasis>& bases) {
  return sumOver(bases, [](const TensorBasis& basis) {
    return 1.0 * basis[0].size() * basis[1].size() * basis[2].size();
  });
}

std::vector<TensorBasis> basesOf(const std::vector<PatchSpace>& spaces) {
  return mapped(spaces, [](const PatchSpace& space) { return space.basis; });
}

}  // namespace Ieti::Details
