#include "Ieti_ParameterFile.hpp"

#include <Teuchos_YamlParameterListCoreHelpers.hpp>
#include <algorithm>

#include "Ieti_XmlFile.hpp"

namespace Ieti::Details {
namespace {

// Teuchos' own XML reader turns "abc" into 0 and has no limit on depth, so this one stands in.
Teuchos::ParameterEntry readValue(const XmlFile& xml, const pugi::xml_node& node,
                                  const std::string& path) {
  const std::string type = lowerCase(trim(node.attribute("type").value())),
                    text = xml.requireAttribute(node, "value");
  const auto isAnyOf = [&](std::initializer_list<const char*> names) {
    return std::find(names.begin(), names.end(), type) != names.end();
  };
  if (type == "string") return Teuchos::ParameterEntry(text);
  if (isAnyOf({"int", "unsigned int", "short", "long", "long long"})) {
    if (!parseInteger(text))
      xml.refuseAt(node, path, ": ", quote(text), " is not a whole number that fits an int");
    return Teuchos::ParameterEntry(*parseInteger(text));
  }
  if (isAnyOf({"double", "float"})) {
    if (!parseReal(text)) xml.refuseAt(node, path, ": ", quote(text), " is not a finite number");
    return Teuchos::ParameterEntry(*parseReal(text));
  }
  if (type == "bool") {
    if (!parseBool(text)) xml.refuseAt(node, path, ": ", quote(text), " is neither true nor false");
    return Teuchos::ParameterEntry(*parseBool(text));
  }
  if (!isAnyOf({"", "array(double)", "array(int)", "array(float)", "array(string)", "array double",
                "array int"}))
    xml.refuseAt(node, path, ": unknown type ", quote(type),
                 suggest(type, {"int", "double", "string", "bool", "Array(double)"}));
  return Teuchos::ParameterEntry(UntypedText{text});
}

void readXmlList(const XmlFile& xml, const pugi::xml_node& parent, const std::string& prefix,
                 ParameterList& list, ParameterFile& file) {
  for (const pugi::xml_node& node : parent.children()) {
    const std::string element = node.name();
    if (element == "Validators" && !node.first_child()) continue;
    if (element != "Parameter" && element != "ParameterList")
      xml.refuseAt(node, "expected <Parameter> or <ParameterList>, found ",
                   element.empty() ? quote(trim(node.value())) : "<" + element + ">");
    const std::string name(trim(xml.requireAttribute(node, "name"))), path = prefix + name;
    if (list.isParameter(name))
      xml.refuseAt(node, path, " is given twice; the first is at ", file.places[path]);
    file.places[path] = xml.place(node);
    if (element == "ParameterList") {
      readXmlList(xml, node, path + "/", list.sublist(name), file);
    } else {
      if (node.first_child())
        xml.refuseAt(node, path,
                     ": a <Parameter> holds nothing but its attributes; is a /> missing?");
      list.setEntry(name, readValue(xml, node, path));
    }
  }
}

// YAML does not declare types, so values stay open to whichever the parameter has.
void copyUntyped(const ParameterList& from, const std::string& prefix, const TextFile& text,
                 size_t offset, ParameterList& to, ParameterFile& file) {
  for (const std::string& name : entryNames(from)) {
    const size_t found = text.text().find(name + ":", offset);
    file.places[prefix + name] =
        found == std::string::npos ? text.name() : text.place(offset = found);
    if (from.isSublist(name))
      copyUntyped(from.sublist(name), concat(prefix, name, "/"), text, offset, to.sublist(name),
                  file);
    else
      to.set(name, UntypedText{valueText(from.getEntry(name))});
  }
}

// Checks the limits and brings the text into the narrow shape that Teuchos' parser takes: no blanks
// at line ends, no tabs, and one named list around everything. Line numbers stay.
std::string prepareYaml(const TextFile& file) {
  constexpr size_t largest = size_t{1} << 24;
  if (file.text().size() > largest)
    refuse(file.name(), ": a YAML file may have ", largest >> 20, " MiB at most");
  std::istringstream lines(file.text());
  std::string prepared;
  std::vector<size_t> indents;
  size_t offset = 0;
  int brackets = 0;
  for (std::string line; std::getline(lines, line); offset += line.size() + 1) {
    std::string clean = line.substr(0, line.find_last_not_of(" \t") + 1);
    std::replace(clean.begin(), clean.end(), '\t', ' ');
    const size_t indent = clean.find_first_not_of(' ');
    if (indent != std::string::npos && clean[indent] == '#') clean.clear();
    while (!clean.empty() && !indents.empty() && indents.back() >= indent) indents.pop_back();
    if (!clean.empty()) indents.push_back(indent);
    for (char c : clean) {
      brackets += c == '[' || c == '{' ? 1 : (c == ']' || c == '}') && brackets > 0 ? -1 : 0;
      if (brackets + static_cast<int>(indents.size()) > maxNesting)
        refuse(file.place(offset), ": lists are nested deeper than the limit of ", maxNesting);
    }
    prepared += clean + "\n";
  }
  return prepared;
}

void readYaml(const TextFile& text, ParameterFile& file) {
  const std::string prepared = prepareYaml(text);
  Teuchos::RCP<ParameterList> parsed;
  try {
    parsed = Teuchos::getParametersFromYamlString(prepared);
  } catch (const std::exception& error) {
    const std::string message = error.what();
    const size_t at = message.find("at line ");
    const auto line = at == std::string::npos
                          ? std::nullopt
                          : parseInteger(splitWords(message.substr(at + 8, 12) + " x")[0]);
    const std::string_view cause = trim(message);
    refuse(text.name(), line ? concat(":", *line) : "",
           ": neither XML, a known geometry format nor Teuchos YAML (one named list that holds all "
           "others, indented by blanks)",
           line ? "" : concat(": ", cause.substr(cause.rfind('\n') + 1)));
  }
  copyUntyped(*parsed, "", text, 0, file.list, file);
}

}  // namespace

std::string ParameterFile::locate(const std::string& message) const {
  const std::string* place = nullptr;
  for (const auto& [path, where] : places)  // a longer path sorts after its prefixes
    if (message.compare(0, path.size(), path) == 0 &&
        (message[path.size()] == ':' || message[path.size()] == '/'))
      place = &where;
  return place != nullptr ? *place + ": " + message : message;
}

bool isParameterFile(const TextFile& file) {
  if (file.kind() != TextFile::Kind::Xml) return file.kind() == TextFile::Kind::Other;
  return std::string(XmlFile(file).root().name()) == "ParameterList";
}

ParameterFile readParameterFile(const TextFile& file) {
  ParameterFile result;
  if (file.kind() == TextFile::Kind::Xml) {
    const XmlFile xml(file);
    if (std::string(xml.root().name()) != "ParameterList")
      xml.refuseAt(xml.root(), "the root element is not <ParameterList>");
    readXmlList(xml, xml.root(), "", result.list, result);
  } else {
    readYaml(file, result);
  }
  return result;
}

}  // namespace Ieti::Details
