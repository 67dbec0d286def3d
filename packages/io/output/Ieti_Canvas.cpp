#include "Ieti_Canvas.hpp"

#include <png.h>

#include <map>

#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

constexpr double depthSteps = 1 << 30;

// Strokes on a grid 4 wide and 8 high, y upwards, as pairs of digits; a blank lifts the pen.
// A descender reaches down to '.', which is two below '0'.
const std::map<char, const char*> glyphs{{'0', "103041473818070110"},
                                         {'1', "1628 2820 1030"},
                                         {'2', "0718384745010040"},
                                         {'3', "07183847453424 344341301001"},
                                         {'4', "30380242"},
                                         {'5', "480804153544413010 1001"},
                                         {'6', "473818070110304144351504"},
                                         {'7', "084810"},
                                         {'8', "14050718384745341403011030414334"},
                                         {'9', "011030414738180704133344"},
                                         {'.', "2020"},
                                         {':', "2121 2525"},
                                         {'-', "0444"},
                                         {'+', "0444 2226"},
                                         {'a', "15354440 431302011040"},
                                         {'b', "0800304144351504"},
                                         {'c', "451504011040"},
                                         {'d', "4840100104153544"},
                                         {'e', "0343443515040110 1040"},
                                         {'f', "10172838 0535"},
                                         {'g', "401001041545 454/3.1."},
                                         {'h', "0800 0415354440"},
                                         {'i', "152520 1030 2728"},
                                         {'j', "25353/2.1. 3738"},
                                         {'k', "0800 350240"},
                                         {'l', "182820 1030"},
                                         {'m', "0005354440 2520"},
                                         {'n', "0005 0415354440"},
                                         {'o', "103041443515040110"},
                                         {'p', "0.053544413000"},
                                         {'q', "4.451504011040"},
                                         {'r', "1015 13243545"},
                                         {'s', "4515041332413000"},
                                         {'t', "17112040 0535"},
                                         {'u', "0501103041 4540"},
                                         {'v', "052045"},
                                         {'w', "0510233045"},
                                         {'x', "0045 0540"},
                                         {'y', "0520 451.0."},
                                         {'_', "0/4/"},
                                         {'z', "05450040"},

                                         {'M', "0008244840"}};

}  // namespace

Canvas::Canvas(int width, int height)
    : width_(width),
      height_(height),
      samples_(static_cast<size_t>(width) * height * oversampling * oversampling,
               pack(1, {1, 1, 1})) {}

uint64_t Canvas::pack(double depth, const Colour& colour) {
  auto word = static_cast<uint64_t>(std::clamp(depth, 0.0, 1.0) * depthSteps);
  for (double channel : colour)
    word = word << 8 | static_cast<uint64_t>(std::clamp(channel, 0.0, 1.0) * 255.99);
  return word;
}

void Canvas::drawLine(const Point& from, const Point& to, double width, const Colour& colour) {
  Box box = Box::around(from, width);
  box.include(Box::around(to, width));
  const Point step = to - from;
  const double squared = std::max(1e-12, step[0] * step[0] + step[1] * step[1]);
  forEachSample(box, [&](double x, double y, uint64_t& sample) {
    const Point nearest =
        from +
        std::clamp(((x - from[0]) * step[0] + (y - from[1]) * step[1]) / squared, 0.0, 1.0) * step;
    if (std::hypot(x - nearest[0], y - nearest[1]) <= width / 2)
      sample = std::min(sample, pack(nearest[2], colour));
  });
}

void Canvas::drawText(const std::string& text, const Point& at, double height, double anchor,
                      const Colour& colour, bool hasHalo) {
  constexpr Point behindText{0, 0, 0.01};
  const double haloWidth = 0.9 * height, unit = height / 8, advance = 6.2 * unit;
  double left = at[0] - anchor * (advance * static_cast<double>(text.size()) - 2.2 * unit);
  for (char c : text) {
    for (std::string_view stroke : splitWords(glyphs.count(c) > 0 ? glyphs.at(c) : "")) {
      const auto point = [&](size_t k) {
        return Point{left + unit * (stroke[k] - '0'), at[1] - unit * (stroke[k + 1] - '4'), 0};
      };
      for (size_t k = 2; k + 1 < stroke.size(); k += 2) {
        drawLine(point(k - 2), point(k), (c == '.' || c == ':' ? 1.6 : 1) * std::max(1.2, unit),
                 colour);
        if (hasHalo)
          drawLine(point(k - 2) + behindText, point(k) + behindText, haloWidth, {1, 1, 1});
      }
    }
    left += advance;
  }
}

bool Canvas::isVisible(const Point& at) const {
  const int i = std::clamp(static_cast<int>(at[0]), 0, width_ - 1),
            j = std::clamp(static_cast<int>(at[1]), 0, height_ - 1);
  const uint64_t depth = samples_[(i + j * width_ * oversampling) * oversampling] >> 24;
  return at[2] <= static_cast<double>(depth) / depthSteps + 0.01;
}

Canvas Canvas::gallery(const std::vector<std::string>& captions,
                       const std::function<Canvas(int)>& pictureAt) {
  constexpr int captionHeight = 30, shrinkage = 2;
  constexpr Colour ink{0.1, 0.1, 0.12};
  Canvas picture = pictureAt(0);
  const int size = count(captions),
            columns = std::min(size, size == 4   ? 2
                                     : size <= 9 ? 3
                                                 : 4),
            width = picture.width_ / shrinkage + 10,
            height = picture.height_ / shrinkage + captionHeight;
  Canvas all(columns * width, (size + columns - 1) / columns * height);
  for (int k = 0; k < size; ++k) {
    if (k > 0) picture = pictureAt(k);
    const int left = k % columns * width, top = k / columns * height;
    const Index samples{
        std::min(picture.width_ / shrinkage, width) * oversampling,
        std::min(picture.height_ / shrinkage, height - captionHeight) * oversampling, 1};
    for (const auto& [i, j, unused] : indicesIn(samples))
      all.samples_[left * oversampling + i +
                   ((top + captionHeight) * oversampling + j) * all.width_ * oversampling] =
          picture.samples_[(i + j * picture.width_ * oversampling) * shrinkage];
    all.drawText(captions[k], {left + 16.0, top + 0.6 * captionHeight, 0}, 12, 0, ink);
  }
  return all;
}

void Canvas::writePng(std::ostream& out) const {
  std::vector<unsigned char> pixels;
  for (const Index& p : indicesIn({3, width_, height_})) {
    unsigned sum = 0;
    const int row = width_ * oversampling, first = (p[1] + p[2] * row) * oversampling;
    for (const Index& s : indicesIn({oversampling, oversampling, 1}))
      sum += samples_[first + s[0] + s[1] * row] >> (16 - 8 * p[0]) & 0xFF;
    pixels.push_back(static_cast<unsigned char>(sum / (oversampling * oversampling)));
  }
  png_image image{};
  image.version = PNG_IMAGE_VERSION;
  image.width = width_;
  image.height = height_;
  image.format = PNG_FORMAT_RGB;
  png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(image);
  std::vector<char> bytes(size);
  if (png_image_write_to_memory(&image, bytes.data(), &size, 0, pixels.data(), 0, nullptr) == 0)
    throw Error(concat("cannot encode the picture: ", image.message));
  out.write(bytes.data(), static_cast<std::streamsize>(size));
}

}  // namespace Ieti::Details
