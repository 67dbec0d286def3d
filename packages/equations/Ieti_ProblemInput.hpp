#pragma once

#include "Ieti_Domain.hpp"
#include "Ieti_Formula.hpp"
#include "Ieti_NamedMaterials.hpp"
#include "Ieti_ParameterSchema.hpp"
#include "Ieti_Problem.hpp"

namespace Ieti::Details {

constexpr const char *conditionsName = "Boundary Conditions", *heatName = "Heat",
                     *tablesName = "Tables";

void declareProblem(ParameterList& list);
ParameterList validCondition();
ParameterList validMaterial();
/// Conforms the conditions, the materials and the heat problem of an otherwise conformed "Problem"
/// list, and refuses parameters of another equation than the chosen one.
void conformProblem(ParameterList& list, const std::string& path = "Problem");
ConditionType typeOf(const ParameterList& condition);
/// Whether a parameter of the type string is more than blanks.
bool isGiven(const ParameterList& list, const std::string& name);

/// The most that a change of a formula makes out of date. A reaction or a Robin coefficient affects
/// the structure, since it decides whether a component without Dirichlet data is singular. The
/// start is that of a time integration or of a nonlinear iteration.
enum class Affects { Errors, Start, Loads, Mass, Matrices, Structure };

/// Tables by the path of their parameter, such as "Problem/Tables/steel".
using TablesByPath = std::map<std::string, std::shared_ptr<const Table>>;

/// A "Problem" list with its formulas compiled, or replaced by callables. Fields are named by their
/// path within the list.
class ProblemInput {
 public:
  ProblemInput() = default;
  /// A heat problem also sees the tables of the problem that it is part of.
  explicit ProblemInput(const ParameterList& conformed, const TablesByPath& tables = {},
                        std::string path = "Problem");

  const ParameterList& list() const { return list_; }
  const std::string& path() const { return path_; }
  /// The heat problem that gives the temperature, or null. It is a new object after each change.
  const std::shared_ptr<const ProblemInput>& heat() const { return heat_; }
  /// Sets t in the formulas of this input and of all its copies, but not of its heat problem.
  void setTime(double time) const { environment_->time = time; }
  double time() const { return environment_->time; }
  const FormulaEnvironment& environment() const { return *environment_; }
  /// The path of the first formula that has one of these dependences, or nothing.
  std::optional<std::string> firstThatDepends(int on) const;
  /// Whether it has radiation, or a diffusion that depends on the solution.
  bool hasNonlinearStiffness() const;
  /// The same problem with no loads, boundary data, temperature or exact solution.
  ProblemInput withoutLoads() const;

  /// It gets the environment of the problem that the fields are for, which has the time.
  using FieldMaker = std::function<Fields(const std::shared_ptr<const FormulaEnvironment>&)>;
  /// Replaces a formula by callables, and returns what that affects. Refuses a name that the
  /// problem does not have. A planar domain uses two of a vector's three entries.
  Affects replace(const std::string& name, const FieldMaker& makeFields);
  Affects replace(const std::string& name, const Fields& fields) {
    return replace(name, FieldMaker([&](const auto&) { return fields; }));
  }
  /// The same with another formula.
  Affects replace(const std::string& name, const std::string& formula);
  /// What the latest replacement has affected.
  Affects lastChange() const { return lastChange_; }

  /// These look at the problem's own entry and at those of its materials. The fields that they
  /// return are each material's on its patches.
  bool has(const std::string& name) const;
  /// Whether it is left out or the formula 0 everywhere.
  bool isZero(const std::string& name) const;
  FieldPtr scalar(const std::string& name) const { return vector(name, 1)[0]; }
  /// Refuses another number of entries; `meaning` says what they are.
  Fields vector(const std::string& name, int size,
                const std::string& meaning = "one per component") const;
  /// The upper triangle of a symmetric tensor. In the plane, a callable may still give that of
  /// space.
  Fields tensor(const std::string& name, int coordinates) const;

  /// The problem with its equation and conditions. assignSides() gives those their sides.
  Problem on(const Domain& domain) const;
  /// Warnings about formulas that are valid, but probably not what was meant.
  std::vector<std::string> likelySlips(const Domain& domain, const Problem& problem) const;

 private:
  struct Entry {
    Fields fields;
    Affects affects = Affects::Structure;
    bool zero = false, callable = false;
    /// Empty for a callable.
    std::string text{};
    /// What its formula may use.
    bool hasNormal = false;
    int dependences = 0;
  };
  const Entry& entryNamed(const std::string& name) const;
  void compile(const std::string& name, const std::string& text, Affects affects, bool hasNormal,
               int dependences = OnTime);
  /// Changes an entry of this problem, or of its heat problem.
  using Change = std::function<Affects(ProblemInput& owner, const std::string& name)>;
  Affects change(const std::string& name, const Change& changeOwn);
  static Affects affectsOfChange(const Entry& old, const Entry& now);
  bool isPeriodicJump(const std::string& name) const;
  void compileCondition(const std::string& name);
  /// The name itself, and the same in each material that has it.
  std::vector<std::string> variantsOf(const std::string& name) const;
  /// `fieldsOf` gives the fields of one entry, by its name.
  Fields patchwise(const std::string& name,
                   const std::function<Fields(const std::string&)>& fieldsOf) const;
  Fields vectorOfEntry(const std::string& name, int size, const std::string& meaning) const;
  Fields tensorOfEntry(const std::string& name, int coordinates) const;
  BoundaryCondition condition(const std::string& name, int components) const;
  /// A field for each component, from a value with one for each of the `listed` ones.
  Fields valuesOf(const std::string& name, const std::vector<int>& listed, int components) const;
  void checkTotalIsConstant(const std::string& name) const;

  ParameterList list_;
  std::string path_;
  std::shared_ptr<FormulaEnvironment> environment_ = std::make_shared<FormulaEnvironment>();
  std::map<std::string, Entry> entries_;
  std::vector<MaterialRange> materials_;
  std::shared_ptr<const ProblemInput> heat_;
  Affects lastChange_ = Affects::Structure;
};

}  // namespace Ieti::Details
