#include "Ieti_Picture.hpp"

#include <iomanip>

#include "Ieti_Array.hpp"
#include "Ieti_ExposedParts.hpp"
#include "Ieti_SidePieces.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

using Sheet = SolutionPicture::Sheet;
using Sample = SolutionPicture::Sample;
constexpr Colour ink{0.1, 0.1, 0.12}, red{0.75, 0.1, 0.1}, blue{0.05, 0.35, 0.9},
    grey{0.7, 0.7, 0.7};
constexpr double margin = 30;

// The part of a patch that a picture shows: all of it in 2D, an outer side in 3D.
std::vector<Side> shownSides(const Domain& domain, int patch) {
  if (domain.dimension() == 2) return {{patch, 4}};
  std::vector<Side> sides;
  for (int s = 0; s < 6; ++s)
    if (domain.topology.exposed({patch, s}) ||
        domain.topology.kind({patch, s}) == SideKind::Periodic)
      sides.push_back({patch, s});
  return sides;
}

Sheet sampleSheet(const Domain& domain, const Side& side, int size,
                  const std::function<Sample(const Point&)>& valueAt = {}) {
  Sheet sheet{size, {}, {}};
  for (const Index& i : indicesIn({size, size, 1})) {
    Point u = side.range(3).lower;
    for (int j = 0; j < 2; ++j) u[(side.direction() + 1 + j) % 3] = i[j] / (size - 1.0);
    sheet.points.push_back(domain.patch(side.patch).map(u).x);
    sheet.samples.push_back(valueAt ? valueAt(u) : Sample());
  }
  return sheet;
}

int sheetSize(const Domain& domain) {
  return std::clamp(static_cast<int>(400 / std::pow(domain.size(), 1.0 / domain.dimension())), 5,
                    241);
}

/// A parallel projection that fits the domain, with `slack` around it, into a square of `extent`
/// pixels or less.
class Camera {
 public:
  Camera(const Domain& domain, double extent, bool fromBehind, double slack = 0)
      : flat_(domain.coordinates() == 2) {
    if (!flat_) {
      const Point eye = (fromBehind ? -1.0 : 1.0) * Point{0.48, -0.68, 0.5546};
      axes_[0] = (1 / std::hypot(eye[0], eye[1])) * Point{-eye[1], eye[0], 0};
      axes_[1] = cross(axes_[0], eye);
      axes_[2] = -1.0 * eye;
    }
    for (int p = 0; p < domain.size(); ++p)
      for (const Side& side : shownSides(domain, p))
        for (const Point& x : sampleSheet(domain, side, sheetSize(domain) / 4 + 2).points)
          box_.include(Box::around(turned(x), slack));
    scale_ = extent / std::max(box_.upper[0] - box_.lower[0], box_.upper[1] - box_.lower[1]);
  }

  int pixels(int k) const {
    return static_cast<int>(scale_ * (box_.upper[k] - box_.lower[k]) + 2 * margin);
  }
  Point operator()(const Point& x) const {
    const Point d = turned(x) - box_.lower;
    return {left + margin + scale_ * d[0], top + margin + scale_ * d[1],
            0.2 + 0.6 * d[2] / box_.diameter()};
  }
  double brightness(const Point& normal) const {
    const Point light = -0.3 * axes_[0] - 0.45 * axes_[1] - 0.84 * axes_[2];
    return flat_ || norm(normal) == 0 ? 1.0
                                      : 0.78 + 0.24 * std::abs(dot(normal, light)) / norm(normal);
  }

  double left = 0, top = 0;

 private:
  Point turned(const Point& x) const {
    return {dot(x, axes_[0]), dot(x, axes_[1]), dot(x, axes_[2])};
  }

  bool flat_;
  std::array<Point, 3> axes_{{{1, 0, 0}, {0, -1, 0}, {0, 0, 1}}};
  Box box_;
  double scale_ = 1;
};

// Of the cell whose first corner is a: its normal times twice its area.
Point crossOfDiagonals(const Sheet& sheet, int a) {
  const std::vector<Point>& x = sheet.points;
  return cross(x[a + sheet.size + 1] - x[a], x[a + sheet.size] - x[a + 1]);
}

template <class Paint>
void drawSheet(Canvas& canvas, const Camera& camera, const Sheet& sheet, double lineWidth,
               const Paint& paint) {
  const int n = sheet.size;
  for (const Index& i : indicesIn({n - 1, n - 1, 1})) {
    const int a = i[0] + n * i[1], d = a + n + 1;
    const double brightness = camera.brightness(crossOfDiagonals(sheet, a));
    for (int b : {a + 1, a + n})
      canvas.fillTriangle(
          {camera(sheet.points[a]), camera(sheet.points[b]), camera(sheet.points[d])},
          [&](const Point& w) {
            return brightness * paint(dot(w, {sheet.samples[a].value, sheet.samples[b].value,
                                              sheet.samples[d].value}));
          });
  }
  const Point nearer{0, 0, -0.002};
  for (const auto& [first, step] : {std::pair(0, 1), {0, n}, {n - 1, n}, {n * (n - 1), 1}})
    for (int k = 1; k < n; ++k)
      canvas.drawLine(camera(sheet.points[first + (k - 1) * step]) + nearer,
                      camera(sheet.points[first + k * step]) + nearer, lineWidth, ink);
}

// The lines lie between the sheet's points, and so follow its deformation.
void drawMesh(Canvas& canvas, const Camera& camera, const Sheet& sheet) {
  constexpr double lineWidth = 0.55;
  const int n = sheet.size;
  const Point nearer{0, 0, -0.001};
  for (int j = 0; j < 2; ++j)
    for (double t : sheet.mesh[j]) {
      const int across = j == 0 ? 1 : n, along = j == 0 ? n : 1,
                below = std::min(static_cast<int>(t * (n - 1)), n - 2);
      const auto at = [&](int step) {
        const Point* x = &sheet.points[below * across + step * along];
        return camera(x[0] + (t * (n - 1) - below) * (x[across] - x[0])) + nearer;
      };
      for (int step = 1; step < n; ++step) canvas.drawLine(at(step - 1), at(step), lineWidth, ink);
    }
}

// From night blue over teal to straw, with the lightness rising all the way.
Colour heat(double t) {
  constexpr std::array<Colour, 6> stops{{{0.16, 0.12, 0.38},
                                         {0.17, 0.33, 0.60},
                                         {0.11, 0.55, 0.62},
                                         {0.33, 0.73, 0.50},
                                         {0.76, 0.85, 0.33},
                                         {1.0, 0.95, 0.62}}};
  const double position = std::clamp(t, 0.0, 0.999999) * (stops.size() - 1);
  const auto k = static_cast<size_t>(position);
  return stops[k] + (position - static_cast<double>(k)) * (stops[k + 1] - stops[k]);
}

Colour colourOf(double value, const ColourScale& scale) {
  if (!std::isfinite(value)) return grey;
  if (scale.isCut() && value > scale.greatest) return red;
  return heat((value - scale.least) / (scale.greatest - scale.least));
}

void drawColourBar(Canvas& canvas, double left, double top, double bottom, double least,
                   double greatest) {
  constexpr double width = 22;
  const double right = left + width;
  const std::array<Point, 4> corner{
      {{left, bottom, 0.5}, {right, bottom, 0.5}, {right, top, 0.5}, {left, top, 0.5}}};
  canvas.fillTriangle({corner[0], corner[1], corner[2]}, [](const Point& w) { return heat(w[2]); });
  canvas.fillTriangle({corner[0], corner[2], corner[3]},
                      [](const Point& w) { return heat(1 - w[0]); });
  for (int c = 0; c < 4; ++c)
    canvas.drawLine(corner[c] - Point{0, 0, 0.1}, corner[(c + 1) % 4] - Point{0, 0, 0.1}, 1, ink);
  double step = std::pow(10.0, std::floor(std::log10((greatest - least) / 4)));
  step *= (greatest - least) / step > 20 ? 5 : (greatest - least) / step > 8 ? 2 : 1;
  const int digits =
      std::clamp(static_cast<int>(std::log10(std::max(-least, greatest) / step)) + 2, 4, 9);
  for (auto k = std::llround(std::ceil(least / step - 1e-6));
       static_cast<double>(k) * step <= greatest + 1e-6 * step; ++k) {
    const double value = static_cast<double>(k) * step,
                 row = bottom + (top - bottom) * (value - least) / (greatest - least);
    canvas.drawLine({right, row, 0}, {right + 5, row, 0}, 1, ink);
    canvas.drawText(concat(std::setprecision(digits), value), {right + 11, row, 0}, 12, 0, ink);
  }
}

// To 1, 2 or 5 times a power of ten.
double roundedDown(double value) {
  const double power = std::pow(10.0, std::floor(std::log10(value)));
  return power * (value >= 5 * power ? 5 : value >= 2 * power ? 2 : 1);
}

Colour pastel(int patch) {
  const double hue = 2 * pi * 0.381966 * patch;
  return {0.86 + 0.11 * std::cos(hue), 0.87 + 0.09 * std::cos(hue - 2.1),
          0.88 + 0.11 * std::cos(hue + 2.1)};
}

void drawPatches(Canvas& canvas, const Camera& camera, const Domain& domain) {
  for (int p = 0; p < domain.size(); ++p)
    for (const Side& side : shownSides(domain, p))
      drawSheet(canvas, camera, sampleSheet(domain, side, sheetSize(domain)), 1.3,
                [&](double) { return pastel(p); });
}

std::vector<Polygon> partsWithNeighbour(const Domain& domain, const Side& side) {
  if (domain.topology.kind(side) != SideKind::Partial) return {polygonOf(side, side.range(3))};
  constexpr double outlineAccuracy = 1e-3;
  return polygonsOf(domain, side, true, outlineAccuracy);
}

// In 3D only the outlines that reach the surface can be seen.
void markSides(Canvas& canvas, const Camera& camera, const Domain& domain,
               const std::vector<Side>& sides) {
  const int steps = sheetSize(domain) / 4 + 2;
  const Point nearer{0, 0, -0.003};
  for (const Side& side : sides)
    for (const Polygon& polygon : partsWithNeighbour(domain, side))
      for (size_t i = 0; i < polygon.size(); ++i) {
        const Point &from = polygon[i].u, &to = polygon[(i + 1) % polygon.size()].u;
        const auto at = [&](double step) {
          return camera(domain.patch(side.patch).map(from + (step / steps) * (to - from)).x) +
                 nearer;
        };
        for (int step = 0; step < steps; ++step) canvas.drawLine(at(step), at(step + 1), 3, blue);
      }
}

using Labels = std::vector<std::tuple<std::string, Point, double, Colour>>;

// They must be chosen before anything is drawn in front of the patches.
Labels visibleLabels(const Canvas& canvas, const Camera& camera, const Domain& domain,
                     double height) {
  Labels labels;
  for (const Side& side : domain.boundarySides()) {
    const Patch& patch = domain.patch(side.patch);
    Point u = domain.middleOfBoundary(side), at = camera(patch.map(u).x);
    if (domain.dimension() == 2) {  // just outside the side
      u[side.direction()] = side.upper() ? 0.98 : 0.02;
      const Point outward = at - camera(patch.map(u).x);
      at = at + (height / std::max(1e-9, norm(outward))) *
                    Point{(0.4 * count(side.name()) + 0.3) * outward[0], outward[1], 0};
    }
    for (int attempt = 0; domain.dimension() == 3 && attempt < 16 && !canvas.isVisible(at);
         ++attempt) {  // another place on a half hidden face
      u[(side.direction() + 1) % 3] = 0.14 + 0.24 * (attempt & 3);
      u[(side.direction() + 2) % 3] = 0.14 + 0.24 * (attempt >> 2);
      at = camera(patch.map(u).x);
    }
    if (canvas.isVisible(at)) labels.emplace_back(side.name(), at, height, red);
  }
  for (int p = 0; domain.dimension() == 2 && p < domain.size(); ++p)
    if (const Point at = camera(domain.patch(p).map({0.5, 0.5, 0}).x);
        !domain.surface() || canvas.isVisible(at))
      labels.emplace_back(std::to_string(p), at, 1.4 * height, ink);
  return labels;
}

}  // namespace

void SolutionPicture::sample(int patch, const std::function<Sample(const Point&)>& sampleAt,
                             const Breaks& mesh) {
  for (const Side& side : shownSides(domain_, patch))
    sheets_.emplace_back(sampleSheet(domain_, side, sheetSize(domain_), sampleAt)).mesh = {
        mesh[(side.direction() + 1) % 3], mesh[(side.direction() + 2) % 3]};
}

ColourScale SolutionPicture::colourScale(const Communicator& comm, bool mayCut) const {
  std::vector<ValueOnArea> values;
  for (const Sheet& sheet : sheets_) {
    const int n = sheet.size, first = count(values);
    for (const Sample& sample : sheet.samples) values.push_back({sample.value, 0});
    for (const Index& i : indicesIn({n - 1, n - 1, 1})) {
      const int a = i[0] + n * i[1];
      const double area = norm(crossOfDiagonals(sheet, a)) / 2;
      for (int corner : {a, a + 1, a + n, a + n + 1}) values[first + corner].area += area / 4;
    }
  }
  return chooseColourScale(comm, values, mayCut);
}

double SolutionPicture::largestDisplacement() const {
  const auto length = [](const Sample& sample) { return norm(sample.displacement); };
  return maxOver(sheets_, [&](const Sheet& sheet) { return maxOver(sheet.samples, length); });
}

Canvas SolutionPicture::draw(const ColourScale& scale, double largestDisplacement) const {
  constexpr double shownFraction = 0.05;  // of the domain's diameter
  const double shown = shownFraction * domain_.boundingBox().diameter(),
               magnification =
                   largestDisplacement > 1e-290 ? roundedDown(shown / largestDisplacement) : 0;
  Camera camera(domain_, 760, false, magnification * largestDisplacement);
  const int height = std::max(360, camera.pixels(1));
  camera.top = (height - camera.pixels(1)) / 2.0;
  Canvas canvas(camera.pixels(0) + 170, height);
  for (Sheet sheet : sheets_) {
    for (size_t i = 0; i < sheet.points.size(); ++i)
      sheet.points[i] += magnification * sheet.samples[i].displacement;
    drawSheet(canvas, camera, sheet, domain_.size() > 1000 ? 0.6 : 1.3,
              [&](double value) { return colourOf(value, scale); });
    drawMesh(canvas, camera, sheet);
  }
  const double left = camera.pixels(0) + 10;
  drawColourBar(canvas, left, 0.12 * height, 0.88 * height, scale.least, scale.greatest);
  canvas.drawText(title_, {left, 0.12 * height - (scale.isCut() ? 34 : 22), 0}, 12, 0, ink);
  if (scale.isCut())
    canvas.drawText(concat("cut: max ", std::setprecision(3), scale.peak),
                    {left, 0.12 * height - 16, 0}, 10, 0, red);
  if (magnification > 0) {
    canvas.drawText("deformation", {left, 0.88 * height + 17, 0}, 10, 0, ink);
    canvas.drawText(concat("x ", magnification), {left, 0.88 * height + 33, 0}, 10, 0, ink);
  }
  return canvas;
}

Canvas drawGeometry(const Domain& domain, const std::vector<Side>& discontinuous,
                    std::vector<ProblemSymbols> problems) {
  constexpr double roomForSymbols = 0.02;  // of the domain's diameter
  const double across = std::pow(domain.size(), 1.0 / domain.dimension()),
               slack = problems.empty() ? 0 : roomForSymbols * domain.boundingBox().diameter();
  const double extent = std::clamp(90 * across, domain.coordinates() == 2 ? 1000.0 : 800.0, 2400.0);
  std::vector<Camera> cameras{Camera(domain, extent, false, slack)};
  if (domain.coordinates() == 3) cameras.emplace_back(domain, extent, true, slack);
  int width = 0, height = 0;
  for (Camera& camera : cameras) {
    camera.left = width + margin;
    width += camera.pixels(0) + static_cast<int>(2 * margin);
    height = std::max(height, camera.pixels(1));
  }

  if (problems.empty()) problems.emplace_back();
  const int rows = sumOver(
      problems, [&](const ProblemSymbols& problem) { return height + legendHeightOf(problem); });
  Canvas canvas(width, discontinuous.empty() ? rows : rows + static_cast<int>(margin));
  if (!discontinuous.empty()) {
    canvas.drawLine({2 * margin, rows + 0.0, 0}, {3 * margin, rows + 0.0, 0}, 3, blue);
    canvas.drawText("discontinuous", {3.5 * margin, rows + 0.0, 0}, 12, 0, ink);
  }
  for (const ProblemSymbols& problem : problems) {
    drawLegend(canvas, problem, 2 * margin, cameras[0].top + height);
    for (Camera& camera : cameras) {
      drawPatches(canvas, camera, domain);
      markSides(canvas, camera, domain, discontinuous);
      const Labels labels =
          visibleLabels(canvas, camera, domain, std::clamp(extent / across / 9, 6.0, 12.0));
      drawSymbols(canvas, problem, camera, slack);
      for (const auto& [text, at, size, colour] : labels)
        canvas.drawText(text, at, size, 0.5, colour, !problem.conditions.empty());
      camera.top += height + legendHeightOf(problem);
    }
  }
  return canvas;
}

}  // namespace Ieti::Details
