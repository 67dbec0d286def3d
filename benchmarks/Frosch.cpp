#include "Frosch.hpp"

#include <Stratimikos_FROSch_def.hpp>

void enableFrosch(Stratimikos::DefaultLinearSolverBuilder& builder) {
  using Map = Tpetra::Map<>;
  Stratimikos::enableFROSch<Map::local_ordinal_type, Map::global_ordinal_type, Map::node_type>(
      builder);
}
