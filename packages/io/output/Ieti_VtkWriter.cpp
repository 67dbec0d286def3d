#include "Ieti_VtkWriter.hpp"

#include <filesystem>
#include <iomanip>
#include <pugixml.hpp>
#include <sstream>
#include <utility>

#include "Ieti_Base64.hpp"

namespace Ieti::Details {
namespace {

constexpr const char* errorName = "discretization_error";
constexpr const char* byteOrder =
    __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__ ? "LittleEndian" : "BigEndian";

template <class T>
void writeArray(std::ostream& out, const char* type, const char* name, int components,
                const std::vector<T>& values) {
  const uint64_t size = values.size() * sizeof(T);
  std::string bytes(reinterpret_cast<const char*>(&size), sizeof size);
  if (size > 0) bytes.append(reinterpret_cast<const char*>(values.data()), size);
  out << "<DataArray type=\"" << type << "\" Name=\"" << name << '"'
      << (components > 1 ? concat(" NumberOfComponents=\"", components, '"') : "")
      << " format=\"binary\">" << encodeBase64(bytes) << "</DataArray>\n";
}

void writeField(std::ostream& out, const VtkPiece::Field& field, const VtkPiece& piece,
                size_t first) {
  std::vector<double> values;
  for (size_t stride = piece.recordSize(); first < piece.records.size(); first += stride)
    values.insert(values.end(), &piece.records[first], &piece.records[first] + field.size);
  writeArray(out, "Float64", field.name.c_str(), field.size, values);
}

// ParaView starts with these.
std::string firstOfSize(const std::vector<VtkPiece::Field>& fields, int size) {
  for (const VtkPiece::Field& field : fields)
    if (field.size == size) return field.name;
  return "";
}

std::string openingOf(const char* type) {
  return concat("<?xml version=\"1.0\"?>\n<VTKFile type=\"", type,
                R"(" version="1.0" byte_order=")", byteOrder, "\" header_type=\"UInt64\">\n");
}

std::string activeFields(const std::vector<VtkPiece::Field>& fields) {
  return concat("Scalars=", quote(firstOfSize(fields, 1)),
                " Vectors=", quote(firstOfSize(fields, 3)));
}

std::string stemOf(const std::string& name) {
  std::filesystem::path path(name);
  const std::string extension = lowerCase(path.extension().string());
  const bool isOwn =
      extension == ".vtu" || extension == ".pvtu" || extension == ".vtk" || extension == ".pvd";
  return isOwn ? path.replace_extension().string() : name;
}

}  // namespace

size_t VtkPiece::recordSize() const {
  return 3 + sumOver(fields, [](const Field& field) { return field.size; });
}

double* VtkPiece::addPatch(const Index& size, int patch, bool mirrored) {
  constexpr std::array<Index, 8> offsets{
      {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}, {0, 0, 1}, {1, 0, 1}, {1, 1, 1}, {0, 1, 1}}};
  const auto first = static_cast<int64_t>(records.size() / recordSize());
  records.resize(records.size() + volume(size) * recordSize(), 0.0);
  for (const Index& i : indicesIn({size[0] - 1, size[1] - 1, std::max(1, size[2] - 1)})) {
    for (int c = 0; c < 1 << dimension; ++c)
      corners.push_back(first + flatten({i[0] + (mirrored ? 1 - offsets[c][0] : offsets[c][0]),
                                         i[1] + offsets[c][1], i[2] + offsets[c][2]},
                                        size));
    cellPatches.push_back(patch);
  }
  return &records[first * recordSize()];
}

void VtkPiece::write(std::ostream& out) const {
  constexpr uint8_t quadrilateral = 9, hexahedron = 12;
  const size_t cells = cellPatches.size();
  out << openingOf("UnstructuredGrid") << "<UnstructuredGrid>\n<Piece NumberOfPoints=\""
      << records.size() / recordSize() << "\" NumberOfCells=\"" << cells << "\">\n<PointData "
      << activeFields(fields) << ">\n";
  size_t first = 3;
  for (const Field& field : fields)
    writeField(out, field, *this, std::exchange(first, first + field.size));
  out << "</PointData>\n<CellData>\n";
  writeArray(out, "Int32", "patch", 1, cellPatches);
  writeArray(out, "Int32", "rank", 1, std::vector<int32_t>(cells, rank));
  if (hasErrors) writeArray(out, "Float64", errorName, 1, cellErrors);
  out << "</CellData>\n<Points>\n";
  writeField(out, {"Points", 3}, *this, 0);
  out << "</Points>\n<Cells>\n";
  const auto ends = tabulated(cells, [&](int64_t c) { return (c + 1) << dimension; });
  writeArray(out, "Int64", "connectivity", 1, corners);
  writeArray(out, "Int64", "offsets", 1, ends);
  writeArray(out, "UInt8", "types", 1,
             std::vector<uint8_t>(cells, dimension == 2 ? quadrilateral : hexahedron));
  out << "</Cells>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n";
}

void VtkPiece::writeIndex(std::ostream& out, const std::vector<std::string>& pieceFiles) const {
  const auto declare = [&](const char* type, const std::string& name, int size) {
    out << "<PDataArray type=\"" << type << "\" Name=\"" << name << "\" NumberOfComponents=\""
        << size << "\"/>\n";
  };
  out << openingOf("PUnstructuredGrid") << "<PUnstructuredGrid GhostLevel=\"0\">\n<PPointData "
      << activeFields(fields) << ">\n";
  for (const Field& field : fields) declare("Float64", field.name, field.size);
  out << "</PPointData>\n<PCellData>\n";
  for (const char* name : {"patch", "rank"}) declare("Int32", name, 1);
  if (hasErrors) declare("Float64", errorName, 1);
  out << "</PCellData>\n<PPoints>\n";
  declare("Float64", "Points", 3);
  out << "</PPoints>\n";
  pugi::xml_document pieces;  // it escapes the files' names
  for (const std::string& piece : pieceFiles)
    pieces.append_child("Piece").append_attribute("Source") =
        std::filesystem::path(piece).filename().c_str();
  pieces.print(out);
  out << "</PUnstructuredGrid>\n</VTKFile>\n";
}

std::string vtkIndexPath(const std::string& name) { return stemOf(name) + ".pvtu"; }
std::string vtkPiecePath(const std::string& name, int rank, int ranks) {
  return concat(stemOf(name), ranks > 1 ? concat("_", rank) : "", ".vtu");
}

std::string vtkSeriesPath(const std::string& name) { return stemOf(name) + ".pvd"; }

std::string vtkNameOfEntry(const std::string& name, int entry) {
  return concat(stemOf(name), "_", std::setfill('0'), std::setw(4), entry);
}

const char* const vtkSeriesOpening =
    "<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"0.1\">\n<Collection>\n";
const char* const vtkSeriesClosing = "</Collection>\n</VTKFile>\n";

std::string vtkSeriesEntry(double time, const std::string& path) {
  pugi::xml_document document;
  pugi::xml_node entry = document.append_child("DataSet");
  entry.append_attribute("timestep") = formatReal(time).c_str();
  entry.append_attribute("file") = std::filesystem::path(path).filename().c_str();
  std::ostringstream out;
  document.print(out);
  return out.str();
}

}  // namespace Ieti::Details
