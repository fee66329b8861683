#pragma once

#include <google/protobuf/message.h>
#include <google/protobuf/struct.pb.h>

#include <string>

namespace lithogen {

// Returns `message` as JSON with the proto files' field names, in a fixed order. Integers are
// numbers, except those that a double cannot hold, which are strings. A negative `indent` gives one
// line.
std::string ToJson(const google::protobuf::Message& message, int indent = 2);

// Returns the same JSON as a Struct.
google::protobuf::Struct ToStruct(const google::protobuf::Message& message);

}  // namespace lithogen
