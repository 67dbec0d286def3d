#include "Ieti_SubdomainImport.hpp"

#include <algorithm>
#include <cmath>

#include "Ieti_Array.hpp"
#include "Ieti_CrsMatrix.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

void checkDistinct(std::vector<long long> ids, const std::string& name, const char* what) {
  std::sort(ids.begin(), ids.end());
  if (!ids.empty() && ids[0] < 0) refuse(name, ": ", what, " ", ids[0], " is negative");
  const auto repeated = std::adjacent_find(ids.begin(), ids.end());
  if (repeated != ids.end()) refuse(name, ": ", what, " ", *repeated, " is listed twice");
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
        refuse(name, ": row ", i, " has a value that is not finite");
      matrix.add(subdomain.columns[k], subdomain.values[k]);
    }
    matrix.closeRow();
  }
  return matrix;
}

// Returns whether all rows sum to zero.
bool checkSymmetric(const CrsMatrix& matrix, const std::string& name) {
  const std::vector<double> diagonal = matrix.diagonal();
  for (int i = 0; i < matrix.size(); ++i)
    if (!(diagonal[i] > 0))
      throw Error(concat(name, ": the matrix is singular or indefinite: diagonal entry ", i, " is ",
                         diagonal[i]));
  bool floating = true;
  RowReader rows(matrix);
  for (int i = 0; i < matrix.size(); ++i) {
    double sum = 0, magnitude = 0;
    rows.entries(i, [&](int j, double value) {
      const double* mirrored = matrix.find(j, i);
      if (mirrored == nullptr ||
          std::abs(value - *mirrored) > 1e-10 * std::sqrt(diagonal[i]) * std::sqrt(diagonal[j]))
        refuse(name, ": the matrix is not symmetric at (", i, ", ", j, "); give both triangles");
      sum += value;
      magnitude += std::abs(value);
    });
    floating = floating && std::abs(sum) <= 2e-15 * magnitude;
  }
  return floating;
}

template <class T>
void mix(size_t& hash, const std::vector<T>& values) {
  hash = hash * 1099511628211U +
         std::hash<std::string_view>()(
             {reinterpret_cast<const char*>(values.data()), values.size() * sizeof(T)});
}

}  // namespace

SubdomainData importSubdomain(const Subdomain& subdomain, const std::string& name) {
  SubdomainData data;
  data.name = name;
  data.ids.assign(subdomain.globalIds.begin(), subdomain.globalIds.end());
  checkDistinct(data.ids, name, "global id");
  auto matrix = std::make_shared<CrsMatrix>(importMatrix(subdomain, name));
  if (checkSymmetric(*matrix, name)) data.kernel.emplace_back(data.ids.size(), 1.0);
  data.matrix = std::move(matrix);

  data.coefficients = subdomain.coefficients;
  if (data.coefficients.size() == 1)
    data.coefficients.assign(data.ids.size(), subdomain.coefficients[0]);
  if ((!data.coefficients.empty() && data.coefficients.size() != data.ids.size()) ||
      !std::all_of(data.coefficients.begin(), data.coefficients.end(),
                   [](double c) { return c > 0 && std::isfinite(c); }))
    refuse(name, ": coefficients must be one positive value, or one per row");

  std::vector<long long> ids;
  for (const auto& [id, unknowns, weights] : subdomain.constraints) {
    if (unknowns.empty() || unknowns.size() != weights.size() ||
        !std::all_of(weights.begin(), weights.end(), [](double w) { return std::isfinite(w); }))
      refuse(name, ": primal constraint ", id,
             " needs at least one global id, and a finite weight for each");
    data.constraints.push_back({id, {unknowns.begin(), unknowns.end()}, weights});
    ids.push_back(id);
  }
  checkDistinct(ids, name, "primal constraint");
  return data;
}

size_t structureHash(const std::vector<Subdomain>& subdomains) {
  size_t hash = subdomains.size();
  for (const Subdomain& subdomain : subdomains) {
    mix(hash, subdomain.globalIds);
    mix(hash, subdomain.rowOffsets);
    mix(hash, subdomain.columns);
    for (const PrimalConstraint& constraint : subdomain.constraints) {
      mix(hash, std::vector{constraint.id});
      mix(hash, constraint.globalIds);
      mix(hash, constraint.weights);
    }
  }
  return hash;
}

}  // namespace Ieti::Details
