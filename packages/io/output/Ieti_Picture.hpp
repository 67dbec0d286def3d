#pragma once

#include <functional>

#include "Ieti_Canvas.hpp"
#include "Ieti_ColourScale.hpp"
#include "Ieti_Domain.hpp"
#include "Ieti_Symbols.hpp"

namespace Ieti::Details {

/// A function on a domain, or in 3D on its outer surface, with patch outlines and a colour bar.
/// Ranks draw their own patches and merge their canvases.
class SolutionPicture {
 public:
  SolutionPicture(const Domain& domain, std::string title)
      : domain_(domain), title_(std::move(title)) {}

  /// The displacement is drawn magnified, so that the largest is easy to see.
  struct Sample {
    double value = 0;
    Point displacement{};
  };
  /// `sampleAt` takes a parameter of the patch. Thin lines are drawn at the parameters of the
  /// `mesh`.
  void sample(int patch, const std::function<Sample(const Point&)>& sampleAt, const Breaks& mesh);
  /// The scale for all ranks' samples; see chooseColourScale. Collective.
  ColourScale colourScale(const Communicator& comm, bool mayCut) const;
  /// The largest among this rank's samples.
  double largestDisplacement() const;
  /// Where the value is NaN, the picture is grey.
  Canvas draw(const ColourScale& scale, double largestDisplacement) const;

  /// A patch in 2D, a boundary side in 3D.
  struct Sheet {
    int size = 0;
    std::vector<Point> points;
    std::vector<Sample> samples;
    /// The parameters of the mesh lines in its two directions.
    std::array<std::vector<double>, 2> mesh{};
  };

 private:
  const Domain& domain_;
  std::string title_;
  std::vector<Sheet> sheets_;
};

/// The patches with their numbers, and the boundary sides as patch:side; 3D from two opposite
/// corners. Where the `discontinuous` sides have a neighbour, they are marked in blue. Each of the
/// `problems` gets a row of its own, with its supports and loads.
Canvas drawGeometry(const Domain& domain, const std::vector<Side>& discontinuous,
                    std::vector<ProblemSymbols> problems);

}  // namespace Ieti::Details
