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
      visit(g, t, offset);
      offset += glob.dual.size();
    }
  }
}

JumpOperator::JumpOperator(const Interface& interface)
    : interface_(interface), entries_(interface.subdomainCount()), local_(entries_.size()) {
  const auto numbers = interface.number(
      [](const Glob& glob) { return pairsAmong(glob.multiplicity()) * count(glob.dual); });
  LocalIds ids(entries_.size());
  for (int s = 0; s < count(ids); ++s) {
    forEachPair(s, [&](int g, int t, size_t) {
      const Glob& glob = interface.globs(s)[g];
      const long long pair = pairsAmong(std::max(t, glob.self)) + std::min(t, glob.self);
      const double sign = glob.self < t ? 1 : -1;
      for (int k = 0; k < count(glob.dual); ++k) {
        ids[s].push_back(numbers.first[s][g] + pair * count(glob.dual) + k);
        entries_[s].push_back({glob.dual[k], {sign, sign}});
      }
    });
    local_[s].resize(ids[s].size());
  }
  transfer_ = std::make_unique<Transfer>(numbers.map, ids);
}

void JumpOperator::scale(const Scaling& scaling, int s, char op) const {
  const std::vector<double> unscaled = local_[s];
  forEachPair(s, [&](int g, int t, size_t offset) {
    scaling.apply(s, g, t, op, &unscaled[offset], &local_[s][offset]);
  });
}

void JumpOperator::setScaling(const Scaling& scaling) {
  denseScaling_ = scaling.isDense() ? &scaling : nullptr;
  for (int s = 0; s < count(entries_) && !scaling.isDense(); ++s) {
    std::fill(local_[s].begin(), local_[s].end(), 1.0);
    scale(scaling, s, 'N');
    for (size_t k = 0; k < entries_[s].size(); ++k)
      entries_[s][k].factor[Scaled] = entries_[s][k].factor[Plain] * local_[s][k];
  }
}

void JumpOperator::apply(Form form, const LocalVectors& values, double* jumps) const {
  forEachTask("Ieti::jump", count(local_), [&](int s, int) {
    for (size_t k = 0; k < entries_[s].size(); ++k)
      local_[s][k] = entries_[s][k].factor[form] * values[s][entries_[s][k].position];
    if (form == Scaled && denseScaling_ != nullptr) scale(*denseScaling_, s, 'T');
  });
  transfer_->assemble(local_, jumps);
}

LocalVectors JumpOperator::applyTransposed(Form form, const double* lambda) const {
  transfer_->restrictTo(lambda, local_);
  LocalVectors values(local_.size());
  forEachTask("Ieti::jumpTransposed", count(local_), [&](int s, int) {
    if (form == Scaled && denseScaling_ != nullptr) scale(*denseScaling_, s, 'N');
    values[s].assign(interface_.structure(s).interface.size(), 0.0);
    for (size_t k = 0; k < entries_[s].size(); ++k)
      values[s][entries_[s][k].position] += entries_[s][k].factor[form] * local_[s][k];
  });
  return values;
}

}  // namespace Ieti::Details
