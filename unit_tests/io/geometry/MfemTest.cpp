#include "Ieti_GeometryReader.hpp"
#include "Support.hpp"

namespace Ieti::Testing {
namespace {

Domain read(const std::string& bytes) { return Domain(readGeometry(TextFile("mesh", bytes))); }

// The rectangle [0, 2] x [0, 1]. The second square is turned, and knot vector 1 is unsymmetric:
//   3 -- 4 -- 5
//   0 -- 1 -- 2
const std::string topology =
    "MFEM NURBS mesh v1.0\n# two squares\ndimension\n2\nelements\n2\n1 3 0 1 4 3\n2 3 5 4 1 2\n"
    "boundary\n3\n7 1 3 0\n8 1 2 5\n8 1 1 2\n";
const std::string edges =
    "edges\n7\n0 0 1\n1 1 4\n0 3 4\n1 0 3\n2 5 4\n2 2 1\n1 2 5\nvertices\n6\n";
const std::string knots = "knotvectors\n3\n1 2 0 0 1 1\n1 4 0 0 1 3 4 4\n1 2 0 0 1 1\n";
const std::string nodes =
    "FiniteElementSpace\nFiniteElementCollection: NURBS1\nVDim: 2\nOrdering: 1\n"
    "0 0\n1 0\n2 0\n0 1\n1 1\n2 1\n1 0.25\n1 0.6\n0 0.25\n0 0.6\n2 0.25\n2 0.6\n";
const std::string global =
    replaced(topology + edges + knots + "weights\n2 2 2 2 2 2 2 2 2 2 2 2\n" + nodes, "0 0 1 3 4 4",
             "0 0 0.25 0.6 1 1");
const std::string patchwise =
    topology +
    "edges\n0\nvertices\n6\npatches\n"
    "knotvectors\n2\n1 2 0 0 1 1\n1 2 0 0 1 1\ndimension\n2\ncontrolpoints\n0 0 2\n2 0 2\n0 2 2\n2 "
    "2 2\n"
    "knotvectors\n2\n1 2 0 0 1 1\n1 2 0 0 1 1\ndimension\n2\ncontrolpoints_cartesian\n2 1 3\n1 1 "
    "3\n2 0 3\n1 0 3\n";

// A unit cube of degree 3 whose control points stand in MFEM's order, written out by its rules: the
// edges from their lower vertex, the faces along the first and then the last edge of their cycles.
std::string cubicCube() {
  const std::array<Point, 8> v{
      {{0, 0, 0}, {1, 0, 0}, {1, 1, 0}, {0, 1, 0}, {0, 0, 1}, {1, 0, 1}, {1, 1, 1}, {0, 1, 1}}};
  std::string text =
      "MFEM NURBS mesh v1.0 \ndimension 3 elements 1 1 5 0 1 2 3 4 5 6 7 boundary 0 edges 0 "
      "vertices 8\n"
      "knotvectors 3";
  for (int k = 0; k < 3; ++k) text += " 3 4 0 0 0 0 1 1 1 1";
  text += " unitweights FiniteElementSpace FiniteElementCollection: NURBS3 VDim: 3 Ordering: 1\n";
  for (const std::vector<int>& frame : std::vector<std::vector<int>>{
           {0},       {1},       {2},       {3},       {4},       {5},         {6},
           {7},       {0, 1},    {1, 2},    {2, 3},    {0, 3},    {4, 5},      {5, 6},
           {6, 7},    {4, 7},    {0, 4},    {1, 5},    {2, 6},    {3, 7},      {3, 2, 0},
           {0, 1, 4}, {1, 2, 5}, {2, 3, 6}, {3, 0, 7}, {4, 5, 7}, {0, 1, 3, 4}})
    for (int i = 0; i < 1 << (count(frame) - 1); ++i) {
      Point x = v[frame[0]];
      for (int k = 1; k < count(frame); ++k)
        x = x + (1.0 + (i >> (k - 1) & 1)) / 3 * (v[frame[k]] - v[frame[0]]);
      text += concat(formatReal(x[0]), " ", formatReal(x[1]), " ", formatReal(x[2]), "\n");
    }
  return text;
}

}  // namespace

TEST(Mfem, EveryVariantGivesTheSameDomain) {
  const std::string byCoordinates = global.substr(0, global.find("Ordering")) +
                                    "Ordering: 0\n0 1 2 0 1 2 1 1 0 0 2 2\n0 0 0 1 1 1 0.25 0.6 "
                                    "0.25 0.6 0.25 0.6\nmfem_mesh_end\n";
  const std::string spaced = replaced(replaced(global, "v1.0", "v1.1"), "weights",
                                      "refinements\n2 2\nspacing\n1\n1 5 3 1 1 0 1 10.0\nweights");
  std::string utf16 = "\xFF\xFE";
  for (char c : patchwise) utf16 += c == '\n' ? std::string("\r\0\n\0", 4) : std::string{c, 0};
  for (const std::string& text :
       {global, patchwise, byCoordinates, spaced, utf16,
        replaced(global, edges, "edges\n0\nvertices\n6\n"),
        replaced(global, "weights\n2 2 2 2 2 2 2 2 2 2 2 2", "unitweights")}) {
    SCOPED_TRACE(text);
    const Domain domain = read(text);
    EXPECT_LT(norm(domain.patch(0).map({0.2, 0.3, 0}).x - Point{0.2, 0.3, 0}), 1e-14);
    EXPECT_LT(norm(domain.patch(1).map({0.2, 0.3, 0}).x - Point{1.8, 0.7, 0}), 1e-14);
    EXPECT_EQ(domain.topology.interfaces.size(), 1U);
    EXPECT_EQ(join(domain.topology.warnings), "");
    EXPECT_EQ(domain.geometry.namedBoundaries,
              (std::map<std::string, std::vector<Side>>{{"7", {{0, 0}}}, {"8", {{1, 0}, {1, 3}}}}));
  }
}

// The element's second direction runs from vertex 3 to 0, and its knot vector from 0 to 3.
TEST(Mfem, DerivedKnotVectorsRunFromTheLowerVertex) {
  const std::string turned =
      replaced(replaced(global, edges, "edges\n0\nvertices\n6\n"), "1 3 0 1 4 3", "1 3 4 3 0 1");
  const Domain domain =
      read(replaced(turned, "1 0.25\n1 0.6\n0 0.25\n0 0.6", "0 0.25\n0 0.6\n1 0.25\n1 0.6"));
  EXPECT_LT(norm(domain.patch(0).map({0.2, 0.3, 0}).x - Point{0.8, 0.7, 0}), 1e-14);
  EXPECT_EQ(join(domain.geometry.warnings), "");
  // With the vertices 0 and 3 exchanged, the two elements would each have it their own way.
  const Domain disputed =
      read(replaced(replaced(replaced(turned, "1 3 4 3 0 1", "1 3 4 0 3 1"), "0 0\n1 0\n2 0\n0 1",
                             "0 1\n1 0\n2 0\n0 0"),
                    "1 0.25\n1 0.6\n0 0.25\n0 0.6", "0 0.6\n0 0.25\n1 0.25\n1 0.6"));
  expectWords(join(disputed.geometry.warnings), {"knot vector 1", "list the edges"});
}

TEST(Mfem, ControlPointsOfEdgesFacesAndTheInside) {
  const Domain cube = read(cubicCube());
  for (const Index& i : indicesIn({4, 4, 4}))
    EXPECT_LT(norm(cube.patch(0).points[flatten(i, {4, 4, 4})] - cube.patch(0).greville(i)), 1e-14);
  EXPECT_EQ(cube.geometry.namedBoundaries.at("1").size(), 6U);
}

TEST(Mfem, SidesWithVerticesOfTheirOwnAreASlit) {
  const Domain cracked =
      read(replaced(replaced(replaced(patchwise, "5 4 1 2", "5 6 7 2"), "8 1 1 2", "8 1 7 2"),
                    "vertices\n6", "vertices\n8"));
  EXPECT_EQ(cracked.connectedComponentCount(), 2);
  expectWords(join(cracked.topology.warnings), {"slit"});
}

TEST(Mfem, FaultsNameTheirPlace) {
  const std::vector<std::pair<std::string, std::vector<std::string>>> faults{
      {replaced(global, "v1.0", "v2.0"), {"mesh:1", "version 1.0 or 1.1"}},
      {replaced(global, "NURBS mesh", "NURBS NC-patch mesh"), {"mesh:1", "non-conforming"}},
      {replaced(global, "dimension\n2", "dimension\n1"), {"curves only"}},
      {replaced(global, "1 3 0 1 4 3", "1 2 0 1 4"), {"mesh:7", "geometry type"}},
      {replaced(global, "0 1 4 3", "0 1 4 9"), {"mesh:7", "vertex 9"}},
      {replaced(global, "0 1 4 3", "0 1 4 4"), {"mesh:7", "twice"}},
      {replaced(global, "elements\n2", "elements\n1"), {"mesh:8", "boundary was due"}},
      {replaced(global, "7 1 3 0", "7 1 3 1"), {"mesh:11", "no side"}},
      {replaced(global, "0 3 4\n", "0 3 5\n"), {"mesh:7", "missing"}},
      {replaced(global, "\n1 2 5\n", "\n1 5 2\n"), {"mesh:8", "runs against"}},
      {replaced(global, "2 5 4\n", "3 5 4\n"), {"knot vector 3"}},
      {replaced(global, "weights", "periodic"), {"Periodic"}},
      {replaced(global, "weights", "mesh_elements"), {"part of a mesh"}},
      {replaced(global, "NURBS1", "H1_2D_P1"), {"NURBS space"}},
      {global + "3 3\n", {"follows the last control point"}},
      {global.substr(0, global.size() - 4), {"truncated"}}};
  for (const auto& fault : faults) expectRefusal([&] { read(fault.first); }, fault.second);
}

TEST(Mfem, DamagedFilesAreReadOrRefusedButNothingElse) {
  EXPECT_GT(shareRefusedAfterDamage({global, patchwise, cubicCube()},
                                    [](const std::string& text) { read(text); }),
            0.5);
}

}  // namespace Ieti::Testing
