#include "Ieti_Norms.hpp"

#include <numeric>

#include "Ieti_Kernel.hpp"
#include "Ieti_MappedGrid.hpp"

namespace Ieti::Details {
namespace {

// spare[0] holds u. With `isError`, spare[1] holds the exact solution with its gradient in space;
// otherwise `values` holds the diffusion.
template <int Dim, int Coordinates>
void sumLines(const Chunk& chunk, bool rational, bool isError, double* sums) {
  launch(
      "Ieti::norms", chunk.lines, KOKKOS_LAMBDA(int line) {
        const Chunk c = chunk;
        Register values{}, gradients{};
        for (int q = line * c.length; q < (line + 1) * c.length; q += registerWidth) {
          Register u = registerAt(c.spare[0].value + q),
                   scale = 1.0 / registerAt(c.determinant + q), slope[Dim], squares{};
          if (rational) {
            u /= registerAt(c.weight.value + q);
            scale /= registerAt(c.weight.value + q);
          }
          for (int k = 0; k < Dim; ++k) {
            slope[k] = registerAt(c.spare[0].derivative[k] + q);
            if (rational) slope[k] -= u * registerAt(c.weight.derivative[k] + q);
          }
          Register normalPart{};  // of the exact gradient; a surface does not see it
          for (int i = 0; Coordinates > Dim && isError && i < Coordinates; ++i)
            normalPart +=
                registerAt(c.spare[1].derivative[i] + q) * registerAt(c.cofactor[2][i] + q);
          for (int i = 0; i < Coordinates; ++i) {
            Register derivative{};
            for (int k = 0; k < Dim; ++k) derivative += slope[k] * registerAt(c.cofactor[k][i] + q);
            derivative *= scale;
            if (isError) derivative -= registerAt(c.spare[1].derivative[i] + q);
            if (Coordinates > Dim) derivative += normalPart * registerAt(c.cofactor[2][i] + q);
            squares += derivative * derivative;
          }
          if (isError)
            u -= registerAt(c.spare[1].value + q);
          else
            squares *= registerAt(c.values + q);
          const Register measure =
              registerAt(c.determinant + q) * registerAt(c.quadratureWeight + q);
          values += measure * u * u;
          gradients += measure * squares;
        }
        double* out = sums + 2 * static_cast<size_t>(c.firstLine + line) * registerWidth;
        storeAt(out, values);
        storeAt(out + registerWidth, gradients);
      });
}

SquaredNorms integrate(const PatchSpace& space, const std::vector<double>& u, int points,
                       bool isError, const std::function<void(const Chunk&)>& evaluateData) {
  const QuadratureGrid grid(space, points);
  const std::vector<double> coefficients = space.weighted(u);
  const GridSpline spline(grid.tables, space.size(), [&](int i) { return coefficients[i]; });
  Array<double> sums(2 * static_cast<size_t>(grid.lines()) * registerWidth);
  forEachChunk(grid, [&](const Chunk& chunk) {
    spline.evaluate(chunk, chunk.spare[0]);
    evaluateData(chunk);
    (space.dimension() == 3     ? sumLines<3, 3>
     : space.coordinates() == 3 ? sumLines<2, 3>
                                : sumLines<2, 2>)(chunk, space.rational, isError, sums.data());
  });
  SquaredNorms norms;
  for (size_t i = 0; i < sums.size(); ++i)
    (i / registerWidth % 2 == 0 ? norms.value : norms.gradient) += std::abs(sums[i]);
  return norms;
}

}  // namespace

SquaredNorms integrateSolution(const PatchSpace& space, const std::vector<double>& u, int points,
                               const Problem& problem) {
  return integrate(space, u, points, false, [&](const Chunk& chunk) {
    problem.evaluateDiffusion(chunk.points(space), chunk.values);
  });
}

SquaredNorms integrateUnweighted(const PatchSpace& space, const std::vector<double>& u,
                                 int points) {
  return integrate(space, u, points, false,
                   [](const Chunk& chunk) { std::fill_n(chunk.values, chunk.size, 1.0); });
}

SquaredNorms integrateError(const PatchSpace& space, const std::vector<double>& u, int points,
                            const Field& exact) {
  // A small part of an element, so that differences stay inside the patch.
  const Index size = space.size();
  const double step =
      5e-4 * space.geometry->boundingBox().diameter() / *std::max_element(size.begin(), size.end());
  return integrate(space, u, points, true, [&](const Chunk& chunk) {
    const Jet& jet = chunk.spare[1];
    exact.evaluateWithGradient(chunk.points(space), step, jet.value,
                               {jet.derivative[0], jet.derivative[1], jet.derivative[2]});
  });
}

// A polynomial determinant is integrated exactly. Any other is smooth within the knot spans, where
// Gauss rules converge geometrically.
double measureOf(const Domain& domain, int p) {
  const Patch& patch = domain.patch(p);
  const JacobianSurvey& jacobian = domain.topology.jacobians[p];
  const PatchSpace space{&patch, domain.parent[p], patch.basis,
                         false,  jacobian.sign,    jacobian.fold.has_value()};
  const int degree =
      std::max({patch.basis[0].degree, patch.basis[1].degree, patch.basis[2].degree});
  const int exact = (patch.dimension * degree + 1) / 2,
            extra = volume(patch.size()) < 1000 ? 10 : 2;
  const QuadratureGrid grid(
      space, patch.rational() || patch.surface || space.hasFold ? exact + extra : exact);
  std::vector<double> sums(grid.lines(), 0.0);
  forEachChunk(grid, [&](const Chunk& chunk) {
    sums[chunk.firstLine] = dot(chunk.determinant, chunk.quadratureWeight, chunk.size);
  });
  return std::abs(std::accumulate(sums.begin(), sums.end(), 0.0));
}

}  // namespace Ieti::Details
