#include "Ieti_OperatorProbe.hpp"

#include <Tpetra_Import.hpp>
#include <Tpetra_MultiVector.hpp>
#include <Tpetra_Operator.hpp>
#include <algorithm>
#include <array>
#include <random>

#include "Ieti_Array.hpp"
#include "Ieti_Compatibility.hpp"
#include "Ieti_LocalVectors.hpp"
#include "Ieti_Operators.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

/// A row counts as diagonal if its other entries add less than this fraction to a product. Fixing
/// such an unknown in the preconditioner changes the condition number by a few percent at most.
constexpr double offDiagonalFraction = 1e-3;
/// A row that is not diagonal passes each further probe with a chance of about that fraction.
constexpr int probes = 6;

}  // namespace

OperatorProbe::OperatorProbe(const Operator& assembled) : assembled_(assembled) {
  const size_t size = localSize(*assembled.getDomainMap());
  std::mt19937 random(assembled.getDomainMap()->getComm()->getRank());
  std::uniform_real_distribution<double> magnitude(1, 2);
  Vectors x(probes, std::vector<double>(size));
  for (std::vector<double>& vector : x)
    for (double& value : vector) value = random() % 2 == 0 ? magnitude(random) : -magnitude(random);
  const Vectors y = times(x);
  rowSizes_.resize(size);
  dirichletDiagonal_.resize(size);
  for (size_t i = 0; i < size; ++i) {
    std::array<double, probes> ratios{};
    for (int j = 0; j < probes; ++j) ratios[j] = y[j][i] / x[j][i];
    rowSizes_[i] = std::max(-minOf(ratios), maxOf(ratios));
    if (maxOf(ratios) - minOf(ratios) <= offDiagonalFraction * rowSizes_[i])
      dirichletDiagonal_[i] = rowSizes_[i];
  }
}

Vectors OperatorProbe::times(const Vectors& vectors) const {
  const MapPtr map = assembled_.getDomainMap(), range = assembled_.getRangeMap();
  MultiVector product(range, vectors.size());
  assembled_.apply(*toMultiVector(map, vectors), product);
  if (range->isSameAs(*map)) return toColumns(map, product);
  MultiVector reordered(map, vectors.size());
  reordered.doImport(product, Tpetra::Import<>(range, map), Tpetra::INSERT);
  return toColumns(map, reordered);
}

void OperatorProbe::checkNullSpace(const Vectors& nullModes) const {
  constexpr double negligibleForce = 1e-9;
  if (nullModes.empty()) return;
  const MapPtr map = assembled_.getDomainMap();
  const Vectors forces = times(nullModes);
  const double size = largestOf(*map->getComm(), nullModes);
  collectively(*map->getComm(), [&] {
    for (const std::vector<double>& force : forces)
      for (int i = 0; i < count(force); ++i)
        if (dirichletDiagonal_[i] == 0 &&
            std::abs(force[i]) > negligibleForce * rowSizes_[i] * size)
          refuse(
              "the elements given to Ieti leave the body free to move, but the assembled operator "
              "holds it, as in the row of global id ",
              map->getGlobalElement(i),
              ". Add its springs, weak penalties or mass terms to the UnassembledSystem too, or "
              "list the fixed unknowns in dirichletIds");
  });
}

}  // namespace Ieti::Details
