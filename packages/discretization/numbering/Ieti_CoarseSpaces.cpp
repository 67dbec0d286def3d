#include "Ieti_CoarseSpaces.hpp"

#include "Ieti_DisjointSets.hpp"

namespace Ieti::Details {
namespace {

/// The directions of patches that run along a common edge, and so must keep the same knots.
class DirectionClasses {
 public:
  explicit DirectionClasses(const Discretization& discretization)
      : spaces_(discretization.spaces), dimension_(discretization.domain.dimension()) {
    DisjointSets sets(3 * spaces_.size());
    for (const auto& [first, second, orientation] : discretization.coupling.continuous)
      for (int k : directionsAlong(first))
        sets.unite(3 * first.patch + k, 3 * second.patch + orientation.axis[k]);
    classOf_ = sets.representatives();
    classes_.resize(classOf_.size());
    for (int p = 0; p < count(spaces_); ++p) {
      const std::vector<double> lengths = lengthsOf(*spaces_[p].geometry);
      for (int k = 0; k < dimension_; ++k) {
        Class& own = classes_[classOf_[3 * p + k]];
        own.length += lengths[k];
        own.fineSpans = spaces_[p].basis[k].spans();
        ++own.members;
      }
    }
  }

  double longest() const {
    return maxOver(classes_, [](const Class& c) { return c.length / std::max(1, c.members); });
  }

  /// The coarse spans for elements of about that length. Each has at least two fine ones.
  int spansOf(int patch, int k, double elementLength) const {
    const Class& own = classes_[classOf_[3 * patch + k]];
    const double wanted = std::round(own.length / own.members / elementLength);
    const int spans = std::max(1, static_cast<int>(std::min(wanted, own.fineSpans / 2.0)));
    // An odd number of fine spans has no knot in the middle.
    return spans % 2 == 0 && own.fineSpans % 2 == 1 ? spans - 1 : spans;
  }

  /// The sum of the patches' coarse functions.
  double functionsFor(double elementLength) const {
    return sumOver(indicesBelow(spaces_.size()), [&](int p) {
      double functions = 1;
      for (int k = 0; k < dimension_; ++k)
        functions *= spansOf(p, k, elementLength) + spaces_[p].basis[k].degree;
      return functions;
    });
  }

 private:
  struct Class {
    /// The sum of the members' lengths.
    double length = 0;
    int members = 0, fineSpans = 0;
  };

  const std::vector<PatchSpace>& spaces_;
  int dimension_;
  std::vector<int> classOf_;
  std::vector<Class> classes_;
};

// The knots are chosen alike from both ends, so that a neighbour which runs the other way agrees.
KnotVector withSpans(const KnotVector& fine, int spans) {
  const std::vector<double> breaks = fine.breaks();
  const long long fineSpans = count(breaks) - 1;
  const auto nearest = [&](int k) { return (2 * fineSpans * k + spans) / (2LL * spans); };
  KnotVector coarse{fine.degree, std::vector<double>(fine.degree, breaks.front())};
  for (int k = 0; k <= spans; ++k)
    coarse.knots.push_back(breaks[2 * k <= spans ? nearest(k) : fineSpans - nearest(spans - k)]);
  coarse.knots.insert(coarse.knots.end(), fine.degree, breaks.back());
  return coarse;
}

// Measured on the hook and on G+Smo's terrific.xml: finer coarse spaces save hardly any iterations.
// The root keeps the factorization, whose work grows with the square of the size, in proportion to
// the fine problem.
double affordableFunctions(const Discretization& discretization) {
  constexpr double fraction = 0.05, timesRoot = 16;
  const double fine = sumOver(discretization.spaces, [](const PatchSpace& space) {
    return static_cast<double>(volume(space.size()));
  });
  return std::min(fraction * fine, timesRoot * std::sqrt(fine));
}

}  // namespace

std::vector<TensorBasis> chooseCoarseBases(const Discretization& discretization) {
  constexpr double shrinking = 0.85;
  constexpr int maxSteps = 60;
  const DirectionClasses classes(discretization);
  const double affordable = affordableFunctions(discretization);
  double length = classes.longest();
  for (int step = 0; step < maxSteps && classes.functionsFor(shrinking * length) <= affordable;
       ++step)
    length *= shrinking;
  return tabulated(discretization.spaces.size(), [&](int p) {
    TensorBasis basis;
    for (int k = 0; k < discretization.domain.dimension(); ++k)
      basis[k] = withSpans(discretization.spaces[p].basis[k], classes.spansOf(p, k, length));
    return basis;
  });
}

std::vector<PatchSpace> coarseSpacesOf(const Discretization& discretization,
                                       const std::vector<TensorBasis>& bases) {
  std::vector<PatchSpace> spaces = discretization.spaces;
  for (size_t p = 0; p < spaces.size(); ++p) {
    spaces[p].basis = bases[p];
    spaces[p].rational = false;
  }
  return spaces;
}

Numbering numberCoarseFunctions(const Discretization& discretization,
                                const std::vector<PatchSpace>& spaces) {
  Numbering numbering(discretization.domain, spaces, discretization.coupling.continuous,
                      discretization.problem);
  // Both numberings have the same classes.
  for (int glued = 0; glued < count(numbering.classes()); ++glued)
    for (int c = 0; c < numbering.components(); ++c)
      if (discretization.numbering.classes()[glued].pinned[c]) numbering.pin(glued, c);

  const auto pinAll = [&](int patch, const IndexBox& entities) {
    for (const Entity& entity : entities)
      for (int c = 0; c < numbering.components(); ++c)
        numbering.pin(numbering.classOf(patch, entity), c);
  };
  const IndexBox all = numbering.entities();
  for (const auto& [fluxSide, neighbour, orientation] : discretization.coupling.dg) {
    pinAll(fluxSide.patch, all);
    pinAll(neighbour.patch, orientation ? closureOf(neighbour, all.upper) : all);
  }
  return numbering;
}

}  // namespace Ieti::Details
