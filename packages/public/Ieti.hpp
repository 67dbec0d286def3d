// The whole public interface. Names in Ieti::Details are not part of it.
#pragma once

#include <Tpetra_Map.hpp>
#include <Tpetra_MultiVector.hpp>
#include <Tpetra_Operator.hpp>

#include "Ieti_Runtime.hpp"
#include "Ieti_Simulation.hpp"
#include "Ieti_Solver.hpp"
#include "Ieti_UnassembledSystem.hpp"
