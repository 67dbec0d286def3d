#include "Ieti_LineMap.hpp"

#include "Ieti_Array.hpp"

namespace Ieti::Details {
namespace {

template <bool Transposed>
GridValues product(const LineMap& map, int k, const GridValues& x) {
  const size_t run = strideOf(x.size, k), blocks = x.values.size() / (run * x.size[k]);
  GridValues y{x.size, {}};
  y.size[k] = Transposed ? map.columns : map.rows();
  y.values.assign(blocks * y.size[k] * run, 0.0);
  for (size_t block = 0; block < blocks; ++block) {
    const double* in = &x.values[block * x.size[k] * run];
    double* out = &y.values[block * y.size[k] * run];
    for (int i = 0; i < map.rows(); ++i) {
      const double* weights = &map.weights[static_cast<size_t>(i) * map.width];
      const size_t first = map.first[i];
      if (run == 1 && Transposed) addScaled(in[i], weights, out + first, map.width);
      if (run == 1 && !Transposed) out[i] = dot(weights, in + first, map.width);
      for (int a = 0; run > 1 && a < map.width; ++a)
        addScaled(weights[a], in + (Transposed ? i : first + a) * run,
                  out + (Transposed ? first + a : i) * run, run);
    }
  }
  return y;
}

}  // namespace

GridValues LineMap::apply(int k, const GridValues& x) const { return product<false>(*this, k, x); }

GridValues LineMap::applyTransposed(int k, const GridValues& x) const {
  return product<true>(*this, k, x);
}

LineMap valuesAtGrevillePoints(const KnotVector& from, const KnotVector& to) {
  LineMap map{from.degree + 1, from.size()};
  BasisValues values, unused;
  for (int i = 0; i < to.size(); ++i) {
    map.first.push_back(from.evaluate(to.greville(i), values, unused));
    map.weights.insert(map.weights.end(), values.begin(), values.begin() + map.width);
  }
  return map;
}

}  // namespace Ieti::Details
