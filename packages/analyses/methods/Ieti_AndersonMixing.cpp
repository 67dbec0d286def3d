#include "Ieti_AndersonMixing.hpp"

#include <cmath>

namespace Ieti::Details {

LocalVectors AndersonMixing::stepFrom(const LocalVectors& u, const LocalVectors& correction) {
  constexpr size_t depth = 5;
  // A difference that the newer ones explain to this fraction brings only noise.
  constexpr double leastNovelty = 1e-3;
  const auto minus = [](LocalVectors a, const LocalVectors& b) {
    addScaled(-1, b, a);
    return a;
  };
  // Gram-Schmidt solves the least-squares problem. The differences of u go along with those of d.
  std::vector<Entry> basis;
  LocalVectors step = correction;
  for (const Entry& old : history_) {
    Entry difference{minus(u, old.u), minus(correction, old.correction)};
    const double length =
        std::sqrt(dotOfParts(comm_, difference.correction, difference.correction));
    for (const Entry& known : basis) {
      const double factor = dotOfParts(comm_, known.correction, difference.correction);
      addScaled(-factor, known.u, difference.u);
      addScaled(-factor, known.correction, difference.correction);
    }
    const double rest = std::sqrt(dotOfParts(comm_, difference.correction, difference.correction));
    if (!(rest > leastNovelty * length)) break;
    basis.push_back({scaled(1 / rest, std::move(difference.u)),
                     scaled(1 / rest, std::move(difference.correction))});
    const double factor = dotOfParts(comm_, basis.back().correction, correction);
    addScaled(-factor, basis.back().u, step);
    addScaled(-factor, basis.back().correction, step);
  }
  history_.push_front({u, correction});
  if (history_.size() > depth) history_.pop_back();
  return step;
}

}  // namespace Ieti::Details
