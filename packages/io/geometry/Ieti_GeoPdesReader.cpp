#include "Ieti_FileFormats.hpp"
#include "Ieti_GeometryReader.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

bool isNumber(std::string_view word) { return parseFraction(withoutSeparator(word)).has_value(); }

/// Version 2.1 has the header "ndim rdim patches [interfaces [subdomains]]"; 0.6 and 0.7 lack rdim.
class GeoPdesReader {
 public:
  GeoPdesReader(const TextFile& file, bool hasCoordinates)
      : words_(file), hasCoordinates_(hasCoordinates) {}

  Multipatch read() {
    readHeader();
    for (int p = 1; p <= patches_; ++p) readPatch(concat("patch ", p));
    for (int i = 1; i <= interfaces_; ++i) readInterface(concat("interface ", i));
    for (int s = 1; s <= subdomains_; ++s) {
      readTitle("subdomain");
      words_.integer(concat("a patch of subdomain ", s), 1, patches_);
      words_.skipLine();
    }
    int boundaries = 0;
    while (!words_.atEnd()) readBoundary(std::to_string(++boundaries));
    // GeoPDEs numbers the boundaries of a single patch by its sides.
    for (int s = 0; boundaries == 0 && patches_ == 1 && s < 2 * geometry_.dimension; ++s)
      geometry_.namedBoundaries[std::to_string(s + 1)] = {{0, s}};
    geometry_.declaresTopology = patches_ > 1;
    return std::move(geometry_);
  }

 private:
  // A record may start with a line of free text. Before the sides of an interface or the count of a
  // boundary, even a number can be told from the data.
  std::string readTitle(const std::string& kind) {
    WordReader ahead = words_;
    const std::vector<std::string_view> line = ahead.line(), next = ahead.line();
    if (line.empty()) return "";
    const bool beforeCount = kind == "boundary" && next.size() == 1 && isNumber(next[0]);
    const bool numberAsTitle =
        line.size() == 1 &&
        (kind == "interface" ? next.size() == 2 : beforeCount && line[0] != "0");
    const bool isData = isNumber(line[0]) && (kind == "subdomain" || allOf(line, isNumber));
    if (isData && !numberAsTitle) return "";
    for (const char* other : {"patch", "interface", "subdomain", "boundary"})
      if (kind != other && isNumberedTitle(line, other) && !beforeCount)
        refuse(words_.place(), ": found ", other, " where ", kind,
               " was due; a count in the header is wrong");
    words_.line();
    return isNumberedTitle(line, kind) ? "" : join({line.begin(), line.end()}, " ");
  }

  static bool isNumberedTitle(const std::vector<std::string_view>& line, const std::string& kind) {
    return line.size() == 2 && lowerCase(line[0]) == kind && isNumber(line[1]);
  }

  void readHeader() {
    const std::string place = words_.place();
    std::vector<int> header;
    for (std::string_view word : words_.line()) {
      const auto value = parseInteger(withoutSeparator(word));
      if (!value || *value < 0 || *value > 6 * maxPatches)
        refuse(place, ": ", quote(word), " is no count; this is not the header of a GeoPDEs file");
      header.push_back(*value);
    }
    if (!hasCoordinates_) header.insert(header.begin(), header[0]);
    header.resize(5, 0);
    checkDimensions(place, header[0], header[1]);
    if (header[2] < 1 || header[2] > maxPatches)
      refuse(place, ": the number of patches must be from 1 to ", maxPatches);
    geometry_.dimension = header[0];
    coordinates_ = header[1];
    patches_ = header[2];
    interfaces_ = header[3];
    subdomains_ = header[4];
  }

  void readPatch(const std::string& name) {
    readTitle("patch");
    Patch patch{geometry_.dimension, {}, {}, {}, words_.place()};
    for (int k = 0; k < patch.dimension; ++k)
      patch.basis[k].degree = words_.integer("a degree of " + name, 1, maxDegree);
    Index size{1, 1, 1};
    for (int k = 0; k < patch.dimension; ++k)
      size[k] = words_.integer("a number of control points of " + name, 2, 1 << 28);
    for (int k = 0; k < patch.dimension; ++k)
      patch.basis[k].knots = row(size[k] + patch.basis[k].degree + 1, "the knots of " + name);
    const double points = static_cast<double>(size[0]) * size[1] * size[2];
    std::vector<double> values;
    for (int c = 0; c < coordinates_; ++c)
      append(values, row(points, "the control points of " + name));
    patch.points = pointsFrom(values, coordinates_, false);
    patch.weights = row(points, "the weights of " + name);
    dehomogenize(patch);
    geometry_.patches.push_back(std::move(patch));
  }

  // A row may be wrapped, but ends with its line; that catches a wrong count where it occurs.
  std::vector<double> row(double size, const std::string& what) {
    const std::string place = words_.place();
    std::vector<double> values = words_.reals(size, what);
    if (!words_.skipLine())
      refuse(place, ": ", what, " should be ", size, " numbers; the count is wrong");
    return values;
  }

  Side readSide(const std::string& name) {
    const int patch = words_.integer("a patch of " + name, 1, patches_);
    return {patch - 1, words_.integer("a side of " + name, 1, 2 * geometry_.dimension) - 1};
  }

  // In 3D a flag says whether the sides' two directions keep their order; then, for each direction
  // of the first side, whether it runs the same way.
  void readInterface(const std::string& name) {
    readTitle("interface");
    const std::string place = words_.place();
    const Side first = readSide(name), second = readSide(name);
    const auto isSet = [&] { return words_.integer("an orientation flag of " + name, -1, 1) == 1; };
    const auto along = [](const Side& side, int j) { return j < side.direction() ? j : j + 1; };
    const bool inOrder = geometry_.dimension == 2 || isSet();
    Orientation orientation;
    for (int j = 0; j + 1 < geometry_.dimension; ++j) {
      orientation.axis[along(first, j)] = along(second, inOrder ? j : 1 - j);
      orientation.flip[along(first, j)] = !isSet();
    }
    geometry_.interfaces.push_back({first, second, orientation, place});
  }

  void readBoundary(const std::string& number) {
    const std::string title = readTitle("boundary");
    std::vector<Side>& sides = geometry_.namedBoundaries[number];
    for (int size = words_.integer("the number of sides of boundary " + number, 0, 6 * patches_);
         size > 0; --size)
      sides.push_back(readSide("boundary " + number));
    append(geometry_.boundary, sides);
    if (title.empty() || std::isalpha(static_cast<unsigned char>(title[0])) == 0) return;
    append(geometry_.namedBoundaries[title], sides);
  }

  WordReader words_;
  bool hasCoordinates_;
  Multipatch geometry_;
  int coordinates_ = 0, patches_ = 0, interfaces_ = 0, subdomains_ = 0;
};

// A header of three or four numbers fits both versions. The comment that GeoPDEs writes first tells
// them apart; without it, three numbers before a title are more likely the newer one.
bool seemsNewer(const TextFile& file) {
  WordReader words(file);
  const std::string comments =
      lowerCase(file.text().substr(0, words.peek().data() - file.text().data()));
  if (comments.find("v.2.") != std::string::npos) return true;
  return words.line().size() == 3 && !isNumber(words.peek());
}

}  // namespace

Multipatch readGeoPdes(const TextFile& file) {
  WordReader words(file);
  const std::string place = words.place();
  const size_t numbers = words.line().size();
  if (numbers < 2 || numbers > 5)
    refuseFormat(place, file.name(), concat("a GeoPDEs header has 2 to 5 numbers, not ", numbers));
  if (numbers == 2 || numbers == 5) return GeoPdesReader(file, numbers == 5).read();
  const bool newer = seemsNewer(file);
  try {
    return GeoPdesReader(file, newer).read();
  } catch (const InputError& likely) {
    try {
      return GeoPdesReader(file, !newer).read();
    } catch (const InputError&) {
      throw likely;
    }
  }
}

}  // namespace Ieti::Details
