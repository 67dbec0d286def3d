#include <cstdint>
#include <cstring>
#include <set>

#include "Ieti_Array.hpp"
#include "Ieti_Base64.hpp"
#include "Ieti_GeometryReader.hpp"
#include "Ieti_XmlFile.hpp"

namespace Ieti::Details {
namespace {

using Node = pugi::xml_node;

template <class T>
bool unpack(const std::string& bytes, std::vector<double>& values) {
  for (size_t i = 0; i + sizeof(T) <= bytes.size(); i += sizeof(T)) {
    T value;
    std::memcpy(&value, &bytes[i], sizeof(T));
    values.push_back(static_cast<double>(value));
  }
  return bytes.size() % sizeof(T) == 0 &&
         std::all_of(values.begin(), values.end(), [](double x) { return std::isfinite(x); });
}

std::string typeOf(const Node& node) { return lowerCase(trim(node.attribute("type").value())); }
bool isCurve(const Node& node) { return typeOf(node) == "bspline" || typeOf(node) == "nurbs"; }

class GismoReader {
 public:
  explicit GismoReader(const TextFile& file) : xml_(file) {}

  Multipatch read() {
    const Node root = xml_.root(), multipatch = root.child("MultiPatch");
    if (std::string(root.name()) == "ParameterList")
      xml_.refuseAt(root, "this is a parameter list, not a geometry");
    if (const Node second = multipatch.next_sibling("MultiPatch"))
      geometry_.warnings.push_back(
          xml_.place(second) +
          ": the file has several <MultiPatch> elements; only the first is read");
    readPatches(root, multipatch ? listedIds(multipatch) : std::optional<std::set<int>>());
    for (const Node& node : multipatch.children("interfaces")) readInterfaces(node);
    for (const Node& node : multipatch.children("boundary")) readBoundary(node);
    geometry_.declaresTopology = !geometry_.interfaces.empty() || !geometry_.boundary.empty();
    return std::move(geometry_);
  }

 private:
  std::vector<double> numbers(const Node& node) const {
    static const std::map<std::string, bool (*)(const std::string&, std::vector<double>&)>
        binaryFormats{{"b64float64", unpack<double>},  {"b64float32", unpack<float>},
                      {"b64int16", unpack<int16_t>},   {"b64int32", unpack<int32_t>},
                      {"b64int64", unpack<int64_t>},   {"b64uint16", unpack<uint16_t>},
                      {"b64uint32", unpack<uint32_t>}, {"b64uint64", unpack<uint64_t>}};
    const std::string text = XmlFile::textOf(node),
                      format = lowerCase(trim(node.attribute("format").as_string("ascii")));
    std::vector<double> values;
    if (format != "ascii") {
      if (binaryFormats.count(format) == 0)
        xml_.refuseAt(node, "unknown number format ", quote(format));
      const auto bytes = decodeBase64(text);
      if (!bytes || !binaryFormats.at(format)(*bytes, values))
        xml_.refuseAt(node, "<", node.name(),
                      "> holds damaged base64 data or numbers that are not finite");
      return values;
    }
    for (std::string_view word : splitWords(text)) {
      const auto value = parseReal(word);
      if (!value)
        xml_.refuseAt(node, "entry ", values.size() + 1, " of <", node.name(), ">, ", quote(word),
                      ", is not a finite number");
      values.push_back(*value);
    }
    return values;
  }

  std::vector<int> integers(const Node& node, size_t perRecord) const {
    std::vector<int> result;
    for (double value : numbers(node)) {
      if (value != std::floor(value) || std::abs(value) > 1e9)
        xml_.refuseAt(node, "<", node.name(), "> holds ", value, " where a whole number belongs");
      result.push_back(static_cast<int>(value));
    }
    if (result.size() % perRecord != 0)
      xml_.refuseAt(node, "<", node.name(), "> holds ", result.size(),
                    " numbers, not a multiple of ", perRecord);
    return result;
  }

  std::set<int> listedIds(const Node& multipatch) const {
    const Node node = xml_.requireChild(multipatch, "patches");
    const std::vector<int> listed = integers(node, 1);
    std::set<int> ids(listed.begin(), listed.end());
    if (typeOf(node) == "id_range") {
      const auto available = std::distance(xml_.root().children("Geometry").begin(),
                                           xml_.root().children("Geometry").end());
      if (listed.size() != 2 || listed[1] < listed[0])
        xml_.refuseAt(node, "an id_range needs a first and a last id");
      if (listed[1] - listed[0] >= available)
        xml_.refuseAt(node, "the id_range lists ", listed[1] - listed[0] + 1,
                      " patches, but the file has ", available);
      for (int id = listed[0]; id < listed[1]; ++id) ids.insert(id);
    } else if (typeOf(node) != "id_index") {
      xml_.refuseAt(node, "<patches> needs the type id_range or id_index");
    } else if (ids.size() != listed.size() || ids.empty()) {
      xml_.refuseAt(node, "<patches> must list at least one id, and none twice");
    }
    return ids;
  }

  void readPatches(const Node& root, const std::optional<std::set<int>>& listed) {
    for (const Node& node : root.children("Geometry")) {
      if (listed) {
        if (!node.attribute("id") || listed->count(xml_.integerAttribute(node, "id")) == 0)
          continue;
        if (!patchOfId_.emplace(xml_.integerAttribute(node, "id"), count(geometry_.patches)).second)
          xml_.refuseAt(node, "two patches have the id ", node.attribute("id").value());
      } else if (isCurve(node)) {
        continue;
      }
      geometry_.patches.push_back(readPatch(node));
    }
    for (int id : listed.value_or(std::set<int>())) patchOf(root.child("MultiPatch"), id);
    if (geometry_.patches.empty()) {
      if (const Node curve = root.find_node([](const Node& node) {
            return std::string(node.name()) == "Geometry" && isCurve(node);
          }))
        checkDimensions(xml_.place(curve), 1, 2);
      xml_.refuseAt(root, "the file has no <Geometry> patch directly under its root element");
    }
    geometry_.dimension = geometry_.patches[0].dimension;
  }

  Patch readPatch(const Node& node) const {
    Patch patch;
    patch.place = xml_.place(node);
    const std::string type = typeOf(node);
    if (isCurve(node)) checkDimensions(patch.place, 1, 2);
    const bool rational = type == "tensornurbs2" || type == "tensornurbs3";
    if (!rational && type != "tensorbspline2" && type != "tensorbspline3")
      xml_.refuseAt(node,
                    type.find("hbspline") != std::string::npos ? "hierarchical splines (type "
                                                               : "patches (of type ",
                    quote(node.attribute("type").value()),
                    ") are not supported; Ieti reads TensorBSpline2, TensorBSpline3, TensorNurbs2 "
                    "and TensorNurbs3");
    patch.dimension = type.back() - '0';
    Node basis = xml_.requireChild(node, "Basis");
    if (rational || basis.child("weights")) {
      patch.weights = numbers(xml_.requireChild(basis, "weights"));
      if (patch.weights.empty()) xml_.refuseAt(basis, "<weights> is empty");
      basis = xml_.requireChild(basis, "Basis");
    }
    readKnots(basis, patch);

    const Node coefs = xml_.requireChild(node, "coefs");
    const int coordinates = xml_.integerAttribute(coefs, "geoDim");
    checkDimensions(xml_.place(coefs), patch.dimension, coordinates);
    const std::vector<double> values = numbers(coefs);
    if (values.size() % coordinates != 0)
      xml_.refuseAt(coefs, "<coefs> holds ", values.size(), " numbers, not a multiple of geoDim");
    patch.points.resize(values.size() / coordinates);
    for (size_t i = 0; i < values.size(); ++i)
      patch.points[i / coordinates][i % coordinates] = values[i];
    return patch;
  }

  void readKnots(const Node& tensorBasis, Patch& patch) const {
    std::set<int> seen;
    for (const Node& node : tensorBasis.children("Basis")) {
      const int k = node.attribute("index") ? xml_.integerAttribute(node, "index") : count(seen);
      if (k < 0 || k >= patch.dimension || !seen.insert(k).second)
        xml_.refuseAt(node, "direction index ", k, " is repeated or does not exist");
      const Node knots = xml_.requireChild(node, "KnotVector");
      patch.basis[k] = {xml_.integerAttribute(knots, "degree"), numbers(knots)};
    }
    if (count(seen) != patch.dimension)
      xml_.refuseAt(tensorBasis, "the basis has ", seen.size(), " directions, not ",
                    patch.dimension);
  }

  int patchOf(const Node& node, int id) const {
    if (patchOfId_.count(id) == 0)
      xml_.refuseAt(node, "<", node.name(), "> names patch id ", id,
                    ", which the file does not have");
    return patchOfId_.at(id);
  }

  Side sideAt(const Node& node, const int* pair) const {
    return checkedSide(xml_.place(node), geometry_, patchOf(node, pair[0]), pair[1]);
  }

  // Two sides, the direction of the second patch for each of the first, and whether it runs the
  // same way.
  void readInterfaces(const Node& node) {
    const size_t dimension = geometry_.dimension, size = 4 + 2 * dimension;
    const std::vector<int> values = integers(node, size);
    for (size_t i = 0; i < values.size(); i += size) {
      Orientation orientation;
      for (size_t k = 0; k < dimension; ++k) {
        orientation.axis[k] = values[i + 4 + k];
        orientation.flip[k] = values[i + 4 + dimension + k] == 0;
      }
      geometry_.interfaces.push_back(
          {sideAt(node, &values[i]), sideAt(node, &values[i + 2]), orientation, xml_.place(node)});
    }
  }

  void readBoundary(const Node& node) {
    const std::vector<int> values = integers(node, 2);
    const std::string name(trim(node.attribute("name").value()));
    for (size_t i = 0; i < values.size(); i += 2) {
      geometry_.boundary.push_back(sideAt(node, &values[i]));
      if (!name.empty()) geometry_.namedBoundaries[name].push_back(geometry_.boundary.back());
    }
  }

  XmlFile xml_;
  Multipatch geometry_;
  std::map<int, int> patchOfId_;
};

}  // namespace

Multipatch readGismo(const TextFile& file) { return GismoReader(file).read(); }

}  // namespace Ieti::Details
