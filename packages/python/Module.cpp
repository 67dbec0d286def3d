// The module ieti._core, whose stub is _core.pyi. It uses only Ieti's public interface.
#include <Tpetra_CrsMatrix.hpp>

#include "Ieti_Runtime.hpp"
#include "Session.hpp"
#include "Vectors.hpp"

namespace Ieti::Python {
namespace {

constexpr auto query = Session::Kind::Query, change = Session::Kind::Change;

struct HeldOperator {
  Teuchos::RCP<const Operator> op;
  size_t size;
};

template <class Work>
auto withoutGil(const Work& work) {
  Session::refuseInsideCallable();
  const py::gil_scoped_release released;
  return work();
}

// An older pybind11 misreads the arrays of NumPy 2, without any error.
void requireKnownNumpy() {
#if PYBIND11_VERSION_MAJOR == 2 && PYBIND11_VERSION_MINOR < 12
  if (py::module_::import("numpy").attr("__version__").cast<std::string>().rfind("1.", 0) != 0)
    throw py::import_error(
        "this Ieti was built with a pybind11 before 2.12, which cannot use NumPy 2; build it with "
        "a newer one, or install NumPy 1");
#endif
}

// A message may quote a file that is not UTF-8.
void bindErrors(py::module_& module) {
  static const py::handle
      inputError = py::exception<InputError>(module, "InputError", PyExc_ValueError).release(),
      otherError = py::exception<Error>(module, "Error", PyExc_RuntimeError).release();
  inputError.attr("__doc__") = "A parameter, file, formula or array that Ieti refuses.";
  otherError.attr("__doc__") = "Any other failure, such as a singular matrix.";
  inputError.attr("__module__") = "ieti";
  otherError.attr("__module__") = "ieti";
  // NOLINTNEXTLINE(performance-unnecessary-value-param): pybind11 prescribes the signature
  py::register_local_exception_translator([](std::exception_ptr failure) {
    try {
      if (failure) std::rethrow_exception(failure);
    } catch (const InputError& error) {
      PyErr_SetObject(inputError.ptr(), toText(error.what()).ptr());
    } catch (const Error& error) {
      PyErr_SetObject(otherError.ptr(), toText(error.what()).ptr());
    }
  });
}

void bindProcess(py::module_& module) {
  py::class_<Communicator>(module, "Communicator")
      .def_static("serial", Communicator::serial)
      .def_static("world", Communicator::world)
      .def_static("from_fortran", Communicator::fromFortran)
      .def_property_readonly("rank", [](const Communicator& own) { return own.comm->getRank(); })
      .def_property_readonly("size", [](const Communicator& own) { return own.comm->getSize(); });
  module.def("version", version);
  module.def("abort_all_ranks", abortAllRanks);
  module.def("default_parameters",
             [] { return toDictionary(*withoutGil(Simulation::getValidParameters)); });
  module.def("read_parameters", [](const py::str& path, const Communicator& own) {
    return toDictionary(
        withoutGil([&, file = toString(path)] { return readParameters(file, *own.comm); }));
  });
}

void bindInput(py::class_<Session>& session) {
  session.def("set_parameters", [](Session& self, const py::dict& parameters) {
    const Teuchos::ParameterList list = toParameterList(parameters);
    self.perform(change, [&](Simulation& simulation) { simulation.setParameters(list); });
  });
  session.def("set_patches", [](Session& self, const std::vector<PatchArrays>& arrays) {
    std::vector<Simulation::SplinePatch> patches(arrays.size());
    std::transform(arrays.begin(), arrays.end(), patches.begin(), toPatch);
    self.perform(change, [&](Simulation& simulation) { simulation.setPatches(patches); });
  });
  session.def("set_formula", [](Session& self, const std::string& name, const std::string& text) {
    self.perform(change, [&](Simulation& simulation) { simulation.setFormula(name, text); });
  });
  session.def("expect_one_load",
              [](Session& self) { self.perform(change, &Simulation::expectOneLoad); });
  session.def("set_function", &Session::setFunction);
  session.def("set_callbacks", &Session::setCallbacks);
  session.def("sample_point", [](Session& self) {
    return self.run(change, std::mem_fn(&Simulation::getSamplePoint));
  });
}

void bindSolves(py::class_<Session>& session) {
  session.def("solve", [](Session& self, const std::optional<Reals>& extraLoad) {
    const std::vector<double> load = extraLoad ? toVector(*extraLoad) : std::vector<double>();
    const SolveStatus status = self.run(change, [&](Simulation& simulation) {
      return extraLoad ? simulation.solve(*Layout::byIds(simulation.getMap()).distributed(load))
                       : simulation.solve();
    });
    return py::make_tuple(status.converged, status.stopReason, toText(status.advice));
  });
  session.def("write_output",
              [](Session& self) { self.perform(change, &Simulation::writeOutput); });
  session.def("results", [](Session& self) {
    return self.run(change, std::mem_fn(&Simulation::getResultsAsJson));
  });
  session.def("warnings", [](Session& self) {
    py::list warnings;
    for (const std::string& each :
         self.run(query, [](Simulation& simulation) { return simulation.getWarnings(); }))
      warnings.append(toText(each));
    return warnings;
  });
}

void bindSolution(py::class_<Session>& session) {
  session.def("select_mode", [](Session& self, int mode) {
    self.perform(query, [&](Simulation& simulation) { simulation.selectMode(mode); });
  });
  session.def("sample", [](Session& self, const Reals& rows, bool onlyValue) {
    const std::vector<Simulation::Point> points = toPoints(rows);
    py::dict arrays;
    for (auto& [key, samples] : self.run(
             query, [&](Simulation& simulation) { return simulation.sample(points, onlyValue); }))
      arrays[py::str(key)] = toArray(std::move(samples.values), samples.entries);
    return arrays;
  });
  session.def("picture", [](Session& self, bool ofAllModes) {
    return py::bytes(self.run(
        change, [&](Simulation& simulation) { return simulation.getPicture(ofAllModes); }));
  });
  session.def("splines", [](Session& self) {
    py::list splines;
    for (const auto& each : self.run(query, std::mem_fn(&Simulation::getSplines)))
      splines.append(toTuple(each));
    return splines;
  });
  session.def("coefficients", [](Session& self) {
    return toArray(self.run(change, [](Simulation& simulation) {
      const Teuchos::RCP<MultiVector> x = simulation.getCoefficients();
      return Layout::byIds(x->getMap()).gathered(*x);
    }));
  });
}

py::tuple matricesOf(Session& self) {
  auto [stiffness, mass, load, isFixed, values] = self.run(change, [](Simulation& simulation) {
    const Simulation::Matrices all = simulation.getMatrices();
    const Layout layout = Layout::byIds(all.load->getMap());
    return std::tuple{CompressedRows(*all.stiffness), CompressedRows(*all.mass),
                      layout.gathered(*all.load), layout.marked(all.dirichletIds),
                      layout.gathered(*all.dirichletValues)};
  });
  const auto arraysOf = [](CompressedRows& rows) {
    return py::make_tuple(toArray(std::move(rows.values)), toArray(std::move(rows.columns)),
                          toArray(std::move(rows.offsets)));
  };
  return py::make_tuple(arraysOf(stiffness), arraysOf(mass), toArray(std::move(load)),
                        toArray(std::move(isFixed)), toArray(std::move(values)));
}

void bindMatrices(py::class_<Session>& session) {
  session.def("matrices", matricesOf);
  session.def("unknowns", [](Session& self) {
    return self.run(
        change, [](Simulation& simulation) { return simulation.getMap()->getGlobalNumElements(); });
  });
  session.def("apply_inverse", [](Session& self, const Reals& array) {
    return toArray(self.run(change, [load = toVector(array)](Simulation& simulation) {
      const Layout layout = Layout::byIds(simulation.getMap());
      return layout.gathered(*simulation.applyInverse(*layout.distributed(load)));
    }));
  });
}

void bindOperators(py::module_& module, py::class_<Session>& session) {
  py::class_<HeldOperator>(module, "Operator").def_readonly("size", &HeldOperator::size);
  for (const auto& [name, get] : {std::pair("operator", &Simulation::getOperator),
                                  std::pair("preconditioner", &Simulation::getPreconditioner)})
    session.def(name, [get = get](Session& self) {
      return self.run(change, [&](Simulation& simulation) {
        if (!simulation.isComputed()) simulation.compute();
        const Teuchos::RCP<const Operator> op = (simulation.*get)();
        return HeldOperator{op, op->getDomainMap()->getGlobalNumElements()};
      });
    });
  session.def("apply", [](Session& self, const HeldOperator& held, const Reals& array) {
    return toArray(self.run(
        change, [&, x = toVector(array)](Simulation&) { return applyToWhole(*held.op, x); }));
  });
  session.def("right_hand_side", [](Session& self) {
    return toArray(self.run(change, [](Simulation& simulation) {
      const Teuchos::RCP<MultiVector> b = simulation.getRightHandSide();
      return Layout::byRanks(b->getMap()).gathered(*b);
    }));
  });
  session.def("recover", [](Session& self, const Reals& array) {
    self.perform(change, [x = toVector(array)](Simulation& simulation) {
      simulation.recoverSolution(
          *Layout::byRanks(simulation.getOperator()->getDomainMap()).distributed(x));
    });
  });
}

}  // namespace
}  // namespace Ieti::Python

PYBIND11_MODULE(_core, module) {
  using namespace Ieti::Python;
  requireKnownNumpy();
  bindErrors(module);
  bindProcess(module);
  py::class_<Session> session(module, "Simulation");
  session.def(py::init<const Communicator&, const py::object&>());
  bindInput(session);
  bindSolves(session);
  bindSolution(session);
  bindMatrices(session);
  bindOperators(module, session);
}
