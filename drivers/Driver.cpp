#include "Driver.hpp"

#include <mpi.h>

#include <CLI/CLI.hpp>
#include <Kokkos_Core.hpp>
#include <Teuchos_DefaultMpiComm.hpp>
#include <cstdlib>
#include <iostream>

#include "Ieti_Array.hpp"
#include "Ieti_Memory.hpp"
#include "Ieti_Runtime.hpp"
#include "Ieti_SimulationParameters.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Drivers {

using namespace Details;

namespace {

// Open MPI spends 0.3 s looking for networks, which ranks on one machine do not need. Settings of
// the user's, and other launchers, are left alone.
void shortenMpiStartUp() {
  const char *size = std::getenv("OMPI_COMM_WORLD_SIZE"),
             *localSize = std::getenv("OMPI_COMM_WORLD_LOCAL_SIZE");
  const bool launched = size != nullptr || std::getenv("PMIX_RANK") != nullptr ||
                        std::getenv("PMI_RANK") != nullptr ||
                        std::getenv("SLURM_PROCID") != nullptr;
  if (!launched) {
    setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
    // All isolated runs would share one temporary folder, and delete it under each other.
    setenv("OMPI_MCA_orte_create_session_dirs", "0", 0);
    setenv("OMPI_MCA_btl", "self", 0);
    setenv("HWLOC_COMPONENTS", "-linuxio,-pci,-opencl,-gl", 0);
    setenv("HWLOC_PLUGINS_PATH", "", 0);
  }
  if (!launched || (size != nullptr && localSize != nullptr && std::string(size) == localSize))
    setenv("OMPI_MCA_pml", "ob1", 0);
}

// Returns an exit status if the command line was all there is to do.
std::optional<int> parseCommandLine(int argc, char** argv, const Program& program, bool prints,
                                    std::string& input) {
  CLI::App app(program.purpose, program.name);
  app.add_option("INPUT", input, program.inputHelp);
  app.set_version_flag("--version", program.name + " " + version());
  bool describe = false;
  if (program.describesParameters)
    app.add_flag("--describe-parameters", describe,
                 "Print every parameter with its default and meaning");
  for (const Option& option : program.options) {
    CLI::Option* added =
        option.value != nullptr
            ? app.add_option(option.name, *option.value, option.help)
            : app.add_option(option.name, *option.values, option.help)->allow_extra_args(false);
    added->type_name(option.valueName);
  }
  app.footer("Exit status: 0 done, 1 other failure, 2 bad input, 3 not converged.");
  try {
    app.parse(argc, argv);
  } catch (const CLI::Success& request) {
    return prints ? app.exit(request) : Solved;
  } catch (const CLI::ParseError& error) {
    refuse(error.what(), "; see --help");
  }
  if (describe && prints) std::cout << parameterReference();
  if (describe) return Solved;
  if (input.empty()) refuse("no input file; see --help");
  return std::nullopt;
}

int runGuarded(int argc, char** argv, const Program& program,
               const std::function<int(const CommPtr&, Input&)>& body) {
  const CommPtr comm = Teuchos::rcp(new Teuchos::MpiComm<int>(MPI_COMM_WORLD));
  const bool prints = comm->getRank() == 0;
  Input input;
  try {
    const auto done = parseCommandLine(argc, argv, program, prints, input.path);
    return done ? *done : body(comm, input);
  } catch (const InputError& error) {
    std::string message = input.locate(error.what());
    for (const char* list : {"Geometry", "Discretization", "Problem", "Analysis", "Solver",
                             "Output"})  // a default is at fault
      if (message.rfind(list + std::string("/"), 0) == 0 ||
          message.rfind(list + std::string(":"), 0) == 0)
        message = concat(input.path, ": ", message);
    if (prints) std::cerr << program.name + ": error: " + message + "\n";
    return BadInput;
  } catch (const Error& error) {
    if (prints) std::cerr << concat(program.name, ": error: ", error.what(), "\n");
    return Failed;
  } catch (const std::exception& error) {  // perhaps on this rank alone, while the others wait
    std::cerr << concat(
        program.name, ": error: ",
        dynamic_cast<const std::bad_alloc*>(&error) != nullptr ? "out of memory" : error.what(),
        "\n");
    if (comm->getSize() > 1) MPI_Abort(MPI_COMM_WORLD, Failed);
    return Failed;
  }
}

}  // namespace

void Input::set(const std::string& parameter, const std::string& value, const std::string& origin) {
  setByPath(list, parameter, value);
  places[parameter] = origin;
  for (size_t slash = parameter.find('/'); slash != std::string::npos;
       slash = parameter.find('/', slash + 1))
    places.emplace(parameter.substr(0, slash), origin);
}

void Input::applySettings(const std::vector<std::string>& settings) {
  for (const std::string& setting : settings) {
    const size_t equals = setting.find('=');
    if (equals == std::string::npos) refuse("--set ", quote(setting), ": expected List/Name=value");
    if (std::count(setting.begin(), setting.begin() + static_cast<long>(equals), '/') > maxNesting)
      refuse("--set: lists are nested deeper than the limit of ", maxNesting);
    set(std::string(trim(setting.substr(0, equals))), std::string(trim(setting.substr(equals + 1))),
        "--set");
  }
}

void Input::read(const Comm& comm) {
  const TextFile file = readShared(comm, path, "input file");
  if (isParameterFile(file)) {
    static_cast<ParameterFile&>(*this) = readParameterFile(file);
    anchorPaths(list, path);
  } else {
    list.sublist("Geometry").set("File", path);
  }
}

void printWarnings(const Comm& comm, const Program& program,
                   const std::vector<std::string>& warnings, size_t first) {
  for (size_t w = first; w < warnings.size() && comm.getRank() == 0; ++w)
    std::cerr << program.name + ": warning: " + warnings[w] + "\n";
}

int runProgram(int argc, char** argv, const Program& program,
               const std::function<int(const CommPtr&, Input&)>& body) {
  useSingleThreadedBlas();
  takeOverHeap();
  useOneArena();
  shortenMpiStartUp();
  int provided = 0, arguments = 2;
  MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
  std::string quiet = "--kokkos-disable-warnings";
  std::array<char*, 3> kokkosArguments{argv[0], quiet.data(), nullptr};
  Kokkos::initialize(arguments, kokkosArguments.data());
  const int status = runGuarded(argc, argv, program, body);
  std::cout.flush();
  Kokkos::finalize();
  MPI_Finalize();
  return status;
}

}  // namespace Ieti::Drivers
