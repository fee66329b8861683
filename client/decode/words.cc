#include "client/decode/words.h"

#include <absl/strings/ascii.h>
#include <absl/strings/numbers.h>
#include <absl/strings/str_replace.h>

#include "core/schema/names.h"
#include "core/schema/text.h"

namespace lithogen::decode {

absl::StatusOr<std::string> PlainText(const std::string& bytes) {
  LITHOGEN_ASSIGN_OR_RETURN(const std::string text, DecodeText(bytes));
  // The last are a no-break space in a Windows code page, and DOS's end of file.
  return absl::StrReplaceAll(text, {{"\r\n", "\n"},
                                    {"\r", "\n"},
                                    {"\u00a0", " "},
                                    {"\u202f", " "},
                                    {"\u2009", " "},
                                    {"\u3000", " "},
                                    {"\u200b", ""},
                                    {"\ufeff", ""},
                                    {"\u2212", "-"},
                                    {"\xa0", " "},
                                    {"\x1a", ""}});
}

bool Words::AtEnd() {
  rest_ = absl::StripLeadingAsciiWhitespace(rest_);
  return rest_.empty();
}

absl::string_view Words::Next() {
  if (AtEnd()) return {};
  const absl::string_view word = rest_.substr(
      0, std::find_if(rest_.begin(), rest_.end(), absl::ascii_isspace) - rest_.begin());
  rest_.remove_prefix(word.size());
  return word;
}

absl::StatusOr<double> Words::Number() {
  const absl::string_view word = Next();
  if (word.empty()) return Invalid("a number is missing");
  double value = 0;
  if (absl::SimpleAtod(word, &value) ||
      absl::SimpleAtod(absl::StrReplaceAll(word, {{",", "."}}), &value))
    return value;
  return Invalid(Quoted(std::string(word)), " is not a number");
}

}  // namespace lithogen::decode
