#include "Ieti_BasisChange.hpp"

#include "Ieti_CurvedRoller.hpp"

namespace Ieti::Details {
namespace {

// L L vanishes, so the inverse of I + L is I - L. `apply` multiplies by the first, or by its
// transpose.
template <class Apply>
void invert(std::vector<double>& values, const Apply& apply) {
  std::vector<double> product = values;
  apply(product.data());
  for (size_t i = 0; i < values.size(); ++i) values[i] -= product[i] - values[i];
}

}  // namespace

BasisChange::BasisChange(const Numbering& numbering, const std::vector<PatchSpace>& spaces,
                         int patch, const PatchLayout& layout,
                         const std::vector<HeldNode>& heldNodes) {
  if (heldNodes.empty()) return;
  NodeFrames frames(numbering, spaces);
  for (const HeldNode& node : heldNodes) {
    const Tensor axes = frames.axesOf(node);
    for (int c = 0; axes != identityTensor && c < layout.components; ++c) {
      turns_->rows.push_back(layout.unknown(node.local, c));
      for (int slot = 0; slot < layout.components; ++slot)
        turns_->entries.add(layout.unknown(node.local, slot), axes[slot][c]);
      turns_->entries.closeRow();
    }
  }
  const PatchSpace& space = spaces[patch];
  for (Side side{patch, 0}; side.side < 2 * space.dimension(); ++side.side) {
    const EntityClass& glued = numbering.glued(patch, entityOf(side, space.dimension()));
    if (!glued.holds || glued.holds->holds.empty() || glued.fixed()) continue;
    const Hold& roller = glued.holds->holds.back();
    // A collapsed side has the class of an edge or a corner.
    if (dimensionOf(glued.entity) < space.dimension() - 1 || !roller.isRoller() ||
        isFlat(space, side.side))
      continue;
    const int known = count(curves_->rows);
    addCurvedRoller(space, side, roller.slot, frames, *curves_);
    curvedRollers_.push_back(
        {side.side, roller.condition, {curves_->rows.begin() + known, curves_->rows.end()}});
  }
}

void BasisChange::toCartesian(std::vector<double>& values) const {
  curves_->apply(values.data());
  turnToCartesian(values.data());
}

void BasisChange::fromCartesian(std::vector<double>& values) const {
  turnFromCartesian(values.data());
  if (!curves_->empty()) invert(values, [&](double* x) { curves_->apply(x); });
}

void BasisChange::loadFromCartesian(std::vector<double>& load) const {
  turnFromCartesian(load.data());
  curves_->applyTransposed(load.data());
}

void BasisChange::loadToCartesian(std::vector<double>& load) const {
  if (!curves_->empty()) invert(load, [&](double* x) { curves_->applyTransposed(x); });
  turnToCartesian(load.data());
}

std::vector<double> BasisChange::normalResponse(const CurvedRoller& roller,
                                                std::vector<double> u) const {
  turnFromCartesian(u.data());
  for (int i : roller.unknowns) u[i] = 0;
  curves_->apply(u.data());
  std::vector<double> response(u.size(), 0.0);
  for (int i : roller.unknowns) response[i] = u[i];
  turnToCartesian(response.data());
  return response;
}

std::shared_ptr<const LocalMatrix> BasisChange::transformed(
    std::shared_ptr<const LocalMatrix> matrix) const {
  if (!turns_->empty())
    matrix = std::make_shared<TransformedMatrix>(std::move(matrix), turns_, false);
  if (!curves_->empty())
    matrix = std::make_shared<TransformedMatrix>(std::move(matrix), curves_, true);
  return matrix;
}

}  // namespace Ieti::Details
