#include "Session.hpp"

#include <sstream>
#include "Ieti_Runtime.hpp"

namespace Ieti::Python {
namespace {

/// The sessions whose functions this thread is evaluating.
thread_local std::vector<const Session*> evaluating;
std::recursive_mutex turnOfKokkos;

// With a handler of its own, the program has not asked to stop.
bool stopsOnSignal() {
  const auto threading = py::module_::import("threading"), signal = py::module_::import("signal");
  return threading.attr("current_thread")().is(threading.attr("main_thread")()) &&
         signal.attr("getsignal")(signal.attr("SIGINT")).is(signal.attr("default_int_handler"));
}

// Each coordinate is contiguous, as x[:, 0] wants it.
py::array_t<double, py::array::f_style> rowsOf(const std::array<const double*, 3>& arrays, int size,
                                               int coordinates) {
  py::array_t<double, py::array::f_style> rows({size, coordinates});
  for (int k = 0; k < coordinates; ++k)
    std::copy_n(arrays[k], size, rows.mutable_data() + static_cast<size_t>(k) * size);
  return rows;
}

}  // namespace

/// Hands each finished line of the report to the host.
class Session::Printer : private std::stringbuf, public std::ostream {
 public:
  explicit Printer(Session& session) : std::ostream(this), session_(session) {}

 private:
  int sync() override {
    const std::string text = str();
    str("");
    session_.callBack(true, [&](const py::object& host) { host.attr("write")(toText(text)); });
    return 0;
  }

  Session& session_;
};

// The library has locks of its own, whose holder may be waiting for the GIL.
Session::Session(const Communicator& communicator, const py::object& host)
    : communicator_(communicator), host_(host) {
  refuseInsideCallable();
  const py::gil_scoped_release released;
  simulation_ = std::make_unique<Simulation>(communicator.comm);
}

Session::~Session() {
  simulation_.reset();
  returnFreeMemory();
}

void Session::refuseInsideCallable() {
  if (!evaluating.empty())
    throw InputError(
        "a callable may use another simulation only to evaluate its solution, and only if that is "
        "on one rank");
}

void Session::checkIsAllowed(Kind kind) const {
  communicator_.checkIsUsable();
  if (std::count(evaluating.begin(), evaluating.end(), this) > 0)
    throw InputError("a callable cannot use the simulation that is calling it, or its solutions");
  if (kind != Kind::Query || communicator_.comm->getSize() > 1) refuseInsideCallable();
}

void Session::perform(Kind kind, const std::function<void(Simulation&)>& work) {
  checkIsAllowed(kind);
  const bool hearsSignals = evaluating.empty() && stopsOnSignal();
  std::unique_lock kokkos(turnOfKokkos, std::defer_lock), own(mutex_, std::defer_lock);
  std::exception_ptr failure;
  {
    const py::gil_scoped_release released;
    if (kokkosIsThreaded() && evaluating.empty()) kokkos.lock();
    own.lock();
    if (depth_++ == 0) simulation_->interrupt(false);
    try {
      const OneBlasThread blas;
      const KeptHeap heap;
      std::optional<InterruptOnSignal> signals;
      if (hearsSignals) signals.emplace(*simulation_);
      work(*simulation_);
    } catch (const std::exception&) {
      failure = std::current_exception();
    }
    --depth_;
  }
  if (failureOfCallback_) std::rethrow_exception(std::exchange(failureOfCallback_, nullptr));
  if (PyErr_CheckSignals() != 0) throw py::error_already_set();
  if (failure) std::rethrow_exception(failure);
}

// The library passes over some failures of a function, such as where it looks for jumps. So a
// failure also interrupts it.
void Session::callBack(bool isFunction, const std::function<void(const py::object&)>& work) {
  const py::gil_scoped_acquire gil;
  if (failureOfCallback_) throw Error("a callable has failed");
  if (isFunction) evaluating.push_back(this);
  std::string cause;
  try {
    work(host_());
  } catch (const std::exception& error) {
    if (!failureOfCallback_) failureOfCallback_ = std::current_exception();
    cause = error.what();
    cause = "a callable has raised " + cause.substr(0, cause.find('\n'));
    simulation_->interrupt();
  }
  if (isFunction) evaluating.pop_back();
  if (isFunction && !cause.empty()) throw Error(cause);
}

void Session::setFunction(const py::str& name, int entries, int coordinates, bool takesNormal,
                          bool takesTime) {
  const std::string path = toString(name);
  const auto function = [this, path, entries, coordinates, takesNormal](
                            const Simulation::Points& points, double* values) {
    callBack(true, [&](const py::object& host) {
      const py::object normals =
          takesNormal ? py::object(rowsOf(points.normal, points.size, coordinates)) : py::none();
      const auto result =
          host.attr("functions")[py::str(path)](rowsOf(points.x, points.size, coordinates), normals,
                                                points.patch, points.time)
              .cast<Reals>();
      if (result.size() != static_cast<py::ssize_t>(entries) * points.size)
        throw InputError(path + ": the callable has changed its number of entries");
      std::copy_n(result.data(), result.size(), values);
    });
  };
  perform(Kind::Change, [&](Simulation& simulation) {
    takesTime ? simulation.setFunctionOfTime(path, function, entries)
              : simulation.setFunction(path, function, entries);
  });
}

// A step's callback that fails stops the run, which the other ranks learn of.
void Session::setCallbacks(bool prints, bool seesSteps) {
  const auto onStep = [this](const Simulation::Step& step) {
    bool goesOn = false;
    callBack(false, [&](const py::object& host) {
      goesOn = host.attr("on_step")(step.number, step.count, step.time, step.timeStep).cast<bool>();
    });
    return goesOn;
  };
  perform(Kind::Change, [&](Simulation& simulation) {
    simulation.setStepCallback(seesSteps ? Simulation::StepCallback(onStep) : nullptr);
    simulation.setOutputStream(Teuchos::rcp<std::ostream>(prints ? new Printer(*this) : nullptr));
  });
}

}  // namespace Ieti::Python
