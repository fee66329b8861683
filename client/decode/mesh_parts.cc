#include "client/decode/mesh_parts.h"

#include <absl/strings/ascii.h>
#include <absl/strings/match.h>
#include <absl/strings/str_join.h>

#include <map>
#include <regex>

#include "core/schema/names.h"

namespace lithogen::decode {
namespace {

constexpr size_t kMaxPathLength = 200;

// Unreal's prefixes, Godot's suffixes, and the plain words.
bool IsCollider(const std::string& name) {
  static const std::regex pattern(
      R"((^|/)(ucx|ubx|ucp|usp|mcdcx)_|[-_$](conv)?colonly|(^|[/_ .-])(collider|collision)s?($|[^a-z]))");
  return (absl::StrContains(name, '_') || absl::StrContains(name, "col")) &&
         std::regex_search(name, pattern);
}

struct Level {
  std::string object;
  int number = 0;
};

// The object is what comes before the tag, within its node's name or else in the parent's.
Level LevelOf(const std::string& name) {
  static const std::regex pattern(R"([/_ .-]*lod[_ ]?(\d{1,2})(?![0-9]))");
  std::smatch match;
  if (!absl::StrContains(name, "lod") || !std::regex_search(name, match, pattern)) return {name};
  const std::string before = match.prefix();
  return {before.substr(before.rfind('/') + 1), std::stoi(match[1])};
}

}  // namespace

TriangleSoup WithoutHiddenParts(TriangleSoup soup) {
  constexpr size_t kMaxListed = 4;
  const auto key = [](const TriangleSoup::Part& part) {
    return absl::AsciiStrToLower(
        part.name.substr(part.name.size() - std::min(part.name.size(), kMaxPathLength)));
  };
  std::vector<TriangleSoup::Part>& parts = soup.parts;
  soup.BeginPart("");  // It marks the end.
  const auto is_empty = [&](size_t i) { return parts[i].first_index == parts[i + 1].first_index; };
  std::map<std::string, int> finest;
  for (size_t i = 0; i + 1 < parts.size(); ++i) {
    if (is_empty(i) || IsCollider(key(parts[i]))) continue;
    const Level level = LevelOf(key(parts[i]));
    // A part without a tag is level 0 of the object of its own name.
    const std::string object = level.object.substr(level.object.rfind('/') + 1);
    int& least = finest.try_emplace(object, level.number).first->second;
    least = std::min(least, level.number);
  }
  TriangleSoup kept;
  std::vector<uint32_t> renumbered(soup.points.size(), UINT32_MAX);
  std::vector<std::string> dropped;
  for (size_t i = 0; i + 1 < parts.size(); ++i) {
    if (is_empty(i)) continue;
    const Level level = LevelOf(key(parts[i]));
    if (IsCollider(key(parts[i])) || (level.number > 0 && level.number > finest[level.object])) {
      dropped.push_back(Quoted(parts[i].name));
      continue;
    }
    for (size_t k = parts[i].first_index; k < parts[i + 1].first_index; ++k) {
      uint32_t& v = renumbered[soup.indices[k]];
      if (v == UINT32_MAX) {
        v = kept.points.size();
        kept.points.push_back(soup.points[soup.indices[k]]);
      }
      kept.indices.push_back(v);
    }
    for (size_t k = parts[i].first_uv; k < parts[i + 1].first_uv; ++k)
      kept.uvs.push_back(soup.uvs[k]);
  }
  if (dropped.empty() || kept.indices.empty()) return soup;
  const size_t count = dropped.size();
  dropped.resize(std::min(count, kMaxListed));
  kept.notes = std::move(soup.notes);
  kept.notes.push_back(absl::StrCat(
      "left out its colliders and coarser levels of detail: ", absl::StrJoin(dropped, ", "),
      count > kMaxListed ? absl::StrCat(" and ", count - kMaxListed, " more") : ""));
  return kept;
}

}  // namespace lithogen::decode
