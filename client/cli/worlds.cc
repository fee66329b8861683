#include "client/cli/worlds.h"

#include <absl/strings/str_format.h>

#include <iostream>

#include "core/schema/status.h"

namespace lithogen::cli {

absl::Status ListWorlds(client::Client& client) {
  LITHOGEN_ASSIGN_OR_RETURN(const v1::ListWorldsResponse list, client.ListWorlds());
  std::cout << absl::StrFormat("%-32s  %10s  %s\n", "WORLD", "BYTES", "MADE");
  for (const v1::StoredWorld& world : list.worlds()) {
    const absl::Time made = absl::FromUnixSeconds(world.create_time().seconds());
    std::cout << absl::StrFormat(
        "%s  %10d  %s\n", world.world_id(), world.size(),
        absl::FormatTime("%Y-%m-%d %H:%M:%S", made, absl::LocalTimeZone()));
  }
  return absl::OkStatus();
}

absl::Status DeleteWorlds(const std::vector<std::string>& ids, client::Client& client) {
  for (const std::string& id : ids) {
    LITHOGEN_RETURN_IF_ERROR(client.DeleteWorld(id));
    std::cout << id << " deleted\n";
  }
  return absl::OkStatus();
}

}  // namespace lithogen::cli
