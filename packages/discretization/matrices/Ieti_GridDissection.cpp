#include "Ieti_GridDissection.hpp"

namespace Ieti::Details {
namespace {

class Dissector {
 public:
  Dissector(const std::array<Coupling, 3>& couplings, const std::vector<Role>& roles)
      : couplings_(couplings),
        roles_(roles),
        size_{couplings[0].size(), couplings[1].size(), couplings[2].size()},
        components_(count(roles) / volume(size_)) {}

  EliminationOrder run() {
    IndexBox interior{size_, {}};
    for (int c = 0, index = 0; c < components_; ++c)
      for (const Index& i : indicesIn(size_))
        if (roles_[index++] == Role::Interior) interior.include(i);
    if (interior.size() > 0) dissect(interior);
    return std::move(order_);
  }

 private:
  struct Cut {
    int direction = -1, from = 0, to = 0;
    double cost = Box::far;
  };

  Cut bestCut(const IndexBox& box) const {
    const auto& [begin, end] = box;
    Cut best;
    for (int k = 0; k < 3; ++k)
      for (int from = begin[k] + 1; from < end[k]; ++from) {
        const int to = couplings_[k].highest[from - 1] + 1;
        if (to >= end[k]) break;
        // The separator's fraction of the box, over the balance of the two parts.
        const double left = from - begin[k], right = end[k] - to;
        const double cost = (to - from) * (left + right) / (left * right);
        if (cost < best.cost) best = {k, from, to, cost};
      }
    return best;
  }

  void dissect(const IndexBox& box) {
    const Cut cut = components_ * box.size() <= leafVolume ? Cut() : bestCut(box);
    if (cut.direction < 0) return addFront(box);
    IndexBox left = box, right = box, separator = box;
    left.upper[cut.direction] = separator.lower[cut.direction] = cut.from;
    right.lower[cut.direction] = separator.upper[cut.direction] = cut.to;
    dissect(left);
    dissect(right);
    addFront(separator);
  }

  // The thinnest direction runs fastest, so that the part a descendant touches is contiguous.
  void addFront(const IndexBox& box) {
    Index axis{0, 1, 2}, from{}, to{}, stride{};
    sortBy(axis, [&](int k) { return box.extent(k); });
    for (int k = 0; k < 3; ++k) {
      from[k] = box.lower[axis[k]];
      to[k] = box.upper[axis[k]];
      stride[k] = strideOf(size_, axis[k]);
    }
    std::vector<int> front;
    front.reserve(components_ * box.size());
    for (const Index& i : IndexBox{from, to})
      for (int index = i[0] * stride[0] + i[1] * stride[1] + i[2] * stride[2];
           index < count(roles_); index += volume(size_))
        if (roles_[index] == Role::Interior) front.push_back(index);
    if (!front.empty()) order_.push_back(std::move(front));
  }

  const std::array<Coupling, 3>& couplings_;
  const std::vector<Role>& roles_;
  Index size_;
  int components_;
  EliminationOrder order_;
};

}  // namespace

EliminationOrder dissectGrid(const std::array<Coupling, 3>& couplings,
                             const std::vector<Role>& roles) {
  return Dissector(couplings, roles).run();
}

}  // namespace Ieti::Details
