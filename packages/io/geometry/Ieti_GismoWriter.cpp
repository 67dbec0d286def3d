#include "Ieti_GismoWriter.hpp"

#include <pugixml.hpp>
#include <set>

#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

pugi::xml_node appendTyped(pugi::xml_node parent, const char* name, const std::string& type) {
  pugi::xml_node node = parent.append_child(name);
  node.append_attribute("type") = type.c_str();
  return node;
}

pugi::xml_node appendText(pugi::xml_node parent, const char* name, const std::string& text) {
  pugi::xml_node node = parent.append_child(name);
  node.text() = text.c_str();
  return node;
}

std::string numbers(const double* values, size_t size) {
  return join(tabulated(size, [&](int i) { return formatReal(values[i]); }), " ");
}

void appendPatch(pugi::xml_node root, const SplineFunction& patch, int id) {
  const bool isRational = !patch.weights.empty();
  const std::string d = std::to_string(patch.dimension);
  pugi::xml_node geometry =
      appendTyped(root, "Geometry", (isRational ? "TensorNurbs" : "TensorBSpline") + d);
  geometry.append_attribute("id") = id;
  const pugi::xml_node outer =
      isRational ? appendTyped(geometry, "Basis", "TensorNurbsBasis" + d) : geometry;
  const pugi::xml_node tensor = appendTyped(outer, "Basis", "TensorBSplineBasis" + d);
  for (int k = 0; k < patch.dimension; ++k) {
    pugi::xml_node basis = appendTyped(tensor, "Basis", "BSplineBasis");
    basis.append_attribute("index") = k;
    appendText(basis, "KnotVector",
               numbers(patch.basis[k].knots.data(), patch.basis[k].knots.size()))
        .append_attribute("degree") = patch.basis[k].degree;
  }
  if (isRational) appendText(outer, "weights", numbers(patch.weights.data(), patch.weights.size()));
  std::string rows = "\n";
  for (const Point& point : patch.coefficients)
    rows += numbers(point.data(), patch.components) + "\n";
  appendText(geometry, "coefs", rows).append_attribute("geoDim") = patch.components;
}

// The patches get ids from `first` on, and the MultiPatch the next one.
pugi::xml_node appendMultipatch(pugi::xml_node root, const std::vector<SplineFunction>& patches,
                                int first) {
  for (int p = 0; p < count(patches); ++p) appendPatch(root, patches[p], first + p);
  pugi::xml_node multipatch = root.append_child("MultiPatch");
  multipatch.append_attribute("parDim") = patches[0].dimension;
  multipatch.append_attribute("id") = first + count(patches);
  appendText(multipatch, "patches", concat(first, " ", first + count(patches) - 1))
      .append_attribute("type") = "id_range";
  return multipatch;
}

std::string sideText(const Side& side) { return concat(side.patch, " ", side.side + 1); }

void appendBoundaries(pugi::xml_node multipatch, const Domain& domain) {
  std::set<int> named;
  for (const auto& [name, sides] : domain.geometry.namedBoundaries) {
    std::string rows;
    for (const Side& side : sides)
      if (!domain.topology.joined(side)) {
        rows += "\n" + sideText(side);
        named.insert(side.id());
      }
    if (!rows.empty())
      appendText(multipatch, "boundary", rows + "\n").append_attribute("name") = name.c_str();
  }
  std::string rows;
  for (const Side& side : domain.boundarySides())
    if (named.count(side.id()) == 0) rows += "\n" + sideText(side);
  if (!rows.empty()) appendText(multipatch, "boundary", rows + "\n");
}

// With the orientation that the sides have at one common point.
PatchInterface asInterface(const Domain& domain, const NonmatchingInterface& contact) {
  const std::vector<Touch>& touches =
      domain.topology.nonmatchingSides.at(contact.first.id()).touches;
  const Touch& touch =
      touches[firstWhere(touches, [&](auto& t) { return t.other == contact.second; })];
  const Patch &first = domain.patch(contact.first.patch),
              &second = domain.patch(contact.second.patch);
  const MappedPoint from = first.map(touch.u), to = second.map(touch.v);
  const auto agreement = [&](const Orientation& orientation) {
    double sum = 0;
    for (int k = 0; k < first.dimension; ++k)
      if (k != contact.first.direction())
        sum += (orientation.flip[k] ? -1 : 1) *
               dot(unit(from.tangent[k]), unit(to.tangent[orientation.axis[k]]));
    return sum;
  };
  const std::vector<Orientation> all =
      SideShape(first, contact.first, 1, 0).orientationsTo(SideShape(second, contact.second, 1, 0));
  return {contact.first, contact.second, bestOf(all, agreement)};
}

}  // namespace

void writeGismo(const Domain& domain, std::ostream& out,
                const std::vector<SplineFunction>& solution) {
  pugi::xml_document document;
  pugi::xml_node root = document.append_child("xml");
  const pugi::xml_node multipatch =
      appendMultipatch(root, mapped(domain.geometry.patches, SplineFunction::of), 0);
  std::string rows;
  std::vector<PatchInterface> interfaces = domain.topology.interfaces;
  for (const NonmatchingInterface& contact : domain.topology.nonmatching)
    interfaces.push_back(asInterface(domain, contact));
  for (const auto& [first, second, orientation] : interfaces) {
    rows += concat("\n", sideText(first), " ", sideText(second));
    for (int k = 0; k < domain.dimension(); ++k) rows += concat(" ", orientation.axis[k]);
    // Across the interface G+Smo compares the directions as they run in space.
    for (int k = 0; k < domain.dimension(); ++k)
      rows += orientation.flip[k] != (k == first.direction()) ? " 0" : " 1";
  }
  if (!rows.empty()) appendText(multipatch, "interfaces", rows + "\n");
  appendBoundaries(multipatch, domain);
  if (!solution.empty())
    appendMultipatch(root, solution, domain.size() + 1).append_attribute("label") = solutionLabel;
  document.save(out, " ");
}

}  // namespace Ieti::Details
