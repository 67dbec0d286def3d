#pragma once

#include <memory>
#include <optional>
#include <string>

#include "Ieti_LocalMatrix.hpp"
#include "Ieti_PrimalConstraints.hpp"

namespace Ieti::Details {

/// One vector for each subdomain of this rank.
using LocalVectors = Vectors;

/// The prolongation Z, whose columns are a subdomain's parts of some global, coarse functions.
class Prolongation {
 public:
  virtual ~Prolongation() = default;
  /// Z^T load
  virtual std::vector<double> restrictLoad(const double* load) const = 0;
  /// values += Z coarse
  virtual void addProlonged(std::vector<double> coarse, double* values) const = 0;
};

/// A subdomain's part of a coarse space; see CoarseCorrection.
struct CoarseSubspace {
  std::shared_ptr<const Prolongation> prolongation;
  /// Z^T K Z
  std::shared_ptr<const LocalMatrix> matrix;
  /// For each coarse unknown, its role, and its global id unless it is excluded.
  std::vector<Role> roles;
  std::vector<long long> ids;
};

/// All that substructuring knows of a discretization.
struct SubdomainData {
  /// Names it in messages, such as "patch 3".
  std::string name;
  std::shared_ptr<const LocalMatrix> matrix;
  /// The global id of each row. They are distinct, and a negative one excludes its row and column.
  std::vector<long long> ids;
  /// The only unknowns that others may share, if that is known.
  std::optional<std::vector<int>> candidates;
  Constraints constraints;
  /// A value for each unknown, for coefficient scaling. Only those on the interface are read.
  std::vector<double> coefficients;
  /// For each unknown, the fraction of its function that lies on this subdomain's DG interface. If
  /// it is empty, all are 1.
  std::vector<double> coveredFractions;
  /// Vectors that the matrix, without its excluded unknowns, annihilates but for round-off.
  Vectors nullSpace;
  /// The near null space, from which findConstraints() derives constraints. If it is empty, that is
  /// the constant.
  Vectors nullModes;
  /// Whether the primal vertices alone make the matrix definite, if it has any.
  bool verticesHold = true;
  std::optional<CoarseSubspace> coarseSpace;
};

}  // namespace Ieti::Details
