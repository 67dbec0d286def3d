#include "Ieti_CoarseSplines.hpp"

#include "Ieti_CoarseSpaces.hpp"
#include "Ieti_KnotInsertion.hpp"

namespace Ieti::Details {
namespace {

/// Z is knot insertion, between the DofMap of the coarse functions and the axes of the fine ones.
/// On a curved roller the coarse functions are only nearly fine ones, and Z drops the difference.
class PatchProlongation final : public Prolongation {
 public:
  PatchProlongation(KnotInsertion insertion, DofMap dofMap, BasisChange fine,
                    const PatchLayout& layout)
      : insertion_(std::move(insertion)),
        dofMap_(std::move(dofMap)),
        fine_(std::move(fine)),
        layout_(layout) {}

  std::vector<double> restrictLoad(const double* load) const override {
    std::vector<double> turned;
    if (!fine_.isIdentity()) {
      turned.assign(load, load + layout_.size());
      fine_.turnToCartesian(turned.data());
    }
    std::vector<double> coarse =
        insertion_.transposedProduct(turned.empty() ? load : turned.data(), layout_.components);
    dofMap_.reduceLoad(coarse);
    return coarse;
  }

  void addProlonged(std::vector<double> coarse, double* values) const override {
    dofMap_.expand(coarse);
    fine_.turnToCartesian(values);
    insertion_.addProduct(std::move(coarse), layout_.components, values);
    fine_.turnFromCartesian(values);
  }

 private:
  KnotInsertion insertion_;
  DofMap dofMap_;
  BasisChange fine_;
  PatchLayout layout_;
};

std::unique_ptr<StencilMatrix> coarseMatrixOf(const PatchForms& forms, int s,
                                              const KnotInsertion& insertion,
                                              PatchAssembler& assembler) {
  // The correction need not be exact. This keeps its matrix definite where round-off is all that a
  // function's energy has, as for a body that only a tiny reaction holds.
  constexpr double relativeShift = 1e-10;
  std::unique_ptr<StencilMatrix> matrix = forms.matrixOf(s, assembler)->coarsened(insertion);
  if (!matrix) matrix = forms.assembleStencil(s, assembler).matrix->coarsened(insertion);
  const std::vector<double> diagonal = matrix->diagonal();
  for (int i = 0; i < count(diagonal); ++i)
    matrix->addSymmetrically(i, i, relativeShift * diagonal[i] / 2);
  return matrix;
}

std::vector<Role> rolesOf(const Numbering& numbering, int patch, const Index& size,
                          const DofMap& dofMap) {
  return tabulated(dofMap.targets().size(), [&](int i) {
    if (dofMap.targets()[i] != i) return Role::Excluded;
    const bool shared = numbering.gluedAt(patch, unflatten(i % volume(size), size)).shared();
    return shared ? Role::Interface : Role::Interior;
  });
}

}  // namespace

void addCoarseSplines(const OwnedPatches& rank, const PatchForms& forms,
                      std::vector<SubdomainData>& subdomains) {
  const std::vector<TensorBasis> bases = chooseCoarseBases(rank.discretization);
  const std::vector<PatchSpace> spaces = coarseSpacesOf(rank.discretization, bases);
  const Numbering numbering = numberCoarseFunctions(rank.discretization, spaces);
  rank.assembleEach("Ieti::coarseSplines", [&](int s, PatchAssembler& assembler) {
    const int patch = rank.patches[s];
    std::vector<long long> ids = numbering.ids(patch);
    if (maxOf(ids) < 0) return;
    const Index size = spaces[patch].size();
    DofMap dofMap(ids, numbering.identifiesFunctions(patch),
                  {numbering,
                   spaces,
                   patch,
                   {numbering.components(), volume(size)},
                   heldNodesOf(numbering, patch, size)});
    KnotInsertion insertion(bases[patch], rank.space(s).basis);

    CoarseSubspace& coarse = subdomains[s].coarseSpace.emplace();
    coarse.matrix = dofMap.reduceMatrix(coarseMatrixOf(forms, s, insertion, assembler));
    coarse.ids = std::move(ids);
    coarse.roles = rolesOf(numbering, patch, size, dofMap);
    coarse.prolongation = std::make_shared<PatchProlongation>(
        std::move(insertion), std::move(dofMap), rank.dofMaps[s].basis(), rank.dg[s].layout);
  });
}

}  // namespace Ieti::Details
