#include "server/gateway/wire.h"

#include <absl/strings/ascii.h>
#include <absl/strings/escaping.h>
#include <absl/strings/numbers.h>
#include <absl/strings/str_format.h>

#include <map>

#include "core/schema/status.h"

namespace lithogen::server {
namespace {

constexpr size_t kPrefixBytes = 5;  // Flags, then the length, big-endian.
constexpr char kTrailerFlag = '\x80';

std::string Frame(char flags, const std::string& payload, bool text) {
  std::string frame(1, flags);
  frame.reserve(kPrefixBytes + payload.size());
  for (const int shift : {24, 16, 8, 0}) frame += static_cast<char>(payload.size() >> shift);
  frame += payload;
  return text ? absl::Base64Escape(frame) : frame;
}

bool DecodeBase64Parts(const std::string& text, std::string& bytes) {
  for (size_t begin = 0; begin < text.size();) {
    const size_t end = std::min(text.find_first_not_of('=', text.find('=', begin)), text.size());
    std::string part;
    if (!absl::Base64Unescape(absl::string_view(text).substr(begin, end - begin), &part))
      return false;
    bytes += part;
    begin = end;
  }
  return true;
}

bool ReadDigits(const std::string& text, uint64_t& number) {
  return std::ranges::all_of(text, absl::ascii_isdigit) && absl::SimpleAtoi(text, &number);
}

}  // namespace

absl::StatusOr<std::string> DecodeRequestFrame(const std::string& body, bool text) {
  std::string frame = text ? "" : body;
  if (text && !DecodeBase64Parts(body, frame)) return Invalid("the body is not base64");
  if (frame.size() < kPrefixBytes) return Invalid("the body is too short for a gRPC-Web frame");
  if (frame[0] == 1) return absl::UnimplementedError("compressed requests are not read");
  if (frame[0] != 0) return Invalid("the body does not start with a gRPC-Web message frame");
  size_t length = 0;
  for (size_t i = 1; i < kPrefixBytes; ++i) length = length << 8 | static_cast<uint8_t>(frame[i]);
  if (length != frame.size() - kPrefixBytes) {
    return Invalid("the frame announces ", length, " bytes, and ", frame.size() - kPrefixBytes,
                   " follow; send exactly one message");
  }
  return frame.substr(kPrefixBytes);
}

std::string EncodeMessageFrame(const std::string& message, bool text) {
  return Frame(0, message, text);
}

std::string EncodeTrailerFrame(int code, const std::string& message, const std::string& details,
                               bool text) {
  std::string lines = absl::StrCat("grpc-status:", code, "\r\n");
  if (!message.empty()) {
    lines += "grpc-message:";
    for (const unsigned char c : message)
      lines +=
          absl::ascii_isprint(c) && c != '%' ? std::string(1, c) : absl::StrFormat("%%%02X", c);
    lines += "\r\n";
  }
  if (!details.empty())
    absl::StrAppend(&lines, "grpc-status-details-bin:", absl::Base64Escape(details), "\r\n");
  return Frame(kTrailerFlag, lines, text);
}

absl::StatusOr<absl::Duration> ParseTimeout(const std::string& header) {
  if (header.empty()) return absl::InfiniteDuration();
  static const std::map<char, absl::Duration> units = {
      {'H', absl::Hours(1)},        {'M', absl::Minutes(1)},      {'S', absl::Seconds(1)},
      {'m', absl::Milliseconds(1)}, {'u', absl::Microseconds(1)}, {'n', absl::Nanoseconds(1)}};
  uint64_t count = 0;
  if (!units.contains(header.back()) || !ReadDigits(header.substr(0, header.size() - 1), count))
    return Invalid("grpc-timeout is not a number and one of the units H, M, S, m, u and n");
  return units.at(header.back()) * static_cast<double>(count);
}

ByteRange ParseRange(const std::string& header, uint64_t size) {
  const std::string unit = "bytes=";
  const ByteRange whole = {200, 0, size}, outside = {416, 0, 0};
  const size_t dash = header.find('-');
  if (!header.starts_with(unit) || dash == std::string::npos) return whole;
  const std::string from = header.substr(unit.size(), dash - unit.size()),
                    to = header.substr(dash + 1);
  uint64_t first = 0, last = UINT64_MAX;
  if (from.empty()) {
    if (!ReadDigits(to, last)) return whole;
    return last == 0 || size == 0 ? outside : ByteRange{206, size - std::min(last, size), size};
  }
  if (!ReadDigits(from, first) || (!to.empty() && !ReadDigits(to, last)) || last < first)
    return whole;
  return first >= size ? outside : ByteRange{206, first, std::min(last, size - 1) + 1};
}

}  // namespace lithogen::server
