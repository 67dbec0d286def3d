#include "Ieti_ParameterFile.hpp"

#include <yaml-cpp/depthguard.h>
#include <yaml-cpp/yaml.h>

#include <filesystem>

#include <algorithm>

#include "Ieti_FileFormats.hpp"
#include "Ieti_Ranges.hpp"
#include "Ieti_XmlFile.hpp"

namespace Ieti::Details {
namespace {

// Teuchos' own XML reader turns "abc" into 0 and has no limit on depth, so this one stands in.
Teuchos::ParameterEntry readValue(const XmlFile& xml, const pugi::xml_node& node,
                                  const std::string& path) {
  const std::string type = lowerCase(trim(node.attribute("type").value())),
                    text = xml.requireAttribute(node, "value");
  const auto isAnyOf = [&](std::initializer_list<const char*> names) {
    return contains(names, type);
  };
  if (type == "string") return Teuchos::ParameterEntry(text);
  const auto parsed = [&](const auto& value, const char* fault) {
    if (!value) xml.refuseAt(node, path, ": ", quote(text), fault);
    return Teuchos::ParameterEntry(*value);
  };
  if (isAnyOf({"int", "unsigned int", "short", "long", "long long"}))
    return parsed(parseInteger(text), " is not a whole number that fits an int");
  if (isAnyOf({"double", "float"})) return parsed(parseReal(text), " is not a finite number");
  if (type == "bool") return parsed(parseBool(text), " is neither true nor false");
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
    // Teuchos writes these beside the values; Ieti has its own rules for them.
    if (prefix.empty() && (element == "Validators" || element == "Dependencies")) continue;
    if (element != "Parameter" && element != "ParameterList")
      xml.refuseAt(node, "expected <Parameter> or <ParameterList>, found ",
                   element.empty() ? quote(trim(node.value())) : "<" + element + ">");
    const std::string name(trim(xml.requireAttribute(node, "name"))), path = prefix + name;
    if (list.isParameter(name))
      xml.refuseAt(node, path, " is given twice; the first is at ", file.places[path]);
    file.places[path] = xml.place(node);
    if (element == "ParameterList")
      readXmlList(xml, node, path + "/", list.sublist(name), file);
    else if (node.first_child())
      xml.refuseAt(node, path,
                   ": a <Parameter> holds nothing but its attributes; is a /> missing?");
    else
      list.setEntry(name, readValue(xml, node, path));
  }
}

/// yaml-cpp rather than Teuchos' parser, which stops at a comma in a formula. YAML declares no
/// types, so values stay open to whichever their parameter has.
class YamlReader {
 public:
  YamlReader(const TextFile& text, ParameterFile& file) : text_(text), file_(file) {}

  void read() {
    if (text_.text().size() > maxBytes)
      refuse(text_.name(), ": a YAML file may have ", maxBytes >> 20, " MiB at most");
    try {
      const YAML::Node root = YAML::Load(text_.text());
      if (!root.IsMap() || root.size() != 1 || !root.begin()->second.IsMap())
        refuse(placeOf(root.Mark()),
               ": this is neither XML, a known geometry format nor Teuchos YAML, in which one "
               "named list holds all others");
      readList(root.begin()->second, "", 1, file_.list);
    } catch (const YAML::DeepRecursion& error) {
      refuseDepth(error.mark);
    } catch (const YAML::Exception& error) {
      refuse(placeOf(error.mark), ": malformed YAML: ",
             isIndentedByTab(error.mark.line)
                 ? "this line is indented with a tab; YAML allows only spaces"
                 : quote(error.msg));
    }
  }

 private:
  static constexpr size_t maxBytes = size_t{1} << 24;

  std::string placeOf(const YAML::Mark& mark) const {
    return concat(text_.name(), ":", std::max(mark.line, 0) + 1);
  }
  bool isIndentedByTab(int lineNumber) const {
    std::istringstream lines(text_.text());
    std::string line;
    for (int k = 0; k <= lineNumber; ++k) std::getline(lines, line);
    return line.find('\t') < line.find_first_not_of(" \t");
  }
  [[noreturn]] void refuseDepth(const YAML::Mark& mark) const {
    refuse(placeOf(mark), ": lists are nested deeper than the limit of ", maxNesting);
  }

  std::string scalar(const YAML::Node& node, const std::string& path) {
    if (!node.IsScalar() && !node.IsNull())
      refuse(placeOf(node.Mark()), ": ", path,
             ": expected a plain value; put a formula with a colon or bracket in quotes");
    // Aliases can make a small file stand for an enormous list.
    if ((bytes_ += node.Scalar().size() + path.size() + 1) > 16 * maxBytes ||
        ++values_ > maxBytes / 16)
      refuse(placeOf(node.Mark()), ": the list is too large");
    return node.IsNull() ? "" : node.Scalar();
  }

  void readList(const YAML::Node& map, const std::string& prefix, int depth, ParameterList& list) {
    if (depth > maxNesting) refuseDepth(map.Mark());
    for (const auto& entry : map) {
      const std::string name = scalar(entry.first, prefix), path = prefix + name,
                        place = placeOf(entry.first.Mark());
      if (list.isParameter(name))
        refuse(place, ": ", path, " is given twice; the first is at ", file_.places[path]);
      file_.places[path] = place;
      const auto textOf = [&](const YAML::Node& node) { return scalar(node, path); };
      if (entry.second.IsMap())
        readList(entry.second, path + "/", depth + 1, list.sublist(name));
      else if (entry.second.IsSequence())
        list.set(name, UntypedText{"{" + join(mapped(entry.second, textOf)) + "}"});
      else
        list.set(name, UntypedText{textOf(entry.second)});
    }
  }

  const TextFile& text_;
  ParameterFile& file_;
  size_t bytes_ = 0, values_ = 0;
};

// By the extension, or by a first line that is a directive, a marker or a key.
bool looksLikeYaml(const TextFile& file) {
  const std::string extension = lowerCase(std::filesystem::path(file.name()).extension().string());
  if (extension == ".yaml" || extension == ".yml") return true;
  const std::vector<std::string_view> words = WordReader(file).line();
  if (words.empty() || hasForeignExtension(file.name())) return false;
  return isAmong(words[0][0], "%-{?!&\"'") ||
         anyOf(words, [](std::string_view word) { return word.back() == ':'; });
}

}  // namespace

std::string ParameterFile::locate(const std::string& message) const {
  const std::string* place = nullptr;
  for (const auto& [path, where] : places)  // a longer path sorts after its prefixes
    if (startsWith(message, path) && isAmong(message[path.size()], ":/")) place = &where;
  return place != nullptr ? *place + ": " + message : message;
}

bool isParameterFile(const TextFile& file) {
  if (file.kind() != TextFile::Kind::Xml)
    return file.kind() == TextFile::Kind::Other && !isSplineJson(file) && looksLikeYaml(file);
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
    YamlReader(file, result).read();
  }
  return result;
}

}  // namespace Ieti::Details
