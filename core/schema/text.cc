#include "core/schema/text.h"

#include <absl/strings/str_replace.h>
#include <absl/strings/strip.h>
#include <iconv.h>

#include <fstream>
#include <string_view>

namespace lithogen {
namespace {

using namespace std::string_view_literals;

// Detects UTF-16 and UTF-32. Returns the name of the encoding, or null for UTF-8.
const char* WideEncoding(std::string_view bytes) {
  const auto zero = [&](size_t i) { return i < bytes.size() && bytes[i] == 0; };
  if (bytes.starts_with("\xff\xfe\0\0"sv) || (zero(1) && zero(2) && zero(3))) return "UTF-32LE";
  if (zero(0) && zero(1)) return "UTF-32BE";
  if (bytes.starts_with("\xff\xfe") || zero(1)) return "UTF-16LE";
  if (bytes.starts_with("\xfe\xff") || zero(0)) return "UTF-16BE";
  return nullptr;
}

}  // namespace

absl::StatusOr<std::string> ReadSmallFile(const std::string& path) {
  constexpr std::streamsize kMaxBytes = 1 << 20;
  std::ifstream file(path, std::ios::binary);
  std::string bytes(kMaxBytes + 1, 0);
  bytes.resize(file.read(bytes.data(), kMaxBytes + 1).gcount());
  if (!file.is_open() || file.bad())
    return Invalid("cannot read ", path, ": ", std::generic_category().message(errno));
  if (bytes.size() > kMaxBytes) return Invalid(path, ": over 1 MiB, so it is the wrong file");
  return bytes;
}

absl::StatusOr<std::string> ReadPem(const std::string& path) {
  if (path.empty()) return "";
  LITHOGEN_ASSIGN_OR_RETURN(const std::string bytes, ReadSmallFile(path));
  absl::StatusOr<std::string> text = DecodeText(bytes);
  if (text.ok() && text->find("-----BEGIN ") != std::string::npos)
    return absl::StrReplaceAll(*text, {{"\r\n", "\n"}, {"\r", "\n"}});
  return Invalid(path, " is not a PEM file; those have a line that starts with -----BEGIN");
}

absl::StatusOr<std::string> DecodeText(const std::string& bytes) {
  std::string text = bytes;
  if (const char* encoding = WideEncoding(bytes)) {
    std::string wide = bytes;
    text.resize(2 * bytes.size());
    char* in = wide.data();
    char* out = text.data();
    size_t in_left = wide.size(), out_left = text.size();
    iconv_t converter = iconv_open("UTF-8", encoding);
    if (reinterpret_cast<intptr_t>(converter) == -1) {
      return absl::UnimplementedError(absl::StrCat("this system cannot read ", encoding));
    }
    iconv(converter, &in, &in_left, &out, &out_left);
    iconv_close(converter);
    if (in_left != 0) {
      return Invalid("not valid ", encoding, " text at byte ", wide.size() - in_left);
    }
    text.resize(text.size() - out_left);
  }
  return std::string(absl::StripPrefix(text, "\xef\xbb\xbf"));
}

}  // namespace lithogen
