#pragma once

#include <absl/strings/string_view.h>

#include <string>

#include "core/schema/status.h"

namespace lithogen::decode {

// The text of a file as UTF-8, with plain spaces, minus signs and line ends.
absl::StatusOr<std::string> PlainText(const std::string& bytes);

// Reads text word by word. The text must outlive it.
class Words {
 public:
  explicit Words(absl::string_view text) : rest_(text) {}

  // Empty at the end.
  absl::string_view Next();
  // It takes a decimal comma too.
  absl::StatusOr<double> Number();
  bool AtEnd();

 private:
  absl::string_view rest_;
};

}  // namespace lithogen::decode
