#include <cstdint>
#include <cstring>
#include <numeric>
#include <set>

#include "Ieti_Base64.hpp"
#include "Ieti_FileFormats.hpp"
#include "Ieti_GeometryReader.hpp"
#include "Ieti_SplineFunction.hpp"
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
  return bytes.size() % sizeof(T) == 0 && allOf(values, [](double x) { return std::isfinite(x); });
}

std::string typeOf(const Node& node) { return lowerCase(trim(node.attribute("type").value())); }
bool isCurve(const Node& node) { return typeOf(node) == "bspline" || typeOf(node) == "nurbs"; }

// As G+Smo reads it: the number that it starts with.
std::optional<int> idOf(const Node& node) {
  const std::string_view text = trim(node.attribute("id").value());
  const auto whole = parseInteger(text);
  return whole ? whole : parseInteger(text.substr(0, text.find_first_not_of("+-0123456789")));
}

class GismoReader {
 public:
  explicit GismoReader(const TextFile& file) : xml_(file), name_(file.name()) {}

  Multipatch read() {
    const Node root = xml_.root(), multipatch = root.child("MultiPatch");
    if (std::string(root.name()) == "ParameterList")
      xml_.refuseAt(root, "this is a parameter list, not a geometry");
    if (const Node second = multipatch.next_sibling("MultiPatch");
        second && std::string(second.attribute("label").value()) != solutionLabel)
      warn(second, "the file has several <MultiPatch> elements; only the first is read");
    for (const Node& node : multipatch ? listedPatches(multipatch) : allPatches())
      geometry_.patches.push_back(readPatch(node));
    geometry_.dimension = geometry_.patches[0].dimension;
    if (multipatch) allowPositionsAsIds(multipatch);
    warnOfUnusedElements();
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
      const auto value = parseFraction(word);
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

  void warn(const Node& node, const std::string& message) {
    geometry_.warnings.push_back(xml_.place(node) + ": " + message);
  }

  void warnOfUnusedElements() {
    const auto firstOf = [&](const std::set<std::string>& names) {
      return xml_.root().find_child([&](const Node& node) { return names.count(node.name()) > 0; });
    };
    if (const Node node = firstOf({"boundaryConditions", "Function", "Pde"}))
      warn(node,
           "the file's boundary conditions and functions are not used; the problem is the one that "
           "Ieti's parameters state");
    if (const Node node = firstOf({"TrimSurface", "PlanarDomain", "Solid", "Mesh", "SurfMesh"}))
      warn(node,
           concat("<", node.name(),
                  "> is not part of the domain, which is made of the <Geometry> patches alone"));
  }

  std::vector<Node> geometries() const {
    const auto nodes = xml_.root().children("Geometry");
    return {nodes.begin(), nodes.end()};
  }

  std::vector<Node> allPatches() const {
    std::vector<Node> nodes = geometries();
    eraseIf(nodes, isCurve);
    if (!nodes.empty()) return nodes;
    if (const Node curve = xml_.root().find_node([](const Node& node) {
          return std::string(node.name()) == "Geometry" && isCurve(node);
        }))
      checkDimensions(xml_.place(curve), 1, 2);
    if (const Node other = xml_.root().first_child(); std::string(xml_.root().name()) == "xml")
      xml_.refuseAt(xml_.root(), "the file has no <Geometry> patch directly under its root element",
                    other.type() == pugi::node_element
                        ? concat("; it starts with <", other.name(), ">")
                        : "");
    refuseFormat(xml_.place(xml_.root()), name_,
                 concat("the root element <", xml_.root().name(), "> holds no <Geometry> patch"));
  }

  std::vector<int> listedIds(const Node& node, int available) const {
    std::vector<int> ids = integers(node, 1);
    if (typeOf(node) == "id_range") {
      if (ids.empty() || ids.size() > 2 || ids.back() < ids[0])
        xml_.refuseAt(node, "an id_range needs a first and a last id");
      if (ids.back() - ids[0] >= available)
        xml_.refuseAt(node, "the id_range lists ", ids.back() - ids[0] + 1,
                      " patches, but the file has ", available);
      ids.resize(ids.back() - ids[0] + 1);
      std::iota(ids.begin(), ids.end(), ids[0]);
    } else if (typeOf(node) != "id_index") {
      xml_.refuseAt(node, "<patches> needs the type id_range or id_index");
    } else if (std::set(ids.begin(), ids.end()).size() != ids.size() || ids.empty()) {
      xml_.refuseAt(node, "<patches> must list at least one id, and none twice");
    }
    return ids;
  }

  // In the order of the file. Of two with one id G+Smo takes the first.
  std::vector<Node> listedPatches(const Node& multipatch) {
    const Node list = xml_.requireChild(multipatch, "patches");
    std::vector<Node> all = geometries(), nodes;
    const std::vector<int> ids = listedIds(list, count(all));
    const std::set<int> listed(ids.begin(), ids.end());
    Node repeated;
    for (const Node& node : all) {
      const auto id = idOf(node);
      if (!id || listed.count(*id) == 0) continue;
      if (patchOfId_.emplace(*id, count(nodes)).second)
        nodes.push_back(node);
      else
        repeated = node;
    }
    if (nodes.size() < ids.size() && all.size() == ids.size()) {
      warn(list,
           "the patches' ids are not those that <patches> lists; as there are just as many, they "
           "are taken in the order of the file");
      for (int p = 0; p < count(ids); ++p) patchOfId_[ids[p]] = p;
      return all;
    }
    for (int id : ids) patchOf(multipatch, id);
    if (repeated)
      warn(repeated, concat("an earlier patch has the id ", repeated.attribute("id").value(),
                            " too; as in G+Smo, only that one is read"));
    return nodes;
  }

  // Some files' interfaces and boundaries count the patches from 0, whatever their ids.
  void allowPositionsAsIds(const Node& multipatch) {
    std::set<int> named;
    for (const Node& node : multipatch.children("interfaces")) {
      const size_t size = 4 + 2 * geometry_.dimension;
      const std::vector<int> values = integers(node, size);
      for (size_t i = 0; i < values.size(); i += size) named.insert({values[i], values[i + 2]});
    }
    for (const Node& node : multipatch.children("boundary")) {
      const std::vector<int> values = integers(node, 2);
      for (size_t i = 0; i < values.size(); i += 2) named.insert(values[i]);
    }
    if (allOf(named, [&](int id) { return patchOfId_.count(id) > 0; }) || *named.begin() != 0 ||
        *named.rbegin() >= count(geometry_.patches))
      return;
    warn(multipatch,
         "the topology names patches by ids that the file does not have; they are taken as "
         "positions, counted from 0");
    for (int p = 0; p < count(geometry_.patches); ++p) patchOfId_[p] = p;
  }

  Patch readPatch(const Node& node) {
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
    if (const Node transform = node.child("transform"); transform.first_child())
      xml_.refuseAt(transform,
                    "<transform> is not supported, as G+Smo itself applies only part of it; put "
                    "the moved control points into <coefs>");
    readPoints(xml_.requireChild(node, "coefs"), patch);
    readBasis(basis, patch);
    return patch;
  }

  void readPoints(const Node& coefs, Patch& patch) const {
    const int coordinates = xml_.integerAttribute(coefs, "geoDim");
    checkDimensions(xml_.place(coefs), patch.dimension, coordinates);
    const std::string order = lowerCase(trim(coefs.attribute("order").as_string("points")));
    if (order != "points" && order != "coordinates")
      xml_.refuseAt(coefs, "unknown order ", quote(order),
                    " of <coefs>; leave it out, or write \"coordinates\" for all x, then all y");
    const std::vector<double> values = numbers(coefs);
    if (values.size() % coordinates != 0)
      xml_.refuseAt(coefs, "<coefs> holds ", values.size(), " numbers, not a multiple of geoDim");
    patch.points = pointsFrom(values, coordinates, order == "points");
  }

  KnotVector readKnots(const Node& node, int points) const {
    const int degree = xml_.integerAttribute(node, "degree");
    const std::string mode = lowerCase(trim(node.attribute("mode").value()));
    if (mode != "uniform") {
      KnotVector basis{degree, numbers(node)};
      if (!mode.empty() && basis.knots.empty())
        xml_.refuseAt(node, "unknown mode ", quote(mode),
                      " of <KnotVector>; list the knots, or write \"uniform\"");
      return basis;
    }
    const int size = xml_.integerAttribute(node, "csize");
    if (degree < 1 || degree > maxDegree || size <= degree || size > points)
      xml_.refuseAt(node, "csize=", size, " does not fit degree ", degree, " and ", points,
                    " control points");
    KnotVector basis{degree, {}};
    for (int i = -degree; i <= size; ++i)
      basis.knots.push_back(std::clamp(static_cast<double>(i) / (size - degree), 0.0, 1.0));
    return basis;
  }

  // G+Smo takes the directions as they come. Indices count only if they name each direction once.
  void readBasis(const Node& tensorBasis, Patch& patch) {
    std::vector<KnotVector> bases;
    std::vector<int> indices;
    for (const Node& node : tensorBasis.children("Basis")) {
      indices.push_back(parseInteger(node.attribute("index").value()).value_or(count(bases)));
      bases.push_back(readKnots(xml_.requireChild(node, "KnotVector"), count(patch.points)));
    }
    if (count(bases) != patch.dimension)
      xml_.refuseAt(tensorBasis, "the basis has ", bases.size(), " directions, not ",
                    patch.dimension);
    const Index inOrder{0, 1, 2};
    const bool indexed = std::is_permutation(indices.begin(), indices.end(), inOrder.begin());
    for (int k = 0; k < patch.dimension; ++k) patch.basis[indexed ? indices[k] : k] = bases[k];
    for (int k = 0; k < patch.dimension && !warnedOfIndices_; ++k)
      if ((warnedOfIndices_ = patch.basis[k].knots != bases[k].knots))
        warn(tensorBasis,
             "the directions are taken by their index; G+Smo would take them in the order of the "
             "file");
  }

  int patchOf(const Node& node, int id) const {
    if (patchOfId_.count(id) == 0)
      xml_.refuseAt(node, "<", node.name(), "> names patch id ", id,
                    ", which the file does not have or <patches> does not list");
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
  std::string name_;
  Multipatch geometry_;
  std::map<int, int> patchOfId_;
  bool warnedOfIndices_ = false;
};

}  // namespace

Multipatch readGismo(const TextFile& file) { return GismoReader(file).read(); }

}  // namespace Ieti::Details
