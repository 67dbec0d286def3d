#pragma once

#include <Kokkos_Core.hpp>
#include <Teuchos_TimeMonitor.hpp>
#include <string>

namespace Ieti::Details {

/// Times a phase for Teuchos::TimeMonitor::summarize, the Kokkos profiling tools and `seconds`.
class Stopwatch {
 public:
  Stopwatch(const std::string& phase, double& seconds)
      : monitor_(*Teuchos::TimeMonitor::getNewTimer("Ieti: " + phase)), seconds_(seconds) {
    Kokkos::Profiling::pushRegion("Ieti: " + phase);
  }
  ~Stopwatch() {
    Kokkos::Profiling::popRegion();
    seconds_ += timer_.seconds();
  }
  Stopwatch(const Stopwatch&) = delete;
  Stopwatch& operator=(const Stopwatch&) = delete;

 private:
  Teuchos::TimeMonitor monitor_;
  Kokkos::Timer timer_;
  double& seconds_;
};

}  // namespace Ieti::Details
