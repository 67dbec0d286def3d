// Level 3: a Q1 finite element code for -laplace u = 2 pi^2 sin(pi x) sin(pi y) on the unit square.
// It hands Ieti its subdomain matrices, and then uses BDDC on its own assembled matrix.
#include <BelosPseudoBlockCGSolMgr.hpp>
#include <BelosTpetraAdapter.hpp>
#include <Ieti.hpp>
#include <Teuchos_CommHelpers.hpp>
#include <Tpetra_Core.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <iostream>
#include <map>

namespace {

constexpr int blocks = 4, cellsPerBlock = 16, cells = blocks * cellsPerBlock, inner = cells - 1;
const double pi = std::acos(-1.0), h = 1.0 / cells;

// Nodes on the boundary are fixed, and have no id.
Ieti::GlobalOrdinal nodeId(int i, int j) {
  return std::min(i, j) == 0 || std::max(i, j) == cells ? -1 : i - 1 + inner * (j - 1);
}

double exact(Ieti::GlobalOrdinal id) {
  const auto i = id % inner + 1, j = id / inner + 1;
  return std::sin(pi * h * static_cast<double>(i)) * std::sin(pi * h * static_cast<double>(j));
}

void assembleBlock(int block, Ieti::Subdomain& subdomain, std::vector<double>& load) {
  std::map<Ieti::GlobalOrdinal, int> localIndex;
  std::vector<std::vector<std::pair<int, double>>> rows;
  const auto indexOf = [&](Ieti::GlobalOrdinal id) {
    if (localIndex.emplace(id, static_cast<int>(rows.size())).second) {
      subdomain.globalIds.push_back(id);
      rows.emplace_back();
      load.push_back(0);
    }
    return localIndex[id];
  };
  for (int cell = 0; cell < cellsPerBlock * cellsPerBlock; ++cell) {
    const int i = block % blocks * cellsPerBlock + cell % cellsPerBlock,
              j = block / blocks * cellsPerBlock + cell / cellsPerBlock;
    const std::array ids{nodeId(i, j), nodeId(i + 1, j), nodeId(i + 1, j + 1), nodeId(i, j + 1)};
    for (int a = 0; a < 4; ++a) {
      if (ids[a] < 0) continue;
      const int row = indexOf(ids[a]);
      load[row] += h * h / 4 * 2 * pi * pi * exact(ids[a]);
      for (int b = 0; b < 4; ++b) {
        if (ids[b] < 0) continue;
        const int column = indexOf(ids[b]);
        rows[row].emplace_back(column, (a == b ? 4 : (a + b) % 2 == 1 ? -1 : -2) / 6.0);
      }
    }
  }
  subdomain.rowOffsets = {0};
  for (const auto& row : rows) {
    for (const auto& [column, value] : row) {  // Ieti sums repeated columns
      subdomain.columns.push_back(column);
      subdomain.values.push_back(value);
    }
    subdomain.rowOffsets.push_back(subdomain.columns.size());
  }
}

// The iterations that CG with BDDC needs on the application's own Tpetra::CrsMatrix.
int solveAssembled(Ieti::Solver& solver, const std::vector<Ieti::Subdomain>& subdomains) {
  const auto map = Teuchos::rcp(
      new Ieti::Map(Tpetra::global_size_t{inner} * inner, 0, Tpetra::getDefaultComm()));
  const auto matrix = Teuchos::rcp(new Tpetra::CrsMatrix<>(map, 16));
  for (const Ieti::Subdomain& s : subdomains)
    for (size_t row = 0; row < s.globalIds.size(); ++row)
      for (size_t k = s.rowOffsets[row]; k < s.rowOffsets[row + 1]; ++k)
        matrix->insertGlobalValues(s.globalIds[row], 1, &s.values[k], &s.globalIds[s.columns[k]]);
  matrix->fillComplete();

  const auto x = Teuchos::rcp(new Ieti::MultiVector(map, 1)),
             b = Teuchos::rcp(new Ieti::MultiVector(map, 1));
  b->randomize();
  const auto problem = Teuchos::rcp(
      new Belos::LinearProblem<double, Ieti::MultiVector, Ieti::Operator>(matrix, x, b));
  problem->setLeftPrec(solver.getBddcPreconditioner(map));
  problem->setProblem();
  Belos::PseudoBlockCGSolMgr<double, Ieti::MultiVector, Ieti::Operator> cg(
      problem, Teuchos::parameterList());
  cg.solve();
  return cg.getNumIters();
}

}  // namespace

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard guard(&argc, &argv);
  Ieti::useSingleThreadedBlas();
  const auto comm = Tpetra::getDefaultComm();

  std::vector<Ieti::Subdomain> subdomains;
  Ieti::SubdomainVectors loads, solutions;
  for (int block = comm->getRank(); block < blocks * blocks; block += comm->getSize())
    assembleBlock(block, subdomains.emplace_back(), loads.emplace_back());

  Ieti::Solver solver(comm);
  solver.setParameters(Teuchos::ParameterList().set("Dimension", 2));
  solver.setSubdomains(subdomains);
  solver.initialize();
  solver.compute();
  const Ieti::SolveStatus status = solver.solve(loads, solutions)[0];

  double localError = 0, error = 0;
  for (size_t s = 0; s < subdomains.size(); ++s)
    for (size_t i = 0; i < solutions[s].size(); ++i) {
      const double here = std::abs(solutions[s][i] - exact(subdomains[s].globalIds[i]));
      localError = std::isnan(here) ? HUGE_VAL : std::max(localError, here);
    }
  Teuchos::reduceAll(*comm, Teuchos::REDUCE_MAX, localError, Teuchos::outArg(error));
  const int iterations = solveAssembled(solver, subdomains);
  if (comm->getRank() == 0)
    std::cout << "FETI-DP: nodal error " << error << " after " << status.iterations
              << " iterations\nBDDC on the assembled matrix: " << iterations << " iterations\n";
  return status.converged && error < 3 * h * h && iterations < 15 ? 0 : 1;
}
