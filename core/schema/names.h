#pragma once

#include <google/protobuf/descriptor.h>

#include <string>
#include <vector>

#include "core/schema/status.h"

namespace lithogen {

// An error for a `name` that is none of `known`. It suggests the nearest, or lists them all.
absl::Status UnknownName(const std::string& where, const std::string& what, const std::string& name,
                         const std::vector<std::string>& known);

// `text` in quotes, cut short and with odd bytes escaped, fit for a status message.
std::string Quoted(const std::string& text);

// "a.b", or "b" if `parent` is empty.
std::string FieldPath(const std::string& parent, std::string_view name);

// "slow_cooling" for Kind.KIND_SLOW_COOLING.
std::string ShortName(const google::protobuf::EnumValueDescriptor& value);

// The short names of all values but the unspecified one.
std::vector<std::string> Choices(const google::protobuf::EnumDescriptor& type);

}  // namespace lithogen
