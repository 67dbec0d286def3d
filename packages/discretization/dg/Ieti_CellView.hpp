#pragma once

#include <functional>

#include "Ieti_CellValues.hpp"
#include "Ieti_CoupledMatrix.hpp"
#include "Ieti_ElementFlux.hpp"

namespace Ieti::Details {

/// A vector at each of a cell's points.
using PointVectors = std::vector<Point>;

/// One cell, with all that its terms need. t(u) is the flux, and [u] the jump.
struct CellView {
  /// A block of the matrix, and its factor.
  struct Block {
    int test, trial;
    double factor = 1;
  };

  int points() const { return count(cell.points); }
  /// The quadrature weights in the side's parameters, per unit of which the flux is given.
  std::vector<double> weights() const;

  PointVectors jumpsOf(const std::vector<double>& u) const;
  PointVectors fluxOf(const std::vector<double>& u) const;
  PointVectors fluxOffset() const;
  /// The integral of jump . (penalty jump - 2 flux), for a u that has been divided by `unit`.
  double penaltyEnergy(const PointVectors& jumpsAtPoints, const std::vector<double>& u,
                       double unit) const;

  /// These add the sums over the points of weight * vector . [v], and of weight * vector . t(v).
  void addTimesJumps(const std::vector<double>& weights, const PointVectors& vectors,
                     std::vector<double>& load) const;
  void addTimesFluxes(const std::vector<double>& weights, const PointVectors& vectors,
                      std::vector<double>& load) const;
  /// These add the terms weight * [u] [v], and - weight * (t(u) [v] + t(v) [u]), to some blocks.
  void addMassTerms(const std::vector<double>& weights, const std::vector<Block>& blocks,
                    HalfMatrix& matrix) const;
  void addFluxTerms(const std::vector<double>& weights, const std::vector<Block>& blocks,
                    HalfMatrix& matrix) const;

  const PatchLayout& layout;
  const Side& side;
  const DgCell& cell;
  const CellJumps& jumps;
  /// These two are set only if the cell is penalized. The second has, for each point, the factors
  /// that interpolate the flux there.
  const ElementFlux& flux;
  const std::vector<double>& lagrange;
};

enum class Cells { All, Exposed, WithNeighbour };
/// See ElementFlux::offsetAt. Its thermal part needs the temperature, which only loads have.
enum class FluxOffset { Without, With };

void forEachCell(const DgPatch& dg, Cells which, FluxOffset offset,
                 const std::function<void(const CellView&)>& visit);

}  // namespace Ieti::Details
