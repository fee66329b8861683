// The keys file.

#include "server/access/keys.h"
#include "tests/fuzz/fuzzer.h"

void lithogen::Fuzz(const std::string& bytes) {
  const auto keys = server::ParseKeys(bytes, {});
  if (!keys.ok()) return;
  for (const server::Key& key : *keys)
    Require(key.tenant.name.find_first_of("/.*> ") == std::string::npos &&
            key.tenant.quotas.jobs >= 0);
}
