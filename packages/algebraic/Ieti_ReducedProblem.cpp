#include "Ieti_ReducedProblem.hpp"

#include <Tpetra_Map.hpp>
#include <cmath>

#include "Ieti_AlgebraicConstraints.hpp"
#include "Ieti_Compatibility.hpp"
#include "Ieti_LocalVectors.hpp"
#include "Ieti_Operators.hpp"
#include "Ieti_Tasks.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

// By subdomain, two columns: the diagonal, and the sum of the other entries' sizes.
LocalVectors rowSizesOf(const std::vector<GivenSubdomain>& given) {
  LocalVectors sizes(given.size());
  forEachTask("Ieti::rowSizes", count(given), [&](int s, int) {
    const int rows = given[s].matrix.size();
    sizes[s].assign(2 * static_cast<size_t>(rows), 0.0);
    for (int i = 0; i < rows; ++i) {
      double others = 0;
      given[s].matrix.forEachInRow(i, [&](int j, double value) {
        if (j == i) sizes[s][i] = value;
        others += j == i ? 0 : std::abs(value);
      });
      sizes[s][rows + i] = others;
    }
  });
  return sizes;
}

bool hasDiagonalRow(const LocalVectors& sizes) {
  for (const std::vector<double>& columns : sizes)
    for (size_t rows = columns.size() / 2, i = 0; i < rows; ++i)
      if (isDirichletRow(columns[i], columns[rows + i])) return true;
  return false;
}

// Leaves the rows and columns that have a target. Returns those rows' entries in the others.
CrsMatrix keepOnly(const std::vector<int>& target, GivenSubdomain& subdomain) {
  GivenSubdomain kept{subdomain.name, {}, {}};
  CrsMatrix couplings;
  for (int i = 0; i < count(target); ++i) {
    if (target[i] < 0) continue;
    kept.ids.push_back(subdomain.ids[i]);
    if (!subdomain.coefficients.empty()) kept.coefficients.push_back(subdomain.coefficients[i]);
    subdomain.matrix.forEachInRow(i, [&](int j, double value) {
      if (target[j] >= 0)
        kept.matrix.append(target[j], value);
      else
        couplings.append(j, value);
    });
    kept.matrix.closeRow();
    couplings.closeRow();
  }
  subdomain = std::move(kept);
  return couplings;
}

// An unknown of a connected component that shares no unknowns, and whose rows all sum to zero.
std::optional<int> findFloatingComponent(const LocalMatrix& matrix,
                                         const std::vector<double>& weights) {
  constexpr double negligibleRowSum = 1e-12;
  const std::vector<int> connectedComponents = connectedComponentsOf(matrix);
  const std::vector<double> ones(matrix.size(), 1.0), diagonal = matrix.diagonal();
  std::vector<double> sums(matrix.size());
  matrix.apply(ones.data(), sums.data());
  std::vector<bool> held(matrix.size());
  for (int i = 0; i < matrix.size(); ++i)
    if (weights[i] < 1 || std::abs(sums[i]) > negligibleRowSum * diagonal[i])
      held[connectedComponents[i]] = true;
  for (int component : connectedComponents)
    if (!held[component]) return component;
  return std::nullopt;
}

LocalVectors asPart(std::vector<double> owned) {
  LocalVectors parts;
  parts.push_back(std::move(owned));
  return parts;
}

void checkCompatible(const Communicator& comm, const Vectors& basis,
                     const std::vector<double>& load) {
  constexpr double maxImbalance = 1e-6;
  std::vector<double> works(basis.size(), 0.0), magnitudes = works;
  for (size_t a = 0; a < basis.size(); ++a)
    for (size_t i = 0; i < load.size(); ++i) {
      works[a] += basis[a][i] * load[i];
      magnitudes[a] += std::abs(basis[a][i] * load[i]);
    }
  sumAll(comm, works);
  sumAll(comm, magnitudes);
  if (const double imbalance = largestOf(works) / maxOf(magnitudes); imbalance > maxImbalance)
    refuse("the assembled matrix is singular, and the load is incompatible: ", imbalance,
           " of it acts on a null mode that nothing holds. Give Dirichlet unknowns, or balance the "
           "load");
}

}  // namespace

ReducedProblem::ReducedProblem(CommPtr comm, std::vector<GivenSubdomain> given, const Hints& hints)
    : comm_(std::move(comm)), givenMap_(hints.map), map_(hints.map), subdomains_(given.size()) {
  for (const GivenSubdomain& subdomain : given) givenIds_.push_back(subdomain.ids);
  findFixed(given, hints.dirichletIds);
  if (dropsUnknowns_) dropFixed(given);
  for (const GivenSubdomain& subdomain : given) freeIds_.push_back(subdomain.ids);
  collectively(*comm_, [&] {
    forEachTask("Ieti::checkSymmetric", count(given),
                [&](int s, int) { checkSymmetric(given[s]); });
  });
  findNullSpace(given, hints.nullModes);
  for (size_t s = 0; s < given.size(); ++s) {
    SubdomainData& subdomain = subdomains_[s];
    subdomain.name = std::move(given[s].name);
    subdomain.ids = std::move(given[s].ids);
    subdomain.matrix = std::make_shared<CrsMatrix>(std::move(given[s].matrix));
    subdomain.coefficients = std::move(given[s].coefficients);
    subdomain.constraints = std::move(given[s].constraints);
  }
}

// An application's own constraints name its unknowns, so then all of them stay.
void ReducedProblem::findFixed(const std::vector<GivenSubdomain>& given,
                               const std::vector<long long>& listed) {
  const LocalVectors sizes = rowSizesOf(given);
  const bool constrained =
      anyOf(given, [](const GivenSubdomain& s) { return !s.constraints.empty(); });
  std::vector<double> anywhere{constrained ? 1.0 : 0.0, hasDiagonalRow(sizes) ? 1.0 : 0.0};
  maxAll(*comm_, anywhere);
  dropsUnknowns_ = anywhere[0] == 0 && (anywhere[1] > 0 || !map_.is_null());
  if (!dropsUnknowns_) return;
  const size_t size = localSize(*map());
  const std::vector<double> sums = Transfer(map_, givenIds_).assembled(sizes, 2);
  fixedDiagonal_ = Transfer(map_, {listed}).assembled({std::vector(listed.size(), 1.0)});
  collectively(*comm_, [&] {
    for (size_t i = 0; i < size; ++i) {
      const bool diagonal = isDirichletRow(sums[i], sums[size + i]);
      if (fixedDiagonal_[i] == 0 && diagonal && sums[i] == 0)
        refuse("the matrix is singular: global id ", map_->getGlobalElement(static_cast<int>(i)),
               " has no entry on any rank");
      fixedDiagonal_[i] = fixedDiagonal_[i] > 0 ? 1 : diagonal ? sums[i] : 0;
    }
  });
}

// A row that is zero here belongs to other subdomains alone.
void ReducedProblem::dropFixed(std::vector<GivenSubdomain>& given) {
  const LocalVectors fixed = Transfer(map_, givenIds_).restricted(fixedDiagonal_.data());
  couplings_.resize(given.size());
  forEachTask("Ieti::dropFixed", count(given), [&](int s, int) {
    const std::vector<double> diagonal = given[s].matrix.diagonal();
    std::vector<int> target(diagonal.size());
    int kept = 0;
    for (int i = 0; i < count(target); ++i) {
      bool zero = diagonal[i] == 0;
      if (zero)
        given[s].matrix.forEachInRow(i, [&](int, double value) { zero = zero && value == 0; });
      target[i] = fixed[s][i] != 0 || zero ? -1 : kept++;
    }
    if (kept < count(target)) couplings_[s] = keepOnly(target, given[s]);
  });
}

void ReducedProblem::findNullSpace(std::vector<GivenSubdomain>& free, const Vectors& nullModes) {
  const int width = std::max(1, count(nullModes));
  std::vector<Vectors> local(free.size());
  if (!nullModes.empty()) {
    const Transfer transfer(map_, freeIds_);
    for (const std::vector<double>& nullMode : nullModes) {
      LocalVectors parts = transfer.restricted(nullMode.data());
      for (size_t s = 0; s < free.size(); ++s) local[s].push_back(std::move(parts[s]));
    }
  }
  LocalVectors grams(free.size());
  forEachTask("Ieti::nullModeResiduals", count(free), [&](int s, int) {
    subdomains_[s].nullModes = local[s];
    if (nullModes.empty()) local[s].emplace_back(free[s].ids.size(), 1.0);
    NullModeResiduals residuals(free[s].matrix, local[s]);
    grams[s] = std::move(residuals.gram);
    if (residuals.none) subdomains_[s].nullSpace = std::move(local[s]);
  });
  Vectors vectors = freeCombinations(sumOfParts(*comm_, grams, width * width), width);
  if (vectors.empty()) return;
  for (std::vector<double>& vector : vectors) {
    const std::vector<double> factors = std::exchange(
        vector, std::vector<double>(localSize(*map()), nullModes.empty() ? 1.0 : 0.0));
    for (size_t i = 0; i < vector.size(); ++i) {
      for (size_t a = 0; a < nullModes.size(); ++a) vector[i] += factors[a] * nullModes[a][i];
      if (!fixedDiagonal_.empty() && fixedDiagonal_[i] != 0) vector[i] = 0;
    }
  }
  pinNullSpace(free, std::move(vectors));
}

void ReducedProblem::pinNullSpace(std::vector<GivenSubdomain>& free, Vectors vectors) {
  const Vectors basis = orthonormalized(*comm_, std::move(vectors)),
                pins = choosePins(*comm_, basis);
  orthogonal_ = distributedNullSpace(*comm_, basis, basis);
  pinned_ = distributedNullSpace(*comm_, basis, pins);
  std::vector<double> pinned(localSize(*map_), 0.0);
  for (const std::vector<double>& pin : pins) addScaled(1, pin, pinned);
  const LocalVectors local = Transfer(map_, freeIds_).restricted(pinned.data());
  for (size_t s = 0; s < free.size(); ++s)
    for (int i = 0; i < count(local[s]); ++i) {
      if (local[s][i] == 0) continue;
      free[s].matrix.scaleDiagonalEntry(i, 2);
      subdomains_[s].nullSpace.clear();
    }
}

const MapPtr& ReducedProblem::map() const {
  if (map_.is_null()) map_ = oneToOneMap(comm_, givenIds_);
  return map_;
}

const ReducedProblem::Exchange& ReducedProblem::exchange() const {
  if (exchange_) return *exchange_;
  Exchange& made = exchange_.emplace(map(), givenIds_, freeIds_);
  for (const SubdomainData& subdomain : subdomains_)
    made.weights.push_back(subdomain.matrix->diagonal());
  LocalVectors sums = made.weights;
  made.free.sumOverSharers(sums);
  divideEntries(sums, made.weights);
  return made;
}

ReducedProblem::Load ReducedProblem::loadOfOwned(std::vector<double> load) const {
  const auto& [given, free, weights] = exchange();
  Load result{{}, std::vector<double>(load.size(), 0.0)};
  for (size_t i = 0; i < fixedDiagonal_.size(); ++i)
    if (fixedDiagonal_[i] != 0) result.fixed[i] = std::exchange(load[i], 0.0) / fixedDiagonal_[i];
  if (maxAll(*comm_, largestOf(result.fixed)) > 0) {
    LocalVectors values = given.restricted(result.fixed.data()), forces(weights.size());
    for (size_t s = 0; s < forces.size(); ++s) {
      forces[s].assign(weights[s].size(), 0.0);
      couplings_[s].apply(values[s].data(), forces[s].data());
    }
    addScaled(-1, free.assembled(forces), load);
  } else {
    result.fixed = std::vector<double>();
  }
  LocalVectors owned = asPart(std::move(load));
  if (!orthogonal_.empty()) checkCompatible(*comm_, orthogonal_.basis(0), owned[0]);
  orthogonal_.makeCompatible(owned);
  free.restrictTo(owned[0].data(), result.free);
  multiplyEntries(weights, result.free);
  return result;
}

ReducedProblem::Load ReducedProblem::loadOfGiven(LocalVectors load) const {
  if (isPlain()) return {std::move(load)};
  return loadOfOwned(exchange().given.assembled(load));
}

LocalVectors ReducedProblem::guessOfOwned(std::vector<double> guess) const {
  LocalVectors owned = asPart(std::move(guess));
  pinned_.removeFrom(owned);
  return exchange().free.restricted(owned[0].data());
}

// The mean, where the subdomains disagree.
LocalVectors ReducedProblem::guessOfGiven(LocalVectors guess) const {
  const size_t size = exchange().given.size();
  for (std::vector<double>& values : guess) values.resize(2 * values.size(), 1.0);
  const std::vector<double> sums = exchange().given.assembled(guess, 2);
  return guessOfOwned(
      tabulated(size, [&](int i) { return sums[i] / std::max(1.0, sums[size + i]); }));
}

std::vector<double> ReducedProblem::toOwned(LocalVectors solution, const Load& load) const {
  multiplyEntries(exchange().weights, solution);
  LocalVectors owned = asPart(exchange().free.assembled(solution));
  orthogonal_.removeFrom(owned);
  addScaled(1, load.fixed, owned[0]);
  return std::move(owned[0]);
}

LocalVectors ReducedProblem::toGiven(LocalVectors solution, const Load& load) const {
  if (isPlain()) return solution;
  return exchange().given.restricted(toOwned(std::move(solution), load).data());
}

void ReducedProblem::refuseFloatingBody() const {
  const LocalVectors& weights = exchange().weights;
  collectively(*comm_, [&] {
    for (size_t s = 0; s < weights.size(); ++s)
      if (const std::optional<int> i = findFloatingComponent(*subdomains_[s].matrix, weights[s]))
        throw Error(concat(
            subdomains_[s].name, ": the matrix is singular: global id ", subdomains_[s].ids[*i],
            " belongs to a separate body that nothing holds. Give that Dirichlet unknowns, "
            "or give a null space with each body's own null modes"));
  });
}

Teuchos::RCP<const Operator> ReducedProblem::preconditioner(const Substructuring& method,
                                                            const MapPtr& map) const {
  const BlockAction bddc = method.fullBddc(map, freeIds_);
  const Transfer toMap(map, {idsOf(*this->map())});
  if (map->getGlobalNumElements() != map_->getGlobalNumElements())
    refuse("the map has ", map->getGlobalNumElements(), " entries, but the subdomains have ",
           map_->getGlobalNumElements(), " distinct global ids");
  const auto moved = [&](const std::vector<double>& owned) { return toMap.assembled({owned}); };
  const Vectors basis = mapped(nullSpace(), moved);
  const NullSpace space = distributedNullSpace(*comm_, basis, basis);
  const std::vector<double> diagonal = dropsUnknowns_ ? moved(fixedDiagonal_) : fixedDiagonal_;
  // The copy of comm_ keeps the null space's communicator alive.
  return makeBlockOperator(map, [bddc, space, diagonal, comm = comm_, size = localSize(*map)](
                                    const double* x, double* y, int columns) {
    const auto project = [&](double* block) {
      for (int j = 0; j < columns && !space.empty(); ++j, block += size) {
        LocalVectors column = asPart({block, block + size});
        space.removeFrom(column);
        std::copy(column[0].begin(), column[0].end(), block);
      }
    };
    std::vector<double> balanced(x, space.empty() ? x : x + size * columns);
    project(balanced.data());
    bddc(space.empty() ? x : balanced.data(), y, columns);
    project(y);
    for (int j = 0; j < columns; ++j, x += size, y += size)
      for (size_t i = 0; i < diagonal.size(); ++i)
        if (diagonal[i] != 0) y[i] = x[i] / diagonal[i];
  });
}

}  // namespace Ieti::Details
