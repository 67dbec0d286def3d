#include "Ieti_Memory.hpp"

#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <iomanip>
#include <limits>

#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

constexpr double unlimited = std::numeric_limits<double>::infinity();

// The number after `key` in a file of the kernel; with an empty key, its first word.
double readKernelValue(const std::string& path, const std::string& key, double fallback) {
  std::ifstream in(path);
  std::string word;
  while (!key.empty() && in >> word && word != key) {
  }
  return in >> word ? parseReal(word).value_or(fallback) : fallback;
}

double physicalBytes() {
  return static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
}

double controlGroupHeadroom() {
  double headroom = readKernelValue("/sys/fs/cgroup/memory/memory.limit_in_bytes", "", unlimited) -
                    readKernelValue("/sys/fs/cgroup/memory/memory.stat", "total_rss", 0);
  std::ifstream groups("/proc/self/cgroup");
  for (std::string line; std::getline(groups, line);) {
    if (line.rfind("0::/", 0) != 0) continue;
    for (std::string group = line.substr(3) + "/";
         !group.empty();) {  // every ancestor may set a limit
      group.erase(group.rfind('/'));
      const std::string directory = "/sys/fs/cgroup" + group;
      headroom = std::min(headroom, readKernelValue(directory + "/memory.max", "", unlimited) -
                                        readKernelValue(directory + "/memory.stat", "anon", 0));
    }
  }
  return headroom;
}

struct Budget {
  double needed, available;
};

// The tighter of the machine's budget and the process's.
Budget tightestBudget(const Communicator& comm, double bytes) {
  Budget budget{
      sumOnNode(comm, bytes),
      std::min(1024 * readKernelValue("/proc/meminfo", "MemAvailable:", physicalBytes() / 1024),
               controlGroupHeadroom())};
  rlimit limit{};
  if (getrlimit(RLIMIT_AS, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY) {
    const double left = static_cast<double>(limit.rlim_cur) -
                        1024 * readKernelValue("/proc/self/status", "VmSize:", 0);
    if (left - bytes < budget.available - budget.needed) budget = {bytes, left};
  }
  return budget;
}

}  // namespace

std::string formatBytes(double bytes) {
  return bytes < 999e6 ? concat(std::setprecision(3), bytes / 1e6, " MB")
                       : concat(std::setprecision(3), bytes / 1e9, " GB");
}

double peakResidentBytes() {
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  // The second also counts the process that started this one.
  return 1024 *
         readKernelValue("/proc/self/status", "VmHWM:", static_cast<double>(usage.ru_maxrss));
}

double spareAddressSpace() {
  rlimit limit{};
  if (getrlimit(RLIMIT_AS, &limit) != 0 || limit.rlim_cur != RLIM_INFINITY) return 0;
  constexpr double strictAccounting = 2, modestBytes = 2e9, shareOfMachine = 0.75;
  const bool charged =
      readKernelValue("/proc/sys/vm/overcommit_memory", "", strictAccounting) == strictAccounting;
  return charged ? modestBytes : shareOfMachine * physicalBytes();
}

bool fitsInMemory(const Communicator& comm, double bytes) {
  const Budget budget = tightestBudget(comm, bytes);
  return maxAll(comm, budget.needed > budget.available ? 1 : 0) == 0;
}

void requireMemory(const Communicator& comm, const std::string& parameter, double bytes,
                   const std::string& remedy) {
  const Budget budget = tightestBudget(comm, bytes);
  collectively(comm, [&] {
    if (budget.needed > budget.available)
      refuse(parameter, ": this run needs an estimated ", formatBytes(budget.needed),
             " of memory, but ", formatBytes(budget.available), " are available; ", remedy);
  });
}

}  // namespace Ieti::Details
