#pragma once

#include <cstdint>
#include <ostream>
#include <string>
#include <vector>

#include "Ieti_Point.hpp"

namespace Ieti::Details {

/// One rank's sampled patches, as a VTK unstructured grid of quadrilaterals or hexahedra.
struct VtkPiece {
  struct Field {
    std::string name;
    int size;
  };

  /// A point's record is its three coordinates and then its fields.
  size_t recordSize() const;
  /// Adds the cells of a grid of `size`; `mirrored` turns them right side out. Returns the records
  /// of its points, for the caller to fill.
  double* addPatch(const Index& size, int patch, bool mirrored);
  void write(std::ostream& out) const;
  /// The .pvtu index of pieces like this one.
  void writeIndex(std::ostream& out, const std::vector<std::string>& pieceFiles) const;

  int dimension = 2, rank = 0;
  std::vector<Field> fields;
  std::vector<double> records;
  std::vector<int64_t> corners;
  std::vector<int32_t> cellPatches;
  /// Whether the cells have the discretization errors of their elements, and those.
  bool hasErrors = false;
  std::vector<double> cellErrors;
};

/// NAME.pvtu and NAME_RANK.vtu, for NAME with or without one of VTK's extensions. The piece of a
/// single rank is NAME.vtu itself.
std::string vtkIndexPath(const std::string& name);
std::string vtkPiecePath(const std::string& name, int rank, int ranks);

/// NAME.pvd, which lists the files of a series in time; and the NAME of those files for one entry.
std::string vtkSeriesPath(const std::string& name);
std::string vtkNameOfEntry(const std::string& name, int entry);
/// The parts of NAME.pvd.
extern const char *const vtkSeriesOpening, *const vtkSeriesClosing;
std::string vtkSeriesEntry(double time, const std::string& path);

}  // namespace Ieti::Details
