#pragma once

#include <Stratimikos_DefaultLinearSolverBuilder.hpp>
#include <Tpetra_Map.hpp>  // FROSch expects it before its own headers

/// FROSch is all templates, and takes minutes to compile, so it has a file of its own.
void enableFrosch(Stratimikos::DefaultLinearSolverBuilder& builder);
