#include "Ieti_Norms.hpp"

#include "Ieti_Kernel.hpp"
#include "Ieti_MappedGrid.hpp"

namespace Ieti::Details {
namespace {

/// Some terms with the arrays of their materials, as a kernel can take them.
struct TermTable {
  TermTable(const std::vector<Term>& terms, const Chunk& chunk) : size(count(terms)) {
    for (int t = 0; t < size; ++t) {
      term[t] = terms[t];
      material[t] = chunk.materials[terms[t].material];
    }
  }

  int size;
  Term term[maxTerms] = {};
  const double* material[maxTerms] = {};
};

// A surface sees only the tangential part of the exact gradient.
void subtractExact(const Chunk& chunk, const Jet& exact, const Jet& jet, const PatchSpace& space) {
  const int coordinates = space.coordinates();
  const bool surface = coordinates > space.dimension();
  launch(
      "Ieti::error", chunk.lines, KOKKOS_LAMBDA(int line) {
        for (int q = line * chunk.length; q < (line + 1) * chunk.length; q += registerWidth) {
          Register normalPart{};
          for (int i = 0; surface && i < 3; ++i)
            normalPart +=
                registerAt(exact.derivative[i] + q) * registerAt(chunk.cofactor[2][i] + q);
          addAt(jet.value + q, -registerAt(exact.value + q));
          for (int i = 0; i < coordinates; ++i)
            addAt(jet.derivative[i] + q,
                  (surface ? normalPart * registerAt(chunk.cofactor[2][i] + q) : Register{}) -
                      registerAt(exact.derivative[i] + q));
        }
      });
}

// Writes the sums of |u|^2 and of the terms for each line. spare[c] holds component c.
void sumLines(const Chunk& chunk, int components, const TermTable& table, double* sums) {
  launch(
      "Ieti::norms", chunk.lines, KOKKOS_LAMBDA(int line) {
        const auto sumOf = [&](const double* a, const double* b, const double* material) {
          Register sum{};
          for (int q = line * chunk.length; q < (line + 1) * chunk.length; q += registerWidth)
            sum += registerAt(chunk.determinant + q) * registerAt(chunk.quadratureWeight + q) *
                   (material != nullptr ? registerAt(material + q) * registerAt(a + q)
                                        : registerAt(a + q)) *
                   registerAt(b + q);
          return sum;
        };
        const auto arrayOf = [&](int c, int derivative) {
          return derivative == noDerivative ? chunk.spare[c].value
                                            : chunk.spare[c].derivative[derivative];
        };
        Register values{}, energy{};
        for (int c = 0; c < components; ++c)
          values += sumOf(chunk.spare[c].value, chunk.spare[c].value, nullptr);
        for (int t = 0; t < table.size; ++t) {
          const Term& term = table.term[t];
          energy +=
              term.factor * sumOf(arrayOf(term.test, term.testDerivative),
                                  arrayOf(term.trial, term.trialDerivative), table.material[t]);
        }
        double* out = sums + 2 * static_cast<size_t>(chunk.firstLine + line) * registerWidth;
        storeAt(out, values);
        storeAt(out + registerWidth, energy);
      });
}

// Without a form, the terms are those of |grad u|^2. `adjust` may change the function.
SquaredNorms integrate(const PatchSpace& space, const std::vector<double>& u, int points,
                       const Form* form, const std::function<void(const Chunk&)>& adjust) {
  const QuadratureGrid grid(space, points);
  const std::vector<double> coefficients = space.weighted(u);
  const int nodes = volume(space.size()), components = count(u) / nodes;
  std::vector<GridSpline> splines;
  std::vector<Term> plain;
  for (int c = 0; c < components; ++c) {
    splines.emplace_back(grid.tables, space.size(),
                         [&](int i) { return coefficients[c * nodes + i]; });
    for (int i = 0; i < space.coordinates(); ++i) plain.push_back({c, i, c, i, 0});
  }
  Array<double> sums(2 * static_cast<size_t>(grid.lines()) * registerWidth);
  forEachChunk(grid, [&](const Chunk& chunk) {
    for (int c = 0; c < components; ++c) {
      splines[c].evaluate(chunk, chunk.spare[c]);
      moveIntoSpace(chunk, space, chunk.spare[c]);
    }
    if (adjust) adjust(chunk);
    TermTable table(form != nullptr ? form->terms : plain, chunk);
    if (form != nullptr)
      form->evaluate(chunk.points(space), chunk.materials);
    else
      std::fill_n(table.material, table.size, nullptr);
    sumLines(chunk, components, table, sums.data());
  });
  SquaredNorms norms;
  for (size_t i = 0; i < sums.size(); ++i)
    (i / registerWidth % 2 == 0 ? norms.value : norms.gradient) += space.sign * sums[i];
  return norms;
}

}  // namespace

SquaredNorms integrateSolution(const PatchSpace& space, const std::vector<double>& u,
                               const Form& form) {
  return integrate(space, u, space.assemblyPoints, &form, {});
}

SquaredNorms integrateUnweighted(const PatchSpace& space, const std::vector<double>& u,
                                 int points) {
  return integrate(space, u, points, nullptr, {});
}

SquaredNorms integrateError(const PatchSpace& space, const std::vector<double>& u, int points,
                            const Fields& exact) {
  // A small part of an element, so that differences stay inside the patch.
  const Index size = space.size();
  const double step = 5e-4 * space.geometry->boundingBox().diameter() / maxOf(size);
  return integrate(space, u, points, nullptr, [&](const Chunk& chunk) {
    const Jet& jet = chunk.spare[3];
    for (int c = 0; c < count(exact); ++c) {
      exact[c]->evaluateWithGradient(chunk.points(space), step, jet.value,
                                     {jet.derivative[0], jet.derivative[1], jet.derivative[2]});
      subtractExact(chunk, jet, chunk.spare[c], space);
    }
  });
}

// A polynomial determinant is integrated exactly. Any other is smooth within the knot spans, where
// Gauss rules converge geometrically.
double measureOf(const Domain& domain, int p) {
  const Patch& patch = domain.patch(p);
  const JacobianStatistics& jacobian = domain.topology.jacobians[p];
  const PatchSpace space{&patch, domain.parent[p], patch.basis,
                         false,  jacobian.sign,    jacobian.fold.has_value()};
  const int exact = (patch.dimension * highestDegreeOf(patch.basis) + 1) / 2,
            extra = volume(patch.size()) < 1000 ? 10 : 2;
  const QuadratureGrid grid(space,
                            patch.rational() || patch.surface || patch.axisymmetric || space.hasFold
                                ? exact + extra
                                : exact);
  std::vector<double> sums(grid.lines(), 0.0);
  forEachChunk(grid, [&](const Chunk& chunk) {
    sums[chunk.firstLine] = dot(chunk.determinant, chunk.quadratureWeight, chunk.size);
  });
  return std::abs(sumOf(sums));
}

}  // namespace Ieti::Details
