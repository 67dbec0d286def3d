#include "Ieti_NullSpace.hpp"

#include "Ieti_Dense.hpp"

namespace Ieti::Details {

NullSpace::NullSpace(const Communicator& comm, std::vector<int> dimensions, std::vector<Part> parts)
    : comm_(&comm), dimensions_(std::move(dimensions)), parts_(std::move(parts)) {
  Vectors grams(parts_.size());
  for (size_t s = 0; s < parts_.size(); ++s)
    for (const std::vector<double>& weights : parts_[s].weights)
      for (const std::vector<double>& column : parts_[s].basis)
        grams[s].push_back(dot(weights, column));
  grams_ = sumOverComponents(grams, maxOf(dimensions_));
}

Vectors NullSpace::sumOverComponents(const Vectors& ofParts, int width) const {
  const size_t stride = static_cast<size_t>(width) * maxOf(dimensions_);
  std::vector<double> sums(stride * dimensions_.size(), 0.0);
  for (size_t s = 0; s < parts_.size(); ++s)
    if (parts_[s].component >= 0)
      addScaled(1, ofParts[s].data(), &sums[stride * parts_[s].component], count(ofParts[s]));
  sumAll(*comm_, sums);
  return tabulated(dimensions_.size(), [&](int c) {
    return std::vector(&sums[c * stride], &sums[c * stride] + stride);
  });
}

// Subtracts the combination of the directions after which the products with the tests vanish.
void NullSpace::project(LocalVectors& vectors, Vectors Part::*tests,
                        Vectors Part::*directions) const {
  if (empty()) return;
  Vectors products(parts_.size());
  for (size_t s = 0; s < parts_.size(); ++s)
    for (const std::vector<double>& test : parts_[s].*tests)
      products[s].push_back(dot(test, vectors[s]));
  Vectors factors = sumOverComponents(products, 1);
  for (size_t c = 0; c < factors.size(); ++c) {
    const int size = dimensions_[c];
    DenseMatrix gram(size, size, [&](int i, int j) {
      return grams_[c][tests == &Part::basis ? i + size * j : j + size * i];
    });
    DenseLu lu;
    if (!lu.factor(std::move(gram)))
      throw Error("the null modes of a floating component are linearly dependent");
    lu.solve(asBlock(factors[c].data(), size));
  }
  for (size_t s = 0; s < parts_.size(); ++s)
    for (size_t m = 0; m < parts_[s].basis.size(); ++m)
      addScaled(-factors[parts_[s].component][m], (parts_[s].*directions)[m].data(),
                vectors[s].data(), parts_[s].weights[m].size());
}

}  // namespace Ieti::Details
