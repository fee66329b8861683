#pragma once

#include <absl/status/status.h>
#include <absl/status/statusor.h>
#include <absl/strings/str_cat.h>

#define LITHOGEN_RETURN_IF_ERROR(expression)                                \
  do {                                                                      \
    if (absl::Status failure = (expression); !failure.ok()) return failure; \
  } while (false)

// Declares or assigns `target` from a StatusOr, or returns its error. The macro expands to several
// statements.
#define LITHOGEN_ASSIGN_OR_RETURN(target, ...) \
  LITHOGEN_ASSIGN_VIA(LITHOGEN_JOIN(result_, __COUNTER__), target, __VA_ARGS__)
#define LITHOGEN_ASSIGN_VIA(result, target, ...)                        \
  auto result = (__VA_ARGS__); /* NOLINT(bugprone-macro-parentheses) */ \
  if (!(result).ok()) return (result).status();                         \
  target = *std::move(result) /* NOLINT(bugprone-macro-parentheses) */
#define LITHOGEN_JOIN(a, b) LITHOGEN_JOIN_NOW(a, b)
#define LITHOGEN_JOIN_NOW(a, b) a##b

namespace lithogen {

// Returns an INVALID_ARGUMENT status whose message is the concatenation of the parts.
template <typename... Parts>
absl::Status Invalid(const Parts&... parts) {
  return absl::InvalidArgumentError(absl::StrCat(parts...));
}

}  // namespace lithogen
