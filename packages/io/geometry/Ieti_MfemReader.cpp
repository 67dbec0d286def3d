#include <set>

#include "Ieti_FileFormats.hpp"
#include "Ieti_GeometryReader.hpp"
#include "Ieti_MfemNumbering.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

constexpr int maxVertices = 8 * maxPatches, maxPoints = 1 << 28;

class MfemReader {
 public:
  explicit MfemReader(const TextFile& file) : file_(file), words_(file) {}

  Multipatch read() {
    const bool hasSpacing = readHeader();
    readTopology();
    if (keyword({"knotvectors", "patches"}) == "patches")
      for (int p = 0; p < count(elements_); ++p) readPatch(concat("patch ", p));
    else
      readGlobalVariant(hasSpacing);
    if (!words_.atEnd() && words_.peek() != "mfem_mesh_end")
      refuse(words_.place(), ": ", quote(words_.peek()),
             " follows the last control point; a count is wrong");
    declareTopology();
    return std::move(geometry_);
  }

 private:
  struct BoundaryElement {
    int attribute;
    std::vector<int> vertices;
    std::string place;
  };

  std::string keyword(const std::vector<std::string>& allowed) {
    const std::string place = words_.place();
    std::string word(words_.word("the keyword " + allowed[0]));
    if (!contains(allowed, word))
      refuse(place, ": found ", quote(word), " where ", join(allowed, " or "),
             " was due; is an earlier count wrong?");
    return word;
  }
  bool skip(std::string_view word) { return words_.peek() == word && !words_.word("").empty(); }
  int section(const std::string& name, int least, int most) {
    keyword({name});
    return words_.integer("the number after " + name, least, most);
  }

  // Returns whether it is version 1.1.
  bool readHeader() {
    const std::string place = words_.place();
    const std::vector<std::string_view> line = words_.line();
    const std::string header = join({line.begin(), line.end()}, " ");
    if (header.find("NURBS NC-patch") != std::string::npos)
      refuse(place,
             ": MFEM's format for non-conforming patches is not read; give the patches in another "
             "format");
    if (header != "MFEM NURBS mesh v1.0" && header != "MFEM NURBS mesh v1.1")
      refuseFormat(place, file_.name(),
                   quote(header) + " is not an MFEM NURBS mesh of version 1.0 or 1.1");
    return header.back() == '1';
  }

  // After the attribute: MFEM's number of the shape, and its vertices.
  std::vector<int> readShape(int dimension, const std::string& name) {
    const std::string place = words_.place();
    words_.integer("the geometry type of " + name, 2 * dimension - 1, 2 * dimension - 1);
    std::vector<int> vertices(size_t{1} << dimension);
    for (int& vertex : vertices) vertex = words_.integer("a vertex of " + name, 0, maxVertices);
    if (std::set(vertices.begin(), vertices.end()).size() != vertices.size())
      refuse(place, ": ", name, " has a vertex twice");
    return vertices;
  }

  void readTopology() {
    const std::string place = words_.place();
    const int dimension = geometry_.dimension = section("dimension", 1, 3);
    checkDimensions(place, dimension, 3);
    constexpr int any = std::numeric_limits<int>::max();
    for (int p = 0, size = section("elements", 1, maxPatches); p < size; ++p) {
      const std::string at = words_.place(), name = concat("element ", p);
      words_.integer("the attribute of " + name, -any, any);
      elements_.push_back({readShape(dimension, name), at});
    }
    for (int b = 0, size = section("boundary", 0, 6 * maxPatches); b < size; ++b) {
      const std::string at = words_.place(), name = concat("boundary element ", b);
      const int attribute = words_.integer("the attribute of " + name, -any, any);
      boundary_.push_back({attribute, readShape(dimension - 1, name), at});
    }
    for (int e = 0, size = section("edges", 0, 12 * maxPatches); e < size; ++e) {
      const std::string name = concat("edge ", e);
      edges_.push_back({words_.integer("the knot vector of " + name, 0, 3 * maxPatches),
                        words_.integer("a vertex of " + name, 0, maxVertices),
                        words_.integer("a vertex of " + name, 0, maxVertices)});
    }
    vertices_ = section("vertices", 1, maxVertices);
    for (const MfemElement& element : elements_)
      for (int vertex : element.vertices)
        if (vertex >= vertices_)
          refuse(element.place, ": vertex ", vertex, " does not exist; there are ", vertices_);
  }

  KnotVector readKnots(const std::string& name) {
    const int degree = words_.integer("the order of " + name, 1, maxDegree);
    const int size =
        words_.integer("the number of control points of " + name, degree + 1, maxPoints);
    return {degree, words_.reals(size + degree + 1, "the knots of " + name)};
  }

  void readPatch(const std::string& name) {
    Patch patch{geometry_.dimension, {}, {}, {}, words_.place()};
    section("knotvectors", patch.dimension, patch.dimension);
    double points = 1;
    for (int k = 0; k < patch.dimension; ++k)
      points *= (patch.basis[k] = readKnots("a knot vector of " + name)).size();
    const int coordinates = section("dimension", patch.dimension, 3);
    const std::string form =
        keyword({"controlpoints", "controlpoints_homogeneous", "controlpoints_cartesian"});
    readWeightedPoints(words_, points, coordinates, true, name, patch);
    if (form != "controlpoints_cartesian") dehomogenize(patch);
    geometry_.patches.push_back(std::move(patch));
  }

  // These sections only steer MFEM's refinement.
  void skipSpacing(int knotVectors) {
    if (skip("refinements")) words_.reals(geometry_.dimension, "the refinements");
    if (skip("knotvector_refinements"))
      for (int k = 0; k < knotVectors; ++k)
        words_.reals(words_.integer("a number of refinements", 0, maxPoints), "the refinements");
    for (int size = section("spacing", 0, knotVectors); size > 0; --size) {
      words_.reals(2, "a spacing's knot vector and type");
      const int integers = words_.integer("a spacing's number of integers", 0, maxPoints);
      words_.reals(integers + words_.integer("a spacing's number of reals", 0, maxPoints),
                   "a spacing's parameters");
    }
  }

  void makeUpEdges(const std::vector<KnotVector>& knots, const std::string& place) {
    edges_ = deriveEdges(elements_);
    for (int k : orientDerivedEdges(elements_, edges_)) {
      if (k >= count(knots) || isSymmetric(knots[k])) continue;
      geometry_.warnings.push_back(concat(
          place,
          ": the file lists no edges, and its elements disagree on the direction of knot vector ",
          k, ", which is not symmetric; check the shape, or list the edges"));
      return;
    }
  }

  void readGlobalVariant(bool hasSpacing) {
    const std::string place = words_.place();
    std::vector<KnotVector> knots;
    for (int size = words_.integer("the number of knot vectors", 1, 3 * maxPatches);
         count(knots) < size;)
      knots.push_back(readKnots(concat("knot vector ", knots.size())));
    if (hasSpacing) skipSpacing(count(knots));
    if (edges_.empty()) makeUpEdges(knots, place);
    for (const MfemEdge& edge : edges_)
      if (edge.knots >= count(knots))
        refuse(place, ": the edge from vertex ", edge.from, " to ", edge.to, " needs knot vector ",
               edge.knots, ", but there are ", knots.size());
    const MfemNumbering numbering(elements_, vertices_, edges_, knots);

    if (words_.peek() == "mesh_elements")
      refuse(words_.place(), ": this is one rank's part of a mesh; Ieti reads whole meshes");
    if (words_.peek() == "periodic")
      refuse(words_.place(),
             ": the section periodic drops control points that the shape needs; save the mesh "
             "before its boundaries are connected, and give a condition of the Type Periodic");
    std::vector<double> weights;
    if (keyword({"weights", "unitweights", "autoweights"}) == "weights")
      weights = words_.reals(numbering.size(), "the weights");
    const std::vector<Point> points = readNodes(numbering.size());
    for (int p = 0; p < count(elements_); ++p) {
      Patch patch{geometry_.dimension, numbering.basis(p), {}, {}, elements_[p].place};
      for (size_t number : numbering.numbers(p)) {
        patch.points.push_back(points[number]);
        if (!weights.empty()) patch.weights.push_back(weights[number]);
      }
      geometry_.patches.push_back(std::move(patch));
    }
  }

  // The Cartesian control points, as a grid function.
  std::vector<Point> readNodes(double size) {
    const bool versioned = skip("MFEM");
    keyword({"FiniteElementSpace"});
    if (versioned) keyword({"v1.0"});
    keyword({"FiniteElementCollection:"});
    if (const std::string place = words_.place();
        words_.word("the collection").substr(0, 5) != "NURBS")
      refuse(place, ": the nodes are not in a NURBS space");
    const int coordinates = section("VDim:", geometry_.dimension, 3);
    const bool byPoints = section("Ordering:", 0, 1) == 1;
    if (versioned) {
      if (skip("NURBS_order")) words_.real("the order");
      if (skip("NURBS_orders"))
        words_.reals(words_.integer("the number of orders", 0, maxPoints), "the orders");
      for (const char* word : {"End:", "MFEM", "FiniteElementSpace", "v1.0"}) keyword({word});
    }
    return pointsFrom(words_.reals(size * coordinates, "the control points"), coordinates,
                      byPoints);
  }

  // Sides with the same vertices are an interface, and all others boundary.
  void declareTopology() {
    std::map<std::vector<int>, std::vector<Side>> sidesWith;
    for (int p = 0; p < count(elements_); ++p)
      for (int s = 0; s < 2 * geometry_.dimension; ++s)
        sidesWith[elements_[p].verticesOf(entityOf({p, s}, geometry_.dimension))].push_back({p, s});
    for (const auto& [vertices, sides] : sidesWith) {
      if (sides.size() == 1) geometry_.boundary.push_back(sides[0]);
      for (size_t s = 1; s < sides.size(); ++s)
        geometry_.interfaces.push_back(
            {sides[0], sides[s], std::nullopt, elements_[sides[s].patch].place});
    }
    geometry_.declaresTopology = true;
    if (boundary_.empty() && !geometry_.boundary.empty())
      geometry_.namedBoundaries["1"] = geometry_.boundary;  // as in MFEM
    for (BoundaryElement& element : boundary_) {
      std::sort(element.vertices.begin(), element.vertices.end());
      const auto found = sidesWith.find(element.vertices);
      if (found == sidesWith.end())
        refuse(element.place, ": this boundary element is no side of an element");
      geometry_.namedBoundaries[std::to_string(element.attribute)].push_back(found->second[0]);
    }
  }

  const TextFile& file_;
  WordReader words_;
  Multipatch geometry_;
  std::vector<MfemElement> elements_;
  std::vector<BoundaryElement> boundary_;
  std::vector<MfemEdge> edges_;
  int vertices_ = 0;
};

}  // namespace

Multipatch readMfem(const TextFile& file) { return MfemReader(file).read(); }

}  // namespace Ieti::Details
