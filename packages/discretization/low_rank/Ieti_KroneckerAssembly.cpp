#include "Ieti_KroneckerAssembly.hpp"

#include "Ieti_CoefficientLines.hpp"
#include "Ieti_Kernel.hpp"
#include "Ieti_PairTable.hpp"
#include "Ieti_SeparableApproximation.hpp"

namespace Ieti::Details {
namespace {

using Derivative = KroneckerMatrix::Derivative;
using Batch = KroneckerMatrix::Batch;

// A turn of the directions keeps the sign of the Jacobian.
Index turned(const Index& i, int turn) { return {i[turn], i[(turn + 1) % 3], i[(turn + 2) % 3]}; }

TensorBasis turned(const TensorBasis& basis, int turn) {
  return {basis[turn], basis[(turn + 1) % 3], basis[(turn + 2) % 3]};
}

Patch turned(const Patch& patch, int turn) {
  Patch result = patch;
  result.basis = turned(patch.basis, turn);
  for (const Index& i : indicesIn(patch.size())) {
    const int from = flatten(i, patch.size()), to = flatten(turned(i, turn), result.size());
    result.points[to] = patch.points[from];
    if (patch.rational()) result.weights[to] = patch.weights[from];
  }
  return result;
}

PatchSpace turned(PatchSpace space, const Patch& turnedPatch, int turn) {
  space.geometry = &turnedPatch;
  space.iterate.reset();
  space.basis = turned(space.basis, turn);
  return space;
}

/// A patch with one of its directions as that of the lines.
struct Candidate {
  Candidate(const PatchSpace& given, const Equation& equation, double tolerance, int by)
      : turn(by),
        patch(turned(*given.geometry, turn)),
        space(turned(given, patch, turn)),
        lines(space, equation, tolerance),
        components(equation.components) {}

  /// The operations of a term, over those of one without padding to whole registers.
  double padding(int lanes) const {
    return static_cast<double>(roundUp(space.size()[1], lanes)) / space.size()[1];
  }
  // A stencil streams 8 (degree + 1) bytes for each (2 degree + 1)^2 products of a term, so the
  // number of terms that is as fast grows with the degree. Its factor is about 16 with AVX-512, and
  // was measured as 10 with AVX2. A scalar problem bears 16 there too, since it takes so few
  // iterations that the cheaper assembly decides. A stencil takes as much memory as
  // (2 degree + 1) * length terms, of which at least half shall be saved.
  int termLimit(int lanes) const {
    const int degree = space.highestDegree();
    const double factor = std::min(16.0, (components == 1 ? 4 : 2.5) * lanes),
                 even = std::min(factor * (degree + 1) / padding(lanes),
                                 (2 * degree + 1) * space.size()[1] / 2.0);
    return static_cast<int>(even * components * components);
  }

  int turn;
  Patch patch;
  PatchSpace space;
  CoefficientLines lines;
  int components;
};

// The greatest change of the logarithm of the weights along a control polygon.
double variationOfWeights(const Patch& patch, int k) {
  const Index size = patch.size();
  const int stride = strideOf(size, k);
  return maxOver(indicesIn(size).layer(k, 0), [&](const Index& start) {
    const double* weight = &patch.weights[flatten(start, size)];
    double variation = 0;
    for (int step = 1; step < size[k]; ++step, weight += stride)
      variation += std::abs(std::log(weight[stride] / *weight));
    return variation;
  });
}

// In a rational space the fitted terms act on u W, which has slopes even where u has none. Their
// errors thus count for more where W varies across a thin direction, or within a stiff region.
// Returns by how much, or infinity if that cannot be told.
double amplificationOfErrors(const PatchSpace& space, const Equation& equation) {
  if (!space.rational) return 1;
  if (!space.hasConstants() || (equation.mayJump() && !equation.isUniform(space.label)))
    return HUGE_VAL;
  const Patch& patch = *space.geometry;
  const std::vector<double> lengths = lengthsOf(patch);
  double amplification = 1;
  for (int k = 0; k < 3; ++k)
    amplification += std::pow(variationOfWeights(patch, k) * maxOf(lengths) / lengths[k], 2);
  return amplification * patchStatistics(space, equation, false).contrast;
}

std::unique_ptr<Candidate> cheapestCandidate(const PatchSpace& space, const Equation& equation,
                                             double tolerance, int lanes) {
  // Below this, the coefficients' own round-off would have to be fitted.
  constexpr double finest = 1e-13;
  std::unique_ptr<Candidate> best;
  if (!kernelsRunOnHost || space.dimension() < 3) return best;
  // A function of an iterate seldom has a low rank, and the iterate has not been turned.
  if (equation.depends(OnSolution, space.label)) return best;
  tolerance /= amplificationOfErrors(space, equation);
  if (!(tolerance >= finest)) return best;
  double least = HUGE_VAL;
  for (int turn : {2, 1, 0}) {
    auto candidate = std::make_unique<Candidate>(space, equation, tolerance, turn);
    const double most =
        std::min<double>(candidate->termLimit(lanes), least / candidate->padding(lanes) - 1);
    if (!candidate->lines.learn(static_cast<int>(most))) continue;
    least = candidate->lines.termCount() * candidate->padding(lanes);
    best = std::move(candidate);
  }
  return best;
}

/// Turns the fitted coefficients into planes and bands, for packWidth terms at a time.
class BatchWriter {
 public:
  BatchWriter(const QuadratureGrid& grid, double tolerance, KroneckerMatrix& matrix)
      : grid_(grid),
        matrix_(matrix),
        tolerance_(tolerance),
        size_(grid.space.size()),
        degree_(grid.space.highestDegree()),
        pairs_{pairsOf(0, -degree_), pairsOf(1, -degree_), pairsOf(2, 0)} {}

  void write(const CoefficientFamily& family) {
    for (int first = 0; first < family.basis.rank(); first += packWidth) {
      const int terms = std::min(packWidth, family.basis.rank() - first),
                own = matrix_.batchCount();
      fill(family, first, false,
           matrix_.addBatch(family.test, family.trial, family.ofTrial, terms,
                            family.symmetric() ? own : own + 1));
      if (!family.symmetric())
        fill(family, first, true,
             matrix_.addBatch(family.trial, family.test, family.ofTest, terms, own));
    }
  }

 private:
  static int combinationOf(bool test, bool trial, bool transposed) {
    return transposed ? 2 * trial + test : 2 * test + trial;
  }

  // Each function with those from `lowest` to the degree after it.
  PairTable pairsOf(int k, int lowest) const {
    PairTable table(grid_.tables[k], size_[k] * (degree_ + 1 - lowest));
    for (int i = 0; i < size_[k]; ++i)
      for (int j = i + lowest; j <= i + degree_; ++j) table.add(i, j);
    return table;
  }

  /// For one function of direction 0: by combination, point of direction 2, offset and term.
  struct Sums {
    int points, offsets;
    Array<double> values;
    std::array<bool, combinations> used{};

    double* at(int combination, int q2, int offset0) {
      return &values[(static_cast<size_t>(combination * points + q2) * offsets + offset0) *
                     packWidth];
    }
  };
  static constexpr int atOnce = CoefficientFamily::linesAtOnce, wide = atOnce * packWidth;

  void fill(const CoefficientFamily& family, int first, bool transposed, Batch& batch) const {
    for (int term = 0; term < batch.terms; ++term)
      batch.errorWithout.push_back(family.basis.errorWithout(first + term) / tolerance_);
    fillBands(family, first, transposed, batch);
    const int points = roundUp(grid_.size[2], atOnce), offsets = roundUp(2 * degree_ + 1, atOnce);
    const size_t size = static_cast<size_t>(combinations) * points * offsets * packWidth;
    std::vector<Sums> sums(laneCount(), {points, offsets, Array<double>(size, 0.0)});
    const Sources sources = sourcesOf(family, first / packWidth, transposed);
    forEachTask("Ieti::planes", size_[0], [&](int i0, int lane) {
      for (int along2 = 0; along2 < combinations; ++along2)
        if (!sources[along2].empty()) sumDirection0(sources[along2], along2, i0, sums[lane]);
      for (int i2 = 0; i2 < size_[2]; ++i2)
        for (int offset2 = 0; offset2 <= degree_; ++offset2)
          sumDirection2(sums[lane], i0, i2, offset2, batch);
    });
  }

  /// The coefficients of one member of a family, and its derivatives in direction 0.
  struct Source {
    const double* factors;
    int combination;
  };
  /// The members by their derivatives in direction 2.
  using Sources = std::array<std::vector<Source>, combinations>;

  Sources sourcesOf(const CoefficientFamily& family, int block, bool transposed) const {
    Sources sources;
    for (const auto& [a, b, slot] : family.members)
      sources[combinationOf(a == 2, b == 2, transposed)].push_back(
          {&family.factors[family.offsetOf(grid_, block, slot, 0)],
           combinationOf(a == 0, b == 0, transposed)});
    return sources;
  }

  void sumDirection0(const std::vector<Source>& sources, int along2, int i0, Sums& sums) const {
    const PairView pairs = pairs_[0].view();
    sums.used[along2] = true;
    for (int q2 = 0; q2 < sums.points; q2 += atOnce)
      for (int offset0 = 0; offset0 <= 2 * degree_; ++offset0) {
        Pack<wide> sum;
        for (const auto& [factors, along0] : sources)
          pairs.contract(i0 * (2 * degree_ + 1) + offset0, along0, factors + q2 * packWidth,
                         static_cast<size_t>(sums.points) * packWidth, sum);
        double lines[wide];
        sum.store(lines);
        for (int k = 0; k < atOnce; ++k)
          std::memcpy(sums.at(along2, q2 + k, offset0), lines + k * packWidth,
                      packWidth * sizeof(double));
      }
  }

  void sumDirection2(Sums& sums, int i0, int i2, int offset2, Batch& batch) const {
    const PairView pairs = pairs_[2].view();
    const int width = 2 * degree_ + 1;
    const size_t row = (static_cast<size_t>(i2) * size_[0] + i0) * (degree_ + 1) + offset2;
    double* out = &batch.planes[row * width * batch.terms];
    for (int offset0 = 0; offset0 < width; offset0 += atOnce) {
      Pack<wide> sum;
      for (int c = 0; c < combinations; ++c)
        if (sums.used[c])
          pairs.contract(i2 * (degree_ + 1) + offset2, c, sums.at(c, 0, offset0),
                         static_cast<size_t>(sums.offsets) * packWidth, sum);
      double entries[wide];
      sum.store(entries);
      for (int k = 0; k < std::min(atOnce, width - offset0); ++k)
        out = std::copy_n(entries + k * packWidth, batch.terms, out);
    }
  }

  // A row that annihilates constants multiplies differences by its sums from the right.
  void fillBands(const CoefficientFamily& family, int first, bool transposed, Batch& batch) const {
    Array<double> functions(static_cast<size_t>(grid_.size[1]) * packWidth, 0.0);
    for (int term = 0; term < batch.terms; ++term)
      for (int q = 0; q < grid_.size[1]; ++q)
        functions[q * packWidth + term] = family.basis.function(first + term)[q];
    const int combination = combinationOf(family.ofTest == Derivative::AlongLine,
                                          family.ofTrial == Derivative::AlongLine, transposed);
    const bool differenced = batch.derivative == Derivative::AlongLine;
    for (int i = 0; i < size_[1]; ++i) {
      Pack<packWidth> sum;
      const int lowest = std::max(0, i - degree_) + (differenced ? 1 : 0);
      for (int j = std::min(size_[1] - 1, i + degree_); j >= lowest; --j) {
        if (!differenced) sum = {};
        pairs_[1].view().contract(i * (2 * degree_ + 1) + j - i + degree_, combination,
                                  functions.data(), packWidth, sum);
        double entries[packWidth];
        sum.store(entries);
        for (int term = 0; term < batch.terms; ++term)
          batch.bands[((i - j + degree_) * batch.terms + term) * matrix_.lineLength() + j] =
              entries[term];
      }
    }
  }

  const QuadratureGrid& grid_;
  KroneckerMatrix& matrix_;
  double tolerance_;
  Index size_;
  int degree_;
  std::array<PairTable, 3> pairs_;
};

/// The densities of the loads and of the reaction, by component; empty where there is none.
struct Densities {
  Densities(const QuadratureGrid& grid, const Equation& equation) {
    for (int c = 0; c < equation.components; ++c) {
      loads.emplace_back(equation.load[c]->uniformValue(grid.space.label) == 0.0 ? 0
                                                                                 : grid.points());
      reactions.emplace_back(equation.hasReaction() ? grid.points() : 0);
    }
  }

  void store(const Chunk& chunk, const Candidate& candidate, const Equation& equation) {
    for (int c = 0; c < equation.components; ++c) {
      candidate.lines.part(c, c).storeReaction(chunk, reactions[c].data());
      if (!loads[c].empty()) storeLoad(chunk, candidate.space, *equation.load[c], loads[c].data());
    }
  }

  void integrate(const QuadratureGrid& grid, const std::vector<double>& weights,
                 PatchSystem<KroneckerMatrix>& system) const {
    KroneckerMatrix& matrix = *system.stiffness;
    const Index size = grid.space.size();
    const auto addIntegrals = [&](const Array<double>& density, double* byNode) {
      std::vector<double> integrals(volume(size), 0.0);
      grid.integrate(density.data(), integrals.data());
      for (const Index& i : indicesIn(size)) {
        const int node = matrix.nodeAt(i);
        byNode[node] += (weights.empty() ? 1 : weights[node]) * integrals[flatten(i, size)];
      }
    };
    system.load.assign(matrix.size(), 0.0);
    for (int c = 0; c < count(loads); ++c) {
      if (!loads[c].empty()) addIntegrals(loads[c], &system.load[c * volume(size)]);
      if (!reactions[c].empty()) addIntegrals(reactions[c], matrix.rowSums(c, c).data());
    }
  }

  std::vector<Array<double>> loads, reactions;
};

}  // namespace

std::optional<PatchSystem<KroneckerMatrix>> assembleKronecker(const PatchSpace& space,
                                                              const Equation& equation,
                                                              double tolerance, int lanes) {
  constexpr int maxPasses = 3;
  const std::unique_ptr<Candidate> candidate = cheapestCandidate(space, equation, tolerance, lanes);
  if (!candidate) return std::nullopt;
  const QuadratureGrid grid(candidate->space, space.assemblyPoints);
  Densities densities(grid, equation);
  ChunkTally tally(candidate->space);
  bool fits = candidate->lines.fit(grid, [&](const Chunk& chunk) {
    tally.add(chunk);
    densities.store(chunk, *candidate, equation);
  });
  tally.refuseLargeFold();
  for (int passes = 1; !fits; ++passes) {
    if (passes == maxPasses || !candidate->lines.learnRejectedLines(candidate->termLimit(lanes)))
      return std::nullopt;
    fits = candidate->lines.fit(grid, [](const Chunk&) {});
  }
  auto matrix = std::make_unique<KroneckerMatrix>(candidate->space.size(), candidate->turn,
                                                  space.highestDegree(), equation.components);
  PatchSystem<KroneckerMatrix> system{
      std::move(matrix), {}, tally.minCoefficient(), tally.measure()};
  const std::vector<double> weights = space.weights();
  system.stiffness->setWeights(weights);
  BatchWriter writer(grid, candidate->lines.tolerance(), *system.stiffness);
  for (const CoefficientFamily& family : candidate->lines.families()) writer.write(family);
  densities.integrate(grid, weights, system);
  return system;
}

KroneckerSize predictKroneckerSize(const PatchSpace& space, const Equation& equation,
                                   double tolerance) {
  const std::unique_ptr<Candidate> candidate =
      cheapestCandidate(space, equation, tolerance, registerWidth);
  if (!candidate) return {};
  const Index size = candidate->space.size();
  const double degree = space.highestDegree(), width = 2 * degree + 1,
               terms = candidate->lines.termCount(), plane = 1.0 * size[0] * size[2],
               line = roundUp(size[1], registerWidth);
  // With fewer terms than this in a batch, the kernel waits for its additions.
  constexpr int fewestTerms = 3;
  const int busyTerms = sumOver(candidate->lines.families(), [&](const CoefficientFamily& family) {
    const int rank = family.basis.rank();
    return (family.symmetric() ? 1 : 2) * (rank > 0 ? std::max(rank, fewestTerms) : 0);
  });
  return {sizeof(double) * terms * width * ((degree + 1) * plane + line),
          2 * busyTerms * width * (width + 1) * plane * line};
}

}  // namespace Ieti::Details
