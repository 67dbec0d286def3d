#include "Ieti_KnotInsertion.hpp"

#include "Ieti_Array.hpp"

namespace Ieti::Details {
namespace {

KnotInsertion::Factor insertKnots(const KnotVector& coarse, const KnotVector& fine) {
  KnotInsertion::Factor factor{coarse.degree + 1, coarse.size()};
  BasisValues row;
  for (int i = 0; i < fine.size(); ++i) {
    factor.first.push_back(refinementRow(coarse, fine, i, row));
    factor.weights.insert(factor.weights.end(), row.begin(), row.begin() + factor.width);
  }
  return factor;
}

}  // namespace

TensorBasis basisAcross(const TensorBasis& basis, int k) {
  const auto [l, m] = directionsAcross(k);
  return {basis[l], basis[m], KnotVector()};
}

KnotInsertion::KnotInsertion(TensorBasis coarse, const TensorBasis& fine)
    : coarse_(std::move(coarse)) {
  for (int k = 0; k < 3; ++k) factors_[k] = insertKnots(coarse_[k], fine[k]);
}

KnotInsertion KnotInsertion::across(int k) const {
  KnotInsertion result = *this;
  result.coarse_ = basisAcross(coarse_, k);
  const auto [l, m] = directionsAcross(k);
  result.factors_ = {factors_[l], factors_[m], insertKnots({}, {})};
  return result;
}

size_t KnotInsertion::entriesAtStage(int k, int components) const {
  size_t entries = components;
  for (int l = 0; l < 3; ++l) entries *= l < k ? factors_[l].rows() : coarse_[l].size();
  return entries;
}

template <class Visit>
void KnotInsertion::forEachRun(int k, int components, const Visit& visit) const {
  const Factor& z = factors_[k];
  size_t length = 1;
  for (int l = 0; l < k; ++l) length *= factors_[l].rows();
  const size_t columns = coarse_[k].size(),
               blocks = entriesAtStage(k, components) / (length * columns);
  for (size_t block = 0; block < blocks; ++block)
    for (int i = 0; i < z.rows(); ++i)
      for (int a = 0; a < z.width; ++a)
        visit(z.weight(i, a), (block * columns + z.first[i] + a) * length,
              (block * z.rows() + i) * length, length);
}

void KnotInsertion::addProduct(std::vector<double> coarse, int components, double* fine) const {
  const int last = coarse_[2].degree > 0 ? 2 : 1;
  for (int k = 0; k <= last; ++k) {
    std::vector<double> finer(k < last ? entriesAtStage(k + 1, components) : 0, 0.0);
    double* out = k < last ? finer.data() : fine;
    forEachRun(k, components, [&](double weight, size_t from, size_t to, size_t length) {
      addScaled(weight, &coarse[from], out + to, length);
    });
    coarse = std::move(finer);
  }
}

std::vector<double> KnotInsertion::transposedProduct(const double* fine, int components) const {
  std::vector<double> result;
  for (int k = coarse_[2].degree > 0 ? 2 : 1; k >= 0; --k) {
    std::vector<double> coarser(entriesAtStage(k, components), 0.0);
    const double* in = result.empty() ? fine : result.data();
    forEachRun(k, components, [&](double weight, size_t to, size_t from, size_t length) {
      addScaled(weight, in + from, &coarser[to], length);
    });
    result = std::move(coarser);
  }
  return result;
}

}  // namespace Ieti::Details
