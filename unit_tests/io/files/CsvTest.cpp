#include "Ieti_CsvReader.hpp"
#include "Support.hpp"

namespace Ieti::Testing {

static std::vector<double> numbersIn(const std::string& text) {
  std::vector<double> numbers;
  for (const NumberPair& row : readTwoColumns({"t.csv", text}))
    append(numbers, std::array{row.x, row.y});
  return numbers;
}

TEST(Csv, ReadsWhatSpreadsheetsSave) {
  const std::vector<std::string> samples{"0,-2\n1.5,1200.25\n",
                                         "B [T], H [A/m]\r\n0, -2\r\n1.5, 1.20025E+03\r\n\r\n",
                                         "\xEF\xBB\xBFsep=;\nB;H\nT;A/m\n0;-2\n1,5;1200,25\n;\n",
                                         "\"x\",\"y\"\n\"0\",\"-2\"\n\"1,5\",\"1200,25\"",
                                         "\u00B0C\tW\n0\t\u22122\n1,5\t1200,25\n",
                                         "# made by hand\n0   -2\n1,5 1200,25\n",
                                         ";Steel 2 mm;;\n;0;-2;\n;1,5;1.200,25;\n",
                                         "0,-2\r1.5,\"1,200.25\"\r",
                                         "0;-2\n1,5;1 200,25\n",
                                         "Table 3 of 4\n0 -2\n1.5 1200.25"};
  for (const std::string& sample : samples)
    EXPECT_EQ(numbersIn(sample), (std::vector<double>{0, -2, 1.5, 1200.25})) << sample;
  EXPECT_GT(shareRefusedAfterDamage(samples, numbersIn), 0.2);
}

TEST(Csv, RefusesWhatCouldBeMisread) {
  const std::map<std::string, std::vector<std::string>> cases{
      {"0,0\n1,5,2,3\n", {"t.csv:2", "4 columns"}},
      {"x;y\nO;0\n1;2\n", {"t.csv:2", "\"O\""}},
      {"0;0\n1;\n2;3\n", {"t.csv:2", "1 column"}},
      {"0;0\n0,5;1.000\n", {"t.csv:2", "decimal marks"}},
      {"0;0\n1;1.000\n2;12.500\n", {"t.csv:2", "thousands"}},
      {"0,0\n1,\"1,000\"\n", {"t.csv:2", "thousands"}},
      {"0;0\n1;2\nsum;2\n", {"t.csv:3", "\"sum\""}},
      {"0;0\n#DIV/0!;1\n2;2\n", {"t.csv:2", "#DIV/0!"}},
      {"x;y\n", {"t.csv", "no line"}},
      {"", {"t.csv"}}};
  for (const auto& each : cases) expectRefusal([&] { numbersIn(each.first); }, each.second);
}

}  // namespace Ieti::Testing
