#include "core/schema/names.h"

#include <absl/strings/ascii.h>
#include <absl/strings/escaping.h>
#include <absl/strings/match.h>
#include <absl/strings/str_join.h>

#include <algorithm>
#include <numeric>

namespace lithogen {
namespace {

constexpr size_t kMaxShownLength = 64;

size_t EditDistance(const std::string& a, const std::string& b) {
  std::vector<size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : a) {
    size_t diagonal = row[0]++;
    for (size_t j = 1; j < row.size(); ++j) {
      const size_t replace = diagonal + (letter == b[j - 1] ? 0 : 1);
      diagonal = row[j];
      row[j] = std::min({replace, row[j] + 1, row[j - 1] + 1});
    }
  }
  return row.back();
}

}  // namespace

absl::Status UnknownName(const std::string& where, const std::string& what, const std::string& name,
                         const std::vector<std::string>& known) {
  const std::string typed = absl::AsciiStrToLower(name.substr(0, kMaxShownLength));
  const std::string* nearest = nullptr;
  size_t least = typed.size() / 3 + 2;
  for (const std::string& candidate : known) {
    size_t distance = EditDistance(typed, candidate);
    if (typed.size() > 3 && absl::StrContains(candidate, typed)) {
      distance = std::min<size_t>(distance, 2);
    }
    if (distance < least) {
      least = distance;
      nearest = &candidate;
    }
  }
  return Invalid(where, where.empty() ? "" : ": ", "unknown ", what, " ", Quoted(name), "; ",
                 nearest != nullptr ? absl::StrCat("did you mean \"", *nearest, "\"?")
                                    : absl::StrCat("choose from ", absl::StrJoin(known, ", ")));
}

std::string Quoted(const std::string& text) {
  return absl::StrCat("\"", absl::CHexEscape(text.substr(0, kMaxShownLength)),
                      text.size() > kMaxShownLength ? "...\"" : "\"");
}

std::string FieldPath(const std::string& parent, std::string_view name) {
  return absl::StrCat(parent, parent.empty() ? "" : ".", std::string(name));
}

std::string ShortName(const google::protobuf::EnumValueDescriptor& value) {
  // The first value is PREFIX_UNSPECIFIED.
  const size_t prefix = value.type()->value(0)->name().rfind('_') + 1;
  return absl::AsciiStrToLower(value.name().substr(prefix));
}

std::vector<std::string> Choices(const google::protobuf::EnumDescriptor& type) {
  std::vector<std::string> names;
  for (int i = 1; i < type.value_count(); ++i) names.push_back(ShortName(*type.value(i)));
  return names;
}

}  // namespace lithogen
