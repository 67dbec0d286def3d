#include <dlfcn.h>

#include <Teuchos_DefaultMpiComm.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <filesystem>
#include <numeric>

#include "Ieti_AssembledSolver.hpp"
#include "Ieti_Collective.hpp"
#include "Ieti_Compatibility.hpp"
#include "Ieti_CrsMatrix.hpp"
#include "Ieti_MueLuModule.hpp"
#include "Ieti_ProcessState.hpp"
#include "Ieti_ResidualCriterion.hpp"
#include "Ieti_SparseSolver.hpp"
#include "Ieti_Text.hpp"
#include "Ieti_TpetraAssembly.hpp"

namespace Ieti::Details {
namespace {

// The module lies beside this library.
std::string modulePath() {
  Dl_info library{};
  if (dladdr(reinterpret_cast<void*>(&hasMultigrid), &library) == 0) return "";
  return std::filesystem::path(library.dli_fname).replace_filename(IETI_MUELU_MODULE).string();
}

// This rank's rows are its one subdomain, with an empty row for each column that others own.
Teuchos::RCP<const Operator> invertByGathering(const Tpetra::CrsMatrix<>& matrix) {
  const MapPtr rowMap = matrix.getRowMap(), columnMap = matrix.getColMap();
  const int owned = static_cast<int>(localSize(*rowMap));
  std::vector<long long> ids = idsOf(*rowMap);
  std::vector<int> indexOfColumn(localSize(*columnMap));
  for (int j = 0; j < count(indexOfColumn); ++j) {
    indexOfColumn[j] = rowMap->getLocalElement(columnMap->getGlobalElement(j));
    if (indexOfColumn[j] >= 0) continue;
    indexOfColumn[j] = count(ids);
    ids.push_back(columnMap->getGlobalElement(j));
  }
  CrsMatrix rows;
  const auto local = matrix.getLocalMatrixHost();
  for (int i = 0; i < count(ids); ++i) {
    for (int k = 0; i < owned && k < local.rowConst(i).length; ++k)
      rows.add(indexOfColumn[local.rowConst(i).colidx(k)], local.rowConst(i).value(k));
    rows.closeRow();
  }
  const std::shared_ptr<AssembledSolver> solver =
      makeGatheredSolver(rowMap->getComm(), {ids}, choleskyName, "the coarse problem");
  solver->factor({&rows});
  return makeOperator(rowMap, [solver, owned, size = ids.size()](const double* b, double* x) {
    LocalVectors values{std::vector<double>(size, 0.0)};
    std::copy_n(b, owned, values[0].begin());
    solver->solve(values);
    std::copy_n(values[0].begin(), owned, x);
  });
}

Teuchos::RCP<Operator> makeMultigridCycle(const Teuchos::RCP<Operator>& matrix) {
  const KeptProcessState kept;
  void* entry = nullptr;
  collectively(*matrix->getDomainMap()->getComm(), [&] {
    void* module = dlopen(modulePath().c_str(), RTLD_LAZY | RTLD_GLOBAL);  // stays loaded
    if (module != nullptr) entry = dlsym(module, "ietiCreateMueLu");
    if (entry == nullptr) throw Error(concat("cannot load MueLu: ", dlerror()));
  });
  Teuchos::RCP<Operator> cycle;
  try {
    reinterpret_cast<decltype(&ietiCreateMueLu)>(entry)(matrix, invertByGathering, cycle);
  } catch (const std::logic_error& error) {
    // MueLu's verdicts follow from reductions, so all ranks throw.
    throw Error("MueLu failed on the coarse problem: " + lastLine(error.what()));
  }
  return cycle;
}

// MueLu takes every communicator for one of MPI's.
CommPtr mpiCommFor(const CommPtr& comm) {
  if (dynamic_cast<const Teuchos::MpiComm<int>*>(comm.get()) != nullptr) return comm;
  if (!mpiIsRunning())
    refuse(
        "Solver/Coarse Solver/Type: MueLu needs MPI, which is not initialized; take Direct or "
        "BDDC");
  return Teuchos::rcp(new Teuchos::MpiComm<int>(MPI_COMM_SELF));
}

class MultigridSolver final : public AssembledSolver {
 public:
  MultigridSolver(const CommPtr& comm, LocalIds ids, bool exact)
      : ids_(std::move(ids)), exact_(exact) {
    // MueLu wants consecutive rows.
    const Transfer byId(oneToOneMap(comm, ids_), ids_);
    std::vector<double> rows(byId.size());
    std::iota(rows.begin(), rows.end(), static_cast<double>(sumBefore(*comm, byId.size())));
    const LocalVectors localRows = byId.restricted(rows.data());
    for (size_t s = 0; s < ids_.size(); ++s)
      ids_[s].assign(localRows[s].begin(), localRows[s].end());
    transfer_ = std::make_unique<Transfer>(contiguousMap(comm, rows.size()), ids_);
  }

  const Transfer& transfer() const override { return *transfer_; }

  void factor(const std::vector<const LocalMatrix*>& matrices) override {
    matrix_ = assembleTpetra(*transfer_, ids_, matrices);
    cycle_ = makeMultigridCycle(matrix_);
  }

  void solveAssembled(double* x, int columns) const override {
    for (int j = 0; j < columns; ++j) solveColumn(x + static_cast<size_t>(j) * transfer_->size());
  }

 private:
  void solveColumn(double* x) const {
    if (!exact_) return applyOperator(*cycle_, x, x);
    const auto system = makeOperatorSystem(
        {transfer_->map(), [&](const double* in, double* out) { applyOperator(*matrix_, in, out); },
         [&](const double* in, double* out) { applyOperator(*cycle_, in, out); }});
    LocalVectors values{std::vector<double>(x, x + transfer_->size())};
    solveCoarseToRoundOff(*system, "MueLu", values, 1);
    std::copy(values[0].begin(), values[0].end(), x);
  }

  LocalIds ids_;
  bool exact_;
  std::unique_ptr<Transfer> transfer_;
  Teuchos::RCP<Operator> matrix_, cycle_;
};

}  // namespace

bool hasMultigrid() {
  std::error_code ignored;
  return std::filesystem::exists(modulePath(), ignored);
}

std::unique_ptr<AssembledSolver> makeMultigridSolver(const CommPtr& comm, LocalIds ids,
                                                     bool exact) {
  return std::make_unique<MultigridSolver>(mpiCommFor(comm), std::move(ids), exact);
}

}  // namespace Ieti::Details
