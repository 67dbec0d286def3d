#include "Ieti_JumpOperator.hpp"

#include "Ieti_Tasks.hpp"

namespace Ieti::Details {
namespace {
long long pairsAmong(long long n) { return n * (n - 1) / 2; }
}  // namespace

template <class Visit>
void JumpOperator::forEachPair(int s, const Visit& visit) const {
  int offset = 0;
  for (int g = 0; g < count(interface_.globs(s)); ++g) {
    const Glob& glob = interface_.globs(s)[g];
    for (int t = 0; t < glob.multiplicity() && !glob.dual.empty(); ++t) {
      if (t == glob.self) continue;
      visit(g, t, offset);
      offset += count(glob.dual);
    }
  }
}

JumpOperator::JumpOperator(const Interface& interface)
    : interface_(interface), entries_(interface.subdomainCount()), local_(entries_.size()) {
  const auto numbers = interface.number(
      [](const Glob& glob) { return pairsAmong(glob.multiplicity()) * count(glob.dual); });
  LocalIds ids(entries_.size());
  for (int s = 0; s < count(ids); ++s) {
    forEachPair(s, [&](int g, int t, int) {
      const Glob& glob = interface.globs(s)[g];
      const long long pair = pairsAmong(std::max(t, glob.self)) + std::min(t, glob.self);
      const double sign = glob.self < t ? 1 : -1;
      for (int k = 0; k < count(glob.dual); ++k) {
        ids[s].push_back(numbers.first[s][g] + pair * count(glob.dual) + k);
        entries_[s].push_back({glob.dual[k], {sign, sign}});
      }
    });
  }
  transfer_ = std::make_unique<Transfer>(numbers.map, ids);
}

void JumpOperator::scale(const Scaling& scaling, int s, char op, int columns) const {
  const std::vector<double> unscaled = local_[s];
  const Block x = asBlock(unscaled.data(), count(entries_[s]), columns),
              y = asBlock(local_[s].data(), x.rows, columns);
  forEachPair(s, [&](int g, int t, int offset) {
    const int size = count(interface_.globs(s)[g].dual);
    scaling.apply(s, g, t, op, x.part(offset, 0, size, columns), y.part(offset, 0, size, columns));
  });
}

void JumpOperator::setScaling(const Scaling& scaling) {
  denseScaling_ = scaling.isDense() ? &scaling : nullptr;
  for (int s = 0; s < count(entries_) && !scaling.isDense(); ++s) {
    local_[s].assign(entries_[s].size(), 1.0);
    scale(scaling, s, 'N', 1);
    for (size_t k = 0; k < entries_[s].size(); ++k)
      entries_[s][k].factor[Scaled] = entries_[s][k].factor[Plain] * local_[s][k];
  }
}

void JumpOperator::apply(Form form, const LocalVectors& values, double* jumps, int columns) const {
  forEachTask("Ieti::jump", count(local_), [&](int s, int) {
    const Block w = asBlock(values[s].data(), interface_.structure(s).interfaceSize(), columns);
    local_[s].resize(entries_[s].size() * columns);
    double* next = local_[s].data();
    for (int j = 0; j < columns; ++j)
      for (const Entry& entry : entries_[s]) *next++ = entry.factor[form] * w(entry.position, j);
    if (form == Scaled && denseScaling_ != nullptr) scale(*denseScaling_, s, 'T', columns);
  });
  transfer_->assemble(local_, jumps, columns);
}

LocalVectors JumpOperator::applyTransposed(Form form, const double* lambda, int columns) const {
  transfer_->restrictTo(lambda, local_, columns);
  LocalVectors values(local_.size());
  forEachTask("Ieti::jumpTransposed", count(local_), [&](int s, int) {
    if (form == Scaled && denseScaling_ != nullptr) scale(*denseScaling_, s, 'N', columns);
    values[s].assign(interface_.structure(s).interface.size() * columns, 0.0);
    const Block w = asBlock(values[s].data(), interface_.structure(s).interfaceSize(), columns);
    const double* next = local_[s].data();
    for (int j = 0; j < columns; ++j)
      for (const Entry& entry : entries_[s]) w(entry.position, j) += entry.factor[form] * *next++;
  });
  return values;
}

}  // namespace Ieti::Details
