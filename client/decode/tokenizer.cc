#include "client/decode/tokenizer.h"

#include <absl/strings/ascii.h>
#include <absl/strings/numbers.h>
#include <absl/strings/str_replace.h>

#include "core/schema/names.h"
#include "core/schema/text.h"

namespace lithogen::decode {

absl::StatusOr<std::string> NormalizeText(const std::string& bytes) {
  LITHOGEN_ASSIGN_OR_RETURN(const std::string text, DecodeText(bytes));
  // The last two entries are the no-break space of Windows code pages, and the DOS end-of-file
  // character.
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

bool Tokenizer::AtEnd() {
  rest_ = absl::StripLeadingAsciiWhitespace(rest_);
  return rest_.empty();
}

absl::string_view Tokenizer::Next() {
  if (AtEnd()) return {};
  const absl::string_view token = rest_.substr(
      0, std::find_if(rest_.begin(), rest_.end(), absl::ascii_isspace) - rest_.begin());
  rest_.remove_prefix(token.size());
  return token;
}

absl::StatusOr<double> Tokenizer::Number() {
  const absl::string_view token = Next();
  if (token.empty()) return Invalid("a number is missing");
  double value = 0;
  if (absl::SimpleAtod(token, &value) ||
      absl::SimpleAtod(absl::StrReplaceAll(token, {{",", "."}}), &value))
    return value;
  return Invalid(Quoted(std::string(token)), " is not a number");
}

}  // namespace lithogen::decode
