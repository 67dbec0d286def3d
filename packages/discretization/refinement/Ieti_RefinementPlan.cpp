#include "Ieti_RefinementPlan.hpp"

#include <cmath>

namespace Ieti::Details {
namespace {

constexpr int mostHalvings = 16;

}  // namespace

RefinementPlan::RefinementPlan(const std::vector<PatchSpace>& spaces,
                               const std::vector<PatchInterface>& matching,
                               const SpanErrors& errors, Cuts cuts)
    : spaces_(spaces),
      singularDecay_(errors.singularDecay),
      cuts_(cuts),
      spanClasses_(spaces, matching) {
  collectErrors(errors.bySpan);
  for (Class& each : classes_) each.singularEnd = singularEndOf(each);
  moveSpillToSingularities();
  for (Class& each : classes_) each.ways = waysOf(each);
}

void RefinementPlan::collectErrors(const std::vector<SpanValues>& errors) {
  const auto& spans = spanClasses_.spans();
  const auto errorOf = [&](int s) {
    return errors[spans[s].patch][spans[s].direction][spans[s].index];
  };
  std::vector<int> positions(spanClasses_.size(), -1);
  for (int s = 0; s < count(spans); ++s) {
    int& position = positions[spans[s].classNumber()];
    if (position < 0) {
      position = count(classes_);
      classes_.push_back({s});
    }
    classOfSpan_.push_back(position);
    Class& own = classes_[position];
    if (errorOf(s) > errorOf(own.span)) own.span = s;
    own.error += errorOf(s);
    const Index size = spaces_[spans[s].patch].size();
    const auto [l, m] = directionsAcross(spans[s].direction);
    own.functionsPerKnot += 1.0 * size[l] * size[m];
  }
}

// The class of the span that is `step` spans further in the same direction, or null.
const RefinementPlan::Class* RefinementPlan::classBeside(int span, int step) const {
  const auto& spans = spanClasses_.spans();
  const int other = span + step;
  return other >= 0 && other < count(spans) && spans[other].index == spans[span].index + step
             ? &classes_[classOfSpan_[other]]
             : nullptr;
}

// Singularities lie at the ends of a patch or at kinks. On a smooth solution the errors of
// neighbours would differ only by the power 2p + 1 of their lengths. The two spans of a whole
// direction may well differ by more.
int RefinementPlan::singularEndOf(const Class& own) const {
  const double concentration =
      classBeside(own.span, 2) != nullptr || classBeside(own.span, -2) != nullptr ? 3 : 10;
  const auto& spans = spanClasses_.spans();
  const SpanClasses::Span& span = spans[own.span];
  const KnotVector& basis = spaces_[span.patch].basis[span.direction];
  for (int end : {0, 1}) {
    const int step = end == 0 ? 1 : -1;
    const Class* next = classBeside(own.span, step);
    if (next == nullptr || basis.multiplicity(end == 0 ? span.from : span.to) < basis.degree)
      continue;
    if (const Class* before = classBeside(own.span, -step);
        basis.degree == 1 && before != nullptr && before->error > concentration * own.error)
      continue;
    const SpanClasses::Span& beside = spans[own.span + step];
    const double ratio = std::max(1.0, (span.to - span.from) / (beside.to - beside.from));
    if (own.error > concentration * next->error * std::pow(ratio, 2 * basis.degree + 1)) return end;
  }
  return -1;
}

// Smooth splines carry the error of a singularity into the next spans, where it will vanish along
// with its cause.
void RefinementPlan::moveSpillToSingularities() {
  constexpr double spill = 0.2;
  for (Class& own : classes_) {
    if (own.singularEnd < 0) continue;
    const int step = own.singularEnd == 0 ? 1 : -1;
    double most = own.error;
    for (int distance = 1; classBeside(own.span, distance * step) != nullptr; ++distance) {
      Class& other = classes_[classOfSpan_[own.span + distance * step]];
      if (other.singularEnd >= 0) break;
      const double moved = std::min(other.error, most *= spill);
      other.error -= moved;
      own.error += moved;
    }
  }
}

bool RefinementPlan::allows(int pieces) const {
  return cuts_ == Cuts::Any || contains(std::array{1, 2, 4, 8, 16}, pieces);
}

// Even cuts divide a squared error by the power 2p of their number. Geometric ones leave the part
// in the last piece, and a smooth rest in the others.
std::vector<RefinementPlan::Way> RefinementPlan::waysOf(const Class& own) const {
  const SpanClasses::Span& span = spanClasses_.spans()[own.span];
  const int degree = spaces_[span.patch].basis[span.direction].degree;
  const double length = span.to - span.from;
  std::vector<Way> ways{{0, 1, own.error}};
  if (own.singularEnd < 0) {
    for (int pieces : {2, 3, 4, 5, 6, 8, 12, 16})
      if (allows(pieces) && length / pieces >= shortestSpan)
        ways.push_back({0, pieces, own.error * std::pow(pieces, -2 * degree)});
    return ways;
  }
  // A fit to the errors at the corner of an L.
  const double smoothRest = 0.15 * std::pow(0.15, degree);
  for (int halvings = 1; halvings <= mostHalvings && std::ldexp(length, -halvings) >= shortestSpan;
       ++halvings)
    for (int piecesPerHalving : {1, 2, 3, 4})
      if (allows(piecesPerHalving))
        ways.push_back({halvings, 1 + halvings * piecesPerHalving,
                        own.error * (std::pow(singularDecay_, halvings) +
                                     smoothRest * std::pow(piecesPerHalving, -2 * degree))});
  return ways;
}

RefinementPlan::Choice RefinementPlan::choiceAt(double price) const {
  return mapped(classes_, [&](const Class& own) {
    return bestOf(own.ways, [&](const Way& way) {
      return -way.error - price * own.functionsPerKnot * way.pieces;
    });
  });
}

double RefinementPlan::functionsAfter(const Choice& choice) const {
  std::vector<Point> sizes = mapped(spaces_, [](const PatchSpace& space) {
    return Point{1.0 * space.size()[0], 1.0 * space.size()[1], 1.0 * space.size()[2]};
  });
  const auto& spans = spanClasses_.spans();
  for (int s = 0; s < count(spans); ++s)
    sizes[spans[s].patch][spans[s].direction] += choice[classOfSpan_[s]].pieces - 1;
  return sumOver(sizes, [](const Point& size) { return size[0] * size[1] * size[2]; });
}

// The prices form a fixed ladder, so that round-off does not tell symmetric classes apart.
RefinementPlan::Choice RefinementPlan::choose(double error, double maxFunctions) const {
  constexpr int rungsPerOctave = 4, lowestRung = -200 * rungsPerOctave;
  const auto errorAfter = [](const Choice& choice) {
    return sumOver(choice, [](const Way& way) { return way.error; });
  };
  const auto choiceOn = [&](int rung) { return choiceAt(std::exp2(1.0 * rung / rungsPerOctave)); };
  // Where one refinement cannot reach the error, the parts that fall slowest would otherwise drive
  // all others to their limit.
  error = std::max(error, 2 * errorAfter(choiceOn(lowestRung)));
  int tooLittle = rungsPerOctave, enough = lowestRung;
  while (tooLittle - enough > 1) {
    const int rung = (tooLittle + enough) / 2;
    const Choice choice = choiceOn(rung);
    (errorAfter(choice) <= error || functionsAfter(choice) > maxFunctions ? enough : tooLittle) =
        rung;
  }
  return choiceOn(functionsAfter(choiceOn(enough)) > maxFunctions ? tooLittle : enough);
}

double RefinementPlan::functionsFor(double error) const {
  const Choice choice = choose(error, HUGE_VAL);
  const double left = sumOver(choice, [](const Way& way) { return way.error; });
  const double rate = 2.0 * spaces_[0].highestDegree() / spaces_[0].dimension();
  return functionsAfter(choice) * std::pow(std::max(1.0, left / error), 1 / rate);
}

// It is measured from the singular end, if there is one. The cuts count from 1.
double RefinementPlan::fractionOfCut(const Way& way, int j) const {
  if (way.halvings == 0) return 1.0 * j / way.pieces;
  const double halvings = 1.0 * way.halvings * j / (way.pieces - 1), whole = std::floor(halvings);
  return cuts_ == Cuts::Any ? std::exp2(-halvings)
                            : std::exp2(-whole) * (1 - (halvings - whole) / 2);
}

std::vector<TensorBasis> RefinementPlan::basesFor(double error, double maxFunctions) const {
  const Choice choice = choose(error, maxFunctions);
  std::vector<NewKnot> knots;
  for (size_t c = 0; c < classes_.size(); ++c) {
    const SpanClasses::Span& span = spanClasses_.spans()[classes_[c].span];
    const auto [start, end] = classes_[c].singularEnd == 1 ? std::pair(span.to, span.from)
                                                           : std::pair(span.from, span.to);
    for (int j = 1; j < choice[c].pieces; ++j)
      knots.push_back(
          {span.patch, span.direction, start + fractionOfCut(choice[c], j) * (end - start)});
  }
  return spanClasses_.basesWith(knots);
}

}  // namespace Ieti::Details
