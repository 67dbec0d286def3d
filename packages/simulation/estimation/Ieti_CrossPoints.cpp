#include "Ieti_CrossPoints.hpp"

#include "Ieti_DisjointSets.hpp"
#include "Ieti_ElementGrid.hpp"

namespace Ieti::Details {
namespace {

// How many times the estimate falls short. In units of the stiff material's, the place has the
// resistance sqrt(contrast). Splines give it about 3 on any mesh, and one degree more adds about
// 1/2.
double factorFor(double contrast) {
  constexpr double ofSplines = 3, ofOneDegree = 0.5;
  return (std::sqrt(contrast) - ofSplines) / ofOneDegree;
}

}  // namespace

CrossPoints::CrossPoints(const Discretization& discretization)
    : discretization_(discretization),
      links_(linksBySide(discretization.spaces.size(), discretization.domain.topology.interfaces)) {
}

std::vector<CrossPoints::Quadrant> CrossPoints::quadrantsAcross(const Quadrant& own, int k) const {
  if (0 < own.u[k] && own.u[k] < 1)
    return {{own.patch, own.u, own.inward - 2 * own.inward[k] * unitVector(k)}};
  return mapped(links_[Side{own.patch, 2 * k + (own.u[k] == 1 ? 1 : 0)}.id()],
                [&](const SideLink& link) {
                  Quadrant other{link.patch, link.orientation(own.u), {}};
                  for (int l = 0; l < 3; ++l)
                    other.inward[link.orientation.axis[l]] =
                        link.orientation.flip[l] ? -own.inward[l] : own.inward[l];
                  const int normal = link.orientation.axis[k];
                  other.inward[normal] = other.u[normal] == 0 ? 1 : -1;
                  return other;
                });
}

// Its first member stands for the Dirichlet sides.
CrossPoints::Ring CrossPoints::ringAround(const Quadrant& start) const {
  constexpr double inset = 3 * Precision::fiveDigits, roundOff = 1e-9;
  Ring ring{{HUGE_VAL}, {}};
  std::vector<Quadrant> members{{-1, {}, {}}, start};
  for (int i = 1; i < count(members); ++i) {
    const Quadrant own = members[i];
    const PatchSpace& space = discretization_.spaces[own.patch];
    ring.moduli.push_back(discretization_.equation().materialsAt(
        space.geometry->map(own.u + inset * own.inward).x, space.label)[0]);
    for (int k = 0; k < 3; ++k) {
      if (own.inward[k] == 0) continue;
      const Side side{own.patch, 2 * k + (own.u[k] == 1 ? 1 : 0)};
      if ((own.u[k] == 0 || own.u[k] == 1) && discretization_.domain.topology.exposed(side) &&
          discretization_.problem.conditionsAt(side, own.u).fixesSome())
        ring.neighbours.push_back({0, i});
      for (const Quadrant& other : quadrantsAcross(own, k)) {
        const int j = firstWhere(members, [&](const Quadrant& known) {
          return known.patch == other.patch && known.inward == other.inward &&
                 norm(known.u - other.u) < roundOff;
        });
        if (j == count(members)) members.push_back(other);
        ring.neighbours.push_back({i, j});
      }
    }
  }
  return ring;
}

// The greatest ratio of the softer of two materials to the softest on the best way between them.
// The links are added from the stiffest on, and each set of linked members keeps its greatest
// modulus. The hidden error lies in the stiff materials, so the starting quadrant's own ratio to
// the softest limits the result.
double CrossPoints::contrastOf(Ring ring) {
  const std::vector<double>& moduli = ring.moduli;
  const auto modulusOf = [&](const std::array<int, 2>& pair) {
    return std::min(moduli[pair[0]], moduli[pair[1]]);
  };
  sortBy(ring.neighbours, [&](const std::array<int, 2>& pair) { return -modulusOf(pair); });
  DisjointSets sets(moduli.size());
  std::vector<double> greatest = moduli;
  double contrast = 1;
  for (const std::array<int, 2>& pair : ring.neighbours) {
    const int a = sets.find(pair[0]), b = sets.find(pair[1]);
    if (a == b) continue;
    contrast = std::max(contrast, std::min(greatest[a], greatest[b]) / modulusOf(pair));
    sets.unite(a, b);
    greatest[sets.find(a)] = std::max(greatest[a], greatest[b]);
  }
  const double ofStart = moduli[1];  // member 0 stands for the Dirichlet sides
  return std::min(contrast, ofStart / minOf(moduli));
}

void CrossPoints::correct(int patch, std::vector<double>& energies) const {
  constexpr double standsOut = 2;
  const int dimension = discretization_.domain.dimension();
  const ElementGrid elements(discretization_.spaces[patch]);
  const std::vector<double> given = energies;
  const auto exceedsNext = [&](Index e, int k, int step) {
    const double own = given[flatten(e, elements.size())];
    e[k] += step;
    return own > 0 && (e[k] < 0 || e[k] == elements.size()[k] ||
                       own > standsOut * given[flatten(e, elements.size())]);
  };
  const auto hasKink = [&](const Index& e, int k) {
    return k < dimension && (elements.hasKinkBelow(k, e[k]) || elements.hasKinkBelow(k, e[k] + 1))
               ? 1
               : 0;
  };
  for (const Index& e : indicesIn(elements.size()))
    if (hasKink(e, 0) + hasKink(e, 1) + hasKink(e, 2) > 1)
      for (int along = dimension == 3 ? 0 : 2; along < 3; ++along)
        for (const Index& upper : indicesIn({2, 2, 2}).layer(along, 0)) {
          const std::array<int, 2> across = directionsAcross(along);
          if (!allOf(across, [&](int k) {
                return elements.hasKinkBelow(k, e[k] + upper[k]) &&
                       exceedsNext(e, k, 1 - 2 * upper[k]);
              }))
            continue;
          const Box range = elements.rangeOf(e);
          Quadrant quadrant{patch, range.centre(), {}};
          for (int k : across) {
            quadrant.u[k] = upper[k] == 1 ? range.upper[k] : range.lower[k];
            quadrant.inward[k] = 1 - 2 * upper[k];
          }
          const int i = flatten(e, elements.size());
          energies[i] =
              std::max(energies[i], given[i] * factorFor(contrastOf(ringAround(quadrant))));
        }
}

}  // namespace Ieti::Details
