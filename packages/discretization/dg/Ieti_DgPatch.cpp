#include "Ieti_DgPatch.hpp"

#include <unordered_map>
#include <utility>

#include "Ieti_Array.hpp"
#include "Ieti_Subspaces.hpp"

namespace Ieti::Details {
namespace {

bool isCut(const DgPatch::ArtificialNode& node) { return node.coveredFraction < wholeFraction; }

/// Gives each of the neighbours' functions its node in the flux side.
class ArtificialNodeFinder {
 public:
  explicit ArtificialNodeFinder(DgPatch& dg) : dg_(dg), numbering_(dg.discretization.numbering) {}

  int nodeFor(const Side& side, int node, int anchor) {
    const int neighbour = side.patch;
    const Index i = unflatten(node, dg_.discretization.spaces[neighbour].size());
    const EntityClass& glued = numbering_.gluedAt(neighbour, i);
    if (contains(glued.patches, dg_.patch)) noteOwnNodes(numbering_.classAt(neighbour, i));
    const std::shared_ptr<const Tie> tie = glued.holds ? tieAcross(side, i) : nullptr;
    std::vector<Known>& known = local_[numbering_.nodeAt(neighbour, i)];
    for (const auto& [local, itsTie] : known)
      if (!tie || tie->isLike(*itsTie, numbering_.turnTolerance())) return local;
    dg_.repeatsNodes = dg_.repeatsNodes || !known.empty();
    known.push_back({dg_.layout.nodes + count(dg_.artificialNodes), tie.get()});
    dg_.artificialNodes.push_back({neighbour, i, anchor, 0, false, tie});
    return known.back().local;
  }

 private:
  struct Known {
    int local;
    const Tie* tie;
  };

  std::shared_ptr<const Tie> tieAcross(const Side& side, const Index& i) const {
    const Domain& domain = dg_.discretization.domain;
    const Tie& tie = numbering_.tieAt(side.patch, i);
    const bool isPeriodic = domain.topology.kind(side) == SideKind::Periodic;
    return std::make_shared<Tie>(isPeriodic ? tie.across(domain, dg_.discretization.problem, side)
                                            : tie);
  }

  void noteOwnNodes(int entityClass) {
    if (!noted_.insert(entityClass).second) return;
    for (const Entity& entity : numbering_.entities())
      if (numbering_.classOf(dg_.patch, entity) == entityClass)
        for (const Index& i : insideOf(entity, dg_.space.size()))
          local_[numbering_.nodeAt(dg_.patch, i)].push_back(
              {flatten(i, dg_.space.size()), &numbering_.tieOf(dg_.patch, entity)});
  }

  DgPatch& dg_;
  const Numbering& numbering_;
  std::unordered_map<long long, std::vector<Known>> local_;
  std::set<int> noted_;
};

// Visits (cell, the neighbour's trace, weight in the neighbour's parameters, values) for the points
// on non-matching interfaces.
template <class Visit>
void forEachDgPoint(const DgPatch& dg, const Visit& visit) {
  NeighbourTraces neighbourSides(dg.discretization.spaces);
  std::vector<double> values;
  for (const auto& [side, cells] : dg.sides)
    for (const DgCell& cell : cells) {
      if (!cell.neighbour || dg.discretization.domain.topology.isWhole(side)) continue;
      const Trace& trace = neighbourSides.of(*cell.neighbour);
      values.resize(cell.neighbourNodes.size());
      for (const DgPoint& point : cell.points) {
        trace.evaluate(cell.neighbourFirst, point.v, values.data());
        visit(cell, trace, point.weight * cell.neighbourArea / cell.area, values);
      }
    }
}

// A function on the border between two neighbours has a fraction on each, and the larger one
// counts.
void findCoveredFractions(DgPatch& dg) {
  std::map<std::pair<int, int>, double> coveredFractions;
  const DgCell* current = nullptr;
  std::vector<std::pair<double*, double>> sums;
  forEachDgPoint(dg, [&](const DgCell& cell, const Trace& trace, double weight, auto& values) {
    if (std::exchange(current, &cell) != &cell) {
      sums.clear();
      for (int node : trace.nodes(cell.neighbourFirst))
        sums.emplace_back(&coveredFractions[{cell.neighbourNodes[sums.size()],
                                             cell.neighbour.value_or(Side()).id()}],
                          trace.integralOf(node));
    }
    for (size_t a = 0; a < sums.size(); ++a)
      *sums[a].first += weight * std::abs(values[a]) / sums[a].second;
  });
  for (const auto& [key, fraction] : coveredFractions) {
    if (key.first < dg.layout.nodes) continue;
    double& covered = dg.artificialNodes[key.first - dg.layout.nodes].coveredFraction;
    covered = std::max(covered, std::min(1.0, fraction));
  }
}

// A side may be the flux side of one interface and the neighbour in the next. Its functions that
// reach over to the second are primal. The penalty ties them to the artificial nodes beneath, which
// must then be primal too.
void markUnderCutFunctions(const DgPatch::SideCells& onSide, DgPatch& dg) {
  if (!dg.discretization.coupling.isNeighbourSide(onSide.side)) return;
  const Trace own(dg.space, onSide.side);
  std::map<int, double> coveredFractions;
  BasisValues values;
  for (const DgCell& cell : onSide.cells) {
    const std::vector<int> nodes = own.nodes(cell.first);
    for (const DgPoint& point : cell.points) {
      own.evaluate(cell.first, point.u, values.data());
      for (size_t a = 0; a < nodes.size(); ++a)
        coveredFractions[nodes[a]] += point.weight * values[a] / own.integralOf(nodes[a]);
    }
  }
  for (const DgCell& cell : onSide.cells)
    for (int node : own.nodes(cell.first))
      for (int artificial : cell.neighbourNodes)
        if (coveredFractions[node] < wholeFraction && artificial >= dg.layout.nodes)
          dg.artificialNodes[artificial - dg.layout.nodes].primal = true;
}

// On a sliver of an element, its functions are nearly dependent. A Cholesky factorization of the
// cut functions' mass matrix, from the best seen on, finds those that the others can stand in for.
void markDependent(DgPatch& dg) {
  constexpr double minPivot = 1e-4;
  if (!anyOf(dg.artificialNodes, isCut)) return;
  std::vector<int> position(dg.layout.nodes + dg.artificialNodes.size(), -1);
  auto cut =
      indicesWhere(count(dg.artificialNodes), [&](int j) { return isCut(dg.artificialNodes[j]); });
  sortBy(cut, [&](int j) { return -dg.artificialNodes[j].coveredFraction; });
  Vectors rows(cut.size());
  for (int i = 0; i < count(cut); ++i) {
    position[dg.layout.nodes + cut[i]] = i;
    rows[i].resize(i + 1);
  }
  forEachDgPoint(dg, [&](const DgCell& cell, const Trace&, double weight, auto& values) {
    for (size_t a = 0; a < values.size(); ++a)
      for (size_t b = 0; b < values.size() && position[cell.neighbourNodes[a]] >= 0; ++b)
        if (const int i = position[cell.neighbourNodes[a]], j = position[cell.neighbourNodes[b]];
            j >= 0 && j <= i)
          rows[i][j] += weight * values[a] * values[b];
  });
  for (int i = 0; i < count(cut); ++i) {
    std::vector<double>& row = rows[i];
    for (int j = 0; j < i; ++j)
      row[j] = dg.artificialNodes[cut[j]].primal
                   ? 0
                   : (row[j] - dot(row.data(), rows[j].data(), j)) / rows[j][j];
    const double pivot = row[i] - dot(row.data(), row.data(), i);
    dg.artificialNodes[cut[i]].primal = !(pivot > minPivot * row[i]);
    row[i] = std::sqrt(std::abs(pivot));
  }
}

}  // namespace

DgPatch::DgPatch(const Discretization& whole, int number)
    : discretization(whole),
      patch(number),
      space(whole.spaces[patch]),
      layout{whole.numbering.components(), volume(space.size())} {
  if (discretization.coupling.dg.empty()) return;
  ArtificialNodeFinder finder(*this);
  NeighbourTraces neighbourSides(discretization.spaces);
  for (int s = 0; s < 2 * space.dimension(); ++s) {
    const Side side{patch, s};
    std::vector<DgCell> cells = cellsOn(discretization, side);
    if (cells.empty()) continue;
    const Trace own(space, side);
    for (DgCell& cell : cells) {
      if (!cell.neighbour) continue;
      const std::vector<int> near = own.nodes(cell.first);
      cell.neighbourNodes = neighbourSides.of(*cell.neighbour).nodes(cell.neighbourFirst);
      for (int& node : cell.neighbourNodes) {
        node = finder.nodeFor(*cell.neighbour, node, near[near.size() / 2]);
        if (whole.domain.topology.isWhole(side) && node >= layout.nodes)
          artificialNodes[node - layout.nodes].coveredFraction = 1;
      }
    }
    sides.push_back({side, std::move(cells)});
  }
  layout.artificialNodes = count(artificialNodes);
  findCoveredFractions(*this);
  if (space.dimension() == 3) {
    markDependent(*this);
    return;
  }
  for (ArtificialNode& artificial : artificialNodes) artificial.primal = isCut(artificial);
  for (const SideCells& onSide : sides) markUnderCutFunctions(onSide, *this);
}

std::vector<double> DgPatch::coveredFractions() const {
  if (!anyOf(artificialNodes, isCut)) return {};
  std::vector<double> result(layout.ownSize(), 1.0);
  for (int c = 0; c < layout.components; ++c)
    for (const ArtificialNode& artificial : artificialNodes)
      result.push_back(artificial.coveredFraction);
  return result;
}

std::vector<HeldNode> DgPatch::heldNodes() const {
  std::vector<HeldNode> nodes = heldNodesOf(discretization.numbering, patch, space.size());
  for (int j = 0; j < layout.artificialNodes; ++j)
    if (const ArtificialNode& artificial = artificialNodes[j]; artificial.tie) {
      nodes.push_back(heldNodeAt(discretization.numbering, artificial.patch, artificial.index,
                                 layout.nodes + j));
      nodes.back().tie = artificial.tie.get();
    }
  return nodes;
}

bool DgPatch::hasConditions() const {
  const auto isExposed = [](const DgCell& cell) { return !cell.neighbour; };
  return anyOf(sides, [&](const SideCells& side) { return anyOf(side.cells, isExposed); });
}

void DgPatch::appendIds(std::vector<long long>& ids) const {
  for (int c = 0; c < layout.components; ++c)
    for (const ArtificialNode& artificial : artificialNodes)
      ids.push_back(discretization.numbering.idAt(artificial.patch, artificial.index, c));
}

}  // namespace Ieti::Details
