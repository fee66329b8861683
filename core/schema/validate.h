#pragma once

#include <google/protobuf/message.h>

#include <string>

#include "core/schema/status.h"

namespace lithogen {

// Checks every field that is set against its `range` option, and refuses unknown fields and
// enum values. Errors name the field's path below `path`.
absl::Status Validate(const google::protobuf::Message& message, const std::string& path = "");

// Returns a field's range as text, such as "0.5 to 5000 m", or "" if it has none.
std::string DescribeRange(const google::protobuf::FieldDescriptor& field);

// Like MergeFrom, but a list in `overrides` replaces the one in `base`.
void Override(const google::protobuf::Message& overrides, google::protobuf::Message& base);

}  // namespace lithogen
