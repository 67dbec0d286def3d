#include "Ieti_NamedMaterials.hpp"

#include "Ieti_Text.hpp"

namespace Ieti::Details {
namespace {

// Lists come with commas or braces from YAML, and with dashes from word processors.
std::string plainListOf(std::string text) {
  for (const std::string_view dash : {"\xE2\x80\x93", " - "})
    for (size_t at = text.find(dash); at != std::string::npos; at = text.find(dash))
      text.replace(at, dash.size(), "-");
  for (char& c : text) c = isAmong(c, ",;{}[]") ? ' ' : c;
  return text;
}

MaterialRange rangeOf(std::string_view word, const std::string& material, const std::string& path) {
  const size_t dash = word.find('-');
  const std::optional<int> first = parseInteger(word.substr(0, dash)),
                           last = dash == std::string_view::npos
                                      ? first
                                      : parseInteger(word.substr(dash + 1));
  if (!first || !last || *last < *first)
    refuse(path, ": ", quote(word),
           " is neither the number of a patch, from 0, nor a rising range such as 5-9");
  return {*first, *last, material};
}

}  // namespace

std::vector<MaterialRange> materialRangesOf(const ParameterList& materials,
                                            const std::string& path) {
  std::vector<MaterialRange> ranges;
  for (const std::string& name : entryNames(materials)) {
    const std::string text = plainListOf(materials.sublist(name).get<std::string>("Patches"));
    if (trim(text).empty()) refuse(path, "/", name, ": needs Patches, such as \"0 3 5-9\"");
    for (std::string_view word : splitWords(text))
      ranges.push_back(rangeOf(word, name, concat(path, "/", name, "/Patches")));
  }
  sortBy(ranges, [](const MaterialRange& range) { return range.first; });
  for (size_t k = 1; k < ranges.size(); ++k)
    if (const MaterialRange& range = ranges[k], &before = ranges[k - 1]; range.first <= before.last)
      refuse(path, "/", range.material, "/Patches: patch ", range.first,
             range.material == before.material ? " is named twice"
                                               : " already belongs to " + quote(before.material));
  return ranges;
}

void checkPatchesExist(const std::vector<MaterialRange>& ranges, const Domain& domain,
                       const std::string& path) {
  const int patches = domain.parent.back() + 1;
  for (const auto& [first, last, material] : ranges)
    if (last >= patches)
      refuse(path, "/", material, "/Patches: patch ", std::max(first, patches), " does not exist; ",
             domain.geometry.source, " has patches 0 to ", patches - 1);
}

}  // namespace Ieti::Details
