#include "Ieti_ModalAnalysis.hpp"

#include <iomanip>

#include "Ieti_Dense.hpp"
#include "Ieti_DomainStatistics.hpp"
#include "Ieti_Norms.hpp"
#include "Ieti_PointValues.hpp"
#include "Ieti_Residuals.hpp"
#include "Ieti_Stopwatch.hpp"

namespace Ieti::Details {
namespace {

// With room for all rigid body modes and one more, those cost no second run.
int blockSizeFor(const Discretization& discretization) {
  const int zeros =
      discretization.floating.heldByReaction ? discretization.equation().nullModes : 0;
  return std::max(usualBlockSize, zeros + 1);
}

DenseMatrix gramMatrixOf(const Communicator& comm, const std::vector<LocalVectors>& products,
                         const std::vector<LocalVectors>& basis) {
  const int size = count(basis);
  std::vector<double> entries = tabulated(static_cast<size_t>(size) * size, [&](int k) {
    return localDotOfParts(products[k % size], basis[k / size]);
  });
  sumAll(comm, entries);
  return {size, size,
          [&](int i, int j) { return (entries[i + size * j] + entries[j + size * i]) / 2; }};
}

LocalVectors combinationOf(const std::vector<LocalVectors>& vectors, const double* factors) {
  LocalVectors sum = scaled(0, vectors[0]);
  for (size_t k = 0; k < vectors.size(); ++k) addScaled(factors[k], vectors[k], sum);
  return sum;
}

// 1 or -1, so that the largest coefficient becomes positive. An antisymmetric mode keeps its sign,
// whatever the round-off.
double signOf(const Communicator& comm, const LocalVectors& function) {
  constexpr double preference = 1.001;
  const Interval range = rangeOf(comm, function);
  return preference * range.greatest >= -range.least ? 1 : -1;
}

std::vector<LocalVectors> wholeSpaceOf(const FreeUnknowns& unknowns, const Communicator& comm) {
  const long long own = unknowns.size();
  const long long first = sumBefore(comm, own);
  return tabulated(unknowns.globalSize(), [&](int k) {
    std::vector<double> unit(own, 0.0);
    if (k >= first && k < first + own) unit[k - first] = 1;
    return unknowns.coefficientsOf(unit.data());
  });
}

// Roughly: the degree over the shortest length of an element.
double highestWaveNumberOf(const PatchSpace& space) {
  const std::vector<double> lengths = lengthsOf(*space.geometry);
  return maxOver(indicesBelow(lengths.size()), [&](int k) {
    return space.basis[k].degree * space.basis[k].spans() / lengths[k];
  });
}

bool mayLackRotations(const Discretization& discretization) {
  return discretization.floating.heldByReaction && discretization.equation().hasRotations() &&
         !discretization.domain.axisymmetric() && !discretization.problem.hasRobinCondition() &&
         !allOf(discretization.spaces, std::mem_fn(&PatchSpace::hasCoordinates));
}

double frequencyOf(double eigenvalue) { return std::sqrt(eigenvalue) / (2 * pi); }

}  // namespace

ModalAnalysis::ModalAnalysis(AnalysisContext& context) : Analysis(context) {
  if (!hasEigensolver())
    refuse("Analysis/Type: Modes needs Anasazi, and this Ieti was built on a Trilinos without it");
  if (model_.discretization().problem.isNonlinear())
    refuse("Analysis/Type: Modes needs a linear problem, but ",
           context.input.firstThatDepends(OnSolution).value_or("a Radiation condition"),
           " depends on the solution");
  if (const long long size = model_.discretization().numbering.freeCount();
      model_.options().modes > size)
    refuse("Analysis/Modes: is ", model_.options().modes, ", but the space has only ",
           counted(size, "free unknown"), "; refine it");
  if (mayLackRotations(model_.discretization()))
    context.warnings.list().emplace_back(
        "Discretization/Basis: this space cannot represent the geometry, so a free rotation of the "
        "body gets a false frequency above 0; take NURBS of at least the geometry's degree");
}

// A tenth of a low guess for the first eigenvalue that is not zero. A much larger shift would bring
// the lowest eigenvalues close together, and a much smaller one would cost digits. It must also
// outweigh the round-off of the highest eigenvalue, or the matrix would stay singular.
double ModalAnalysis::chooseShift() {
  constexpr double ofLowest = 0.1, ofHighest = 1e-14;
  const Discretization& discretization = model_.discretization();
  if (!discretization.floating.heldByReaction) return 0;
  const OwnedPatches& rank = model_.rank();
  const Equation& equation = model_.equation();
  Vectors parts(rank.size());
  std::vector<double> highest(rank.size(), 0.0);
  rank.assembleEach("Ieti::shift", [&](int s, PatchAssembler& assembler) {
    const PatchSpace& space = rank.space(s);
    const Point x = space.geometry->map(parameterRange(space.dimension()).at({0.37, 0.41, 0.43})).x;
    const double measure = measureOf(discretization.domain, rank.patches[s]),
                 modulus = equation.materialsAt(x, space.label)[0],
                 mass = sumOf(assembler.integrate(space, 2, {equation.mass}));
    parts[s] = {measure, measure / modulus, mass};
    if (mass > 0) highest[s] = modulus * measure / mass * std::pow(highestWaveNumberOf(space), 2);
  });
  const std::vector<double> sums = sumOfParts(rank.comm, parts, 3);
  const double measure = sums[0], modulus = measure / sums[1], density = sums[2] / measure,
               slenderness =
                   equation.hasRotations() ? slendernessOf(discretization.domain, measure) : 1,
               length = discretization.domain.boundingBox().diameter() * slenderness;
  if (!(density > 0)) return 0;
  return std::max(ofLowest * modulus / (density * length * length),
                  ofHighest * maxAll(rank.comm, largestOf(highest)));
}

void ModalAnalysis::compute() {
  model_.patches().forms().setMassFactor(chooseShift());
  Analysis::compute();
}

std::vector<LocalVectors> ModalAnalysis::findSubspace(ModelPencil& pencil) {
  // Beyond this the preconditioner is poor, and the solves can fall back to a stronger method.
  constexpr int preconditionedIterations = 120;
  const FreeUnknowns& unknowns = model_.unknowns();
  const Report report = model_.context().report();
  const int wanted = model_.options().modes, blockSize = blockSizeFor(model_.discretization());
  const auto announce = [&](const char* method) {
    report.line("Solve", concat("the lowest ", counted(wanted, "mode"), ", by ", method));
  };
  if (unknowns.globalSize() <= krylovDimensionFor(wanted, blockSize)) {
    announce("LAPACK");
    return wholeSpaceOf(unknowns, model_.rank().comm);
  }
  Eigenpairs pairs{{}, {}, false};
  if (model_.solver().configuration().inexact()) {
    announce("LOBPCG");
    pairs = eigenpairsByPreconditioning(pencil.pencil(), wanted, model_.tolerance(),
                                        preconditionedIterations);
  }
  try {
    if (!pairs.converged) {
      announce("the block Krylov-Schur method");
      pairs = eigenpairsByInversion(pencil.pencil(), wanted, blockSize, model_.tolerance());
    }
  } catch (const ModelPencil::SolveFailed&) {
    return {};
  }
  status_.errorEstimate.reset();
  if (!pairs.converged) {
    status_.converged = false;
    status_.stopReason = StopReason::iterationLimit;
    status_.advice =
        "the eigensolver has not converged; try more Analysis/Modes, so that they end at a gap, or "
        "a higher Belos/Convergence Tolerance";
  }
  return mapped(pairs.vectors, [&](const std::vector<double>& vector) {
    return unknowns.coefficientsOf(vector.data());
  });
}

void ModalAnalysis::applyRayleighRitz(const std::vector<LocalVectors>& basis,
                                      const ModelPencil& pencil) {
  const OwnedPatches& rank = model_.rank();
  const double shift = model_.patches().forms().massFactor();
  const std::vector<LocalVectors> ofSystem = pencil.matrixTimes(basis),
                                  ofMass = pencil.massTimes(basis);
  DenseMatrix factors = gramMatrixOf(rank.comm, ofSystem, basis);
  const std::vector<double> values =
      solveEigenproblem(factors, gramMatrixOf(rank.comm, ofMass, basis));
  const ResidualTotals totals(rank);
  for (int k = 0; k < model_.options().modes; ++k) {
    LocalVectors mode = combinationOf(basis, factors.column(k)),
                 residual = scaled(values[k], combinationOf(ofMass, factors.column(k)));
    addScaled(-1, combinationOf(ofSystem, factors.column(k)), residual);
    const double sign = signOf(rank.comm, mode);
    scale(mode, sign);
    scale(residual, sign);
    eigenvalues_.push_back(std::max(0.0, values[k] - shift));
    modes_.push_back(solutionWith(rank, mode, totals.of(mode, residual)));
  }
}

// A slender body bends with far less energy than the entries of its matrix have, so their round-off
// shows in the eigenvalues. The energy by quadrature has much less of it.
std::vector<std::string> ModalAnalysis::mendRoundOff() {
  constexpr double tolerable = 1e-3;
  const OwnedPatches& rank = model_.rank();
  const double shift = model_.patches().forms().massFactor();
  double roundOff = 0;
  for (int k = 0; k < count(modes_); ++k) {
    const LocalVectors& mode = modes_[k].coefficients;
    const double ofDiagonal = sumAll(rank.comm, sumOver(indicesBelow(rank.size()), [&](int s) {
                                       return model_.patches().forms().summaries()[s].trace /
                                              count(mode[s]) * dot(mode[s], mode[s]);
                                     }));
    if (std::numeric_limits<double>::epsilon() * ofDiagonal <=
        model_.tolerance() * (eigenvalues_[k] + shift))
      continue;
    const double energy = modes_[k].norms().energy;
    roundOff = std::max(roundOff, std::abs(std::exchange(eigenvalues_[k], energy) - energy));
  }
  std::vector<int> order = indicesBelow(modes_.size());
  sortBy(order, [&](int k) { return eigenvalues_[k]; });
  eigenvalues_ = pick(eigenvalues_, order);
  modes_ = pick(modes_, order);
  // What lies far below the shift stands for zero.
  const int lowest =
      firstWhere(eigenvalues_, [&](double value) { return value > tolerable * shift; });
  if (lowest == count(modes_) || roundOff <= tolerable * eigenvalues_[lowest]) return {};
  return {concat("round-off in the matrices reaches ", std::setprecision(1),
                 roundOff / eigenvalues_[lowest], " of eigenvalue ", lowest + 1,
                 "; lower the slenderness, the contrast or the number of elements")};
}

SolveStatus ModalAnalysis::solve() {
  const Model::Remainder remainder(model_);
  const OwnedPatches& rank = model_.rank();
  const Report report = model_.context().report();
  model_.forgetSolution();
  eigenvalues_.clear();
  modes_.clear();
  status_ = emptyStatus();
  ModelPencil pencil(model_, status_);
  if (const std::optional<int> patch = pencil.mass().firstPatchWithoutMass())
    refuse(model_.equation().mass->name(), ": is 0 on some part of patch ", *patch,
           ", but Modes needs it positive");
  const std::vector<LocalVectors> basis = findSubspace(pencil);
  report.outcome(status_);
  if (status_.converged) applyRayleighRitz(basis, pencil);
  warnings_ = mendRoundOff();
  model_.store(status_.converged ? modes_[0] : solutionWith(rank, zerosOn(rank), {}), status_);
  model_.warnAboutSolution(warnings_);
  return status_;
}

void ModalAnalysis::select(int mode) {
  model_.solution();  // refuses if the modes are out of date
  if (mode < 0 || mode >= count(modes_))
    refuse("selectMode: there is no mode ", mode, "; the modes are 0 to ", count(modes_) - 1);
  model_.store(modes_[mode], status_);
  model_.warnAboutSolution(warnings_);
}

void ModalAnalysis::addTo(Results& results) {
  results.eigenvalues = eigenvalues_;
  if (model_.equation().hasInertia) results.frequencies = mapped(eigenvalues_, frequencyOf);
  MissingValues missing;  // those of the model's solution have been reported
  if (const std::vector<Point> points = model_.probePoints(); !points.empty())
    results.modeProbes =
        mapped(modes_, [&](const Solution& mode) { return probesAt(mode, points, missing); });
}

Illustrations ModalAnalysis::illustrations() {
  constexpr int mostInPicture = 24;
  const bool vibrates = model_.equation().hasInertia;
  const auto captions = tabulated(std::min(mostInPicture, count(modes_)), [&](int k) {
    return concat("mode ", k + 1, vibrates ? ": frequency " : ": eigenvalue ", std::setprecision(5),
                  vibrates ? frequencyOf(eigenvalues_[k]) : eigenvalues_[k]);
  });
  return {[this](MissingValues&) { return sampleShapes(modes_, "mode_"); },
          [this, captions](MissingValues&) {
            return Canvas::gallery(
                captions, [&](int k) { return modes_[k].drawShape("", model_.showsMesh()); });
          }};
}

}  // namespace Ieti::Details
