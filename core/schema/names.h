#pragma once

#include <google/protobuf/descriptor.h>

#include <string>
#include <vector>

#include "core/schema/status.h"

namespace lithogen {

// Returns an error for a `name` that is not in `known`. It suggests the nearest name by Levenshtein
// distance, or lists them all.
absl::Status UnknownName(const std::string& where, const std::string& what, const std::string& name,
                         const std::vector<std::string>& known);

// Returns `text` quoted, truncated and with unprintable bytes escaped, for use in a status message.
std::string Quoted(const std::string& text);

// Returns "parent.name", or "name" if `parent` is empty.
std::string FieldPath(const std::string& parent, std::string_view name);

// Returns a value's name without its prefix, such as "slow_cooling" for KIND_SLOW_COOLING.
std::string ShortName(const google::protobuf::EnumValueDescriptor& value);

// Returns the short names of all values but the unspecified one.
std::vector<std::string> Choices(const google::protobuf::EnumDescriptor& type);

}  // namespace lithogen
