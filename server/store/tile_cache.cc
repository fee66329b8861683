#include "server/store/tile_cache.h"

#include <absl/container/flat_hash_set.h>
#include <absl/strings/str_replace.h>
#include <absl/strings/strip.h>

#include "core/schema/checksum.h"
#include "core/schema/status.h"
#include "server/jobs/storage_usage.h"
#include "server/store/world_store.h"

namespace lithogen::server {
namespace {

constexpr const char* kTilesFolder = "tiles/";

}  // namespace

std::string TileCache::FolderOf(const std::string& tenant, const std::string& world_id) {
  return absl::StrCat(kTilesFolder, tenant, "/", world_id, "/");
}

std::string TileCache::NameOf(const std::string& tenant, const std::string& world_id,
                              uint32_t model_version, const std::string& path) {
  return absl::StrCat(FolderOf(tenant, world_id), model_version, "-",
                      absl::StrReplaceAll(path, {{"/", "-"}}));
}

// A cached tile ends with its SHA-256, because a viewer would cache a damaged tile forever.
absl::StatusOr<std::string> TileCache::Read(const std::string& name) {
  constexpr size_t kDigits = 64;
  LITHOGEN_ASSIGN_OR_RETURN(Volume::File file, volume_.ReadAll(name));
  const size_t size = file.bytes.size() - std::min(file.bytes.size(), kDigits);
  const std::string checksum = file.bytes.substr(size);
  file.bytes.resize(size);
  if (checksum != Sha256(file.bytes)) return absl::NotFoundError(name + " is damaged");
  volume_.Touch(file.entry, /*slack=*/absl::Hours(1));
  return std::move(file.bytes);
}

absl::Status TileCache::Write(const std::string& name, const std::string& bytes) {
  return volume_.Write(name, bytes + Sha256(bytes));
}

absl::Status TileCache::RemoveWorld(const std::string& tenant, const std::string& world_id) {
  const std::string folder = FolderOf(tenant, world_id);
  LITHOGEN_ASSIGN_OR_RETURN(const auto tiles, volume_.List(folder));
  LITHOGEN_RETURN_IF_ERROR(volume_.RemoveAll(tiles));
  return volume_.Remove(folder.substr(0, folder.size() - 1));
}

absl::StatusOr<uint64_t> TileCache::EvictDownTo(const std::vector<Volume::Entry>& tiles,
                                                double max_bytes) {
  StorageUsage usage;
  for (const Volume::Entry& tile : tiles) usage.Add(tile, /*in_use=*/false);
  std::vector<Volume::Entry> evicted;
  for (const StorageUsage::Item& item : usage.Evict(absl::InfinitePast(), max_bytes, SIZE_MAX))
    evicted.push_back(item.entry);
  LITHOGEN_RETURN_IF_ERROR(volume_.RemoveAll(evicted));
  return TotalSize(evicted);
}

absl::StatusOr<uint64_t> TileCache::Trim(double max_bytes) {
  constexpr double kLowWatermark = 0.9;
  LITHOGEN_ASSIGN_OR_RETURN(const auto all, volume_.List(kTilesFolder));
  LITHOGEN_ASSIGN_OR_RETURN(const auto worlds, volume_.List(WorldStore::kFolder));
  absl::flat_hash_set<std::string> folders;
  for (const Volume::Entry& world : worlds)
    folders.insert(absl::StrCat(kTilesFolder, absl::StripPrefix(world.name, WorldStore::kFolder)));
  std::vector<Volume::Entry> tiles, orphans;
  for (const Volume::Entry& tile : all)
    (folders.contains(tile.name.substr(0, tile.name.rfind('/'))) ? tiles : orphans).push_back(tile);
  LITHOGEN_RETURN_IF_ERROR(volume_.RemoveAll(orphans));
  const uint64_t bytes = TotalSize(tiles);
  if (static_cast<double>(bytes) <= max_bytes) return bytes;
  LITHOGEN_ASSIGN_OR_RETURN(const uint64_t freed, EvictDownTo(tiles, kLowWatermark * max_bytes));
  return bytes - freed;
}

absl::StatusOr<uint64_t> TileCache::Evict(uint64_t bytes) {
  LITHOGEN_ASSIGN_OR_RETURN(const auto tiles, volume_.List(kTilesFolder));
  return EvictDownTo(tiles, static_cast<double>(TotalSize(tiles)) - static_cast<double>(bytes));
}

}  // namespace lithogen::server
