#pragma once

#include "core/schema/status.h"
#include "lithogen/client.h"

namespace lithogen::cli {

// The server's catalog, with the world as the last of its phenomena.
inline absl::StatusOr<v1::ListPhenomenaResponse> CatalogOf(client::Client& client) {
  LITHOGEN_ASSIGN_OR_RETURN(v1::ListPhenomenaResponse catalog, client.ListPhenomena());
  if (catalog.has_world()) *catalog.add_phenomena() = catalog.world();
  return catalog;
}

}  // namespace lithogen::cli
