#include "Ieti_RobinMatrix.hpp"

#include "Ieti_KnotInsertion.hpp"

namespace Ieti::Details {

void SideMass::addTo(StencilMatrix& patch) const {
  const std::vector<Index> indices = mapped(functions, [](const Index& i) { return i; });
  RowReader rows(*matrix);
  for (int i = 0; i < count(indices); ++i)
    rows.entries(i, [&](int j, double value) {
      for (const auto& [c, d] : blocks) patch.add(c, indices[i], d, indices[j], value);
    });
}

void SideMass::addRowSumsTo(GridMatrix& patch, const Index& size) const {
  for (const auto& [c, d] : blocks) {
    std::vector<double>& ofPatch = patch.rowSums(c, d);
    const double* sum = rowSums.data();
    for (const Index& i : functions) ofPatch[flatten(i, size)] += *sum++;
  }
}

RobinMatrix::RobinMatrix(const PatchSpace& space, std::unique_ptr<GridMatrix> inside,
                         std::vector<SideMass> sides)
    : GridMatrix(space.size(), space.highestDegree(), inside->size() / volume(space.size())),
      inside_(std::move(inside)),
      sides_(std::move(sides)) {
  for (const RowSums& block : inside_->rowSums())
    rowSums(block.test, block.trial, block.isReaction) = block.values;
  for (const SideMass& side : sides_) {
    nodesOfSides_.push_back(space.nodesOf(side.functions));
    side.addRowSumsTo(*this, size_);
  }
}

// The inside has an entry wherever a side has one.
int RobinMatrix::row(int index, int* columns, double* values) const {
  const int length = inside_->row(index, columns, values), node = index % nodes_;
  for (int s = 0; values != nullptr && s < count(sides_); ++s) {
    const std::vector<int>& nodes = nodesOfSides_[s];
    if (!std::binary_search(nodes.begin(), nodes.end(), node)) continue;
    RowReader(*sides_[s].matrix).entries(countBelow(nodes, node), [&](int j, double value) {
      for (const auto& [c, d] : sides_[s].blocks)
        if (c == index / nodes_)
          values[std::find(columns, columns + length, d * nodes_ + nodes[j]) - columns] += value;
    });
  }
  return length;
}

std::vector<double> RobinMatrix::diagonal() const {
  std::vector<double> result = inside_->diagonal();
  for (int s = 0; s < count(sides_); ++s) {
    const Functional ofSide{nodesOfSides_[s], sides_[s].matrix->diagonal()};
    for (const auto& [c, d] : sides_[s].blocks)
      if (c == d) ofSide.addTo(&result[c * nodes_], 1);
  }
  return result;
}

void RobinMatrix::addSideProducts(const double* x, double* y) const {
  for (int s = 0; s < count(sides_); ++s)
    for (const ComponentPair& block : sides_[s].blocks) {
      const std::vector<int>& nodes = nodesOfSides_[s];
      const std::vector<double> trace =
          mapped(nodes, [&](int i) { return x[block[1] * nodes_ + i]; });
      std::vector<double> product(nodes.size());
      sides_[s].matrix->apply(trace.data(), product.data());
      for (size_t k = 0; k < nodes.size(); ++k) y[block[0] * nodes_ + nodes[k]] += product[k];
    }
}

void RobinMatrix::applyRelaxed(const double* x, double* y, double relaxation) const {
  inside_->applyRelaxed(x, y, relaxation);
  addSideProducts(x, y);
}

// A side has no derivatives, so its products need no differences.
void RobinMatrix::applyToDifferences(const double* x, double* y) const {
  inside_->applyToDifferences(x, y);
  addSideProducts(x, y);
}

std::unique_ptr<StencilMatrix> RobinMatrix::coarsened(const KnotInsertion& z) const {
  std::unique_ptr<StencilMatrix> result = inside_->coarsened(z);
  if (!result) return result;
  const Index size = sizeOf(z.coarse());
  for (const SideMass& side : sides_) {
    const int k = side.direction, layer = side.functions.lower[k] == 0 ? 0 : size[k] - 1;
    SideMass{
        indicesIn(size).layer(k, layer), k, side.blocks, side.matrix->coarsened(z.across(k)), {}}
        .addTo(*result);
  }
  return result;
}

}  // namespace Ieti::Details
