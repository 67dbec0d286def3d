#include "Ieti_AdaptiveConstraints.hpp"

#include <cstring>

#include "Ieti_Collective.hpp"
#include "Ieti_Errors.hpp"
#include "Ieti_GlobEigenproblem.hpp"
#include "Ieti_LocalVectors.hpp"
#include "Ieti_Tasks.hpp"

namespace Ieti::Details {
namespace {

using Vector = std::vector<double>;

/// A glob whose `dual` unknowns are only those that its eigenproblem looks at.
struct ExaminedGlob : Glob {
  /// Their places among all the dual unknowns.
  std::vector<int> kept{};
};
using ExaminedGlobs = std::vector<std::vector<ExaminedGlob>>;

// An unknown that one sharer barely sees has a compliance there that would drown all the others.
ExaminedGlobs examinedGlobs(const Interface& interface,
                            const std::vector<SubdomainData>& subdomains) {
  constexpr double minFraction = 0.05;
  const Interface::Shared faint = interface.exchange([&](int s, const Glob& glob) {
    const Vector& covered = subdomains[s].coveredFractions;
    const auto places = indicesWhere(covered.empty() ? 0 : count(glob.dual), [&](int k) {
      return covered[interface.structure(s).interface[glob.dual[k]]] < minFraction;
    });
    return Vector(places.begin(), places.end());
  });
  ExaminedGlobs globs(subdomains.size());
  for (int s = 0; s < count(globs); ++s)
    for (const Glob& glob : interface.globs(s)) {
      std::vector<bool> leftOut(glob.dual.size());
      for (const Vector& places : faint[s][interface.placeOf(s, glob)])
        for (double k : places) leftOut[static_cast<size_t>(k)] = true;
      ExaminedGlob& examined = globs[s].emplace_back(ExaminedGlob{glob});
      examined.kept = indicesWhere(count(glob.dual), [&](int k) { return !leftOut[k]; });
      examined.dual = pick(glob.dual, examined.kept);
    }
  return globs;
}

// S_GG. It is singular if a component of the subdomain, or a part with a hinge, hangs on this glob
// alone. Then it is shifted far more than S below, so that the eigenproblem finds those null modes.
DenseMatrix definiteBlock(const ExactLocalSolver& solver, const Glob& glob,
                          const Vector& diagonal) {
  constexpr double minPivot = 1e-13, shift = 1e-6;
  DenseMatrix block = solver.schurBlock(glob.dual), factor = block;
  bool definite = factorCholesky(factor.block());
  for (int k = 0; definite && k < block.rows(); ++k)
    definite = factor(k, k) * factor(k, k) > minPivot * diagonal[glob.dual[k]];
  for (int k = 0; !definite && k < block.rows(); ++k) block(k, k) += shift * diagonal[glob.dual[k]];
  return block;
}

// X with X^T X = (S + shift diag K)^-1. The shift makes a floating S definite, whatever its null
// space, and caps the eigenvalues far above any threshold. It is the least that round-off allows.
DenseMatrix inverseRoot(const ExactLocalSolver& solver, const Vector& diagonal,
                        const std::string& name) {
  std::vector<int> all = indicesBelow(diagonal.size());

  for (double shift : {1e-12, 1e-10, 1e-8, 1e-6, 1e-4}) {
    DenseMatrix root = solver.schurBlock(all);
    for (int k : all) root(k, k) += shift * diagonal[k];
    if (!factorCholesky(root.block())) continue;
    invertTriangular(root.block());
    return root;
  }
  throw Error(name + ": the matrix is singular or indefinite");
}

/// By subdomain and glob, the constraints that all its sharers have, in the order of their ids.
std::vector<std::vector<std::vector<int>>> commonConstraints(const Interface& interface,
                                                             const LocalIds& ids) {
  static_assert(sizeof(double) == sizeof(long long));
  const Interface::Shared received = interface.exchange([&](int s, const Glob&) {
    Vector bits(ids[s].size());
    if (!bits.empty()) std::memcpy(bits.data(), ids[s].data(), bits.size() * sizeof(double));
    return bits;
  });
  std::vector<std::vector<std::vector<int>>> common(ids.size());
  for (size_t s = 0; s < ids.size(); ++s)
    for (const Vectors& ofSharers : received[s]) {
      std::map<long long, size_t> holders;
      for (const Vector& bits : ofSharers)
        for (double word : bits) {
          long long id = 0;
          std::memcpy(&id, &word, sizeof(id));
          ++holders[id];
        }
      common[s].push_back(indicesWhere(
          count(ids[s]), [&](int c) { return holders[ids[s][c]] == ofSharers.size(); }));
      sortBy(common[s].back(), [&](int c) { return ids[s][c]; });
    }
  return common;
}

// A subdomain's message to a glob's owner: S_GG, and the compliance of the dual unknowns and the
// common constraints.
Vector describeGlob(const Glob& glob, const DenseMatrix& stiffness, const DenseMatrix& root,
                    const DenseMatrix& rootOfConstraints, const std::vector<int>& common) {
  const int n = count(glob.dual);
  DenseMatrix columns(root.rows(), n + count(common));
  for (int k = 0; k < columns.columns(); ++k)
    std::copy_n(k < n ? root.column(glob.dual[k]) : rootOfConstraints.column(common[k - n]),
                root.rows(), columns.column(k));
  Vector message = stiffness.values();
  append(message, gramOf(columns.block()).values());
  return message;
}

GlobSharer readSharer(const Vector& message, int n) {
  const auto size =
      static_cast<int>(std::lround(std::sqrt(message.size() - static_cast<size_t>(n) * n)));
  return {DenseMatrix(size, size, [&](int i, int j) { return message[n * n + i + size * j]; }),
          DenseMatrix(n, n, [&](int i, int j) { return message[i + n * j]; }),
          {}};
}

// The constraints that have no unknowns but the glob's dual ones, as weights on those.
Vectors constraintsWithin(const Glob& glob, const LocalStructure& structure) {
  const std::vector<int> placeOf = positionsIn(glob.dual, structure.interface.size());
  Vectors within;
  for (const auto& [indices, weights] : structure.constraints) {
    if (anyOf(indices, [&](int i) { return placeOf[i] < 0; })) continue;
    Vector& dense = within.emplace_back(glob.dual.size(), 0.0);
    for (size_t k = 0; k < indices.size(); ++k) dense[placeOf[indices[k]]] = weights[k];
  }
  return within;
}

// The new constraints of a glob that subdomain s owns, one after the other.
Vector solveGlob(const Interface& interface, const Scaling& scaling, int s, int g,
                 const ExaminedGlob& glob, Vectors messages, double threshold) {
  std::vector<GlobSharer> sharers;
  for (int t = 0; t < glob.multiplicity(); ++t) {
    sharers.push_back(readSharer(std::exchange(messages[t], {}), count(glob.dual)));
    if (!scaling.isDense()) sharers.back().weights = pick(scaling.diagonal(s, g, t), glob.kept);
  }
  Vectors present;
  for (const Vector& weights : constraintsWithin(interface.globs(s)[g], interface.structure(s)))
    if (Vector kept = pick(weights, glob.kept); largestOf(kept) > 0)
      present.push_back(std::move(kept));
  Vector joined;
  for (const Vector& weights :
       findGlobConstraints(std::move(sharers), std::move(present), threshold))
    append(joined, weights);
  return joined;
}

Functional onInterface(const Glob& glob, const double* weights) {
  std::vector<int> order = indicesBelow(glob.dual.size());
  sortBy(order, [&](int k) { return glob.dual[k]; });
  return {pick(glob.dual, order), mapped(order, [&](int k) { return weights[k]; })};
}

// Hands the owners' findings to all sharers, under ids that follow on the present ones.
AdaptiveConstraints distribute(const Interface& interface, const ExaminedGlobs& globs,
                               std::vector<LocalVectors>& found, const LocalIds& presentIds) {
  const Interface::Shared received = interface.exchange(
      [&](int s, const Glob& glob) { return std::move(found[s][interface.placeOf(s, glob)]); });
  std::map<long long, long long> countByKey;
  std::vector<uint64_t> firstFree{~uint64_t{0}};  // inverted, to find the greatest by a minimum
  for (int s = 0; s < interface.subdomainCount(); ++s) {
    for (long long id : presentIds[s])
      firstFree[0] = std::min(firstFree[0], ~static_cast<uint64_t>(id + 1));
    for (size_t g = 0; g < globs[s].size(); ++g)
      countByKey[globs[s][g].key] = count(received[s][g][0]) / std::max(1, count(globs[s][g].dual));
  }
  minAll(*interface.comm(), firstFree);
  const auto numbers = interface.number([&](const Glob& glob) { return countByKey[glob.key]; });
  AdaptiveConstraints result{std::vector<std::vector<Functional>>(found.size()),
                             LocalIds(found.size()), 0};
  double owned = 0;
  for (int s = 0; s < interface.subdomainCount(); ++s)
    for (int g = 0; g < count(interface.globs(s)); ++g) {
      const Glob& glob = globs[s][g];
      for (int c = 0; c < countByKey[glob.key]; ++c) {
        result.functionals[s].push_back(
            onInterface(glob, &received[s][g][0][c * glob.dual.size()]));
        result.ids[s].push_back(static_cast<long long>(~firstFree[0]) + numbers.first[s][g] + c);
        owned += glob.self == 0 ? 1 : 0;
      }
    }
  result.total = static_cast<long long>(sumAll(*interface.comm(), owned));
  return result;
}

}  // namespace

AdaptiveConstraints findAdaptiveConstraints(const Interface& interface, const Scaling& scaling,
                                            const ExactSolvers& solvers,
                                            const std::vector<SubdomainData>& subdomains,
                                            const LocalIds& presentIds, double threshold,
                                            const SubdomainLoop& forEachSubdomain) {
  const auto exact = findExactGlobs(interface, solvers);
  const ExaminedGlobs globs = examinedGlobs(interface, subdomains);
  const auto common = commonConstraints(interface, presentIds);
  std::vector<LocalVectors> byGlob(solvers.size());
  collectively(*interface.comm(), [&] {
    forEachSubdomain([&](int s) {
      const LocalStructure& structure = interface.structure(s);
      byGlob[s].resize(exact[s].size());
      if (solvers[s] == nullptr) return;
      const Vector diagonal = pick(subdomains[s].matrix->diagonal(), structure.interface);
      const DenseMatrix root = inverseRoot(*solvers[s], diagonal, subdomains[s].name);
      const DenseMatrix constraints = structure.constraintColumns();
      DenseMatrix rootOfConstraints(constraints.rows(), constraints.columns());
      multiply(1, root.block(), 'N', constraints.block(), 'N', 0, rootOfConstraints.block());
      for (size_t g = 0; g < exact[s].size(); ++g)
        if (const Glob& glob = globs[s][g]; exact[s][g] && !glob.dual.empty())
          byGlob[s][g] = describeGlob(glob, definiteBlock(*solvers[s], glob, diagonal), root,
                                      rootOfConstraints, common[s][g]);
    });
  });
  Interface::Shared messages = interface.exchange(
      [&](int s, const Glob& glob) {
        return std::exchange(byGlob[s][interface.placeOf(s, glob)], {});
      },
      Interface::To::Owner);
  collectively(*interface.comm(), [&] {
    forEachTask("Ieti::globEigenproblems", count(messages), [&](int s, int) {
      for (int g = 0; g < count(messages[s]); ++g)
        if (!messages[s][g][0].empty())
          byGlob[s][g] = solveGlob(interface, scaling, s, g, globs[s][g], std::move(messages[s][g]),
                                   threshold);
    });
  });
  return distribute(interface, globs, byGlob, presentIds);
}

}  // namespace Ieti::Details
