#include "Support.hpp"

#include <unistd.h>

#include <Teuchos_TimeMonitor.hpp>
#include <filesystem>
#include <fstream>
#include <iomanip>

#include "Ieti_Collective.hpp"
#include "Ieti_GismoWriter.hpp"
#include "Ieti_LocalVectors.hpp"
#include "Ieti_SimulationParameters.hpp"

namespace Ieti::Testing {

Settings operator+(Settings left, const Settings& right) {
  for (const auto& [path, value] : right) left[path] = value;
  return left;
}

Teuchos::ParameterList listOf(const Settings& settings) {
  Teuchos::ParameterList list;
  for (const auto& [path, value] : settings) setByPath(list, path, value);
  return list;
}

Settings space(int degree, int subdivisions) {
  return {{"Discretization/Degree", concat(degree)},
          {"Discretization/Subdivisions", concat(subdivisions)}};
}
Settings grid(const std::string& patches, double warp) {
  return {{"Geometry/Generator", "Grid"},
          {"Geometry/Patches", patches},
          {"Geometry/Warp", concat(warp)}};
}
Settings dirichlet(const std::string& sides, const std::string& value) {
  return {{"Problem/Boundary Conditions/fixed/Sides", sides},
          {"Problem/Boundary Conditions/fixed/Value", value}};
}
Settings where(const std::string& name, const std::string& type, const std::string& place,
               const std::string& value, const Settings& more) {
  return condition(name, type, "", value, more + Settings{{"Where", place}});
}

Settings neumann(const std::string& sides, const std::string& value) {
  return {{"Problem/Boundary Conditions/flux/Type", "Neumann"},
          {"Problem/Boundary Conditions/flux/Sides", sides},
          {"Problem/Boundary Conditions/flux/Value", value}};
}
Settings localSolver(const std::string& type) { return {{"Solver/Local Solver/Type", type}}; }

Results run(const Settings& settings, const Teuchos::RCP<const Comm>& comm) {
  Simulation simulation(comm);
  simulation.setParameters(listOf(settings));
  simulation.solve();
  return simulation.getResults();
}

Results solve(const Settings& settings) {
  Results results = run(tight + settings);
  EXPECT_TRUE(results.status->converged) << testing::PrintToString(settings);
  return results;
}

double conditionOf(const Settings& settings) {
  return solve(generic + settings).status->conditionEstimate.value_or(std::nan(""));
}

void expectSameSolution(const Results& a, const Results& b, double tolerance) {
  EXPECT_EQ(a.dofs.free, b.dofs.free);
  EXPECT_GT(b.energy, 0);
  EXPECT_NEAR(a.energy, b.energy, tolerance * b.energy);
  EXPECT_NEAR(a.l2Norm, b.l2Norm, tolerance * b.l2Norm);
}

TemporaryFile::TemporaryFile(const std::string& contents) {
  static int made = 0;
  path_ = (std::filesystem::temp_directory_path() / concat("ieti-test-", getpid(), "-", made++))
              .string();
  if (world()->getRank() == 0) std::ofstream(path_, std::ios::binary) << contents;
  broadcast(*world(), 0, path_);
}

TemporaryFile::~TemporaryFile() {
  std::error_code ignored;
  if (world()->getRank() == 0) std::filesystem::remove(path_, ignored);
}

std::string toGoTools(const std::vector<Patch>& patches, int digits) {
  std::ostringstream out;
  out << std::setprecision(digits);
  for (const Patch& patch : patches) {
    out << (patch.dimension == 2 ? 200 : 700) << " 1 0 0\n3 " << patch.rational() << "\n";
    for (int k = 0; k < patch.dimension; ++k) {
      out << patch.basis[k].size() << " " << patch.basis[k].degree + 1 << "\n";
      for (double t : patch.basis[k].knots) out << t << " ";
      out << "\n";
    }
    for (size_t i = 0; i < patch.points.size(); ++i) {
      for (double x : patch.points[i]) out << x * (patch.rational() ? patch.weights[i] : 1) << " ";
      if (patch.rational()) out << patch.weights[i];
      out << "\n";
    }
  }
  return out.str();
}

std::string toGismo(const Domain& domain) {
  std::ostringstream out;
  writeGismo(domain, out);
  return out.str();
}

Results solveOn(const std::vector<Patch>& patches, const Settings& settings) {
  return solve(TemporaryFile(toGoTools(patches)).asGeometry() + settings);
}

Patch box(int dimension, const Point& lower, const Point& upper) {
  Patch patch{dimension, {}, {}, {}, "box"};
  for (int k = 0; k < dimension; ++k) patch.basis[k] = {2, {0, 0, 0, 0.2 + 0.11 * k, 1, 1, 1}};
  for (const Index& i : indicesIn(patch.size())) {
    Point& x = patch.points.emplace_back();
    for (int k = 0; k < dimension; ++k)
      x[k] = lower[k] + (upper[k] - lower[k]) * patch.basis[k].greville(i[k]);
  }
  return patch;
}

Patch quadrilateral(const std::vector<Point>& corners) {
  const KnotVector linear{1, {0, 0, 1, 1}};
  return {2, {linear, linear, {}}, corners, {}, "quadrilateral"};
}

Patch reoriented(const Patch& patch, const Orientation& orientation) {
  Patch result = patch;
  for (int k = 0; k < patch.dimension; ++k) {
    std::vector<double>& knots = (result.basis[orientation.axis[k]] = patch.basis[k]).knots;
    if (!orientation.flip[k]) continue;
    std::reverse(knots.begin(), knots.end());
    for (double& t : knots) t = 1 - t;
  }
  for (const Index& i : indicesIn(patch.size())) {
    const int from = flatten(i, patch.size()),
              to = flatten(orientation(i, patch.size()), result.size());
    result.points[to] = patch.points[from];
    if (patch.rational()) result.weights[to] = patch.weights[from];
  }
  return result;
}

std::vector<Orientation> allOrientations(int dimension) {
  std::vector<Orientation> all;
  Index axis{0, 1, 2};
  do {
    for (int bits = 0; bits < 1 << dimension; ++bits)
      all.push_back({axis, {(bits & 1) != 0, (bits & 2) != 0, (bits & 4) != 0}});
  } while (std::next_permutation(axis.begin(), axis.begin() + dimension));
  return all;
}

Multipatch multipatchOf(std::vector<Patch> patches) {
  Multipatch geometry;
  geometry.dimension = patches[0].dimension;
  geometry.patches = std::move(patches);
  return geometry;
}

std::vector<double> randomVector(size_t size, std::mt19937& random) {
  std::vector<double> values(size);
  for (double& value : values) value = std::uniform_real_distribution<double>(-1, 1)(random);
  return values;
}

void expectWords(const std::string& text, const std::vector<std::string>& words) {
  for (const std::string& word : words)
    EXPECT_NE(text.find(word), std::string::npos) << word << " is missing in: " << text;
}

std::string replaced(std::string text, const std::string& from, const std::string& to) {
  return text.replace(text.find(from), from.size(), to);
}

std::vector<Patch> shuffled(std::vector<Patch> patches, std::mt19937& random) {
  const std::vector<Orientation> orientations = allOrientations(patches[0].dimension);
  std::shuffle(patches.begin(), patches.end(), random);
  for (Patch& patch : patches)
    patch = reoriented(patch, orientations[random() % orientations.size()]);
  return patches;
}

RigidMotion randomMotion(int coordinates, std::mt19937& random) {
  const std::vector<double> r = randomVector(9, random);
  const double lift = coordinates == 3 ? 1 : 0;
  const Point shift{r[0], r[1], lift * r[2]}, x = unit({r[3], r[4], lift * r[5]});
  return RigidMotion::through({{}, {1, 0, 0}}, {shift, shift + x}, {0, 0, 1},
                              {lift * r[6], lift * r[7], 1}, true);
}

double shareRefusedAfterDamage(const std::vector<std::string>& samples,
                               const std::function<void(const std::string&)>& read) {
  constexpr int rounds = 600;
  std::mt19937 random(8);
  double refused = 0;
  for (const std::string& sample : samples)
    for (int round = 0; round < rounds; ++round) {
      std::string text = sample;
      const size_t at = random() % text.size();
      const std::array<std::string, 8> junk{
          "",      " ", "\n",          "-1",
          "1e308", "<", "99999999999", std::string(1, static_cast<char>(random()))};
      text.replace(at, round % 10 == 0 ? text.size() : random() % 4, junk[random() % junk.size()]);
      try {
        read(text);
      } catch (const InputError& error) {
        ++refused;
        EXPECT_EQ(std::string(error.what()).find('\n'), std::string::npos) << error.what();
      }
    }
  return refused / (rounds * count(samples));
}

Problem problemOn(const Domain& domain, const Settings& settings) {
  Problem problem =
      ProblemInput(conformSimulationParameters(listOf(settings)).sublist("Problem")).on(domain);
  problem.sides.resize(6 * static_cast<size_t>(domain.size()));
  return problem;
}

Settings condition(const std::string& name, const std::string& type, const std::string& sides,
                   const std::string& value, const Settings& more) {
  Settings settings;
  for (const auto& [entry, text] :
       Settings{{"Type", type}, {"Sides", sides}, {"Value", value}} + more)
    settings[concat("Problem/Boundary Conditions/", name, "/", entry)] = text;
  return settings;
}

void expectEveryMethodAgrees(const Settings& problem) {
  std::vector<Settings> methods{
      {},
      {{"Solver/Method", "BDDC"}},
      localSolver("Fast Diagonalization"),
      localSolver("KLU2"),
      {{"Solver/Primal Space", "Adaptive"}, {"Solver/Adaptive Threshold", "2"}},
      {{"Solver/Preconditioner", "Lumped"}}};
  for (const char* primal : {"A", "C", "D", "E"})
    methods.push_back({{"Solver/Primal Space", primal}});
  for (const char* scaling : {"Multiplicity", "Coefficient", "Modified Stiffness", "Deluxe"})
    methods.push_back({{"Solver/Scaling", scaling}});
  const Results expected = solve(problem + direct);
  for (const Settings& method : methods) {
    SCOPED_TRACE(testing::PrintToString(method));
    expectSameSolution(solve(problem + method), expected);
  }
}

double worstOf(std::initializer_list<double> errors) { return largestOf(errors); }

void expectValues(const std::vector<double>& values, const std::vector<double>& expected,
                  double tolerance) {
  ASSERT_EQ(values.size(), expected.size());
  for (size_t k = 0; k < values.size(); ++k)
    EXPECT_NEAR(values[k], expected[k], tolerance) << "entry " << k;
}

int callsOf(const std::string& phase) {
  return Teuchos::TimeMonitor::getNewTimer("Ieti: " + phase)->numCalls();
}

}  // namespace Ieti::Testing
