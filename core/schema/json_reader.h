#pragma once

#include <google/protobuf/message.h>

#include <string>

#include "core/schema/status.h"

// Protobuf's own JSON parser neither names the path of a bad value nor suggests a field, and it
// takes enums only by their full names. These functions read a superset of what it reads.
namespace lithogen {

// Merges the UTF-8 JSON object `text` into `message`. A list replaces the existing list.
absl::Status MergeJson(const std::string& text, google::protobuf::Message& message);

// Merges a request file, in any Unicode encoding, into `request`. If the file is a report.json,
// this merges the request that it holds, and sets `model_version`.
absl::Status MergeRequestFile(const std::string& bytes, google::protobuf::Message& request,
                              uint32_t* model_version = nullptr);

// Sets the field at `path`, such as "parameters.regions[0].center.y", from JSON or a bare word. An
// index may name an existing element, or be one past the last to append an element.
absl::Status SetField(const std::string& path, const std::string& value,
                      google::protobuf::Message& message);

}  // namespace lithogen
