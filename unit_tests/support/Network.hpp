#pragma once

#include "Ieti_Collective.hpp"
#include "Ieti_Solver.hpp"
#include "Support.hpp"

namespace Ieti::Testing {

/// A resistor network on a grid of nodes, grounded at one face; its resistors are dealt to
/// subdomains. `material` scales the resistor that leaves a node in a direction. With it, each cell
/// around a resistor has a copy, as finite elements would; interfaces are then connected, and not
/// all vertices.
struct Network {
  template <class Owner>
  Network(const Index& nodes, int parts, const Owner& ownerOf, double contrast = 10,
          bool grounded = true, const std::function<double(const Index&, int)>& material = {})
      : size(volume(nodes)), matrix(size, size) {
    std::vector<std::map<int, std::map<int, double>>> rows(parts);
    for (const Index& i : indicesIn(nodes)) {
      const int a = flatten(i, nodes);
      for (int k = 0; k < 3; ++k) {
        Index j = i;
        if (++j[k] == nodes[k]) continue;
        const int b = flatten(j, nodes);
        Index first = i;
        for (int l = 0; material && l < 3; ++l) first[l] = l == k ? i[l] : std::max(i[l] - 1, 0);
        for (const Index& cell : IndexBox{first, {i[0] + 1, i[1] + 1, i[2] + 1}}) {
          const int part = ownerOf(cell);
          const double conductance = (part % 2 == 0 ? 1 : contrast) * (2 + std::sin(a + b)) *
                                     (material ? material(i, k) : 1);
          for (const auto& [row, column] : {std::pair(a, a), {b, b}, {a, b}, {b, a}}) {
            const double value = row != column
                                     ? -conductance
                                     : conductance + (grounded && row == a && i[0] == 0 ? 1 : 0);
            rows[part][row][column] += value;
            matrix(row, column) += value;
          }
        }
      }
    }
    for (int part = world()->getRank(); part < parts; part += world()->getSize()) add(rows[part]);
  }

  void add(const std::map<int, std::map<int, double>>& rows) {
    Subdomain& subdomain = subdomains.emplace_back();
    std::map<int, int> local;
    for (const auto& row : rows) local.emplace(row.first, count(local));
    subdomain.rowOffsets = {0};
    for (const auto& [row, entries] : rows) {
      subdomain.globalIds.push_back(idOf(row));
      for (const auto& [column, value] : entries) {
        subdomain.columns.push_back(local[column]);
        subdomain.values.push_back(value);
      }
      subdomain.rowOffsets.push_back(subdomain.columns.size());
    }
  }

  static GlobalOrdinal idOf(int node) { return 1000 + 7 * static_cast<GlobalOrdinal>(node); }
  static int nodeOf(GlobalOrdinal id) { return static_cast<int>((id - 1000) / 7); }

  // Solves two random loads at once, and compares with dense LU.
  std::vector<SolveStatus> check(Solver& solver) const {
    std::mt19937 random(11 + world()->getRank());
    SubdomainVectors loads, solutions;
    std::vector<double> expected(2 * static_cast<size_t>(size), 0.0);
    const auto forEachEntry = [&](const auto& visit) {
      for (size_t s = 0; s < subdomains.size(); ++s)
        for (size_t k = 0, n = subdomains[s].globalIds.size(); k < 2 * n; ++k)
          visit(s, k, expected[nodeOf(subdomains[s].globalIds[k % n]) + k / n * size]);
    };
    for (const Subdomain& subdomain : subdomains)
      loads.push_back(randomVector(2 * subdomain.globalIds.size(), random));
    forEachEntry([&](size_t s, size_t k, double& sum) { sum += loads[s][k]; });
    sumAll(*world(), expected);
    DenseLu lu;
    EXPECT_TRUE(lu.factor(matrix));
    lu.solve(asBlock(expected.data(), size, 2));
    std::vector<SolveStatus> statuses = solver.solve(loads, solutions);
    EXPECT_TRUE(statuses.size() == 2 && statuses[0].converged && statuses[1].converged);
    double worst = 0;
    forEachEntry([&](size_t s, size_t k, double value) {
      worst = worstOf({worst, std::abs(solutions[s][k] - value)});
    });
    EXPECT_LT(worst, 1e-7);
    return statuses;
  }

  std::vector<SolveStatus> check(const Settings& settings) const {
    Solver solver(world());
    solver.setParameters(listOf(settings + Settings{{"Belos/Convergence Tolerance", "1e-11"}}));
    solver.setSubdomains(subdomains);
    return check(solver);
  }

  int size;
  DenseMatrix matrix;
  std::vector<Subdomain> subdomains;
};

inline int blocks(const Index& i) { return i[0] / 4 + 3 * (i[1] / 4) + 6 * (i[2] / 4); }

}  // namespace Ieti::Testing
