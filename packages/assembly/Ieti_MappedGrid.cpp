#include "Ieti_MappedGrid.hpp"

#include "Ieti_Kernel.hpp"

namespace Ieti::Details {
namespace {

constexpr int chunkPoints = kernelsRunOnHost ? 1024 : 1 << 20;
constexpr int arraysPerChunk = 6 * 4 + 9 + 3;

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
  for (Jet* jet :
       {&chunk.x[0], &chunk.x[1], &chunk.x[2], &chunk.weight, &chunk.spare[0], &chunk.spare[1]})
    *jet = {take(), {take(), take(), take()}};
  for (auto& row : chunk.cofactor)
    for (double*& entry : row) entry = take();
  chunk.determinant = take();
  chunk.quadratureWeight = take();
  chunk.values = take();
  return chunk;
}

// From homogeneous coordinates relative to `origin` to the map, its cofactors and determinant.
template <int Dim>
void finishGeometry(const QuadratureGrid& grid, const Chunk& chunk, const Point& origin) {
  const bool rational = grid.space.geometry->rational();
  const double *w0 = grid.rules[0].weights.data(), *w1 = grid.rules[1].weights.data(),
               *w2 = grid.rules[2].weights.data();
  const int points0 = grid.size[0];
  const Kokkos::Array<double, 3> shift{{origin[0], origin[1], origin[2]}};
  launch(
      "Ieti::geometry", chunk.lines, KOKKOS_LAMBDA(int line) {
        const Chunk c = chunk;
        const double lineWeight =
            w0[(c.firstLine + line) % points0] * w2[(c.firstLine + line) / points0];
        for (int q1 = 0; q1 < c.length; q1 += registerWidth) {
          const int q = line * c.length + q1;
          Register jacobian[3][3] = {}, inverseWeight{};
          if (rational) inverseWeight = 1.0 / registerAt(c.weight.value + q);
          for (int i = 0; i < Dim; ++i) {
            Register x = registerAt(c.x[i].value + q);
            if (rational) x *= inverseWeight;
            for (int k = 0; k < Dim; ++k) {
              jacobian[i][k] = registerAt(c.x[i].derivative[k] + q);
              if (rational)
                storeAt(
                    c.x[i].derivative[k] + q,
                    jacobian[i][k] = (jacobian[i][k] - x * registerAt(c.weight.derivative[k] + q)) *
                                     inverseWeight);
            }
            storeAt(c.x[i].value + q, x + shift[i]);
          }
          Register determinant{};
          for (int k = 0; k < Dim; ++k)
            for (int i = 0; i < Dim; ++i) {
              const int i1 = (i + 1) % Dim, i2 = (i + 2) % 3, k1 = (k + 1) % Dim, k2 = (k + 2) % 3;
              const Register cofactor = Dim == 2 ? (i == k ? jacobian[i1][k1] : -jacobian[i1][k1])
                                                 : jacobian[i1][k1] * jacobian[i2][k2] -
                                                       jacobian[i1][k2] * jacobian[i2][k1];
              storeAt(c.cofactor[k][i] + q, cofactor);
              if (k == 0) determinant += cofactor * jacobian[i][0];
            }
          storeAt(c.determinant + q, determinant);
          storeAt(c.quadratureWeight + q, lineWeight * registerAt(w1 + q1));
        }
      });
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
  const BasisView b0 = tables_[0].view(), b2 = tables_[2].view();
  const int points0 = count(tables_[0].first), functions0 = functions0_,
            firstLine = chunk.firstLine;
  const size_t length = chunk.length;
  const double* expanded = expanded_.data();
  launch(
      "Ieti::evaluateSpline", chunk.lines, KOKKOS_LAMBDA(int line) {
        const int q0 = (firstLine + line) % points0, q2 = (firstLine + line) / points0;
        const int width0 = b0.width, width2 = b2.width;
        const double *value0 = b0.table[0] + q0 * width0, *slope0 = b0.table[1] + q0 * width0;
        const double *value2 = b2.table[0] + q2 * width2, *slope2 = b2.table[1] + q2 * width2;
        const double* corner =
            expanded +
            2 * length * (b0.first[q0] - b0.first[0] + functions0 * (b2.first[q2] - b2.first[0]));
        const Jet out = result;
        for (size_t q1 = 0; q1 < length; q1 += registerWidth) {
          Register value{}, d0{}, d1{}, d2{};
          for (int a2 = 0; a2 < width2; ++a2) {
            Register plane{}, plane0{}, plane1{};
            for (int a0 = 0; a0 < width0; ++a0) {
              const double* e = corner + 2 * length * (a0 + functions0 * a2) + q1;
              plane += value0[a0] * registerAt(e);
              plane0 += slope0[a0] * registerAt(e);
              plane1 += value0[a0] * registerAt(e + length);
            }
            value += value2[a2] * plane;
            d0 += value2[a2] * plane0;
            d1 += value2[a2] * plane1;
            d2 += slope2[a2] * plane;
          }
          const size_t q = line * length + q1;
          storeAt(out.value + q, value);
          storeAt(out.derivative[0] + q, d0);
          storeAt(out.derivative[1] + q, d1);
          if (width2 > 1) storeAt(out.derivative[2] + q, d2);
        }
      });
}

void forEachChunk(const QuadratureGrid& grid, const std::function<void(const Chunk&)>& visit) {
  const Patch& patch = *grid.space.geometry;
  const Point origin = patch.points[0];
  std::array<BasisTable, 3> tables;
  for (int k = 0; k < 3; ++k) tables[k] = BasisTable(patch.basis[k], grid.rules[k]);
  std::vector<GridSpline> components;
  components.reserve(4);
  for (int c = 0; c < patch.dimension; ++c)
    components.emplace_back(tables, patch.size(), [&](int i) {
      return (patch.points[i][c] - origin[c]) * (patch.rational() ? patch.weights[i] : 1.0);
    });
  if (patch.rational())
    components.emplace_back(tables, patch.size(), [&](int i) { return patch.weights[i]; });

  const int linesPerChunk = std::max(1, chunkPoints / grid.size[1]);
  std::vector<Array<double>> memory(laneCount());
  forEachTask(
      "Ieti::chunks", (grid.lines() + linesPerChunk - 1) / linesPerChunk, [&](int index, int lane) {
        const int firstLine = index * linesPerChunk;
        const Chunk chunk = layOut(grid, firstLine,
                                   std::min(linesPerChunk, grid.lines() - firstLine), memory[lane]);
        for (int c = 0; c < count(components); ++c)
          components[c].evaluate(chunk, c < patch.dimension ? chunk.x[c] : chunk.weight);
        if (patch.dimension == 2)
          finishGeometry<2>(grid, chunk, origin);
        else
          finishGeometry<3>(grid, chunk, origin);
        visit(chunk);
      });
}

}  // namespace Ieti::Details
