#include "Ieti_AdaptiveConstraints.hpp"

#include <cstring>
#include <numeric>

#include "Ieti_Collective.hpp"
#include "Ieti_Errors.hpp"
#include "Ieti_GlobEigenproblem.hpp"
#include "Ieti_Tasks.hpp"

namespace Ieti::Details {
namespace {

using Vector = std::vector<double>;

// X with X^T X = (S + shift diag K)^-1. The shift makes a floating S definite, whatever its kernel,
// and caps the eigenvalues far above any threshold. It is the least that round-off allows.
DenseMatrix inverseRoot(const ExactLocalSolver& solver, const LocalStructure& structure,
                        const SubdomainData& subdomain) {
  std::vector<int> all(structure.interface.size());
  std::iota(all.begin(), all.end(), 0);
  const Vector diagonal = subdomain.matrix->diagonal();
  for (double shift : {1e-12, 1e-10, 1e-8, 1e-6, 1e-4}) {
    DenseMatrix root = solver.schurBlock(all);
    for (int k : all) root(k, k) += shift * diagonal[structure.interface[k]];
    if (!factorCholesky(root.block())) continue;
    invertTriangular(root.block());
    return root;
  }
  throw Error(subdomain.name + ": the matrix is singular or indefinite");
}

// A subdomain's message to a glob's owner: the number of its constraints, the bits of their ids,
// S_GG, and the compliance of the dual unknowns and all those constraints.
Vector describeGlob(const Glob& glob, const ExactLocalSolver& solver, const DenseMatrix& root,
                    const DenseMatrix& rootOfConstraints, const std::vector<long long>& ids) {
  const int n = count(glob.dual);
  DenseMatrix columns(root.rows(), n + count(ids));
  for (int k = 0; k < n; ++k)
    std::copy_n(root.column(glob.dual[k]), root.rows(), columns.column(k));
  std::copy(rootOfConstraints.column(0), rootOfConstraints.column(count(ids)), columns.column(n));
  Vector message(1 + ids.size(), static_cast<double>(ids.size()));
  if (!ids.empty()) std::memcpy(&message[1], ids.data(), ids.size() * sizeof(double));
  const auto append = [&](const DenseMatrix& m) {
    message.insert(message.end(), m.column(0), m.column(m.columns()));
  };
  append(solver.schurBlock(glob.dual));
  append(gramOf(columns.block()));
  return message;
}

std::vector<long long> idsIn(const Vector& message) {
  std::vector<long long> ids(static_cast<size_t>(message[0]));
  if (!ids.empty()) std::memcpy(ids.data(), &message[1], ids.size() * sizeof(double));
  return ids;
}

std::vector<long long> commonIds(const std::vector<Vector>& messages) {
  std::vector<long long> common = idsIn(messages[0]);
  for (const Vector& message : messages) {
    const std::vector<long long> ids = idsIn(message);
    const auto isMissing = [&](long long id) {
      return std::find(ids.begin(), ids.end(), id) == ids.end();
    };
    common.erase(std::remove_if(common.begin(), common.end(), isMissing), common.end());
  }
  return common;
}

GlobSharer readSharer(const Vector& message, int n, const std::vector<long long>& common) {
  const std::vector<long long> ids = idsIn(message);
  std::vector<int> kept(n);
  std::iota(kept.begin(), kept.end(), 0);
  for (long long id : common)
    kept.push_back(n + static_cast<int>(std::find(ids.begin(), ids.end(), id) - ids.begin()));
  const Block stiffness = asBlock(&message[1 + ids.size()], n, n),
              compliance = asBlock(stiffness.column(n), n + count(ids), n + count(ids));
  GlobSharer sharer{DenseMatrix(count(kept), count(kept)), DenseMatrix(n, n), {}};
  std::copy(stiffness.column(0), stiffness.column(n), sharer.stiffness.column(0));
  for (int j = 0; j < count(kept); ++j)
    for (int i = 0; i < count(kept); ++i) sharer.compliance(i, j) = compliance(kept[i], kept[j]);
  return sharer;
}

// The constraints that have no unknowns but the glob's dual ones, as weights on those.
std::vector<Vector> constraintsWithin(const Glob& glob, const LocalStructure& structure) {
  std::vector<int> placeOf(structure.interface.size(), -1);
  for (int k = 0; k < count(glob.dual); ++k) placeOf[glob.dual[k]] = k;
  std::vector<Vector> within;
  for (const auto& [indices, weights] : structure.constraints) {
    if (std::any_of(indices.begin(), indices.end(), [&](int i) { return placeOf[i] < 0; }))
      continue;
    Vector& dense = within.emplace_back(glob.dual.size(), 0.0);
    for (size_t k = 0; k < indices.size(); ++k) dense[placeOf[indices[k]]] = weights[k];
  }
  return within;
}

// The new constraints of a glob that subdomain s owns, one after the other.
Vector solveGlob(const Interface& interface, const Scaling& scaling, int s, int g,
                 std::vector<Vector> messages, double threshold) {
  const Glob& glob = interface.globs(s)[g];
  const std::vector<long long> common = commonIds(messages);
  std::vector<GlobSharer> sharers;
  for (int t = 0; t < glob.multiplicity(); ++t) {
    sharers.push_back(readSharer(std::exchange(messages[t], {}), count(glob.dual), common));
    if (!scaling.isDense()) sharers.back().weights = scaling.diagonal(s, g, t);
  }
  Vector joined;
  for (const Vector& weights : findGlobConstraints(
           std::move(sharers), constraintsWithin(glob, interface.structure(s)), threshold))
    joined.insert(joined.end(), weights.begin(), weights.end());
  return joined;
}

Functional onInterface(const Glob& glob, const double* weights) {
  std::vector<int> order(glob.dual.size());
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(), [&](int a, int b) { return glob.dual[a] < glob.dual[b]; });
  Functional functional;
  for (int k : order) {
    functional.indices.push_back(glob.dual[k]);
    functional.weights.push_back(weights[k]);
  }
  return functional;
}

// Hands the owners' findings to all sharers, under ids that follow on the present ones.
AdaptiveConstraints distribute(const Interface& interface, std::vector<LocalVectors>& found,
                               const LocalIds& presentIds) {
  const Interface::Shared received = interface.share(
      [&](int s, const Glob& glob) { return std::move(found[s][interface.indexOf(s, glob)]); });
  std::map<long long, long long> countByKey;
  std::vector<uint64_t> firstFree{~uint64_t{0}};  // inverted, to find the greatest by a minimum
  for (int s = 0; s < interface.subdomainCount(); ++s) {
    for (long long id : presentIds[s])
      firstFree[0] = std::min(firstFree[0], ~static_cast<uint64_t>(id + 1));
    for (const Glob& glob : interface.globs(s))
      countByKey[glob.key] =
          count(received[s][interface.indexOf(s, glob)][0]) / std::max(1, count(glob.dual));
  }
  minAll(*interface.comm(), firstFree);
  const auto numbers = interface.number([&](const Glob& glob) { return countByKey[glob.key]; });
  AdaptiveConstraints result{std::vector<std::vector<Functional>>(found.size()),
                             LocalIds(found.size()), 0};
  double owned = 0;
  for (int s = 0; s < interface.subdomainCount(); ++s)
    for (int g = 0; g < count(interface.globs(s)); ++g) {
      const Glob& glob = interface.globs(s)[g];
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
  std::vector<LocalVectors> byGlob(solvers.size());
  collectively(*interface.comm(), [&] {
    forEachSubdomain([&](int s) {
      const LocalStructure& structure = interface.structure(s);
      byGlob[s].resize(exact[s].size());
      if (solvers[s] == nullptr) return;
      const DenseMatrix root = inverseRoot(*solvers[s], structure, subdomains[s]);
      DenseMatrix constraints(root.rows(), structure.primalSize()), rootOfConstraints = constraints;
      for (int c = 0; c < structure.primalSize(); ++c)
        structure.constraints[c].addTo(constraints.column(c), 1);
      multiply(1, root.block(), 'N', constraints.block(), 'N', 0, rootOfConstraints.block());
      for (size_t g = 0; g < exact[s].size(); ++g)
        if (const Glob& glob = interface.globs(s)[g]; exact[s][g] && !glob.dual.empty())
          byGlob[s][g] = describeGlob(glob, *solvers[s], root, rootOfConstraints, presentIds[s]);
    });
  });
  Interface::Shared messages = interface.share(
      [&](int s, const Glob& glob) {
        return std::exchange(byGlob[s][interface.indexOf(s, glob)], {});
      },
      Interface::To::Owner);
  collectively(*interface.comm(), [&] {
    forEachTask("Ieti::globEigenproblems", count(messages), [&](int s, int) {
      for (int g = 0; g < count(messages[s]); ++g)
        if (!messages[s][g][0].empty())
          byGlob[s][g] = solveGlob(interface, scaling, s, g, std::move(messages[s][g]), threshold);
    });
  });
  return distribute(interface, byGlob, presentIds);
}

}  // namespace Ieti::Details
