#include "server/access/keys.h"

#include <absl/strings/ascii.h>
#include <absl/strings/match.h>
#include <absl/strings/numbers.h>
#include <absl/strings/str_replace.h>
#include <absl/strings/str_split.h>
#include <fcntl.h>
#include <openssl/crypto.h>
#include <sys/stat.h>

#include <cstdlib>
#include <map>

#include "core/schema/checksum.h"
#include "core/schema/failure.h"
#include "core/schema/ids.h"
#include "core/schema/text.h"

namespace lithogen::server {
namespace {

constexpr size_t kMinKeyLength = 16, kMaxNameLength = 48;

absl::Status ReadQuota(const std::string& word, Quotas& quotas) {
  const std::pair<std::string, std::string> parts = absl::StrSplit(word, absl::MaxSplits('=', 1));
  const std::map<std::string, int*> slots = {{"jobs", &quotas.jobs},
                                             {"rate", &quotas.rate},
                                             {"storage_mib", &quotas.storage_mib},
                                             {"worlds_mib", &quotas.worlds_mib},
                                             {"tile_waits", &quotas.tile_waits},
                                             {"tile_rate", &quotas.tile_rate}};
  int value = 0;
  if (!slots.contains(parts.first) || !absl::SimpleAtoi(parts.second, &value) || value < 0)
    return Invalid(
        "after the key come only tiles_only, jobs=N, rate=N, storage_mib=N, worlds_mib=N, "
        "tile_waits=N and tile_rate=N");
  *slots.at(parts.first) = value;
  return absl::OkStatus();
}

absl::Status ReadLine(const std::vector<std::string>& words, const Quotas& defaults,
                      std::map<std::string, Quotas>& tenants, std::vector<Key>& keys) {
  const std::string& name = words[0];
  if (words.size() < 2) return Invalid("write the tenant's name, a space and the key");
  if (name.size() > kMaxNameLength || name == Tenant().name ||
      !std::ranges::all_of(name,
                           [](char c) { return absl::ascii_isalnum(c) || c == '-' || c == '_'; })) {
    return Invalid("a tenant's name has at most ", kMaxNameLength,
                   " letters, digits, - and _, and is not \"anonymous\"");
  }
  if (words[1].size() < kMinKeyLength || !std::ranges::all_of(words[1], absl::ascii_isgraph)) {
    return Invalid("a key has at least ", kMinKeyLength,
                   " ASCII characters; make one with `openssl rand -hex 24`");
  }
  const std::string prefix = "sha256:";
  const std::string given = absl::AsciiStrToLower(words[1].substr(prefix.size()));
  const std::string sha256 =
      words[1].starts_with(prefix) && IsId(given, 64) ? given : Sha256(words[1]);
  if (std::ranges::any_of(
          keys, [&](const Key& key) { return key.sha256 == sha256 && key.tenant.name != name; }))
    return Invalid("another tenant has the same key");
  keys.push_back({sha256, {name}});
  Quotas& quotas = tenants.try_emplace(name, defaults).first->second;
  for (size_t i = 2; i < words.size(); ++i) {
    if (words[i] == "tiles_only") {
      keys.back().tenant.tiles_only = true;
    } else {
      LITHOGEN_RETURN_IF_ERROR(ReadQuota(words[i], quotas));
    }
  }
  return absl::OkStatus();
}

}  // namespace

absl::StatusOr<std::vector<Key>> ParseKeys(const std::string& bytes, const Quotas& defaults) {
  const absl::StatusOr<std::string> text = DecodeText(bytes);
  LITHOGEN_RETURN_IF_ERROR(text.status());
  const std::vector<std::string> lines = absl::StrSplit(
      absl::StrReplaceAll(*text, {{"\r\n", "\n"}, {"\r", "\n"}, {"\u00a0", " "}}), '\n');
  std::map<std::string, Quotas> tenants;
  std::vector<Key> keys;
  for (size_t i = 0; i < lines.size(); ++i) {
    std::vector<std::string> words =
        absl::StrSplit(lines[i], absl::ByAnyChar(" \t"), absl::SkipEmpty());
    words.erase(std::ranges::find_if(words, [](const auto& word) { return word[0] == '#'; }),
                words.end());
    if (words.empty()) continue;
    if (const absl::Status status = ReadLine(words, defaults, tenants, keys); !status.ok())
      return Invalid("line ", i + 1, ": ", status.message());
  }
  for (Key& key : keys) key.tenant.quotas = tenants.at(key.tenant.name);
  return keys;
}

absl::StatusOr<bool> Keyring::Reload() {
  if (options_.path.empty()) return false;
  const absl::StatusOr<std::string> bytes = ReadSmallFile(options_.path);
  const std::string read = bytes.ok() ? Sha256(*bytes) : bytes.status().ToString();
  const absl::MutexLock lock(&mutex_);
  if (std::exchange(last_read_, read) == read) return false;
  LITHOGEN_RETURN_IF_ERROR(bytes.status());
  absl::StatusOr<std::vector<Key>> keys = ParseKeys(*bytes, options_.quotas);
  if (!keys.ok()) return Invalid(options_.path, ": ", keys.status().message());
  keys_ = *std::move(keys);
  return true;
}

std::string Keyring::ReloadWarning() const {
  const char* credentials = std::getenv("CREDENTIALS_DIRECTORY");  // NOLINT(concurrency-mt-unsafe)
  if (credentials != nullptr && options_.path.starts_with(credentials))
    return "systemd copies a credential only at the start; name the file itself";
#ifdef STATX_ATTR_MOUNT_ROOT
  struct statx info = {};
  if (statx(AT_FDCWD, options_.path.c_str(), 0, 0, &info) == 0 &&
      (info.stx_attributes & STATX_ATTR_MOUNT_ROOT) != 0)
    return "it is mounted by itself, and an editor makes a new file; mount its folder";
#endif
  return "";
}

absl::StatusOr<Tenant> Keyring::Authenticate(const std::string& authorization) const {
  if (options_.path.empty() || (authorization.empty() && options_.allow_anonymous))
    return Tenant{.quotas = options_.quotas};
  const bool is_from_url = authorization.starts_with("TilesOnly ");
  const std::string scheme = is_from_url ? "tilesonly " : "bearer ";
  if (!absl::StartsWithIgnoreCase(authorization, scheme)) {
    return Fail(absl::StatusCode::kUnauthenticated, "KEY_MISSING",
                "this server needs an API key; send \"authorization: Bearer KEY\"");
  }
  // To prevent timing attacks, fixed-length hashes are compared in constant time, and the loop
  // always visits every key.
  const std::string sha256 =
      Sha256(std::string(absl::StripAsciiWhitespace(authorization.substr(scheme.size()))));
  const absl::ReaderMutexLock lock(&mutex_);
  const Key* found = nullptr;
  for (const Key& key : keys_) {
    if (CRYPTO_memcmp(key.sha256.data(), sha256.data(), sha256.size()) == 0) found = &key;
  }
  if (found != nullptr && is_from_url && !found->tenant.tiles_only) {
    return Fail(
        absl::StatusCode::kPermissionDenied, "KEY_NOT_TILES_ONLY",
        "only a tiles_only key may stand in a URL; send this one in the authorization header");
  }
  if (found != nullptr) return found->tenant;
  return Fail(absl::StatusCode::kUnauthenticated, "KEY_UNKNOWN",
              "this server does not know the API key");
}

}  // namespace lithogen::server
