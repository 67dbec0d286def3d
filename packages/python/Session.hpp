#pragma once

#include <mutex>
#include <optional>

#include "Conversions.hpp"
#include "Process.hpp"

namespace Ieti::Python {

/// A Simulation as Python uses it: without the GIL, by one thread at a time, and with callbacks
/// into the `Host` of _host.py.
class Session {
 public:
  Session(const Communicator& communicator, const py::object& host);
  ~Session();
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;

  /// Only a query may come from a callable, and only for another simulation.
  enum class Kind { Query, Change };

  /// Throws if this thread is running a user's callable, since new work could then wait for a lock
  /// that the callable's own simulation holds.
  static void refuseInsideCallable();

  /// Returns `work(simulation)`, which must not touch Python's objects. An exception of a callback,
  /// or Ctrl-C, is raised in place of the error that it has caused.
  template <class Work>
  auto run(Kind kind, const Work& work) {
    std::optional<std::invoke_result_t<Work, Simulation&>> result;
    perform(kind, [&](Simulation& simulation) { result.emplace(work(simulation)); });
    return std::move(*result);
  }
  /// The same for work without a result.
  void perform(Kind kind, const std::function<void(Simulation&)>& work);

  /// The host's function of that name gets the first `coordinates` of each point.
  void setFunction(const py::str& name, int entries, int coordinates, bool takesNormal,
                   bool takesTime);
  void setCallbacks(bool prints, bool seesSteps);

 private:
  class Printer;

  void checkIsAllowed(Kind kind) const;
  /// Runs `work(host)` with the GIL.
  void callBack(bool isFunction, const std::function<void(const py::object&)>& work);

  Communicator communicator_;
  py::weakref host_;
  std::unique_ptr<Simulation> simulation_;
  /// A step's callback runs within the solve's call.
  std::recursive_mutex mutex_;
  int depth_ = 0;
  /// The first of the running call. The GIL guards it.
  std::exception_ptr failureOfCallback_;
};

}  // namespace Ieti::Python
