#include "Ieti_Operators.hpp"

#include <Tpetra_Map.hpp>
#include <Tpetra_MultiVector.hpp>
#include <Tpetra_Operator.hpp>

#include "Ieti_Array.hpp"
#include "Ieti_Compatibility.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

class ActionOperator final : public Operator {
 public:
  ActionOperator(MapPtr map, BlockAction action)
      : map_(std::move(map)), action_(std::move(action)) {}
  MapPtr getDomainMap() const override { return map_; }
  MapPtr getRangeMap() const override { return map_; }
  bool hasTransposeApply() const override { return true; }

  void apply(const MultiVector& x, MultiVector& y, Teuchos::ETransp, Scalar alpha,
             Scalar beta) const override {
    const size_t size = localSize(*map_);
    if (x.getNumVectors() != y.getNumVectors() ||
        x.getGlobalLength() != map_->getGlobalNumElements() ||
        y.getGlobalLength() != x.getGlobalLength() || x.getLocalLength() != size ||
        y.getLocalLength() != size)
      refuse("apply: the vectors do not fit the operator's map or each other");
    const size_t columns = x.getNumVectors();
    // A Krylov method's calls need no copy.
    if (columns == 1 && alpha == 1 && beta == 0 && x.getData(0).get() != y.getData(0).get())
      return action_(x.getData(0).get(), y.getDataNonConst(0).get(), 1);
    Array<double> given(columns > 1 ? size * columns : 0), results(size * columns);
    for (size_t j = 0; j < columns && columns > 1; ++j)
      std::copy_n(x.getData(j).get(), size, given.data() + j * size);
    if (columns > 0)
      action_(columns > 1 ? given.data() : x.getData(0).get(), results.data(),
              static_cast<int>(columns));
    for (size_t j = 0; j < columns; ++j) {
      const double* result = results.data() + j * size;
      const auto column = y.getDataNonConst(j);
      double* out = column.get();
      for (size_t i = 0; i < size; ++i)
        out[i] = alpha * result[i] + (beta == 0 ? 0.0 : beta * out[i]);
    }
  }

 private:
  MapPtr map_;
  BlockAction action_;
};

}  // namespace

Teuchos::RCP<const Operator> makeBlockOperator(const MapPtr& map, BlockAction action) {
  return Teuchos::rcp(new ActionOperator(map, std::move(action)));
}

Teuchos::RCP<const Operator> makeOperator(const MapPtr& map, Action action) {
  return makeBlockOperator(map, [action = std::move(action), size = localSize(*map)](
                                    const double* x, double* y, int columns) {
    for (int j = 0; j < columns; ++j) action(x + j * size, y + j * size);
  });
}

void applyOperator(const Operator& op, const double* x, double* y) {
  MultiVector in(op.getDomainMap(), 1, false), out(op.getRangeMap(), 1);
  std::copy_n(x, in.getLocalLength(), in.getDataNonConst(0).get());
  op.apply(in, out);
  std::copy_n(out.getData(0).get(), out.getLocalLength(), y);
}

Teuchos::RCP<MultiVector> toMultiVector(const MapPtr& map, const Vectors& columns) {
  auto vectors = Teuchos::rcp(new MultiVector(map, columns.size()));
  for (size_t j = 0; j < columns.size(); ++j)
    std::copy(columns[j].begin(), columns[j].end(), vectors->getDataNonConst(j).get());
  return vectors;
}

Vectors toColumns(const MapPtr& map, const MultiVector& vectors) {
  if (!map->isSameAs(*vectors.getMap())) refuse("the vector is not on the operator's map");
  return tabulated(vectors.getNumVectors(), [&](int j) { return ownedColumn(vectors, j); });
}

std::vector<double> ownedColumn(const MultiVector& vectors, size_t j) {
  const auto values = vectors.getData(j);
  return {values.get(), values.get() + vectors.getLocalLength()};
}

}  // namespace Ieti::Details
