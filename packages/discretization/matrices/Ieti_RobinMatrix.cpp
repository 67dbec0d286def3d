#include "Ieti_RobinMatrix.hpp"

#include "Ieti_KnotInsertion.hpp"

namespace Ieti::Details {

void SideMass::addTo(StencilMatrix& patch) const {
  const std::vector<Index> indices = mapped(functions, [](const Index& i) { return i; });
  RowReader rows(*matrix);
  for (int i = 0; i < count(indices); ++i)
    rows.entries(i, [&](int j, double value) { patch.add(indices[i], indices[j], value); });
}

void SideMass::addRowSumsTo(GridMatrix& patch, const Index& size) const {
  const double* sum = rowSums.data();
  for (const Index& i : functions) {
    for (int unknown = flatten(i, size); unknown < patch.size(); unknown += volume(size))
      patch.addReaction(unknown, *sum);
    ++sum;
  }
}

RobinMatrix::RobinMatrix(const PatchSpace& space, std::unique_ptr<GridMatrix> inside,
                         std::vector<SideMass> sides)
    : GridMatrix(space.size(), space.basis[0].degree, inside->size() / volume(space.size())),
      inside_(std::move(inside)),
      sides_(std::move(sides)) {
  for (int i = 0; i < count(inside_->reaction()); ++i) addReaction(i, inside_->reaction()[i]);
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
      values[std::find(columns, columns + length, index - node + nodes[j]) - columns] += value;
    });
  }
  return length;
}

std::vector<double> RobinMatrix::diagonal() const {
  std::vector<double> result = inside_->diagonal();
  for (int s = 0; s < count(sides_); ++s) {
    const Functional ofSide{nodesOfSides_[s], sides_[s].matrix->diagonal()};
    for (int first = 0; first < size(); first += nodes_) ofSide.addTo(&result[first], 1);
  }
  return result;
}

void RobinMatrix::addSideProducts(const double* x, double* y) const {
  for (int s = 0; s < count(sides_); ++s)
    for (int first = 0; first < size(); first += nodes_) {
      const std::vector<int>& nodes = nodesOfSides_[s];
      const std::vector<double> trace = mapped(nodes, [&](int i) { return x[first + i]; });
      std::vector<double> product(nodes.size());
      sides_[s].matrix->apply(trace.data(), product.data());
      for (size_t k = 0; k < nodes.size(); ++k) y[first + nodes[k]] += product[k];
    }
}

void RobinMatrix::applyRelaxed(const double* x, double* y, double relaxation) const {
  inside_->applyRelaxed(x, y, relaxation);
  addSideProducts(x, y);
}

// A side's entries are all positive, so nothing cancels in its products.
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
    SideMass{indicesIn(size).layer(k, layer), k, side.matrix->coarsened(z.across(k)), {}}.addTo(
        *result);
  }
  return result;
}

}  // namespace Ieti::Details
