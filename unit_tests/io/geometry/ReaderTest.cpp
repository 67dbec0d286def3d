#include <regex>

#include "Ieti_Base64.hpp"
#include "Ieti_Generators.hpp"
#include "Ieti_GeometryReader.hpp"
#include "Ieti_SimulationParameters.hpp"
#include "Support.hpp"

namespace Ieti::Testing {
namespace {

Domain read(const std::string& bytes) { return Domain(readGeometry(TextFile("shape", bytes))); }
ParameterList readList(const std::string& bytes) {
  return conformSimulationParameters(readParameterFile(TextFile("list", bytes)).list);
}

std::string gismoSquare(int id, const std::string& coefs) {
  const std::string direction =
      "<Basis type=\"BSplineBasis\"><KnotVector degree=\"1\">0 0 1 1</KnotVector></Basis>";
  return concat("<Geometry type=\"TensorBSpline2\" id=\"", id,
                "\"><Basis type=\"TensorBSplineBasis2\">", direction, direction,
                "</Basis>\n<coefs geoDim=\"2\"", coefs, "</coefs></Geometry>\n");
}

// The rectangle [0, 2] x [0, 1] as two squares, in each format.
const std::string gismo = "<xml>\n" + gismoSquare(7, ">0 0 1 0 0 1 1 1") +
                          gismoSquare(8, ">1 0 2 0 1 1 2 1") +
                          "<MultiPatch parDim=\"2\"><patches type=\"id_range\">7 "
                          "8</patches>\n<interfaces>7 2 8 1 0 1 1 1</interfaces>\n"
                          "<boundary name=\"cold end\">7 1</boundary></MultiPatch></xml>\n";
const std::string geoPdesPatches =
    "PATCH 1\n1 1\n2 2\n0 0 1 1\n0 0 1 1\n0 1 0 1\n0 0 1 1\n1 1 1 1\nPATCH 2\n1 1\n2 2\n0 0 1 1\n0 "
    "0 1 1\n2 4 2 4\n0 0 2 2\n2 2 2 2\n";
const std::string geoPdes =
    "# two squares\n2 2 2 1 1\n" + geoPdesPatches +
    "INTERFACE 1\n1 2\n2 1\n1\nSUBDOMAIN 1\n1 2\nBOUNDARY 1 (left)\n1\n1 1\n";
const std::string goTools =
    "200 1 0 4 255 0 0 255\n2 0\n2 2\n0 0 1 1\n2 2\n0 0 1 1\n0 0\n1 0\n0 1\n1 1\n200 1 0 0\n3 1\n2 "
    "2\n5 5 9 9\n2 2\n0 0 1 1\n2 0 0 2\n4 0 0 2\n2 2 0 2\n4 2 0 2\n";
const std::string xmlList =
    "<ParameterList>\n<ParameterList name=\"Discretization\">\n<Parameter name=\"Degree\" "
    "type=\"int\" value=\"4\"/>\n</ParameterList>\n</ParameterList>\n";
const std::string yamlList =
    "%YAML 1.1\n---\nIeti:\n  Discretization:\n    Degree: 4\n  Problem:\n    Source: 1 + max(x, "
    "y)\n    "
    "Patch Diffusion: [1, 2.5]\n...\n";

void expectTwoSquares(const Domain& domain) {
  ASSERT_EQ(domain.size(), 2);
  EXPECT_EQ(domain.topology.interfaces.size(), 1U);
  EXPECT_LT(norm(domain.patch(1).map({0.25, 0.5, 0}).x - Point{1.25, 0.5, 0}), 1e-14);
}

}  // namespace

TEST(Reader, EveryFormatGivesTheSameDomain) {
  const std::array<double, 8> points{1, 0, 2, 0, 1, 1, 2, 1};
  const std::string binary =
      " format=\"B64Float64\">\n" +
      encodeBase64({reinterpret_cast<const char*>(points.data()), sizeof points});
  for (const std::string& text :
       {gismo, geoPdes, goTools, replaced(gismo, ">1 0 2 0 1 1 2 1", binary),
        replaced(gismo, "id_range", "id_index"),
        "<!-- first -->\n<?xml version=\"1.0\"?>" +
            replaced(gismo, "1 0 2 0", "1 0 <!-- a row --> 2 0"),
        replaced(gismo, "<xml>", "<xml>" + gismoSquare(3, ">0 0 1 0 0 1 1 1")),
        replaced(geoPdes, "2 2 2 1 1", "2 2 1 1"), "2 2 2\n" + geoPdesPatches,
        std::regex_replace("2 2 1\n" + geoPdesPatches + "1 2\n2 1\n1\n", std::regex("PATCH.*\n"),
                           "")})
    expectTwoSquares(read(text));
  EXPECT_EQ(read(gismo).geometry.namedBoundaries.at("cold end")[0].name(), "0:1");
  EXPECT_EQ(read(geoPdes).geometry.namedBoundaries.at("1")[0].name(), "0:1");
  EXPECT_EQ(decodeBase64("SWV0aQ=="), "Ieti");
}

TEST(Reader, WhatTheFormatsOwnProgramsAccept) {
  const std::string shortHeader =
      replaced(replaced(geoPdes, "2 2 2 1 1", "2 2 2 1"), "SUBDOMAIN 1\n1 2\n", "");
  for (const std::string& text :
       {replaced(gismo, ">1 0 2 0 1 1 2 1", " order=\"coordinates\">1 2 1 2 0 0 1 1"),
        replaced(gismo, "1 0 2 0", "3/3 0/7 1/0.5 -0/1"),
        replaced(gismo, ">0 0 1 1<", " mode=\"uniform\" csize=\"2\"><"),
        replaced(gismo, "</Geometry>", "<transform/></Geometry>"),
        replaced(gismo, "id=\"8\"", "id=\"8th\""),
        std::regex_replace(gismo, std::regex("\"BSplineBasis\""), "$& index=\"1\""), shortHeader,
        "# nurbs geometry v.2.1\n" + shortHeader,
        replaced(geoPdes, "BOUNDARY 1 (left)", "Interface 1"),
        replaced(geoPdes, "BOUNDARY 1 (left)", "1"),
        replaced(geoPdes, "INTERFACE 1", "Patch 1 to patch 2"),
        replaced(geoPdes, "INTERFACE 1", "1"), replaced(geoPdes, "PATCH 2", "2nd square"),
        replaced(geoPdes, "2 4 2 4", "2, 8/2, 2, 4;")}) {
    SCOPED_TRACE(text);
    const Domain domain = read(text);
    expectTwoSquares(domain);
    EXPECT_EQ(join(domain.geometry.warnings) + join(domain.topology.warnings), "");
  }
  EXPECT_EQ(read(replaced(geoPdes, "BOUNDARY 1 (left)", "Cold end"))
                .geometry.namedBoundaries.at("Cold end")[0]
                .name(),
            "0:1");
  const Domain graded =
      read("<xml>" +
           replaced(gismoSquare(0, ">0 0 1 0 2 0 3 0 4 0 0 1 1 1 2 1 3 1 4 1"),
                    "degree=\"1\">0 0 1 1<", "degree=\"2\" mode=\"uniform\" csize=\"5\"><") +
           "</xml>");
  EXPECT_EQ(graded.patch(0).basis[0].knots,
            (std::vector<double>{0, 0, 0, 1.0 / 3, 2.0 / 3, 1, 1, 1}));
}

TEST(Reader, WhatIsGuessedOrLeftOutDrawsAWarning) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {replaced(gismo, "id=\"8\"", "id=\"7\""), "order of the file"},
      {replaced(gismo, " id=\"8\"", ""), "order of the file"},
      {replaced(gismo, "<MultiPatch", gismoSquare(8, ">5 0 6 0 5 1 6 1") + "<MultiPatch"),
       "earlier patch"},
      {replaced(replaced(gismo, "7 2 8 1", "0 2 1 1"), ">7 1<", ">0 1<"), "positions"},
      {replaced(gismo, "</xml>", "<boundaryConditions/></xml>"), "not used"},
      {replaced(gismo, "</xml>", "<Function>x</Function></xml>"), "not used"},
      {replaced(gismo, "</xml>", "<TrimSurface/></xml>"), "not part of the domain"},
      {replaced(gismo, "7 2 8 1 0 1 1 1", "7 2 8 3 0 1 1 1 7 4 8 1 0 1 1 1"), "meet others"}};
  for (const auto& [text, warning] : cases) {
    const Domain domain = read(text);
    expectTwoSquares(domain);
    expectWords(join(domain.geometry.warnings) + join(domain.topology.warnings),
                {"shape:", warning});
  }
}

TEST(Reader, ForeignFormatsAreNamed) {
  using namespace std::string_literals;
  const std::vector<std::array<std::string, 3>> files{
      {"a.stl", "solid a: b\n", "STL"},
      {"a.STL", "ab\0c"s, "STL"},
      {"a.step", "ISO-10303-21;\n", "STEP"},
      {"a.mesh", "MFEM mesh v1.0\n", "not an MFEM NURBS mesh"},
      {"a.dat", "some words\n", "not recognized"},
      {"a.dat", "1 2 3 4 5 6\n", "GeoPDEs header"}};
  for (const auto& file : files)
    expectRefusal(
        [&] {
          const TextFile text(file[0], file[1]);
          EXPECT_FALSE(isParameterFile(text));
          readGeometry(text);
        },
        {file[0], "unknown geometry format", file[2], "G+Smo XML, GeoPDEs text, GoTools g2, MFEM"});
  for (const std::string& text : {yamlList, yamlList.substr(yamlList.find("Ieti")), "{Ieti: {}}"s})
    EXPECT_TRUE(isParameterFile(TextFile("input", text)));
}

TEST(Reader, WrittenGeometryReadsBackExactly) {
  std::mt19937 random(7);
  Multipatch geometry = Domain(makeFlower()).extruded(0.3).geometry;
  geometry.boundary.clear();
  geometry.namedBoundaries.clear();
  for (Patch& patch : geometry.patches)
    patch = reoriented(patch, allOrientations(3)[random() % 48]);
  Domain original(geometry);
  original.geometry.namedBoundaries["<a & \"b\">"] = {original.boundarySides()[3]};
  const Domain copy = read(toGismo(original));
  EXPECT_TRUE(copy.topology.warnings.empty());
  EXPECT_EQ(copy.geometry.namedBoundaries, original.geometry.namedBoundaries);
  for (int p = 0; p < copy.size(); ++p) {
    EXPECT_EQ(copy.patch(p).points, original.patch(p).points);
    EXPECT_EQ(copy.patch(p).weights, original.patch(p).weights);
  }
}

TEST(Reader, DeclaredTopologyIsChecked) {
  const auto warning = [](const std::string& text) { return join(read(text).topology.warnings); };
  EXPECT_EQ(warning(gismo), "");
  EXPECT_NE(warning(replaced(gismo, "7 2 8 1 0 1 1 1", "")).find("completed"), std::string::npos);
  EXPECT_NE(warning(replaced(gismo, "7 2 8 1 0 1 1 1", "7 2 8 1 0 1 1 0")).find("orientation"),
            std::string::npos);
  const std::string stale = replaced(replaced(replaced(gismo, "7 8<", "7 9<"), "<MultiPatch",
                                              gismoSquare(9, ">2 0 3 0 2 1 3 1") + "<MultiPatch"),
                                     "7 2 8 1", "7 1 8 2");
  EXPECT_EQ(read(stale).topology.interfaces.size(), 2U);
  EXPECT_NE(warning(stale).find("leaves out patch 2"), std::string::npos);
}

TEST(Reader, GeometryFaultsNameTheirPlace) {
  std::string deep;
  for (int level = 0; level < 100000; ++level) deep += "<a>";
  for (int level = 0; level < 100000; ++level) deep += "</a>";
  const std::vector<std::pair<std::string, std::vector<std::string>>> faults{
      {"", {"empty"}},
      {"hello", {"shape:1", "unknown geometry format"}},
      {deep, {"limit of 64"}},
      {gismo.substr(0, 400), {"shape:4", "malformed XML"}},
      {replaced(gismo, "2 0 1 1", "2 O 1 1"), {"shape:5", "\"O\"", "not a finite number"}},
      {replaced(gismo, "2 0 1 1", "2 nan 1 1"), {"shape:5", "nan"}},
      {replaced(gismo, "1 1 2 1<", "1 1<"), {"shape:4", "3 control points", "need 4"}},
      {replaced(gismo, "0 0 1 1<", "0 1 0 1<"), {"shape:2", "knots decrease"}},
      {replaced(gismo, "degree=\"1\"", "degree=\"99\""), {"degree 99", "32"}},
      {replaced(gismo, "7 2 8 1", "7 5 8 1"), {"shape:7", "side 5 does not exist"}},
      {replaced(gismo, "7 2 8 1", "7 2 9 1"), {"shape:7", "patch id 9"}},
      {replaced(gismo, "7 2 8 1", "7 2 8 2"),
       {"shape:7", "non-matching", "patch 0 (side 2) meets patch 1 (side 1)"}},
      {replaced(replaced(gismo, "7 2 8 1", "7 1 8 2"), "2 1<", "2 1.5<"),
       {"shape:7", "non-matching", "translation or rotation"}},
      {replaced(gismo, "2 0 1 1", "2 1/0 1 1"), {"shape:5", "1/0"}},
      {replaced(gismo, "</Geometry>", "<transform><scale>2</scale></transform></Geometry>"),
       {"shape:3", "<transform>"}},
      {replaced(gismo, "geoDim", "order=\"rows\" geoDim"), {"shape:3", "unknown order"}},
      {replaced(gismo, ">0 0 1 1<", " mode=\"graded\"><"), {"shape:2", "unknown mode"}},
      {replaced(gismo, ">0 0 1 1<", " mode=\"uniform\" csize=\"999999999\"><"),
       {"shape:2", "csize"}},
      {"<svg/>", {"unknown geometry format", "<svg>", "MFEM"}},
      {"\x1F\x8B\x08 and no more", {"gzip"}},
      {replaced(gismo, "7 8<", "7 2000000000<"), {"shape:6"}},
      {replaced(gismo, "TensorBSpline2", "THBSpline2"), {"hierarchical", "THBSpline2"}},
      {replaced(gismo, ">1 0 2 0", " format=\"B64Float64\">A?"), {"shape:5", "base64"}},
      {replaced(gismo, "1 0 0 1 1 1", "1 0 1 1 0 1"), {"shape:2", "changes sign"}},
      {replaced(geoPdes, "\n2 2 2 2", "\n2 2 0 2"), {"shape:12", "weight 3", "positive"}},
      {replaced(geoPdes, "2 2 2 1 1", "2 2 3 1 1"), {"shape:19", "count"}},
      {replaced(geoPdes, "0 1 0 1\n", "0 1 0\n"), {"shape:8", "count"}},
      {geoPdes.substr(0, 100), {"truncated"}},
      {replaced(geoPdes, "2 2\n0 0", "2 200000000\n0 0"), {"shape:11"}},
      {"2 55555555 1\n1 1\n", {"number of patches"}},
      {goTools.substr(0, 130), {"truncated"}},

      {replaced(goTools, "200", "210"), {"trimmed"}},
      {"100 1 0 0\n2 0\n2 2\n0 0 1 1\n0 0\n1 1\n", {"curves only"}}};
  for (const auto& fault : faults) expectRefusal([&] { read(fault.first); }, fault.second);
}

TEST(Reader, ParameterLists) {
  EXPECT_EQ(readList(xmlList).sublist("Discretization").get<int>("Degree"), 4);
  EXPECT_EQ(
      readList(replaced(xmlList, "\"4\"", "\"1e1\"")).sublist("Discretization").get<int>("Degree"),
      10);
  ParameterList yaml = readList(yamlList);
  EXPECT_EQ(yaml.sublist("Discretization").get<int>("Degree"), 4);
  EXPECT_EQ(yaml.sublist("Problem").get<std::string>("Source"), "1 + max(x, y)");
  EXPECT_EQ(yaml.sublist("Problem").get<Teuchos::Array<double>>("Patch Diffusion").toVector(),
            (std::vector<double>{1, 2.5}));
  const std::vector<std::pair<std::string, std::vector<std::string>>> faults{
      {replaced(xmlList, "\"4\"", "\"abc\""), {"list:3", "abc"}},
      {replaced(xmlList, "\"4\"", "\"4.5\""), {"list:3", "whole number"}},
      {replaced(xmlList, "int", "string"), {"Discretization/Degree", "needs int"}},
      {replaced(xmlList, "int", "itn"), {"list:3", "unknown type"}},
      {replaced(xmlList, "Degree", "Degre"), {"did you mean \"Degree\""}},
      {replaced(xmlList, "/>", "/><Parameter name=\"Degree\" value=\"2\"/>"), {"twice"}},
      {replaced(yamlList, "4", "four"), {"Discretization/Degree", "four"}},
      {replaced(yamlList, "[1, 2.5]", "[1, 2.5"), {"list:", "YAML"}},
      {replaced(yamlList, "    Degree", "\tDegree"), {"list:5", "indented with a tab"}},
      {replaced(yamlList, "    Degree", "    \tDegree"), {"list:5", "indented with a tab"}},
      {replaced(yamlList, "  Problem", "\tProblem"), {"list:6", "indented with a tab"}},
      {"a: " + std::string(100000, '['), {"limit of 64"}}};
  for (const auto& fault : faults) expectRefusal([&] { readList(fault.first); }, fault.second);
}

TEST(Reader, DamagedFilesAreReadOrRefusedButNothingElse) {
  EXPECT_GT(shareRefusedAfterDamage({gismo, geoPdes, goTools},
                                    [](const std::string& text) { read(text); }),
            0.5);
  EXPECT_GT(
      shareRefusedAfterDamage({xmlList, yamlList}, [](const std::string& text) { readList(text); }),
      0.5);
}

}  // namespace Ieti::Testing
