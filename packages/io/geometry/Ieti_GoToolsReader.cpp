#include "Ieti_GeometryReader.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

// "class major minor extras", followed by that many extras, which give a colour.
int readObjectHeader(WordReader& words, const std::string& name) {
  const std::string place = words.place();
  const int type =
      words.integer("the class of " + name + " (is an earlier count wrong?)", 100, 999);
  if (type != 100 && type != 200 && type != 700)
    refuse(place, ": GoTools class ", type,
           type == 210                  ? " (a trimmed surface)"
           : type == 293 || type == 793 ? " (LR splines)"
                                        : "",
           " is not supported; Ieti reads spline surfaces (200) and volumes (700)");
  words.integer("the major version of " + name, 1, 1);
  words.integer("the minor version of " + name, 0, 9);
  words.reals(words.integer("the number of colour values of " + name, 0, 16),
              "the colour of " + name);
  return type == 100 ? 1 : type == 200 ? 2 : 3;
}

Patch readPatch(WordReader& words, const std::string& name) {
  Patch patch;
  patch.place = words.place();
  patch.dimension = readObjectHeader(words, name);
  const int coordinates = words.integer("the dimension of " + name, 1, 3);
  if (patch.dimension > 1) checkDimensions(patch.place, patch.dimension, coordinates);
  const bool rational = words.integer("the rational flag of " + name, 0, 1) == 1;
  double points = 1;
  for (int k = 0; k < patch.dimension; ++k) {
    const int size = words.integer("a number of control points of " + name, 2, 1 << 28);
    const int order = words.integer("an order (degree + 1) of " + name, 2, maxDegree + 1);
    patch.basis[k] = {order - 1, words.reals(size + order, "the knots of " + name)};
    points *= size;
  }
  readWeightedPoints(words, points, coordinates, rational, name, patch);
  dehomogenize(patch);
  return patch;
}

}  // namespace

Multipatch readGoTools(const TextFile& file) {
  WordReader words(file);
  std::vector<Patch> patches;
  for (int surfaces = 0; !words.atEnd(); surfaces += patches.back().dimension > 1 ? 1 : 0)
    patches.push_back(readPatch(words, concat("patch ", surfaces)));
  return withoutCurves(std::move(patches));
}

}  // namespace Ieti::Details
