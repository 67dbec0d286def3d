#pragma once

#include "Ieti_Space.hpp"

namespace Ieti::Details {

/// For each direction of a patch, a number for each span of its knots.
using SpanValues = std::array<std::vector<double>, 3>;

/// A knot that a patch should get. At a *kink* it has full multiplicity, so that the gradient may
/// jump there. An existing knot can become one.
struct NewKnot {
  int patch, direction;
  double t;
  bool isKink = false;
};

/// The knot spans of all patches. Those that matching interfaces join form a class, and must be cut
/// alike.
class SpanClasses {
 public:
  SpanClasses(const std::vector<PatchSpace>& spaces, const std::vector<PatchInterface>& matching);

  struct Span {
    int patch, direction, index;
    double from, to;
    /// The classes of its lower and its upper end. The lesser is the class of the span.
    std::array<int, 2> ends{};

    int classNumber() const { return minOf(ends); }
  };
  /// Those of one direction of a patch are consecutive.
  const std::vector<Span>& spans() const { return spans_; }
  /// The numbers of all classes are below this.
  int size() const { return 2 * count(spans_); }

  /// The patches' bases with these knots, and with their copies in the other spans of their
  /// classes.
  std::vector<TensorBasis> basesWith(const std::vector<NewKnot>& knots) const;

 private:
  int firstSpanOf(int patch, int direction) const { return firstSpans_[patch][direction]; }

  const std::vector<PatchSpace>& spaces_;
  std::vector<Span> spans_;
  std::vector<Index> firstSpans_;
};

/// The functions of all patches, with those on an interface counted for each patch.
double functionsOf(const std::vector<TensorBasis>& bases);
std::vector<TensorBasis> basesOf(const std::vector<PatchSpace>& spaces);

}  // namespace Ieti::Details
