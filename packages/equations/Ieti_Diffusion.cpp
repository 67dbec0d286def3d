// -div(diffusion T grad u) + reaction u = source, on planar domains, surfaces and volumes.
#include "Ieti_Array.hpp"
#include "Ieti_Equations.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

// The least modulus is the diffusion, with a tensor times a lower bound of its eigenvalues. The
// entries of the tensor include the diffusion; they are its upper triangle, row by row.
enum Material { Least, Reaction, FirstEntry };

class Diffusion final : public Equation {
 public:
  Diffusion(const ProblemInput& input, const Domain& domain)
      : coordinates_(domain.coordinates()),
        diffusion_(input.scalar("Diffusion")),
        factors_(input.list().get<Teuchos::Array<double>>("Patch Diffusion").toVector()) {
    checkFactors(domain, input.path());
    if (input.has("Diffusion Tensor")) tensor_ = input.tensor("Diffusion Tensor", coordinates_);
    if (!input.isZero("Reaction")) reaction_ = input.scalar("Reaction");

    for (int i = 0; i < coordinates_; ++i)
      for (int j = 0; j < coordinates_; ++j)
        if (i == j || !tensor_.empty())
          terms.push_back({0, i, 0, j, tensor_.empty() ? Least : entry(i, j)});
    if (reaction_) terms.push_back({0, noDerivative, 0, noDerivative, Reaction});
    moduli = tensor_;
    moduli.push_back(diffusion_);
    load = {input.scalar("Source")};
    quantities = {{"solution", "value", 1}, {"flux", "flux", 3}, {"diffusion", "", 1}};
    picture.title = "solution";
    modulusName = "diffusion";
    anisotropyName = "the diffusion's anisotropy";
    for (int i = 0; i < coordinates_ && !tensor_.empty(); ++i)
      greatestMaterials.push_back(entry(i, i));
    hardAnisotropy = 400;  // as a patch stretched 20 to 1
  }

  void evaluate(const PointBlock& points, const Materials& materials) const override {
    diffusion_->evaluate(points, materials[Least], "the diffusion must be positive", isPositive);
    for (int q = 0; !factors_.empty() && q < points.size; ++q)
      materials[Least][q] *= factors_[points.patch];
    if (reaction_)
      reaction_->evaluate(points, materials[Reaction], "the reaction must not be negative",
                          isNotNegative);
    if (!tensor_.empty()) applyTensor(points, materials);
  }

  Point nullMode(int, const Point&) const override { return {1, 0, 0}; }

  std::string describeImbalance(const std::vector<double>&, double work) const override {
    return concat(
        "has no Dirichlet side, and the integrals of its source and Neumann values sum to ", work,
        ", not to 0");
  }

  // With a tensor, the diffusion that is written is the mean of its eigenvalues.
  void derive(const PointState& state, double* values) const override {
    Point flux{};
    double trace = 0;
    for (const Term& term : terms) {
      if (term.material == Reaction) continue;
      flux[term.testDerivative] -=
          state.materials[term.material] * state.gradient[0][term.trialDerivative];
      if (term.testDerivative == term.trialDerivative) trace += state.materials[term.material];
    }
    flux = flux - dot(flux, state.normal) * state.normal;
    values[0] = state.value[0];
    std::copy(flux.begin(), flux.end(), values + 1);
    values[4] = tensor_.empty() ? state.materials[Least] : trace / coordinates_;
  }

 private:
  int entry(int i, int j) const {
    if (i > j) std::swap(i, j);
    return FirstEntry + i * coordinates_ - i * (i + 1) / 2 + j;
  }

  void checkFactors(const Domain& domain, const std::string& path) const {
    for (size_t p = 0; p < factors_.size(); ++p)
      if (!(factors_[p] > 0))
        refuse(path, "/Patch Diffusion: the factor of patch ", p, " is ", factors_[p],
               ", but must be positive");
    if (const int patches = domain.parent.back() + 1;
        !factors_.empty() && count(factors_) != patches)
      refuse(path, "/Patch Diffusion: has ", factors_.size(), " factors, but ",
             domain.geometry.source, " has ", patches, " patches");
  }

  // The determinant over the sum of the principal minors is 1 / sum(1 / eigenvalue).
  void applyTensor(const PointBlock& points, const Materials& materials) const {
    for (int e = 0; e < count(tensor_); ++e)
      tensor_[e]->evaluate(points, materials[FirstEntry + e]);
    for (int q = 0; q < points.size; ++q) {
      const auto t = [&](int i, int j) { return materials[entry(i, j)][q]; };
      const auto minorOf = [&](int i, int j) { return t(i, i) * t(j, j) - t(i, j) * t(i, j); };
      const auto row = [&](int i) { return Point{t(i, 0), t(i, 1), t(i, 2)}; };
      const double determinant =
          coordinates_ == 2 ? minorOf(0, 1) : dot(row(0), cross(row(1), row(2)));
      if (const double least = std::min({t(0, 0), minorOf(0, 1), determinant}); !(least > 0))
        tensor_[0]->refuseValue(
            points, q, least, "that is a leading minor, and the tensor must be positive definite");
      const double minors =
          coordinates_ == 2 ? t(0, 0) + t(1, 1) : minorOf(0, 1) + minorOf(0, 2) + minorOf(1, 2);
      for (int e = 0; e < count(tensor_); ++e) materials[FirstEntry + e][q] *= materials[Least][q];
      materials[Least][q] *= determinant / minors;
    }
  }

  int coordinates_;
  FieldPtr diffusion_, reaction_;
  /// By patch of the user's file; empty for none.
  std::vector<double> factors_;
  Fields tensor_;
};

void declare(ParameterList& list) {
  list.set("Diffusion", "1", "This formula gives the diffusion, which must be positive.");
  list.set("Patch Diffusion", Teuchos::Array<double>(),
           "These factors multiply Diffusion, one for each patch.");
  list.set("Diffusion Tensor", "",
           "The formulas `xx; xy; yy`, or in space `xx; xy; xz; yy; yz; zz`, give a positive "
           "definite tensor that multiplies Diffusion. If empty, it is the identity.");
  list.set(
      "Reaction", "0",
      "This formula gives c in -div(diffusion grad u) + c u = source. It must not be negative.");
  list.set("Source", "1", "This formula gives the source.");
}

}  // namespace

EquationKind diffusionKind() {
  return {"Diffusion",
          declare,
          {{"Diffusion", Affects::Matrices},
           {"Diffusion Tensor", Affects::Matrices},
           {"Reaction", Affects::Structure},
           {"Source", Affects::Loads}},
          makeEquation<Diffusion>};
}

}  // namespace Ieti::Details
