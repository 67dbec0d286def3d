#include "Ieti_VtkWriter.hpp"

#include <filesystem>
#include <pugixml.hpp>

#include "Ieti_Base64.hpp"

namespace Ieti::Details {
namespace {

using Sample = VtkPiece::Sample;

struct PointField {
  const char* name;
  int components;
  const double* (*values)(const Sample&);
};

std::vector<PointField> pointFields(bool hasError) {
  std::vector<PointField> fields{{"solution", 1, [](const Sample& s) { return &s.solution; }},
                                 {"flux", 3, [](const Sample& s) { return s.flux.data(); }},
                                 {"diffusion", 1, [](const Sample& s) { return &s.diffusion; }}};
  if (hasError) fields.push_back({"error", 1, [](const Sample& s) { return &s.error; }});
  return fields;
}

constexpr PointField coordinates{"Points", 3, [](const Sample& s) { return s.x.data(); }};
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

void writeField(std::ostream& out, const PointField& field, const std::vector<Sample>& samples) {
  std::vector<double> values;
  values.reserve(samples.size() * field.components);
  for (const Sample& sample : samples)
    values.insert(values.end(), field.values(sample), field.values(sample) + field.components);
  writeArray(out, "Float64", field.name, field.components, values);
}

std::string stemOf(const std::string& name) {
  std::filesystem::path path(name);
  const std::string extension = lowerCase(path.extension().string());
  return extension == ".vtu" || extension == ".pvtu" || extension == ".vtk"
             ? path.replace_extension().string()
             : name;
}

}  // namespace

void VtkPiece::addPatch(const Index& size, const std::vector<Sample>& patchSamples, int patch,
                        bool mirrored) {
  constexpr std::array<Index, 8> offsets{
      {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}, {0, 0, 1}, {1, 0, 1}, {1, 1, 1}, {0, 1, 1}}};
  const auto first = static_cast<int64_t>(samples.size());
  samples.insert(samples.end(), patchSamples.begin(), patchSamples.end());
  forEachIndex({size[0] - 1, size[1] - 1, std::max(1, size[2] - 1)}, [&](const Index& i) {
    for (int c = 0; c < 1 << dimension; ++c)
      corners.push_back(first + flatten({i[0] + (mirrored ? 1 - offsets[c][0] : offsets[c][0]),
                                         i[1] + offsets[c][1], i[2] + offsets[c][2]},
                                        size));
    cellPatches.push_back(patch);
  });
}

void VtkPiece::write(std::ostream& out) const {
  constexpr uint8_t quadrilateral = 9, hexahedron = 12;
  const size_t cells = cellPatches.size();
  out << "<?xml version=\"1.0\"?>\n<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" byte_order=\""
      << byteOrder << "\" header_type=\"UInt64\">\n"
      << "<UnstructuredGrid>\n<Piece NumberOfPoints=\"" << samples.size() << "\" NumberOfCells=\""
      << cells << "\">\n<PointData Scalars=\"solution\" Vectors=\"flux\">\n";
  for (const PointField& field : pointFields(hasError)) writeField(out, field, samples);
  out << "</PointData>\n<CellData>\n";
  writeArray(out, "Int32", "patch", 1, cellPatches);
  writeArray(out, "Int32", "rank", 1, std::vector<int32_t>(cells, rank));
  out << "</CellData>\n<Points>\n";
  writeField(out, coordinates, samples);
  out << "</Points>\n<Cells>\n";
  std::vector<int64_t> ends(cells);
  for (size_t c = 0; c < cells; ++c) ends[c] = static_cast<int64_t>(c + 1) << dimension;
  writeArray(out, "Int64", "connectivity", 1, corners);
  writeArray(out, "Int64", "offsets", 1, ends);
  writeArray(out, "UInt8", "types", 1,
             std::vector<uint8_t>(cells, dimension == 2 ? quadrilateral : hexahedron));
  out << "</Cells>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n";
}

void VtkPiece::writeIndex(std::ostream& out, const std::vector<std::string>& pieceFiles) const {
  pugi::xml_document document;
  pugi::xml_node file = document.append_child("VTKFile");
  file.append_attribute("type") = "PUnstructuredGrid";
  file.append_attribute("version") = "1.0";
  file.append_attribute("byte_order") = byteOrder;
  file.append_attribute("header_type") = "UInt64";
  pugi::xml_node grid = file.append_child("PUnstructuredGrid");
  grid.append_attribute("GhostLevel") = 0;
  const auto declare = [](pugi::xml_node parent, const char* type, const char* name,
                          int components) {
    pugi::xml_node array = parent.append_child("PDataArray");
    array.append_attribute("type") = type;
    array.append_attribute("Name") = name;
    array.append_attribute("NumberOfComponents") = components;
  };
  pugi::xml_node pointData = grid.append_child("PPointData");
  pointData.append_attribute("Scalars") = "solution";
  for (const PointField& field : pointFields(hasError))
    declare(pointData, "Float64", field.name, field.components);
  const pugi::xml_node cellData = grid.append_child("PCellData");
  for (const char* name : {"patch", "rank"}) declare(cellData, "Int32", name, 1);
  declare(grid.append_child("PPoints"), "Float64", coordinates.name, 3);
  for (const std::string& piece : pieceFiles)
    grid.append_child("Piece").append_attribute("Source") =
        std::filesystem::path(piece).filename().c_str();
  document.save(out, " ");
}

std::string vtkIndexPath(const std::string& name) { return stemOf(name) + ".pvtu"; }
std::string vtkPiecePath(const std::string& name, int rank, int ranks) {
  return concat(stemOf(name), ranks > 1 ? concat("_", rank) : "", ".vtu");
}

}  // namespace Ieti::Details
