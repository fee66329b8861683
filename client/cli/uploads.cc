#include "client/cli/uploads.h"

#include <absl/strings/str_format.h>

#include <iostream>

#include "core/schema/status.h"

namespace lithogen::cli {

absl::Status ListUploads(client::Client& client) {
  LITHOGEN_ASSIGN_OR_RETURN(const v1::ListInputsResponse list, client.ListInputs());
  std::cout << absl::StrFormat("%-64s  %10s  %s\n", "SHA-256", "BYTES", "LAST USED");
  for (const v1::StoredInput& input : list.inputs()) {
    const absl::Time used = absl::FromUnixSeconds(input.use_time().seconds());
    std::cout << absl::StrFormat("%s  %10d  %s%s\n", input.sha256(), input.size(),
                                 absl::FormatTime("%Y-%m-%d %H:%M:%S", used, absl::LocalTimeZone()),
                                 input.whole() ? "" : "  unfinished");
  }
  return absl::OkStatus();
}

absl::Status DeleteUploads(const std::vector<std::string>& checksums, client::Client& client) {
  for (const std::string& sha256 : checksums) {
    LITHOGEN_RETURN_IF_ERROR(client.DeleteInput(sha256));
    std::cout << sha256 << " deleted\n";
  }
  return absl::OkStatus();
}

}  // namespace lithogen::cli
