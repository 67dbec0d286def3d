#include "Ieti_SystemNullModes.hpp"

#include <Tpetra_MultiVector.hpp>
#include <cmath>

#include "Ieti_Array.hpp"
#include "Ieti_Compatibility.hpp"
#include "Ieti_LocalVectors.hpp"
#include "Ieti_Operators.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

Vectors finiteColumns(const Communicator& comm, const MultiVector& vectors, const char* name) {
  Vectors columns = toColumns(vectors.getMap(), vectors);
  if (!std::isfinite(largestOf(comm, columns))) refuse("the system's ", name, " are not finite");
  return columns;
}

// The constant of each component; with coordinates to match, also the rotations.
Vectors rigidBodyModes(const Communicator& comm, const UnassembledSystem& system) {
  const size_t size = localSize(*system.map), width = system.unknownsPerNode;
  Vectors nullModes(width, std::vector<double>(size, 0.0));
  for (size_t i = 0; i < size; ++i) nullModes[i % width][i] = 1;
  if (system.coordinates.is_null() || system.coordinates->getNumVectors() != width)
    return nullModes;
  Vectors x = finiteColumns(comm, *system.coordinates, "coordinates");
  for (std::vector<double>& coordinate : x) {
    const double shift = maxAll(comm, coordinate.empty() ? -HUGE_VAL : coordinate[0]);
    for (double& value : coordinate) value -= shift;
  }
  for (size_t a = 0; a < width; ++a)
    for (size_t b = 0; b < a; ++b) {
      std::vector<double>& rotation = nullModes.emplace_back(size, 0.0);
      for (size_t node = 0; node < size / width; ++node) {
        rotation[node * width + a] = x[b][node];
        rotation[node * width + b] = -x[a][node];
      }
    }
  return nullModes;
}

}  // namespace

Vectors orthonormalized(const Communicator& comm, Vectors vectors) {
  constexpr double dependent = 1e-10;
  Vectors basis;
  for (std::vector<double>& vector : vectors) {
    vector = times(1 / unitNear(maxAll(comm, largestOf(vector))), vector);
    const double before = normOf(comm, vector);
    for (int sweep = 0; sweep < 2; ++sweep)
      for (const std::vector<double>& other : basis)
        addScaled(-sumAll(comm, dot(other, vector)), other, vector);
    const double length = normOf(comm, vector);
    if (!(length > dependent * before)) continue;
    for (double& value : vector) value /= length;
    basis.push_back(std::move(vector));
  }
  return basis;
}

Vectors nullModesOf(const Communicator& comm, const UnassembledSystem& system) {
  if (system.nullSpace.is_null() && system.unknownsPerNode == 1) return {};
  if (!system.nullSpace.is_null() && !system.map->isSameAs(*system.nullSpace->getMap()))
    refuse("the system's nullSpace is not on its map");
  Vectors nullModes =
      orthonormalized(comm, system.nullSpace.is_null()
                                ? rigidBodyModes(comm, system)
                                : finiteColumns(comm, *system.nullSpace, "nullSpace vectors"));
  if (nullModes.empty()) refuse("the system's nullSpace is zero");
  scale(nullModes, std::sqrt(static_cast<double>(system.map->getGlobalNumElements())));
  return nullModes;
}

NullModeResiduals::NullModeResiduals(const CrsMatrix& matrix, const Vectors& nullModes)
    : gram(nullModes.size() * nullModes.size(), 0.0) {
  // Of the sum of a row's terms: what an application's own round-off leaves, and mere summing.
  constexpr double ofAssembly = 1e-13, lastDigits = 2e-15;
  const size_t width = nullModes.size(), stride = width + 1;
  std::vector<double> byRow(matrix.size() * stride, 0.0), sums(stride);
  for (size_t a = 0; a < width; ++a)
    for (size_t i = 0; i < nullModes[a].size(); ++i) {
      byRow[i * stride + a] = nullModes[a][i];
      byRow[i * stride + width] += std::abs(nullModes[a][i]);
    }
  for (int i = 0; i < matrix.size(); ++i) {
    std::fill(sums.begin(), sums.end(), 0.0);
    double size = 0;
    matrix.forEachInRow(i, [&](int j, double value) {
      for (size_t a = 0; a < width; ++a) sums[a] += value * byRow[j * stride + a];
      size += std::abs(value) * byRow[j * stride + width];
    });
    if (size == 0) continue;
    for (double& sum : sums) sum /= size;
    const double length = std::sqrt(dot(sums.data(), sums.data(), width));
    none = none && length <= lastDigits;
    for (size_t k = 0; length > ofAssembly && k < gram.size(); ++k)
      gram[k] += sums[k % width] * sums[k / width] / (length * length);
  }
}

Vectors freeCombinations(const std::vector<double>& gram, int nullModes) {
  constexpr double squaredSine = 1e-12;
  const auto row = [&](int a) {
    return std::vector(&gram[a * nullModes], gram.data() + (a + 1) * nullModes);
  };
  return nullSpaceOf(tabulated(nullModes, row), nullModes, squaredSine);
}

// Gaussian elimination, with the largest entry of each vector as its pin.
Vectors choosePins(const Communicator& comm, Vectors basis) {
  for (size_t a = 0; a < basis.size(); ++a) {
    std::vector<double>& vector = basis[a];
    const std::vector<double> sizes = mapped(vector, [](double value) { return std::abs(value); });
    const double largest = maxAll(comm, largestOf(sizes));
    const bool here =
        maxAll(comm, contains(sizes, largest) ? comm.getRank() : -1) == comm.getRank();
    std::vector<double> pin(vector.size(), 0.0);
    if (here) pin[indexOf(sizes, largest)] = 1;
    const auto atPin = [&](const std::vector<double>& x) { return sumAll(comm, dot(pin, x)); };
    const double pivot = atPin(vector);
    for (double& value : vector) value /= pivot;
    for (size_t b = a + 1; b < basis.size(); ++b) addScaled(-atPin(basis[b]), vector, basis[b]);
    vector = std::move(pin);
  }
  return basis;
}

NullSpace distributedNullSpace(const Communicator& comm, const Vectors& basis,
                               const Vectors& weights) {
  if (basis.empty()) return {};
  return {comm, {count(basis)}, {{0, basis, weights}}};
}

}  // namespace Ieti::Details
