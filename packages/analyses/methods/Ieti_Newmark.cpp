// Newmark's method of average acceleration, as the trapezoidal rule for u and its velocity v:
//
//     u_new - u_old = dt (theta v_new + (1 - theta) v_old),
//     M (v_new - v_old) + C (u_new - u_old) = dt (theta n_new + (1 - theta) n_old),
//
// with the net loads n = f - K u and theta = 1/2. It keeps the energy of undamped motion exactly,
// and needs no initial acceleration. Backward Euler has theta = 1.
#include "Ieti_LinearEvolution.hpp"
#include "Ieti_Residuals.hpp"
#include "Ieti_TimeScheme.hpp"

namespace Ieti::Details {
namespace {

double thetaOf(const AnalysisOptions& options) { return options.isBackwardEuler ? 1 : 0.5; }

// The factor of K in the equation for the increment, by which that is divided.
double stiffnessFactorOf(const AnalysisOptions& options, const Equation& equation) {
  return thetaOf(options) + equation.stiffnessDamping / options.timeStep();
}

/// The rate of a vector at the end of a step, from its latest two changes: BDF2, and in the first
/// step a plain difference.
class BackwardRate {
 public:
  LocalVectors after(LocalVectors change, double timeStep) {
    LocalVectors rate = scaled((last_ ? 1.5 : 1) / timeStep, change);
    if (last_) addScaled(-0.5 / timeStep, *last_, rate);
    last_ = std::move(change);
    return rate;
  }

 private:
  std::optional<LocalVectors> last_;
};

class Newmark final : public TimeScheme {
 public:
  explicit Newmark(Model& model)
      : model_(model),
        dt_(model.options().timeStep()),
        theta_(thetaOf(model.options())),
        totals_(model.rank()),
        initialConditions_(model.discretization().problem.conditions),
        evolution_(
            model,
            model.unknowns().conforming(interpolantOn(model.rank(), model.equation().initialValue),
                                        dirichletDataOn(model.rank())),
            model.tolerance()),
        v_(evolution_.track(initialVelocity())),
        netLoads_(evolution_.netLoads()),
        inertia_(zerosOn(model.rank())) {}

  void advance(int step, SolveStatus& status) override {
    if (evolution_.moveTo(model_.options().timeAfter(step)))
      v_ = evolution_.track(std::move(v_.values));
    refuseDampingOfWeakSupports();
    const std::optional<TrackedFunction> correction = correctionOfSupports();
    LocalVectors loads = scaled(theta_, evolution_.netLoads());
    addScaled(1 - theta_, netLoads_, loads);
    addScaled(1 / (theta_ * dt_), v_.mass, loads);
    if (correction) addScaled(-1 / dt_, correction->mass, loads);
    scale(loads, 1 / stiffnessFactorOf(model_.options(), model_.equation()));
    const TrackedFunction increment = evolution_.advance(std::move(loads), status);

    LocalVectors changeOfMomentum = scaled(-1, v_.mass);
    v_.scale(-(1 - theta_) / theta_);
    v_.add(1 / (theta_ * dt_), increment);
    if (correction) v_.add(1, *correction);
    add(v_.mass, changeOfMomentum);
    inertia_ = rateOfMomentum_.after(std::move(changeOfMomentum), dt_);
    netLoads_ = evolution_.netLoads();
  }

  Solution solution() const override {
    const Equation& equation = model_.equation();
    LocalVectors residual = netLoads_, strained = evolution_.u().values;
    addScaled(-1, inertia_, residual);
    addScaled(-equation.massDamping, v_.mass, residual);
    addScaled(-equation.stiffnessDamping, v_.stiffness, residual);
    addScaled(equation.stiffnessDamping, v_.values, strained);  // springs are damped too
    return solutionWith(model_.rank(), evolution_.u().values, totals_.of(strained, residual));
  }

  std::optional<Solution::Norms> norms() const override { return evolution_.norms(); }
  std::optional<double> kineticEnergy() const override {
    return dotOfParts(model_.rank().comm, v_.mass, v_.values) / 2;
  }

 private:
  bool supportsMove() const {
    return anyOf(initialConditions_, std::mem_fn(&BoundaryCondition::hasMovingData));
  }

  // Supports that stand still have no velocity. Those that move start with the body's.
  LocalVectors initialVelocity() const {
    const OwnedPatches& rank = model_.rank();
    const LocalVectors velocity = interpolantOn(rank, model_.equation().initialVelocity);
    LocalVectors result = model_.unknowns().conforming(velocity, zerosOn(rank));
    if (!supportsMove()) return result;
    LocalVectors ofSupports = zerosOn(rank);
    for (int s = 0; s < rank.size(); ++s)
      for (int i : rank.functionsWithData(s)) ofSupports[s][i] = velocity[s][i] - result[s][i];
    return model_.unknowns().conforming(velocity, ofSupports);
  }

  // After a kink in their motion, the trapezoidal rule would leave the supports a velocity that
  // changes its sign in every step, for ever. This is what turns it into a backward difference of
  // their data.
  std::optional<TrackedFunction> correctionOfSupports() {
    constexpr int stepsOfDifference = 3;
    const LocalVectors* change = evolution_.changeOfData();
    if (change != nullptr) unsettledSteps_ = stepsOfDifference;
    const LocalVectors ofData = change != nullptr ? *change : zerosOn(model_.rank()),
                       rate = rateOfData_.after(ofData, dt_);
    if (unsettledSteps_ == 0 || theta_ == 1) return std::nullopt;
    --unsettledSteps_;
    LocalVectors byRule = scaled(-(1 - theta_) / theta_, v_.values);
    addScaled(1 / (theta_ * dt_), ofData, byRule);
    LocalVectors correction = model_.unknowns().conforming(byRule, rate);
    addScaled(-1, byRule, correction);
    return evolution_.track(std::move(correction));
  }

  // The damping would act on the penalty's u, but not on its data.
  void refuseDampingOfWeakSupports() const {
    if (model_.equation().stiffnessDamping == 0) return;
    const Problem& problem = model_.discretization().problem;
    const auto moves = [&](int k) {
      const BoundaryCondition &now = problem.conditions[k], &before = initialConditions_[k];
      return now.hasMovingData() || now.values != before.values ||
             now.normalValue != before.normalValue;
    };
    for (int id = 0; id < count(problem.sides); ++id)
      for (int condition : problem.sides[id].dirichlet)
        if (condition >= 0 && moves(condition) &&
            model_.discretization().domain.topology.kind(sideWithId(id)) == SideKind::Partial)
          refuse(problem.path, "/Stiffness Damping: the condition ",
                 quote(problem.conditions[condition].name),
                 " moves a side that a neighbour covers in part, which cannot be damped so; cut "
                 "the patch where the neighbour ends");
  }

  Model& model_;
  const double dt_, theta_;
  const ResidualTotals totals_;
  const std::vector<BoundaryCondition> initialConditions_;
  LinearEvolution evolution_;
  TrackedFunction v_;
  /// f - K u, and M times the acceleration, after the latest step. The second serves only the
  /// totals.
  LocalVectors netLoads_, inertia_;
  BackwardRate rateOfMomentum_, rateOfData_;
  /// For so many more steps, the velocity of the supports needs a correction.
  int unsettledSteps_ = supportsMove() ? 1 : 0;
};

}  // namespace

std::unique_ptr<TimeScheme> makeNewmark(Model& model) { return std::make_unique<Newmark>(model); }

double massFactorOfNewmark(const AnalysisOptions& options, const Equation& equation) {
  const double dt = options.timeStep();
  return (1 / (thetaOf(options) * dt * dt) + equation.massDamping / dt) /
         stiffnessFactorOf(options, equation);
}

}  // namespace Ieti::Details
