#include <Tpetra_MultiVector.hpp>
#include <Tpetra_Operator.hpp>

#include "Ieti_Interface.hpp"
#include "Ieti_Operators.hpp"
#include "Support.hpp"

namespace Ieti::Testing {

// Two subdomains on each rank form a chain. Neighbours share two ids, and all share the id 0.
TEST(Interface, GlobsFollowFromTheIds) {
  const int links = 2 * world()->getSize();
  std::vector<SubdomainData> subdomains(2);
  for (int s = 0; s < 2; ++s) {
    const long long first = 10LL * (2 * world()->getRank() + s + 1);
    subdomains[s].ids = {first + 11, first + 10, first + 5, -1, 0, first, first + 1};
  }
  const Interface interface(world(), subdomains);
  EXPECT_EQ(interface.transfer().globalSize(), 1 + 2 * (links - 1));
  LocalVectors ids = mapped(subdomains, [](const SubdomainData& s) {
    return std::vector<double>(s.ids.begin(), s.ids.end());
  });
  LocalVectors sums = interface.interfaceParts(ids);
  interface.transfer().sumOverSharers(sums);
  for (int s = 0; s < 2; ++s) {
    const LocalStructure& structure = interface.structure(s);
    EXPECT_EQ(structure.roles[2], Role::Interior);
    EXPECT_EQ(structure.roles[3], Role::Excluded);
    for (const Glob& glob : interface.globs(s)) {
      EXPECT_EQ(glob.multiplicity(), glob.key == 0 ? links : 2);
      for (int k : glob.positions) EXPECT_EQ(sums[s][k], 2 * ids[s][structure.interface[k]]);
    }
  }
}

TEST(Interface, AnOperatorMayOverwriteItsInput) {
  const MapPtr map = contiguousMap(world(), 2);
  const auto swap = makeOperator(map, [](const double* x, double* y) { y[0] = x[1], y[1] = x[0]; });
  const auto x = toMultiVector(map, {{1, 2}}), y = toMultiVector(map, {{NAN, NAN}});
  swap->apply(*x, *y);
  expectValues(ownedColumn(*y, 0), {2, 1}, 0);
  swap->apply(*x, *y, Teuchos::NO_TRANS, 2, 1);
  expectValues(ownedColumn(*y, 0), {6, 3}, 0);
  swap->apply(*x, *x);
  expectValues(ownedColumn(*x, 0), {2, 1}, 0);
}

}  // namespace Ieti::Testing
