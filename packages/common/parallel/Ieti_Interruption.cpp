#include "Ieti_Interruption.hpp"

#include <utility>
#include "Ieti_Errors.hpp"

namespace Ieti::Details {
namespace {
thread_local Interruption ofThisThread;
}

Interruption Interruption::current() { return ofThisThread; }
void Interruption::raise() { throw Error("interrupted"); }

Interruption::Scope::Scope(const Interruption& interruption)
    : outer_(std::exchange(ofThisThread, interruption)) {}
Interruption::Scope::~Scope() { ofThisThread = outer_; }

}  // namespace Ieti::Details
