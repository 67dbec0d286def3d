#include "Ieti_SolverOptions.hpp"

#include "Ieti_AssembledSolver.hpp"
#include "Ieti_SparseSolver.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

// In the order of the enumerations.
const std::vector<std::string> methods{"IETI-DP", "BDDC", "Direct", "Inexact BDDC"};
const std::vector<std::string> preconditioners{"Scaled Dirichlet", "Dirichlet", "Lumped", "None"};
const std::vector<std::string> scalings{"Stiffness", "Multiplicity", "Coefficient",
                                        "Modified Stiffness", "Deluxe"};
const std::vector<std::string> stoppings{"Error", "Residual"};
const std::vector<std::string> primalChoices{"A", "B", "C", "D", "E", "Adaptive"};
const std::vector<std::string> coarseSolvers{"Direct", "MueLu", "BDDC"};
const std::vector<std::string> coarseSplineSpaces{"None", "Additive"};

std::vector<std::string> withAuto(std::vector<std::string> choices) {
  choices.insert(choices.begin(), "Auto");
  return choices;
}

// Nothing for Auto, which is not among the `choices`.
template <class Enumeration>
std::optional<Enumeration> chosen(const ParameterList& list, const char* name,
                                  const std::vector<std::string>& choices) {
  const int position = indexOf(choices, list.get<std::string>(name));
  return position < count(choices) ? std::optional(Enumeration(position)) : std::nullopt;
}

void addFeatures(SolverOptions& options) {
  const auto add = [&](Feature feature, bool present) {
    if (present) options.features.insert(feature);
  };
  const bool weak = options.preconditioner != PreconditionerType::ScaledDirichlet,
             inexact = options.localSolver == fastDiagonalizationName;
  add(Feature::GivenMethod, options.method.has_value());
  add(Feature::Direct, options.method == Method::Direct);
  add(Feature::Bddc, options.method == Method::Bddc);
  add(Feature::WeakPreconditioner, weak);
  add(Feature::DualPreconditioner, weak && options.preconditioner != PreconditionerType::None);
  add(Feature::GivenPrimalSpace, options.primalChoice.has_value());
  add(Feature::ReducedPrimalSpace,
      options.primalChoice == PrimalChoice::D || options.primalChoice == PrimalChoice::E);
  add(Feature::AdaptiveConstraints, options.primalChoice == PrimalChoice::Adaptive);
  add(Feature::Deluxe, options.scaling == ScalingType::Deluxe);
  add(Feature::Multiplicity, options.scaling == ScalingType::Multiplicity);
  add(Feature::FastDiagonalization, inexact);
  add(Feature::OtherSparseSolver,
      options.localSolver.value_or(choleskyName) != choleskyName && !inexact);
}

void refuseConflicts(const SolverOptions& options, const std::string& path) {
  const Conflict* conflict = findRefusal(options.features);
  if (conflict == nullptr) return;
  if (conflict->feature == Feature::FastDiagonalization)
    refuse(path, "Local Solver/Type: Fast Diagonalization does not apply: ", conflict->reason);
  const char* name =
      conflict->feature == Feature::DualPreconditioner ? "Preconditioner" : "Primal Space";
  refuse(path, name, ": ", options.list.get<std::string>(name),
         " does not apply: ", conflict->reason);
}

std::string canonicalLocalSolver(const std::string& given, const std::string& path) {
  std::vector<std::string> usable{"Auto", choleskyName, fastDiagonalizationName};
  const auto isMeant = [word = lowerCase(trim(given))](const std::string& name) {
    return word == lowerCase(name) || word == "amesos2_" + lowerCase(name) ||
           (word == "klu" && name == "KLU2");
  };
  const std::vector<std::string> installed = amesos2SolverNames();
  if (anyOf(usable, isMeant)) return usable[firstWhere(usable, isMeant)];
  const int meant = firstWhere(installed, isMeant);
  if (meant < count(installed) && obstacleToSolver(installed[meant]).empty())
    return installed[meant];
  for (const std::string& name : installed)
    if (obstacleToSolver(name).empty()) usable.push_back(name);
  if (meant == count(installed))
    refuse(path, ": unknown solver ", quote(given), suggest(given, usable));
  refuse(path, ": ", installed[meant], " cannot be used: ", obstacleToSolver(installed[meant]),
         "; the choices are ", join(usable));
}

// A line "path=value" for each entry that can change what the ranks do together.
void listEntries(const ParameterList& list, const std::string& path, std::string& lines) {
  for (const std::string& name : entryNames(list))
    if (list.isSublist(name))
      listEntries(list.sublist(name), concat(path, name, "/"), lines);
    else if (name != "Verbosity" && !startsWith(name, "Output ") && name != "Timer Label")
      lines += oneLine(concat(path, name, " = ", valueText(list.getEntry(name)))) + "\n";
}

}  // namespace

void requireSameOptions(const Communicator& comm, const ParameterList& list,
                        const std::string& path) {
  std::string own;
  listEntries(list, path, own);
  std::string first = own;
  broadcast(comm, 0, first);
  collectively(comm, [&] {
    std::vector<std::string_view> here = splitAt(own, '\n'), there = splitAt(first, '\n');
    for (auto* lines : {&here, &there}) std::sort(lines->begin(), lines->end());
    const auto [a, b] = std::mismatch(there.begin(), there.end(), here.begin(), here.end());
    if (a != there.end() || b != here.end())
      refuse("the parameters must be the same on all ranks, but rank 0 has ",
             a == there.end() ? "nothing" : *a, " where rank ", comm.getRank(), " has ",
             b == here.end() ? "nothing" : *b);
  });
}

const std::string& nameOf(Method method) { return methods[static_cast<int>(method)]; }
const std::string& nameOf(PrimalChoice choice) { return primalChoices[static_cast<int>(choice)]; }
const std::string& nameOf(ScalingType scaling) { return scalings[static_cast<int>(scaling)]; }

ParameterList validSolverParameters() {
  ParameterList list("Solver");
  declareChoice(list, "Method", {"Auto", "IETI-DP", "BDDC", "Direct"},
                "IETI-DP is the dual method and BDDC its primal twin; Direct factors the assembled "
                "matrix on one rank. Auto takes IETI-DP, but BDDC with a multilevel coarse solver "
                "and inexact BDDC where that is faster.");
  declareChoice(list, "Primal Space", withAuto(primalChoices),
                "A has the vertices, C also edge averages, and B also face averages. D and E are "
                "reduced sets. Adaptive adds to B what eigenproblems find. Auto takes C in 2D and "
                "B in 3D, or Adaptive where those would be slow.");
  declareReal(list, "Adaptive Threshold", 6, 1, 1e6,
              "Eigenvalues above it become primal constraints. The condition number is then of "
              "about this size or less.");
  declareChoice(list, "Preconditioner", preconditioners,
                "It preconditions IETI-DP. BDDC takes Scaled Dirichlet, which stands for its "
                "own, or None.");
  declareChoice(
      list, "Scaling", withAuto(scalings),
      "It sets the weights with which neighbours share an interface unknown. Auto takes Deluxe "
      "with adaptive constraints, discontinuous coupling or a refined mesh, and Stiffness "
      "otherwise. Fast diagonalization gets Coefficient on a refined mesh.");
  declareChoice(list, "Krylov Method", krylovMethods(),
                "This solver of Belos iterates. Only CG estimates the condition number and records "
                "the residuals.");
  declareChoice(list, "Stopping", stoppings,
                "The tolerance bounds either the solution's relative error, or as in the paper the "
                "reduction of the residual's Euclidean norm.");
  declareChoice(list, "Coarse Spline Space", withAuto(coarseSplineSpaces),
                "With fast diagonalization, Additive adds a correction from splines on a coarse "
                "mesh. Auto takes it where that is predicted to be faster, as on thin elastic "
                "parts.");
  declareInt(list, "Expected Solves", 1, 1, 1000000000,
             "How many loads will be solved for with one matrix. Auto takes the path that is "
             "predicted to be faster for so many.");
  list.sublist("Local Solver")
      .set("Type", "Auto",
           "`Cholesky` is exact, and `Fast Diagonalization` gives inexact BDDC without "
           "factorizations. `Auto` takes one of these for each patch, by predicted time and "
           "memory. A solver of the installed Amesos2, such as `KLU2`, may be named too.");
  declareChoice(
      list.sublist("Coarse Solver"), "Type", withAuto(coarseSolvers),
      "Direct factors on one rank, BDDC adds levels on fewer and fewer ranks, and MueLu stays "
      "distributed. Auto takes BDDC on over 8 ranks, and from 100000 primal unknowns on.");
  ParameterList& belos = declareOpenList(
      list, "Belos", "It is passed to Belos, and may hold any parameter of the chosen solver.");
  belos.set("Convergence Tolerance", 1e-8,
            "It bounds the error or the residual, as Stopping says.");
  belos.set("Maximum Iterations", 1000, "The solve ends as not converged after these.");
  return list;
}

SolverOptions::SolverOptions(const ParameterList& given, const std::string& path,
                             Features ofProblem)
    : list(given),
      method(chosen<Method>(given, "Method", methods)),
      primalChoice(chosen<PrimalChoice>(given, "Primal Space", primalChoices)),
      scaling(chosen<ScalingType>(given, "Scaling", scalings)),
      coarseSolver(chosen<CoarseSolver>(given.sublist("Coarse Solver"), "Type", coarseSolvers)),
      coarseSplines(chosen<bool>(given, "Coarse Spline Space", coarseSplineSpaces)),
      preconditioner(chosen<PreconditionerType>(given, "Preconditioner", preconditioners)
                         .value_or(PreconditionerType::ScaledDirichlet)),
      stopping(chosen<Stopping>(given, "Stopping", stoppings).value_or(Stopping::Error)),
      krylov{given.get<std::string>("Krylov Method"), {}},
      expectedSolves(given.get<int>("Expected Solves")),
      features(std::move(ofProblem)) {
  const std::string local = canonicalLocalSolver(
      given.sublist("Local Solver").get<std::string>("Type"), path + "Local Solver/Type");
  if (local != "Auto") localSolver = local;
  list.sublist("Local Solver").set("Type", local);
  krylov.belos = conformBelosParameters(krylov.method, given.sublist("Belos"), path + "Belos/");
  list.set("Belos", krylov.belos);
  addFeatures(*this);
  refuseConflicts(*this, path);
  if (coarseSolver == CoarseSolver::MueLu && !hasMultigrid())
    refuse(path, "Coarse Solver/Type: Ieti was built without MueLu");
}

std::string SolverOptions::sparseSolver() const {
  return localSolver && has(Feature::OtherSparseSolver) ? *localSolver : choleskyName;
}

bool SolverOptions::mayChoose(Feature feature, Features ofProblem) const {
  if (feature == Feature::FastDiagonalization && localSolver) return false;
  if (feature == Feature::AdaptiveConstraints && primalChoice) return false;
  ofProblem.insert(features.begin(), features.end());
  const Conflict* conflict = findConflict(feature, ofProblem);
  return conflict == nullptr || conflict->effect == Conflict::LastResort;
}

}  // namespace Ieti::Details
