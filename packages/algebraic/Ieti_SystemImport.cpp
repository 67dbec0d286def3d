#include "Ieti_SystemImport.hpp"

#include <Tpetra_MultiVector.hpp>

#include "Ieti_Compatibility.hpp"
#include "Ieti_ElementSubdomains.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

// The fastest on triangles and tetrahedra of degree 1 and 2; see docs/applications.md.
int usualNodesPerSubdomain(int dimension) { return dimension == 2 ? 4000 : 800; }

int columnsOf(const Teuchos::RCP<const MultiVector>& vectors) {
  return vectors.is_null() ? 0 : static_cast<int>(vectors->getNumVectors());
}

void checkHints(const Communicator& comm, const UnassembledSystem& system) {
  requireSame(comm, "the system's unknownsPerNode", concat(system.unknownsPerNode));
  requireSame(comm, "the number of the system's coordinates",
              concat(columnsOf(system.coordinates)));
  requireSame(comm, "the number of the system's nullSpace vectors",
              concat(columnsOf(system.nullSpace)));
  collectively(comm, [&] {
    const std::string where = concat("rank ", comm.getRank(), ": ");
    const size_t size = localSize(*system.map);
    if (system.unknownsPerNode < 1 || size % system.unknownsPerNode != 0)
      refuse(where, "the map has ", size, " entries, which are no nodes of ",
             system.unknownsPerNode, " unknowns");
    if (!system.coordinates.is_null() &&
        system.coordinates->getLocalLength() * system.unknownsPerNode != size)
      refuse(where, "the map has ", size / system.unknownsPerNode,
             " nodes, but the coordinates have ", system.coordinates->getLocalLength(), " rows");
    for (GlobalOrdinal id : system.dirichletIds)
      if (id < 0) refuse(where, "the Dirichlet id ", id, " is negative");
  });
}

}  // namespace

void checkMap(const Communicator& comm, const MapPtr& map, const std::string& name) {
  collectively(comm, [&] {
    if (map.is_null()) refuse(name, " is null on rank ", comm.getRank());
    if (map->getComm()->getSize() != comm.getSize() || map->getComm()->getRank() != comm.getRank())
      refuse(name, " has another communicator than the solver");
  });
  if (!map->isOneToOne()) refuse(name, " is not one-to-one");
}

std::optional<int> dimensionOf(const Communicator& comm, const UnassembledSystem& system) {
  const auto columns = static_cast<int>(maxAll(comm, columnsOf(system.coordinates)));
  return columns == 0 ? std::nullopt : std::optional(std::clamp(columns, 2, 3));
}

std::shared_ptr<const ReducedProblem> importSystem(const CommPtr& comm,
                                                   const UnassembledSystem& system, int dimension,
                                                   int subdomainSize) {
  checkMap(*comm, system.map, "the system's map");
  checkHints(*comm, system);
  const StoredMatrices& stored = StoredMatrices::of(system);
  std::vector<GivenSubdomain> given;
  collectively(*comm, [&] {
    const std::string where = concat("rank ", comm->getRank());
    if (!stored.fault.empty()) refuse(where, ": ", stored.fault);
    if (subdomainSize == 0)
      subdomainSize = system.unknownsPerNode * usualNodesPerSubdomain(dimension);
    given = subdomainsOfElements(stored, system.unknownsPerNode, subdomainSize, where);
    for (size_t m = 0; m < stored.matrices.size(); ++m)
      given.push_back(importSubdomain(stored.matrices[m], concat("matrix ", m, " of ", where)));
  });
  if (maxAll(*comm, count(given)) == 0)
    refuse(
        "the system has no elements and no matrix on any rank. An assembled matrix is not enough "
        "for IETI-DP or BDDC: call addElement, or addMatrix before the ranks are summed");
  const std::vector<long long> fixed(system.dirichletIds.begin(), system.dirichletIds.end());
  const ReducedProblem::Hints hints{system.map, fixed, nullModesOf(*comm, system)};
  return std::make_shared<ReducedProblem>(comm, std::move(given), hints);
}

}  // namespace Ieti::Details
