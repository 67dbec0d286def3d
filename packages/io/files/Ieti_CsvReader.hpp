#pragma once

#include <array>
#include <vector>

#include "Ieti_TextFile.hpp"

namespace Ieti::Details {

/// A row of a table, and where it stands, for messages.
struct NumberPair {
  double x, y;
  std::string place;
};

/// Reads two columns of numbers as spreadsheets save them. Cells are separated by semicolons, tabs,
/// commas or blanks, and may be quoted. Decimals have a point or a comma. Header lines, empty lines
/// and comments that start with # are skipped. It refuses numbers that could be read in two ways.
std::vector<NumberPair> readTwoColumns(const TextFile& file);

}  // namespace Ieti::Details
