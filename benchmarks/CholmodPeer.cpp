// Supernodal CHOLMOD. The variants "amd" and "metis" solve the global system in that ordering;
// "patches" only factors each patch as Ieti does, in Ieti's order with the interface last.
#include <cholmod.h>

#include "Ieti_Array.hpp"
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

  void solve(std::vector<double>& values) {
    cholmod_dense load{values.size(), 1,       values.size(), values.size(),
                       values.data(), nullptr, CHOLMOD_REAL,  CHOLMOD_DOUBLE};
    cholmod_dense* solution = cholmod_solve(CHOLMOD_A, factor_, &load, &common_);
    std::copy_n(static_cast<double*>(solution->x), values.size(), values.begin());
    cholmod_free_dense(&solution, &common_);
  }

 private:
  cholmod_common common_{};
  cholmod_sparse* matrix_ = nullptr;
  cholmod_factor* factor_ = nullptr;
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
        outcome.solution = problem.globalLoad();
        clock.start();
        outcome.flops = cholmod.factor();
        cholmod.solve(outcome.solution);
        clock.stop();
        return outcome;
      });
}
