#pragma once

#include <absl/status/statusor.h>
#include <absl/time/time.h>

#include <cstdint>
#include <string>

// The parts of gRPC-Web and of HTTP that the gateway reads and writes itself.
namespace lithogen::server {

// Returns the single message of a gRPC-Web request. In `text` mode the body is base64, possibly in
// several separately padded parts.
absl::StatusOr<std::string> DecodeRequestFrame(const std::string& body, bool text);
std::string EncodeMessageFrame(const std::string& message, bool text);
std::string EncodeTrailerFrame(int code, const std::string& message, const std::string& details,
                               bool text);

// Parses a grpc-timeout header, such as "250m". An empty header means no timeout.
absl::StatusOr<absl::Duration> ParseTimeout(const std::string& header);

struct ByteRange {
  int status = 200;  // 200 for the whole file, 206 for a part, and 416 for a range outside it.
  uint64_t begin = 0, end = 0;
};

// Parses a Range header. As HTTP allows, anything but one well-formed byte range is ignored.
ByteRange ParseRange(const std::string& header, uint64_t size);

}  // namespace lithogen::server
