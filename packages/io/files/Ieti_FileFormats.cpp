#include "Ieti_FileFormats.hpp"

#include <filesystem>
#include <map>

#include "Ieti_Ranges.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

const char* foreignFormat(const std::string& path) {
  static const std::map<std::string, const char*> formats{{".3dm", "a Rhino model"},
                                                          {".axl", "an Axel model"},
                                                          {".brep", "an Open CASCADE model"},
                                                          {".iges", "an IGES model"},
                                                          {".igs", "an IGES model"},
                                                          {".msh", "a Gmsh mesh"},
                                                          {".obj", "a Wavefront OBJ model"},
                                                          {".off", "an OFF mesh"},
                                                          {".ply", "a PLY mesh"},
                                                          {".step", "a STEP model"},
                                                          {".stp", "a STEP model"},
                                                          {".stl", "an STL mesh"},
                                                          {".vtk", "a VTK mesh"},
                                                          {".vtu", "a VTK mesh"},
                                                          {".x3d", "an X3D model"}};
  const auto* found = lookUp(formats, lowerCase(std::filesystem::path(path).extension().string()));
  return found != nullptr ? *found : nullptr;
}

}  // namespace

void refuseFormat(const std::string& place, const std::string& path, const std::string& cause) {
  const char* foreign = foreignFormat(path);
  refuse(place, ": unknown geometry format: ",
         foreign != nullptr ? concat("this seems to be ", foreign) : cause,
         ". Ieti reads spline patches from G+Smo XML, GeoPDEs text, GoTools g2, MFEM NURBS "
         "meshes and the JSON of geomdl and splinepy, and parameter lists from XML and YAML");
}

bool isSplineJson(const TextFile& file) {
  const std::string_view text = trim(file.text());
  if (!startsWith(text, "{")) return false;
  const std::string_view rest = trim(text.substr(1));
  return (startsWith(rest, R"("shape")") && text.find(R"("data")") != std::string_view::npos) ||
         anyOf(std::vector<std::string>{R"("SplineList")", R"("control_points")",
                                        R"("knotvector_u")"},
               [&](const std::string& key) { return text.find(key) != std::string_view::npos; });
}

bool hasForeignExtension(const std::string& path) { return foreignFormat(path) != nullptr; }

}  // namespace Ieti::Details
