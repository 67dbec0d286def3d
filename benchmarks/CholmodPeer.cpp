// Supernodal CHOLMOD. The variants "amd" and "metis" solve the global system in that ordering;
// "patches" only factors each patch as Ieti does, in Ieti's order with the interface last.
// In heat conduction and for modes it factors once, and runs the scheme or the eigensolver that
// Ieti does.
#include <cholmod.h>
#include <Teuchos_DefaultComm.hpp>

#include "Ieti_Array.hpp"
#include "Ieti_Eigensolver.hpp"
#include "Ieti_Errors.hpp"
#include "Peer.hpp"

using namespace Ieti::Benchmarks;

namespace {

class Cholmod {
 public:
  Cholmod(const CrsMatrix& matrix, int ordering, double shift) {
    cholmod_start(&common_);
    common_.supernodal = CHOLMOD_SUPERNODAL;
    common_.nmethods = 1;
    common_.method[0].ordering = ordering;
    matrix_ = cholmod_allocate_sparse(matrix.size(), matrix.size(),
                                      (matrix.entryCount() + matrix.size()) / 2, 1, 1, -1,
                                      CHOLMOD_REAL, &common_);
    int next = 0;
    RowReader rows(matrix);
    for (int j = 0; j < matrix.size(); ++j) {
      rows.entries(j, [&](int i, double value) {
        if (i < j) return;
        static_cast<int*>(matrix_->i)[next] = i;
        static_cast<double*>(matrix_->x)[next++] = i == j ? value * (1 + shift) : value;
      });
      static_cast<int*>(matrix_->p)[j + 1] = next;
    }
  }
  Cholmod(const Cholmod&) = delete;
  Cholmod& operator=(const Cholmod&) = delete;
  ~Cholmod() {
    for (cholmod_dense*& dense : work_) cholmod_free_dense(&dense, &common_);
    cholmod_free_factor(&factor_, &common_);
    cholmod_free_sparse(&matrix_, &common_);
    cholmod_finish(&common_);
  }

  double factor() {
    factor_ = cholmod_analyze(matrix_, &common_);
    if (factor_ == nullptr || cholmod_factorize(matrix_, factor_, &common_) == 0 ||
        common_.status != CHOLMOD_OK)
      throw Ieti::Error("CHOLMOD failed");
    return common_.fl;
  }

  void solve(double* values, size_t columns = 1) {
    const size_t rows = matrix_->nrow;
    cholmod_dense loads{rows,   columns, rows * columns, rows,
                        values, nullptr, CHOLMOD_REAL,   CHOLMOD_DOUBLE};
    cholmod_solve2(CHOLMOD_A, factor_, &loads, nullptr, &work_[0], nullptr, &work_[1], &work_[2],
                   &common_);
    std::copy_n(static_cast<double*>(work_[0]->x), rows * columns, values);
  }

 private:
  cholmod_common common_{};
  cholmod_sparse* matrix_ = nullptr;
  cholmod_factor* factor_ = nullptr;
  /// The solution and two workspaces, which all solves share.
  std::array<cholmod_dense*, 3> work_{};
};

CrsMatrix inIetiOrder(const SubdomainData& subdomain) {
  std::vector<Role> roles(subdomain.ids.size());
  for (size_t i = 0; i < roles.size(); ++i)
    roles[i] = subdomain.ids[i] < 0 ? Role::Excluded : Role::Interior;
  for (int i : *subdomain.candidates) roles[i] = Role::Interface;
  EliminationOrder order = subdomain.matrix->eliminationOrder(roles);
  order.push_back(*subdomain.candidates);
  std::vector<int> position(roles.size(), -1);
  int next = 0;
  for (const auto& front : order)
    for (int i : front) position[i] = next++;
  return restrictMatrix(*subdomain.matrix, position, next);
}

// Each stage solves (K + factor M) u = f + factor M w. The clock stops while the loads are
// integrated.
PeerOutcome stepThroughTime(PeerProblem& problem, Cholmod& cholmod, PeerClock& clock) {
  const CrsMatrix mass = problem.globalMass();
  const auto stage = [&](double time, const std::vector<double>& w) {
    clock.stop();
    std::vector<double> u = problem.globalLoadAt(time), product(u.size());
    clock.start();
    mass.apply(w.data(), product.data());
    addScaled(problem.massFactor, product, u);
    cholmod.solve(u.data());
    return u;
  };
  const AnalysisOptions& analysis = *problem.analysis;
  clock.start();
  const double flops = cholmod.factor();
  std::vector<double> old(problem.size, 0.0),
      u = stage(analysis.timeStep(), times(0.5, stage(2 * analysis.timeStep() / 3, old)));
  for (int step = 2; step <= analysis.steps; ++step) {
    std::vector<double> w = times(4.0 / 3, u);
    addScaled(-1.0 / 3, old, w);
    old = std::exchange(u, stage(analysis.timeAfter(step), w));
  }
  clock.stop();
  return {u, 0, flops};
}

// For a body that is held.
PeerOutcome findModes(PeerProblem& problem, Cholmod& cholmod, PeerClock& clock) {
  const CrsMatrix mass = problem.globalMass();
  const int components = problem.components;
  const auto applyMass = [&](const double* x, double* y, int columns) {
    std::fill_n(y, static_cast<size_t>(columns) * problem.size, 0.0);
    for (int i = 0; i < mass.size(); ++i)
      for (size_t first = 0; first < static_cast<size_t>(columns) * problem.size;
           first += problem.size) {
        std::array<double, 3> sum{};
        mass.forEachInRow(i, [&](int j, double value) {
          for (int c = 0; c < 3 && c < components; ++c)
            sum[c] += value * x[first + components * j + c];
        });
        std::copy_n(sum.begin(), components, y + first + components * i);
      }
  };
  PeerOutcome outcome;
  const auto applyInverse = [&](const double* x, double* y, int columns, double) {
    applyMass(x, y, columns);
    cholmod.solve(y, columns);
    outcome.iterations += columns;
  };
  const MapPtr map = contiguousMap(Teuchos::DefaultComm<int>::getComm(), problem.size);
  clock.start();
  outcome.flops = cholmod.factor();
  outcome.eigenvalues =
      eigenpairsByInversion({map, applyMass, applyInverse}, problem.analysis->modes, usualBlockSize,
                            problem.tolerance)
          .values;
  clock.stop();
  return outcome;
}

}  // namespace

int main(int argc, char** argv) {
  return runPeer(
      argc, argv, [](PeerProblem& problem, const std::string& variant, PeerClock& clock) {
        PeerOutcome outcome;
        if (variant == "patches") {
          std::vector<std::unique_ptr<Cholmod>> kept;  // a solver needs all factors at once
          for (const SubdomainData& subdomain : problem.subdomains) {
            kept.push_back(
                std::make_unique<Cholmod>(inIetiOrder(subdomain), CHOLMOD_NATURAL, 1e-6));
            clock.start();
            outcome.flops += kept.back()->factor();
            clock.stop();
          }
          return outcome;
        }
        Cholmod cholmod(problem.globalMatrix(), variant == "amd" ? CHOLMOD_AMD : CHOLMOD_METIS, 0);
        for (SubdomainData& subdomain : problem.subdomains) subdomain.matrix.reset();
        if (problem.analysis->type == AnalysisType::Transient)
          return stepThroughTime(problem, cholmod, clock);
        if (problem.analysis->type == AnalysisType::Modes)
          return findModes(problem, cholmod, clock);
        outcome.solution = problem.globalLoad();
        clock.start();
        outcome.flops = cholmod.factor();
        cholmod.solve(outcome.solution.data());
        clock.stop();
        return outcome;
      });
}
