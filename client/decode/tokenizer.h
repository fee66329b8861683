#pragma once

#include <absl/strings/string_view.h>

#include <string>

#include "core/schema/status.h"

namespace lithogen::decode {

// Converts a file's text to UTF-8, with ASCII spaces, minus signs and line endings.
absl::StatusOr<std::string> NormalizeText(const std::string& bytes);

// Splits text at whitespace. The text must outlive the tokenizer.
class Tokenizer {
 public:
  explicit Tokenizer(absl::string_view text) : rest_(text) {}

  // Returns the next token, or an empty one at the end.
  absl::string_view Next();
  // Parses the next token as a number. A decimal comma is accepted too.
  absl::StatusOr<double> Number();
  bool AtEnd();

 private:
  absl::string_view rest_;
};

}  // namespace lithogen::decode
