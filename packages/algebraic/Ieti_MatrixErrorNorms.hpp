#pragma once

#include "Ieti_Collective.hpp"
#include "Ieti_ErrorNorms.hpp"

namespace Ieti::Details {

/// For matrices that come without a geometry. Their graph stands in for it, with edges of length
/// one: the norms are the Euclidean ones of the values and of their differences along the edges.
class MatrixErrorNorms final : public ErrorNorms {
 public:
  MatrixErrorNorms(const Communicator& comm, const std::vector<SubdomainData>& subdomains,
                   int dimension)
      : comm_(comm), subdomains_(subdomains), dimension_(dimension) {}

  Scales scales() const override;
  Norms normsOfChange(const LocalVectors& change) const override;
  void subtractProduct(const LocalVectors& solution, LocalVectors& loads) const override;

 private:
  const Communicator& comm_;
  const std::vector<SubdomainData>& subdomains_;
  int dimension_;
};

}  // namespace Ieti::Details
