#pragma once

#include "Ieti_SpanClasses.hpp"

namespace Ieti::Details {

/// What is known of the error on a mesh.
struct SpanErrors {
  /// For r^a in the plane the decay is 2^(-2a), which is 0.4 at the corner of an L and 0.5 at the
  /// tip of a crack.
  static constexpr double usualDecay = 0.45;

  /// The squared errors, by patch.
  std::vector<SpanValues> bySpan;
  /// What halving the span at a singularity leaves of its squared error.
  double singularDecay = usualDecay;
};

/// Chooses the knots that bring an error down with the fewest new functions.
///
/// Each class of spans has some ways to be cut: evenly, where the solution is smooth, or
/// geometrically toward an end at which the error is concentrated. A model predicts the error that
/// each way leaves. All classes then take the way that is best at one common price of a function.
class RefinementPlan {
 public:
  /// Beside thin elements a penalty is so stiff that it leaves only the functions that both sides
  /// have. Dyadic cuts, into 2, 4, 8 or 16 pieces, keep those as many as the coarser side's.
  enum class Cuts { Any, Dyadic };

  RefinementPlan(const std::vector<PatchSpace>& spaces, const std::vector<PatchInterface>& matching,
                 const SpanErrors& errors, Cuts cuts);

  /// About how many functions would leave that squared error, after as many refinements as it
  /// takes.
  double functionsFor(double error) const;
  /// The bases that leave that squared error, or else the best ones with at most so many functions.
  std::vector<TensorBasis> basesFor(double error, double maxFunctions) const;

  /// Shorter spans would lose too many digits of their parameters.
  static constexpr double shortestSpan = 1e-10;

 private:
  /// One way to cut a span, and the squared error that it leaves.
  struct Way {
    /// The span is halved this often toward its singular end.
    int halvings;
    /// The number of pieces that it ends in.
    int pieces;
    double error;
  };
  struct Class {
    /// The member with the largest error, as a position among the spans.
    int span = -1;
    double error = 0, functionsPerKnot = 0;
    /// 0 or 1 for the lower or the upper end of that member, and -1 for none.
    int singularEnd = -1;
    /// The first leaves it whole.
    std::vector<Way> ways{};
  };
  using Choice = std::vector<Way>;

  void collectErrors(const std::vector<SpanValues>& errors);
  const Class* classBeside(int span, int step) const;
  int singularEndOf(const Class& own) const;
  void moveSpillToSingularities();
  bool allows(int pieces) const;
  std::vector<Way> waysOf(const Class& own) const;
  double fractionOfCut(const Way& way, int j) const;
  Choice choiceAt(double price) const;
  double functionsAfter(const Choice& choice) const;
  Choice choose(double error, double maxFunctions) const;

  const std::vector<PatchSpace>& spaces_;
  double singularDecay_;
  Cuts cuts_;
  SpanClasses spanClasses_;
  std::vector<Class> classes_;
  /// By span, a position in `classes_`.
  std::vector<int> classOfSpan_;
};

}  // namespace Ieti::Details
