#pragma once

#include <absl/status/statusor.h>
#include <absl/time/time.h>

#include <cstdint>
#include <string>

// The parts of gRPC-Web and of HTTP that the gateway reads and writes itself.
namespace lithogen::server {

// The one message of a gRPC-Web request. In `text` mode the body is base64, perhaps in padded
// parts.
absl::StatusOr<std::string> DecodeRequestFrame(const std::string& body, bool text);
std::string EncodeMessageFrame(const std::string& message, bool text);
std::string EncodeTrailerFrame(int code, const std::string& message, const std::string& details,
                               bool text);

// A grpc-timeout header, such as "250m". An empty one is infinite.
absl::StatusOr<absl::Duration> ParseTimeout(const std::string& header);

struct ByteRange {
  int status = 200;  // 200 for the whole file, 206 for a part, and 416 for a range outside it.
  uint64_t begin = 0, end = 0;
};

// A Range header. As HTTP allows, anything but one well-formed range of bytes is ignored.
ByteRange ParseRange(const std::string& header, uint64_t size);

// The Content-Type for a file's name.
std::string MediaTypeOf(const std::string& name);

}  // namespace lithogen::server
