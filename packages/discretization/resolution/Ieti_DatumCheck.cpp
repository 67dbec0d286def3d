#include "Ieti_DatumCheck.hpp"

#include "Ieti_LineQuadrature.hpp"
#include "Ieti_RigidMotion.hpp"
#include "Ieti_SlopeSearch.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {

// A formula that needs much searching is rare, so the limits on the work may be far above its usual
// cost.
DatumCheck::DatumCheck(const Field& field, const PatchDatum& datum, int patch,
                       const DatumSettings& settings, std::function<bool(const Point&)> isUsedAt)
    : field_(field),
      datum_(datum),
      patch_(patch),
      settings_(settings),
      isUsedAt_(std::move(isUsedAt)) {
  const int work = settings.target > 0 ? 20000 + 4 * datum.elements() : 1500 + datum.elements() / 8;
  findJumps(datum, work, [&](const Jump& jump) { return judge(jump); });
  if (!goesOn()) return;
  SlopeSearch slopes(datum, settings.largest, settings.role == DatumRole::Modulus);
  slopes.run(datum.work() + work, [&](const Box& feature) { return judge(feature); });
  if (slopes.scale() <= settings.largest) return;
  const Point middle = datum.range().centre();
  for (int k : datum.directions())
    size = std::max(
        size, slopes.scale() * datum.elementAround(middle).extent()[k] * datum.lengthAt(middle, k));
}

// The findings for a load may yet prove slight, so a few are collected.
bool DatumCheck::goesOn() const {
  return settings_.target > 0 || (count(findings) < (settings_.role == DatumRole::Load ? 3 : 1));
}

// Each line across a knot or through an element is judged once.
bool DatumCheck::isNew(const Point& u, int k, bool byElement) {
  constexpr double roundOff = 1e-9;
  const Point key =
      byElement ? datum_.elementAround(u).centre() : u[k] * unitVector(k) - unitVector((k + 1) % 3);
  if (anyOf(judged_[k], [&](const Point& known) { return norm(known - key) < roundOff; }))
    return false;
  judged_[k].push_back(key);
  return true;
}

std::pair<double, double> DatumCheck::errorAlong(const Point& u, int k) {
  const LineQuadrature line(datum_, u, k, false);
  if (!std::isfinite(line.error + line.size)) return {0, 0};
  const double relative =
      line.error == 0 ? 0 : line.error / std::max(line.size, settings_.mean * settings_.diameter);
  if (settings_.role != DatumRole::Modulus) {
    size = std::max(size, line.size);
    return {relative, line.error};
  }
  const LineQuadrature series(datum_, u, k, true);
  return {
      std::max(relative, series.error / std::max(series.size, settings_.diameter / settings_.mean)),
      HUGE_VAL};
}

// A jump along a parameter line gets a kink. Any other can only get finer elements: a load until
// its integral is right, and a material until the Gauss points see it, which leaves the rest to the
// estimate.
bool DatumCheck::judge(const Jump& jump) {
  constexpr double slightJump = 0.01, missedError = 0.2;
  const int k = jump.direction;
  const bool isMaterial = settings_.role != DatumRole::Load;
  const std::optional<double> knot = knotAt(datum_, jump);
  const KnotVector& basis = datum_.space.basis[k];
  const Point way = 2 * Precision::fiveDigits * unitVector(k);
  if ((knot && (!isMaterial || basis.multiplicity(*knot) >= basis.degree)) ||
      !isUsedAt_(jump.u - way) || !isUsedAt_(jump.u + way))
    return true;
  const double height =
      jump.height() / std::max({std::abs(jump.below), std::abs(jump.above),
                                settings_.role == DatumRole::Modulus ? 0 : settings_.mean});
  if (height < (settings_.target > 0 ? std::min(slightJump, settings_.target) : slightJump))
    return true;
  const bool isAligned = followsParameterLine(datum_, jump);
  if (!isNew(jump.u, k, !isAligned)) return true;

  const auto [relative, error] = isMaterial && (isAligned || settings_.target == 0)
                                     ? std::pair(0.0, 0.0)
                                     : errorAlong(jump.u, k);
  Unresolved finding;
  if (isAligned)
    finding.knots = {{patch_, k, knot.value_or(jump.u[k]), true}};
  else if (relative > (isMaterial ? missedError : DatumSettings::tolerance))
    finding.knots = knotsAround(datum_.elementAround(jump.u), k);
  if (isMaterial && height >= slightJump) finding.warning = warningOfMaterial(jump, isAligned);
  if (!isMaterial && relative > DatumSettings::tolerance)
    finding.warning = warningOfIntegral("jump", jump.u, relative);
  if (!isMaterial && !(isAligned && settings_.target > 0)) finding.error = error;
  if (!finding.warning.empty() || (settings_.target > 0 && !finding.knots.empty()))
    findings.push_back(std::move(finding));
  return goesOn();
}

bool DatumCheck::judge(const Box& feature) {
  const Point u = feature.centre();
  const double tolerance = std::min(DatumSettings::tolerance,
                                    settings_.target > 0 ? std::max(settings_.target, 1e-4) : 1);
  for (int k : datum_.directions()) {
    if (!isUsedAt_(u) || !isNew(u, k, true)) continue;
    const auto [relative, error] = errorAlong(u, k);
    if (!(relative > tolerance)) continue;
    findings.push_back(
        {relative > DatumSettings::tolerance ? warningOfIntegral("steep change", u, relative) : "",
         knotsAround(feature, k), error});
  }
  return goesOn();
}

// They are graded from the feature's width up to that of its element, or halve the element if the
// feature fills it.
std::vector<NewKnot> DatumCheck::knotsAround(const Box& feature, int k) const {
  constexpr double grading = 4, shortest = 1e-8;
  const Box element = datum_.elementAround(feature.centre());
  const double width = feature.extent()[k];
  if (element.extent()[k] < shortest) return {};
  if (width > element.extent()[k] / 4) return {{patch_, k, element.centre()[k]}};
  std::vector<NewKnot> knots;
  for (double distance = 0; distance < element.extent()[k];
       distance = std::max(width, grading * distance))
    for (double t : {feature.lower[k] - distance, feature.upper[k] + distance})
      if (std::min(t - element.lower[k], element.upper[k] - t) > std::max(width, distance) / 2)
        knots.push_back({patch_, k, t});
  return knots;
}

std::string DatumCheck::placeOf(const Point& u) const {
  return concat(pointText(datum_.space.geometry->map(u).x, datum_.space.coordinates()),
                " in patch ", datum_.space.label);
}

std::string DatumCheck::warningOfMaterial(const Jump& jump, bool isAligned) const {
  return concat(
      field_.nameOn(datum_.space.label), ": jumps from ", jump.below, " to ", jump.above, " at ",
      placeOf(jump.u), ", where the splines are smooth, so the results may be far off; ",
      isAligned ? "let patches meet there, or set Discretization/Target Error in a static analysis"
                : "no knot can follow this jump and finer meshes gain little, so let patches meet "
                  "along it");
}

std::string DatumCheck::warningOfIntegral(const char* feature, const Point& u, double error) const {
  return concat(
      field_.nameOn(datum_.space.label), ": the mesh does not resolve its ", feature, " at ",
      placeOf(u), ", and gets its integral across that wrong by ", std::lround(100 * error), "%; ",
      "refine the mesh",
      settings_.target > 0 ? "" : ", or set Discretization/Target Error in a static analysis");
}

}  // namespace Ieti::Details
