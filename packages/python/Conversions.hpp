// Between Python's objects and those of Ieti's public interface. All of this needs the GIL.
#pragma once

#include <pybind11/numpy.h>
#include <pybind11/stl.h>

#include "Ieti_Simulation.hpp"

namespace Ieti::Python {

namespace py = pybind11;
using Reals = py::array_t<double, py::array::c_style | py::array::forcecast>;

/// The values are dictionaries, bools, ints, floats and strings.
Teuchos::ParameterList toParameterList(const py::dict& parameters);
py::dict toDictionary(const Teuchos::ParameterList& list);

/// File names, and so messages, need not be UTF-8.
std::string toString(const py::handle& text);
py::str toText(const std::string& text);

/// The array takes over the vector. Without a number of columns it has one axis.
template <class T>
py::array_t<T> toArray(std::vector<T> values, py::ssize_t columns = 0) {
  auto owner = std::make_unique<std::vector<T>>(std::move(values));
  const auto size = static_cast<py::ssize_t>(owner->size());
  const T* data = owner->data();
  const py::capsule keeper(owner.get(),
                           [](void* kept) { delete static_cast<std::vector<T>*>(kept); });
  static_cast<void>(owner.release());
  return py::array_t<T>(columns > 0 ? std::vector{size / columns, columns} : std::vector{size},
                        data, keeper);
}
inline std::vector<double> toVector(const Reals& array) {
  return {array.data(), array.data() + array.size()};
}

/// From rows of two or three coordinates.
std::vector<Simulation::Point> toPoints(const Reals& rows);

/// The degrees, the knots, the control points as rows, and the weights or an empty array.
using PatchArrays = std::tuple<std::vector<int>, std::vector<Reals>, Reals, Reals>;
Simulation::SplinePatch toPatch(const PatchArrays& arrays);
/// The patch's number, its geometry, the solution's basis as a patch without points, and the
/// solution's coefficients and ids with a column for each component.
py::tuple toTuple(const Simulation::PatchSolution& solution);

}  // namespace Ieti::Python
