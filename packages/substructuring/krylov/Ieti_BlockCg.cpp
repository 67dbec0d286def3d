#include "Ieti_BlockCg.hpp"

namespace Ieti::Details {

BlockCg::BlockCg(const KrylovSystem& system, const std::vector<double>& b, int columns,
                 const std::vector<int>& active)
    : system_(system), size_(system.size()), columns_(columns) {
  for (int j = 0; j < columns; ++j) {
    columns_[j].x = columns_[j].direction = std::vector<double>(size_, 0.0);
    columns_[j].residual.assign(b.data() + j * size_, b.data() + (j + 1) * size_);
  }
  turn(active);
}

std::vector<double> BlockCg::gather(const std::vector<int>& active,
                                    std::vector<double> Column::*which) const {
  std::vector<double> block;
  block.reserve(active.size() * size_);
  for (int j : active) append(block, columns_[j].*which);
  return block;
}

// To the next direction.
void BlockCg::turn(const std::vector<int>& active) {
  const std::vector<double> r = gather(active, &Column::residual);
  std::vector<double> z(r.size()), sums;
  system_.precondition(r.data(), z.data(), count(active));
  for (size_t k = 0; k < active.size(); ++k)
    for (const double* other : {r.data(), static_cast<const double*>(z.data())})
      sums.push_back(dot(r.data() + k * size_, other + k * size_, size_));
  sumAll(system_.comm(), sums);
  for (size_t k = 0; k < active.size(); ++k) {
    Column& column = columns_[active[k]];
    const double product = sums[2 * k + 1],
                 beta = column.iterations == 0 ? 0 : product / column.product;
    for (size_t i = 0; i < size_; ++i)
      column.direction[i] = z[k * size_ + i] + beta * column.direction[i];
    column.norm = std::sqrt(sums[2 * k]);
    column.product = product;
    column.lanczos.addResidualProduct(product);
    column.brokeDown = column.brokeDown || !std::isfinite(product + column.norm);
  }
}

void BlockCg::advance(const std::vector<int>& active) {
  const std::vector<double> p = gather(active, &Column::direction);
  std::vector<double> q(p.size()), curvatures(active.size());
  system_.apply(p.data(), q.data(), count(active));
  for (size_t k = 0; k < active.size(); ++k)
    curvatures[k] = dot(p.data() + k * size_, q.data() + k * size_, size_);
  sumAll(system_.comm(), curvatures);
  for (size_t k = 0; k < active.size(); ++k) {
    Column& column = columns_[active[k]];
    column.brokeDown = !(curvatures[k] > 0);
    const double step = column.brokeDown ? 0 : column.product / curvatures[k];
    for (size_t i = 0; i < size_; ++i) {
      column.x[i] += step * column.direction[i];
      column.residual[i] -= step * q[k * size_ + i];
    }
    column.lanczos.addCurvature(curvatures[k]);
    ++column.iterations;
  }
  turn(active);
}

}  // namespace Ieti::Details
