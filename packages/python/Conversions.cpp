#include "Conversions.hpp"

#include <limits>

namespace Ieti::Python {
namespace {

py::object toObject(const Teuchos::ParameterEntry& entry) {
  using Teuchos::getValue;
  if (entry.isList()) return toDictionary(getValue<Teuchos::ParameterList>(entry));
  if (entry.isType<bool>()) return py::cast(getValue<bool>(entry));
  if (entry.isType<int>()) return py::cast(getValue<int>(entry));
  if (entry.isType<double>()) return py::cast(getValue<double>(entry));
  if (entry.isType<Teuchos::Array<int>>())
    return py::cast(getValue<Teuchos::Array<int>>(entry).toVector());
  if (entry.isType<Teuchos::Array<double>>())
    return py::cast(getValue<Teuchos::Array<double>>(entry).toVector());
  return toText(Teuchos::toString(entry.getAny(false)));
}

py::tuple toTuple(const Simulation::SplinePatch& patch) {
  py::list knots;
  for (const std::vector<double>& each : patch.knots) knots.append(toArray(each));
  std::vector<double> points;
  for (const Simulation::Point& x : patch.controlPoints)
    points.insert(points.end(), x.begin(), x.end());
  return py::make_tuple(patch.degrees, knots, toArray(std::move(points), 3),
                        toArray(patch.weights));
}

}  // namespace

std::string toString(const py::handle& text) {
  return text.attr("encode")("utf-8", "surrogateescape").cast<std::string>();
}

py::str toText(const std::string& text) {
  return py::bytes(text).attr("decode")("utf-8", "surrogateescape");
}

Teuchos::ParameterList toParameterList(const py::dict& parameters) {
  Teuchos::ParameterList list;
  for (const auto& [key, value] : parameters) {
    const std::string name = toString(key);
    if (py::isinstance<py::dict>(value))
      list.sublist(name).setParameters(toParameterList(value.cast<py::dict>()));
    else if (py::isinstance<py::bool_>(value))
      list.set(name, value.cast<bool>());
    else if (py::isinstance<py::int_>(value))
      list.set(name, value.cast<int>());
    else if (py::isinstance<py::float_>(value))
      list.set(name, value.cast<double>());
    else
      list.set(name, toString(value));
  }
  return list;
}

py::dict toDictionary(const Teuchos::ParameterList& list) {
  py::dict dictionary;
  for (auto entry = list.begin(); entry != list.end(); ++entry)
    dictionary[toText(list.name(entry))] = toObject(list.entry(entry));
  return dictionary;
}

std::vector<Simulation::Point> toPoints(const Reals& rows) {
  if (rows.ndim() != 2 || rows.shape(1) > 3 || rows.shape(0) > std::numeric_limits<int>::max())
    throw InputError("points must be at most 2^31 rows of at most three coordinates");
  std::vector<Simulation::Point> points(rows.shape(0));
  const double* row = rows.data();
  for (Simulation::Point& x : points) {
    std::copy_n(row, rows.shape(1), x.begin());
    row += rows.shape(1);
  }
  return points;
}

Simulation::SplinePatch toPatch(const PatchArrays& arrays) {
  const auto& [degrees, knots, points, weights] = arrays;
  Simulation::SplinePatch patch{degrees, {}, toPoints(points), toVector(weights)};
  for (const Reals& each : knots) patch.knots.push_back(toVector(each));
  return patch;
}

py::tuple toTuple(const Simulation::PatchSolution& solution) {
  py::ssize_t nodes = 1;
  for (size_t k = 0; k < solution.degrees.size(); ++k)
    nodes *= static_cast<py::ssize_t>(solution.knots[k].size()) - solution.degrees[k] - 1;
  const std::vector<int64_t> ids(solution.globalIds.begin(), solution.globalIds.end());
  return py::make_tuple(
      solution.patch, toTuple(solution.geometry),
      toTuple(Simulation::SplinePatch{solution.degrees, solution.knots, {}, solution.weights}),
      toArray(solution.coefficients, nodes).attr("T"), toArray(ids, nodes).attr("T"));
}

}  // namespace Ieti::Python
