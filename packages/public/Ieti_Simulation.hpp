#pragma once

#include <Teuchos_Describable.hpp>
#include <Teuchos_ParameterList.hpp>
#include <Tpetra_CrsMatrix_fwd.hpp>
#include <array>
#include <functional>
#include <memory>

#include "Ieti_Errors.hpp"
#include "Ieti_Results.hpp"
#include "Ieti_Types.hpp"

namespace Ieti {

namespace Details {
struct SimulationAccess;
}

/// Solves a diffusion or an elasticity problem on a multipatch spline domain that a ParameterList
/// describes.
///
/// Call setParameters, initialize, compute and solve, as in Ifpack2; a later step runs the earlier
/// ones that are due. All but the queries and describe are collective, and throw the same
/// InputError or Error on every rank.
class Simulation : public Teuchos::Describable {
 public:
  /// z is 0 on a planar domain.
  using Point = std::array<double, 3>;
  /// These may be called from several threads at once.
  using Function = std::function<double(const Point& x)>;
  using BoundaryFunction = std::function<double(const Point& x, const Point& outwardNormal)>;
  /// The entries that the domain has no coordinate for are not used.
  using VectorFunction = std::function<Point(const Point& x)>;
  using BoundaryVectorFunction = std::function<Point(const Point& x, const Point& outwardNormal)>;
  /// xx, xy, xz, yy, yz, zz
  using TensorFunction = std::function<std::array<double, 6>(const Point& x)>;

  /// A block of points on one patch, coordinate by coordinate. No array is null.
  struct Points {
    int size = 0;
    /// The patch's number in the geometry, before any splits.
    int patch = 0;
    /// The outward normal is zero except in rollers, and in Neumann, Robin and pressure conditions
    /// on sides.
    std::array<const double*, 3> x{}, normal{};
    /// It is 0 unless setFunctionOfTime has been given the function.
    double time = 0;
  };
  /// Writes entry k at point i to values[k * points.size + i]. It too may be called from several
  /// threads at once.
  using BlockFunction = std::function<void(const Points& points, double* values)>;

  /// A B-spline or NURBS patch, with two or three directions. The first runs fastest.
  struct SplinePatch {
    std::vector<int> degrees;
    std::vector<std::vector<double>> knots;
    /// They are Cartesian, not multiplied by their weights.
    std::vector<Point> controlPoints;
    /// Empty for a B-spline.
    std::vector<double> weights{};
  };
  /// The solution on a patch, or on a piece of one after splits: the sum of coefficient times
  /// B-spline. With weights, each term is times its weight over the geometry's weight function.
  struct PatchSolution {
    int patch = 0;
    SplinePatch geometry;
    std::vector<int> degrees;
    std::vector<std::vector<double>> knots;
    std::vector<double> weights;
    /// The coefficients stand component after component. The ids are theirs in the map of
    /// getMatrices.
    std::vector<double> coefficients;
    std::vector<GlobalOrdinal> globalIds;
  };
  /// For all unknowns, also those that Dirichlet data fix, on one one-to-one map. The solution
  /// has those data, and satisfies the other rows of stiffness * u = load. On an oblique or curved
  /// roller, and on a periodic side that turns the solution or changes its sign, the unknowns are
  /// not the Cartesian coefficients of getSplines.
  struct Matrices {
    /// The stiffness includes the reaction, Robin and penalty terms. The mass is the integral of
    /// u . v times the capacity or the density.
    Teuchos::RCP<Tpetra::CrsMatrix<>> stiffness, mass;
    Teuchos::RCP<MultiVector> load;
    /// The Dirichlet unknowns among this rank's entries.
    std::vector<GlobalOrdinal> dirichletIds;
    Teuchos::RCP<MultiVector> dirichletValues;
  };

  /// One quantity at many points: entry k at point i is values[i * entries + k].
  struct Samples {
    int entries = 0;
    std::vector<double> values{};
  };

  /// Where a transient analysis stands. Step 0 is the initial state.
  struct Step {
    int number = 0, count = 0;
    double time = 0, timeStep = 0;
  };
  /// Returns whether to go on. The run stops if it returns false on any rank.
  using StepCallback = std::function<bool(const Step& step)>;

  /// MPI and Kokkos must be initialized, and outlive the simulation and its operators.
  explicit Simulation(const Teuchos::RCP<const Comm>& comm);
  ~Simulation() override;

  static Teuchos::RCP<const Teuchos::ParameterList> getValidParameters();
  /// Starts afresh, also without the callables and patches set so far. Paths are relative to the
  /// working directory.
  void setParameters(const Teuchos::ParameterList& parameters);
  /// The parameters with their defaults, and after initialize() with what "Auto" chose. A fallback
  /// in solve() may change that.
  const Teuchos::ParameterList& getParameters() const;
  /// Rank 0 writes sizes and progress here. The default, null, prints nothing.
  void setOutputStream(const Teuchos::RCP<std::ostream>& out);

  /// Replaces the geometry's file or generator. Every rank must give the same patches. The next
  /// solve starts again from these, with the parameters and callables as they are.
  void setPatches(const std::vector<SplinePatch>& patches);

  /// These replace formulas, and refuse if the equation has no such one. After the first four, the
  /// next compute() factors again, but keeps the structure.
  void setDiffusion(Function diffusion);
  void setDiffusionTensor(TensorFunction tensor);
  void setYoungModulus(Function modulus);
  void setPoissonRatio(Function ratio);
  /// Discards the setup: a reaction term decides whether a component without Dirichlet data is
  /// singular.
  void setReaction(Function reaction);
  /// These and the boundary values keep the factorizations.
  void setSource(Function source);
  void setBodyForce(VectorFunction force);
  void setExactSolution(Function solution);
  void setExactDisplacement(VectorFunction displacement);
  /// For the boundary condition of that name. A Dirichlet value gets a zero normal, unless it is a
  /// roller's. In elasticity a number is a pressure, acts along the normal, or stands for all
  /// components, and a vector is x, y, z, whichever are fixed. A periodic value discards the setup
  /// if its formula was 0.
  void setBoundaryValue(const std::string& name, BoundaryFunction value);
  void setBoundaryVector(const std::string& name, BoundaryVectorFunction value);
  /// Replaces any formula of the "Problem" list by its parameter's name, such as "Temperature",
  /// "Materials/steel/Young Modulus", "Boundary Conditions/wall/Coefficient" or "Heat/Source"; only
  /// a `Where` must stay a formula. A vector or a tensor has as many `entries` as its formula, but
  /// a boundary value has one for all components or one for each coordinate. Loads keep the
  /// factorizations, and moduli the symbolic setup.
  void setFunction(const std::string& name, const BlockFunction& function, int entries = 1);
  /// The same for a function that uses Points::time, and so is evaluated anew in each step.
  void setFunctionOfTime(const std::string& name, const BlockFunction& function, int entries = 1);
  /// The same for another formula. One that uses the solution discards the setup.
  void setFormula(const std::string& name, const std::string& formula);
  /// A point inside the domain, with an entry for each of its coordinates, at which to try a
  /// function. Before initialize() this reads the geometry.
  std::vector<double> getSamplePoint() const;

  /// A transient solve() calls this on every rank, at t = 0 and after each step. It may look at the
  /// solution, and may replace loads and moduli, which then hold at the end of the next step. It
  /// must not discard the setup, and if it throws it must do so on all ranks.
  void setStepCallback(StepCallback callback);

  /// Says, before initialize(), that the loads will not change. Nothing is then kept to make new
  /// ones cheap.
  void expectOneLoad();

  /// Reads the geometry, numbers the unknowns, settles "Auto", distributes the patches, and checks
  /// that the run fits into memory and that its output files can be written.
  void initialize();
  /// Assembles and factors.
  void compute();
  /// Runs the analysis that the parameters name. A transient one starts from t = 0, and writes its
  /// VTK series and its history file as it goes. The status then sums up all linear solves.
  SolveStatus solve();
  /// After the analysis Modes, makes a mode the solution, counting from 0. solve() leaves the
  /// first. Each has x . M x = 1.
  void selectMode(int mode);
  /// With one more load, for this solve only, on the map of getMatrices: in a time step, the mass
  /// matrix times the last coefficients over the step. The factorizations are kept. This, and the
  /// four members for operators below, need a linear static analysis.
  SolveStatus solve(const MultiVector& extraLoad);
  /// The solution for this load alone, with zero Dirichlet data. A floating body is not loaded by
  /// the part that would move it as a whole. It leaves the simulation's own solution as it is, and
  /// throws an Error if it does not converge. It too needs a linear static analysis.
  Teuchos::RCP<MultiVector> applyInverse(const MultiVector& load);
  /// Makes the running or the next long call throw an Error soon, on all ranks. An interrupted
  /// setup or solve is discarded. It may be called from another thread or a signal handler; `false`
  /// takes it back.
  void interrupt(bool isWanted = true) noexcept;
  bool isInitialized() const;
  bool isComputed() const;
  /// What was odd about the input so far, such as an incomplete topology, and about the latest
  /// solution and its output.
  const std::vector<std::string>& getWarnings() const;

  /// In place of solve(): F for IETI-DP, the Schur complement for BDDC, and with fast
  /// diagonalization the assembled matrix. Solve with it and hand x to recoverSolution. They stay
  /// as they are when solve() turns to a stronger method. They follow every later compute() up to
  /// the next setParameters, and throw if their map has changed.
  Teuchos::RCP<const Operator> getOperator();
  Teuchos::RCP<const Operator> getPreconditioner();
  Teuchos::RCP<MultiVector> getRightHandSide();
  void recoverSolution(const MultiVector& x);

  /// The solution at points, the same list on every rank; nothing for a point outside the domain.
  std::vector<std::optional<double>> evaluate(const std::vector<Point>& points) const;
  /// The same with the flux; and for elasticity, which evaluate() refuses, the displacement and the
  /// stress. Between patches these are the means of their values. Where they cannot be trusted they
  /// are NaN, and getWarnings() gains the reason.
  std::vector<Probe> probe(const std::vector<Point>& points) const;
  /// The same for many points, by the keys of Probe, and NaN outside the domain. The "value" alone
  /// is faster.
  std::map<std::string, Samples> sample(const std::vector<Point>& points,
                                        bool onlyValue = false) const;
  /// Assembles them anew; it needs no compute(). It refuses a periodic jump and a nonlinear
  /// stiffness.
  Matrices getMatrices();
  /// Their map, without assembling them.
  Teuchos::RCP<const Map> getMap();
  /// The solution's coefficients on the map of getMatrices; and its splines on this rank's patches.
  /// The second is not collective.
  Teuchos::RCP<MultiVector> getCoefficients() const;
  std::vector<PatchSolution> getSplines() const;

  const Results& getResults();
  /// What Output/Results File and Output/Picture File would get, on every rank. After the analysis
  /// Modes, the picture may show only the selected one.
  std::string getResultsAsJson();
  std::string getPicture(bool ofAllModes = true);
  /// Writes the files that the "Output" list names, all or none. After a solve that did not
  /// converge, only the results file and the plot.
  void writeOutput();

  std::string description() const override;
  void describe(Teuchos::FancyOStream& out,
                Teuchos::EVerbosityLevel level = verbLevel_default) const override;

 private:
  friend struct Details::SimulationAccess;
  struct Implementation;
  std::unique_ptr<Implementation> self_;
};

}  // namespace Ieti
