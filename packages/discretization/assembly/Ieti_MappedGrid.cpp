#include "Ieti_MappedGrid.hpp"

#include "Ieti_Kernel.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

constexpr int chunkPoints = kernelsRunOnHost ? 1024 : 1 << 20;
constexpr int arraysPerChunk = 9 * 4 + 9 + 3 + maxMaterials;

Chunk layOut(const QuadratureGrid& grid, int firstLine, int lines, Array<double>& memory) {
  Chunk chunk{};
  chunk.firstLine = firstLine;
  chunk.lines = lines;
  chunk.length = grid.size[1];
  chunk.size = lines * chunk.length;
  chunk.offset = static_cast<size_t>(firstLine) * chunk.length;
  const size_t stride =
      chunk.size + packWidth;  // off a power of two, to spread over the cache sets
  double* next = scratch(memory, arraysPerChunk * stride);
  const auto take = [&] { return std::exchange(next, next + stride); };
  for (Jet* jet : {&chunk.x[0], &chunk.x[1], &chunk.x[2], &chunk.weight, &chunk.spare[0],
                   &chunk.spare[1], &chunk.spare[2], &chunk.spare[3], &chunk.iterate})
    *jet = {take(), {take(), take(), take()}};
  for (auto& row : chunk.cofactor)
    for (double*& entry : row) entry = take();
  chunk.determinant = take();
  chunk.quadratureWeight = take();
  chunk.values = take();
  for (double*& material : chunk.materials) material = take();
  return chunk;
}

KOKKOS_FORCEINLINE_FUNCTION void crossProduct(const Register* a, const Register* b,
                                              Register* result) {
  for (int i = 0; i < 3; ++i)
    result[i] = a[(i + 1) % 3] * b[(i + 2) % 3] - a[(i + 2) % 3] * b[(i + 1) % 3];
}

template <int Dim>
KOKKOS_FORCEINLINE_FUNCTION void storeCofactors(const Chunk& c, int q,
                                                const Register (&jacobian)[3][3]) {
  Register determinant{};
  for (int k = 0; k < Dim; ++k)
    for (int i = 0; i < Dim; ++i) {
      const int i1 = (i + 1) % Dim, i2 = (i + 2) % 3, k1 = (k + 1) % Dim, k2 = (k + 2) % 3;
      const Register cofactor =
          Dim == 2 ? (i == k ? jacobian[i1][k1] : -jacobian[i1][k1])
                   : jacobian[i1][k1] * jacobian[i2][k2] - jacobian[i1][k2] * jacobian[i2][k1];
      storeAt(c.cofactor[k][i] + q, cofactor);
      if (k == 0) determinant += cofactor * jacobian[i][0];
    }
  storeAt(c.determinant + q, determinant);
}

KOKKOS_FORCEINLINE_FUNCTION void storeSurfaceCofactors(const Chunk& c, int q,
                                                       const Register (&jacobian)[3][3]) {
  constexpr double tiny = 1e-300;  // leaves the normal zero on a collapsed side
  const Register first[3] = {jacobian[0][0], jacobian[1][0], jacobian[2][0]},
                 second[3] = {jacobian[0][1], jacobian[1][1], jacobian[2][1]};
  Register rows[3][3];
  Register* normal = rows[2];
  crossProduct(first, second, normal);
  const Register area = squareRoots(normal[0] * normal[0] + normal[1] * normal[1] +
                                    normal[2] * normal[2]),
                 inverse = 1.0 / (area + tiny);
  for (int i = 0; i < 3; ++i) normal[i] *= inverse;
  crossProduct(second, normal, rows[0]);
  crossProduct(normal, first, rows[1]);
  for (int k = 0; k < 3; ++k)
    for (int i = 0; i < 3; ++i) storeAt(c.cofactor[k][i] + q, rows[k][i]);
  storeAt(c.determinant + q, area);
}

// By coordinate, a number whose addition and subtraction round the last few bits away. A point on a
// line of symmetry then lies exactly on it, and a formula such as x < 0 does not go by round-off,
// which differs between processors.
Point roundersFor(const Patch& patch) {
  constexpr int noisyBits = 4;
  const Box box = patch.boundingBox();
  Point rounders{};
  for (int k = 0; k < 3; ++k)
    if (const double extent = box.upper[k] - box.lower[k]; extent > 0)
      rounders[k] = std::ldexp(1.0, std::ilogb(extent) + noisyBits);
  return rounders;
}

// From homogeneous coordinates relative to `origin` to the map, its cofactors and determinant.
template <int Dim, int Coordinates>
void finishGeometry(const QuadratureGrid& grid, const Chunk& chunk, const Point& origin,
                    const Point& rounders) {
  const bool rational = grid.space.geometry->rational();
  const double *w0 = grid.rules[0].weights.data(), *w1 = grid.rules[1].weights.data(),
               *w2 = grid.rules[2].weights.data();
  const int points0 = grid.size[0];
  const Kokkos::Array<double, 3> shift{{origin[0], origin[1], origin[2]}},
      rounder{{rounders[0], rounders[1], rounders[2]}};
  launch(
      "Ieti::geometry", chunk.lines, KOKKOS_LAMBDA(int line) {
        const Chunk c = chunk;
        const double lineWeight =
            w0[(c.firstLine + line) % points0] * w2[(c.firstLine + line) / points0];
        for (int q1 = 0; q1 < c.length; q1 += registerWidth) {
          const int q = line * c.length + q1;
          Register jacobian[3][3] = {}, inverseWeight{};
          if (rational) inverseWeight = 1.0 / registerAt(c.weight.value + q);
          for (int i = 0; i < Coordinates; ++i) {
            Register x = registerAt(c.x[i].value + q);
            if (rational) x *= inverseWeight;
            for (int k = 0; k < Dim; ++k) {
              Register& entry = jacobian[i][k] = registerAt(c.x[i].derivative[k] + q);
              if (!rational) continue;
              entry = (entry - x * registerAt(c.weight.derivative[k] + q)) * inverseWeight;
              storeAt(c.x[i].derivative[k] + q, entry);
            }
            storeAt(c.x[i].value + q, (x + shift[i] + rounder[i]) - rounder[i]);
          }
          if (Coordinates > Dim)
            storeSurfaceCofactors(c, q, jacobian);
          else
            storeCofactors<Dim>(c, q, jacobian);
          storeAt(c.quadratureWeight + q, lineWeight * registerAt(w1 + q1));
        }
      });
}

// From the numerator and its parametric derivatives to the function and its gradient in space.
template <int Dim, int Coordinates>
void storeSpatialGradient(const Chunk& chunk, const Jet& jet, bool rational) {
  launch(
      "Ieti::gradient", chunk.lines, KOKKOS_LAMBDA(int line) {
        const Chunk c = chunk;
        for (int q = line * c.length; q < (line + 1) * c.length; q += registerWidth) {
          Register u = registerAt(jet.value + q), scale = 1.0 / registerAt(c.determinant + q),
                   slope[Dim];
          if (rational) {
            storeAt(jet.value + q, u /= registerAt(c.weight.value + q));
            scale /= registerAt(c.weight.value + q);
          }
          for (int k = 0; k < Dim; ++k) {
            slope[k] = registerAt(jet.derivative[k] + q);
            if (rational) slope[k] -= u * registerAt(c.weight.derivative[k] + q);
          }
          for (int i = 0; i < Coordinates; ++i) {
            Register derivative{};
            for (int k = 0; k < Dim; ++k) derivative += slope[k] * registerAt(c.cofactor[k][i] + q);
            storeAt(jet.derivative[i] + q, scale * derivative);
          }
        }
      });
}

void weighByCircumference(const Chunk& chunk) {
  constexpr double fullTurn = 2 * pi;
  launch(
      "Ieti::circumference", chunk.size,
      KOKKOS_LAMBDA(int q) { chunk.quadratureWeight[q] *= fullTurn * chunk.x[0].value[q]; });
}

// Turns the determinant and the cofactors round within a fold, which keeps the gradients and makes
// every measure positive. A point on the crease itself would have infinite gradients, so the
// determinant stays above a small part of the product of the tangents' lengths.
void turnFoldsOver(const PatchSpace& space, Chunk& chunk) {
  constexpr double minSine = 1e-7;
  for (int q = 0; q < chunk.size; ++q) {
    const double determinant = space.sign * chunk.determinant[q];
    double squares = 1;
    for (int k = 0; k < space.dimension(); ++k) {
      Point tangent{};
      for (int i = 0; i < space.coordinates(); ++i) tangent[i] = chunk.x[i].derivative[k][q];
      squares *= dot(tangent, tangent);
    }
    chunk.determinant[q] =
        space.sign * std::max(std::abs(determinant), minSine * std::sqrt(squares));
    if (chunk.determinant[q] == 0)
      refuse(space.geometry->place, ": the Jacobian of patch ", space.label, " vanishes near ",
             pointText(PointBlock::at(chunk.points(space).x, q), space.coordinates()));
    if (determinant >= 0) continue;
    chunk.foldMeasure -= determinant * chunk.quadratureWeight[q];
    chunk.foldPoint = q;
    for (int k = 0; k < space.dimension(); ++k)
      for (int i = 0; i < space.dimension(); ++i) chunk.cofactor[k][i][q] *= -1;
  }
}

// Turns each line of `size` coefficients into `length` values and as many derivatives. It stands
// here because nvcc allows no device lambda in a constructor.
void expandLines(const BasisView b, int lines, int size, int length, const double* in,
                 double* out) {
  launch(
      "Ieti::expandSpline", lines, KOKKOS_LAMBDA(int line) {
        for (int q = 0; q < length; ++q) {
          const double* c = in + static_cast<size_t>(line) * size + b.first[q];
          double value = 0, derivative = 0;
          for (int a = 0; a < b.width; ++a) {
            value += c[a] * b.table[0][q * b.width + a];
            derivative += c[a] * b.table[1][q * b.width + a];
          }
          out[2 * static_cast<size_t>(line) * length + q] = value;
          out[(2 * static_cast<size_t>(line) + 1) * length + q] = derivative;
        }
      });
}

struct ExpandedSpline {
  BasisView b0, b2;
  int points0, functions0, length;
  const double* expanded;
};

/// For one function of direction 0 and a part of a line: the spline's value, and its derivatives in
/// the directions 1 and 2.
template <int Length>
struct PartialJet {
  double value[Length], along1[Length], along2[Length];
};

template <int Length>
KOKKOS_FORCEINLINE_FUNCTION void sumDirection2(const ExpandedSpline& spline, int i0, int q2,
                                               int start, int size, PartialJet<Length>& sums) {
  const BasisView& b2 = spline.b2;
  const size_t length = spline.length, perLayer = 2 * length * spline.functions0;
  const double *values = b2.table[0] + q2 * b2.width, *slopes = b2.table[1] + q2 * b2.width,
               *lines = spline.expanded + (b2.first[q2] - b2.first[0]) * perLayer +
                        2 * length * (i0 - spline.b0.first[0]) + start;
  for (int q = 0; q < size; q += registerWidth) {
    Register value{}, along1{}, along2{};
    const double* line = lines + q;
    for (int a2 = 0; a2 < b2.width; ++a2, line += perLayer) {
      value += values[a2] * registerAt(line);
      along1 += values[a2] * registerAt(line + length);
      along2 += slopes[a2] * registerAt(line);
    }
    storeAt(sums.value + q, value);
    storeAt(sums.along1 + q, along1);
    storeAt(sums.along2 + q, along2);
  }
}

// Writes `size` points of the line with this q0, from position `start` of the result on.
template <int Width, int Length>
KOKKOS_FORCEINLINE_FUNCTION void sumDirection0(const ExpandedSpline& spline, int q0,
                                               const PartialJet<Length>* sums, int start, int size,
                                               const Jet& result) {
  const int width = Width > 0 ? Width : spline.b0.width;
  // The compiler would reload the tables after each store, but keeps these copies in registers.
  double values[Width > 0 ? Width : maxDegree + 1], slopes[Width > 0 ? Width : maxDegree + 1];
  for (int a0 = 0; a0 < width; ++a0) {
    values[a0] = spline.b0.table[0][q0 * width + a0];
    slopes[a0] = spline.b0.table[1][q0 * width + a0];
  }
  for (int q = 0; q < size; q += registerWidth) {
    Register value{}, along0{}, along1{}, along2{};
    for (int a0 = 0; a0 < width; ++a0) {
      value += values[a0] * registerAt(sums[a0].value + q);
      along0 += slopes[a0] * registerAt(sums[a0].value + q);
      along1 += values[a0] * registerAt(sums[a0].along1 + q);
      along2 += values[a0] * registerAt(sums[a0].along2 + q);
    }
    storeAt(result.value + start + q, value);
    storeAt(result.derivative[0] + start + q, along0);
    storeAt(result.derivative[1] + start + q, along1);
    if (spline.b2.width > 1) storeAt(result.derivative[2] + start + q, along2);
  }
}

// How many lines, from the one at q0 on and at most `most`, have its functions in direction 0.
KOKKOS_FORCEINLINE_FUNCTION int linesWithSameFunctions(const ExpandedSpline& spline, int q0,
                                                       int most) {
  const int* first = spline.b0.first + q0;
  int lines = 1;
  while (lines < most && q0 + lines < spline.points0 && first[lines] == first[0]) ++lines;
  return lines;
}

// Lines that have the same point in direction 2 and the same functions in direction 0 share the
// sums over direction 2. `Width` is the number of those functions, or 0 for any.
template <int Width>
void evaluateLines(const ExpandedSpline& given, const Chunk& chunk, const Jet& result) {
  const int firstLine = chunk.firstLine, run = kernelsRunOnHost ? chunk.lines : 1;
  launch(
      "Ieti::evaluateSpline", chunk.lines / run, KOKKOS_LAMBDA(int item) {
        // The sums for so many points of a line stay in the L1 cache.
        constexpr int partLength = (Width > 0 ? 24 : 4) * registerWidth;
        PartialJet<partLength> sums[Width > 0 ? Width : maxDegree + 1];
        const ExpandedSpline spline = given;
        const Jet out = result;
        for (int line = item * run, lines = 0; line < (item + 1) * run; line += lines) {
          const int q0 = (firstLine + line) % spline.points0,
                    q2 = (firstLine + line) / spline.points0, first = spline.b0.first[q0];
          lines = linesWithSameFunctions(spline, q0, (item + 1) * run - line);
          for (int start = 0; start < spline.length; start += partLength) {
            const int left = spline.length - start, size = left < partLength ? left : partLength;
            for (int a0 = 0; a0 < spline.b0.width; ++a0)
              sumDirection2(spline, first + a0, q2, start, size, sums[a0]);
            for (int k = 0; k < lines; ++k)
              sumDirection0<Width>(spline, q0 + k, sums, (line + k) * spline.length + start, size,
                                   out);
          }
        }
      });
}

}  // namespace

// expanded_ holds, for each function pair (i0, i2) in reach, a line of values and one of
// derivatives.
GridSpline::GridSpline(const std::array<BasisTable, 3>& tables, const Index& size,
                       const std::function<double(int)>& coefficient)
    : tables_(tables) {
  const auto reach = [&](int k) {
    return tables[k].first.back() + tables[k].width - tables[k].first.front();
  };
  const int lines = reach(0) * reach(2), length = count(tables[1].first), size1 = size[1];
  functions0_ = reach(0);
  Array<double> gathered(static_cast<size_t>(lines) * size1);
  for (int line = 0; line < lines; ++line)
    for (int i1 = 0; i1 < size1; ++i1)
      gathered[static_cast<size_t>(line) * size1 + i1] = coefficient(flatten(
          {tables[0].first[0] + line % functions0_, i1, tables[2].first[0] + line / functions0_},
          size));
  expanded_.resize(2 * static_cast<size_t>(lines) * length);
  expandLines(tables[1].view(), lines, size1, length, gathered.data(), expanded_.data());
}

void GridSpline::evaluate(const Chunk& chunk, const Jet& result) const {
  constexpr std::array unrolled{evaluateLines<0>, evaluateLines<0>, evaluateLines<2>,
                                evaluateLines<3>, evaluateLines<4>, evaluateLines<5>};
  const int width = tables_[0].width;
  unrolled[width < count(unrolled) ? width : 0](
      {tables_[0].view(), tables_[2].view(), count(tables_[0].first), functions0_, chunk.length,
       expanded_.data()},
      chunk, result);
}

void moveIntoSpace(const Chunk& chunk, const PatchSpace& space, const Jet& jet) {
  const auto store = space.dimension() == 3     ? storeSpatialGradient<3, 3>
                     : space.coordinates() == 3 ? storeSpatialGradient<2, 3>
                                                : storeSpatialGradient<2, 2>;
  store(chunk, jet, space.rational);
}

namespace {

/// The iterate of a grid's space. It may have another basis than that space.
class GridIterate {
 public:
  explicit GridIterate(const QuadratureGrid& grid) : function_(grid.space.iterate.get()) {
    if (function_ == nullptr) return;
    const PatchSpace& space = function_->space();
    for (int k = 0; k < 3; ++k) tables_[k] = BasisTable(space.basis[k], grid.rules[k]);
    spline_.emplace(tables_, space.size(), [&](int i) { return function_->weighted()[i]; });
  }

  void evaluate(const Chunk& chunk) const {
    if (!spline_) return;
    spline_->evaluate(chunk, chunk.iterate);
    moveIntoSpace(chunk, function_->space(), chunk.iterate);
  }

 private:
  const PatchFunction* function_;
  std::array<BasisTable, 3> tables_;
  std::optional<GridSpline> spline_;
};

}  // namespace

void forEachChunk(const QuadratureGrid& grid, const std::function<void(const Chunk&)>& visit) {
  const Patch& patch = *grid.space.geometry;
  const Point origin = patch.points[0], rounders = roundersFor(patch);
  std::array<BasisTable, 3> tables;
  for (int k = 0; k < 3; ++k) tables[k] = BasisTable(patch.basis[k], grid.rules[k]);
  std::vector<GridSpline> components;
  components.reserve(4);
  for (int c = 0; c < patch.coordinates(); ++c)
    components.emplace_back(tables, patch.size(), [&](int i) {
      return (patch.points[i][c] - origin[c]) * (patch.rational() ? patch.weights[i] : 1.0);
    });
  if (patch.rational())
    components.emplace_back(tables, patch.size(), [&](int i) { return patch.weights[i]; });

  const GridIterate iterate(grid);
  const int linesPerChunk = std::max(1, chunkPoints / grid.size[1]);
  std::vector<Array<double>> memory(laneCount());
  forEachTask(
      "Ieti::chunks", (grid.lines() + linesPerChunk - 1) / linesPerChunk, [&](int index, int lane) {
        const int firstLine = index * linesPerChunk;
        Chunk chunk = layOut(grid, firstLine, std::min(linesPerChunk, grid.lines() - firstLine),
                             memory[lane]);
        chunk.lane = lane;
        for (int c = 0; c < count(components); ++c)
          components[c].evaluate(chunk, c < patch.coordinates() ? chunk.x[c] : chunk.weight);
        if (patch.surface)
          finishGeometry<2, 3>(grid, chunk, origin, rounders);
        else if (patch.dimension == 2)
          finishGeometry<2, 2>(grid, chunk, origin, rounders);
        else
          finishGeometry<3, 3>(grid, chunk, origin, rounders);
        if (patch.axisymmetric) weighByCircumference(chunk);
        if (grid.entity == grid.space.inside() &&
            (grid.space.hasFold || leastOf(chunk.determinant, chunk.size, grid.space.sign) <= 0))
          turnFoldsOver(grid.space, chunk);
        iterate.evaluate(chunk);
        visit(chunk);
      });
}

void storeDensity(const Chunk& chunk, const double* values, bool rational, double factor,
                  const double* measure, double* density) {
  launch(
      "Ieti::density", chunk.lines, KOKKOS_LAMBDA(int line) {
        const Chunk c = chunk;
        for (int q = line * c.length; q < (line + 1) * c.length; q += registerWidth) {
          Register value = factor * registerAt(values + q) * registerAt(measure + q) *
                           registerAt(c.quadratureWeight + q);
          if (rational) value /= registerAt(c.weight.value + q);
          storeAt(density + c.offset + q, value);
        }
      });
}

}  // namespace Ieti::Details
