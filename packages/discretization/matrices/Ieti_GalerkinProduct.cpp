#include "Ieti_GalerkinProduct.hpp"

#include "Ieti_Pack.hpp"

namespace Ieti::Details {

PairCoarsening::PairCoarsening(const KnotInsertion& insertion, int direction, bool upperHalf,
                               const Position& position) {
  const KnotInsertion::Factor& z = insertion.along(direction);
  const Coupling coarse(insertion.coarse()[direction], false);
  sources_.resize(coarse.pairs());
  const auto addSources = [&](int i, int j, int pair) {
    const double share = upperHalf && i == j ? 0.5 : 1;
    for (const Index& within : indicesIn({z.width, z.width, 1})) {
      const int row = z.first[i] + within[0], column = z.first[j] + within[1];
      const double weight = share * z.weight(i, within[0]) * z.weight(j, within[1]);
      if (weight != 0 && coarse.couples(row, column))
        sources_[coarse.pair(row, column)].push_back({pair, weight});
    }
  };
  for (int i = 0; i < z.rows(); ++i)
    for (int j = upperHalf ? i : std::max(0, i + 1 - z.width); j < std::min(z.rows(), i + z.width);
         ++j)
      if (const int pair = position(i, j); pair >= 0) addSources(i, j, pair);
}

template <int Width>
void PairCoarsening::applyToColumns(const double* tensor, size_t rest, double* result) const {
  for (size_t coarse = 0; coarse < sources_.size(); ++coarse) {
    double sums[Width] = {};
    if constexpr (Width == 1) {
      for (const auto& [pair, weight] : sources_[coarse]) sums[0] += weight * tensor[pair * rest];
    } else {
      Pack<Width> sum;
      for (const auto& [pair, weight] : sources_[coarse]) sum.add(weight, tensor + pair * rest);
      sum.store(sums);
    }
    for (int k = 0; k < Width; ++k) result[k * sources_.size() + coarse] = sums[k];
  }
}

Array<double> PairCoarsening::apply(const double* tensor, size_t rest) const {
  constexpr int wide = 4 * packWidth;
  Array<double> result(rest * size());
  size_t k = 0;
  for (; k + wide <= rest; k += wide) applyToColumns<wide>(tensor + k, rest, &result[k * size()]);
  for (; k + packWidth <= rest; k += packWidth)
    applyToColumns<packWidth>(tensor + k, rest, &result[k * size()]);
  for (; k < rest; ++k) applyToColumns<1>(tensor + k, rest, &result[k * size()]);
  return result;
}

GalerkinProduct::GalerkinProduct(const KnotInsertion& z, int components, const Index& order)
    : basis_(z.coarse()), components_(components) {
  size_t entries = 1;
  for (int k : order) {
    pairs_[k] = Coupling(basis_[k], false);
    strides_[k] = std::exchange(entries, entries * pairs_[k].pairs());
  }
  parts_.assign(static_cast<size_t>(components) * components, Array<double>(entries, 0.0));
}

void GalerkinProduct::completePart(int c, int d, StencilMatrix& matrix) const {
  const double *own = parts_[c * components_ + d].data(),
               *mirrored = parts_[d * components_ + c].data();
  const auto offset = [&](int k, int i, int j) { return pairs_[k].pair(i, j) * strides_[k]; };
  const int n = pairs_[0].size();
  matrix.forEachBlock(c, d, [&](const Index& i, const Index& j, double* block) {
    const double *ownLine = own + offset(1, i[1], j[1]) + offset(2, i[2], j[2]),
                 *mirroredLine = mirrored + offset(1, j[1], i[1]) + offset(2, j[2], i[2]);
    for (int i0 = 0; i0 < n; ++i0)
      for (int j0 = pairs_[0].lowest[i0]; j0 <= pairs_[0].highest[i0]; ++j0)
        block[(j0 - i0 + matrix.degree()) * n + i0] =
            ownLine[offset(0, i0, j0)] + mirroredLine[offset(0, j0, i0)];
  });
}

std::unique_ptr<StencilMatrix> GalerkinProduct::complete() const {
  auto matrix = StencilMatrix::zeros(basis_, components_);
  for (int c = 0; c < components_; ++c)
    for (int d = 0; d < components_; ++d) completePart(c, d, *matrix);
  return matrix;
}

}  // namespace Ieti::Details
