#include "Ieti_Array.hpp"
#include "Ieti_GeometryReader.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

class GeoPdesReader {
 public:
  explicit GeoPdesReader(const TextFile& file) : words_(file) {}

  Multipatch read() {
    readHeader();
    for (int p = 1; p <= patches_; ++p) readPatch(concat("patch ", p));
    for (int i = 1; i <= interfaces_; ++i) readInterface(concat("interface ", i));
    for (int s = 1; s <= subdomains_; ++s) {
      skipTitle("subdomain");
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
  bool atTitle() {
    return !words_.atEnd() && std::isalpha(static_cast<unsigned char>(words_.peek()[0])) != 0;
  }

  // A record may start with a line of free text, but not with the title of another kind of record.
  void skipTitle(const std::string& kind) {
    if (!atTitle()) return;
    const std::string place = words_.place(), title = lowerCase(words_.line()[0]);
    for (const char* other : {"patch", "interface", "subdomain", "boundary"})
      if (title == other && kind != other)
        refuse(place, ": found ", other, " where ", kind,
               " was due; a count in the header is wrong");
  }

  // Version 2.1 has "ndim rdim patches [interfaces subdomains]"; 0.6 and 0.7 lack rdim.
  void readHeader() {
    const std::string place = words_.place();
    std::vector<int> header;
    for (std::string_view word : words_.line()) {
      const auto value = parseInteger(word);
      if (!value || *value < 0 || *value > 6 * maxPatches)
        refuse(place, ": ", quote(word), " is no count; this is not the header of a GeoPDEs file");
      header.push_back(*value);
    }
    if (header.size() < 2 || header.size() > 5)
      refuse(place, ": a GeoPDEs header has 2 to 5 numbers, not ", header.size());
    const bool hasCoordinates =
        header.size() == 5 || (header.size() == 3 && (atTitle() || (isSinglePatch(header))));
    if (!hasCoordinates) header.insert(header.begin(), header[0]);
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

  // Without titles, "2 2 1" is one patch in version 2.1 and two with an interface in 0.6.
  bool isSinglePatch(const std::vector<int>& header) const {
    if (header[2] != 1 || header[1] < header[0] || header[1] > 3) return false;
    WordReader ahead = words_;
    for (int line = 0; line < 3 + header[0] + header[1]; ++line) ahead.line();
    return ahead.atEnd();
  }

  void readPatch(const std::string& name) {
    skipTitle("patch");
    Patch patch{geometry_.dimension, {}, {}, {}, words_.place()};
    for (int k = 0; k < patch.dimension; ++k)
      patch.basis[k].degree = words_.integer("a degree of " + name, 1, maxDegree);
    Index size{1, 1, 1};
    for (int k = 0; k < patch.dimension; ++k)
      size[k] = words_.integer("a number of control points of " + name, 2, 1 << 28);
    for (int k = 0; k < patch.dimension; ++k)
      patch.basis[k].knots = row(size[k] + patch.basis[k].degree + 1, "the knots of " + name);
    const double points = static_cast<double>(size[0]) * size[1] * size[2];
    for (int c = 0; c < coordinates_; ++c) {
      const std::vector<double> values = row(points, "the control points of " + name);
      patch.points.resize(values.size());
      for (size_t i = 0; i < values.size(); ++i) patch.points[i][c] = values[i];
    }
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
    skipTitle("interface");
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
    skipTitle("boundary");
    std::vector<Side>& sides = geometry_.namedBoundaries[number];
    for (int size = words_.integer("the number of sides of boundary " + number, 0, 6 * patches_);
         size > 0; --size)
      sides.push_back(readSide("boundary " + number));
    geometry_.boundary.insert(geometry_.boundary.end(), sides.begin(), sides.end());
  }

  WordReader words_;
  Multipatch geometry_;
  int coordinates_ = 0, patches_ = 0, interfaces_ = 0, subdomains_ = 0;
};

}  // namespace

Multipatch readGeoPdes(const TextFile& file) { return GeoPdesReader(file).read(); }

}  // namespace Ieti::Details
