// capacity du/dt - div(diffusion T grad u) + reaction u = source, on planar domains, surfaces and
// volumes. The diffusion may depend on u and on the length of its gradient, and the capacity on u.
#include "Ieti_Array.hpp"
#include "Ieti_Equations.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

// The least modulus is the diffusion, with a tensor times a lower bound of its eigenvalues. The
// entries of the tensor include the diffusion; they are its upper triangle, row by row.
enum Material { Least, Reaction, FirstEntry };

/// A block of points with all that a nonlinear coefficient may use. Where there is no iterate yet,
/// the initial value stands in for it.
class PointsWithSolution {
 public:
  PointsWithSolution(const PointBlock& points, const Field& initialValue)
      : points_(points), lengths_(points.size) {
    // So that a formula such as H(gradu) / gradu has its limit where the gradient vanishes.
    constexpr double leastGradient = 1e-12;
    if (points.u == nullptr) points_.u = (values_ = initialValue.valuesAt(points)).data();
    for (const double* derivative : points.gradient)
      for (int q = 0; derivative != nullptr && q < points.size; ++q)
        lengths_[q] += derivative[q] * derivative[q];
    for (double& length : lengths_) length = std::max(std::sqrt(length), leastGradient);
    points_.gradu = lengths_.data();
  }
  PointsWithSolution(const PointsWithSolution&) = delete;
  PointsWithSolution& operator=(const PointsWithSolution&) = delete;
  const PointBlock& block() const { return points_; }

 private:
  PointBlock points_;
  std::vector<double> values_, lengths_;
};

class Diffusion final : public Equation {
 public:
  /// With the secant, the form at u applied to u is the nonlinear flux. The tangent is its
  /// derivative.
  enum class Modulus { Secant, Tangent };

  Diffusion(const ProblemInput& input, const Domain& domain, Modulus modulus = Modulus::Secant)
      : coordinates_(domain.coordinates()),
        isTangent_(modulus == Modulus::Tangent),
        diffusion_(input.scalar("Diffusion")),
        factors_(input.list().get<Teuchos::Array<double>>("Patch Diffusion").toVector()) {
    checkFactors(domain, input.path());
    if (input.has("Diffusion Tensor")) tensor_ = input.tensor("Diffusion Tensor", coordinates_);
    if (!input.isZero("Reaction")) reaction = input.scalar("Reaction");
    for (int i = 0; i < coordinates_; ++i)
      for (int j = 0; j < coordinates_; ++j)
        if (i == j || hasEntries())
          terms.push_back({0, i, 0, j, hasEntries() ? entry(i, j) : Least});
    if (reaction) terms.push_back({0, noDerivative, 0, noDerivative, Reaction});
    if (!isTangent_ && diffusion_->depends(OnGradu))
      tangent = std::make_shared<Diffusion>(input, domain, Modulus::Tangent);
    mass = input.scalar("Capacity");
    initialValue = {input.scalar("Initial Value")};

    moduli = tensor_;
    moduli.push_back(scalarModulus = diffusion_);
    load = {input.scalar("Source")};
    quantities = {{"solution", "value", 1}, {"flux", "flux", 3}, {"diffusion", "", 1}};
    picture.title = "solution";
    modulusName = "diffusion";
    anisotropyName = "the diffusion's anisotropy";
    for (int i = 0; i < coordinates_ && hasEntries(); ++i) greatestMaterials.push_back(entry(i, i));
    hardAnisotropy = 400;  // as a patch stretched 20 to 1
  }

  void evaluate(const PointBlock& points, const Materials& materials) const override {
    if (diffusion_->depends(OnSolution, points.patch))
      evaluateAt(PointsWithSolution(points, *initialValue[0]).block(), materials);
    else
      evaluateAt(points, materials);
  }

  void evaluateMass(const PointBlock& points, double* values) const override {
    if (mass->depends(OnSolution, points.patch) && points.u == nullptr)
      Equation::evaluateMass(PointsWithSolution(points, *initialValue[0]).block(), values);
    else
      Equation::evaluateMass(points, values);
  }

  Point nullMode(int, const Point&) const override { return {1, 0, 0}; }

  std::string describeImbalance(const std::vector<double>&, double work) const override {
    return concat(
        "has no Dirichlet side, and the integrals of its source and Neumann values sum to ", work,
        ", not to 0");
  }

  // With a tensor, the diffusion that is written is the mean of its eigenvalues.
  void derive(const PointState& state, double* values) const override {
    Point flux = Point{} - scalarFlux(state.materials, state.gradient[0]);
    double trace = 0;
    for (int i = 0; hasEntries() && i < coordinates_; ++i) trace += state.materials[entry(i, i)];
    flux = flux - dot(flux, state.normal) * state.normal;
    values[0] = state.value[0];
    std::copy(flux.begin(), flux.end(), values + 1);
    values[4] = hasEntries() ? trace / coordinates_ : state.materials[Least];
  }

 private:
  bool hasEntries() const { return isTangent_ || !tensor_.empty(); }

  void evaluateAt(const PointBlock& points, const Materials& materials) const {
    diffusion_->evaluate(points, materials[Least], "the diffusion must be positive", isPositive);
    const std::vector<double> growth =
        isTangent_ ? growthAt(points, materials[Least]) : std::vector<double>();
    for (int q = 0; !factors_.empty() && q < points.size; ++q)
      materials[Least][q] *= factors_[points.patch];
    if (reaction)
      reaction->evaluate(points, materials[Reaction], "the reaction must not be negative",
                         isNotNegative);
    if (!tensor_.empty()) applyTensor(points, materials);
    if (isTangent_) addTangentTerm(points, growth, materials);
  }

  // Along the gradient, the slope of the flux k gradu is k (1 + growth). Where the flux does not
  // rise, a small slope keeps the matrix definite. Returns nothing if k has no gradu on this patch.
  std::vector<double> growthAt(const PointBlock& points, const double* diffusion) const {
    constexpr double leastSlope = 1e-4;
    if (!diffusion_->depends(OnGradu, points.patch)) return {};
    std::vector<double> growth(points.size);
    diffusion_->evaluateSlopeInGradu(points, growth.data());
    for (int q = 0; q < points.size; ++q)
      growth[q] = std::max(growth[q] * points.gradu[q] / diffusion[q], leastSlope - 1);
    return growth;
  }

  // The tangent is S + growth (S g) (S g)^T / (g . S g), with the secant tensor S and the gradient
  // g. It is exact if S is isotropic. Otherwise it is symmetric all the same, and exact along g.
  void addTangentTerm(const PointBlock& points, const std::vector<double>& growth,
                      const Materials& materials) const {
    const IndexBox pairs = indicesIn({coordinates_, coordinates_, 1});
    for (const auto& [i, j, unused] : pairs)
      for (int q = 0; tensor_.empty() && i <= j && q < points.size; ++q)
        materials[entry(i, j)][q] = i == j ? materials[Least][q] : 0;
    for (int q = 0; q < count(growth); ++q) {
      const Point gradient = PointBlock::at(points.gradient, q) / points.gradu[q];
      Point flux{};
      for (const auto& [i, j, unused] : pairs) flux[i] += materials[entry(i, j)][q] * gradient[j];
      const double energy = dot(flux, gradient);
      if (!(energy > 0)) continue;
      for (const auto& [i, j, unused] : pairs)
        if (i <= j) materials[entry(i, j)][q] += growth[q] * flux[i] / energy * flux[j];
      materials[Least][q] *= std::min(1.0, 1 + growth[q]);
    }
  }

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
  bool isTangent_;
  FieldPtr diffusion_;
  /// By patch of the user's file; empty for none.
  std::vector<double> factors_;
  Fields tensor_;
};

void declare(ParameterList& list) {
  list.set("Diffusion", "1",
           "This formula gives the diffusion, which must be positive. It may use the solution u, "
           "and gradu, the length of its gradient.");
  list.set("Patch Diffusion", Teuchos::Array<double>(),
           "These factors multiply Diffusion, one for each patch.");
  list.set("Diffusion Tensor", "",
           "The formulas `xx; xy; yy`, or in space `xx; xy; xz; yy; yz; zz`, give a positive "
           "definite tensor that multiplies Diffusion. If empty, it is the identity.");
  list.set(
      "Reaction", "0",
      "This formula gives c in -div(diffusion grad u) + c u = source. It must not be negative.");
  list.set("Source", "1", "This formula gives the source.");
  list.set("Capacity", "1",
           "This formula gives the heat capacity per volume, which multiplies du/dt. It must not "
           "be negative, and may use u.");
}

}  // namespace

EquationKind diffusionKind() {
  return {"Diffusion",
          declare,
          {{"Diffusion", Affects::Matrices, OnTime + OnSolution},
           {"Diffusion Tensor", Affects::Matrices},
           {"Reaction", Affects::Structure},
           {"Source", Affects::Loads},
           {"Capacity", Affects::Mass, OnU},
           {"Initial Value", Affects::Start}},
          makeEquation<Diffusion>};
}

}  // namespace Ieti::Details
