#include "Ieti_AgglomeratedMatrix.hpp"

#include <algorithm>
#include <numeric>
#include <unordered_map>

#include "Ieti_DisjointSets.hpp"

namespace Ieti::Details {
namespace {

constexpr int smallFront = 32, largePart = 1500;

template <class T>
T* atLeast(std::vector<T>& buffer, int size) {
  if (count(buffer) < size) buffer.resize(size);
  return buffer.data();
}

}  // namespace

AgglomeratedNumbering::AgglomeratedNumbering(const std::vector<SubdomainData>& subdomains,
                                             Group given)
    : group(std::move(given)) {
  std::unordered_map<long long, int> known;
  int next = 0;
  for (int member : group.members) {
    const SubdomainData& part = subdomains[member];
    std::vector<int>& own = targets.emplace_back(part.ids.size(), -1);
    std::vector<bool> shared(own.size(), !part.candidates);
    for (int k = 0; part.candidates && k < count(*part.candidates); ++k)
      shared[(*part.candidates)[k]] = true;
    for (int i = 0; i < count(own); ++i) {
      if (part.ids[i] < 0) continue;
      own[i] = shared[i] ? known.try_emplace(part.ids[i], next).first->second : next;
      if (own[i] == next && shared[i]) candidates.push_back(next);
      if (own[i] == next) ++next;
    }
  }
  starts.assign(next + 1, 0);
  for (const std::vector<int>& own : targets)
    for (int target : own) starts[target + 1] += target >= 0 ? 1 : 0;
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  sources.resize(starts.back());
  std::vector<int> free = starts;
  for (int part = 0; part < count(targets); ++part)
    for (int i = 0; i < count(targets[part]); ++i)
      if (targets[part][i] >= 0) sources[free[targets[part][i]]++] = {part, i};
}

AgglomeratedMatrix::AgglomeratedMatrix(std::shared_ptr<const AgglomeratedNumbering> numbering,
                                       std::vector<std::shared_ptr<const LocalMatrix>> parts)
    : numbering_(std::move(numbering)), parts_(std::move(parts)) {
  for (const auto& part : parts_) longestRow_ = std::max(longestRow_, part->longestRow());
  int sharers = 1;
  for (int i = 0; i < numbering_->size(); ++i)
    sharers = std::max(sharers, numbering_->starts[i + 1] - numbering_->starts[i]);
  longestRow_ *= sharers;
}

// Each part writes its row behind the entries so far, and it is then moved up. placeOf needs no
// clearing, since a place is checked by the column that stands there.
int AgglomeratedMatrix::row(int i, int* columns, double* values) const {
  thread_local std::vector<int> places;
  int* placeOf = atLeast(places, size());
  int length = 0;
  for (const auto* source = numbering_->begin(i); source != numbering_->end(i); ++source) {
    const int* targets = numbering_->targets[source->part].data();
    const int before = length, end = before + parts_[source->part]->row(
                                                  source->index, columns + before,
                                                  values != nullptr ? values + before : nullptr);
    for (int k = before; k < end; ++k) {
      const int column = targets[columns[k]];
      if (column < 0) continue;
      if (const int place = placeOf[column]; place < before && columns[place] == column) {
        if (values != nullptr) values[place] += values[k];
        continue;
      }
      if (values != nullptr) values[length] = values[k];
      columns[placeOf[column] = length++] = column;
    }
  }
  return length;
}

void AgglomeratedMatrix::scatterRow(int i, const int* target, double* out) const {
  thread_local std::vector<int> columnBuffer;
  thread_local std::vector<double> valueBuffer;
  int* columns = atLeast(columnBuffer, longestRow_);
  double* values = atLeast(valueBuffer, longestRow_);
  for (const auto* source = numbering_->begin(i); source != numbering_->end(i); ++source) {
    const int* targets = numbering_->targets[source->part].data();
    for (int k = 0, length = parts_[source->part]->row(source->index, columns, values); k < length;
         ++k)
      if (const int j = targets[columns[k]]; j >= 0 && target[j] >= 0) out[target[j]] += values[k];
  }
}

void AgglomeratedMatrix::appendColumns(const int* rows, int size, std::vector<int>& columns) const {
  std::vector<std::pair<int, int>> sources;
  sources.reserve(2 * static_cast<size_t>(size));
  for (int r = 0; r < size; ++r)
    for (const auto* source = numbering_->begin(rows[r]); source != numbering_->end(rows[r]);
         ++source)
      sources.emplace_back(source->part, source->index);
  std::sort(sources.begin(), sources.end());
  std::vector<int> ownRows;
  ownRows.reserve(sources.size());
  for (auto source = sources.begin(); source != sources.end(); ownRows.clear()) {
    const int part = source->first;
    for (; source != sources.end() && source->first == part; ++source)
      ownRows.push_back(source->second);
    size_t end = columns.size();
    parts_[part]->appendColumns(ownRows.data(), count(ownRows), columns);
    for (size_t k = end; k < columns.size(); ++k)
      if (const int j = numbering_->targets[part][columns[k]]; j >= 0) columns[end++] = j;
    columns.resize(end);
  }
}

std::vector<double> AgglomeratedMatrix::diagonal() const {
  std::vector<double> sum(size(), 0.0);
  for (int part = 0; part < count(parts_); ++part)
    numbering_->addFromPart(part, parts_[part]->diagonal().data(), sum.data());
  return sum;
}

void AgglomeratedMatrix::apply(const double* x, double* y) const {
  std::fill_n(y, size(), 0.0);
  for (int part = 0; part < count(parts_); ++part) {
    std::vector<double> product(parts_[part]->size());
    parts_[part]->apply(numbering_->onPart(part, x).data(), product.data());
    numbering_->addFromPart(part, product.data(), y);
  }
}

std::vector<int> AgglomeratedMatrix::connectedComponents() const {
  DisjointSets sets(parts_.size());
  for (int i : numbering_->candidates)
    for (const auto* source = numbering_->begin(i) + 1; source != numbering_->end(i); ++source)
      sets.unite(numbering_->begin(i)->part, source->part);
  return tabulated(size(), [&](int i) { return sets.find(numbering_->begin(i)->part); });
}

void AgglomeratedMatrix::appendInsideOf(int part, std::vector<int> unknowns,
                                        EliminationOrder& order) const {
  EliminationOrder own;
  if (count(unknowns) > 2 * smallFront) {
    std::vector<Role> roles(parts_[part]->size(), Role::Interface);
    for (int i : unknowns) roles[numbering_->begin(i)->index] = Role::Interior;
    own = parts_[part]->eliminationOrder(roles);
  }
  for (const std::vector<int>& front : own) order.push_back(pick(numbering_->targets[part], front));
  if (own.empty() && !unknowns.empty()) order.push_back(std::move(unknowns));
}

// An unknown belongs to the latest join between its first and its last part.
EliminationOrder AgglomeratedMatrix::eliminationOrder(const std::vector<Role>& roles) const {
  for (const auto& part : parts_)
    if (part->size() > largePart) return {};
  const std::vector<int>& rounds = numbering_->group.rounds;
  const auto latestJoin = [&](int first, int last) {
    return static_cast<int>(std::max_element(rounds.begin() + first, rounds.begin() + last) -
                            rounds.begin());
  };
  EliminationOrder insides(parts_.size()), separators(rounds.size()), order;
  for (int i = 0; i < size(); ++i) {
    if (roles[i] != Role::Interior) continue;
    const int first = numbering_->begin(i)->part, last = (numbering_->end(i) - 1)->part;
    (first == last ? insides[first] : separators[latestJoin(first, last)]).push_back(i);
  }
  const std::function<void(int, int)> append = [&](int first, int last) {
    if (first == last) return appendInsideOf(first, std::move(insides[first]), order);
    const int join = latestJoin(first, last);
    const size_t before = order.size();
    append(first, join);
    append(join + 1, last);
    std::vector<int>& front = separators[join];
    while (order.size() > before && count(order.back()) + count(front) <= smallFront) {
      front.insert(front.begin(), order.back().begin(), order.back().end());
      order.pop_back();
    }
    if (!front.empty()) order.push_back(std::move(front));
  };
  append(0, count(parts_) - 1);
  return order;
}

}  // namespace Ieti::Details
