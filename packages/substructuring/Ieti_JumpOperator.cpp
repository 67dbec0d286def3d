#include "Ieti_JumpOperator.hpp"

#include "Ieti_Tasks.hpp"

namespace Ieti::Details {
namespace {
long long pairsAmong(long long n) { return n * (n - 1) / 2; }
}  // namespace

template <class Visit>
void JumpOperator::forEachPair(int s, const Visit& visit) const {
  size_t offset = 0;
  for (int g = 0; g < count(interface_.globs(s)); ++g) {
    const Glob& glob = interface_.globs(s)[g];
    for (int t = 0; t < glob.multiplicity() && !glob.dual.empty(); ++t) {
      if (t == glob.self) continue;
      visit(g, t, glob.self < t ? 1.0 : -1.0, offset);
      offset += glob.dual.size();
    }
  }
}

JumpOperator::JumpOperator(const Interface& interface)
    : interface_(interface), local_(interface.subdomainCount()) {
  const auto numbers = interface.number(
      [](const Glob& glob) { return pairsAmong(glob.multiplicity()) * count(glob.dual); });
  LocalIds ids(interface.subdomainCount());
  for (int s = 0; s < count(ids); ++s) {
    forEachPair(s, [&](int g, int t, double, size_t) {
      const Glob& glob = interface.globs(s)[g];
      const long long pair = pairsAmong(std::max(t, glob.self)) + std::min(t, glob.self);
      for (int k = 0; k < count(glob.dual); ++k)
        ids[s].push_back(numbers.first[s][g] + pair * count(glob.dual) + k);
    });
    local_[s].resize(ids[s].size());
  }
  transfer_ = std::make_unique<Transfer>(numbers.map, ids);
}

void JumpOperator::apply(const LocalVectors& values, double* jumps, const Scaling* scaling) const {
  forEachTask("Ieti::jump", count(local_), [&](int s, int) {
    std::vector<double> signedValues(scaling != nullptr ? values[s].size() : 0);
    forEachPair(s, [&](int g, int t, double sign, size_t offset) {
      const std::vector<int>& dual = interface_.globs(s)[g].dual;
      double* out = scaling != nullptr ? signedValues.data() : &local_[s][offset];
      for (size_t k = 0; k < dual.size(); ++k) out[k] = sign * values[s][dual[k]];
      if (scaling != nullptr) scaling->apply(s, g, t, 'T', out, &local_[s][offset]);
    });
  });
  transfer_->assemble(local_, jumps);
}

LocalVectors JumpOperator::applyTransposed(const double* lambda, const Scaling* scaling) const {
  transfer_->restrictTo(lambda, local_);
  LocalVectors values(local_.size());
  forEachTask("Ieti::jumpTransposed", count(local_), [&](int s, int) {
    values[s].assign(interface_.structure(s).interface.size(), 0.0);
    std::vector<double> scaled(scaling != nullptr ? values[s].size() : 0);
    forEachPair(s, [&](int g, int t, double sign, size_t offset) {
      const std::vector<int>& dual = interface_.globs(s)[g].dual;
      if (scaling != nullptr) scaling->apply(s, g, t, 'N', &local_[s][offset], scaled.data());
      const double* in = scaling != nullptr ? scaled.data() : &local_[s][offset];
      for (size_t k = 0; k < dual.size(); ++k) values[s][dual[k]] += sign * in[k];
    });
  });
  return values;
}

}  // namespace Ieti::Details
