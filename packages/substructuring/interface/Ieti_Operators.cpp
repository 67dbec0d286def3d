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
  ActionOperator(MapPtr map, Action action) : map_(std::move(map)), action_(std::move(action)) {}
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
    Array<double> result(size);
    for (size_t j = 0; j < x.getNumVectors(); ++j) {
      action_(x.getData(j).get(), result.data());
      const auto column = y.getDataNonConst(j);
      double* out = column.get();
      for (size_t i = 0; i < size; ++i)
        out[i] = alpha * result[i] + (beta == 0 ? 0.0 : beta * out[i]);
    }
  }

 private:
  MapPtr map_;
  Action action_;
};

}  // namespace

Teuchos::RCP<const Operator> makeOperator(const MapPtr& map, Action action) {
  return Teuchos::rcp(new ActionOperator(map, std::move(action)));
}

void applyOperator(const Operator& op, const double* x, double* y) {
  MultiVector in(op.getDomainMap(), 1, false), out(op.getRangeMap(), 1);
  std::copy_n(x, in.getLocalLength(), in.getDataNonConst(0).get());
  op.apply(in, out);
  std::copy_n(out.getData(0).get(), out.getLocalLength(), y);
}

Teuchos::RCP<MultiVector> toMultiVector(const MapPtr& map,
                                        const std::vector<std::vector<double>>& columns) {
  auto vectors = Teuchos::rcp(new MultiVector(map, columns.size()));
  for (size_t j = 0; j < columns.size(); ++j)
    std::copy(columns[j].begin(), columns[j].end(), vectors->getDataNonConst(j).get());
  return vectors;
}

std::vector<std::vector<double>> toColumns(const MapPtr& map, const MultiVector& vectors) {
  if (!map->isSameAs(*vectors.getMap())) refuse("the vector is not on the operator's map");
  std::vector<std::vector<double>> columns(vectors.getNumVectors());
  for (size_t j = 0; j < columns.size(); ++j) {
    const auto column = vectors.getData(j);
    columns[j].assign(column.get(), column.get() + vectors.getLocalLength());
  }
  return columns;
}

}  // namespace Ieti::Details
