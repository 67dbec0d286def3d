#include "Ieti_Agglomeration.hpp"

#include <algorithm>
#include <cmath>

#include "Ieti_Tasks.hpp"
#include "Ieti_Text.hpp"

namespace Ieti::Details {

Agglomeration::Agglomeration(const std::vector<SubdomainData>& parts, std::vector<Group> groups)
    : numberings_(groups.size()), partCount_(parts.size()) {
  forEachTask("Ieti::agglomerate", size(), [&](int s, int) {
    numberings_[s] = std::make_shared<AgglomeratedNumbering>(parts, std::move(groups[s]));
  });
}

std::vector<SubdomainData> Agglomeration::describe(const std::vector<SubdomainData>& parts) const {
  std::vector<SubdomainData> agglomerates(size());
  for (int s = 0; s < size(); ++s) {
    const std::vector<int>& members = membersOf(s);
    agglomerates[s].name = parts[members[0]].name;
    if (members.size() == 1) {
      agglomerates[s].ids = parts[members[0]].ids;
      agglomerates[s].candidates = parts[members[0]].candidates;
      continue;
    }
    agglomerates[s].name += concat(" (one of ", members.size(), " in an agglomerate)");
    agglomerates[s].candidates = numberings_[s]->candidates;
    for (int i = 0; i < numberings_[s]->size(); ++i) {
      const auto [part, index] = *numberings_[s]->begin(i);
      agglomerates[s].ids.push_back(parts[members[part]].ids[index]);
    }
  }
  return agglomerates;
}

template <class OfPart>
std::vector<double> Agglomeration::joined(int s, bool& agree, const OfPart& ofPart) const {
  constexpr double allowedDifference = 1e-12;
  const AgglomeratedNumbering& numbering = *numberings_[s];
  std::vector<double> values(numbering.size());
  for (int i = 0; i < numbering.size(); ++i)
    for (const auto* source = numbering.begin(i); source != numbering.end(i); ++source) {
      const double value = ofPart(membersOf(s)[source->part])[source->index];
      if (source == numbering.begin(i)) values[i] = value;
      agree = agree && std::abs(value - values[i]) <= allowedDifference;
    }
  return values;
}

// A group floats if its parts do, unless it closes around a periodic direction and cannot turn.
void Agglomeration::takeValues(std::vector<SubdomainData>& parts,
                               std::vector<SubdomainData>& agglomerates) const {
  forEachTask("Ieti::agglomerateValues", size(), [&](int s, int) {
    SubdomainData &whole = agglomerates[s], &first = parts[membersOf(s)[0]];
    if (membersOf(s).size() == 1) {
      whole.matrix = std::move(first.matrix);
      whole.nullSpace = std::move(first.nullSpace);
      whole.nullModes = std::move(first.nullModes);
      whole.coefficients = std::move(first.coefficients);
      return;
    }
    bool floats = true, unused = true;
    std::vector<std::shared_ptr<const LocalMatrix>> matrices;
    for (int member : membersOf(s)) {
      matrices.push_back(std::move(parts[member].matrix));
      floats = floats && count(parts[member].nullSpace) == std::max(1, count(first.nullModes));
    }
    whole.matrix = std::make_shared<AgglomeratedMatrix>(numberings_[s], std::move(matrices));
    whole.nullModes.resize(first.nullModes.size());
    for (size_t a = 0; a < whole.nullModes.size(); ++a)
      whole.nullModes[a] = joined(
          s, floats, [&](int p) -> auto& { return parts[p].nullModes[a]; });
    whole.nullSpace = whole.nullModes;
    if (floats && whole.nullModes.empty())
      whole.nullSpace = {joined(
          s, floats, [&](int p) -> auto& { return parts[p].nullSpace[0]; })};
    if (!floats) whole.nullSpace.clear();
    if (!first.coefficients.empty())
      whole.coefficients = joined(
          s, unused, [&](int p) -> auto& { return parts[p].coefficients; });
  });
}

LocalVectors Agglomeration::sum(const LocalVectors& ofParts, int columns) const {
  LocalVectors agglomerates(size());
  for (int s = 0; s < size(); ++s) {
    const AgglomeratedNumbering& numbering = *numberings_[s];
    if (membersOf(s).size() == 1) {
      agglomerates[s] = ofParts[membersOf(s)[0]];
      continue;
    }
    agglomerates[s].assign(static_cast<size_t>(numbering.size()) * columns, 0.0);
    for (int part = 0; part < count(numbering.targets); ++part)
      for (size_t j = 0; j < static_cast<size_t>(columns); ++j)
        numbering.addFromPart(
            part, ofParts[membersOf(s)[part]].data() + j * numbering.targets[part].size(),
            agglomerates[s].data() + j * numbering.size());
  }
  return agglomerates;
}

LocalVectors Agglomeration::copyToParts(const LocalVectors& agglomerates, int columns) const {
  LocalVectors ofParts(partCount_);
  for (int s = 0; s < size(); ++s) {
    const AgglomeratedNumbering& numbering = *numberings_[s];
    if (membersOf(s).size() == 1) {
      ofParts[membersOf(s)[0]] = agglomerates[s];
      continue;
    }
    for (int part = 0; part < count(numbering.targets); ++part)
      for (size_t j = 0; j < static_cast<size_t>(columns); ++j)
        append(ofParts[membersOf(s)[part]],
               numbering.onPart(part, agglomerates[s].data() + j * numbering.size()));
  }
  return ofParts;
}

}  // namespace Ieti::Details
