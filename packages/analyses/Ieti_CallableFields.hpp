#pragma once

#include "Ieti_FormulaProgram.hpp"
#include "Ieti_Simulation.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {

/// Each entry of the callable's result becomes a field.
template <class Callable>
Fields fieldsOf(const std::string& name, Callable callable) {
  if (!callable) refuse(name, " is an empty function");
  const auto call = [callable = std::move(callable)](const Point& x,
                                                     [[maybe_unused]] const Point& normal) {
    if constexpr (std::is_invocable_v<Callable, Point>)
      return callable(x);
    else
      return callable(x, normal);
  };
  using Result = decltype(call({}, {}));
  size_t entries = 1;
  if constexpr (!std::is_same_v<Result, double>) entries = std::tuple_size_v<Result>;
  return tabulated(entries, [&](int k) {
    return makeCallableField(name, [=](const Point& x, const Point& normal, int) {
      if constexpr (std::is_same_v<Result, double>)
        return call(x, normal);
      else
        return call(x, normal)[k];
    });
  });
}

/// The same for a callable on blocks of points, which sees zeros in place of null arrays. It sees
/// the time of `environment`, unless that is null.
Fields fieldsOf(const std::string& name, const Simulation::BlockFunction& function, int entries,
                const std::shared_ptr<const FormulaEnvironment>& environment);

}  // namespace Ieti::Details
