#include "Ieti_Runtime.hpp"

#include <dlfcn.h>

#include <cstdint>

#include "Ieti_Errors.hpp"
#include "Ieti_GeometryReader.hpp"
#include "Ieti_Memory.hpp"
#include "Ieti_SimulationParameters.hpp"

namespace Ieti {
namespace {

Teuchos::ParameterList parametersIn(const Details::TextFile& text, const std::string& path) {
  Details::ParameterFile file = Details::readParameterFile(text);
  Details::anchorPaths(file.list, path);
  try {
    return Details::conformSimulationParameters(file.list);
  } catch (const InputError& error) {
    throw InputError(file.locate(error.what()));
  }
}

Teuchos::ParameterList defaultProblemOn(const Details::TextFile& geometry,
                                        const std::string& path) {
  Details::readGeometry(geometry);  // refuses a file that is none
  Teuchos::ParameterList list;
  list.sublist("Geometry").set("File", path);
  return Details::conformSimulationParameters(list);
}

}  // namespace

std::string version() { return IETI_VERSION; }

void useSingleThreadedBlas() {
  for (const char* name : {"openblas_set_num_threads", "MKL_Set_Num_Threads"})
    if (void* function = dlsym(RTLD_DEFAULT, name)) reinterpret_cast<void (*)(int)>(function)(1);
  if (void* function = dlsym(RTLD_DEFAULT, "bli_thread_set_num_threads"))
    reinterpret_cast<void (*)(int64_t)>(function)(1);
  // OpenBLAS' idle threads would otherwise spin on the other ranks' cores for a while.
  if (void* function = dlsym(RTLD_DEFAULT, "blas_thread_shutdown_"))
    reinterpret_cast<int (*)()>(function)();
}

KeptHeap::KeptHeap() { Details::takeOverHeap(); }
KeptHeap::~KeptHeap() { Details::giveHeapBack(); }

// Parameters are tried first, since isParameterFile only guesses and can take YAML for a geometry.
Teuchos::ParameterList readParameters(const std::string& path, const Comm& comm) {
  const Details::TextFile text = Details::readShared(comm, path, "parameter file");
  try {
    return parametersIn(text, path);
  } catch (const InputError&) {
    if (Details::isParameterFile(text)) throw;
    return defaultProblemOn(text, path);
  }
}

}  // namespace Ieti
