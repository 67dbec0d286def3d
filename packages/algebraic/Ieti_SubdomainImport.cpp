#include "Ieti_SubdomainImport.hpp"

#include <algorithm>
#include <cmath>

#include "Ieti_AlgebraicConstraints.hpp"
#include "Ieti_Hash.hpp"
#include "Ieti_Tasks.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

void checkDistinct(std::vector<long long> ids, const std::string& name, const char* what) {
  std::sort(ids.begin(), ids.end());
  if (!ids.empty() && ids[0] < 0) refuse(name, ": ", what, " ", ids[0], " is negative");
  const auto repeated = std::adjacent_find(ids.begin(), ids.end());
  if (repeated != ids.end()) refuse(name, ": ", what, " ", *repeated, " is listed twice");
}

// The factorizations need a symmetric pattern.
CrsMatrix withoutLoneZeros(CrsMatrix matrix) {
  const auto isLone = [&](int i, int j, double value) {
    return value == 0 && matrix.find(j, i) == nullptr;
  };
  bool any = false;
  for (int i = 0; i < matrix.size() && !any; ++i)
    matrix.forEachInRow(i, [&](int j, double value) { any = any || isLone(i, j, value); });
  if (!any) return matrix;
  CrsMatrix kept;
  for (int i = 0; i < matrix.size(); ++i, kept.closeRow())
    matrix.forEachInRow(i, [&](int j, double value) {
      if (!isLone(i, j, value)) kept.append(j, value);
    });
  return kept;
}

CrsMatrix importMatrix(const Subdomain& subdomain, const std::string& name) {
  const auto& offsets = subdomain.rowOffsets;
  const int size = count(subdomain.globalIds);
  if (size == 0 && subdomain.columns.empty()) return {};
  if (count(offsets) != size + 1 || offsets[0] != 0 ||
      !std::is_sorted(offsets.begin(), offsets.end()) ||
      offsets.back() != subdomain.columns.size() || offsets.back() != subdomain.values.size())
    refuse(name,
           ": rowOffsets must have one entry more than globalIds, and rise from 0 to the size of "
           "columns and of values");
  CrsMatrix matrix;
  for (int i = 0; i < size; ++i) {
    for (size_t k = offsets[i]; k < offsets[i + 1]; ++k) {
      if (subdomain.columns[k] < 0 || subdomain.columns[k] >= size)
        refuse(name, ": row ", i, " has column ", subdomain.columns[k], ", outside the matrix");
      if (!std::isfinite(subdomain.values[k]))
        refuse(name, ": row ", i, ", of global id ", subdomain.globalIds[i],
               ", has a value that is not finite");
      matrix.add(subdomain.columns[k], subdomain.values[k]);
    }
    matrix.closeRow();
  }
  return withoutLoneZeros(std::move(matrix));
}

bool hasOnlyDiagonal(const CrsMatrix& matrix, int i) {
  bool only = true;
  matrix.forEachInRow(i, [&](int j, double value) { only = only && (j == i || value == 0); });
  return only;
}

bool isTriangular(const CrsMatrix& matrix) {
  bool below = false, above = false;
  for (int i = 0; i < matrix.size(); ++i)
    matrix.forEachInRow(i, [&](int j, double) {
      below = below || j < i;
      above = above || j > i;
    });
  return !below || !above;
}

}  // namespace

GivenSubdomain importSubdomain(const Subdomain& subdomain, const std::string& name) {
  GivenSubdomain data;
  data.name = name;
  data.ids.assign(subdomain.globalIds.begin(), subdomain.globalIds.end());
  checkDistinct(data.ids, name, "global id");
  data.matrix = importMatrix(subdomain, name);

  data.coefficients = subdomain.coefficients;
  if (data.coefficients.size() == 1)
    data.coefficients.assign(data.ids.size(), subdomain.coefficients[0]);
  if ((!data.coefficients.empty() && data.coefficients.size() != data.ids.size()) ||
      !allOf(data.coefficients, [](double c) { return c > 0 && std::isfinite(c); }))
    refuse(name, ": coefficients must be one positive value, or one per row");

  std::vector<long long> ids;
  for (const auto& [id, unknowns, weights] : subdomain.constraints) {
    if (unknowns.empty() || unknowns.size() != weights.size() ||
        !allOf(weights, [](double w) { return std::isfinite(w); }))
      refuse(name, ": primal constraint ", id,
             " needs at least one global id, and a finite weight for each");
    data.constraints.push_back({id, {unknowns.begin(), unknowns.end()}, weights});
    ids.push_back(id);
  }
  checkDistinct(ids, name, "primal constraint");
  return data;
}

void checkSymmetric(const GivenSubdomain& subdomain) {
  constexpr double allowedAsymmetry = 1e-10;
  const auto& [name, ids, matrix, coefficients, constraints] = subdomain;
  const std::vector<double> diagonal = matrix.diagonal();
  for (int i = 0; i < matrix.size(); ++i)
    if (!(diagonal[i] > 0))
      throw Error(concat(name,
                         ": the matrix is singular or indefinite: the diagonal entry of global id ",
                         ids[i], " is ", diagonal[i]));
  const auto asymmetry = matrix.findAsymmetry(allowedAsymmetry);
  if (!asymmetry) return;
  const auto [i, j] = *asymmetry;
  const double *entry = matrix.find(i, j), *mirrored = matrix.find(j, i);
  const std::string fact =
      concat(name, ": the matrix is not symmetric: for the global ids (", ids[i], ", ", ids[j],
             ") it has ", formatReal(*entry), ", but for (", ids[j], ", ", ids[i], ") ",
             mirrored == nullptr ? "nothing" : formatReal(*mirrored));
  for (int row : {i, j})
    if (hasOnlyDiagonal(matrix, row) && (mirrored != nullptr || !isTriangular(matrix)))
      refuse(fact, ". Global id ", ids[row],
             " has a Dirichlet row here, but its column is not eliminated. Eliminate that too; or, "
             "without constraints of your own, give it such a row in every subdomain");
  refuse(fact, mirrored == nullptr
                   ? "; give both triangles"
                   : concat("; they may differ by ", allowedAsymmetry,
                            " of the diagonal, so take their mean if this is round-off"));
}

// The constraints that Ieti finds depend on the null modes, and on the connected components of the
// non-zero entries.
size_t structureHash(const std::vector<SubdomainData>& subdomains) {
  std::vector<size_t> hashes(subdomains.size());
  forEachTask("Ieti::structureHash", count(subdomains), [&](int s, int) {
    const SubdomainData& subdomain = subdomains[s];
    size_t& hash = hashes[s];
    std::vector<int> columns(subdomain.matrix->longestRow());
    mix(hash, subdomain.ids);
    for (int i = 0; i < subdomain.matrix->size(); ++i) {
      columns.resize(columns.capacity());
      columns.resize(subdomain.matrix->row(i, columns.data(), nullptr));
      mix(hash, columns);
    }
    mix(hash, connectedComponentsOf(*subdomain.matrix));
    for (const std::vector<double>& nullMode : subdomain.nullModes) mix(hash, nullMode);
    for (const auto& [id, unknowns, weights] : subdomain.constraints) {
      mix(hash, std::vector{id});
      mix(hash, unknowns);
      mix(hash, weights);
    }
  });
  size_t hash = 0;
  mix(hash, hashes);
  return hash;
}

}  // namespace Ieti::Details
