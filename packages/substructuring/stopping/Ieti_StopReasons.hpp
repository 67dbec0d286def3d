// The values of SolveStatus::stopReason.
#pragma once

namespace Ieti::Details::StopReason {

inline constexpr char tolerance[] = "tolerance";
inline constexpr char direct[] = "direct";
inline constexpr char roundOff[] = "round-off";
inline constexpr char iterationLimit[] = "iteration limit";
inline constexpr char stagnation[] = "stagnation";
/// The caller has ended a transient analysis early.
inline constexpr char stopped[] = "stopped";
/// The solver has converged, but refinement has not reached the Target Error.
inline constexpr char targetMissed[] = "target missed";
/// It is never reported, since a fallback takes over.
inline constexpr char tooSlow[] = "too slow";

}  // namespace Ieti::Details::StopReason
