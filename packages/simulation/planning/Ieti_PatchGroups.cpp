#include "Ieti_PatchGroups.hpp"

namespace Ieti::Details {
namespace {

constexpr double largeInterface = 1000;

// Over the nodes on the sides of a square or cube with as many nodes.
double elongation(double nodes, double onInterface, int dimension) {
  return onInterface / (2 * dimension * std::pow(nodes, (dimension - 1.0) / dimension));
}

// Weighted by the nodes on the common side.
std::vector<Link> linksOf(const Discretization& discretization) {
  return mapped(discretization.coupling.continuous, [&](const PatchInterface& interface) {
    const IndexBox shared =
        closureOf(interface.first, discretization.spaces[interface.first.patch].size());
    return Link{interface.first.patch, interface.second.patch, 1.0 * shared.size()};
  });
}

std::vector<Group> unlessSingle(const std::vector<Group>& groups, int patches) {
  return count(groups) < patches ? groups : std::vector<Group>();
}

}  // namespace

bool isLong(double nodes, double onInterface, int dimension) {
  constexpr double longElongation = 4;
  return onInterface > largeInterface && elongation(nodes, onInterface, dimension) > longElongation;
}

std::vector<Group> groupLongPatches(const Discretization& discretization) {
  constexpr double compactElongation = 1.5, minFractionOfSide = 0.25;
  struct Shape {
    double nodes = 0, onInterface = 0;
    bool grows = false;
  };
  const int patches = discretization.domain.size(), dimension = discretization.domain.dimension();
  std::vector<Link> links = linksOf(discretization);
  std::vector<Shape> shapes(patches);
  for (const Link& link : links)
    for (int p : {link.a, link.b}) shapes[p].onInterface += link.a != link.b ? link.weight : 0;
  for (int p = 0; p < patches; ++p) {
    shapes[p].nodes = volume(discretization.spaces[p].size());
    shapes[p].grows = isLong(shapes[p].nodes, shapes[p].onInterface, dimension);
  }
  if (!anyOf(shapes, [](const Shape& shape) { return shape.grows; })) return {};
  const auto join = [&](const Link& link) {
    Shape &a = shapes[link.a], &b = shapes[link.b];
    const auto wants = [&](const Shape& shape) {
      return shape.grows && link.weight >= minFractionOfSide * shape.onInterface;
    };
    if (!wants(a) && !wants(b)) return false;
    a = {a.nodes + b.nodes, a.onInterface + b.onInterface - 2 * link.weight};
    a.grows = a.onInterface > largeInterface &&
              elongation(a.nodes, a.onInterface, dimension) > compactElongation;
    return true;
  };
  return unlessSingle(growGroups(patches, std::move(links), join), patches);
}

std::vector<Group> groupSmallPatches(const Discretization& discretization,
                                     const std::vector<PatchStatistics>& allStatistics,
                                     int workers) {
  constexpr int manyPatches = 256, groupsPerWorker = 4;
  // A greater jump within a subdomain would slow the iteration.
  constexpr double maxContrast = 10;
  struct Contents {
    double nodes, minCoefficient, stiffest;
  };
  const int patches = discretization.domain.size();
  if (patches < manyPatches) return {};
  // Measured: times hardly change between half and twice these nodes of all members, and larger
  // patches gain nothing.
  const bool plane = discretization.domain.dimension() == 2;
  const double best = plane ? 3200 : 2100, smallPatch = plane ? 400 : 130;
  std::vector<Contents> contents(patches);
  double total = 0;
  for (int p = 0; p < patches; ++p) {
    const double nodes = volume(discretization.spaces[p].size()),
                 minCoefficient = allStatistics[p].minCoefficient;
    contents[p] = {nodes <= smallPatch && minCoefficient > 0 ? nodes : HUGE_VAL, minCoefficient,
                   minCoefficient * allStatistics[p].contrast};
    total += nodes;
  }
  const double most = std::min(best, total / (groupsPerWorker * workers));
  const auto join = [&](const Link& link) {
    const Contents &a = contents[link.a], &b = contents[link.b];
    const Contents both{a.nodes + b.nodes, std::min(a.minCoefficient, b.minCoefficient),
                        std::max(a.stiffest, b.stiffest)};
    if (both.nodes > most || both.stiffest > maxContrast * both.minCoefficient) return false;
    contents[link.a] = both;
    return true;
  };
  return unlessSingle(growGroups(patches, linksOf(discretization), join), patches);
}

}  // namespace Ieti::Details
