#include "Ieti_Grouping.hpp"

#include <utility>

#include "Ieti_Ranges.hpp"

namespace Ieti::Details {
namespace {

// Each once, from the lower number to the higher; by that, and then by falling weight.
std::vector<Link> condensed(std::vector<Link> links) {
  for (Link& link : links)
    if (link.a > link.b) std::swap(link.a, link.b);
  sortBy(links, [](const Link& link) { return std::pair(link.a, link.b); });
  std::vector<Link> sums;
  for (const Link& link : links)
    if (!sums.empty() && sums.back().a == link.a && sums.back().b == link.b)
      sums.back().weight += link.weight;
    else if (link.a != link.b)
      sums.push_back(link);
  sortBy(sums, [](const Link& link) { return std::pair(link.a, -link.weight); });
  return sums;
}

void appendMembers(const Group& from, int round, Group& to) {
  append(to.members, from.members);
  to.rounds.push_back(round);
  append(to.rounds, from.rounds);
}

}  // namespace

std::vector<Group> growGroups(int size, std::vector<Link> links,
                              const std::function<bool(const Link&)>& join) {
  auto groups = tabulated(size, [](int k) { return Group{{k}}; });
  for (int round = 0, joins = 1; std::exchange(joins, 0) > 0; ++round) {
    links = condensed(std::move(links));
    std::vector<int> joinedAs(size, -1);
    for (const Link& link : links) {
      if (joinedAs[link.a] >= 0 || joinedAs[link.b] >= 0 || !join(link)) continue;
      joinedAs[link.a] = joinedAs[link.b] = link.a;
      appendMembers(std::exchange(groups[link.b], {}), round, groups[link.a]);
      ++joins;
    }
    for (Link& link : links)
      for (int* end : {&link.a, &link.b})
        if (joinedAs[*end] >= 0) *end = joinedAs[*end];
  }
  eraseIf(groups, [](const Group& group) { return group.members.empty(); });
  return groups;
}

}  // namespace Ieti::Details
