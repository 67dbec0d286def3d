// The standard algorithms on whole containers, as C++20 has them in std::ranges, and a few more for
// vectors.
#pragma once

#include <algorithm>
#include <numeric>
#include <type_traits>
#include <utility>
#include <vector>

namespace Ieti::Details {

template <class Range>
int count(const Range& range) {
  return static_cast<int>(range.size());
}

template <class Range, class Value>
int countOf(const Range& range, const Value& value) {
  return static_cast<int>(std::count(range.begin(), range.end(), value));
}

template <class Range, class Test>
bool anyOf(const Range& range, const Test& test) {
  for (const auto& entry : range)
    if (test(entry)) return true;
  return false;
}

template <class Range, class Test>
bool allOf(const Range& range, const Test& test) {
  return !anyOf(range, [&](const auto& entry) { return !test(entry); });
}

/// The position of the first entry with this value, or the size if there is none.
template <class Range, class Value>
int indexOf(const Range& range, const Value& value) {
  return static_cast<int>(std::find(range.begin(), range.end(), value) - range.begin());
}

/// The position of the first entry for which the test holds, or the size if there is none.
template <class Range, class Test>
int firstWhere(const Range& range, const Test& test) {
  return static_cast<int>(std::find_if(range.begin(), range.end(), test) - range.begin());
}

/// A pointer to the value under a key of a map, or null.
template <class Map, class Key>
auto* lookUp(Map& map, const Key& key) {
  const auto found = map.find(key);
  return found == map.end() ? nullptr : &found->second;
}

template <class Range, class Value>
bool contains(const Range& range, const Value& value) {
  return indexOf(range, value) < count(range);
}

/// These two need a range that is not empty.
template <class Range>
auto minOf(const Range& range) {
  return *std::min_element(range.begin(), range.end());
}

template <class Range>
auto maxOf(const Range& range) {
  return *std::max_element(range.begin(), range.end());
}

template <class Range>
double sumOf(const Range& range) {
  return std::accumulate(range.begin(), range.end(), 0.0);
}

template <class Range, class Function>
auto sumOver(const Range& range, const Function& function) {
  decltype(function(*range.begin())) sum{};
  for (const auto& entry : range) sum += function(entry);
  return sum;
}

/// The first entry with the greatest `key(entry)`, of a range that is not empty.
template <class Range, class Key>
auto& bestOf(Range&& range, const Key& key) {
  return *std::max_element(range.begin(), range.end(),
                           [&](const auto& a, const auto& b) { return key(a) < key(b); });
}

/// The greatest of `least` and all `function(entry)`.
template <class Range, class Function>
double maxOver(const Range& range, const Function& function, double least = 0) {
  for (const auto& entry : range) least = std::max<double>(least, function(entry));
  return least;
}

/// The number of entries below `value` in a sorted range: its position, if it is there.
template <class Range, class Value>
int countBelow(const Range& sorted, const Value& value) {
  return static_cast<int>(std::lower_bound(sorted.begin(), sorted.end(), value) - sorted.begin());
}

/// The vector of `function(entry)` for all entries.
template <class Range, class Function>
auto mapped(const Range& range, const Function& function) {
  std::vector<std::decay_t<decltype(function(*range.begin()))>> results;
  results.reserve(range.size());
  for (const auto& entry : range) results.push_back(function(entry));
  return results;
}

/// For each index below `size`, its position in `indices`, or -1.
inline std::vector<int> positionsIn(const std::vector<int>& indices, size_t size) {
  std::vector<int> positions(size, -1);
  for (int k = 0; k < count(indices); ++k) positions[indices[k]] = k;
  return positions;
}

/// The entries at these indices.
template <class T>
std::vector<T> pick(const std::vector<T>& values, const std::vector<int>& indices) {
  return mapped(indices, [&](int i) { return values[i]; });
}

/// The vector of `function(i)` for i from 0 to size - 1.
template <class Function>
auto tabulated(size_t size, const Function& function) {
  std::vector<std::decay_t<decltype(function(0))>> results;
  results.reserve(size);
  for (int i = 0; i < static_cast<int>(size); ++i) results.push_back(function(i));
  return results;
}

/// The numbers from 0 to size - 1.
inline std::vector<int> indicesBelow(size_t size) {
  return tabulated(size, [](int i) { return i; });
}

/// Those of them for which the test holds.
template <class Test>
std::vector<int> indicesWhere(int size, const Test& test) {
  std::vector<int> indices;
  for (int i = 0; i < size; ++i)
    if (test(i)) indices.push_back(i);
  return indices;
}

/// Moves the values out of a map, in the order of their keys.
template <class Map>
auto takeValues(Map& map) {
  std::vector<typename Map::mapped_type> values;
  for (auto& entry : std::exchange(map, {})) values.push_back(std::move(entry.second));
  return values;
}

template <class T, class Range>
void append(std::vector<T>& values, const Range& more) {
  values.insert(values.end(), more.begin(), more.end());
}

template <class T, class Test>
void eraseIf(std::vector<T>& values, const Test& test) {
  values.erase(std::remove_if(values.begin(), values.end(), test), values.end());
}

/// Sorts by ascending `key(entry)`, and keeps the order of equals.
template <class Range, class Key>
void sortBy(Range& range, const Key& key) {
  std::stable_sort(range.begin(), range.end(),
                   [&](const auto& a, const auto& b) { return key(a) < key(b); });
}

template <class T>
void sortUnique(std::vector<T>& values) {
  std::sort(values.begin(), values.end());
  values.erase(std::unique(values.begin(), values.end()), values.end());
}

}  // namespace Ieti::Details
