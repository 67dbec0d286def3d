#include "Ieti_BelosSolvers.hpp"

#include <BelosBiCGStabSolMgr.hpp>
#include <BelosBlockCGSolMgr.hpp>
#include <BelosMinresSolMgr.hpp>
#include <BelosPseudoBlockCGSolMgr.hpp>
#include <BelosPseudoBlockGmresSolMgr.hpp>
#include <BelosTFQMRSolMgr.hpp>

#include "Ieti_Krylov.hpp"

namespace Ieti::Details {
namespace {

template <class Manager>
Teuchos::RCP<BelosManager> create() {
  return Teuchos::rcp(new Manager());
}

const std::array<std::pair<const char*, Teuchos::RCP<BelosManager> (*)()>, 6> solvers{
    {{"CG", create<Belos::PseudoBlockCGSolMgr<Scalar, MultiVector, Operator>>},
     {"Block CG", create<Belos::BlockCGSolMgr<Scalar, MultiVector, Operator>>},
     {"GMRES", create<Belos::PseudoBlockGmresSolMgr<Scalar, MultiVector, Operator>>},
     {"MINRES", create<Belos::MinresSolMgr<Scalar, MultiVector, Operator>>},
     {"BiCGStab", create<Belos::BiCGStabSolMgr<Scalar, MultiVector, Operator>>},
     {"TFQMR", create<Belos::TFQMRSolMgr<Scalar, MultiVector, Operator>>}}};

}  // namespace

std::vector<std::string> krylovMethods() {
  std::vector<std::string> names(solvers.size());
  std::transform(solvers.begin(), solvers.end(), names.begin(),
                 [](const auto& solver) { return solver.first; });
  return names;
}

Teuchos::RCP<BelosManager> createBelosManager(const std::string& method,
                                              const Teuchos::ParameterList& parameters) {
  auto manager = std::find_if(solvers.begin(), solvers.end(), [&](const auto& solver) {
                   return method == solver.first;
                 })->second();
  manager->setParameters(Teuchos::rcp(new ParameterList(parameters)));
  return manager;
}

}  // namespace Ieti::Details
