#pragma once

#include <atomic>

namespace Ieti::Details {

/// What tells a thread's work to stop. An exception on one rank would leave the others waiting, so
/// it may be thrown at once only on a single rank, or inside `collectively`.
struct Interruption {
  /// Null if nobody can interrupt.
  const std::atomic<bool>* flag = nullptr;
  bool mayThrow = false;

  /// That of the calling thread.
  static Interruption current();
  bool isWanted() const { return flag != nullptr && flag->load(std::memory_order_relaxed); }
  void throwIfWanted() const {
    if (mayThrow && isWanted()) raise();
  }
  [[noreturn]] static void raise();

  class Scope;
};

/// Gives the calling thread an Interruption for as long as it lives.
class Interruption::Scope {
 public:
  explicit Scope(const Interruption& interruption);
  ~Scope();
  Scope(const Scope&) = delete;
  Scope& operator=(const Scope&) = delete;

 private:
  Interruption outer_;
};

}  // namespace Ieti::Details
