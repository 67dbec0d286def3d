#include "Ieti_SparseSolver.hpp"

#include <Amesos2.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <Tpetra_MultiVector.hpp>

#include "Ieti_Amesos2Cholesky.hpp"
#include "Ieti_CrsMatrix.hpp"
#include "Ieti_ProcessState.hpp"
#include "Ieti_Text.hpp"
#include "Ieti_TpetraMatrix.hpp"

namespace Ieti::Details {
namespace {

class OwnBackend final : public SchurCholesky {
 public:
  OwnBackend(const LocalMatrix& matrix, const Splitting& splitting)
      : loan_{matrix.size(), &matrix, &splitting, nullptr, {}} {
    {
      static std::mutex mutex;  // SolverCore's constructor looks up Teuchos' global timers
      const std::lock_guard<std::mutex> lock(mutex);
      solver_.emplace(Teuchos::rcpFromRef(loan_));
    }
    solver_->symbolicFactorization();
  }

  void setSchurComplement(const Block& schur) override { loan_.schur = schur; }
  const Multifrontal& factorization() const override { return solver_->factorization(); }

  void factor(const LocalMatrix& matrix, Array<double>& workspace) override {
    loan_.matrix = &matrix;
    loan_.workspace = &workspace;
    solver_->numericFactorization();
  }

  void solve(double* x, int columns) const override {
    Block block = asBlock(x, loan_.size, columns);
    solver_->solve(&block, &block);
  }

 private:
  MatrixLoan loan_;
  std::optional<Amesos2Cholesky<MatrixLoan, Block>> solver_;
};

class InstalledBackend final : public SparseSolver {
 public:
  InstalledBackend(std::string type, const std::vector<Role>& roles) : type_(std::move(type)) {
    unknowns_ = indicesWhere(count(roles), [&](int i) { return roles[i] == Role::Interior; });
    target_ = positionsIn(unknowns_, roles.size());
    constexpr int maxDenseRows = 46340;  // its square is the most that an int counts
    if (type_ == "LAPACK" && count(unknowns_) > maxDenseRows)
      refuse("Solver/Local Solver/Type: LAPACK is dense and takes at most ", maxDenseRows,
             " rows, but a matrix has ", count(unknowns_));
  }

  void factor(const LocalMatrix& matrix, Array<double>&) override {
    if (unknowns_.empty()) return;
    const CrsMatrix block = restrictMatrix(matrix, target_, count(unknowns_));
    const auto tpetra = toTpetra(block);
    if (solver_.is_null())
      solver_ = Amesos2::create<Tpetra::CrsMatrix<>, Tpetra::MultiVector<>>(type_, tpetra);
    else
      solver_->setA(tpetra, Amesos2::SYMBFACT);
    x_ = Teuchos::rcp(new Tpetra::MultiVector<>(tpetra->getRowMap(), 1));
    b_ = Teuchos::rcp(new Tpetra::MultiVector<>(tpetra->getRowMap(), 1));
    try {
      const KeptProcessState kept;  // many of Amesos2's solvers order with METIS
      solver_->numericFactorization();
    } catch (const std::bad_alloc&) {
      throw;
    } catch (const std::exception& error) {
      throw Error(concat(type_, " failed, perhaps since the matrix is singular or indefinite: ",
                         lastLine(error.what())));
    }
    checkRegular(block.diagonal());
  }

  void solve(double* x, int columns) const override {
    if (unknowns_.empty()) return;
    if (b_->getNumVectors() != static_cast<size_t>(columns))
      for (auto* vectors : {&x_, &b_})
        *vectors = Teuchos::rcp(new Tpetra::MultiVector<>(b_->getMap(), columns));
    const Block all = asBlock(x, count(target_), columns);
    {
      const auto b = b_->getLocalViewHost(Tpetra::Access::OverwriteAll);
      for (int j = 0; j < columns; ++j)
        for (size_t k = 0; k < unknowns_.size(); ++k) b(k, j) = all(unknowns_[k], j);
    }
    solver_->solve(x_.get(), b_.get());
    const auto solution = x_->getLocalViewHost(Tpetra::Access::ReadOnly);
    for (int j = 0; j < columns; ++j)
      for (size_t k = 0; k < unknowns_.size(); ++k) all(unknowns_[k], j) = solution(k, j);
  }

 private:
  // LU goes through a pivot that is only round-off; the size of one solution gives it away.
  void checkRegular(const std::vector<double>& diagonal) const {
    std::vector<double> x(target_.size(), 0.0);
    for (size_t k = 0; k < unknowns_.size(); ++k)
      x[unknowns_[k]] = std::sqrt(std::abs(diagonal[k]));
    solve(x.data(), 1);
    for (size_t k = 0; k < unknowns_.size(); ++k)
      if (!(std::abs(x[unknowns_[k]]) * std::sqrt(std::abs(diagonal[k])) < 1e14))
        throwNotPositiveDefinite();
  }

  std::string type_;
  std::vector<int> target_, unknowns_;
  Teuchos::RCP<Amesos2::Solver<Tpetra::CrsMatrix<>, Tpetra::MultiVector<>>> solver_;
  mutable Teuchos::RCP<Tpetra::MultiVector<>> x_, b_;
};

}  // namespace

std::unique_ptr<SchurCholesky> makeSchurCholesky(const LocalMatrix& matrix,
                                                 const Splitting& splitting) {
  return std::make_unique<OwnBackend>(matrix, splitting);
}

std::unique_ptr<SparseSolver> makeSparseSolver(const std::string& type, const LocalMatrix& matrix,
                                               const std::vector<Role>& roles) {
  if (type == choleskyName) return makeSchurCholesky(matrix, {roles, {}});
  return std::make_unique<InstalledBackend>(type, roles);
}

std::vector<std::string> amesos2SolverNames() {
  return {"KLU2",       "Basker",       "ShyLUBasker", "Tacho",  "SuperLU",
          "SuperLU_MT", "SuperLU_DIST", "PardisoMKL",  "CssMKL", "Umfpack",
          "MUMPS",      "STRUMPACK",    "Cholmod",     "LAPACK", "cuSOLVER"};
}

std::string obstacleToSolver(const std::string& type) {
  if (!Amesos2::query(type)) return "this Trilinos' Amesos2 was built without it";
  if (type == "Tacho" && !tachoIsUsable)
    return "before Trilinos 14, Amesos2 leaves it uninitialized, and it crashes on large matrices";
  CrsMatrix one;
  one.add(0, 1);
  one.closeRow();
  try {
    Amesos2::create<Tpetra::CrsMatrix<>, Tpetra::MultiVector<>>(type, toTpetra(one));
  } catch (const std::exception& error) {  // such as for Tpetra's index types
    return "Amesos2 cannot create it: " + lastLine(error.what());
  }
  return "";
}

bool takesSaddlePoints(const std::string& type) {
  return type == "KLU2" || type == "SuperLU" || type == "Umfpack" || type == "LAPACK";
}

bool isThreadSafe([[maybe_unused]] const std::string& type) {
#if defined(HAVE_AMESOS2_TIMERS) || defined(TEUCHOS_DEBUG)
  return false;  // these builds keep global records of timers and reference counts
#else
  return type == choleskyName;
#endif
}

}  // namespace Ieti::Details
